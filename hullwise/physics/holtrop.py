"""Calm-water resistance by Holtrop and Mennen (1982) and Holtrop (1984). Symbols such as `c1` are the papers'."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullwise.bearings import Floats
from hullwise.physics.arrays import Values, floats
from hullwise.physics.water import kinematic_viscosity_m2_s
from hullwise.units import GRAVITY_MS2, KNOT_MS, SEA_WATER_KG_M3

Edition = Literal[1982, 1984]

VISCOSITY_M2_S = float(kinematic_viscosity_m2_s())
HIGHEST_TRUSTED_FROUDE = 0.45

# Past this, reached by hulls over about 65 draughts long, waves would stop fading as the ship slows down.
_HIGHEST_M1 = -1.0


@dataclass(frozen=True, eq=False)
class Hull:
    """A hull at one loading. Each field is a number, or an array with a value for each speed.

    `length_m` is on the waterline, and `lcb_pct` is the centre of buoyancy in per cent of it, forward of midships.
    `stern_shape` is -25 for a pram with a gondola, -10 for V sections, 0 for normal and 10 for U sections.
    `appendage_form_factor` is 1 + k2. The wetted area and the entrance angle are estimated unless they are given.
    """

    length_m: Values
    beam_m: Values
    draught_fore_m: Values
    draught_aft_m: Values
    volume_m3: Values
    midship_coefficient: Values
    waterplane_coefficient: Values
    lcb_pct: Values = 0.0
    stern_shape: Values = 0.0
    bulb_area_m2: Values = 0.0
    bulb_height_m: Values = 0.0
    transom_area_m2: Values = 0.0
    appendage_area_m2: Values = 0.0
    appendage_form_factor: Values = 1.5
    thrusters: Values = 0
    thruster_diameter_m: Values = 0.0
    known_wetted_area_m2: Values | None = None
    known_half_entrance_deg: Values | None = None

    def __post_init__(self) -> None:
        if np.any(np.minimum(np.minimum(self.length_m, self.beam_m), self.draught_m) <= 0):
            raise ValueError("a hull's length, beam and draught must be positive")
        prismatic = self.prismatic_coefficient
        if np.any((prismatic <= 0.25) | (prismatic >= 0.95)):
            raise ValueError("the prismatic coefficient must lie between 0.25 and 0.95; check the volume")
        if np.any(self.waterplane_coefficient >= 1):
            raise ValueError("the waterplane coefficient must be below 1")
        if np.any(1 - prismatic - 0.0225 * np.abs(self.lcb_pct) <= 0):
            raise ValueError("the centre of buoyancy is too far from midships for so full a hull")

    @cached_property
    def draught_m(self) -> Values:
        return (self.draught_fore_m + self.draught_aft_m) / 2

    @cached_property
    def block_coefficient(self) -> Values:
        return self.volume_m3 / (self.length_m * self.beam_m * self.draught_m)

    @cached_property
    def prismatic_coefficient(self) -> Values:
        return self.block_coefficient / self.midship_coefficient

    @cached_property
    def run_length_m(self) -> Values:
        prismatic = self.prismatic_coefficient
        return self.length_m * (1 - prismatic + 0.06 * prismatic * self.lcb_pct / (4 * prismatic - 1))

    @cached_property
    def wetted_area_m2(self) -> Values:
        """Of the bare hull."""
        if self.known_wetted_area_m2 is not None:
            return self.known_wetted_area_m2
        shape = (
            0.453
            + 0.4425 * self.block_coefficient
            - 0.2862 * self.midship_coefficient
            - 0.003467 * self.beam_m / self.draught_m
            + 0.3696 * self.waterplane_coefficient
        )
        girth = (2 * self.draught_m + self.beam_m) * np.sqrt(self.midship_coefficient)
        return self.length_m * girth * shape + 2.38 * self.bulb_area_m2 / self.block_coefficient

    @cached_property
    def half_entrance_deg(self) -> Values:
        if self.known_half_entrance_deg is not None:
            return self.known_half_entrance_deg
        return 1 + 89 * np.exp(
            -((self.length_m / self.beam_m) ** 0.80856)
            * (1 - self.waterplane_coefficient) ** 0.30484
            * (1 - self.prismatic_coefficient - 0.0225 * self.lcb_pct) ** 0.6367
            * (self.run_length_m / self.beam_m) ** 0.34574
            * (100 / self._slenderness) ** 0.16302
        )

    @cached_property
    def _slenderness(self) -> Values:
        return self.length_m**3 / self.volume_m3

    @cached_property
    def _bulb_height_m(self) -> Values:
        return np.minimum(self.bulb_height_m, 0.6 * self.draught_fore_m)

    @cached_property
    def c1(self) -> Values:
        ratio = self.beam_m / self.length_m
        c7 = np.where(ratio < 0.11, 0.229577 * np.cbrt(ratio), np.where(ratio <= 0.25, ratio, 0.5 - 0.0625 / ratio))
        depth = (self.draught_m / self.beam_m) ** 1.07961
        return 2223105 * c7**3.78613 * depth * (90 - self.half_entrance_deg) ** -1.37565

    @cached_property
    def c2(self) -> Values:
        """How much the bulb lessens the bow wave."""
        root = np.sqrt(self.bulb_area_m2)
        immersion = 0.31 * root + self.draught_fore_m - self._bulb_height_m
        c3 = 0.56 * self.bulb_area_m2 * root / (self.beam_m * self.draught_m * immersion)
        return np.exp(-1.89 * np.sqrt(c3))

    @cached_property
    def c5(self) -> Values:
        """How much the transom lessens the stern wave."""
        return 1 - 0.8 * self.transom_area_m2 / (self.beam_m * self.draught_m * self.midship_coefficient)

    @cached_property
    def c15(self) -> Values:
        return np.clip(-1.69385 + (np.cbrt(self._slenderness) - 8) / 2.36, -1.69385, 0)

    @cached_property
    def c17(self) -> Values:
        fineness = np.maximum(self.length_m / self.beam_m - 2, 0)
        return 6919.3 * self.midship_coefficient**-1.3346 * self._slenderness**-2.00977 * fineness**1.40692

    @cached_property
    def m1(self) -> Values:
        cp = self.prismatic_coefficient
        c16 = np.where(cp <= 0.8, cp * (8.07981 + cp * (6.984388 * cp - 13.8673)), 1.73014 - 0.7067 * cp)
        return (
            0.0140407 * self.length_m / self.draught_m
            - 1.75254 / np.cbrt(self._slenderness)
            - 4.79323 * self.beam_m / self.length_m
            - c16
        )

    @cached_property
    def m3(self) -> Values:
        return -7.2035 * (self.beam_m / self.length_m) ** 0.326869 * (self.draught_m / self.beam_m) ** 0.605375

    @cached_property
    def wave_phase(self) -> Values:
        """The papers' lambda."""
        return 1.446 * self.prismatic_coefficient - 0.03 * np.minimum(self.length_m / self.beam_m, 12)

    @cached_property
    def correlation_allowance(self) -> Values:
        """CA, which covers new paint and still air."""
        shallow_bow = 0.04 - np.minimum(self.draught_fore_m / self.length_m, 0.04)
        return (
            0.006 * (self.length_m + 100) ** -0.16
            - 0.00205
            + 0.003 * np.sqrt(self.length_m / 7.5) * self.block_coefficient**4 * self.c2 * shallow_bow
        )


class Resistance(NamedTuple):
    """The terms of calm-water resistance in kilonewtons, and the viscous coefficient CV that the wake depends on."""

    friction_kn: Floats
    appendage_kn: Floats
    wave_making_kn: Floats
    bulb_kn: Floats
    transom_kn: Floats
    correlation_kn: Floats
    viscous_coefficient: Floats

    @property
    def total_kn(self) -> Floats:
        viscous = self.friction_kn + self.appendage_kn + self.correlation_kn
        return viscous + self.wave_making_kn + self.bulb_kn + self.transom_kn


def froude_number(speed_kn: ArrayLike, length_m: ArrayLike) -> Floats:
    """Speed over the square root of gravity times length."""
    return floats(speed_kn) * KNOT_MS / np.sqrt(GRAVITY_MS2 * floats(length_m))


def ittc_friction_coefficient(
    stw_kn: ArrayLike, length_m: ArrayLike, viscosity_m2_s: ArrayLike = VISCOSITY_M2_S
) -> Floats:
    """The ITTC 1957 line, held level below a Reynolds number of 100,000, since it has a pole at 100."""
    reynolds = floats(stw_kn) * KNOT_MS * floats(length_m) / floats(viscosity_m2_s)
    return 0.075 / (np.log10(np.maximum(reynolds, 1e5)) - 2) ** 2


def form_factor(hull: Hull, edition: Edition = 1984) -> Floats:
    """1 + k1 of the bare hull."""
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
    """Each term of the resistance of a clean hull in deep, calm water. `friction_kn` includes the form factor.

    All terms are 0 at rest, and NaN for a missing or negative speed. See `is_trusted` for the method's range.
    """
    if edition not in (1982, 1984):
        raise ValueError(f"the edition is 1982 or 1984, not {edition!r}")
    speed_kn = np.where(floats(stw_kn) >= 0, floats(stw_kn), np.nan)
    speed_ms = speed_kn * KNOT_MS
    pressure_kpa = 0.5 * density_kg_m3 * speed_ms**2 / 1000
    weight_kn_m3 = density_kg_m3 * GRAVITY_MS2 / 1000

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
        wave_making_kn=weight_kn_m3 * hull.volume_m3 * hull.c2 * hull.c5 * waves,
        bulb_kn=weight_kn_m3 * _bulb_m3(speed_ms, hull),
        transom_kn=pressure_kpa * _transom_drag_m2(speed_ms, hull),
        correlation_kn=pressure_kpa * hull.correlation_allowance * area_m2,
        viscous_coefficient=(hull_drag_m2 + appendage_drag_m2) / area_m2 + hull.correlation_allowance,
    )


def is_trusted(stw_kn: ArrayLike, hull: Hull, edition: Edition = 1984) -> NDArray[np.bool_]:
    """Whether speed and form lie in the range given by Birk (2019). The 1982 wave term ends at Froude number 0.4."""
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
