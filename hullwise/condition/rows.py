"""A condition as rows of its tables, and back."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition.condition import Condition, Effect, by_month
from hullwise.condition.estimate import ConditionModel
from hullwise.condition.events import Work, date_of, source_of
from hullwise.condition.forecast import booked_work, forecast
from hullwise.condition.points import power_increase, to_loss_pct, to_points
from hullwise.condition.prior import MEDIAN_RATE, RATES, kinship
from hullwise.condition.state import PresentCondition
from hullwise.condition.tables import LOSS_COLUMNS
from hullwise.operating.days import OperatingDays

Row = Mapping[str, Any]

_SURE_LOSS_POINTS = 0.5
_LEAST_VISIBLE_POINTS = 1.5
_LOSSES = [column.name for column in LOSS_COLUMNS]


def rate_rows(model: ConditionModel) -> dict[str, Any]:
    """Of `fouling_rates`."""
    fits = model.posterior.log_likelihood
    return {"rate_pct_per_year": RATES, "log_likelihood": fits, **kinship(model.days.ship.particulars)}


def loss_columns(points: Floats) -> dict[str, Floats]:
    return dict(zip(_LOSSES, to_loss_pct(points), strict=True))


def month_rows(condition: Condition) -> dict[str, Any]:
    """Of `hull_condition`."""
    ahead, expected = forecast(condition, booked_work(condition.days))
    months, points = np.r_[condition.days.month_of_day[0], ahead], np.hstack([condition.monthly, expected])
    return {
        "month": months.astype("datetime64[s]"),
        **loss_columns(points),
        "power_increase_pct": 100 * power_increase(points[0], condition.state.speed_exponent),
        "is_forecast": months >= ahead[0],
        "basis": np.r_[condition.basis, np.full(len(ahead), condition.basis[-1], dtype=object)],
    }


def event_rows(days: OperatingDays, condition: Condition | None) -> list[Row]:
    """Of `hull_events`."""
    rows: dict[tuple[pd.Timestamp, str], dict[str, Any]] = {}
    for event in days.ship.events:
        listed = {"parts": ", ".join(event.parts_covered) or None, "source": source_of(event, days.ship)}
        rows[pd.Timestamp(event.date), event.kind] = event.model_dump(exclude={"date", "kind"}) | listed
    for work, before, after, is_measured in condition.effects if condition else ():
        row = rows.setdefault((date_of(work, days), work.kind), {"source": work.source})
        row.update(before_pct=float(to_loss_pct(before)), after_pct=float(to_loss_pct(after)), is_measured=is_measured)
    return [{"date": date, "kind": kind, **row} for (date, kind), row in rows.items()]


def cleaning_rows(condition: Condition) -> Iterator[Row]:
    """Of `fouling_cleanings`."""
    days = condition.days
    if condition.knows_age and _age_source(condition) == "event":
        date = days.days[0] - pd.Timedelta(days=condition.hull_age_days)
        yield {"date": date, "kind": "dry-dock", "cleaned_share": 1.0, "cleaned_share_source": "default"}
    for work, before, after, is_measured in condition.effects:
        if work.kind == "sudden-loss":
            continue
        stated = work.kind == "hull-cleaning" and days.ship.lifetime.cleaned_share is not None
        source = "stated" if stated else "default"
        if is_measured and not work.is_docking:
            source = "fitted" if before >= _LEAST_VISIBLE_POINTS else "uncertain"
        yield {
            "date": date_of(work, days),
            "kind": "detected" if work.source == "detected" else work.kind,
            "cleaned_share": 1.0 if work.is_docking else float(np.clip(1 - after / max(before, 1e-3), 0, 1)),
            "cleaned_share_source": source,
            "before_pct": float(to_loss_pct(before)),
            "after_pct": float(to_loss_pct(after)),
            "coverage_share": work.coverage,
            "likely_kind": work.kind,
        }


def state_row(condition: Condition) -> dict[str, Any]:
    """Of `fouling_calibration`, without its note."""
    state, logged = condition.state, condition.evidence == "log"
    stated = condition.days.ship.lifetime.cleaned_share is not None
    return {
        "evidence": condition.evidence,
        "basis": condition.basis[-1],
        "months_fitted": condition.months_measured,
        "measured_until": condition.measured_until,
        "fouling_seen": bool((condition.monthly[1] > _SURE_LOSS_POINTS).any()) if logged else None,
        "zero_shift_pct": condition.zero_points,
        "growth_factor": state.rate[2] / MEDIAN_RATE,
        "severity_factor": 1.0,
        "head_start_days": 0.0,
        "under_way_growth_share": 0.0,
        "hull_age_days": condition.hull_age_days,
        "hull_age_source": _age_source(condition),
        "fit_error_pct": condition.fit_error_points,
        "end_offset_pct": 0.0 if logged else None,
        "end_range_pct": float(np.diff(to_loss_pct(condition.monthly[1:, -1]))[0] / 2),
        "start_loss_pct": float(to_loss_pct(condition.daily[0, 0])),
        **state.row(),
        "cleaned_share_source": "stated" if stated else "fitted" if condition.share_is_measured else "default",
        "sisters": condition.sisters,
    }


def stored_conditions(
    all_days: Iterable[OperatingDays],
    fouling_calibration: pd.DataFrame,
    fouling_cleanings: pd.DataFrame,
    hull_condition: pd.DataFrame | None = None,
) -> Iterator[tuple[OperatingDays, Condition | None]]:
    """Each ship's condition from its tables; None where there was too little data for one.

    Its days, and without `hull_condition` its months too, are straight lines from one piece of work to the next.
    """
    states = {row["mmsi"]: row for row in fouling_calibration.to_dict("records") if pd.notna(row.get("loss_p50_pct"))}
    cleanings: dict[int, list[Row]] = {}
    for row in fouling_cleanings.sort_values("date").to_dict("records"):
        cleanings.setdefault(row["mmsi"], []).append(row)
    past = None if hull_condition is None else hull_condition[~hull_condition["is_forecast"].astype(bool)]
    positions = {} if past is None else past.groupby("mmsi").indices
    for days in all_days:
        if days.mmsi not in states or not len(days.days):
            yield days, None
            continue
        months = None if past is None else past.iloc[positions[days.mmsi]].sort_values("month")
        yield days, _stored(days, states[days.mmsi], cleanings.get(days.mmsi, []), months)


def _stored(days: OperatingDays, row: Row, cleanings: Sequence[Row], months: pd.DataFrame | None) -> Condition:
    state = PresentCondition.from_row(row)
    effects = tuple(_effect(days, work) for work in cleanings if pd.notna(work.get("before_pct")))
    corners = [(0.0, float(to_points(row["start_loss_pct"])))]
    for work, before, after, _ in effects:
        corners += [(work.day - 0.5, before), (work.day, after)] * (0 < work.day < len(days.days))
    days_at, points_at = np.array([*corners, (len(days.days) - 1, state.points[2])]).T
    path = np.interp(np.arange(len(days.days)), days_at, points_at)
    margins = np.array([0, state.points[0] - state.points[2], state.points[-1] - state.points[2]])
    daily = np.maximum(path + margins[:, None] * np.minimum((path + 0.5) / (state.points[2] + 0.5), 2), 0)
    monthly = by_month(days, daily.T).T if months is None else to_points(months[_LOSSES].to_numpy(float).T)
    return Condition(
        days,
        daily,
        monthly,
        np.full(monthly.shape[1], row["basis"], dtype=object) if months is None else months["basis"].to_numpy(object),
        state,
        effects,
        hull_age_days=int(row["hull_age_days"]),
        knows_age=row["hull_age_source"] != "guess",
        evidence=row["evidence"],
        measured_until=_known(row["measured_until"]),
        months_measured=int(row["months_fitted"]),
        zero_points=_known(row["zero_shift_pct"]),
        fit_error_points=_known(row["fit_error_pct"]),
        share_is_measured=row["cleaned_share_source"] == "fitted",
        sisters=int(row["sisters"]),
    )


def _effect(days: OperatingDays, row: Row) -> Effect:
    source = "detected" if row["kind"] == "detected" else "stated"
    day = days.day_number(row["date"])
    work = Work(day, row["likely_kind"], source, row["cleaned_share"], coverage=row["coverage_share"])
    before, after = to_points([row["before_pct"], row["after_pct"]]).tolist()
    return Effect(work, before, after, row["cleaned_share_source"] in ("fitted", "uncertain"))


def _age_source(condition: Condition) -> str:
    if not condition.knows_age:
        return "guess"
    first = condition.days.days[0].date()
    return "event" if any(e.kind == "dry-dock" and e.date <= first for e in condition.days.ship.events) else "stated"


def _known(value: Any) -> Any:
    return None if pd.isna(value) else value
