"""What `fuel_calibration` means for each hour."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hullwise.bearings import Floats
from hullwise.fuel import ranges
from hullwise.fuel.tables import FACTOR_COLUMNS
from hullwise.missing import column, or_else


class Factors(NamedTuple):
    """Multipliers on calm-water resistance and on each consumer's fuel, NaN where there is none."""

    resistance: Floats
    main: Floats
    aux_moving: Floats
    boiler_moving: Floats
    aux_still: Floats
    boiler_still: Floats
    main_error_share: Floats


def hourly_factors(hours: pd.DataFrame, mmsi: NDArray[np.int64], calibration: pd.DataFrame | None) -> Factors:
    """Of a ship's MRV reports, an hour takes the nearest year's, and an hour with no time the latest."""
    if calibration is None or not calibration.get("applied", pd.Series()).any():
        none = np.full(len(mmsi), np.nan)
        return Factors(none, none, none, none, none, none, np.full(len(mmsi), ranges.MODELLED))
    rows = calibration[calibration["applied"].astype(bool)].reindex(columns=list(FACTOR_COLUMNS))
    year = pd.to_datetime(hours["time"], utc=True).dt.year.to_numpy(float) if "time" in hours else np.nan
    ship_year, keys = pd.factorize(mmsi * 10_000 + np.nan_to_num(year, nan=9999).astype(np.int64))
    wanted = pd.DataFrame({"mmsi": keys // 10_000, "year": keys % 10_000})

    def whole(*bases: str) -> pd.DataFrame:
        return rows[rows["basis"].isin(bases)].set_index("mmsi").reindex(wanted["mmsi"])

    trial, own, verified = whole("sea_trial"), whole("reported_fuel", "log"), nearest_year(wanted, rows)
    own_main, verified_main = column(own, "factor"), column(verified, "factor")
    other = or_else(np.where(own["covers"] == "main-engines", np.nan, own_main), verified_main)
    aux, berth = or_else(column(own, "aux_factor"), other), column(verified, "berth_factor")
    verified_error = np.where(verified["year"] == wanted["year"], column(verified, "error_share"), ranges.CARRIED_OVER)
    error = np.select(
        [~np.isnan(own_main), ~np.isnan(verified_main), trial["factor"].notna()],
        [or_else(column(own, "error_share"), ranges.CARRIED_OVER), verified_error, ranges.SEA_TRIAL],
        ranges.MODELLED,
    )
    main = or_else(own_main, verified_main)
    found = (column(trial, "factor"), main, aux, other, or_else(berth, aux), or_else(berth, other), error)
    return Factors._make(values[ship_year] for values in found)


def nearest_year(wanted: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """For each `mmsi` and `year` that is wanted, that ship's row of the nearest `year`; of two, the earlier."""
    asked = wanted[["mmsi"]].assign(asked=wanted["year"].astype("int64"), position=np.arange(len(wanted)))
    dated = rows.dropna(subset="year").astype({"mmsi": "int64", "year": "int64"}).sort_values("year")
    found = pd.merge_asof(
        asked.sort_values("asked"), dated, left_on="asked", right_on="year", by="mmsi", direction="nearest"
    )
    return found.sort_values("position")[list(rows)].set_axis(wanted.index)
