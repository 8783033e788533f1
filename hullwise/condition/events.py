"""What a ship's events, listed or detected, do to her hull and tell of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.condition.evidence import DOCKING_STOP_DAYS, Step
from hullwise.condition.prior import CLEANED_SHARE, CLEANED_SHARE_SD, PROPELLER_SHARE
from hullwise.events import Event
from hullwise.operating.days import OperatingDays
from hullwise.ship import Ship

# Guesses at each part's share of the drag that growth adds. The sides get the light, and foul most.
_PART_SHARES = {"sides": 0.52, "flat-bottom": 0.3, "propeller": PROPELLER_SHARE, "rudder": 0.03, "niches": 0.03}
# Points of speed for IMO's ratings 0 to 4 and for a cover of weed or shell, from Schultz's 2007 table. Set low, since
# an area takes the worst rating found in it. Guesses, good to about a third.
_RATING_POINTS = (0.0, 2.5, 5.0, 8.5, 13.0)
_COVER_PCT, _COVER_POINTS = (0, 1, 8, 28, 70, 100), (1.2, 3.0, 5.0, 8.5, 13.0, 16.0)
MACROFOULING_POINTS = _COVER_POINTS[1]
# A recovery so soon after a docking has no growth to remove. The ship was running in, or the crew's habits changed.
_SETTLING_DAYS = 180
_DOCKING_STEP_POINTS = 5.0
_THOROUGHNESS = ("sudden-loss", "propeller-cleaning", "hull-cleaning", "dry-dock")


class Work(NamedTuple):
    """Something that changed the hull at the start of a day, counted from the ship's first."""

    day: int
    kind: str
    source: str
    share: float
    """Of the growth that a diver could remove. A listed docking renews the paint too."""
    share_sd: float = 0.0
    coverage: float = 1.0
    step_points: float = 0.0
    """The size of a detected step."""

    @property
    def is_docking(self) -> bool:
        """Known to be one; a detected docking is only likely."""
        return self.kind == "dry-dock" and self.source != "detected"


class Sighting(NamedTuple):
    """The growth that a diver could remove, as seen on a day."""

    day: int
    points: float
    sd: float


def coverage(event: Event) -> float:
    """The share of the growth's drag that lies on the parts which the event covered."""
    if event.kind == "propeller-cleaning":
        return PROPELLER_SHARE
    parts = event.parts_covered
    return event.share or (min(sum(_PART_SHARES[part] for part in parts), 1.0) if parts else 1.0)


def source_of(event: Event, ship: Ship) -> str:
    return "file" if event in ship.filed_events else "stated"


def hull_work(days: OperatingDays, steps: Sequence[Step]) -> tuple[list[Work], list[tuple[int, int]]]:
    """The work up to the end of the data, in order, and the spans in which the ship was settling after a docking."""
    ship = days.ship
    listed = [listed_work(event, days) for event in ship.events if event.kind != "inspection"]
    age_months = ship.lifetime.hull_age_months
    if age_months is not None and not any(work.is_docking and work.day <= 0 for work in listed):
        listed.append(Work(-round(age_months * 30.44), "dry-dock", "setting", 1.0))
    detected: list[Work] = []
    settling = []
    for step in sorted(steps):
        day = days.day_number(step.date)
        docked = [w.day for w in (*listed, *detected) if w.kind == "dry-dock" and 0 <= day - w.day <= _SETTLING_DAYS]
        if step.points > 0:
            detected.append(Work(day, "sudden-loss", "detected", 0.0, step_points=step.points))
        elif docked:
            settling.append((max(docked), day))
        else:
            in_dock = step.stop_days >= DOCKING_STOP_DAYS and -step.points >= _DOCKING_STEP_POINTS
            kind, share = ("dry-dock", 0.95) if in_dock else ("hull-cleaning", 0.75)
            detected.append(Work(day, kind, "detected", share, CLEANED_SHARE_SD, step_points=step.points))
    ordered = sorted([*listed, *detected], key=lambda work: (work.day, _THOROUGHNESS.index(work.kind)))
    return list({work.day: work for work in ordered if work.day < len(days.days)}.values()), settling


def sightings(days: OperatingDays) -> list[Sighting]:
    """Inspections of the sides or the bottom. One on the day of a cleaning is taken to be from just before it, unless
    it found the hull clean."""
    worked = {event.date for event in days.ship.events if event.kind != "inspection"}
    found = []
    for event in days.ship.events:
        if event.kind != "inspection" or coverage(event) < _PART_SHARES["flat-bottom"]:
            continue
        if event.cover_pct or (event.cover_pct == 0 and event.rating is None):
            points = float(np.interp(event.cover_pct, _COVER_PCT, _COVER_POINTS))
        elif event.rating is not None:
            points = _RATING_POINTS[event.rating]
        else:
            continue
        day = days.day_number(event.date) - (event.date in worked and points > _RATING_POINTS[0])
        found.append(Sighting(day, points, float(sighting_sd(points)) / coverage(event) ** 0.5))
    return found


def sighting_sd(points: ArrayLike) -> Floats:
    """How well a diver tells the drag of this much growth; a guess."""
    return 0.3 + 0.22 * np.asarray(points)


def date_of(work: Work, days: OperatingDays) -> pd.Timestamp:
    return days.days[0] + pd.Timedelta(days=work.day)


def listed_work(event: Event, days: OperatingDays) -> Work:
    day, source, covered = days.day_number(event.date), source_of(event, days.ship), coverage(event)
    if event.kind == "dry-dock":
        return Work(day, event.kind, source, 1.0)
    removed = 1.0 if event.kind == "propeller-cleaning" else days.ship.lifetime.cleaned_share or CLEANED_SHARE
    return Work(day, event.kind, source, removed * covered, CLEANED_SHARE_SD * covered**0.5, covered)
