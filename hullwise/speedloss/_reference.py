"""What zero speed loss means for a ship."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.speedloss._change_points import ChangePointModel, to_days, to_time
from hullwise.speedloss.ship import ShipData

_DAYS_TO_REACH_BACK = 90
_DAYS_TO_ANCHOR = 10
# The chance that work leaves the hull as clean as the reference, and the mean and spread of what it leaves if not.
_OUTCOMES = {"dry-dock": (0.85, (0.3, 1.5)), "hull-cleaning": (0.15, (2.0, 2.0)), "unlisted": (0.4, (2.0, 2.0))}


@dataclass(frozen=True)
class Reference:
    kind: str
    start: pd.Timestamp
    end: pd.Timestamp

    @property
    def day(self) -> float:
        return float(to_days(self.start))

    def holds(self, rows: pd.DataFrame) -> pd.Series:
        return rows["time"].between(self.start, self.end, inclusive="left")

    def moment(self) -> str:
        """The hull on the first day of the period, worded to follow "relative to"."""
        date = spoken(self.start)
        return {
            "docking": f"the hull as it left dock on {date}",
            "cleaning": f"the hull just after a cleaning near {date}, its best state in the log",
            "stated": f"the hull on {date}, which fleet.toml says was clean",
            "sea_trial": "the sea-trial curves",
        }.get(self.kind, f"the hull at the start of the data on {date}, which may not have been clean")

    def period(self) -> str:
        """The whole period, worded likewise."""
        doubt = "already fouling" if self.kind in ("docking", "stated") else "not known to be clean"
        return f"the ship from {spoken(self.start)} to {spoken(self.end)}, when the hull was {doubt}"


def spoken(moment: pd.Timestamp) -> str:
    return f"{moment.day} {moment:%B %Y}"


def event_days(events: Sequence[Event], kind: str | None = None) -> list[float]:
    """The days of all work, or of one kind of it. An inspection changes nothing."""
    work = (event for event in events if event.kind != "inspection")
    return sorted({float(to_days(np.datetime64(event.date))) for event in work if kind in (None, event.kind)})


def breaks_within(events: Sequence[Event], days: Floats) -> list[float]:
    return [day for day in event_days(events) if days[0] < day < days[-1]]


def _anchors(candidates: Sequence[float], days: Floats) -> list[float]:
    """Those that are soon followed by enough data."""
    following = ((day, days[(days >= day) & (days < day + 2 * _DAYS_TO_REACH_BACK)]) for day in candidates)
    return [day for day, after in following if len(after) >= _DAYS_TO_ANCHOR and after[0] - day <= _DAYS_TO_REACH_BACK]


def choose(days: Floats, ship: ShipData, line: ChangePointModel | None = None) -> Reference:
    """The stated day, else the first docking, else the start, unless a cleaning left the hull clearly better."""
    stated = [float(to_days(np.datetime64(date))) for date in [ship.settings.reference_start] if date]
    kind, day = "first_months", float(np.floor(days[0]))
    if usable := _anchors(stated, days):
        kind, day = "stated", usable[0]
    elif usable := _anchors(event_days(ship.events, "dry-dock"), days):
        kind, day = "docking", usable[0]
    elif line is not None:
        for cleaned in _anchors(line.breaks.tolist(), days):
            gain, error = line.estimate((line.design(day) - line.design(cleaned))[0])
            if gain > max(1.0, 2.5 * error):
                kind, day = "cleaning", cleaned
    # A period that the ship spent mostly in port is lengthened until a third of its days have data.
    after = days[days >= day]
    enough = after[min(max(ship.settings.reference_days // 3, 14), len(after) - 1)]
    end = min(max(day + ship.settings.reference_days, np.ceil(enough)), np.ceil(days[-1]))
    return Reference(kind, to_time(day), to_time(end))


def tie_cleanings(line: ChangePointModel, events: Sequence[Event], reference_day: float) -> None:
    """Thorough cleanings leave much the same hull, so each one tells something about the zero level."""
    listed = event_days(events)
    kinds = {day: "unlisted" for day in line.breaks.tolist() if day not in listed and line.step(day)[0] < 0}
    kinds |= {day: kind for kind in ("hull-cleaning", "dry-dock") for day in event_days(events, kind)}
    last_in_stop = {np.searchsorted(line.series.day, day): day for day in _anchors(sorted(kinds), line.series.day)}
    for day in last_in_stop.values():
        if abs(day - reference_day) > 30:
            line.perhaps_as_clean(day, reference_day, *_OUTCOMES[kinds[day]])
