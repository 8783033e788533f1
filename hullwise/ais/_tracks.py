"""Tell a ship's own track from jumps and from the reports of a second ship on the same MMSI."""

import math
from collections import Counter
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullwise.ais._reports import DAY_S, Flags, Integers
from hullwise.bearings import Floats
from hullwise.units import EARTH_RADIUS_M, NAUTICAL_MILE_M

KEPT, DUPLICATE, JUMP, STRAY, IN_OTHER_FILE, STATIC = range(6)

SLACK_NM = 0.15
"""Allowed on top of the speed limit, for position error and for reports that reach the shore some seconds late."""
_NEAR_NM = 1.0
_SAME_SENDER_NM = 5.0
_LONGEST_LINK_S = 600
_LINKED_PIECES = 8
_STRAY_REPORTS = 3
_OPEN_TRACKS = 12
_RADIUS_NM = EARTH_RADIUS_M / NAUTICAL_MILE_M


def on_sphere_nm(lat: Floats, lon: Floats) -> Floats:
    """Points in space, one a column. The straight line between two needs no care at the date line or the poles."""
    # Single precision is several times as fast here, and good to two metres.
    north, east = np.radians(lat, dtype=np.float32), np.radians(lon, dtype=np.float32)
    ring = np.cos(north)
    return np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)]) * np.float32(_RADIUS_NM)


def judge(track: Integers, seconds: Integers, lat: Floats, lon: Floats, max_speed_kn: float) -> NDArray[np.int8]:
    """A verdict on each report. They are sorted by `track`, which numbers the ships' days, and then by time."""
    verdict = np.zeros(len(track), np.int8)
    points, speed_nm_s = on_sphere_nm(lat, lon), max_speed_kn / 3600
    impossible = (track[1:] == track[:-1]) & (_lengths(np.diff(points)) > SLACK_NM + speed_nm_s * np.diff(seconds))
    if impossible.any():
        suspects = np.unique(track[1:][impossible])
        spans = zip(np.searchsorted(track, suspects), np.searchsorted(track, suspects, "right"), strict=True)
        rows = np.concatenate([np.arange(*span) for span in spans])
        verdict[rows] = _Tracks(track[rows], seconds[rows], points.take(rows, axis=1), speed_nm_s).verdicts()
    return verdict


def _lengths(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->j", vectors, vectors))


class _Runs(NamedTuple):
    """Each report's run; each run's size, first report and last report; and whether another run goes round it."""

    of_report: Integers
    sizes: Integers
    first: Integers
    last: Integers
    passed_by: Flags


class _Tracks:
    """Tracks that hold conflicts. Arrays gather their reports into runs that stand or fall together, so that the
    search, which is a loop, meets a few runs a ship however many reports conflict.

    A flag or length of a step lies at the report that ends the step.
    """

    def __init__(self, track: Integers, seconds: Integers, points: Floats, speed_nm_s: float) -> None:
        self.points, self.speed_nm_s = points, speed_nm_s
        self.opens = np.diff(track, prepend=-1) != 0
        self.clock = seconds + 2 * DAY_S * np.cumsum(self.opens)  # It rises from each track to the next.
        self.step_nm = _lengths(np.diff(points, prepend=points[:, :1]))
        self.conflict = ~self.opens & (self.step_nm > SLACK_NM + speed_nm_s * np.diff(self.clock, prepend=0))

    def verdicts(self) -> NDArray[np.int8]:
        beside = np.roll(self.conflict, 1) | np.roll(self.conflict, -1)
        cuts = self.conflict | (self.step_nm > _NEAR_NM) | (beside & (self.step_nm > SLACK_NM))
        runs = self._runs(cuts, self.opens)
        # Where a run starts or ends amid small conflicts, one bad report must not cost all of it: each stands alone.
        far = self.step_nm > _SAME_SENDER_NM
        first, last = runs.first[runs.sizes > 1], runs.last[runs.sizes > 1]
        ends = np.concatenate([first[~(far | self.opens)[first]], last[~np.roll(far | self.opens, -1)[last]]])
        conflicts = np.flatnonzero(self.conflict & ~far)
        ends = ends[self._around(conflicts - 1, conflicts)[ends]]
        alone = self._around(ends, ends)
        runs = self._runs(cuts, self.opens | alone | np.roll(alone, 1))

        after = (runs.first + 1) % len(self.clock)
        off_nm = np.maximum(self.step_nm[runs.first], self.step_nm[after])
        blips = runs.passed_by & (runs.sizes == 1) & (off_nm <= _SAME_SENDER_NM)
        verdict, left = np.where(blips, np.int8(JUMP), np.int8(KEPT)), np.flatnonzero(~blips)
        first, last = runs.first[left], runs.last[left]
        parts = (runs.sizes[left], self.clock[first], self.points[:, first].T, self.clock[last], self.points[:, last].T)
        listed = list(zip(*(part.tolist() for part in parts), strict=True))
        for start, end in pairwise([*np.flatnonzero(self.opens[first]).tolist(), len(left)]):
            if end - start > 1:
                verdict[left[start:end]] = _judge_runs(listed[start:end], self.speed_nm_s)
        return verdict[runs.of_report]

    def _around(self, first: Integers, last: Integers) -> Flags:
        """The reports from `first` to `last`, and those within the time that a near step takes."""
        doubt_s, size = int(_NEAR_NM / self.speed_nm_s), len(self.clock)
        starts = np.searchsorted(self.clock, self.clock[first] - doubt_s)
        return _covered(starts, np.searchsorted(self.clock, self.clock[last] + doubt_s, "right"), size)

    def _runs(self, cuts: Flags, walls: Flags) -> _Runs:
        """Cut the reports into pieces, and join each to one that it closely follows across a conflict, but no wall."""
        first = np.flatnonzero(cuts | walls)
        last = np.append(first[1:], len(cuts)) - 1
        room, conflicts = np.cumsum(walls[first]), np.cumsum(self.conflict[first])
        pieces = np.arange(len(first))
        parent, followed = pieces.copy(), np.zeros(len(first), bool)
        for reach_nm in (SLACK_NM, _NEAR_NM):
            for lag in range(1, _LINKED_PIECES + 1):
                late = np.flatnonzero((parent == pieces)[lag:] & ~followed[:-lag] & (room[lag:] == room[:-lag])) + lag
                start, end = first[late], last[late - lag]
                wait_s = self.clock[start] - self.clock[end]
                limit_nm = np.minimum(reach_nm, SLACK_NM + self.speed_nm_s * wait_s)
                close = (_lengths(self.points[:, start] - self.points[:, end]) <= limit_nm) & (
                    wait_s <= _LONGEST_LINK_S
                )
                late = late[close & ((lag == 1) | (conflicts[late] > conflicts[late - lag]))]
                parent[late], followed[late - lag] = late - lag, True
        passed_by, heads = _covered(np.minimum(parent + 1, pieces), pieces, len(pieces)), parent == pieces
        while not heads[parent].all():
            parent = parent[parent]
        run, sizes = (np.cumsum(heads) - 1)[parent], last - first + 1
        run_last = np.empty(heads.sum(), np.int64)
        run_last[run[~followed]] = last[~followed]
        return _Runs(
            np.repeat(run, sizes), np.bincount(run, sizes).astype(int), first[heads], run_last, passed_by[heads]
        )


def _covered(starts: Integers, ends: Integers, size: int) -> Flags:
    return np.cumsum(np.bincount(starts, minlength=size + 1) - np.bincount(ends, minlength=size + 1))[:-1] > 0


_Run = tuple[int, int, list[float], int, list[float]]
"""The number of reports; the time and place of the first; those of the last."""


class _Tail(NamedTuple):
    """The end of the longest possible voyage that finishes with a run."""

    reports: int
    run: int
    seconds: int
    point: list[float]


_BY_TIME = attrgetter("seconds")


def _judge_runs(runs: list[_Run], speed_nm_s: float) -> list[int]:
    """Keep the possible voyage with the most reports, so that a bad first report cannot mislead."""
    tails: list[_Tail] = []
    previous: list[int] = []
    group: list[int] = []  # Runs that follow on closely come from one transmitter.
    for index, (size, first_s, first_point, last_s, last_point) in enumerate(runs):
        best, nearest, nearest_nm = None, None, math.inf
        for tail in tails:
            distance_nm = math.dist(tail.point, first_point)
            if distance_nm <= SLACK_NM + speed_nm_s * (first_s - tail.seconds):
                if best is None or tail.reports >= best.reports:
                    best = tail
                if distance_nm <= nearest_nm:
                    nearest, nearest_nm = tail, distance_nm
        previous.append(best.run if best else -1)
        group.append(group[nearest.run] if nearest and nearest_nm <= _SAME_SENDER_NM else index)
        if nearest and nearest_nm <= SLACK_NM:
            tails.remove(nearest)
        tails.append(_Tail(size + (best.reports if best else 0), index, last_s, last_point))
        if len(tails) > _OPEN_TRACKS:
            tails.sort(key=_BY_TIME)
            del tails[1 if tails[0] is max(tails) else 0]

    chosen, index = set(), max(tails).run
    while index >= 0:
        chosen.add(index)
        index = previous[index]
    kept, dropped = Counter[int](), Counter[int]()
    for index, run in enumerate(runs):
        (kept if index in chosen else dropped)[group[index]] += run[0]
    # While the ship is silent, a second ship's reports become reachable. They go with the rest of its track.
    own = kept.most_common(1)[0][0]
    second_ships = {
        key for key, count in dropped.items() if key != own and count >= max(_STRAY_REPORTS, kept[key] / 10)
    }
    return [STRAY if key in second_ships else KEPT if index in chosen else JUMP for index, key in enumerate(group)]
