"""Calm-water resistance by Holtrop and Mennen (1982) and Holtrop (1984). Symbols such as `c1` are the papers'."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullwise.bearings import Floats
from hullwise.physics.arrays import Values, floats
from hullwise.physics.hull import Hull
from hullwise.physics.water import kinematic_viscosity_m2_s
from hullwise.units import GRAVITY_MS2, KNOT_MS, SEA_WATER_KG_M3

Edition = Literal[1982, 1984]

VISCOSITY_M2_S = float(kinematic_viscosity_m2_s())
HIGHEST_TRUSTED_FROUDE = 0.45

# Past this, reached by hulls over about 65 draughts long, waves would stop fading as the ship slows down.
_HIGHEST_M1 = -1.0


class Resistance(NamedTuple):
    """The terms of calm-water resistance in kilonewtons, and the viscous coefficient CV that the wake depends on.

    Read them as `friction_kilonewton` and so on; the fields keep their released names.
    """

    friction_kn: Floats
    appendage_kn: Floats
    wave_making_kn: Floats
    bulb_kn: Floats
    transom_kn: Floats
    correlation_kn: Floats
    viscous_coefficient: Floats

    @property
    def friction_kilonewton(self) -> Floats:
        return self.friction_kn

    @property
    def appendage_kilonewton(self) -> Floats:
        return self.appendage_kn

    @property
    def wave_making_kilonewton(self) -> Floats:
        return self.wave_making_kn

    @property
    def bulb_kilonewton(self) -> Floats:
        return self.bulb_kn

    @property
    def transom_kilonewton(self) -> Floats:
        return self.transom_kn

    @property
    def correlation_kilonewton(self) -> Floats:
        return self.correlation_kn

    @property
    def total_kilonewton(self) -> Floats:
        viscous = self.friction_kn + self.appendage_kn + self.correlation_kn
        return viscous + self.wave_making_kn + self.bulb_kn + self.transom_kn

    @property
    def total_kn(self) -> Floats:
        """The released name of `total_kilonewton`."""
        return self.total_kilonewton


def froude_number(speed_kn: ArrayLike, length_m: ArrayLike) -> Floats:
    """Speed over the square root of gravity times length.

    Parameters
    ----------
    speed_kn : numeric
        Speed through water [knots].
    length_m : numeric
        Length on the waterline, above 0 [m].

    Returns
    -------
    numeric
        Froude number [-].

    References
    ----------
    Holtrop and Mennen (1982); Holtrop (1984).

    Examples
    --------
    >>> float(froude_number(25, 205).round(4))
    0.2868
    """
    return floats(speed_kn) * KNOT_MS / np.sqrt(GRAVITY_MS2 * floats(length_m))


def ittc_friction_coefficient(
    stw_kn: ArrayLike, length_m: ArrayLike, viscosity_m2_s: ArrayLike = VISCOSITY_M2_S
) -> Floats:
    """Friction coefficient of a smooth flat plate.

    It is for turbulent flow, and is held level below a Reynolds number of 100,000, since it has a pole at 100.

    Parameters
    ----------
    stw_kn : numeric
        Speed through water [knots].
    length_m : numeric
        Length on the waterline [m].
    viscosity_m2_s : numeric
        Kinematic viscosity [m²/s]; by default that of sea water at 15 °C.

    Returns
    -------
    numeric
        CF [-].

    References
    ----------
    The ITTC 1957 model-ship correlation line.

    Examples
    --------
    >>> float(ittc_friction_coefficient(25, 205).round(5))
    0.00139
    """
    reynolds = floats(stw_kn) * KNOT_MS * floats(length_m) / floats(viscosity_m2_s)
    return 0.075 / (np.log10(np.maximum(reynolds, 1e5)) - 2) ** 2


def form_factor(hull: Hull, edition: Edition = 1984) -> Floats:
    """How much the bare hull's shape adds to a flat plate's friction.

    Parameters
    ----------
    hull : Hull
        The hull at its loading; see `is_trusted` for the range.
    edition : {1984, 1982}
        The paper whose formulas are used.

    Returns
    -------
    numeric
        1 + k1 [-].

    References
    ----------
    Holtrop and Mennen (1982); Holtrop (1984).

    Examples
    --------
    >>> liner = Hull(205, 32, 10, 10, 37_500, 0.98, 0.75, -0.75, 10, 20, 4, 16, appendage_area_m2=50)
    >>> float(form_factor(liner, 1982).round(3))
    1.156
    """
    prismatic, depth = hull.prismatic_coefficient, hull.draught_m / hull.length_m
    if edition == 1982:
        c12 = np.where(depth > 0.05, depth**0.2228446, 48.2 * np.maximum(depth - 0.02, 0) ** 2.078 + 0.479948)
        stern = (hull.beam_m / hull.run_length_m) ** 0.92497 * (1 - prismatic + 0.0225 * hull.lcb_pct) ** 0.6906
        return (1 + 0.003 * hull.stern_shape) * (0.93 + c12 * stern * (0.95 - prismatic) ** -0.521448)
    return 0.93 + (
        0.487118
        * (1 + 0.011 * hull.stern_shape)
        * (hull.beam_m / hull.length_m) ** 1.06806
        * depth**0.46106
        * (hull.length_m / hull.run_length_m) ** 0.121563
        * hull._slenderness**0.36486
        * (1 - prismatic) ** -0.604247
    )


def holtrop_resistance(
    stw_kn: ArrayLike,
    hull: Hull,
    edition: Edition = 1984,
    density_kg_m3: Values = SEA_WATER_KG_M3,
    viscosity_m2_s: Values = VISCOSITY_M2_S,
) -> Resistance:
    """Each term of the resistance of a clean hull in deep, calm water.

    Parameters
    ----------
    stw_kn : numeric
        Speed through water [knots]. All terms are 0 at rest, and NaN for a missing or negative speed.
    hull : Hull
        The hull at its loading; see `is_trusted` for the range of speed and form.
    edition : {1984, 1982}
        The paper whose formulas are used.
    density_kg_m3, viscosity_m2_s : numeric
        Of the water [kg/m³, m²/s]; by default sea water at 15 °C.

    Returns
    -------
    Resistance
        The terms [kilonewtons]. Friction includes the form factor.

    References
    ----------
    Holtrop and Mennen (1982), An approximate power prediction method; Holtrop (1984), A statistical re-analysis of
    resistance and propulsion data. The example is that of 1982, printed as 1793.26.

    Examples
    --------
    >>> liner = Hull(205, 32, 10, 10, 37_500, 0.98, 0.75, -0.75, 10, 20, 4, 16, appendage_area_m2=50)
    >>> round(float(holtrop_resistance(25, liner, 1982).total_kilonewton))
    1793
    """
    if edition not in (1982, 1984):
        raise ValueError(f"the edition is 1982 or 1984, not {edition!r}")
    speed_kn = np.where(floats(stw_kn) >= 0, floats(stw_kn), np.nan)
    speed_ms = speed_kn * KNOT_MS
    pressure_kpa = 0.5 * density_kg_m3 * speed_ms**2 / 1000
    weight_kilonewton_m3 = density_kg_m3 * GRAVITY_MS2 / 1000

    friction = ittc_friction_coefficient(speed_kn, hull.length_m, viscosity_m2_s)
    hull_drag_m2 = friction * form_factor(hull, edition) * hull.wetted_area_m2
    appendage_drag_m2 = friction * hull.appendage_form_factor * hull.appendage_area_m2
    tunnel = np.clip(0.03 * hull.thruster_diameter_m / hull.draught_m, 0.003, 0.012)
    tunnel_drag_m2 = hull.thrusters * 2 * np.pi * hull.thruster_diameter_m**2 * tunnel
    area_m2 = hull.wetted_area_m2 + hull.appendage_area_m2
    waves = _wave_making(froude_number(speed_kn, hull.length_m), hull, edition)
    return Resistance(
        friction_kn=pressure_kpa * hull_drag_m2,
        appendage_kn=pressure_kpa * (appendage_drag_m2 + tunnel_drag_m2),
        wave_making_kn=weight_kilonewton_m3 * hull.volume_m3 * hull.c2 * hull.c5 * waves,
        bulb_kn=weight_kilonewton_m3 * _bulb_m3(speed_ms, hull),
        transom_kn=pressure_kpa * _transom_drag_m2(speed_ms, hull),
        correlation_kn=pressure_kpa * hull.correlation_allowance * area_m2,
        viscous_coefficient=(hull_drag_m2 + appendage_drag_m2) / area_m2 + hull.correlation_allowance,
    )


def is_trusted(stw_kn: ArrayLike, hull: Hull, edition: Edition = 1984) -> NDArray[np.bool_]:
    """Whether speed and form lie in the range of Holtrop and Mennen's method.

    Parameters
    ----------
    stw_kn : numeric
        Speed through water [knots].
    hull : Hull
        The hull at its loading.
    edition : {1984, 1982}
        The paper whose formulas are used.

    Returns
    -------
    array of bool
        True up to Froude number 0.45 (0.4 for 1982), for a prismatic coefficient of 0.55 to 0.85 and a length of 3.9 to
        9.5 beams.

    References
    ----------
    Birk (2019), Fundamentals of Ship Hydrodynamics.

    Examples
    --------
    >>> liner = Hull(205, 32, 10, 10, 37_500, 0.98, 0.75, -0.75, 10, 20, 4, 16, appendage_area_m2=50)
    >>> is_trusted([25, 45], liner).tolist()
    [True, False]
    """
    slow = froude_number(stw_kn, hull.length_m) <= (0.4 if edition == 1982 else HIGHEST_TRUSTED_FROUDE)
    prismatic, fineness = hull.prismatic_coefficient, hull.length_m / hull.beam_m
    shapely = (prismatic >= 0.55) & (prismatic <= 0.85) & (fineness >= 3.9) & (fineness <= 9.5)
    return slow & shapely & (hull.m1 <= _HIGHEST_M1)


def _wave_making(froude: Floats, hull: Hull, edition: Edition) -> Floats:
    """Wave resistance over the ship's weight, before the effects of bulb and transom."""
    # At this Froude number the result has long underflowed to 0, and the floor avoids dividing by it.
    froude = np.maximum(froude, 1e-6)

    def branch(scale: Values, decay: Values, at: Values) -> Floats:
        if edition == 1982:
            humps = hull.prismatic_coefficient**2 * np.exp(-0.1 / at**2)
        else:
            humps = 0.4 * np.exp(-0.034 * at**-3.29)
        return scale * np.exp(decay * at**-0.9 + hull.c15 * humps * np.cos(hull.wave_phase / at**2))

    m1 = np.minimum(hull.m1, _HIGHEST_M1)
    if edition == 1982 or not np.any(froude > 0.4):
        return branch(hull.c1, m1, froude)
    if np.any((froude > 0.4) & (hull.length_m <= 2 * hull.beam_m)):
        raise ValueError("above Froude number 0.4 the hull must be more than twice as long as it is wide")
    slow = branch(hull.c1, m1, np.minimum(froude, 0.4))
    fast = branch(hull.c17, hull.m3, np.maximum(froude, 0.55))
    return slow + np.clip((froude - 0.4) / 0.15, 0, 1) * (fast - slow)


def _bulb_m3(speed_ms: Floats, hull: Hull) -> Floats:
    area_m2, height_m = hull.bulb_area_m2, hull._bulb_height_m
    emergence = np.exp(-3 * (hull.draught_fore_m - 1.5 * height_m) ** 2 / np.maximum(0.56**2 * area_m2, 1e-9))
    head = GRAVITY_MS2 * (hull.draught_fore_m - height_m - 0.25 * np.sqrt(area_m2)) + 0.15 * speed_ms**2
    froude = speed_ms / np.sqrt(np.where(head > 0, head, np.inf))
    return 0.11 * emergence * area_m2 * np.sqrt(area_m2) * froude * froude**2 / (1 + froude**2)


def _transom_drag_m2(speed_ms: Floats, hull: Hull) -> Floats:
    depth_m = np.maximum(hull.transom_area_m2, 1e-9) / (hull.beam_m * (1 + hull.waterplane_coefficient))
    return hull.transom_area_m2 * 0.2 * np.maximum(0, 1 - 0.2 * speed_ms / np.sqrt(2 * GRAVITY_MS2 * depth_m))
