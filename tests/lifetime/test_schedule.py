from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

from hullwise.lifetime._outlook import Plan, calendar
from hullwise.lifetime._schedule import Schedule, regular_schedule
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.scenario import scenario_outlook
from hullwise.lifetime.settings import OffSeason, Scenario

MONTHS = 6


def random_outlook(seed):
    """A few months of fast growth, with prices at which cleaning, docking and waiting all compete."""
    rng = np.random.default_rng(seed)
    boat = Scenario(length_m=30, speed_kn=10, hours_per_day=8, fuel_t_per_day=1, sea_temp_c=rng.uniform(10, 30))
    outlook = scenario_outlook(boat, Ledger())
    days, month_starts = calendar(pd.Timestamp("2024-01-31"), MONTHS)
    terms = replace(
        outlook.terms,
        discount_rate_pct=rng.uniform(0, 30),
        cleaning=rng.uniform(300, 5000),
        docking=rng.uniform(1000, 12_000),
        coating_costs={"self-polishing": rng.uniform(0, 2000)},
        cleaning_off_hire=rng.uniform(0, 1000),
        docking_off_hire=rng.uniform(0, 4000),
        cleaned_share=rng.choice([0.3, 0.6, 0.8, 1]),
        max_docking_interval_months=rng.choice([60, 60, 3, 5]),
        fuel=replace(outlook.terms.fuel, carbon_per_t=rng.uniform(0, 100)),
    )
    return replace(
        outlook,
        days=days,
        month_starts=month_starts,
        exposure_days=rng.uniform(0, rng.uniform(2, 12), len(days)),
        clean_fuel_t=rng.uniform(0, 2, len(days)),
        off_season=OffSeason(start="04-15", end="05-31"),
        terms=terms,
    )


def every_schedule(works):
    for choice in product(works, repeat=MONTHS):
        yield Schedule(*(tuple(m for m, work in enumerate(choice) if work == kind) for kind in ("dock", "clean")))


def cost(outlook, schedule):
    return outlook.follow(Plan(schedule, "self-polishing")).total_cost


def docks_in_time(outlook, schedule):
    longest = outlook.terms.max_docking_interval_months
    return max(np.diff([0, *schedule.dockings, MONTHS])) <= longest


@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_schedule_equals_brute_force(seed):
    outlook = random_outlook(seed)
    allowed = [schedule for schedule in every_schedule(("wait", "clean", "dock")) if docks_in_time(outlook, schedule)]
    found = outlook.cheapest()
    assert found in allowed
    assert cost(outlook, found) == pytest.approx(min(cost(outlook, schedule) for schedule in allowed), rel=1e-10)


def test_the_random_cases_call_for_mixed_schedules():
    schedules = [random_outlook(seed).cheapest() for seed in range(8)]
    assert any(schedule.dockings and schedule.cleanings for schedule in schedules)
    assert len(set(schedules)) >= 6


def test_regular_cleanings_count_from_the_last_work_and_skip_the_eve_of_a_docking():
    schedule = regular_schedule(60, first_docking=20, dock_every=26, clean_every=12, months_since_cleaning=9)
    assert schedule == Schedule(dockings=(20, 46), cleanings=(3, 32, 58))


def test_months_from_the_31st_fall_on_each_months_last_day():
    days, starts = calendar(pd.Timestamp("2024-01-31"), 3)
    assert days[starts].strftime("%m-%d").tolist() == ["01-31", "02-29", "03-31"]
    assert days[-1] == pd.Timestamp("2024-04-29")
