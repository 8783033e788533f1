"""A home: the one folder that holds a fleet's settings, inputs and results."""

import os
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import BaseFileLock, FileLock, Timeout

from hullwise.errors import HullwiseError, InputError
from hullwise.reading.toml import load_model
from hullwise.settings import Fleet
from resources.files import checksum, read_json, stamp, write_text

if TYPE_CHECKING:
    import duckdb

STORE_FORMAT = 1
INBOX_FOLDERS = ("ais", "weather", "hourly", "logs", "events", "mrv")

_UNFINISHED_ENDINGS = (".part", ".partial", ".crdownload", ".download", ".filepart", ".tmp", "~")
_SYSTEM_NAMES = ("thumbs.db", "desktop.ini", "__macosx")
_SMALL_FILE_BYTES = 1 << 20
_ABANDONED_SECONDS = 6 * 3600


@dataclass(frozen=True)
class Home:
    """Where everything lies. `unsettled` names input files, relative to the root, that are still being written."""

    root: Path
    unsettled: frozenset[str] = frozenset()

    @classmethod
    def open(cls, path: Path | str) -> "Home":
        """The home at `path`, once its settings and the format of its store are known to be readable."""
        home = cls(Path(path).expanduser().resolve())
        home.check_format()
        home.fleet()
        return home

    @property
    def settings_file(self) -> Path:
        return self.root / "fleet.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def downloads(self) -> Path:
        return self.root / "downloads"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def store_dir(self) -> Path:
        return self.root / "store"

    @property
    def models_dir(self) -> Path:
        return self.store_dir / "models"

    @property
    def warehouse_file(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def dagster_dir(self) -> Path:
        return self.root / "dagster"

    def fleet(self) -> Fleet:
        if not self.settings_file.is_file():
            raise HullwiseError(
                f"{self.root} is not a Hullwise home: it has no fleet.toml. Make one with `hullwise init HOME`."
            )
        return _load_fleet(self.settings_file, checksum(self.settings_file))

    def check_format(self) -> None:
        """Refuse a store that a later release wrote, before anything touches it."""
        marker = self.store_dir / "format.json"
        if not marker.exists():
            return
        content = read_json(marker)
        version = content.get("version") if isinstance(content, dict) else None
        if not isinstance(version, int):
            cure = "Restore it from a backup, or delete the store folder to compute everything again."
            raise InputError(marker, "does not state the store's format version", cure)
        if version > STORE_FORMAT:
            problem = f"the store has format version {version}, and this Hullwise reads up to version {STORE_FORMAT}"
            raise InputError(marker, problem, "Upgrade Hullwise. Nothing was changed.")

    def prepare_store(self) -> None:
        self.check_format()
        self.store_dir.mkdir(exist_ok=True)
        if not (marker := self.store_dir / "format.json").exists():
            write_text(marker, f'{{"version": {STORE_FORMAT}}}\n')

    def relative(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix() if path.is_relative_to(self.root) else str(path)

    def files(self, *folders: str) -> list[Path]:
        """Files below these folders of the home, without hidden ones and transfers in progress."""
        found: list[Path] = []
        visited: set[Path] = set()
        for folder in folders:
            for parent, subfolders, names in os.walk(self.root / folder, followlinks=True):
                if (real := Path(parent).resolve()) in visited:
                    subfolders.clear()
                    continue
                visited.add(real)
                subfolders[:] = sorted(name for name in subfolders if _is_input(name))
                found += [path for name in names if _is_input(name) and (path := Path(parent, name)).is_file()]
        return sorted(found)

    def misplaced_files(self) -> list[str]:
        """A message for each file of the inbox that lies where no source looks."""
        cure = "move it to inbox/ais, inbox/weather, inbox/logs, inbox/events, inbox/mrv or inbox/hourly/<mmsi>"
        curves = {self.root / ship.speed_power_curves for ship in self.fleet().vessels if ship.speed_power_curves}
        return [
            f"{self.relative(path)} is not read; {cure}."
            for path in self.files("inbox")
            if path.relative_to(self.inbox).parts[0] not in INBOX_FOLDERS and path not in curves
        ]

    def signature(self, paths: Iterable[Path]) -> dict[str, str]:
        """What tells whether these files changed: the content of small ones, size and time of the others."""
        return {self.relative(path): self._signature(path) for path in paths}

    def _signature(self, path: Path) -> str:
        if self.relative(path) in self.unsettled:
            return "being written"
        with suppress(OSError):
            if path.stat().st_size < _SMALL_FILE_BYTES:
                return checksum(path)
        return stamp(path)

    def lock(self, name: str) -> BaseFileLock:
        """A lock between processes, which the system frees when its holder dies."""
        self.prepare_store()
        (folder := self.store_dir / ".locks").mkdir(exist_ok=True)
        return FileLock(folder / f"{name}.lock")

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A temporary folder on the store's disk, so that finished files can be renamed into place."""
        self.prepare_store()
        folder = self.store_dir / ".scratch" / uuid.uuid4().hex
        folder.parent.mkdir(exist_ok=True)
        in_use = folder.with_suffix(".lock")
        try:
            with FileLock(in_use):
                folder.mkdir()
                yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            in_use.unlink(missing_ok=True)

    def sweep_scratch(self) -> None:
        """Remove what killed runs left behind."""
        for folder in (self.store_dir / ".scratch").glob("*/"):
            with suppress(Timeout, FileNotFoundError):
                # DuckDB takes no lock on the folder that it spills to.
                if folder.name.startswith("spill-") and time.time() - folder.stat().st_mtime < _ABANDONED_SECONDS:
                    continue
                with FileLock(folder.with_suffix(".lock"), timeout=0):
                    shutil.rmtree(folder, ignore_errors=True)
                folder.with_suffix(".lock").unlink(missing_ok=True)

    def duckdb(self) -> "duckdb.DuckDBPyConnection":
        """An in-memory connection that keeps to UTC, stays offline and leaves room for parallel runs."""
        import duckdb

        (self.store_dir / ".scratch").mkdir(parents=True, exist_ok=True)
        spill = self.store_dir / ".scratch" / f"spill-{uuid.uuid4().hex}"
        connection = duckdb.connect(
            config={"memory_limit": "2GB", "temp_directory": str(spill), "autoinstall_known_extensions": False}
        )
        connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")
        return connection


def _is_input(name: str) -> bool:
    name = name.lower()
    return not (name.startswith((".", "~$")) or name.endswith(_UNFINISHED_ENDINGS) or name in _SYSTEM_NAMES)


@lru_cache(maxsize=4)
def _load_fleet(path: Path, _checksum: str) -> Fleet:
    return load_model(path, Fleet)
