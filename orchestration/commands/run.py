"""`hullwise run` and `hullwise demo`."""

import difflib
import logging
import shlex
import shutil
import signal
import sys
import textwrap
import threading
from pathlib import Path
from typing import Any

from assets.catalogue import recipes
from assets.progress import PROGRESS
from hullwise.errors import HullwiseError
from hullwise.months import Month
from hullwise.schema import all_tables
from orchestration.commands.progress import ProgressLines
from orchestration.planning import Scope
from orchestration.refresh import refresh
from resources.home import Home
from resources.instance import open_instance
from resources.store import Store

_SHIPS_SHOWN = _REMARKS_SHOWN = 10
_DEMO_MARK = ".hullwise-demo"


def run(
    path: Path, first: Month | None = None, last: Month | None = None, until: str | None = None, verbose: bool = False
) -> int:
    home = Home.open(path)
    scope = _scope(home, first, last, until)
    PROGRESS.handlers, PROGRESS.propagate = [ProgressLines(verbose)], False
    PROGRESS.setLevel(logging.INFO)
    sys.unraisablehook = _repeat_interruption
    with open_instance(home) as instance:
        outcome = refresh(home, instance, scope)
    if not outcome.made and not outcome.failures:
        print("Nothing to do: everything is up to date.")
    if until in (None, "vessel_reports") and "vessel_reports" not in [*outcome.failures, *outcome.blocked]:
        _print_findings(home)
    for remark in outcome.remarks[:_REMARKS_SHOWN]:
        print(f"Note: {remark}", file=sys.stderr)
    if (more := len(outcome.remarks) - _REMARKS_SHOWN) > 0:
        print(f"Note: {more:,} more files have a remark, in the `message` of the `…_files` tables.", file=sys.stderr)
    for warning in dict.fromkeys(outcome.warnings):
        print(f"Warning: {warning}", file=sys.stderr)
    for problem in outcome.problems:
        print(problem, file=sys.stderr)
    return 1 if outcome.problems else 0


def demo(path: Path, verbose: bool = False) -> int:
    mark, unfinished = path / _DEMO_MARK, path / f"{_DEMO_MARK}-unfinished"
    if not mark.exists():
        if path.exists() and (path.is_file() or set(path.iterdir()) - {unfinished}):
            raise HullwiseError(f"{path} is in use and is not a demo. Name a new folder: `hullwise demo NEW-FOLDER`.")
        from hullwise.simulate.demo import make_home

        print("Simulating two years of a ferry, a tanker and a fishing boat.", file=sys.stderr)
        shutil.rmtree(unfinished, ignore_errors=True)
        make_home(unfinished)
        for made in list(unfinished.iterdir()):
            made.rename(path / made.name)
        mark.write_text("The ships and the weather in this home are simulated.\n")
        unfinished.rmdir()
    status = run(path, verbose=verbose)
    command = "hullwise" if shutil.which("hullwise") else shlex.quote(sys.argv[0])
    print(f"\nAll of this is simulated. To browse it in the Dagster UI:\n  {command} ui {shlex.quote(str(path))}")
    return status


def _repeat_interruption(lost: Any) -> None:
    """Python drops a Ctrl-C that strikes within a finaliser, so it is sent again once that has ended."""
    if issubclass(lost.exc_type, Exception):
        sys.__unraisablehook__(lost)
    else:
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()


def _scope(home: Home, first: Month | None, last: Month | None, until: str | None) -> Scope:
    if until and until not in recipes():
        close = difflib.get_close_matches(until, recipes(), n=1)
        hint = f"Did you mean {close[0]}?" if close else f"The assets are {', '.join(recipes())}."
        raise HullwiseError(f"There is no asset named {until}. {hint}")
    if first and last and first > last:
        raise HullwiseError(f"--from {first} is after --to {last}. Swap them.")
    start, now = Month.parse(home.fleet().first_month), Month.current()
    if start > now:
        raise HullwiseError(
            f"first_month in {home.settings_file} is {start}, which has not begun. Set an earlier month."
        )
    if (last and last < start) or (first and first > now):
        raise HullwiseError(f"This home's months run from {start} to {now}. Choose among them, or change first_month.")
    return Scope(first, last, until)


def _print_findings(home: Home) -> None:
    if "vessel_reports" not in all_tables():
        return
    ships = Store(home).read(all_tables()["vessel_reports"])
    if ships.empty:
        print(f"\nThere are no ships yet. Put files in {home.inbox}, or switch on downloads in fleet.toml.")
        return
    for ship in ships.head(_SHIPS_SHOWN).itertuples():
        name = "".join(letter for letter in ship.name if letter.isprintable())
        print(f"\n{name} (MMSI {ship.mmsi}{', simulated' if ship.simulated else ''})")
        for sentence in (ship.state, ship.cost, ship.action):
            print(textwrap.fill(sentence, 110, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False))
        print(f"  Report: {home.root / ship.report_file}")
    more = f" ({len(ships) - _SHIPS_SHOWN:,} more ships)" if len(ships) > _SHIPS_SHOWN else ""
    print(f"\nFleet report{more}: {home.reports / 'index.html'}")
