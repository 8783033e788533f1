"""The condition in the year after the data, if the ship keeps her trade."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition.condition import RANGE_PERCENTILES, Condition
from hullwise.condition.events import coverage
from hullwise.condition.prior import exposure, paint_factor
from hullwise.events import Event
from hullwise.lifetime._outlook import in_off_season, is_ashore
from hullwise.operating.days import OperatingDays
from hullwise.units import DAYS_PER_YEAR

FORECAST_MONTHS = 12
_CASES = 100


def exposure_ahead(days: OperatingDays, ahead: pd.DatetimeIndex) -> Floats:
    """The pace of growth on each of those days, season by season as in the data."""
    off_season = days.ship.lifetime.off_season
    in_season = ~in_off_season(days.days, off_season)
    idle = days.by_season(days.idle_share * in_season, in_season * 1.0, ahead)
    temp_c = days.by_season(days.sea_temp_c, np.ones(len(days.days)), ahead)
    return exposure(np.where(in_off_season(ahead, off_season), 1, idle), temp_c) * ~is_ashore(ahead, off_season)


def booked_work(days: OperatingDays) -> list[Event]:
    """The work that is listed for after the data."""
    ship = days.ship
    docking = [Event(date=date, kind="dry-dock") for date in [ship.lifetime.next_docking] if date]
    return [e for e in (*ship.events, *docking) if e.kind != "inspection" and e.date > days.days[-1].date()]


def forecast(condition: Condition, work: Sequence[Event]) -> tuple[np.ndarray, Floats]:
    """The twelve months after the last, and their mean loss in points: the median and the ends of the 90 % range."""
    days = condition.days
    months = days.month_of_day[0][-1] + np.arange(1, FORECAST_MONTHS + 2)
    edges = months.astype("datetime64[D]")
    start = days.days[-1].to_datetime64().astype("datetime64[D]") + 1
    dated = [(date, event) for event in work if start <= (date := np.datetime64(event.date)) < edges[-1]]
    cuts = np.unique(np.array([start, *edges, *(date for date, _ in dated)]))
    lengths = np.diff(cuts).astype(float)
    docked, cleaned = np.zeros((2, 1, len(lengths)))
    for date, event in dated:
        done = docked if event.kind == "dry-dock" else cleaned
        done[0, np.searchsorted(cuts, date)] = coverage(event)
    daily_pace = exposure_ahead(days, pd.DatetimeIndex(np.arange(start, edges[-1])))
    pace = np.add.reduceat(daily_pace, (cuts[:-1] - start).astype(int))
    paint = np.full(docked.shape, paint_factor(days.ship))
    points = condition.state.cases(_CASES).project(lengths / DAYS_PER_YEAR, pace / lengths, docked, cleaned, paint)[0]
    means = np.add.reduceat(points * lengths, np.searchsorted(cuts, edges[:-1]), axis=1) / np.diff(edges).astype(int)
    return months[:-1], np.percentile(means, RANGE_PERCENTILES, axis=0)
