"""`hullwise lifetime`."""

import sys
import textwrap
from pathlib import Path

import pandas as pd

from hullwise.errors import HullwiseError, InputError
from hullwise.lifetime.scenario import ScenarioResult, compare_scenario, read_scenario
from hullwise.lifetime.song import song_comparison
from hullwise.report.csv_export import to_csv
from hullwise.words import count

_WIDTH = 110
_HEADINGS = {
    "max_power_increase_pct": "Most extra power %",
    "fuel_l": "Litres",
    "co2_t": "CO2 t",
    "total_cost": "Total cost",
    "saving": "Saving",
}


def run(scenario: Path | None, preset: str | None, as_csv: bool, report: Path | None) -> int:
    if scenario is not None:
        _run_scenario(scenario, as_csv, report)
    elif preset != "song":
        raise HullwiseError("Give a scenario file, or --preset song.")
    elif report is not None:
        raise HullwiseError("The preset has no report. Leave out --report, or describe one boat in a scenario file.")
    else:
        _run_preset(as_csv)
    return 0


def _run_preset(as_csv: bool) -> None:
    cases = song_comparison()
    if as_csv:
        sys.stdout.write(to_csv(cases.round(3)))
        return
    print(cases.to_string(index=False, formatters=_formats(cases)))
    print("\nSong et al.'s two boats over 20 years, with the paper's constants. Costs are for fuel alone, in GBP.")


def _run_scenario(path: Path, as_csv: bool, report: Path | None) -> None:
    result = compare_scenario(read_scenario(path))
    if as_csv:
        sys.stdout.write(to_csv(result.strategies.round(3)))
    else:
        _print_comparison(result)
    report = report or path.with_suffix(".html")
    _write_report(result, report, path)
    print(f"Report: {report}", file=sys.stderr if as_csv else sys.stdout)


def _write_report(result: ScenarioResult, report: Path, scenario: Path) -> None:
    from hullwise.report.scenario import write_scenario_report

    cure = "Name another file with --report."
    if report.exists() and report.samefile(scenario):
        raise InputError(report, "the report would replace the scenario", cure)
    try:
        write_scenario_report(result, report)
    except OSError as error:
        raise InputError(report, f"the report cannot be written ({error.strerror})", cure) from None


def _print_comparison(result: ScenarioResult) -> None:
    strategies = result.strategies.sort_values(["is_allowed", "is_cheapest", "saving"], ascending=False)
    labels = strategies["label"].where(strategies["is_allowed"], strategies["label"] + " (not allowed)")
    shown = strategies[list(_HEADINGS)].set_axis(labels.to_numpy())
    print(f"{result.name}: {count(strategies['years'].iloc[0], 'year')}, in {result.currency}, the cheapest first\n")
    print(shown.to_string(header=list(_HEADINGS.values()), formatters=_formats(shown)), end="\n\n")
    print(textwrap.fill(" ".join(result.summary), _WIDTH), end="\n\n")
    for note in result.notes:
        print(textwrap.fill(note, _WIDTH, initial_indent="- ", subsequent_indent="  "))


def _formats(table: pd.DataFrame) -> dict:
    numbers = table.select_dtypes("number").columns
    return {name: ("{:z,.1f}" if name.endswith("_pct") else "{:z,.0f}").format for name in numbers}
