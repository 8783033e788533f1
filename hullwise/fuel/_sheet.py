"""Ships' particulars while they are being filled in, column by column."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hullwise.physics.arrays import Values


@dataclass
class Sheet:
    """A value and its source for each particular and ship. What is filled in first stands."""

    values: dict[str, NDArray[Any]]
    sources: dict[str, NDArray[Any]]

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.values[name]

    def has(self, name: str) -> NDArray[np.bool_]:
        return self.sources[name] != ""

    def is_stated(self, name: str) -> NDArray[np.bool_]:
        return self.sources[name] == "stated"

    def fill(self, name: str, offered: Values, source: Values = "estimated", digits: int = 3) -> NDArray[Any]:
        """Take the offer where there is no value yet, and return the column. Estimates keep few digits."""
        held = self.values[name]
        offered = np.broadcast_to(np.asarray(offered, dtype=held.dtype), held.shape)
        if held.dtype == float and source == "estimated":
            offered = significant(offered, digits)
        taken = ~self.has(name) & ~pd.isna(offered)
        self.values[name] = np.where(taken, offered, held)
        self.sources[name] = np.where(taken, source, self.sources[name])
        return self.values[name]

    def copy(self) -> "Sheet":
        return Sheet(dict(self.values), dict(self.sources))

    def part(self, rows: NDArray[np.intp]) -> "Sheet":
        values = {name: column[rows] for name, column in self.values.items()}
        return Sheet(values, {name: column[rows] for name, column in self.sources.items()})


def significant(values: Values, digits: int) -> Values:
    """Rounded to so many significant digits."""
    places = digits - 1 - np.floor(np.log10(np.where(np.abs(values) > 1e-9, np.abs(values), 1)))
    up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
    return np.round(values * up / down) * down / up
