"""The `hullwise` command. Each command imports what it needs when it runs, so that `--help` is instant."""

import argparse
import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from hullwise.errors import explain
from hullwise.months import Month


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = vars(parser.parse_args(arguments))
    if "command" not in options:
        parser.print_help()
        return 0
    module, function = options.pop("command")
    # The libraries load very many lasting objects. Searching them for garbage, also at exit, takes over a second.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        return int(getattr(importlib.import_module(f"orchestration.commands.{module}"), function)(**options))
    except KeyboardInterrupt:
        print("\nStopped. Finished work is kept; run the command again to go on.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if not (message := explain(error)):
            raise
        print(f"Error: {message}", file=sys.stderr)
        return 1


def _month(text: str) -> Month:
    try:
        return Month.parse(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _add_assess(assess: argparse.ArgumentParser) -> None:
    flag = assess.add_argument
    flag("log", metavar="FILE", type=Path, help="noon reports or a sensor log, as text or a workbook")
    flag("--type", help="such as tanker, bulker or container")
    flag("--length", dest="length_overall_m", metavar="M", type=float, help="length overall; advice needs it")
    flag("--beam", dest="beam_m", metavar="M", type=float)
    flag("--draught", dest="design_draught_m", metavar="M", type=float, help="design draught")
    flag("--deadweight", dest="deadweight_t", metavar="T", type=float)
    flag("--power", dest="installed_power_kw", metavar="KW", type=float, help="installed power")
    flag("--paint", help="controlled-depletion, self-polishing, premium or none")
    for name, work in (("docked", "a docking"), ("cleaned", "a hull cleaning"), ("polished", "a propeller polishing")):
        flag(f"--{name}", metavar="YYYY-MM-DD", action="append", help=f"the day that {work} ended; repeat for more")
    flag("--fuel-price", dest="fuel_per_t", metavar="EUR", type=float, help="of a tonne")
    flag("--cleaning-cost", dest="cleaning", metavar="EUR", type=float, help="a quotation, without off-hire")
    flag("--name", help="the ship's name; with --imo or --mmsi, it picks her rows from a fleet's file")
    flag("--imo", type=int)
    flag("--mmsi", type=int)
    flag("--ship", metavar="SHIP.toml", type=Path, help="any keys of [[vessels]], and [prices]")
    flag("--all-methods", action="store_true", help="set ISO 19030 and the two twins beside the default method")
    flag("--report", metavar="FILE.html", type=Path, help="default: beside the log")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hullwise",
        description="How much speed and fuel each ship loses to fouling, how sure that is, and when cleaning pays.",
        epilog="A HOME is a folder with a fleet.toml, an inbox and the results. Start with `hullwise demo`.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def add(name: str, module: str, summary: str, function: str = "run", home: bool = True) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        command.set_defaults(command=(module, function))
        if home:
            command.add_argument("path", metavar="HOME", type=Path, help="the home's folder")
        return command

    demo = add("demo", "run", "simulate a small fleet and run everything on it", "demo", home=False)
    demo.add_argument(
        "path", metavar="HOME", type=Path, nargs="?", default=Path("hullwise-demo"), help="default: hullwise-demo"
    )
    _add_assess(add("assess", "assess", "take one log or noon-report file to a page, with no home", home=False))
    add("init", "init", "make a home with a commented fleet.toml")
    run = add("run", "run", "materialise what is new or stale, then print the findings")
    run.add_argument("--from", dest="first", metavar="YYYY-MM", type=_month, help="the first month to process")
    run.add_argument("--to", dest="last", metavar="YYYY-MM", type=_month, help="the last month to process")
    run.add_argument("--until", metavar="ASSET", help="stop at this asset, making only what it needs")
    for command in (demo, run):
        command.add_argument("-v", "--verbose", action="store_true", help="show each table as it is made")
    ui = add("ui", "ui", "open the Dagster UI on this machine, and watch the inbox")
    ui.add_argument("--port", type=int, default=3000, metavar="N", help="default: 3000")
    ui.add_argument("--reports-port", type=int, metavar="N", help="where the reports are served; default: a free port")
    add("check", "check", "check settings, credentials and inbox without running")
    query = add("query", "query", "answer an SQL query from the warehouse")
    query.add_argument("statement", metavar="SQL", help='such as "SELECT * FROM cleaning_advice"')
    query.add_argument("--csv", dest="as_csv", action="store_true", help="print CSV instead of a table")
    lifetime = add("lifetime", "lifetime", "compare antifouling strategies without any AIS", home=False)
    source = lifetime.add_mutually_exclusive_group(required=True)
    source.add_argument("scenario", metavar="SCENARIO.toml", type=Path, nargs="?", help="a description of one boat")
    source.add_argument("--preset", choices=["song"], help="the two fishing boats of Song et al.")
    lifetime.add_argument("--csv", dest="as_csv", action="store_true", help="print CSV instead of a table")
    lifetime.add_argument("--report", metavar="FILE.html", type=Path, help="default: beside the scenario")
    return parser
