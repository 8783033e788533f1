"""Give a log the weather that it lacks, from the ship's fused hours or those along her logged positions."""

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, bearing_from_deg, bearing_to_deg, components
from hullwise.missing import column, or_else
from hullwise.units import KNOT_MS

# Each column of the log, and the fused column that can stand in for it.
_SCALARS = {
    "water_temp_c": "sea_temp_c",
    "air_temp_c": "air_temp_c",
    "air_pressure_pa": "surface_pressure_pa",
    "air_density_kg_m3": "air_density_kg_m3",
    "wave_height_m": "wave_height_m",
    "wave_period_s": "wave_period_s",
    "current_east_ms": "current_east_ms",
    "current_north_ms": "current_north_ms",
}
_WIND = ("wind_speed_ms", "wind_from_deg")
_RELATIVE_WIND = ("rel_wind_speed_ms", "rel_wind_dir_deg")
_HOUR_S = 3600

FUSED_COLUMNS = (
    "mmsi",
    "time",
    "mean_time",
    "sog_kn",
    "heading_deg",
    "cog_deg",
    "wave_from_deg",
    *_WIND,
    *_SCALARS.values(),
)
"""All that is read of the fused hours."""


def with_weather(
    ship_log: pd.DataFrame, fused_hourly: pd.DataFrame, log_weather: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The log, in its own order, with missing wind, waves and temperatures filled in. Logged values stay.

    Values are interpolated between neighbouring hours, never across a gap; a row that stands for several hours takes
    their mean. Relative wind is worked out from the true wind and the ship's motion. Adds `current_east_ms`,
    `current_north_ms`, and `wind_source`: `log`, `fused` (wind at 10 m, not at the anemometer) or `missing`.
    The hours of `log_weather`, whose positions are less sure, serve where no fused hour has wind.
    """
    if log_weather is not None and len(log_weather):
        hours = pd.concat([fused_hourly, log_weather], ignore_index=True)
        fused_hourly = hours.iloc[np.argsort(hours["wind_speed_ms"].isna().to_numpy(), kind="stable")]
        fused_hourly = fused_hourly.drop_duplicates(["mmsi", "time"])
    names = [*_SCALARS, *_WIND, *_RELATIVE_WIND, "wave_from_deg"]
    values = {name: column(ship_log, name).copy() for name in names}
    has_wind = np.isfinite(values["rel_wind_speed_ms"]) | np.isfinite(values["wind_speed_ms"])
    hours_of = fused_hourly.groupby("mmsi").indices if len(fused_hourly) else {}
    for mmsi, rows in (ship_log.groupby("mmsi").indices if len(ship_log) else {}).items():
        if mmsi in hours_of:
            joined = _weather_at(ship_log.iloc[rows], fused_hourly.iloc[hours_of[mmsi]].sort_values("time"))
            for name, found in joined.items():
                # Wind is filled as a whole, so that a row never mixes the anemometer's with the model's.
                absent = ~has_wind[rows] if name in _WIND + _RELATIVE_WIND else np.isnan(values[name][rows])
                values[name][rows[absent]] = found[absent]
    source = np.select([has_wind, np.isfinite(values["wind_speed_ms"])], [0, 1], 2)
    return ship_log.assign(**values, wind_source=pd.array(["log", "fused", "missing"], "str").take(source))


def _seconds(times: pd.Series) -> Floats:
    return (pd.to_datetime(times) - pd.Timestamp(0)).dt.total_seconds().to_numpy()


def _weather_at(log: pd.DataFrame, hours: pd.DataFrame) -> dict[str, Floats]:
    hour_s, at_s, period_s = _seconds(hours["time"]), _seconds(log["time"]), column(log, "interval_s")
    valid_s = _seconds(hours["mean_time"]) if "mean_time" in hours else np.full(len(hours), np.nan)
    valid_s = np.where(np.isnan(valid_s), hour_s + _HOUR_S / 2, valid_s)

    def sample(values: Floats) -> Floats:
        return _sample(hour_s, valid_s, values, at_s, period_s)

    def bearing(name: str) -> Floats:
        return bearing_to_deg(*map(sample, components(1, column(hours, name))))

    found = {name: sample(column(hours, fused)) for name, fused in _SCALARS.items()}
    speed = column(hours, "wind_speed_ms")
    east, north = map(sample, components(-speed, np.where(speed == 0, 0, column(hours, "wind_from_deg"))))
    own = [column(log, name) for name in ("heading_deg", "cog_deg")]
    heading = or_else(*own, bearing("heading_deg"), bearing("cog_deg"))
    sog_kn = or_else(column(log, "sog_kn"), sample(column(hours, "sog_kn")), column(log, "stw_kn"))
    ship_east, ship_north = components(sog_kn * KNOT_MS, or_else(own[1], heading))
    felt_east, felt_north = east - ship_east, north - ship_north
    return found | {
        "wave_from_deg": bearing("wave_from_deg"),
        "wind_speed_ms": sample(speed),
        "wind_from_deg": bearing_from_deg(east, north),
        "rel_wind_speed_ms": np.hypot(felt_east, felt_north),
        "rel_wind_dir_deg": (bearing_from_deg(felt_east, felt_north) - heading) % 360,
    }


def _sample(hour_s: Floats, valid_s: Floats, values: Floats, at_s: Floats, period_s: Floats) -> Floats:
    """Hourly values at the log's times. `valid_s` is the moment in each hour that its value holds for."""
    known = np.isfinite(values)
    hour_s, valid_s, values = hour_s[known], valid_s[known], values[known]
    if not len(values):
        return np.full(len(at_s), np.nan)
    following = np.searchsorted(valid_s, at_s)
    before, after = np.maximum(following - 1, 0), np.minimum(following, len(values) - 1)
    between = hour_s[after] - hour_s[before] == _HOUR_S
    own = np.maximum(np.searchsorted(hour_s, at_s, side="right") - 1, 0)
    in_own_hour = (hour_s[own] <= at_s) & (at_s <= hour_s[own] + _HOUR_S)
    result = np.where(between, np.interp(at_s, valid_s, values), np.where(in_own_hour, values[own], np.nan))
    if (long := period_s > 2 * _HOUR_S).any():
        first, last = np.searchsorted(valid_s, at_s[long] - period_s[long]), following[long]
        total = np.concatenate([[0], values.cumsum()])
        enough = (last - first) * _HOUR_S >= period_s[long] / 2
        result[long] = np.where(enough, (total[last] - total[first]) / np.maximum(last - first, 1), np.nan)
    return result
