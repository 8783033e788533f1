"""Where a ship was from hour to hour, by the positions in her log, and the weather that she met there."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, bearing_to_deg
from hullwise.logs.tables import LOG_TRACK, LOG_WEATHER
from hullwise.weather.grid import Grid
from hullwise.weather.settings import FusionSettings

LONGEST_LEG_H = 36
"""Positions further apart are not joined: a report was missed, and the ship may have been anywhere."""
HELD_H = 12
"""How far back a position with none before it stands for its report: half a day, or some 150 nm at the most."""

_FASTEST_KN = 60
_SLACK_NM = 10
_NM_PER_RADIAN = 60 * 180 / np.pi


def log_track(ship_log: pd.DataFrame) -> pd.DataFrame:
    """The rows of `log_track`: the position at the middle of each hour, on the great circle between two logged ones."""
    placed = ship_log.reindex(columns=["mmsi", "time", "lat", "lon", "interval_s"]).dropna(subset=["lat", "lon"])
    tracks = [_track(rows.sort_values("time")).assign(mmsi=mmsi) for mmsi, rows in placed.groupby("mmsi")]
    return pd.concat(tracks, ignore_index=True) if tracks else LOG_TRACK.empty()


def log_weather(
    track: pd.DataFrame, era5: Sequence[Grid], cmems: Sequence[Grid], settings: FusionSettings | None = None
) -> pd.DataFrame:
    """The rows of `log_weather`: those hours of `log_track` that a grid covers, sampled as hours of AIS are."""
    from hullwise.weather.fusion import fuse

    hours = fuse(track, None, era5, cmems, settings)[LOG_WEATHER.names]
    return hours.dropna(how="all", subset=[name for name in LOG_WEATHER.names if name not in LOG_TRACK.names])


def stray_positions(time: pd.Series, lat: pd.Series, lon: pd.Series) -> pd.Index:
    """Which of these positions, in order of time, no ship could reach and leave again, as after a slip of N for S."""
    known = lat.notna() & lon.notna()
    hours, points = _hours(time[known]), _points(lat[known], lon[known])
    jumps, rejoins = _is_jump(hours, points, 1), ~_is_jump(hours, points, 2)
    return time.index[known][1:-1][jumps[:-1] & jumps[1:] & rejoins]


def _hours(time: pd.Series) -> Floats:
    return (time - pd.Timestamp(0)).dt.total_seconds().to_numpy() / 3600


def _points(lat: pd.Series, lon: pd.Series) -> Floats:
    north, east = np.radians(lat.to_numpy(float)), np.radians(lon.to_numpy(float))
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _is_jump(hours: Floats, points: Floats, rows: int) -> np.ndarray:
    chord_nm = np.linalg.norm(points[rows:] - points[:-rows], axis=1) * _NM_PER_RADIAN
    return chord_nm > _FASTEST_KN * (hours[rows:] - hours[:-rows]) + _SLACK_NM


def _track(rows: pd.DataFrame) -> pd.DataFrame:
    logged_h, points = _hours(rows["time"]), _points(rows["lat"], rows["lon"])
    is_joined = np.r_[False, (np.diff(logged_h) <= LONGEST_LEG_H) & ~_is_jump(logged_h, points, 1)]
    held_h = np.clip(np.nan_to_num(rows["interval_s"].to_numpy(float)) / 3600, 1, HELD_H)
    middle_h = np.arange(np.floor(logged_h[0]) - HELD_H, logged_h[-1]) + 0.5
    middle_h = middle_h[middle_h <= logged_h[-1]]
    end = np.searchsorted(logged_h, middle_h)
    kept = is_joined[end] | (logged_h[end] - middle_h < held_h[end])
    middle_h, end = middle_h[kept], end[kept]
    start = end - is_joined[end]
    leg, leg_h = points[end] - points[start], np.maximum(logged_h[end] - logged_h[start], 1e-9)
    x, y, z = (points[end] - leg * ((logged_h[end] - middle_h) / leg_h)[:, None]).T
    lat, lon = np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)
    east = leg[:, 1] * np.cos(lon) - leg[:, 0] * np.sin(lon)
    north = leg[:, 2] * np.cos(lat) - (leg[:, 0] * np.cos(lon) + leg[:, 1] * np.sin(lon)) * np.sin(lat)
    time = np.floor(middle_h).astype("int64").astype("datetime64[h]").astype("datetime64[us]")
    return pd.DataFrame(
        {"time": time, "lat": np.degrees(lat), "lon": np.degrees(lon), "cog_deg": bearing_to_deg(east, north)}
    )
