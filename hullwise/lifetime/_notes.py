"""What a ship's fouling figures rest on, in plain words."""

from hullwise.lifetime._outlook import DAYS_PER_MONTH
from hullwise.lifetime._record import ShipRecord
from hullwise.lifetime.growth import EQUATORIAL_C, MEDITERRANEAN_C, is_extrapolated
from hullwise.lifetime.history import GrowthModel
from hullwise.lifetime.measured import MeasuredLoss
from hullwise.words import count, duration, percent

NO_HULL = "The ship's size is not known; state length_overall_m and beam_m in fleet.toml."
_WELL_COVERED = 0.9


def model_note(record: ShipRecord, model: GrowthModel | None, measured: MeasuredLoss | None) -> str:
    """The `note` of `fouling_calibration`."""
    if model is None:
        return too_little_data(record)
    sentences = _unfitted(record, model) if measured is None else _fitted(model, measured)
    if record.sea_temp_source == "guess":
        sentences.append(
            f"The data has no sea temperature, so {record.mean_temp_c:.1f} °C is a guess; state sea_temp_c under "
            "[vessels.lifetime]."
        )
    if record.ship is None:
        sentences.append(NO_HULL)
    return " ".join(sentences)


def too_little_data(record: ShipRecord) -> str:
    if not len(record.days):
        return "There is no AIS or log data that shows whether this ship moved, so fouling is not modelled."
    return f"The data covers only {duration(record.observed_h.sum())}, too little to model fouling."


def extrapolation_note(record: ShipRecord) -> list[str]:
    if not is_extrapolated(record.mean_temp_c):
        return []
    return [
        f"Growth is extrapolated: the sea averages {record.mean_temp_c:.1f} °C, and the growth data is from "
        f"{MEDITERRANEAN_C} and {EQUATORIAL_C} °C."
    ]


def _unfitted(record: ShipRecord, model: GrowthModel) -> list[str]:
    sentences = [
        "These figures rest on the published growth model alone; fitting it takes three months of on-board log."
    ]
    if model.hull_age_source == "guess":
        sentences.append(
            f"No docking is listed before the data, so the hull's age at its start is a guess: "
            f"{count(model.hull_age_days / DAYS_PER_MONTH, 'month')}. List the last docking in events."
        )
    if (coverage := record.observed_h.mean() / 24) < _WELL_COVERED and record.settings.gap_idle_share is None:
        sentences.append(
            f"The data covers {percent(100 * coverage, 0)} of the time, and gaps are not counted as idle, so fouling "
            "may be understated."
        )
    return sentences + extrapolation_note(record)


def _fitted(model: GrowthModel, measured: MeasuredLoss) -> list[str]:
    basis = "speed loss from the log" if model.evidence == "log" else "apparent speed loss from AIS"
    sentences = [
        f"Growth is fitted to {count(model.months_fitted, 'month')} of {basis}, and typically misses a month's "
        f"value by {model.fit_error_pct:.2f} percentage points."
    ]
    if model.evidence == "ais":
        sentences.append("An apparent loss can have other causes, and a crew can hide fouling by using more power.")
    if measured.zero_shift_pct:
        sentences.append(
            f"The hull was later {measured.zero_shift_pct:.1f} points faster than in its reference period, so that "
            "best month is taken as clean."
        )
    elif not measured.reference_was_clean:
        sentences.append("The hull may have been fouled in the reference period; the true losses are then higher.")
    return sentences
