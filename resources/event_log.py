"""Makes Dagster's SQLite event log quick enough for a refresh, which writes thousands of events."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import dagster as dg
import sqlalchemy
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME, SqliteEventLogStorage

_BUSY_SECONDS = 60


@contextmanager
def connections_kept(instance: dg.DagsterInstance) -> Iterator[None]:
    """Dagster opens, compiles, syncs and closes for every event; this keeps the connections for the block."""
    storage = instance.event_log_storage
    if not isinstance(storage, SqliteEventLogStorage):
        yield
        return
    shards = _Shards(storage)
    vars(storage)["_connect"] = shards.connect
    try:
        yield
    finally:
        del vars(storage)["_connect"]
        for engine in shards.engines.values():
            engine.dispose()


class _Shards:
    """Dagster has one database for each run, and an index. Only the index and the latest run stay open."""

    def __init__(self, storage: SqliteEventLogStorage) -> None:
        self.storage = storage
        self.engines: dict[str, sqlalchemy.Engine] = {}
        self._blank: bytes | None = None

    @contextmanager
    def connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        with self.storage._db_lock:
            if shard not in self.engines:
                for earlier in self.engines.keys() - {INDEX_SHARD_NAME} if shard != INDEX_SHARD_NAME else ():
                    self.engines.pop(earlier).dispose()
                self.engines[shard] = self._open(shard)
            with self.engines[shard].begin() as connection:
                yield connection

    def _open(self, shard: str) -> sqlalchemy.Engine:
        file = Path(self.storage.path_for_shard(shard))
        engine = sqlalchemy.create_engine(
            sqlalchemy.URL.create("sqlite", database=str(file)), connect_args={"timeout": _BUSY_SECONDS}
        )
        # With a write-ahead log this cannot corrupt; a power cut may cost the last events.
        sqlalchemy.event.listen(engine, "connect", lambda raw, _record: raw.execute("PRAGMA synchronous = NORMAL"))
        if file.exists() or not self._create(file):
            self.storage._initdb(engine)
        return engine

    def _create(self, file: Path) -> bool:
        """Making the tables takes longer than many a run, so one blank database is made and then copied."""
        if self._blank is None:
            with tempfile.TemporaryDirectory() as folder:
                engine = sqlalchemy.create_engine(sqlalchemy.URL.create("sqlite", database=f"{folder}/blank.db"))
                self.storage._initdb(engine)
                engine.dispose()
                self._blank = Path(folder, "blank.db").read_bytes()
        # The UI may be opening this run at the same moment, and must find it whole or make it itself.
        with tempfile.NamedTemporaryFile(dir=file.parent, suffix=".tmp") as whole, suppress(OSError):
            whole.write(self._blank)
            whole.flush()
            os.link(whole.name, file)
            return True
        return False
