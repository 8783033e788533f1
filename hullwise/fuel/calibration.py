"""Scaling the model to a sea trial and to reported fuel."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from hullwise.fuel.hourly import Models, estimate
from hullwise.fuel.settings import CalibrationSettings, FuelModelSettings, ReportedFuel, SeaTrial
from hullwise.fuel.ship import Ship
from hullwise.fuel.tables import FUEL_CALIBRATION

# Past these, a wrong unit or period is likelier than a model that is so far off.
_FACTOR_RANGE = (1 / 3, 3.0)
_LEAST_COVERED_SHARE = 0.5
_MOST_DISTANCE_SHARE = 1.15
_FUEL_COUNTED = {"all": "fuel_kg", "at-sea": "under_way_fuel_kg", "main-engines": "main_fuel_kg"}


def calibrate(
    hours: pd.DataFrame, vessels: pd.DataFrame, settings: Mapping[int, CalibrationSettings], model: Models = None
) -> pd.DataFrame:
    """The `fuel_calibration` table, to be passed to `estimate`. `hours` is `fused_hourly`; `settings` is by MMSI.

    A sea trial is applied first, and reported fuel then scales what is left.
    """
    wanted = {mmsi: own for mmsi, own in sorted(settings.items()) if own.sea_trial or own.reported_fuel}
    ships = {row["mmsi"]: row for row in vessels[vessels["mmsi"].isin(wanted)].to_dict("records")}
    rows = []
    for mmsi, own in wanted.items():
        if own.sea_trial:
            ship = Ship.from_row(ships.get(mmsi, {}), model(mmsi) if callable(model) else model)
            rows.append({"mmsi": mmsi, "basis": "sea_trial", **_to_trial(ship, own.sea_trial)})
    if reporting := [mmsi for mmsi, own in wanted.items() if own.reported_fuel]:
        modelled = estimate(
            hours[hours["mmsi"].isin(reporting)], vessels, model, pd.DataFrame(rows).assign(covers=None)
        )
        by_ship = dict(list(modelled.dropna(subset="fuel_kg").groupby("mmsi")))
        for mmsi in reporting:
            found = _to_reports(by_ship.get(mmsi, modelled.iloc[:0]), wanted[mmsi].reported_fuel)
            rows.append({"mmsi": mmsi, "basis": "reported_fuel", **found})
    return FUEL_CALIBRATION.conform(pd.DataFrame(rows))


def fuel_basis(fuel_calibration: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    """What the main fuel of `fuel_hourly` rests on, by MMSI, for every ship in `vessels`.

    `basis` is `calibrated` or `modelled`. Fuel that is scaled to measured fuel holds the fouling of the days from
    `holds_fouling_from` to `holds_fouling_to`; both are NaT for a clean hull. `error_share` is half the 90 % range.
    """
    table = FUEL_CALIBRATION.conform(fuel_calibration)
    applied = table[table["applied"].fillna(False)].sort_values("end", na_position="first")
    ships = pd.Index(vessels["mmsi"], name="mmsi")
    latest = applied.drop_duplicates("mmsi", keep="last").set_index("mmsi").reindex(ships)
    calibrated = latest["basis"].notna()
    return pd.DataFrame(
        {
            "basis": np.where(calibrated, "calibrated", "modelled"),
            "holds_fouling_from": latest["start"],
            "holds_fouling_to": latest["end"],
            "error_share": np.where(calibrated, 0.15, 0.4),
        }
    )


def _to_trial(ship: Ship | None, trial: SeaTrial) -> dict[str, Any]:
    refused = {"applied": False, "trial_power_kw": trial.power_kw}
    if ship is None:
        return refused | {"note": "The sea trial is not used, because the ship's hull could not be estimated."}
    if trial.draught_m and not ship.knows_draught(trial.draught_m):
        return refused | {"note": f"The sea trial is not used: this ship cannot float at {trial.draught_m:g} m."}
    clean = FuelModelSettings(holtrop=ship.model.holtrop, propeller=ship.model.propeller)
    ship = replace(ship, model=clean)
    sailing = ship.sailing(trial.speed_kn, trial.draught_m)

    def excess_kw(factor: float) -> float:
        return float(ship.power_kw(sailing, factor * sailing.calm_kn)) - trial.power_kw

    model_kw = excess_kw(1) + trial.power_kw
    both = f"{trial.power_kw:,.0f} kW at {trial.speed_kn:g} kn, where the model gave {model_kw:,.0f} kW"
    low, high = _FACTOR_RANGE
    if not excess_kw(low) <= 0 <= excess_kw(high):
        note = f"The sea trial is not used: it took {both}. Check that power_kw is in kW, for all engines together."
        return refused | {"model_power_kw": model_kw, "note": note}
    factor = round(brentq(excess_kw, low, high), 4)
    note = f"The sea trial took {both}, so calm-water resistance is multiplied by {factor:.2f}."
    return refused | {"applied": True, "factor": factor, "model_power_kw": model_kw, "note": note}


def _to_reports(modelled: pd.DataFrame, periods: tuple[ReportedFuel, ...]) -> dict[str, Any]:
    covers = periods[0].covers
    compared = pd.DataFrame([_compare(modelled, period) for period in periods])
    used = compared[compared["problem"] == ""]
    problems = " ".join(compared["problem"][compared["problem"] != ""])
    counted = compared if used.empty else used
    found = {
        "covers": covers,
        "applied": False,
        "start": counted["start"].min(),
        "end": counted["end"].max(),
        "reported_fuel_t": counted["reported_t"].sum(),
        "coverage_share": min(counted["covered_h"].sum() / counted["length_h"].sum(), 1),
    }
    if used.empty:
        return found | {"note": problems}
    reported_t, model_t = used["reported_t"].sum(), used["model_t"].sum()
    found["model_fuel_t"] = model_t
    both = f"{reported_t:,.1f} t were reported, where the model gave {model_t:,.1f} t with gaps filled"
    if not _FACTOR_RANGE[0] * model_t <= reported_t <= _FACTOR_RANGE[1] * model_t:
        return found | {"note": f"The reported fuel is not used: {both}. Check its dates, and that it is in tonnes."}
    factor = round(reported_t / model_t, 4)
    note = f"{both}, so {'main-engine' if covers == 'main-engines' else 'all'} fuel is multiplied by {factor:.2f}."
    return found | {"applied": True, "factor": factor, "note": f"{note} {problems}".strip()}


def _compare(modelled: pd.DataFrame, period: ReportedFuel) -> dict[str, Any]:
    """The model's fuel for a whole period, from the hours that the track covers, or why it cannot be had."""
    start, end = pd.Timestamp(period.start), pd.Timestamp(period.end) + pd.Timedelta(days=1)
    hours = modelled[(modelled["time"] >= start) & (modelled["time"] < end)]
    length_h, covered_h = (end - start) / pd.Timedelta(hours=1), hours["coverage_share"].sum()
    found = {"reported_t": period.fuel_t, "length_h": length_h, "covered_h": covered_h, "problem": ""}
    found |= {"start": period.start, "end": period.end}
    if period.distance_nm:
        share, whole = hours["distance_nm"].sum() / period.distance_nm, "the reported distance"
    else:
        share, whole = covered_h / length_h, "the time"
    if not _LEAST_COVERED_SHARE <= share <= _MOST_DISTANCE_SHARE:
        cure = "half is needed" if share < 1 else "check the dates and distance_nm"
        problem = f"the track gives fuel for {np.floor(100 * share):.0f} % of {whole}; {cure}"
        return found | {"problem": f"The fuel reported from {period.start} to {period.end} is not used: {problem}."}
    model_kg = hours[_FUEL_COUNTED[period.covers]].sum() / share
    if period.distance_nm and period.covers == "all":
        # The missing miles take their time at the usual speed, and the ship lay still for the rest of the gaps.
        moving_h, under_way_kg = hours["moving_h"].sum(), hours["under_way_fuel_kg"].sum()
        if (still_h := covered_h - moving_h) > 1e-6:
            still_kg_h = (hours["fuel_kg"].sum() - under_way_kg) / still_h
            model_kg = under_way_kg / share + still_kg_h * max(length_h - moving_h / share, 0)
    return found | {"model_t": model_kg / 1000}
