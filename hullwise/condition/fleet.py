"""The tables of the condition, for any number of ships."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from hullwise.condition import rows
from hullwise.condition.estimate import fit
from hullwise.condition.events import sightings
from hullwise.condition.evidence import EvidenceOf
from hullwise.condition.prior import FleetPrior
from hullwise.condition.roughness import day_rows
from hullwise.condition.tables import (
    FOULING_CALIBRATION,
    FOULING_CLEANINGS,
    FOULING_DAILY,
    FOULING_RATES,
    HULL_CONDITION,
    HULL_EVENTS,
)
from hullwise.operating.days import OperatingDays
from hullwise.schema import TableRows

CONDITION_TABLES = (HULL_CONDITION, HULL_EVENTS, FOULING_CALIBRATION, FOULING_CLEANINGS, FOULING_DAILY)


def rates_of_ships(all_days: Iterable[OperatingDays], evidence_of: EvidenceOf) -> pd.DataFrame:
    """The rows of `fouling_rates`, for the ships that have a log or an inspection."""
    made = TableRows([FOULING_RATES])
    for days in all_days:
        if days.has_enough_data and ((evidence := evidence_of(days)) or sightings(days)):
            made.add_columns(FOULING_RATES, days.mmsi, rows.rate_rows(fit(days, evidence)))
    return made.frames()[FOULING_RATES.name]


def condition_tables(
    all_days: Iterable[OperatingDays], evidence_of: EvidenceOf, prior: FleetPrior
) -> dict[str, pd.DataFrame]:
    """`CONDITION_TABLES` by name, without the note of `fouling_calibration`."""
    made = TableRows(CONDITION_TABLES)
    for days in all_days:
        condition = fit(days, evidence_of(days)).estimate(prior) if days.has_enough_data else None
        state: dict[str, Any] = {}
        if condition:
            state = rows.state_row(condition)
            made.add_columns(HULL_CONDITION, days.mmsi, rows.month_rows(condition))
            made.add_columns(FOULING_DAILY, days.mmsi, day_rows(condition))
            made.add_rows(FOULING_CLEANINGS, days.mmsi, rows.cleaning_rows(condition))
        made.add_rows(FOULING_CALIBRATION, days.mmsi, [state])
        made.add_rows(HULL_EVENTS, days.mmsi, rows.event_rows(days, condition))
    return made.frames()
