"""Work done on a hull or propeller, and inspections of them."""

import datetime
import re
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hullwise.section import Section

_KINDS = {
    "dry-dock": r"(dry)?dock(ing|ed)?|dd",
    "hull-cleaning": r"(inwater|underwater)?hull(clean(ing|ed)?|scrub(bing)?)|(inwater|underwater)?cleaning",
    "propeller-cleaning": r"prop(eller)?(clean|polish)(ing|ed)?",
    "inspection": r"(inwater|underwater|diver?s?|rov|hull)*(inspection|inspected|survey)|uwi",
}

Part = Literal["sides", "flat-bottom", "propeller", "rudder", "niches"]
_PARTS = {
    "sides": r"(vertical)?sides?|verticals?",
    "flat-bottom": r"(flat)?bottom|flats?",
    "propeller": r"prop(eller)?s?",
    "rudder": r"rudders?",
    "niches": r"niche(area)?s?|seachests?|bilgekeels?|thrusters?",
}


def _spelt(word: Any, patterns: dict[str, str]) -> Any:
    letters = re.sub(r"[\W_]", "", str(word).casefold())
    return next((name for name, pattern in patterns.items() if re.fullmatch(pattern, letters)), word)


def part_named(words: str) -> str | None:
    """The part of a hull that these words name, if any."""
    return part if (part := _spelt(words, _PARTS)) in _PARTS else None


class Event(Section):
    """An entry of a ship's `events`."""

    date: datetime.date
    """The day on which the work was finished."""
    kind: Literal["dry-dock", "hull-cleaning", "propeller-cleaning", "inspection"]
    """What was done. A dry-docking leaves a clean, newly coated hull; a cleaning in the water may be partial."""
    parts: tuple[Part, ...] = ()
    """The parts that a hull cleaning covered or an inspection saw. By default those that `note` lists, if it is only
    such a list, or else the whole hull."""
    share: float | None = Field(default=None, gt=0, le=1)
    """The share of the hull that a hull cleaning covered, in place of `parts`."""
    rating: int | None = Field(default=None, ge=0, le=4)
    """What an inspection found, on the scale of IMO resolution MEPC.378(80): 0 clean, 1 slime, 2 light, 3 medium and
    4 heavy growth. It is not the US Navy's scale of 0 to 100."""
    cover_pct: float | None = Field(default=None, ge=0, le=100)
    """What an inspection found, as the per cent of the area under weed or shell."""
    note: str | None = None
    """Free text for the report."""

    @property
    def parts_covered(self) -> tuple[str, ...]:
        """`parts`, or else those of a note that names parts and nothing else, as divers' reports do."""
        if self.parts or not self.note or self.kind not in ("hull-cleaning", "inspection"):
            return self.parts
        named = self._named_parts(self.note)
        return named if all(part in _PARTS for part in named) else ()

    @field_validator("kind", mode="before")
    @classmethod
    def _usual_spelling(cls, kind: Any) -> Any:
        return _spelt(kind, _KINDS)

    @field_validator("parts", mode="before")
    @classmethod
    def _named_parts(cls, parts: Any) -> Any:
        words = re.split(r"[,;+&/]|\band\b", parts) if isinstance(parts, str) else parts
        if not isinstance(words, list | tuple):
            return parts
        return tuple(dict.fromkeys(_spelt(word, _PARTS) for word in words if str(word).strip()))

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind != "inspection" and (self.rating is not None or self.cover_pct is not None):
            raise ValueError('rating and cover_pct belong to an inspection; list one with kind = "inspection"')
        if self.share is not None and self.kind != "hull-cleaning":
            raise ValueError('share belongs to kind = "hull-cleaning"; leave it out here')
        if self.parts and self.kind not in ("hull-cleaning", "inspection"):
            raise ValueError("parts belongs to a hull-cleaning or an inspection; leave it out here")
        if self.share is not None and self.parts:
            raise ValueError("the extent is given twice; keep either parts or share")
        return self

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
