"""What the speed-loss methods are given about one ship."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hullwise.events import Event
from hullwise.speedloss.settings import SpeedLossSettings


class NotEnoughData(Exception):
    """A method cannot be used on a ship; the message says what is missing."""


@dataclass(frozen=True)
class ShipData:
    """One ship's records. Any of them may be absent."""

    log: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Columns as in `ship_log`."""
    hours: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Columns as in `fused_hourly`."""
    particulars: Mapping[str, Any] = field(default_factory=dict)
    """Values under their names in `fleet.toml`."""
    events: Sequence[Event] = ()
    curves: pd.DataFrame | None = None
    """Sea trials: `draught_m`, `stw_kn`, `shaft_power_kw` and perhaps `trim_m`."""
    settings: SpeedLossSettings = field(default_factory=SpeedLossSettings)

    def size(self, *names: str) -> float | None:
        """The first of these particulars that is known."""
        values = (self.particulars[name] for name in names if name in self.particulars)
        return next((float(value) for value in values if pd.notna(value)), None)
