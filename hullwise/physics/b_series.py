"""The Wageningen B-series propellers (Oosterveld and van Oossanen 1975).

The polynomials hold for 2 to 7 blades, area ratios of 0.3 to 1.05 and pitch ratios of 0.5 to 1.4.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.physics.arrays import Values, floats
from hullwise.physics.forces import takes_kilonewtons
from hullwise.units import SEA_WATER_KG_M3

_Terms = tuple[dict[tuple[int, int, int], float], ...]

# One group for each power of the advance ratio; a key holds the powers of pitch ratio, area ratio and blades.
# fmt: off
_THRUST: _Terms = (
    {(0, 0, 0): 0.00880496, (0, 0, 1): 0.0144043, (0, 0, 2): -0.000606848, (0, 1, 1): -0.0125894,
     (0, 1, 2): 0.000690904, (0, 2, 0): -0.0507214, (1, 0, 0): 0.166351, (1, 0, 1): 0.0143481,
     (2, 0, 0): 0.158114, (2, 1, 0): 0.415437, (2, 2, 1): -0.00410798, (3, 0, 0): -0.133698,
     (3, 0, 1): -0.00841728, (3, 1, 1): -0.0317791, (3, 1, 2): 0.00421749, (3, 2, 2): -0.00146564,
     (6, 0, 0): 0.00638407},
    {(0, 0, 0): -0.204554, (0, 0, 2): -0.0049819, (0, 1, 1): 0.0109689, (0, 2, 1): 0.018604,
     (1, 0, 1): 0.0606826, (1, 1, 0): -0.481497, (2, 0, 2): -0.00163652, (3, 0, 1): 0.0168424,
     (6, 0, 2): -0.000328787, (6, 2, 0): 0.010465},
    {(0, 0, 1): -0.0530054, (0, 0, 2): 0.0025983, (0, 1, 0): -0.147581, (0, 2, 0): 0.0854559,
     (6, 0, 0): -0.00132718, (6, 0, 2): 0.000116502, (6, 2, 0): -0.00648272},
    {(0, 0, 2): -0.000560528, (0, 1, 0): 0.168496, (0, 2, 0): -0.0504475, (3, 0, 1): -0.00102296,
     (6, 1, 2): 0.0000565229},
)
_TORQUE: _Terms = (
    {(0, 0, 0): 0.00379368, (0, 2, 0): 0.015896, (0, 2, 2): -0.0001843, (1, 0, 1): 0.00513696,
     (1, 1, 0): -0.0408811, (1, 2, 0): -0.0502782, (2, 0, 0): 0.00344778, (2, 1, 0): 0.188561,
     (2, 1, 1): -0.0269403, (2, 1, 2): 0.00155334, (2, 2, 1): 0.0126803, (3, 1, 0): 0.0161886,
     (3, 2, 0): -0.0397722, (3, 2, 2): -0.000425399, (6, 0, 1): -0.000313912, (6, 1, 1): -0.00142121,
     (6, 1, 2): 0.000302683, (6, 2, 0): -0.00350024, (6, 2, 1): 0.00334268, (6, 2, 2): -0.0004659},
    {(0, 0, 1): -0.00370871, (0, 1, 2): 0.000269551, (0, 2, 0): 0.0471729, (0, 2, 1): -0.00383637,
     (1, 0, 0): -0.032241, (1, 0, 1): 0.0209449, (1, 0, 2): -0.00183491, (1, 1, 0): -0.108009,
     (1, 1, 1): 0.00438388, (3, 1, 0): 0.00318086, (6, 2, 2): 0.0000554194},
    {(0, 0, 0): 0.00886523, (0, 1, 1): -0.00723408, (0, 1, 2): 0.00083265, (1, 0, 1): 0.00474319,
     (1, 1, 0): -0.0885381, (2, 2, 0): 0.0417122, (3, 2, 1): -0.00318278},
    {(0, 0, 1): -0.0106854, (0, 1, 0): 0.0558082, (0, 1, 1): 0.0035985, (0, 2, 0): 0.0196283,
     (1, 2, 0): -0.030055, (2, 0, 2): 0.000112451, (3, 0, 1): 0.00110903, (3, 2, 2): 0.0000869243,
     (6, 0, 2): -0.0000297228},
)
# fmt: on

_BLADE_ROUGHNESS_M = 3e-5


@dataclass(frozen=True, eq=False)
class Propeller:
    """One B-series propeller.

    Parameters
    ----------
    diameter_m : numeric
        Diameter [m].
    pitch_ratio : numeric
        Pitch over diameter, 0.5 to 1.4 [-].
    area_ratio : numeric
        Expanded blade area over disc area, 0.3 to 1.05 [-].
    blades : numeric
        2 to 7.
    full_scale : bool
        Correct the model's curves for the lower blade drag of a ship's propeller, as Holtrop does.

    References
    ----------
    Oosterveld and van Oossanen (1975), Further computer-analyzed data of the Wageningen B-screw series.

    Examples
    --------
    >>> float(Propeller(6, 1.0, 0.7, full_scale=False).thrust_coefficient(0.5).round(3))
    0.271
    """

    diameter_m: Values
    pitch_ratio: Values
    area_ratio: Values
    blades: Values = 4
    full_scale: bool = True

    def __post_init__(self) -> None:
        for name, low, high in (("pitch_ratio", 0.5, 1.4), ("area_ratio", 0.3, 1.05), ("blades", 2, 7)):
            if np.any((getattr(self, name) < low) | (getattr(self, name) > high)):
                raise ValueError(f"the B-series covers {name} from {low} to {high}")

    def thrust_coefficient(self, advance_ratio: ArrayLike) -> Floats:
        """KT."""
        return _cubic(self._thrust_curve, floats(advance_ratio))

    def torque_coefficient(self, advance_ratio: ArrayLike) -> Floats:
        """KQ."""
        return _cubic(self._torque_curve, floats(advance_ratio))

    @cached_property
    def _thrust_curve(self) -> list[Values]:
        constant, *rest = self._curve(_THRUST)
        return [constant + 0.3 * self.pitch_ratio * self._drag_saved, *rest]

    @cached_property
    def _torque_curve(self) -> list[Values]:
        constant, *rest = self._curve(_TORQUE)
        return [constant - 0.25 * self._drag_saved, *rest]

    @cached_property
    def _drag_saved(self) -> Values:
        """The blades' drag coefficient in the model less that at full scale, times chord and blades over diameter."""
        if not self.full_scale:
            return 0.0
        chord_m = 2.073 * self.area_ratio * self.diameter_m / self.blades
        thickness = (0.0185 - 0.00125 * self.blades) * self.diameter_m / chord_m
        drag = (2 + 4 * thickness) * (0.003605 - (1.89 + 1.62 * np.log10(chord_m / _BLADE_ROUGHNESS_M)) ** -2.5)
        return drag * 2.073 * self.area_ratio

    def _curve(self, terms: _Terms) -> list[Values]:
        pitch = list(accumulate([self.pitch_ratio] * 6, mul, initial=1))
        rest = {(area, z): self.area_ratio**area * self.blades**z for area in range(3) for z in range(3)}
        return [sum(factor * pitch[p] * rest[a, z] for (p, a, z), factor in group.items()) for group in terms]


class OperatingPoint(NamedTuple):
    """A propeller in open water."""

    advance_ratio: Floats
    shaft_speed_rpm: Floats
    efficiency: Floats


@takes_kilonewtons
def b_series_operating_point(thrust_kn: ArrayLike, advance_speed_ms: ArrayLike, propeller: Propeller) -> OperatingPoint:
    """Where one propeller gives this thrust in open water.

    Parameters
    ----------
    thrust_kn : numeric
        One propeller's thrust [kilonewtons], also taken as `thrust_kilonewton`. A negative thrust counts as none.
    advance_speed_ms : numeric
        The ship's speed less her wake [m/s].
    propeller : Propeller
        The propeller, which checks the range of the series.

    Returns
    -------
    OperatingPoint
        Advance ratio [-], shaft speed [rpm] and efficiency [-].

    References
    ----------
    Oosterveld and van Oossanen (1975), Further computer-analyzed data of the Wageningen B-screw series.

    Examples
    --------
    >>> point = b_series_operating_point(2173, 9.54, Propeller(8, 1.037, 0.7393))
    >>> round(float(point.shaft_speed_rpm)), round(float(point.efficiency), 2)
    (100, 0.65)
    """
    speed_ms = np.maximum(floats(advance_speed_ms), 1e-6)
    loading = 1000 * np.maximum(floats(thrust_kn), 0) / (SEA_WATER_KG_M3 * (propeller.diameter_m * speed_ms) ** 2)
    constant, linear, square, cube = propeller._thrust_curve
    # Newton's method on KT(J) = loading x J², from the root for a straight KT that vanishes just above J = P/D.
    slope = constant / (1.05 * propeller.pitch_ratio)
    ratio = 2 * constant / (slope + np.sqrt(slope**2 + 4 * loading * constant))
    square = square - loading
    for _ in range(4):
        excess = _cubic([constant, linear, square, cube], ratio)
        ratio = ratio - excess / (linear + ratio * (2 * square + 3 * cube * ratio))
    efficiency = ratio * loading * ratio**2 / (2 * np.pi * propeller.torque_coefficient(ratio))
    return OperatingPoint(ratio, 60 * speed_ms / (ratio * propeller.diameter_m), efficiency)


@takes_kilonewtons
def best_pitch_ratio(
    thrust_kn: ArrayLike, advance_speed_ms: ArrayLike, diameter_m: Values, area_ratio: Values, blades: Values = 4
) -> Floats:
    """The most efficient pitch for this duty.

    Parameters
    ----------
    thrust_kn : numeric
        One propeller's thrust [kilonewtons], also taken as `thrust_kilonewton`. A negative thrust counts as none.
    advance_speed_ms : numeric
        The ship's speed less her wake [m/s].
    diameter_m, area_ratio, blades : numeric
        As for `Propeller`.

    Returns
    -------
    numeric
        Pitch over diameter, from 0.5 to 1.4 in steps of 0.05 [-].

    References
    ----------
    Oosterveld and van Oossanen (1975), Further computer-analyzed data of the Wageningen B-screw series.

    Examples
    --------
    >>> float(best_pitch_ratio(2173, 9.54, diameter_m=8, area_ratio=0.7393))
    1.0
    """
    pitches = np.linspace(0.5, 1.4, 19).round(2)
    dimensions = np.broadcast(floats(thrust_kn), floats(advance_speed_ms), diameter_m, area_ratio, blades).ndim
    candidates = Propeller(diameter_m, pitches.reshape(-1, *[1] * dimensions), area_ratio, blades)
    return pitches[np.argmax(b_series_operating_point(thrust_kn, advance_speed_ms, candidates).efficiency, axis=0)]


def _cubic(factors: list[Values], x: Floats) -> Floats:
    return factors[0] + x * (factors[1] + x * (factors[2] + x * factors[3]))
