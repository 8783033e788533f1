"""The whole pipeline on simulated fleets of several sizes, to see how time and memory grow.

    python benchmarks/pipeline.py [--ships 10 100] [--months 12]

Each fleet is ferries, tankers with logs and fishing boats in turn. Simulating it is not timed.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from hullwise.simulate.demo import make_fleet_home


def measure(home: Path) -> tuple[float, float, float, dict[str, float]]:
    """Wall and CPU seconds and peak gigabytes of `hullwise run`, and the seconds of each asset."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "orchestration", "run", "--verbose", str(home)]
    run = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    progress = run.stderr.read() if run.stderr else ""
    _, status, usage = os.wait4(run.pid, 0)
    if status:
        raise SystemExit(progress)
    assets = {name: float(seconds) for name, seconds in re.findall(r"^  (\w+) .* rows +([\d.]+) s$", progress, re.M)}
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6, assets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--months", type=int, default=12)
    options = parser.parse_args()
    print("| Ships | Wall (s) | CPU (s) | Peak memory (GB) | Again (s) | Slowest assets (s) |\n" + "|---" * 6 + "|")
    for ships in options.ships:
        with tempfile.TemporaryDirectory() as folder:
            # In a process of its own, or the run would inherit the simulator's peak memory.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(make_fleet_home, Path(folder), ships, options.months).result()
            wall, cpu, memory, assets = measure(Path(folder))
            again = measure(Path(folder))[0]
        slowest = ", ".join(f"{name} {assets[name]:.0f}" for name in sorted(assets, key=assets.__getitem__)[:-7:-1])
        print(f"| {ships} | {wall:.0f} | {cpu:.0f} | {memory:.2f} | {again:.1f} | {slowest} |", flush=True)


if __name__ == "__main__":
    main()
