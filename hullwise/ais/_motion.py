"""Hold reported speeds and bearings against the positions.

A unit is judged ship by ship over a whole file, and converted. Any other fault is judged for each ship's day, and the
values are blanked, so that `ais_hourly` takes them from the positions.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullwise.ais._reports import Flags, Integers, Rows, mmsi_of, track_of
from hullwise.bearings import Floats, bearing_to_deg, turn_deg
from hullwise.reading.units import find_unit

Findings = dict[str, set[int]]
"""The MMSIs of which each remark is true."""

_NOUNS = {"sog_kn": "speed", "cog_deg": "course", "heading_deg": "heading", "draught_m": "draught"}
_BEARING_UNITS = {"": 1, "tenths of a degree": 0.1, "radians": 180 / np.pi}
_SPEED_UNITS = {"": 1, "tenths of a knot": 0.1, "hundredths of a knot": 0.01} | {
    name: unit.scale for name in ("km/h", "m/s", "cm/s", "mph") if (unit := find_unit("sog_kn", name))
}
_UNITS = {
    "sog_kn": _SPEED_UNITS,
    "cog_deg": _BEARING_UNITS,
    "heading_deg": _BEARING_UNITS,
    "draught_m": {"": 1, "decimetres": 0.1},
}
_BELOW_360 = float(np.nextafter(360, 0))
_DEEPEST_M = 25.5
_SLOT_BITS = 9  # One report in about eight minutes, over which the noise of a position is small.
_LEG_S = (60, 6.5 * 3600)
_SHORT_LEG_S = 25 * 60  # In a longer one, a ship may have turned back or called at a port unseen.
_UNDER_WAY_KN = 3


class _Legs:
    """Steps between reports some minutes or hours apart, out of reports that are sorted by `key`."""

    def __init__(self, key: Integers, lat: Floats, lon: Floats) -> None:
        marks = _thinned(key)
        span_s = np.diff(key[marks])
        usable = (np.diff(track_of(key[marks])) == 0) & (span_s >= _LEG_S[0]) & (span_s <= _LEG_S[1])
        self.start, self.end, span_s = marks[:-1][usable], marks[1:][usable], span_s[usable]
        north = lat[self.end] - lat[self.start]
        east = turn_deg(lon[self.end], lon[self.start]) * np.cos(np.radians(lat[self.start] + north / 2))
        self.key, self.is_short = key[self.start], span_s <= _SHORT_LEG_S
        self.made_kn, self.track_deg = 60 * np.hypot(east, north) * 3600 / span_s, bearing_to_deg(east, north)
        # A bad position makes a leg out and a leg back. A ship under way goes on, unless this leg is all there is.
        fast, follows = self.made_kn > _UNDER_WAY_KN, np.diff(track_of(self.key), prepend=-1) == 0
        goes_on = follows & fast & np.roll(fast, 1) & (abs(turn_deg(self.track_deg, np.roll(self.track_deg, 1))) < 90)
        self.moving = fast & (goes_on | np.roll(goes_on, -1) | ~(follows | np.roll(follows, -1)))

    def ends(self, values: Floats) -> Floats:
        return np.stack([values[self.start], values[self.end]])

    def turns(self, cog_deg: Floats) -> Flags:
        return np.abs(turn_deg(*self.ends(cog_deg))) > 20


def _thinned(key: Integers) -> Integers:
    """The first report of each slot of time, and the last of each track."""
    marked = np.diff(key >> _SLOT_BITS, prepend=-1) != 0
    return np.flatnonzero(marked | (np.diff(track_of(key), append=-1) != 0))


@dataclass(frozen=True)
class Units:
    """For each measure that any ship gives in another unit, the factor of each of `ships`."""

    ships: Integers
    factors: dict[str, Floats]
    findings: Findings

    @classmethod
    def from_positions(cls, batches: Iterable[Rows]) -> "Units":
        tallies = [_votes(rows) for rows in batches]
        ships, at = np.unique(np.concatenate([np.empty(0, int), *(ships for ships, _ in tallies)]), return_inverse=True)
        units = cls(ships, {}, {})
        for name, options in _UNITS.items() if tallies else ():
            votes = np.zeros((len(ships), 1 + len(options)))
            np.add.at(votes, at, np.concatenate([tally[name] for _, tally in tallies]))
            whole = votes.sum(axis=0, keepdims=True)
            # A ship that hardly moved goes with the file, and a few legs do not outweigh the file's many.
            chosen = np.where(votes[:, 0] >= (10 if whole[0, 0] >= 50 else 2), _elected(votes), _elected(whole))
            for index in np.unique(chosen[chosen > 0]):
                remark = f"{_NOUNS[name]} is in {list(options)[index]}, by its values, and was converted"
                units.findings[remark] = set(ships[chosen == index].tolist())
                units.factors[name] = np.array(list(options.values()))[chosen]
        return units


def _votes(rows: Rows) -> tuple[Integers, dict[str, np.ndarray]]:
    """The ships; and for each measure and ship, how many legs can tell, and how many of them each unit fits."""
    ships = np.unique(mmsi_of(rows["key"]))

    def tally(keys: Integers, telling: Flags, fitting: list[Any]) -> np.ndarray:
        at = np.searchsorted(ships, mmsi_of(keys))
        return np.stack([np.bincount(at, telling & fits, len(ships)) for fits in (telling, *fitting)], axis=1)

    draught_m = rows["draught_m"]
    given, deep = (draught_m > 0) & (draught_m <= 10 * _DEEPEST_M), draught_m > _DEEPEST_M
    votes = {"draught_m": tally(rows["key"], given, [~deep, deep])}
    order = np.lexsort([rows["lat"], rows["key"]])
    rows = rows.take(order[~np.isnan(rows["lat"][order])])
    legs = _Legs(rows["key"], rows["lat"], rows["lon"])
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        speeds = legs.ends(rows["sog_kn"])
        steady = legs.moving & (speeds.min(axis=0) > 0.85 * speeds.max(axis=0))
        steady &= legs.is_short | ~legs.turns(np.where(rows["cog_deg"] < 360, rows["cog_deg"], np.nan))
        ratio = legs.made_kn / speeds.mean(axis=0)
        votes["sog_kn"] = tally(legs.key, steady, [abs(ratio / scale - 1) < 0.06 for scale in _SPEED_UNITS.values()])
        for name in ("cog_deg", "heading_deg"):
            ends = legs.ends(rows[name])
            readings = (ends * scale for scale in _BEARING_UNITS.values())
            near = [((deg < 360) & (abs(turn_deg(deg, legs.track_deg)) < 20)).all(axis=0) for deg in readings]
            votes[name] = tally(legs.key, legs.moving & ((ends > 0) & ~np.isin(ends, (360, 511))).all(axis=0), near)
    return ships, votes


def _elected(votes: np.ndarray) -> Integers:
    """The number of each row's unit. Any but the expected one, which is 0, must win clearly."""
    legs, expected, most = votes[:, 0], votes[:, 1], votes[:, 2:].max(axis=1)
    return np.where((most >= 2) & (most >= 0.6 * legs) & (most > 3 * expected), 1 + votes[:, 2:].argmax(axis=1), 0)


def convert(rows: Rows, units: Units | None, max_speed_kn: float) -> None:
    """Bring the measures into their units, and blank those that mean "not available" or cannot be true."""
    ranges = {"sog_kn": (0, max_speed_kn), "draught_m": (0.05, _DEEPEST_M)}
    for name in _NOUNS:
        values, (low, high) = rows[name], ranges.get(name, (0, _BELOW_360))
        if units and name in units.factors:
            values[:] = (values * units.factors[name][np.searchsorted(units.ships, mmsi_of(rows["key"]))]).round(6)
        values[np.flatnonzero((values < low) | (values > high))] = np.nan


def blank_faults(key: Integers, measures: dict[str, Floats], kept: Integers) -> Findings:
    """Blank what the positions plainly contradict. `kept` are the rows that count."""
    legs = _Legs(key[kept], measures["lat"][kept], measures["lon"][kept])
    legs.start, legs.end = kept[legs.start], kept[legs.end]
    firsts = np.flatnonzero(np.diff(track_of(legs.key), prepend=-1))
    tracks = track_of(legs.key[firsts])
    findings: Findings = {}

    def count(flags: Flags) -> np.ndarray:
        return np.add.reduceat(flags, firsts, dtype=int)

    def blank(name: str, faulty: Flags, fault: str, only: Flags | None = None) -> None:
        if faulty.any():
            rows = np.isin(track_of(key), tracks[faulty])
            measures[name][rows if only is None else rows & only] = np.nan
            instead = "the course" if name == "heading_deg" else "what the positions show"
            remark = f"{_NOUNS[name]} {fault} on some days, so {instead} is used instead"
            findings[remark] = set(mmsi_of(legs.key[firsts[faulty]]).tolist())

    speeds = legs.ends(measures["sog_kn"])
    slow, fast = np.fmin(*speeds), np.maximum(*speeds)
    judged = (legs.moving | (slow > _UNDER_WAY_KN)) & ~np.isnan(fast)
    zero = judged & (slow == 0) & ((fast == 0) | (legs.is_short & (legs.made_kn > 0.9 * fast)))
    zeros = (count(zero) >= np.minimum(2, count(judged)).clip(1)) & (count(zero) >= 0.1 * count(judged))
    if zeros.any():
        edges = np.zeros(len(key) + 1, int)
        np.add.at(edges, legs.start[legs.moving], 1)
        np.add.at(edges, legs.end[legs.moving] + 1, -1)
        under_way = np.cumsum(edges)[:-1] > 0
        blank("sog_kn", zeros, "is 0 where the positions move", under_way & (measures["sog_kn"] == 0))
    too_high = (legs.made_kn < 0.7 * slow) & legs.is_short & ~legs.turns(measures["cog_deg"])
    # Tenths of a knot at anchor would pass for sailing, and give no leg by which to tell their unit.
    lies_still = (slow >= 1) & (legs.made_kn < 0.1 * slow) & legs.is_short
    judged |= lies_still
    wrong = judged & ~zero & ((legs.made_kn > 1.3 * fast) | too_high | lies_still)
    blank("sog_kn", (count(wrong) >= 2) & (count(wrong) >= 0.8 * count(judged & ~zero)), "disagrees with the positions")

    for name in ("cog_deg", "heading_deg"):
        ends = legs.ends(measures[name])
        off_deg = np.abs(turn_deg(ends, legs.track_deg)).min(axis=0)
        judged = legs.moving & ~np.isnan(off_deg)
        wrong, astray = count(judged & (off_deg > 45) & legs.is_short), count(judged & (off_deg > 20))
        # One leg proves nothing, unless its bearing is the 0 that stands for none.
        proven = (astray >= 2) | (count(judged & (off_deg > 20) & (ends[0] == 0)) > 0)
        stuck = proven & (count(judged & (ends[0] != ends[1])) == 0)
        blank(name, stuck | ((wrong >= 3) & (wrong >= 0.8 * count(judged))), "is stuck or disagrees with the positions")
    return findings
