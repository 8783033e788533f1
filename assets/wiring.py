"""Turns a recipe into a Dagster asset."""

import inspect
import logging
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from assets import checks, previews
from assets.building import Stored, build_tables
from assets.catalogue import recipes
from assets.freshness import Freshness
from assets.stage import Recipe
from hullwise.errors import explain
from hullwise.months import Month
from resources.dagster_resources import HomeResource
from resources.patience import month_by_month
from resources.store import Store

PROGRESS = logging.getLogger("hullwise.progress")

Months = Sequence[Month | None]
Shown = dict[tuple[str, Month | None], dict[str, Any]]

# Dagster is held to one minor version, so its notes on beta parameters are of no use to a user.
warnings.filterwarnings("ignore", category=dg.BetaWarning)


def partition_key(month: Month) -> str:
    return f"{month}-01"


def to_asset(recipe: Recipe, partitions: dg.TimeWindowPartitionsDefinition) -> dg.AssetsDefinition:
    """One step, which makes all the recipe's tables, whichever of them were asked for."""

    @dg.multi_asset(
        name=recipe.tables[0].name,
        description=inspect.getdoc(recipe.function),
        outs={
            output.name: dg.AssetOut.from_spec(_spec(output, partitions), is_required=not recipe.together)
            for output in recipe.outputs
        },
        deps=[_dependency(recipe, recipes()[name]) for name in recipe.upstream if name in recipes()],
        check_specs=[spec for output in recipe.outputs for spec in checks.specs(output)],
        can_subset=bool(recipe.together),
        # One run a month lets a backfill go in parallel; a recipe that computes all months at once needs just one.
        backfill_policy=dg.BackfillPolicy.multi_run(1) if recipe.by_month else dg.BackfillPolicy.single_run(),
    )
    def asset(context: dg.AssetExecutionContext, home: HomeResource) -> Iterator[dg.Output | dg.AssetCheckResult]:
        chosen = [output for output in recipe.outputs if dg.AssetKey(output.name) in context.selected_asset_keys]
        is_monthly = any(output.is_monthly for output in chosen or recipe.outputs) and _has_months(context)
        months: Months = [Month.parse(key) for key in context.partition_keys] if is_monthly else [None]
        try:
            store = Store(home.open())
            if is_monthly:
                _refresh_prerequisites(context, recipe, store)
            shown = _materialise(context, recipe, store, months) if chosen else {}
        except Exception as error:
            if message := explain(error):
                raise dg.Failure(message, allow_retries=False) from None
            raise
        for output in recipe.outputs:
            own = months if output.is_monthly else [None]
            if output in chosen:
                for month in own:
                    metadata = shown.pop((output.name, month))
                    context.add_asset_metadata(metadata, output.name, partition_key(month) if month else None)
                record = store.record(output.table, None)
                version = dg.DataVersion(record.digest) if record else None
                yield dg.Output(store.paths(output.table, own), output.name, data_version=version)
            if any(key.asset_key == dg.AssetKey(output.name) for key in context.selected_asset_check_keys):
                yield from checks.results(output, store, own)
        _announce(context, shown)

    return asset


def _has_months(context: dg.AssetExecutionContext) -> bool:
    return context.has_partition_key or context.has_partition_key_range


def _spec(recipe: Recipe, partitions: dg.TimeWindowPartitionsDefinition) -> dg.AssetSpec:
    return dg.AssetSpec(
        recipe.name,
        description=recipe.table.doc if recipe.together else inspect.getdoc(recipe.function),
        group_name=recipe.group,
        code_version=recipe.code_version,
        kinds={"duckdb"},
        partitions_def=partitions if recipe.is_monthly else None,
        metadata={"dagster/column_schema": previews.column_docs(recipe.table), "dagster/table_name": recipe.name},
    )


def _materialise(context: dg.AssetExecutionContext, recipe: Recipe, store: Store, months: Months) -> Shown:
    def say(line: str) -> None:
        context.log.info(line)
        PROGRESS.info(line)

    def build(some: Months) -> Iterator[Stored]:
        return build_tables(recipe, store, some, context.run.run_id, say)

    stored = month_by_month(months, lambda month: build([month])) if recipe.is_download else build(months)
    shown: Shown = {}
    PROGRESS.info("", extra={"asset": recipe.name, "done": 0, "total": len(months), "rows": 0})
    try:
        rows = 0
        for output, month, record in stored:
            shown[output.name, month] = previews.describe(output, store, month, record)
            rows += record.rows
    except Exception:
        # The months before a failure are stored, and Dagster should know.
        _announce(context, shown)
        raise
    PROGRESS.info("", extra={"asset": recipe.name, "done": len(months), "total": len(months), "rows": rows})
    return shown


def _refresh_prerequisites(context: dg.AssetExecutionContext, recipe: Recipe, store: Store) -> None:
    """A backfill of monthly assets alone must not take an unread inbox for an empty one."""
    for parent in (recipes()[name] for name in recipe.upstream if name in recipes()):
        if parent.on_demand or parent.lists_files:
            _refresh_prerequisites(context, parent, store)
            with store.home.lock(parent.name):
                if Freshness(parent, store).is_stale(None):
                    _announce(context, _materialise(context, parent, store, [None]))


def _announce(context: dg.AssetExecutionContext, shown: Shown) -> None:
    """Tell Dagster of what was stored beside the step's outputs."""
    for (name, month), metadata in shown.items():
        context.log_event(
            dg.AssetMaterialization(name, metadata=metadata, partition=partition_key(month) if month else None)
        )


def _dependency(recipe: Recipe, parent: Recipe) -> dg.AssetDep:
    mapping: dg.PartitionMapping | None = None
    if any(output.is_monthly for output in recipe.outputs) and parent.is_monthly:
        if recipe.reach != "month":
            mapping = dg.AllPartitionMapping()
        elif parent.name in recipe.edges:
            mapping = dg.TimeWindowPartitionMapping(-1, 1, allow_nonexistent_upstream_partitions=True)
    return dg.AssetDep(parent.name, partition_mapping=mapping)
