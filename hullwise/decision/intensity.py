"""The carbon intensity (CII) of the coming twelve months, with and without the advised cleanings."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hullwise.decision.fuel import ModelledFuel, clean_fuel_t, daily_increase
from hullwise.decision.outlook import ShipOutlook
from hullwise.physics.cii import cii_capacity_name, cii_rating, cii_required


def intensity_columns(
    outlook: ShipOutlook, cleanings: tuple[int, ...], year: Mapping[str, Any] | None, modelled: ModelledFuel
) -> dict[str, Any]:
    """Of `cleaning_advice`. `year` is her last row of `fuel_totals` with a CII; its main fuel follows the condition."""
    if year is None:
        return {}
    condition, days = outlook.condition, outlook.condition.days
    kind, ahead = days.ship.particulars["type"], outlook.until(12)
    capacity = days.ship.particulars[cii_capacity_name(kind) or "deadweight_t"]
    then = days.days.year == year["start"].year
    clean_t = clean_fuel_t(days, daily_increase(condition, condition.monthly[0]), modelled)
    held = np.nansum(days.daily["main_fuel_t"][then]) / max(np.nansum(clean_t[then]), 1e-9)
    docked = ahead.marks([(outlook.next_docking,)] * 2)
    fuel_t = ahead.sail(ahead.marks([(), cleanings]), docked).fuel_t.mean(axis=1).sum(axis=1)
    change = fuel_t / ahead.clean_fuel_t.sum() / (held or 1) - 1
    attained = year["cii_attained_g_nm"] * (1 + year["main_fuel_t"] / year["fuel_t"] * change)
    required = cii_required(kind, capacity, (ahead.days[0] + pd.DateOffset(months=6)).year)
    # What kept her own year from a rating, such as a guessed capacity, holds for the next one too.
    is_rated = pd.notna(year["cii_rating"])
    columns: dict[str, Any] = {}
    for case, value in zip(("without", "with"), attained.tolist(), strict=True):
        columns[f"cii_{case}_g_nm"] = value
        columns[f"cii_rating_{case}"] = cii_rating(kind, capacity, value, required) if required and is_rated else None
    return columns
