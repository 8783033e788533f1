"""The ways of holding hours out, and the five scores."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from joblib import cpu_count, parallel_config
from numpy.typing import NDArray
from sklearn.model_selection import KFold

from hullwise.bearings import Floats
from hullwise.speed.features import FEATURE_SETS, Imputer, make_features

Rows = NDArray[np.intp]

_FASTEST_KN = 102.0
_LEAST_TRAINING_SHARE = 0.25
_BLOCKS = 4
_MAX_THREADS = 8
_THREADED_FROM_HOURS = 1500
_SPREADS = {
    "r2": "r2_spread",
    "explained_variance": "explained_variance_spread",
    "mae_kn": "mae_spread_kn",
    "rmse_kn": "rmse_spread_kn",
    "median_ae_kn": "median_ae_spread_kn",
}


@dataclass(frozen=True, eq=False)
class Fold:
    """Hours to learn from and hours to predict. Gaps in both are filled from the training hours alone."""

    inputs: pd.DataFrame
    speed_kn: Floats
    train: Rows
    test: Rows

    @cached_property
    def imputer(self) -> Imputer:
        return Imputer(self.inputs.iloc[self.train])

    @cached_property
    def train_features(self) -> pd.DataFrame:
        return make_features(self.imputer.fill(self.inputs.iloc[self.train]))

    @cached_property
    def test_features(self) -> pd.DataFrame:
        return make_features(self.imputer.fill(self.inputs.iloc[self.test]))

    @cached_property
    def _known(self) -> frozenset[str]:
        return frozenset(self.train_features.dropna(axis="columns").columns)

    def columns(self, features: str) -> list[str]:
        """The set's features that these training hours have."""
        return [name for name in FEATURE_SETS[features] if name in self._known]

    def fit(self, estimator: Any, features: str) -> Any:
        # A forest grows the same trees on any number of threads. Predicting stays on one, to add them up in order.
        with parallel_config(
            "threading", n_jobs=min(cpu_count(), _MAX_THREADS) if len(self.train) > _THREADED_FROM_HOURS else 1
        ):
            return estimator.fit(self.train_features[self.columns(features)].to_numpy(), self.speed_kn[self.train])

    def predict(self, estimator: Any, features: str) -> Floats:
        return predict_kn(estimator, self.test_features[self.columns(features)])


class Splitter:
    """Makes folds of one ship's hours, each learning from at most `max_hours`. Equal folds are one object."""

    def __init__(self, inputs: pd.DataFrame, speed_kn: Floats, time: pd.Series, max_hours: int, seed: int) -> None:
        self._inputs, self._speed_kn, self._max_hours, self._seed = inputs, speed_kn, max_hours, seed
        self._drawn = np.random.default_rng(seed).permutation(len(inputs))
        self._folds: dict[bytes, Fold] = {}
        self.months = time.to_numpy().astype("datetime64[M]")
        _, month_number, counts = np.unique(self.months, return_inverse=True, return_counts=True)
        # Where nearly all hours lie in one month, too few are left to learn from without it.
        self.by_month = bool(1 - counts.max() / len(inputs) >= _LEAST_TRAINING_SHARE)
        self.periods = month_number if self.by_month else np.arange(len(inputs)) * _BLOCKS // len(inputs)

    def holding_out(self, test: Rows) -> Fold:
        if test.tobytes() not in self._folds:
            train = np.sort(self._drawn[~np.isin(self._drawn, test)][: self._max_hours])
            self._folds[test.tobytes()] = Fold(self._inputs, self._speed_kn, train, test)
        return self._folds[test.tobytes()]

    def random_fifths(self) -> list[Fold]:
        """The first is the 80:20 split that scikit-learn's `train_test_split` makes from the same seed."""
        return [
            self.holding_out(test) for _, test in KFold(5, shuffle=True, random_state=self._seed).split(self.months)
        ]

    def unseen_periods(self, max_folds: int) -> list[Fold]:
        """A fold for each period. Past `max_folds`, each period joins the fold that is smallest so far."""
        counts = np.bincount(self.periods)
        sizes, fold_of = np.zeros(min(max_folds, len(counts))), np.zeros(len(counts), dtype=int)
        for period, count in enumerate(counts):
            fold_of[period] = sizes.argmin()
            sizes[fold_of[period]] += count
        return [self.holding_out(np.flatnonzero(fold_of[self.periods] == fold)) for fold in range(len(sizes))]


def predict_kn(estimator: Any, features: pd.DataFrame) -> Floats:
    return np.clip(estimator.predict(features.to_numpy()), 0, _FASTEST_KN)


def scores(observed: Floats, predicted: Floats) -> dict[str, float]:
    """The five scores of Wafi (2023). The two ratios are NaN where the observed values do not vary."""
    error = observed - predicted
    variance = observed.var() if np.ptp(observed) > 0 else np.nan
    return {
        "r2": float(1 - np.mean(error**2) / variance),
        "explained_variance": float(1 - error.var() / variance),
        "mae_kn": float(np.abs(error).mean()),
        "rmse_kn": float(np.sqrt(np.mean(error**2))),
        "median_ae_kn": float(np.median(np.abs(error))),
    }


def pooled_scores(folds: Sequence[Fold], predictions: Sequence[Floats]) -> dict[str, float]:
    """Scores over all the folds' test hours together, and their standard deviation from fold to fold."""
    observed = [fold.speed_kn[fold.test] for fold in folds]
    spread = pd.DataFrame(map(scores, observed, predictions)).std()
    return {
        "rows": sum(map(len, observed)),
        "folds": len(folds),
        **scores(np.concatenate(observed), np.concatenate(predictions)),
        **{column: float(spread[score]) for score, column in _SPREADS.items()},
    }
