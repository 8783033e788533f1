"""A home's AIS files: each is read once, and a day that several of them share is cleaned as one."""

import json
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from hullwise.ais.hulls import Sender, imo_owners, join_hulls, senders, summarise, unlisted_namesakes
from hullwise.ais.settings import AisSettings
from hullwise.ais.tables import AIS_FILES, DROP_REASONS
from hullwise.identity import IDENTITY_SETTINGS, Register
from hullwise.months import Month
from hullwise.settings import Fleet
from resources.cluster import Workers, workers
from resources.code import code_digest
from resources.files import digest, read_json, write_text
from resources.home import Home
from resources.inbox.intake import Entry, Intake
from resources.memory import then_release

READER_VERSION = "2"
"""Raise it when the same file would give other days."""
_FORMAT_SETTINGS = ("ais.columns", "ais.time_zone", "ais.date_order", "ais.decimal", "ais.missing_values")
READING_SETTINGS = ("first_month", "ais.max_speed_kn", *_FORMAT_SETTINGS, *IDENTITY_SETTINGS)
# Downloads are read whole and as published, so that no other setting, nor a new reader, costs a second transfer.
_DOWNLOAD_SETTINGS = ("vessels.mmsi", "ais.max_speed_kn")
_DOWNLOAD_VERSION = "1"
_MOST_ROUNDS = 3
_OUTDATED = "Read with other ships or settings, and then deleted. With `[ais] download = true` it is fetched again."


@dataclass(frozen=True)
class _Day:
    """The pieces of one day, by input file. `merged` is where the day lies if it has several."""

    pieces: dict[str, list[Path]]
    merged: Path | None

    @property
    def file(self) -> Path:
        return self.merged or next(iter(self.pieces.values()))[0]


@dataclass(frozen=True)
class _Known:
    """What tells the ships apart: the register, its digest, and any unlisted MMSIs of listed hulls."""

    register: Register
    namesakes: list[int]
    key: str
    settled: dict[str, str | None]

    def key_for(self, file: str) -> str:
        """A file that had no use for the register keeps its key, so that naming a ship reads no archive again."""
        return self.settled.get(file) or self.key


class AisIntake:
    """`fleet` must hold the `READING_SETTINGS`."""

    def __init__(self, home: Home, fleet: Fleet) -> None:
        self.home, self.fleet = home, fleet
        self.intake = Intake(home, "ais")
        self._merged_dir = home.store_dir / "intake" / "ais-merged"
        former = {name: ships for name, ships in fleet.values_at(("vessels.former_mmsi",)).items() if ships}
        ships = fleet.values_at(_DOWNLOAD_SETTINGS) | former
        reader = [READER_VERSION, code_digest("hullwise.ais.ingest")]
        self._key = [reader, ships, fleet.values_at(("first_month", *_FORMAT_SETTINGS))]
        self._download_key = [_DOWNLOAD_VERSION, ships]

    def files(self) -> list[Path]:
        return self.home.files("inbox/ais", "downloads/ais")

    def signature(self) -> list[Any]:
        """What changes when a file comes, goes or is altered, be it on disk or already deleted."""
        released = [(entry.file, entry.content, entry.settings) for entry in self.intake.entries() if entry.released]
        return [self.home.signature(self.files()), released]

    def update(self, say: Callable[[str], None]) -> pd.DataFrame:
        """Read what is new or changed, forget what is gone, and return `ais_files`."""
        # The lock spans the listing too, so that a download that arrives meanwhile is not taken for removed.
        with self.home.lock("ais-listing"), self._workers() as pool:
            # One file may give the IMO number by which another names a ship, and that one is then read again.
            for _ in range(_MOST_ROUNDS):
                known = self._known()
                key = partial(self._settings_key, known)
                entries = self.intake.update(self.files(), self._reader(known, pool, say), key, pool.side_by_side)
                self._note_senders(entries)
                if (now := self._known()).key == known.key and now.namesakes == known.namesakes:
                    break
            days = self._days(entries)
            changes = self._merge(days, pool)
        with self.home.lock("intake-ais"):
            in_use = {day.merged.stem for day in self._days(self.intake.entries()) if day.merged}
            for path in self._merged_dir.glob("*"):
                if path.stem not in in_use:
                    path.unlink()
        rows = [self._row(entry, changes[entry.file]) for entry in entries]
        return pd.DataFrame(rows, columns=AIS_FILES.names)

    def add(self, paths: Sequence[Path], say: Callable[[str], None], drop: bool) -> set[Path]:
        """Read those of these files that exist, and return the refused ones. `drop` deletes downloads once read."""
        with self.home.lock("ais-listing"), self._workers() as pool:
            present = [path for path in paths if path.exists()]
            known = self._known()
            key = partial(self._settings_key, known)
            entries = self.intake.add(present, self._reader(known, pool, say), key, pool.side_by_side)
            for path in present:
                if drop and self.holds(path) and self._is_download(path):
                    self.intake.release(path)
        return {self.home.root / entry.file for entry in entries if entry.status == "refused"}

    def holds(self, path: Path) -> bool:
        if self._is_download(path):
            return self.intake.holds(path, lambda _: self._download_key)
        return self.intake.holds(path, partial(self._settings_key, self._known()))

    def day_files(self, month: Month) -> list[Path]:
        """One cleaned file for each of the month's days that has reports."""
        days = self._days(self.intake.entries(), str(month))
        with self._workers() as pool:
            self._merge(days, pool)
        return [day.file for day in days]

    def _row(self, entry: Entry, change: Counter[str]) -> dict[str, Any]:
        counts = {name: entry.facts.get(name, 0) + change[name] for name in ("rows_read", "rows_kept", *DROP_REASONS)}
        outdated = entry.released and not self.holds(self.home.root / entry.file)
        message = _OUTDATED if outdated else entry.message
        return {**entry.facts, "file": entry.file, "status": entry.status, "message": message, **counts}

    def _is_download(self, path: Path) -> bool:
        return path.is_relative_to(self.home.downloads)

    def _settings_key(self, known: _Known, path: Path) -> Any:
        return (
            self._download_key
            if self._is_download(path)
            else [self._key, known.namesakes, known.key_for(self.home.relative(path))]
        )

    def _note_senders(self, entries: list[Entry]) -> None:
        content = digest([[entry.checksums for entry in entries], self.fleet.values_at(IDENTITY_SETTINGS)])
        if (read_json(_senders_file(self.home)) or {}).get("of") == content:
            return
        whole = (entry for entry in entries if entry.pieces and all(piece.exists() for piece in entry.pieces))
        summaries = {entry.folder / "senders.parquet": entry.pieces for entry in whole}
        with self.home.duckdb() as connection, self.home.scratch() as scratch:
            for summary, days in summaries.items():
                if not summary.exists():
                    summarise(connection, days, scratch / summary.name)
                    (scratch / summary.name).replace(summary)
            heard = senders(connection, list(summaries), self.fleet.vessels)
        write_text(_senders_file(self.home), json.dumps({"of": content, "senders": list(map(asdict, heard))}))

    def _known(self) -> _Known:
        vessels, heard, entries = self.fleet.vessels, _senders(self.home), self.intake.entries()
        register = Register(vessels)
        register.by_imo = imo_owners(heard, vessels)
        others = (ship for entry in entries for ship in entry.facts.get("other_ships", ()))
        # Once kept, such an MMSI is no longer among a file's other ships, but is among those heard.
        kept = [(sender.mmsi, sender.imo, sender.length_m) for sender in heard if sender.mmsi not in register.by_mmsi]
        namesakes = unlisted_namesakes(chain(others, kept), heard, vessels)
        settled = {
            entry.file: entry.facts.get("register") for entry in entries if not entry.facts.get("needs_register")
        }
        return _Known(register, namesakes, digest(register.key()), settled)

    def _workers(self) -> AbstractContextManager[Workers]:
        return workers(self.home.fleet().cluster, self.home.store_dir)

    def _reader(
        self, known: _Known, pool: Workers, say: Callable[[str], None]
    ) -> Callable[[Path, Path], dict[str, Any]]:
        def spread(read_member: Callable[[Any], Any], members: list[Any]) -> list[Any]:
            return pool.map(partial(then_release, read_member), members)

        def read(path: Path, out_dir: Path) -> dict[str, Any]:
            from hullwise.ais.ingest import read_file

            if (size := path.stat().st_size) > 20e6:
                say(f"Reading {self.home.relative(path)} ({size / 1e6:,.0f} MB)")
            ships = [vessel.mmsi for vessel in self.fleet.vessels]
            if self._is_download(path):
                as_published = AisSettings(date_order="day-first", max_speed_kn=self.fleet.ais.max_speed_kn)
                return read_file(path, out_dir, ships, None, as_published, spread, known.register, ())
            name, first_month = self.home.relative(path), Month.parse(self.fleet.first_month)
            ships, folders = [*ships, *known.namesakes], Path(name).parent.parts[len(("inbox", "ais")) :]
            facts = read_file(path, out_dir, ships, first_month, self.fleet.ais, spread, known.register, folders)
            return facts | {"register": known.key_for(name)}

        return read

    def _days(self, entries: list[Entry], prefix: str = "") -> list[_Day]:
        found: dict[str, list[tuple[Entry, str]]] = defaultdict(list)
        for entry in entries:
            for name in sorted(entry.checksums):
                if name.startswith(prefix):
                    found[name[: len("YYYY-MM-DD")]].append((entry, name))
        days = []
        for date, pieces in sorted(found.items()):
            by_file: dict[str, list[Path]] = defaultdict(list)
            for entry, name in pieces:
                by_file[entry.file].append(entry.folder / name)
            content = digest([self._key, [(entry.file, entry.checksums[name]) for entry, name in pieces]])
            days.append(_Day(by_file, self._merged_dir / f"{date}-{content}.parquet" if len(pieces) > 1 else None))
        return days

    def _merge(self, days: list[_Day], pool: Workers) -> dict[str, Counter[str]]:
        """Merge the shared days that are not merged yet. Returns how the counts of each input file change."""
        changes: dict[str, Counter[str]] = defaultdict(Counter)
        if not (shared := [day for day in days if day.merged]):
            return changes
        with self.home.lock("intake-ais"), self.home.scratch() as scratch:
            self._merged_dir.mkdir(exist_ok=True)
            due = [day for day in shared if not (day.file.exists() and read_json(day.file.with_suffix(".json")))]
            pool.map(partial(_merge_day, scratch, self.fleet.ais.max_speed_kn), due)
            for day in shared:
                for file, change in read_json(day.file.with_suffix(".json")).items():
                    changes[file].update(change)
        return changes


def joined_hulls(home: Home, month: Month) -> tuple[dict[int, int], list[str]]:
    """The month's MMSIs that are filed under another because they are one hull, and what to say of them."""
    heard = _senders(home)
    if not (present := [sender.mmsi for sender in heard if str(month) in sender.months]):
        return {}, []
    links, remarks = join_hulls(heard, home.fleet().vessels)
    return {ship: links[ship] for ship in present if ship in links}, [remarks[s] for s in present if s in remarks]


def _senders_file(home: Home) -> Path:
    return home.store_dir / "intake" / "ais-senders.json"


def _senders(home: Home) -> list[Sender]:
    return [Sender(**sender) for sender in (read_json(_senders_file(home)) or {}).get("senders", ())]


def _merge_day(scratch: Path, max_speed_kn: float, day: _Day) -> None:
    from hullwise.ais.ingest import merge_day

    unfinished = scratch / f"{uuid.uuid4().hex}.parquet"
    changes = merge_day(list(day.pieces.values()), unfinished, max_speed_kn)
    unfinished.replace(day.file)
    write_text(day.file.with_suffix(".json"), json.dumps(dict(zip(day.pieces, changes, strict=True))))
