"""Mending the speed through water with the speed over ground."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.speedloss._history import Series, daily_means, to_days
from hullwise.speedloss._steps import find_steps

# Currents do not average out of speed over ground, not even in a month.
_GROUND_TRUST = 0.15
_GROUND_DOUBT_PCT = 0.4
_LEAST_DAYS = 60
_LEAST_DRIFT_PCT = 1.0
_DRIFT_SD = 3.3


def _dead(log: pd.DataFrame) -> pd.Series:
    stw, sog = log["stw_kn"], log["sog_kn"]
    bad = (~(stw > 0.3 * sog) | (stw.diff() == 0)).astype(float).where(sog > 5)
    return bad.groupby(log["time"].dt.floor("D")).transform("mean") > 0.8


@dataclass(frozen=True)
class SpeedRepair:
    """`reads_high_pct` is the speed log's error on each of `days`, as far as GPS shows it."""

    source: str = "through_water"
    days: Floats = field(default_factory=lambda: np.zeros(1))
    reads_high_pct: Floats = field(default_factory=lambda: np.zeros(1))
    doubt_pct: float = 0.0
    remarks: tuple[str, ...] = ()

    def apply(self, log: pd.DataFrame) -> pd.DataFrame:
        """Add `speed_kn`, and `speed_trust`, the weight that its source deserves."""
        mended = log["stw_kn"] / (1 + np.interp(to_days(log["time"]), self.days, self.reads_high_pct) / 100)
        dead = _dead(log)
        return log.assign(speed_kn=mended.mask(dead, log["sog_kn"]), speed_trust=np.where(dead, _GROUND_TRUST, 1.0))


def plan_repair(log: pd.DataFrame) -> SpeedRepair:
    dead, under_way = _dead(log), log["sog_kn"] > 5
    if not under_way.any():
        return SpeedRepair(remarks=("Without speed over ground, a drifting speed log would pass for fouling.",))
    dead_share = float(dead[under_way].mean())
    ratio_pct = 100 * (log["stw_kn"] / log["sog_kn"] - 1)
    both = under_way & ~dead & (ratio_pct.abs() < 30)
    # The ratio of daily sums: a mean of ratios would be biased by currents.
    daily = daily_means(log["time"][both], ratio_pct[both], log["interval_s"][both] / 3600, log["sog_kn"][both])
    daily["weight_share"] = 1.0
    remarks = []
    if dead_share > 0.01:
        remarks.append(
            f"The speed log was dead or absent for {100 * dead_share:.0f} % of the time under way. Speed over ground "
            "stands in there, so currents add to the error."
        )
    source = "over_ground" if dead_share > 0.5 else "corrected" if remarks else "through_water"
    doubt_pct = _GROUND_DOUBT_PCT * dead_share**0.5 if remarks else 0.0

    if len(daily) >= _LEAST_DAYS:
        history = find_steps(Series.of(daily), [], 1.5, 4.5, either_way=True)[0]
        days = history.series.day
        level = history.level(days)
        swing, error = history.estimate(
            (history.design(days[level.argmax()]) - history.design(days[level.argmin()]))[0]
        )
        if swing > max(_LEAST_DRIFT_PCT, _DRIFT_SD * error):
            remarks.append(
                f"The speed log drifted by {swing:.1f} % against GPS, and was corrected by it. A lasting change in the "
                "currents met would look the same."
            )
            source = "corrected" if source == "through_water" else source
            return SpeedRepair(source, days, level, float(np.hypot(doubt_pct, 0.7 * error)), tuple(remarks))
    # Rows from GPS and from the speed log must share one scale.
    offset = (
        np.average(daily["speed_loss_pct"], weights=daily["duration_h"]) if dead.any() and len(daily) >= 14 else 0.0
    )
    return SpeedRepair(source, np.zeros(1), np.array([offset]), doubt_pct, tuple(remarks))
