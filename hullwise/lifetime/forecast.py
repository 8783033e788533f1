"""Carry a ship's history forward: the same trade, season by season, from the state in which its data ends."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hullwise.lifetime._notes import NO_HULL, too_little_data
from hullwise.lifetime._outlook import (
    DAYS_PER_MONTH,
    DAYS_PER_YEAR,
    HullState,
    Outlook,
    calendar,
    in_off_season,
    is_ashore,
)
from hullwise.lifetime._record import ShipRecord
from hullwise.lifetime._strategies import all_plans, compare, with_saving_range
from hullwise.lifetime._terms import Assumption, Ledger, Terms, resolve_terms
from hullwise.lifetime.growth import growth_pace, is_extrapolated
from hullwise.lifetime.history import History
from hullwise.lifetime.losses import Histories, clean_fuel_t
from hullwise.lifetime.tables import LIFETIME_ASSUMPTIONS, LIFETIME_CURVES, LIFETIME_STRATEGIES

_LEAST_DAYS = 7
_LEAST_DAYS_IN_A_SEASON = 10
# One failed cleaning does not show that no cleaning can work.
_LEAST_CLEANED_SHARE = 0.1
_LEAST_MONTHS_TO_A_GUESSED_DOCKING = 12
_SHORTEST_HABIT_DAYS = 150
_PASSENGER_TYPES = ("ro-pax", "passenger", "high-speed-craft")
_FARTHEST_MONTH = 600
_SOURCES = {"event": "stated", "guess": "default"}


def obstacle(record: ShipRecord, history: History | None) -> str | None:
    """Why the ship's future cannot be worked out, if it cannot."""
    if history is None:
        return too_little_data(record)
    if record.observed_h.sum() / 24 < _LEAST_DAYS:
        return f"The data covers under {_LEAST_DAYS} days, too little to tell how the ship is run."
    if record.ship is None:
        return NO_HULL
    fuel_t = record.daily["main_fuel_t"][~in_off_season(record.days, record.settings.off_season)]
    if not np.isfinite(record.daily["stw_kn"]).any():
        return "The ship was never seen under way, so there is no fuel that a cleaning could save."
    if not np.nansum(fuel_t) > 0:
        return "The data gives neither fuel nor power for the working season, so the fuel saved is not known."
    return None


def ship_outlook(
    history: History, ledger: Ledger, to_next_docking: bool = False, case: History | None = None
) -> Outlook:
    """The years that the settings ask for, or the months up to the next docking. There must be no `obstacle`.

    With `case`, one of the history's extremes, fouling follows that, while the trade and the plan stay the same.
    """
    record, settings, case = history.record, history.record.settings, case or history
    terms = _terms(history, ledger)
    start = record.days[-1] + pd.Timedelta(days=1)
    state = _state(history, case)
    booked_dockings = _booked(record, "dry-dock")
    next_docking = min(booked_dockings) if booked_dockings else _docking_due(history, terms, state)
    days, month_starts = calendar(start, max(next_docking, 1) if to_next_docking else 12 * settings.years)

    in_season, working = ~in_off_season(record.days, settings.off_season), ~in_off_season(days, settings.off_season)
    known_days = record.known_h / 24 * in_season
    clean_t = clean_fuel_t(record, history.power_increase)
    # A day that the user declares idle burns nothing; a day under way without a fuel figure is unknown.
    clean_t = np.where(record.observed_h > np.nan_to_num(record.daily["idle_h"]), clean_t, np.nan_to_num(clean_t))
    fuel_t = _by_season(record, np.nan_to_num(clean_t) * in_season, known_days * np.isfinite(clean_t), days) * working
    idle = np.where(working, _by_season(record, record.idle_share * in_season, known_days, days), 1)
    temp_c = _by_season(record, record.sea_temp_c, np.ones(len(record.days)), days)
    pace = growth_pace(temp_c, record.mean_temp_c) * ~is_ashore(days, settings.off_season)
    ledger += [
        Assumption("idle_share", "Time spent idle", float(idle.mean()), "share", "data"),
        Assumption(
            "clean_fuel_t", "Main engines' fuel with a clean hull", fuel_t.mean() * DAYS_PER_YEAR, "t/year", "data"
        ),
        Assumption("usual_stw_kn", "Usual speed", record.usual_stw_kn, "kn", "data"),
        Assumption(
            "next_docking", "Next docking in", next_docking, "months", "stated" if booked_dockings else "default"
        ),
    ]
    return Outlook(
        days=days,
        month_starts=month_starts,
        exposure_days=case.exposure_days(idle, pace) * case.unmeasured_pace,
        clean_fuel_t=fuel_t,
        off_season=settings.off_season,
        penalty=case.penalty,
        terms=terms,
        state=state,
        next_docking=next_docking,
        booked_cleanings=_booked(record, "hull-cleaning"),
        calm_share=float(np.nansum(clean_t * record.calm_share) / np.nansum(clean_t)),
    )


def compare_strategies(histories: Histories) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `lifetime_strategies` and `lifetime_curves`."""
    strategies, curves = [], []
    for record, history in histories:
        if history and not obstacle(record, history):
            outlook = ship_outlook(history, Ledger())
            plans = all_plans(outlook, record.settings.strategies)
            totals, monthly = compare(outlook, plans)
            extremes = [ship_outlook(history, Ledger(), case=case) for case in history.extremes()]
            totals = with_saving_range(totals, plans, (outlook, *extremes), record.prices, record.settings.costs)
            basis = {"extrapolated": bool(is_extrapolated(record.mean_temp_c)), "evidence": history.model.evidence}
            strategies.append(totals.assign(mmsi=record.mmsi, **basis))
            curves.append(monthly.assign(mmsi=record.mmsi))
    if not strategies:
        return LIFETIME_STRATEGIES.empty(), LIFETIME_CURVES.empty()
    return pd.concat(strategies, ignore_index=True), pd.concat(curves, ignore_index=True)


def list_assumptions(histories: Histories) -> pd.DataFrame:
    """The rows of `lifetime_assumptions`."""
    rows = [(record.mmsi, *row) for record, history in histories if history for row in _assumptions(history)]
    return pd.DataFrame(rows, columns=LIFETIME_ASSUMPTIONS.names).astype({"value": float})


def _assumptions(history: History) -> Iterator[Assumption]:
    record, model, ledger = history.record, history.model, Ledger()
    if obstacle(record, history):
        record.fuel_terms(ledger)
    else:
        ship_outlook(history, ledger)
        stated = "fuel_range_pct" in record.prices.model_fields_set
        ledger.record("prices.fuel_range_pct", "Range of the fuel price", "± %", record.prices.fuel_range_pct, stated)
    share = record.settings.gap_idle_share
    ledger.record(
        "gap_idle_share", "Part of a gap in the data that counts as idle", "share", share or 0, share is not None
    )
    yield from ledger
    source = _SOURCES.get(model.hull_age_source, model.hull_age_source)
    label = "Time from the last docking to the start of the data"
    yield Assumption("hull_age_months", label, model.hull_age_days / DAYS_PER_MONTH, "months", source)
    source = _SOURCES.get(record.sea_temp_source, record.sea_temp_source)
    yield Assumption("sea_temp_c", "Mean sea temperature", record.mean_temp_c, "°C", source)


def _terms(history: History, ledger: Ledger) -> Terms:
    record = history.record
    assert record.ship is not None
    fitted = [work for work in history.model.cleanings if work.cleaned_share_source == "fitted"]
    shares = [work.cleaned_share for work in fitted if work.kind == "hull-cleaning"]
    shares = shares or [work.cleaned_share for work in fitted if work.kind == "detected"]
    measured_share = max(float(np.mean(shares)), _LEAST_CLEANED_SHARE) if shares else None
    area_m2 = float(record.ship.wetted_area_m2(record.particulars["design_draught_m"]))
    source = "stated" if record.particulars.get("wetted_area_m2_source") == "stated" else "default"
    ledger.append(Assumption("wetted_area_m2", "Wetted area", area_m2, "m²", source))
    fuel = record.fuel_terms(ledger)
    length_m = float(record.ship.length_waterline_m)
    passengers = record.particulars["type"] in _PASSENGER_TYPES
    habit = _docking_habit(record, passengers)
    return resolve_terms(
        record.settings, record.prices, fuel, length_m, area_m2, ledger, measured_share, habit, passengers
    )


def _docking_habit(record: ShipRecord, carries_passengers: bool) -> int | None:
    """The usual months between listed dockings. One interval shows no habit, except on a ferry's yearly routine."""
    dates = sorted({event.date.toordinal() for event in record.vessel.events if event.kind == "dry-dock"})
    months = [days / DAYS_PER_MONTH for days in np.diff(dates) if days > _SHORTEST_HABIT_DAYS]
    enough = 1 if carries_passengers else 2
    return round(float(np.median(months))) if len(months) >= enough else None


def _state(history: History, case: History) -> HullState:
    record, model = history.record, history.model

    def months_since(*kinds: str) -> int:
        days = [record.day_number(work.date) for work in model.cleanings if work.kind in kinds]
        return round((len(record.days) - max([-model.hull_age_days, *days])) / DAYS_PER_MONTH)

    # Work done after the last measurement has removed whatever the model missed.
    renewed = any(work.date > (model.measured_until or work.date) for work in model.cleanings if work.cleaned_share)
    measured = case.power_increase_with(0 if renewed else case.model.end_offset_pct or 0)[-1]
    return HullState(
        edges=tuple(history.edges),
        exposures_days=tuple(case.strip_exposures_days[:, -1]),
        offset=float(measured - case.power_increase[-1]),
        months_since_docking=months_since("dry-dock"),
        months_since_cleaning=months_since("dry-dock", "hull-cleaning", "detected"),
    )


def _booked(record: ShipRecord, kind: str) -> tuple[int, ...]:
    """The months, from the end of the data, of the work that is listed for later."""
    dates = [event.date for event in record.vessel.events if event.kind == kind]
    if kind == "dry-dock" and record.settings.next_docking:
        dates.append(record.settings.next_docking)
    days_ahead = [(date - record.days[-1].date()).days - 1 for date in dates]
    return tuple(min(round(days / DAYS_PER_MONTH), _FARTHEST_MONTH) for days in days_ahead if days >= 0)


def _docking_due(history: History, terms: Terms, state: HullState) -> int:
    due = terms.dock_every_months - state.months_since_docking
    if not history.model.knows_last_docking:
        return max(due, min(terms.dock_every_months, _LEAST_MONTHS_TO_A_GUESSED_DOCKING))
    # Being past an interval that is only a guess shows that the guess is wrong, not that a docking is overdue.
    may_wait = state.months_since_docking + due % terms.dock_every_months <= terms.max_docking_interval_months
    if due < 0 and may_wait and history.record.settings.dock_every_months is None:
        return due % terms.dock_every_months
    return max(due, 0)


def _by_season(record: ShipRecord, amounts: np.ndarray, known_days: np.ndarray, days: pd.DatetimeIndex) -> np.ndarray:
    """The amount per known day in the same calendar month, or over all data for a month that was hardly seen."""
    month = record.days.month.to_numpy()
    sums, known = np.bincount(month, amounts, 13), np.bincount(month, known_days, 13)
    overall = np.full(13, sums.sum() / known.sum())
    return np.divide(sums, known, out=overall, where=known >= _LEAST_DAYS_IN_A_SEASON)[days.month.to_numpy()]
