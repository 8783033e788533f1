"""The simulated ferry and fishing boat, which are seen through AIS alone."""

import datetime
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.simulate.log_history import fouling, wander
from hullwise.simulate.routes import FERRY_ROUTE, FISHING_ROUTES, STEPS_PER_DAY, make_track
from hullwise.simulate.sea import Sea

_GALE_MS = 12.0
_CLOSED_MONTHS = (6, 7)


@dataclass(frozen=True)
class Member:
    """A ship of the simulated fleet."""

    kind: str
    track: pd.DataFrame
    """A row a step: `time`, `lat`, `lon`, `sog_kn`, `cog_deg`, `heading_deg`, `draught_m`, `status`, `destination`."""
    broadcast: tuple[str, int, int]
    """Ship type, length and width, as AIS gives them."""
    true_loss_pct: Floats
    """Speed lost to fouling at each step."""
    particulars: dict[str, Any] = field(default_factory=dict)
    events: tuple[Event, ...] = ()
    log: pd.DataFrame | None = None
    curves: pd.DataFrame | None = None


def simulate_ferry(rng: np.random.Generator, sea: Sea) -> Member:
    """A ro-pax that makes one round trip a day, faster by day than by night, and docks each January."""
    dockings = [day for day in range(sea.days) if _date(sea, day).strftime("%m-%d") == "01-12"]
    days = [day for day in range(sea.days) if not any(0 < docked - day <= 8 for docked in dockings)]
    voyages = [
        (day * STEPS_PER_DAY + round(hour * 4) + int(rng.integers(3)), route)
        for day in days
        for hour, route in ((6, FERRY_ROUTE), (16, FERRY_ROUTE.back()))
    ]
    pace_kn = np.tile([17.5, 15.5], len(days)) * rng.normal(1, 0.02, len(voyages))
    loss_pct = 2.5 * _growth(rng, sea, [(day, "dry-dock") for day in dockings])

    def speed_kn(here: dict[str, Any]) -> Floats:
        return pace_kn[here["voyage"]] * _share_kept(rng, here, loss_pct, windage=3e-4, seakeeping=0.010)

    track = make_track(rng, sea, voyages, speed_kn)
    track["draught_m"] = rng.uniform(5.1, 5.7, len(voyages))[track["voyage"]]
    track["status"] = np.where(track["at_sea"], "Under way using engine", "Moored")
    particulars = {
        "type": "ro-pax",
        "built": 2012,
        "length_overall_m": 150,
        "beam_m": 24,
        "design_draught_m": 5.8,
        "design_speed_kn": 18.5,
        "gross_tonnage": 17_000,
        "installed_power_kw": 11_000,
        "propellers": 2,
    }
    events = tuple(Event(date=_date(sea, day), kind="dry-dock") for day in dockings)
    return Member("ferry", track, ("Passenger", 150, 24), loss_pct, particulars, events)


def simulate_fishing_boat(rng: np.random.Generator, sea: Sea) -> Member:
    """A trawler with no compass on its AIS. It stays in on weekends, in gales and in the closed season."""
    lat, lon, _ = FISHING_ROUTES[0].waypoints[0]
    wind_ms = sea.at(np.arange(0.3, sea.days), np.full(sea.days, lat), np.full(sea.days, lon))["wind_ms"]
    voyages = [
        (day * STEPS_PER_DAY + int(rng.integers(8, 16)), FISHING_ROUTES[rng.integers(len(FISHING_ROUTES))])
        for day in range(sea.days)
        if _date(sea, day).weekday() < 5 and _date(sea, day).month not in _CLOSED_MONTHS and wind_ms[day] < _GALE_MS
    ]
    pace_kn = rng.normal(9.8, 0.2, len(voyages))
    loss_pct = 5.0 * _growth(rng, sea, [(day, "dry-dock") for day in range(sea.days) if day % 365 == 205])

    def is_trawling(here: Any) -> Any:
        return here["from_port_nm"] > 23

    def speed_kn(here: dict[str, Any]) -> Floats:
        wanted_kn = np.where(is_trawling(here), 3.2, pace_kn[here["voyage"]])
        return wanted_kn * _share_kept(rng, here, loss_pct, windage=4e-4, seakeeping=0.035)

    track = make_track(rng, sea, voyages, speed_kn).assign(draught_m=3.4, heading_deg=np.nan)
    doing = [is_trawling(track), track["at_sea"]]
    track["status"] = np.select(doing, ["Engaged in fishing", "Under way using engine"], "Moored")
    return Member("fishing boat", track, ("Fishing", 24, 7), loss_pct)


def _date(sea: Sea, day: int) -> datetime.date:
    return sea.start.date() + datetime.timedelta(days=day)


def _growth(rng: np.random.Generator, sea: Sea, work: list[tuple[float, str]]) -> Floats:
    """Fouling at each step, in years of growth."""
    day = np.arange(sea.days * STEPS_PER_DAY) / STEPS_PER_DAY
    water_temp_c = 11 - 8 * np.cos(2 * np.pi * (day - 48) / 365.25) + wander(rng, day, 10.0)
    return fouling(rng, day, np.zeros(len(day)), water_temp_c, work, "steady")[0]


def _share_kept(
    rng: np.random.Generator, here: dict[str, Any], loss_pct: Floats, windage: float, seakeeping: float
) -> Floats:
    """The share of its pace that a ship keeps against fouling, wind and waves, and near a port."""
    ahead = np.cos(np.radians(here["wind_from_deg"] - here["cog_deg"]))
    wind = windage * here["wind_ms"] ** 2 * (ahead + 0.3)
    waves = seakeeping * (here["sea_m"] ** 2 + here["swell_m"] ** 2) * (0.6 + 0.4 * ahead)
    clean_share = 1 - loss_pct.take(here["step"], mode="clip") / 100
    kept = clean_share * np.maximum(1 / (1 + wind + waves), 0.7) * here["manoeuvring_share"]
    return kept * rng.normal(1, 0.01, len(kept))
