"""The default detector: steps that steady drift and correlated noise cannot explain."""

from collections.abc import Sequence

import numpy as np

from hullwise.bearings import Floats
from hullwise.speedloss._change_points import ChangePointModel, Scales, Series

_APART_DAYS = 21
_DAYS_EACH_SIDE = 4
# A ship runs in for some days after a docking, so a step needs more days than that since the last, or the log's start.
_FIRST_DAYS = 12
_WORTH_TRYING_SD = 2.5
_FAINT_FALL_SD = 1.7
_MOST_ROUNDS = 3


def find_steps(
    series: Series, listed: Sequence[float], least_pct: float, threshold_sd: float, *, either_way: bool = False
) -> tuple[ChangePointModel, list[float]]:
    """The series' line with the listed steps and those found, and the days of those found.

    Unless `either_way`, a rise needs more evidence than a fall, since a long stay in port also raises the loss.
    """

    def margin(size: float, error: float) -> float:
        doubted = size > 0 and not either_way
        return min(abs(size) / error / (threshold_sd * (1 + doubted / 2)), abs(size) / (least_pct * (1 + doubted)))

    # A step that is not yet in the model passes for noise and hides the others: so add freely, then prune.
    found: list[float] = []
    line = ChangePointModel(series, listed)
    for _ in range(_MOST_ROUNDS):
        before = len(found)
        while (day := _best_step(line, least_pct / 2)) is not None:
            found.append(day)
            line = ChangePointModel(series, [*listed, *found], line.scales)
        if len(found) == before:
            break
        line = ChangePointModel(series, [*listed, *found])

    for _ in range(_MOST_ROUNDS):
        found = _redated(series, listed, found, line.scales)
        line = ChangePointModel(series, [*listed, *found], line.scales)
        before = len(found)
        while found and min(margins := [margin(*line.step(day)) for day in found]) < 1:
            del found[int(np.argmin(margins))]
            line = ChangePointModel(series, [*listed, *found], line.scales)
        if len(found) == before:
            break
        line = ChangePointModel(series, [*listed, *found])
    return line, sorted(found)


def date_span(line: ChangePointModel, day: float) -> tuple[float, float]:
    """The days between which a found step lies with 90 % probability."""
    series = line.series
    chance = np.cumsum(
        _date_chances(ChangePointModel(series, line.breaks[line.breaks != day].tolist(), line.scales), day)
    )
    first, last = np.searchsorted(chance, [0.05, 0.95])
    return min(float(series.day[first]), day), max(float(series.day[last + 1]), day)


def faint_steps(line: ChangePointModel, least_stop_days: float) -> list[tuple[float, float, float]]:
    """The two clearest falls in long stops and the clearest rise in any, which did not pass for steps. Each is the
    day, the size and the length of the stop."""
    size, error = line.scan()
    stops, score = np.diff(line.series.day), np.where(_allowed(line), size / error, 0)
    falls = np.flatnonzero((stops >= least_stop_days) & (score < -_FAINT_FALL_SD))
    rises = np.flatnonzero(score > _WORTH_TRYING_SD)
    rises = rises[np.argsort(-(score[rises] ** 2 / 2 + np.log(stops[rises])))]
    return [
        (_between(line.series)[at], size[at], stops[at]) for at in (*rises[:1], *falls[np.argsort(score[falls])][:2])
    ]


def _between(series: Series) -> Floats:
    """The date for a step after each day: mid-gap, or late in a long gap, as an event's date is the day work ends."""
    return np.round(series.day[1:] - np.minimum(np.diff(series.day) / 2, 12))


def _allowed(line: ChangePointModel) -> np.ndarray:
    """Where a step has enough days of its own on both sides."""
    days, between = line.series.day, _between(line.series)
    position = np.arange(1, len(days))[:, None]
    taken = np.r_[0, np.searchsorted(days, line.breaks), len(days)]
    apart = np.abs(between[:, None] - np.r_[days[0], line.breaks]) >= _APART_DAYS
    since = position - taken[:-1]
    return (apart & ((since < 0) | (since >= _FIRST_DAYS))).all(axis=1) & (
        abs(position - taken) >= _DAYS_EACH_SIDE
    ).all(axis=1)


def _best_step(line: ChangePointModel, least_pct: float) -> float | None:
    if len(line.series.day) < 2 * _DAYS_EACH_SIDE:
        return None
    size, error = line.scan()
    score = np.where(_allowed(line) & (np.abs(size) >= least_pct), np.abs(size) / error, 0)
    return float(_between(line.series)[score.argmax()]) if score.max(initial=0) >= _WORTH_TRYING_SD else None


def _date_chances(without: ChangePointModel, near: float) -> Floats:
    """The probability of each place for a step near a day. Work on a hull needs a stop, so gaps are favoured."""
    size, error = without.scan()
    distance = np.abs(_between(without.series) - near)
    possible = (_allowed(without) & (distance <= 60)) | (distance == distance.min())
    evidence = np.where(possible, (size / error) ** 2 / 2, -np.inf)
    chance = np.exp(evidence - evidence.max()) * np.minimum(np.diff(without.series.day), 4) ** 2
    return chance / chance.sum()


def _redated(series: Series, listed: Sequence[float], found: list[float], scales: Scales) -> list[float]:
    """Each step at its median date, now that the others are known."""
    days = list(found)
    for index, day in enumerate(found):
        chance = _date_chances(ChangePointModel(series, [*listed, *days[:index], *days[index + 1 :]], scales), day)
        days[index] = float(_between(series)[np.searchsorted(np.cumsum(chance), 0.5)])
    return days
