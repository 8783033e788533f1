import tomllib

import numpy as np
import pandas as pd
import pytest

from hullwise.fuel.particulars import describe
from hullwise.settings import Vessel


@pytest.fixture(scope="session")
def ferry():
    """The `vessels` table of one ro-pax with MMSI 1."""
    size = {"length_overall_m": 158, "beam_m": 24.5, "design_draught_m": 5.85, "gross_tonnage": 18_500}
    size["aux_power_kw"] = {"berth": 1100, "anchor": 1100, "manoeuvre": 1100, "sea": 1000}
    size["boiler_power_kw"] = {"berth": 390, "anchor": 380, "manoeuvre": 260, "sea": 0}
    return describe(1, type="ro-pax", design_speed_kn=18, installed_power_kw=12_000, sfoc_g_kwh=170, **size)


@pytest.fixture(scope="session")
def track():
    """Makes consecutive hours of ship 1 from speeds and any other columns."""

    def make(sog_kn, start="2024-03-01", **columns):
        time = pd.date_range(start, periods=len(sog_kn), freq="h")
        return pd.DataFrame({"mmsi": 1, "time": time, "sog_kn": np.array(sog_kn, dtype=float), **columns})

    return make


@pytest.fixture(scope="session")
def stated(shared):
    """Reads the ship of a home in the shared folder."""
    return lambda home: Vessel(**tomllib.loads((shared / "homes" / home / "fleet.toml").read_text())["vessels"][0])


@pytest.fixture(scope="session")
def assert_fits():
    """Checks a frame against its table's key and bounds."""

    def check(frame, table):
        frame = table.conform(frame)
        assert not frame.duplicated(list(table.key)).any()
        for column in table.columns:
            if column.kind in ("float", "int"):
                values = frame[column.name].dropna().astype(float)
                low = -np.inf if column.low is None else column.low
                high = np.inf if column.high is None else column.high
                assert (values.between(low, high) & np.isfinite(values)).all(), (
                    column.name,
                    values.agg(["min", "max"]),
                )

    return check
