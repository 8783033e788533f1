"""`warehouse.duckdb`: a copy of the store for people to query. Nothing is computed from it."""

import json
import math
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from typing import Any

import duckdb
import pandas as pd

from hullwise.errors import HullwiseError, is_disk_full
from hullwise.months import Month
from hullwise.schema import SQL_TYPES, Column, Table, all_tables
from resources.files import digest, read_json, stamp, write_text
from resources.home import Home
from resources.store import Record, Store, parquet_source, sql_text

LINEAGE = Table(
    "lineage",
    "Which run made each month of each table.",
    (
        Column("asset", "text", "The asset, and so the table."),
        Column("month", "date", "The first day of the month; NULL for a table without a time axis."),
        Column("run_id", "text", "The Dagster run."),
        Column("code_version", "text", "The asset's code version."),
        Column("rows", "int", "Rows written."),
        Column("time", "time", "When they were written."),
    ),
    key=("asset", "month"),
)

# A comment that starts so marks a table as ours; all others are the user's and are never touched.
_MARK = "Hullwise: "
_HELD_WORDS = ("Could not set lock", "Conflicting lock", "used by another process", "already open", "already attached")
_DAMAGE_WORDS = ("not a valid duckdb", "corrupt", "checksum", "could not read", "serialization", "replaying wal")


class Warehouse:
    """Keeps the DuckDB file level with the store."""

    def __init__(self, home: Home) -> None:
        self.home, self.store, self.file = home, Store(home), home.warehouse_file
        self._note = home.store_dir / ".warehouse.json"

    def is_behind(self) -> bool:
        """Whether `catch_up` may have work to do. It does not open the file, which would block others."""
        return read_json(self._note) != self._state()

    def seconds_since_loaded(self) -> float:
        return time.time() - self._note.stat().st_mtime if self._note.exists() else math.inf

    def catch_up(self) -> list[str]:
        """Load whatever is newer in the store. Returns warnings; a warehouse that is held is only a warning."""
        with self.home.lock("warehouse"):
            if not self.is_behind():
                return []
            try:
                return self._load()
            except duckdb.Error as error:
                if _is_held(error):
                    return [
                        f"{self.file.name} is open in another program, so it does not show the newest results yet. "
                        "They are safe in the store, and are loaded once it is closed."
                    ]
                if not _is_damage(error):
                    raise
            kept = self._set_aside()
            return [
                f"{self.file.name} was damaged and has been rebuilt. The damaged file is kept as {kept}.",
                *self._load(),
            ]

    def query(self, statement: str) -> pd.DataFrame:
        """The answer to a read-only query. While the file is held or behind, the store answers."""
        try:
            with closing(self.home.duckdb()) as connection:
                if self.is_behind() or not self._attach_read_only(connection):
                    self._view_store(connection)
                answer = connection.sql(statement)
                return (
                    pd.DataFrame() if answer is None else answer.to_arrow_table().to_pandas(types_mapper=pd.ArrowDtype)
                )
        except duckdb.Error as error:
            raise HullwiseError(f"The query failed. {error}") from None

    def _state(self) -> dict[str, str]:
        stored = [
            (name, repr(table), [(str(month), record.time) for month, record in self.store.records(table).items()])
            for name, table in all_tables().items()
        ]
        return {"file": stamp(self.file), "store": digest([str(self.home.root), stored])}

    def _load(self) -> list[str]:
        state = self._state()
        touched_by_others = (read_json(self._note) or {}).get("file") != state["file"]
        warnings = []
        with closing(self.home.duckdb()) as connection:
            connection.execute(f"ATTACH {sql_text(str(self.file))} AS warehouse (STORAGE_VERSION 'v1.2.0')")
            # DuckDB would hold all that it loads, up to its limit. Each thread needs room for a group of rows.
            connection.execute("USE warehouse; SET threads = 1; SET memory_limit = '250MB'")
            existing = _catalogue(connection)
            tables = []
            with _transaction(connection):
                for table in (LINEAGE, *all_tables().values()):
                    comment, columns = existing.get(table.name, (_MARK, None))
                    if not (comment or "").startswith(_MARK):
                        warnings.append(f"{self.file.name} has a table of yours named {table.name}; rename it.")
                        continue
                    tables.append(table)
                    if not table.bulk and columns != [(c.name, SQL_TYPES[c.kind]) for c in table.columns]:
                        _create(connection, table)
            if LINEAGE not in tables:
                return warnings
            for table in tables[1:]:
                if touched_by_others and not table.bulk and table.name in existing:
                    _verify(connection, table)
                self._load_table(connection, table, renew_view=table.name not in existing)
            connection.execute("CHECKPOINT warehouse")
        write_text(self._note, json.dumps({**state, "file": stamp(self.file)}))
        return warnings

    def _load_table(self, connection: duckdb.DuckDBPyConnection, table: Table, renew_view: bool) -> None:
        rows = connection.execute("SELECT month, time FROM lineage WHERE asset = ?", [table.name]).fetchall()
        loaded = {month and Month.of(month): made for month, made in rows}
        records = self.store.records(table)
        newer = [month for month, record in records.items() if loaded.get(month) != datetime.fromisoformat(record.time)]
        gone = set(loaded) - set(self.store.months(table))
        if newer or gone:
            with _transaction(connection):
                _delete_months(connection, table, [month for month in [*newer, *gone] if month in loaded])
                self._insert_months(connection, table, {month: records[month] for month in newer})
        if table.bulk:
            # A view names its files, so it is renewed when they change or the home moves.
            select = self._select_from_store(table)
            mark = f"{_MARK}{table.doc} [{digest(select)}]"
            current = connection.execute(
                "SELECT comment FROM duckdb_views() WHERE view_name = ?", [table.name]
            ).fetchall()
            if renew_view or current != [(mark,)]:
                with _transaction(connection):
                    connection.execute(f'CREATE OR REPLACE VIEW "{table.name}" AS {select}')
                    connection.execute(f'COMMENT ON VIEW "{table.name}" IS {sql_text(mark)}')

    def _insert_months(
        self, connection: duckdb.DuckDBPyConnection, table: Table, records: dict[Month | None, Record]
    ) -> None:
        paths = [self.store.path(table, month) for month, record in records.items() if record.rows]
        if paths and not table.bulk:
            known = f"COLUMNS(lambda name: name IN ({', '.join(map(sql_text, table.names))}))"
            connection.execute(f'INSERT INTO "{table.name}" BY NAME SELECT {known} FROM {parquet_source(paths)}')
        if rows := _lineage_rows(table, records):
            marks = ", ".join(["(?, ?, ?, ?, ?, ?)"] * len(rows))
            connection.execute(f"INSERT INTO lineage VALUES {marks}", [value for row in rows for value in row])

    def _select_from_store(self, table: Table) -> str:
        typed = ", ".join(f'NULL::{SQL_TYPES[column.kind]} AS "{column.name}"' for column in table.columns)
        paths = self.store.paths(table, list(self.store.records(table)))
        stored = f" UNION ALL BY NAME SELECT * FROM {parquet_source(paths)}" if paths else ""
        return f"SELECT {typed} WHERE false{stored}"

    def _attach_read_only(self, connection: duckdb.DuckDBPyConnection) -> bool:
        try:
            connection.execute(f"ATTACH {sql_text(str(self.file))} AS warehouse (READ_ONLY); USE warehouse")
        except duckdb.Error as error:
            if not _is_held(error):
                raise
            return False
        return True

    def _view_store(self, connection: duckdb.DuckDBPyConnection) -> None:
        history = []
        for table in all_tables().values():
            connection.execute(f'CREATE VIEW "{table.name}" AS {self._select_from_store(table)}')
            history += _lineage_rows(table, self.store.records(table))
        connection.register("lineage", LINEAGE.to_arrow(pd.DataFrame(history, columns=LINEAGE.names)))

    def _set_aside(self) -> str:
        """The user's own tables may still be recoverable from a damaged file, so it is never deleted."""
        kept = self.file.with_name(f"warehouse.damaged-{datetime.now(UTC):%Y%m%dT%H%M%S%f}.duckdb")
        for ending in ("", ".wal"):
            if (part := self.file.with_name(self.file.name + ending)).exists():
                part.rename(kept.with_name(kept.name + ending))
        return kept.name


@contextmanager
def _transaction(connection: duckdb.DuckDBPyConnection) -> Iterator[None]:
    """An error skips the commit, and closing the connection then rolls back."""
    connection.execute("BEGIN")
    yield
    connection.execute("COMMIT")


def _lineage_rows(table: Table, records: dict[Month | None, Record]) -> list[tuple[Any, ...]]:
    return [
        (table.name, month and month.start, own.run_id, own.code_version, own.rows, datetime.fromisoformat(own.time))
        for month, own in records.items()
    ]


def _delete_months(connection: duckdb.DuckDBPyConnection, table: Table, months: list[Month | None]) -> None:
    for month in months:
        if not table.bulk:
            when = f'"{table.time_column}"'
            within = f"{when} >= '{month.start}' AND {when} < '{month.end}'" if month else "true"
            connection.execute(f'DELETE FROM "{table.name}" WHERE {within}')
        own = [table.name, month and month.start]
        connection.execute("DELETE FROM lineage WHERE asset = ? AND month IS NOT DISTINCT FROM ?", own)


def _catalogue(connection: duckdb.DuckDBPyConnection) -> dict[str, tuple[str | None, list[tuple[str, str]]]]:
    """The comment and the columns of each table and view."""
    here = "database_name = 'warehouse' AND schema_name = 'main'"
    rows = connection.execute(
        f"""
        SELECT table_name, any_value(t.comment), list((column_name, data_type) ORDER BY column_index)
        FROM (SELECT table_name, comment FROM duckdb_tables() WHERE {here}
              UNION ALL SELECT view_name, comment FROM duckdb_views() WHERE {here}) t
        LEFT JOIN (SELECT * FROM duckdb_columns() WHERE {here}) USING (table_name)
        GROUP BY table_name
        """
    ).fetchall()
    return {name: (comment, columns) for name, comment, columns in rows}


def _create(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    columns = ", ".join(f'"{column.name}" {SQL_TYPES[column.kind]}' for column in table.columns)
    statements = [
        f'CREATE OR REPLACE TABLE "{table.name}" ({columns})',
        f'COMMENT ON TABLE "{table.name}" IS {sql_text(_MARK + table.doc)}',
        *(f'COMMENT ON COLUMN "{table.name}"."{c.name}" IS {sql_text(c.doc)}' for c in table.columns),
        f"DELETE FROM lineage WHERE asset = {sql_text(table.name)}",
    ]
    connection.execute("; ".join(statements))


def _verify(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    """Read every block, so that damage shows; empty a table whose rows no longer add up, to load it again."""
    found = connection.execute(f'SELECT count(*), sum(hash(t)) FROM "{table.name}" t').fetchall()[0][0]
    expected = connection.execute("SELECT sum(rows) FROM lineage WHERE asset = ?", [table.name]).fetchall()[0][0]
    if found != (expected or 0):
        with _transaction(connection):
            _create(connection, table)


def _is_held(error: duckdb.Error) -> bool:
    return any(words in str(error) for words in _HELD_WORDS)


def _is_damage(error: duckdb.Error) -> bool:
    if is_disk_full(error) or ".parquet" in str(error):
        return False
    return isinstance(error, duckdb.InternalException) or any(words in str(error).lower() for words in _DAMAGE_WORDS)
