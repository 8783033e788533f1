"""How close each speed-loss method comes to the known loss of simulated ships.

python benchmarks/speed_loss_accuracy.py [--ships 20] [--first-seed 2000] [--hard 5] [--home HOME]

`--home` also scores a home with one simulated ship and its answer in `true_speed_loss.csv`.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hullwise.logs.curves import read_curves
from hullwise.reading.toml import load_model
from hullwise.settings import Fleet
from hullwise.simulate.log import simulate_log
from hullwise.speedloss.analysis import analyse
from hullwise.speedloss.settings import TwinSettings
from hullwise.speedloss.ship import ShipData

NEAR = pd.Timedelta(days=15)
TARGETS = (
    "Targets for hybrid: error at most 0.4 and below ISO's; 80-99 % held; every unlisted cleaning of 2 points found "
    "within 15 days; at most one false change in two ships; no trend on a ship that never fouls."
)


@dataclass(frozen=True)
class Case:
    ship: ShipData
    truth: pd.Series
    cleanings: dict[pd.Timestamp, float]
    """The points that each cleaning won back."""


def simulated(seed: int, **options: Any) -> Case:
    """Every fifth ship never fouls, every second lists no events, and every third has no sea trials."""
    rng = np.random.default_rng([seed, 1])
    drawn: dict[str, Any] = {
        "start": str(np.datetime64("2020-01-01") + rng.integers(365)),
        "days": int(rng.integers(730, 1096)),
        "length_m": float(rng.integers(110, 300)),
        "growth_pct_per_year": 0.0 if seed % 5 == 0 else rng.uniform(2.5, 9),
        "growth": rng.choice(["steady", "accelerating", "saturating", "idle"]),
        "control": rng.choice(["power", "rpm", "speed"]),
    }
    made = simulate_log(seed, **(drawn | options))
    events, curves = made.events if seed % 2 else (), made.curves if seed % 3 else None
    return Case(
        ShipData(made.log, particulars=made.particulars, events=events, curves=curves),
        made.truth.set_index("month")["speed_loss_pct"],
        {
            pd.Timestamp(event.date): won
            for event, won in zip(made.events, made.recovered_pct, strict=True)
            if won > 0.1
        },
    )


def changed(case: Case, **fields: Any) -> Case:
    return replace(case, ship=replace(case.ship, **fields))


def with_settings(case: Case, **values: Any) -> Case:
    return changed(case, settings=case.ship.settings.model_copy(update=values))


def without(seed: int, *channels: str) -> Case:
    case = simulated(seed)
    return changed(case, log=case.ship.log.drop(columns=list(channels)))


HARD: dict[str, Callable[[int], Case]] = {
    "hourly rows, 35 % missing": lambda seed: simulated(seed, interval_minutes=60, missing_share=0.35),
    "daily means of the sensors": lambda seed: simulated(seed, interval_minutes=1440),
    "speed log drifts 1.5 % a year": lambda seed: simulated(
        seed, speed_log_drift_pct_per_year=1.5 * (-1) ** (seed // 2)
    ),
    "no speed log": lambda seed: without(seed, "stw_kn"),
    "no wind or motion": lambda seed: without(seed, "rel_wind_speed_ms", "rel_wind_dir_deg", "pitch_deg"),
    "cold water not corrected": lambda seed: with_settings(simulated(seed), correct_water_temperature=False),
}


def score(case: Case) -> Iterator[dict[str, Any]]:
    found = analyse(case.ship)
    listed = {pd.Timestamp(event.date) for event in case.ship.events}
    due = [date for date, won in case.cleanings.items() if won >= 2 and date not in listed]
    for method, months in found["speed_loss_monthly"].groupby("method"):
        truth = case.truth.reindex(months["month"]).to_numpy()
        changes, trends, tests = (
            found[f"speed_loss_{name}"].query(f"method == {method!r}") for name in ("changes", "trends", "ks_tests")
        )
        recoveries = changes.loc[changes["step_pct"] < 0, "time"]
        yield {
            "method": method,
            "error": np.abs(months["speed_loss_pct"] - truth).mean(),
            "months": len(months),
            "held": ((months["low_pct"] <= truth) & (truth <= months["high_pct"])).sum(),
            "width": (months["high_pct"] - months["low_pct"]).mean() / 2,
            "due": len(due),
            "found": sum(((recoveries - date).abs() <= NEAR).any() for date in due),
            "false": sum(all(abs(time - date) > NEAR for date in case.cleanings) for time in changes["time"]),
            "clean": not case.truth.any(),
            "false_trend": not case.truth.any() and trends["is_significant"].any(),
            "tests": len(tests),
            "rejected": tests["rejected"].sum(),
        }


def line(label: str, scores: pd.DataFrame) -> str:
    total = scores.sum(numeric_only=True).astype(int)
    cells = (
        label,
        f"{scores['error'].mean():.2f}",
        f"{scores['error'].max():.2f}",
        f"{100 * total['held'] / total['months']:.0f} %",
        f"±{scores['width'].mean():.2f}",
        f"{total['found']} of {total['due']}",
        f"{total['false']} in {len(scores)}",
        f"{total['false_trend']} of {total['clean']}",
    )
    return f"| {' | '.join(cells)} |"


def heading(title: str) -> None:
    names = ["Mean error", "Worst ship", "Held", "Interval", "Cleanings found", "False changes, ships", "False trends"]
    print(f"\n| {title} | {' | '.join(names)} |\n|{'---|' * 8}", flush=True)


def scored(cases: Iterator[Case]) -> pd.DataFrame:
    return pd.DataFrame([row for case in cases for row in score(case)])


def from_home(home: Path) -> dict[str, Case]:
    """The home's ship as it is, with less stated about it, and with a coarser log."""
    vessel = load_model(home / "fleet.toml", Fleet).vessels[0]
    log = pd.concat(pd.read_csv(file, parse_dates=["time"]) for file in sorted(home.glob("inbox/logs/*/*.csv")))
    curves = read_curves(home / vessel.speed_power_curves) if vessel.speed_power_curves else None
    truth = pd.read_csv(home / "true_speed_loss.csv", parse_dates=["month"]).set_index("month")["speed_loss_pct"]
    # The answer does not size the cleanings, so all of them are due.
    dates = [pd.Timestamp(event.date) for event in vessel.events]
    ship = ShipData(log, particulars=vessel.model_dump(), events=vessel.events, curves=curves)
    listed = Case(ship, truth, {date: np.inf for date in dates if date > log["time"].min()})
    unlisted = with_settings(changed(listed, events=()), compare_with=())
    return {
        "as it is": listed,
        "no events": unlisted,
        "no events or curves": changed(unlisted, curves=None),
        "no events, one row an hour": changed(unlisted, log=log[log["time"].dt.minute == 0]),
        "no events, one row a day": changed(unlisted, log=log[log["time"].dt.strftime("%H%M") == "1200"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=2000)
    parser.add_argument("--hard", type=int, default=5, help="ships for each of the harder cases")
    parser.add_argument("--home", type=Path)
    options = parser.parse_args()
    seeds, few = (range(options.first_seed, options.first_seed + count) for count in (options.ships, options.hard))
    print(f"All ships are simulated. Errors are in points of monthly speed loss.\n{TARGETS}")

    if seeds:
        heading("Method")
        scores = scored(map(simulated, seeds))
        for method, own in scores.groupby("method"):
            print(line(f"`{method}`", own))
        default = scores[scores["method"] == "hybrid"]
        print(f"\nThe published test rejects {default['rejected'].sum()} of {default['tests'].sum()} pairs of windows.")
    if few:
        heading("Harder case")
        paper = {"compare_with": ("deep_elm",), "twin": TwinSettings(inputs="paper")}
        scores = scored(with_settings(simulated(seed), **paper) for seed in few)
        print(line("`deep_elm` on the paper's inputs", scores[scores["method"] == "deep_elm"]))
        for label, make in HARD.items():
            print(line(label, scored(with_settings(make(seed), compare_with=()) for seed in few)), flush=True)
    if options.home:
        heading(options.home.name)
        for label, case in from_home(options.home).items():
            for method, own in scored(iter([case])).groupby("method"):
                print(line(f"`{method}`, {label}", own), flush=True)


if __name__ == "__main__":
    main()
