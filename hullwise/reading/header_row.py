"""Find the header among a sheet's first rows, or say why there is none."""

import re
from dataclasses import dataclass
from pathlib import Path

from hullwise.errors import InputError
from hullwise.reading.channel import START_PARTS, Layout
from hullwise.reading.formats import format_of, not_a_table
from hullwise.reading.headers import Source, dialect_of, match_headers, with_unit
from hullwise.reading.numbers import is_missing
from hullwise.reading.settings import TableSettings
from hullwise.reading.sheet import HEAD_ROWS, Sheet
from hullwise.reading.suggest import closest
from hullwise.reading.units import is_unit

MAX_COLUMNS = 16_384
"""As many as a spreadsheet has."""

_MAX_TITLE_CELLS = 3000
_NO_NAME = re.compile(r"(?i)|unnamed:? ?\d+|column ?\d+|index|\.\.\.\d+")
_DATE = re.compile(
    r"(\w{3},? )?(\d{1,4}([-/.])\w{1,9}\3\d{2,4}|\d\d?\.? [^\W\d]{3,9}\.? \d{4}|[^\W\d]{3,9} \d\d?,? \d{4}"
    r"|20\d\d[01]\d[0-3]\d)\b.*|\d{4}-\d\d-\d\dT.*"
)
CLOCK = re.compile(r"(?i)\d\d?:\d\d(:\d\d)?( ?[ap]m)?")


class NoTableError(InputError):
    """The file holds no header that is known."""


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    line: int
    """The last line of the header, or of the row of units under it."""
    names: list[str]
    sources: dict[str, list[Source]]

    def sample(self, position: int) -> list[str]:
        """The filled cells of a column, among the sheet's first rows."""
        cells = (row[position] for line, row in self.sheet.head if line > self.line and position < len(row))
        return [cell for cell in cells if not is_missing(cell)]

    def mostly(self, position: int, pattern: re.Pattern[str]) -> bool:
        cells = self.sample(position)[:30]
        return sum(bool(pattern.fullmatch(cell[:60])) for cell in cells) > len(cells) / 2

    @property
    def date_columns(self) -> list[int]:
        """The positions of the columns that hold dates, to judge by their cells."""
        return [at for at in range(min(len(self.names) + 1, 500)) if self.mostly(at, _DATE)]

    @property
    def lines_up(self) -> bool:
        """Whether it has several cells, and about as many as the rows under it, as it would not if split wrongly."""
        widths = sorted(len(row) for line, row in self.sheet.head if line > self.line)
        if self.sheet.delimiter is None or not widths:
            return self.sheet.delimiter != " " and len(self.names) > 1
        slack = 0 if self.sheet.delimiter == " " else len(self.names) // 3 + 1
        return len(self.names) > 1 and abs(widths[len(widths) // 2] - len(self.names)) <= slack

    def lacking(self, layout: Layout) -> list[tuple[str, ...]]:
        """The layout's needs that it does not meet."""
        present = {"time" if name in ("date", *START_PARTS) else name for name in self.sources}
        return [group for group in layout.needs if present.isdisjoint(group)]


def find_header(path: Path, sheet: Sheet, layout: Layout, settings: TableSettings) -> Header | None:
    """The row with the most known headers, or else the widest row of text.

    Rows above it are titles; a row of units under it is joined to it.
    """
    best: Header | None = None
    searched = 0
    for index, (line, row) in enumerate(sheet.head):
        if searched > _MAX_TITLE_CELLS:  # Titles are short, so this much text above the header means there is none.
            break
        if len(row) > MAX_COLUMNS:
            problem = f"the row has more than {MAX_COLUMNS:,} cells"
            raise InputError(path, problem, "Check that this is a table, one row a line.", sheet.place(line))
        if sum(bool(re.fullmatch(r"[\d\W]*(e0)?", cell)) for cell in row if cell) > sum(map(bool, row)) / 2:
            if best and not best.lacking(layout):
                break
            continue
        names = [" ".join(cell.split()) for cell in row]
        searched += sum(map(bool, names))
        if index + 1 < len(sheet.head) and (joined := with_units(names, sheet.head[index + 1][1])):
            line, names = sheet.head[index + 1][0], joined
        while names and not names[-1]:
            names.pop()
        header = Header(sheet, line, names, match_headers(names, layout, settings.columns))
        if header.sources and layout.is_timed:
            header = _with_unnamed_date(header, layout, settings)
        if best is None or _merit(header) > _merit(best):
            best = header
    return best


def _merit(header: Header) -> tuple[int, int]:
    if any(_DATE.fullmatch(name[:60]) for name in header.names):  # A row of data can hold words such as "wind".
        return len(header.sources) - 2, 0
    return len(header.sources), 0 if header.sources else sum(map(bool, header.names))


def _with_unnamed_date(header: Header, layout: Layout, settings: TableSettings) -> Header:
    """Take a column of dates that has no header, if no other gives the date."""
    named = [header.sources[part][0] for part in ("date", "time", *START_PARTS) if part in header.sources]
    if "date" in header.sources or any(one.header and not header.mostly(one.position, CLOCK) for one in named):
        return header
    names, dated = header.names, header.date_columns
    if dated[:1] == [0] and not _NO_NAME.fullmatch(names[0]) and header.sample(len(names)):
        names = ["", *names]  # R writes no cell at all above its row names.
    at = next((at for at in dated if at >= len(names) or _NO_NAME.fullmatch(names[at])), None)
    if at is None or "date" in settings.columns:
        return header
    names = [*names[:at], "", *names[at + 1 :]]
    sources = {name: found for name, found in match_headers(names, layout, settings.columns).items() if found[0].header}
    return Header(header.sheet, header.line, names, sources | {"date": [Source(at, "")]})


def with_units(names: list[str], below: list[str]) -> list[str] | None:
    """The headers with the units that stand under them, if that row is one of units."""
    if not _is_unit_row(below):
        return None
    units = [unit.strip("()[] ") for unit in below] + [""] * len(names)
    return [with_unit(name, unit) for name, unit in zip(names, units, strict=False)]


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell.strip("-[]() ")]
    units = sum(len(cell) < 30 and is_unit(cell) for cell in cells)
    return units > 0 and units >= len(cells) / 3 and not any(re.match(r"[+-]?\d(?!/)", cell) for cell in cells)


def likeliest(headers: list[Header]) -> Header | None:
    """Of the ways to see a file, the one that is most like a table."""
    return max(headers, key=lambda header: (header.lines_up, len(header.sources), len(header.names)), default=None)


def refusal(
    path: Path, headers: list[Header], sheets: list[Sheet], layout: Layout, settings: TableSettings
) -> InputError:
    """The error for a file in which no header meets the layout's needs."""
    if not any(row for sheet in sheets for _, row in sheet.head):
        return NoTableError(path, "the file is empty", "Export it again, or remove it.")
    if other := not_a_table(sheets):
        return NoTableError(path, *other)
    best = likeliest(headers)
    if best is None or not best.sources:
        sheet = best.sheet if best else max(sheets, key=lambda one: (one.delimiter != " ", _first_width(one)))
        row = best.names if best else next((row for _, row in sheet.head), [])
        problem = (
            f"read as {format_of(sheet)}, none of its first {HEAD_ROWS} rows has headers that are known; "
            f"it starts with {listed(row)}"
        )
        dated = [row[at] for at in best.date_columns if at < len(row)] if best and layout.is_timed else []
        advice = "Give it a header row, or map its headers as `columns`"
        if dated and not _DATE.match(dated[0]):
            advice = f'Set columns.time = "{dated[0]}", and map the other headers likewise'
        cure = layout.cure(advice, "")
        return NoTableError(path, problem, cure or f"Head the columns {', '.join(group[0] for group in layout.needs)}.")
    group = best.lacking(layout)[0]
    wanted = group[0] if len(group) == 1 else f"{', '.join(group[:3])} or the like"
    if mapped := [header for name in group if name in settings.columns for header in settings.columns[name].header]:
        wanted = f'"{mapped[0]}", which is mapped to {group[0]},'
    taken = {source.header for sources in best.sources.values() for source in sources}
    meant = closest(mapped[0] if mapped else group[0], [name for name in best.names[:500] if name not in taken])
    if group == ("time",) and not mapped:
        meant = next((best.names[at] for at in best.date_columns if at < len(best.names)), meant)
    cure = layout.cure(f'Map it with columns.{group[0]} = "{meant or "its header"}"', f"Head that column {group[0]}.")
    if group == ("time",) and "report_id" in best.sources and not meant:
        cure = f"If it holds the fuel of reports in another file, name it under [{layout.section}.fuel_table]. {cure}"
    dialect = dialect_of(best.names, layout)
    seen = dialect.name if dialect and dialect.name else format_of(best.sheet)
    kind = InputError if len(best.sources) > 1 else NoTableError
    problem = f"read as {seen}, there is no column for {wanted} among {listed(best.names)}"
    return kind(path, problem, cure, best.sheet.place(best.line))


def _first_width(sheet: Sheet) -> int:
    return len(sheet.head[0][1]) if sheet.head else 0


def listed(names: list[str]) -> str:
    """The first of these headers, for a message."""
    shown = [f'"{"".join(filter(str.isprintable, name[:40]))}"' for name in names[:12] if name]
    return ", ".join(shown) + (" and more" if len(names) > 12 else "")
