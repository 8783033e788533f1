"""Hours of an invented ship whose speed follows a known rule."""

import numpy as np
import pandas as pd

from hullwise.speed.settings import SpeedModelSettings

MMSI = 219999500
LIGHT = SpeedModelSettings(effort="light")


def made_hours(count=600, months=3, seed=0):
    """14 kn, less 0.2 kn for each m/s of head wind, with 0.3 kn of noise."""
    rng = np.random.default_rng(seed)
    course = rng.choice([90.0, 270.0], count) + rng.normal(0, 5, count)
    east, north = rng.normal(0, 5, (2, count))
    tail_wind = east * np.sin(np.radians(course)) + north * np.cos(np.radians(course))
    return pd.DataFrame(
        {
            "mmsi": MMSI,
            "time": pd.date_range("2022-01-01", periods=count, freq=pd.Timedelta(hours=months * 30 * 24 // count)),
            "lat": rng.uniform(55, 56, count),
            "lon": rng.uniform(13, 15, count),
            "sog_kn": 14 + 0.2 * tail_wind + rng.normal(0, 0.3, count),
            "cog_deg": course,
            "heading_deg": course + rng.normal(0, 1, count),
            "draught_m": rng.uniform(6, 7, count),
            "wind_east_ms": east,
            "wind_north_ms": north,
            "wave_height_m": rng.uniform(0, 2, count),
            "wave_from_deg": rng.uniform(0, 360, count),
            "current_east_ms": np.where(rng.random(count) < 0.1, np.nan, rng.normal(0, 0.1, count)),
            "current_north_ms": rng.normal(0, 0.1, count),
        }
    )
