"""One method's daily series for one ship, and the findings over time that are read from it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.speedloss._change_points import Z_90, ChangePointModel, Series, to_days, to_time
from hullwise.speedloss._reference import breaks_within, event_days, spoken, tie_cleanings
from hullwise.speedloss._steps import date_span, find_steps
from hullwise.speedloss.drift import robust_line
from hullwise.speedloss.ship import ShipData

Row = dict[str, Any]

# Errors that last for months (sensor drift, unlogged swell) look like fouling, so their size has to be assumed.
_SLOW_ERROR_PCT = {"hybrid": 0.15, "apparent": 1.5}
_OTHER_SLOW_ERROR_PCT = 0.5
# The loss differs a little with speed and draught, and the speed-power law is not exact.
_SCALE_ERROR_SHARE = 0.03
_TREND_SD = 3.3
_LISTED_STEP_SD = 2.5
_LONGEST_BRIDGE_DAYS = 75
_LEAST_TREND_DAYS, _LEAST_TREND_SPAN_DAYS = 14, 45


def interval(value: float, error: float, unit: str = "pct") -> Row:
    return {f"low_{unit}": value - Z_90 * error, f"high_{unit}": value + Z_90 * error}


@dataclass
class Findings:
    """`model` is the row of `twin_models`. `changes` are its rows of `speed_loss_changes`, once they are known."""

    daily: pd.DataFrame
    model: Mapping[str, Any]
    ship: ShipData
    changes: pd.DataFrame

    @cached_property
    def series(self) -> Series:
        return Series.of(self.daily)

    @property
    def _work(self) -> list[Event]:
        return [event for event in self.ship.events if event.kind != "inspection"]

    @cached_property
    def _listed(self) -> list[float]:
        return breaks_within(self.ship.events, self.series.day)

    @cached_property
    def _unlisted(self) -> pd.DataFrame:
        return self.changes[~self.changes["listed"].astype(bool)]

    @cached_property
    def line(self) -> ChangePointModel:
        line = ChangePointModel(self.series, [*self._listed, *to_days(self._unlisted["time"])])
        if self.model["method"] == "hybrid":
            tie_cleanings(line, self.ship.events, float(to_days(self.model["reference_start"])))
        return line

    @property
    def _slow_pct(self) -> float:
        assumed = _SLOW_ERROR_PCT.get(self.model["method"], _OTHER_SLOW_ERROR_PCT)
        return float(np.hypot(assumed, self.model["sensor_sd_pct"] / 2))

    def error_of_sum(self, weights: Floats) -> float:
        return self.line.error_of_sum(weights, self._slow_pct)

    def _kinds(self, day: float) -> str:
        return " and ".join(dict.fromkeys(event.kind for event in self.ship.events if event_days([event]) == [day]))

    def _stop(self, day: float) -> tuple[float, float]:
        """The days with data on either side of a day."""
        after = np.searchsorted(self.series.day, day)
        return float(self.series.day[after - 1]), float(self.series.day[after])

    def detect(self) -> Iterator[Row]:
        if not self.model["trend_allowed"]:
            return
        settings, apparent = self.ship.settings, self.model["method"] == "apparent"
        line, found = find_steps(self.series, self._listed, settings.least_step_pct, settings.step_threshold_sd)
        # Events in one stop cannot be told apart; the last one stands for them.
        listed = {self._stop(day): day for day in self._listed}
        for day in sorted([*found, *listed.values()]):
            size, error = line.step(*self._stop(day))
            if day not in found and abs(size) < _LISTED_STEP_SD * error:
                continue
            finding = f"{'Apparent speed' if apparent else 'Speed'} loss {'fell' if size < 0 else 'rose'} by"
            if day in found:
                kind, span = "unlisted-recovery" if size < 0 else "unlisted-loss", date_span(line, day)
                cause = "a cleaning" if size < 0 else "a long stay in port, damage or a sensor fault"
                cause = "a change of engine setting or " * apparent + cause
                when = f"near {spoken(to_time(day))}. No event is listed for it; it may be {cause}"
            else:
                kind, span = self._kinds(day), (day, day)
                when = f"at the {kind.replace('-c', ' c')} of {spoken(to_time(day))}"
            yield {
                "time": to_time(day),
                "step_pct": size,
                **interval(size, float(np.hypot(error, _SCALE_ERROR_SHARE * size))),
                "earliest": to_time(span[0]),
                "latest": to_time(span[1]),
                "listed": day not in found,
                "kind": kind,
                "note": f"{finding} {abs(size):.1f} points {when}.",
            }

    def monthly(self) -> Iterator[Row]:
        days, hours = self.series.day, self.daily["duration_h"].to_numpy(float)
        for month in pd.period_range(to_time(days[0]), to_time(days[-1]), freq="M"):
            first, last = to_days([month.start_time, (month + 1).start_time])
            weights = hours * (days >= first) * (days < last)
            covered = weights.sum()
            unfamiliar = weights @ self.daily["out_of_range_share"].to_numpy(float) / covered if covered else np.nan
            bridged = not covered and np.ptp(self._stop(first)) <= _LONGEST_BRIDGE_DAYS
            if self.model["method"] == "hybrid" and (covered or bridged):
                value, error = self._smoothed(max(first, days[0] - 0.5), min(last, days[-1] + 0.5))
            elif covered:
                value = weights @ self.series.value / covered
                error = np.hypot(self.error_of_sum(weights / covered), self.model["reference_sd_pct"])
            else:
                continue
            doubts = [error, self.model["sensor_sd_pct"], _SCALE_ERROR_SHARE * value, 0.15 * np.nan_to_num(unfamiliar)]
            yield {
                "month": month.start_time,
                "speed_loss_pct": value,
                **interval(value, float(np.linalg.norm(doubts))),
                "days": np.count_nonzero(weights),
                "duration_h": covered,
                "out_of_range_share": min(unfamiliar, 1.0),
                "evidence": self.model["evidence"],
            }

    def _smoothed(self, first: float, last: float) -> tuple[float, float]:
        """The line's mean between two days, and its error against the reference, with doubt about steps' dates."""
        row = self.line.design(np.arange(first + 0.5, last)).mean(axis=0)
        value = self.line.estimate(row)[0]
        error = self.line.estimate(row - self.line.design(to_days(self.model["reference_start"]))[0])[1]
        spans = np.clip(to_days(self._unlisted[["earliest", "latest"]]), first, last)
        misplaced = self._unlisted["step_pct"].to_numpy(float) * np.ptp(spans, axis=1) / (last - first) / (2 * Z_90)
        return float(np.clip(value, -100, 100)), float(np.linalg.norm([error, _SLOW_ERROR_PCT["hybrid"], *misplaced]))

    def trends(self, rows: pd.DataFrame) -> Iterator[Row]:
        days, row_days = self.series.day, to_days(rows["time"])
        found = dict(zip(to_days(self._unlisted["time"]), self._unlisted["kind"], strict=True))
        for first, last in pairwise([days[0] - 0.5, *self.line.breaks, days[-1] + 0.5]):
            inside, part = (days >= first) & (days < last), (row_days >= first) & (row_days < last)
            if not inside.any():
                continue
            stretch = {
                "start_time": to_time(first),
                "end_time": to_time(last),
                "begins_with": found.get(first) or self._kinds(first) or "first-data",
                "days": int(inside.sum()),
                "is_significant": False,
            }
            if not self.model["trend_allowed"]:
                yield {**stretch, "note": "No trend can be read from this ship's speed alone."}
                continue
            if inside.sum() < _LEAST_TREND_DAYS or np.ptp(days[inside]) < _LEAST_TREND_SPAN_DAYS:
                yield {**stretch, "note": "Not enough data for this: the stretch is too short for a trend."}
                continue
            weight = (rows["weight_share"] * rows["duration_h"]).to_numpy(float)[part]
            drift, start = robust_line((row_days[part] - first) / 365.25, rows["speed_loss_pct"][part], weight)
            share = inside * self.series.fullness * self.daily["weight_share"].to_numpy(float)
            years = (days - np.average(days, weights=share)) / 365.25
            error = self.error_of_sum(share * years / (share @ years**2))
            spread = float(np.hypot(error, _SCALE_ERROR_SHARE * drift))
            doubt = self._trend_doubt(drift, error, last - first)
            subject = "Apparent speed loss" if self.model["method"] == "apparent" else "Speed loss"
            if doubt is None:
                note = f"{subject} {'grew' if drift > 0 else 'fell'} by {abs(drift):.1f} points a year."
            elif abs(drift) > Z_90 * spread:
                note = f"The data do not support a trend: the 90 % range excludes zero, but {doubt}."
            else:
                note = "The data do not support a trend."
            yield {
                **stretch,
                "start_pct": start,
                "end_pct": start + drift * (last - first) / 365.25,
                "drift_pct_per_year": drift,
                **interval(drift, spread, "pct_per_year"),
                "is_significant": doubt is None,
                "note": note,
            }

    def _trend_doubt(self, drift: float, error: float, days: float) -> str | None:
        """Why a drift is not called a trend, or None if it is one."""
        least = self.ship.settings.least_drift_pct_per_year
        if self.model["method"] == "apparent" and days < 365:
            return "in less than a year the seasons could explain it"
        if not abs(drift) > least:
            return f"a drift of up to {least:g} points a year is too slight to count"
        if not abs(drift) > _TREND_SD * error:
            return "one stretch in ten does so by chance, so a trend must pass a 99.9 % test"
        return None

    def recoveries(self) -> Iterator[Row]:
        for date, kind in dict.fromkeys((event.date, event.kind) for event in self._work):
            day, event = float(to_days(np.datetime64(date))), {"date": date, "kind": kind}
            sides = [((self.series.day - day) * side > 0) & (np.abs(self.series.day - day) <= 120) for side in (-1, 1)]
            if not self.model["trend_allowed"]:
                yield {**event, "note": "This ship's speed alone cannot show what the work won back."}
            elif min(side.sum() for side in sides) < 5:
                lacking = "before" if sides[0].sum() < 5 else "after"
                yield {**event, "note": f"Not enough data for this: too little sailing {lacking} the work."}
            else:
                yield {**event, **self._recovery(day)}

    def _recovery(self, day: float) -> Row:
        first, last = self._stop(day)
        size, error = self.line.step(first, last)
        error = float(np.hypot(error, _SCALE_ERROR_SHARE * size))
        after = float(self.line.level(max(other for other in self._listed if other < last))[0])
        note = f"It won back {-size:.1f} points." if size < 0 else f"The ship was {size:.1f} points slower after it."
        if abs(size) <= Z_90 * error:
            note = "No change stands out from the noise."
        if sum(first < event_days([event])[0] < last for event in self._work) > 1:
            note += " The figure is for all the work in that stop."
        return {
            "before_pct": after - size,
            "after_pct": after,
            "recovered_pct": -size,
            **interval(-size, error),
            "note": note,
        }
