"""One declaration of a table gives its storage types, its checks and its documentation."""

import importlib.util
import pkgutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa

Kind = Literal["float", "int", "text", "bool", "time", "date"]

ARROW_TYPES = {
    "float": pa.float64(),
    "int": pa.int64(),
    "text": pa.string(),
    "bool": pa.bool_(),
    "time": pa.timestamp("us"),
    "date": pa.date32(),
}
SQL_TYPES = {
    "float": "DOUBLE",
    "int": "BIGINT",
    "text": "VARCHAR",
    "bool": "BOOLEAN",
    "time": "TIMESTAMP",
    "date": "DATE",
}


@dataclass(frozen=True)
class Column:
    """A column. `low` and `high` bound the values that can be true; times are UTC without a zone."""

    name: str
    kind: Kind
    doc: str
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Table:
    """A table. One with a `time_column` is stored month by month; `bulk` ones are too large to copy.

    `labels` are columns that only people read, so that a change to them leaves all figures fresh.
    """

    name: str
    doc: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    time_column: str | None = None
    bulk: bool = False
    labels: tuple[str, ...] = ()

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def arrow_schema(self) -> pa.Schema:
        return pa.schema([(column.name, ARROW_TYPES[column.kind]) for column in self.columns])

    def to_arrow(self, frame: pd.DataFrame) -> pa.Table:
        """The frame in the declared order and types. Absent columns and NaN become NULL."""
        if unknown := [name for name in frame.columns if name not in self.names]:
            raise ValueError(f"{self.name} declares no column {', '.join(map(str, unknown))}")
        given = {name: values for name, values in frame.items() if not pd.isna(values.array).all()}
        arrays = [
            _to_array(given[column.name], column.kind)
            if column.name in given
            else pa.nulls(len(frame), ARROW_TYPES[column.kind])
            for column in self.columns
        ]
        return pa.Table.from_arrays(arrays, schema=self.arrow_schema)

    def conform(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The frame as it would come back from the store."""
        return to_frame(self.to_arrow(frame))

    def empty(self) -> pd.DataFrame:
        return to_frame(self.arrow_schema.empty_table())


def to_frame(table: pa.Table) -> pd.DataFrame:
    """Integers and booleans become pandas' nullable types (`mmsi` stays int64), and dates become datetimes."""
    nullable = {pa.int64(): pd.Int64Dtype(), pa.bool_(): pd.BooleanDtype()}
    frame = table.to_pandas(types_mapper=nullable.get, date_as_object=False, use_threads=False)
    if "mmsi" in frame and not frame["mmsi"].hasnans:
        frame["mmsi"] = frame["mmsi"].astype("int64")
    return frame


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of plain Python values, with None for whatever is missing."""
    return pa.Table.from_pandas(frame, preserve_index=False).to_pylist()


def _to_array(values: pd.Series, kind: Kind) -> pa.Array:
    if kind in ("time", "date"):
        moments = pd.to_datetime(values, utc=True, cache=False).dt.tz_localize(None).dt.as_unit("us")
        return pa.array(moments, from_pandas=True).cast(ARROW_TYPES[kind])
    return pa.array(values, from_pandas=True).cast(ARROW_TYPES[kind])


class TableRows:
    """Collects many ships' rows of some tables, without the cost of a frame a ship."""

    def __init__(self, tables: Iterable[Table]) -> None:
        self._parts: dict[Table, list[dict[str, Any]]] = {table: [] for table in tables}

    def add_rows(self, table: Table, mmsi: int, rows: Iterable[Mapping[str, Any]]) -> None:
        for row in rows:
            self.add_columns(table, mmsi, {name: [value] for name, value in row.items()})

    def add_columns(self, table: Table, mmsi: int, columns: Mapping[str, Any]) -> None:
        """Arrays of one length, and constants."""
        if unknown := columns.keys() - set(table.names):
            raise ValueError(f"{table.name} declares no column {', '.join(unknown)}")
        self._parts[table].append({**columns, "mmsi": mmsi})

    def frames(self) -> dict[str, pd.DataFrame]:
        return {table.name: table.conform(_joined(parts)) for table, parts in self._parts.items()}


def _joined(parts: list[dict[str, Any]]) -> pd.DataFrame:
    def is_array(value: Any) -> bool:
        return isinstance(value, list | np.ndarray)

    sizes = [next((len(value) for value in part.values() if is_array(value)), 1) for part in parts]
    columns: dict[str, Any] = {}
    for name in {name for part in parts for name in part}:
        values = (part.get(name) for part in parts)
        pieces: list[Any] = [v if is_array(v) else [v] * size for v, size in zip(values, sizes, strict=True)]
        typed = all(isinstance(piece, np.ndarray) for piece in pieces)
        columns[name] = np.concatenate(pieces) if typed else [value for piece in pieces for value in piece]
    return pd.DataFrame(columns)


@cache
def all_tables() -> dict[str, Table]:
    """Every table that a `tables` module of the library declares, by name."""
    found: dict[str, Table] = {}
    for package in pkgutil.iter_modules([str(Path(__file__).parent)], "hullwise."):
        if package.ispkg and importlib.util.find_spec(f"{package.name}.tables"):
            declared = vars(importlib.import_module(f"{package.name}.tables")).values()
            found.update({table.name: table for table in declared if isinstance(table, Table)})
    return found


MMSI = Column("mmsi", "int", "The ship's Maritime Mobile Service Identity.", 0, 999_999_999)


def files_table(name: str, doc: str) -> Table:
    """A table with one row for each input file of a source."""
    columns = (
        Column("file", "text", "Path relative to the home."),
        Column("status", "text", "`ok`, `skipped` (sound, but of no use) or `refused`."),
        Column("message", "text", "Why the file was skipped or refused, or a remark on it."),
        Column("rows", "int", "Rows taken from the file.", 0),
        Column("first_month", "date", "The first month that the file has data for."),
        Column("last_month", "date", "The last such month."),
    )
    return Table(name, doc, columns, key=("file",))
