"""Runs whose process is gone. Dagster's launcher never notices, and each would hold a place in the queue for ever."""

import dagster as dg
import psutil

_UNFINISHED = [dg.DagsterRunStatus[name] for name in ("NOT_STARTED", "STARTING", "STARTED", "CANCELING")]
# The system works out a process's start from the time of its own, which moves whenever the clock is set.
_CLOCK_SLACK_S = 5


def close_dead_runs(instance: dg.DagsterInstance) -> list[str]:
    """Ends the runs that a reboot or a kill left unfinished, and returns their ids."""
    closed = []
    for record in instance.get_run_records(dg.RunsFilter(statuses=_UNFINISHED)):
        if _is_alive(instance, record):
            continue
        # Read again, since a run that has just finished has no process either.
        if (run := instance.get_run_by_id(record.dagster_run.run_id)) and run.status in _UNFINISHED:
            report = instance.report_run_canceled if run.status.name == "CANCELING" else instance.report_run_failed
            report(run, "The process ended before the run did.")
            closed.append(run.run_id)
    return closed


def _is_alive(instance: dg.DagsterInstance, record: dg.RunRecord) -> bool:
    starts = instance.all_logs(record.dagster_run.run_id, of_type=dg.DagsterEventType.RUN_START)
    if not (starts and (pid := starts[-1].get_dagster_event().pid)):
        # It has no process yet, and whatever was launching it before this one began has gone.
        return record.update_timestamp.timestamp() > psutil.Process().create_time() - _CLOCK_SLACK_S
    try:
        process = psutil.Process(pid)
        # After a reboot, the number may belong to another program.
        is_same = process.create_time() <= starts[-1].timestamp + _CLOCK_SLACK_S
        return is_same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
