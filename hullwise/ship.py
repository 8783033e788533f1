"""One ship: her particulars, identities, events, curves and settings."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from hullwise.events import Event
from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.ship import PowerModel
from hullwise.fuel.tables import VESSELS
from hullwise.lifetime._terms import guessed_docking_months
from hullwise.lifetime.settings import Prices
from hullwise.settings import Fleet, Vessel
from hullwise.speedloss.ship import ShipData
from hullwise.units import DAYS_PER_MONTH

_FILED = ("date", "kind", "parts", "share", "rating", "cover_pct", "note")
# An office's list and fleet.toml often date the same work a few days apart.
_SAME_WORK_DAYS = 7
_SHORTEST_HABIT_DAYS = 150


class Ship(Vessel):
    """A ship, described with the keys of `[[vessels]]` in `fleet.toml`. What is left out is estimated.

    >>> ship = Ship(type="tanker", length_pp_m=180, events=[{"date": "2021-01-01", "kind": "dry-dock"}])
    >>> ship.particulars["length_pp_m_source"], ship.particulars["beam_m_source"]
    ('stated', 'estimated')
    """

    mmsi: int = Field(default=0, ge=0, le=999_999_999)
    """The ship's Maritime Mobile Service Identity; 0 for none."""
    prices: Prices = Prices()
    """As `[prices]` in `fleet.toml`."""

    @cached_property
    def particulars(self) -> Mapping[str, Any]:
        """Her row of `vessels`: every particular, and beside each its `_source`."""
        return vessels_table({self.mmsi: self}).to_dict("records")[0]

    @cached_property
    def filed_events(self) -> tuple[Event, ...]:
        """Those of `events` that were read from a file."""
        return ()

    def with_records(
        self, log: pd.DataFrame | None = None, hours: pd.DataFrame | None = None, curves: pd.DataFrame | None = None
    ) -> ShipData:
        """As the speed-loss methods take her. Her name and the like are left out, as they change no result."""
        particulars = {name: value for name, value in self.particulars.items() if name not in VESSELS.labels}
        log, hours = (pd.DataFrame() if frame is None else frame for frame in (log, hours))
        return ShipData(log, hours, particulars, self.events, curves, self.speed_loss)

    def with_filed(self, events: Iterable[Event]) -> "Ship":
        """A copy with these events from files too, less those that she already lists."""

        def is_listed(event: Event) -> bool:
            return any(e.kind == event.kind and abs((e.date - event.date).days) <= _SAME_WORK_DAYS for e in self.events)

        added, ship = tuple(event for event in events if not is_listed(event)), self.model_copy()
        vars(ship).pop("docking_habit_months", None)
        vars(ship).update(filed_events=added, events=tuple(sorted((*self.events, *added), key=lambda e: e.date)))
        return ship

    @cached_property
    def power_model(self) -> PowerModel | None:
        """Resistance, power and fuel at any speed and draught; None if her size is not known."""
        return PowerModel.from_row(self.particulars, self.fuel_model)

    @property
    def carries_passengers(self) -> bool:
        return self.particulars["type"] in ("ro-pax", "passenger", "high-speed-craft")

    @cached_property
    def docking_habit_months(self) -> int | None:
        """The usual time between listed dockings. One interval shows no habit, except on a ferry's yearly routine."""
        dates = sorted({event.date.toordinal() for event in self.events if event.kind == "dry-dock"})
        months = [days / DAYS_PER_MONTH for days in np.diff(dates) if days > _SHORTEST_HABIT_DAYS]
        return round(float(np.median(months))) if len(months) >= (1 if self.carries_passengers else 2) else None

    @property
    def usual_docking_months(self) -> int:
        """As stated, else her habit, else a guess."""
        length_m = self.particulars["length_waterline_m"]
        guess = guessed_docking_months(np.inf if pd.isna(length_m) else length_m, self.carries_passengers)
        return self.lifetime.dock_every_months or self.docking_habit_months or guess

    @cached_property
    def curves(self) -> pd.DataFrame | None:
        """Her sea trials, from the file that `speed_power_curves` names."""
        from hullwise.logs.curves import read_curves

        return read_curves(Path(self.speed_power_curves), self.curve_file) if self.speed_power_curves else None


def fleet_ships(fleet: Fleet, vessels: pd.DataFrame, filed_events: pd.DataFrame | None = None) -> Iterator[Ship]:
    """A ship for each row of `vessels`, in order of MMSI. She holds only those settings that `fleet` does."""
    listed, unlisted = {vessel.mmsi: vessel for vessel in fleet.vessels}, fleet.vessel(0)
    filed = {} if filed_events is None else dict(iter(filed_events.groupby("mmsi")))
    prices = {"prices": fleet.prices} if hasattr(fleet, "prices") else {}
    for row in vessels.sort_values("mmsi").to_dict("records"):
        mmsi = int(row["mmsi"])
        vessel = listed.get(mmsi, unlisted)
        ship = Ship.model_construct(vessel.model_fields_set, **{**vars(vessel), **prices, "mmsi": mmsi})
        for name in set(Ship.model_fields) - {*vars(vessel), *prices}:
            del vars(ship)[name]
        vars(ship)["particulars"] = row
        yield ship.with_filed(_events_of(filed[mmsi])) if mmsi in filed else ship


def _events_of(filed: pd.DataFrame) -> list[Event]:
    rows = filed[list(_FILED)].drop_duplicates(list(_FILED[:-1])).to_dict("records")
    return [Event(**{name: value for name, value in row.items() if pd.notna(value)}) for row in rows]
