"""The assets from operating days to advice, on invented input tables."""

from functools import cached_property

import numpy as np
import pandas as pd

from assets import lifetime
from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.tables import VESSELS
from hullwise.schema import all_tables
from hullwise.settings import Fleet

MMSI = 219999001
TANKER = {"type": "tanker", "length_pp_m": 180, "beam_m": 32.2, "design_draught_m": 11.5, "design_speed_kn": 14.8}
DOCKED = [{"date": "2021-01-01", "kind": "dry-dock"}]
DAY = np.arange(730)
STEADY_PCT = 4 * DAY / 365
_RECIPES = (lifetime.operating_daily, lifetime.fouling_rates, lifetime.condition, lifetime.decision)


class Stage:
    """Each table is an attribute, made when first asked for and held against its declared key and bounds."""

    def __init__(self, tables, prices=None, particulars=TANKER, **vessel):
        entry = {"mmsi": MMSI, **particulars, **vessel}
        self.fleet = Fleet.model_validate({"first_month": "2021-01", "vessels": [entry], "prices": prices or {}})
        for name, frame in tables.items():
            setattr(self, name, all_tables()[name].conform(frame))

    @cached_property
    def vessels(self):
        return VESSELS.conform(vessels_table({MMSI: self.fleet.vessels[0]}))

    @cached_property
    def advice(self):
        return self.cleaning_advice.iloc[0]

    @cached_property
    def past(self):
        return self.hull_condition.query("~is_forecast").set_index("month")

    @property
    def now(self):
        return self.past.iloc[-1]

    @property
    def assumed(self):
        return self.lifetime_assumptions.set_index("setting")

    def __getattr__(self, name):
        recipe = next((recipe for recipe in _RECIPES if all_tables()[name] in recipe.tables), None)
        if recipe is None:
            return all_tables()[name].empty()
        fleet = self.fleet.restricted_to(recipe.settings)
        made = recipe.function(**{key: fleet if key == "fleet" else getattr(self, key) for key in recipe.parameters})
        for table in recipe.tables:
            frame = table.conform(made[table.name] if isinstance(made, dict) else made)
            assert not frame.duplicated(list(table.key)).any()
            for column in table.columns:
                assert column.low is None or not (frame[column.name] < column.low).any(), column.name
                assert column.high is None or not (frame[column.name] > column.high).any(), column.name
            setattr(self, table.name, frame)
        return getattr(self, name)


def tracked(days=365, **columns):
    """A ship that is at sea half of every day, with no log."""
    steady = {"observed_h": 24.0, "idle_h": 12.0, "sea_temp_c": 20.0, "stw_kn": 13.0, "main_fuel_t": 10.0}
    dates = pd.date_range("2021-01-01", periods=days)
    rows = {"mmsi": MMSI, "date": dates, "source": "ais", "fuel_source": "model", **steady, **columns}
    return {"operating_daily": pd.DataFrame(rows)}


def logged(change_pct, noise_pct=0.4, unlisted=(), seed=0, **columns):
    """The same ship with a log, which shows this change of speed on each day from 2021 on."""
    ship, days = {"mmsi": MMSI, "method": "hybrid", "is_default": True}, tracked(len(change_pct), **columns)
    seen_pct = change_pct + np.random.default_rng(seed).normal(0, noise_pct, len(change_pct))
    daily = {
        "day": days["operating_daily"]["date"],
        "speed_loss_pct": seen_pct,
        "duration_h": 12.0,
        "weight_share": 1.0,
    }
    steps = [{**ship, "time": day, "step_pct": size, "listed": False} for day, size in unlisted]
    return {
        "operating_daily": days["operating_daily"].assign(source="log", fuel_source="log"),
        "twin_models": pd.DataFrame([{**ship, "status": "ok", "speed_exponent": 3.0}]),
        "speed_loss_daily": pd.DataFrame(ship | daily),
        "speed_loss_changes": pd.DataFrame(steps),
    }
