"""The tables of losses, strategies and advice, for any number of ships."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from hullwise.condition.condition import Condition
from hullwise.condition.forecast import booked_work, forecast
from hullwise.condition.points import power_increase, to_loss_pct
from hullwise.condition.rows import loss_columns
from hullwise.condition.song import History, published_model
from hullwise.decision.advice import NO_VERDICT, Advice
from hullwise.decision.fuel import FuelPrice, ModelledFuel
from hullwise.decision.intensity import intensity_columns
from hullwise.decision.losses import loss_rows
from hullwise.decision.setting import obstacle, outlook_of, record_hull
from hullwise.decision.strategies import compare_lives
from hullwise.decision.tables import (
    CLEANING_ADVICE,
    CLEANING_FORECAST,
    CLEANING_OPTIONS,
    FOULING_MONTHLY,
    LIFETIME_ASSUMPTIONS,
    LIFETIME_CURVES,
    LIFETIME_STRATEGIES,
)
from hullwise.events import Event
from hullwise.lifetime._terms import Ledger
from hullwise.operating.days import OperatingDays
from hullwise.schema import TableRows

DECISION_TABLES = (
    *(CLEANING_ADVICE, CLEANING_OPTIONS, CLEANING_FORECAST, FOULING_MONTHLY),
    *(LIFETIME_STRATEGIES, LIFETIME_CURVES, LIFETIME_ASSUMPTIONS),
)


def decision_tables(
    conditions: Iterable[tuple[OperatingDays, Condition | None]],
    fuel_basis: pd.DataFrame | None = None,
    fuel_totals: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """`DECISION_TABLES` by name, without the prose of `cleaning_advice`. Every ship gets a row of advice.

    `fuel_basis` is as `hullwise.fuel.calibration.fuel_basis` gives it. `fuel_totals` gives the CII.
    """
    bases = {} if fuel_basis is None else fuel_basis[list(ModelledFuel._fields)].to_dict("index")
    rated = [] if fuel_totals is None else fuel_totals.dropna(subset="cii_attained_g_nm").sort_values("start")
    years = {row["mmsi"]: row for row in pd.DataFrame(rated).to_dict("records")}
    made = TableRows(DECISION_TABLES)
    for days, condition in conditions:
        code, modelled = obstacle(days), ModelledFuel(**bases.get(days.mmsi, {}))
        row: dict[str, Any] = {
            "as_of": days.days[-1] if len(days.days) else None,
            "currency": days.ship.prices.currency,
            **{"verdict": NO_VERDICT, "next_step": "wait", "reason_code": code},
        }
        if condition:
            ledger, points, exponent = Ledger(), condition.monthly[0, -1], condition.state.speed_exponent
            row |= {
                "speed_loss_pct": float(to_loss_pct(points)),
                "power_increase_pct": 100 * float(power_increase(points, exponent)),
                "evidence": condition.evidence,
                "basis": condition.basis[-1],
            }
            if code:
                FuelPrice.of(days.ship, ledger)
            else:
                row |= _decide(condition, modelled, years.get(days.mmsi), ledger, made)
            record_hull(condition, ledger)
            song = History(days, published_model(days, condition.hull_age_days, exponent))
            song_pct = song.speed_loss_pct if days.ship.power_model else None
            made.add_columns(FOULING_MONTHLY, days.mmsi, loss_rows(condition, modelled, song_pct))
            made.add_rows(LIFETIME_ASSUMPTIONS, days.mmsi, (entry._asdict() for entry in ledger))
        made.add_rows(CLEANING_ADVICE, days.mmsi, [row])
    return made.frames()


def _decide(
    condition: Condition, modelled: ModelledFuel, year: dict[str, Any] | None, ledger: Ledger, made: TableRows
) -> dict[str, Any]:
    mmsi, outlook = condition.days.mmsi, outlook_of(condition, modelled, ledger)
    advice = Advice.of(outlook)
    made.add_columns(CLEANING_OPTIONS, mmsi, advice.options.rows(advice.outlook))
    if advice.schedule:
        advised = [Event(date=advice.date(month), kind="hull-cleaning") for month in advice.schedule]
        others = [event for event in booked_work(condition.days) if event.kind != "hull-cleaning"]
        months, points = forecast(condition, [*others, *advised])
        made.add_columns(CLEANING_FORECAST, mmsi, {"month": months.astype("datetime64[s]"), **loss_columns(points)})
    for table, rows in zip(
        (LIFETIME_STRATEGIES, LIFETIME_CURVES), compare_lives(outlook, advice.schedule), strict=True
    ):
        made.add_columns(table, mmsi, {str(name): np.asarray(values) for name, values in rows.items()})
    guessed = {entry.setting for entry in ledger if entry.source == "default"}
    guesses = {
        "prices_guessed": bool(guessed & {"prices.fuel_per_t", "costs.cleaning"}),
        "docking_guessed": "next_docking" in guessed,
    }
    return advice.row() | guesses | intensity_columns(outlook, advice.schedule, year, modelled)
