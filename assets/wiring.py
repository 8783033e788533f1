"""Turns a recipe into a Dagster asset."""

import inspect
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg

from assets import checks, previews
from assets.building import Stored, build_tables
from assets.catalogue import recipes
from assets.freshness import Freshness
from assets.progress import PROGRESS, Step
from assets.stage import Recipe
from hullwise.errors import explain
from hullwise.months import Month
from hullwise.settings import Fleet
from resources.dagster_resources import HomeResource
from resources.downloads.patience import month_by_month
from resources.files import digest
from resources.memory import release_freed
from resources.store import Record, Store

REFRESH_TAG = "hullwise/refresh"
"""On the runs that the planner starts. In them, a recipe that computes everything at once does so only if stale."""
_MANY_ROWS = 50_000

Months = Sequence[Month | None]
Shown = dict[tuple[str, Month | None], dict[str, Any]]

# Dagster is held to one minor version, so its notes on beta parameters are of no use to a user.
warnings.filterwarnings("ignore", category=dg.BetaWarning)


def partition_key(month: Month) -> str:
    return f"{month}-01"


def to_asset(
    recipe: Recipe, partitions: dg.TimeWindowPartitionsDefinition, fleet: Fleet | None = None
) -> dg.AssetsDefinition:
    """One step, which makes all the recipe's tables, whichever of them were asked for.

    With `fleet`, the settings that the recipe declares are part of its code version, so that the UI sees them change.
    """
    version = recipe.code_version
    if fleet and recipe.settings:
        version += f", settings {digest(fleet.values_at(recipe.settings))[:8]}"

    @dg.multi_asset(
        name=recipe.tables[0].name,
        description=inspect.getdoc(recipe.function),
        outs={
            output.name: dg.AssetOut.from_spec(_spec(output, partitions, version), is_required=not recipe.together)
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
            is_planned = REFRESH_TAG in context.run.tags
            if is_monthly and not is_planned:
                _refresh_prerequisites(context, recipe, store)
            is_kept = not chosen or (is_planned and not recipe.by_month and _is_fresh(recipe, store))
            asked = [*months, None] if is_monthly and not all(output.is_monthly for output in chosen) else months
            shown = _kept(recipe, store, months) if is_kept else _materialise(context, recipe, store, asked)
        except Exception as error:
            if message := explain(error):
                raise dg.Failure(message, allow_retries=False) from None
            raise
        checked = {key.asset_key for key in context.selected_asset_check_keys}
        for output in recipe.outputs:
            own = months if output.is_monthly else [None]
            if output in chosen:
                for month in own:
                    metadata = shown.pop((output.name, month), {})
                    context.add_asset_metadata(metadata, output.name, partition_key(month) if month else None)
                record = store.record(output.table, None)
                rows_version = dg.DataVersion(record.digest) if record else None
                yield dg.Output(store.paths(output.table, own), output.name, data_version=rows_version)
            if dg.AssetKey(output.name) in checked:
                yield from checks.results(output, store, own if recipe.by_month else store.months(output.table))
        if not is_kept:
            _announce(context, shown)

    return asset


def _is_fresh(recipe: Recipe, store: Store) -> bool:
    judges = (Freshness(output, store) for output in recipe.outputs)
    return not any(judge.is_stale(month) for judge in judges for month in judge.all_months())


def _kept(recipe: Recipe, store: Store, months: Months) -> Shown:
    """What came before gave the same as last time, for this recipe's purposes. Dagster learns that it still holds."""
    Step(recipe.name, is_finished=True).tell()
    return {
        (output.name, month): previews.describe(output, store, month, record)
        for output in recipe.outputs
        for month, record in store.records(output.table).items()
        if month is None or month in months
    }


def _has_months(context: dg.AssetExecutionContext) -> bool:
    return context.has_partition_key or context.has_partition_key_range


def _spec(recipe: Recipe, partitions: dg.TimeWindowPartitionsDefinition, version: str) -> dg.AssetSpec:
    return dg.AssetSpec(
        recipe.name,
        description=recipe.table.doc if recipe.together else inspect.getdoc(recipe.function),
        group_name=recipe.group,
        code_version=version,
        kinds={"duckdb"},
        partitions_def=partitions if recipe.is_monthly else None,
        metadata={"dagster/column_schema": previews.column_docs(recipe.table), "dagster/table_name": recipe.name},
    )


def _materialise(context: dg.AssetExecutionContext, recipe: Recipe, store: Store, months: Months) -> Shown:
    def say(line: str) -> None:
        context.log.info(line)
        PROGRESS.info(line, extra={"is_detail": recipe.by_ship})

    def count(done: int, total: int, unit: str) -> None:
        Step(recipe.name, done, total, unit).tell()

    def build(some: Months) -> Iterator[Stored]:
        return build_tables(recipe, store, some, context.run.run_id, say, count)

    stored = month_by_month(months, lambda month: build([month])) if recipe.is_download else build(months)
    shown: Shown = {}
    records: dict[str, dict[Month | None, Record]] = {}
    Step(recipe.name).tell()
    try:
        for output, month, record in stored:
            shown[output.name, month] = previews.describe(output, store, month, record)
            records.setdefault(output.name, {})[month] = record
            if record.rows > _MANY_ROWS or recipe.lists_files:
                release_freed()
    except Exception:
        # The months before a failure are stored, and Dagster should know.
        _announce(context, shown)
        raise
    Step(recipe.name, is_finished=True, stored=records).tell()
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
