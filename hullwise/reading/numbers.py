"""Numbers as people and spreadsheets write them."""

import math
import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.bearings import Floats
from hullwise.reading.channel import Channel
from hullwise.reading.scales import degree_on_scale, span_s
from hullwise.reading.units import Unit, find_unit

# One mark before exactly three digits: 1,234 is a little over one in Denmark and over a thousand in Britain.
_OPEN = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_PLAIN = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"
_PROOF = {
    ".": re.compile(r"[+-]?(\d*\.\d+|[\d,' ]+\.\d+|\d{1,3}(,\d{3}){2,})"),
    ",": re.compile(r"[+-]?(\d*,\d+|[\d.' ]+,\d+|\d{1,3}(\.\d{3}){2,})"),
}
_MISSING = re.compile(r"|[-–—.?*/]+|#.*|n\.?/?[ad]\.?|<na>|[+-]?nan|nat|null|none|nil|missing|no data|unknown|\\n")
_COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")
_POSITION = re.compile(
    r"([nsew-])?\s*(\d{1,3}(?:\.\d+)?)(?:(?:[°º:\s-]|deg)+(\d\d?(?:\.\d+)?)(?:['′’:\s-]+(\d\d?(?:\.\d+)?))?)?"
    r"(?:[°º'′’\"″\s]|min)*([nsew])?"
)
_TO_ASCII = {ord("−"): "-"} | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # Full-width forms.
_SAMPLE = 500


def proven_marks(columns: Iterable[pa.ChunkedArray]) -> Counter[str]:
    """How many cells, of a sample, can only be read with each decimal mark."""
    marks: Counter[str] = Counter()
    for column in columns:
        sample = column.take(np.linspace(0, len(column) - 1, min(len(column), _SAMPLE), dtype=int))
        for text in sample.filter(pc.invert(pc.match_substring_regex(sample, _OPEN))).to_pylist():
            marks.update(mark for mark, proof in _PROOF.items() if proof.fullmatch(text))
    return marks


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value, as `n/a` does."""
    return bool(_MISSING.fullmatch(cell.casefold()))


def open_cells(column: pa.ChunkedArray) -> np.ndarray:
    """The rows whose value depends on the decimal mark."""
    return np.flatnonzero(pc.match_substring_regex(column, _OPEN).to_numpy())


def parse_numbers(column: pa.ChunkedArray, decimal: str, channel: Channel, unit: Unit) -> Floats:
    """The cells' values: NaN where a cell says that there is none, and infinite where it cannot be read."""
    return np.concatenate([np.empty(0), *(_parse_chunk(chunk, decimal, channel, unit) for chunk in column.chunks)])


def _parse_chunk(cells: pa.Array, decimal: str, channel: Channel, unit: Unit) -> Floats:
    cells = pc.if_else(pc.equal(cells, ""), None, cells)
    dotted = cells
    if decimal == ",":
        # A cell with a dot must take the slow way, so its dot is spoilt.
        dotted = pc.replace_substring(pc.replace_substring(cells, ".", "_"), ",", ".")
    try:
        return np.array(dotted.cast(pa.float64()), dtype=float)
    except pa.ArrowInvalid:
        plain = pc.match_substring_regex(dotted, _PLAIN).fill_null(True)
    values = np.array(pc.if_else(plain, dotted, None).cast(pa.float64()), dtype=float)
    others = cells.filter(pc.invert(plain)).dictionary_encode()
    parsed = np.array([_parse_one(text, decimal, channel, unit) for text in others.dictionary.to_pylist()], float)
    values[~np.array(plain)] = parsed[np.array(others.indices)]
    return values


def _parse_one(cell: str, decimal: str, channel: Channel, unit: Unit) -> float:
    text = re.sub(r"\s", " ", cell).translate(_TO_ASCII).casefold().lstrip("'=")
    if _MISSING.fullmatch(text):
        return math.nan
    if channel.is_bearing and text in _COMPASS:
        return 22.5 * _COMPASS.index(text)
    if unit.name == "h" and (seconds := span_s(text)) is not None:
        return seconds / 3600
    if unit.special in ("beaufort", "douglas") and (degree := degree_on_scale(text, unit.special)) < math.inf:
        return degree
    if channel.name in ("lat", "lon") and re.search(r"[nsw°º'′]|e(?![\d+-])|^e", text):
        return _position(text, "ns" if channel.name == "lat" else "ew")
    text = re.sub(r"^\((.*)\)$|^([\d.,]+)-$|^–(.*)", r"-\1\2\3", text)
    found = re.fullmatch(r"([+-]?[\d.,'’ ]*\d[.,]?)(e[+-]?\d+)? ?(.*)", text)
    if not found or (found[3] and find_unit(channel.name, found[3]) != unit):
        return math.inf
    digits = re.sub(r"(?<=\d)['’ ](?=\d{3}(?!\d))", "", found[1])
    if re.fullmatch(_OPEN, digits) and not found[2]:
        digits = digits.replace("," if decimal == "." else ".", "")
    elif grouped := re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])(\d{2,3}\1)*\d{3}((?!\1)[.,]\d*)?", digits):
        digits = digits.replace(grouped[1], "") if grouped[2] or grouped[3] else digits
    try:
        return float(digits.replace(",", ".") + (found[2] or ""))
    except ValueError:
        return math.inf


def _position(text: str, sides: str) -> float:
    """Degrees from forms such as 55°05.9'N and W 012 30.5."""
    found = _POSITION.fullmatch(text.replace(",", "."))
    if not found:
        return math.inf
    side, minutes, seconds = found[1] or found[5] or sides[0], float(found[3] or 0), float(found[4] or 0)
    if side not in sides + "-" or max(minutes, seconds) >= 60:
        return math.inf
    return (float(found[2]) + minutes / 60 + seconds / 3600) * (1 if side == sides[0] else -1)
