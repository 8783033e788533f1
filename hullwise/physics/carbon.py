"""What the EU's emissions trading system (ETS) and FuelEU Maritime charge for fossil fuel.

The fuel passed in is the fuel in scope: all of it in and between EU or EEA ports, and half of it to or from others.
Fuels are named as in `hullwise.fuel.settings.Fuel`. A fuel whose factors are not known here gives None.
"""

from collections.abc import Mapping
from typing import NamedTuple

from hullwise.physics.engines import FUELS

_LEAST_GROSS_TONNAGE = 5_000
_NEITHER_CARGO_NOR_PASSENGERS = ("fishing", "tug", "offshore", "service", "yacht", "other")

_ETS_SHARE_FROM = {2024: 0.4, 2025: 0.7, 2026: 1.0}
_ETS_ALL_GASES_FROM = 2026
_ETS_OFFSHORE_FROM = 2027
_ETS_ICE_CLASS_UNTIL = 2030

_FUELEU_REFERENCE_G_MJ = 91.16
_FUELEU_CUT_PCT_FROM = {2025: 2.0, 2030: 6.0, 2035: 14.5, 2040: 31.0, 2045: 62.0, 2050: 80.0}
_FUELEU_PENALTY_EUR_MJ = 2_400 / 41_000

# The warming potentials of methane and nitrous oxide. The two laws differ.
_ETS_WARMING, _FUELEU_WARMING = (28, 265), (25, 298)


class _Factors(NamedTuple):
    ch4_g_g: float
    n2o_g_g: float
    energy_mj_kg: float
    well_to_tank_g_mj: float


# Regulation (EU) 2015/757, Annex I, and Regulation (EU) 2023/1805, Annex II. Their CO2 factors are the IMO's.
_FACTORS = {
    "hfo": _Factors(0.00005, 0.00018, 40.5, 13.5),
    "lfo": _Factors(0.00005, 0.00018, 41.0, 13.2),
    "mdo": _Factors(0.00005, 0.00018, 42.7, 14.4),
    "lng": _Factors(0.0, 0.00011, 49.1, 18.5),
}
# "slow-speed" alone is absent: it does not tell the Otto cycle from the diesel cycle, which slips an eighth as much.
_LNG_SLIP_SHARE = {"medium-speed": 0.031, "slow-speed-otto": 0.017, "slow-speed-diesel": 0.002, "lean-burn": 0.026}


class FuelEuYear(NamedTuple):
    """A ship's year under FuelEU. A negative balance is a deficit."""

    energy_mj: float
    intensity_g_mj: float
    balance_g: float
    penalty_eur: float


def covers(ship_type: str, gross_tonnage: float, year: int) -> tuple[bool, bool]:
    """Whether the ETS, and whether FuelEU, applies to a ship's emissions in a calendar year.

    `ship_type` is one of `hullwise.fuel.settings.ShipType`. Both laws cover cargo and passenger ships: the ETS from
    5,000 GT and 2024, FuelEU above 5,000 GT and from 2025. The ETS adds offshore ships in 2027.
    """
    trades = ship_type not in _NEITHER_CARGO_NOR_PASSENGERS
    in_ets = (trades and year >= min(_ETS_SHARE_FROM)) or (ship_type == "offshore" and year >= _ETS_OFFSHORE_FROM)
    in_fueleu = trades and year >= min(_FUELEU_CUT_PCT_FROM)
    return bool(in_ets and gross_tonnage >= _LEAST_GROSS_TONNAGE), bool(
        in_fueleu and gross_tonnage > _LEAST_GROSS_TONNAGE
    )


def ets_allowances(
    fuel: str, fuel_t: float, year: int, *, engine_type: str | None = None, ice_class: bool = False
) -> float | None:
    """The allowances, each a tonne of CO2 equivalent, due for `fuel_t` tonnes in scope (Directive 2003/87/EC).

    LNG needs an `engine_type`: medium-speed, slow-speed-otto, slow-speed-diesel or lean-burn. `ice_class` is IA or
    IA Super, which takes 5 % off until 2030. Before 2024 none are due.
    """
    emitted = _tank_to_wake(fuel, engine_type, _ETS_WARMING if year >= _ETS_ALL_GASES_FROM else (0, 0))
    if emitted is None:
        return None
    ice_share = 0.95 if ice_class and year <= _ETS_ICE_CLASS_UNTIL else 1.0
    return fuel_t * emitted * ice_share * _in_force(_ETS_SHARE_FROM, year)


def ets_cost_eur(
    fuel: str,
    fuel_t: float,
    year: int,
    *,
    allowance_eur: float,
    engine_type: str | None = None,
    ice_class: bool = False,
) -> float | None:
    """The cost of `ets_allowances` at `allowance_eur` for each."""
    allowances = ets_allowances(fuel, fuel_t, year, engine_type=engine_type, ice_class=ice_class)
    return None if allowances is None else allowances * allowance_eur


def fueleu_limit_g_mj(year: int) -> float | None:
    """The limit on a year's well-to-wake intensity (Regulation (EU) 2023/1805, Article 4); None before 2025."""
    cut_pct = _in_force(_FUELEU_CUT_PCT_FROM, year)
    return _FUELEU_REFERENCE_G_MJ * (1 - cut_pct / 100) if cut_pct else None


def fueleu_year(
    fuels_t: Mapping[str, float], year: int, *, engine_type: str | None = None, years_in_deficit: int = 1
) -> FuelEuYear | None:
    """The balance and penalty for the tonnes in scope of each fuel (Regulation (EU) 2023/1805, Annex IV).

    `engine_type` is as for `ets_allowances`. `years_in_deficit` counts the years in a row with a penalty, this one
    included. None before 2025, or where no fuel was burnt.
    """
    energy_mj = emitted_g = 0.0
    for fuel, tonnes in fuels_t.items():
        tank_to_wake = _tank_to_wake(fuel, engine_type, _FUELEU_WARMING)
        if tank_to_wake is None:
            return None
        own_mj = tonnes * 1000 * _FACTORS[fuel].energy_mj_kg
        energy_mj += own_mj
        emitted_g += own_mj * _FACTORS[fuel].well_to_tank_g_mj + tonnes * 1e6 * tank_to_wake
    limit_g_mj = fueleu_limit_g_mj(year)
    if limit_g_mj is None or not energy_mj > 0:
        return None
    intensity_g_mj, balance_g = emitted_g / energy_mj, limit_g_mj * energy_mj - emitted_g
    penalty_eur = max(0.0, -balance_g) / intensity_g_mj * _FUELEU_PENALTY_EUR_MJ * (1 + (years_in_deficit - 1) / 10)
    return FuelEuYear(energy_mj, intensity_g_mj, balance_g, penalty_eur)


def eu_cost_eur_per_t(
    fuel: str, year: int, *, ship_type: str, gross_tonnage: float, allowance_eur: float, engine_type: str | None = None
) -> float | None:
    """What both laws add to one more tonne that is fully in scope, on a ship that burns this fuel alone.

    `allowance_eur` is the price of one ETS allowance. FuelEU counts at its penalty, the most that an owner need pay.
    The cost is 0 where neither law `covers` the ship, and None where one does and the fuel's factors are not known.
    """
    in_ets, in_fueleu = covers(ship_type, gross_tonnage, year)
    if not in_ets:  # FuelEU covers no ship that the ETS leaves out.
        return 0.0
    cost_eur = ets_cost_eur(fuel, 1.0, year, allowance_eur=allowance_eur, engine_type=engine_type)
    fueleu = fueleu_year({fuel: 1.0}, year, engine_type=engine_type) if in_fueleu else None
    return None if cost_eur is None else cost_eur + (fueleu.penalty_eur if fueleu else 0.0)


def _in_force(steps: dict[int, float], year: int) -> float:
    return next((value for since, value in reversed(steps.items()) if year >= since), 0.0)


def _tank_to_wake(fuel: str, engine_type: str | None, warming: tuple[int, int]) -> float | None:
    """Tonnes of CO2 equivalent from a tonne of fuel. Gas that slips through the engine is methane, and makes no CO2."""
    slip = _LNG_SLIP_SHARE.get(engine_type or "") if fuel == "lng" else 0.0
    if fuel not in _FACTORS or slip is None:
        return None
    factors, (ch4, n2o) = _FACTORS[fuel], warming
    return (1 - slip) * (FUELS[fuel].co2_per_fuel + ch4 * factors.ch4_g_g + n2o * factors.n2o_g_g) + slip * ch4
