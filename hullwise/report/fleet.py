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
from hullwise.report.tables import VESSEL_REPORTS
from hullwise.settings import Fleet


def write_reports(tables: Mapping[str, pd.DataFrame], fleet: Fleet, folder: Path) -> pd.DataFrame:
    """Write `<mmsi>.html` for each ship in `vessels` and `index.html`, and return the rows of `vessel_reports`.

    `tables` holds the pipeline's tables by name; an absent one counts as empty. Pages that an earlier call wrote for
    other ships are removed. Any other file in the folder is left alone.
    """
    results = Results(tables, fleet)
    ships, summaries = results.ships(), []
    credits: dict[str, None] = {}
    for ship in ships:
        summary = {**summarise(ship), "report_file": f"{folder.name}/{ship.mmsi}.html"}
        write_page(ship_page(ship, summary), folder / f"{ship.mmsi}.html")
        summaries.append(summary)
        credits |= dict.fromkeys([] if ship.simulated else data_credits(ship))
    summaries.sort(key=lambda row: (row["lost_cost"] is None, -(row["lost_cost"] or 0), row["mmsi"]))
    for rank, summary in enumerate(summaries, 1):
        summary["rank"] = None if summary["lost_cost"] is None else rank
    charted = any(ship.charted for ship in ships)
    write_page(fleet_page(results, summaries, list(credits), charted), folder / "index.html")
    _remove_others(folder, {str(ship.mmsi) for ship in ships})
    sweep_partial_files(folder)
    return VESSEL_REPORTS.conform(pd.DataFrame(summaries))


def _remove_others(folder: Path, kept: set[str]) -> None:
    """A copy that a user saved under another name is theirs, even if that name is a number."""
    for path in folder.glob("*.html"):
        if path.stem not in kept and page_kind(path) == f"ship {path.stem}":
            path.unlink(missing_ok=True)
