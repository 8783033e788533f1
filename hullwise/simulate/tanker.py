"""The log simulator's tanker, sailed on Baltic routes so that its log, its AIS and the weather grids agree."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.simulate import log
from hullwise.simulate.log_history import fouling
from hullwise.simulate.log_ship import Conditions, SimulatedShip
from hullwise.simulate.routes import STEPS_PER_DAY, TANKER_ROUTES, Route, make_track
from hullwise.simulate.sea import Sea
from hullwise.simulate.ships import Member
from hullwise.units import KNOT_MS

_LENGTH_M = 160.0
_GROWTH_PCT_PER_YEAR = 5.5
_CLEANED_AT_SHARES = (0.3, 0.56)
_LOG_STEPS = 2
# Slower than the ship ever sails a whole voyage, so that it is in before it is due out again.
_PLANNING_SPEED_KN = 9.0


def simulate_tanker(rng: np.random.Generator, sea: Sea) -> Member:
    """A product tanker that leaves dock clean, has its hull cleaned twice if there is time, and then fouls."""
    ship = SimulatedShip(_LENGTH_M)
    voyages, cleanings = _plan(rng, sea.days)
    work = [(0.0, "dry-dock"), *((float(day), "hull-cleaning") for day in cleanings)]
    day = np.arange(sea.days * STEPS_PER_DAY) / STEPS_PER_DAY
    water_temp_c = sea.at(day, np.full(len(day), 55.0), np.full(len(day), 16.0))["water_temp_c"]
    hull, propeller = fouling(rng, day, np.zeros(len(day)), water_temp_c, work, "steady")

    laden = np.arange(len(voyages)) % 2 == 1
    draught_m = ship.design_draught_m * rng.uniform(np.where(laden, 0.88, 0.64), np.where(laden, 1.0, 0.7))
    ordered_ms = rng.uniform(0.85, 0.98, len(laden)) * ship.design_speed_kn * KNOT_MS
    helm = rng.normal(size=len(day))

    def in_calm(here: Any) -> Conditions:
        return Conditions(
            draught_m[here["voyage"]],
            hull.take(here["step"], mode="clip") * _GROWTH_PCT_PER_YEAR * log.HULL_SHARE_PER_POINT,
            propeller.take(here["step"], mode="clip") * _GROWTH_PCT_PER_YEAR * log.PROPELLER_SHARE_PER_POINT,
        )

    def met(here: Any) -> Conditions:
        return replace(
            in_calm(here),
            wind_ms=here["wind_ms"],
            wind_angle=np.radians(here["wind_from_deg"] - here["cog_deg"]),
            sea_m=here["sea_m"],
            swell_m=here["swell_m"],
            swell_angle=np.radians(here["swell_from_deg"] - here["cog_deg"]),
            depth_m=here["depth_m"],
            water_temp_c=here["water_temp_c"],
            rudder_deg=helm.take(here["step"], mode="clip") * (12.9 - 12 * here["manoeuvring_share"]),
        )

    def speed_kn(here: dict[str, Any]) -> Floats:
        return log.sail(ship, ordered_ms[here["voyage"]] * here["manoeuvring_share"], met(here), "power") / KNOT_MS

    track = make_track(rng, sea, voyages, speed_kn)
    track["draught_m"] = draught_m[track["voyage"]]
    track["status"] = np.where(track["at_sea"], "Under way using engine", "Moored")

    at: dict[str, Any] = {str(name): values.to_numpy()[::_LOG_STEPS] for name, values in track.items()}
    at["trim_share"] = np.where(laden, 0.001, 0.009)[at["voyage"]]
    at["draught_error_m"] = rng.normal(0, 0.06, len(laden))[at["voyage"]]
    # The resistance formulas need some speed; the sensors read zero in port whatever it is.
    readings = log.measure(rng, day[::_LOG_STEPS], ship, np.maximum(at["stw_kn"], 1) * KNOT_MS, met(at), at)
    readings = readings.round(2)
    readings.insert(0, "time", at["time"])

    clean_ms = ordered_ms[at["voyage"]]
    power_kw = ship.drive(clean_ms, Conditions(at["draught_m"]))[0]
    loss_pct = 100 * (1 - ship.speed_at_power_ms(power_kw, in_calm(at)) / clean_ms)
    return Member(
        "tanker",
        track,
        ("Tanker", round(ship.length_m / 0.95), round(ship.beam_m)),
        np.repeat(loss_pct, _LOG_STEPS),
        particulars={
            "type": "tanker",
            "length_pp_m": ship.length_m,
            "beam_m": ship.beam_m,
            "design_draught_m": ship.design_draught_m,
            "design_speed_kn": ship.design_speed_kn,
            "deadweight_t": 30_000,
            "installed_power_kw": ship.installed_power_kw,
            "frontal_area_m2": ship.frontal_area_m2,
            # The class average is for heated cargo and steam pumps, which a clean-products tanker does without.
            "boiler_power_kw": 200,
        },
        events=tuple(
            Event.model_validate({"date": (sea.start + pd.Timedelta(days=done)).date(), "kind": kind})
            for done, kind in work
        ),
        log=log.spoil(rng, readings, missing_share=0.03).round(dict.fromkeys(readings.columns[1:], 2)),
        curves=log.sea_trials(rng, ship),
    )


def _plan(rng: np.random.Generator, days: int) -> tuple[list[tuple[int, Route]], list[int]]:
    """Voyages out in ballast and home laden, and the days by which the cleanings, made in port, are finished."""
    due = [share * days for share in _CLEANED_AT_SHARES] if days >= 360 else []
    voyages: list[tuple[int, Route]] = []
    cleanings, day = [], rng.uniform(0.2, 1)
    while day < days:
        outward = TANKER_ROUTES[rng.integers(len(TANKER_ROUTES))]
        for route in (outward, outward.back()):
            voyages.append((int(day * STEPS_PER_DAY), route))
            day += route.marks_nm[-1] / _PLANNING_SPEED_KN / 24 + rng.uniform(0.25, 0.8)
        if due and day > due[0]:
            due.pop(0)
            cleanings.append(int(day) + 2)
            day = cleanings[-1] + 0.3
        elif rng.random() < 0.06:
            day += rng.uniform(3, 9)
    return voyages, cleanings
