"""The argument type of the formulas."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats

# One number or a NumPy array. NumPy's stubs cannot follow arithmetic on a union of the two.
Values: TypeAlias = Any


def floats(values: ArrayLike) -> Floats:
    """A number, list, array or pandas column as an array of floats, with NaN for what is missing."""
    return np.asarray(values, dtype=float)
