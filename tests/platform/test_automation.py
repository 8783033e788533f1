"""The definitions, the sensors and the schedule."""

import shutil
from dataclasses import replace

import dagster as dg
import pandas as pd
import pytest

from assets.catalogue import recipes
from hullwise.months import Month
from hullwise.schema import all_tables
from orchestration.definitions import build_definitions
from orchestration.jobs import renew_provisional_downloads
from orchestration.planning import Scope, due_months
from orchestration.sensors import ais_listing_sensor, inbox_sensor, warehouse_sensor
from resources.dagster_resources import HomeResource
from resources.downloads import danish_ais
from resources.home import Home
from resources.inbox import arrivals
from resources.instance import open_instance
from resources.store import Store
from tests.homes import lineage, remade, sql


class Ticker:
    """Evaluates a sensor as the daemon does, keeping its cursor."""

    def __init__(self, sensor, root):
        self.sensor, self.root, self.cursor = sensor, root, None

    def __call__(self):
        context = dg.build_sensor_context(cursor=self.cursor, resources={"home": HomeResource(path=str(self.root))})
        answer = self.sensor(context)
        self.cursor = context.cursor
        return answer


@pytest.fixture
def no_wait(monkeypatch):
    monkeypatch.setattr(arrivals, "QUIET_SECONDS", 0)


def test_every_table_is_a_documented_asset(bare):
    definitions = build_definitions(bare)
    dg.Definitions.validate_loadable(definitions)
    specs = {spec.key.to_user_string(): spec for spec in definitions.resolve_all_asset_specs()}
    assert set(specs) == set(all_tables())
    for name, spec in specs.items():
        assert all([spec.description, spec.code_version, spec.group_name != "default"]), name
        assert all(column.description for column in spec.metadata["dagster/column_schema"].columns), name
    keys = specs["fused_hourly"].partitions_def.get_partition_keys()
    assert (keys[0], keys[-1]) == ("2021-01-01", f"{Month.current()}-01")
    assert {sensor.default_status for sensor in definitions.sensors} == {dg.DefaultSensorStatus.RUNNING}


def test_history_is_kept_in_the_home_without_telemetry(reference):
    with open_instance(Home.open(reference)) as instance:
        assert not instance.telemetry_enabled
        assert len(instance.get_materialized_partitions(dg.AssetKey("fused_hourly"))) == 3
        shown = instance.get_latest_materialization_event(dg.AssetKey("fused_hourly")).asset_materialization.metadata
    assert {"dagster/partition_row_count", "preview", "plot"} <= set(shown)


def test_a_month_without_data_is_an_empty_month(finished):
    monthly = [dg.AssetKey(name) for name, recipe in recipes().items() if recipe.is_monthly]
    job, before = build_definitions(Home.open(finished)).resolve_implicit_global_asset_job_def(), lineage(finished)
    with open_instance(Home.open(finished)) as instance:
        assert job.execute_in_process(instance=instance, partition_key="2024-06-01", asset_selection=monthly).success
    assert set().union(*remade(finished, before).values()) == {"2024-06"}
    assert sql(finished, "SELECT sum(rows) FROM lineage WHERE month = '2024-06-01'") == [(0,)]


def test_an_asset_of_your_own_can_read_a_month(finished):
    ours, months = build_definitions(Home.open(finished)), []

    @dg.asset(partitions_def=ours.resolve_assets_def("fuel_hourly").partitions_def)
    def mine(fuel_hourly):
        months.extend(fuel_hourly["time"].dt.month.unique())

    job = dg.Definitions.merge(ours, dg.Definitions(assets=[mine])).resolve_implicit_global_asset_job_def()
    with open_instance(Home.open(finished)) as instance:
        job.execute_in_process(instance=instance, partition_key="2023-02-01", asset_selection=[mine.key])
    assert months == [2]


def test_a_new_file_refreshes_its_month_through_to_the_report(finished, no_wait):
    tick, before = Ticker(inbox_sensor, finished), lineage(finished)
    assert "up to date" in tick().skip_message
    header = "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading\n"
    rows = [f"219990001,2023-06-15T10:{minute:02d}:00,{55 + minute / 300},13.0,12.0,0.0,0\n" for minute in range(60)]
    (finished / "inbox" / "ais" / "june.csv").write_text(header + "".join(rows))
    request = tick()
    assert "No file is new" in tick().skip_message
    home = Home.open(finished)
    with open_instance(home) as instance:
        job = build_definitions(home).resolve_job_def("refresh")
        tags = {"dagster/sensor_name": "inbox_sensor", "dagster/run_key": request.run_key}
        assert job.execute_in_process(run_config=request.run_config, instance=instance, tags=tags).success
        runs = instance.get_runs()
    assert len(runs) > 1 and {run.tags.get("dagster/sensor_name") for run in runs} == {"inbox_sensor"}
    assert sum("dagster/run_key" in run.tags for run in runs) == 1
    made = remade(finished, before)
    assert made["ais_positions"] == made["fused_hourly"] == made["fuel_hourly"] == {"2023-06"}
    assert "vessel_reports" in made
    assert "era5_grid" not in made


def test_the_sensor_waits_for_a_file_that_is_being_written(finished, monkeypatch):
    tick = Ticker(inbox_sensor, finished)
    assert "Waiting until" in tick().skip_message
    monkeypatch.setattr(arrivals, "QUIET_SECONDS", 0)
    tick()
    whole, copy = next((finished / "inbox" / "ais").glob("*.zip")), finished / "inbox" / "ais" / "copy.zip"
    copy.write_bytes(whole.read_bytes()[:5000])
    assert tick().skip_message == "Waiting until inbox/ais/copy.zip is fully written."
    shutil.copy(whole, copy)
    assert tick().run_key


def test_a_file_that_is_being_written_is_left_unread(fresh):
    from assets.building import build

    waiting = sorted((fresh / "inbox" / "ais").iterdir())[0]
    store = Store(replace(Home.open(fresh), unsettled=frozenset({f"inbox/ais/{waiting.name}"})))
    ((_, record),) = build(recipes()["ais_files"], store, [None], "run", print)
    assert record.rows == 2
    assert due_months(recipes()["ais_files"], Store(Home.open(fresh)), Scope()) == (None,)


def test_broken_settings_stop_the_sensor_with_their_message(bare):
    bare.settings_file.write_text('first_mont = "2021-01"\n')
    assert "first_month" in Ticker(inbox_sensor, bare.root)().skip_message


def test_the_listing_sensor_asks_once_for_each_new_day(bare, monkeypatch):
    now, listing = Month.current(), []
    monkeypatch.setattr(danish_ais, "list_archives", lambda _settings: listing)
    tick = Ticker(ais_listing_sensor, bare.root)
    assert "off" in tick().skip_message
    bare.settings_file.write_text('first_month = "2021-01"\n[ais]\ndownload = true\nurl = "http://127.0.0.1:9"\n')
    assert "no new day" in tick().skip_message
    listing.append(type("Listed", (), {"key": f"aisdk-{now}-01.zip", "size": 1, "month": now}))
    assert tick().run_config["ops"]["materialise_what_is_stale"]["config"] == {"fetch_months": [str(now)]}
    assert "no new day" in tick().skip_message
    assert due_months(recipes()["ais_downloads"], Store(bare), Scope(fetch_months=[now])) == (now,)


def test_the_schedule_renews_provisional_months_only(bare):
    resource, table = HomeResource(path=str(bare.root)), all_tables()["weather_downloads"]
    assert isinstance(renew_provisional_downloads(home=resource), dg.SkipReason)
    for month, is_final in (Month(2021, 1), True), (Month(2021, 2), False):
        rows = pd.DataFrame({table.time_column: [month.start], "is_final": is_final})
        Store(bare).write(table, month, rows, "run", "1", "fingerprint")
    request = renew_provisional_downloads(home=resource)
    assert request.run_config["ops"]["materialise_what_is_stale"]["config"] == {"fetch_months": ["2021-02"]}


def test_the_schedule_tries_again_for_weather_that_could_not_be_fetched(finished):
    resource, settings = HomeResource(path=str(finished)), finished / "fleet.toml"
    assert isinstance(renew_provisional_downloads(home=resource), dg.SkipReason)
    settings.write_text(f"{settings.read_text()}\n[era5]\ndownload = true\n")
    request = renew_provisional_downloads(home=resource)
    assert request.run_config["ops"]["materialise_what_is_stale"]["config"] == {"fetch_months": []}


def test_a_sensor_rebuilds_a_deleted_warehouse(finished):
    (finished / "warehouse.duckdb").unlink()
    warehouse_sensor(home=HomeResource(path=str(finished)))
    assert sql(finished, "SELECT count(*) FROM vessels") == [(2,)]
