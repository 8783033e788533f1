"""Read AIS files into cleaned days, and account for every row."""

import shutil
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from hullwise.ais._archives import Member, list_members, stream_texts
from hullwise.ais._days import read_day, write_days
from hullwise.ais._parse import Wanted
from hullwise.ais._reports import Sorter
from hullwise.ais._ships import Ships
from hullwise.ais._text import EXPECTED, OtherOrderError, Text, TextReader
from hullwise.ais.settings import AisSettings
from hullwise.ais.tables import DROP_REASONS
from hullwise.errors import InputError
from hullwise.identity import Register
from hullwise.months import Month
from hullwise.reading.papers import is_document, may_be_note
from hullwise.words import count

_EPOCH = datetime(1970, 1, 1)
_SKIPPED = {"status": "skipped", "message": "This is not AIS, and is not used."}
_UNFINISHED = "unfinished"
_DEFAULTS = AisSettings()


def read_file(
    path: Path,
    out_dir: Path,
    ships: Sequence[int] = (),
    first_month: Month | None = None,
    settings: AisSettings = _DEFAULTS,
    map: Callable[..., Iterable[Any]] = map,
    register: Register | None = None,
    folders: Sequence[str] | None = None,
) -> dict[str, Any]:
    """Write a file's reports into `out_dir` as `YYYY-MM-DD*.parquet`, and return what `ais_files` says of it.

    `hours_seen` has, by month, the hours into it at which a Danish file has reports of any ship.
    With no `ships`, every ship is kept. `map` may spread the members of an archive over workers that share `out_dir`.
    `register` knows the ships by their former MMSIs, IMO numbers and names. Rows that name no ship go to the one that
    `folders` point to, by default the file's own. `needs_register` tells whether another register could give other
    rows, and `other_ships` has the MMSI, IMO number and length of those that were passed over.
    """
    if is_document(path):
        return dict(_SKIPPED)
    start = max(first_month.start, _EPOCH) if first_month else _EPOCH
    register = register or Register(())
    former = [mmsi for mmsi, present in register.by_mmsi.items() if present in ships]
    known = Ships(tuple(sorted({*ships, *former})), register)
    wanted = Wanted(known, _seconds(start), _seconds(Month.current().end), settings.missing_values)
    read = partial(_read_member, out_dir, wanted, settings, [path.parent.name] if folders is None else folders)
    (out_dir / _UNFINISHED).mkdir(parents=True, exist_ok=True)
    try:
        texts = [text for member in map(read, list_members(path)) for text in member]
    finally:
        # Moving it first stops any worker that is still busy with a later member of a refused archive.
        shutil.rmtree((out_dir / _UNFINISHED).rename(out_dir / "discarded"), ignore_errors=True)
    found, ignored = [text for text in texts if text.layout], [text for text in texts if not text.layout]
    if not texts:
        raise InputError(path, "the archive is empty", EXPECTED)
    if not found and may_be_note(path):
        return dict(_SKIPPED)
    if not found:
        raise InputError(path, str(ignored[0].problem), ignored[0].cure, ignored[0].name)
    counts = sum((text.counts for text in found), Counter[str]())
    times = [str(_EPOCH + timedelta(seconds=seconds)) for text in found for seconds in text.span_s]
    return {
        "message": _remarks(counts, found, ignored),
        "layout": "; ".join(sorted({str(text.layout) for text in found})),
        "first_time": min(times, default=None),
        "last_time": max(times, default=None),
        "rows_read": counts.total(),
        **{name: counts[name] for name in ("rows_kept", *DROP_REASONS)},
        "size_bytes": path.stat().st_size,
        "hours_seen": _by_month(set[int]().union(*(text.hours for text in found))),
        "needs_register": any(text.sightings.by_label for text in found),
        "other_ships": sorted({ship for text in found for ship in text.sightings.others}),
    }


def merge_day(files: Sequence[Sequence[Path]], target: Path, max_speed_kn: float) -> list[dict[str, int]]:
    """Clean a day again that came in several pieces, given file by file. Returns how each file's counts change.

    Of equal reports, the one from the earlier file is kept.
    """
    with tempfile.TemporaryFile(dir=target.parent) as spill:
        sorter = Sorter(spill)
        before = [
            sum((read_day(piece, source, sorter) for piece in pieces), Counter[str]())
            for source, pieces in enumerate(files)
        ]
        after = write_days(sorter, max_speed_kn, lambda _: target, len(files)).counts
    return [{name: count - old[name] for name, count in new.items()} for old, new in zip(before, after, strict=True)]


def _read_member(
    out_dir: Path, wanted: Wanted, settings: AisSettings, folders: Sequence[str], member: Member
) -> list[Text]:
    date_orders: dict[int, str] = {}
    while True:
        texts: list[Text] = []
        # A worker that is taken for dead may still be writing, so each attempt has a folder of its own.
        with tempfile.TemporaryDirectory(dir=out_dir / _UNFINISHED, ignore_cleanup_errors=True) as attempt:
            try:
                with closing(stream_texts(member, Path(attempt))) as streams:
                    for number, (name, chunks) in enumerate(streams):
                        owned = replace(wanted, ships=_with_owner(wanted.ships, folders, member.path, name))
                        reader = TextReader(member, name, owned, settings, date_orders.get(number))
                        texts.append(reader.read(chunks, Path(attempt), f"{member.index or 0:05d}.{number}"))
            except OtherOrderError as error:
                date_orders[len(texts)] = error.args[0]
                continue
            for piece in list(Path(attempt).iterdir()):
                piece.replace(out_dir / piece.name)
        return texts


def _with_owner(ships: Ships, folders: Sequence[str], path: Path, member: str | None) -> Ships:
    """The innermost folder that points to a ship decides. A file's name counts only if it is a listed ship's."""
    inner = PurePosixPath(member or path.name)
    by_folder = map(ships.register.named_by, reversed([*folders, *inner.parent.parts]))
    by_name = (ships.register.named_by(name.partition(".")[0]) for name in (inner.name, path.name))
    owners = [*filter(None, by_folder), *(ship for ship in by_name if ship in ships.register.by_mmsi)]
    return replace(ships, owner=owners[0] if owners else None)


def _remarks(counts: Counter[str], found: list[Text], ignored: list[Text]) -> str | None:
    remarks = []
    if ignored:
        more = f" and {len(ignored) - 1} more" if len(ignored) > 1 else ""
        remarks.append(f"Ignored, since not AIS: {ignored[0].name}{more}.")
    static_rows = sum(text.static_rows for text in found)
    if static_rows:
        remarks.append(f"The static data of {count(static_rows, 'row')} with no position is used.")
    if counts.total() > static_rows and not counts["rows_kept"]:
        # The last reason that applied is the one that stopped the rows that got furthest.
        reason = [name for name in DROP_REASONS if counts[name]][-1]
        remarks.append(f"No row was kept. {counts[reason]:,} were dropped as: {DROP_REASONS[reason]}")
    elif counts["rows_broken"] > 0.05 * counts.total():
        remarks.append(
            f"{counts['rows_broken']:,} of its {counts.total():,} lines are broken. "
            "If it was edited or joined from several files, use them as they were published."
        )
    findings = defaultdict[str, set[int]](set)
    for text in found:
        remarks += text.remarks
        for finding, ships in text.findings.items():
            findings[finding] |= ships
    for finding, ships in sorted(findings.items()):
        others = f" and {count(len(ships) - 1, 'other ship')}" if len(ships) > 1 else ""
        remarks.append(f"For MMSI {min(ships)}{others}, {finding}.")
    return " ".join(dict.fromkeys(remarks)) or None


def _by_month(hours: set[int]) -> dict[str, list[int]]:
    months: dict[str, list[int]] = {}
    for moment in (_EPOCH + timedelta(hours=hour) for hour in sorted(hours)):
        months.setdefault(str(Month.of(moment)), []).append(24 * (moment.day - 1) + moment.hour)
    return months


def _seconds(moment: datetime) -> int:
    return int((moment - _EPOCH).total_seconds())
