"""Each asset check fails when it should."""

import pandas as pd
import pytest

from assets import checks
from assets.catalogue import recipes
from hullwise.months import Month
from resources.store import Store

JANUARY = Month(2021, 1)
GOOD = {"mmsi": 219000001, "time": pd.to_datetime(["2021-01-05", "2021-01-06"]), "lat": 55.0, "sog_kn": 10.0}


def failed(home, asset, **changes):
    store, recipe = Store(home), recipes()[asset]
    rows = pd.DataFrame(GOOD | changes).filter(recipe.table.names)
    store.write(recipe.table, JANUARY, rows, "run", "1", "fingerprint")
    return {result.check_name for result in checks.results(recipe, store, [JANUARY]) if not result.passed}


@pytest.mark.parametrize(
    ("asset", "changes", "expected"),
    [
        ("ais_hourly", {}, set()),
        ("ais_hourly", {"time": pd.to_datetime(["2021-01-05"] * 2)}, {"keys"}),
        ("ais_positions", {"time": pd.to_datetime(["2021-01-05"] * 2)}, {"keys"}),
        ("ais_hourly", {"lat": 91.0}, {"ranges"}),
        ("ais_hourly", {"sog_kn": [10.0, None]}, {"coverage"}),
    ],
)
def test_checks(bare, asset, changes, expected):
    assert failed(bare, asset, **changes) == expected


def test_rows_in_are_compared_with_rows_out(bare):
    assert "rows_in_equal_rows_out" in failed(bare, "fuel_hourly")
