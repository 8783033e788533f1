"""Times in any common spelling and zone, as UTC to the second.

A cell is split into its clock and the rest. Each takes few distinct values, so millions of rows cost little.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import tzinfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hullwise.reading.dates import UnclearDatesError, parse_dates
from hullwise.reading.settings import parse_zone

Times = NDArray[np.datetime64]
ReadDates = Callable[[Sequence[str], NDArray[np.int64], str | None], Times]

_NAT = np.datetime64("NaT", "s")
_EARLIEST, _LATEST = np.datetime64("1971-01-01"), np.datetime64("2200-01-01")
_CLOCK = r"^(?P<before>|.*?\D)(?P<clock>\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?)(?P<after>.*)$"
_ZONE = re.compile(
    r"(?:\b(?:utc|gmt) ?|(?<![\w./-]))([+-]\d\d?(?::?\d\d)?)(?![\d./-])|\b(z|utc|gmt|[wce]es?t)\b", re.IGNORECASE
)
_NAMED_OFFSETS_H = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
# Spellings without a colon in the clock, rewritten to have one.
_REWRITES = (
    (r"^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)((?:\.\d+)?\s*(?:[A-Za-z+-].*)?)$", r"\1 \2:\3:\4\5"),
    (r"^((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\s*(?:[A-Za-z+-].*)?)$", r"\1 \2:\3\4"),
    (r"^([^:]{6,}[ T_])(\d\d?)[.-](\d\d)[.-](\d\d)(\s*(?:[A-Za-z+].*)?)$", r"\1\2:\3:\4\5"),
    (r"^([^:]{6,}[ T_])(\d\d?)[.h](\d\d)(\s*(?:[A-Za-z+-].*)?)$", r"\1\2:\3\4"),
    (r"^(\w+[-/.]\w+[-/.]\d+[ T_]+)(\d\d)(\d\d)(\s*(?:[A-Za-z+-].*)?)$", r"\1\2:\3\4"),
    (r"^(\w+[-/.]\w+[-/.]\d+[ T_]+)(\d\d?)(\s*(?:[A-Za-z]+)?)$", r"\1\2:00\3"),
)


def says_utc(headers: str) -> bool:
    return bool(re.search(r"(?i)(utc|gmt|zulu)(?! ?[+-]| ?offset)", headers))


def says_local(headers: str) -> bool:
    return bool(re.search(r"(?i)local|ship(?! ?reporting)|(?<![a-z])lt\b", headers)) and not says_utc(headers)


def zone_of(headers: str, setting: str | None) -> tzinfo | None:
    """The zone of times under these headers, or None for UTC. An offset that cannot be raises `ValueError`."""
    if says_utc(headers):
        return None
    stated = re.search(r"(?i)(utc|gmt) ?[+-]\d\d?(:?\d\d)?|(?<![a-z])[wce]e(?=s?t\b)", headers)
    if stated and (stated[1] or not setting):
        return parse_zone(stated[0] if stated[1] else stated[0] + "t")
    return parse_zone(setting) if setting else None


def join_date_and_clock(dates: pa.ChunkedArray, clocks: pa.ChunkedArray) -> pa.ChunkedArray:
    """One column from two. If either holds both the date and the clock, it stands alone."""
    distinct = pc.unique(clocks)
    sample = [_clock_text(text, hours_only=False) for text in distinct[:1000].to_pylist()]
    if sum(bool(re.search(r"\d[-/. ]\w+[-/., ]+\d+[ T,]+\d|^\d{8}", text)) for text in sample) > len(sample) / 2:
        return clocks
    if len({match[0] for text in dates[:1000].to_pylist() if (match := re.search(r"\d:\d\d", text))}) > 1:
        return dates
    texts = distinct.to_pylist()
    hours_only = all(int(text) <= 24 for text in texts if re.fullmatch(r"[0-9]+", text))
    clock = pa.array([_clock_text(text, hours_only) for text in texts]).take(pc.index_in(clocks, distinct))
    distinct = pc.unique(dates)
    day = pa.array([_day_text(text) for text in distinct.to_pylist()]).take(pc.index_in(dates, distinct))
    return pc.utf8_trim_whitespace(pc.binary_join_element_wise(day, clock, " "))


def _day_text(text: str) -> str:
    if re.fullmatch(r"[0-9]{5}", text):
        return str(np.datetime64("1899-12-30") + int(text))
    return re.sub(r"[ T]\d\d?:\d\d.*", "", text)


def _clock_text(text: str, hours_only: bool) -> str:
    text = re.sub(r"^(1899|1900|1904)-\d\d-\d\d[ T]|\s*(lt|hrs?)$", "", text, flags=re.IGNORECASE)
    if re.fullmatch(r"0[.,]\d{3,}|0[.,]\d|0\.\d+e0|\d(\.\d+)?e-\d+", text):  # A spreadsheet's share of a day.
        minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86_400), 60)
        return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    if re.fullmatch(r"[0-9]{1,6}", text):
        digits = text.zfill(2) + "00" if hours_only else text.zfill(4 if len(text) <= 4 else 6)
        return ":".join(re.findall("..", digits))
    if re.fullmatch(r"\d\d?[.h]\d\d(\.\d\d)?", text):
        return re.sub("[.h]", ":", text)
    # An empty clock must not pass for midnight.
    return {"noon": "12:00", "": "no time"}.get(text.casefold(), text)


def parse_times(
    cells: pa.ChunkedArray,
    order: str | None,
    zone: tzinfo | None,
    offsets: Times | None = None,
    read_dates: ReadDates = parse_dates,
) -> Times:
    """UTC times, NaT where a cell cannot be read. A cell's own offset comes first, then `offsets`, then `zone`.

    A caller that reads a column in blocks gives its own `read_dates`, and settles the order once it has seen them all.
    """
    wall, offset = _wall_times(cells, order, read_dates)
    wall[(wall < _EARLIEST) | (wall >= _LATEST)] = _NAT
    if offsets is not None:
        offset = np.where(np.isnat(offset), offsets, offset)
    stated = ~np.isnat(offset)
    unstated = wall if zone is None else _from_zone(wall, zone)
    if offsets is not None and zone is None and stated.any():
        unstated = np.full_like(wall, _NAT)
    return np.where(stated, wall - offset, unstated)


def parse_offsets(cells: pa.ChunkedArray) -> Times:
    """Offsets from UTC, written as hours (`-3.5`) or as `+05:30` or `UTC+1`."""
    distinct = pc.unique(cells)
    offsets = np.array([_offset_s(text) for text in distinct.to_pylist()], "timedelta64[s]")
    return offsets[pc.index_in(cells, distinct).to_numpy()]


def _offset_s(text: str) -> int | None:
    if re.fullmatch(r"[+-]?(0?\d|1[0-4])([.,]\d+)?(e0)?", text):
        return round(float(text.replace(",", ".")) * 3600)
    if text.casefold() in _NAMED_OFFSETS_H:
        return _NAMED_OFFSETS_H[text.casefold()] * 3600
    try:
        offset = parse_zone(text).utcoffset(None) if re.search(r"[+-]\d", text) else None
    except ValueError:
        return None
    return None if offset is None else int(offset.total_seconds())


def _wall_times(cells: pa.ChunkedArray, order: str | None, read_dates: ReadDates) -> tuple[Times, Times]:
    """The times as written, and the offset from UTC that each states."""
    no_offsets = np.full(len(cells), "NaT", "timedelta64[s]")
    for zone, offset in ((None, no_offsets), ("UTC", np.zeros_like(no_offsets))):
        # A cast that fails is slow, so one cell goes first.
        with suppress(pa.ArrowInvalid):
            cells[:1].cast(pa.timestamp("us", zone))
            return _to_seconds(cells.cast(pa.timestamp("us", zone)).to_numpy()), offset
    if not (split := _split_at_plain_clock(cells)) and (counted := _counted_times(cells)) is not None:
        return counted
    rest, clock = split or _split_at_clock(cells)
    rests = rest.combine_chunks().dictionary_encode()
    rest_at = rests.indices.to_numpy()
    dates, halves, offsets = zip(*(_split_rest(text) for text in rests.dictionary.to_pylist()), strict=True)
    try:
        days = read_dates(dates, np.bincount(rest_at), order)
    except UnclearDatesError as error:
        error.index = int(np.argmax(rest_at == error.index))
        raise
    half, twelve_hours = np.array(halves)[rest_at], np.timedelta64(12 * 3600, "s")
    with np.errstate(invalid="ignore"):
        clock = np.where(half >= 0, np.mod(clock, twelve_hours) + half * twelve_hours, clock)
    return days[rest_at] + clock, np.array(offsets, "timedelta64[s]")[rest_at]


def _split_at_plain_clock(cells: pa.ChunkedArray) -> tuple[pa.ChunkedArray, Times] | None:
    """The quick way, if every cell ends in a space and HH:MM:SS."""
    ends = pc.binary_join_element_wise("1970-01-01", pc.utf8_slice_codeunits(cells, -len(" 00:00:00")), "")
    try:
        clock = pc.cast(ends, pa.timestamp("s")).to_numpy() - np.datetime64(0, "s")
    except pa.ArrowInvalid:
        return None
    return (pc.utf8_slice_codeunits(cells, 0, -8), clock) if pc.min(pc.binary_length(cells)).as_py() > 9 else None


def _split_at_clock(cells: pa.ChunkedArray) -> tuple[pa.ChunkedArray, Times]:
    """What stands round each cell's clock, and the clock."""
    if not pc.all(pc.match_substring_regex(cells, r"(^|[ T])\d\d?:")).as_py():
        for pattern, replacement in _REWRITES:
            cells = pc.replace_substring_regex(cells, pattern, replacement)
    parts = pc.extract_regex(cells, _CLOCK)
    rest = pc.binary_join_element_wise(pc.struct_field(parts, "before"), pc.struct_field(parts, "after"), "\n")
    clocks = pc.struct_field(parts, "clock").fill_null("0:00").combine_chunks().dictionary_encode()
    seconds = np.array([_clock_s(text) for text in clocks.dictionary.to_pylist()], "timedelta64[s]")
    return pc.coalesce(rest, cells), seconds[clocks.indices.to_numpy()]


def _counted_times(cells: pa.ChunkedArray) -> tuple[Times, Times] | None:
    """Times given as a count: a spreadsheet's days, or seconds to nanoseconds since 1970, which are UTC."""
    is_count = pc.match_substring_regex(cells, r"^(\d{5}|1\d{9}(\d{3}){0,3})([.,]\d+(e0)?)?$")
    if pc.mean(is_count.cast("int8")).as_py() < 0.5:
        return None
    count = pc.replace_substring(pc.if_else(is_count, cells, None), ",", ".").cast(pa.float64()).to_numpy()
    per_second = np.select([count < 1e11, count < 1e14, count < 1e17], [1, 1e3, 1e6], 1e9)
    seconds = np.where(count < 1e5, (count - 25_569) * 86_400, count / per_second)
    return seconds.round().astype("datetime64[s]"), np.where(count < 1e5, np.nan, 0).astype("timedelta64[s]")


def _to_seconds(times: Times) -> Times:
    # Rounded, because a spreadsheet's 00:15 is often 00:14:59.997.
    return (times + np.timedelta64(500, "ms")).astype("datetime64[s]")


def _split_rest(text: str) -> tuple[str, int, int | None]:
    """What stands round the clock: the date, 0 for a.m., 1 for p.m. or else -1, and the offset in seconds."""
    before, _, after = text.replace("−", "-").partition("\n")
    after = re.sub(r"\[[\w/]+\]|\([A-Za-z ]{5,}\)|[()]|\b(lt|h|hrs?|uhr)\b", " ", after, flags=re.IGNORECASE)
    before = re.sub(r"(?<=\d)[Tt]$", "", before)
    half, offset = -1, None
    if found := re.match(r"\s*([ap])\.? ?m\b\.?", after, re.IGNORECASE):
        half, after = "ap".index(found[1].lower()), after[found.end() :]
    if found := _ZONE.search(after):
        offset = _offset_s(found[1] or found[2])
        after = "unreadable offset" if offset is None else _ZONE.sub(" ", after)
    return f"{before} {after}", half, offset


def _clock_s(text: str) -> int | None:
    hours, minutes, seconds = (*map(float, text.replace(",", ".").split(":")), 0.0)[:3]
    total = round(hours * 3600 + minutes * 60 + seconds)
    return total if minutes < 60 and seconds < 61 and total <= 86_400 else None


def _from_zone(wall: Times, zone: tzinfo) -> Times:
    """In the hour that autumn repeats, the order of the rows tells the first pass from the second."""

    def to_utc(summer: NDArray[np.bool_]) -> Times:
        local = pd.DatetimeIndex(wall).tz_localize(zone, ambiguous=summer, nonexistent="NaT")
        return local.tz_convert(None).to_numpy().astype("datetime64[s]")

    first, second = to_utc(np.ones(len(wall), bool)), to_utc(np.zeros(len(wall), bool))
    repeated = np.flatnonzero(~np.isnat(first) & (first != second))
    steps = np.diff(wall[~np.isnat(wall)]).astype(np.int64)
    if (steps < 0).sum() > (steps > 0).sum():
        repeated = repeated[::-1]
    months = wall[repeated].astype("datetime64[M]")
    for month in np.unique(months):
        rows = repeated[months == month]
        goes_back = np.concatenate([[False], np.diff(wall[rows]).astype(np.int64) < 0])
        later = goes_back.cumsum() > 0 if goes_back.any() else pd.Index(wall[rows]).duplicated()
        first[rows[later]] = second[rows[later]]
    return first
