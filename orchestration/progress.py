"""Progress lines for the terminal, in place of Dagster's log."""

import logging
import sys
import time

_SECONDS_BETWEEN_LINES = 15


class ProgressLines(logging.Handler):
    """One line an asset. A terminal sees it count up; a file or pipe gets a line now and then."""

    def __init__(self) -> None:
        super().__init__()
        self._started = self._last_line = time.monotonic()

    def emit(self, record: logging.LogRecord) -> None:
        now, step = time.monotonic(), vars(record)
        if "asset" not in step:
            self._show(f"    {record.getMessage()}", final=True)
            return
        done, total = step["done"], step["total"]
        if done == 0:
            self._started = self._last_line = now
        months = f"{done}/{total} months" if total > 1 else ""
        line = f"  {step['asset']:<24}{months:>14}{step['rows']:>14,} rows{now - self._started:8.1f} s"
        overdue = not sys.stderr.isatty() and now - self._last_line > _SECONDS_BETWEEN_LINES
        self._show(line, final=done == total or overdue)

    def _show(self, line: str, final: bool) -> None:
        if sys.stderr.isatty():
            print(f"\r\x1b[K{line}", end="\n" if final else "", file=sys.stderr, flush=True)
        elif final:
            print(line, file=sys.stderr, flush=True)
        if final:
            self._last_line = time.monotonic()
