"""Ships' particulars, and their power, fuel and CO2."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.sightings import TRACK_COLUMNS
from hullwise.fuel.tables import (
    AMOUNT_COLUMNS,
    FACTOR_COLUMNS,
    FUEL_CALIBRATION,
    FUEL_HOURLY,
    FUEL_TOTALS,
    FUEL_VOYAGES,
    HULL_MARKER,
    LOG_COLUMNS,
    MODEL_INPUTS,
    VESSELS,
)
from hullwise.settings import Fleet
from hullwise.weather.tables import FUSED_HOURLY

_SUMMED = {"fuel_hourly": AMOUNT_COLUMNS, "ship_log": LOG_COLUMNS, "fuel_calibration": FACTOR_COLUMNS}
_WITH_IMO = tuple(name for name in VESSELS.names if name == "imo" or name not in VESSELS.labels)


def _models(fleet: Fleet) -> Callable[[int], FuelModelSettings]:
    return cache(lambda mmsi: fleet.vessel(mmsi).fuel_model)


def _logged(
    ship_log: pd.DataFrame | None, vessels: pd.DataFrame | None, fleet: Fleet | None, calibration: pd.DataFrame | None
) -> pd.DataFrame | None:
    from hullwise.fuel.logged import logged_fuel

    if ship_log is None or ship_log.empty or vessels is None:
        return None
    return logged_fuel(ship_log, vessels, _models(fleet) if fleet else None, calibration)


def _hour_counts(hours: pd.DataFrame) -> dict[str, Any]:
    return {
        "fuel_t": round(float(hours["fuel_kg"].sum()) / 1000, 1),
        "hours_capped": int(hours["power_capped"].sum()),
        "hours_out_of_range": int(hours["out_of_range"].sum()),
        "hours_in_calm_water": int(((hours["weather"] == "calm water") & (hours["moving_h"] > 0)).sum()),
        "hours_without_fuel": int(hours["fuel_kg"].isna().sum()),
    }


@table_asset(
    VESSELS,
    group="fuel",
    settings=("vessels.mmsi", "vessels.imo", "vessels.particulars", "vessels.simulated"),
    columns={
        "ais_hourly": TRACK_COLUMNS,
        "imported_hourly": (*TRACK_COLUMNS, "length_overall_m", "beam_m"),
        "ship_log": ("mmsi",),
    },
    on_demand=True,
    headline=lambda ships: {"ships_without_a_hull": int(ships[HULL_MARKER].isna().sum())},
)
def vessels(
    ais_static: pd.DataFrame,
    ais_hourly: pd.DataFrame,
    imported_hourly: pd.DataFrame,
    ship_log: pd.DataFrame,
    fleet: Fleet,
    mrv_reports: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Each ship's particulars: stated in `fleet.toml`, else from MRV reports or AIS, else estimated, and marked so."""
    from hullwise.ais.static import most_credible
    from hullwise.fuel.particulars import vessels_table

    joined = set(ais_static["sent_mmsi"].dropna()) - {*ship_log["mmsi"].unique(), *imported_hourly["mmsi"].unique()}
    stated = {vessel.mmsi: vessel for vessel in fleet.vessels if vessel.mmsi not in joined}
    hours = pd.concat([ais_hourly, imported_hourly], ignore_index=True) if len(imported_hourly) else ais_hourly
    return vessels_table(stated, most_credible(ais_static), hours, ship_log["mmsi"].unique(), mrv_reports)


@table_asset(
    FUEL_CALIBRATION,
    group="fuel",
    by_ship=True,
    settings=("vessels.calibration", "vessels.fuel_model"),
    columns={"vessels": _WITH_IMO, "ship_log": LOG_COLUMNS},
    on_demand=True,
)
def fuel_calibration(
    fused_hourly: list[Path],
    vessels: pd.DataFrame,
    fleet: Fleet,
    ship_log: pd.DataFrame | None = None,
    mrv_reports: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The model beside each ship's sea trial, reported fuel, log and verified years, and the factors between them."""
    from hullwise.fuel.calibration import calibrate, matched_reports

    present = set(vessels["mmsi"])
    settings = {vessel.mmsi: vessel.calibration for vessel in fleet.vessels if vessel.mmsi in present}
    # Most ships have no measured fuel, and their hours are not read.
    measured = {mmsi for mmsi, own in settings.items() if own.reported_fuel}
    measured.update(
        matched_reports(vessels, mrv_reports)["mmsi"], () if ship_log is None else ship_log["mmsi"].unique()
    )
    months = [pd.read_parquet(path, filters=[("mmsi", "in", sorted(measured))]) for path in fused_hourly if measured]
    hours = pd.concat(months, ignore_index=True) if months else FUSED_HOURLY.empty()
    return calibrate(hours, vessels, settings, _models(fleet), ship_log=ship_log, mrv_reports=mrv_reports)


@table_asset(
    FUEL_HOURLY,
    group="fuel",
    by_ship=True,
    settings=("vessels.fuel_model",),
    columns={"fused_hourly": MODEL_INPUTS, "fuel_calibration": FACTOR_COLUMNS},
    rows_as="fused_hourly",
    coverage={"fuel_kg": 0.5},
    when_thin="In some months most hours have no fuel. The ships' pages say what is lacking, such as their size.",
    plot=("time", "brake_power_kw"),
    headline=_hour_counts,
    headline_columns=("fuel_kg", "power_capped", "out_of_range", "weather", "moving_h"),
)
def fuel_hourly(
    fused_hourly: pd.DataFrame, vessels: pd.DataFrame, fuel_calibration: pd.DataFrame, fleet: Fleet
) -> pd.DataFrame:
    """Power, fuel and CO2 for each hour, from Holtrop-Mennen resistance plus wind and waves."""
    from hullwise.fuel.hourly import estimate

    return estimate(fused_hourly, vessels, _models(fleet), fuel_calibration)


@table_asset(FUEL_TOTALS, group="fuel", by_ship=True, settings=("vessels.fuel_model",), columns=_SUMMED)
def fuel_totals(
    fuel_hourly: pd.DataFrame,
    vessels: pd.DataFrame,
    ship_log: pd.DataFrame | None = None,
    fuel_calibration: pd.DataFrame | None = None,
    fleet: Fleet | None = None,
) -> pd.DataFrame:
    """Fuel and CO2 by month and year, logged or else modelled, with the time covered and the CII where it applies."""
    from hullwise.fuel.totals import period_totals

    return period_totals(fuel_hourly, vessels, _logged(ship_log, vessels, fleet, fuel_calibration))


@table_asset(
    FUEL_VOYAGES,
    group="fuel",
    by_ship=True,
    settings=("vessels.fuel_model",),
    columns=_SUMMED,
    plot=("start", "fuel_kg_nm"),
)
def fuel_voyages(
    fuel_hourly: pd.DataFrame,
    fleet: Fleet,
    vessels: pd.DataFrame | None = None,
    ship_log: pd.DataFrame | None = None,
    fuel_calibration: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Fuel and CO2, logged or else modelled, for each voyage from one stop to the next."""
    from hullwise.fuel.totals import voyage_totals

    return voyage_totals(fuel_hourly, _models(fleet), _logged(ship_log, vessels, fleet, fuel_calibration))
