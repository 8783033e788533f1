"""Scaling the model to a sea trial, to reported fuel, to the log and to the EU's verified reports."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from hullwise.fuel import ranges
from hullwise.fuel._verified import to_verified
from hullwise.fuel.hourly import Models, estimate
from hullwise.fuel.logged import FACTOR_RANGE, LEAST_COMPARED_H, logged_hours
from hullwise.fuel.settings import CalibrationSettings, FuelModelSettings, ReportedFuel, SeaTrial
from hullwise.fuel.ship import PowerModel
from hullwise.fuel.tables import FUEL_CALIBRATION

_LEAST_COVERED_SHARE = 0.5
_MOST_DISTANCE_SHARE = 1.15
_FUEL_COUNTED = {"all": "fuel_kg", "at-sea": "under_way_fuel_kg", "main-engines": "main_fuel_kg"}


def calibrate(
    hours: pd.DataFrame,
    vessels: pd.DataFrame,
    settings: Mapping[int, CalibrationSettings],
    model: Models = None,
    *,
    ship_log: pd.DataFrame | None = None,
    mrv_reports: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The `fuel_calibration` table, to be passed to `estimate`. `hours` is `fused_hourly`; `settings` is by MMSI.

    A sea trial is applied first. Stated reported fuel then scales what is left, or else the log's fuel does.
    The EU's reports count only for ships with nothing stated, and at sea only for those without logged fuel.
    """
    wanted = {mmsi: own for mmsi, own in sorted(settings.items()) if own.sea_trial or own.reported_fuel}
    ships = {row["mmsi"]: row for row in vessels[vessels["mmsi"].isin(wanted)].to_dict("records")}
    rows = []
    for mmsi, own in wanted.items():
        if own.sea_trial:
            ship = PowerModel.from_row(ships.get(mmsi, {}), model(mmsi) if callable(model) else model)
            rows.append({"mmsi": mmsi, "basis": "sea_trial", **_to_trial(ship, own.sea_trial)})
    trials = pd.DataFrame(rows)
    reporting = [mmsi for mmsi, own in wanted.items() if own.reported_fuel]
    log = logged_hours(ship_log).dropna(subset="main_fuel_kg") if ship_log is not None else pd.DataFrame({"mmsi": []})
    reports = matched_reports(vessels, mrv_reports)
    if not (compared := {*reporting, *log["mmsi"].unique(), *reports["mmsi"]}):
        return FUEL_CALIBRATION.conform(trials)
    modelled = estimate(hours[hours["mmsi"].isin(compared)], vessels, model, trials).dropna(subset="fuel_kg")
    places = modelled.groupby("mmsi").indices

    def applied(*bases: str) -> set[int]:
        return {row["mmsi"] for row in rows if row["applied"] and row["basis"] in bases}

    for mmsi in reporting:
        found = _to_reports(modelled.iloc[places.get(mmsi, [])], wanted[mmsi].reported_fuel)
        rows.append({"mmsi": mmsi, "basis": "reported_fuel", **found})
    for mmsi, own_log in log[~log["mmsi"].isin(applied("reported_fuel"))].groupby("mmsi"):
        found = _to_log(own_log, estimate(own_log, vessels, model, trials), modelled.iloc[places.get(mmsi, [])])
        rows.append({"mmsi": mmsi, "basis": "log", **found})
    if len(reports):
        stated = applied("sea_trial", "reported_fuel")
        rows += [*to_verified(modelled, reports, stated, applied("log"), FACTOR_RANGE)]
    return FUEL_CALIBRATION.conform(pd.DataFrame(rows))


def matched_reports(vessels: pd.DataFrame, mrv_reports: pd.DataFrame | None) -> pd.DataFrame:
    """The rows of `mrv_reports` whose IMO number is that of a ship in `vessels`, with her `mmsi`."""
    if mrv_reports is None or mrv_reports.empty:
        return pd.DataFrame({"mmsi": []})
    return vessels[["mmsi", "imo"]].dropna().merge(mrv_reports, on="imo")


def fuel_basis(fuel_calibration: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    """What the main fuel of `fuel_hourly` rests on, by MMSI, for every ship in `vessels`.

    `basis` is `calibrated` or `modelled`. Fuel that is scaled to measured fuel holds the fouling of the days from
    `holds_fouling_from` to `holds_fouling_to`; both are NaT for a clean hull. `error_share` is half the 90 % range.
    Of several MRV reports this gives the latest that is applied, which is the one that scales her latest hours.
    """
    table = FUEL_CALIBRATION.conform(fuel_calibration)
    applied = table[table["applied"].fillna(False) & table["factor"].notna()].sort_values("end", na_position="first")
    ships = pd.Index(vessels["mmsi"], name="mmsi")
    latest = applied.drop_duplicates("mmsi", keep="last").set_index("mmsi").reindex(ships)
    calibrated = latest["basis"].notna()
    return pd.DataFrame(
        {
            "basis": np.where(calibrated, "calibrated", "modelled"),
            "holds_fouling_from": latest["start"],
            "holds_fouling_to": latest["end"],
            "error_share": latest["error_share"].fillna(ranges.CARRIED_OVER).where(calibrated, ranges.MODELLED),
        }
    )


def _to_log(log: pd.DataFrame, at_logged_speed: pd.DataFrame, track: pd.DataFrame) -> dict[str, Any]:
    """From the days that the track shares with the log, since it has the weather; else from the log's own speeds."""
    consumers = ["main_fuel_kg", "aux_fuel_kg"]
    beside = track.set_index("time").reindex(log["time"]).set_axis(log.index)
    shared_h = np.minimum(beside["coverage_share"].fillna(0), log["coverage_share"])
    day = log["time"].dt.floor("D")
    is_shared = shared_h.groupby(day).transform("sum") >= 0.9 * log["coverage_share"].groupby(day).transform("sum")
    model = beside[consumers].mul((log["coverage_share"] / beside["coverage_share"]).where(is_shared), axis=0)
    moving_h = log["coverage_share"] * log["moving_share"]
    if moving_h[model["main_fuel_kg"].notna()].sum() < LEAST_COMPARED_H:
        # The logged fuel holds the weather, which the track's hours get on top of the factor.
        weather = track["main_fuel_kg"].sum() / calm_kg if (calm_kg := track["calm_fuel_kg"].sum()) else 1
        model = at_logged_speed[consumers] * [weather, 1]
    used = model["main_fuel_kg"].notna()
    found = {"covers": "main-engines", "applied": False}
    if moving_h[used].sum() < LEAST_COMPARED_H:
        need = f"{LEAST_COMPARED_H} hours under way with fuel and speed, and the ship's size"
        return found | {"note": f"The model is not scaled to the log: that needs {need}."}
    logged_t, model_t = (frame.loc[used, "main_fuel_kg"].sum() / 1000 for frame in (log, model))
    found |= {"reported_fuel_t": logged_t, "model_fuel_t": model_t, "start": day[used].min(), "end": day[used].max()}
    both = f"{logged_t:,.1f} t for the main engines, where the model gave {model_t:,.1f} t"
    if not FACTOR_RANGE[0] * model_t <= logged_t <= FACTOR_RANGE[1] * model_t:
        return found | {"note": f"The model is not scaled to the log, which shows {both}. Check the fuel's unit."}
    # Two decimals, so that one more day of the log seldom changes the hours before it.
    factor = round(logged_t / model_t, 2)
    with_aux = used & (log["aux_fuel_kg"] > 0) & (model["aux_fuel_kg"] > 0)
    if log["coverage_share"][with_aux].sum() >= LEAST_COMPARED_H:
        found["aux_factor"] = round(log["aux_fuel_kg"][with_aux].sum() / model["aux_fuel_kg"][with_aux].sum(), 2)
    note = f"The log shows {both}, so modelled main-engine fuel is multiplied by {factor:.2f}."
    return found | {"applied": True, "factor": factor, "error_share": ranges.CARRIED_OVER, "note": note}


def _to_trial(ship: PowerModel | None, trial: SeaTrial) -> dict[str, Any]:
    refused = {"applied": False, "trial_power_kw": trial.power_kw}
    if ship is None:
        return refused | {"note": "The sea trial is not used, because the ship's hull could not be estimated."}
    if trial.draught_m and not ship.knows_draught(trial.draught_m):
        return refused | {"note": f"The sea trial is not used: this ship cannot float at {trial.draught_m:g} m."}
    clean = FuelModelSettings(holtrop=ship.model.holtrop, propeller=ship.model.propeller)
    ship = replace(ship, model=clean)
    sailing = ship.sailing(trial.speed_kn, trial.draught_m)

    def excess_kw(factor: float) -> float:
        return float(ship.power_kw(sailing, factor * sailing.calm_kilonewton)) - trial.power_kw

    model_kw = excess_kw(1) + trial.power_kw
    both = f"{trial.power_kw:,.0f} kW at {trial.speed_kn:g} kn, where the model gave {model_kw:,.0f} kW"
    low, high = FACTOR_RANGE
    if not excess_kw(low) <= 0 <= excess_kw(high):
        note = f"The sea trial is not used: it took {both}. Check that power_kw is in kW, for all engines together."
        return refused | {"model_power_kw": model_kw, "note": note}
    factor = round(brentq(excess_kw, low, high), 4)
    note = f"The sea trial took {both}, so calm-water resistance is multiplied by {factor:.2f}."
    found = {"applied": True, "factor": factor, "error_share": ranges.SEA_TRIAL}
    return refused | found | {"model_power_kw": model_kw, "note": note}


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
    if not FACTOR_RANGE[0] * model_t <= reported_t <= FACTOR_RANGE[1] * model_t:
        return found | {"note": f"The reported fuel is not used: {both}. Check its dates, and that it is in tonnes."}
    factor = round(reported_t / model_t, 4)
    note = f"{both}, so {'main-engine' if covers == 'main-engines' else 'all'} fuel is multiplied by {factor:.2f}."
    dated = modelled["time"].between(pd.Timestamp(found["start"]), pd.Timestamp(found["end"]) + pd.Timedelta(days=1))
    error = ranges.CALIBRATED if dated.mean() >= 0.5 else ranges.CARRIED_OVER
    return found | {"applied": True, "factor": factor, "error_share": error, "note": f"{note} {problems}".strip()}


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
