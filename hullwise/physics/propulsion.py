"""How hull and propeller act on each other (Holtrop and Mennen 1982, Holtrop 1984), and short propeller rules."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.physics.arrays import Values, floats
from hullwise.physics.forces import takes_kilonewtons
from hullwise.physics.holtrop import Edition, Hull
from hullwise.units import GRAVITY_MS2, SEA_WATER_KG_M3

_AIR_LESS_VAPOUR_PA = 99_047
_ZERO_PITCH_POWER = 0.2


class Interaction(NamedTuple):
    """Wake fraction w, thrust deduction t and relative rotative efficiency."""

    wake: Floats
    thrust_deduction: Floats
    rotative_efficiency: Floats

    @property
    def hull_efficiency(self) -> Floats:
        return (1 - self.thrust_deduction) / (1 - self.wake)


def holtrop_single_screw(
    hull: Hull, viscous_coefficient: Values, diameter_m: Values, area_ratio: Values, edition: Edition = 1984
) -> Interaction:
    """How one propeller and a conventional stern act on each other.

    Parameters
    ----------
    hull : Hull
        The hull at its loading, within the range of `is_trusted`.
    viscous_coefficient : numeric
        CV, from `holtrop_resistance` [-].
    diameter_m : numeric
        Propeller diameter [m].
    area_ratio : numeric
        Expanded blade area over disc area [-].
    edition : {1984, 1982}
        The paper whose formulas are used.

    Returns
    -------
    Interaction
        Wake fraction, thrust deduction and relative rotative efficiency [-].

    References
    ----------
    Holtrop and Mennen (1982); Holtrop (1984).

    Examples
    --------
    >>> liner = Hull(205, 32, 10, 10, 37_500, 0.98, 0.75, -0.75, 10, 20, 4, 16, appendage_area_m2=50)
    >>> np.round(holtrop_single_screw(liner, 0.001963, 8, 0.7393, 1982), 3).tolist()
    [0.258, 0.175, 0.993]
    """
    length, beam, aft, stern = hull.length_m, hull.beam_m, hull.draught_aft_m, hull.stern_shape
    block, prismatic, viscous = hull.block_coefficient, hull.prismatic_coefficient, viscous_coefficient
    aft_fineness = 1 - (1.45 * prismatic - 0.315 - 0.0225 * hull.lcb_pct)
    if np.any(aft_fineness <= 0):
        raise ValueError("the afterbody is too full for the single-screw wake formula")

    # The maxima keep the branch that `where` does not choose away from its pole.
    breadth = np.maximum(beam / aft, 5)
    c8 = (hull.wetted_area_m2 + hull.appendage_area_m2) / (length * diameter_m)
    c8 = c8 * np.where(beam / aft < 5, beam / aft, (7 * breadth - 25) / (breadth - 3))
    c9 = np.where(c8 < 28, c8, 32 - 16 / (np.maximum(c8, 28) - 24))
    depth = aft / diameter_m
    c11 = np.where(depth < 2, depth, 0.0833333 * depth**3 + 1.33333)
    boundary_layer, thickening = c9 * viscous * length / aft, c11 * viscous / aft_fineness
    potential = np.sqrt(beam / (length * aft_fineness))

    if edition == 1982:
        wake = boundary_layer * (0.0661875 + 1.21756 * thickening) + 0.24558 * potential
        wake = wake - 0.09726 / (0.95 - prismatic) + 0.11434 / (0.95 - block) + stern * (0.75 * viscous + 0.002)
        wide = np.maximum(beam / length, 1 / 5.2)
        c10 = np.where(length / beam > 5.2, beam / length, 0.25 - 0.003328402 / (wide - 0.134615385))
        deduction = 0.001979 * length / (beam * aft_fineness) + 1.0585 * c10 - 0.00524
        deduction = deduction - 0.1418 * diameter_m**2 / (beam * hull.draught_m)
    else:
        c19 = np.where(
            prismatic < 0.7,
            0.12997 / (0.95 - block) - 0.11056 / (0.95 - prismatic),
            0.18567 / (1.3571 - hull.midship_coefficient) - 0.71276 + 0.38648 * prismatic,
        )
        wake = (1 + 0.015 * stern) * (boundary_layer * (0.050776 + 0.93405 * thickening) + 0.27915 * potential + c19)
        deduction = 0.25014 * (beam / length) ** 0.28956 * (np.sqrt(beam * hull.draught_m) / diameter_m) ** 0.2624
        deduction = deduction / (1 - prismatic + 0.0225 * hull.lcb_pct) ** 0.01762
    rotative = 0.9922 - 0.05908 * area_ratio + 0.07424 * (prismatic - 0.0225 * hull.lcb_pct)
    return Interaction(wake, deduction + 0.0015 * stern, rotative)


def holtrop_twin_screw(hull: Hull, viscous_coefficient: Values, diameter_m: Values, pitch_ratio: Values) -> Interaction:
    """How two propellers and the hull act on each other.

    Parameters
    ----------
    hull : Hull
        The hull at its loading, within the range of `is_trusted`.
    viscous_coefficient : numeric
        CV, from `holtrop_resistance` [-].
    diameter_m : numeric
        Propeller diameter [m].
    pitch_ratio : numeric
        Pitch over diameter [-].

    Returns
    -------
    Interaction
        Wake fraction, thrust deduction and relative rotative efficiency [-].

    References
    ----------
    Holtrop and Mennen (1982); Holtrop (1984) agrees.

    Examples
    --------
    >>> launch = Hull(50, 12, 3.1, 3.3, 900, 0.78, 0.8, -4.5)
    >>> np.round(holtrop_twin_screw(launch, 0.003, 3.231, 1.136), 3).tolist()
    [0.039, 0.054, 0.98]
    """
    block, size = hull.block_coefficient, diameter_m / np.sqrt(hull.beam_m * hull.draught_m)
    return Interaction(
        wake=0.3095 * block + 10 * viscous_coefficient * block - 0.23 * size,
        thrust_deduction=0.325 * block - 0.1885 * size,
        rotative_efficiency=0.9737
        + 0.111 * (hull.prismatic_coefficient - 0.0225 * hull.lcb_pct)
        - 0.06325 * pitch_ratio,
    )


@takes_kilonewtons
def keller_area_ratio(
    thrust_kn: ArrayLike, diameter_m: Values, blades: Values, shaft_depth_m: Values, margin: Values = 0.2
) -> Floats:
    """The least blade area that avoids cavitation.

    Parameters
    ----------
    thrust_kn : numeric
        One propeller's thrust [kilonewtons], also taken as `thrust_kilonewton`.
    diameter_m, blades : numeric
        The propeller's diameter [m] and number of blades.
    shaft_depth_m : numeric
        The shaft's depth under the surface, 0 or more [m].
    margin : numeric
        0.2 for a single screw, and 0 to 0.1 for twins [-].

    Returns
    -------
    numeric
        Expanded blade area over disc area [-].

    References
    ----------
    Keller's formula, as in Holtrop and Mennen (1982).

    Examples
    --------
    >>> float(keller_area_ratio(2173, diameter_m=8, blades=4, shaft_depth_m=5.8).round(2))
    0.74
    """
    pressure_pa = _AIR_LESS_VAPOUR_PA + SEA_WATER_KG_M3 * GRAVITY_MS2 * shaft_depth_m
    return margin + (1.3 + 0.3 * blades) * 1000 * floats(thrust_kn) / (diameter_m**2 * pressure_pa)


@takes_kilonewtons
def kristensen_efficiency(thrust_kn: ArrayLike, advance_speed_ms: ArrayLike, diameter_m: Values) -> Floats:
    """Open-water efficiency of a usual merchant propeller, from its thrust loading alone.

    Parameters
    ----------
    thrust_kn : numeric
        One propeller's thrust [kilonewtons], also taken as `thrust_kilonewton`. A negative thrust counts as none.
    advance_speed_ms : numeric
        The ship's speed less her wake [m/s].
    diameter_m : numeric
        Propeller diameter [m].

    Returns
    -------
    numeric
        Efficiency [-]: the ideal one times 0.81, falling to 0.65 at a thrust loading of 11.

    References
    ----------
    Kristensen and Lützen (2012), Prediction of resistance and propulsion power of ships.

    Examples
    --------
    >>> float(kristensen_efficiency(2173, 9.54, diameter_m=8).round(2))
    0.67
    """
    disc_kilonewton = (
        0.5 * SEA_WATER_KG_M3 * np.maximum(floats(advance_speed_ms), 1e-6) ** 2 * np.pi * diameter_m**2 / 4000
    )
    loading = np.maximum(floats(thrust_kn), 0) / disc_kilonewton
    return 2 / (1 + np.sqrt(1 + loading)) * np.maximum(0.65, 0.81 - 0.014 * loading)


def reduced_pitch_loss_share(speed_share: ArrayLike, shaft_speed_share: ArrayLike = 1.0) -> Floats:
    """Power that a controllable-pitch propeller wastes where pitch is taken off in place of revolutions.

    Parameters
    ----------
    speed_share : numeric
        The ship's speed over her design speed, 0 or more [-].
    shaft_speed_share : numeric
        The lowest revolutions that the shaft runs at, over the design's, 0 to 1 [-].

    Returns
    -------
    numeric
        The loss beside a fixed-pitch propeller, as a share of the power at the design speed [-].

    References
    ----------
    Hullwise's own curve, from no loss at full pitch to a fifth of the power at none. The B-series at steady revolutions
    gives 0.7 to 1.1 of it for pitch ratios near 0.9, and a fifth of it at 1.4. It is not checked against a measured
    ship.

    Examples
    --------
    >>> reduced_pitch_loss_share([0, 0.7, 1]).round(3).tolist()
    [0.2, 0.086, 0.0]
    """
    turning, sailing = floats(shaft_speed_share) ** 3, floats(speed_share) ** 3
    return _ZERO_PITCH_POWER * np.maximum(turning - sailing, 0) ** 2 / np.maximum(turning, 1e-9)
