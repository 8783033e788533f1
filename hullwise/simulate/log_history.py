"""What happens to the simulated ship: voyages, weather and fouling, on a regular axis of days."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from hullwise.bearings import Floats

Growth = Literal["steady", "accelerating", "saturating", "idle"]

_DAYS_OUT_OF_SERVICE = {"dry-dock": 9.0, "hull-cleaning": 1.0, "propeller-cleaning": 0.5}


def wander(rng: np.random.Generator, day: Floats, memory_days: float) -> Floats:
    """Noise of unit variance that forgets itself over `memory_days`."""
    keep = np.exp(-(day[1] - day[0]) / memory_days)
    shocks = rng.normal(size=len(day)) * np.sqrt(1 - keep**2)
    shocks[0] = rng.normal()
    return lfilter([1.0], [1.0, -keep], shocks)


def voyages(rng: np.random.Generator, day: Floats, work: Sequence[tuple[float, str]]) -> pd.DataFrame:
    """Laden and ballast legs with port stays between, now and then a long wait, and stops for the work."""
    count = int(day[-1] / 3) + 2
    at_sea_days = rng.uniform(3, 16, count)
    in_port_days = rng.uniform(1.5, 5, count) + (rng.random(count) < 0.06) * rng.uniform(5, 18, count)
    ends = np.cumsum(at_sea_days + in_port_days)
    leg = np.searchsorted(ends, day, side="right")
    sailed_days = day - (ends - at_sea_days - in_port_days)[leg]
    to_go_days = at_sea_days[leg] - sailed_days
    at_sea = to_go_days > 0
    for finished, kind in work:
        at_sea &= (day < finished - _DAYS_OUT_OF_SERVICE[kind]) | (day >= finished)
    laden = (np.arange(count) + rng.integers(2)) % 2 == 0
    from_port_days = np.clip(np.minimum(sailed_days, to_go_days), 0, None)
    return pd.DataFrame(
        {
            "at_sea": at_sea,
            "draught_share": np.where(laden, rng.uniform(0.86, 1.01, count), rng.uniform(0.63, 0.7, count))[leg],
            "trim_share": (np.where(laden, 0.001, 0.009) + rng.normal(0, 0.0008, count))[leg],
            "draught_error_m": rng.normal(0, 0.06, count)[leg],
            "pace_share": rng.uniform(0.84, 0.99, count)[leg] * (1 + 0.012 * wander(rng, day, 1.0)),
            "manoeuvring_share": np.clip(0.35 + from_port_days / 0.12, 0, 1),
            "heading_deg": (rng.uniform(0, 360, count)[leg] + 20 * wander(rng, day, 1.5)) % 360,
            "depth_m": 22 + np.minimum(from_port_days, 1) ** 2 * 500 * np.exp(0.9 * wander(rng, day, 1.0)),
        }
    )


def weather(rng: np.random.Generator, day: Floats, day_of_year: Floats) -> pd.DataFrame:
    """Wind, a sea that lags it, swell and currents that no sensor sees, and a stormier, colder winter."""
    winter = np.cos(2 * np.pi * (day_of_year - 20) / 365.25)
    east, north = (wander(rng, day, 1.3) * (5.0 + 0.9 * winter) + mean for mean in (1.5, 0.0))
    wind_ms = np.hypot(east, north)
    keep = np.exp(-(day[1] - day[0]) / 0.3)
    sea_m = lfilter([1 - keep], [1, -keep], 0.019 * wind_ms**2) * np.exp(0.2 * wander(rng, day, 1.0))
    tide = 0.12 * np.sin(2 * np.pi * day / 0.5175)
    return pd.DataFrame(
        {
            "wind_ms": wind_ms,
            "wind_from_deg": np.degrees(np.arctan2(-east, -north)),
            "sea_m": np.minimum(sea_m, 8.0),
            "swell_m": (0.8 + 0.2 * winter) * np.exp(0.45 * wander(rng, day, 2.5)),
            "swell_from_deg": 270 + 80 * wander(rng, day, 4.0),
            "current_ahead_ms": 0.2 * wander(rng, day, 0.8) + tide,
            "water_temp_c": np.clip(17 - 6 * winter + 3 * wander(rng, day, 8.0), 0, 32),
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
    shape = {"accelerating": lambda years: years**1.6, "saturating": lambda years: 1.5 * (1 - np.exp(-1.1 * years))}
    grown = shape.get(growth, lambda years: years)
    hull, propeller = grown(age), age.copy()
    for finished, kind in sorted(work):
        after = day >= finished
        if not after.any():
            continue
        first = int(after.argmax())
        years = age[after] - age[first]
        if kind != "hull-cleaning":
            propeller[after] = years
        if kind == "dry-dock":
            hull[after] = grown(years)
        elif kind == "hull-cleaning":
            hull[after] = hull[first] * rng.uniform(0.1, 0.55) + grown(years) * rng.uniform(0.9, 1.25)
    return hull, np.tanh(propeller)
