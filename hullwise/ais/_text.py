"""Read one plain file, of any format, into cleaned days."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from hullwise.ais._archives import Member
from hullwise.ais._columns import Columns, NoLayoutError, find_columns
from hullwise.ais._days import write_days
from hullwise.ais._formats import first_rows, format_of, tables
from hullwise.ais._layout import HEAD_BYTES, find_layout
from hullwise.ais._lines import blocks
from hullwise.ais._motion import Findings, Units
from hullwise.ais._parse import Parsed, Parser, Wanted
from hullwise.ais._reports import Sorter
from hullwise.ais._ships import Sightings
from hullwise.ais._threads import read_ahead
from hullwise.ais.settings import AisSettings
from hullwise.errors import InputError
from hullwise.reading.dates import UnclearDatesError

EXPECTED = "Give AIS as CSV, Parquet, JSON, GPX or NMEA, or take the file out of the inbox."
_NAME_THE_SHIP = "Put it in inbox/ais/<mmsi>/, or give the ship's `name` or `imo` under [[vessels]] in fleet.toml."
_ONE_EACH = "Give one object for each report."
_MOST_DATES = 100_000


class OtherOrderError(Exception):
    """The dates turned out to be in another order, which is the argument."""


@dataclass
class Text:
    """What one plain file held. One that is not AIS has a `problem` and no layout."""

    name: str | None
    layout: str | None = None
    problem: str | None = None
    cure: str = EXPECTED
    counts: Counter[str] = field(default_factory=Counter)
    static_rows: int = 0
    span_s: list[int] = field(default_factory=list)
    hours: set[int] = field(default_factory=set)
    sightings: Sightings = field(default_factory=Sightings)
    findings: Findings = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


class TextReader:
    """`date_order` is what an earlier attempt found."""

    def __init__(
        self, member: Member, name: str | None, wanted: Wanted, settings: AisSettings, date_order: str | None
    ) -> None:
        self.path, self.is_large = member.path, member.is_large
        self.name, self.wanted, self.settings = name, wanted, settings
        self.is_settled, self.date_order = date_order is not None, date_order or settings.date_order or "day-first"
        self.columns: Columns | None = None
        self.each_row = "record has"

    def read(self, chunks: Iterator[bytes], out_dir: Path, stem: str) -> Text:
        head = next(chunks, b"")
        kind, text, dates = format_of(head), Text(self.name), Counter[str]()
        chunks = chain([head], chunks)
        with tempfile.TemporaryFile(dir=out_dir) as spill:
            sorter = Sorter(spill)
            try:
                for parsed in self._lines(chunks) if kind == "CSV" else self._tables(kind, chunks, out_dir):
                    text.counts.update(parsed.counts)
                    text.hours |= parsed.hours
                    text.static_rows += parsed.static_rows
                    text.sightings.update(parsed.sightings)
                    dates.update(parsed.dates if len(dates) < _MOST_DATES else ())
                    if parsed.reports:
                        sorter.add(parsed.reports)
                if not (columns := self.columns):
                    raise NoLayoutError(
                        f"this {kind} file holds no reports", cure=_ONE_EACH if "JSON" in kind else None
                    )
            except NoLayoutError as error:
                if error.nearly or self.columns:
                    raise self._error(str(error), error.cure or EXPECTED) from None
                for _ in chunks if self.name else ():  # Damage can look like another kind; only the checksum tells.
                    pass
                return Text(self.name, problem=str(error), cure=error.cure or EXPECTED)
            self._check_dates(columns, dates)
            units = None if columns.is_danish else Units.from_positions(sorter.batches())
            written = write_days(
                sorter, self.settings.max_speed_kn, lambda day: out_dir / f"{day}.{stem}.parquet", 1, units
            )
        text.counts.update(written.counts[0])
        text.layout, text.span_s = columns.layout if kind == "CSV" else kind, written.span_s
        text.findings = written.findings | (units.findings if units else {})
        text.remarks = [*columns.remarks, *self._remarks_on_ships(columns, text)]
        if text.counts["rows_broken"] == text.counts.total() > 1:
            cure = "Use the file as it was published, or write times such as 2021-09-07 14:30:00."
            raise self._error(f"no {self.each_row} a readable date, time and MMSI", cure)
        if "sog_kn" not in columns.at and columns.has_positions:
            text.remarks.append("It has no SOG column, so speed is taken from the positions.")
        return text

    def _lines(self, chunks: Iterator[bytes]) -> Iterator[Parsed]:
        with closing(read_ahead(chunks)) if self.is_large else nullcontext(chunks) as ready:
            lines = blocks(ready, self.path, self.name)
            first = next(lines, memoryview(b""))
            layout = find_layout(bytes(first[:HEAD_BYTES]), self.settings)
            self.columns, self.each_row = layout.columns, f"line has {layout.fields} fields with"
            parser = Parser(layout.columns, self.wanted, self.date_order, layout, self.is_large)
            yield from parser.lines(chain([first[layout.skip_bytes :]], lines))

    def _tables(self, kind: str, chunks: Iterator[bytes], scratch: Path) -> Iterator[Parsed]:
        names: list[str] = []
        # NMEA and GPX name their own columns, and keep UTC.
        settings = AisSettings(time_zone=self.settings.time_zone) if kind in ("NMEA", "GPX") else self.settings
        for table in tables(kind, chunks, self.path, self.name, scratch, settings):
            if not self.columns or names != table.column_names:  # Later records may bring more fields.
                if not (names := table.column_names):
                    raise NoLayoutError(f"no record of this {kind} file can be read", cure="Export it again, as UTF-8.")
                try:
                    self.columns = find_columns(names, first_rows(table), settings)
                except NoLayoutError as error:
                    problem = str(error).replace("the header", f"this {kind} file")
                    cure = "Record the track with times." if kind == "GPX" else error.cure
                    cure = _ONE_EACH if names[:2] == ["0", "1"] else cure  # As pandas writes by default.
                    raise NoLayoutError(problem, error.nearly, cure) from None
                if self.columns.is_danish and kind == "NMEA":
                    self.columns = replace(self.columns, layout=kind)
                parser = Parser(self.columns, self.wanted, self.date_order)
            yield parser.table(table)

    def _check_dates(self, columns: Columns, dates: Counter[str]) -> None:
        if self.is_settled:
            return
        try:
            order = columns.clock.order(dates, self.settings.date_order, self.name or self.path.name)
        except UnclearDatesError as error:
            date = list(dates)[error.index].strip()
            if not error.likely:
                raise self._error(f'the date "{date}" {error}', "Write the dates as YYYY-MM-DD.") from None
            cure = 'Set `date_order = "day-first"` or `"month-first"` under [ais] in fleet.toml.'
            raise self._error(f'day and month cannot be told apart in its dates, such as "{date}"', cure) from None
        if order not in (None, self.date_order):
            raise OtherOrderError(order)

    def _remarks_on_ships(self, columns: Columns, text: Text) -> list[str]:
        seen, counts = text.sightings, text.counts
        if len(rivals := seen.rivals()) > 1:
            problem = f"it has no MMSIs, and lies in one ship's folder, but tells of several ({', '.join(rivals)})"
            raise self._error(problem, "Split it by ship, or list the ships by name and put it in inbox/ais itself.")
        names = ", ".join(sorted(seen.unmatched)[:5]) + " and more" * (len(seen.unmatched) > 5)
        if "mmsi" not in columns.at and not seen.matched and counts.total():
            lacking = f"fleet.toml lists no ship called {names}" if names else "nothing else tells the ship"
            raise self._error(f"it has no MMSI column, and {lacking}", _NAME_THE_SHIP)
        return [f"Rows of ships that fleet.toml lacks were left out: {names}."] if names else []

    def _error(self, problem: str, cure: str) -> InputError:
        return InputError(self.path, problem, cure, self.name)
