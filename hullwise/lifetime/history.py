"""A ship's history under its names of release 0.1.0."""

from collections.abc import Iterator
from dataclasses import fields

import pandas as pd

from hullwise.condition.condition import Condition
from hullwise.condition.rows import stored_conditions
from hullwise.condition.song import Cleaning, GrowthModel, History
from hullwise.operating.days import OperatingDays, days_by_ship
from hullwise.settings import Fleet
from hullwise.ship import fleet_ships


def model_of(row: dict[str, object], cleanings: pd.DataFrame, condition: Condition | None) -> GrowthModel:
    """From a row of `fouling_calibration` and the ship's rows of `fouling_cleanings`."""
    stored: dict = {f.name: row[f.name] for f in fields(GrowthModel) if pd.notna(row.get(f.name))}
    work = cleanings.reindex(columns=list(Cleaning._fields)).sort_values("date").itertuples(index=False)
    return GrowthModel(**stored, cleanings=tuple(Cleaning(*values) for values in work), condition=condition)


def stored_histories(
    operating_daily: pd.DataFrame,
    vessels: pd.DataFrame,
    fouling_calibration: pd.DataFrame,
    fouling_cleanings: pd.DataFrame,
    fleet: Fleet,
) -> Iterator[tuple[OperatingDays, History | None]]:
    """Each ship with its history from the stored tables; None where there is too little data for one."""
    rows = fouling_calibration[fouling_calibration["hull_age_days"].notna()].set_index("mmsi").to_dict("index")
    all_days = days_by_ship(operating_daily, fleet_ships(fleet, vessels))
    for days, condition in stored_conditions(all_days, fouling_calibration, fouling_cleanings):
        if days.mmsi in rows:
            cleanings = fouling_cleanings[fouling_cleanings["mmsi"] == days.mmsi]
            yield days, History(days, model_of(rows[days.mmsi], cleanings, condition))
        else:
            yield days, None
