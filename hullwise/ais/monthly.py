"""A month's positions, static data and hours, from cleaned days. Positions never pass through pandas."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from duckdb import DuckDBPyConnection

from hullwise.ais._days import writer_of
from hullwise.ais._reports import DAY_S
from hullwise.ais._sql import literal_paths, statement
from hullwise.ais._threads import map_ahead
from hullwise.ais._tracks import KEPT, SLACK_NM
from hullwise.ais.settings import AisSettings
from hullwise.ais.tables import AIS_HOURLY, AIS_POSITIONS, AIS_STATIC
from hullwise.months import Month

_PART_ROWS = 1_500_000
_SLOWEST_PACE = timedelta(hours=6, minutes=30)
_AROUND = timedelta(hours=12)
_EVERY_MMSI = (0, 999_999_999)
_EPOCH = datetime(1970, 1, 1)


def write_positions(
    connection: DuckDBPyConnection, days: Sequence[Path], target: Path, links: Mapping[int, int] | None = None
) -> Path:
    """Write `ais_positions` from one file a day, a part at a time. `links` file some MMSIs under others."""
    schema = AIS_POSITIONS.arrow_schema

    def kept(part: tuple[Path, int]) -> pa.Table:
        with pq.ParquetFile(part[0]) as file:
            table = file.read_row_group(part[1], [*schema.names, "verdict"], use_threads=False)
        table = table.filter(pc.equal(table["verdict"], KEPT)).select(schema.names)
        if links:
            hulls = pc.take(list(links.values()), pc.index_in(table["mmsi"], pa.array(list(links))))
            table = table.set_column(0, "mmsi", pc.coalesce(hulls, table["mmsi"]))
        return table.cast(schema)

    parts = ((day, group) for day in days for group in range(pq.read_metadata(day).num_row_groups))
    with writer_of(target, schema, statistics=("mmsi", "time")) as writer:
        for table in map_ahead(kept, parts):
            writer.write_table(table)
    return target


def static_data(
    connection: DuckDBPyConnection, days: Sequence[Path], links: Mapping[int, int] | None = None
) -> pd.DataFrame:
    """`ais_static` from the files of one month's days. `links` file some MMSIs under others."""
    if not days:
        return AIS_STATIC.empty()
    given = {"days": literal_paths(days), "joined": list(links or ()), "hulls": list((links or {}).values())}
    return AIS_STATIC.conform(connection.execute(statement("ais_static"), given).df())


def write_hours(
    connection: DuckDBPyConnection, positions: Sequence[Path], month: Month, settings: AisSettings, target: Path
) -> Path:
    """Write a month of `ais_hourly`. Give the neighbouring months' positions too, for the first and the last hour."""
    gap = timedelta(minutes=settings.max_gap_minutes)
    longest = _SLOWEST_PACE if settings.follows_pace else timedelta(0)
    pace = {"longest_s": longest.total_seconds(), "around_s": _AROUND.total_seconds()}
    rules = {"max_speed_kn": settings.max_speed_kn, "slack_nm": SLACK_NM, "moving_above_kn": settings.moving_above_kn}
    with pq.ParquetWriter(target, AIS_HOURLY.arrow_schema, compression="zstd") as writer:
        for first_day, end_day, (first_mmsi, last_mmsi) in _parts(connection, positions, month):
            part = {
                "positions": literal_paths(positions),
                "max_gap_s": gap.total_seconds(),
                "start_s": first_day * DAY_S,
                "end_s": end_day * DAY_S,
                "first_mmsi": first_mmsi,
                "last_mmsi": last_mmsi,
            }
            around = _span(first_day, end_day, 2 * longest + _AROUND)
            connection.execute(statement("ais_slow_steps"), part | pace | around)
            beside = _span(first_day, end_day, max(gap, longest))
            hours = connection.sql(statement("ais_hourly"), params=part | rules | beside).to_arrow_table()
            writer.write_table(hours.cast(AIS_HOURLY.arrow_schema))
    return target


def _span(first_day: int, end_day: int, margin: timedelta) -> dict[str, datetime]:
    start, end = (_EPOCH + timedelta(days=day) for day in (first_day, end_day))
    return {"read_from": start - margin, "read_to": end + margin}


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
