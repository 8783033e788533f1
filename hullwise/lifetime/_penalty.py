"""From idle days to extra power: the growth curves, Granville's scaling and one hull, joined."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hullwise.lifetime.granville import added_friction_coefficient
from hullwise.lifetime.growth import NEW_PAINT_UM, GrowthConstants, fouling_after, sand_roughness_um
from hullwise.lifetime.settings import Coating

# All growth has levelled off by the end of this range, in every sea.
_IDLE_DAYS = np.arange(1301.0)
_ROUGHNESSES_UM = np.geomspace(1, 50_000, 500)
_GROOMED_RATING = 1.0
# The plausible extremes, which are guesses. Only the pace applies to a fitted model.
PACE_RANGE = (0.5, 2.0)
SEVERITY_RANGE = (0.7, 1.15)


@dataclass(frozen=True)
class Friction:
    """How a hull's power answers to roughness at its usual speed."""

    length_m: float
    stw_kn: float
    power_per_friction: float
    """Relative rise in power for a unit of ΔCF: 1 / CT if the propeller's efficiency stays the same."""

    def power_increase(self, roughness_um: ArrayLike) -> np.ndarray:
        return self.power_per_friction * added_friction_coefficient(roughness_um, self.stw_kn, self.length_m)

    def roughness_um(self, power_increase: ArrayLike) -> np.ndarray:
        """The uniform roughness that would cost this much power."""
        return np.interp(np.asarray(power_increase), self.power_increase(_ROUGHNESSES_UM), _ROUGHNESSES_UM)


@dataclass(frozen=True)
class Penalty:
    """Extra power for the same speed, as a share of the clean hull's, against exposure.

    Exposure is idle days weighted by sea temperature. The last three fields are 1, 1 and 0 in the published model.
    """

    constants: GrowthConstants
    friction: Friction
    coating: Coating
    growth_factor: float = 1.0
    severity_factor: float = 1.0
    head_start_days: float = 0.0

    def stage_days(self, exposure_days: ArrayLike) -> np.ndarray:
        """The idle days on the published curves that this exposure stands for."""
        return self.head_start_days + self.growth_factor * self.coating.growth_factor * np.asarray(exposure_days)

    def after(self, exposure_days: ArrayLike) -> np.ndarray:
        curve = _published_curve(self.constants, self.friction, self.coating.roughness_um)
        skipped = np.interp(self.head_start_days, _IDLE_DAYS, curve)
        return curve[0] + self.severity_factor * (
            np.interp(self.stage_days(exposure_days), _IDLE_DAYS, curve) - skipped
        )

    def groomed(self) -> float:
        """The most that a groomed hull suffers: a thin film of slime (Tribou and Swain, as read by Song et al.)."""
        film_um = sand_roughness_um(_GROOMED_RATING, 0) - NEW_PAINT_UM
        return float(self.friction.power_increase(self.coating.roughness_um + film_um))


@lru_cache(maxsize=64)
def _published_curve(constants: GrowthConstants, friction: Friction, paint_um: float) -> np.ndarray:
    return friction.power_increase(fouling_after(_IDLE_DAYS, constants).roughness_um - NEW_PAINT_UM + paint_um)


def speed_loss_pct(power_increase: ArrayLike, speed_exponent: float) -> np.ndarray:
    """Speed lost at the same power, if power rises as speed to `speed_exponent`."""
    return 100 * (1 - (1 + np.asarray(power_increase, dtype=float)) ** (-1 / speed_exponent))


def power_increase(speed_loss_pct: ArrayLike, speed_exponent: float) -> np.ndarray:
    """The inverse of `speed_loss_pct`, as a share."""
    return (1 - np.asarray(speed_loss_pct, dtype=float) / 100) ** -speed_exponent - 1
