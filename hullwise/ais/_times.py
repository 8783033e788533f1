"""Read AIS times a block at a time, and gather the evidence for the order of day and month."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hullwise.ais._lines import joined, matches

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

NO_TIME = np.iinfo(np.int64).min
DAY_S = 86_400
TIME_BYTES = len("01/06/2018 00:00:00")

_ANY_SPELLING = (
    r"(?i)^[\s']*(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<a>\d{1,4}|[a-z]{3,9})(?P<mark>[-/. ])\s?(?P<b>\d{1,2}|[a-z]{3,9})[-/., ]\s?(?P<c>\d{1,4})[T, _]+"
    r"(?P<hour>\d{1,2})[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?\s*$"
)
_DANISH_SPELLING = r"^\s*\d\d/\d\d/\d{4} \d\d:\d\d:\d\d\s*$"
_SERIAL_OF_1970 = 25_569
_MONTH_NAMES = pa.array(
    [b"jan", b"feb", b"mar", b"apr", b"may", b"jun", b"jul", b"aug", b"sep", b"oct", b"nov", b"dec"]
)
_MONTH_START_DAY = np.arange("1900-01", "2201-02", dtype="datetime64[M]").astype("datetime64[D]").astype(np.int64)


@dataclass
class Times:
    """Seconds since 1970, or `NO_TIME`; which orders of day and month fit; and what is spelled the Danish way."""

    seconds: Integers
    only_day_first: Flags
    only_month_first: Flags
    either_order: Flags
    danish_spelling: Flags


def read_times(texts: pa.BinaryArray, month_first: bool) -> Times:
    """`month_first` applies to the dates that start with two numbers, unless points separate them."""
    published = _published_fields(texts)
    year, first, second, clock, has_order = published or _any_fields(texts)
    as_given, swapped = _day_number(year, second, first), _day_number(year, first, second)
    day = np.where(has_order & month_first, swapped, as_given)
    fits, fits_swapped = as_given != NO_TIME, swapped != NO_TIME
    seconds = np.where((day != NO_TIME) & (clock != NO_TIME), day * DAY_S + clock, NO_TIME)
    return Times(
        seconds if published else np.where(seconds == NO_TIME, _counted_seconds(texts), seconds),
        has_order & fits & ~fits_swapped,
        has_order & ~fits & fits_swapped,
        has_order & fits & fits_swapped & (first != second),
        has_order if published else matches(texts, _DANISH_SPELLING),
    )


_Fields = tuple[Integers, Integers, Integers, Integers, Flags]
"""Year; day and month, or the reverse; seconds into the day in UTC; whether the reverse is possible."""


def _published_fields(texts: pa.BinaryArray) -> _Fields | None:
    """The two publishers' spellings, read as a matrix of digits, if every time has one of them."""
    data = np.frombuffer(joined(texts), np.uint8)
    if not len(texts) or len(data) != TIME_BYTES * len(texts):
        return None
    letters = data.reshape(-1, TIME_BYTES)
    for shape in (b"00/00/0000 00:00:00", b"0000-00-00T00:00:00", b"0000-00-00 00:00:00"):
        pattern = np.frombuffer(shape, np.uint8)
        is_digit = pattern == ord("0")
        if letters[0, 10] == pattern[10] and (letters - pattern <= 9 * is_digit).all():
            digits = letters[:, is_digit].astype(np.int64) - ord("0")
            a, b, c, d, hour, minute, second = (10 * digits[:, ::2] + digits[:, 1::2]).T
            danish = b"/" in shape
            year, month, day = (100 * c + d, b, a) if danish else (100 * a + b, c, d)
            return year, day, month, _clock(hour, minute, second), np.full(len(texts), danish)
    return None


def _any_fields(texts: pa.BinaryArray) -> _Fields:
    found = pc.extract_regex(pc.replace_substring_regex(texts, b"\xc2\xa0|\xe2\x80\xaf", b" "), _ANY_SPELLING)
    parts = {field.name: pc.fill_null(values, b"") for field, values in zip(found.type, found.flatten(), strict=True)}

    def holds(name: str, pattern: str) -> Flags:
        return matches(parts[name], pattern)

    def number(name: str) -> Integers:
        text = parts[name].cast(pa.string())
        named = pc.add(pc.index_in(pc.utf8_slice_codeunits(pc.ascii_lower(text), 0, 3), _MONTH_NAMES), 1)
        digits = pc.if_else(pc.ascii_is_decimal(text), text, None).cast(pa.int64())
        return pc.fill_null(pc.coalesce(digits, named), 0).to_numpy()

    a, b, c, hour = number("a"), number("b"), number("c"), number("hour")
    year_first, named_first = a > 31, holds("a", r"^\D")
    year = np.where(year_first, a, c)
    day, month = np.where(year_first, c, np.where(named_first, b, a)), np.where(named_first, a, b)
    hour = np.where(holds("half", ".") & (hour <= 12), hour % 12 + 12 * holds("half", "[pP]"), hour)
    zone_s = (number("zone_hour") * 3600 + number("zone_minute") * 60) * np.where(holds("sign", "-"), -1, 1)
    clock = _clock(hour, number("minute"), number("second"))
    has_order = ~year_first & ~named_first & holds("b", r"^\d") & holds("mark", "[^.]")
    return (
        np.where(year < 100, year + 2000, year),
        day,
        month,
        np.where(clock == NO_TIME, clock, clock - zone_s),
        has_order,
    )


def _counted_seconds(texts: pa.BinaryArray) -> Integers:
    """Times given as a spreadsheet's serial days, from 1982 to 2064, or as Unix seconds."""
    is_count = matches(texts, r"^([3-5]\d{4}|1\d{9})([.,]\d+)?$")
    count = (
        pc.replace_substring(pc.if_else(is_count, texts, b"0"), ",", ".")
        .cast(pa.string())
        .cast(pa.float64())
        .to_numpy()
    )
    seconds = np.where(count < 1e5, np.rint((count - _SERIAL_OF_1970) * DAY_S), count)
    return np.where(is_count, seconds.astype(np.int64), NO_TIME)


def _clock(hour: Integers, minute: Integers, second: Integers) -> Integers:
    return np.where((hour < 24) & (minute < 60) & (second < 60), hour * 3600 + minute * 60 + second, NO_TIME)


def _day_number(year: Integers, month: Integers, day: Integers) -> Integers:
    exists = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1)
    index = np.where(exists, (year - 1900) * 12 + month - 1, 0)
    number = _MONTH_START_DAY[index] + day - 1
    return np.where(exists & (number < _MONTH_START_DAY[index + 1]), number, NO_TIME)
