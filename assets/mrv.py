"""The EU's workbooks of verified yearly fuel, from `inbox/mrv`."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.mrv.tables import MRV_FILES, MRV_REPORTS
from hullwise.reading.papers import is_document, may_be_note
from resources.code import code_digest
from resources.home import Home
from resources.inbox.intake import Entry, Intake


def _read_into(path: Path, out_dir: Path) -> dict[str, Any]:
    from hullwise.mrv.read import read_mrv

    if is_document(path) or may_be_note(path):
        return {"status": "skipped", "message": "This is not a workbook."}
    reports = read_mrv(path)
    if reports.empty:
        return {"status": "skipped", "message": "It has a header but no reports.", "rows": 0}
    for year, rows in reports.groupby("year"):
        rows.to_parquet(out_dir / f"{year}-01.parquet", index=False)
    return {"rows": len(reports)}


def _by_version(home: Home) -> list[Entry]:
    """EMSA corrects a year's workbook many times, and numbers the versions in its name, as in `2021-v215-…`."""
    entries = Intake(home, "mrv").entries()
    return sorted(entries, key=lambda entry: [*map(int, re.findall(r"\bv(\d+)", Path(entry.file).name.lower()))])


@table_asset(
    MRV_FILES,
    group="imports",
    inputs=lambda home, _fleet, _month: home.signature(home.files("inbox/mrv")),
    intact=lambda home: Intake(home, "mrv").is_intact(MRV_FILES),
    on_demand=True,
    kind="files",
)
def mrv_files(home: Home, say: Callable[[str], None]) -> pd.DataFrame:
    """Each of the EU's MRV workbooks in the inbox, and whether it was read."""

    def read(path: Path, out_dir: Path) -> dict[str, Any]:
        say(f"Reading {home.relative(path)}")
        return _read_into(path, out_dir)

    intake = Intake(home, "mrv")
    intake.update(home.files("inbox/mrv"), read, lambda _path: code_digest("hullwise.mrv.read"))
    files = MRV_FILES.conform(intake.frame())
    return files.assign(last_month=files["last_month"] + pd.DateOffset(months=11))


@table_asset(
    MRV_REPORTS,
    group="imports",
    after=("mrv_files",),
    inputs=lambda home, _fleet, _month: [entry.checksums for entry in _by_version(home)],
    on_demand=True,
)
def mrv_reports(home: Home) -> pd.DataFrame:
    """The verified fuel, CO2 and distance of every ship and year in the EU's workbooks."""
    from hullwise.mrv.read import merge_reports

    return merge_reports([pd.read_parquet(piece) for entry in _by_version(home) for piece in entry.pieces])
