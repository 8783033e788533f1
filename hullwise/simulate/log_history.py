"""What happens to the simulated ship: voyages, weather and fouling, on a regular axis of days."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hullwise.bearings import Floats
from hullwise.simulate.growth import Growth as Growth
from hullwise.simulate.growth import Job, grow

_DAYS_OUT_OF_SERVICE = {"dry-dock": 9.0, "hull-cleaning": 1.0, "propeller-cleaning": 0.5, "inspection": 0.0}
_USUAL_LEG_DAYS, _USUAL_STAY_DAYS = 9.5, 3.94


@dataclass(frozen=True)
class Trade:
    """The mean length of a leg and of a stay, long waits included, and the legs' paces as shares of design speed."""

    leg_days: float = _USUAL_LEG_DAYS
    stay_days: float = _USUAL_STAY_DAYS
    paces: tuple[float, float] = (0.84, 0.99)
    lay_ups_per_year: float = 0.0
    """Stays that last one to three months longer."""


@dataclass(frozen=True)
class Climate:
    """The sea that a ship trades in. `season_c` is half the water's yearly range; wind and current are deviations."""

    water_temp_c: float = 17.0
    season_c: float = 6.0
    coldest_day_of_year: float = 20.0
    wind_ms: float = 5.0
    current_ms: float = 0.2
    current_memory_days: float = 0.8


_USUAL_TRADE, _USUAL_CLIMATE = Trade(), Climate()


def wander(rng: np.random.Generator, day: Floats, memory_days: float) -> Floats:
    """Noise of unit variance that forgets itself over `memory_days`."""
    keep = np.exp(-(day[1] - day[0]) / memory_days)
    shocks = rng.normal(size=len(day)) * np.sqrt(1 - keep**2)
    shocks[0] = rng.normal()
    return lfilter([1.0], [1.0, -keep], shocks)


def in_service(day: Floats, work: Sequence[tuple[float, str]]) -> np.ndarray:
    """False while the ship is stopped for work, which is given as the day it is finished and its kind."""
    free = np.ones(len(day), dtype=bool)
    for finished, kind in work:
        free &= (day < finished - _DAYS_OUT_OF_SERVICE[kind]) | (day >= finished)
    return free


def voyages(
    rng: np.random.Generator, day: Floats, work: Sequence[tuple[float, str]], trade: Trade = _USUAL_TRADE
) -> pd.DataFrame:
    """Laden and ballast legs with port stays between, now and then a long wait, and stops for the work."""
    legs, stays = trade.leg_days / _USUAL_LEG_DAYS, trade.stay_days / _USUAL_STAY_DAYS
    count = int(day[-1] / min(3, 3 * legs + 1.5 * stays)) + 2
    at_sea_days = legs * rng.uniform(3, 16, count)
    in_port_days = rng.uniform(1.5, 5, count) + (rng.random(count) < 0.06) * rng.uniform(5, 18, count)
    in_port_days *= stays
    if trade.lay_ups_per_year:
        chance = trade.lay_ups_per_year * (trade.leg_days + trade.stay_days) / 365.25
        in_port_days += (rng.random(count) < chance) * rng.uniform(30, 90, count)
    ends = np.cumsum(at_sea_days + in_port_days)
    leg = np.searchsorted(ends, day, side="right")
    sailed_days = day - (ends - at_sea_days - in_port_days)[leg]
    to_go_days = at_sea_days[leg] - sailed_days
    laden = (np.arange(count) + rng.integers(2)) % 2 == 0
    from_port_days = np.clip(np.minimum(sailed_days, to_go_days), 0, None)
    return pd.DataFrame(
        {
            "at_sea": (to_go_days > 0) & in_service(day, work),
            "draught_share": np.where(laden, rng.uniform(0.86, 1.01, count), rng.uniform(0.63, 0.7, count))[leg],
            "trim_share": (np.where(laden, 0.001, 0.009) + rng.normal(0, 0.0008, count))[leg],
            "draught_error_m": rng.normal(0, 0.06, count)[leg],
            "pace_share": rng.uniform(*trade.paces, count)[leg] * (1 + 0.012 * wander(rng, day, 1.0)),
            "manoeuvring_share": np.clip(0.35 + from_port_days / 0.12, 0, 1),
            "heading_deg": (rng.uniform(0, 360, count)[leg] + 20 * wander(rng, day, 1.5)) % 360,
            "depth_m": 22 + np.minimum(from_port_days, 1) ** 2 * 500 * np.exp(0.9 * wander(rng, day, 1.0)),
        }
    )


def weather(
    rng: np.random.Generator, day: Floats, day_of_year: Floats, climate: Climate = _USUAL_CLIMATE
) -> pd.DataFrame:
    """Wind, a sea that lags it, swell and currents that no sensor sees, and a stormier, colder winter."""
    winter = np.cos(2 * np.pi * (day_of_year - climate.coldest_day_of_year) / 365.25)
    storms = winter * climate.season_c / 6
    east, north = (wander(rng, day, 1.3) * (climate.wind_ms + 0.9 * storms) + mean for mean in (1.5, 0.0))
    wind_ms = np.hypot(east, north)
    keep = np.exp(-(day[1] - day[0]) / 0.3)
    sea_m = lfilter([1 - keep], [1, -keep], 0.019 * wind_ms**2) * np.exp(0.2 * wander(rng, day, 1.0))
    tide = 0.12 * np.sin(2 * np.pi * day / 0.5175)
    return pd.DataFrame(
        {
            "wind_ms": wind_ms,
            "wind_from_deg": np.degrees(np.arctan2(-east, -north)),
            "sea_m": np.minimum(sea_m, 8.0),
            "swell_m": (0.8 + 0.2 * storms) * np.exp(0.45 * wander(rng, day, 2.5)),
            "swell_from_deg": 270 + 80 * wander(rng, day, 4.0),
            "current_ahead_ms": climate.current_ms * wander(rng, day, climate.current_memory_days) + tide,
            "water_temp_c": np.clip(
                climate.water_temp_c - climate.season_c * winter + climate.season_c / 2 * wander(rng, day, 8.0), 0, 32
            ),
        }
    )


def fouling(
    rng: np.random.Generator,
    day: Floats,
    idle: Floats,
    water_temp_c: Floats,
    work: Sequence[tuple[float, str]],
    growth: Growth,
) -> tuple[Floats, Floats]:
    """Fouling of hull and propeller, in units of about a year's growth. Warm water and lying still speed it up."""
    pace = np.exp(rng.uniform(0, 0.07) * (water_temp_c - 17)) * (1 + (12 if growth == "idle" else 1.5) * idle)
    age = np.cumsum(pace / pace.mean()) * (day[1] - day[0]) / 365.25
    jobs = []
    for finished, kind in sorted(work):
        if finished > day[-1]:
            break
        if kind == "hull-cleaning":
            jobs.append(Job(finished, hull_share=1.0, left=rng.uniform(0.1, 0.55), regrowth=rng.uniform(0.9, 1.25)))
        elif kind != "inspection":
            jobs.append(Job(finished, docks=kind == "dry-dock", polishes=True))
    hull, propeller, _ = grow(day, age, growth, jobs)
    return hull, propeller
