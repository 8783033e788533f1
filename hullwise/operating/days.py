"""One ship's days from her first data to her last, with the gaps between them explained as far as they can be."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.lifetime._outlook import is_ashore
from hullwise.operating._gaps import Hours, account_for_gaps
from hullwise.operating.tables import OPERATING_DAILY
from hullwise.ship import Ship

# The tropical water of the fleets that the prior comes from. It stands in where nothing tells a ship's own.
FLEET_SEA_TEMP_C = 25.0

_LEAST_HOURS = 12
_TYPICAL_SPEED_KN = 13.0
_SEASON_DOUBT_DAYS = 20
# As in BIMCO's hull fouling clause, a few hours' steaming does not end a stay.
_SHIFTING_BERTH_H = 6
_NUMBERS = [column.name for column in OPERATING_DAILY.columns if column.kind == "float"]


class Stay(NamedTuple):
    """Days in a row on which a ship lay still. It is `seen` if data covers most of it, and otherwise inferred."""

    last_day: pd.Timestamp
    days: int
    sea_temp_c: float
    seen: bool


@dataclass(frozen=True)
class OperatingDays:
    """The arrays in `daily` are the columns of `operating_daily` on each of `days`, and NaN in a gap."""

    ship: Ship
    days: pd.DatetimeIndex
    daily: dict[str, np.ndarray]

    @property
    def mmsi(self) -> int:
        return self.ship.mmsi

    def day_number(self, day: object) -> int:
        """The position of a date in `days`; negative before them."""
        return (pd.Timestamp(day) - self.days[0]).days

    @cached_property
    def month_of_day(self) -> tuple[np.ndarray, np.ndarray]:
        """The months that `days` touch, and each day's position among them."""
        return np.unique(self.days.to_numpy().astype("datetime64[M]"), return_inverse=True)

    @cached_property
    def observed_h(self) -> Floats:
        return np.nan_to_num(self.daily["observed_h"])

    @cached_property
    def observed_sea_h(self) -> Floats:
        return self.observed_h - np.nan_to_num(self.daily["idle_h"])

    @property
    def has_enough_data(self) -> bool:
        return bool(self.observed_h.sum() >= _LEAST_HOURS)

    @cached_property
    def hours(self) -> Hours:
        return account_for_gaps(self.daily, self.usual_stw_kn, self.ship.lifetime.gap_idle_share)

    @cached_property
    def idle_share(self) -> Floats:
        """The likely share of each day spent lying still."""
        return 1 - self.hours.likely_sea_h / 24

    @cached_property
    def afloat(self) -> np.ndarray:
        """False in an off-season ashore, unless the ship was seen under way."""
        return ~is_ashore(self.days, self.ship.lifetime.off_season) | (self.daily["stw_kn"] > 0)

    @cached_property
    def calm_share(self) -> Floats:
        """The share of each day's fuel that fouling adds to."""
        return np.clip(1 - np.nan_to_num(self.daily["weather_share"]), 0, 2)

    @cached_property
    def sea_temp_source(self) -> str:
        if np.isfinite(self.daily["sea_temp_c"]).any():
            return "data"
        return "guess" if self.ship.lifetime.sea_temp_c is None else "stated"

    @cached_property
    def sea_temp_c(self) -> Floats:
        if self.sea_temp_source == "data":
            return _filled(self.daily["sea_temp_c"])
        if self.ship.lifetime.sea_temp_c is not None:
            return np.full(len(self.days), self.ship.lifetime.sea_temp_c)
        if np.isfinite(self.daily["lat"]).any():
            # A yearly mean: 27.5 °C at the equator and 16.7 °C at 37°, as at the two test sites of Song et al.
            return 12.5 + 15 * np.cos(_filled(self.daily["lat"]) / 28.64)
        return np.full(len(self.days), FLEET_SEA_TEMP_C)

    @cached_property
    def mean_temp_c(self) -> float:
        return float(self.sea_temp_c.mean())

    @cached_property
    def usual_stw_kn(self) -> float:
        """The speed at which the ship spends her energy; the design speed if she never moved."""
        speeds = self.daily["stw_kn"]
        weights = np.nan_to_num(self.observed_sea_h * speeds**3)
        if weights.sum() > 0:
            return float(np.nan_to_num(speeds) @ weights / weights.sum())
        design_kn = self.ship.particulars.get("design_speed_kn")
        return _TYPICAL_SPEED_KN if design_kn is None or pd.isna(design_kn) else float(design_kn)

    @cached_property
    def usual_draught_m(self) -> float:
        """Only for a ship whose size is known."""
        draughts, design_m = self.daily["draught_m"], float(self.ship.particulars["design_draught_m"])
        if not (draughts > 0).any():
            return design_m
        return float(np.clip(np.nanmean(draughts), 0.3 * design_m, 1.3 * design_m))

    def by_season(self, amounts: Floats, known_days: Floats, ahead: pd.DatetimeIndex) -> Floats:
        """The amount per known day in the calendar month of each day `ahead`. Voyages fall in a month by chance, so
        each month is drawn towards the mean of all."""
        month = self.days.month.to_numpy()
        sums, known = np.bincount(month, amounts, 13), np.bincount(month, known_days, 13)
        overall = sums.sum() / max(known.sum(), 1e-9)
        return ((sums + _SEASON_DOUBT_DAYS * overall) / (known + _SEASON_DOUBT_DAYS))[ahead.month.to_numpy()]

    def stays(self, since_day: int = 0) -> Iterator[Stay]:
        """Every stay afloat from that position in `days` on."""
        still = (self.hours.idle_h > 12) & (self.hours.sea_h < _SHIFTING_BERTH_H) & self.afloat
        still[: max(since_day, 0)] = False
        for first, end in np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2):
            seen = self.observed_h[first:end].mean() > 12
            yield Stay(self.days[end - 1], int(end - first), float(self.sea_temp_c[first:end].mean()), bool(seen))


def days_by_ship(operating_daily: pd.DataFrame, ships: Iterable[Ship]) -> Iterator[OperatingDays]:
    """Each ship's days; one without data has none."""
    positions = operating_daily.groupby("mmsi").indices
    dates = operating_daily["date"].to_numpy().astype("datetime64[D]")
    numbers = operating_daily.reindex(columns=_NUMBERS)
    columns = {name: numbers[name].to_numpy(dtype=float, na_value=np.nan) for name in _NUMBERS}
    columns |= {name: operating_daily[name].to_numpy(dtype=object, na_value=None) for name in ("source", "fuel_source")}
    for ship in ships:
        rows = positions.get(ship.mmsi, np.array([], dtype=int))
        days = np.arange(dates[rows].min(), dates[rows].max() + 1) if len(rows) else dates[:0]
        slots, daily = np.searchsorted(days, dates[rows]), {}
        for name, values in columns.items():
            daily[name] = np.full(len(days), None if values.dtype == object else np.nan)
            daily[name][slots] = values[rows]
        yield OperatingDays(ship, pd.DatetimeIndex(days), daily)


def _filled(values: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known])
