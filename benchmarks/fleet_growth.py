"""Large fleets and the daily update, beside an earlier release.

    python benchmarks/fleet_growth.py RELEASE [--ships 40 400] [--months 4] [--hammershus HOME] [--keep FOLDER]

RELEASE is a checkout of the release to compare with, which runs only the smallest fleet. No ship is listed, and each
is seen through AIS alone. Larger fleets, in multiples of 40, repeat the same 40 under other MMSIs. Simulating is not
timed. Processor time includes the workers'.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

from hullwise.simulate.demo import make_fleet_home

CHECKOUT = Path(__file__).parents[1]
NEXT_DAY = "next-day.csv"
DISTINCT_SHIPS = 40


def simulate(home: Path, ships: int, months: int) -> None:
    """A home with `months` of AIS, and beside its inbox the day after them."""
    make_fleet_home(home, min(ships, DISTINCT_SHIPS), months + 1)
    shutil.rmtree(home / "inbox" / "logs", ignore_errors=True)
    (home / "fleet.toml").write_text('first_month = "2023-01"\n')
    for path in (home / "inbox" / "ais").iterdir() if ships > DISTINCT_SHIPS else ():
        multiply(path, ships // DISTINCT_SHIPS)
    last = max((home / "inbox" / "ais").iterdir())
    with zipfile.ZipFile(last) as archive, archive.open(archive.namelist()[0]) as lines:
        (home / NEXT_DAY).write_bytes(b"".join(line for line in lines if line.startswith((b"#", b"01/"))))
    last.unlink()


def multiply(path: Path, copies: int) -> None:
    """Each report again under other MMSIs. Simulating a ship takes longer than analysing it."""
    with zipfile.ZipFile(path) as archive:
        lines = archive.read(name := archive.namelist()[0]).splitlines(keepends=True)
    marks = [b",219%03d" % (990 - copy) for copy in range(copies)]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open(name, "w") as out:
        for line in lines:
            out.write(b"".join(line.replace(marks[0], mark, 1) for mark in marks) if marks[0] in line else line)


def measure(label: str, source: Path, home: Path) -> None:
    """Runs `hullwise run` from `source`, and prints a row of the table."""
    started, together = time.perf_counter(), 0
    command = [sys.executable, "-m", "orchestration", "run", str(home)]
    with tempfile.TemporaryFile("w+") as said:
        run = subprocess.Popen(command, cwd=source, stdout=subprocess.DEVNULL, stderr=said)
        while not (ended := os.wait4(run.pid, os.WNOHANG))[0]:
            with suppress(psutil.Error):
                family = [parent := psutil.Process(run.pid), *parent.children(recursive=True)]
                together = max(together, sum(member.memory_full_info().pss for member in family))
            time.sleep(0.3)
        if ended[1]:
            said.seek(0)
            raise SystemExit(said.read())
    usage, wall_s = ended[2], time.perf_counter() - started
    figures = (
        f"{usage.ru_utime + usage.ru_stime:.0f} | {wall_s:.0f} | {usage.ru_maxrss / 1e6:.2f} | {together / 1e9:.2f}"
    )
    print(f"| {label} | {figures} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("release", type=Path, nargs="?")
    parser.add_argument("--ships", type=int, nargs="*", default=[40, 400])
    parser.add_argument("--months", type=int, default=4)
    parser.add_argument("--hammershus", type=Path, help="a home with the real ferry's year, to run as well")
    parser.add_argument("--keep", type=Path, help="where to keep the simulated inputs for the next time")
    options = parser.parse_args()
    print("| Run | Processor (s) | Wall (s) | Largest process (GB) | All processes (GB) |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:

        def first_run(label: str, source: Path, inputs: Path) -> Path:
            home = shutil.copytree(inputs, Path(folder, label), copy_function=shutil.copyfile)
            home.chmod(0o755)
            measure(label, source, home)
            return home

        for ships in options.ships:
            inputs = (options.keep or Path(folder)) / f"{ships}-ships-{options.months}-months"
            if not (inputs / NEXT_DAY).exists():
                # In a process of its own, or the runs would inherit the simulator's peak memory.
                with ProcessPoolExecutor(1) as pool:
                    pool.submit(simulate, inputs, ships, options.months).result()
            if options.release and ships == min(options.ships):
                first_run(f"{ships} ships, the release", options.release, inputs)
            home = first_run(f"{ships} ships", CHECKOUT, inputs)
            (home / NEXT_DAY).rename(home / "inbox" / "ais" / NEXT_DAY)
            measure(f"{ships} ships, one more day", CHECKOUT, home)
        if options.hammershus:
            if options.release:
                first_run("Hammershus, the release", options.release, options.hammershus)
            first_run("Hammershus", CHECKOUT, options.hammershus)


if __name__ == "__main__":
    main()
