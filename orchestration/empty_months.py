"""Tells Dagster of the months that have no data, which it would otherwise show as missing."""

from collections.abc import Iterator
from itertools import islice

import dagster as dg

from assets.catalogue import recipes
from assets.freshness import Freshness
from assets.wiring import partition_key
from hullwise.errors import HullwiseError
from orchestration.planning import Scope, next_batch
from resources.dagster_resources import HomeResource
from resources.store import Store

# An event takes Dagster some 15 ms, and a tick has a minute.
_ASSETS_A_TICK = 8


@dg.sensor(minimum_interval_seconds=30, default_status=dg.DefaultSensorStatus.RUNNING)
def empty_month_sensor(context: dg.SensorEvaluationContext, home: HomeResource) -> dg.SensorResult | dg.SkipReason:
    """Marks the months without data as done. A run leaves them out, since they would take longer than the others."""
    try:
        store = Store(home.open())
    except HullwiseError as error:
        return dg.SkipReason(str(error))
    scope = Scope(fetch_months=())
    if next_batch([recipe for recipe in scope.recipes() if not recipe.is_download], store, scope):
        return dg.SkipReason("Which months are empty is known once the results are up to date.")
    events = [event for own in islice(_unmarked(store, context.instance), _ASSETS_A_TICK) for event in own]
    return dg.SensorResult(asset_events=[*events]) if events else dg.SkipReason("Every empty month is marked.")


def _unmarked(store: Store, instance: dg.DagsterInstance) -> Iterator[list[dg.AssetMaterialization]]:
    for recipe in (recipe for recipe in recipes().values() if recipe.is_monthly):
        freshness, key = Freshness(recipe, store), dg.AssetKey(recipe.name)
        known, filled = instance.get_materialized_partitions(key), store.records(recipe.table)
        empty = [
            dg.AssetMaterialization(key, "No data.", {"dagster/partition_row_count": 0}, partition_key(month))
            for month in filter(None, freshness.all_months())
            if partition_key(month) not in known and month not in filled and not freshness.is_stale(month)
        ]
        if empty:
            # An asset's page shows its latest event, which should stay the one with the preview.
            latest = instance.get_latest_materialization_event(key)
            yield [*empty, *filter(None, [latest and latest.asset_materialization])]
