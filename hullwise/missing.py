"""Arrays of numbers in which NaN stands for what is not known."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hullwise.bearings import Floats


def column(hours: pd.DataFrame, name: str) -> Floats:
    """The column as floats, which may be a view of the frame; all NaN if the frame has none."""
    return hours[name].to_numpy(dtype=float, na_value=np.nan) if name in hours else np.full(len(hours), np.nan)


def or_else(values: Floats, fallback: ArrayLike, *further: ArrayLike) -> Floats:
    """For each place, the first of these that is known."""
    known = np.where(np.isnan(values), fallback, values)
    return or_else(known, *further) if further else known
