"""Compare antifouling strategies for a boat that is described by hand."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hullwise.lifetime._outlook import Outlook, calendar, in_off_season, is_ashore
from hullwise.lifetime._penalty import PACE_RANGE, SEVERITY_RANGE, Friction, Penalty
from hullwise.lifetime._strategies import all_plans, compare, with_saving_range
from hullwise.lifetime._terms import Ledger, fuel_terms, resolve_terms
from hullwise.lifetime.granville import friction_coefficient
from hullwise.lifetime.growth import (
    EQUATORIAL_C,
    MEDITERRANEAN_C,
    NEW_PAINT_UM,
    growth_constants,
    growth_pace,
    is_extrapolated,
)
from hullwise.lifetime.settings import SEA_TEMPS_C, Scenario
from hullwise.reading.toml import load_model
from hullwise.units import GRAVITY_MS2, KNOT_MS
from hullwise.words import about, bracket, count, money, percent, saving_range

# A scenario has no dates. Any 1 January serves, and a fixed one keeps the results the same from day to day.
_START = pd.Timestamp("2001-01-01")
_DISPLACEMENT_FROUDE = 0.45


@dataclass(frozen=True)
class ScenarioResult:
    """A scenario's comparison. The frames have the columns of the tables of the same name, without `mmsi`."""

    name: str
    currency: str
    summary: tuple[str, str, str]
    """Three plain sentences: how far the hull fouls under the current plan, what that costs, and what to do."""
    strategies: pd.DataFrame
    """As `lifetime_strategies`, with `fuel_l` as well."""
    curves: pd.DataFrame
    """As `lifetime_curves`."""
    assumptions: pd.DataFrame
    """As `lifetime_assumptions`."""
    notes: tuple[str, ...]
    """What the reader must know before trusting the figures."""


def read_scenario(path: Path) -> Scenario:
    """Read a scenario file. Raises `InputError` with the line and the cure."""
    return load_model(path, Scenario)


def compare_scenario(scenario: Scenario) -> ScenarioResult:
    """Every strategy for the boat, starting on a 1 January with a new coating."""
    ledger = Ledger()
    outlook = scenario_outlook(scenario, ledger)
    plans = all_plans(outlook, scenario.strategies)
    strategies, curves = compare(outlook, plans)
    strategies = with_saving_range(strategies, plans, (outlook, *_extremes(outlook)), scenario.prices, scenario.costs)
    strategies.insert(len(strategies.loc[:, :"fuel_t"].columns), "fuel_l", litres(strategies["fuel_t"], scenario))
    strategies = strategies.assign(extrapolated=bool(is_extrapolated(_sea_temp_c(scenario))), evidence="growth_model")
    return ScenarioResult(
        name=scenario.name,
        currency=scenario.prices.currency,
        summary=_summary(scenario, outlook, strategies),
        strategies=strategies,
        curves=curves.assign(start_date=pd.NaT),
        assumptions=pd.DataFrame(ledger).astype({"value": float}),
        notes=_notes(scenario, ledger),
    )


def scenario_outlook(scenario: Scenario, ledger: Ledger) -> Outlook:
    """The boat's life day by day. Each day in season holds an even share of the week's work."""
    length_m, temp_c = scenario.length_m, _sea_temp_c(scenario)
    _record_boat(scenario, ledger)
    label = "Skin friction's part of the resistance"
    # Friction rules a slow, long hull, and waves a short one driven near its hull speed.
    by_speed = round(float(np.interp(_froude_number(scenario), (0.15, 0.35), (0.7, 0.3))), 2)
    friction_share = ledger.choose("friction_share", label, "share", scenario.friction_share, by_speed)
    # Passes through 22 m² at 8 m and 7,000 m² at 180 m.
    by_length = float(f"{0.47 * length_m**1.85:.2g}")
    area_m2 = ledger.choose("wetted_area_m2", "Wetted area", "m²", scenario.wetted_area_m2, by_length)
    fuel = fuel_terms(scenario.prices, scenario.co2_kg_per_kg, None, ledger)
    terms = resolve_terms(scenario, scenario.prices, fuel, length_m, area_m2, ledger)

    days, month_starts = calendar(_START, 12 * scenario.years)
    working = ~in_off_season(days, scenario.off_season) * scenario.days_per_week / 7
    idle = (1 - working * scenario.hours_per_day / 24) * ~is_ashore(days, scenario.off_season)
    daily_fuel_t = scenario.fuel_t_per_day or (scenario.fuel_l_per_day or 0) / litres(1.0, scenario)
    clean_friction = float(friction_coefficient(NEW_PAINT_UM, scenario.speed_kn, length_m))
    friction = Friction(length_m, scenario.speed_kn, friction_share / clean_friction)
    return Outlook(
        days=days,
        month_starts=month_starts,
        exposure_days=idle * growth_pace(temp_c, temp_c),
        clean_fuel_t=working * daily_fuel_t,
        off_season=scenario.off_season,
        penalty=Penalty(growth_constants(temp_c), friction, terms.coatings[terms.coating]),
        terms=terms,
    )


def litres(fuel_t: float | pd.Series, scenario: Scenario) -> float | pd.Series:
    return 1000 * fuel_t / scenario.prices.fuel_density_kg_l


def _extremes(outlook: Outlook) -> list[Outlook]:
    return [
        replace(outlook, penalty=replace(outlook.penalty, growth_factor=pace, severity_factor=severity))
        for pace, severity in zip(PACE_RANGE, SEVERITY_RANGE, strict=True)
    ]


def _sea_temp_c(scenario: Scenario) -> float:
    return SEA_TEMPS_C[scenario.sea] if scenario.sea else scenario.sea_temp_c or 0.0


def _froude_number(scenario: Scenario) -> float:
    return scenario.speed_kn * KNOT_MS / (GRAVITY_MS2 * scenario.length_m) ** 0.5


def _record_boat(scenario: Scenario, ledger: Ledger) -> None:
    described = (
        ("length_m", "Length", "m"),
        ("speed_kn", "Speed", "kn"),
        ("hours_per_day", "Time under way on a working day", "h"),
        ("days_per_week", "Working days", "a week"),
        ("fuel_l_per_day", "Fuel on a working day, with a clean hull", "L"),
        ("fuel_t_per_day", "Fuel on a working day, with a clean hull", "t"),
        ("co2_kg_per_kg", "CO2 from the fuel", "kg/kg"),
    )
    for name, label, unit in described:
        if (value := getattr(scenario, name)) is not None:
            ledger.record(name, label, unit, value, name in scenario.model_fields_set)
    ledger.record("sea_temp_c", "Yearly mean sea temperature", "°C", _sea_temp_c(scenario), True)


def _summary(scenario: Scenario, outlook: Outlook, strategies: pd.DataFrame) -> tuple[str, str, str]:
    current, best = (
        strategies[chosen].iloc[0] for chosen in (strategies["strategy"] == "current", strategies["is_cheapest"])
    )
    currency, years = scenario.prices.currency, scenario.years
    plan = current["label"].removeprefix("Current plan: ")
    guessed = "" if scenario.dock_every_months else ", a guess"
    lost_t = current["lost_fuel_t"] / years
    lost = f"{about(lost_t, 2)} tonnes" if scenario.fuel_t_per_day else f"{about(litres(lost_t, scenario), 2)} litres"
    lost_cost = money(lost_t * outlook.terms.fuel.cost_per_t, currency, 2)
    lost_cost += " with the carbon price" if scenario.prices.carbon_per_t else ""
    if best["strategy"] == "current":
        action = "Keep the current plan: no other strategy costs less."
    else:
        what = _rhythm(best, 12 * years) if best["strategy"] == "optimum" else f'"{best["label"]}"'
        spread = bracket(saving_range(best["saving_low"], best["saving_high"], currency))
        action = (
            f"The cheapest strategy is {what}: over {count(years, 'year')} it may save about "
            f"{money(best['saving'], currency, 2)}{spread}, or {percent(100 * best['saving'] / current['total_cost'])} "
            "of the cost of fuel and upkeep."
        )
    return (
        f"With the current plan ({plan}{guessed}), a general model of fouling suggests that the boat needs "
        f"{percent(current['mean_power_increase_pct'], 0)} more power on average than with a clean hull, and "
        f"{percent(current['max_power_increase_pct'], 0)} more at worst.",
        f"That takes about {lost} of fuel a year, which cost {lost_cost} and emit "
        f"{about(lost_t * scenario.co2_kg_per_kg, 2)} tonnes of CO2.",
        action,
    )


def _rhythm(strategy: pd.Series, months: int) -> str:
    """An irregular schedule by its mean intervals."""
    stretches, all_stretches = strategy["dockings"] + 1, strategy["dockings"] + strategy["cleanings"] + 1
    docking = f"to dock about every {count(months / stretches, 'month')}" if strategy["dockings"] else "not to dock"
    if not strategy["cleanings"]:
        return f"{docking}, with no cleaning in the water"
    return f"{docking}, and to clean in the water after about {count(months / all_stretches, 'month')} of growth"


def _notes(scenario: Scenario, ledger: Ledger) -> tuple[str, ...]:
    notes = ["The figures rest on a growth model from test panels; nothing was measured on this boat."]
    if is_extrapolated(temp_c := _sea_temp_c(scenario)):
        notes.append(
            f"The growth data is from seas of {MEDITERRANEAN_C} and {EQUATORIAL_C} °C, so growth at {temp_c:g} °C is "
            "extrapolated."
        )
    if _froude_number(scenario) > _DISPLACEMENT_FROUDE:
        notes.append("At this speed the boat may plane; the model is for hulls that do not, and may be far off.")
    if scenario.hours_per_day * scenario.days_per_week > 0.8 * 24 * 7:
        notes.append("The model grows fouling only in idle time, so it understates it for a ship that seldom stops.")
    currency = scenario.prices.currency
    if guessed := [row.setting for row in ledger if row.source == "default" and row.value and currency in row.unit]:
        converted = "" if currency == "EUR" else ", converted from euros"
        guessed = [setting for setting in guessed if setting != "prices.rate_per_eur"]
        notes += [f"These amounts are guesses{converted}; state your own: {', '.join(guessed)}."] * bool(guessed)
    if rate := scenario.prices.discount_rate_pct:
        notes.append(f"Costs over the life are present values, discounted by {rate:g} % a year.")
    return tuple(notes)
