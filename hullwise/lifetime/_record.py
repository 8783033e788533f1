"""One ship's days from its first data to its last, with its hull and settings."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hullwise.fuel.ship import Ship
from hullwise.lifetime._outlook import is_ashore
from hullwise.lifetime._penalty import Friction
from hullwise.lifetime._terms import FuelTerms, Ledger, coatings, fuel_terms
from hullwise.lifetime.growth import MEDITERRANEAN_C, growth_pace
from hullwise.lifetime.settings import Coating, LifetimeSettings, Prices
from hullwise.physics.engines import FUELS
from hullwise.settings import Fleet, Vessel
from hullwise.units import KNOT_MS, SEA_WATER_KG_M3

_LEAST_HOURS = 12
# Power is nearly linear in added friction. Its slope is taken over this much, about that of heavy slime.
_TYPICAL_ADDED_FRICTION = 0.0007
# Stands in for an unknown hull where measured speed loss sets the scale.
_TYPICAL_HULL = Friction(length_m=120, stw_kn=13, power_per_friction=400)
_NUMBERS = ("observed_h", "idle_h", "sea_temp_c", "lat", "stw_kn", "draught_m", "main_fuel_t", "weather_share")


@dataclass(frozen=True)
class ShipRecord:
    """The arrays in `daily` are the columns of `operating_daily` on each of `days`, and NaN in a gap."""

    mmsi: int
    particulars: dict[str, Any]
    fleet: Fleet
    days: pd.DatetimeIndex
    daily: dict[str, np.ndarray]

    @cached_property
    def vessel(self) -> Vessel:
        return self.fleet.vessel(self.mmsi)

    @property
    def settings(self) -> LifetimeSettings:
        return self.vessel.lifetime

    @property
    def prices(self) -> Prices:
        return self.fleet.prices

    def day_number(self, day: pd.Timestamp) -> int:
        """The position of a date in `days`; negative before them."""
        return (day - self._first_day).days

    @cached_property
    def _first_day(self) -> pd.Timestamp:
        return self.days[0]

    @cached_property
    def coating(self) -> Coating:
        return coatings(self.settings)[self.settings.coating]

    @cached_property
    def ship(self) -> Ship | None:
        return Ship.from_row(self.particulars, self.vessel.fuel_model)

    @cached_property
    def observed_h(self) -> np.ndarray:
        return np.nan_to_num(self.daily["observed_h"])

    @property
    def has_enough_data(self) -> bool:
        return bool(self.observed_h.sum() >= _LEAST_HOURS)

    @cached_property
    def known_h(self) -> np.ndarray:
        """Hours that were observed, or that the user says are idle."""
        return self.observed_h + (24 - self.observed_h) * (self.settings.gap_idle_share or 0)

    @cached_property
    def idle_share(self) -> np.ndarray:
        """The share of each day that counts as idle. A gap does not, unless the user says so."""
        return (np.nan_to_num(self.daily["idle_h"]) + self.known_h - self.observed_h) / 24

    @cached_property
    def afloat(self) -> np.ndarray:
        """False in an off-season ashore, unless the ship was seen under way."""
        return ~is_ashore(self.days, self.settings.off_season) | (self.daily["stw_kn"] > 0)

    @cached_property
    def calm_share(self) -> np.ndarray:
        """The share of each day's fuel that fouling adds to."""
        return np.clip(1 - np.nan_to_num(self.daily["weather_share"]), 0, 2)

    @cached_property
    def sea_temp_source(self) -> str:
        if np.isfinite(self.daily["sea_temp_c"]).any():
            return "data"
        return "guess" if self.settings.sea_temp_c is None else "stated"

    @cached_property
    def sea_temp_c(self) -> np.ndarray:
        if self.sea_temp_source == "data":
            return _filled(self.daily["sea_temp_c"])
        if self.settings.sea_temp_c is not None:
            return np.full(len(self.days), self.settings.sea_temp_c)
        if np.isfinite(self.daily["lat"]).any():
            # A yearly mean: 27.5 °C at the equator and 16.7 °C at 37°, as at the two test sites.
            return 12.5 + 15 * np.cos(_filled(self.daily["lat"]) / 28.64)
        return np.full(len(self.days), MEDITERRANEAN_C)

    @cached_property
    def mean_temp_c(self) -> float:
        return float(self.sea_temp_c.mean())

    @cached_property
    def pace(self) -> np.ndarray:
        return growth_pace(self.sea_temp_c, self.mean_temp_c) * self.afloat

    @cached_property
    def usual_stw_kn(self) -> float:
        """The speed at which the ship spends its energy; the design speed if it never moved."""
        speeds = self.daily["stw_kn"]
        weights = np.nan_to_num((self.observed_h - self.daily["idle_h"]) * speeds**3)
        if weights.sum() > 0:
            return float(np.nan_to_num(speeds) @ weights / weights.sum())
        design_kn = self.particulars.get("design_speed_kn")
        return _TYPICAL_HULL.stw_kn if design_kn is None or pd.isna(design_kn) else float(design_kn)

    @cached_property
    def usual_draught_m(self) -> float:
        """Only for a ship with a hull."""
        draughts, design_m = self.daily["draught_m"], float(self.particulars["design_draught_m"])
        return (
            float(np.clip(np.nanmean(draughts), 0.3 * design_m, 1.3 * design_m)) if (draughts > 0).any() else design_m
        )

    @cached_property
    def friction(self) -> Friction:
        if self.ship is None:
            return _TYPICAL_HULL
        _, increase = self.resist(np.array([_TYPICAL_ADDED_FRICTION]), np.array([self.usual_stw_kn]))
        return Friction(
            float(self.ship.length_waterline_m), self.usual_stw_kn, float(increase[0]) / _TYPICAL_ADDED_FRICTION
        )

    def resist(self, added_friction: np.ndarray, stw_kn: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Added resistance in kN and the share of extra power, for ΔCF at these speeds. NaN without a hull."""
        if self.ship is None:
            return np.full(len(stw_kn), np.nan), np.full(len(stw_kn), np.nan)
        draught_m = self.usual_draught_m
        pressure_kpa = 0.5 * SEA_WATER_KG_M3 * (stw_kn * KNOT_MS) ** 2 / 1000
        added_kn = pressure_kpa * self.ship.wetted_area_m2(draught_m) * added_friction
        clean_kw, fouled_kw = self.ship.brake_power_kw(stw_kn, draught_m, np.outer([0, 1], added_kn))
        return added_kn, fouled_kw / clean_kw - 1

    def modelled_speed_exponent(self) -> float:
        """The slope of log power against log speed just below the usual speed; the cube law without a hull."""
        if self.ship is None:
            return 3.0
        slower, usual = self.ship.brake_power_kw(self.usual_stw_kn * np.array([0.9, 1.0]), self.usual_draught_m)
        return float(np.clip(np.log(slower / usual) / np.log(0.9), 2.5, 5))

    def fuel_terms(self, ledger: Ledger) -> FuelTerms:
        fuel = FUELS.get(self.particulars["fuel"], FUELS["mdo"])
        return fuel_terms(self.prices, fuel.co2_per_fuel, self.settings.fuel_per_t, ledger)


def ship_records(operating_daily: pd.DataFrame, vessels: pd.DataFrame, fleet: Fleet) -> Iterator[ShipRecord]:
    """A record for every ship in `vessels`; one without data has no days."""
    positions = operating_daily.groupby("mmsi").indices
    dates = operating_daily["date"].to_numpy().astype("datetime64[D]")
    columns = {name: operating_daily[name].to_numpy(dtype=float, na_value=np.nan) for name in _NUMBERS}
    columns["fuel_source"] = operating_daily["fuel_source"].to_numpy(dtype=object, na_value=None)
    for particulars in vessels.sort_values("mmsi").to_dict("records"):
        mmsi = int(particulars["mmsi"])
        rows = positions.get(mmsi, np.array([], dtype=int))
        days = np.arange(dates[rows].min(), dates[rows].max() + 1) if len(rows) else dates[:0]
        slots, daily = np.searchsorted(days, dates[rows]), {}
        for name, values in columns.items():
            daily[name] = np.full(len(days), None if values.dtype == object else np.nan)
            daily[name][slots] = values[rows]
        yield ShipRecord(mmsi, particulars, fleet, pd.DatetimeIndex(days), daily)


def _filled(values: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(np.isfinite(values))
    return np.interp(np.arange(len(values)), known, values[known])
