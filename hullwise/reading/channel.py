"""What a reader expects of a column of numbers."""

from dataclasses import dataclass
from typing import Literal

TIME_PARTS = ("time", "date", "utc_offset")
"""The columns that make up a row's time. They can be mapped like any channel."""


@dataclass(frozen=True)
class Channel:
    """A measured quantity. Its name ends in its unit, and values beyond `low` and `high` cannot be true."""

    name: str
    doc: str
    low: float
    high: float
    headers: str = ""
    """A regular expression for its other headers: in lower case, with letters and digits only, and without the unit."""
    slack: float = 0.0
    """How far past a bound a sensor's noise may reach. Such a value is moved onto the bound."""
    parts: Literal["sum", "mean"] | None = None
    """How to combine several columns, such as one for each shaft."""
    default_unit: str | None = None
    """The unit of a recognised header that states none, if not the channel's own."""

    @property
    def is_bearing(self) -> bool:
        return (self.low, self.high) == (0, 360)
