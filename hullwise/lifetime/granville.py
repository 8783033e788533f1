"""Friction of a rough hull, by Granville's 1958 similarity law scaling."""

import numpy as np
from numpy.typing import ArrayLike

from hullwise.lifetime.growth import NEW_PAINT_UM
from hullwise.physics.water import kinematic_viscosity_m2_s
from hullwise.units import KNOT_MS

_VISCOSITY_M2_S = float(kinematic_viscosity_m2_s(15))
_KARMAN = 0.41
_ITERATIONS = 14


def friction_coefficient(roughness_um: ArrayLike, stw_kn: ArrayLike, length_m: float) -> np.ndarray:
    """CF of a flat plate of the ship's length with this equivalent sand roughness; Schoenherr's line when smooth."""
    reynolds = np.maximum(np.asarray(stw_kn, dtype=float) * KNOT_MS * length_m / _VISCOSITY_M2_S, 1e5)
    relative_roughness = np.asarray(roughness_um, dtype=float) * 1e-6 / length_m
    friction = np.full(np.broadcast(reynolds, relative_roughness).shape, 0.003)
    # Each pass cuts the error to a third or less, so plain iteration solves whole arrays at once.
    for _ in range(_ITERATIONS):
        shear = np.sqrt(friction / 2)
        shift = _roughness_shift(relative_roughness * reynolds * shear * (1 - shear / _KARMAN))
        right_side = np.log10(reynolds * friction) - shift / np.log(10)
        friction = (0.242 / np.maximum(right_side, 1.1)) ** 2
    return friction


def added_friction_coefficient(roughness_um: ArrayLike, stw_kn: ArrayLike, length_m: float) -> np.ndarray:
    """ΔCF over new paint of 30 µm, which a clean ship's resistance already holds."""
    return friction_coefficient(roughness_um, stw_kn, length_m) - friction_coefficient(NEW_PAINT_UM, stw_kn, length_m)


def _roughness_shift(roughness_reynolds: np.ndarray) -> np.ndarray:
    """κ·ΔU⁺ of Demirel et al. 2017: zero while the roughness lies within the viscous sublayer."""
    k = np.maximum(roughness_reynolds, 1 / 0.26)
    return np.log(0.26 * k) * np.sin(np.pi / 2 * np.log(np.minimum(k, 15) / 3) / np.log(5))
