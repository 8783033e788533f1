"""Power, fuel and CO2 for each hour of any number of ships."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from hullwise.bearings import Floats
from hullwise.fuel import exposure, ranges
from hullwise.fuel._factors import Factors, hourly_factors
from hullwise.fuel.motion import Motion, Weather, observed_motion, steady_motion, weather
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.ship import PowerModel
from hullwise.fuel.tables import FUEL_HOURLY, HULL_MARKER, MODES, RELEASED_FORCES
from hullwise.missing import column, or_else
from hullwise.physics.engines import imo_base_sfoc_g_kwh
from hullwise.physics.holtrop import froude_number, is_trusted
from hullwise.units import KNOT_MS

Models = FuelModelSettings | Callable[[int], FuelModelSettings] | None

_BERTH, _ANCHOR, _MANOEUVRE, _SEA = range(len(MODES))
_WEATHER = ("calm water", "partial", "full")
_BASES = ("modelled", "calibrated")
_AT_SEA_FROM_KN = 5.0  # or half the design speed, if that is less
_SHAFT_GENERATOR_EFFICIENCY = 0.95
_BLOCK_ROWS = 16_384
_HOTEL_USES = ("aux_moving", "boiler_moving", "aux_still", "boiler_still")
_TERMS = ("friction", "appendage", "wave_making", "bulb", "transom", "correlation")


class _Hotel(NamedTuple):
    """Each ship's other consumers. The loads have a column for each mode."""

    aux_kw: Floats
    boiler_kw: Floats
    aux_sfoc_g_kwh: Floats
    boiler_sfoc_g_kwh: Floats
    shaft_generator: NDArray[np.bool_]


def estimate(
    hours: pd.DataFrame,
    vessels: pd.DataFrame | pd.Series,
    model: Models = None,
    calibration: pd.DataFrame | None = None,
    *,
    sog_kn: ArrayLike | None = None,
) -> pd.DataFrame:
    """The columns of `fuel_hourly`, with a row for each row of `hours` and the same index.

    `hours` has the columns of `fused_hourly`, of which only `sog_kn` is needed; `mmsi` may be left out if `vessels`
    is one ship. For a planned voyage give any of `draught_m`, `cog_deg`, `wind_speed_ms`, `wind_from_deg`,
    `wave_height_m`, `wave_period_s`, `wave_from_deg`, `current_east_ms` and `current_north_ms`.
    `model` is one choice of methods or a function from MMSI to it, and `calibration` is `fuel_calibration`.
    With `sog_kn`, such as predicted speeds, each hour is sailed steadily at that speed instead of its own.
    A ship whose hull is unknown, and an hour with no speed, get NULL.
    """
    vessels = pd.DataFrame([vessels]) if isinstance(vessels, pd.Series) else vessels
    mmsi = _mmsi_of(hours, vessels)
    if sog_kn is None and "sog_kn" not in hours and "stw_kn" not in hours:
        raise ValueError("the hours need a column sog_kn or stw_kn")
    motion = observed_motion(hours, mmsi) if sog_kn is None else steady_motion(hours, sog_kn)
    conditions, draught_m = weather(hours), column(hours, "draught_m")
    result = {name: np.full(len(hours), np.nan) for name in FUEL_HOURLY.names[2:] if name not in RELEASED_FORCES}
    result |= {
        "coverage_share": motion.covered_h,
        "moving_h": motion.moving_h,
        "distance_nm": motion.distance_nm,
        "sog_kn": motion.mean_sog_kn,
        "moving_stw_kn": motion.stw_kn,
        "effective_stw_kn": motion.effective_stw_kn,
        "current_known": motion.current_known.astype(float),
    }
    factors = hourly_factors(hours, mmsi, calibration)
    for table, ships, rows, which in _alike(vessels, mmsi, ~np.isnan(motion.moving_h), model):
        hotel = _hotel(table)
        for start in range(0, len(rows), _BLOCK_ROWS):
            block, own = rows[start : start + _BLOCK_ROWS], which[start : start + _BLOCK_ROWS]
            # One ship's constants stay single numbers, which saves work on every hour.
            pick = own[0] if own[0] == own[-1] else own
            found = _calibrated(
                ships._take(pick),
                _Hotel._make(values[own] for values in hotel),
                Motion._make(values[block] for values in motion),
                Weather._make(values[block] for values in conditions),
                draught_m[block],
                Factors._make(values[block] for values in factors),
            )
            for name, values in found.items():
                result[name][block] = values
    return _frame(hours, mmsi, result)


def _mmsi_of(hours: pd.DataFrame, vessels: pd.DataFrame) -> NDArray[np.int64]:
    if "mmsi" in hours:
        return hours["mmsi"].to_numpy(dtype=np.int64)
    if len(vessels) != 1:
        raise ValueError(f"the hours need a column mmsi to choose among {len(vessels)} vessels")
    return np.full(len(hours), vessels["mmsi"].iloc[0], dtype=np.int64)


def _alike(
    vessels: pd.DataFrame, mmsi: NDArray[np.int64], wanted: NDArray[np.bool_], model: Models
) -> Iterator[tuple[pd.DataFrame, PowerModel, NDArray[np.intp], NDArray[np.intp]]]:
    """Ships that share type and methods, the rows of their hours, ship by ship, and which of them each row is."""
    usable = vessels[vessels[HULL_MARKER].notna() & vessels["mmsi"].isin(pd.unique(mmsi))]
    groups: dict[tuple[str, FuelModelSettings | None], list[int]] = {}
    for position, (number, kind) in enumerate(zip(usable["mmsi"], usable["type"], strict=True)):
        groups.setdefault((kind, model(int(number)) if callable(model) else model), []).append(position)
    for (kind, settings), positions in groups.items():
        table = usable.iloc[positions]
        which = pd.Index(table["mmsi"]).get_indexer(pd.Index(mmsi))
        rows = np.flatnonzero((which >= 0) & wanted)
        rows = rows[np.argsort(which[rows], kind="stable")]
        yield table, PowerModel._of(kind, table, settings), rows, which[rows]


def _hotel(ships: pd.DataFrame) -> _Hotel:
    def loads_kw(consumer: str) -> Floats:
        return np.column_stack([column(ships, f"{consumer}_{mode}_kw") for mode in MODES])

    def sfoc_g_kwh(consumer: str) -> Floats:
        plants = zip(ships["fuel"], column(ships, "built"), strict=True)
        return np.array([imo_base_sfoc_g_kwh(consumer, fuel, built) for fuel, built in plants])

    generator = column(ships, "shaft_generator") == 1
    return _Hotel(loads_kw("aux"), loads_kw("boiler"), sfoc_g_kwh("auxiliary"), sfoc_g_kwh("boiler"), generator)


def _calibrated(
    ship: PowerModel, hotel: _Hotel, motion: Motion, conditions: Weather, draught_m: Floats, factors: Factors
) -> dict[str, Any]:
    """The results with any calibration, beside the fuel without it."""
    plain = _consumption(ship, hotel, motion, conditions, draught_m)
    found = dict(plain)
    if not np.isnan(factors.resistance).all():
        tried = replace(ship, resistance_factor=ship.resistance_factor * or_else(factors.resistance, 1))
        found = _consumption(tried, hotel, motion, conditions, draught_m)
    for name in ("main_fuel_kg", "calm_fuel_kg", "wind_fuel_kg", "wave_fuel_kg"):
        found[name] = found[name] * or_else(factors.main, 1)
    kg = {use: found.pop(use) * or_else(getattr(factors, use), 1) for use in _HOTEL_USES}
    hotel_kg = sum(kg.values())
    guessed_kg = sum(kg[use] * np.isnan(getattr(factors, use)) for use in _HOTEL_USES)
    guessed = guessed_kg / np.maximum(hotel_kg, 1e-9)
    fuel_kg = found["main_fuel_kg"] + hotel_kg
    calibrated = ~(np.isnan(factors.resistance) & np.isnan(factors.main))
    return found | {
        "aux_fuel_kg": kg["aux_moving"] + kg["aux_still"],
        "boiler_fuel_kg": kg["boiler_moving"] + kg["boiler_still"],
        "under_way_fuel_kg": found["main_fuel_kg"] + kg["aux_moving"] + kg["boiler_moving"],
        "fuel_kg": fuel_kg,
        "co2_kg": fuel_kg * ship.co2_per_fuel,
        "basis": calibrated,
        "main_error_share": factors.main_error_share,
        "hotel_error_share": guessed * ranges.HOTEL + (1 - guessed) * factors.main_error_share,
        "calibrated": calibrated,
        "uncalibrated_main_fuel_kg": plain["main_fuel_kg"],
        "uncalibrated_fuel_kg": plain["main_fuel_kg"] + sum(plain[use] for use in _HOTEL_USES),
    }


def _consumption(
    ship: PowerModel, hotel: _Hotel, motion: Motion, conditions: Weather, draught_m: Floats
) -> dict[str, Any]:
    """Forces, power, the main engines' fuel, and the kilograms for each of `_HOTEL_USES`."""
    moving, moving_h, still_h = motion.moving_h > 0, motion.moving_h, motion.covered_h - motion.moving_h
    sailing = ship.sailing(np.where(moving, motion.effective_stw_kn, 0), draught_m)
    wind_kilonewton = exposure.wind_resistance_kilonewton(
        ship, sailing.hull.draught_m, or_else(motion.sog_kn, 0), *conditions[:3]
    )
    # At rest, weather that is known adds nothing, and weather that is missing stays missing.
    wind_kilonewton, height_m = (
        np.where(moving | np.isnan(each), each, 0) for each in (wind_kilonewton, conditions.wave_height_m)
    )
    wave_kilonewton = exposure.wave_resistance_kilonewton(ship, sailing, height_m, *conditions[4:])
    windy_kilonewton = sailing.calm_kilonewton + or_else(wind_kilonewton, 0)
    total_kilonewton = windy_kilonewton + or_else(wave_kilonewton, 0)

    wanted_kw = ship.power_kw(sailing, np.stack([sailing.calm_kilonewton, windy_kilonewton, total_kilonewton]))
    calm_kw, windy_kw, power_kw = np.minimum(wanted_kw, ship.installed_power_kw)
    at_sea = motion.sog_kn >= np.minimum(_AT_SEA_FROM_KN, ship.design_speed_kn / 2)
    moving_mode, still_mode = np.where(at_sea, _SEA, _MANOEUVRE), np.where(motion.at_anchor, _ANCHOR, _BERTH)
    hour = np.arange(len(moving))
    electric_kw = hotel.aux_kw[hour, moving_mode]
    from_shaft_kw = np.minimum(electric_kw, (ship.installed_power_kw - power_kw) * _SHAFT_GENERATOR_EFFICIENCY)
    from_shaft_kw = from_shaft_kw * (hotel.shaft_generator & at_sea & moving)
    generator_kw = from_shaft_kw / _SHAFT_GENERATOR_EFFICIENCY

    calm_kg, windy_kg, main_kg = (
        kw * ship.sfoc_at_g_kwh(kw + generator_kw) * moving_h / 1000 for kw in (calm_kw, windy_kw, power_kw)
    )
    sfoc_g_kwh = ship.sfoc_at_g_kwh(power_kw + generator_kw)
    aux_moving_kg = (generator_kw * sfoc_g_kwh + (electric_kw - from_shaft_kw) * hotel.aux_sfoc_g_kwh) * moving_h / 1000
    towing_kw = np.maximum(total_kilonewton, 0) * sailing.stw_kn * KNOT_MS
    return {
        "mode": np.where(moving & (moving_h >= still_h), moving_mode, still_mode),
        "weather": 2 - np.isnan(wind_kilonewton).astype(int) - np.isnan(wave_kilonewton),
        "draught_m": sailing.hull.draught_m,
        "draught_known": ship.knows_draught(draught_m),
        "froude_number": froude_number(sailing.stw_kn, ship.length_waterline_m),
        **{f"{term}_resistance_kilonewton": getattr(sailing.terms, f"{term}_kilonewton") for term in _TERMS},
        "calm_resistance_kilonewton": sailing.calm_kilonewton,
        "wind_resistance_kilonewton": wind_kilonewton,
        "wave_resistance_kilonewton": wave_kilonewton,
        "total_resistance_kilonewton": total_kilonewton,
        "propulsive_efficiency_share": towing_kw / np.where(wanted_kw[2] > 0, wanted_kw[2], np.nan),
        "brake_power_kw": power_kw,
        "engine_load_share": ship.engine_load_share(power_kw + generator_kw),
        "sfoc_g_kwh": np.where(moving, sfoc_g_kwh, np.nan),
        "power_capped": wanted_kw[2] > ship.installed_power_kw,
        "out_of_range": moving & ~is_trusted(sailing.stw_kn, sailing.hull, ship.model.holtrop),
        "main_fuel_kg": main_kg,
        "calm_fuel_kg": calm_kg,
        "wind_fuel_kg": np.where(np.isnan(wind_kilonewton), np.nan, windy_kg - calm_kg),
        "wave_fuel_kg": np.where(np.isnan(wave_kilonewton), np.nan, main_kg - windy_kg),
        "aux_moving": aux_moving_kg,
        "boiler_moving": hotel.boiler_kw[hour, moving_mode] * hotel.boiler_sfoc_g_kwh * moving_h / 1000,
        "aux_still": hotel.aux_kw[hour, still_mode] * hotel.aux_sfoc_g_kwh * still_h / 1000,
        "boiler_still": hotel.boiler_kw[hour, still_mode] * hotel.boiler_sfoc_g_kwh * still_h / 1000,
    }


def _frame(hours: pd.DataFrame, mmsi: NDArray[np.int64], result: dict[str, Floats]) -> pd.DataFrame:
    columns: dict[str, Any] = {"mmsi": mmsi, **({"time": hours["time"].array} if "time" in hours else {}), **result}
    for name, words in (("mode", MODES), ("weather", _WEATHER), ("basis", _BASES)):
        codes = pa.array(or_else(result[name], 0).astype(np.int8), mask=np.isnan(result[name]))
        columns[name] = pd.array(pa.array(words).take(codes), dtype="str")
    for name in (declared.name for declared in FUEL_HOURLY.columns if declared.kind == "bool"):
        columns[name] = pd.arrays.BooleanArray(result[name] == 1, np.isnan(result[name]))
    columns |= {released: result[name].copy() for released, name in RELEASED_FORCES.items()}
    return pd.DataFrame(columns, index=hours.index, copy=False)
