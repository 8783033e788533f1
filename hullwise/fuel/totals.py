"""Hourly fuel summed by month, year and voyage, with how much of the time the sums cover."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hullwise.fuel._amounts import hourly_amounts
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.tables import FUEL_TOTALS, FUEL_VOYAGES
from hullwise.missing import column
from hullwise.physics import cii

RATED_FROM_COVERAGE = 0.8

_HOUR = pd.Timedelta(hours=1)
_MEASURED_FROM = 0.95
_LONGEST_GAP_H = 24


def period_totals(fuel_hourly: pd.DataFrame, vessels: pd.DataFrame, logged: pd.DataFrame | None = None) -> pd.DataFrame:
    """The `fuel_totals` table: a row for each month and each year in which a ship has hours.

    `logged` is from `hullwise.fuel.logged.logged_fuel`, and takes the model's place in the hours that it has.
    """
    amounts, parts = hourly_amounts(fuel_hourly, logged), []
    if amounts.empty:
        return FUEL_TOTALS.empty()
    mmsi, times = amounts.pop("mmsi").to_numpy(), amounts.pop("time").to_numpy()
    for period, unit in (("month", "M"), ("year", "Y")):
        sums = amounts.groupby([mmsi, times.astype(f"datetime64[{unit}]").astype("datetime64[s]")]).sum(min_count=1)
        sums = sums.rename_axis(["mmsi", "start"]).reset_index()
        first = sums["start"].to_numpy().astype(f"datetime64[{unit}]")
        length_h = ((first + 1).astype("datetime64[h]") - first.astype("datetime64[h]")).astype(float)
        parts.append(_with_ratios(sums, length_h).assign(period=period))
    totals = pd.concat(parts, ignore_index=True).sort_values(["mmsi", "period", "start"], ignore_index=True)

    known = ["mmsi", "type", "note", "gross_tonnage", "gross_tonnage_source", "deadweight_t", "deadweight_t_source"]
    ships = {ship["mmsi"]: ship for ship in vessels[known].to_dict("records")}
    verdicts = [_verdict(row, ships.get(row.mmsi, {})) for row in totals.itertuples()]
    return FUEL_TOTALS.conform(totals.join(pd.DataFrame(verdicts)).filter(FUEL_TOTALS.names))


def voyage_totals(
    fuel_hourly: pd.DataFrame,
    model: Callable[[int], FuelModelSettings] | None = None,
    logged: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The `fuel_voyages` table. A voyage ends at a stop of `voyage_stop_h`, or at a gap of over a day.

    `logged` is as for `period_totals`.
    """
    hours = hourly_amounts(fuel_hourly, logged)
    mmsi, moving_h = hours["mmsi"].to_numpy(), np.nan_to_num(column(hours, "moving_h"))
    moving = np.flatnonzero(moving_h > 0)
    if not len(moving):
        return FUEL_VOYAGES.empty()
    ships, which = np.unique(mmsi, return_inverse=True)
    default = FuelModelSettings()
    stop_h = np.array([(model(int(ship)) if model else default).voyage_stop_h for ship in ships])[which]
    still_h = np.where(hours["moving_h"].isna(), 0, column(hours, "covered_h") - moving_h)
    clock_h = ((hours["time"] - hours["time"].iloc[0]) / _HOUR).to_numpy()

    voyage = np.cumsum(_starts_voyage(moving, mmsi, clock_h, still_h, stop_h))
    first, last = moving[np.diff(voyage, prepend=0) > 0], moving[np.diff(voyage, append=-1) != 0]
    sums = hours.iloc[moving].drop(columns=["mmsi", "time"]).groupby(voyage).sum(min_count=1).reset_index(drop=True)

    def stops_at(rows: np.ndarray, step: int) -> np.ndarray:
        beside = np.clip(rows + step, 0, len(hours) - 1)
        adjoins = (mmsi[beside] == mmsi[rows]) & (clock_h[beside] == clock_h[rows] + step)
        return (still_h[rows] > 1e-6) | adjoins & (still_h[beside] > 1e-6)

    voyages = _with_ratios(sums, clock_h[last] - clock_h[first] + 1).assign(
        mmsi=mmsi[first],
        start=hours["time"].to_numpy()[first],
        end=(hours["time"] + _HOUR).to_numpy()[last],
        complete=stops_at(first, -1) & stops_at(last, 1),
    )
    # A ship that shifts berth or drifts at its anchor has made no voyage.
    return FUEL_VOYAGES.conform(voyages[voyages["distance_nm"] >= 1].filter(FUEL_VOYAGES.names))


def _starts_voyage(
    moving: np.ndarray, mmsi: np.ndarray, clock_h: np.ndarray, still_h: np.ndarray, stop_h: np.ndarray
) -> np.ndarray:
    """For each hour with movement, whether a stop, a gap or another ship lies between it and the one before.

    An hour does not say when in it the ship lay still. The time is put before the movement in an hour that follows
    a stop, after it otherwise; so each stop is counted once, and a departure stays with its passage.
    """
    earlier, later = moving[:-1], moving[1:]
    rested_h = np.cumsum(still_h)
    between_h = rested_h[later - 1] - rested_h[earlier]
    parted = (mmsi[earlier] != mmsi[later]) | (clock_h[later] - clock_h[earlier] > _LONGEST_GAP_H + 1)
    starts, trailing_h = [True], 0.0
    own_h, limit_h = still_h[later].tolist(), stop_h[later].tolist()
    for apart, whole_h, own, limit in zip(parted.tolist(), between_h.tolist(), own_h, limit_h, strict=True):
        lay_h = trailing_h + whole_h
        leads = apart or lay_h > 1e-6
        starts.append(apart or (leads and lay_h + own >= limit - 1e-6))
        trailing_h = 0.0 if leads else own
    return np.array(starts)


def _with_ratios(sums: pd.DataFrame, length_h: np.ndarray) -> pd.DataFrame:
    def positive(name: str) -> pd.Series:
        return sums[name].where(sums[name] > 0)

    distance_nm = positive("paired_distance_nm").where(sums["moving_h"] > 0)
    error_t, calibrated = sums["main_error_t"] + sums["hotel_error_t"], sums["calibrated"] > 0
    is_measured = positive("measured_fuel_t") >= _MEASURED_FROM * sums["fuel_t"]
    # Beside a log's main engines, modelled hotel loads do not make the whole a mere model.
    is_anchored = calibrated | (sums["measured_fuel_t"] > sums["fuel_t"] / 2)
    basis = np.select([is_measured, is_anchored], ["measured", "calibrated"], "modelled")
    return sums.assign(
        coverage_share=(sums["covered_h"] / length_h).clip(upper=1),
        mean_speed_kn=positive("distance_nm") / positive("timed_h"),
        fuel_kg_nm=1000 * sums["paired_fuel_t"] / distance_nm,
        under_way_fuel_kg_nm=1000 * sums["paired_under_way_fuel_t"] / distance_nm,
        basis=pd.Series(basis, sums.index).where(sums["fuel_t"].notna()),
        low_fuel_t=sums["fuel_t"] - error_t,
        high_fuel_t=sums["fuel_t"] + error_t,
        full_weather_share=(sums["full_weather_h"] / positive("modelled_h")).clip(upper=1),
        calibrated=sums["calibrated"].clip(upper=1),
    )


def _verdict(total: Any, ship: dict[Any, Any]) -> dict[str, Any]:
    """A year's carbon intensity as far as it can be trusted, and the sentences that say how far the row can be."""
    if np.isnan(total.fuel_t):
        reason = ship.get("note") if total.covered_h > 0 else "The track gives no speed, so there is no fuel."
        return {"note": reason}
    found = _carbon_intensity(total, ship) if total.period == "year" else {}
    has_boilers = not np.isnan(total.boiler_fuel_t)
    if missed := left_out(total.covered_h, total.coverage_share, total.moving_h, total.main_only_h, has_boilers):
        effect = "the fuel and the CII are" if "cii_attained_g_nm" in found else "the fuel is"
        found["note"] = f"{found.get('note', '')} The log leaves out {missed}, so {effect} too low.".strip()
    return found


def left_out(covered_h: float, coverage_share: float, moving_h: float, main_only_h: float, has_boilers: bool) -> str:
    """In words, what a sum of `fuel_totals` misses because it rests on a log; empty if nothing."""
    is_main_only = main_only_h > 0.1 * covered_h
    is_log = is_main_only or not has_boilers
    misses = {
        "the time in port": is_log and moving_h > 0.98 * covered_h and coverage_share < 0.9,
        "auxiliary engines and boilers": is_main_only,
        "the boilers": is_log and not is_main_only,
    }
    return ", and ".join(what for what, missed in misses.items() if missed)


def _carbon_intensity(total: Any, ship: dict[Any, Any]) -> dict[str, Any]:
    kind, year = ship["type"], total.start.year
    if (measure := cii.cii_capacity_name(kind)) is None:
        return {"note": f"The CII does not apply to ships of the type {kind}."}
    if ship["gross_tonnage"] < cii.LEAST_GROSS_TONNAGE:
        guess = "" if ship["gross_tonnage_source"] == "stated" else ", as this ship is estimated to be"
        return {"note": f"The CII does not apply below {cii.LEAST_GROSS_TONNAGE:,} gross tons{guess}."}
    if np.isnan(total.fuel_kg_nm):
        reason = "the log gives no distance" if total.moving_h > 0 else "the ship did not sail in the time covered"
        return {"note": f"No CII: {reason}."}
    if np.isnan(capacity := ship[measure]):
        return {"note": f"No CII: state {measure} in fleet.toml."}

    attained = cii.cii_attained(kind, capacity, total.paired_co2_t, total.paired_distance_nm)
    required = cii.cii_required(kind, capacity, year)
    figures = {"cii_attained_g_nm": attained, "cii_required_g_nm": required}
    if required is None:
        return figures | {"note": f"No rating: the IMO has set no required value for {year}."}
    if total.coverage_share < RATED_FROM_COVERAGE:
        share = (
            f"{np.floor(100 * total.coverage_share):.0f} % of {year}, and {100 * RATED_FROM_COVERAGE:.0f} % is needed"
        )
        return figures | {"note": f"No rating: the data covers {share}."}
    if ship[f"{measure}_source"] != "stated":
        return figures | {"note": f"No rating: the capacity is only an estimate; state {measure} in fleet.toml."}
    logged_share = total.measured_fuel_t / total.fuel_t
    source = f"{'calibrated' if total.calibrated else 'uncalibrated'} model fuel"
    if logged_share > 0:
        source = (
            "logged fuel" if total.basis == "measured" else f"logged fuel ({100 * logged_share:.0f} %) and the model"
        )
    note = f"Rated from {source}, without the IMO's corrections"
    if total.full_weather_share < 0.5 and total.basis == "modelled":
        note += "; weather is missing for most hours, which flatters it"
    if year < cii.FIRST_RATED_YEAR:
        note += f"; for comparison only, since ratings began in {cii.FIRST_RATED_YEAR}"
    return figures | {"cii_rating": cii.cii_rating(kind, capacity, attained, required), "note": f"{note}."}
