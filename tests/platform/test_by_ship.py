"""Recipes that go by ship: what is kept, what is computed again, and that batches leave no trace in the tables."""

from dataclasses import replace

import pandas as pd
import pytest

from assets import batches
from assets.building import build_tables
from assets.catalogue import recipes
from assets.freshness import Freshness
from assets.stage import table_asset
from hullwise.ais.tables import AIS_HOURLY
from hullwise.months import Month
from hullwise.schema import MMSI, Column, Table
from resources.store import Store

A, B, C = 219000001, 219000002, 219000003
JANUARY, FEBRUARY = Month(2021, 1), Month(2021, 2)
SPEED = Column("sog_kn", "float", "")
MEANS = Table("means", "", (MMSI, SPEED), key=("mmsi",))
FAST = Table("fast", "", (MMSI, Column("time", "time", ""), SPEED), key=("mmsi", "time"), time_column="time")
calls = []


@table_asset((MEANS, FAST), group="test", by_ship=True, reach="all", settings=("vessels.events", "prices"))
def summary(ais_hourly, ships):
    assert set(ais_hourly["mmsi"]) <= set(ships)
    calls.append(ships)
    means = ais_hourly.groupby("mmsi", as_index=False)["sog_kn"].mean()
    return {"means": means, "fast": ais_hourly.loc[ais_hourly["sog_kn"] > 10, FAST.names]}


def put(store, month, speeds):
    rows = pd.DataFrame({"mmsi": list(speeds), "time": month.start, "sog_kn": list(speeds.values())})
    store.write(AIS_HOURLY, month, rows, "run", "1", "fingerprint")


def computed(store, recipe=summary):
    calls.clear()
    list(build_tables(recipe, store, [None], "run", print))
    assert not any(Freshness(own, store).is_stale(month) for own in recipe.outputs for month in store.months(own.table))
    return list(calls)


def stored(store, table):
    return store.read(table)[["mmsi", "sog_kn"]].to_numpy().tolist()


@pytest.fixture
def store(bare):
    store = Store(bare)
    put(store, JANUARY, {C: 8.0, A: 12.0, B: 14.0})
    put(store, FEBRUARY, {A: 16.0, B: 6.0})
    assert computed(store) == [[A, B, C]]
    return store


def test_only_the_changed_ship_is_computed(store):
    assert computed(store) == []
    put(store, FEBRUARY, {A: 2.0, B: 6.0})
    assert computed(store) == [[A]]
    assert stored(store, MEANS) == [[A, 7], [B, 10], [C, 8]]
    assert stored(store, FAST) == [[A, 12], [B, 14]]


def test_a_ship_that_is_gone_loses_her_rows(store):
    put(store, JANUARY, {A: 12.0, B: 14.0})
    assert computed(store) == []
    assert stored(store, MEANS) == [[A, 14], [B, 10]]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        (f'[[vessels]]\nmmsi = {B}\nevents = [{{ date = 2021-01-01, kind = "dry-dock" }}]', [[B]]),
        (f'[[vessels]]\nmmsi = {B}\nname = "Not read"', []),
        ("[prices]\nfuel_per_t = 1", [[A, B, C]]),
    ],
)
def test_settings(store, setting, expected):
    store.home.settings_file.write_text(f'first_month = "2021-01"\n{setting}')
    assert computed(store) == expected


def test_new_code_or_lost_files_compute_all(store):
    assert computed(store, replace(summary, version="2")) == [[A, B, C]]
    calls.clear()
    assert computed(store, replace(summary, version="2", intact=lambda home: bool(calls))) == [[A, B, C]]


def test_lost_rows_are_never_taken_as_kept(store):
    store.path(FAST, FEBRUARY).write_bytes(b"cut short")
    assert computed(store) == [[A]]
    assert stored(store, FAST) == [[A, 12], [B, 14], [A, 16]]


def test_asking_for_one_month_leaves_the_fresh_ones_alone(store):
    assert [(own.name, month) for own, month, _ in build_tables(summary, store, [FEBRUARY], "run", print)] == [
        ("fast", FEBRUARY)
    ]


def test_smaller_batches_give_the_same_tables(store, monkeypatch):
    before = {table: store.read(table) for table in summary.tables}
    monkeypatch.setattr(batches, "ROWS_A_BATCH", 3)
    assert computed(store, replace(summary, version="2")) == [[A], [B, C]]
    for table, expected in before.items():
        pd.testing.assert_frame_equal(store.read(table), expected)


def test_this_process_local_processes_and_a_cluster_give_one_table(bare, monkeypatch):
    distributed = pytest.importorskip("distributed")
    store, recipe = Store(bare), recipes()["grey_box_totals"]
    hours = pd.DataFrame({"mmsi": [C, A, B] * 4, "time": pd.date_range(JANUARY.start, periods=12, freq="h")})
    hours = hours.assign(fuel_at_observed_speed_kg=hours.index / 7, fuel_at_predicted_speed_kg=hours.index / 6)
    store.write(recipe.sources[0], JANUARY, hours, "run", "1", "fingerprint")

    def made_with(setting):
        bare.settings_file.write_text(f'first_month = "2021-01"\n[cluster]\n{setting}')
        store.remove(recipe.table, None)
        list(build_tables(recipe, store, [None], "run", print))
        return store.read(recipe.table)

    monkeypatch.setattr(batches, "SHIPS_A_BATCH", 1)
    expected = made_with("local_workers = 1")
    assert expected["mmsi"].tolist() == [A, B, C]
    pd.testing.assert_frame_equal(made_with("local_workers = 2"), expected, check_exact=True)
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:
        found = made_with(f'scheduler = "{cluster.scheduler_address}"')
        assert cluster.scheduler.n_tasks == 3
    pd.testing.assert_frame_equal(found, expected, check_exact=True)
