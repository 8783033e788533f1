"""A month's positions, static data and hours, from cleaned days. Positions never pass through pandas."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from hullwise.ais._sql import literal_paths, statement
from hullwise.ais._times import DAY_S
from hullwise.ais._tracks import SLACK_NM
from hullwise.ais.settings import AisSettings
from hullwise.ais.tables import AIS_HOURLY, AIS_POSITIONS, AIS_STATIC
from hullwise.months import Month

_PART_ROWS = 1_500_000
_EVERY_MMSI = (0, 999_999_999)
_EPOCH = datetime(1970, 1, 1)


def write_positions(connection: DuckDBPyConnection, days: Sequence[Path], target: Path) -> Path:
    """Write `ais_positions` from one file a day."""
    if days:
        connection.execute(statement("ais_positions"), {"days": literal_paths(days), "target": str(target)})
    else:
        pq.write_table(AIS_POSITIONS.arrow_schema.empty_table(), target)
    return target


def static_data(connection: DuckDBPyConnection, days: Sequence[Path]) -> pd.DataFrame:
    """`ais_static` from the files of one month's days."""
    if not days:
        return AIS_STATIC.empty()
    return AIS_STATIC.conform(connection.execute(statement("ais_static"), {"days": literal_paths(days)}).df())


def write_hours(
    connection: DuckDBPyConnection, positions: Sequence[Path], month: Month, settings: AisSettings, target: Path
) -> Path:
    """Write a month of `ais_hourly`. Give the neighbouring months' positions too, for the first and the last hour."""
    gap = timedelta(minutes=settings.max_gap_minutes)
    rules = {
        "positions": literal_paths(positions),
        "max_gap_s": gap.total_seconds(),
        "max_speed_kn": settings.max_speed_kn,
        "slack_nm": SLACK_NM,
        "moving_above_kn": settings.moving_above_kn,
    }
    with pq.ParquetWriter(target, AIS_HOURLY.arrow_schema, compression="zstd") as writer:
        for first_day, end_day, (first_mmsi, last_mmsi) in _parts(connection, positions, month):
            part = {
                "start_s": first_day * DAY_S,
                "end_s": end_day * DAY_S,
                "read_from": _EPOCH + timedelta(days=first_day) - gap,
                "read_to": _EPOCH + timedelta(days=end_day) + gap,
                "first_mmsi": first_mmsi,
                "last_mmsi": last_mmsi,
            }
            hours = connection.sql(statement("ais_hourly"), params=rules | part).to_arrow_table()
            writer.write_table(hours.cast(AIS_HOURLY.arrow_schema))
    return target


def thinned_ships(connection: DuckDBPyConnection, hours: Path) -> list[int]:
    """The ships in a file of `ais_hourly` whose hours under way mostly rest on lone reports."""
    found = connection.execute(statement("ais_thinned_ships"), {"hours": literal_paths([hours])})
    return [mmsi for (mmsi,) in found.fetchall()]


def _parts(
    connection: DuckDBPyConnection, positions: Sequence[Path], month: Month
) -> Iterator[tuple[int, int, tuple[int, int]]]:
    """Spans of days and ranges of MMSIs that cover the month, so that memory does not grow with the traffic."""
    first_day, end_day = (month.start - _EPOCH).days, (month.end - _EPOCH).days
    if not positions:
        return
    if sum(pq.read_metadata(path).num_rows for path in positions) <= _PART_ROWS:
        yield first_day, end_day, _EVERY_MMSI
        return
    span = {"positions": literal_paths(positions), "read_from": month.start, "read_to": month.end}
    counts = connection.execute(statement("ais_reports_by_day"), span).df()
    by_day = counts.groupby("day")["reports"].sum()
    start, rows = first_day, 0
    for day in range(first_day, end_day):
        rows += by_day.get(day, 0)
        if day + 1 == end_day or rows + by_day.get(day + 1, 0) > _PART_ROWS:
            by_ship = counts[counts["day"].between(start, day)].groupby("mmsi")["reports"].sum()
            _, firsts = np.unique((by_ship.cumsum() - by_ship) // _PART_ROWS, return_index=True)
            cuts = [_EVERY_MMSI[0], *by_ship.index[firsts[1:]].tolist(), _EVERY_MMSI[1] + 1]
            yield from ((start, day + 1, (low, high - 1)) for low, high in pairwise(cuts))
            start, rows = day + 1, 0
