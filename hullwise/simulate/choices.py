"""Everything that sets one simulated ship apart from another, and how it is drawn."""

import datetime
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from hullwise.events import Event, Part
from hullwise.simulate.growth import Growth
from hullwise.simulate.log_history import Climate, Trade

Records = Literal["sensor", "noon"]
Control = Literal["power", "rpm", "speed"]
PortRows = Literal["absent", "blank", "filled"]

# A passage stays in one current for days.
_CURRENT_MEMORY_DAYS = 3.0
_PARTIAL_CLEANINGS: tuple[tuple[Part, ...], ...] = (("sides",), ("sides", "propeller"), ("sides", "flat-bottom"))


@dataclass(frozen=True)
class Choices:
    """One ship. Each field is a keyword of `simulate_ship`."""

    length_m: float
    start: datetime.date
    """The log's first day."""
    days: int
    growth_pct_per_year: float
    """Roughly the speed lost in a year, by growth, propeller and paint together. 0 is a ship that never fouls."""
    growth: Growth
    paint_share: float
    """The share of that rate which is the paint's ageing. Only a docking removes it."""
    propeller_share: float
    """The propeller's share in the first year, after which it levels off."""
    control: Control
    """What the bridge holds on a leg."""
    water_temp_c: float
    """The year's mean."""
    season_c: float
    """Half the range between summer and winter."""
    coldest_day_of_year: float
    wind_ms: float
    """The deviation of each of the wind's two components."""
    current_ms: float
    """The deviation of the current along the course."""
    port_share: float
    """The share of time in port or at anchor, in the long run and without lay-ups."""
    stay_days: float
    """The mean stay, long waits included."""
    lay_ups_per_year: float
    """Stays of one to three months."""
    pace_share: float
    """The mean ordered speed, as a share of the design speed."""
    pace_spread: float
    """How far a leg may be ordered above or below that."""
    hull_age_days: int
    """Days since the last docking when the log begins."""
    run_in: bool
    """Whether the first days at sea after a docking are slow."""
    port_rows: PortRows
    """How noon reports show a day in port."""
    carelessness: float
    """Scales the errors of noon reports. 1 is the usual crew, and 0 only rounds."""
    missing_share: float
    """The share of the log, or of the reports at sea, that is lost."""
    interval_minutes: float = 15.0
    """Of a sensor log."""
    speed_log_drift_pct_per_year: float = 0.0
    reports_water_temp: bool = False
    """Whether noon reports give the sea's temperature."""
    events: tuple[Event, ...] = ()
    """All work since the last docking before the log. That docking is added, `hull_age_days` back, if it is absent."""

    def __post_init__(self) -> None:
        for name, words in (("growth", Growth), ("control", Control), ("port_rows", PortRows)):
            if getattr(self, name) not in get_args(words):
                raise ValueError(f"{name} must be one of {', '.join(get_args(words))}, not {getattr(self, name)!r}")
        if self.days < 1 or self.interval_minutes <= 0 or min(self.hull_age_days, self.growth_pct_per_year) < 0:
            raise ValueError("days and interval_minutes must be above 0, hull_age_days and the growth at least 0")
        if not (0 < self.port_share < 1 and 0 <= self.missing_share < 1):
            raise ValueError("port_share must be above 0, missing_share at least 0, and both under 1")

    @property
    def climate(self) -> Climate:
        return Climate(
            self.water_temp_c,
            self.season_c,
            self.coldest_day_of_year,
            self.wind_ms,
            self.current_ms,
            _CURRENT_MEMORY_DAYS,
        )

    @property
    def trade(self) -> Trade:
        leg_days = self.stay_days * (1 - self.port_share) / self.port_share
        return Trade(
            leg_days,
            self.stay_days,
            (self.pace_share - self.pace_spread, self.pace_share + self.pace_spread),
            self.lay_ups_per_year,
        )


def draw_choices(rng: np.random.Generator, records: Records, overrides: dict[str, Any]) -> Choices:
    """Draw a ship. Every draw is made whatever is overridden, so an override changes only what follows from it."""

    def one_of(**chances: float) -> Any:
        return str(rng.choice(list(chances), p=list(chances.values())))

    water_temp_c = overrides.get("water_temp_c", rng.uniform(9, 28))
    usual_rate = rng.gamma(4.0, 0.65) * np.interp(water_temp_c, [9, 28], [0.75, 1.15])
    rate = rng.choice([0.0, usual_rate, rng.uniform(5, 8)], p=[0.08, 0.82, 0.1])
    docking_interval_days = int(rng.choice([913, 1826], p=[0.25, 0.75]) + rng.integers(-60, 60))
    control = one_of(power=0.4, rpm=0.4, speed=0.2)
    drawn = {
        "length_m": float(rng.integers(110, 301)),
        "start": datetime.date(2018, 1, 1) + datetime.timedelta(days=int(rng.integers(4 * 365))),
        "days": int(rng.integers(365, 4 * 365 + 2)),
        "growth_pct_per_year": round(float(rate), 2),
        "growth": one_of(steady=0.4, accelerating=0.15, saturating=0.2, idle=0.25),
        "paint_share": rng.uniform(0.08, 0.22),
        "propeller_share": rng.uniform(0.06, 0.16),
        "control": "rpm" if records == "noon" and control == "speed" else control,
        "water_temp_c": water_temp_c,
        "season_c": float(np.interp(water_temp_c, [9, 17, 28], [7.5, 6, 1.5]) * rng.uniform(0.8, 1.1)),
        "coldest_day_of_year": float(rng.choice([35, 217], p=[0.75, 0.25])),
        "wind_ms": float(np.interp(water_temp_c, [9, 28], [5.0, 4.0]) * rng.uniform(0.9, 1.1)),
        "current_ms": rng.uniform(0.25, 0.45),
        "port_share": rng.uniform(0.25, 0.7),
        "stay_days": rng.uniform(4, 7),
        "lay_ups_per_year": 0.15,
        "pace_share": rng.uniform(0.8, 0.92),
        "pace_spread": rng.uniform(0.01, 0.05) if records == "noon" else rng.uniform(0.03, 0.08),
        "hull_age_days": int((rng.random() > 0.25) * rng.integers(60, docking_interval_days - 120)),
        "run_in": bool(rng.random() < 0.5),
        "port_rows": one_of(absent=0.5, blank=0.25, filled=0.25),
        "carelessness": rng.uniform(0.6, 1.5),
        "missing_share": rng.uniform(0.05, 0.25) if records == "noon" else rng.uniform(0.02, 0.1),
    }
    stated = drawn | overrides
    choices = Choices(**stated | {"start": pd.Timestamp(stated["start"]).date()})
    docked = choices.start - datetime.timedelta(days=choices.hull_age_days)
    if overrides.get("events") is None:
        events = _habits(rng, docked, choices.hull_age_days, choices.days, docking_interval_days)
    else:
        events = [Event.model_validate(event) for event in overrides["events"]]
    dockings = [event.date for event in events if event.kind == "dry-dock" and event.date <= choices.start]
    if not dockings:
        events.append(Event(date=docked, kind="dry-dock"))
    return replace(
        choices,
        hull_age_days=(choices.start - max(dockings, default=docked)).days,
        events=tuple(sorted(events, key=lambda event: event.date)),
    )


def _habits(rng: np.random.Generator, docked: datetime.date, age_days: int, days: int, interval: int) -> list[Event]:
    """The work from a docking to the log's end: dockings when due, and cleanings and polishings if she has any."""
    end = age_days + days
    dockings = list(range(max(interval, age_days + 120), end, interval))
    work: list[tuple[float, dict[str, Any]]] = [(day, {"kind": "dry-dock"}) for day in dockings]
    habits = (("hull-cleaning", 0.65, rng.uniform(240, 600)), ("propeller-cleaning", 0.4, rng.uniform(180, 400)))
    for (kind, chance, every_days), own in zip(habits, rng.spawn(2), strict=True):
        if own.random() > chance:
            continue
        for since, until in zip([0, *dockings], [*dockings, end + 90], strict=True):
            day = float(since)
            while (day := day + every_days * own.uniform(0.7, 1.3)) < until - 90:
                work.append((day, {"kind": kind, **(_extent(own) if kind == "hull-cleaning" else {})}))
    return [Event(date=docked + datetime.timedelta(days=int(day)), **what) for day, what in work]


def _extent(rng: np.random.Generator) -> dict[str, Any]:
    extents: list[dict[str, Any]] = [
        {},
        {"share": round(rng.uniform(0.35, 0.85), 1)},
        {"parts": _PARTIAL_CLEANINGS[rng.integers(len(_PARTIAL_CLEANINGS))]},
    ]
    return extents[rng.choice(3, p=[0.6, 0.2, 0.2])]
