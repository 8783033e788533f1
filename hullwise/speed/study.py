"""One ship's study: compare the models, choose the default, and measure how far it can be trusted."""

import json
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import ThreadpoolController

from hullwise.bearings import Floats
from hullwise.speed.correlation import review_candidates
from hullwise.speed.estimators import EFFORTS, Effort, error_curves, heat_parameters, make_estimator, search
from hullwise.speed.features import make_features, read_inputs
from hullwise.speed.folds import Fold, Splitter, pooled_scores, predict_kn, spread
from hullwise.speed.intervals import Intervals, held_out_intervals
from hullwise.speed.model import SpeedModel
from hullwise.speed.selection import INPUTS, select_hours
from hullwise.speed.settings import SpeedModelSettings

_LEAST_TEST_HOURS = 24
_FEW_FOLDS = 3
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
    scores: dict[str, dict[str, Any]]
    """By protocol, each with the parameters that were scored."""
    unseen_kn: Floats
    fitted: dict[Fold, Any]
    """The estimator of each fold of unseen months."""


def train(hours: pd.DataFrame, settings: SpeedModelSettings | None = None) -> Study:
    """Study one ship's hours, which have the columns of `fused_hourly`. Too few give a note and no model."""
    settings = settings or SpeedModelSettings()
    used, counts, shortfall = select_hours(hours, settings)
    if shortfall:
        return Study({**counts, "note": shortfall})
    # On tables this small, BLAS and OpenMP threads cost more than they gain, and can change the last digits.
    with _thread_pools().limit(limits=1):
        study = _study(used, settings)
    return Study(counts | study.summary, study.tables, study.model)


@cache
def _thread_pools() -> ThreadpoolController:
    """Finding them takes as long as a quick study."""
    return ThreadpoolController()


def _study(hours: pd.DataFrame, settings: SpeedModelSettings) -> Study:
    effort, seed = EFFORTS[settings.effort], settings.seed
    inputs, speed_kn = read_inputs(hours), hours["sog_kn"].to_numpy(float)
    max_hours = settings.max_hours or effort.max_hours
    splitter = Splitter(inputs, speed_kn, hours["time"], max_hours, seed, effort.max_donors)
    unseen = "leave_month_out" if splitter.by_month else "leave_block_out"
    protocols = {unseen: splitter.unseen_periods(effort.max_folds)}
    test = _test_month(splitter, settings)
    if not effort.unseen_only:
        fifths = splitter.random_fifths()
        protocols = {"random_split": fifths[:1], **protocols} | ({"k_fold": fifths} if effort.with_k_fold else {})
        if len(test):
            protocols["test_month"] = [splitter.holding_out(test)]

    contenders, finalists = _compare(protocols, unseen, splitter.unseen_periods(_FEW_FOLDS), effort, seed)
    best, baseline = finalists[0], next(contender for contender in finalists if contender.features == "course_only")
    low_kn, high_kn = held_out_intervals(speed_kn, best.unseen_kn, splitter.periods, settings.interval_share)
    importance, unheaded_kn = _inspect(best, seed)

    whole = splitter.holding_out(np.array([], dtype=np.intp))
    learnt = whole.train_features[whole.columns(best.features)]
    model = SpeedModel(
        best.kind,
        best.features,
        whole.fit(make_estimator(best.kind, best.parameters, seed), best.features),
        whole.imputer,
        pd.DataFrame([learnt.to_numpy().min(axis=0), learnt.to_numpy().max(axis=0)], ["min", "max"], learnt.columns),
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
    if settings.effort == "quick":
        learnt_to = f"This is a quick model, of the hours up to {hours['time'].max():%Y-%m-%d}."
        summary["note"] = " ".join(filter(None, [learnt_to, summary["note"]]))
    tables = {
        "speed_scores": pd.DataFrame(
            {**_identity(contender), "protocol": protocol, "is_default": contender is best, **scores}
            for contender in contenders
            for protocol, scores in contender.scores.items()
        ),
        "speed_importance": importance,
        "speed_predictions": hours[["time", "sog_kn"]].assign(
            predicted_sog_kn=best.unseen_kn, low_kn=low_kn, high_kn=high_kn
        ),
    }
    if not effort.unseen_only:
        tables["speed_correlations"] = review_candidates(hours, settings.max_correlation)
    if settings.curves:
        tables["speed_curves"] = error_curves(splitter.random_fifths()[0], seed)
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


def _compare(
    protocols: dict[str, list[Fold]], unseen: str, few_folds: list[Fold], effort: Effort, seed: int
) -> tuple[list[_Contender], list[_Contender]]:
    """Every pair of model and features; and those that had the effort's full work, the best in unseen months first."""

    def error_kn(contender: _Contender) -> float:
        return contender.scores[unseen]["mae_kn"]

    def in_full(kind: str, features: str, tests: dict[str, list[Fold]]) -> _Contender:
        parameters = search(kind, features, few_folds[: effort.search_folds], effort, seed)
        return _contend(kind, features, parameters, tests, unseen, seed)

    def in_heat(kind: str, features: str) -> _Contender:
        parameters = heat_parameters(kind, features, few_folds[: effort.search_folds], effort, seed)
        heat = _contend(kind, features, parameters, protocols | {unseen: few_folds}, unseen, seed)
        if features == "thesis" and "n_estimators" in parameters:
            # The thesis's own test, whose scores are compared with the published ones.
            full = parameters | {"n_estimators": effort.trees[kind]}
            heat.scores.update(
                _contend(kind, features, full, {"random_split": protocols["random_split"]}, unseen, seed).scores
            )
        return heat

    pairs = [(kind, features) for features in effort.features for kind in effort.trees]
    if not effort.heat_trees:
        contenders = [in_full(kind, features, protocols) for kind, features in pairs]
        return contenders, sorted(contenders, key=error_kn)
    heats = {pair: in_heat(*pair) for pair in pairs}
    ranked = sorted(heats, key=lambda pair: error_kn(heats[pair]))
    finals = {}
    # A forest gains most from its full size, so a winning one is set against its own kind.
    kinds = [ranked[0][0]] if "n_estimators" in heats[ranked[0]].parameters else effort.trees
    baseline = next(pair for pair in ranked if pair[0] in kinds and pair[1] == "course_only")
    for pair in dict.fromkeys([ranked[0], baseline]):
        final = in_full(*pair, {unseen: protocols[unseen]})
        finals[pair] = replace(final, scores=heats[pair].scores | final.scores)
    return list((heats | finals).values()), sorted(finals.values(), key=error_kn)


def _contend(
    kind: str, features: str, parameters: dict[str, Any], protocols: dict[str, list[Fold]], unseen: str, seed: int
) -> _Contender:
    predicted, fitted = {}, {}
    for fold in dict.fromkeys(fold for folds in protocols.values() for fold in folds):
        estimator = fold.fit(make_estimator(kind, parameters, seed), features)
        predicted[fold] = fold.predict(estimator, features)
        if fold in protocols.get(unseen, ()):
            fitted[fold] = estimator
    stated = {"parameters": json.dumps(parameters, sort_keys=True)}
    scores = {name: stated | pooled_scores(own, [predicted[fold] for fold in own]) for name, own in protocols.items()}
    unseen_kn = np.empty(len(fold.speed_kn))
    for fold in fitted:
        unseen_kn[fold.test] = predicted[fold]
    return _Contender(kind, features, parameters, scores, unseen_kn, fitted)


def _inspect(best: _Contender, seed: int) -> tuple[pd.DataFrame, Floats]:
    """Permutation importance, and the predictions made when only the course is known, as on a planned voyage."""
    rng, unheaded_kn = np.random.default_rng(seed), np.empty(len(best.unseen_kn))
    rises: dict[str, list[float]] = {}
    for fold, estimator in best.fitted.items():
        columns, observed_kn = fold.columns(best.features), fold.speed_kn[fold.test]
        inputs = fold.test_features[list(INPUTS)]
        trials = {"": make_features(inputs.assign(heading_deg=inputs["cog_deg"]))[columns].to_numpy()}
        intact = fold.test_features[columns].to_numpy()
        for group, stems in _GROUPS.items():
            if members := [place for place, name in enumerate(columns) if name.split("_")[0] in stems]:
                trials[group] = intact.copy()
                trials[group][:, members] = rng.permutation(intact[:, members])
        predicted = predict_kn(estimator, pd.DataFrame(np.vstack(list(trials.values())))).reshape(len(trials), -1)
        unheaded_kn[fold.test] = predicted[0]
        intact_kn = np.abs(best.unseen_kn[fold.test] - observed_kn).mean()
        for group, shuffled_kn in zip(list(trials)[1:], predicted[1:], strict=True):
            rises.setdefault(group, []).append(np.abs(shuffled_kn - observed_kn).mean() - intact_kn)
    rows = sorted(((group, np.mean(own), spread(own)) for group, own in rises.items()), key=lambda row: -row[1])
    return pd.DataFrame(rows, columns=["feature", "mae_increase_kn", "mae_increase_spread_kn"]), unheaded_kn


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
