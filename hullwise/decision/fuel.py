"""What a ship's fuel would be with a clean hull, and what a tonne of it costs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition.condition import Condition
from hullwise.condition.points import power_increase
from hullwise.lifetime._terms import FuelTerms, Ledger, fuel_terms, rate_per_eur
from hullwise.operating.days import OperatingDays
from hullwise.physics import carbon
from hullwise.physics.engines import FUELS
from hullwise.ship import Ship

_ALLOWANCE_EUR = 75.0
# Half the 90 % range of logged fuel: flow meters, soundings and rounding.
_LOGGED_ERROR_SHARE = 0.05


class ModelledFuel(NamedTuple):
    """A row of `hullwise.fuel.calibration.fuel_basis`."""

    holds_fouling_from: pd.Timestamp | None = None
    holds_fouling_to: pd.Timestamp | None = None
    error_share: float = 0.0


def daily_increase(condition: Condition, monthly_points: Floats) -> Floats:
    return power_increase(monthly_points, condition.state.speed_exponent)[..., condition.days.month_of_day[1]]


def clean_fuel_t(days: OperatingDays, increase: Floats, modelled: ModelledFuel | None = None) -> Floats:
    """Each day's fuel with a clean hull. Logged fuel holds the day's fouling, and calibrated fuel that of the days on
    which it was calibrated; plain modelled fuel holds none."""
    source, held = days.daily["fuel_source"], increase
    if modelled and pd.notna(modelled.holds_fouling_from):
        within = (days.days >= modelled.holds_fouling_from) & (days.days <= modelled.holds_fouling_to)
        weights = np.nan_to_num(days.daily["main_fuel_t"]) * (within if within.any() else 1) + 1e-9
        held = np.where(source == "reported", np.average(increase, weights=weights), increase)
    return days.daily["main_fuel_t"] / np.where(source == "model", 1, 1 + days.calm_share * held)


def error_share(days: OperatingDays, modelled: ModelledFuel) -> Floats:
    """Half the 90 % range of each day's fuel, as a share of it."""
    return np.where(days.daily["fuel_source"] == "log", _LOGGED_ERROR_SHARE, modelled.error_share)


@dataclass(frozen=True)
class FuelPrice:
    """A tonne's price and the carbon that is due on it."""

    ship: Ship
    terms: FuelTerms
    allowance: float

    @classmethod
    def of(cls, ship: Ship, ledger: Ledger) -> "FuelPrice":
        prices, share = ship.prices, ship.lifetime.eu_share
        co2_per_fuel = FUELS.get(ship.particulars["fuel"], FUELS["mdo"]).co2_per_fuel
        terms = fuel_terms(prices, co2_per_fuel, ship.lifetime.fuel_per_t, ledger)
        if share is None:
            return cls(ship, terms, 0.0)
        ledger.record("eu_share", "Fuel that the EU's carbon rules count", "share", share, True)
        unit, default = f"{prices.currency}/t CO2", _ALLOWANCE_EUR * rate_per_eur(prices)
        name = "prices.eu_allowance_per_t"
        return cls(ship, terms, ledger.choose(name, "EU ETS allowance", unit, prices.eu_allowance_per_t, default))

    def carbon_per_t(self, years: np.ndarray) -> Floats:
        """For a tonne of fuel burnt in each of these calendar years."""
        distinct, which = np.unique(years, return_inverse=True)
        flat = self.terms.carbon_per_t * self.terms.co2_per_fuel
        return np.array([flat if (due := self._eu_per_t(int(year))) is None else due for year in distinct])[which]

    def eu_rules(self, year: int) -> str | None:
        """As the column of `cleaning_advice`."""
        if self._eu_per_t(year) is not None:
            return "counted"
        kind, tonnage = self.ship.particulars["type"], self.ship.particulars["gross_tonnage"]
        covered = pd.notna(tonnage) and any(carbon.covers(kind, tonnage, year))
        return "might apply" if covered and not self.terms.carbon_per_t else None

    def _eu_per_t(self, year: int) -> float | None:
        share, particulars, rate = self.ship.lifetime.eu_share, self.ship.particulars, rate_per_eur(self.ship.prices)
        if share is None or pd.isna(particulars["gross_tonnage"]):
            return None
        due_eur = carbon.eu_cost_eur_per_t(
            particulars["fuel"],
            year,
            ship_type=particulars["type"],
            gross_tonnage=particulars["gross_tonnage"],
            allowance_eur=self.allowance / rate,
            engine_type=particulars["engine_type"],
        )
        return None if due_eur is None else share * rate * due_eur
