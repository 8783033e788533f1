"""What a ship's log says of her hull: changes of speed against a zero that is itself unknown."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from hullwise.bearings import Floats
from hullwise.condition.points import to_points
from hullwise.operating.days import OperatingDays
from hullwise.speedloss._change_points import AutoregressiveNoise, ChangePointModel, Series, to_days, to_time
from hullwise.speedloss._reference import breaks_within
from hullwise.speedloss._steps import faint_steps

DOCKING_STOP_DAYS = 14
"""The shortest stop that is taken for a docking."""

_METHOD = "hybrid"
_UNCHECKED_DRIFT_SD = 100.0


class Step(NamedTuple):
    """A change that no event is listed for, with the length of the stop in which it fell."""

    date: pd.Timestamp
    points: float
    stop_days: float


@dataclass(frozen=True)
class Evidence:
    """Values in points, each a weighted mean of the ship's days."""

    weights: sparse.csr_array
    points: Floats
    solve: Callable[[Floats], Floats]
    """Multiplies columns by the inverse covariance of the noise that lasts for days at most."""
    noise_sd: float
    """Of an ordinary day."""
    steps: tuple[Step, ...] = ()
    speed_exponent: float | None = None
    faint_steps: tuple[Step, ...] = ()
    """Changes that did not pass for steps, but may be dockings or bursts of growth."""
    sensor_sd: float = 0.0
    behind_trials: float | None = None
    """How far the zero of `points` falls short of the sea trials."""
    log_drift: tuple[float, float] | None = None
    """What GPS says of an unmended speed log's drift, in points a year, and its standard error."""

    @property
    def days_seen(self) -> np.ndarray:
        return np.unique(self.weights.indices)


EvidenceOf = Callable[[OperatingDays], Evidence | None]


class LogResults:
    """The default method's results for many ships."""

    def __init__(self, twin_models: pd.DataFrame, speed_loss_daily: pd.DataFrame, changes: pd.DataFrame) -> None:
        self._tables = [table[table["method"] == _METHOD] for table in (twin_models, speed_loss_daily, changes)]
        self._rows = [table.groupby("mmsi").indices for table in self._tables]

    def of(self, days: OperatingDays) -> Evidence | None:
        """None without a usable log. Apparent loss from AIS is no evidence: slower steaming looks the same."""
        if days.mmsi not in self._rows[1] or not len(days.days):
            return None
        models, daily, changes = (
            table.iloc[rows.get(days.mmsi, [])] for table, rows in zip(self._tables, self._rows, strict=True)
        )
        daily = daily[daily["day"].between(days.days[0], days.days[-1])].sort_values("day")
        if len(daily) < 2:
            return None
        unlisted = changes[~changes["listed"].astype(bool)]
        series = Series.of(daily)
        breaks = [*breaks_within(days.ship.events, series.day), *to_days(unlisted["time"])]
        line = ChangePointModel(series, breaks)
        scales, faint = line.scales, faint_steps(line, DOCKING_STOP_DAYS)
        # Each day is converted at its neighbours' level, since the logarithm of a noisy value is biased.
        level = daily["speed_loss_pct"].rolling(31, center=True, min_periods=1).median().clip(upper=60).to_numpy()
        positions = days.days.get_indexer(daily["day"])
        weights = sparse.eye_array(len(days.days), format="csr")[positions]
        return Evidence(
            weights,
            to_points(level) + (series.value - level) / (1 - level / 100),
            AutoregressiveNoise(series, scales).solve,
            float(np.hypot(scales.quick_pct, scales.lasting_pct)),
            tuple(_step(row["time"], row["step_pct"], series.day) for row in unlisted.to_dict("records")),
            faint_steps=tuple(Step(to_time(day).floor("D"), float(size), float(stop)) for day, size, stop in faint),
            **_from_model(models.iloc[0].to_dict()),
        )


def _from_model(model: dict[str, Any]) -> dict[str, Any]:
    """The fields of `Evidence` that a row of `twin_models` gives."""
    names = {"speed_exponent": "speed_exponent", "sensor_sd": "sensor_sd_pct", "behind_trials": "behind_trials_pct"}
    found: dict[str, Any] = {field: float(model[name]) for field, name in names.items() if pd.notna(model.get(name))}
    if model.get("speed_source") == "through_water":
        drift = model.get("log_drift_pct_per_year"), model.get("log_drift_sd_pct_per_year")
        found["log_drift"] = drift if pd.notna(drift[0]) else (0.0, _UNCHECKED_DRIFT_SD)
    return found


def _step(time: pd.Timestamp, step_pct: float, days_with_data: Floats) -> Step:
    after = int(np.clip(np.searchsorted(days_with_data, to_days(time)), 1, len(days_with_data) - 1))
    return Step(time.floor("D"), float(step_pct), float(days_with_data[after] - days_with_data[after - 1]))
