"""Tell a ship's own track from jumps and from the reports of a second ship on the same MMSI."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullwise.ais._compiled import compiled, is_loaded
from hullwise.ais._reports import DAY_S, Flags, Integers
from hullwise.bearings import Floats
from hullwise.units import EARTH_RADIUS_M, NAUTICAL_MILE_M

KEPT, DUPLICATE, JUMP, STRAY, IN_OTHER_FILE, STATIC = range(6)
Verdicts = NDArray[np.int8]

SLACK_NM = 0.15
"""Allowed on top of the speed limit, for position error and for reports that reach the shore some seconds late."""
_NEAR_NM = 1.0
_SAME_SENDER_NM = 5.0
_LONGEST_LINK_S = 600
_LINKED_PIECES = 8
_STRAY_REPORTS = 3
_OPEN_TRACKS = 12
_MANY_RUNS = 10_000
_RADIUS_NM = EARTH_RADIUS_M / NAUTICAL_MILE_M


def on_sphere_nm(lat: Floats, lon: Floats) -> Floats:
    """Points in space, one a column. The straight line between two needs no care at the date line or the poles."""
    # Single precision is several times as fast here, and good to two metres.
    north, east = np.radians(lat, dtype=np.float32), np.radians(lon, dtype=np.float32)
    ring = np.cos(north)
    return np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)]) * np.float32(_RADIUS_NM)


def judge(track: Integers, seconds: Integers, lat: Floats, lon: Floats, max_speed_kn: float) -> Verdicts:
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

    def verdicts(self) -> Verdicts:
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
        search = compiled(_judge_runs) if len(left) > _MANY_RUNS or is_loaded() else _judge_runs
        edges, ends = np.append(np.flatnonzero(self.opens[first]), len(left)), np.stack([first, last], axis=1)
        places = self.points.T.take(ends, axis=0).astype(float)
        found, room = np.zeros(len(left), np.int8), np.zeros((7, len(left) + 1), np.int64)
        search(edges, runs.sizes[left], self.clock[ends], places, self.speed_nm_s, room, found)
        verdict[left] = found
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


def _judge_runs(
    edges: Integers,
    sizes: Integers,
    times: Integers,
    places: Floats,
    speed_nm_s: float,
    room: Integers,
    verdict: Verdicts,
) -> int:
    """For each track, keep the possible voyage with the most reports, so that a bad first report cannot mislead.

    A track's runs lie between two `edges`. `times` and `places` have each run's first and last. Written for Numba, so
    the caller brings the zeros of `room` to work in, and `verdict` to fill. Returns the number of tracks.
    """
    reports, previous = room[0], room[1]  # Of the longest voyage that ends with each run.
    group = room[2]  # Runs that follow on closely come from one transmitter.
    chosen, kept, dropped, tails = room[3], room[4], room[5], room[6]
    for run in range(len(sizes)):
        reports[run], previous[run], group[run] = sizes[run], -1, run

    def longest(count: int) -> int:
        best = tails[0]
        for tail in tails[:count]:
            best = tail if (reports[tail], tail) > (reports[best], best) else best
        return best

    def remove(place: int, count: int) -> int:
        for later in range(place + 1, count):
            tails[later - 1] = tails[later]
        return count - 1

    for track in range(len(edges) - 1):
        start, end = edges[track], edges[track + 1]
        tails[0], open_tails = start, 1
        for run in range(start + 1, end):
            best, nearest, nearest_nm = -1, -1, np.inf
            for place in range(open_tails):
                tail, distance_nm = tails[place], 0.0
                for axis in range(3):
                    distance_nm += (places[tail, 1, axis] - places[run, 0, axis]) ** 2
                distance_nm = math.sqrt(distance_nm)
                if distance_nm <= SLACK_NM + speed_nm_s * (times[run, 0] - times[tail, 1]):
                    if best < 0 or reports[tail] >= reports[best]:
                        best = tail
                    if distance_nm <= nearest_nm:
                        nearest, nearest_nm = place, distance_nm
            if best >= 0:
                previous[run], reports[run] = best, sizes[run] + reports[best]
            if nearest_nm <= _SAME_SENDER_NM:
                group[run] = group[tails[nearest]]
            if nearest_nm <= SLACK_NM:
                open_tails = remove(nearest, open_tails)
            tails[open_tails], open_tails = run, open_tails + 1
            if open_tails > _OPEN_TRACKS:
                for place in range(1, open_tails):  # By time, and stably, which Numba's own sort is not.
                    while place and times[tails[place - 1], 1] > times[tails[place], 1]:
                        tails[place - 1], tails[place] = tails[place], tails[place - 1]
                        place -= 1
                open_tails = remove(1 if tails[0] == longest(open_tails) else 0, open_tails)

        own = run = longest(open_tails)
        while run >= 0:
            chosen[run], kept[group[run]] = True, kept[group[run]] + sizes[run]
            run = previous[run]
        for run in range(end - 1, start - 1, -1):
            if not chosen[run]:
                dropped[group[run]] += sizes[run]
            elif kept[group[run]] >= kept[group[own]]:
                own = run
        # While the ship is silent, a second ship's reports become reachable. They go with the rest of its track.
        for run in range(start, end):
            sender = group[run]
            is_second_ship = sender != group[own] and dropped[sender] >= max(_STRAY_REPORTS, kept[sender] / 10)
            verdict[run] = STRAY if is_second_ship else KEPT if chosen[run] else JUMP
    return len(edges) - 1
