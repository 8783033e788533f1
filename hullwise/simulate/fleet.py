"""Varied simulated ships, with sensor logs or noon reports, a known past and a future in which to price advice."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.fuel.settings import Particulars
from hullwise.logs.read import read_log
from hullwise.simulate.choices import Choices, Records, draw_choices
from hullwise.simulate.growth import exposure_years
from hullwise.simulate.log import SimulatedLog, in_weather, means_over, measure, sail, sea_trials, spoil
from hullwise.simulate.log_history import in_service, voyages, weather
from hullwise.simulate.log_ship import Conditions, SimulatedShip
from hullwise.simulate.noon import noon_reports
from hullwise.simulate.truth import Future, Hull, fuel_t_h, speed_loss_pct
from hullwise.units import KNOT_MS

_FUTURE_DAYS = 3653
_UNLOGGED_STEPS_A_DAY = 8
_SENSOR_HEADERS = {
    "time": "Time (UTC)",
    "stw_kn": "Speed through water (kn)",
    "sog_kn": "Speed over ground (kn)",
    "heading_deg": "Heading (deg)",
    "shaft_power_kw": "Shaft power (kW)",
    "shaft_rpm": "Shaft RPM",
    "main_fuel_kg_h": "ME fuel flow (kg/h)",
    "draught_fore_m": "Draft fwd (m)",
    "draught_aft_m": "Draft aft (m)",
    "rel_wind_speed_ms": "Relative wind speed (m/s)",
    "rel_wind_dir_deg": "Relative wind direction (deg)",
    "water_temp_c": "Sea water temperature (°C)",
    "water_depth_m": "Water depth (m)",
    "rudder_deg": "Rudder angle (deg)",
    "pitch_deg": "Pitch angle (deg)",
}


@dataclass(frozen=True)
class SimulatedRecords(SimulatedLog):
    """A `SimulatedLog` whose `log` is as the reader gives it and whose `truth` is against a clean hull.

    `recovered_pct` covers the events before the log too, but is 0 for the docking with which her story begins.
    """

    daily: pd.DataFrame
    """The truth for every day of the log: `date`, `speed_loss_pct`, `sea_h`, `main_fuel_t`, and `lost_fuel_t`, which a
    clean hull would have saved at the same speeds."""
    records: Records
    choices: Choices
    """What was drawn or overridden."""
    sheet: pd.DataFrame
    """The records under the operator's own headers."""
    _future: Future = field(repr=False)

    def future(self, months: int, work: Sequence[Event] = ()) -> pd.DataFrame:
        """The columns of `daily`, and `lost_h`, for 1 to 120 months from the day after the log, if `work` is done.

        Trade, weather and speeds are the same whatever the work; the speeds are those of her last logged year. Where
        they would take more than her installed power she takes `lost_h` longer, and that time's fuel is counted.
        Work takes no time here, and no docking comes unless it is listed.
        """
        return self._future.daily(months, work)


def simulate_ship(seed: int, *, records: Records = "sensor", **overrides: Any) -> SimulatedRecords:
    """Draw a tanker, her trade, her sea and her upkeep from `seed` (0 or more), and sail her for one to four years.

    Any field of `hullwise.simulate.choices.Choices` can be given as a keyword in place of its draw.
    """
    if records not in get_args(Records):
        raise ValueError(f'records must be "sensor" or "noon", not {records!r}')
    choosing, building, before, during, after, fouling, recording = np.random.default_rng(seed).spawn(7)
    choices = draw_choices(choosing, records, overrides)
    ship = SimulatedShip(choices.length_m, *building.uniform(0.75, 1.3, 3))
    # A block coefficient of 0.8, and five sixths of the displacement to carry.
    deadweight_t = round(0.68 * ship.length_m * ship.beam_m * ship.design_draught_m, -2)
    particulars = ship.particulars | {"deadweight_t": deadweight_t}

    steps = 24 if records == "noon" else round(1440 / min(choices.interval_minutes, 60))
    earlier = _world(before, choices, -choices.hull_age_days, max(choices.hull_age_days, 1), _UNLOGGED_STEPS_A_DAY)
    at = _world(during, choices, 0, choices.days, steps)
    later = _world(after, choices, choices.days, _FUTURE_DAYS, _UNLOGGED_STEPS_A_DAY)
    hull = _hull(fouling, choices, (earlier, at, later))

    work = [(float((event.date - choices.start).days), str(event.kind)) for event in choices.events]
    at["at_sea"] = at["at_sea"] * in_service(at["day"], work)
    friction, torque = hull.fouling((), slice(0, choices.days))
    draught_m, ordered_ms = _orders(ship, at)
    met = in_weather(during, ship, Conditions(draught_m, friction.repeat(steps), torque.repeat(steps)), at)
    running_in = _running_in(during, at, work, steps) * choices.run_in
    eased = at["manoeuvring_share"] * (1 - running_in) * _creeping(during, choices.days).repeat(steps)
    speed_ms = sail(ship, ordered_ms * eased, met, choices.control)
    fuel_t, clean_t = (fuel_t_h(ship, speed_ms, met, clean=c) * at["at_sea"] * 24 / steps for c in (False, True))

    noon = slice(steps // 2, None, steps)
    daily = pd.DataFrame(
        {
            "date": pd.date_range(choices.start, periods=choices.days),
            "speed_loss_pct": speed_loss_pct(ship, ordered_ms[noon], Conditions(draught_m[noon], friction, torque)),
            "sea_h": 24 * _by_day(at, at["at_sea"]),
            "main_fuel_t": steps * _by_day(at, fuel_t),
            "lost_fuel_t": steps * _by_day(at, fuel_t - clean_t),
        }
    )
    time = pd.Timestamp(choices.start) + pd.to_timedelta(np.round(at["day"] * 86400), unit="s")
    if records == "noon":
        # Trials and stops on run-in days make less way than the engine's work would.
        distance_nm = np.maximum(speed_ms + at["current_ahead_ms"], 0) / KNOT_MS * (1 - running_in) * at["at_sea"]
        hours = pd.DataFrame(at).assign(time=time, distance_nm=distance_nm, fuel_t=fuel_t)
        sheet = noon_reports(recording, choices, hours.assign(draught_m=draught_m + at["draught_error_m"]))
        log = _as_read(sheet, particulars)
    else:
        log = _sensor_log(recording, choices, measure(recording, at["day"], ship, speed_ms, met, at), time)
        sheet = log[list(_SENSOR_HEADERS)].rename(columns=_SENSOR_HEADERS)

    monthly = daily.resample("MS", on="date")["speed_loss_pct"].mean()
    return SimulatedRecords(
        log=log,
        truth=pd.DataFrame({"month": monthly.index, "speed_loss_pct": monthly.to_numpy().round(3)}),
        events=choices.events,
        recovered_pct=_recovered_pct(ship, hull),
        curves=sea_trials(building, ship),
        particulars=particulars,
        daily=daily,
        records=records,
        choices=choices,
        sheet=sheet,
        _future=_future(after, ship, hull, later, float(friction[-365:].mean()), float(torque[-365:].mean())),
    )


def write_noon_reports(made: SimulatedRecords, path: Path | str) -> None:
    """Write the noon reports as the operator's CSV file, which `read_log` reads with no mapping."""
    _write(made, "noon", Path(path))


def write_sensor_log(made: SimulatedRecords, path: Path | str) -> None:
    """Write the sensor log as the operator's CSV file, which `read_log` reads with no mapping."""
    _write(made, "sensor", Path(path))


def _write(made: SimulatedRecords, records: Records, path: Path) -> None:
    if made.records != records:
        raise ValueError(f'this ship has no such records; simulate her with records="{records}"')
    path.parent.mkdir(parents=True, exist_ok=True)
    made.sheet.to_csv(path, index=False)


def _world(rng: np.random.Generator, choices: Choices, first_day: int, days: int, steps: int) -> dict[str, Floats]:
    """Voyages and weather at `steps` a day, from `first_day` after the log's start. `day` counts from there."""
    day = np.arange(days * steps) / steps
    day_of_year = choices.start.timetuple().tm_yday + first_day + day
    world = voyages(rng, day, (), choices.trade).join(weather(rng, day, day_of_year, choices.climate))
    return {"day": day} | {str(name): values.to_numpy(float) for name, values in world.items()}


def _by_day(at: dict[str, Floats], values: Floats) -> Floats:
    return values.reshape(int(at["day"][-1]) + 1, -1).mean(axis=1)


def _orders(ship: SimulatedShip, at: dict[str, Floats]) -> tuple[Floats, Floats]:
    return at["draught_share"] * ship.design_draught_m, at["pace_share"] * ship.design_speed_kn * KNOT_MS


def _hull(rng: np.random.Generator, choices: Choices, worlds: Sequence[dict[str, Floats]]) -> Hull:
    thoroughness = np.clip(rng.uniform(0.8, 0.95) + rng.uniform(-0.12, 0.12, 64), 0, 1)
    regrowth = rng.uniform(1.0, 1.2)
    days = choices.hull_age_days + choices.days + _FUTURE_DAYS
    at_sea, water_temp_c = (
        np.concatenate([_by_day(at, at[name]) for at in worlds])[-days:] for name in ("at_sea", "water_temp_c")
    )
    return Hull(choices, exposure_years(rng, 1 - at_sea, water_temp_c, choices.growth), thoroughness, regrowth)


def _running_in(
    rng: np.random.Generator, at: dict[str, Floats], work: Sequence[tuple[float, str]], steps: int
) -> Floats:
    """The share of her speed that she gives up in her first days at sea after each docking."""
    sea_days, given_up = rng.uniform(3, 8), rng.uniform(0.08, 0.22)
    slow = np.zeros(len(at["day"]))
    for finished, kind in work:
        if kind == "dry-dock" and finished >= 0:
            since = at["day"] >= finished
            slow[since & (np.cumsum(at["at_sea"] * since) <= sea_days * steps)] = given_up
    return slow


def _creeping(rng: np.random.Generator, days: int) -> Floats:
    """The share of her pace that she keeps each day. Now and then she creeps for two, to wait for a berth or orders."""
    spells = days // 2 + 1
    return np.where(rng.random(spells) < 0.005, rng.uniform(0.3, 0.75, spells), 1.0).repeat(2)[:days]


def _sensor_log(rng: np.random.Generator, choices: Choices, log: pd.DataFrame, time: pd.DatetimeIndex) -> pd.DataFrame:
    years = (time - time[0]).total_seconds().to_numpy() / 86400 / 365.25
    log["stw_kn"] *= 1 + choices.speed_log_drift_pct_per_year / 100 * years
    log.insert(0, "time", time)
    if choices.interval_minutes > 60:
        log = means_over(log, choices.interval_minutes)
    log = spoil(rng, log, choices.missing_share).round(dict.fromkeys(log.columns[1:], 2))
    log.insert(1, "interval_s", 60.0 * choices.interval_minutes)
    fore, aft = log["draught_fore_m"], log["draught_aft_m"]
    source = pd.Series("meter", log.index).where(log["shaft_power_kw"].notna())
    return log.assign(draught_m=(fore + aft) / 2, trim_m=aft - fore, power_source=source)


def _as_read(sheet: pd.DataFrame, particulars: dict[str, Any]) -> pd.DataFrame:
    """Through the reader itself, so that what it makes of totals, blanks and slips is not written a second time."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "simulated-noon-reports.csv"
        sheet.to_csv(path, index=False)
        return read_log(path, ship=Particulars.model_validate(particulars)).frame


def _recovered_pct(ship: SimulatedShip, hull: Hull) -> tuple[float, ...]:
    """Each event's gain on its day, at the design draught and her usual pace."""
    choices, gains = hull.choices, []
    draught_m = np.full(2, ship.design_draught_m)
    speed_ms = np.full(2, choices.pace_share * ship.design_speed_kn * KNOT_MS)
    for count, event in enumerate(choices.events):
        day = (event.date - choices.start).days
        if not -choices.hull_age_days < day < choices.days:
            gains.append(0.0)
            continue
        bare = replace(hull, choices=replace(choices, events=()))
        states = np.hstack([bare.fouling(choices.events[:done], slice(day, day + 1)) for done in (count, count + 1)])
        before, after = speed_loss_pct(ship, speed_ms, Conditions(draught_m, *states))
        gains.append(float(before - after))
    return tuple(gains)


def _future(
    rng: np.random.Generator, ship: SimulatedShip, hull: Hull, later: dict[str, Floats], friction: float, torque: float
) -> Future:
    """Each day is sailed in the conditions of one of its hours at sea, at the speed that the given fouling allows."""
    at_sea = later["at_sea"].reshape(_FUTURE_DAYS, -1)
    rows = np.arange(_FUTURE_DAYS) * at_sea.shape[1] + (at_sea + rng.random(at_sea.shape)).argmax(axis=1)
    at = {name: values[rows] for name, values in later.items()}
    draught_m, ordered_ms = _orders(ship, at)
    met = in_weather(rng, ship, Conditions(draught_m, friction, torque), at)
    speed_ms = sail(ship, ordered_ms * at["manoeuvring_share"], met, hull.choices.control)
    dates = pd.date_range(pd.Timestamp(hull.choices.start) + pd.Timedelta(days=hull.choices.days), periods=_FUTURE_DAYS)
    return Future(ship, hull, dates, 24 * at_sea.mean(axis=1), ordered_ms, speed_ms, met)
