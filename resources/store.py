"""The store: one Parquet file for each table and month, and beside it a record of how it was made."""

import glob
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from hullwise.months import Month
from hullwise.schema import Table, to_frame
from resources.files import read_json, stamp
from resources.home import Home

# How far a month's results reach into its neighbours: a daily mean and a half.
EDGE = timedelta(hours=36)

_WHOLE = "all"
# Small enough that a batch of ships reads little but its own rows.
_ROWS_A_GROUP = 16_384


@dataclass(frozen=True)
class Record:
    """How a stored file was made. `fingerprint` sums up its inputs; the digests sum up its rows."""

    run_id: str
    code_version: str
    time: str
    fingerprint: str
    rows: int
    size: int
    digest: str
    head_digest: str | None = None
    tail_digest: str | None = None
    ship_digests: dict[str, str] = field(default_factory=dict)
    is_final: bool = True
    ship_rows: dict[str, int] = field(default_factory=dict)


class Store:
    """Reads and writes a home's tables. `month` is None for a table without a time axis."""

    def __init__(self, home: Home) -> None:
        self.home = home

    @cached_property
    def connection(self) -> duckdb.DuckDBPyConnection:
        return _database(self.home).cursor()

    def path(self, table: Table, month: Month | None) -> Path:
        return self.home.store_dir / table.name / f"{month or _WHOLE}.parquet"

    def months(self, table: Table) -> list[Month | None]:
        """What is stored of a table, in order."""
        if table.time_column is None:
            return [None] if self.path(table, None).exists() else []
        files = sorted((self.home.store_dir / table.name).glob("[0-9][0-9][0-9][0-9]-[0-9][0-9].parquet"))
        return [Month.parse(file.stem) for file in files]

    def record(self, table: Table, month: Month | None) -> Record | None:
        """None if the file is absent, was cut short, or its writer was killed."""
        path = self.path(table, month)
        note = path.with_suffix(".json")
        record = _load_record(note, stamp(note))
        return record if record and stamp(path).startswith(f"{record.size}@") else None

    def records(self, table: Table) -> dict[Month | None, Record]:
        return {month: record for month in self.months(table) if (record := self.record(table, month))}

    def paths(self, table: Table, months: Sequence[Month | None] | None = None) -> list[Path]:
        wanted = self.months(table) if months is None else months
        return [path for month in wanted if (path := self.path(table, month)).exists()]

    def read(
        self,
        table: Table,
        months: Sequence[Month | None] | None = None,
        columns: Sequence[str] | None = None,
        between: tuple[datetime, datetime] | None = None,
        ships: Sequence[int] | None = None,
    ) -> pd.DataFrame:
        """The rows of these months and ships, or of all. Columns that a file predates are NULL."""
        rows = self.read_arrow(table, months, columns, ships)
        if between:
            time = pc.field(table.time_column)
            rows = rows.filter((time >= between[0]) & (time <= between[1]))
        return to_frame(rows)

    def read_arrow(
        self,
        table: Table,
        months: Sequence[Month | None] | None = None,
        columns: Sequence[str] | None = None,
        ships: Sequence[int] | None = None,
    ) -> pa.Table:
        whole = table.arrow_schema
        schema = pa.schema([whole.field(name) for name in columns]) if columns else whole
        parts = [_read_file(path, schema, ships) for path in self.paths(table, months)]
        return pa.concat_tables(parts or [schema.empty_table()])

    def write(
        self,
        table: Table,
        month: Month | None,
        rows: pd.DataFrame | pa.Table | Iterable[pa.Table] | Path,
        run_id: str,
        version: str,
        fingerprint: str,
    ) -> Record:
        """Replace one month, whole or not at all."""
        target = self.path(table, month)
        with self.home.scratch() as scratch:
            if isinstance(rows, Path):
                file = rows
            else:
                typed = table.to_arrow(rows) if isinstance(rows, pd.DataFrame) else rows
                _write_file(file := scratch / "rows.parquet", table, [typed] if isinstance(typed, pa.Table) else typed)
            time = datetime.now(UTC).replace(tzinfo=None).isoformat(sep=" ", timespec="microseconds")
            summary = self._summarise(table, month, file)
            record = Record(run_id, version, time, fingerprint, size=file.stat().st_size, **summary)
            (note := scratch / "record.json").write_text(json.dumps(asdict(record)), encoding="utf-8")
            target.parent.mkdir(exist_ok=True)
            with self.home.lock("store"):
                # The old record goes first: a kill in between leaves a month that is merely stale.
                target.with_suffix(".json").unlink(missing_ok=True)
                file.replace(target)
                note.replace(target.with_suffix(".json"))
        return record

    def remove(self, table: Table, month: Month | None) -> None:
        with self.home.lock("store"):
            self.path(table, month).with_suffix(".json").unlink(missing_ok=True)
            self.path(table, month).unlink(missing_ok=True)

    def _summarise(self, table: Table, month: Month | None, file: Path) -> dict[str, Any]:
        """Digests that ignore the order of rows, so that an equal result leaves later stages fresh."""
        time, bounds = f'"{table.time_column}"', {}
        head = tail = outside = "false"
        if month:
            head, tail, outside = f"{time} <= $head", f"{time} >= $tail", f"{time} < $start OR {time} >= $stop"
            bounds = {"head": month.start + EDGE, "tail": month.end - EDGE, "start": month.start, "stop": month.end}
        groups = self.connection.execute(
            f"""
            SELECT {"mmsi" if "mmsi" in table.names else "NULL"}, count(*), sum(hash(t)),
                   sum(hash(t)) FILTER ({head}), sum(hash(t)) FILTER ({tail}), count(*) FILTER ({outside}),
                   {"bool_and(is_final)" if "is_final" in table.names else "true"}
            FROM {parquet_source([file])} t GROUP BY 1
            """,
            bounds,
        ).fetchall()
        ships, counts, whole, heads, tails, strays, finals = zip(*groups, strict=True) if groups else [()] * 7
        if sum(strays):
            raise ValueError(f"{sum(strays)} rows of {table.name} lie outside {month}")
        return {
            "rows": sum(counts),
            "digest": _combine(whole) or "empty",
            "head_digest": _combine(heads),
            "tail_digest": _combine(tails),
            "ship_digests": {str(ship): _combine([own]) for ship, own in zip(ships, whole, strict=True) if ship},
            "is_final": False not in finals,
            "ship_rows": {str(ship): count for ship, count in zip(ships, counts, strict=True) if ship},
        }


def sql_text(text: str) -> str:
    """A string literal, for the places where DuckDB takes no parameter."""
    return "'" + text.replace("'", "''") + "'"


def parquet_source(paths: Sequence[Path]) -> str:
    """SQL that reads exactly these files, whatever characters their paths hold."""
    listed = ", ".join(sql_text(glob.escape(str(path))) for path in paths)
    return f"read_parquet([{listed}], union_by_name = true, hive_partitioning = false)"


def _combine(hashes: Sequence[int | None]) -> str | None:
    present = [value for value in hashes if value is not None]
    return f"{sum(present) % 2**64:016x}" if present else None


def _write_file(path: Path, table: Table, pieces: Iterable[pa.Table]) -> None:
    # Dictionaries of numbers double the time to write and read, and make the file larger.
    texts = [column.name for column in table.columns if column.kind == "text"]
    # At this level an hourly table is a tenth larger than at the default, and is read a third faster.
    options = {"compression": "zstd", "compression_level": -3, "write_batch_size": _ROWS_A_GROUP}
    with pq.ParquetWriter(path, table.arrow_schema, use_dictionary=texts, **options) as writer:
        for piece in pieces:
            writer.write_table(piece, _ROWS_A_GROUP)
            pa.default_memory_pool().release_unused()


def _read_file(path: Path, schema: pa.Schema, ships: Sequence[int] | None) -> pa.Table:
    # An open file stays whole even if a parallel run replaces it.
    with pq.ParquetFile(path) as file:
        present = set(file.schema_arrow.names)
        names = [name for name in schema.names if name in present]
        rows = file.read(names) if ships is None else _read_ships(file, names, ships)
    if rows.schema.equals(schema):
        return rows
    for column in schema:
        if column.name not in present:
            rows = rows.append_column(column, pa.nulls(len(rows), column.type))
    return rows.select(schema.names).cast(schema)


def _read_ships(file: pq.ParquetFile, names: list[str], ships: Sequence[int]) -> pa.Table:
    """One group of rows at a time, and only the groups whose range of MMSIs holds one of the ships."""
    place, wanted = file.schema_arrow.get_field_index("mmsi"), pa.array(ships, pa.int64())
    parts = []
    for index in range(file.num_row_groups):
        span = file.metadata.row_group(index).column(place).statistics
        if not (span and span.has_min_max) or any(span.min <= ship <= span.max for ship in ships):
            group = file.read_row_group(index, list(dict.fromkeys([*names, "mmsi"])), use_threads=False)
            is_wanted = pc.is_in(group["mmsi"], wanted)
            parts.append((group if pc.all(is_wanted).as_py() else group.filter(is_wanted)).select(names))
    return pa.concat_tables(parts) if parts else file.schema_arrow.empty_table().select(names)


@lru_cache(maxsize=1)
def _database(home: Home) -> duckdb.DuckDBPyConnection:
    """Starting DuckDB takes longer than summing up a small table."""
    return home.duckdb()


@lru_cache(maxsize=20_000)
def _load_record(note: Path, _stamp: str) -> Record | None:
    content = read_json(note)
    return Record(**content) if content else None
