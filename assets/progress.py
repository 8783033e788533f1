"""What a run tells whoever listens, such as the command line.

A record of the log is a plain line, perhaps marked `is_detail`; or it carries a `step`; or the assets still `to_come`.
"""

import logging
from dataclasses import dataclass, field

from hullwise.months import Month
from resources.store import Record

PROGRESS = logging.getLogger("hullwise.progress")


@dataclass(frozen=True)
class Step:
    """How far a recipe has come. It starts with no `total`, and finishes with what it `stored`, by table and month."""

    asset: str
    done: int = 0
    total: int = 0
    unit: str = "month"
    is_finished: bool = False
    stored: dict[str, dict[Month | None, Record]] = field(default_factory=dict)

    def tell(self) -> None:
        PROGRESS.info("", extra={"step": self})
