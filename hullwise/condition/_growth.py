"""The hull's loss as a linear function of unknowns, with a Gaussian prior for each of the ship's possible rates.

The unknowns are the rate of growth in each fortnight and in the year ahead, and how far each event's effect differs
from the usual. Growth adds up from the last docking, and each cleaning removes a share of it.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag

from hullwise.bearings import Floats
from hullwise.condition.events import Work
from hullwise.condition.prior import AGEING_SHARE, MEDIAN_RATE
from hullwise.units import DAYS_PER_YEAR

_STRETCH_DAYS = 15
_MOST_STRETCHES = 160
# No paint lasts longer, so an older docking is taken to have been followed by one that was not listed.
_OLDEST_COATING_DAYS = round(7.5 * DAYS_PER_YEAR)

# How a stretch's rate differs from the ship's, as shares of it: by coating, in slow bends, and in bursts (for a year's
# mean). Set on the tuning seeds of benchmarks/condition.py, so that the ranges hold.
_COATING_SD, _BEND_SD, _BEND_MEMORY_YEARS, _BURST_SD = 0.25, 0.35, 0.6, 0.15
_LEAST_BEND_SD = 0.1
# Growth before the log may have levelled off, so the log's rate tells only part of it; the fleets' tells the rest.
_UNSEEN_FLEET_SHARE, _UNSEEN_FULL_YEARS = 0.4, 1.5
_UNSEEN_SD, _UNKNOWN_AGE_SD = 1.8, 0.65
_AS_NEW_SD = 0.12


class GrowthPrior:
    """`growth` and `ageing` have a row for the end of each day from `origin` on, and a column for each unknown."""

    def __init__(self, pace: Floats, paint: float, work: Sequence[Work], assumed_age_days: int, logged: bool) -> None:
        """`pace` is the exposure of each day of the data; before it, the ship is taken to have been run likewise."""
        docked = [item.day for item in work if item.is_docking and item.day <= 0]
        self.knows_age = bool(docked)
        earliest = min([-assumed_age_days, *(item.day for item in work)])
        self.origin = max(max(docked) if docked else earliest, -_OLDEST_COATING_DAYS)
        self.work = [item for item in work if item.day > self.origin]
        days, step = len(pace), max(_STRETCH_DAYS, len(pace) // _MOST_STRETCHES)
        edges = np.unique([self.origin, *range(0, days, step), days, *(item.day for item in self.work)])
        self._begins, self._ends = edges[:-1], edges[1:]
        self.next_year = len(self._begins)
        """The position of the coming year's rate among the unknowns. The docking at `origin` and `work` follow."""

        def added(daily: Floats) -> Floats:
            total = np.r_[0, np.cumsum(daily)] * paint / DAYS_PER_YEAR
            first, last = total[self._begins - self.origin], total[self._ends - self.origin]
            return np.pad(np.clip(total[1:, None], first, last) - first, ((0, 0), (0, 2 + len(self.work))))

        pace = np.r_[np.full(-self.origin, pace.mean()), pace]
        self.growth, self.ageing = added((1 - AGEING_SHARE) * pace), added(np.full(len(pace), AGEING_SHARE))
        self.ageing[:, self.next_year + 1] = 1
        for column, item in enumerate(self.work, self.next_year + 2):
            after, earlier = item.day - self.origin, np.r_[: np.searchsorted(self._begins, item.day)]
            earlier = np.r_[earlier, self.next_year + 1 : column]
            self.growth[after:, earlier] *= 1 - item.share
            if item.is_docking:
                self.ageing[after:, earlier] = 0
            (self.ageing if item.is_docking else self.growth)[after:, column] = 1
        self._set_rates(logged)

    def _set_rates(self, logged: bool) -> None:
        years = np.r_[self._ends - self._begins, DAYS_PER_YEAR] / DAYS_PER_YEAR
        begins = np.r_[self._begins, self._ends[-1]]
        middle = begins / DAYS_PER_YEAR + years / 2
        coating = np.digitize(begins, [item.day for item in self.work if item.is_docking])
        same_coating = coating[:, None] == coating
        # A long stretch averages its bends away.
        kept = np.sqrt(1 / (1 + years / (2 * _BEND_MEMORY_YEARS)))
        self._bends = np.exp(-abs(middle[:, None] - middle) / _BEND_MEMORY_YEARS) * same_coating * np.outer(kept, kept)
        self._relative = _COATING_SD**2 * same_coating + _BEND_SD**2 * self._bends + np.diag(_BURST_SD**2 / years)
        self._unseen = (begins < 0).astype(float)
        self._fleet_share = logged * _UNSEEN_FLEET_SHARE * min(-self.origin / DAYS_PER_YEAR / _UNSEEN_FULL_YEARS, 1)

    def row(self, day: int) -> int:
        return day - self.origin

    def given(self, rate: float) -> tuple[Floats, Floats]:
        """The mean and covariance of the unknowns, for a ship of this rate."""
        rates = rate + self._unseen * self._fleet_share * (MEDIAN_RATE - rate)
        before_log = self._fleet_share**2 * ((_UNSEEN_SD * MEDIAN_RATE) ** 2 + (rate / 2) ** 2)
        before_log += 0 if self.knows_age else (_UNKNOWN_AGE_SD * rates[0]) ** 2
        covariance = rate**2 * self._relative + _LEAST_BEND_SD**2 * self._bends
        covariance += before_log * np.outer(self._unseen, self._unseen)
        mean = np.r_[rates, 0, [item.step_points * (item.kind == "sudden-loss") for item in self.work]]
        spreads = [_AS_NEW_SD]
        for item in self.work:
            grown = self.growth[self.row(item.day) - 1] @ mean
            spreads.append(_AS_NEW_SD if item.is_docking else np.hypot(item.share_sd * grown, item.step_points / 3))
        return mean, block_diag(covariance, np.diag(np.square(spreads) + 1e-6))
