"""Joins a ship's condition with her prices, plans and trade, and records every assumption on the way."""

from dataclasses import replace
from typing import Any

import numpy as np

from hullwise.condition.condition import Condition
from hullwise.condition.prior import AGEING_SHARE, paint_factor
from hullwise.condition.state import BRUSHING_WEAR
from hullwise.decision.baseline import booked_months, cleaning_baseline, docking_due
from hullwise.decision.fuel import FuelPrice, ModelledFuel
from hullwise.decision.outlook import ShipOutlook
from hullwise.decision.trade import trade_ahead
from hullwise.lifetime._outlook import HullState, in_off_season
from hullwise.lifetime._terms import Assumption, Ledger, resolve_terms, work_cost
from hullwise.operating.days import OperatingDays
from hullwise.units import DAYS_PER_MONTH

LEAST_DAYS = 7
_CASES = 24
_SOURCES = {"stated": "stated", "habit": "data", "assumed": "default", "data": "data", "guess": "default"}


def obstacle(days: OperatingDays) -> str | None:
    """The code of the reason why the ship's future cannot be worked out, if it cannot."""
    if not len(days.days):
        return "no_data"
    if days.observed_h.sum() < 24 * LEAST_DAYS:
        return "too_little_data"
    if days.ship.power_model is None:
        return "no_size"
    if not np.isfinite(days.daily["stw_kn"]).any():
        return "never_under_way"
    sailing = ~in_off_season(days.days, days.ship.lifetime.off_season) & (days.observed_sea_h > 0)
    return None if np.nansum(days.daily["main_fuel_t"][sailing]) > 0 else "no_fuel"


def outlook_of(condition: Condition, modelled: ModelledFuel, ledger: Ledger) -> ShipOutlook:
    """For the years that the settings ask for, and at least up to the next docking. There must be no `obstacle`."""
    days, ship = condition.days, condition.days.ship
    settings, prices, model = ship.lifetime, ship.prices, ship.power_model
    assert model is not None
    area_m2 = float(model.wetted_area_m2(ship.particulars["design_draught_m"]))
    ledger.record("wetted_area_m2", "Wetted area", "m²", area_m2, ship.particulars["wetted_area_m2_source"] == "stated")
    price, baseline = FuelPrice.of(ship, ledger), cleaning_baseline(condition)
    cleaned = condition.state.cleaned_share, "fitted" if condition.share_is_measured else "default"
    length_m, habit = float(model.length_waterline_m), ship.docking_habit_months
    terms = resolve_terms(
        settings, prices, price.terms, length_m, area_m2, ledger, cleaned, habit, ship.carries_passengers
    )
    plan: dict[str, Any] = {"value": baseline.clean_every_months, "source": _SOURCES[baseline.kind]}
    ledger[:] = [row._replace(**plan) if row.setting == "clean_every_months" else row for row in ledger]
    booked = booked_months(condition, "dry-dock")
    next_docking = booked[0] if booked else docking_due(condition, terms)
    trade = trade_ahead(condition, modelled, max(12 * settings.years, next_docking))
    outlook = ShipOutlook(
        condition,
        trade,
        replace(terms, clean_every_months=baseline.clean_every_months),
        price,
        baseline,
        HullState(
            months_since_docking=round(condition.days_since("dry-dock") / DAYS_PER_MONTH),
            months_since_cleaning=baseline.months_into_interval,
        ),
        next_docking,
        condition.state.cases(_CASES),
        polishing_cost=work_cost("polishing", "Polishing the propeller", 25 * area_m2**0.57, settings, prices, ledger),
        inspection_cost=work_cost("inspection", "An inspection", 6 * area_m2**0.67, settings, prices, ledger),
    )
    ledger += [
        Assumption("idle_share", "Time spent idle", float(days.idle_share.mean()), "share", "data"),
        Assumption("unknown_share", "Time not accounted for", float(days.hours.unknown_h.mean() / 24), "share", "data"),
        Assumption("clean_fuel_t", "Main engines' fuel with a clean hull", trade.yearly_fuel_t, "t/year", "data"),
        Assumption("usual_stw_kn", "Usual speed", days.usual_stw_kn, "kn", "data"),
        Assumption("next_docking", "Next docking in", next_docking, "months", "stated" if booked else "default"),
        Assumption("ageing_share", "Part of the growth that only a docking removes", AGEING_SHARE, "share", "default"),
        Assumption("brushing_wear", "Faster growth after each cleaning", BRUSHING_WEAR, "share", "default"),
    ]
    for name, label, unit, section in (
        ("prices.fuel_range_pct", "Range of the fuel price", "± %", prices),
        ("idle_limit_days", "Longest stay in warm water that is not flagged", "days", settings),
    ):
        key = name.removeprefix("prices.")
        ledger.record(name, label, unit, getattr(section, key), key in section.model_fields_set)
    if settings.gap_idle_share is not None:
        ledger.record("gap_idle_share", "Time without data that counts as idle", "share", settings.gap_idle_share, True)
    return outlook


def record_hull(condition: Condition, ledger: Ledger) -> None:
    """What the condition itself assumes."""
    days, ship = condition.days, condition.days.ship
    label = "Time from the last docking to the start of the data"
    ledger.record("hull_age_months", label, "months", condition.hull_age_days / DAYS_PER_MONTH, condition.knows_age)
    ledger.record("paint", "Growth on her paint", "× market average", paint_factor(ship), ship.paint is not None)
    ledger.append(
        Assumption("sea_temp_c", "Mean sea temperature", days.mean_temp_c, "°C", _SOURCES[days.sea_temp_source])
    )
