"""The truth about a simulated ship, day by day: her hull under any work, and what it costs her."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.simulate.choices import Choices
from hullwise.simulate.growth import Job, grow
from hullwise.simulate.log import HULL_SHARE_PER_POINT
from hullwise.simulate.log_ship import Conditions, SimulatedShip

# Each part's share of the drag that growth adds. A guess: the sides have the light, the bottom has the area.
_DRAG_SHARES = {"sides": 0.55, "flat-bottom": 0.35, "niches": 0.06, "rudder": 0.04, "propeller": 0.0}
_TORQUE_SHARE_PER_POINT = 0.032
# Growth levels off at about the drag of heavy shell, which costs a fifth of her speed.
_MOST_FRICTION_SHARE = 1.4


@dataclass(frozen=True)
class Hull:
    """A hull from her last docking before the log, one value a day."""

    choices: Choices
    age: Floats
    """Her exposure, in years."""
    thoroughness: Floats
    """The share of the growth within its reach that her first, second and each later cleaning removes."""
    regrowth: float

    def fouling(self, work: Sequence[Event], days: slice) -> tuple[Floats, Floats]:
        """Added friction and added torque, as shares, on `days` counted from the log's start."""
        ship = self.choices
        day = np.arange(-ship.hull_age_days, days.stop, dtype=float)
        hull, propeller, paint = grow(day, self.age[: len(day)], ship.growth, self._jobs(work))
        if ship.growth == "accelerating":
            hull = hull / 2  # So that the rate is her mean over three years, and five do not stop her.
        hull = (1 - ship.paint_share - ship.propeller_share) * hull + ship.paint_share * paint
        rate, wanted = ship.growth_pct_per_year, day >= days.start
        torque = propeller * ship.propeller_share * _TORQUE_SHARE_PER_POINT / np.tanh(1)
        friction = _MOST_FRICTION_SHARE * np.tanh(rate * HULL_SHARE_PER_POINT * hull[wanted] / _MOST_FRICTION_SHARE)
        return friction, rate * torque[wanted]

    def _jobs(self, work: Sequence[Event]) -> list[Job]:
        jobs, cleanings = [], 0
        for event in sorted([*self.choices.events, *work], key=lambda event: event.date):
            day = float((event.date - self.choices.start).days)
            job = Job(day, event.kind == "dry-dock", event.kind == "propeller-cleaning")
            if event.kind == "hull-cleaning":
                reach = sum(_DRAG_SHARES[part] for part in event.parts) if event.parts else event.share or 1.0
                removed = reach * self.thoroughness[cleanings % len(self.thoroughness)]
                job = Job(day, polishes="propeller" in event.parts, hull_share=removed, regrowth=self.regrowth)
                cleanings += 1
            jobs.append(job)
        return jobs


def speed_loss_pct(ship: SimulatedShip, speed_ms: Floats, fouled: Conditions) -> Floats:
    """The loss in calm water of 15 °C, at the power that gives a clean hull `speed_ms` on the same draught."""
    calm = Conditions(fouled.draught_m, fouled.fouling_share, fouled.propeller_fouling_share)
    power_kw = ship.drive(speed_ms, Conditions(fouled.draught_m))[0]
    return 100 * (1 - ship.slowed_to_ms(power_kw, calm, speed_ms) / speed_ms)


def fuel_t_h(ship: SimulatedShip, speed_ms: Floats, met: Conditions, *, clean: bool = False) -> Floats:
    """The main engine's fuel at a speed through the water, with the hull of `met` or a clean one."""
    met = replace(met, fouling_share=0.0, propeller_fouling_share=0.0) if clean else met
    return ship.fuel_kg_h(ship.drive(speed_ms, met)[0]) / 1000


def rows_of(met: Conditions, rows: slice) -> Conditions:
    """The conditions on some of their rows."""
    values = (getattr(met, field.name) for field in fields(met))
    return Conditions(*(value[rows] if isinstance(value, np.ndarray) else value for value in values))


@dataclass(frozen=True)
class Future:
    """The days after the log, which are the same whatever is done to the hull."""

    ship: SimulatedShip
    hull: Hull
    dates: pd.DatetimeIndex
    sea_h: Floats
    ordered_ms: Floats
    speed_ms: Floats
    met: Conditions

    def daily(self, months: int, work: Sequence[Event]) -> pd.DataFrame:
        first: datetime.date = self.dates[0].date()
        count = (self.dates[0] + pd.DateOffset(months=months) - self.dates[0]).days
        if not 0 < count <= len(self.dates):
            raise ValueError(f"months must be from 1 to {int(len(self.dates) / 30.44)}")
        if any(event.date < first for event in work):
            raise ValueError(f"future work must be dated {first} or later, when the log has ended")
        ship, logged, rows = self.ship, self.hull.choices.days, slice(count)
        friction, torque = self.hull.fouling(work, slice(logged, logged + count))
        met = replace(rows_of(self.met, rows), fouling_share=friction, propeller_fouling_share=torque)
        sea_h, wanted_ms = self.sea_h[rows], self.speed_ms[rows]
        power_kw, speed_ms = ship.drive(wanted_ms, met)[0], wanted_ms
        if (power_kw > ship.installed_power_kw).any():
            power_kw = np.minimum(power_kw, ship.installed_power_kw)
            speed_ms = ship.slowed_to_ms(power_kw, met, wanted_ms)
        lost_h = sea_h * (wanted_ms / speed_ms - 1)
        fuel_t = ship.fuel_kg_h(power_kw) / 1000 * (sea_h + lost_h)
        return pd.DataFrame(
            {
                "date": self.dates[rows],
                "speed_loss_pct": speed_loss_pct(ship, self.ordered_ms[rows], met),
                "sea_h": sea_h,
                "main_fuel_t": fuel_t,
                "lost_fuel_t": fuel_t - fuel_t_h(ship, wanted_ms, met, clean=True) * sea_h,
                "lost_h": lost_h,
            }
        )
