"""Recognise an AIS file's columns and separator from its first lines."""

import csv
import re
from dataclasses import dataclass

_HEADERS = {
    "time": ("timestamp", "basedatetime", "datetime", "time"),
    "mobile": ("typeofmobile", "mobiletype"),
    "mmsi": ("mmsi",),
    "lat": ("latitude", "lat"),
    "lon": ("longitude", "lon"),
    "sog_kn": ("sog", "sogkn", "speedoverground"),
    "cog_deg": ("cog", "cogdeg", "courseoverground"),
    "heading_deg": ("heading", "headingdeg", "trueheading"),
    "draught_m": ("draught", "draft", "draughtm"),
    "name": ("name", "vesselname"),
    "imo": ("imo",),
    "callsign": ("callsign",),
    "ship_type": ("shiptype", "vesseltype"),
    "length": ("length",),
    "beam": ("width", "beam"),
}
_COLUMN_OF = {header: column for column, headers in _HEADERS.items() for header in headers}
_REQUIRED = {"time": "Timestamp", "mmsi": "MMSI", "lat": "Latitude", "lon": "Longitude"}
_DANISH_ORDER = {
    **{"time": 0, "mobile": 1, "mmsi": 2, "lat": 3, "lon": 4, "sog_kn": 7, "cog_deg": 8, "heading_deg": 9},
    **{"imo": 10, "callsign": 11, "name": 12, "ship_type": 13, "beam": 15, "length": 16, "draught_m": 18},
}
_DANISH_FIELDS = (22, 26)
_SEPARATORS = ",;\t|"
_LINES_SEARCHED = 100
MAX_COLUMNS = 300
HEAD_BYTES = 1 << 16


@dataclass(frozen=True)
class Layout:
    """Where each known column is, among `fields` fields. The rows start `skip_bytes` into the file."""

    name: str
    separator: str
    fields: int
    columns: dict[str, int]
    skip_bytes: int
    decimal: str


class NoLayoutError(Exception):
    """The lines are not AIS. `nearly` is set if they name an MMSI, so that they were surely meant to be."""

    def __init__(self, problem: str, nearly: bool = False) -> None:
        super().__init__(problem)
        self.nearly = nearly


def find_layout(head: bytes) -> Layout:
    lines = head.decode("latin-1").split("\n")
    offset, lacking = 0, None
    for number, line in enumerate(lines[:_LINES_SEARCHED]):
        separator = max(_SEPARATORS, key=lambda mark: (line.count(mark) >= 3, mark != ",", line.count(mark)))
        cells = _cells(line, separator)
        keys = [re.sub(r"[(\[].*|[^a-z]", "", cell.lower()) for cell in cells]
        columns = {_COLUMN_OF[key]: index for index, key in reversed(list(enumerate(keys))) if key in _COLUMN_OF}
        after = offset + len(line) + 1
        if columns.keys() >= _REQUIRED.keys():
            if len(cells) > MAX_COLUMNS:
                raise NoLayoutError(f"the header has more than the limit of {MAX_COLUMNS} columns", nearly=True)
            name = "Danish" if "mobile" in columns else "MarineCadastre" if "basedatetime" in keys else "other"
            rows = lines[number + 1 : number + _LINES_SEARCHED]
            fields = _field_count(cells, rows, separator, least=max(columns.values()) + 1)
            return Layout(name, separator, fields, columns, after, _decimal_mark(rows, separator))
        if not lacking and _is_danish_row(cells):
            decimal = _decimal_mark(lines[number : number + _LINES_SEARCHED], separator)
            # Whatever came before counts as broken lines, since such a file has no title.
            return Layout("Danish, no header", separator, len(cells), _DANISH_ORDER, 0, decimal)
        if "mmsi" in columns and len(cells) > 2:
            lacking = [header for column, header in _REQUIRED.items() if column not in columns]
        offset = after
    if lacking:
        raise NoLayoutError(f"the header has no {' and no '.join(lacking)} column", nearly=True)
    if not head.strip():
        raise NoLayoutError("the file is empty")
    raise NoLayoutError("there is no AIS header" if b"\0" not in head else "this is not a text file")


def _cells(line: str, separator: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line.strip("\r")], delimiter=separator), [])]
    except csv.Error:
        return []


def _is_danish_row(cells: list[str]) -> bool:
    ends_in_separator = len(cells) - 1 in _DANISH_FIELDS and not cells[-1]
    if len(cells) not in _DANISH_FIELDS and not ends_in_separator:
        return False
    return ":" in cells[0] and cells[1][:1].isalpha() and cells[2].isdecimal()


def _field_count(header: list[str], rows: list[str], separator: str, least: int) -> int:
    """The header's count, unless only the header or only the rows end in a separator."""
    usual = [_cells(row, separator) for row in rows[:9] if row.strip(f" \r{separator}")]
    counts = {len(cells) for cells in usual}
    if len(counts) == 1 and (count := counts.pop()) >= least and abs(count - len(header)) == 1:
        longer = usual if count > len(header) else [header]
        if not any(cells[-1] for cells in longer):
            return count
    return len(header)


def _decimal_mark(rows: list[str], separator: str) -> str:
    text = "".join(rows)
    commas, points = (len(re.findall(rf"\d{mark}\d{{3}}", text)) for mark in (",", r"\."))
    return "," if separator != "," and commas > points else "."
