from functools import cached_property

import numpy as np
import pandas as pd
import pytest

from assets import lifetime
from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.tables import VESSELS
from hullwise.schema import all_tables
from hullwise.settings import Fleet

MMSI = 219999001
TANKER = {"type": "tanker", "length_pp_m": 180, "beam_m": 32.2, "design_draught_m": 11.5, "design_speed_kn": 14.8}


class Stage:
    """The fouling and lifetime assets on given input tables. Each table is an attribute, made when first asked for."""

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

    def __getattr__(self, name):
        table, recipe = all_tables()[name], getattr(lifetime, name, None)
        frame = table.empty()
        if recipe is not None:
            fleet = self.fleet.restricted_to(recipe.settings)
            given = {key: fleet if key == "fleet" else getattr(self, key) for key in recipe.parameters}
            frame = table.conform(recipe(**given))
            assert not frame.duplicated(list(table.key)).any()
            for column in table.columns:
                assert column.low is None or not (frame[column.name] < column.low).any(), column.name
                assert column.high is None or not (frame[column.name] > column.high).any(), column.name
        setattr(self, name, frame)
        return frame


def steady_days(days=365, **columns):
    steady = {"observed_h": 24.0, "idle_h": 12.0, "sea_temp_c": 20.0, "stw_kn": 13.0, "main_fuel_t": 10.0}
    dates = pd.date_range("2021-01-01", periods=days)
    return pd.DataFrame({"mmsi": MMSI, "date": dates, "source": "ais", "fuel_source": "model", **steady, **columns})


def measured_tables(daily_loss_pct, method="hybrid", half_range_pct=0.3, unlisted=(), rising=True):
    """The speed-loss tables of a ship whose true loss on each day from 2021 on is given."""
    monthly = pd.Series(daily_loss_pct, pd.date_range("2021-01-01", periods=len(daily_loss_pct))).resample("MS").mean()
    ship, loss = {"mmsi": MMSI, "method": method, "is_default": True}, monthly.to_numpy()
    interval = {"low_pct": loss - half_range_pct, "high_pct": loss + half_range_pct}
    return {
        "operating_daily": steady_days(len(daily_loss_pct), **({"fuel_source": "log"} if method == "hybrid" else {})),
        "twin_models": pd.DataFrame([{**ship, "reference": "docking", "speed_exponent": 3.0}]),
        "speed_loss_monthly": pd.DataFrame(
            {**ship, "month": monthly.index, "speed_loss_pct": loss, "days": 20, **interval}
        ),
        "speed_loss_changes": pd.DataFrame(
            [{**ship, "time": day, "step_pct": -2.0, "listed": False} for day in unlisted]
        ),
        "speed_loss_trends": pd.DataFrame([{**ship, "is_significant": rising, "drift_pct_per_year": np.ptp(loss)}]),
    }


@pytest.fixture
def stage():
    return Stage


@pytest.fixture
def days():
    return steady_days


@pytest.fixture
def measured():
    return measured_tables
