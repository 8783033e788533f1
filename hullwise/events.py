"""Work done on a hull or propeller."""

import datetime
import re
from typing import Any, Literal

from pydantic import field_validator

from hullwise.section import Section

_KINDS = {
    "dry-dock": r"(dry)?dock(ing|ed)?|dd",
    "hull-cleaning": r"(inwater|underwater)?hull(clean(ing|ed)?|scrub(bing)?)|(inwater|underwater)?cleaning",
    "propeller-cleaning": r"prop(eller)?(clean|polish)(ing|ed)?",
}


class Event(Section):
    """An entry of a ship's `events`."""

    date: datetime.date
    """The day on which the work was finished."""
    kind: Literal["dry-dock", "hull-cleaning", "propeller-cleaning"]
    """What was done. A dry-docking leaves a clean, newly coated hull; a cleaning in the water may be partial."""
    note: str | None = None
    """Free text for the report."""

    @field_validator("kind", mode="before")
    @classmethod
    def _usual_spelling(cls, kind: Any) -> Any:
        letters = re.sub(r"[\W_]", "", str(kind).casefold())
        return next((name for name, pattern in _KINDS.items() if re.fullmatch(pattern, letters)), kind)

    @field_validator("date", mode="before")
    @classmethod
    def _day(cls, value: Any) -> datetime.date:
        if isinstance(value, datetime.date):
            day = datetime.date(value.year, value.month, value.day)
        elif match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)([T ]\d.*)?", str(value).strip()):
            try:
                day = datetime.date(int(match[1]), int(match[2]), int(match[3]))
            except ValueError:
                raise ValueError(f"{value} is not in the calendar; write the day as YYYY-MM-DD") from None
        else:
            raise ValueError(f"{str(value)[:40]!r} does not start with the year; write it as YYYY-MM-DD")
        if not 1900 <= day.year <= 2200:
            raise ValueError(f"the year {day.year} is not plausible; write the day as YYYY-MM-DD")
        return day
