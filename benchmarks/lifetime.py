"""The fouling and lifetime stage: its speed, and how well its fit and forecast follow a known speed loss.

    python benchmarks/lifetime.py [--ships 10 100]    time of the preset, of a scenario and of the stage
    python benchmarks/lifetime.py --accuracy          simulated ships, through the real speed-loss estimator

For accuracy, each ship's last six months are hidden, and the forecast without cleaning is compared with the truth.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from assets import lifetime
from assets.stage import Recipe
from hullwise.fuel.particulars import vessels_table
from hullwise.lifetime._outlook import Plan
from hullwise.lifetime._penalty import speed_loss_pct
from hullwise.lifetime._schedule import Schedule
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.forecast import ship_outlook
from hullwise.lifetime.history import stored_histories
from hullwise.logs.tables import SHIP_LOG
from hullwise.schema import all_tables
from hullwise.settings import Fleet
from hullwise.simulate.log import simulate_log
from hullwise.simulate.log_history import Growth
from hullwise.speedloss.analysis import analyse
from hullwise.speedloss.ship import ShipData

EXAMPLE = Path(__file__).parents[1] / "examples" / "fishing-boat.toml"
MMSI = 219999001
HIDDEN_FROM, LAST_MONTH = pd.Timestamp("2023-01-01"), pd.Timestamp("2023-06-01")


def run_stage(tables: dict[str, pd.DataFrame], fleet: Fleet) -> dict[str, pd.DataFrame]:
    """The given tables, with every one of the stage's that is not among them."""
    tables = {name: all_tables()[name].conform(frame) for name, frame in tables.items()}
    for recipe in vars(lifetime).values():
        if isinstance(recipe, Recipe) and recipe.name not in tables:
            given = {source.name: tables.get(source.name, source.empty()) for source in recipe.sources}
            settings = {"fleet": fleet} if "fleet" in recipe.parameters else {}
            tables[recipe.name] = recipe.table.conform(recipe(**given, **settings))
    return tables


def time_command(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "orchestration", "lifetime", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def time_stage(count: int) -> float:
    """A year of days for ships without a log."""
    random = np.random.default_rng(0)
    entries = [{"mmsi": MMSI + n, "type": "tanker", "length_overall_m": 80 + n % 200} for n in range(count)]
    fleet = Fleet.model_validate({"first_month": "2021-01", "vessels": entries})
    keys = [[entry["mmsi"] for entry in entries], pd.date_range("2021-01-01", "2021-12-31")]
    days = pd.MultiIndex.from_product(keys, names=["mmsi", "date"]).to_frame(index=False)
    ranges = {"idle_h": (0, 20), "sea_temp_c": (10, 25), "stw_kn": (10, 13), "main_fuel_t": (5, 15)}
    days = days.assign(observed_h=24.0, fuel_source="model")
    days = days.assign(**{name: random.uniform(*bounds, len(days)) for name, bounds in ranges.items()})
    vessels = vessels_table({vessel.mmsi: vessel for vessel in fleet.vessels})
    start = time.process_time()
    run_stage({"operating_daily": days, "vessels": vessels}, fleet)
    return time.process_time() - start


def score_ship(seed: int, growth: Any, pct_per_year: float) -> dict[str, Any]:
    events = [{"date": "2021-01-01", "kind": "dry-dock"}, {"date": "2022-03-10", "kind": "hull-cleaning"}]
    listed = Fleet.model_validate({"first_month": "2021-01", "vessels": [{"mmsi": MMSI, "events": events}]}).vessels[0]
    ship = simulate_log(
        seed, days=911, interval_minutes=60, growth=growth, growth_pct_per_year=pct_per_year, events=listed.events[1:]
    )
    entry = {**ship.particulars, "mmsi": MMSI, "events": events, "lifetime": {"years": 1}}
    fleet = Fleet.model_validate({"first_month": "2021-01", "vessels": [entry]})
    vessels = vessels_table({MMSI: fleet.vessels[0]})
    seen = ship.log[ship.log["time"] < HIDDEN_FROM].assign(mmsi=MMSI, interval_s=3600)
    log = SHIP_LOG.conform(seen.assign(draught_m=(seen["draught_fore_m"] + seen["draught_aft_m"]) / 2))
    data = ShipData(log=log, particulars=vessels.iloc[0].to_dict(), events=listed.events, curves=ship.curves)
    tables = run_stage({"ship_log": log, "vessels": vessels, **analyse(data, MMSI)}, fleet)

    truth = ship.truth.set_index(pd.to_datetime(ship.truth["month"]))["speed_loss_pct"]
    months = tables["fouling_monthly"].set_index("month")
    inputs = (tables[name] for name in ("operating_daily", "vessels", "fouling_calibration", "fouling_cleanings"))
    [(_, history)] = stored_histories(*inputs, fleet)
    forecasts = []
    for case in (history, *history.extremes()):
        outlook = ship_outlook(history, Ledger(), case=case)
        increase = outlook.follow(Plan(Schedule(), outlook.terms.coating)).power_increase
        daily = pd.Series(speed_loss_pct(increase, history.model.speed_exponent), outlook.days)
        forecasts.append(daily.resample("MS").mean()[LAST_MONTH])
    central, low, high = forecasts
    return {
        "growth": growth,
        "published_error": (months["uncalibrated_speed_loss_pct"] - truth).abs().mean(),
        "fitted_error": (months["modelled_speed_loss_pct"] - truth).abs().mean(),
        "forecast_error": abs(central - truth[LAST_MONTH]),
        "truth_in_range": low <= truth[LAST_MONTH] <= high,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--accuracy", action="store_true")
    options = parser.parse_args()
    if options.accuracy:
        cases = product(get_args(Growth), (2, 4, 7))
        scores = pd.DataFrame(score_ship(100 + seed, *case) for seed, case in enumerate(cases))
        print(scores.round(2).to_string(), "\nMeans, in points of speed loss:", sep="\n")
        print(scores.mean(numeric_only=True).round(2).to_string())
        return
    print(f"--preset song: {min(time_command('--preset', 'song', '--csv') for _ in range(3)):.2f} s (target 3 s)")
    with tempfile.TemporaryDirectory() as folder:
        print(f"a scenario with its report: {time_command(shutil.copy(EXAMPLE, folder)):.2f} s")
    for count in options.ships:
        print(f"the stage, {count} ships for a year: {time_stage(count):.1f} s of CPU")


if __name__ == "__main__":
    main()
