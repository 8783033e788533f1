"""The time of the Song preset, of a scenario, and of the condition and advice of ships with a year of AIS.

python benchmarks/lifetime.py [--ships 10 100]
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from hullwise.condition.rows import stored_conditions
from hullwise.operating.days import days_by_ship
from hullwise.ship import Ship
from hullwise.stages import decide, estimate_conditions

EXAMPLE = Path(__file__).parents[1] / "examples" / "fishing-boat.toml"


def time_command(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "orchestration", "lifetime", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def time_stage(count: int) -> float:
    day = {
        "observed_h": 24.0,
        "idle_h": 12.0,
        "stw_kn": 13.0,
        "main_fuel_t": 10.0,
        "source": "ais",
        "fuel_source": "model",
    }
    year = pd.DataFrame({"date": pd.date_range("2021-01-01", periods=365), **day})
    ships = [Ship(mmsi=number, type="tanker", length_pp_m=100 + number % 200) for number in range(count)]
    all_days = list(days_by_ship(pd.concat(year.assign(mmsi=s.particulars["mmsi"]) for s in ships), ships))
    start = time.process_time()
    tables = estimate_conditions(all_days, lambda _days: None)
    decide(stored_conditions(all_days, tables["fouling_calibration"], tables["fouling_cleanings"]))
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, nargs="*", default=[10, 100])
    options = parser.parse_args()
    print(f"--preset song: {min(time_command('--preset', 'song', '--csv') for _ in range(3)):.2f} s (target 3 s)")
    with tempfile.TemporaryDirectory() as folder:
        print(f"a scenario with its report: {time_command(shutil.copy(EXAMPLE, folder)):.2f} s")
    for count in options.ships:
        print(f"the stage, {count} ships for a year: {time_stage(count):.1f} s of CPU")


if __name__ == "__main__":
    main()
