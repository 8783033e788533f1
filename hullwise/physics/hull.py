"""A hull as Holtrop and Mennen describe it, with those of their coefficients that do not depend on speed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullwise.physics.arrays import Values


@dataclass(frozen=True, eq=False)
class Hull:
    """A hull at one loading. Each field is a number, or an array with a value for each speed.

    Parameters
    ----------
    length_m, beam_m : numeric
        Length on the waterline and moulded breadth [m].
    draught_fore_m, draught_aft_m : numeric
        Draughts at the perpendiculars [m].
    volume_m3 : numeric
        Displaced volume [m³]. The prismatic coefficient must come out between 0.25 and 0.95.
    midship_coefficient, waterplane_coefficient : numeric
        Fullness of the midship section and of the waterplane, below 1 [-].
    lcb_pct : numeric
        Centre of buoyancy, forward of midships [% of the length].
    stern_shape : numeric
        -25 for a pram with a gondola, -10 for V sections, 0 for normal and 10 for U sections.
    bulb_area_m2, bulb_height_m : numeric
        The bulb's section area [m²], and its centre above the keel [m].
    transom_area_m2 : numeric
        Immersed transom at rest [m²].
    appendage_area_m2, appendage_form_factor : numeric
        Wetted area [m²] and 1 + k2 [-] of all appendages.
    thrusters, thruster_diameter_m : numeric
        Open tunnels, and their diameter [m].
    known_wetted_area_m2, known_half_entrance_deg : numeric, optional
        The bare hull's wetted area [m²] and half angle of entrance [°]; estimated unless given.

    References
    ----------
    Holtrop and Mennen (1982), An approximate power prediction method; Holtrop (1984), A statistical re-analysis of
    resistance and propulsion data.

    Examples
    --------
    >>> liner = Hull(205, 32, 10, 10, 37_500, 0.98, 0.75, -0.75, 10, 20, 4, 16, appendage_area_m2=50)
    >>> round(float(liner.wetted_area_m2))
    7381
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
