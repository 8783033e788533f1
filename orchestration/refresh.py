"""Materialises, through Dagster, whatever is new or stale. `hullwise run`, the sensor and the schedule all use it."""

import shutil
from contextlib import suppress
from dataclasses import dataclass, field

import dagster as dg
from filelock import Timeout

from assets.catalogue import recipes
from assets.checks import file_lines, refusals
from assets.progress import PROGRESS
from assets.wiring import REFRESH_TAG, partition_key
from hullwise.errors import HullwiseError
from hullwise.months import Month
from hullwise.schema import all_tables
from hullwise.words import count
from orchestration.graph import asset_definitions
from orchestration.planning import Batch, Scope, next_batch
from resources.home import Home
from resources.instance import new_run
from resources.store import Store
from resources.warehouse import Warehouse

_OWN_RUN = {REFRESH_TAG: "true"}
# It is the refresh that is repeated after a kill, not the run that it had reached.
_NO_RETRY = {"dagster/max_retries": "0"}
# Opening the warehouse after each of some fifty small assets would take a fifth of the time.
_WAREHOUSE_PAUSE_SECONDS = 60
_GAPS_SHOWN = 3
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@dataclass
class Outcome:
    """What a refresh did."""

    made: list[str] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    blocked: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def problems(self) -> list[str]:
        lines = [f"Refused {message}" for message in self.refused]
        lines += [f"{asset} failed: {message}" for asset, message in self.failures.items()]
        if self.blocked:
            lines.append(f"What depends on it was not refreshed, from {self.blocked[0]} on.")
        return lines


def refresh(home: Home, instance: dg.DagsterInstance, scope: Scope, tags: dict[str, str] | None = None) -> Outcome:
    """Only one refresh works on a home at a time; a second waits, and then finds little to do. Its runs get `tags`."""
    lock = home.lock("refresh")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        PROGRESS.info("Another run is working on this home; waiting for it.")
        lock.acquire()
    try:
        return _refresh(home, instance, scope, _OWN_RUN | _NO_RETRY | (tags or {}))
    finally:
        lock.release()


def _refresh(home: Home, instance: dg.DagsterInstance, scope: Scope, tags: dict[str, str]) -> Outcome:
    store, outcome, waiting = Store(home), Outcome(), scope.recipes()
    _tidy(store, instance)
    definitions = None
    while batch := next_batch(waiting, store, scope, outcome.made):
        PROGRESS.info("", extra={"to_come": [*batch.assets, *(recipe.name for recipe in waiting)]})
        definitions = definitions or asset_definitions(home, _WAREHOUSE_PAUSE_SECONDS)
        if "ais_downloads" in batch.assets:
            _announce_downloads(home, batch)
        _run(home, batch, definitions, instance, outcome, tags)
        broken = {name for name in [*outcome.failures, *outcome.blocked] if not recipes()[name].is_download}
        for recipe in list(waiting):
            if broken & set(recipe.upstream):
                broken.add(recipe.name)
                outcome.blocked.append(recipe.name)
                waiting.remove(recipe)
    PROGRESS.info("", extra={"to_come": []})
    if "ais_downloads" in outcome.made:
        outcome.remarks += _gaps_in_the_archive(store)
    for recipe in (recipe for recipe in scope.recipes() if recipe.lists_files):
        outcome.refused += refusals(recipe, store)
        if recipe.name in outcome.made:
            lines = file_lines(recipe, store, with_remark_only=True)
            outcome.remarks += [line for status, line in lines if status != "refused"]
    outcome.warnings += [*home.misplaced_files(), *Warehouse(home).catch_up()]
    return outcome


def _gaps_in_the_archive(store: Store) -> list[str]:
    gaps = store.read(all_tables()["ais_downloads"]).dropna(subset="note")
    lines = [f"Danish AIS of {gap.month:%Y-%m}: {gap.note}" for gap in gaps.head(_GAPS_SHOWN).itertuples()]
    if (more := len(gaps) - _GAPS_SHOWN) > 0:
        lines[-1] += f" The `note` of `ais_downloads` tells of gaps in {count(more, 'more month')}."
    return lines


def _warning(check: dg.AssetCheckEvaluation, when: str) -> str:
    name = check.asset_key.to_user_string()
    usual = recipes()[name].when_thin if check.check_name == "coverage" else None
    return usual or f"{name}{when}: {check.description}."


def _announce_downloads(home: Home, batch: Batch) -> None:
    """Each month says what it fetches; before many of them, say the sum."""
    from resources.downloads.danish_ais import pending

    months = [month for month in batch.months if month]
    if len(months) > 1 and home.fleet().ais.download:
        # The asset itself reports a listing that cannot be had.
        with suppress(HullwiseError):
            if archives := pending(home, home.fleet(), months):
                size, free = sum(archive.size for archive in archives) / 1e9, shutil.disk_usage(home.root).free / 1e9
                cure = (
                    " Set keep_downloads = false under [ais]."
                    if size > free and home.fleet().ais.keep_downloads
                    else ""
                )
                PROGRESS.info(
                    f"Danish AIS for {months[0]} to {months[-1]}: {size:,.1f} GB to fetch in "
                    f"{count(len(archives), 'archive')}; the disk has {free:,.0f} GB free.{cure}"
                )


def _run(
    home: Home,
    batch: Batch,
    definitions: dg.Definitions,
    instance: dg.DagsterInstance,
    outcome: Outcome,
    tags: dict[str, str],
) -> None:
    job = definitions.resolve_implicit_global_asset_job_def()
    finished = set(batch.assets)
    for span in batch.spans():
        single = span and span[0] == span[1]
        with new_run(home, instance) as run_id:
            result = job.execute_in_process(
                run_config=_QUIET,
                instance=instance,
                asset_selection=[dg.AssetKey(name) for name in batch.assets],
                partition_key=partition_key(span[0]) if span and single else None,
                tags=tags | (_range_tags(*span) if span and not single else {}),
                raise_on_error=False,
                run_id=run_id,
            )
        if any(map(_is_interruption, result.all_events)):
            raise KeyboardInterrupt
        steps = [recipes()[str(event.step_key)] for event in result.get_step_success_events()]
        finished &= {table.name for recipe in steps for table in recipe.tables}
        for event in result.get_step_failure_events():
            outcome.failures[str(event.step_key)] = _reason(event, result.run_id)
        when = f" in {span[0]}" if span and single else f" from {span[0]} to {span[1]}" if span else ""
        outcome.warnings += [
            _warning(check, when)
            for check in result.get_asset_check_evaluations()
            if not check.passed and check.check_name != "no_file_refused"
        ]
    outcome.made += [name for name in batch.assets if name in finished]
    outcome.blocked += [name for name in batch.assets if name not in finished and name not in outcome.failures]


def _range_tags(first: Month, last: Month) -> dict[str, str]:
    return {
        "dagster/asset_partition_range_start": partition_key(first),
        "dagster/asset_partition_range_end": partition_key(last),
    }


def _is_interruption(event: dg.DagsterEvent) -> bool:
    """Dagster catches Ctrl-C and records it as an error of the step or the run."""
    error = getattr(event.event_specific_data, "error", None)
    while error and error.cls_name not in ("DagsterExecutionInterruptedError", "KeyboardInterrupt"):
        error = error.cause or error.context
    return error is not None


def _reason(event: dg.DagsterEvent, run_id: str) -> str:
    failure = event.step_failure_data
    if failure.user_failure_data and failure.user_failure_data.description:
        return failure.user_failure_data.description
    error = failure.error
    while error and error.cause:
        error = error.cause
    message = error.message.strip() if error else "no reason was recorded"
    return f"{message}\n  This is a fault in Hullwise. Run {run_id[:8]} in `hullwise ui` has the details."


def _tidy(store: Store, instance: dg.DagsterInstance) -> None:
    """Clear up after killed runs, and drop the months that `first_month` no longer includes."""
    store.home.sweep_scratch()
    unfinished = [dg.DagsterRunStatus.NOT_STARTED, dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED]
    for run in instance.get_runs(dg.RunsFilter(tags=_OWN_RUN, statuses=unfinished)):
        instance.report_run_failed(run, "The process ended before the run did.")
    first = Month.parse(store.home.fleet().first_month)
    for table in all_tables().values():
        for month in store.months(table):
            if month and month < first:
                store.remove(table, month)
