"""A ship in wind and waves: the shapes that those formulas need, from its particulars, and the forces."""

import numpy as np

from hullwise.bearings import Floats
from hullwise.fuel.ship import PowerModel, Sailing
from hullwise.fuel.ship_types import USUAL
from hullwise.physics import waves, wind
from hullwise.physics.arrays import Values

# Fujiwara's regression was fitted to large ships. No wind-tunnel model reaches this, but small, beamy craft would.
_LARGEST_WIND_COEFFICIENT = 1.2
_BALLAST_BELOW = 0.8  # share of the design draught


def usual_topsides(kind: str, length_overall_m: Values, beam_m: Values) -> wind.Topsides:
    """The outline of an ordinary ship of this type and size at its design draught."""
    freeboard, bridge, *house = USUAL[kind].outline
    return wind.two_box_topsides(length_overall_m, beam_m, freeboard * beam_m, bridge * beam_m, *house)


def wind_resistance_kilonewton(
    ship: PowerModel,
    draught_m: Values,
    sog_kn: Floats,
    speed_ms: Floats,
    off_bow_deg: Floats,
    air_density_kg_m3: Floats,
) -> Floats:
    """Added resistance in a true wind, by the ship's chosen method."""
    if ship.model.wind == "none":
        return np.full_like(sog_kn, np.nan)
    topsides = _topsides(ship, ship.design_draught_m - draught_m)

    def coefficient(angle_deg: Values) -> Floats:
        if ship.model.wind == "fujiwara":
            drag = wind.fujiwara_coefficient(angle_deg, topsides)
            return np.clip(drag, -_LARGEST_WIND_COEFFICIENT, _LARGEST_WIND_COEFFICIENT)
        kind, areas = USUAL[ship.type].blendermann, (topsides.frontal_area_m2, topsides.side_area_m2)
        laden = wind.blendermann_coefficient(angle_deg, *areas, kind)
        if kind != "tanker":
            return laden
        light = wind.blendermann_coefficient(angle_deg, *areas, "tanker-in-ballast")
        return np.where(draught_m < _BALLAST_BELOW * ship.design_draught_m, light, laden)

    felt_ms, felt_deg = wind.apparent_wind(speed_ms, off_bow_deg, sog_kn)
    return wind.added_wind_resistance_kilonewton(
        felt_ms, coefficient(felt_deg), sog_kn, coefficient(0.0), topsides.frontal_area_m2, air_density_kg_m3
    )


def wind_resistance_kn(
    ship: PowerModel,
    draught_m: Values,
    sog_kn: Floats,
    speed_ms: Floats,
    off_bow_deg: Floats,
    air_density_kg_m3: Floats,
) -> Floats:
    """The released name of `wind_resistance_kilonewton`."""
    return wind_resistance_kilonewton(ship, draught_m, sog_kn, speed_ms, off_bow_deg, air_density_kg_m3)


def wave_resistance_kilonewton(
    ship: PowerModel, sailing: Sailing, height_m: Floats, peak_period_s: Floats, off_bow_deg: Floats
) -> Floats:
    """Added resistance in a sea of this significant height, by the ship's chosen method."""
    if ship.model.waves == "none":
        return np.full_like(height_m, np.nan)
    usual, hull, length_m = USUAL[ship.type], sailing.hull, ship.length_pp_m
    block = np.minimum(hull.volume_m3 / (length_m * ship.beam_m * hull.draught_m), 0.9)
    entrance_m = length_m * (usual.entrance[0] - usual.entrance[1] * block)
    if ship.model.waves == "stawave1":
        # A parabolic waterline reaches 95 % of the beam at 0.86 of the way to 99 %.
        return waves.stawave1_resistance_kilonewton(height_m, off_bow_deg, ship.beam_m, 0.86 * entrance_m)
    run_m = length_m * (usual.run[0] - usual.run[1] * block) if usual.run else hull.run_length_m
    waterline = waves.Waterline(length_m, ship.beam_m, hull.draught_m, block, entrance_m, run_m)
    return waves.snnm_resistance_kilonewton(height_m, peak_period_s, off_bow_deg, sailing.stw_kn, waterline)


def wave_resistance_kn(
    ship: PowerModel, sailing: Sailing, height_m: Floats, peak_period_s: Floats, off_bow_deg: Floats
) -> Floats:
    """The released name of `wave_resistance_kilonewton`."""
    return wave_resistance_kilonewton(ship, sailing, height_m, peak_period_s, off_bow_deg)


def _topsides(ship: PowerModel, rise_m: Values) -> wind.Topsides:
    """The usual outline, stretched to the ship's own areas and lifted by as much as it floats above its marks."""
    usual = usual_topsides(ship.type, ship.length_overall_m, ship.beam_m)
    taller, longer = ship.frontal_area_m2 / usual.frontal_area_m2, ship.side_area_m2 / usual.side_area_m2
    rise_m = np.maximum(rise_m, -0.5 * ship.side_area_m2 / ship.length_overall_m)
    return usual._replace(
        frontal_area_m2=np.maximum(ship.frontal_area_m2 + rise_m * ship.beam_m, ship.frontal_area_m2 / 2),
        side_area_m2=ship.side_area_m2 + rise_m * ship.length_overall_m,
        deckhouse_side_area_m2=usual.deckhouse_side_area_m2 * longer,
        bridge_height_m=np.maximum(usual.bridge_height_m * taller + rise_m, usual.bridge_height_m * taller / 2),
        centre_height_m=usual.centre_height_m * longer + rise_m / 2,
    )
