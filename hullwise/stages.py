"""The middle of the chain, from tables to tables. The assets and `hullwise.assess` both call these."""

from collections.abc import Iterable, Sequence

import pandas as pd

from hullwise.condition.condition import Condition
from hullwise.condition.evidence import EvidenceOf
from hullwise.condition.fleet import condition_tables
from hullwise.condition.prior import COLDEST_KNOWN_C, FleetPrior
from hullwise.decision.fleet import decision_tables
from hullwise.operating.days import OperatingDays
from hullwise.report import wording
from hullwise.schema import records


def estimate_conditions(
    all_days: Sequence[OperatingDays], evidence: EvidenceOf, fouling_rates: pd.DataFrame | None = None
) -> dict[str, pd.DataFrame]:
    """`hull_condition` and the tables that are made with it."""
    tables = condition_tables(all_days, evidence, FleetPrior(fouling_rates))
    states = tables["fouling_calibration"]
    states["note"] = [
        wording.condition_note(
            row, days.has_enough_data and days.mean_temp_c < COLDEST_KNOWN_C, days.sea_temp_source == "guess"
        )
        for row, days in zip(records(states), all_days, strict=True)
    ]
    return tables


def decide(
    conditions: Iterable[tuple[OperatingDays, Condition | None]],
    fuel_basis: pd.DataFrame | None = None,
    fuel_totals: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """`cleaning_advice` and the tables that are made with it."""
    conditions = list(conditions)
    tables = decision_tables(conditions, fuel_basis, fuel_totals)
    advice = tables["cleaning_advice"]
    advice["reason"] = [
        wording.reason(row, bool(days.ship.particulars["simulated"]))
        for row, (days, _) in zip(records(advice), conditions, strict=True)
    ]
    return tables
