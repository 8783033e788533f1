"""Read a user's table, from CSV or xlsx, into checked numbers in known units."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.errors import InputError
from hullwise.reading.channel import Layout
from hullwise.reading.columns import ColumnReader
from hullwise.reading.delimited import text_sheets
from hullwise.reading.headers import Source, match_headers, near_miss
from hullwise.reading.report import Reading, count_of
from hullwise.reading.settings import TableSettings
from hullwise.reading.sheet import HEAD_ROWS, Cells, Sheet
from hullwise.reading.suggest import closest
from hullwise.reading.text import unreadable
from hullwise.reading.units import is_unit
from hullwise.reading.workbook import workbook_sheets

MAX_COLUMNS = 16_384
"""As many as a spreadsheet has."""

_MAX_TITLE_CELLS = 3000
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"\x89HDF": "a NetCDF or HDF file",
}


class NoTableError(InputError):
    """The file holds no header that is known."""


@dataclass(frozen=True)
class _Header:
    sheet: Sheet
    line: int
    """The last line of the header, or of the row of units under it."""
    names: list[str]
    sources: dict[str, list[Source]]


def read_table(path: Path, layout: Layout, settings: TableSettings | None = None) -> list[Reading]:
    """One reading for a text file, or for each sheet that fits the layout. Each frame's index is the line number."""
    path, settings = Path(path), settings or TableSettings()
    try:
        sheets = _sheets(path, settings)
        headers = [header for sheet in sheets if (header := _find_header(path, sheet, layout, settings))]
        fitting = [header for header in headers if not _lacking(header, layout)]
        if not fitting:
            raise _no_header(path, headers, sheets, layout, settings)
        if fitting[0].sheet.name is None:
            fitting = [max(fitting, key=lambda header: len(header.sources))]
        return [_read(path, header, layout, settings) for header in fitting]
    except OSError as error:
        raise unreadable(path, error) from None


def _sheets(path: Path, settings: TableSettings) -> list[Sheet]:
    with path.open("rb") as file:
        start = file.read(8)
    if kind := next((kind for mark, kind in _OTHER_FORMATS.items() if start.startswith(mark)), None):
        raise InputError(path, f"this is {kind}", "Save the table in it as CSV or as an .xlsx workbook.")
    if not start.startswith(b"PK\x03\x04"):
        return text_sheets(path)
    sheets = workbook_sheets(path)
    if settings.sheet is None:
        return [sheet for sheet, visible in sheets if visible]
    if chosen := [sheet for sheet, _ in sheets if str(sheet.name).strip().casefold() == settings.sheet.casefold()]:
        return chosen
    names = ", ".join(str(sheet.name) for sheet, _ in sheets)
    raise InputError(path, f'it has no sheet "{settings.sheet}"', f"Set `sheet` to one of: {names}.")


def _find_header(path: Path, sheet: Sheet, layout: Layout, settings: TableSettings) -> _Header | None:
    """The row with the most known headers. Rows above it are titles; a row of units under it is joined to it."""
    best: _Header | None = None
    searched = 0
    for index, (line, row) in enumerate(sheet.head):
        if searched > _MAX_TITLE_CELLS:  # Titles are short, so this much text above the header means there is none.
            break
        if len(row) > MAX_COLUMNS:
            problem = f"the row has more than {MAX_COLUMNS:,} cells"
            raise InputError(path, problem, "Check that this is a table, one row a line.", sheet.place(line))
        if sum(bool(re.fullmatch(r"[\d\W]*(e0)?", cell)) for cell in row if cell) > sum(map(bool, row)) / 2:
            if best and not _lacking(best, layout):
                break
            continue
        names = [" ".join(cell.split()) for cell in row]
        searched += sum(map(bool, names))
        if index + 1 < len(sheet.head) and (joined := with_units(names, sheet.head[index + 1][1])):
            line, names = sheet.head[index + 1][0], joined
        while names and not names[-1]:
            names.pop()
        header = _Header(sheet, line, names, match_headers(names, layout, settings.columns))
        if len(header.sources) > (len(best.sources) if best else 0):
            best = header
    return best


def with_units(names: list[str], below: list[str]) -> list[str] | None:
    """The headers with the units that stand under them, if that row is one of units."""
    if not _is_unit_row(below):
        return None
    units = [unit.strip("()[] ") for unit in below] + [""] * len(names)
    return [f"{name} [{unit}]" if name and unit.strip("-") else name for name, unit in zip(names, units, strict=False)]


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell.strip("-[]() ")]
    units = sum(len(cell) < 30 and is_unit(cell) for cell in cells)
    return units > 0 and units >= len(cells) / 3 and not any(re.match(r"[+-]?\d(?!/)", cell) for cell in cells)


def _lacking(header: _Header, layout: Layout) -> list[tuple[str, ...]]:
    present = set(header.sources) | ({"time"} if "date" in header.sources else set())
    return [group for group in layout.needs if present.isdisjoint(group)]


def _no_header(
    path: Path, found: list[_Header], sheets: list[Sheet], layout: Layout, settings: TableSettings
) -> InputError:
    if not any(sheet.head for sheet in sheets):
        return NoTableError(path, "the file is empty", "Export it again, or remove it.")
    best = max(found, key=lambda header: len(header.sources), default=None)
    if best is None:
        row = max((row for sheet in sheets if sheet.delimiter != " " for _, row in sheet.head[:5]), key=len, default=[])
        problem = f"none of its first {HEAD_ROWS} rows has headers that are known; it starts with {_listed(row)}"
        cure = layout.cure("Give it a header row, and map other headers as `columns`", "")
        return NoTableError(path, problem, cure or f"Head the columns {', '.join(group[0] for group in layout.needs)}.")
    group = _lacking(best, layout)[0]
    wanted = group[0] if len(group) == 1 else f"{', '.join(group[:3])} or the like"
    if mapped := [header for name in group if name in settings.columns for header in settings.columns[name].header]:
        wanted = f'"{mapped[0]}", which is mapped to {group[0]},'
    taken = {source.header for sources in best.sources.values() for source in sources}
    meant = closest(mapped[0] if mapped else group[0], [name for name in best.names[:500] if name not in taken])
    cure = layout.cure(f'Map it with columns.{group[0]} = "{meant or "its header"}"', f"Head that column {group[0]}.")
    kind = InputError if len(best.sources) > 1 else NoTableError
    return kind(path, f"there is no column for {wanted} among {_listed(best.names)}", cure, best.sheet.place(best.line))


def _listed(names: list[str]) -> str:
    shown = [f'"{"".join(filter(str.isprintable, name[:40]))}"' for name in names[:12] if name]
    return ", ".join(shown) + (" and more" if len(names) > 12 else "")


def _read(path: Path, header: _Header, layout: Layout, settings: TableSettings) -> Reading:
    sources = [source for group in header.sources.values() for source in group]
    sources += (ship := [Source(at, name) for at, name in enumerate(header.names) if name.casefold() == "mmsi"][:1])
    cells = header.sheet.cells(header.line, len(header.names), sorted({source.position for source in sources}))
    _drop_repeated_headers(path, cells, header, sources)
    reading = Reading(pd.DataFrame())
    reading.counts["rows_read"] = len(cells.lines) + len(cells.broken_lines)
    _account_for_broken_lines(path, cells, header, reading)
    _account_for_headers(header, layout, settings, reading)
    if not len(cells.lines):
        reading.frame = pd.DataFrame({"time": np.array([], "datetime64[us]")} if layout.is_timed else {})
        return reading
    if ship and layout.is_timed:
        reading.mmsi = _only_ship(path, cells.columns[ship[0].position])
    reader = ColumnReader(path, header.sheet, cells, header.sources, layout, settings, reading)
    columns: dict[str, np.ndarray] = {"time": reader.times().astype("datetime64[us]")} if layout.is_timed else {}
    rows = ~np.isnat(columns["time"]) if layout.is_timed else np.ones(len(cells.lines), bool)
    for channel in layout.channels:
        if channel.name in header.sources:
            columns |= reader.channel(channel, rows)
    frame = pd.DataFrame(columns, index=cells.lines, copy=False)
    reading.frame = frame if rows.all() else frame[rows]
    return reading


def _only_ship(path: Path, cells: pa.ChunkedArray) -> int | None:
    ships = [text[:9] for text in pc.unique(cells).to_pylist() if re.fullmatch(r"[0-9]{9}(\.0)?", text)]
    if len(ships) > 1:
        problem = f"it holds rows of several ships, among them {ships[0]} and {ships[1]}"
        raise InputError(path, problem, "Split it into one file for each ship, in that ship's folder.")
    return int(ships[0]) if ships else None


def _drop_repeated_headers(path: Path, cells: Cells, header: _Header, sources: list[Source]) -> None:
    """Files that were joined end to end repeat their header, which is harmless only if the order is the same."""
    names = sorted({spelling for name in header.names if name for spelling in (name, name.rpartition(" [")[0] or name)})
    hits = sum(np.array(pc.is_in(column, value_set=pa.array(names)), np.int16) for column in cells.columns.values())
    repeats = np.flatnonzero(np.asarray(hits) >= min(2, len(cells.columns)))
    for row in repeats[:1000]:
        if not all(source.header.startswith(str(cells.columns[source.position][row])) for source in sources):
            problem = "a second header starts here, with the columns in another order"
            raise InputError(
                path, problem, "Save each part as a file of its own.", header.sheet.place(cells.lines[row])
            )
    if len(repeats):
        kept = np.ones(len(cells.lines), bool)
        kept[repeats] = False
        cells.lines = cells.lines[kept]
        cells.columns = {position: column.filter(kept) for position, column in cells.columns.items()}


def _account_for_broken_lines(path: Path, cells: Cells, header: _Header, reading: Reading) -> None:
    if not len(broken := cells.broken_lines):
        return
    place, width = header.sheet.place(broken[0]), len(header.names)
    if len(broken) > max(len(cells.lines), 2) or not len(cells.lines):
        cure = "Give every column a header. If numbers have decimal commas, save the file with semicolons."
        raise InputError(path, f"this and most other rows do not have the header's {width} cells", cure, place)
    reading.counts["rows_unreadable"] += len(broken)
    where = f"{'first at ' * (len(broken) > 1)}{place}"
    reading.remarks.append(
        f"{count_of(len(broken), 'row')} left out for not having the header's {width} cells ({where})."
    )


def _account_for_headers(header: _Header, layout: Layout, settings: TableSettings, reading: Reading) -> None:
    taken = {source.position for sources in header.sources.values() for source in sources}
    reading.unused = [
        name for at, name in enumerate(header.names) if name and at not in taken and name.casefold() != "mmsi"
    ]
    mapped_away = tuple(channel for channel in layout.channels if channel.name not in settings.columns)
    for name in reading.unused[:200]:
        if (reason := near_miss(name, layout.channels)) and near_miss(name, mapped_away):
            reading.remarks.append(f'"{name}" was not used: it {reason}. ' + layout.cure("To use it, map it", ""))
    for name, source in settings.columns.items():
        if source.header and name not in header.sources:
            meant = closest(source.header[0], reading.unused[:500])
            hint = f' Did you mean "{meant}"?' if meant else ""
            reading.remarks.append(f"It has no column {_listed(list(source.header))}, which is mapped to {name}.{hint}")
