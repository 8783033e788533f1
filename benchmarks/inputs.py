"""Reading logs at real size, refusing oversized files, and how well a faulty speed log is told from a sound one.

    python benchmarks/inputs.py [reading] [limits] [speed-log] [--ships 40]

Each file is read in a process of its own. Times are CPU seconds without imports; memory is the process's peak.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import xlwt

from hullwise.errors import InputError
from hullwise.logs.read import read_log
from hullwise.logs.speed_log import diagnose
from hullwise.simulate.log import simulate_log


def in_own_process(function: Callable[[Path], Any], path: Path) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, path).result()


def measure(path: Path) -> str:
    start = time.process_time()
    try:
        outcome = f"{len(read_log(path).frame):,} rows"
    except InputError as error:
        outcome = f"refused: {error.problem[:70]}"
    seconds, peak_mb = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{path.name:32} {path.stat().st_size / 1e6:6.1f} MB {seconds:6.2f} s {peak_mb:6.0f} MB  {outcome}"


def write_logs(folder: Path) -> None:
    log = simulate_log(0, days=1096, missing_share=0).log
    log.to_csv(folder / "3_years_15_min.csv", index=False)
    danish = {"sep": ";", "decimal": ",", "date_format": "%d-%m-%Y %H:%M", "encoding": "utf-16"}
    log.to_csv(folder / "3_years_15_min_danish.csv", index=False, **danish)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [list(log), *log.astype(object).where(log.notna(), None).to_numpy().tolist()]:
        sheet.append(row)
    book.save(folder / "3_years_15_min.xlsx")
    times = pd.date_range("2021-01-01", "2022-01-01", freq="10s", inclusive="left", unit="s")
    dense = log.iloc[np.arange(len(times)) % len(log)].assign(time=times)
    pyarrow.csv.write_csv(pa.Table.from_pandas(dense, preserve_index=False), folder / "1_year_10_s.csv")


def write_oversized(folder: Path) -> None:
    with (folder / "one_line.csv").open("wb") as file:
        file.writelines(b"1234567," * 125_000 for _ in range(300))
    with (folder / "prose.csv").open("wb") as file:
        file.writelines(b"speed of a ship, in kn; " * 600 + b"\n" for _ in range(20_000))
    openpyxl.Workbook().save(folder / "expands.xlsx")
    with (
        zipfile.ZipFile(folder / "expands.xlsx", "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as part,
    ):
        part.writelines(b" " * 1_000_000 for _ in range(500))
    book = xlwt.Workbook()
    for number in range(4):
        sheet = book.add_sheet(str(number))
        for row in range(65_536):
            sheet.write(row, 255, 1)
    book.save(folder / "far_cells.xls")
    with (folder / "large.xls").open("wb") as file:
        file.writelines([b"\xd0\xcf\x11\xe0", *[bytes(1_000_000)] * 300])


def read_each(write: Callable[[Path], None]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        in_own_process(write, Path(folder))
        for path in sorted(Path(folder).iterdir()):
            print(in_own_process(measure, path), flush=True)


def speed_logs(ships: int) -> None:
    """Two years of hourly rows from simulated ships, with a fault laid over each one's speed log."""
    results = []
    for seed in range(ships):
        log = simulate_log(1000 + seed, days=730, interval_minutes=60).log
        years = (log["time"] - log["time"].iloc[0]).dt.days / 365.25
        errors = {
            "none": 0 * years,
            "1 % a year": -0.01 * years,
            "2 % a year": 0.02 * years,
            "4 % step": 0.04 * (years > 1),
        }
        for fault, error in errors.items():
            faulty = log.assign(stw_kn=log["stw_kn"] * (1 + error))
            diagnosis = diagnose(faulty)
            left_pct = 100 * (diagnosis.corrected_stw_kn(faulty) / log["stw_kn"] - 1).abs().mean()
            results.append({"fault": fault, "flagged": diagnosis.state != "sound", "error_left_pct": left_pct})
        stuck = diagnose(log.assign(stw_kn=log["stw_kn"].mask(years > 1.5, 12.0)))
        results.append({"fault": "sticks", "flagged": stuck.state == "dead"})
    summary = pd.DataFrame(results).groupby("fault", sort=False).agg({"flagged": "sum", "error_left_pct": "mean"})
    print(f"Of {ships} simulated ships:\n{summary.round(2)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["reading", "limits", "speed-log"])
    parser.add_argument("--ships", type=int, default=40)
    arguments = parser.parse_args()
    if "reading" in arguments.parts:
        read_each(write_logs)
    if "limits" in arguments.parts:
        read_each(write_oversized)
    if "speed-log" in arguments.parts:
        speed_logs(arguments.ships)
