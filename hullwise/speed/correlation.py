"""The high-correlation filter of Abebe et al. (2020), as Wafi (2023) applies it."""

import numpy as np
import pandas as pd

from hullwise.speed.features import FEATURE_SETS, make_features, read_inputs
from hullwise.speed.selection import FURTHER_CANDIDATES


def correlation_filter(features: pd.DataFrame, limit: float = 0.7) -> pd.DataFrame:
    """Go through the columns in order, and fail each that correlates beyond the limit with one that has passed."""
    passed: list[str] = []
    rows = []
    for name, with_others in zip(features.columns, features.corr().to_numpy().clip(-1, 1), strict=True):
        pairs = zip(features.columns, with_others, strict=True)
        with_passed = [(other, value) for other, value in pairs if other in passed and not np.isnan(value)]
        closest, correlation = max(with_passed, key=lambda pair: abs(pair[1]), default=(None, np.nan))
        passes = closest is None or bool(abs(correlation) <= limit)
        rows.append((name, closest, correlation, passes))
        if passes:
            passed.append(name)
    return pd.DataFrame(rows, columns=["feature", "closest_feature", "correlation", "passes_filter"])


def review_candidates(hours: pd.DataFrame, limit: float) -> pd.DataFrame:
    """The filter's verdict on the thesis's candidates that vary in these hours, beside the thesis's own choice."""
    # Significant height leads, so that it is the one of the wave heights that stays.
    chosen = sorted(FEATURE_SETS["thesis"], key=lambda name: name != "wave_height_m")
    further = hours.reindex(columns=list(FURTHER_CANDIDATES)).astype(float).reset_index(drop=True)
    candidates = make_features(read_inputs(hours))[chosen].join(further)
    candidates = candidates.loc[:, candidates.max() > candidates.min()]
    with_speed = candidates.assign(sog_kn=hours["sog_kn"].to_numpy()).corr()["sog_kn"].clip(-1, 1)
    verdicts = correlation_filter(candidates, limit)
    return verdicts.assign(
        sog_correlation=verdicts["feature"].map(with_speed), in_thesis_features=verdicts["feature"].isin(chosen)
    )
