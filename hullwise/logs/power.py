"""Shaft power from a meter, from torque and rpm, or from fuel."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.errors import InputError
from hullwise.fuel.settings import Particulars
from hullwise.logs.settings import LogSettings
from hullwise.physics.engines import FUELS, imo_base_sfoc_g_kwh, imo_load_factor
from hullwise.reading.report import Reading, count_of

SHAFT_EFFICIENCY = 0.99

_MOST_LOAD = 1.5
_UNIT_CURE = 'State the true unit in its header, such as "Power (MW)", or map it with that unit under [vessels.log].'


def power_from_torque_kw(torque_knm: ArrayLike, shaft_rpm: ArrayLike) -> Floats:
    """Torque times angular speed. Either may be logged as negative when going astern."""
    return np.abs(np.asarray(torque_knm, float) * np.asarray(shaft_rpm, float)) * 2 * np.pi / 60


def power_from_fuel_kw(fuel_kg_h: ArrayLike, base_sfoc_g_kwh: float, installed_power_kw: float | None) -> Floats:
    """Brake power, by inverting the IMO's curve of consumption against load. Without a rating the curve is flat."""
    flat_kw = np.asarray(fuel_kg_h, float) * 1000 / base_sfoc_g_kwh
    if not installed_power_kw:
        return flat_kw
    load = np.linspace(0, 1, 501)
    at_best_sfoc = load * imo_load_factor(load)
    share = flat_kw / installed_power_kw
    overload = np.maximum(share - at_best_sfoc[-1], 0) / imo_load_factor(1)
    return (np.interp(share, at_best_sfoc, load) + overload) * installed_power_kw


def add_power(path: Path, reading: Reading, settings: LogSettings, ship: Particulars) -> None:
    """Set `shaft_power_kw` and `power_source`.

    Torque fills the gaps of a meter, which measures the same thing. Fuel does not: its other bias would look like a
    change in the hull.
    """
    log = reading.frame
    absent = pd.Series(np.nan, log.index)
    meter = log.get("shaft_power_kw", absent)
    torque = pd.Series(
        power_from_torque_kw(log.get("shaft_torque_knm", absent), log.get("shaft_rpm", absent)), log.index
    )
    fuel, basis = _from_fuel(log, settings, ship)
    sources = {"meter": meter, "torque": torque, "fuel": fuel}
    if settings.power_from != "auto":
        chosen = [settings.power_from]
    else:
        chosen = [name for name in ("meter", "torque") if (sources[name] > 0).any()]
        chosen = chosen or [next((name for name in ("fuel", "meter") if (sources[name] > 0).any()), "meter")]
    power, origin = absent, np.full(len(log), len(chosen))
    for index, name in enumerate(chosen):
        origin[(power.isna() & sources[name].notna()).to_numpy()] = index
        power = power.fillna(sources[name])
    if chosen[0] != "meter" and power.notna().any():
        reading.used["shaft_power_kw"] = "torque times rpm" if chosen[0] == "torque" else "the fuel flow"
    if chosen[0] != "fuel":
        _check_measured(path, reading, power, {name: sources[name] for name in sources if name != chosen[0]}, ship)
    if ship.installed_power_kw and (too_high := power > _MOST_LOAD * ship.installed_power_kw).any():
        power, origin = power.mask(too_high), np.where(too_high, len(chosen), origin)
        reading.counts["values_rejected"] += int(too_high.sum())
        reading.remarks.append(
            f"{count_of(too_high.sum(), 'value')} of shaft power left out for being far above installed_power_kw "
            f"(first at {log['time'][too_high].iloc[0]})."
        )
    log["shaft_power_kw"] = power
    log["power_source"] = pd.array([*chosen, None], "str").take(origin)
    if chosen == ["fuel"] and power.notna().any():
        reading.remarks.append(f"Shaft power is estimated from the fuel flow, with {basis}.")


def _engine_and_fuel(ship: Particulars) -> tuple[str, str]:
    is_large = (ship.installed_power_kw or 5000) / (ship.engines or ship.propellers or 1) >= 5000
    engine = ship.engine_type or ("slow-speed" if is_large else "medium-speed")
    return engine, ship.fuel or ("hfo" if engine == "slow-speed" else "mdo")


def usual_heating_value_mj_kg(settings: LogSettings, ship: Particulars) -> float:
    """The lower heating value of fuel whose type the log does not give."""
    return settings.fuel_heating_value_mj_kg or FUELS[_engine_and_fuel(ship)[1]].heating_value_mj_kg


def _from_fuel(log: pd.DataFrame, settings: LogSettings, ship: Particulars) -> tuple[pd.Series, str]:
    """Shaft power, and in words what it rests on."""
    given = log.reindex(columns=["main_fuel_kg_h", "shaft_generator_kw", "fuel_heating_value_mj_kg"])
    fuel_kg_h, generator_kw, heating_mj_kg = (given[name] for name in given)
    engine, fuel = _engine_and_fuel(ship)
    sfoc = ship.sfoc_g_kwh or imo_base_sfoc_g_kwh(engine, fuel, ship.built)
    energy_share = heating_mj_kg.fillna(usual_heating_value_mj_kg(settings, ship)) / FUELS[fuel].heating_value_mj_kg
    brake_kw = power_from_fuel_kw(fuel_kg_h * energy_share, sfoc, ship.installed_power_kw)
    taken_off_kw = generator_kw if generator_kw.notna().any() else 0
    shaft_kw = (pd.Series(brake_kw, fuel_kg_h.index) - taken_off_kw).clip(lower=0) * SHAFT_EFFICIENCY
    if "is_idle" in log:  # What is burnt in port drives no shaft.
        shaft_kw = shaft_kw.mask(log["is_idle"])
    basis = f"{sfoc:.0f} g/kWh" if ship.sfoc_g_kwh else f"an assumed {sfoc:.0f} g/kWh (state sfoc_g_kwh)"
    return shaft_kw, basis + ("" if ship.installed_power_kw else " at every load (state installed_power_kw)")


def _check_measured(
    path: Path, reading: Reading, power: pd.Series, others: dict[str, pd.Series], ship: Particulars
) -> None:
    """Watts or megawatts can pass for kilowatts until they are held against the ship and the other channels."""
    log = reading.frame
    speed = log.get("sog_kn", log.get("stw_kn", pd.Series(np.nan, log.index)))
    running = power > 0
    at_sea = running & (speed > 8)
    usual_kw = power[at_sea if at_sea.any() else running].median()
    stated = f"shaft power from {reading.used.get('shaft_power_kw')} is typically {usual_kw:,.6g} kW"
    rating = ship.installed_power_kw
    if rating and (usual_kw > _MOST_LOAD * rating or (at_sea.any() and usual_kw < 0.005 * rating)):
        raise InputError(path, f"{stated}, which is implausible with {rating:,.0f} kW installed", _UNIT_CURE)
    ratios = {name: (power / others[name])[running & (others[name] > 0)].median() for name in others}
    ratios = {name: ratio for name, ratio in ratios.items() if ratio > 0}
    if ratios and not rating and all(not 0.01 < ratio < 100 for ratio in ratios.values()):
        name, ratio = next(iter(ratios.items()))
        raise InputError(path, f"{stated}, but its {name} implies about {usual_kw / ratio:,.0f} kW", _UNIT_CURE)
    for name, ratio in ratios.items():
        if not (0.9 < ratio < 1.1 if name != "fuel" else 0.6 < ratio < 1.4):
            reading.remarks.append(f"The shaft power is {ratio:.3g} times what the {name} implies; check both units.")
