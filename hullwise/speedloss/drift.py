"""The two analyses of Coraddu et al. 2019, section 4.2: robust drift and the Kolmogorov-Smirnov test."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri


def robust_line(
    x: ArrayLike,
    y: ArrayLike,
    weights: ArrayLike = 1.0,
    *,
    small_error: float | None = None,
    large_error: float | None = None,
) -> tuple[float, float]:
    """Slope and intercept under eq. 18's loss: squared error, flat below `small_error` and above `large_error`.

    By default those are 0.1 and 3 robust standard deviations. The loss is not convex, so the search starts from the
    line of least absolute error. Without two distinct `x` there is no line: NaN.
    """
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    weights = np.broadcast_to(np.asarray(weights, dtype=float), x.shape)
    known = np.isfinite(x) & np.isfinite(y) & (weights > 0)
    x, y, weights = x[known], y[known], weights[known]
    if len(x) < 2 or np.ptp(x) == 0:
        return np.nan, np.nan
    centre = x.mean()
    design = np.column_stack([x - centre, np.ones_like(x)])

    def fit(share: np.ndarray) -> np.ndarray:
        weighted = design.T * (weights * share)
        return np.linalg.lstsq(weighted @ design, weighted @ y, rcond=None)[0]

    line = np.array([0.0, np.median(y)])
    for _ in range(20):
        line = fit(1 / np.maximum(np.abs(y - design @ line), 1e-4 * np.std(y) + 1e-12))
    spread = np.median(abs((misses := y - design @ line) - np.median(misses))) / ndtri(0.75)
    small = 0.1 * spread if small_error is None else small_error
    large = 3 * spread if large_error is None else large_error

    def loss(candidate: np.ndarray) -> float:
        return float(weights @ np.clip(np.abs(y - design @ candidate), small, large) ** 2)

    for _ in range(50):
        error = np.abs(y - design @ line)
        better = fit((error > small) & (error < large))
        if loss(better) >= loss(line):
            break
        line = better
    return float(line[0]), float(line[1] - line[0] * centre)


def ks_tests(time: ArrayLike, value: ArrayLike, window_days: int = 30, confidence_pct: float = 95.0) -> pd.DataFrame:
    """Eq. 20 between each window and the next, as published: every row counts as independent."""
    from scipy.stats import ks_2samp  # It takes a second to import, and ships without a log never come here.

    moments, values = np.asarray(time, dtype="datetime64[us]"), np.asarray(value, dtype=float)
    moments, values = moments[np.isfinite(values)], values[np.isfinite(values)]
    tests = []
    if len(values):
        first, length = moments.min().astype("datetime64[D]"), np.timedelta64(window_days, "D")
        window = (moments - first) // length
        for index in range(1, window.max() + 1):
            before, after = values[window == index - 1], values[window == index]
            if min(len(before), len(after)) >= 2:
                test = ks_2samp(before, after, method="asymp")
                rejected = test.pvalue < 1 - confidence_pct / 100
                tests.append((first + index * length, test.statistic, test.pvalue, rejected, len(before), len(after)))
    return pd.DataFrame(tests, columns=["time", "distance_share", "p_value", "rejected", "rows_before", "rows_after"])
