"""Growth of fouling on a self-polishing coating: Uzun et al. 2019, as used by Song et al."""

from dataclasses import astuple, dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

NEW_PAINT_UM = 30.0
MEDITERRANEAN_C = 16.7
EQUATORIAL_C = 27.5
# Song et al. extend the constants down to the Black Sea. Much further, they give a negative shell cover.
_COLDEST_CURVE_C = 14.6
_DOUBLING_C = 10.0
# A sea's yearly mean varies by about this much, so a smaller step beyond a test site means nothing.
_SAME_SEA_C = 0.5


@dataclass(frozen=True)
class GrowthConstants:
    """The constants of Song et al.'s equations 2 to 4 for one sea. Days are idle days."""

    slime_peak_days: float
    slime_width_days: float
    non_shell_peak_days: float
    non_shell_width_days: float
    p: float
    b: float
    c: float
    d: float
    f: float
    g: float


EQUATORIAL = GrowthConstants(87.0, 37.08, 271.4, 73.11, 97, 16, 0.041, 3.5, 10.32, 0.776)
MEDITERRANEAN = GrowthConstants(271.9, 99.3, 383.5, 124.4, 50, 32.8, 0.047, 0.005, 10.0, 40.0)


class Fouling(NamedTuple):
    """What has grown on a surface."""

    slime_rating: np.ndarray
    non_shell_rating: np.ndarray
    shell_cover_pct: np.ndarray

    @property
    def roughness_um(self) -> np.ndarray:
        return sand_roughness_um(self.slime_rating + self.non_shell_rating, self.shell_cover_pct)


@lru_cache(maxsize=64)
def growth_constants(sea_temp_c: float) -> GrowthConstants:
    """The constants at a yearly mean temperature: linear through the two test sites, from 14.6 to 27.5 °C."""
    share = (_curve_temp_c(sea_temp_c) - MEDITERRANEAN_C) / (EQUATORIAL_C - MEDITERRANEAN_C)
    pairs = zip(astuple(MEDITERRANEAN), astuple(EQUATORIAL), strict=True)
    constants = GrowthConstants(*(cool + share * (warm - cool) for cool, warm in pairs))
    return replace(constants, d=max(constants.d, 0.0))


def growth_pace(sea_temp_c: ArrayLike, mean_temp_c: float) -> np.ndarray:
    """What an idle day at `sea_temp_c` counts for on the curves of `growth_constants(mean_temp_c)`."""
    return warmth(sea_temp_c, _curve_temp_c(mean_temp_c))


def warmth(sea_temp_c: ArrayLike, reference_c: float) -> np.ndarray:
    """The pace of growth at `sea_temp_c` over that at `reference_c`.

    It doubles every 10 °C, as the three kinds of growth do on average between the test sites, up to 27.5 °C.
    """
    return 2 ** ((np.minimum(sea_temp_c, EQUATORIAL_C) - reference_c) / _DOUBLING_C)


def is_extrapolated(sea_temp_c: ArrayLike) -> np.ndarray:
    """Whether a temperature lies more than half a degree outside those of the two test sites."""
    rounded = np.round(np.asarray(sea_temp_c, dtype=float), 6)
    return (rounded < MEDITERRANEAN_C - _SAME_SEA_C) | (rounded > EQUATORIAL_C + _SAME_SEA_C)


def fouling_after(idle_days: ArrayLike, constants: GrowthConstants) -> Fouling:
    """The growth on a surface that was clean `idle_days` ago. Slime and weed stay once they have peaked."""
    days, k = np.asarray(idle_days, dtype=float), constants
    slime = 20 * np.exp(-((np.minimum(days - k.slime_peak_days, 0) / k.slime_width_days) ** 2))
    non_shell = 50 * np.exp(-((np.minimum(days - k.non_shell_peak_days, 0) / k.non_shell_width_days) ** 2))
    shell = k.p * _logistic(k.c * days - k.b) + k.d * _logistic(k.g * days - k.f)
    return Fouling(slime, non_shell, np.clip(shell, 0, 100))


def sand_roughness_um(fouling_rating: ArrayLike, shell_cover_pct: ArrayLike) -> np.ndarray:
    """Equivalent sand roughness (Song et al., equation 5). From 5 % cover on, shell alone decides it."""
    rating, cover = np.asarray(fouling_rating, dtype=float), np.asarray(shell_cover_pct, dtype=float)
    soft = 0.007143 * rating**2 + 13.36 * rating + NEW_PAINT_UM
    return np.select([cover < 5, cover < 50], [soft, 2.4669 * cover**2 - 24.84 * cover + 1065.7], 80 * cover + 2000)


def _curve_temp_c(mean_temp_c: float) -> float:
    return min(max(mean_temp_c, _COLDEST_CURVE_C), EQUATORIAL_C)


def _logistic(x: np.ndarray) -> np.ndarray:
    return 0.5 * (1 + np.tanh(x / 2))
