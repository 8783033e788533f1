"""The hull on the last day of its data, and how it goes on from there under any plan of work."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from scipy.special import ndtri

from hullwise.bearings import Floats
from hullwise.condition.points import to_loss_pct, to_points
from hullwise.condition.prior import AGEING_SHARE

PERCENTILES = (5, 25, 50, 75, 95)
# No figure is established for faster growth on brushed paint, so this is a guess.
BRUSHING_WEAR = 0.1

_SCORES = ndtri(np.array(PERCENTILES) / 100)
# Heavy shell costs about 20 points (Schultz 2007), and the worst real ship lost 25. Growth slows between these.
_SLOWS_FROM_POINTS, _ROOM_ABOVE_POINTS = 15.0, 13.0


@dataclass(frozen=True)
class PresentCondition:
    """All that the decision knows of the hull. The tuples hold the `PERCENTILES`."""

    points: tuple[float, ...]
    """The loss on the last day."""
    rate: tuple[float, ...]
    """The ship's rate in the year ahead, on the scale of the prior."""
    correlation: float
    """Between those two."""
    lasting_share: float
    """The part of the loss that only a docking removes."""
    cleaned_share: float
    """What a full cleaning removes of the rest."""
    cleaned_share_sd: float
    speed_exponent: float

    def row(self) -> dict[str, float]:
        """As columns of `fouling_calibration`."""
        return {
            **{f"loss_p{p}_pct": float(to_loss_pct(value)) for p, value in zip(PERCENTILES, self.points, strict=True)},
            **{f"rate_p{p}_pct_per_year": value for p, value in zip(PERCENTILES, self.rate, strict=True)},
            "loss_rate_correlation": self.correlation,
            **{name: getattr(self, name) for name in _PLAIN},
        }

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "PresentCondition":
        return cls(
            tuple(float(to_points(row[f"loss_p{p}_pct"])) for p in PERCENTILES),
            tuple(row[f"rate_p{p}_pct_per_year"] for p in PERCENTILES),
            row["loss_rate_correlation"],
            *(row[name] for name in _PLAIN),
        )

    def cases(self, count: int) -> "Cases":
        """Equally likely hulls. One case is the median hull."""
        loss, growth, cleaning, fuel, price = normal_scores(count)
        growth = self.correlation * loss + np.sqrt(1 - self.correlation**2) * growth
        shares = np.clip(self.cleaned_share + self.cleaned_share_sd * cleaning, 0, 1)
        return Cases(_at(self.points, loss), _at(self.rate, growth), shares, self.lasting_share, fuel, price)


_PLAIN = ("lasting_share", "cleaned_share", "cleaned_share_sd", "speed_exponent")


@dataclass(frozen=True)
class Cases:
    """Hulls side by side. The two scores are standard normal, for what else is uncertain in each case."""

    points: Floats
    rate: Floats
    cleaned_share: Floats
    lasting_share: float
    fuel_score: Floats
    price_score: Floats

    def mean(self) -> "Cases":
        arrays = {name: values.mean(keepdims=True) for name, values in vars(self).items() if np.ndim(values)}
        return replace(self, **arrays)

    def project(self, years: Floats, exposure: Floats, docked: Floats, cleaned: Floats, paint: Floats) -> Floats:
        """The loss in points in the middle of each period, by plan, case and period.

        `years` and `exposure` are each period's length and pace of growth. The others have a row a plan: whether the
        period starts with a docking, the share of the hull that is cleaned at its start, and the paint's factor.
        """
        brushed = np.cumsum(cleaned, axis=-1)
        brushed -= np.maximum.accumulate(brushed * docked, axis=-1)
        added = (1 - AGEING_SHARE) * years * exposure * paint * (1 + BRUSHING_WEAR * brushed)
        aged = AGEING_SHARE * years * paint
        grown, worn = np.cumsum(added, axis=-1) - added, np.cumsum(aged, axis=-1) - aged
        # Between two pieces of work, growth is what the first left plus what has grown since.
        worked = np.r_[True, (docked + cleaned)[:, 1:].any(axis=0)]
        firsts, stretch = np.flatnonzero(worked), np.cumsum(worked) - 1
        kept = (1 - docked.T[firsts, :, None]) * (1 - cleaned.T[firsts, :, None] * self.cleaned_share)
        gained = np.add.reduceat(added, firsts, axis=-1).T[..., None] * self.rate
        left, growth = np.empty(kept.shape), (1 - self.lasting_share) * self.points
        for at in range(len(firsts)):
            left[at] = growth * kept[at]
            growth = left[at] + gained[at]
        since = grown - grown[:, firsts[stretch]] + worn - np.maximum.accumulate(worn * docked, axis=-1)
        lasting = (np.cumsum(docked, axis=-1) == 0)[:, None] * (self.lasting_share * self.points)[:, None]
        points = left.transpose(1, 2, 0).take(stretch, axis=-1) + lasting
        points += self.rate[:, None] * (since + (added + aged) / 2)[:, None]
        knee = np.maximum(_SLOWS_FROM_POINTS, self.points[:, None])
        beyond = np.maximum(points - knee, 0)
        return points - beyond + _ROOM_ABOVE_POINTS * np.tanh(beyond / _ROOM_ABOVE_POINTS)


def _at(percentiles: tuple[float, ...], scores: Floats) -> Floats:
    """Straight lines through the percentiles against their normal scores, run on at both ends."""
    values = np.array(percentiles)
    ends = values[[0, -1]] + 3 * (values[[0, -1]] - values[[1, -2]]) / (_SCORES[-1] - _SCORES[-2])
    scale = np.r_[_SCORES[0] - 3, _SCORES, _SCORES[-1] + 3]
    return np.maximum(np.interp(scores, scale, np.r_[ends[0], values, ends[1]]), 0)


@cache
def normal_scores(count: int) -> Floats:
    """Five rows of standard normal scores: a Latin hypercube, the least correlated of a fixed set."""
    if count == 1:
        return np.zeros((5, 1))
    scores = ndtri((np.arange(count) + 0.5) / count)
    tried = np.random.default_rng(0).permuted(np.broadcast_to(scores, (400, 5, count)), axis=2)
    return tried[np.square(tried @ tried.transpose(0, 2, 1)).sum(axis=(1, 2)).argmin()]
