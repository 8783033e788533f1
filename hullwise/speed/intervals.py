"""Prediction intervals from errors made out of sample: conformal quantiles, in bands of predicted speed."""

from dataclasses import dataclass

import numpy as np

from hullwise.bearings import Floats

_MAX_BANDS = 8
_ERRORS_PER_BAND = 150


@dataclass(frozen=True)
class Intervals:
    """How far below and above a prediction the speed may lie. Slow, manoeuvring hours get their own, wider band."""

    edges_kn: Floats
    offsets_kn: Floats

    @classmethod
    def from_errors(cls, observed_kn: Floats, predicted_kn: Floats, share: float) -> "Intervals":
        count = int(np.clip(len(observed_kn) // _ERRORS_PER_BAND, 1, _MAX_BANDS))
        edges_kn = np.unique(np.quantile(predicted_kn, np.arange(1, count) / count, method="lower"))
        # With a value on or below each edge and one above the last, no band is empty.
        edges_kn = edges_kn[edges_kn < predicted_kn.max()]
        band, offsets = np.searchsorted(edges_kn, predicted_kn), []
        for number in range(len(edges_kn) + 1):
            errors = np.sort((observed_kn - predicted_kn)[band == number])
            outside = max(int((len(errors) + 1) * (1 - share) / 2), 1)
            offsets.append((errors[outside - 1], errors[-outside]))
        return cls(edges_kn, np.array(offsets))

    def around(self, predicted_kn: Floats) -> tuple[Floats, Floats]:
        below, above = self.offsets_kn[np.searchsorted(self.edges_kn, predicted_kn)].T
        return np.maximum(predicted_kn + np.minimum(below, 0), 0), predicted_kn + np.maximum(above, 0)


def held_out_intervals(
    observed_kn: Floats, predicted_kn: Floats, periods: np.ndarray, share: float
) -> tuple[Floats, Floats]:
    """Each period's intervals from the errors of the other periods, so that their coverage is a real test."""
    low, high = np.empty(len(periods)), np.empty(len(periods))
    for period in np.unique(periods):
        own = periods == period
        low[own], high[own] = Intervals.from_errors(observed_kn[~own], predicted_kn[~own], share).around(
            predicted_kn[own]
        )
    return low, high
