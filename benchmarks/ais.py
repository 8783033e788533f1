"""AIS ingest beside dkais and the inflate floor, on the same zipped file of simulated traffic.

    python benchmarks/ais.py [--rows 5000000] [--full-day 20000000] [--days 10] [--repeats 3]

Each measurement is a process of its own. Times leave out imports; memory is the process's peak.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from ais_traffic import FIRST_DAY, FLEET, write_archive


def make_home(root: Path, archives: list[Path], ships: list[int], extra: str = "") -> Path:
    (inbox := root / "inbox" / "ais").mkdir(parents=True, exist_ok=True)
    for archive in archives:
        if not (inbox / archive.name).exists():
            os.link(archive, inbox / archive.name)
    vessels = "".join(f"[[vessels]]\nmmsi = {mmsi}\n" for mmsi in ships)
    (root / "fleet.toml").write_text(f'first_month = "{FIRST_DAY:%Y-%m}"\n{vessels}{extra}')
    return root


def _inflate(archive: Path) -> dict[str, Callable[[], Any]]:
    from hullwise.ais._archives import list_members, stream_texts

    def run() -> int:
        texts = stream_texts(list_members(archive)[0], archive.parent)
        return sum(len(chunk) for _, chunks in texts for chunk in chunks)

    return {"inflate": run}


def _dkais(archive: Path) -> dict[str, Callable[[], Any]]:
    from dkais._process import convert_member, list_members

    # In memory is its faster way, and the one in which it deletes no file.
    out = archive.parent / "dkais"
    return {"convert": lambda: str(convert_member(list_members(archive)[0], out, out, in_memory=True))}


def _hullwise(root: Path) -> dict[str, Callable[[], Any]]:
    import hullwise.ais.ingest  # noqa: F401
    from hullwise.ais.monthly import write_hours, write_positions
    from hullwise.months import Month
    from resources.home import Home
    from resources.inbox.ais_intake import AisIntake

    home, month = Home.open(root), Month.of(FIRST_DAY)
    intake, positions, connection = AisIntake(home, home.fleet()), root / "positions.parquet", home.duckdb()
    announced: list[str] = []

    def clean() -> dict[str, int]:
        files = intake.update(announced.append)
        assert (files["status"] == "ok").all(), files["message"].tolist()
        return {"files_read": len(announced), **{name: int(files[name].sum()) for name in ("rows_read", "rows_kept")}}

    return {
        "clean": clean,
        "positions": lambda: str(write_positions(connection, intake.day_files(month), positions)),
        "hours": lambda: str(write_hours(connection, [positions], month, home.fleet().ais, root / "hours.parquet")),
    }


def _child(work: str, path: Path, last_step: str) -> None:
    steps = {"inflate": _inflate, "dkais": _dkais, "hullwise": _hullwise}[work](path)
    measured, wall, cpu = {}, time.perf_counter(), time.process_time()
    for name, step in steps.items():
        result = step()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        times = {"wall_s": time.perf_counter() - wall, "cpu_s": time.process_time() - cpu}
        measured[name] = {**times, "peak_gb": peak / 1e9, "result": result}
        if name == last_step:
            break
    print(json.dumps(measured))


def measure(work: str, path: Path, last_step: str = "") -> dict[str, dict[str, Any]]:
    """For each step, the time from the start and the peak memory so far."""
    command = [sys.executable, __file__, "--child", work, str(path), last_step]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def show(label: str, step: dict[str, Any], remark: str = "") -> None:
    print(f"| {label} | {step['wall_s']:.2f} | {step['cpu_s']:.2f} | {step['peak_gb']:.2f} | {remark} |", flush=True)


def _in_a_process(*arguments: Any) -> Path:
    # A child's peak memory starts from its parent's, so the parent must stay small.
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(write_archive, *arguments).result()


def _side_by_side(folder: Path, rows: int, repeats: int, conflicting: float, targets: dict[str, str]) -> None:
    archive = _in_a_process(folder / f"{conflicting}.zip", rows, [0], conflicting)
    runs: dict[str, list[dict[str, Any]]] = {name: [] for name in ("inflate", "dkais", *targets)}
    for _ in range(repeats):
        runs["inflate"].append(measure("inflate", archive))
        runs["dkais"].append(measure("dkais", archive))
        for name in targets:
            home = make_home(Path(tempfile.mkdtemp(dir=folder)), [archive], FLEET if name == "50 ships" else [])
            runs[name].append(measure("hullwise", home))

    def best(name: str, step: str) -> dict[str, Any]:
        return min((run[step] for run in runs[name]), key=lambda measured: measured["wall_s"])

    floor, peer = best("inflate", "inflate"), best("dkais", "convert")
    sizes = f"{rows:,} rows, {floor['result'] / 1e6:,.0f} MB, {conflicting:.2%} of reports conflict"
    show("Inflating alone", floor, sizes)
    show("dkais 0.1.0", peer, "typed and sorted, not cleaned")
    for name, target in targets.items():
        for step, label in (("clean", "cleaned days"), ("positions", "to ais_positions"), ("hours", "to ais_hourly")):
            own = best(name, step)
            wall, cpu = (peer[clock] / own[clock] for clock in ("wall_s", "cpu_s"))
            ratio = f"{wall:.1f} times as fast as dkais, {cpu:.1f} in processor time"
            show(f"{name}, {label}", own, f"{ratio}; target {target}" if step == "positions" else ratio)


def _growth(folder: Path, rows: int, days: int) -> None:
    archives = [_in_a_process(folder / f"aisdk-{day}.zip", rows, [day]) for day in range(days + 1 if days else 1)]
    one = measure("hullwise", make_home(folder / "one", archives[:1], []))
    show(f"Every ship, a day of {rows:,} rows", one["positions"], "target under 3 GB")
    show("The same, to ais_hourly", one["hours"])
    if days:
        many = measure("hullwise", make_home(folder / "many", archives[:days], []))
        for step, label in (("positions", f"{days} such days"), ("hours", "The same, to ais_hourly")):
            time_ratio, memory_ratio = (many[step][name] / one[step][name] for name in ("wall_s", "peak_gb"))
            show(label, many[step], f"{time_ratio:.1f} times the time, {memory_ratio:.2f} times the memory")
        added = measure("hullwise", make_home(folder / "many", archives, []), "clean")["clean"]
        show("One more day, cleaned", added, f"archives read: {added['result']['files_read']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rows", type=int, default=5_000_000, help="rows in the comparison with dkais; 0 skips it")
    parser.add_argument("--full-day", type=int, default=20_000_000, help="rows a day in the test of growth; 0 skips it")
    parser.add_argument("--days", type=int, default=10, help="days in the test of growth, about 1.3 GB of disk each")
    parser.add_argument("--repeats", type=int, default=3, help="the comparison shows the best of so many")
    parser.add_argument("--child", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        return _child(options.child[0], Path(options.child[1]), options.child[2])
    print("| Work | Wall (s) | CPU (s) | Peak memory (GB) | |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        if options.rows:
            usual = {"50 ships": "4 times, under 1 GB", "Every ship": "3 times"}
            _side_by_side(Path(folder), options.rows, options.repeats, 3e-4, usual)
            _side_by_side(Path(folder), options.rows, options.repeats, 0.015, {"Every ship": "2 times"})
        if options.full_day:
            _growth(Path(folder), options.full_day, options.days)


if __name__ == "__main__":
    main()
