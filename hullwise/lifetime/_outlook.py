"""A scenario's years day by day, and what a plan of hull work costs over them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from hullwise.lifetime._penalty import Penalty
from hullwise.lifetime._schedule import Schedule, cheapest_schedule
from hullwise.lifetime._terms import Terms
from hullwise.lifetime.settings import OffSeason
from hullwise.units import DAYS_PER_YEAR


@dataclass(frozen=True)
class HullState:
    """How long before the first day the hull was last worked on."""

    months_since_docking: int = 0
    months_since_cleaning: int = 0


@dataclass(frozen=True)
class Plan:
    """A schedule with the coating that its dockings apply."""

    schedule: Schedule
    coating: str
    grooming: bool = False


@dataclass(frozen=True)
class Outcome:
    """A plan's result on each day. Costs are discounted, by kind."""

    power_increase: np.ndarray
    fuel_t: np.ndarray
    costs: dict[str, np.ndarray]

    @property
    def total_cost(self) -> float:
        return float(sum(cost.sum() for cost in self.costs.values()))


@dataclass(frozen=True)
class Outlook:
    """How a boat will be run, from a new coating on. The arrays have one value for each of `days`."""

    days: pd.DatetimeIndex
    month_starts: np.ndarray
    """The position in `days` of each month's first day."""
    exposure_days: np.ndarray
    clean_fuel_t: np.ndarray
    off_season: OffSeason | None
    penalty: Penalty
    terms: Terms
    state: ClassVar[HullState] = HullState()
    booked_cleanings: ClassVar[tuple[int, ...]] = ()

    @property
    def next_docking(self) -> int:
        """The month of the current plan's next docking."""
        return self.terms.dock_every_months

    @property
    def months(self) -> int:
        return len(self.month_starts)

    @property
    def elapsed_years(self) -> np.ndarray:
        """At the end of each month."""
        return np.r_[self.month_starts[1:], len(self.days)] / DAYS_PER_YEAR

    @property
    def first_docking_by(self) -> int:
        """The last month in which the first docking may fall."""
        return self.terms.max_docking_interval_months

    def follow(self, plan: Plan) -> Outcome:
        """Live through a plan."""
        terms, discount = self.terms, self._discount
        increase = self._power_increase(plan)
        fuel_t = self.clean_fuel_t * (1 + increase)
        docked, cleaned = self._on_days(plan.schedule.dockings), self._on_days(plan.schedule.cleanings)
        coated = docked + self._on_days((0,))
        groomed = plan.grooming * self._afloat
        costs = {
            "fuel_cost": fuel_t * terms.fuel.price_per_t,
            "carbon_cost": fuel_t * terms.fuel.co2_per_fuel * terms.fuel.carbon_per_t,
            "cleaning_cost": cleaned * terms.cleaning,
            "grooming_cost": groomed * terms.grooming_per_year / DAYS_PER_YEAR,
            "docking_cost": docked * terms.docking,
            "coating_cost": coated * terms.coating_costs[plan.coating],
            "off_hire_cost": (cleaned * terms.cleaning_off_hire + docked * terms.docking_off_hire) * self._working,
        }
        return Outcome(increase, fuel_t, {kind: cost * discount for kind, cost in costs.items()})

    def cheapest(self) -> Schedule:
        """The cheapest schedule with the present coating, docking at least as often as the terms demand."""
        terms, months, starts = self.terms, self.months, self.month_starts
        longest = min(terms.max_docking_interval_months, months)
        price = self.clean_fuel_t * terms.fuel.cost_per_t * self._discount
        bounds = np.r_[starts, len(self.days)]
        from_clean = np.full((months + 1, months + 1), np.inf)
        for month in range(months):
            ahead = bounds[month : month + longest + 1]
            days = slice(ahead[0], ahead[-1])
            cost = price[days] * self.penalty.after(self._exposure[1:][days] - self._exposure[ahead[0]])
            from_clean[month + 1, month : month + len(ahead)] = _sums_before(cost, ahead - ahead[0])
        from_clean[0] = from_clean[1]
        known = np.isfinite(from_clean)
        reached, missed = (
            np.multiply(share, from_clean, out=from_clean.copy(), where=known)
            for share in (terms.cleaned_share, 1 - terms.cleaned_share)
        )
        discount, working = self._discount[starts], self._working[starts]
        cleaning = discount * (terms.cleaning + terms.cleaning_off_hire * working)
        docking = discount * (terms.docking + terms.coating_costs[terms.coating] + terms.docking_off_hire * working)
        return cheapest_schedule(reached, missed, cleaning, docking, longest, longest)

    def _power_increase(self, plan: Plan) -> np.ndarray:
        """The hull has a part that a cleaning reaches, and one that only a docking does."""
        share, exposure = self.terms.cleaned_share, self._exposure
        penalty = replace(self.penalty, coating=self.terms.coatings[plan.coating])
        reached, missed = np.empty((2, len(self.days)))
        dockings = {0, *plan.schedule.dockings}
        resets = sorted(dockings | set(plan.schedule.cleanings))
        ends = [min((later for later in dockings if later > month), default=None) for month in resets]
        for month, end in zip(resets, ends, strict=True):
            days = slice(self.month_starts[month], None if end is None else self.month_starts[end])
            regrown = penalty.after(exposure[1:][days] - exposure[days.start])
            if plan.grooming:
                regrown = np.minimum(regrown, penalty.groomed())
            reached[days] = share * regrown
            if month in dockings:
                missed[days] = (1 - share) * regrown
        return reached + missed

    def _on_days(self, months: tuple[int, ...]) -> np.ndarray:
        return np.bincount(self.month_starts[list(months)], minlength=len(self.days))

    @cached_property
    def _exposure(self) -> np.ndarray:
        """Exposure before each day, and after the last."""
        return np.r_[0, np.cumsum(self.exposure_days)]

    @cached_property
    def _discount(self) -> np.ndarray:
        return (1 + self.terms.discount_rate_pct / 100) ** -(np.arange(len(self.days)) / DAYS_PER_YEAR)

    @cached_property
    def _working(self) -> np.ndarray:
        return ~in_off_season(self.days, self.off_season)

    @cached_property
    def _afloat(self) -> np.ndarray:
        return ~is_ashore(self.days, self.off_season)


def calendar(start: pd.Timestamp, months: int) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """The days of so many months from `start`, and the position of each month's first day."""
    firsts = (np.datetime64(start, "M") + np.arange(months + 2)).astype("datetime64[D]").astype(int)
    bounds = np.minimum(firsts[:-1] + start.day - 1, firsts[1:] - 1)
    return pd.date_range(start, periods=bounds[-1] - bounds[0]), bounds[:-1] - bounds[0]


def in_off_season(days: pd.DatetimeIndex, off_season: OffSeason | None) -> np.ndarray:
    if off_season is None:
        return np.zeros(len(days), dtype=bool)
    day = (days.month * 100 + days.day).to_numpy()
    first, last = (int(text.replace("-", "")) for text in (off_season.start, off_season.end))
    return (day >= first) & (day <= last) if first <= last else (day >= first) | (day <= last)


def is_ashore(days: pd.DatetimeIndex, off_season: OffSeason | None) -> np.ndarray:
    return in_off_season(days, None if off_season is None or off_season.afloat else off_season)


def _sums_before(values: np.ndarray, positions: np.ndarray) -> np.ndarray:
    return np.r_[0, np.cumsum(values)][positions]
