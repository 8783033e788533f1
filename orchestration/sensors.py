"""Sensors: the inbox and the settings, the Danish AIS listing, a warehouse that fell behind, and dead runs."""

import json
import time
from dataclasses import replace

import dagster as dg

from hullwise.errors import HullwiseError
from hullwise.months import Month
from hullwise.words import count
from orchestration.jobs import refresh_job, request_refresh
from orchestration.planning import Scope, next_batch
from resources.dagster_resources import HomeResource
from resources.dead_runs import close_dead_runs
from resources.files import digest, stamp
from resources.inbox.arrivals import changed_at, is_being_written
from resources.store import Store
from resources.warehouse import Warehouse

_ON = dg.DefaultSensorStatus.RUNNING


@dg.sensor(job=refresh_job, minimum_interval_seconds=10, default_status=_ON)
def inbox_sensor(context: dg.SensorEvaluationContext, home: HomeResource) -> dg.RunRequest | dg.SkipReason:
    """Refreshes what depends on new, changed or removed files, once they are fully written."""
    try:
        opened = home.open()
    except HullwiseError as error:
        return dg.SkipReason(str(error))
    curves = [opened.root / ship.speed_power_curves for ship in opened.fleet().vessels if ship.speed_power_curves]
    files, now = [opened.settings_file, *curves, *opened.files("inbox")], time.time()
    unsettled = {path for path in files if is_being_written(path, now)}
    settled = [path for path in files if path not in unsettled]
    state = {
        "files": digest({opened.relative(path): stamp(path) for path in settled}),
        "newest": max(map(changed_at, settled), default=0),
    }
    last = json.loads(context.cursor or '{"files": "", "newest": 0, "count": 0}')
    if unsettled and (state["newest"] <= last["newest"] or opened.settings_file in unsettled):
        return dg.SkipReason(f"Waiting until {opened.relative(min(unsettled))} is fully written.")
    if state["files"] == last["files"]:
        return dg.SkipReason("No file is new or changed.")
    opened = replace(opened, unsettled=frozenset(map(opened.relative, unsettled)))
    scope = Scope(fetch_months=())
    is_due = next_batch(scope.recipes(), Store(opened), scope) is not None
    # The count lets the inbox return to an earlier state, as when a file is taken out again.
    context.update_cursor(json.dumps({**state, "count": last["count"] + 1}))
    if not is_due:
        return dg.SkipReason("The results are up to date with these files.")
    return request_refresh(opened, f"{last['count']}-{state['files']}")


@dg.sensor(job=refresh_job, minimum_interval_seconds=1800, default_status=_ON)
def ais_listing_sensor(context: dg.SensorEvaluationContext, home: HomeResource) -> dg.RunRequest | dg.SkipReason:
    """With AIS downloads on, fetches the days that appear in the Danish archive. Earlier ones wait for a backfill."""
    from resources.downloads.danish_ais import list_archives

    try:
        opened = home.open()
        fleet = opened.fleet()
        if not fleet.ais.download:
            return dg.SkipReason("AIS downloads are off.")
        since = max(Month.parse(fleet.first_month), Month.current() + -2)
        recent = {f"{item.key}:{item.size}": item.month for item in list_archives(fleet.ais) if item.month >= since}
    except HullwiseError as error:
        return dg.SkipReason(str(error))
    new = recent.keys() - set(json.loads(context.cursor)) if context.cursor else set()
    context.update_cursor(json.dumps(sorted(recent)))
    if not new:
        return dg.SkipReason("The archive lists no new day.")
    return request_refresh(opened, digest(sorted(new)), {recent[key] for key in new})


@dg.sensor(minimum_interval_seconds=30, default_status=_ON)
def warehouse_sensor(home: HomeResource) -> dg.SkipReason:
    """Loads what the warehouse missed while another program held it, and rebuilds a deleted one."""
    try:
        warehouse = Warehouse(home.open())
    except HullwiseError as error:
        return dg.SkipReason(str(error))
    return dg.SkipReason(" ".join(warehouse.catch_up()) or "The warehouse is level with the store.")


@dg.sensor(minimum_interval_seconds=30, default_status=_ON)
def dead_run_sensor(context: dg.SensorEvaluationContext) -> dg.SkipReason:
    """Ends the runs whose process is gone, as after a reboot. That frees their places, and Dagster repeats them."""
    closed = close_dead_runs(context.instance)
    return dg.SkipReason(f"Ended {count(len(closed), 'run')} whose process is gone." if closed else "No run is dead.")
