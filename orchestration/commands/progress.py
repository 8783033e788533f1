"""Progress lines for the terminal, in place of Dagster's log."""

import logging
import sys
import time
from dataclasses import dataclass, field

from assets.catalogue import recipes
from assets.progress import Step
from hullwise.months import Month
from hullwise.words import count

_SECONDS_BETWEEN_LINES = 15
_STAGES = {
    "imports": "Logs and tables",
    "ais": "AIS tracks",
    "weather": "Weather on the way",
    "fuel": "Power and fuel",
    "speed": "Speed in weather",
    "speed_loss": "Speed loss",
    "fouling": "Hull condition",
    "lifetime": "Cleaning advice",
    "report": "Reports",
}


@dataclass
class _Stage:
    seconds: float = 0
    rows: int = 0
    ships: set[str] = field(default_factory=set)
    months: set[Month] = field(default_factory=set)


class ProgressLines(logging.Handler):
    """One line for each stage that gave anything, or with `verbose` for each table.

    A terminal sees the work count up; a file or pipe gets a line now and then.
    """

    def __init__(self, verbose: bool = False) -> None:
        super().__init__()
        self._verbose = verbose
        self._started = self._last_line = time.monotonic()
        self._stages: dict[str, _Stage] = {}
        self._to_come: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        told = vars(record)
        if "to_come" in told:
            self._to_come = set(told["to_come"])
            self._close_stages()
        elif "step" in told:
            self._follow(told["step"])
        elif self._verbose or not told.get("is_detail"):
            self._show(f"    {record.getMessage()}", final=True)

    def _follow(self, step: Step) -> None:
        now, group = time.monotonic(), recipes()[step.asset].group
        stage = self._stages.setdefault(group, _Stage())
        if not step.total and not step.is_finished:
            self._started = now
        seconds = now - self._started
        if not step.is_finished:
            share = f"{step.done:,} of {count(step.total, step.unit)}" if step.total > 1 else ""
            overdue = not sys.stderr.isatty() and seconds > 1 and now - self._last_line > _SECONDS_BETWEEN_LINES
            self._show(_line(step.asset if self._verbose else _title(group), f"{share} ...", seconds), final=overdue)
            return
        stage.seconds += seconds
        for table, records in step.stored.items():
            stage.rows += (rows := sum(record.rows for record in records.values()))
            stage.ships.update(*(record.ship_digests for record in records.values()))
            stage.months.update(month for month, record in records.items() if month and record.ship_digests)
            if self._verbose:
                months = count(len(records), "month") if None not in records else ""
                self._show(_line(table, f"{months}{rows:>12,} rows", seconds), final=True)
        self._to_come -= {table.name for table in recipes()[step.asset].tables}
        self._close_stages()

    def _close_stages(self) -> None:
        unfinished = {recipes()[name].group for name in self._to_come}
        for group in [group for group in self._stages if group not in unfinished]:
            stage = self._stages.pop(group)
            sizes = [count(len(own), unit) for own, unit in ((stage.ships, "ship"), (stage.months, "month")) if own]
            if stage.rows and not self._verbose:
                self._show(_line(_title(group), ", ".join(sizes), stage.seconds), final=True)
        self._show("", final=False)

    def _show(self, line: str, final: bool) -> None:
        if sys.stderr.isatty():
            print(f"\r\x1b[K{line}", end="\n" if final else "", file=sys.stderr, flush=True)
        elif final:
            print(line, file=sys.stderr, flush=True)
        if final:
            self._last_line = time.monotonic()


def _title(group: str) -> str:
    return _STAGES.get(group, group.replace("_", " ").capitalize())


def _line(name: str, size: str, seconds: float) -> str:
    return f"  {name:<24}{size:>28}{seconds:8.1f} s"
