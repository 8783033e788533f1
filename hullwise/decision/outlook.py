"""A ship's coming months, in the same trade, and what a plan of hull work costs over them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition.condition import Condition
from hullwise.condition.points import power_increase
from hullwise.condition.prior import paint_factor
from hullwise.condition.song import hull_friction
from hullwise.condition.state import Cases
from hullwise.decision.baseline import Baseline
from hullwise.decision.fuel import FuelPrice
from hullwise.decision.trade import Trade
from hullwise.lifetime._outlook import HullState, Outcome, Plan
from hullwise.lifetime._schedule import Schedule, regular_schedule
from hullwise.lifetime._terms import Terms
from hullwise.speedloss._change_points import Z_90

# Brushing wears paint, ports restrict it, and no real fleet in the evidence cleans more often.
LEAST_MONTHS_BETWEEN_CLEANINGS = 6

# A guess: weekly grooming lets a film grow, and nothing more (Tribou and Swain).
_GROOMED_GROWTH_SHARE = 0.1
_CLEANING_INTERVALS = (None, 6, 9, 12, 15, 18, 24, 30)


class Sailed(NamedTuple):
    """By plan, case and month."""

    increase: Floats
    """Extra power for the usual speed, as a share."""
    fuel_t: Floats
    lost_days: Floats


@dataclass(frozen=True)
class ShipOutlook:
    """Months are counted from the day after the data. Amounts are expected values over `cases`."""

    condition: Condition
    trade: Trade
    terms: Terms
    price: FuelPrice
    baseline: Baseline
    state: HullState
    next_docking: int
    cases: Cases
    polishing_cost: float
    inspection_cost: float
    advised: tuple[int, ...] | None = None
    """Cleanings before the next docking that the search for the cheapest life must try."""

    @property
    def days(self) -> pd.DatetimeIndex:
        return self.trade.starts

    @property
    def months(self) -> int:
        return len(self.trade.starts)

    @property
    def month_starts(self) -> np.ndarray:
        return np.arange(self.months)

    @property
    def elapsed_years(self) -> Floats:
        return np.cumsum(self.trade.years)

    @property
    def clean_fuel_t(self) -> Floats:
        return self.trade.clean_fuel_t

    @property
    def booked_cleanings(self) -> tuple[int, ...]:
        return self.baseline.booked_cleanings

    @property
    def first_docking_by(self) -> int:
        return max(self.terms.max_docking_interval_months - self.state.months_since_docking, self.next_docking)

    @cached_property
    def discount(self) -> Floats:
        """At the start of each month."""
        return (1 + self.terms.discount_rate_pct / 100) ** -(self.elapsed_years - self.trade.years)

    @cached_property
    def carbon_per_t(self) -> Floats:
        return self.price.carbon_per_t(self.trade.starts.year.to_numpy())

    @cached_property
    def cleaning_cost(self) -> Floats:
        """Of a cleaning in each month, with its off-hire, not discounted."""
        return self.terms.cleaning + self.terms.cleaning_off_hire * self.trade.working

    def until(self, months: int) -> "ShipOutlook":
        return replace(self, trade=self.trade.first(months))

    def with_cases(self, count: int) -> "ShipOutlook":
        return replace(self, cases=self.condition.state.cases(count))

    def marks(self, schedules: Sequence[Sequence[int]]) -> Floats:
        """A row for each, with 1 in the months that it names."""
        marked = np.zeros((len(schedules), end := self.months))
        for row, months in zip(marked, schedules, strict=True):
            row[[month for month in months if month < end]] = 1
        return marked

    def sail(self, cleaned: Floats, docked: Floats | None = None, plan: Plan | None = None) -> Sailed:
        """`cleaned` and `docked` are as `marks` gives them. `plan` adds its coating and its grooming."""
        trade, ship, exponent = self.trade, self.condition.days.ship, self.condition.state.speed_exponent
        docked = np.zeros(cleaned.shape) if docked is None else docked
        coating = plan.coating if plan else self.terms.coating
        recoated = np.cumsum(docked, axis=1) > 0
        paint = np.where(recoated, paint_factor(ship, coating), paint_factor(ship))
        exposure = trade.exposure * (_GROOMED_GROWTH_SHARE if plan and plan.grooming else 1)
        increase = power_increase(self.cases.project(trade.years, exposure, docked, cleaned, paint), exponent)
        if (roughness := self._new_paint_increase(coating)) != 0:
            increase = increase + roughness * recoated[:, None]
        fuel, time = trade.strain(increase, exponent)
        amount = np.exp(trade.fuel_error_share / Z_90 * self.cases.fuel_score)
        return Sailed(
            increase, (amount / amount.mean())[:, None] * trade.clean_fuel_t * fuel, trade.sea_days * (time - 1)
        )

    def running_cost(self, sailed: Sailed) -> Floats:
        """The present value of fuel, carbon and lost time, by plan, case and month."""
        doubt = self.condition.days.ship.prices.fuel_range_pct / 100 / Z_90
        price = self.terms.fuel.price_per_t * np.maximum(1 + doubt * self.cases.price_score, 0)[:, None]
        time_cost = sailed.lost_days * self.terms.off_hire_per_day
        return (sailed.fuel_t * (price + self.carbon_per_t) + time_cost) * self.discount

    def follow(self, plan: Plan) -> Outcome:
        increase, fuel_t, costs = self._live([plan.schedule], plan)
        return Outcome(increase[0], fuel_t[0], {kind: cost[0] for kind, cost in costs.items()})

    def cheapest(self) -> Schedule:
        """The cheapest of the regular schedules that dock often enough, with the present coating."""
        terms, since = self.terms, self.state.months_since_docking
        longest = terms.max_docking_interval_months
        intervals = {terms.dock_every_months, longest, *range(12, min(longest, 120), 12)}
        starts = {(first, every) for every in intervals for first in (self.next_docking, max(every - since, 0))}
        schedules = {
            regular_schedule(self.months, first, every, cleaning, self.state.months_since_cleaning): None
            for (first, every), cleaning in product(sorted(starts), _CLEANING_INTERVALS)
        }
        for schedule in list(schedules) if self.advised is not None else ():
            if min([*schedule.dockings, self.months]) == min(self.next_docking, self.months):
                later = (month for month in schedule.cleanings if month > self.next_docking)
                advised = (month for month in self.advised or () if month < self.months)
                schedules[replace(schedule, cleanings=(*advised, *later))] = None
        # Cost is nearly linear in the loss, so the mean hull ranks the schedules as all the cases would.
        costs = replace(self, cases=self.cases.mean())._live(list(schedules), Plan(Schedule(), terms.coating))[2]
        return list(schedules)[int(np.argmin(sum(cost.sum(axis=1) for cost in costs.values())))]

    def _live(self, schedules: Sequence[Schedule], plan: Plan) -> tuple[Floats, Floats, dict[str, Floats]]:
        terms, trade = self.terms, self.trade
        docked, cleaned = self.marks([s.dockings for s in schedules]), self.marks([s.cleanings for s in schedules])
        increase, fuel_t, lost_days = (part.mean(axis=1) for part in self.sail(cleaned, docked, plan))
        off_hire = (cleaned * terms.cleaning_off_hire + docked * terms.docking_off_hire) * trade.working
        costs = {
            "fuel_cost": fuel_t * terms.fuel.price_per_t,
            "carbon_cost": fuel_t * self.carbon_per_t,
            "cleaning_cost": cleaned * terms.cleaning,
            "grooming_cost": np.ones(docked.shape) * plan.grooming * trade.years_afloat * terms.grooming_per_year,
            "docking_cost": docked * terms.docking,
            "coating_cost": docked * terms.coating_costs[plan.coating],
            "off_hire_cost": off_hire + lost_days * terms.off_hire_per_day,
        }
        return increase, fuel_t, {kind: cost * self.discount for kind, cost in costs.items()}

    def _new_paint_increase(self, coating: str) -> float:
        """The power that another coating's own roughness adds or saves."""
        roughness_um = [self.terms.coatings[name].roughness_um for name in (self.terms.coating, coating)]
        if roughness_um[0] == roughness_um[1]:
            return 0.0
        return float(np.diff(hull_friction(self.condition.days).power_increase(roughness_um))[0])
