"""The study of Song, De Marco Muscat-Fenech and Demirel: two fishing boats in four Turkish seas.

Every constant that only serves to bring the paper's figures back is in this file.
"""

from dataclasses import replace
from typing import Any

import pandas as pd

from hullwise.lifetime._outlook import Plan
from hullwise.lifetime._schedule import Schedule
from hullwise.lifetime._strategies import compare, paper_plans
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.granville import friction_coefficient
from hullwise.lifetime.growth import MEDITERRANEAN, NEW_PAINT_UM, GrowthConstants
from hullwise.lifetime.scenario import litres, scenario_outlook
from hullwise.lifetime.settings import STANDARD_COATING, OffSeason, Prices, Scenario

# Table 1 as rounded in the paper, with its negative d.
_SEAS = {
    "mediterranean": MEDITERRANEAN,
    "black": GrowthConstants(307.8, 111.4, 405.2, 134.3, 40.9, 36.1, 0.048, -0.673, 9.9, 47.6),
    "aegean": GrowthConstants(272.8, 99.6, 384.0, 124.6, 49.8, 32.9, 0.047, -0.011, 10.0, 40.2),
    "marmara": GrowthConstants(298.9, 108.4, 399.9, 131.9, 43.1, 35.3, 0.048, -0.505, 10.0, 45.7),
}
_BOATS: dict[str, dict[str, Any]] = {
    "8m": {"length_m": 8, "speed_kn": 6, "fuel_l_per_day": 37},
    # The paper prints 200 L a day, but its totals need the small boat's fuel scaled by power and hours.
    "20m": {
        "length_m": 20,
        "speed_kn": 9,
        "fuel_l_per_day": 37 * (550 / 31) * (6 / 9),
        "off_season": OffSeason(start="04-15", end="08-31"),
    },
}
# The paper does not print its residuary resistance. These two are fitted to its 36 maxima.
_FITTED_RESIDUARY_COEFFICIENTS = {"8m": 0.00600, "20m": 0.00535}
_ROUND_TRIP_NM = 40
_PRICES = Prices(currency="GBP", fuel_per_l=0.6275, discount_rate_pct=0)
# It states 2.9 kg a litre, but all its totals imply 7/6 of that.
_CO2_KG_L = 2.9 * 7 / 6


def song_comparison() -> pd.DataFrame:
    """The paper's 48 cases over 20 years. `fuel_cost` is in pounds, undiscounted."""
    cases = [_compare(boat, sea) for boat in _BOATS for sea in _SEAS]
    columns = ["boat", "sea", "strategy", "max_power_increase_pct", "fuel_l", "fuel_cost", "co2_t"]
    return pd.concat(cases, ignore_index=True)[columns]


def _compare(boat: str, sea: str) -> pd.DataFrame:
    stated = _BOATS[boat]
    friction = float(friction_coefficient(NEW_PAINT_UM, stated["speed_kn"], stated["length_m"]))
    scenario = Scenario.model_validate(
        {
            **stated,
            "sea": sea,
            "hours_per_day": _ROUND_TRIP_NM / stated["speed_kn"],
            "friction_share": friction / (friction + _FITTED_RESIDUARY_COEFFICIENTS[boat]),
            "co2_kg_per_kg": _CO2_KG_L / _PRICES.fuel_density_kg_l,
            "prices": _PRICES,
        }
    )
    outlook = scenario_outlook(scenario, Ledger())
    outlook = replace(outlook, penalty=replace(outlook.penalty, constants=_SEAS[sea]))
    plans = paper_plans(outlook) | {"grooming": ("Grooming", Plan(Schedule(), STANDARD_COATING, grooming=True))}
    strategies, _ = compare(outlook, plans)
    return strategies.assign(boat=boat, sea=sea, fuel_l=litres(strategies["fuel_t"], scenario))
