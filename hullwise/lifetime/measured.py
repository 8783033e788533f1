"""Monthly speed loss as evidence of fouling, as release 0.1.0 took it. The pipeline uses the daily values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from hullwise.condition.evidence import Evidence, Step
from hullwise.condition.points import to_points
from hullwise.operating.days import OperatingDays
from hullwise.speedloss._change_points import Z_90

_LEAST_MONTHS = 3
_SURE_LOSS_PCT = 0.5
_UNKNOWN_HALF_RANGE_PCT = 1.5


@dataclass(frozen=True)
class MeasuredLoss:
    """One ship's speed loss in each measured month."""

    evidence: str
    months: pd.DatetimeIndex
    loss_pct: np.ndarray
    half_range_pct: np.ndarray
    day_weights: np.ndarray
    """A row a month and a column for each of the ship's days; it turns daily values into comparable monthly ones."""
    first_day: pd.Timestamp
    last_day: pd.Timestamp
    zero_shift_pct: float
    recoveries: tuple[pd.Timestamp, ...]
    """The days of recoveries that nobody listed."""
    speed_exponent: float | None
    reference_was_clean: bool

    @property
    def shows_fouling(self) -> bool:
        return bool((self.loss_pct - self.half_range_pct > _SURE_LOSS_PCT).any())

    def as_evidence(self) -> Evidence | None:
        """None for an apparent loss, which is no evidence."""
        if self.evidence != "log":
            return None
        points, sd = to_points(self.loss_pct), np.maximum(self.half_range_pct / Z_90, 0.05)
        around = np.clip(self.months.searchsorted(list(self.recoveries))[:, None] + [-2, 0], 0, len(points) - 1)
        falls = np.minimum(points[around[:, 1]] - points[around[:, 0]], -1.0)
        steps = tuple(Step(date, float(fall), 0) for date, fall in zip(self.recoveries, falls, strict=True))
        weights = sparse.csr_array(self.day_weights)
        return Evidence(weights, points, lambda x: x / sd[:, None] ** 2, float(sd.mean()), steps, self.speed_exponent)


class Measurements:
    """The default method's results for all ships."""

    def __init__(
        self,
        twin_models: pd.DataFrame,
        speed_loss_monthly: pd.DataFrame,
        speed_loss_changes: pd.DataFrame,
        speed_loss_trends: pd.DataFrame,
    ) -> None:
        measured = speed_loss_monthly[speed_loss_monthly["speed_loss_pct"].notna() & (speed_loss_monthly["days"] > 0)]
        self._tables = [
            table[table["is_default"].fillna(False).astype(bool)]
            for table in (measured, twin_models, speed_loss_changes, speed_loss_trends)
        ]
        self._rows = [table.groupby("mmsi").indices for table in self._tables]

    def of(self, record: OperatingDays) -> MeasuredLoss | None:
        """None where too little was measured, or where only AIS was and it shows no rise.

        A ship that keeps a timetable hides its fouling behind more power, so a flat apparent loss proves nothing.
        """
        if record.mmsi not in self._rows[0]:
            return None
        monthly, twins, changes, trends = (
            table.iloc[rows.get(record.mmsi, [])] for table, rows in zip(self._tables, self._rows, strict=True)
        )
        evidence = "ais" if (monthly["method"] == "apparent").any() else "log"
        rises = trends["is_significant"].fillna(False) & (trends["drift_pct_per_year"] > 0)
        if evidence == "ais" and not rises.any():
            return None
        monthly = monthly.sort_values("month")
        day_months = record.days.to_numpy().astype("datetime64[M]")
        in_month = monthly["month"].to_numpy().astype("datetime64[M]")[:, None] == day_months
        weights = in_month * np.nan_to_num(record.observed_h - record.daily["idle_h"])
        usable = weights.sum(axis=1) > 0
        if not usable.any():
            return None
        monthly, weights = monthly[usable], weights[usable]
        loss_pct = monthly["speed_loss_pct"].to_numpy()
        half_range_pct = ((monthly["high_pct"] - monthly["low_pct"]) / 2).fillna(_UNKNOWN_HALF_RANGE_PCT).to_numpy()
        # A hull that later beats its reference was already fouled then.
        best = (loss_pct + half_range_pct).argmin()
        shift_pct = -loss_pct[best] if loss_pct[best] + half_range_pct[best] < -_SURE_LOSS_PCT else 0.0
        covered = record.days[weights.any(axis=0)]
        unlisted = changes.loc[(changes["step_pct"] < 0) & ~changes["listed"].fillna(False), "time"].dt.floor("D")
        exponents = twins["speed_exponent"].dropna()
        measured = MeasuredLoss(
            evidence=evidence,
            months=pd.DatetimeIndex(monthly["month"]),
            loss_pct=loss_pct + shift_pct,
            half_range_pct=half_range_pct,
            day_weights=weights / weights.sum(axis=1, keepdims=True),
            first_day=covered[0],
            last_day=covered[-1],
            zero_shift_pct=float(shift_pct),
            recoveries=tuple(unlisted[unlisted.between(covered[0], covered[-1])]),
            speed_exponent=float(exponents.iloc[0]) if len(exponents) and evidence == "log" else None,
            reference_was_clean=bool(twins["reference"].isin(["docking", "sea_trial"]).any()),
        )
        # The first months are often the reference itself, so finding no loss in them proves nothing.
        tests = (len(loss_pct) >= _LEAST_MONTHS, measured.shows_fouling)
        return measured if (any(tests) if evidence == "log" else all(tests)) else None
