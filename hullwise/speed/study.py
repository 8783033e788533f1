"""One ship's study: compare the models, choose the default, and measure how far it can be trusted."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from hullwise.bearings import Floats
from hullwise.speed.correlation import review_candidates
from hullwise.speed.estimators import EFFORTS, Effort, error_curves, make_estimator, search
from hullwise.speed.features import FEATURE_SETS, make_features, read_inputs
from hullwise.speed.folds import Fold, Splitter, pooled_scores, predict_kn
from hullwise.speed.intervals import Intervals, held_out_intervals
from hullwise.speed.model import SpeedModel
from hullwise.speed.selection import select_hours
from hullwise.speed.settings import SpeedModelSettings

_LEAST_TEST_HOURS = 24
_INSPECTION_FOLDS = 3
_SHUFFLES = 3
_GROUPS = {
    "course and heading": ("cog", "heading", "drift"),
    "position": ("lat", "lon"),
    "draught": ("draught",),
    "wind": ("wind",),
    "waves": ("wave",),
    "current": ("current",),
    "temperature": ("air", "sea"),
}


@dataclass(frozen=True)
class Study:
    """`summary` is the ship's row of `speed_models`; `tables` holds its rows of the other tables, by their names."""

    summary: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    model: SpeedModel | None = None


@dataclass(frozen=True)
class _Contender:
    kind: str
    features: str
    parameters: dict[str, Any]
    scores: dict[str, dict[str, float]]
    unseen_kn: Floats


def train(hours: pd.DataFrame, settings: SpeedModelSettings | None = None) -> Study:
    """Study one ship's hours, which have the columns of `fused_hourly`. Too few give a note and no model."""
    settings = settings or SpeedModelSettings()
    used, counts, shortfall = select_hours(hours, settings)
    if shortfall:
        return Study({**counts, "note": shortfall})
    # On tables this small, BLAS and OpenMP threads cost more than they gain, and can change the last digits.
    with threadpool_limits(1):
        study = _study(used, settings)
    return Study(counts | study.summary, study.tables, study.model)


def _study(hours: pd.DataFrame, settings: SpeedModelSettings) -> Study:
    effort, seed = EFFORTS[settings.effort], settings.seed
    inputs, speed_kn = read_inputs(hours), hours["sog_kn"].to_numpy(float)
    max_hours = settings.max_hours or effort.max_hours
    splitter = Splitter(inputs, speed_kn, hours["time"], max_hours, seed)
    unseen = "leave_month_out" if splitter.by_month else "leave_block_out"
    fifths, inspection = splitter.random_fifths(), splitter.unseen_periods(_INSPECTION_FOLDS)
    protocols = {"random_split": fifths[:1], unseen: splitter.unseen_periods(effort.max_folds)}
    if effort.with_k_fold:
        protocols["k_fold"] = fifths
    if len(test := _test_month(splitter, settings)):
        protocols["test_month"] = [splitter.holding_out(test)]

    contenders = [
        _contend(kind, features, protocols, unseen, inspection[: effort.search_folds], effort, seed)
        for features in FEATURE_SETS
        for kind in effort.trees
    ]
    ranked = sorted(contenders, key=lambda contender: contender.scores[unseen]["mae_kn"])
    best, baseline = ranked[0], next(contender for contender in ranked if contender.features == "course_only")
    low_kn, high_kn = held_out_intervals(speed_kn, best.unseen_kn, splitter.periods, settings.interval_share)
    importance, unheaded_kn = _inspect(best, inspection, seed)

    whole = splitter.holding_out(np.array([], dtype=np.intp))
    model = SpeedModel(
        best.kind,
        best.features,
        whole.fit(make_estimator(best.kind, best.parameters, seed), best.features),
        whole.imputer,
        whole.train_features[whole.columns(best.features)].agg(["min", "max"]),
        Intervals.from_errors(speed_kn, best.unseen_kn, settings.interval_share),
        Intervals.from_errors(speed_kn, unheaded_kn, settings.interval_share),
    )
    summary = {
        "months": len(np.unique(splitter.months)),
        **_identity(best),
        "protocol": unseen,
        "r2": best.scores[unseen]["r2"],
        "mae_kn": best.scores[unseen]["mae_kn"],
        "mae_without_heading_kn": float(np.abs(speed_kn - unheaded_kn).mean()),
        "baseline_r2": baseline.scores[unseen]["r2"],
        "baseline_mae_kn": baseline.scores[unseen]["mae_kn"],
        "interval_share": settings.interval_share,
        "interval_coverage_share": float(np.mean((low_kn <= speed_kn) & (speed_kn <= high_kn))),
        "interval_width_kn": float(np.mean(high_kn - low_kn)),
    }
    summary["note"] = _caveats(summary, inputs, max_hours, settings.test_month if not len(test) else None)
    tables = {
        "speed_scores": pd.DataFrame(
            {**_identity(contender), "protocol": protocol, "is_default": contender is best, **scores}
            for contender in contenders
            for protocol, scores in contender.scores.items()
        ),
        "speed_importance": importance,
        "speed_correlations": review_candidates(hours, settings.max_correlation),
        "speed_predictions": hours[["time", "sog_kn"]].assign(
            predicted_sog_kn=best.unseen_kn, low_kn=low_kn, high_kn=high_kn
        ),
    }
    if settings.curves:
        tables["speed_curves"] = error_curves(fifths[0], seed)
    return Study(summary, tables, model)


def _identity(contender: _Contender) -> dict[str, Any]:
    parameters = json.dumps(contender.parameters, sort_keys=True)
    return {"model": contender.kind, "features": contender.features, "parameters": parameters}


def _test_month(splitter: Splitter, settings: SpeedModelSettings) -> np.ndarray:
    """The rows of the month to hold out; none if there is no such month."""
    months, counts = np.unique(splitter.months, return_counts=True)
    if settings.test_month:
        chosen = np.array([settings.test_month], dtype="datetime64[M]")
    else:
        chosen = months[counts >= _LEAST_TEST_HOURS][-1:]
    return np.flatnonzero(np.isin(splitter.months, chosen) & splitter.by_month)


def _contend(
    kind: str,
    features: str,
    protocols: dict[str, list[Fold]],
    unseen: str,
    search_folds: Sequence[Fold],
    effort: Effort,
    seed: int,
) -> _Contender:
    parameters = search(kind, features, search_folds, effort, seed)
    estimator = make_estimator(kind, parameters, seed)
    distinct = dict.fromkeys(fold for folds in protocols.values() for fold in folds)
    predicted = {fold: fold.predict(fold.fit(estimator, features), features) for fold in distinct}
    scores = {name: pooled_scores(folds, [predicted[fold] for fold in folds]) for name, folds in protocols.items()}
    unseen_kn = np.empty(len(protocols[unseen][0].speed_kn))
    for fold in protocols[unseen]:
        unseen_kn[fold.test] = predicted[fold]
    return _Contender(kind, features, parameters, scores, unseen_kn)


def _inspect(best: _Contender, folds: Sequence[Fold], seed: int) -> tuple[pd.DataFrame, Floats]:
    """Permutation importance, and the predictions made when only the course is known, as on a planned voyage."""
    rng, rises, unheaded_kn = np.random.default_rng(seed), [], np.empty(len(best.unseen_kn))
    for fold in folds:
        estimator = fold.fit(make_estimator(best.kind, best.parameters, seed), best.features)
        columns, observed_kn = fold.columns(best.features), fold.speed_kn[fold.test]
        unheaded = make_features(fold.test_features.assign(heading_deg=fold.test_features["cog_deg"]))
        unheaded_kn[fold.test] = predict_kn(estimator, unheaded[columns])
        intact_kn = np.abs(fold.predict(estimator, best.features) - observed_kn).mean()
        repeated = pd.concat([fold.test_features[columns]] * _SHUFFLES, ignore_index=True)
        for group, stems in _GROUPS.items():
            if members := [name for name in columns if name.split("_")[0] in stems]:
                shuffled = repeated.copy()
                shuffled[members] = rng.permutation(repeated[members].to_numpy())
                error_kn = np.abs(predict_kn(estimator, shuffled) - np.tile(observed_kn, _SHUFFLES)).mean()
                rises.append((group, error_kn - intact_kn))
    by_group = pd.DataFrame(rises, columns=["feature", "rise"]).groupby("feature", as_index=False)["rise"]
    importance = by_group.agg(mae_increase_kn="mean", mae_increase_spread_kn="std")
    return importance.sort_values("mae_increase_kn", ascending=False, ignore_index=True), unheaded_kn


def _caveats(summary: dict[str, Any], inputs: pd.DataFrame, max_hours: int, unused_month: str | None) -> str | None:
    notes = []
    if summary["protocol"] != "leave_month_out":
        notes.append(
            "Most hours lie in one month, so quarters of the record were held out in place of months, "
            "and nothing is known about other seasons."
        )
    if unused_month:
        notes.append(f"The test month {unused_month} could not be held out: it has no usable hours, or nearly all.")
    if not summary["r2"] > 0:
        notes.append("On unseen hours the model explains none of the variation in speed.")
    elif summary["features"] == "course_only":
        notes.append("No model did better than course and heading alone.")
    for name, column in (("Wind", "wind_east_ms"), ("Wave height", "wave_height_m"), ("Current", "current_east_ms")):
        missing_share = inputs[column].isna().mean()
        if missing_share == 1:
            notes.append(f"{name} is missing in every hour, so the model cannot respond to it.")
        elif missing_share > 0.5:
            notes.append(f"{name} is missing in {missing_share:.0%} of the hours and was filled from similar ones.")
    if len(inputs) > max_hours:
        notes.append(f"Each model learnt from at most {max_hours:,} of the {len(inputs):,} hours, drawn at random.")
    return " ".join(notes) or None
