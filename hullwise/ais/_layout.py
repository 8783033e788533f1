"""Find the header and the separator of an AIS file in CSV form."""

import csv
from dataclasses import dataclass, replace

from hullwise.ais._columns import SAMPLE_ROWS, Columns, NoLayoutError, find_columns
from hullwise.ais.settings import AisSettings
from hullwise.reading.header_row import with_units
from hullwise.reading.text import decode

_DANISH_HEADERS = (
    *("Timestamp", "Type of mobile", "MMSI", "Latitude", "Longitude", "", "", "SOG", "COG", "Heading"),
    *("IMO", "Callsign", "Name", "Ship type", "", "Width", "Length", "", "Draught"),
)
_DANISH_FIELDS = (22, 26)
_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 100
HEAD_BYTES = 1 << 16


@dataclass(frozen=True)
class Layout:
    """Each line has `fields` fields. The rows start `skip_bytes` into the file."""

    columns: Columns
    separator: str
    fields: int
    skip_bytes: int


def find_layout(head: bytes, settings: AisSettings) -> Layout:
    raw = head.split(b"\n")[: _LINES_SEARCHED + SAMPLE_ROWS]
    lines = [decode(line).replace("\n", " ") if b"\0" not in line else "" for line in raw]
    refusals: list[NoLayoutError] = []
    for number, line in enumerate(lines[:_LINES_SEARCHED]):
        separator = max(_SEPARATORS, key=lambda mark: (line.count(mark) >= 2, mark != ",", line.count(mark)))
        names, end = _cells(line, separator), number + 1
        if len(names) < 2:
            continue
        rows = [_cells(row, separator) for row in lines[end : end + SAMPLE_ROWS]]
        if not any(error.nearly for error in refusals) and _is_danish_row(names):
            columns = find_columns(_DANISH_HEADERS, [names, *rows], AisSettings())
            # Whatever came before counts as broken lines, since such a file has no title.
            return Layout(replace(columns, layout="Danish, no header"), separator, len(names), 0)
        if rows and (joined := with_units(names, rows[0])):
            names, rows, end = joined, rows[1:], end + 1
        rows = [row for row in rows if any(row)]
        try:
            columns = find_columns(names, rows, settings)
        except NoLayoutError as error:
            refusals.append(error)
            continue
        fields = _field_count(names, rows[:9], least=max(columns.at.values()) + 1)
        return Layout(columns, separator, fields, sum(len(line) + 1 for line in raw[:end]))
    if nearly := [error for error in refusals if error.nearly]:
        raise nearly[0]
    if not head.strip():
        raise NoLayoutError("the file is empty")
    if b"\0" in head:
        raise NoLayoutError("this is not a text file")
    if refusals:
        raise NoLayoutError(f"there is no AIS header in this CSV file: {refusals[0]}", cure=refusals[0].cure)
    raise NoLayoutError("there is no AIS header in this text")


def _cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line.strip(" ")], delimiter=separator), [])]
    except csv.Error:
        return []


def _is_danish_row(cells: list[str]) -> bool:
    ends_in_separator = len(cells) - 1 in _DANISH_FIELDS and not cells[-1]
    if len(cells) not in _DANISH_FIELDS and not ends_in_separator:
        return False
    return ":" in cells[0] and cells[1][:1].isalpha() and cells[2].isdecimal()


def _field_count(header: list[str], rows: list[list[str]], least: int) -> int:
    """The header's count, unless only the header or only the rows end in a separator."""
    counts = {len(cells) for cells in rows}
    if len(counts) == 1 and (count := counts.pop()) >= least and abs(count - len(header)) == 1:
        longer = rows if count > len(header) else [header]
        if not any(cells[-1] for cells in longer):
            return count
    return len(header)
