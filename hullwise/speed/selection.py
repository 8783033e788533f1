"""Which hours the speed models learn from, and which of their columns."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.speed.settings import SpeedModelSettings

MEASURES = (
    "lat",
    "lon",
    "draught_m",
    "wind_east_ms",
    "wind_north_ms",
    "current_east_ms",
    "current_north_ms",
    "air_temp_c",
    "sea_temp_c",
    "wave_height_m",
    "wave_max_height_m",
    "wave_period_s",
)
INPUTS = ("cog_deg", "heading_deg", *MEASURES, "wave_from_deg")
POLAR_INPUTS = ("wind_speed_ms", "wind_from_deg", "current_speed_ms", "current_to_deg")
# The rest of the thesis's Table 3.1, which it weighs and drops.
FURTHER_CANDIDATES = (
    "swell_height_m",
    "wind_wave_height_m",
    "swell_period_s",
    "wind_wave_period_s",
    "swell_off_bow_deg",
    "wind_wave_off_bow_deg",
)
HOUR_COLUMNS = ("mmsi", "time", "sog_kn", *INPUTS, *POLAR_INPUTS, *FURTHER_CANDIDATES)


class Selection(NamedTuple):
    """The usable hours in order of time, how many each limit left, and why they are too few if they are."""

    hours: pd.DataFrame
    counts: dict[str, int]
    shortfall: str | None


def select_hours(hours: pd.DataFrame, settings: SpeedModelSettings) -> Selection:
    """Apply the limits of latitude and speed to one ship's hours, and leave out those with no course or heading."""
    numbers = hours.reindex(columns=["lat", "sog_kn", "cog_deg", "heading_deg"])
    lat, sog_kn, cog_deg, heading_deg = numbers.to_numpy(dtype=float, na_value=np.nan).T
    in_area = np.full(len(hours), True) if settings.min_latitude is None else lat > settings.min_latitude
    fast = in_area & np.isfinite(sog_kn) & (sog_kn > settings.min_speed_kn)
    used = fast & (np.isfinite(cog_deg) | np.isfinite(heading_deg))
    counts = {"hours": len(hours), "hours_in_area": int(in_area.sum()), "hours_used": int(used.sum())}
    shortfall = _shortfall(int(fast.sum()), int(used.sum()), settings)
    return Selection(hours[used].sort_values("time", ignore_index=True), counts, shortfall)


def _shortfall(fast_hours: int, steered_hours: int, settings: SpeedModelSettings) -> str | None:
    if settings.effort == "off":
        return 'No speed model was trained, because speed_model.effort is "off".'
    if steered_hours >= settings.min_hours:
        return None
    area = "" if settings.min_latitude is None else f" north of latitude {settings.min_latitude:g}"
    course = " with a course or heading" if steered_hours < fast_hours else ""
    return (
        f"A speed model needs {settings.min_hours:,} hours above {settings.min_speed_kn:g} kn{area}{course}, "
        f"and this ship has {steered_hours:,}."
    )
