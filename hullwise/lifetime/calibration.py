"""The condition from monthly speed loss, under the names of release 0.1.0. `hullwise.assess` is the easier way."""

import pandas as pd

from hullwise.condition import rows
from hullwise.condition.estimate import ConditionModel
from hullwise.lifetime.history import GrowthModel, model_of
from hullwise.lifetime.measured import MeasuredLoss, Measurements
from hullwise.operating.days import OperatingDays, days_by_ship
from hullwise.settings import Fleet
from hullwise.ship import fleet_ships
from hullwise.stages import estimate_conditions


def calibrate(
    operating_daily: pd.DataFrame, vessels: pd.DataFrame, measurements: Measurements, fleet: Fleet
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `fouling_calibration` and `fouling_cleanings`."""
    all_days = list(days_by_ship(operating_daily, fleet_ships(fleet, vessels)))
    tables = estimate_conditions(all_days, lambda days: loss.as_evidence() if (loss := measurements.of(days)) else None)
    return tables["fouling_calibration"], tables["fouling_cleanings"]


def fit_growth(record: OperatingDays, published: GrowthModel, measured: MeasuredLoss) -> GrowthModel:
    """One ship's condition. Its age and work come from the ship's events; `published` is no longer needed."""
    condition = ConditionModel(record, measured.as_evidence()).estimate()
    return model_of(rows.state_row(condition), pd.DataFrame(rows.cleaning_rows(condition)), condition)
