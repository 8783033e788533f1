"""What Dagster shows as stale or missing is what the planner would make."""

import shutil

import dagster as dg
import pytest
from dagster._core.asset_graph_view.asset_graph_view import AssetGraphView
from dagster._core.definitions.data_version import CachingStaleStatusResolver, StaleStatus

from assets.catalogue import recipes
from assets.freshness import Freshness
from hullwise.months import Month
from orchestration import empty_months
from orchestration.definitions import build_definitions
from orchestration.planning import Scope, due_months
from orchestration.refresh import refresh
from resources.dagster_resources import HomeResource
from resources.home import Home
from resources.instance import open_instance
from resources.store import Store
from tests.platform.test_staleness import edit


@pytest.fixture
def home(reference, tmp_path):
    return Home.open(shutil.copytree(reference, tmp_path / "home"))


def not_fresh_in_the_ui(home, instance):
    definitions = build_definitions(home)
    view = AssetGraphView.for_test(definitions, instance)
    resolver = CachingStaleStatusResolver(instance, view.asset_graph, view)
    return {name for name in recipes() if resolver.get_status(dg.AssetKey(name)) != StaleStatus.FRESH}


def test_a_changed_price_shows_as_stale_until_the_next_run(home):
    with open_instance(home) as instance:
        assert not_fresh_in_the_ui(home, instance) == set()
        edit(home.root, "fuel_per_t = 650", "fuel_per_t = 900")
        due = {name for name, own in recipes().items() if due_months(own, Store(home), Scope()) == (None,)}
        assert "cleaning_advice" in due
        assert not_fresh_in_the_ui(home, instance) == due
        # A name changes `vessels`, but no figure that is made from it.
        edit(home.root, 'name = "Simulated ferry"', 'name = "Simulated boat"')
        assert not refresh(home, instance, Scope()).problems
        assert not_fresh_in_the_ui(home, instance) == set()


def test_months_without_data_are_not_missing(home, monkeypatch):
    # Four months of the home's years keep this quick.
    monkeypatch.setattr(Freshness, "all_months", lambda _self: Month(2023, 1).through(Month(2023, 4)))
    with open_instance(home) as instance:
        context = dg.build_sensor_context(instance=instance, resources={"home": HomeResource(path=str(home.root))})
        while isinstance(result := empty_months.empty_month_sensor(context), dg.SensorResult):
            for event in result.asset_events:
                instance.report_runless_asset_event(event)
        for name in (name for name, recipe in recipes().items() if recipe.is_monthly):
            assert len(instance.get_materialized_partitions(dg.AssetKey(name))) == 4, name
        latest = instance.get_latest_materialization_event(dg.AssetKey("fused_hourly"))
        assert "preview" in latest.asset_materialization.metadata
        assert not_fresh_in_the_ui(home, instance) == set()
