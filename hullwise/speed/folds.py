"""The ways of holding hours out, and the five scores."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn import config_context
from sklearn.model_selection import KFold

from hullwise.bearings import Floats
from hullwise.speed.features import FEATURE_SETS, Imputer, make_features

Rows = NDArray[np.intp]

_FASTEST_KN = 102.0
_LEAST_TRAINING_SHARE = 0.25
_BLOCKS = 4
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
    max_donors: int | None = None

    @cached_property
    def imputer(self) -> Imputer:
        return Imputer(self.inputs.iloc[self.train], self.max_donors)

    @cached_property
    def _features(self) -> pd.DataFrame:
        return make_features(self.imputer.fill(self.inputs.iloc[np.concatenate([self.train, self.test])]))

    @cached_property
    def train_features(self) -> pd.DataFrame:
        return self._features.iloc[: len(self.train)]

    @cached_property
    def test_features(self) -> pd.DataFrame:
        return self._features.iloc[len(self.train) :]

    @cached_property
    def _known(self) -> frozenset[str]:
        return frozenset(self._features.columns[~np.isnan(self.train_features.to_numpy()).any(axis=0)])

    def columns(self, features: str) -> list[str]:
        """The set's features that these training hours have."""
        return [name for name in FEATURE_SETS[features] if name in self._known]

    def fit(self, estimator: Any, features: str) -> Any:
        # Trees this small spend a fifth of their time checking what they are given.
        with config_context(assume_finite=True, skip_parameter_validation=True):
            return estimator.fit(self.train_features[self.columns(features)].to_numpy(), self.speed_kn[self.train])

    def predict(self, estimator: Any, features: str) -> Floats:
        return predict_kn(estimator, self.test_features[self.columns(features)])


class Splitter:
    """Makes folds of one ship's hours, each learning from at most `max_hours`. Equal folds are one object."""

    def __init__(
        self,
        inputs: pd.DataFrame,
        speed_kn: Floats,
        time: pd.Series,
        max_hours: int,
        seed: int,
        max_donors: int | None = None,
    ) -> None:
        self._max_donors = max_donors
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
            self._folds[test.tobytes()] = Fold(self._inputs, self._speed_kn, train, test, self._max_donors)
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
    each = list(map(scores, observed, predictions))
    return {
        "rows": sum(map(len, observed)),
        "folds": len(folds),
        **scores(np.concatenate(observed), np.concatenate(predictions)),
        **{column: spread([own[score] for own in each]) for score, column in _SPREADS.items()},
    }


def spread(values: list[float]) -> float:
    """The standard deviation between folds; NaN for a single one."""
    known = [value for value in values if not np.isnan(value)]
    return float(np.std(known, ddof=1)) if len(known) > 1 else np.nan
