"""Scaling the model to the EU's verified yearly reports, at sea and at berth apart, by distance.

The reports' hours at sea include waiting, so they are not used.
"""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from hullwise.fuel import ranges
from hullwise.fuel._factors import nearest_year

_LEAST_NM = 500  # about two days at sea; less says nothing of a year's fuel per mile
_LEAST_STILL_H = 24
_YEAR_H = 8760
# Shore power can take a ship's fuel at berth to nothing, and cargo pumps to several times her class's.
_MOST_BERTH_FACTOR = 5.0


def to_verified(
    modelled: pd.DataFrame,
    reports: pd.DataFrame,
    stated: Collection[int],
    logged: Collection[int],
    factor_range: tuple[float, float],
) -> Iterator[dict[str, Any]]:
    """A row of `fuel_calibration` for each of `reports`, which has an `mmsi`.

    A report is held against the track of its year or the nearest. The ships in `stated` keep their stated
    calibration, and those in `logged` take only the factor at berth.
    """
    tracks = _by_year(modelled)
    rows = []
    for report, track in zip(reports.itertuples(), nearest_year(reports, tracks).itertuples(), strict=True):
        row = _reported(report) | _compared(report, track, factor_range)
        if report.mmsi in stated:
            row |= {"applied": False, "note": f"The report for {report.year} is not used: the stated calibration wins."}
        elif report.mmsi in logged and row["applied"]:
            note = f"The report for {report.year} scales only the fuel at rest: at sea, the ship's log wins."
            row |= {"factor": np.nan, "note": note}
        rows.append(row)
    usable = pd.DataFrame([row for row in rows if row["applied"]], columns=["mmsi", "year"])
    needed = set(nearest_year(tracks, usable).itertuples(index=False, name=None))
    for row in rows:
        if row["applied"] and (row["mmsi"], row["year"]) not in needed:
            row |= {"applied": False, "note": f"The report for {row['year']} is not used: another year is nearer."}
        yield row


def _by_year(modelled: pd.DataFrame) -> pd.DataFrame:
    """The model's sums for each ship and year in which she sailed enough."""
    names = ["coverage_share", "moving_h", "distance_nm", "under_way_fuel_kg", "fuel_kg"]
    sums = modelled.groupby(["mmsi", modelled["time"].dt.year.rename("year")])[names].sum().reset_index()
    return sums[sums["distance_nm"] >= _LEAST_NM]


def _reported(report: Any) -> dict[str, Any]:
    return {
        "mmsi": report.mmsi,
        "basis": "mrv",
        "year": report.year,
        "covers": "all",
        "start": pd.Timestamp(report.year, 1, 1),
        "end": pd.Timestamp(report.year, 12, 31),
        "reported_fuel_t": report.fuel_t,
        "reported_distance_nm": report.distance_nm,
        "reported_sea_kg_nm": report.at_sea_fuel_kg_nm,
        "reported_berth_kg_nm": report.fuel_kg_nm - report.at_sea_fuel_kg_nm,
    }


def _compared(report: Any, track: Any, factor_range: tuple[float, float]) -> dict[str, Any]:
    def refused(reason: str) -> dict[str, Any]:
        return {"applied": False, "note": f"The report for {report.year} is not used: {reason}."}

    if not (report.distance_nm >= _LEAST_NM and report.at_sea_fuel_kg_nm > 0):
        return refused(f"it gives no fuel per mile over at least {_LEAST_NM} nautical miles")
    if pd.isna(track.year):
        return refused(f"no year of the track has modelled fuel for {_LEAST_NM} nautical miles")
    sea_kg_nm, berth_kg_nm = track.under_way_fuel_kg / track.distance_nm, _berth_kg_nm(report, track)
    found = {
        "model_sea_kg_nm": sea_kg_nm,
        "model_berth_kg_nm": berth_kg_nm,
        "model_fuel_t": (sea_kg_nm + berth_kg_nm) * report.distance_nm / 1000,
        "coverage_share": min(track.distance_nm / report.distance_nm, 1) if track.year == report.year else 0,
    }
    both = f"{report.at_sea_fuel_kg_nm:,.1f} kg/nm at sea, where the model gave {sea_kg_nm:,.1f}"
    both += "" if track.year == report.year else f" in {track.year:.0f}"
    factor = round(report.at_sea_fuel_kg_nm / sea_kg_nm, 3)
    if not factor_range[0] <= factor <= factor_range[1]:
        return found | refused(f"it gives {both}. Check the ship's IMO number and size")
    note = f"The report for {report.year} gives {both}, so fuel under way is multiplied by {factor:.2f}"
    at_berth = report.fuel_kg_nm - report.at_sea_fuel_kg_nm
    if berth_kg_nm > 0 and at_berth <= _MOST_BERTH_FACTOR * berth_kg_nm:
        found["berth_factor"] = round(at_berth / berth_kg_nm, 2)
        note += f", and fuel at rest by {found['berth_factor']:.2f}."
    else:
        found["berth_factor"] = 1.0
        note += ". Fuel at rest is not scaled, because the track shows too little of it."
    error = ranges.CALIBRATED if found["coverage_share"] >= 0.5 else ranges.CARRIED_OVER
    return found | {"applied": True, "factor": factor, "error_share": error, "note": note}


def _berth_kg_nm(report: Any, track: Any) -> float:
    """The model's fuel at rest for each mile sailed."""
    if (still_h := track.coverage_share - track.moving_h) < _LEAST_STILL_H:
        return np.nan
    # Receivers ashore see every stop and miss the passages, but the stops must fit in the rest of the year.
    most_h_nm = _YEAR_H / report.distance_nm - track.moving_h / track.distance_nm
    still_h_nm = min(still_h / track.distance_nm, most_h_nm)
    return (track.fuel_kg - track.under_way_fuel_kg) / still_h * still_h_nm if still_h_nm > 0 else np.nan
