"""Hourly fuel summed by month, year and voyage, with how much of the time the sums cover."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from hullwise.fuel.motion import column
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.tables import FUEL_TOTALS, FUEL_VOYAGES
from hullwise.physics import cii

RATED_FROM_COVERAGE = 0.8

_HOUR = pd.Timedelta(hours=1)
_MASSES = tuple(name.removesuffix("_t") for name in FUEL_VOYAGES.names if name.endswith("_t"))
_LONGEST_GAP_H = 24


def period_totals(fuel_hourly: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    """The `fuel_totals` table: a row for each month and each year in which a ship has hours."""
    if fuel_hourly.empty:
        return FUEL_TOTALS.empty()
    amounts, parts = _amounts(fuel_hourly), []
    for period, unit in (("month", "M"), ("year", "Y")):
        starts = fuel_hourly["time"].to_numpy().astype(f"datetime64[{unit}]").astype("datetime64[s]")
        sums = amounts.groupby([fuel_hourly["mmsi"].to_numpy(), starts]).sum(min_count=1)
        sums = sums.rename_axis(["mmsi", "start"]).reset_index()
        first = sums["start"].to_numpy().astype(f"datetime64[{unit}]")
        length_h = ((first + 1).astype("datetime64[h]") - first.astype("datetime64[h]")).astype(float)
        parts.append(_with_ratios(sums, length_h).assign(period=period))
    totals = pd.concat(parts, ignore_index=True).sort_values(["mmsi", "period", "start"], ignore_index=True)

    known = ["mmsi", "type", "note", "gross_tonnage", "gross_tonnage_source", "deadweight_t", "deadweight_t_source"]
    ships = {ship["mmsi"]: ship for ship in vessels[known].to_dict("records")}
    verdicts = [_verdict(row, ships.get(row.mmsi, {})) for row in totals.itertuples()]
    return FUEL_TOTALS.conform(totals.join(pd.DataFrame(verdicts)))


def voyage_totals(fuel_hourly: pd.DataFrame, model: Callable[[int], FuelModelSettings] | None = None) -> pd.DataFrame:
    """The `fuel_voyages` table. A voyage ends at a stop of `voyage_stop_h`, or at a gap of over a day in the track."""
    hours = fuel_hourly.sort_values(["mmsi", "time"], ignore_index=True)
    mmsi, moving_h = hours["mmsi"].to_numpy(), np.nan_to_num(column(hours, "moving_h"))
    moving = np.flatnonzero(moving_h > 0)
    if not len(moving):
        return FUEL_VOYAGES.empty()
    ships, which = np.unique(mmsi, return_inverse=True)
    default = FuelModelSettings()
    stop_h = np.array([(model(int(ship)) if model else default).voyage_stop_h for ship in ships])[which]
    still_h = np.where(hours["moving_h"].isna(), 0, column(hours, "coverage_share") - moving_h)
    clock_h = ((hours["time"] - hours["time"].iloc[0]) / _HOUR).to_numpy()

    voyage = np.cumsum(_starts_voyage(moving, mmsi, clock_h, still_h, stop_h))
    first, last = moving[np.diff(voyage, prepend=0) > 0], moving[np.diff(voyage, append=-1) != 0]
    sums = _amounts(hours.iloc[moving]).groupby(voyage).sum(min_count=1).reset_index(drop=True)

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
    return FUEL_VOYAGES.conform(voyages[voyages["distance_nm"] >= 1])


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


def _amounts(hours: pd.DataFrame) -> pd.DataFrame:
    """What can be summed. An hour with no speed covers nothing."""
    moving_h = column(hours, "moving_h")
    weather = hours["weather"]
    return pd.DataFrame(
        {
            "covered_h": np.where(np.isnan(moving_h), 0, column(hours, "coverage_share")),
            "moving_h": moving_h,
            "distance_nm": column(hours, "distance_nm"),
            **{f"{name}_t": column(hours, f"{name}_kg") / 1000 for name in _MASSES},
            "calibrated": column(hours, "calibrated"),
            "full_weather_h": np.where(weather.isna(), np.nan, moving_h * (weather == "full").to_numpy()),
            "calm_water_hours": np.where(weather.isna(), np.nan, (weather == "calm water").to_numpy() & (moving_h > 0)),
            "capped_hours": column(hours, "power_capped"),
            "out_of_range_hours": column(hours, "out_of_range"),
        }
    )


def _with_ratios(sums: pd.DataFrame, length_h: np.ndarray) -> pd.DataFrame:
    moving_h = sums["moving_h"].where(sums["moving_h"] > 0)
    distance_nm = sums["distance_nm"].where((sums["distance_nm"] > 0) & moving_h.notna())
    return sums.drop(columns="full_weather_h").assign(
        coverage_share=(sums["covered_h"] / length_h).clip(upper=1),
        mean_speed_kn=distance_nm / moving_h,
        fuel_kg_nm=1000 * sums["fuel_t"] / distance_nm,
        under_way_fuel_kg_nm=1000 * sums["under_way_fuel_t"] / distance_nm,
        full_weather_share=(sums["full_weather_h"] / moving_h).clip(upper=1),
        calibrated=sums["calibrated"].clip(upper=1),
    )


def _verdict(total: Any, ship: dict[Any, Any]) -> dict[str, Any]:
    """A year's carbon intensity as far as it can be trusted, and the sentence that says how far that is."""
    if np.isnan(total.fuel_t):
        reason = ship.get("note") if total.covered_h > 0 else "The track gives no speed, so there is no fuel."
        return {"note": reason}
    if total.period != "year":
        return {}
    kind, year = ship["type"], total.start.year
    if (measure := cii.cii_capacity_name(kind)) is None:
        return {"note": f"The CII does not apply to ships of the type {kind}."}
    if ship["gross_tonnage"] < cii.LEAST_GROSS_TONNAGE:
        guess = "" if ship["gross_tonnage_source"] == "stated" else ", as this ship is estimated to be"
        return {"note": f"The CII does not apply below {cii.LEAST_GROSS_TONNAGE:,} gross tons{guess}."}
    if np.isnan(total.fuel_kg_nm):
        return {"note": "No CII: the ship did not sail in the time that the track covers."}

    capacity = ship[measure]
    attained = cii.cii_attained(kind, capacity, total.co2_t, total.distance_nm)
    required = cii.cii_required(kind, capacity, year)
    figures = {"cii_attained_g_nm": attained, "cii_required_g_nm": required}
    if required is None:
        return figures | {"note": f"No rating: the IMO has set no required value for {year}."}
    if total.coverage_share < RATED_FROM_COVERAGE:
        share = (
            f"{np.floor(100 * total.coverage_share):.0f} % of {year}, and {100 * RATED_FROM_COVERAGE:.0f} % is needed"
        )
        return figures | {"note": f"No rating: the track covers {share}."}
    if ship[f"{measure}_source"] != "stated":
        return figures | {"note": f"No rating: the capacity is only an estimate; state {measure} in fleet.toml."}
    note = (
        f"Rated from {'calibrated' if total.calibrated else 'uncalibrated'} model fuel, without the IMO's corrections"
    )
    if total.full_weather_share < 0.5:
        note += "; weather is missing for most hours, which flatters it"
    if year < cii.FIRST_RATED_YEAR:
        note += f"; for comparison only, since ratings began in {cii.FIRST_RATED_YEAR}"
    return figures | {"cii_rating": cii.cii_rating(kind, capacity, attained, required), "note": f"{note}."}
