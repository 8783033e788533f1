"""Schedules of hull work on a grid of months, and the search for the cheapest one."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Schedule:
    """The months, counted from 0, at whose start the hull is docked or cleaned in the water."""

    dockings: tuple[int, ...] = ()
    cleanings: tuple[int, ...] = ()


def regular_schedule(
    months: int, first_docking: int, dock_every: int, clean_every: int | None = None, months_since_cleaning: int = 0
) -> Schedule:
    """Work at fixed intervals. No cleaning is done within half an interval before a docking."""
    dockings = tuple(range(first_docking, months, dock_every))
    if clean_every is None:
        return Schedule(dockings)
    firsts = (max(clean_every - months_since_cleaning, 0), *(docking + clean_every for docking in dockings))
    ends = (first_docking, *(docking + dock_every for docking in dockings))
    cleanings = (
        month
        for first, end in zip(firsts, ends, strict=True)
        for month in range(first, min(end, months), clean_every)
        if 2 * (end - month) >= clean_every
    )
    return Schedule(dockings, tuple(cleanings))


def cheapest_schedule(
    reached: np.ndarray,
    missed: np.ndarray,
    cleaning_cost: np.ndarray,
    docking_cost: np.ndarray,
    first_docking_by: int,
    longest_interval: int,
) -> Schedule:
    """The exact minimum over all schedules, by two nested shortest paths.

    The hull has two parts: one that a cleaning reaches and one that only a docking does. For n months, `reached` and
    `missed` have n + 1 rows and columns. Entry [m + 1, j] is what the part's fouling costs before month j if it was
    made clean at the start of month m; row 0 is for the part as it is now. `cleaning_cost` and `docking_cost` give
    each month's price, and are infinite where the work is ruled out.
    """
    months = len(cleaning_cost)
    # between[r, j]: the cheapest way to carry the reached part from reset r to month j, with any cleanings on the way.
    between = reached.copy()
    last_cleaning = np.full(between.shape, -1)
    for month in range(months):
        rows = np.r_[0, max(1, month + 1 - longest_interval) : month + 1]
        later = slice(month + 1, None)
        cleaned = (between[rows, month] + cleaning_cost[month])[:, None] + reached[month + 1, later]
        better = cleaned < between[rows, later]
        between[rows, later] = np.where(better, cleaned, between[rows, later])
        last_cleaning[rows, later] = np.where(better, month, last_cleaning[rows, later])

    deadlines = np.r_[first_docking_by, np.arange(months) + longest_interval]
    span = np.where(np.arange(months + 1) <= deadlines[:, None], between + missed, np.inf)
    up_to_reset = np.zeros(months + 1)
    previous_reset = np.zeros(months + 1, dtype=int)
    for month in range(months + 1):
        totals = up_to_reset[: month + 1] + span[: month + 1, month]
        previous_reset[month] = totals.argmin()
        if month < months:
            up_to_reset[month + 1] = totals.min() + docking_cost[month]

    dockings, cleanings, end = [], [], months
    while end >= 0:
        reset = int(previous_reset[end])
        while (end := int(last_cleaning[reset, end])) >= 0:
            cleanings.append(end)
        if (end := reset - 1) >= 0:
            dockings.append(end)
    return Schedule(tuple(sorted(dockings)), tuple(sorted(cleanings)))
