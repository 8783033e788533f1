"""Read a ship's table of hours that are already joined with weather."""

from pathlib import Path

import numpy as np
import pandas as pd

from hullwise.bearings import bearing_from_deg, components
from hullwise.errors import InputError
from hullwise.hourly.channels import CHANNELS, CURRENT
from hullwise.hourly.settings import HourlySettings
from hullwise.reading.channel import Layout
from hullwise.reading.formats import FRAME, frame_sheet
from hullwise.reading.report import Reading, joined
from hullwise.reading.table import read_sheets, read_table

HOURLY = Layout(
    CHANNELS + CURRENT,
    needs=(("time",), ("sog_kn", "distance_nm")),
    essential=("lat", "lon", "sog_kn", "draught_m", "wind_east_ms", "wind_north_ms", "wind_speed_ms"),
    section="vessels.hourly",
)


def read_hourly(path: Path | pd.DataFrame, settings: HourlySettings | None = None) -> Reading:
    """The file's or frame's hours in the columns of `imported_hourly`, without `mmsi`."""
    if isinstance(path, pd.DataFrame):
        plain = (settings or HourlySettings()).model_copy(update={"decimal": "."})
        sheets, path = read_sheets(FRAME, [frame_sheet(path)], HOURLY, plain), FRAME
    else:
        sheets = read_table(path, HOURLY, settings)
    reading = joined(sheets)
    frame = _completed(reading.frame)
    _check_hourly(path, frame["time"])
    frame["mean_time"] = frame["time"].where(frame["time"] != frame["time"].dt.floor("h"))
    frame["time"] = frame["time"].dt.floor("h")
    reading.frame = frame
    reading.merge_repeated_times()
    return reading


def merge_hours(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """One row for each ship and hour. Where tables overlap, the last that has a value gives it."""
    if len(tables) < 2:
        return tables[0] if tables else pd.DataFrame()
    return pd.concat(tables).groupby(["mmsi", "time"], as_index=False).last()


def _check_hourly(path: Path, times: pd.Series) -> None:
    distinct = times.drop_duplicates()
    if distinct.dt.floor("h").duplicated().sum() > max(1, 0.2 * len(distinct)):
        step = distinct.sort_values().diff().median().total_seconds()
        problem = f"its rows are about {step / 60:.3g} minutes apart, not an hour"
        raise InputError(path, problem, "Move it to inbox/logs, which takes any rate, or average it by hour.")


def _completed(frame: pd.DataFrame) -> pd.DataFrame:
    """Wind and current in both of their forms, and speed from distance where only that is given."""
    hours = frame.reindex(columns=["time", *(channel.name for channel in CHANNELS + CURRENT)])
    east, north = hours["wind_east_ms"], hours["wind_north_ms"]
    wind_east, wind_north = components(
        -hours["wind_speed_ms"], hours["wind_from_deg"].mask(hours["wind_speed_ms"] == 0, 0)
    )
    current_east, current_north = components(
        hours["current_speed_ms"], hours["current_to_deg"].mask(hours["current_speed_ms"] == 0, 0)
    )
    derived = {
        "wind_east_ms": wind_east,
        "wind_north_ms": wind_north,
        "wind_speed_ms": np.hypot(east, north),
        "wind_from_deg": bearing_from_deg(east, north),
        "current_east_ms": current_east,
        "current_north_ms": current_north,
        "sog_kn": hours["distance_nm"] / hours["coverage_share"].fillna(1),
    }
    for channel in CHANNELS:
        if channel.name in derived:
            values = pd.Series(derived[channel.name], index=hours.index)
            hours[channel.name] = hours[channel.name].fillna(values.where(values.between(channel.low, channel.high)))
    return hours.drop(columns=[channel.name for channel in CURRENT])
