"""Set up each ship's growth model, and fit it to the measured speed loss where there is any."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hullwise.lifetime._notes import model_note
from hullwise.lifetime._outlook import DAYS_PER_MONTH
from hullwise.lifetime._record import ShipRecord, ship_records
from hullwise.lifetime._terms import DEFAULT_CLEANED_SHARE
from hullwise.lifetime.growth import growth_constants
from hullwise.lifetime.history import Cleaning, GrowthModel, History
from hullwise.lifetime.measured import MeasuredLoss, Measurements
from hullwise.lifetime.tables import FOULING_CALIBRATION, FOULING_CLEANINGS
from hullwise.settings import Fleet

_GUESSED_HULL_AGE_MONTHS = 12
_WORK_BY_THOROUGHNESS = ("propeller-cleaning", "detected", "hull-cleaning", "dry-dock")
# No smooth curve follows a real hull more closely than this, in points of speed loss.
_SHAPE_ERROR_PCT = 0.15
_STARTING_PACES = (0.3, 1.0, 3.0)
_LEAST_VISIBLE_LOSS_PCT = 1.0


@dataclass(frozen=True)
class _Prior:
    """What is believed of a fitted number before the data is seen. It decides only what the data leaves open."""

    centre: float
    spread: float
    low: float
    high: float


def calibrate(
    operating_daily: pd.DataFrame, vessels: pd.DataFrame, measurements: Measurements, fleet: Fleet
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows of `fouling_calibration` and `fouling_cleanings`."""
    models, cleanings = [], []
    for record in ship_records(operating_daily, vessels, fleet):
        if not record.has_enough_data:
            models.append({"mmsi": record.mmsi, "note": model_note(record, None, None)})
            continue
        model, measured = _published_model(record), measurements.of(record)
        if measured is not None:
            model = fit_growth(record, model, measured)
        models.append({"mmsi": record.mmsi, **model.row(), "note": model_note(record, model, measured)})
        cleanings += [(record.mmsi, *cleaning) for cleaning in model.cleanings]
    return (
        pd.DataFrame(models, columns=FOULING_CALIBRATION.names),
        pd.DataFrame(cleanings, columns=FOULING_CLEANINGS.names),
    )


def fit_growth(record: ShipRecord, published: GrowthModel, measured: MeasuredLoss) -> GrowthModel:
    """Fit pace, severity, delay, growth under way and each cleaning's reach to the monthly speed loss."""
    from scipy.optimize import least_squares  # Slow to import, and most runs fit nothing.

    detected = [Cleaning(date, "detected", DEFAULT_CLEANED_SHARE, "default") for date in measured.recoveries]
    start = replace(
        published,
        cleanings=_one_a_day([*published.cleanings, *detected]),
        speed_exponent=measured.speed_exponent or published.speed_exponent,
    )
    first, last = measured.first_day, measured.last_day
    free = [i for i, work in enumerate(start.cleanings) if work.kind != "dry-dock" and first < work.date < last]
    fits_age = start.hull_age_source == "guess"
    least_age_days = max([0, *(-record.day_number(work.date) for work in start.cleanings)])
    slime_peak_days = growth_constants(record.mean_temp_c).slime_peak_days
    months = len(measured.loss_pct)
    # A year without fouling shows slow growth. Read as a long delay, it would forecast growth from the day after.
    stays_clean = months >= 12 and not measured.shows_fouling
    priors = [
        _Prior(0, 1.5, np.log(0.01), np.log(50)),
        _Prior(0, 0.5, np.log(0.2), np.log(3)),
        _Prior(0.3, 0.01 if stays_clean else 0.15, 0, 0.8),
        _Prior(0.3, 0.3, 0, 1),
        _Prior(least_age_days, 180, least_age_days, least_age_days + 1800),
        *(_share_prior(start.cleanings[i]) for i in free),
    ]
    centres, spreads, lows, highs = np.array([(p.centre, p.spread, p.low, p.high) for p in priors]).T
    errors_pct = np.hypot(measured.half_range_pct / 1.645, _SHAPE_ERROR_PCT)

    def model_at(values: np.ndarray) -> GrowthModel:
        log_pace, log_severity, head_start, under_way, age_days, *shares = map(float, values)
        cleanings = list(start.cleanings)
        for index, share in zip(free, shares, strict=True):
            cleanings[index] = cleanings[index]._replace(cleaned_share=share)
        return replace(
            start,
            cleanings=tuple(cleanings),
            growth_factor=float(np.exp(log_pace)),
            severity_factor=float(np.exp(log_severity)),
            head_start_days=head_start * slime_peak_days,
            under_way_growth_share=under_way,
            hull_age_days=age_days if fits_age else start.hull_age_days,
        )

    def misses_pct(model: GrowthModel) -> np.ndarray:
        return measured.loss_pct - measured.day_weights @ History(record, model).speed_loss_pct

    def residuals(values: np.ndarray) -> np.ndarray:
        return np.r_[misses_pct(model_at(values)) / errors_pct, (values - centres) / spreads]

    # The curves have two plateaus, so one start can stop on the wrong one.
    fits = [
        least_squares(
            residuals, np.r_[np.log(pace), centres[1:]], bounds=(lows, highs), x_scale=spreads, ftol=1e-4, max_nfev=40
        )
        for pace in _STARTING_PACES
    ]
    model = model_at(min(fits, key=lambda fit: fit.cost).x)
    misses = misses_pct(model)
    recent = np.flatnonzero(measured.months >= max([measured.months[0], *(work.date for work in model.cleanings)]))[-2:]
    return replace(
        model,
        cleanings=_mark_fitted(History(record, model), free),
        evidence=measured.evidence,
        hull_age_source="fitted" if fits_age else start.hull_age_source,
        months_fitted=months,
        measured_until=last,
        fouling_seen=measured.shows_fouling,
        zero_shift_pct=measured.zero_shift_pct,
        fit_error_pct=float(np.sqrt(np.mean(misses**2))),
        end_offset_pct=float(np.average(misses[recent], weights=errors_pct[recent] ** -2)) if len(recent) else 0.0,
        end_range_pct=float(measured.half_range_pct[-1]),
    )


def _published_model(record: ShipRecord) -> GrowthModel:
    """The model as published, from the listed events."""
    stated_share = record.settings.cleaned_share
    shares = {
        "dry-dock": (1.0, "default"),
        "hull-cleaning": (stated_share or DEFAULT_CLEANED_SHARE, "stated" if stated_share else "default"),
        "propeller-cleaning": (0.0, "default"),
    }
    listed = [Cleaning(pd.Timestamp(event.date), event.kind, *shares[event.kind]) for event in record.vessel.events]
    past = _one_a_day([work for work in listed if work.date <= record.days[-1]])
    days_before = {work.date: -record.day_number(work.date) for work in past if work.date <= record.days[0]}
    if docked := [days_before[work.date] for work in past if work.kind == "dry-dock" and work.date in days_before]:
        return GrowthModel(min(docked), "event", record.modelled_speed_exponent(), past)
    stated_months = record.settings.hull_age_months
    age_days = DAYS_PER_MONTH * (_GUESSED_HULL_AGE_MONTHS if stated_months is None else stated_months)
    if stated_months is None and record.particulars.get("built_source") == "stated":
        age_days = min(age_days, -record.day_number(pd.Timestamp(int(record.particulars["built"]), 1, 1)))
    source = "guess" if stated_months is None else "stated"
    return GrowthModel(max([0, age_days, *days_before.values()]), source, record.modelled_speed_exponent(), past)


def _one_a_day(cleanings: list[Cleaning]) -> tuple[Cleaning, ...]:
    ordered = sorted(cleanings, key=lambda work: (work.date, _WORK_BY_THOROUGHNESS.index(work.kind)))
    return tuple({work.date: work for work in ordered}.values())


def _share_prior(cleaning: Cleaning) -> _Prior:
    # The model has no propeller, so what polishing one wins back counts as a small part of the hull.
    return (
        _Prior(0.05, 0.15, 0, 1) if cleaning.kind == "propeller-cleaning" else _Prior(cleaning.cleaned_share, 0.3, 0, 1)
    )


def _mark_fitted(history: History, free: list[int]) -> tuple[Cleaning, ...]:
    """Cleaning a hull that was nearly clean says nothing about how well cleanings work."""
    loss_pct, cleanings = history.speed_loss_pct, list(history.model.cleanings)
    for index in free:
        visible = loss_pct[history.record.day_number(cleanings[index].date) - 1] >= _LEAST_VISIBLE_LOSS_PCT
        cleanings[index] = cleanings[index]._replace(cleaned_share_source="fitted" if visible else "uncertain")
    return tuple(cleanings)
