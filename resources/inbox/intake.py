"""Each input file is read once, into pieces by month that the monthly assets pick up."""

import json
import shutil
import uuid
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from hullwise.errors import InputError, is_disk_full
from hullwise.months import Month
from hullwise.schema import Table
from resources.files import checksum, digest, read_json, stamp, write_text
from resources.home import Home
from resources.store import Store

Read = Callable[[Path, Path], dict[str, Any]]
SettingsKey = Callable[[Path], Any]
Map = Callable[..., Iterable[Any]]


@dataclass(frozen=True)
class Entry:
    """What became of one file. `checksums` maps the name of each piece in `folder` to its content."""

    file: str
    status: str
    message: str | None
    facts: dict[str, Any]
    checksums: dict[str, str]
    stamp: str
    content: str
    settings: str
    folder: Path
    released: bool = False

    @property
    def pieces(self) -> list[Path]:
        return [self.folder / name for name in sorted(self.checksums)]

    @property
    def months(self) -> list[Month]:
        return sorted({Month.parse(name[:7]) for name in self.checksums})


class Intake:
    """The files of one source, kept under `store/intake/<source>`."""

    def __init__(self, home: Home, source: str) -> None:
        self.home, self.source = home, source
        self.folder = home.store_dir / "intake" / source

    def entries(self) -> list[Entry]:
        found = (_load_entry(note, stamp(note)) for note in self.folder.glob("*/entry.json"))
        return sorted((entry for entry in found if entry), key=lambda entry: entry.file)

    def update(self, files: Iterable[Path], read: Read, settings_key: SettingsKey, map: Map = map) -> list[Entry]:
        """Read what is new or changed, and forget the files that are gone."""
        files = list(files)
        present = {self.home.relative(path) for path in files}
        self.add(files, read, settings_key, map)
        with self.home.lock(f"intake-{self.source}"), self.home.scratch() as scratch:
            for entry in self.entries():
                if entry.file not in present and not entry.released:
                    entry.folder.rename(scratch / entry.folder.name)
        return self.entries()

    def add(self, files: Iterable[Path], read: Read, settings_key: SettingsKey, map: Map = map) -> list[Entry]:
        """Read those of these files that are new or changed. Each is kept as soon as it is done."""
        named = {self.home.relative(path): path for path in files}
        with self.home.lock(f"intake-{self.source}"), self.home.scratch() as scratch:
            self.folder.mkdir(parents=True, exist_ok=True)
            keys = {name: digest(settings_key(path)) for name, path in named.items()}
            due = [
                (path, name, keys[name])
                for name, path in named.items()
                if name not in self.home.unsettled and not self._is_current(path, keys[name])
            ]
            for entry in map(partial(_read_file, read, scratch), due):
                target = self._folder_of(entry.file)
                if target.exists():
                    target.rename(scratch / uuid.uuid4().hex)
                entry.folder.rename(target)
                # Which settings matter may depend on what the file turned out to hold.
                if (key := digest(settings_key(named[entry.file]))) != entry.settings:
                    _save_entry(replace(entry, settings=key, folder=target))
        return [entry for entry in self.entries() if entry.file in named]

    def holds(self, path: Path, settings_key: SettingsKey) -> bool:
        """Whether this file, which may have been released since, was read with the present settings."""
        entry = self.entry_of(path)
        return entry is not None and entry.status != "refused" and entry.settings == digest(settings_key(path))

    def release(self, path: Path) -> None:
        """Delete a downloaded file and keep what was read from it."""
        entry = self.entry_of(path)
        if entry is None or not path.is_relative_to(self.home.downloads):
            raise ValueError(f"{path} is not a download that has been read")
        _save_entry(replace(entry, released=True))
        path.unlink(missing_ok=True)

    def pieces(self, month: Month) -> list[Path]:
        return [piece for entry in self.entries() for piece in entry.pieces if piece.name.startswith(str(month))]

    def signature(self, month: Month) -> list[str]:
        """The content of a month's pieces; empty if it has none."""
        prefix = str(month)
        return [
            content for entry in self.entries() for name, content in entry.checksums.items() if name.startswith(prefix)
        ]

    def is_intact(self, files_table: Table) -> bool:
        """Whether the pieces of every file that the stored table calls `ok` are still there."""
        listed = Store(self.home).read(files_table, columns=("file", "status"))
        whole = {entry.file for entry in self.entries() if all(piece.exists() for piece in entry.pieces)}
        return set(listed["file"][listed["status"] == "ok"]) <= whole

    def frame(self) -> pd.DataFrame:
        """The rows of a `hullwise.schema.files_table`."""
        return pd.DataFrame(
            {
                "file": entry.file,
                "status": entry.status,
                "message": entry.message,
                "rows": entry.facts.get("rows"),
                "first_month": entry.months[0].start if entry.months else None,
                "last_month": entry.months[-1].start if entry.months else None,
            }
            for entry in self.entries()
        )

    def _folder_of(self, name: str) -> Path:
        return self.folder / digest(name)

    def entry_of(self, path: Path) -> Entry | None:
        """What became of the file when it was last read."""
        note = self._folder_of(self.home.relative(path)) / "entry.json"
        return _load_entry(note, stamp(note))

    def _is_current(self, path: Path, settings: str) -> bool:
        entry = self.entry_of(path)
        if entry is None or entry.settings != settings or not all(piece.exists() for piece in entry.pieces):
            return False
        now = stamp(path)
        if entry.stamp == now and not entry.released:
            return True
        if entry.status == "refused" or entry.content != checksum(path):
            return False
        # Copying a home changes every time stamp, and should not cost a second reading.
        _save_entry(replace(entry, stamp=now, released=False))
        return True


def _read_file(read: Read, scratch: Path, task: tuple[Path, str, str]) -> Entry:
    """Runs on any worker, and twice if the first one dies, so each call has a folder of its own."""
    path, name, settings = task
    (folder := scratch / uuid.uuid4().hex).mkdir()
    before, content = stamp(path), ""
    try:
        content = _checksum_of_input(path)
        facts = dict(read(path, folder))
    except InputError as error:
        if is_disk_full(error):
            raise OSError("No space left on device") from error
        shutil.rmtree(folder)
        folder.mkdir()
        # The error may call the file by its full path or its bare name, and may add a member of an archive.
        called = error.file.replace(str(path), name) if str(path) in error.file else error.file
        facts = {
            "status": "refused",
            "message": error.describe(called if name in called else called.replace(path.name, name)),
        }
    pieces = {piece.name: checksum(piece) for piece in sorted(folder.glob("[0-9][0-9][0-9][0-9]-[0-9][0-9]*.parquet"))}
    status, message = facts.pop("status", "ok"), facts.pop("message", None)
    if stamp(path) != before:
        content = ""  # It grew while it was read, so the next run must read it again.
    entry = Entry(name, status, message, facts, pieces, before, content, settings, folder)
    _save_entry(entry)
    return entry


def _checksum_of_input(path: Path) -> str:
    try:
        return checksum(path)
    except OSError as error:
        raise InputError(
            path, f"cannot be read ({error.strerror})", "Check its permissions, or copy it again."
        ) from None


def _save_entry(entry: Entry) -> None:
    content = {key: value for key, value in asdict(entry).items() if key != "folder"}
    write_text(entry.folder / "entry.json", json.dumps(content, default=str))


@lru_cache(maxsize=20_000)
def _load_entry(note: Path, _stamp: str) -> Entry | None:
    content = read_json(note)
    return Entry(**content, folder=note.parent) if content else None
