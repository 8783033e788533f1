"""The strategies that are compared, and their results as tables."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from hullwise.lifetime._outlook import HullState, Outcome, Plan
from hullwise.lifetime._schedule import Schedule, regular_schedule
from hullwise.lifetime._terms import Terms
from hullwise.lifetime.settings import Costs, Prices, Strategy

_PAPER_INTERVALS_YEARS = (5, 3, 2, 1)
_GUESSED_WORK_RANGE_PCT = 50

Plans = dict[str, tuple[str, Plan]]
"""Label and plan by a strategy's name."""


class Planner(Protocol):
    """Coming years in which plans can be priced: a scenario's by Song's model, or a ship's by her condition."""

    @property
    def days(self) -> pd.DatetimeIndex:
        """The start of each period, which is a day or a month."""

    @property
    def month_starts(self) -> np.ndarray: ...
    @property
    def elapsed_years(self) -> np.ndarray: ...
    @property
    def clean_fuel_t(self) -> np.ndarray: ...
    @property
    def terms(self) -> Terms: ...
    @property
    def state(self) -> HullState: ...
    @property
    def months(self) -> int: ...
    @property
    def next_docking(self) -> int: ...
    @property
    def first_docking_by(self) -> int: ...
    @property
    def booked_cleanings(self) -> tuple[int, ...]: ...

    def follow(self, plan: Plan) -> Outcome: ...
    def cheapest(self) -> Schedule: ...


def paper_plans(outlook: Planner) -> Plans:
    """No cleaning, and Song et al.'s four intervals. Their cleaning leaves a hull as new, so it is a docking."""
    coating, since = outlook.terms.coating, outlook.state.months_since_docking
    plans = {"none": ("Never cleaned or docked", Plan(Schedule(), coating))}
    for years in _PAPER_INTERVALS_YEARS:
        schedule = regular_schedule(outlook.months, max(12 * years - since, 0), 12 * years)
        at_once = ", starting at once" * (since >= 12 * years)
        plans[f"{years}y"] = (f"Docking {_every(12 * years)}{at_once}", Plan(schedule, coating))
    return plans


def current_plan(outlook: Planner) -> Plan:
    """What the owner would do without advice."""
    plan = _own_plan(outlook, Strategy(name="current", clean_every_months=outlook.terms.clean_every_months))
    booked = {month for month in outlook.booked_cleanings if month < outlook.months} - set(plan.schedule.dockings)
    return replace(plan, schedule=replace(plan.schedule, cleanings=tuple(sorted({*booked, *plan.schedule.cleanings}))))


def all_plans(outlook: Planner, own: tuple[Strategy, ...]) -> Plans:
    """The built-in strategies, the user's, the current plan and the cheapest schedule."""
    terms, plans = outlook.terms, paper_plans(outlook)
    built_in = (
        Strategy(name="grooming", grooming=True),
        Strategy(name="in-water-1y", clean_every_months=12),
        Strategy(name="in-water-6m", clean_every_months=6),
    )
    # A cleaning that is no more frequent than the dockings never happens.
    distinct = [strategy for strategy in built_in if (strategy.clean_every_months or 0) < terms.dock_every_months]
    for strategy in (*distinct, *own):
        label = _describe(
            strategy.dock_every_months or terms.dock_every_months, strategy.clean_every_months, strategy.grooming
        )
        label = label.capitalize() if strategy in built_in else f"{strategy.name}: {label}"
        label += f", coated with {strategy.coating}" if strategy.coating else ""
        plans[strategy.name] = (label, _own_plan(outlook, strategy))
    current = current_plan(outlook)
    clean_every = terms.clean_every_months if current.schedule.cleanings else None
    plans["current"] = (f"Current plan: {_describe(terms.dock_every_months, clean_every, False)}", current)
    cheapest = outlook.cheapest()
    plans["optimum"] = ("Best timing of cleanings and dockings", Plan(cheapest, terms.coating))
    return plans


def compare(outlook: Planner, plans: Plans) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `lifetime_strategies` and `lifetime_curves` for one ship, without `mmsi` and the evidence."""
    terms, clean_fuel_t = outlook.terms, outlook.clean_fuel_t.sum()
    month_ends = np.r_[outlook.month_starts[1:], len(outlook.days)] - 1
    rows: list[dict[str, Any]] = []
    curves = []
    for name, (label, plan) in plans.items():
        outcome = outlook.follow(plan)
        fuel_t = np.cumsum(outcome.fuel_t)
        rows.append(
            {
                "strategy": name,
                "label": label,
                "coating": plan.coating,
                "years": outlook.months // 12,
                "cleanings": len(plan.schedule.cleanings),
                "dockings": len(plan.schedule.dockings),
                "max_power_increase_pct": 100 * outcome.power_increase.max(),
                "mean_power_increase_pct": 100 * outcome.power_increase @ outlook.clean_fuel_t / clean_fuel_t,
                "fuel_t": fuel_t[-1],
                "lost_fuel_t": fuel_t[-1] - clean_fuel_t,
                "co2_t": fuel_t[-1] * terms.fuel.co2_per_fuel,
                **{kind: cost.sum() for kind, cost in outcome.costs.items()},
                "total_cost": outcome.total_cost,
                "is_allowed": _docks_often_enough(outlook, plan.schedule),
            }
        )
        work = np.full(outlook.months, None)
        work[list(plan.schedule.cleanings)] = "hull-cleaning"
        work[list(plan.schedule.dockings)] = "dry-dock"
        curves.append(
            {
                "strategy": np.full(outlook.months, name, dtype=object),
                "month_number": np.arange(outlook.months),
                "start_date": outlook.days.to_numpy()[outlook.month_starts],
                "elapsed_years": outlook.elapsed_years,
                "work": work,
                "power_increase_pct": 100 * outcome.power_increase[month_ends],
                "cumulative_fuel_t": fuel_t[month_ends],
                "cumulative_co2_t": fuel_t[month_ends] * terms.fuel.co2_per_fuel,
                "cumulative_cost": np.sum([*outcome.costs.values()], axis=0).cumsum()[month_ends],
            }
        )
    current = next((row["total_cost"] for row in rows if row["strategy"] == "current"), np.nan)
    # On a tie the owner need not change anything.
    best = min(rows, key=lambda row: (not row["is_allowed"], round(row["total_cost"], 6), row["strategy"] != "current"))
    common = {"currency": terms.fuel.currency, "discount_rate_pct": terms.discount_rate_pct}
    table = pd.DataFrame(
        row | common | {"saving": current - row["total_cost"], "is_cheapest": row is best} for row in rows
    )
    monthly = pd.DataFrame({column: np.concatenate([curve[column] for curve in curves]) for column in curves[0]})
    return table, monthly.assign(currency=terms.fuel.currency)


def saving_ends(
    cases: Iterable[Planner], plan: Plan, against: Plan, fuel_range_pct: float, work_range_pct: float = 0
) -> tuple[float, float]:
    """The least and the most that a plan saves in these cases, at low or high prices. Both plans are fixed."""
    savings = []
    for case in cases:
        new, old = case.follow(plan), case.follow(against)
        saving = old.total_cost - new.total_cost
        fuel, carbon = (float(old.costs[kind].sum() - new.costs[kind].sum()) for kind in ("fuel_cost", "carbon_cost"))
        swing = (fuel_range_pct * abs(fuel) + work_range_pct * abs(saving - fuel - carbon)) / 100
        savings += [saving - swing, saving + swing]
    return min(savings), max(savings)


def with_saving_range(
    table: pd.DataFrame, plans: Plans, cases: Iterable[Planner], prices: Prices, costs: Costs
) -> pd.DataFrame:
    """The strategies, with the range of the cheapest one's saving."""
    cheapest, after = table["is_cheapest"], list(table).index("saving") + 1
    best, current = (plans[name][1] for name in (table["strategy"][cheapest].item(), "current"))
    work_range_pct = _GUESSED_WORK_RANGE_PCT * (None in (costs.cleaning, costs.docking))
    ends = saving_ends(cases, best, current, prices.fuel_range_pct, work_range_pct)
    table = table.copy()
    for place, name, end in zip((after, after + 1), ("saving_low", "saving_high"), ends, strict=True):
        table.insert(place, name, np.where(cheapest, end, np.nan))
    return table


def _own_plan(outlook: Planner, strategy: Strategy) -> Plan:
    terms, state = outlook.terms, outlook.state
    every = strategy.dock_every_months or terms.dock_every_months
    first = outlook.next_docking if every == terms.dock_every_months else max(every - state.months_since_docking, 0)
    schedule = regular_schedule(outlook.months, first, every, strategy.clean_every_months, state.months_since_cleaning)
    if strategy.grooming and first > 0 and state.months_since_cleaning > 0:
        # A soft brush does not shift established growth.
        schedule = replace(schedule, cleanings=tuple(sorted({0, *schedule.cleanings})))
    return Plan(schedule, strategy.coating or terms.coating, strategy.grooming)


def _docks_often_enough(outlook: Planner, schedule: Schedule) -> bool:
    stops = [*schedule.dockings, outlook.months]
    longest = outlook.terms.max_docking_interval_months
    return bool(stops[0] <= outlook.first_docking_by and np.all(np.diff(stops) <= longest))


def _describe(dock_every: int, clean_every: int | None, grooming: bool) -> str:
    steps = ["weekly grooming"] * grooming
    if clean_every is not None and clean_every < dock_every:
        steps.append(f"cleaning in the water {_every(clean_every)}")
    return ", ".join([*steps, f"docking {_every(dock_every)}"])


def _every(months: int) -> str:
    count, unit = (months // 12, "year") if months % 12 == 0 else (months, "month")
    return f"every {unit}" if count == 1 else f"every {count} {unit}s"
