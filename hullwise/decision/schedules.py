"""The schedules of cleanings before the next docking that are weighed, each as amounts that prices multiply."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hullwise.bearings import Floats
from hullwise.condition.events import MACROFOULING_POINTS, sightings
from hullwise.decision.outlook import LEAST_MONTHS_BETWEEN_CLEANINGS, ShipOutlook
from hullwise.lifetime._strategies import current_plan
from hullwise.units import DAYS_PER_MONTH

Cleanings = tuple[int, ...]

# A series of three or more cleanings that starts later than this is never the cheapest.
_LATEST_START_OF_A_SERIES = 18
_MOST_MONTHS = 120


@dataclass(frozen=True)
class Options:
    """Expected present values of each schedule less those of the baseline, which comes first."""

    schedules: list[Cleanings]
    fuel_t: Floats
    carbon_cost: Floats
    cleanings: Floats
    off_hire_days: Floats
    saving: Floats
    is_allowed: np.ndarray

    def best(self, earliest: int = 0, latest: float = np.inf) -> int | None:
        """The position of the cheapest schedule whose first cleaning falls in those months. None counts as latest."""
        firsts = np.array([schedule[0] if schedule else np.inf for schedule in self.schedules])
        possible = self.is_allowed & (firsts >= earliest) & (firsts <= latest)
        return int(np.argmax(np.where(possible, self.saving, -np.inf))) if possible.any() else None

    def rows(self, outlook: ShipOutlook) -> dict[str, Any]:
        """Of `cleaning_options`."""
        kept = np.flatnonzero(self.is_allowed)
        firsts = np.array([self.schedules[at][0] if self.schedules[at] else -1 for at in kept])
        dates = np.r_[outlook.days.to_numpy(), np.datetime64("NaT", "us")]
        return {
            "option": kept,
            "first_date": dates[firsts],
            "cleanings": np.array([len(self.schedules[at]) for at in kept]),
            "extra_fuel_t": self.fuel_t[kept],
            "extra_carbon_cost": self.carbon_cost[kept],
            "extra_cleanings": self.cleanings[kept],
            "extra_off_hire_days": self.off_hire_days[kept],
            "saving": self.saving[kept],
        }


def weigh_options(outlook: ShipOutlook) -> Options:
    """`outlook` ends at the next docking."""
    terms, earliest = outlook.terms, earliest_cleaning(outlook)
    planned = tuple(month for month in current_plan(outlook).schedule.cleanings if month < outlook.next_docking)
    schedules = list(dict.fromkeys([planned, (), *_evenly_spaced(earliest, outlook.next_docking)]))
    cleaned = outlook.marks(schedules)
    _, fuel_t, lost_days = (part.mean(axis=1) * outlook.discount for part in outlook.sail(cleaned))
    cleaned = cleaned * outlook.discount
    amounts = [
        fuel_t.sum(axis=1),
        fuel_t @ outlook.carbon_per_t,
        cleaned.sum(axis=1),
        lost_days.sum(axis=1) + terms.cleaning_days * cleaned @ outlook.trade.working,
    ]
    extra = [amount - amount[0] for amount in amounts]
    saving = -np.array([terms.fuel.price_per_t, 1, terms.cleaning, terms.off_hire_per_day]) @ extra
    # Nobody is advised to follow a plan that was only assumed, or inferred, beyond what is advisable.
    is_allowed = np.ones(len(schedules), dtype=bool)
    too_often = (np.diff([earliest - LEAST_MONTHS_BETWEEN_CLEANINGS, *planned]) < LEAST_MONTHS_BETWEEN_CLEANINGS).any()
    is_allowed[0] = outlook.baseline.kind == "stated" or not too_often
    return Options(schedules, extra[0], extra[1], extra[2], extra[3], saving, is_allowed)


def earliest_cleaning(outlook: ShipOutlook) -> int:
    """Half a year after the hull was last cleaned or seen clean, unless a diver has found growth since."""
    condition, days = outlook.condition, outlook.condition.days
    since = condition.days_since("dry-dock", "hull-cleaning")
    last = max(sightings(days), default=None)
    if last and (ago := len(days.days) - last.day) <= since:
        if last.points >= MACROFOULING_POINTS:
            return 0
        since = ago if last.points < 1 else since
    return max(LEAST_MONTHS_BETWEEN_CLEANINGS - round(max(since, 0) / DAYS_PER_MONTH), 0)


def _evenly_spaced(earliest: int, docking: int) -> list[Cleanings]:
    """For each first month and each count. The last stretch is a little longer, as a docking soon undoes its work."""
    schedules: list[Cleanings] = []
    for first in range(earliest, min(docking, _MOST_MONTHS)):
        most = max(min(docking, docking - first + 5) // LEAST_MONTHS_BETWEEN_CLEANINGS, 1)
        for count in range(1, min(most, 20 if first <= _LATEST_START_OF_A_SERIES else 2) + 1):
            step = max((docking - first) / (count + 0.3), LEAST_MONTHS_BETWEEN_CLEANINGS)
            schedules.append(tuple(first + int(number * step) for number in range(count)))
    return schedules
