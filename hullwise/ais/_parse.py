"""Turn a block of lines, or a table, into reports, counting every row that is dropped."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.ais._bulk import Bulk
from hullwise.ais._clock import Clock
from hullwise.ais._columns import DESCRIBING, Columns
from hullwise.ais._fields import Fields, line_fields, numbers, table_fields
from hullwise.ais._layout import Layout
from hullwise.ais._lines import as_text, distinct, gathered, matches, split_lines
from hullwise.ais._reports import MEASURES, REPORT, Flags, Integers, Reports, report_keys, track_order
from hullwise.ais._scanner import Scanned
from hullwise.ais._screen import Screen
from hullwise.ais._ships import Ships, Sightings
from hullwise.ais._threads import map_ahead
from hullwise.ais.channels import SIZE_PARTS
from hullwise.bearings import Floats

_SAMPLED_LINES = 1000
_FEW_BYTES = 1 << 20
_SCREENED_SHARE = 0.88
"""Where the screen sets aside less of a large file, one thread cannot keep up, and scanning it all is quicker."""
_NO_SHIP_TYPES = r"(?i)base|aton|aid|sar|rescue|overboard|epirb|beacon|airborne"
_LONGEST_POINT_BYTES = 120


@dataclass(frozen=True)
class Wanted:
    """Which reports to keep."""

    ships: Ships
    start_s: int
    end_s: int
    missing_values: tuple[float, ...]


@dataclass
class Parsed:
    """`static_rows` are among `rows_bad_position`."""

    reports: Reports | None = None
    counts: Counter[str] = field(default_factory=Counter)
    dates: Counter[str] = field(default_factory=Counter)
    hours: set[int] = field(default_factory=set)
    sightings: Sightings = field(default_factory=Sightings)
    static_rows: int = 0


class Parser:
    """Holds no state that a block changes, so threads can share it."""

    def __init__(
        self, columns: Columns, wanted: Wanted, date_order: str, layout: Layout | None = None, is_large: bool = False
    ) -> None:
        self.columns, self.wanted, self.date_order, self.layout = columns, wanted, date_order, layout
        self.is_large, listed = is_large, wanted.ships.listed
        self.screen = Screen(layout, listed) if layout and listed and columns.is_archive else None
        self.bulk = Bulk.of(layout) if layout and is_large else None

    def lines(self, blocks: Iterator[memoryview]) -> Iterator[Parsed]:
        """The few lines that a listed fleet has in each block are gathered, since every parsing has a fixed cost."""
        waiting: list[pa.BinaryArray] = []
        waiting_bytes = 0
        for parsed, left in self._parts(blocks):
            waiting += left
            waiting_bytes += sum(lines.nbytes for lines in left)
            yield parsed
            if waiting_bytes >= 2 * _FEW_BYTES:
                yield self._parse(waiting, Parsed())
                waiting, waiting_bytes = [], 0
        yield self._parse(waiting, Parsed())

    def _parts(self, blocks: Iterator[memoryview]) -> Iterator[tuple[Parsed, list[pa.BinaryArray]]]:
        if self.screen and self.is_large:
            lines = split_lines(first := next(blocks))
            blocks = chain([first], blocks)
            if np.logical_or(*self.screen(lines)).sum() >= _SCREENED_SHARE * len(lines):
                return map(self._block, blocks)
        if self.bulk:
            return map_ahead(partial(self._scanned, self.bulk), self.bulk.scan(blocks))
        return map_ahead(self._block, gathered(blocks, self.is_large))

    def _scanned(self, bulk: Bulk, scanned: Scanned) -> tuple[Parsed, list[pa.BinaryArray]]:
        parsed = Parsed()
        fields, copies, left = bulk.fields(scanned)
        if fields:
            self._check(fields, copies, parsed)
        bulk.recycle(scanned)
        return self._finish(parsed, fields.cells["time"].dictionary if fields else left, left)

    def _block(self, text: memoryview) -> tuple[Parsed, list[pa.BinaryArray]]:
        parsed = Parsed()
        left = lines = split_lines(text)
        if self.screen:
            not_ship, other_ship = self.screen(lines)
            parsed.counts.update(rows_not_ship=int(not_ship.sum()), rows_other_ship=int(other_ship.sum()))
            left = lines.take(np.flatnonzero(~(not_ship | other_ship)))
        return self._finish(parsed, lines, left)

    def _finish(
        self, parsed: Parsed, timed: pa.BinaryArray, left: pa.BinaryArray
    ) -> tuple[Parsed, list[pa.BinaryArray]]:
        """Parse the lines that are `left`, or return them to be gathered. Each of `timed` begins with its time."""
        if self.columns.is_danish:
            parsed.hours = _sampled_hours(timed)
        if parsed.reports or left.nbytes < _FEW_BYTES:
            return parsed, [left]
        return self._parse([left], parsed), []

    def _parse(self, parts: list[pa.BinaryArray], parsed: Parsed) -> Parsed:
        if self.layout and any(map(len, parts)):
            # Two lines in five are copies, so each distinct one is parsed once and counts as often as it came.
            lines, copies = pc.value_counts(pa.chunked_array(parts)).flatten()
            copies = copies.to_numpy()
            fields, sound, broken = line_fields(lines, self.layout)
            parsed.counts["rows_broken"] += int(copies[broken].sum())
            if sound.any():
                self._check(fields, copies[sound], parsed)
        return parsed

    def table(self, table: pa.Table) -> Parsed:
        parsed = Parsed()
        self._check(table_fields(table, self.columns), np.ones(len(table), np.int64), parsed)
        return parsed

    def _check(self, fields: Fields, copies: Integers, parsed: Parsed) -> None:
        values, labels = self._measures(fields), self._labels(fields)
        lat, lon, ships = values["lat"], values["lon"], self.wanted.ships
        stated = np.nan_to_num(values["mmsi"]) if self.columns.is_archive else values["mmsi"]
        mmsi, unmatched = ships.of_rows(stated, labels, fields.label_at, parsed.sightings)
        placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))
        # The Danish archive repeats a ship's static data on every row, so a row with no position adds nothing.
        static = ~placed & (not self.columns.is_danish and self._describes(labels, fields, values))
        seconds, timed, blank_time = self._seconds(fields, parsed.dates)
        seconds[static & blank_time] = self.wanted.start_s
        other_ship = unmatched | ~ships.is_listed(mmsi)
        if other_ship.any() and not self.columns.is_archive:
            parsed.sightings.note_others(mmsi, labels, fields.label_at, other_ship & ~unmatched)
        reasons = {
            "rows_broken": ((mmsi == 0) & ~unmatched) | ~(timed | (static & blank_time)),
            "rows_not_ship": self._not_ship(fields, mmsi) & ~unmatched,
            "rows_other_ship": other_ship,
            "rows_before_first_month": seconds < self.wanted.start_s,
            "rows_in_future": seconds >= self.wanted.end_s,
            "rows_bad_position": ~(placed | static),
        }
        left = ~(np.isnan(values["mmsi"]) & np.isnan(lat) & blank_time & ~static)  # A spreadsheet's empty row.
        for reason, applies in reasons.items():
            parsed.counts[reason] += int(copies @ (left & applies))
            left &= ~applies
        parsed.static_rows = int(copies @ (left & static))
        parsed.counts["rows_bad_position"] += parsed.static_rows - int((left & static).sum())
        parsed.counts["rows_duplicate"] += int((copies - 1) @ (left & placed))
        if len(kept := np.flatnonzero(left)):
            if parsed.static_rows:
                values |= {name: np.where(static, np.nan, values[name]) for name in MEASURES[:5]}
            keys = report_keys(mmsi[kept], seconds[kept])
            order = track_order(keys)  # It spares the sorter a copy.
            rows, kept = np.empty(len(kept), REPORT), kept.take(order)
            rows["key"], rows["source"] = keys.take(order), 0
            for name in MEASURES:
                rows[name] = values[name].take(kept)
            nothing = pa.repeat(b"", fields.label_at.max() + 1)
            parts = (labels.get(name, nothing).cast(pa.binary()) for name in DESCRIBING)
            rows["description"] = fields.label_at[kept]
            parsed.reports = Reports(rows, pc.binary_join_element_wise(*parts, b"\x1f"))

    def _measures(self, fields: Fields) -> dict[str, Floats]:
        nothing = np.full(len(fields.label_at), np.nan)
        values = {
            name: numbers(fields.cells[name], name, self.columns) if name in fields.cells else nothing
            for name in ("mmsi", *MEASURES)
        }
        if "lat" not in fields.cells and "geometry" in fields.cells:
            values["lon"], values["lat"] = _points(fields.cells["geometry"])
        if not self.columns.is_archive:  # Some count from 0 to 360. AIS itself has 181 for no longitude.
            lon = values["lon"]
            values["lon"] = np.where((lon > 180) & (lon <= 360) & (lon != 181), lon - 360, lon)
        if self.columns.layout == "MarineCadastre":  # Until 2017, courses above 204.7 overflowed.
            values["cog_deg"] = np.where(values["cog_deg"] < 0, (values["cog_deg"] + 409.6).round(1), values["cog_deg"])
        for name in MEASURES if self.wanted.missing_values else ():
            scale = self.columns.units[name].scale if name in self.columns.units else 1
            values[name] = np.where(
                np.isin(values[name], np.multiply(self.wanted.missing_values, scale)), np.nan, values[name]
            )
        return values

    def _labels(self, fields: Fields) -> dict[str, pa.Array]:
        """Sizes in other units, or from the antenna to each side, become metres overall."""
        labels = dict(fields.labels)
        for name, parts in SIZE_PARTS.items():
            given = [part for part in (name, *parts) if part in labels]
            if given and not (self.columns.is_danish and given == [name] and name not in self.columns.units):
                size_m = np.sum([numbers(labels[part], part, self.columns) for part in given], axis=0)
                labels[name] = as_text(pa.array(size_m.round(2), from_pandas=True))
        return labels

    def _describes(self, labels: dict[str, pa.Array], fields: Fields, values: dict[str, Floats]) -> Flags:
        said = [pc.binary_length(labels[name]).to_numpy() > 0 for name in DESCRIBING if name in labels]
        return (values["draught_m"] > 0) | (np.any(said, axis=0)[fields.label_at] if said else False)

    def _seconds(self, fields: Fields, dates: Counter[str]) -> tuple[Integers, Flags, Flags]:
        """Seconds since 1970, whether they could be read, and whether the cell is blank."""
        count = len(fields.label_at)
        if "time" not in fields.cells:
            return np.zeros(count, np.int64), np.zeros(count, bool), np.ones(count, bool)
        times = self.columns.clock.times(fields.cells, self.date_order, dates)
        blank = np.isnat(times)
        if blank.any():
            blank[blank] = _holds(fields.cells["time"].filter(blank), "^$")
        return times.astype(np.int64), ~np.isnat(times), blank

    def _not_ship(self, fields: Fields, mmsi: Integers) -> Flags:
        typed = "mobile" in fields.cells
        by_type = _holds(fields.cells["mobile"], _NO_SHIP_TYPES) if typed else np.zeros(len(mmsi), bool)
        if self.wanted.ships.listed:
            return by_type
        # ITU-R M.585 gives 111 to aircraft, 97 to distress beacons, 99 to navigation aids and 00 to coast stations.
        prefix = mmsi // 1_000_000
        by_number = (prefix == 111) | (prefix // 10 == 97) | (prefix // 10 == 99)
        by_number &= mmsi != (self.wanted.ships.owner or 0)
        return by_type | by_number if typed else by_number | (prefix < 10)


def _sampled_hours(lines: pa.BinaryArray) -> set[int]:
    """Hours since 1970 in which any ship reports. A real block spans minutes, so a sample finds them all."""
    if not len(lines):
        return set()
    sample = lines.take(np.linspace(0, len(lines) - 1, min(len(lines), _SAMPLED_LINES), dtype=int))
    return set(_hours_of(tuple(pc.unique(pc.binary_slice(sample, 0, len("01/06/2018 00"))).to_pylist())))


@lru_cache(maxsize=8)
def _hours_of(starts: tuple[bytes, ...]) -> list[int]:
    times = Clock().times({"time": pa.array([start + b":00:00" for start in starts])}, "day-first")
    return (times[~np.isnat(times)].astype(np.int64) // 3600).tolist()


def _holds(cells: pa.Array, pattern: str) -> Flags:
    values, at = distinct(cells)
    return matches(as_text(values), pattern)[at]


def _points(cells: pa.Array) -> tuple[Floats, Floats]:
    """Longitude and latitude from well-known binary or text."""
    import shapely

    raw = [cell.encode() if isinstance(cell, str) else cell for cell in cells.to_pylist()]
    short = np.array(
        [cell if isinstance(cell, bytes) and len(cell) <= _LONGEST_POINT_BYTES else b"" for cell in raw], object
    )
    is_text = np.array([b"(" in cell and cell[:1].isalpha() for cell in short])
    shapes = shapely.from_wkb(np.where(is_text, np.array(None), short), on_invalid="ignore")
    texts = [cell.decode("latin-1").rpartition(";")[2] for cell in short[is_text]]
    shapes[is_text] = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
    shapes[shapely.is_empty(shapes)] = None
    return shapely.get_x(shapes), shapely.get_y(shapes)
