"""Fouling so far, under the names of release 0.1.0."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hullwise.condition.condition import Condition, by_month
from hullwise.condition.estimate import ConditionModel
from hullwise.condition.points import to_points
from hullwise.condition.roughness import day_rows
from hullwise.decision import fuel
from hullwise.decision.losses import loss_rows
from hullwise.lifetime.history import History
from hullwise.lifetime.measured import Measurements
from hullwise.lifetime.tables import FOULING_DAILY, FOULING_MONTHLY
from hullwise.operating.days import OperatingDays
from hullwise.schema import TableRows

Histories = Iterable[tuple[OperatingDays, History | None]]


def daily_fouling(histories: Histories) -> pd.DataFrame:
    """The rows of `fouling_daily`."""
    made = TableRows([FOULING_DAILY])
    for days, condition in conditions_of(histories):
        if condition:
            made.add_columns(FOULING_DAILY, days.mmsi, day_rows(condition))
    return made.frames()[FOULING_DAILY.name]


def monthly_losses(histories: Histories, fouling_daily: pd.DataFrame, measurements: Measurements) -> pd.DataFrame:
    """The rows of `fouling_monthly`. The histories already hold all that `measurements` has to say."""
    made, song_pct = (
        TableRows([FOULING_MONTHLY]),
        fouling_daily.set_index(["mmsi", "date"])["uncalibrated_speed_loss_pct"],
    )
    for days, condition in conditions_of(histories):
        if condition and days.mmsi in song_pct.index:
            own_pct = song_pct.loc[days.mmsi].reindex(days.days).to_numpy(float)
            made.add_columns(FOULING_MONTHLY, days.mmsi, loss_rows(condition, fuel.ModelledFuel(), own_pct))
    return made.frames()[FOULING_MONTHLY.name]


def clean_fuel_t(record: OperatingDays, increase: np.ndarray) -> np.ndarray:
    """Each day's fuel with a clean hull."""
    return fuel.clean_fuel_t(record, increase)


def conditions_of(histories: Histories) -> Iterator[tuple[OperatingDays, Condition | None]]:
    return ((days, condition_of(history) if history else None) for days, history in histories)


def condition_of(history: History) -> Condition:
    """A model that release 0.1.0 fitted, or an extreme, sets the level; the prior gives the rest."""
    model = history.model
    if model.condition and not model.end_offset_pct:
        return model.condition
    condition = model.condition or ConditionModel(history.record).estimate()
    if not model.is_fitted and not model.condition:
        return condition
    loss_pct, margin_pct = history.speed_loss_pct + (model.end_offset_pct or 0), model.end_range_pct or 0
    daily = to_points(np.clip(loss_pct + margin_pct * np.array([[0], [-1], [1]]), 0, 80))
    points = np.interp([0, 0.6, 1, 1.4, 2], [0, 1, 2], daily[[1, 0, 2], -1])
    return replace(
        condition,
        daily=daily,
        monthly=by_month(history.record, daily.T).T,
        state=replace(condition.state, points=tuple(points), speed_exponent=model.speed_exponent),
        basis=np.full(len(condition.basis), "measured" if model.evidence == "log" else "prior", dtype=object),
        evidence="log" if model.evidence == "log" else condition.evidence,
    )
