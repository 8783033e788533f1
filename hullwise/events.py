"""Work done on a hull or propeller."""

import datetime
from typing import Literal

from hullwise.section import Section


class Event(Section):
    """An entry of a ship's `events`."""

    date: datetime.date
    """The day on which the work was finished."""
    kind: Literal["dry-dock", "hull-cleaning", "propeller-cleaning"]
    """What was done. A dry-docking leaves a clean, newly coated hull; a cleaning in the water may be partial."""
    note: str | None = None
    """Free text for the report."""
