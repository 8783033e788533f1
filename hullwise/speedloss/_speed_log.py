"""Mending a dead or drifting speed log with the speed over ground."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, components
from hullwise.logs.speed_log import LEAST_DRIFT_PCT, Diagnosis, diagnose
from hullwise.speedloss._change_points import Series, daily_means, to_days
from hullwise.speedloss._steps import find_steps
from hullwise.units import DAYS_PER_YEAR, KNOT_MS

# Currents do not average out of speed over ground, not even in a month.
_GROUND_TRUST = 0.1
_GROUND_DOUBT_PCT = 0.4
_LEAST_DAYS = 60
_DRIFT_SD, _STRAIGHT_DRIFT_SD = 3.3, 2.4


def _by_gps_kn(log: pd.DataFrame) -> pd.Series:
    """Speed over ground, less the current where it is known."""
    east, north = components(1, log["heading_deg"])
    return log["sog_kn"] - (log["current_east_ms"] * east + log["current_north_ms"] * north).fillna(0) / KNOT_MS


@dataclass(frozen=True)
class SpeedRepair:
    """`reads_high_pct` is the speed log's error on each of `days`, as far as GPS shows it."""

    diagnosis: Diagnosis | None = None
    source: str = "through_water"
    days: Floats = field(default_factory=lambda: np.zeros(1))
    reads_high_pct: Floats = field(default_factory=lambda: np.zeros(1))
    doubt_pct: float = 0.0
    remarks: tuple[str, ...] = ()
    unmended_drift: tuple[float, float] | None = None
    """A drift against GPS that was too unsure to mend, and its standard error, in per cent a year."""

    def apply(self, log: pd.DataFrame) -> pd.DataFrame:
        """Add `speed_kn`, and `speed_trust`, the weight that its source deserves."""
        mended = log["stw_kn"] / (1 + np.interp(to_days(log["time"]), self.days, self.reads_high_pct) / 100)
        dead = _dead(log, self.diagnosis)
        return log.assign(speed_kn=mended.mask(dead, _by_gps_kn(log)), speed_trust=np.where(dead, _GROUND_TRUST, 1.0))


def _dead(log: pd.DataFrame, diagnosis: Diagnosis | None) -> np.ndarray:
    if log["stw_kn"].isna().all():
        return np.ones(len(log), dtype=bool)
    return diagnosis.is_dead(log["time"]) if diagnosis else np.zeros(len(log), dtype=bool)


def plan_repair(log: pd.DataFrame) -> SpeedRepair:
    """A drift too slight to call a fault still matters beside a few points of fouling, so it is measured afresh."""
    diagnosis, by_gps = diagnose(log), _by_gps_kn(log)
    if not (by_gps > 3).any():
        unchecked = "Without speed over ground, a drifting speed log would pass for fouling."
        return SpeedRepair(diagnosis, remarks=(unchecked,) if (log["stw_kn"] > 3).any() else ())
    dead, share = _dead(log, diagnosis), diagnosis.dead_share
    source, remarks = "through_water", []
    if share > 0.01:
        source = "over_ground" if share > 0.5 else "corrected"
        lack = f"The speed log was dead or absent for {100 * share:.0f} % of the time under way"
        lack = lack if log["stw_kn"].notna().any() else "There is no speed log"
        remarks.append(f"{lack}. Speed over ground stands in, so currents add to the error.")
    doubt_pct = _GROUND_DOUBT_PCT * share**0.5

    ratio_pct = 100 * (log["stw_kn"] / by_gps - 1)
    # Weighting by speed makes it the ratio of daily distances; a plain mean of ratios would be biased by currents.
    ratios = log[["time"]].assign(
        speed_loss_pct=ratio_pct, duration_h=log["interval_s"] / 3600, weight_share=by_gps / by_gps.max()
    )
    sailing = by_gps > 0.5 * by_gps[by_gps > 3].median()
    daily = daily_means(ratios[sailing & ~dead & (ratio_pct.abs() < 30) & (log["interval_s"] > 0)])
    unseen = None
    if len(daily) >= _LEAST_DAYS:
        line = find_steps(Series.of(daily), [], 1.5, 4.5, either_way=True)[0]
        days = line.series.day
        level = line.level(days)
        swing, error = line.estimate((line.design(days[level.argmax()]) - line.design(days[level.argmin()]))[0])
        is_clear = swing > _DRIFT_SD * error or len(diagnosis.drift_pct)
        if not is_clear:
            # Currents hide a drift from a line that may bend, so a straight one is tried too.
            years, trust = (days - days.mean()) / DAYS_PER_YEAR, line.series.fullness / line.series.noise_scale**2
            years -= np.average(years, weights=trust)
            weights = trust * years / (trust @ years**2)
            drift, drift_error = weights @ line.series.value, line.error_of_sum(weights, 0)
            level, swing, error = drift * years, abs(drift) * np.ptp(years), drift_error * np.ptp(years)
            is_clear = swing > _STRAIGHT_DRIFT_SD * error
            unseen = float(drift), float(drift_error)
        if swing > LEAST_DRIFT_PCT and is_clear:
            remarks.append(
                f"The speed log drifted by {swing:.1f} % against GPS, and was corrected by it. A lasting change in the "
                "currents met would look the same."
            )
            source = source.replace("through_water", "corrected")
            return SpeedRepair(diagnosis, source, days, level, float(np.hypot(doubt_pct, 0.6 * error)), tuple(remarks))
    # Rows from GPS and from the speed log must share one scale.
    bias_pct = (
        np.average(daily["speed_loss_pct"], weights=daily["duration_h"]) if share > 0.1 and len(daily) > 14 else 0
    )
    return SpeedRepair(diagnosis, source, np.zeros(1), np.array([float(bias_pct)]), doubt_pct, tuple(remarks), unseen)
