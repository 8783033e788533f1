"""What the ship would do without advice: her stated plan, else her habit, else a named assumption."""

from collections.abc import Container
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hullwise.condition.condition import Condition
from hullwise.condition.events import coverage
from hullwise.condition.forecast import booked_work
from hullwise.events import Event
from hullwise.lifetime._terms import Terms
from hullwise.units import DAYS_PER_MONTH

# Cleaning by the calendar is the common practice, and a yearly one keeps a saving modest.
ASSUMED_CLEANING_MONTHS = 12

# Work this close together is one job.
_ONE_JOB_DAYS = 60
# A log this long that shows no cleaning is a habit of not cleaning.
_LEAST_MONTHS_WITHOUT_CLEANING = 24
_OVERDUE_SHARE = 1.5
_LEAST_MONTHS_TO_A_GUESSED_DOCKING = 12
_FARTHEST_MONTH = 600


@dataclass(frozen=True)
class Baseline:
    """Months are counted from the day after the data."""

    kind: str
    """`stated`, `habit` or `assumed`."""
    clean_every_months: int | None
    months_into_interval: int
    booked_cleanings: tuple[int, ...]


def cleaning_baseline(condition: Condition) -> Baseline:
    booked, every = booked_months(condition, "hull-cleaning"), condition.days.ship.lifetime.clean_every_months
    since = round(condition.days_since("dry-dock", "hull-cleaning", least_coverage=0) / DAYS_PER_MONTH)
    if every or booked:
        return Baseline("stated", every, since, booked)
    kind, every = _habit(condition)
    # Being past a date that nobody stated shows that the date was wrong, not that the work is overdue.
    return Baseline(kind, every, since if every is None or since <= every else since % every, ())


def _habit(condition: Condition) -> tuple[str, int | None]:
    days = condition.days
    done: dict[int, str] = {
        days.day_number(e.date): e.kind for e in days.ship.events if e.kind in ("hull-cleaning", "dry-dock")
    }
    done |= {work.day: work.kind for work, *_ in condition.effects if work.kind in ("hull-cleaning", "dry-dock")}
    dates = sorted(day for day in done if day < len(days.days))
    waits = [
        (day - before) / DAYS_PER_MONTH
        for before, day in pairwise(dates)
        if done[day] == "hull-cleaning" and day - before > _ONE_JOB_DAYS
    ]
    watched_months = (len(days.days) - max([0, *dates])) / DAYS_PER_MONTH
    if waits:
        usual = float(np.median(waits))
        return "habit", round(watched_months if watched_months > _OVERDUE_SHARE * usual else usual)
    watched = np.diff([0, *(day for day in dates if day > 0), len(days.days)]).max() / DAYS_PER_MONTH
    never_cleaned = all(done[day] == "dry-dock" for day in dates)
    if condition.evidence == "log" and never_cleaned and watched >= _LEAST_MONTHS_WITHOUT_CLEANING:
        return "habit", None
    return "assumed", ASSUMED_CLEANING_MONTHS


def booked_months(condition: Condition, kind: str, among: Container[Event] | None = None) -> tuple[int, ...]:
    """The months of the work that is listed for after the data. A small job is no cleaning of the hull."""
    days = condition.days
    work = (event for event in booked_work(days) if event.kind == kind and coverage(event) >= 0.3)
    ahead = (days.day_number(event.date) - len(days.days) for event in work if among is None or event in among)
    return tuple(sorted({min(round(count / DAYS_PER_MONTH), _FARTHEST_MONTH) for count in ahead}))


def docking_due(condition: Condition, terms: Terms) -> int:
    """The month of the next docking, where none is booked."""
    since = round(condition.days_since("dry-dock") / DAYS_PER_MONTH)
    due = terms.dock_every_months - since
    if not condition.knows_last_docking:
        return max(due, min(terms.dock_every_months, _LEAST_MONTHS_TO_A_GUESSED_DOCKING))
    # Being past an interval that is only a guess shows that the guess is wrong, not that a docking is overdue.
    may_wait = since + due % terms.dock_every_months <= terms.max_docking_interval_months
    if due < 0 and may_wait and condition.days.ship.lifetime.dock_every_months is None:
        return due % terms.dock_every_months
    return max(due, 0)
