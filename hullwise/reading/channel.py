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
    """A regular expression for its other headers: in lower case, with letters and digits only. The unit may follow."""
    slack: float = 0.0
    """How far past a bound a sensor's noise may reach. Such a value is moved onto the bound."""
    parts: Literal["sum", "mean"] | None = None
    """How to combine several columns, such as one for each shaft."""
    default_unit: str | None = None
    """The unit of a recognised header that states none, if not the channel's own."""
    needs_unit: bool = False
    """Several units are usual and the values do not tell which, so a header must state one to be recognised."""
    exact_only: bool = False
    """Its name without the unit is too vague to be recognised, as "wind speed" is where it may be true or relative."""

    @property
    def is_bearing(self) -> bool:
        return (self.low, self.high) == (0, 360)


@dataclass(frozen=True)
class Layout:
    """A kind of table that users bring."""

    channels: tuple[Channel, ...]
    needs: tuple[tuple[str, ...], ...]
    """The file must have a column from each of these groups. `time` stands for any way of giving the time."""
    essential: tuple[str, ...]
    """Channels whose implausible values refuse the file. Any other is left out, with a remark."""
    section: str | None
    """Where in `fleet.toml` its settings are, if it has any."""

    @property
    def is_timed(self) -> bool:
        return ("time",) in self.needs

    def cure(self, by_setting: str, otherwise: str) -> str:
        """Advice that names the setting where there is one."""
        return f"{by_setting} under [{self.section}] in fleet.toml." if self.section else otherwise
