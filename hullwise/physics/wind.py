"""Wind resistance (ISO 15016). Angles are off the bow, from 0 for wind from ahead to 180. Positive resists."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats, off_bow_deg
from hullwise.physics.arrays import Values, floats
from hullwise.units import AIR_KG_M3, KNOT_MS

# Drag abeam, drag from ahead, drag from astern and the cross-force parameter (Blendermann 1994).
_BLENDERMANN = {
    "ferry": (0.90, 0.45, 0.50, 0.80),
    "passenger-liner": (0.90, 0.40, 0.40, 0.80),
    "car-carrier": (0.95, 0.55, 0.60, 0.80),
    "container": (0.90, 0.55, 0.55, 0.40),
    "cargo": (0.85, 0.65, 0.55, 0.40),
    "tanker": (0.70, 0.90, 0.55, 0.40),
    "tanker-in-ballast": (0.70, 0.75, 0.55, 0.40),
    "fishing": (0.95, 0.70, 0.70, 0.40),
}


class Topsides(NamedTuple):
    """What shows above water. Heights are over the waterline; `centre_*` place the centroid of the side area."""

    length_overall_m: Values
    beam_m: Values
    frontal_area_m2: Values
    side_area_m2: Values
    deckhouse_side_area_m2: Values
    bridge_height_m: Values
    centre_height_m: Values
    centre_forward_m: Values


def two_box_topsides(
    length_overall_m: Values,
    beam_m: Values,
    freeboard_m: Values,
    bridge_height_m: Values,
    house_length_share: Values,
    house_width_share: Values,
    house_forward_share: Values,
) -> Topsides:
    """What shows above water of a hull with one deckhouse.

    Parameters
    ----------
    length_overall_m, beam_m : numeric
        Length overall and breadth [m].
    freeboard_m, bridge_height_m : numeric
        Heights of the deck and of the top of the bridge over the water [m].
    house_length_share, house_width_share : numeric
        The deckhouse's size over the ship's length and beam, 0 to 1 [-].
    house_forward_share : numeric
        Its centre forward of midships over the length, -0.5 to 0.5 [-].

    Returns
    -------
    Topsides
        The areas [m²] and heights [m] that `fujiwara_coefficient` needs.

    References
    ----------
    Plain geometry; the outline is Hullwise's own assumption.

    Examples
    --------
    >>> two_box_topsides(158, 24.5, 8, 24, 0.6, 1, 0.05).frontal_area_m2
    588.0
    """
    house_height_m = bridge_height_m - freeboard_m
    house_m2 = house_length_share * length_overall_m * house_height_m
    side_m2 = freeboard_m * length_overall_m + house_m2
    moment_m3 = (freeboard_m**2 * length_overall_m + house_m2 * (freeboard_m + bridge_height_m)) / 2
    return Topsides(
        length_overall_m=length_overall_m,
        beam_m=beam_m,
        frontal_area_m2=beam_m * (freeboard_m + house_width_share * house_height_m),
        side_area_m2=side_m2,
        deckhouse_side_area_m2=house_m2,
        bridge_height_m=bridge_height_m,
        centre_height_m=moment_m3 / side_m2,
        centre_forward_m=house_forward_share * length_overall_m * house_m2 / side_m2,
    )


def apparent_wind(wind_speed_ms: ArrayLike, wind_off_bow_deg: ArrayLike, sog_kn: ArrayLike) -> tuple[Floats, Floats]:
    """The wind felt on board.

    Parameters
    ----------
    wind_speed_ms : numeric
        True wind speed, 0 or more [m/s]. A dead calm needs no direction.
    wind_off_bow_deg : numeric
        Where the true wind comes from, 0 from ahead [°].
    sog_kn : numeric
        Speed over ground [knots].

    Returns
    -------
    tuple of numeric
        Its speed [m/s], and its angle off the bow from 0 to 180 [°].

    References
    ----------
    ISO 15016:2015.

    Examples
    --------
    >>> np.round(apparent_wind(10, 90, sog_kn=19.44)).tolist()
    [14.0, 45.0]
    """
    wind_ms = floats(wind_speed_ms)
    angle = np.radians(np.where(wind_ms == 0, 0, floats(wind_off_bow_deg)))
    ahead, across = floats(sog_kn) * KNOT_MS + wind_ms * np.cos(angle), np.abs(wind_ms * np.sin(angle))
    return np.hypot(ahead, across), np.degrees(np.arctan2(across, ahead))


def fujiwara_coefficient(apparent_off_bow_deg: ArrayLike, topsides: Topsides) -> Floats:
    """Wind drag along the ship, from the shape of her topsides.

    Parameters
    ----------
    apparent_off_bow_deg : numeric
        Where the wind felt on board comes from, 0 from ahead to 180 [°].
    topsides : Topsides
        Of a large ship. Expect errors of 25 % or more from a guessed outline.

    Returns
    -------
    numeric
        Drag coefficient on the frontal area [-]; positive resists.

    References
    ----------
    Fujiwara, Ueno and Ikeda (2006), as in ISO 15016:2015.

    Examples
    --------
    >>> ferry = two_box_topsides(158, 24.5, 8, 24, 0.6, 1, 0.05)
    >>> fujiwara_coefficient([0, 90, 180], ferry).round(2).tolist()
    [0.53, 0.02, -0.6]
    """
    length, beam, frontal, side, house, bridge, height, forward = topsides
    side_fill, front_fill, breadth = side / (length * bridge), frontal / (beam * bridge), beam / length
    ahead = (
        0.922 - 0.507 * side / (length * beam) - 1.162 * forward / length,
        -0.458 - 3.245 * side_fill + 2.313 * front_fill,
        0.585 + 0.906 * house / side - 3.239 * breadth,
    )
    astern = (
        -0.018 + 5.091 * breadth - 10.367 * height / length + 3.011 * house / length**2 + 0.341 * frontal / beam**2,
        1.901 - 12.727 * side_fill - 24.407 * frontal / side + 40.310 * breadth + 5.481 * front_fill,
        0.314 + 1.117 * house / side,
    )

    def coefficient(angle_deg: Floats, flow: Values, lift: Values, additional: Values) -> Floats:
        cos = np.cos(np.radians(angle_deg))
        square = cos**2
        return cos * (flow + lift * (1 - square) * (1 - square / 2) + additional * np.sqrt(1 - square) * square)

    # The two regressions do not meet abeam, so a straight line joins 80° to 100°.
    angle_deg = off_bow_deg(apparent_off_bow_deg, 0)
    aft = np.clip((angle_deg - 80) / 20, 0, 1)
    forward_part = coefficient(np.minimum(angle_deg, 80), *ahead)
    return (1 - aft) * forward_part + aft * coefficient(np.maximum(angle_deg, 100), *astern)


def blendermann_coefficient(
    apparent_off_bow_deg: ArrayLike, frontal_area_m2: Values, side_area_m2: Values, kind: str = "cargo"
) -> Floats:
    """Wind drag along the ship, from her type.

    Parameters
    ----------
    apparent_off_bow_deg : numeric
        Where the wind felt on board comes from, 0 from ahead to 180 [°].
    frontal_area_m2, side_area_m2 : numeric
        Areas above water seen from ahead and from abeam [m²].
    kind : str
        ferry, passenger-liner, car-carrier, container, cargo, tanker, tanker-in-ballast or fishing.

    Returns
    -------
    numeric
        Drag coefficient on the frontal area [-]; positive resists.

    References
    ----------
    Blendermann (1994), Parameter identification of wind loads on ships.

    Examples
    --------
    >>> blendermann_coefficient([0, 180], 590, 2800, "ferry").tolist()
    [0.45, -0.5]
    """
    if kind not in _BLENDERMANN:
        raise ValueError(f"Blendermann has no coefficients for {kind!r}; use one of {', '.join(_BLENDERMANN)}")
    abeam, ahead, astern, cross_force = _BLENDERMANN[kind]
    angle = np.radians(floats(apparent_off_bow_deg))
    along = np.where(np.cos(angle) >= 0, ahead, astern)
    share = 1 - along * frontal_area_m2 / (side_area_m2 * abeam)
    return along * np.cos(angle) / (1 - cross_force / 2 * share * np.sin(2 * angle) ** 2)


def added_wind_resistance_kilonewton(
    apparent_speed_ms: ArrayLike,
    coefficient: ArrayLike,
    sog_kn: ArrayLike,
    head_wind_coefficient: ArrayLike,
    frontal_area_m2: Values,
    air_density_kg_m3: Values = AIR_KG_M3,
) -> Floats:
    """Wind force less the drag in still air, which calm-water resistance already holds.

    Parameters
    ----------
    apparent_speed_ms : numeric
        Speed of the wind felt on board [m/s].
    coefficient : numeric
        Drag coefficient at its angle [-].
    sog_kn : numeric
        Speed over ground [knots].
    head_wind_coefficient : numeric
        Drag coefficient for wind from ahead [-].
    frontal_area_m2, air_density_kg_m3 : numeric
        Area above water seen from ahead [m²], and density of the air [kg/m³].

    Returns
    -------
    numeric
        Added resistance [kilonewtons]; negative when the wind helps.

    References
    ----------
    ISO 15016:2015.

    Examples
    --------
    >>> round(float(added_wind_resistance_kilonewton(20, 0.5, 19.44, 0.5, frontal_area_m2=590)))
    54
    """
    still_air = floats(head_wind_coefficient) * (floats(sog_kn) * KNOT_MS) ** 2
    in_wind = floats(coefficient) * floats(apparent_speed_ms) ** 2
    return 0.5 * air_density_kg_m3 * frontal_area_m2 * (in_wind - still_air) / 1000


def added_wind_resistance_kn(
    apparent_speed_ms: ArrayLike,
    coefficient: ArrayLike,
    sog_kn: ArrayLike,
    head_wind_coefficient: ArrayLike,
    frontal_area_m2: Values,
    air_density_kg_m3: Values = AIR_KG_M3,
) -> Floats:
    """The released name of `added_wind_resistance_kilonewton`."""
    return added_wind_resistance_kilonewton(
        apparent_speed_ms, coefficient, sog_kn, head_wind_coefficient, frontal_area_m2, air_density_kg_m3
    )
