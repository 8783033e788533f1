"""A hull's condition: what every figure about fouling comes from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition.events import Work
from hullwise.condition.state import PresentCondition
from hullwise.operating.days import OperatingDays

RANGE_PERCENTILES = (50, 5, 95)


class Effect(NamedTuple):
    """What a piece of work did, in points."""

    work: Work
    before: float
    after: float
    is_measured: bool


@dataclass(frozen=True)
class Condition:
    """A hull's loss against a clean one, in points. The arrays' rows are the median and the ends of the 90 % range."""

    days: OperatingDays
    daily: Floats
    monthly: Floats
    """Means, except that the last month has the state on the last day."""
    basis: np.ndarray
    """Of each month: `measured`, `lower_bound` or `prior`."""
    state: PresentCondition
    effects: tuple[Effect, ...]
    hull_age_days: int
    """From the last docking to the start of the data."""
    knows_age: bool
    evidence: str
    """`log`, `inspection` or `growth_model`."""
    measured_until: pd.Timestamp | None = None
    months_measured: int = 0
    fit_error_points: float | None = None
    zero_points: float | None = None
    """Added to the log's evidence, it gives the loss against a clean hull."""
    share_is_measured: bool = False
    sisters: int = 0

    def days_since(self, *kinds: str, least_coverage: float = 0.5) -> int:
        """From the last work of these kinds, or else from the docking before the data, to the day after the data."""
        works = (effect.work for effect in self.effects)
        done = [work.day for work in works if work.kind in kinds and work.coverage >= least_coverage]
        return len(self.days.days) - max([-self.hull_age_days, *done])

    @property
    def knows_last_docking(self) -> bool:
        return self.knows_age or any(effect.work.is_docking for effect in self.effects)


def by_month(days: OperatingDays, daily: Floats) -> Floats:
    """Rows by day as rows by month, in the sense of `Condition.monthly`."""
    month = days.month_of_day[1]
    monthly = np.add.reduceat(daily, np.flatnonzero(np.diff(month, prepend=-1))) / np.bincount(month)[:, None]
    monthly[-1] = daily[-1]
    return monthly
