"""Read AIS files into cleaned days, and account for every row."""

import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from hullwise.ais._archives import Member, list_members, stream_texts
from hullwise.ais._days import read_day, write_days
from hullwise.ais._layout import HEAD_BYTES, Layout, NoLayoutError, find_layout
from hullwise.ais._lines import blocks
from hullwise.ais._parse import Parser, Wanted
from hullwise.ais._reports import Sorter
from hullwise.ais._threads import map_ahead
from hullwise.ais.settings import AisSettings
from hullwise.ais.tables import DROP_REASONS
from hullwise.errors import InputError
from hullwise.months import Month
from hullwise.reading.papers import is_document, may_be_note

_EPOCH = datetime(1970, 1, 1)
_EXPECTED = (
    "Give a CSV file in the Danish Maritime Authority's or MarineCadastre's layout, or take it out of the inbox."
)
_SKIPPED = {"status": "skipped", "message": "This is not AIS, and is not used."}
_UNFINISHED = "unfinished"
_DEFAULTS = AisSettings()


@dataclass
class _Text:
    """What one plain file held. One that is not AIS has a `problem` and no layout."""

    name: str | None
    layout: str | None = None
    problem: str | None = None
    has_speed: bool = True
    counts: Counter[str] = field(default_factory=Counter)
    span_s: list[int] = field(default_factory=list)
    hours: set[int] = field(default_factory=set)


def read_file(
    path: Path,
    out_dir: Path,
    ships: Sequence[int] = (),
    first_month: Month | None = None,
    settings: AisSettings = _DEFAULTS,
    map: Callable[..., Iterable[Any]] = map,
) -> dict[str, Any]:
    """Write a file's reports into `out_dir` as `YYYY-MM-DD*.parquet`, and return what `ais_files` says of it.

    `hours_seen` has, by month, the hours into it at which a Danish file has reports of any ship.
    With no `ships`, every ship is kept. `map` may spread the members of an archive over workers that share `out_dir`.
    """
    if is_document(path):
        return dict(_SKIPPED)
    start = max(first_month.start, _EPOCH) if first_month else _EPOCH
    wanted = Wanted(tuple(ships), _seconds(start), _seconds(Month.current().end), settings.max_speed_kn)
    read = partial(_read_member, out_dir, wanted, settings.date_order)
    (out_dir / _UNFINISHED).mkdir(parents=True, exist_ok=True)
    try:
        texts = [text for member in map(read, list_members(path)) for text in member]
    finally:
        # Moving it first stops any worker that is still busy with a later member of a refused archive.
        shutil.rmtree((out_dir / _UNFINISHED).rename(out_dir / "discarded"), ignore_errors=True)
    found, ignored = [text for text in texts if text.layout], [text for text in texts if not text.layout]
    if not texts:
        raise InputError(path, "the archive is empty", _EXPECTED)
    if not found and may_be_note(path):
        return dict(_SKIPPED)
    if not found:
        raise InputError(path, str(ignored[0].problem), _EXPECTED, ignored[0].name)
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


class _OtherOrderError(Exception):
    """The dates turned out to have day and month the other way round."""


def _read_member(out_dir: Path, wanted: Wanted, date_order: str | None, member: Member) -> list[_Text]:
    month_first: dict[int, bool] = {}
    while True:
        texts: list[_Text] = []
        # A worker that is taken for dead may still be writing, so each attempt has a folder of its own.
        with tempfile.TemporaryDirectory(dir=out_dir / _UNFINISHED, ignore_cleanup_errors=True) as attempt:
            try:
                with closing(stream_texts(member, Path(attempt))) as streams:
                    for number, (name, chunks) in enumerate(streams):
                        reader = _TextReader(member.path, name, wanted, date_order, month_first.get(number))
                        texts.append(reader.read(chunks, Path(attempt), f"{member.index or 0:05d}.{number}"))
            except _OtherOrderError as error:
                month_first[len(texts)] = error.args[0]
                continue
            for piece in list(Path(attempt).iterdir()):
                piece.replace(out_dir / piece.name)
        return texts


@dataclass
class _TextReader:
    path: Path
    name: str | None
    wanted: Wanted
    date_order: str | None
    month_first: bool | None
    """What an earlier attempt found."""

    def read(self, chunks: Iterator[bytes], out_dir: Path, stem: str) -> _Text:
        lines = blocks(chunks, self.path, self.name)
        first = b"".join(next(lines, ()))
        try:
            layout = find_layout(first[:HEAD_BYTES])
        except NoLayoutError as error:
            if error.nearly:
                raise InputError(self.path, str(error), _EXPECTED, self.name) from None
            if self.name:
                for _ in chunks:  # Damage can look like another kind of file; only the checksum tells.
                    pass
            return _Text(self.name, problem=str(error))
        assumed = self.date_order == "month-first" if self.month_first is None else self.month_first
        text, dates = _Text(self.name, layout.name, has_speed="sog_kn" in layout.columns), Counter[str]()
        lines = chain([(b"", memoryview(first)[layout.skip_bytes :])], lines)
        with tempfile.TemporaryFile(dir=out_dir) as spill:
            sorter = Sorter(spill)
            for parsed in map_ahead(Parser(layout, self.wanted, assumed), lines):
                text.counts.update(parsed.counts)
                text.hours |= parsed.hours
                dates.update(parsed.dates)
                if parsed.reports:
                    sorter.add(parsed.reports)
            if self.month_first is None and self._is_month_first(dates, layout, assumed) != assumed:
                raise _OtherOrderError(not assumed)
            written = write_days(sorter, self.wanted.max_speed_kn, lambda day: out_dir / f"{day}.{stem}.parquet")
        text.counts.update(written.counts[0])
        text.span_s = written.span_s
        if text.counts["rows_broken"] == text.counts.total() > 1:
            problem = f"no line has {layout.fields} fields with a readable date, time and MMSI"
            cure = "Use the file as it was published, or write times such as 2021-09-07 14:30:00."
            raise InputError(self.path, problem, cure, self.name)
        return text

    def _is_month_first(self, dates: Counter[str], layout: Layout, assumed: bool) -> bool:
        day_first, month_first, either = dates["only_day_first"], dates["only_month_first"], dates["either_order"]
        if not day_first + month_first + either:
            return assumed
        as_published = layout.name.startswith("Danish") and 2 * dates["danish_spelling"] > dates["all"]
        # A few broken lines must not turn a whole file round.
        if max(day_first, month_first) > (max(2, either / 100) if as_published and either else either / 1000):
            return month_first > day_first
        if as_published and (self.date_order is None or "aisdk" in (self.name or self.path.name).lower()):
            return False
        if self.date_order is None:
            problem = "day and month cannot be told apart in its dates"
            cure = 'Set `date_order = "day-first"` or `"month-first"` under [ais] in fleet.toml.'
            raise InputError(self.path, problem, cure, self.name)
        return assumed


def _remarks(counts: Counter[str], found: list[_Text], ignored: list[_Text]) -> str | None:
    remarks = []
    if ignored:
        more = f" and {len(ignored) - 1} more" if len(ignored) > 1 else ""
        remarks.append(f"Ignored, since not AIS: {ignored[0].name}{more}.")
    if counts.total() and not counts["rows_kept"]:
        # The last reason that applied is the one that stopped the rows that got furthest.
        reason = [name for name in DROP_REASONS if counts[name]][-1]
        remarks.append(f"No row was kept. {counts[reason]:,} were dropped as: {DROP_REASONS[reason]}")
    elif counts["rows_broken"] > 0.05 * counts.total():
        remarks.append(
            f"{counts['rows_broken']:,} of its {counts.total():,} lines are broken. "
            "If it was edited or joined from several files, use them as they were published."
        )
    if not all(text.has_speed for text in found):
        remarks.append("It has no SOG column, so speed and fuel stay empty. Name the speed in knots SOG.")
    return " ".join(remarks) or None


def _by_month(hours: set[int]) -> dict[str, list[int]]:
    months: dict[str, list[int]] = {}
    for moment in (_EPOCH + timedelta(hours=hour) for hour in sorted(hours)):
        months.setdefault(str(Month.of(moment)), []).append(24 * (moment.day - 1) + moment.hour)
    return months


def _seconds(moment: datetime) -> int:
    return int((moment - _EPOCH).total_seconds())
