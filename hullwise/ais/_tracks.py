"""Tell a ship's own track from jumps and from the reports of a second ship on the same MMSI."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullwise.bearings import Floats
from hullwise.units import EARTH_RADIUS_M, NAUTICAL_MILE_M

KEPT, DUPLICATE, JUMP, STRAY, IN_OTHER_FILE = range(5)

SLACK_NM = 0.15
"""Allowed on top of the speed limit, for position error and for reports that reach the shore some seconds late."""
_NEAR_NM = 1.0
_STRAY_REPORTS = 3
_OPEN_TRACKS = 12
_RADIUS_NM = EARTH_RADIUS_M / NAUTICAL_MILE_M


def on_sphere_nm(lat: Floats, lon: Floats) -> Floats:
    """Points in space, one a column. The straight line between two needs no care at the date line or the poles."""
    # Single precision is several times as fast here, and good to two metres.
    north, east = np.radians(lat, dtype=np.float32), np.radians(lon, dtype=np.float32)
    ring = np.cos(north)
    return np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)]) * np.float32(_RADIUS_NM)


def judge(
    track: NDArray[np.int64], seconds: NDArray[np.int64], lat: Floats, lon: Floats, max_speed_kn: float
) -> NDArray[np.int8]:
    """A verdict on each report. They are sorted by `track`, which numbers the ships, and then by time."""
    verdict = np.zeros(len(track), np.int8)
    points = on_sphere_nm(lat, lon)
    step_nm = np.sqrt((np.diff(points) ** 2).sum(axis=0))
    speed_nm_s = max_speed_kn / 3600
    impossible = (track[1:] == track[:-1]) & (step_nm > SLACK_NM + speed_nm_s * np.diff(seconds))
    suspects = np.unique(track[1:][impossible])
    for start, end in zip(np.searchsorted(track, suspects), np.searchsorted(track, suspects, "right"), strict=True):
        steps = slice(start, end - 1)
        starts = _run_starts(seconds[start:end], step_nm[steps], impossible[steps], speed_nm_s)
        sizes = np.diff(starts, append=end - start)
        first, last = start + starts, start + starts + sizes - 1
        runs = zip(
            *(
                values.tolist()
                for values in (sizes, seconds[first], points[:, first].T, seconds[last], points[:, last].T)
            ),
            strict=True,
        )
        verdict[start:end] = np.repeat(_judge_runs(list(runs), speed_nm_s), sizes)
    return verdict


def _run_starts(
    seconds: NDArray[np.int64], step_nm: Floats, impossible: NDArray[np.bool_], speed_nm_s: float
) -> NDArray[np.intp]:
    """Split a track into runs that stand or fall together: at long steps, and at every report near a conflict."""
    conflicts = np.flatnonzero(impossible)
    doubt_s = _NEAR_NM / speed_nm_s
    opens = np.searchsorted(seconds, seconds[conflicts] - doubt_s)
    closes = np.searchsorted(seconds, seconds[conflicts + 1] + doubt_s, "right")
    depth = np.bincount(opens, minlength=len(seconds) + 1) - np.bincount(closes, minlength=len(seconds) + 1)
    alone = np.cumsum(depth)[:-1] > 0
    return np.flatnonzero(np.r_[True, alone[1:] | alone[:-1] | (step_nm > _NEAR_NM)])


_Run = tuple[int, int, list[float], int, list[float]]
"""The number of reports; the time and place of the first; those of the last."""


class _Tail(NamedTuple):
    """The end of the longest possible voyage that finishes with a run."""

    reports: int
    run: int
    seconds: int
    point: list[float]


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
        group.append(group[nearest.run] if nearest and nearest_nm <= 5 * _NEAR_NM else index)
        if nearest and nearest_nm <= SLACK_NM:
            tails.remove(nearest)
        tails.append(_Tail(size + (best.reports if best else 0), index, last_s, last_point))
        if len(tails) > _OPEN_TRACKS:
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
