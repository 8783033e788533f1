"""Hull form, propellers and machinery for ships of one type whose main dimensions and design speed are known."""

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.fuel._sheet import Sheet, significant
from hullwise.fuel.exposure import usual_topsides
from hullwise.fuel.ship import DESIGN_LOAD, PowerModel
from hullwise.fuel.ship_types import USUAL
from hullwise.fuel.tables import MODES
from hullwise.missing import column
from hullwise.physics.b_series import best_pitch_ratio
from hullwise.physics.engines import imo_base_sfoc_g_kwh
from hullwise.physics.holtrop import HIGHEST_TRUSTED_FROUDE, froude_number
from hullwise.physics.hotel_loads import hotel_loads_kw
from hullwise.physics.propulsion import keller_area_ratio
from hullwise.units import SEA_WATER_KG_M3

# Engines are sized to give the design speed with a margin for weather and fouling, at this share of their rating.
_SEA_MARGIN, _SERVICE_LOAD = 1.15, 0.9
_FINING_STEP, _FINING_STEPS = 0.01, 6  # together about twice the scatter of the estimated block coefficient
# Engines may exceed their test-bed consumption by this much (ISO 3046). The one real log at hand shows more.
IN_SERVICE_SFOC = 1.05
# Cargo ships this short mostly have one geared engine, a controllable-pitch propeller and a shaft generator.
_COASTER_M = 160
# A correction with no known cause: short, full cargo ships burn more than their hulls explain. It is this share of
# calm-water resistance, fading out between these lengths and block coefficients. benchmarks/fuel_accuracy.py fits it.
SHORT_SHIP_EXCESS, _SHORT_M, _FULL_BLOCK = 0.3, (140, 220), (0.65, 0.77)
_T_PER_M3 = SEA_WATER_KG_M3 / 1000


def designed(sheet: Sheet, seen: pd.DataFrame, kind: str) -> Sheet:
    """The sheet with every particular filled in.

    An estimated hull is made finer, within limits, until the stated engines can drive it at the speeds that the
    ship is known to reach.
    """
    _fill_fittings(sheet, kind)
    block = _first_block_coefficient(sheet, kind)
    is_fast = _design_froude(sheet) > HIGHEST_TRUSTED_FROUDE
    free = sheet.has("installed_power_kw") & ~sheet.has("block_coefficient") & ~sheet.has("displacement_t")
    for _ in range(_FINING_STEPS + 1):
        trial = sheet.copy()
        _fill_form(trial, kind, block)
        _fill_propulsion(trial, kind, is_fast & ~sheet.has("block_coefficient") & ~sheet.has("displacement_t"))
        too_full = free & ~is_fast
        if not too_full.any() or not (too_full := too_full & _lacks_power(trial, seen, kind)).any():
            break
        block = block - _FINING_STEP * too_full
    if USUAL[kind].sails_in_ballast:
        _add_short_ship_excess(trial, kind)
    _fill_consumers(trial, kind)
    return trial


def remarks(sheet: Sheet, kind: str) -> list[str | None]:
    """For each ship, why its power is less certain than usual."""
    needed_kw = PowerModel._of(kind, sheet.values).brake_power_kw(sheet["design_speed_kn"])
    is_scaled = (_design_froude(sheet) > HIGHEST_TRUSTED_FROUDE) & (sheet["resistance_factor"] != 1)
    doubts = {
        "The design speed needs more than the installed power; check both, or state the displacement.": (
            (needed_kw > sheet["installed_power_kw"]) & sheet.is_stated("design_speed_kn")
        ),
        "The ship is too fast for Holtrop and Mennen's method, so resistance is scaled to its power.": is_scaled,
        "Power for towing or trawling is not modelled, so fuel is too low while it works.": (
            np.full(len(needed_kw), USUAL[kind].towing_kw_m2 > 0)
        ),
        "The wind and wave formulas were fitted to larger ships.": sheet["length_pp_m"] < 70,
    }
    return [" ".join(np.compress(holds, list(doubts))) or None for holds in np.transpose(list(doubts.values()))]


def _design_froude(sheet: Sheet) -> Floats:
    return froude_number(sheet["design_speed_kn"], sheet["length_waterline_m"])


def _box_t(sheet: Sheet) -> Floats:
    return sheet["length_waterline_m"] * sheet["beam_m"] * sheet["design_draught_m"] * _T_PER_M3


def _lightweight_t(sheet: Sheet, kind: str) -> Floats:
    return USUAL[kind].lightweight * (sheet["length_pp_m"] * sheet["beam_m"]) ** 1.18


def _fill_fittings(sheet: Sheet, kind: str) -> None:
    """What does not depend on the hull's fullness."""
    usual, draught_m, length_m = USUAL[kind], sheet["design_draught_m"], sheet["length_overall_m"]
    sheet.fill("gross_tonnage", significant(usual.tonnage * (sheet["length_pp_m"] * sheet["beam_m"]) ** 1.5, 2))
    sheet.fill("lcb_pct", np.clip(9.4 - 44 * _design_froude(sheet), -4, 3).round(1))
    sheet.fill("stern_shape", 0)
    sheet.fill("bulb_height_m", 0.4 * draught_m)
    sheet.fill("bow_thrusters", np.minimum(usual.thrusters, 1 + (length_m >= 80)))
    sheet.fill("thruster_diameter_m", np.minimum(0.3 * draught_m, 2.5))
    topsides = usual_topsides(kind, length_m, sheet["beam_m"])
    sheet.fill("frontal_area_m2", np.fmin(topsides.frontal_area_m2, sheet["side_area_m2"]))
    sheet.fill("side_area_m2", np.maximum(topsides.side_area_m2, sheet["frontal_area_m2"]))

    propellers = sheet.fill("propellers", usual.propellers)
    sheet.fill("engines", propellers)
    sheet.fill("appendage_form_factor", np.where(propellers == 1, 1.5, 2.0))
    slope, offset_m = usual.diameter_m
    largest_m = np.clip(0.75 * draught_m, 0.15, 10.5)
    sheet.fill("propeller_diameter_m", np.clip(slope * draught_m + offset_m, 0.15, largest_m))
    sheet.fill("propeller_blades", 4)
    controllable = usual.controllable_pitch | ((kind == "fishing") & (length_m >= 24))
    is_cargo_ship = usual.sails_in_ballast and kind != "reefer"
    coaster = is_cargo_ship & (length_m < _COASTER_M) & (sheet["engine_type"] != "slow-speed")
    kinds = sheet.fill("propeller_kind", np.where(controllable | coaster, "controllable-pitch", "fixed-pitch"))
    sheet.fill("shaft_generator", coaster & (kinds == "controllable-pitch"))


def _first_block_coefficient(sheet: Sheet, kind: str) -> Floats:
    """The mean of what the type, the design speed and any stated deadweight suggest."""
    usual, design_froude = USUAL[kind], _design_froude(sheet)
    froude = np.clip(design_froude, 0.15, 0.32)
    by_speed = -4.22 + 27.8 * np.sqrt(froude) - 39.1 * froude + 46.6 * froude**3
    by_form = np.where(design_froude > 0.32, np.minimum(usual.block, 0.56), (usual.block + by_speed) / 2)
    by_weight = (sheet["deadweight_t"] + _lightweight_t(sheet, kind)) / _box_t(sheet)
    # Deadweight may belong to a deeper draught than the design draught, so it has a bounded say.
    block = by_form + np.nan_to_num(np.clip(by_weight - by_form, -0.12, 0.12)) / 3
    return np.where(sheet.has("displacement_t"), sheet["displacement_t"] / _box_t(sheet), block.round(3))


def _fill_form(sheet: Sheet, kind: str, block: Floats) -> None:
    usual, draught_m = USUAL[kind], sheet["design_draught_m"]
    fullest = np.fmin(np.fmin(0.92, 0.89 * sheet["midship_coefficient"]), sheet["waterplane_coefficient"])
    block = sheet.fill("block_coefficient", np.clip(block, 0.3, fullest))
    midship = sheet.fill("midship_coefficient", np.clip(np.clip(usual.midship, block / 0.84, block / 0.56), 0.5, 0.998))
    sheet.fill("waterplane_coefficient", (1 + 2 * block) / 3)
    displacement_t = sheet.fill("displacement_t", np.fmax(block * _box_t(sheet), sheet["deadweight_t"]))
    sheet.fill(
        "deadweight_t", significant(np.maximum(displacement_t - _lightweight_t(sheet, kind), displacement_t / 6), 2)
    )
    section_m2 = sheet["beam_m"] * draught_m * midship
    sheet.fill("bulb_area_m2", 0.08 * section_m2 * (usual.bulb & (sheet["length_waterline_m"] >= 70)))
    # A slow ship's transom would never run dry, so it is built clear of the water.
    sheet.fill("transom_area_m2", 0.051 * section_m2 * (_design_froude(sheet) >= 0.2))
    wetted_m2 = sheet.fill("wetted_area_m2", PowerModel._of(kind, sheet.values).wetted_area_m2())
    twin_share = 0.028 + 0.01 * np.exp(-sheet["length_pp_m"] * draught_m / 1000)
    sheet.fill("appendage_area_m2", wetted_m2 * np.where(sheet["propellers"] == 1, 0.01, twin_share))


def _fill_propulsion(sheet: Sheet, kind: str, scaled: np.ndarray) -> None:
    """Propellers for the design speed, and engines to drive them.

    Fast craft plane or have two hulls, which Holtrop and Mennen's method does not cover. There the engines come
    first, and resistance is scaled until the design speed takes their service load.
    """
    usual, length_m, speed_kn = USUAL[kind], sheet["length_overall_m"], sheet["design_speed_kn"]
    least_kw = usual.towing_kw_m2 * length_m**2
    fast_kw = np.maximum(0.04 * length_m**1.4 * speed_kn**2, least_kw)
    sheet.fill("installed_power_kw", np.where(scaled, significant(fast_kw, 2), np.nan))
    factor = np.ones(len(speed_kn))
    for _ in range(5 if scaled.any() else 0):
        trial = sheet.copy()
        _fill_propeller(trial, kind, factor)
        needed_kw = PowerModel._of(kind, trial.values).brake_power_kw(speed_kn) * _SEA_MARGIN / _SERVICE_LOAD
        factor = np.where(scaled, np.clip(factor * (sheet["installed_power_kw"] / needed_kw) ** 0.8, 0.1, 3), 1)
    _fill_propeller(sheet, kind, factor)
    # The same weather costs a small ship a larger share of its power.
    margin = np.clip(1 + 25 / length_m, _SEA_MARGIN, 2)
    needed_kw = PowerModel._of(kind, sheet.values).brake_power_kw(speed_kn) * margin / _SERVICE_LOAD
    each_kw = sheet.fill("installed_power_kw", significant(np.maximum(needed_kw, least_kw), 2)) / sheet["engines"]
    high_speed = (each_kw < 1_000) | (kind == "high-speed-craft") & (each_kw < 4_000)
    two_stroke = (each_kw >= usual.two_stroke_from_kw) & (sheet["propeller_kind"] == "fixed-pitch")
    speeds = np.select([two_stroke, high_speed], ["slow-speed", "high-speed"], "medium-speed")
    sheet.fill("engine_type", speeds)


def _fill_propeller(sheet: Sheet, kind: str, resistance_factor: Floats) -> None:
    sheet.fill("resistance_factor", resistance_factor)
    ship = PowerModel._of(kind, sheet.values)
    sailing = ship.sailing(ship.design_speed_kn)
    thrust_kilonewton, advance_ms = ship.propeller_duty(sailing, sailing.calm_kilonewton)
    diameter_m, blades = ship.propeller_diameter_m, ship.propeller_blades
    depth_m = np.maximum(0.98 * ship.design_draught_m - diameter_m / 2, 0)
    keller = keller_area_ratio(thrust_kilonewton, diameter_m, blades, depth_m, np.where(ship.propellers == 1, 0.2, 0.1))
    area_ratio = sheet.fill("propeller_area_ratio", np.clip(keller, 0.4, 1.05).round(2))
    sheet.fill("propeller_pitch_ratio", best_pitch_ratio(thrust_kilonewton, advance_ms, diameter_m, area_ratio, blades))


def _lacks_power(sheet: Sheet, seen: pd.DataFrame, kind: str) -> np.ndarray:
    """Whether the stated design speed, or the speed of the ship's fastest hours, would overload its engines."""
    ship, service_kw = PowerModel._of(kind, sheet.values), _SERVICE_LOAD * sheet["installed_power_kw"]
    at_design = _SEA_MARGIN * ship.brake_power_kw(ship.design_speed_kn) > service_kw
    # The fastest hours are those with good weather, and for a cargo ship those in ballast.
    draught_m = column(seen, "usual_draught_m") * (0.7 if USUAL[kind].sails_in_ballast else 1)
    at_top = ship.brake_power_kw(column(seen, "top_speed_kn"), draught_m) > service_kw
    return at_design & sheet.is_stated("design_speed_kn") | at_top


def _add_short_ship_excess(sheet: Sheet, kind: str) -> None:
    """The design speed must stay within reach: stated engines bound the excess, and estimated ones grow with it."""
    short = np.interp(sheet["length_overall_m"], _SHORT_M, (1, 0)) * (_design_froude(sheet) <= HIGHEST_TRUSTED_FROUDE)
    excess = SHORT_SHIP_EXCESS * short * np.interp(sheet["block_coefficient"], _FULL_BLOCK, (0, 1))
    power_kw, is_stated = sheet["installed_power_kw"], sheet.is_stated("installed_power_kw")
    plain_kw = PowerModel._of(kind, sheet.values).brake_power_kw(sheet["design_speed_kn"])
    # A loaded propeller is less efficient, so power grows as resistance to about the 4/3.
    room = np.maximum((_SERVICE_LOAD * power_kw / plain_kw) ** 0.75 - 1, 0)
    excess = (
        np.floor(100 * np.where(is_stated & sheet.is_stated("design_speed_kn"), np.fmin(excess, room), excess)) / 100
    )
    needed_kw = significant(plain_kw * (1 + excess) ** (4 / 3) / DESIGN_LOAD, 2)
    sheet.values["resistance_factor"] = sheet["resistance_factor"] + excess
    sheet.values["installed_power_kw"] = np.where(is_stated | (excess == 0), power_kw, np.fmax(power_kw, needed_kw))


def _fill_consumers(sheet: Sheet, kind: str) -> None:
    fuel = sheet.fill("fuel", np.where(sheet["engine_type"] == "slow-speed", "hfo", "mdo"))
    plants = zip(sheet["engine_type"], fuel, sheet["built"], strict=True)
    sheet.fill("sfoc_g_kwh", [IN_SERVICE_SFOC * imo_base_sfoc_g_kwh(*plant) for plant in plants])
    size = (sheet[name] for name in ("deadweight_t", "gross_tonnage", "installed_power_kw"))
    aux_kw, boiler_kw = hotel_loads_kw(kind, *size)
    for index, mode in enumerate(MODES):
        sheet.fill(f"aux_{mode}_kw", aux_kw[:, index])
        sheet.fill(f"boiler_{mode}_kw", boiler_kw[:, index])
