"""A simulated on-board log whose true speed loss is known."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, bearing_to_deg, components
from hullwise.events import Event
from hullwise.simulate.log_history import Growth, fouling, voyages, wander, weather
from hullwise.simulate.log_ship import Conditions, SimulatedShip
from hullwise.units import KNOT_MS

# Added friction and propeller torque that cost about one point of speed between them.
HULL_SHARE_PER_POINT = 0.048
PROPELLER_SHARE_PER_POINT = 0.005


@dataclass(frozen=True)
class SimulatedLog:
    """A log and the answers to it."""

    log: pd.DataFrame
    """`time` and the sensors' channels."""
    truth: pd.DataFrame
    """`month`, `speed_loss_pct`: the loss at equal power in calm water, averaged over the calendar month."""
    events: tuple[Event, ...]
    recovered_pct: tuple[float, ...]
    """The points that each event won back."""
    curves: pd.DataFrame
    """Sea trials: `draught_m`, `stw_kn`, `shaft_power_kw`."""
    particulars: dict[str, Any]
    """The ship's entry in `fleet.toml`, without its name and MMSI."""


def simulate_log(
    seed: int,
    start: str | datetime.date = "2021-01-01",
    days: int = 730,
    interval_minutes: float = 15,
    *,
    length_m: float = 180.0,
    growth_pct_per_year: float = 6.0,
    growth: Growth = "steady",
    events: Sequence[Event] | None = None,
    control: Literal["power", "rpm", "speed"] = "power",
    speed_log_drift_pct_per_year: float = 0.0,
    missing_share: float = 0.06,
    viscosity_varies: bool = True,
) -> SimulatedLog:
    """Sail a tanker that leaves dock clean at `start`.

    `growth_pct_per_year` is roughly the speed lost in the first year; 0 gives a ship that never fouls. Without
    `events`, a partial hull cleaning and a docking fall near 38 % and 72 % of the time. `control` is what the bridge
    holds steady on a leg. Cold water adds friction, which is not counted as true loss, unless `viscosity_varies` is
    off. `hullwise.simulate.fleet.simulate_ship` gives more varied ships, and noon reports as crews write them.
    """
    if days < 1 or interval_minutes <= 0:
        raise ValueError("days must be at least 1 and interval_minutes above 0")
    rng = np.random.default_rng(seed)
    first = pd.Timestamp(start)
    step_minutes = min(interval_minutes, 60)
    day = np.arange(round(days * 1440 / step_minutes)) * step_minutes / 1440
    time = first + pd.to_timedelta(np.round(day * 86400), unit="s")
    events = tuple(_usual_events(rng, first, days) if events is None else events)
    work = [(float((pd.Timestamp(event.date) - first).days), str(event.kind)) for event in events]

    ship = SimulatedShip(length_m, *rng.uniform(0.75, 1.3, 3))
    world = voyages(rng, day, work).join(weather(rng, day, time.day_of_year.to_numpy(float)))
    at = {str(name): values.to_numpy(float) for name, values in world.items()}
    hull, propeller = fouling(rng, day, 1 - at["at_sea"], at["water_temp_c"], work, growth)
    calm = Conditions(
        at["draught_share"] * ship.design_draught_m,
        hull * growth_pct_per_year * HULL_SHARE_PER_POINT,
        propeller * growth_pct_per_year * PROPELLER_SHARE_PER_POINT,
    )
    met = in_weather(rng, ship, calm, at)
    if not viscosity_varies:
        met = replace(met, water_temp_c=calm.water_temp_c)
    ordered_ms = at["pace_share"] * ship.design_speed_kn * KNOT_MS
    speed_ms = sail(ship, ordered_ms * at["manoeuvring_share"], met, control)
    log = measure(rng, day, ship, speed_ms, met, at)
    log["stw_kn"] *= 1 + speed_log_drift_pct_per_year / 100 * day / 365.25
    log.insert(0, "time", time)
    if interval_minutes > step_minutes:
        log = means_over(log, interval_minutes)

    power_kw = ship.drive(ordered_ms, Conditions(calm.draught_m))[0]
    loss_pct = 100 * (1 - ship.speed_at_power_ms(power_kw, calm) / ordered_ms)
    monthly = pd.Series(loss_pct, time).resample("MS").mean()
    rows = [min(int(np.searchsorted(day, finished)), len(day) - 1) for finished, _ in work]
    return SimulatedLog(
        log=spoil(rng, log, missing_share).round(dict.fromkeys(log.columns[1:], 2)),
        truth=pd.DataFrame({"month": monthly.index, "speed_loss_pct": monthly.to_numpy().round(3)}),
        events=events,
        recovered_pct=tuple(float(loss_pct[max(row - 1, 0)] - loss_pct[row]) for row in rows),
        curves=sea_trials(rng, ship),
        particulars=ship.particulars,
    )


def _usual_events(rng: np.random.Generator, first: pd.Timestamp, days: int) -> list[Event]:
    def near(share: float) -> datetime.date:
        return (first + pd.Timedelta(days=int(days * (share + rng.uniform(-0.05, 0.05))))).date()

    later = [Event(date=near(0.38), kind="hull-cleaning"), Event(date=near(0.72), kind="dry-dock")]
    return [Event(date=first.date(), kind="dry-dock"), *(later if days >= 180 else [])]


def in_weather(rng: np.random.Generator, ship: SimulatedShip, calm: Conditions, at: dict[str, Floats]) -> Conditions:
    """The hull of `calm` in the wind, sea and water of `at`, which holds the columns of `voyages` and `weather`."""
    return replace(
        calm,
        wind_ms=at["wind_ms"],
        wind_angle=np.radians(at["wind_from_deg"] - at["heading_deg"]),
        sea_m=at["sea_m"],
        swell_m=at["swell_m"],
        swell_angle=np.radians(at["swell_from_deg"] - at["heading_deg"]),
        depth_m=np.maximum(at["depth_m"], 1.5 * ship.design_draught_m),
        rudder_deg=rng.normal(size=len(calm.draught_m))
        * (0.9 + 0.25 * at["sea_m"] + 12 * (1 - at["manoeuvring_share"])),
        water_temp_c=at["water_temp_c"],
    )


def sail(ship: SimulatedShip, ordered_ms: Floats, met: Conditions, control: str) -> Floats:
    """The speed made when the bridge holds power, shaft speed or speed, within the engine's limit."""
    power_kw, rpm = ship.drive(ordered_ms, Conditions(met.draught_m))
    limit_kw = np.full(len(ordered_ms), 0.95 * ship.installed_power_kw)
    if control == "power":
        return ship.speed_at_power_ms(np.minimum(1.1 * power_kw, limit_kw), met)
    wanted_ms = ship.speed_at_rpm_ms(rpm, met) if control == "rpm" else 0.95 * ordered_ms
    return np.minimum(wanted_ms, ship.speed_at_power_ms(limit_kw, met))


def measure(
    rng: np.random.Generator, day: Floats, ship: SimulatedShip, speed_ms: Floats, met: Conditions, at: dict[str, Floats]
) -> pd.DataFrame:
    """The sensors' readings, each with quick noise and an error that lasts for days."""

    def error(quick: float, lasting: float = 0.0, memory_days: float = 3.0) -> Floats:
        return quick * rng.normal(size=len(day)) + lasting * wander(rng, day, memory_days)

    power_kw, rpm = (values * at["at_sea"] for values in ship.drive(speed_ms, met))
    ground_ms = np.maximum(speed_ms + at["current_ahead_ms"], 0) * at["at_sea"]
    abeam, ahead = components(at["wind_ms"], at["wind_from_deg"] - at["heading_deg"])
    ahead = ahead + ground_ms
    draught_m, trim_m = met.draught_m + at["draught_error_m"], at["trim_share"] * ship.length_m
    motion = np.hypot(met.sea_m * (0.7 + 0.3 * np.cos(met.wind_angle)), met.swell_m)
    return pd.DataFrame(
        {
            "stw_kn": speed_ms / KNOT_MS * at["at_sea"] * (1 + rng.normal(0, 0.006) + error(0.009, 0.005)),
            "sog_kn": ground_ms / KNOT_MS * (1 + error(0.003)),
            "heading_deg": (at["heading_deg"] + error(1.5)) % 360,
            "shaft_power_kw": power_kw * (1 + rng.normal(0, 0.01) + error(0.012, 0.008, 6.0)),
            "shaft_rpm": rpm * (1 + error(0.003)),
            "main_fuel_kg_h": ship.fuel_kg_h(power_kw) * (1 + error(0.02, 0.012, 15.0)),
            "draught_fore_m": draught_m - trim_m / 2 + error(0.04),
            "draught_aft_m": draught_m + trim_m / 2 + error(0.04),
            "rel_wind_speed_ms": np.hypot(abeam, ahead) * np.abs(rng.uniform(0.95, 1.12) + error(0.06, 0.03)),
            "rel_wind_dir_deg": (bearing_to_deg(abeam, ahead) + error(5.0)) % 360,
            "water_temp_c": at["water_temp_c"] + error(0.1),
            "water_depth_m": met.depth_m * (1 + error(0.02)),
            "rudder_deg": np.clip(met.rudder_deg * at["at_sea"], -35, 35),
            "pitch_deg": 60 / ship.length_m * motion * np.exp(error(0.2, 0.15, 1.0)),
        }
    )


def means_over(log: pd.DataFrame, interval_minutes: float) -> pd.DataFrame:
    """The sensors' means over long intervals."""
    period = pd.Timedelta(minutes=interval_minutes)
    means = log.resample(period, on="time", origin="start").mean()
    for name in ("heading_deg", "rel_wind_dir_deg"):
        parts = pd.DataFrame(np.column_stack(components(1.0, log[name])), index=log["time"])
        mean = parts.resample(period, origin="start").mean()
        means[name] = bearing_to_deg(mean[0], mean[1])
    return means.reset_index()


def spoil(rng: np.random.Generator, log: pd.DataFrame, missing_share: float) -> pd.DataFrame:
    """Add spikes, dropped values and outages of up to a fortnight."""
    count = len(log)
    for name in ("stw_kn", "shaft_power_kw", "rel_wind_speed_ms"):
        spikes = np.where(rng.random(count) < 0.003, rng.uniform(0.4, 1.7, count), 1.0)
        log[name] = (log[name] * spikes).mask(rng.random(count) < 0.008)
    day = ((log["time"] - log["time"].iloc[0]) / pd.Timedelta(days=1)).to_numpy()
    logged = np.ones(count, dtype=bool)
    for begins in rng.uniform(0, day[-1], round(-np.log1p(-missing_share) * day[-1] / 4)):
        logged &= (day < begins) | (day >= begins + min(rng.exponential(4), 14))
    return log[logged].reset_index(drop=True)


def sea_trials(rng: np.random.Generator, ship: SimulatedShip) -> pd.DataFrame:
    """Curves at two draughts. Like real ones, each is off by a percent or two of power."""
    speed_kn = np.tile(np.linspace(0.6, 1.1, 8) * ship.design_speed_kn, 2)
    draught_m = np.repeat([ship.ballast_draught_m, ship.design_draught_m], 8)
    power_kw = ship.drive(speed_kn * KNOT_MS, Conditions(draught_m))[0] * np.repeat(rng.normal(1, 0.015, 2), 8)
    return pd.DataFrame({"draught_m": draught_m, "stw_kn": speed_kn.round(2), "shaft_power_kw": power_kw.round()})
