"""Strategies and assumptions under their names of release 0.1.0."""

import pandas as pd

from hullwise.decision import setting
from hullwise.decision.fuel import ModelledFuel
from hullwise.decision.outlook import ShipOutlook
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.history import History
from hullwise.lifetime.losses import Histories, condition_of, conditions_of
from hullwise.operating.days import OperatingDays
from hullwise.report import wording
from hullwise.stages import decide


def obstacle(record: OperatingDays, history: History | None) -> str | None:
    """Why the ship's future cannot be worked out, if it cannot."""
    lack = wording.obstacle({"mmsi": record.mmsi, "reason_code": setting.obstacle(record)})
    return lack and f"There is no advice for this ship: {lack}."


def ship_outlook(
    history: History, ledger: Ledger, to_next_docking: bool = False, case: History | None = None
) -> ShipOutlook:
    """The years that the settings ask for, or the months up to the next docking. There must be no `obstacle`.

    With `case`, one of the history's extremes, fouling follows that.
    """
    outlook = setting.outlook_of(condition_of(case or history), ModelledFuel(), ledger)
    return outlook.until(max(outlook.next_docking, 1) if to_next_docking else 12 * history.record.ship.lifetime.years)


def compare_strategies(histories: Histories) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `lifetime_strategies` and `lifetime_curves`."""
    tables = decide(conditions_of(histories))
    return tables["lifetime_strategies"], tables["lifetime_curves"]


def list_assumptions(histories: Histories) -> pd.DataFrame:
    """The rows of `lifetime_assumptions`."""
    return decide(conditions_of(histories))["lifetime_assumptions"]
