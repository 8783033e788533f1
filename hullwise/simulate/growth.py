"""How a simulated hull fouls, and what work wins back. No estimator uses these equations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hullwise.bearings import Floats

Growth = Literal["steady", "accelerating", "saturating", "idle"]

_SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "accelerating": lambda years: years**1.6,
    "saturating": lambda years: 1.5 * (1 - np.exp(-1.1 * years)),
}


@dataclass(frozen=True)
class Job:
    """What a piece of work truly does, from the day on which it is finished."""

    day: float
    docks: bool = False
    polishes: bool = False
    hull_share: float = 0.0
    """The share of the hull on which growth starts anew. The rest carries on as it was."""
    left: float = 0.0
    """The share of the growth there that stays until the next work."""
    regrowth: float = 1.0
    """How much faster the brushed paint fouls."""


def grow(day: Floats, age: Floats, growth: Growth, jobs: Sequence[Job]) -> tuple[Floats, Floats, Floats]:
    """Growth on the hull, growth on the propeller, and the paint's age, each in units of about its first year.

    `age` is the exposure summed since the first day, in years; it runs faster in warm water and at rest.
    """
    grown = _SHAPES.get(growth, lambda years: years)
    hull, propeller, paint = grown(age).copy(), age.copy(), (day - day[0]) / 365.25
    for job in sorted(jobs, key=lambda job: job.day):
        first = int(np.searchsorted(day, job.day))
        if first == len(day):
            break
        years = age[first:] - age[first]
        if job.polishes or job.docks:
            propeller[first:] = years
        if job.docks:
            hull[first:], paint[first:] = grown(years), paint[first:] - paint[first]
        else:
            cleaned = hull[first] * job.left + grown(years) * job.regrowth
            hull[first:] = (1 - job.hull_share) * hull[first:] + job.hull_share * cleaned
    return hull, np.tanh(propeller), paint


def exposure_years(rng: np.random.Generator, idle: Floats, water_temp_c: Floats, growth: Growth) -> Floats:
    """The `age` of `grow` for a row of days, each with its share at rest. It gains 1 a year in the long run.

    A stay that outlasts the paint's patience of two to three weeks may bring a burst, whose size is a matter of luck.
    """
    warmth = np.exp(rng.uniform(0.02, 0.07) * (water_temp_c - 25))
    pace = warmth * (1 + (12 if growth == "idle" else 1.5) * idle)
    sailed = idle < 1
    stay = np.cumsum(sailed)
    days_at_rest = np.arange(len(idle)) - np.maximum.accumulate(np.where(sailed, np.arange(len(idle)), 0))
    luck = (rng.random(len(idle) + 1) < 0.6) * rng.lognormal(0, 0.9, len(idle) + 1)
    pace = pace / pace.mean() + 25 * warmth * luck[stay] * (days_at_rest > rng.uniform(12, 20))
    return np.cumsum(pace / pace.mean()) / 365.25
