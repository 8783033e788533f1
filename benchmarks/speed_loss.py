"""Time and memory of the whole speed-loss stage on three simulated years of 15-minute rows.

python benchmarks/speed_loss.py
"""

import resource
import sys
import time

from hullwise.simulate.log import simulate_log
from hullwise.speedloss.analysis import analyse
from hullwise.speedloss.ship import ShipData


def main() -> None:
    made = simulate_log(seed=1, days=1096, missing_share=0)
    # With no events listed, the detector has the most to do.
    ship = ShipData(made.log, particulars=made.particulars, curves=made.curves)
    started, started_cpu = time.perf_counter(), time.process_time()
    found = analyse(ship)
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - started_cpu
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(f"{len(made.log):,} rows; methods: {', '.join(found['speed_loss_monthly']['method'].unique())}")
    print(f"{seconds:.1f} s ({cpu_seconds:.1f} s of CPU), target under 60 s")
    print(f"{peak_gb:.2f} GB at the peak, target under 2 GB")


if __name__ == "__main__":
    main()
