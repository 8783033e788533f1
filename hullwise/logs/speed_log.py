"""Tell whether a ship's speed log can be trusted, by holding it against speed over ground.

Currents part the two speeds for days on end but cancel over weeks, so a lasting change in their ratio is the log's own.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hullwise.bearings import Floats, components
from hullwise.units import KNOT_MS

State = Literal["sound", "drifting", "dead", "unchecked"]

LEAST_DRIFT_PCT = 1.0
"""A smaller change over the whole record is not reported."""
LEAST_WEEKS = 12
"""Weeks under way that it takes to tell drift from currents."""

# In variances of the noise: any drift must stand out by 3.5 standard errors, and one whose date is free by more.
_PRICE_OF_DRIFT = 12.25
_PRICE_OF_CUT = 9.0
_MOST_CUTS = 4
_LEAST_PIECE_WEEKS = 5
_STUCK_S = 6 * 3600
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Diagnosis:
    """The state of a speed log. `dead` means dead for most of the time under way, or now."""

    state: State
    message: str
    """One or two plain sentences."""
    dead_periods: tuple[tuple[pd.Timestamp, pd.Timestamp], ...]
    """The first and last row of each spell in which it gave nothing, stuck, or repeated the GPS."""
    dead_share: float
    """Of the rows under way."""
    drift_pct: pd.Series
    """By time, how much more the log reads than at the start. Empty unless it drifts."""
    drift_pct_per_year: float
    """The slope of a straight line through the whole record, significant or not; NaN if it cannot be had."""
    bias_pct: float
    """How much the log reads above speed over ground on average; NaN if it cannot be had."""

    def is_dead(self, times: pd.Series) -> NDArray[np.bool_]:
        """Which times lie in a dead spell."""
        dead = np.zeros(len(times), bool)
        for first, last in self.dead_periods:
            dead |= times.between(first, last).to_numpy()
        return dead

    def corrected_stw_kn(self, log: pd.DataFrame) -> pd.Series:
        """Speed through water without the drift, and NaN in dead spells."""
        speed = log.reindex(columns=["stw_kn"])["stw_kn"].astype(float).mask(self.is_dead(log["time"]))
        if self.drift_pct.empty:
            return speed
        return speed / (1 + np.interp(_days(log["time"]), _days(self.drift_pct.index), self.drift_pct) / 100)


def diagnose(log: pd.DataFrame) -> Diagnosis:
    """Judge one ship's log. Columns `current_east_ms` and `current_north_ms`, where present, sharpen the test."""
    names = ["stw_kn", "sog_kn", "shaft_power_kw", "heading_deg", "cog_deg", "current_east_ms", "current_north_ms"]
    rows = log.reindex(columns=names).astype(float).assign(time=pd.to_datetime(log["time"]) if len(log) else pd.NaT)
    rows = rows[_under_way(rows)].sort_values("time", ignore_index=True)
    no_drift = pd.Series([], index=pd.DatetimeIndex([]), dtype=float)
    if rows.empty:
        return Diagnosis("unchecked", "The log shows no time under way.", (), 0.0, no_drift, np.nan, np.nan)
    periods, dead = _dead_spells(rows)
    weeks = _weekly_excess(rows[~dead])
    drift, slope = _drift(weeks) if len(weeks) >= LEAST_WEEKS else (no_drift, np.nan)
    state, message = _verdict(rows, dead, periods, drift, len(weeks))
    return Diagnosis(state, message, periods, float(dead.mean()), drift, slope, float(weeks["excess_pct"].mean()))


def _days(times: pd.Series | pd.Index) -> Floats:
    return np.asarray((pd.DatetimeIndex(times) - pd.Timestamp(0)) / _DAY, float)


def _under_way(rows: pd.DataFrame) -> pd.Series:
    def high(values: pd.Series, least: float, share: float) -> pd.Series:
        return (
            values > max(least, share * values[values > least].median()) if (values > least).any() else values > least
        )

    without_gps = high(rows["stw_kn"], 3, 0.5) | high(rows["shaft_power_kw"], 0, 0.3)
    return high(rows["sog_kn"], 3, 0.5) | (rows["sog_kn"].isna() & without_gps)


def _dead_spells(rows: pd.DataFrame) -> tuple[tuple[tuple[pd.Timestamp, pd.Timestamp], ...], NDArray[np.bool_]]:
    stw, sog, time = rows["stw_kn"], rows["sog_kn"], rows["time"]
    silent = ~(stw > 0.3 * sog.fillna(3))

    # A steady ship repeats a rounded value too, so the log counts as stuck only if the GPS saw the speed change.
    same = rows.groupby((stw != stw.shift()).cumsum())
    lasted_s = (same["time"].transform("max") - same["time"].transform("min")).dt.total_seconds()
    stuck = (lasted_s >= _STUCK_S) & (same["stw_kn"].transform("size") >= 8) & (same["sog_kn"].transform("std") > 0.25)

    equal = (stw - sog).abs() < 0.005
    copying = rows.groupby((equal != equal.shift()).cumsum())
    copied_s = (copying["time"].transform("max") - copying["time"].transform("min")).dt.total_seconds()
    copies = equal & (copied_s >= 4 * _STUCK_S) & (copying["stw_kn"].transform("size") >= 20)

    # A spell is made of days that are mostly faulty; single dropouts are left to the outlier filters.
    faulty = silent | stuck | copies
    bad_day = faulty.groupby(time.dt.floor("D")).transform("mean") > 0.7
    flagged = bad_day | faulty
    run = (flagged != flagged.shift()).cumsum()
    spells = rows[faulty].groupby(run[faulty])["time"].agg(["min", "max", "size"])
    whole = spells["size"] == len(rows)
    lasting = (spells["max"] - spells["min"] >= pd.Timedelta(seconds=_STUCK_S)) & (spells["size"] >= 3)
    spells = spells[whole | lasting]
    bounds = spells.reindex(run).set_axis(rows.index)
    dead = time.between(bounds["min"], bounds["max"])
    return tuple(zip(spells["min"], spells["max"], strict=True)), dead.to_numpy()


def _weekly_excess(rows: pd.DataFrame) -> pd.DataFrame:
    """For each week, its mean `day` and the per cent by which the log exceeds the speed that the GPS implies."""
    east, north = components(1, rows["cog_deg"].fillna(rows["heading_deg"]))
    following_kn = (rows["current_east_ms"] * east + rows["current_north_ms"] * north).fillna(0) / KNOT_MS
    excess = 100 * (rows["stw_kn"] / (rows["sog_kn"] - following_kn) - 1)
    known = pd.DataFrame({"day": _days(rows["time"]), "excess_pct": excess})[excess.abs() < 40]
    days = known.groupby(known["day"] // 1).agg({"day": "mean", "excess_pct": "median"})
    weeks = days.groupby(days.index // 7)
    return weeks.mean()[weeks.size() >= 2]


def _drift(weeks: pd.DataFrame) -> tuple[pd.Series, float]:
    """The log's error over time, and the overall slope.

    Logs drift, jump and are recalibrated, so a line, steps and sloping pieces compete. Each must pay for its freedom.
    """
    day, excess = weeks["day"].to_numpy(), weeks["excess_pct"].to_numpy()
    line = _pieces(day, excess, [0, len(day)], sloping=True)
    fits: list[tuple[Floats, int, float]] = [(np.full(len(day), excess.mean()), 1, 0.0), (line, 2, _PRICE_OF_DRIFT)]
    for sloping in (False, True):
        for count, fitted in enumerate(_ever_finer(day, excess, sloping), 1):
            slopes = (count + 1) * sloping
            fits.append((fitted, 1 + 2 * count + slopes, _PRICE_OF_DRIFT + _PRICE_OF_CUT * count + 2 * slopes))
    noise = float(np.median(sorted(_noise_variance(excess - fitted, terms) for fitted, terms, _ in fits)[:5]))
    best = fits[np.argmin([np.square(excess - fitted).sum() / noise + price for fitted, _, price in fits])][0]
    change = 100 * ((100 + best) / (100 + best[0]) - 1)
    drift = pd.Series(change, index=pd.to_datetime(day, unit="D").round("s"))
    slope = (line[-1] - line[0]) / (day[-1] - day[0]) * 365.25
    return drift if np.ptp(change) >= LEAST_DRIFT_PCT else drift.iloc[:0], float(slope)


def _ever_finer(day: Floats, excess: Floats, sloping: bool) -> Iterator[Floats]:
    """The best fit with one cut, then with one more, and so on."""
    cuts = [0, len(day)]
    for _ in range(_MOST_CUTS):
        options = [
            sorted([*cuts, cut])
            for start, end in pairwise(cuts)
            for cut in range(start + _LEAST_PIECE_WEEKS, end - _LEAST_PIECE_WEEKS + 1)
        ]
        if not options:
            return
        cuts = min(options, key=lambda option: np.square(excess - _pieces(day, excess, option, sloping)).sum())
        yield _pieces(day, excess, cuts, sloping)


def _pieces(day: Floats, excess: Floats, cuts: list[int], sloping: bool) -> Floats:
    fitted = np.empty(len(day))
    for start, end in pairwise(cuts):
        centred, values = day[start:end] - day[start:end].mean(), excess[start:end]
        fitted[start:end] = values.mean() + sloping * centred * (centred @ values) / (centred @ centred)
    return fitted


def _noise_variance(residuals: Floats, terms: int) -> float:
    """The variance of weekly noise, raised for its persistence from week to week."""
    squares, count = max(float(residuals @ residuals), 1e-6), len(residuals)
    # A fit takes up some of the persistence, the more so in a short record.
    persistence = np.clip((residuals[1:] @ residuals[:-1]) / squares + (2 + 2 * terms) / count, 0, 0.9)
    return float(squares / max(count - terms, 1) * (1 + persistence) / (1 - persistence))


def _verdict(
    rows: pd.DataFrame,
    dead: NDArray[np.bool_],
    periods: tuple[tuple[pd.Timestamp, pd.Timestamp], ...],
    drift: pd.Series,
    weeks: int,
) -> tuple[State, str]:
    if rows["stw_kn"].isna().all():
        return "dead", "The log holds no speed through water."
    state: State = "sound"
    message = "The speed log agrees with speed over ground."
    if not drift.empty:
        furthest = drift.iloc[drift.abs().argmax()]
        state, message = (
            "drifting",
            (
                f"Against speed over ground, the speed log drifts to read {abs(furthest):.1f} % "
                f"{'higher' if furthest > 0 else 'lower'} by {drift.abs().idxmax():%Y-%m} than at first."
            ),
        )
    elif weeks < LEAST_WEEKS:
        state = "unchecked"
        message = f"Drift of the speed log cannot be checked: that takes {LEAST_WEEKS} weeks of both speeds."
    if not periods:
        return state, message
    first, last = max(periods, key=lambda period: period[1] - period[0])
    still_dead = dead[-1] and periods[-1][1] - periods[-1][0] >= 7 * _DAY
    fault = (
        f"Speed through water is missing, stuck or a copy of the GPS in {100 * dead.mean():.1f} % of the rows "
        f"under way, longest from {first:%Y-%m-%d} to {last:%Y-%m-%d}."
    )
    if dead.mean() > 0.5 or still_dead:
        return "dead", fault + ("" if drift.empty else f" {message}")
    return state, f"{message} {fault}"
