"""A daily series as a slowly bending line with steps, seen through correlated noise.

Everything is Gaussian, so any average or difference of the line has an exact standard error, and a step can be tried
on every day at once. Days count from 1970; values are in percentage points.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.linalg import cho_factor, cho_solve, cho_solve_banded, cholesky_banded
from scipy.optimize import minimize
from scipy.special import softmax
from threadpoolctl import threadpool_limits

from hullwise.bearings import Floats
from hullwise.lifetime.growth import warmth

Z_90 = 1.645
STEP_SD_PCT = 6.0
# On matrices this small, BLAS threads only spin: beside any other work they cost ten times the time.
one_thread = threadpool_limits.wrap(1)

_KNOT_DAYS = 15.0
_MOST_KNOTS = 120
_DAYS_TO_LEARN_NOISE = 5
_RATE_SD_PCT_PER_YEAR = 10.0
_RATE_MEMORY_DAYS = 120.0
_SLOW_MEMORY_DAYS = 60.0
_CLEAN_WITHIN_PCT = 0.2


class Scales(NamedTuple):
    """How noisy a series is, and how freely its line bends."""

    quick_pct: float = 0.3
    """Noise that averages out within a day."""
    lasting_pct: float = 0.6
    memory_days: float = 3.0
    """How long the lasting noise lasts."""
    bend_pct_per_year: float = 1.5
    """Spread of the growth rate about its mean."""
    jitter_pct: float = 0.08
    """Irregular growth in a month."""


# How far, in natural logarithms, each scale may plausibly lie from its default.
_SCALE_SPREADS = np.array([1.5, 1.5, 0.7, 0.8, 0.6])


def to_days(time: ArrayLike) -> Floats:
    return np.asarray(time, dtype="datetime64[s]").astype(float) / 86400


def to_time(day: float) -> pd.Timestamp:
    return pd.Timestamp(round(day * 86400), unit="s")


def daily_means(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of `speed_loss` as rows of `speed_loss_daily`, without the labels."""
    days, member = np.unique(rows["time"].to_numpy("datetime64[D]"), return_inverse=True)
    hours = rows["duration_h"].to_numpy(float)

    def mean(name: str, weights: Floats) -> Floats:
        values = rows[name].to_numpy(float) if name in rows else np.full(len(rows), np.nan)
        total = np.bincount(member, weights * np.isfinite(values))
        return np.bincount(member, weights * np.nan_to_num(values)) / np.where(total > 0, total, np.nan)

    return pd.DataFrame(
        {
            "day": days,
            "speed_loss_pct": mean("speed_loss_pct", hours * rows["weight_share"].to_numpy(float)),
            "duration_h": np.bincount(member, hours),
            "weight_share": np.minimum(mean("weight_share", hours), 1),
            "out_of_range_share": np.minimum(mean("out_of_range", hours), 1),
            "water_temp_c": mean("water_temp_c", hours),
        }
    )


@dataclass(frozen=True)
class Series:
    """Daily values, each with its share of a full day and its noise relative to an ordinary day's."""

    day: Floats
    value: Floats
    fullness: Floats
    noise_scale: Floats
    warmth_c: Floats
    """The water's temperature above its mean; 0 where unknown."""

    @classmethod
    def of(cls, daily: pd.DataFrame) -> "Series":
        value, weight = daily["speed_loss_pct"], daily["weight_share"].to_numpy(float)
        noise_scale = np.sqrt(np.median(weight) / weight)
        # A running median keeps the edge of a step, so only stray days are made to count less.
        stray = np.abs(value - value.rolling(15, center=True, min_periods=1).median()).to_numpy(float) / noise_scale
        limit = max(3 * float(np.quantile(stray, 0.68)), 0.05)
        return cls(
            to_days(daily["day"]) + 0.5,
            value.to_numpy(float),
            np.clip(daily["duration_h"].to_numpy(float) / 24, 0.02, 1),
            noise_scale * np.maximum(1, stray / limit),
            (daily["water_temp_c"] - daily["water_temp_c"].mean()).fillna(0).to_numpy(float),
        )


class AutoregressiveNoise:
    """Quick plus lasting noise. The lasting part is Markov, so the inverse covariance costs a banded solve."""

    def __init__(self, series: Series, scales: Scales) -> None:
        kept = np.exp(-np.diff(series.day) / scales.memory_days)
        fresh = scales.lasting_pct**2 * (1 - kept**2)
        self._quick = series.fullness / scales.quick_pct**2
        self.noise_scale = series.noise_scale[:, None]
        bands = np.zeros((2, len(series.day)))
        bands[0, 1:] = -kept / fresh
        bands[1] = self._quick + np.r_[scales.lasting_pct**-2, 1 / fresh] + np.r_[kept**2 / fresh, 0]
        self._factor = cholesky_banded(bands, check_finite=False)
        self.log_determinant = float(
            2 * np.log(self._factor[1]).sum()
            + np.log(fresh).sum()
            + 2 * np.log(scales.lasting_pct)
            - np.log(self._quick).sum()
        )

    def solve(self, columns: Floats) -> Floats:
        weighted = columns * (self._quick[:, None] / self.noise_scale)
        lasting = cho_solve_banded((self._factor, False), weighted, check_finite=False)
        return (weighted - self._quick[:, None] * lasting) / self.noise_scale


class ChangePointModel:
    """The line through a series, with a step on each of the days in `breaks`."""

    def __init__(self, series: Series, breaks: Sequence[float] = (), scales: Scales | None = None) -> None:
        self.series, self.breaks = series, np.array(sorted(breaks), dtype=float)
        span = series.day[-1] - series.day[0] + 1
        self._knots = series.day[0] - 0.5 + np.linspace(0, span, min(int(span / _KNOT_DAYS), _MOST_KNOTS) + 2)
        self._design = self.design(series.day)
        if len(series.day) < _DAYS_TO_LEARN_NOISE:
            scales = scales or Scales(1.0, 1.0)
        self.scales = scales or _likeliest_scales(np.array(astuple(series)).tobytes(), tuple(self.breaks))
        self._noise = AutoregressiveNoise(series, self.scales)
        self.prior_precision = self._prior(self.scales)[0]
        self._solved = self._noise.solve(self._design)
        self.covariance = np.linalg.inv(self._design.T @ self._solved + self.prior_precision)
        self.coefficients = self.covariance @ (self._solved.T @ series.value)

    def design(self, day: ArrayLike) -> Floats:
        """Rows that give the line on those days: a constant, a ramp between each two knots, and the steps."""
        day = np.atleast_1d(np.asarray(day, dtype=float))[:, None]
        ramps = (day - self._knots[:-1]) / (self._knots[1] - self._knots[0])
        # The end ramps run on, so that the line can reach back to a docking just before the data.
        ramps[:, 1:] = np.maximum(ramps[:, 1:], 0)
        ramps[:, :-1] = np.minimum(ramps[:, :-1], 1)
        return np.hstack([np.ones_like(day), ramps, day >= self.breaks])

    def level(self, day: ArrayLike) -> Floats:
        return self.design(day) @ self.coefficients

    def estimate(self, row: Floats) -> tuple[float, float]:
        """Mean and standard error of a combination of `design` rows."""
        return float(row @ self.coefficients), float(np.sqrt(max(float(row @ self.covariance @ row), 0)))

    def step(self, first: float, last: float | None = None) -> tuple[float, float]:
        """Size and standard error of the step on a day, or of all the steps up to `last` together."""
        chosen = (self.breaks >= first) & (self.breaks <= (first if last is None else last))
        return self.estimate(np.r_[np.zeros(len(self._knots)), chosen])

    def perhaps_as_clean(self, day: float, clean_day: float, chance: float, otherwise: tuple[float, float]) -> None:
        """Take in the `chance` that the line is as low on `day` as on `clean_day`.

        If it is not, the difference has the mean and spread `otherwise`. The data weigh the two cases.
        """
        row = (self.design(day) - self.design(clean_day))[0]
        gap, error = self.estimate(row)
        surprise = np.array([0, otherwise[0]]) - gap
        variance = error**2 + np.array([_CLEAN_WITHIN_PCT, otherwise[1]]) ** 2
        weight = softmax(np.log([chance, 1 - chance]) - (surprise**2 / variance + np.log(variance)) / 2)
        # Far from clean, the difference says nothing about the zero level.
        pull, certainty = np.array([surprise[0] / variance[0], 0]), weight[0] / variance[0]
        reach = self.covariance @ row
        self.coefficients = self.coefficients + reach * (weight @ pull)
        self.covariance = self.covariance - np.outer(reach, reach) * (certainty - weight @ (pull - weight @ pull) ** 2)

    def scan(self) -> tuple[Floats, Floats]:
        """Size and standard error of one more step, tried between each day and the next."""
        count = len(self.series.day)
        steps = np.tri(count, count - 1, -1)
        solved = self._noise.solve(steps)
        shared = np.cumsum(self._solved[::-1], axis=0)[::-1][1:]
        precision = (steps * solved).sum(axis=0) - ((shared @ self.covariance) * shared).sum(axis=1) + STEP_SD_PCT**-2
        pull = solved.T @ (self.series.value - self._design @ self.coefficients)
        return pull / precision, precision**-0.5

    def error_of_sum(self, weights: Floats, slow_pct: float) -> float:
        """Standard error of a weighted sum of the days, with an error of `slow_pct` that lasts for months on top.

        Such an error looks like fouling, so its size cannot be read from the series.
        """
        used = np.flatnonzero(weights)
        apart = np.abs(self.series.day[used, None] - self.series.day[used])
        plain, rough = weights[used], (weights * self.series.noise_scale)[used]
        quick = self.scales.quick_pct**2 * (rough**2 / self.series.fullness[used]).sum()
        lasting = self.scales.lasting_pct**2 * rough @ np.exp(-apart / self.scales.memory_days) @ rough
        return float(np.sqrt(quick + lasting + slow_pct**2 * plain @ np.exp(-apart / _SLOW_MEMORY_DAYS) @ plain))

    @cached_property
    def _stretches(self) -> tuple[Floats, Floats, Floats]:
        """For the stretches between knots: how their growth rates go together, through one rate for the ship and
        through bends, and how much of each has no data."""
        middle = (self._knots[:-1] + self._knots[1:]) / 2
        segment = np.searchsorted(self.breaks, middle)
        alike = np.exp(-np.abs(middle[:, None] - middle) / _RATE_MEMORY_DAYS)
        alike *= np.where(segment[:, None] == segment, 1.0, 0.5)
        near = softmax(-(((middle[:, None] - self.series.day) / _KNOT_DAYS) ** 2), axis=1)
        # Warmth shapes the line where data are thin; it never corrects a speed.
        pace = warmth(near @ self.series.warmth_c, 0)
        seen = np.histogram(self.series.day, self._knots)[0] / np.diff(self._knots)
        return np.outer(pace, pace), alike + 6 * np.outer(pace - 1, pace - 1), np.clip(1 - seen, 0, 1)

    def _prior(self, scales: Scales) -> tuple[Floats, float]:
        """The coefficients' precision, and the log determinant of the part of their covariance that varies."""
        common, alike, unseen = self._stretches
        years = (self._knots[1] - self._knots[0]) / 365.25
        growth = years**2 * (_RATE_SD_PCT_PER_YEAR**2 * common + scales.bend_pct_per_year**2 * alike)
        # A hull fouls in bursts while the ship lies still.
        growth += np.diag(scales.jitter_pct**2 * 12 * years * (1 + 8 * unseen**2))
        factor = cho_factor(growth, check_finite=False)
        precision = np.diag(np.r_[1e-4, np.zeros(len(growth)), np.full(len(self.breaks), STEP_SD_PCT**-2)])
        ramps = slice(1, len(growth) + 1)
        precision[ramps, ramps] = cho_solve(factor, np.eye(len(growth)), check_finite=False)
        return precision, 2 * float(np.log(np.diag(factor[0])).sum())

    def search_scales(self) -> Scales:
        columns = np.column_stack([self._design, self.series.value])
        centre = np.log(Scales())
        products: dict[tuple[float, ...], tuple[Floats, float]] = {}

        def cost(logarithms: Floats) -> float:
            scales = Scales(*np.exp(logarithms))
            if scales[:3] not in products:
                noise = AutoregressiveNoise(self.series, scales)
                products[scales[:3]] = columns.T @ noise.solve(columns), noise.log_determinant
            product, noise_size = products[scales[:3]]
            precision, prior_size = self._prior(scales)
            factor = cho_factor(product[:-1, :-1] + precision, check_finite=False)
            misfit = product[-1, -1] - product[-1, :-1] @ cho_solve(factor, product[-1, :-1], check_finite=False)
            prior_penalty = (((logarithms - centre) / _SCALE_SPREADS) ** 2).sum()
            return (misfit + noise_size + prior_size + 2 * np.log(np.diag(factor[0])).sum() + prior_penalty) / 2

        bounds = list(zip(centre - [2.5, 2.5, 2, 3, 3], centre + np.array([4, 4, 2.5, 3, 3]), strict=True))
        daily_change = max(float(np.std(np.diff(self.series.value) / self.series.noise_scale[1:])), 0.2)
        start = centre + np.log(daily_change / 0.6) * np.array([1, 1, 0, 0, 0])
        # Shifted to about 100, so that the search stops once a step gains less than 0.1 in log likelihood.
        shift = 100 - cost(start)
        options = {"eps": 1e-4, "ftol": 1e-3, "maxiter": 15}
        best = minimize(lambda point: cost(point) + shift, start, method="L-BFGS-B", bounds=bounds, options=options)
        return Scales(*np.exp(best.x))


@lru_cache(maxsize=512)
def _likeliest_scales(series: bytes, breaks: tuple[float, ...]) -> Scales:
    """Remembered, since several tables are read from one model."""
    return ChangePointModel(Series(*np.frombuffer(series).reshape(5, -1)), breaks, Scales()).search_scales()
