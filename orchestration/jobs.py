"""The `refresh` job, and the schedule that renews provisional downloads with it."""

from collections.abc import Iterable

import dagster as dg

from assets.catalogue import recipes
from hullwise.errors import explain
from hullwise.months import Month
from orchestration.planning import Scope, due_months, provisional_months
from orchestration.refresh import refresh
from resources.dagster_resources import HomeResource
from resources.home import Home
from resources.store import Store

# The UI takes a run without one of these tags for manually launched.
_CAUSES = ("dagster/sensor_name", "dagster/schedule_name")


class RefreshConfig(dg.Config):
    """`fetch_months` lists the months, as YYYY-MM, whose AIS may be downloaded."""

    fetch_months: list[str] = []  # noqa: RUF012 - pydantic copies defaults


@dg.op
def materialise_what_is_stale(context: dg.OpExecutionContext, config: RefreshConfig, home: HomeResource) -> None:
    """Starts a run for each stage that has new or stale months, through to the reports."""
    try:
        scope = Scope(fetch_months=[Month.parse(month) for month in config.fetch_months])
        cause = {tag: value for tag, value in context.run.tags.items() if tag in _CAUSES}
        outcome = refresh(home.open(), context.instance, scope, cause)
    except Exception as error:
        if message := explain(error):
            raise dg.Failure(message) from None
        raise
    context.log.info(f"Materialised {', '.join(outcome.made) or 'nothing; all was up to date'}.")
    for warning in outcome.warnings:
        context.log.warning(warning)
    if outcome.problems:
        raise dg.Failure("\n".join(outcome.problems))


@dg.job(name="refresh", executor_def=dg.in_process_executor)
def refresh_job() -> None:
    """What `hullwise run` does: materialise whatever is new or stale."""
    materialise_what_is_stale()


def request_refresh(home: Home, key: str | None, fetch_months: Iterable[Month] = ()) -> dg.RunRequest:
    config = dg.RunConfig(
        ops={"materialise_what_is_stale": RefreshConfig(fetch_months=[str(month) for month in sorted(fetch_months)])},
        resources={"home": HomeResource(path=str(home.root), unsettled=sorted(home.unsettled))},
    )
    return dg.RunRequest(run_key=key, run_config=config)


@dg.schedule(
    job=refresh_job,
    cron_schedule="17 6 * * *",
    execution_timezone="UTC",
    default_status=dg.DefaultScheduleStatus.RUNNING,
)
def renew_provisional_downloads(home: HomeResource) -> dg.RunRequest | dg.SkipReason:
    """Fetches partial and provisional months again each day, until they are final, and weather that failed."""
    store = Store(home.open())
    downloads = [recipe for recipe in recipes().values() if recipe.is_download]
    months = {month for recipe in downloads for month in provisional_months(recipe, store)}
    if months or any(due_months(recipe, store, Scope(fetch_months=())) for recipe in downloads):
        return request_refresh(store.home, None, months)
    return dg.SkipReason("No download is partial, provisional or missing.")
