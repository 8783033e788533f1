"""Fit every method that a ship's data allows, and say in plain words what each rests on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from hullwise.speedloss import _rows
from hullwise.speedloss._apparent import ApparentModel, fit_apparent
from hullwise.speedloss._change_points import ChangePointModel, Series, daily_means, one_thread
from hullwise.speedloss._hybrid import HybridFit, HybridModel, fit_hybrid
from hullwise.speedloss._iso import IsoModel, filter_counts, iso_remarks
from hullwise.speedloss._reference import Reference
from hullwise.speedloss._speed_log import SpeedRepair, plan_repair
from hullwise.speedloss.ship import NotEnoughData, ShipData

if TYPE_CHECKING:
    from hullwise.speedloss._twin import TwinModel

NO_RECORDS = "the ship has neither a log nor a track"

_SEA_TRIAL_SD_PCT = 1.0
_APPARENT = "Apparent speed loss: AIS holds no engine power, so this is not a measurement of fouling."


@dataclass
class ShipModels:
    """A ship's fitted methods. `summaries` are its rows of `twin_models`."""

    summaries: list[dict[str, Any]] = field(default_factory=list)
    models: dict[str, "HybridModel | TwinModel | IsoModel | ApparentModel"] = field(default_factory=dict)
    repair: SpeedRepair = field(default_factory=SpeedRepair)
    iso_filters: pd.DataFrame = field(default_factory=pd.DataFrame)

    def speed_loss(self, ship: ShipData) -> pd.DataFrame:
        """The ship's rows of `speed_loss`."""
        if self.models.keys() - {"apparent"}:
            log = self.repair.apply(_rows.complete(ship))
        if "hybrid" in self.models:
            rows = _rows.sailing(log, ship)
        frames = []
        for summary in self.summaries:
            model = self.models.get(summary["method"])
            if isinstance(model, ApparentModel):
                found = model.losses(ship.hours)
            elif isinstance(model, IsoModel):
                found = model.losses(log, ship)
            elif model is not None:
                found = model.losses(rows)
            else:
                continue
            frames.append(found.assign(method=summary["method"], is_default=summary["is_default"]))
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


@one_thread
def fit_models(ship: ShipData) -> ShipModels:
    """The four log methods if there is a log, and apparent speed loss if there is a track but no usable log."""
    fitted = ShipModels()
    if len(ship.log):
        _fit_log(fitted, ship)
    if "hybrid" not in fitted.models and (len(ship.hours) or ship.log.empty):
        _attempt(fitted, "apparent", lambda: _apparent(ship))
    default = "apparent" if "apparent" in fitted.models or ship.log.empty else "hybrid"
    for summary in fitted.summaries:
        summary["is_default"] = summary["method"] == default
    return fitted


def without_enough(method: str, missing: str) -> dict[str, Any]:
    """The row of `twin_models` for a method that cannot be used."""
    note = f"Not enough data for this: {missing}."
    evidence = "ais" if method == "apparent" else "log"
    return {"method": method, "status": "not_enough_data", "evidence": evidence, "note": note, "trend_allowed": False}


def _attempt(fitted: ShipModels, method: str, fit: Callable[[], tuple[Any, dict[str, Any]]]) -> None:
    try:
        fitted.models[method], summary = fit()
    except NotEnoughData as missing:
        fitted.summaries.append(without_enough(method, str(missing)))
    else:
        fitted.summaries.append({"method": method, "status": "ok", **summary})


def _fit_log(fitted: ShipModels, ship: ShipData) -> None:
    log = _rows.complete(ship)
    fitted.repair = repair = plan_repair(log)
    log = repair.apply(log)
    methods = [*dict.fromkeys(ship.settings.compare_with), "hybrid"]
    remarks = list(repair.remarks)
    try:
        rows = _rows.sailing(log, ship)
        hybrid = fit_hybrid(rows, ship)
    except NotEnoughData as missing:
        for method in methods:
            # Sea trials are a reference of their own, so the standard needs no history.
            if method == "iso19030" and ship.curves is not None:
                _attempt(fitted, method, lambda: _iso(log, ship, None))
            else:
                fitted.summaries.append(without_enough(method, str(missing)))
    else:
        remarks += _log_remarks(rows)
        period = hybrid.reference
        if period.kind == "sea_trial":
            period = Reference("first_months", period.start, period.end)
        fits: dict[str, Callable[[], tuple[Any, dict[str, Any]]]] = {
            "iso19030": lambda: _iso(log, ship, period if ship.curves is None else None),
            "shallow_elm": lambda: _twin(rows, ship, period, deep=False),
            "deep_elm": lambda: _twin(rows, ship, period, deep=True),
            "hybrid": lambda: _hybrid(hybrid, rows, ship),
        }
        for method in methods:
            _attempt(fitted, method, fits[method])
    for summary in fitted.summaries:
        if summary["status"] == "ok":
            summary["note"] = " ".join([*summary["note"], *remarks]) or None
            summary["sensor_sd_pct"] = float(np.hypot(repair.doubt_pct, summary.get("sensor_sd_pct", 0.0)))
            if repair.unmended_drift:
                summary["log_drift_pct_per_year"], summary["log_drift_sd_pct_per_year"] = repair.unmended_drift
            summary.update(evidence="log", speed_source=repair.source, trend_allowed=True)
    if "iso19030" in methods:
        iso = fitted.models.get("iso19030")
        fitted.iso_filters = filter_counts(log, ship, iso if isinstance(iso, IsoModel) else None)


def _log_remarks(rows: pd.DataFrame) -> list[str]:
    remarks = {
        "Power is estimated from fuel, so engine wear and fuel quality pass for fouling.": rows["from_fuel"].mean()
        > 0.1,
        "The log has no draught, so changes of loading pass for noise or fouling.": rows["draught_m"].isna().all(),
        "Wind is mostly unknown, so a stormy season can pass for fouling.": rows["felt_wind_ms"].notna().mean() < 0.3,
    }
    return [remark for remark, applies in remarks.items() if applies]


def _period(reference: Reference) -> dict[str, Any]:
    return {"reference": reference.kind, "reference_start": reference.start, "reference_end": reference.end}


def _trained_on(reference: Reference, found: pd.DataFrame) -> dict[str, Any]:
    """For a method whose zero is the mean of the reference period."""
    held = found[reference.holds(found)]
    _rows.require_days(held, "usable rows in the reference period", 7)
    series = Series.of(daily_means(held))
    error = ChangePointModel(series).error_of_sum(series.fullness / series.fullness.sum(), slow_pct=0.5)
    return {**_period(reference), "relative_to": reference.period(), "reference_sd_pct": error}


def _hybrid(fit: HybridFit, rows: pd.DataFrame, ship: ShipData) -> tuple[HybridModel, dict[str, Any]]:
    kind, on_trials = fit.reference.kind, fit.reference.kind == "sea_trial"
    notes = {
        "No docking in the log is known, so fouling that was there at the reference is not counted.": kind
        in ("first_months", "cleaning"),
        "The ship was already well below its sea trials when the log began.": on_trials,
        "reference_start was not used, as too little data follows it.": ship.settings.reference_start
        and kind != "stated",
        "The log hardly shows the speed-power law, so it is mostly assumed.": fit.exponent_assumed,
    }
    return fit.model, {
        **_period(fit.reference),
        "relative_to": fit.reference.moment(),
        "reference_sd_pct": _SEA_TRIAL_SD_PCT if on_trials else fit.reference_sd_pct,
        "sensor_sd_pct": _SEA_TRIAL_SD_PCT * on_trials,
        "note": [note for note, applies in notes.items() if applies],
        "inputs": ", ".join(fit.model.channels),
        "training_rows": len(rows),
        "rmse_kn": fit.rmse_kn,
        "behind_trials_pct": fit.behind_trials_pct,
        "speed_exponent": float(1 / np.clip(fit.model.coefficients[1], 0.1, 1)),
    }


def _iso(log: pd.DataFrame, ship: ShipData, fit_on: Reference | None) -> tuple[IsoModel, dict[str, Any]]:
    """Against curves fitted on a period, or else against the sea trials."""
    model = IsoModel.fit(log, ship, fit_on) if fit_on else IsoModel(ship.curves)
    found = model.losses(log, ship)
    _rows.require_days(found, "plausible speed and power", 1)
    trials = {"reference": "sea_trial", "relative_to": "the sea-trial curves", "reference_sd_pct": _SEA_TRIAL_SD_PCT}
    summary = _trained_on(fit_on, found) if fit_on else trials
    return model, {**summary, "note": iso_remarks(log, ship), "inputs": "power, draught, trim, wind"}


def _twin(rows: pd.DataFrame, ship: ShipData, reference: Reference, *, deep: bool) -> tuple[Any, dict[str, Any]]:
    from hullwise.speedloss._twin import TwinModel  # scikit-learn takes seconds to import, and only the twins need it

    model = TwinModel.fit(rows, reference, ship.settings.twin, deep=deep)
    hides = "The paper's inputs include shaft speed, fuel and season, which hide part of the loss."
    return model, {
        **_trained_on(reference, model.losses(rows)),
        "note": [hides] if ship.settings.twin.inputs == "paper" else [],
        "inputs": ", ".join(model.usual.index),
        "hyperparameters": model.describe(),
        "training_rows": model.training_rows,
        "rmse_kn": model.rmse_kn,
    }


def _apparent(ship: ShipData) -> tuple[ApparentModel, dict[str, Any]]:
    if ship.hours.empty:
        raise NotEnoughData(NO_RECORDS)
    fit = fit_apparent(ship)
    found = fit.model.losses(ship.hours)
    verdict = (
        f"No trend can be read from it: {fit.obstacle}." if fit.obstacle else "Slower steaming would look the same."
    )
    return fit.model, {
        **_trained_on(fit.reference, found),
        "evidence": "ais",
        "note": f"{_APPARENT} {verdict}",
        "speed_source": "through_water" if fit.through_water else "over_ground",
        "sensor_sd_pct": 0.0,
        "inputs": ", ".join(
            dict.fromkeys(name.split("_")[0].replace("breeze", "wind") for name in fit.model.usual.index)
        ),
        "training_rows": len(found),
        "rmse_kn": float(np.sqrt(np.mean((found["speed_kn"] - found["expected_speed_kn"]) ** 2))),
        "trend_allowed": fit.obstacle is None,
    }
