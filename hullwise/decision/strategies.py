"""Strategies over a ship's life, from her condition and against the baseline of her advice."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hullwise.condition.prior import COLDEST_KNOWN_C
from hullwise.decision.outlook import ShipOutlook
from hullwise.lifetime._strategies import all_plans, compare, with_saving_range

_CASES = 8


def compare_lives(outlook: ShipOutlook, advised: tuple[int, ...]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `lifetime_strategies` and `lifetime_curves`, without `mmsi`."""
    condition, ship = outlook.condition, outlook.condition.days.ship
    life = replace(outlook.until(12 * ship.lifetime.years).with_cases(_CASES), advised=advised)
    plans = all_plans(life, ship.lifetime.strategies)
    totals, curves = compare(life, plans)
    median, state = condition.state.cases(1), condition.state
    extremes = [
        replace(life, cases=replace(median, points=np.array([state.points[end]]), rate=np.array([state.rate[end]])))
        for end in (0, -1)
    ]
    totals = with_saving_range(totals, plans, (life, *extremes), ship.prices, ship.lifetime.costs)
    extrapolated = condition.days.mean_temp_c < COLDEST_KNOWN_C
    return totals.assign(extrapolated=extrapolated, evidence=condition.evidence, baseline=outlook.baseline.kind), curves
