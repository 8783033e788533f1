"""What a reader expects of a column of numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

TIME_PARTS = ("time", "date", "utc_offset")
"""The columns that make up a row's time. They can be mapped like any channel."""
START_PARTS = ("start_time", "start_date")
"""The columns that tell when a row's period began."""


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
    kinds: str = ""
    """A regular expression for the words, such as fuels, by which it may be split over several columns."""

    @property
    def is_bearing(self) -> bool:
        return (self.low, self.high) == (0, 360)


@dataclass(frozen=True)
class Label:
    """A column of text, such as a ship's name. `headers` is as for a channel; spaces part patterns, the best first."""

    name: str
    doc: str
    headers: str = ""


@dataclass(frozen=True, eq=False)
class Dialect:
    """A published set of headers, which fixes their units and meaning. Patterns are as for a channel's `headers`."""

    name: str
    marks: str
    """The headers that give it away."""
    columns: Mapping[str, tuple[tuple[str, str], ...]]
    """By channel, label or part of the time: patterns, each with its unit. All headers that match one pattern are
    combined, and a later pattern fills the gaps of an earlier one. A group named `kind` is as a channel's `kinds`."""
    unused: str = ""
    """Headers that would be mistaken for a channel's."""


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
    labels: tuple[Label, ...] = ()
    dialects: tuple[Dialect, ...] = ()
    has_periods: bool = False
    """Rows may give a start beside their end, which is their `time`. The start is read into `start_time`."""

    @property
    def names(self) -> list[str]:
        """Every column that can be mapped."""
        times = TIME_PARTS * self.is_timed + START_PARTS * self.has_periods
        return [*times, *(channel.name for channel in self.channels), *(label.name for label in self.labels)]

    @property
    def is_timed(self) -> bool:
        return ("time",) in self.needs

    def cure(self, by_setting: str, otherwise: str) -> str:
        """Advice that names the setting where there is one."""
        return f"{by_setting} under [{self.section}] in fleet.toml." if self.section else otherwise
