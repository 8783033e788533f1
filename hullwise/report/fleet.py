"""Write a page for each ship and one for the fleet."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from hullwise.atomic import sweep_partial_files
from hullwise.report._answer import summarise
from hullwise.report._fleet_page import fleet_page
from hullwise.report._page import page_kind, write_page
from hullwise.report._results import Results
from hullwise.report._sections.assumptions import data_credits
from hullwise.report._ship_page import ship_page
from hullwise.report.tables import SHIP_PAGES, VESSEL_REPORTS
from hullwise.schema import records
from hullwise.settings import Fleet


def write_reports(tables: Mapping[str, pd.DataFrame], fleet: Fleet, folder: Path) -> pd.DataFrame:
    """Write `<mmsi>.html` for each ship in `vessels` and `index.html`, and return the rows of `vessel_reports`.

    `tables` holds the pipeline's tables by name; an absent one counts as empty. Pages that an earlier call wrote for
    other ships are removed. Any other file in the folder is left alone.
    """
    results = Results(tables, fleet)
    return write_fleet_page(results, write_ship_pages(results, folder), folder)


def write_ship_pages(results: Results, folder: Path) -> pd.DataFrame:
    """Write a page for each ship in `vessels`, and return the rows of `ship_pages`."""
    summaries = []
    for ship in results.ships():
        summary = {**summarise(ship), "report_file": f"{folder.name}/{ship.mmsi}.html"}
        write_page(ship_page(ship, summary), folder / f"{ship.mmsi}.html")
        summaries.append(summary | {"credits": "" if ship.simulated else "\n".join(data_credits(ship))})
    return SHIP_PAGES.conform(pd.DataFrame(summaries))


def write_fleet_page(results: Results, ship_pages: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """Write `index.html`, remove the pages of ships that are gone, and return the rows of `vessel_reports`."""
    summaries = records(ship_pages)
    summaries.sort(key=lambda row: (row["lost_cost"] is None, -(row["lost_cost"] or 0), row["mmsi"]))
    credits = dict.fromkeys(line for row in summaries for line in (row.pop("credits") or "").splitlines())
    for rank, summary in enumerate(summaries, 1):
        summary["rank"] = None if summary["lost_cost"] is None else rank
    write_page(fleet_page(results, summaries, list(credits)), folder / "index.html")
    _remove_others(folder, {str(row["mmsi"]) for row in summaries})
    sweep_partial_files(folder)
    return VESSEL_REPORTS.conform(pd.DataFrame(summaries))


def _remove_others(folder: Path, kept: set[str]) -> None:
    """A copy that a user saved under another name is theirs, even if that name is a number."""
    for path in folder.glob("*.html"):
        if path.stem not in kept and page_kind(path) == f"ship {path.stem}":
            path.unlink(missing_ok=True)
