"""The five kinds of model, the search for their hyperparameters, and the curves of error against each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesRegressor, HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import ParameterGrid, ParameterSampler
from sklearn.tree import DecisionTreeRegressor

from hullwise.speed.features import FEATURE_SETS
from hullwise.speed.folds import Fold, predict_kn, scores


@dataclass(frozen=True)
class Effort:
    """How much work goes into one ship."""

    trees: Mapping[str, int]
    """The kinds that are compared, each with its number of trees."""
    candidates: int
    search_folds: int
    max_folds: int
    max_hours: int
    with_k_fold: bool = True
    features: tuple[str, ...] = tuple(FEATURE_SETS)
    unseen_only: bool = False
    """Score on unseen months alone, and skip the review of correlations."""
    heat_trees: int | None = None
    """Compare forests this small, on three folds of months, and give only the winner and the baseline the full work."""
    max_donors: int | None = 500
    """Gaps are filled from at most this many training hours; the cost grows with it."""


EFFORTS = {
    "quick": Effort(
        {"extra_trees": 5},
        candidates=0,
        search_folds=0,
        max_folds=2,
        max_hours=1000,
        features=("course_only", "extended"),
        unseen_only=True,
        max_donors=100,
    ),
    "light": Effort(
        {"linear": 0, "random_forest": 10, "extra_trees": 16},
        candidates=0,
        search_folds=0,
        max_folds=3,
        max_hours=1500,
        with_k_fold=False,
    ),
    "standard": Effort(
        {"linear": 0, "decision_tree": 1, "random_forest": 20, "extra_trees": 40, "gradient_boosting": 30},
        candidates=4,
        search_folds=1,
        max_folds=12,
        max_hours=5000,
        heat_trees=8,
    ),
    "thorough": Effort(
        {"linear": 0, "decision_tree": 1, "random_forest": 100, "extra_trees": 200, "gradient_boosting": 200},
        candidates=20,
        search_folds=3,
        max_folds=60,
        max_hours=20_000,
        max_donors=None,
    ),
}

_CLASSES = {
    "decision_tree": DecisionTreeRegressor,
    "random_forest": RandomForestRegressor,
    "extra_trees": ExtraTreesRegressor,
    "gradient_boosting": HistGradientBoostingRegressor,
}
_FORESTS = ("random_forest", "extra_trees")
# The first value of each list is used where there is no search, and is the search's first candidate.
_SPACES: dict[str, dict[str, list[Any]]] = {
    "linear": {},
    "decision_tree": {
        "max_features": [1.0, 0.6, 0.8],
        "min_samples_leaf": [4, 1, 2, 8, 16, 32],
        "max_depth": [None, 6, 8, 10, 14],
    },
    # The thesis's curves show forests gaining nothing from larger leaves or less depth, so those are not searched.
    "random_forest": {"max_features": [0.6, 0.4, 0.8], "min_samples_split": [6, 4, 10]},
    "extra_trees": {"max_features": [0.8, 1.0], "min_samples_split": [6, 4, 10]},
    "gradient_boosting": {
        "learning_rate": [0.18, 0.12, 0.1],
        "max_leaf_nodes": [31, 15],
        "min_samples_leaf": [10, 5, 20],
        "max_features": [0.6, 0.4, 1.0],
    },
}
_CURVE_TREES = 30
_CURVE_VALUES = {
    "min_samples_leaf": (1, 2, 4, 8, 16, 32),
    "max_depth": (2, 4, 6, 8, 12, 16, 24),
    "n_estimators": (1, 3, 10, 30, 100, 200),
}


def make_estimator(kind: str, parameters: Mapping[str, Any], seed: int) -> Any:
    if kind == "linear":
        return LinearRegression()
    fixed = {"early_stopping": False} if kind == "gradient_boosting" else {}
    return _CLASSES[kind](random_state=seed, **fixed, **parameters)


def search(kind: str, features: str, folds: Sequence[Fold], effort: Effort, seed: int) -> dict[str, Any]:
    """Seeded random search for the hyperparameters with the least root mean square error on the folds."""
    space, trees = _SPACES[kind], effort.trees[kind]
    best = {name: values[0] for name, values in space.items()}

    def error_kn(candidate: dict[str, Any]) -> float:
        # A part of the forest is enough to rank candidates.
        size = _size(kind, max(trees // 3, 10) if kind in _FORESTS else trees)
        estimator = make_estimator(kind, candidate | size, seed)
        errors = [fold.predict(fold.fit(estimator, features), features) - fold.speed_kn[fold.test] for fold in folds]
        return float(np.sqrt(np.mean(np.concatenate(errors) ** 2)))

    if space and effort.candidates:
        drawn = ParameterSampler(space, min(effort.candidates, len(ParameterGrid(space))), random_state=seed)
        best = min([best, *(candidate for candidate in drawn if candidate != best)], key=error_kn)
    return best | _size(kind, trees)


def heat_parameters(kind: str, features: str, folds: Sequence[Fold], effort: Effort, seed: int) -> dict[str, Any]:
    """As `search`, for an effort with heats. Only a single tree depends enough on its parameters to need one."""
    found = search(kind, features, folds, effort if kind == "decision_tree" else replace(effort, candidates=0), seed)
    return found | _size(kind, min(effort.trees[kind], effort.heat_trees or 0)) if kind in _FORESTS else found


def error_curves(fold: Fold, seed: int) -> pd.DataFrame:
    """The thesis's Figures 3.7 to 3.10: error against one hyperparameter at a time, with its features."""
    columns = fold.columns("thesis")
    steps = {"max_features": np.unique(np.linspace(1, len(columns), 5).round()).astype(int).tolist(), **_CURVE_VALUES}
    rows = []
    for kind in ("decision_tree", *_FORESTS):
        for parameter, values in steps.items():
            for value in values if kind in _FORESTS or parameter != "n_estimators" else ():
                parameters = _size(kind, _CURVE_TREES) | {parameter: value}
                estimator = fold.fit(make_estimator(kind, parameters, seed), "thesis")
                training = scores(fold.speed_kn[fold.train], predict_kn(estimator, fold.train_features[columns]))
                validation = scores(fold.speed_kn[fold.test], fold.predict(estimator, "thesis"))
                rows.append((kind, parameter, float(value), training["rmse_kn"], validation["rmse_kn"]))
    return pd.DataFrame(rows, columns=["model", "parameter", "value", "training_rmse_kn", "validation_rmse_kn"])


def _size(kind: str, trees: int) -> dict[str, Any]:
    if kind in _FORESTS:
        return {"n_estimators": trees}
    return {"max_iter": trees} if kind == "gradient_boosting" else {}
