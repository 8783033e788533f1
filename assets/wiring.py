"""Turns a recipe into a Dagster asset."""

import inspect
import logging
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from assets import checks, previews
from assets.building import build
from assets.catalogue import recipes
from assets.freshness import Freshness
from assets.stage import Recipe
from hullwise.errors import explain
from hullwise.months import Month
from resources.dagster_resources import HomeResource
from resources.store import Store

PROGRESS = logging.getLogger("hullwise.progress")

# Dagster is held to one minor version, so its notes on beta parameters are of no use to a user.
warnings.filterwarnings("ignore", category=dg.BetaWarning)


def partition_key(month: Month) -> str:
    return f"{month}-01"


def to_asset(recipe: Recipe, partitions: dg.TimeWindowPartitionsDefinition) -> dg.AssetsDefinition:
    # One run a month lets a backfill go in parallel; a recipe that computes all months at once needs just one.
    by_month = recipe.is_monthly and recipe.reach == "month"
    policy = dg.BackfillPolicy.multi_run(1) if by_month else dg.BackfillPolicy.single_run()

    @dg.asset(
        name=recipe.name,
        description=inspect.getdoc(recipe.function),
        group_name=recipe.group,
        code_version=recipe.version,
        kinds={"duckdb"},
        deps=[_dependency(recipe, recipes()[name]) for name in recipe.upstream if name in recipes()],
        partitions_def=partitions if recipe.is_monthly else None,
        backfill_policy=policy,
        check_specs=checks.specs(recipe),
        metadata={"dagster/column_schema": previews.column_docs(recipe.table), "dagster/table_name": recipe.name},
    )
    def asset(context: dg.AssetExecutionContext, home: HomeResource) -> Iterator[dg.Output | dg.AssetCheckResult]:
        months = [Month.parse(key) for key in context.partition_keys] if recipe.is_monthly else [None]
        try:
            store = Store(home.open())
            if recipe.is_monthly:
                _refresh_prerequisites(context, recipe, store)
            shown = _materialise(context, recipe, store, months)
        except Exception as error:
            if message := explain(error):
                raise dg.Failure(message, allow_retries=False) from None
            raise
        for month, metadata in shown.items():
            context.add_asset_metadata(metadata, partition_key=partition_key(month) if month else None)
        record = store.record(recipe.table, None)
        yield dg.Output(
            store.paths(recipe.table, months), data_version=dg.DataVersion(record.digest) if record else None
        )
        yield from checks.results(recipe, store, months)

    return asset


def _materialise(
    context: dg.AssetExecutionContext, recipe: Recipe, store: Store, months: Sequence[Month | None]
) -> dict[Month | None, dict[str, Any]]:
    def say(line: str) -> None:
        context.log.info(line)
        PROGRESS.info(line)

    shown: dict[Month | None, dict[str, Any]] = {}
    PROGRESS.info("", extra={"asset": recipe.name, "done": 0, "total": len(months), "rows": 0})
    try:
        rows = 0
        for month, record in build(recipe, store, months, context.run.run_id, say):
            shown[month] = previews.describe(recipe, store, month, record)
            rows += record.rows
            PROGRESS.info("", extra={"asset": recipe.name, "done": len(shown), "total": len(months), "rows": rows})
    except Exception:
        # The months before a failure are stored, and Dagster should know.
        _announce(context, recipe, shown)
        raise
    return shown


def _refresh_prerequisites(context: dg.AssetExecutionContext, recipe: Recipe, store: Store) -> None:
    """A backfill of monthly assets alone must not take an unread inbox for an empty one."""
    for parent in (recipes()[name] for name in recipe.upstream if name in recipes()):
        if parent.on_demand or parent.lists_files:
            _refresh_prerequisites(context, parent, store)
            with store.home.lock(parent.name):
                if Freshness(parent, store).is_stale(None):
                    _announce(context, parent, _materialise(context, parent, store, [None]))


def _announce(context: dg.AssetExecutionContext, recipe: Recipe, shown: dict[Month | None, dict[str, Any]]) -> None:
    for month, metadata in shown.items():
        context.log_event(
            dg.AssetMaterialization(recipe.name, metadata=metadata, partition=partition_key(month) if month else None)
        )


def _dependency(recipe: Recipe, parent: Recipe) -> dg.AssetDep:
    mapping: dg.PartitionMapping | None = None
    if recipe.is_monthly and parent.is_monthly:
        if recipe.reach != "month":
            mapping = dg.AllPartitionMapping()
        elif parent.name in recipe.edges:
            mapping = dg.TimeWindowPartitionMapping(-1, 1, allow_nonexistent_upstream_partitions=True)
    return dg.AssetDep(parent.name, partition_mapping=mapping)
