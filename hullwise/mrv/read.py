"""Read the EU's MRV workbooks, in the layout of 2018 to 2023 and in the wider one since 2024."""

import re
import unicodedata
import zipfile
from pathlib import Path

import pandas as pd

from hullwise.errors import InputError
from hullwise.mrv.tables import MRV_REPORTS
from hullwise.reading.sheet import Sheet
from hullwise.reading.text import unreadable
from hullwise.reading.workbook import workbook_sheets

_CURE = "Download the year's workbook from mrv.emsa.europa.eu, and put it in inbox/mrv/ as it is."

# The first header that fits counts: later ones repeat it for the company, or for voluntary figures.
_HEADERS = {
    "imo": ("IMO Number", r"imo number"),
    "year": ("Reporting Period", r"reporting period"),
    "fuel_t": ("Total fuel consumption [m tonnes]", r"total fuel consumption \[m tonnes\]"),
    "co2_t": ("Total CO₂ emissions [m tonnes]", r"total co2 emissions \[m tonnes\]"),
    "berth_co2_t": ("CO₂ emissions … at berth [m tonnes]", r"co2 emissions .* at berth \[m tonnes\]"),
    "fuel_kg_nm": (
        "Fuel consumption per distance [kg / n mile]",
        r"(annual average )?fuel consumption per distance \[kg ?/ ?n mile\]",
    ),
    "name": (None, r"(ship )?name"),
    "mrv_type": (None, r"ship type"),
    "at_sea_h": (None, r"(annual )?(total )?time spent at sea \[hours\]"),
}
_TYPES = {
    "bulk carrier": "bulk-carrier",
    "oil tanker": "tanker",
    "chemical tanker": "chemical-tanker",
    "combination carrier": "combination-carrier",
    "gas carrier": "gas-carrier",
    "lng carrier": "lng-carrier",
    "container ship": "container",
    "general cargo ship": "general-cargo",
    "refrigerated cargo carrier": "reefer",
    "ro-ro ship": "ro-ro",
    "container/ro-ro cargo ship": "ro-ro",
    "vehicle carrier": "vehicle-carrier",
    "ro-pax ship": "ro-pax",
    "passenger ship": "cruise",
    "passenger ship (cruise passenger ship)": "cruise",
    "offshore ship": "offshore",
    "other ship types (offshore)": "offshore",
}


def read_mrv(path: Path | str) -> pd.DataFrame:
    """The rows of `mrv_reports` in a workbook. Figures that it gives as words, such as "N/A", are missing."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            if not zipfile.is_zipfile(file):
                raise InputError(path, "this is not a whole .xlsx workbook", _CURE)
        sheets = [rows for sheet, _ in workbook_sheets(path) if (rows := _read_sheet(path, sheet)) is not None]
    except OSError as error:
        raise unreadable(path, error) from None
    if not sheets:
        raise InputError(path, 'no sheet has the header "IMO Number", so it is not one of the EU\'s reports', _CURE)
    # Of a ship's several partial reports, the longest says most.
    return merge_reports([pd.concat(sheets).sort_values("distance_nm", na_position="first", kind="stable")])


def merge_reports(reports: list[pd.DataFrame]) -> pd.DataFrame:
    """One row for each ship and year. A full report wins over a partial one, and then the later in the list."""
    if not reports:
        return MRV_REPORTS.empty()
    rows = pd.concat(reports).sort_values("is_partial", ascending=False, kind="stable")
    return MRV_REPORTS.conform(rows.drop_duplicates(["imo", "year"], keep="last").sort_values(["imo", "year"]))


def _read_sheet(path: Path, sheet: Sheet) -> pd.DataFrame | None:
    headers = ((line, [_plain(cell) for cell in row]) for line, row in sheet.head)
    line, names = next((header for header in headers if "imo number" in header[1]), (0, []))
    if not names:
        return None
    places = {}
    for column, (required, pattern) in _HEADERS.items():
        if fitting := [place for place, name in enumerate(names) if re.fullmatch(pattern, name)]:
            places[column] = fitting[0]
        elif required:
            raise InputError(path, f'it has no column "{required}"', _CURE, sheet.place(line))
    cells = sheet.cells(line, len(names), list(places.values()))
    text = pd.DataFrame({name: cells.columns[place].to_pandas() for name, place in places.items()})
    rows = _reports(text.reindex(columns=list(_HEADERS)).astype("str"), "partial" in _plain(sheet.name or ""))
    if len(text) and rows["fuel_t"].isna().all():
        problem = "no row has an IMO number, a year and a number for its fuel"
        raise InputError(path, problem, _CURE, sheet.place(int(cells.lines[0])))
    return rows


def _reports(text: pd.DataFrame, is_partial: bool) -> pd.DataFrame:
    def amount(name: str) -> pd.Series:
        return pd.to_numeric(text[name], errors="coerce").astype(float).where(lambda values: values.between(0, 1e9))

    fuel_t, co2_t, fuel_kg_nm = amount("fuel_t"), amount("co2_t"), amount("fuel_kg_nm").where(lambda rate: rate > 0)
    berth_share = (amount("berth_co2_t") / co2_t).where(lambda share: share <= 1)
    rows = pd.DataFrame(
        {
            "imo": pd.to_numeric(text["imo"].str.extract(r"^\D*([1-9]\d{6})$")[0]),
            # A partial report gives its days after the year, as in "2024 (1/1 - 30/6)".
            "year": pd.to_numeric(text["year"].str.extract(r"\b(20\d\d)\b")[0]),
            "is_partial": is_partial,
            "name": text["name"].where(text["name"] != ""),
            "mrv_type": text["mrv_type"],
            "type": text["mrv_type"].str.casefold().map(_TYPES),
            "fuel_t": fuel_t,
            "co2_t": co2_t,
            "berth_fuel_t": fuel_t * berth_share,
            "distance_nm": 1000 * fuel_t / fuel_kg_nm,
            "at_sea_h": amount("at_sea_h"),
            "fuel_kg_nm": fuel_kg_nm,
            "at_sea_fuel_kg_nm": fuel_kg_nm * (1 - berth_share),
        }
    )
    return rows.dropna(subset=["imo", "year"])


def _plain(header: str) -> str:
    """In lower case, with single spaces, and CO₂ as co2."""
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())
