"""A million simulated hours through the whole fuel chain, beside cetos's scalar call.

    python benchmarks/fuel.py [--hours 1000000] [--repeats 3]

Every hour is under way with its own draught, wind, waves and current, so each takes Holtrop-Mennen, Fujiwara, SNNM
over a short-crested spectrum and the B-series. cetos scales design power by speed and draught, with no weather.
"""

import argparse
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import describe, vessels_table
from hullwise.fuel.settings import Particulars

TARGET_S_PER_MILLION = 5.0
FERRY = {"type": "ro-pax", "length_overall_m": 158, "beam_m": 24.5, "design_draught_m": 5.85, "design_speed_kn": 18}


def simulated_hours(count: int, vessels: pd.DataFrame) -> pd.DataFrame:
    random = np.random.default_rng(0)
    ship = np.arange(count) * len(vessels) // count
    hour = np.arange(count) - np.searchsorted(ship, ship)
    return pd.DataFrame(
        {
            "mmsi": vessels["mmsi"].to_numpy()[ship],
            "time": np.datetime64("2000-01-01", "us") + hour * np.timedelta64(1, "h"),
            "sog_kn": vessels["design_speed_kn"].to_numpy()[ship] * random.uniform(0.4, 1.05, count),
            "draught_m": vessels["design_draught_m"].to_numpy()[ship] * random.uniform(0.8, 1, count),
            **{name: random.uniform(0, 360, count) for name in ("cog_deg", "wind_from_deg", "wave_from_deg")},
            **{name: random.normal(0, 0.2, count) for name in ("current_east_ms", "current_north_ms")},
            "wind_speed_ms": random.uniform(0, 20, count),
            "wave_height_m": random.uniform(0.1, 4, count),
            "wave_period_s": random.uniform(3, 11, count),
        }
    )


def simulated_fleet(count: int) -> dict[int, Particulars]:
    kinds = ("ro-pax", "tanker", "container", "general-cargo", "bulk-carrier")
    return {
        number: Particulars(type=kinds[number % 5], length_overall_m=80 + 200 * number / count)
        for number in range(count)
    }


def best(work: Callable[[], object], repeats: int) -> tuple[float, float]:
    """The least wall-clock and processor seconds."""
    runs = []
    for _ in range(repeats):
        wall, processor = time.perf_counter(), time.process_time()
        work()
        runs.append((time.perf_counter() - wall, time.process_time() - processor))
    return min(wall for wall, _ in runs), min(processor for _, processor in runs)


def cetos_loop(hours: pd.DataFrame) -> Callable[[], object]:
    from cetos.imo import estimate_instantanous_fuel_consumption_of_propulsion_engines as fuel_rate

    ship = {
        "length": 158,
        "beam": 24.5,
        "design_speed": 19,
        "design_draft": 5.85,
        "number_of_propulsion_engines": 2,
        "propulsion_engine_power": 4880,
        "propulsion_engine_type": "MSD",
        "propulsion_engine_age": "after_2000",
        "propulsion_engine_fuel_type": "MDO",
        "type": "ferry-ropax",
        "size": 18500,
        "double_ended": False,
    }
    rows = list(zip(hours["sog_kn"].tolist(), hours["draught_m"].tolist(), strict=True))
    return lambda: [fuel_rate(ship, speed, draught) for speed, draught in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    stated = simulated_fleet(2_000)
    ferry, fleet = describe(**FERRY), vessels_table(stated)
    alone, together = simulated_hours(options.hours, ferry), simulated_hours(options.hours, fleet)
    cases = {
        "Hullwise, one ship": lambda: estimate(alone, ferry),
        "Hullwise, 2,000 ships": lambda: estimate(together, fleet),
        "cetos, one call an hour": cetos_loop(alone),
        "Particulars of 2,000 ships": lambda: vessels_table(stated),
    }
    print(f"{options.hours:,} hours; the target is {TARGET_S_PER_MILLION * options.hours / 1e6:g} s")
    for name, work in cases.items():
        wall_s, processor_s = best(work, options.repeats)
        print(f"{name:28} {wall_s:6.2f} s ({processor_s:.2f} s of processor time)", flush=True)


if __name__ == "__main__":
    main()
