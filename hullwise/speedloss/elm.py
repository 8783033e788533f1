"""Shallow and deep extreme learning machines (Coraddu et al. 2019, section 4.1) as scikit-learn regressors."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.preprocessing import StandardScaler
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from hullwise.bearings import Floats

PAPER_ALPHAS = tuple(float(alpha) for alpha in np.logspace(-6, 4, 21))

_Layer = tuple[Floats, Floats]


def ridge_path(activations: Floats, target: Floats, alphas: ArrayLike) -> Floats:
    """Eq. 14 for every regularisation value from one factorisation: a column of weights for each."""
    eigenvalues, vectors = np.linalg.eigh(activations.T @ activations)
    shifted = np.maximum(eigenvalues, 0)[:, None] + np.asarray(alphas, dtype=float)
    inverse = np.divide(1, shifted, out=np.zeros_like(shifted), where=shifted > 1e-13 * eigenvalues[-1])
    return vectors @ (inverse * (vectors.T @ (activations.T @ target))[:, None])


def _random_layer(random: np.random.RandomState, inputs: int, width: int) -> _Layer:
    return random.normal(0, 0.5 / np.sqrt(inputs), (inputs, width)), random.uniform(-1, 1, width)


def _through(layer: _Layer, values: Floats) -> Floats:
    return np.tanh(values @ layer[0] + layer[1])


class _ELM(RegressorMixin, BaseEstimator):
    """Hidden layers that never see the target, then regularised least squares."""

    alpha: float
    random_state: int | None

    def _hidden_layers(self, inputs: Floats, random: np.random.RandomState) -> list[_Layer]:
        raise NotImplementedError

    def _activations(self, inputs: Floats) -> Floats:
        values = self.scaler_.transform(inputs)
        for layer in self.layers_:
            values = _through(layer, values)
        return values

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        inputs, target = validate_data(self, X, y, y_numeric=True, dtype=np.float64)
        self.scaler_ = StandardScaler().set_output(transform="default").fit(inputs)
        self.layers_ = self._hidden_layers(self.scaler_.transform(inputs), check_random_state(self.random_state))
        self.intercept_ = float(np.mean(target))
        self.coef_ = ridge_path(self._activations(inputs), target - self.intercept_, [self.alpha])[:, 0]
        return self

    def predict(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return self._activations(validate_data(self, X, reset=False, dtype=np.float64)) @ self.coef_ + self.intercept_


class ShallowELM(_ELM):
    """One layer of `width` random tanh neurons (eq. 11), with regularisation `alpha`."""

    def __init__(self, width: int = 100, alpha: float = 0.01, random_state: int | None = 0) -> None:
        self.width = width
        self.alpha = alpha
        self.random_state = random_state

    def _hidden_layers(self, inputs: Floats, random: np.random.RandomState) -> list[_Layer]:
        return [_random_layer(random, inputs.shape[1], self.width)]


class DeepELM(_ELM):
    """Stacked ELM autoencoders (eq. 15), one for each of `widths`, whose last code feeds the least squares."""

    def __init__(self, widths: Sequence[int] = (100, 100), alpha: float = 0.01, random_state: int | None = 0) -> None:
        self.widths = widths
        self.alpha = alpha
        self.random_state = random_state

    def _hidden_layers(self, inputs: Floats, random: np.random.RandomState) -> list[_Layer]:
        layers: list[_Layer] = []
        for width in self.widths:
            weights, bias = _random_layer(random, inputs.shape[1], width)
            hidden = _through((weights, bias), inputs)
            # The weights that rebuild the input from random neurons, transposed, are the encoder.
            encoder = np.linalg.solve(hidden.T @ hidden + 1e-3 * len(inputs) * np.eye(width), hidden.T @ inputs).T
            # Rescaled, or the signal would fade or saturate within a few layers.
            encoder *= 0.5 / max(float(np.sqrt(np.var(inputs @ encoder, axis=0).mean())), 1e-9)
            layers.append((encoder.astype(float), bias - inputs.mean(axis=0) @ encoder))
            inputs = _through(layers[-1], inputs)
        return layers


class BootstrapELM(RegressorMixin, BaseEstimator):
    """The best of `candidates` and `alphas` by out-of-bag error (eq. 16), refitted on all rows.

    Give `groups` to `fit` to resample whole groups, such as days: neighbouring rows of a log are near copies, and
    resampling them singly rewards a model that memorises them.
    """

    def __init__(
        self,
        candidates: Sequence[ShallowELM | DeepELM] | None = None,
        alphas: Sequence[float] = PAPER_ALPHAS,
        resamples: int = 5,
        random_state: int | None = 0,
    ) -> None:
        self.candidates = candidates
        self.alphas = alphas
        self.resamples = resamples
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        inputs, target = validate_data(self, X, y, y_numeric=True, dtype=np.float64, ensure_min_samples=2)
        draws = self._draws(np.arange(len(target)) if groups is None else np.asarray(groups))
        candidates = self.candidates or (ShallowELM(30), DeepELM((30, 30)))
        self.errors_ = np.zeros((len(candidates), len(self.alphas)))
        for errors, candidate in zip(self.errors_, candidates, strict=True):
            activations = clone(candidate).fit(inputs, target)._activations(inputs)
            for counts in draws:
                centred = target - np.average(target, weights=counts)
                root = np.sqrt(counts)
                weights = ridge_path(activations * root[:, None], centred * root, self.alphas)
                unseen = counts == 0
                errors += np.mean((activations[unseen] @ weights - centred[unseen, None]) ** 2, axis=0) / len(draws)
        best, alpha = divmod(int(self.errors_.argmin()), len(self.alphas))
        self.best_rmse_ = float(np.sqrt(self.errors_.min()))
        self.best_estimator_ = clone(candidates[best]).set_params(alpha=self.alphas[alpha]).fit(inputs, target)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return self.best_estimator_.predict(validate_data(self, X, reset=False, dtype=np.float64))

    def _draws(self, groups: np.ndarray) -> list[np.ndarray]:
        """How often each row is drawn, for each resample that leaves something out."""
        labels, member = np.unique(groups, return_inverse=True)
        if len(labels) < 2:
            raise ValueError("the bootstrap needs at least two groups")
        random = check_random_state(self.random_state)
        draws: list[np.ndarray] = []
        while len(draws) < self.resamples:
            counts = np.bincount(random.randint(len(labels), size=len(labels)), minlength=len(labels))
            if not counts.all():
                draws.append(counts[member])
        return draws
