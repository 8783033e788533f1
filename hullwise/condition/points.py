"""The scale on which the condition is worked out.

Points are -100 ln(speed over a clean hull's speed) at equal power. They are close to per cent of speed lost, but they
add up, and a change of the zero level is a plain shift.
"""

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats


def to_points(speed_loss_pct: ArrayLike) -> Floats:
    return -100 * np.log1p(-np.asarray(speed_loss_pct, dtype=float) / 100)


def to_loss_pct(points: ArrayLike) -> Floats:
    return -100 * np.expm1(-np.asarray(points, dtype=float) / 100)


def power_increase(points: ArrayLike, speed_exponent: float) -> Floats:
    """Extra power for the same speed, as a share, if power rises as speed to `speed_exponent`."""
    return np.expm1(speed_exponent / 100 * np.asarray(points, dtype=float))
