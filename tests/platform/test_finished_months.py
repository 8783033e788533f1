"""In a large home, a new day leaves the assessment of unlisted ships as it is, whatever the order of the data."""

import pandas as pd
import pytest

from assets import finished_months
from assets.building import build_tables
from assets.stage import table_asset
from hullwise.fuel.tables import FUEL_TOTALS
from hullwise.months import Month
from hullwise.operating.tables import ASSESSED_UNTIL
from hullwise.schema import MMSI, Column, Table
from hullwise.weather.tables import FUSED_HOURLY
from resources.store import Store

LISTED, A, B, NEW = 219000001, 219000002, 219000003, 219000004
SEEN = Table("seen", "", (MMSI, Column("last", "time", ""), Column("totals", "int", "")), key=("mmsi",))
calls = []


@table_asset(SEEN, group="test", by_ship=True, by_finished_months=True)
def seen(fused_hourly, fuel_totals, ships):
    calls.extend(ships)
    last, totals = fused_hourly.groupby("mmsi")["time"].max(), fuel_totals.groupby("mmsi").size()
    return pd.DataFrame({"last": last, "totals": totals}).reset_index()


def arrives(store, last_day, stray=None):
    """Three ships send from January on, and a fourth from February. Returns the ships that are assessed again."""
    days = pd.date_range("2021-01-01", last_day)
    hours = pd.DataFrame({"mmsi": [LISTED, A, B, NEW]}).merge(pd.DataFrame({"time": days}), how="cross")
    hours = hours.query("mmsi != @NEW or time >= '2021-02-01'")
    hours = pd.concat([hours, pd.DataFrame({"mmsi": [A], "time": pd.to_datetime([stray])}).dropna()])
    totals = []
    for period, unit in ("month", "M"), ("year", "Y"):
        sizes = hours.groupby(["mmsi", hours["time"].dt.to_period(unit).dt.start_time.rename("start")]).size()
        totals.append(sizes.rename("covered_h").reset_index().assign(period=period))
    store.write(FUEL_TOTALS, None, pd.concat(totals), "run", "1", "")
    for start, own in hours.groupby(hours["time"].dt.to_period("M").dt.start_time):
        store.write(FUSED_HOURLY, Month.of(start), own, "run", "1", "")
    calls.clear()
    for recipe in finished_months.assessed_until, seen:
        list(build_tables(recipe, store, [None], "run", print))
    return list(calls)


@pytest.fixture
def store(bare, monkeypatch):
    monkeypatch.setattr(finished_months, "MOST_UNLISTED_IN_FULL", 2)
    bare.settings_file.write_text(f'first_month = "2021-01"\n[[vessels]]\nmmsi = {LISTED}\n')
    return Store(bare)


def test_a_new_day_redoes_only_listed_ships_and_those_without_a_finished_month(store):
    assert arrives(store, "2021-02-27") == [LISTED, A, B, NEW]
    for day in "2021-02-28", "2021-03-01":
        assert arrives(store, day) == [LISTED, NEW]
    found = store.read(SEEN)
    assert found["last"].dt.strftime("%m-%d").tolist() == ["03-01", "01-31", "01-31", "03-01"]
    assert found["totals"].tolist() == [4, 1, 1, 3]
    assert arrives(store, "2021-03-03") == [LISTED, A, B, NEW]
    assert store.read(SEEN)["last"].dt.strftime("%m-%d").tolist() == ["03-03", "02-28", "02-28", "02-28"]


def test_one_ships_wrong_clock_ends_no_month(store):
    arrives(store, "2021-02-27", stray="2021-09-15")
    assert set(store.read(ASSESSED_UNTIL)["until"]) == {pd.Timestamp("2021-02-01")}


def test_a_small_home_is_assessed_to_the_day(store, monkeypatch):
    arrives(store, "2021-02-27")
    monkeypatch.setattr(finished_months, "MOST_UNLISTED_IN_FULL", 3)
    arrives(store, "2021-02-27")
    assert store.read(ASSESSED_UNTIL).empty
    assert set(store.read(SEEN)["last"]) == {pd.Timestamp("2021-02-27")}
