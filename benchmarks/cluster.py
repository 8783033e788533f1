"""One Dask worker against two, on a real scheduler on loopback, reading one archive of simulated days.

    python benchmarks/cluster.py [--rows 2000000] [--days 6]

Where the system allows, each worker is held to a core of its own, as if it were a small machine.
"""

import argparse
import os
import tempfile
from pathlib import Path

import psutil
from ais import make_home, measure
from ais_traffic import write_archive
from distributed import Client, LocalCluster


def _prepare_worker(core: int) -> None:
    import hullwise.ais.ingest  # noqa: F401

    if hasattr(os, "sched_setaffinity"):
        cores = sorted(os.sched_getaffinity(0))
        for thread in psutil.Process().threads():
            os.sched_setaffinity(thread.id, {cores[core % len(cores)]})


def _usage() -> tuple[float, float]:
    """CPU seconds so far, and peak memory in GB where the system keeps it by process."""
    status = Path("/proc/self/status")
    peak_kb = status.read_text().partition("VmHWM:")[2].split()[0] if status.exists() else "nan"
    return sum(psutil.Process().cpu_times()[:2]), float(peak_kb) * 1024 / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=2_000_000, help="rows a day")
    parser.add_argument("--days", type=int, default=6)
    options = parser.parse_args()
    print(
        "| Workers | Wall (s) | Million rows a second | Speed-up | CPU of each (s) | Worker's peak (GB) | Rows kept |"
    )
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        archive, first_s = write_archive(Path(folder, "month.zip"), options.rows, range(options.days)), None
        for count in (1, 2):
            cluster = LocalCluster(
                n_workers=count,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
            )
            with cluster, Client(cluster) as client:
                for core, worker in enumerate(client.nthreads()):
                    client.run(_prepare_worker, core, workers=[worker])
                setting = f'[cluster]\nscheduler = "{cluster.scheduler_address}"\n'
                home, before = make_home(Path(folder, str(count)), [archive], [], setting), client.run(_usage)
                run, after = measure("hullwise", home, "clean")["clean"], client.run(_usage)
            first_s = first_s or run["wall_s"]
            cpu_s = ", ".join(f"{after[worker][0] - before[worker][0]:.1f}" for worker in after)
            print(
                f"| {count} | {run['wall_s']:.1f} | {run['result']['rows_read'] / run['wall_s'] / 1e6:.2f} "
                f"| {first_s / run['wall_s']:.2f} | {cpu_s} | {max(peak for _, peak in after.values()):.2f} "
                f"| {run['result']['rows_kept']:,} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
