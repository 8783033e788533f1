"""Turn a block of lines into reports, counting every line that is dropped."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hullwise.ais._fields import NUMBERS, split_fields
from hullwise.ais._layout import Layout
from hullwise.ais._lines import Block, matches, split_lines
from hullwise.ais._reports import REPORT, Reports, report_keys
from hullwise.ais._screen import Screen
from hullwise.ais._times import NO_TIME, TIME_BYTES, read_times
from hullwise.bearings import Floats

DESCRIBING = ("name", "imo", "callsign", "ship_type", "length", "beam")
"""The fields of a ship's description, which `sql/ais_static.sql` takes apart again."""
_SAMPLED_LINES = 1000
_NO_SHIP_TYPES = r"(?i)base|aton|aid|sar|rescue|overboard|epirb|beacon|airborne"


@dataclass(frozen=True)
class Wanted:
    """Which reports to keep. With no `ships`, those of every ship."""

    ships: tuple[int, ...]
    start_s: int
    end_s: int
    max_speed_kn: float


@dataclass
class Parsed:
    reports: Reports | None = None
    counts: Counter[str] = field(default_factory=Counter)
    dates: Counter[str] = field(default_factory=Counter)
    hours: set[int] = field(default_factory=set)


class Parser:
    """Holds no state that a block changes, so threads can share it."""

    def __init__(self, layout: Layout, wanted: Wanted, month_first: bool) -> None:
        self.layout, self.wanted, self.month_first = layout, wanted, month_first
        self.screen = Screen(layout, wanted.ships) if wanted.ships else None
        self.ships = np.array(wanted.ships, np.int64)

    def __call__(self, block: Block) -> Parsed:
        parsed = Parsed()
        first, lines = (split_lines(memoryview(part)) for part in block)
        if self.layout.name.startswith("Danish"):
            parsed.hours = _sampled_hours(lines if len(lines) else first)
        if self.screen:
            not_ship, other_ship = self.screen(lines)
            parsed.counts.update(rows_not_ship=int(not_ship.sum()), rows_other_ship=int(other_ship.sum()))
            lines = lines.take(np.flatnonzero(~(not_ship | other_ship)))
        if len(first) or len(lines):
            # Two lines in five are copies, so each distinct one is parsed once and counts as often as it came.
            lines, copies = pc.value_counts(pa.chunked_array([first, lines])).flatten()
            copies = copies.to_numpy()
            table, sound, broken = split_fields(lines, self.layout)
            parsed.counts["rows_broken"] += int(copies[broken].sum())
            if table is not None:
                self._check(table.combine_chunks(), copies[sound], parsed)
        return parsed

    def _check(self, table: pa.Table, copies: NDArray[np.int64], parsed: Parsed) -> None:
        numbers = {
            name: table[name].to_numpy() if name in table.column_names else np.full(len(table), np.nan)
            for name in NUMBERS
        }
        lat, lon, stated = numbers["lat"], numbers["lon"], numbers["mmsi"]
        mmsi = np.where((stated > 0) & (stated < 1e9) & (stated == np.floor(stated)), stated, 0).astype(np.int64)
        seconds = self._seconds(table["time"].chunk(0), parsed.dates)
        reasons = {
            "rows_broken": (mmsi == 0) | (seconds == NO_TIME),
            "rows_not_ship": self._not_ship(table, mmsi),
            "rows_other_ship": ~np.isin(mmsi, self.ships) if len(self.ships) else False,
            "rows_before_first_month": seconds < self.wanted.start_s,
            "rows_in_future": seconds >= self.wanted.end_s,
            "rows_bad_position": ~((np.abs(lat) <= 90) & (np.abs(lon) <= 180)) | ((lat == 0) & (lon == 0)),
        }
        left = np.ones(len(table), bool)
        if reasons["rows_broken"].any():  # A spreadsheet's empty row has all its separators.
            left = ~(np.isnan(stated) & np.isnan(lat) & _holds(table["time"].chunk(0), r"^\s*$"))
        for reason, applies in reasons.items():
            parsed.counts[reason] += int(copies @ (left & applies))
            left &= np.logical_not(applies)
        kept = np.flatnonzero(left)
        parsed.counts["rows_duplicate"] += int(copies[kept].sum()) - len(kept)
        if len(kept):
            rows = np.zeros(len(kept), REPORT)
            rows["key"], rows["lat"], rows["lon"] = report_keys(mmsi[kept], seconds[kept]), lat[kept], lon[kept]
            rows["sog_kn"] = _within(numbers["sog_kn"][kept], 0, self.wanted.max_speed_kn)
            rows["cog_deg"] = _within(numbers["cog_deg"][kept], 0, np.nextafter(360, 0))
            rows["heading_deg"] = _within(numbers["heading_deg"][kept], 0, np.nextafter(360, 0))
            rows["draught_m"] = _within(numbers["draught_m"][kept], 0.05, 25.5)
            parts = (table[name].chunk(0) if name in table.column_names else b"" for name in DESCRIBING)
            described = pc.binary_join_element_wise(*parts, pa.repeat(b"\x1f", len(table))).dictionary_encode()
            rows["description"] = described.indices.to_numpy()[kept]
            parsed.reports = Reports(rows, described.dictionary)

    def _seconds(self, column: pa.DictionaryArray, dates: Counter[str]) -> NDArray[np.int64]:
        times, index = read_times(column.dictionary, self.month_first), column.indices.to_numpy()
        rows = np.bincount(index, minlength=len(times.seconds))
        dates.update(
            all=len(index),
            only_day_first=int(rows @ times.only_day_first),
            only_month_first=int(rows @ times.only_month_first),
            either_order=int(rows @ times.either_order),
            danish_spelling=int(rows @ times.danish_spelling),
        )
        return times.seconds[index]

    def _not_ship(self, table: pa.Table, mmsi: NDArray[np.int64]) -> NDArray[np.bool_]:
        typed = "mobile" in table.column_names
        by_type = _holds(table["mobile"].chunk(0), _NO_SHIP_TYPES) if typed else np.zeros(len(mmsi), bool)
        if len(self.ships):
            return by_type
        # ITU-R M.585 gives 111 to aircraft, 97 to distress beacons, 99 to navigation aids and 00 to coast stations.
        prefix = mmsi // 1_000_000
        by_number = (prefix == 111) | (prefix // 10 == 97) | (prefix // 10 == 99)
        return by_type | by_number | (not typed and prefix < 10)


def _sampled_hours(lines: pa.BinaryArray) -> set[int]:
    """Hours since 1970 in which any ship reports. A block of a real day spans minutes, so a sample finds them all."""
    sample = lines.take(np.linspace(0, len(lines) - 1, min(len(lines), _SAMPLED_LINES), dtype=int))
    seconds = read_times(pc.binary_slice(sample, 0, TIME_BYTES), month_first=False).seconds
    return set(np.unique(seconds[seconds != NO_TIME] // 3600).tolist())


def _holds(column: pa.DictionaryArray, pattern: str) -> NDArray[np.bool_]:
    return matches(column.dictionary, pattern)[column.indices.to_numpy()]


def _within(values: Floats, low: float, high: float) -> Floats:
    return np.where((values >= low) & (values <= high), values, np.nan)
