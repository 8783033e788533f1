"""Read a user's table, from CSV, a workbook or a frame, into checked numbers in known units."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.errors import InputError
from hullwise.reading.channel import Layout
from hullwise.reading.columns import ColumnReader
from hullwise.reading.formats import open_sheets
from hullwise.reading.header_row import MAX_COLUMNS, Header, NoTableError, find_header, listed, refusal, with_units
from hullwise.reading.headers import Source, dialect_of, is_passed_over, near_miss
from hullwise.reading.report import Reading, count_of
from hullwise.reading.settings import TableSettings
from hullwise.reading.sheet import Cells, Sheet
from hullwise.reading.suggest import closest
from hullwise.reading.text import unreadable

__all__ = ["MAX_COLUMNS", "NoTableError", "read_sheets", "read_table", "with_units"]


def read_table(path: Path, layout: Layout, settings: TableSettings | None = None) -> list[Reading]:
    """One reading for a text file, or for each sheet that fits the layout. Each frame's index is the line number."""
    path, settings = Path(path), settings or TableSettings()
    try:
        return read_sheets(path, open_sheets(path, settings.sheet), layout, settings)
    except OSError as error:
        raise unreadable(path, error) from None


def read_sheets(path: Path, sheets: list[Sheet], layout: Layout, settings: TableSettings) -> list[Reading]:
    """As `read_table`, for sheets that are open already. `path` serves only to name them in messages."""
    headers = [header for sheet in sheets if (header := find_header(path, sheet, layout, settings))]
    fitting = [header for header in headers if header.sources and not header.lacking(layout)]
    if fitting and fitting[0].sheet.name is None:
        # Long headers that are split at their spaces can pass for known ones.
        rivals = any(header.lines_up for header in headers if header.sheet.delimiter != " ")
        fitting = [one for one in fitting if one.sheet.delimiter != " " or one.lines_up or not rivals]
        fitting = sorted(fitting, key=lambda header: -len(header.sources))[:1]
    if not fitting:
        raise refusal(path, [header for header in headers if header.lacking(layout)], sheets, layout, settings)
    return [_read(path, header, layout, settings) for header in fitting]


def _read(path: Path, header: Header, layout: Layout, settings: TableSettings) -> Reading:
    sources = [source for group in header.sources.values() for source in group]
    ship = [Source(at, name) for at, name in enumerate(header.names) if name.casefold() == "mmsi"][:1]
    sources += (ship := [] if "mmsi" in layout.names else ship)
    cells = header.sheet.cells(header.line, len(header.names), sorted({source.position for source in sources}))
    _drop_repeated_headers(path, cells, header, sources)
    dialect = dialect_of(header.names, layout)
    reading = Reading(pd.DataFrame(), sheet=header.sheet.name, dialect=dialect.name if dialect else None)
    reading.counts["rows_read"] = len(cells.lines) + len(cells.broken_lines)
    _account_for_broken_lines(path, cells, header, reading)
    _account_for_headers(header, layout, settings, reading)
    if not len(cells.lines):
        reading.frame = pd.DataFrame({"time": np.array([], "datetime64[us]")} if layout.is_timed else {})
        return reading
    if ship and layout.is_timed:
        reading.mmsi = _only_ship(path, cells.columns[ship[0].position])
    reader = ColumnReader(path, header.sheet, cells, header.sources, layout, settings, reading)
    columns: dict[str, Any] = reader.periods() if layout.is_timed else {}
    rows = ~np.isnat(columns["time"]) if layout.is_timed else np.ones(len(cells.lines), bool)
    for channel in layout.channels:
        if channel.name in header.sources:
            columns |= reader.channel(channel, rows)
    columns |= {label.name: reader.label(label) for label in layout.labels if label.name in header.sources}
    frame = pd.DataFrame(columns, index=cells.lines, copy=False)
    reading.frame = frame if rows.all() else frame[rows]
    return reading


def _only_ship(path: Path, cells: pa.ChunkedArray) -> int | None:
    ships = [text[:9] for text in pc.unique(cells).to_pylist() if re.fullmatch(r"[0-9]{9}(\.0)?", text)]
    if len(ships) > 1:
        problem = f"it holds rows of several ships, among them {ships[0]} and {ships[1]}"
        raise InputError(path, problem, "Split it into one file for each ship, in that ship's folder.")
    return int(ships[0]) if ships else None


def _drop_repeated_headers(path: Path, cells: Cells, header: Header, sources: list[Source]) -> None:
    """Files that were joined end to end repeat their header, which is harmless only if the order is the same."""
    names = sorted({spelling for name in header.names if name for spelling in (name, name.rpartition(" [")[0] or name)})
    hits = sum(np.array(pc.is_in(column, value_set=pa.array(names)), np.int16) for column in cells.columns.values())
    repeats = np.flatnonzero(np.asarray(hits) >= min(2, len(cells.columns)))
    sources = [source for source in sources if source.header]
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


def _account_for_broken_lines(path: Path, cells: Cells, header: Header, reading: Reading) -> None:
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


def _account_for_headers(header: Header, layout: Layout, settings: TableSettings, reading: Reading) -> None:
    taken = {source.position for sources in header.sources.values() for source in sources}
    reading.unused = [
        name for at, name in enumerate(header.names) if name and at not in taken and name.casefold() != "mmsi"
    ]
    mapped_away = tuple(channel for channel in layout.channels if channel.name not in settings.columns)
    dialect = dialect_of(header.names, layout)
    for name in [name for name in reading.unused if not is_passed_over(name, dialect)][:200]:
        if (reason := near_miss(name, layout.channels)) and near_miss(name, mapped_away):
            reading.remarks.append(f'"{name}" was not used: it {reason}. ' + layout.cure("To use it, map it", ""))
    for name, source in settings.columns.items():
        if source.header and name not in header.sources:
            meant = closest(source.header[0], reading.unused[:500])
            hint = f' Did you mean "{meant}"?' if meant else ""
            reading.remarks.append(f"It has no column {listed(list(source.header))}, which is mapped to {name}.{hint}")
