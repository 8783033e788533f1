"""Bayesian linear regression for each possible rate and each size of slow error, and draws from their mixture."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from scipy.linalg import block_diag, cho_factor, cho_solve
from scipy.special import logsumexp, softmax

from hullwise.bearings import Floats
from hullwise.condition._growth import GrowthPrior
from hullwise.condition.events import Sighting
from hullwise.condition.evidence import Evidence
from hullwise.condition.prior import RATES
from hullwise.units import DAYS_PER_YEAR

DRAWS = 400

_ZERO_SD = 30.0
# Trials are run by another crew, on other instruments, and corrected to a calm that the log never meets.
_TRIAL_SD, _TRIAL_SD_PER_NOISE = 1.0, 0.4
# Routes, seasons and instruments give errors that last for months. They grow with the daily noise, and the data choose
# among three sizes. Set on the tuning seeds of benchmarks/condition.py and on the real fleet's forecasts.
_LEAST_SLOW_SD, _SLOW_SD_PER_NOISE = 0.04, 0.19
_SLOW_SIZES, _SLOW_CHANCES = (0.5, 1.0, 2.2), (0.3, 0.5, 0.2)
_SLOW_MEMORY_DAYS, _DRIFT_MEMORY_DAYS = 50.0, 700.0
_SEASON_SHARE, _DRIFT_SHARE = 0.6, 0.6
_SLOW_KNOT_DAYS, _MOST_SLOW_KNOTS = 20, 100
# A ship runs in for a week or two after a docking, on trials and in confined water.
_RUN_IN_DAYS, _RUN_IN_SD_PER_NOISE = 8.0, 3.0
_SETTLING_SD = 10.0
# Guesses: the share of speed logs that drift, by how many points a year, and how far they stray from that in a year.
_LOG_DRIFT_CHANCE, _LOG_DRIFT_SD, _LOG_WANDER_SD = 0.15, 1.5, 0.3


@dataclass(frozen=True)
class _Quadratic:
    """A log likelihood: constant + pull·x - x·precision·x / 2."""

    precision: Floats
    pull: Floats
    constant: float

    def __add__(self, other: "_Quadratic") -> "_Quadratic":
        return _Quadratic(self.precision + other.precision, self.pull + other.pull, self.constant + other.constant)


class Posterior:
    """The unknowns are those of the prior and, last, the zero: what the evidence reads on a clean hull."""

    def __init__(
        self,
        prior: GrowthPrior,
        evidence: Evidence | None,
        sightings: Sequence[Sighting],
        settling: Sequence[tuple[int, int]] = (),
        clean_day: int | None = None,
    ) -> None:
        self._prior, self._size = prior, prior.growth.shape[1] + 1
        loss = prior.growth + prior.ageing
        seen = [(np.r_[prior.growth[prior.row(day)], 0], points, sd) for day, points, sd in sightings]
        if clean_day is not None:
            seen.append((np.r_[loss[prior.row(clean_day)], 0], 0.0, 0.2))
        if evidence is not None and evidence.behind_trials is not None:
            sd = float(np.hypot(_TRIAL_SD, _TRIAL_SD_PER_NOISE * evidence.noise_sd))
            seen.append((np.eye(self._size)[-1], -evidence.behind_trials, sd))
        direct = _Quadratic(np.zeros((self._size, self._size)), np.zeros(self._size), 0.0)
        for row, value, sd in seen:
            direct += _Quadratic(np.outer(row, row) / sd**2, row * value / sd**2, -((value / sd) ** 2) / 2)
        self._informed = bool(seen) or evidence is not None
        logged = [] if evidence is None else _log_likelihoods(prior, loss[prior.row(0) :], evidence, settling)
        self._likelihoods = [direct + part for part in logged] or [direct]
        self._fits = np.zeros((len(RATES), len(self._likelihoods)))
        if self._informed:
            self._fits += [[fit[0] for fit in self._solve(rate, self._likelihoods)] for rate in RATES]

    @property
    def log_likelihood(self) -> Floats:
        """Of each of `RATES`, over that of the likeliest."""
        fits = logsumexp(self._fits, axis=1)
        return fits - fits.max()

    def log_evidence(self, rate_chances: Floats) -> float:
        """Up to a constant that is the same for all models of the same evidence."""
        return float(logsumexp(self._fits + np.log(rate_chances)[:, None]))

    def draw(self, rate_chances: Floats) -> Floats:
        """Columns of unknowns. The same data always give the same draws."""
        chances = softmax(self._fits + np.log(rate_chances)[:, None])
        picks = np.searchsorted(np.cumsum(chances), (np.arange(DRAWS) + 0.5) / DRAWS)
        half = np.random.default_rng(0).standard_normal((self._size, DRAWS // 2))
        draws = np.stack([half, -half], axis=2).reshape(self._size, DRAWS)
        rate_numbers, sizes = np.unravel_index(picks, chances.shape)
        for pick in np.unique(picks, return_index=True)[1]:
            _, mean, root, factor = self._solve(RATES[rate_numbers[pick]], [self._likelihoods[sizes[pick]]])[0]
            chosen = picks == picks[pick]
            draws[:, chosen] = mean[:, None] + root @ np.linalg.solve(factor.T, draws[:, chosen])
        return draws

    def _solve(self, rate: float, likelihoods: Sequence[_Quadratic]) -> list[tuple[float, Floats, Floats, Floats]]:
        """For each: the marginal log likelihood, the mean, and the Cholesky factors of the prior's covariance and of
        the whitened posterior's precision."""
        mean, covariance = self._prior.given(rate)
        mean = np.r_[mean, 0]
        root = np.linalg.cholesky(block_diag(covariance, _ZERO_SD**2) + 1e-9 * np.eye(self._size))
        if not self._informed:
            return [(0.0, mean, root, np.eye(self._size))]
        solved: list[tuple[float, Floats, Floats, Floats]] = []
        for data in likelihoods:
            factor: Any = np.linalg.cholesky(np.eye(self._size) + root.T @ data.precision @ root)
            pull = root.T @ (data.pull - data.precision @ mean)
            shift = cho_solve((factor, True), pull, check_finite=False)
            at_mean = data.constant + data.pull @ mean - mean @ data.precision @ mean / 2
            fit = at_mean + pull @ shift / 2 - np.log(np.diag(factor)).sum()
            solved.append((float(fit), mean + root @ shift, root, factor))
        return solved


def _log_likelihoods(
    prior: GrowthPrior, loss: Floats, evidence: Evidence, settling: Sequence[tuple[int, int]]
) -> list[_Quadratic]:
    """One for each size of slow error, on a sound and on a drifting speed log, with those errors integrated out."""
    day = np.arange(len(loss))
    knots = np.linspace(0, len(day), min(len(day) // _SLOW_KNOT_DAYS, _MOST_SLOW_KNOTS) + 2)
    apart = abs(knots[:, None] - knots)
    slow = np.exp(-apart / _SLOW_MEMORY_DAYS) + _DRIFT_SHARE**2 * np.exp(-apart / _DRIFT_MEMORY_DAYS)
    slow += _SEASON_SHARE**2 * np.cos(2 * np.pi * apart / DAYS_PER_YEAR)
    between_knots = np.maximum(1 - abs(day[:, None] - knots) / knots[1], 0)
    slow_basis = between_knots @ np.linalg.cholesky(slow)
    # A drift wanders about its line as growth does. Otherwise steady growth would look like a drift for being steady.
    wander = between_knots @ np.tri(len(knots), len(knots) - 1, -1) * np.sqrt(knots[1] / DAYS_PER_YEAR)
    wander = wander if evidence.log_drift else wander[:, :0]

    dockings = [prior.origin] * prior.knows_age + [work.day for work in prior.work if work.kind == "dry-dock"]
    seen = evidence.days_seen
    first_sailing = [seen[at] for at in np.searchsorted(seen, dockings) if at < len(seen)]
    passing: list[Any] = [
        _RUN_IN_SD_PER_NOISE * evidence.noise_sd * np.exp(-abs(day - begins) / _RUN_IN_DAYS) * (day >= begins)
        for begins in first_sailing
    ]
    passing += [_SETTLING_SD * ((day >= first) & (day < last)) for first, last in settling]

    columns = np.column_stack([loss, np.ones(len(day)), slow_basis, *passing, wander, day / DAYS_PER_YEAR])
    columns = np.column_stack([evidence.weights @ columns, evidence.points])
    products = columns.T @ evidence.solve(columns)
    kept = np.r_[: loss.shape[1] + 1, len(products) - 1]
    errors = np.arange(loss.shape[1] + 1, len(products) - 1)
    usual_sd = np.linalg.norm([_LEAST_SLOW_SD, _SLOW_SD_PER_NOISE * evidence.noise_sd, evidence.sensor_sd / 2])
    logs = [(1.0, 0.0, 0.0), *([_drifting(*evidence.log_drift)] if evidence.log_drift else [])]
    found = []
    for (size, chance), (odds, drift, drift_sd) in product(zip(_SLOW_SIZES, _SLOW_CHANCES, strict=True), logs):
        # A log that reads ever higher hides that much loss, so it is added back to the values.
        mend = np.eye(len(products))
        mend[-2, -1] = drift
        mended = mend.T @ products @ mend if drift else products
        wander_sd = np.full(wander.shape[1], _LOG_WANDER_SD * (drift_sd > 0))
        scale = np.r_[np.full(len(knots), size * usual_sd), np.ones(len(passing)), wander_sd, drift_sd]
        factor = cho_factor(np.eye(len(errors)) + mended[np.ix_(errors, errors)] * np.outer(scale, scale))
        shared = mended[np.ix_(errors, kept)] * scale[:, None]
        left = mended[np.ix_(kept, kept)] - shared.T @ cho_solve(factor, shared)
        constant = np.log(chance * odds) - left[-1, -1] / 2 - np.log(np.diag(factor[0])).sum()
        found.append(_Quadratic(left[:-1, :-1], left[:-1, -1], float(constant)))
    return found


def _drifting(by_gps: float, error: float) -> tuple[float, float, float]:
    """The odds that the speed log drifts, given what GPS says, and if so the drift's mean and spread."""
    kept = _LOG_DRIFT_SD**2 / (_LOG_DRIFT_SD**2 + error**2)
    bayes_factor = np.sqrt(1 - kept) * np.exp(min(kept * (by_gps / error) ** 2 / 2, 50))
    return _LOG_DRIFT_CHANCE / (1 - _LOG_DRIFT_CHANCE) * bayes_factor, kept * by_gps, error * np.sqrt(kept)
