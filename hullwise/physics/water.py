"""Properties of sea water."""

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.physics.arrays import floats

STANDARD_TEMP_C = 15.0


def kinematic_viscosity_m2_s(temp_c: ArrayLike = STANDARD_TEMP_C) -> Floats:
    """Kinematic viscosity of sea water of 3.5 % salinity.

    Parameters
    ----------
    temp_c : numeric, default 15
        Water temperature [°C]. Held between -2 and 35; NaN gives NaN.

    Returns
    -------
    numeric
        Kinematic viscosity [m²/s].

    References
    ----------
    The ITTC's 1963 fit for salt water, made for 0 to 30 °C.

    Examples
    --------
    >>> (kinematic_viscosity_m2_s([5, 15, 25]) * 1e6).round(3)
    array([1.576, 1.187, 0.93 ])
    """
    above_one = np.clip(floats(temp_c), -2, 35) - 1
    return ((0.659e-3 * above_one - 0.05076) * above_one + 1.7688) * 1e-6
