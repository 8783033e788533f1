"""The fuel of a log or of noon reports, hour by hour, with the gaps in it filled."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hullwise.bearings import Floats
from hullwise.fuel import ranges
from hullwise.fuel.hourly import Models, estimate
from hullwise.fuel.motion import MOVING_ABOVE_KN
from hullwise.fuel.ship import PowerModel
from hullwise.missing import column, or_else
from hullwise.physics.engines import FUELS

# Past these, a wrong unit or period is likelier than a model that is so far off.
FACTOR_RANGE = (1 / 3, 3.0)
LEAST_COMPARED_H = 24

_HOUR_S = 3600
_DRIVEN_FROM_KN = 5.0  # no current carries a ship this fast, so a flow of 0 is a dead meter
_REPORTED_WITHIN_H = 26  # from one noon to the next, with a change of clocks


def logged_hours(ship_log: pd.DataFrame) -> pd.DataFrame:
    """The log as hours that `estimate` takes, with the logged `main_fuel_kg`, `aux_fuel_kg` and `shaft_power_kw`.

    A row of up to an hour counts in the hour of its time. A report is spread evenly over the hours before it.
    `reported_share` is the part of the hour that the log speaks for: it includes the stops between daily reports.
    """
    log = ship_log[column(ship_log, "interval_s") > 0].sort_values(["mmsi", "time"])
    stw_kn = np.abs(column(log, "stw_kn"))
    # Speed over ground comes first: a speed log can be dead, or read the tide at anchor.
    speed_kn, power_kw = or_else(column(log, "sog_kn"), stw_kn), column(log, "shaft_power_kw")
    main_kg_h, aux_kg_h = column(log, "main_fuel_kg_h"), column(log, "aux_fuel_kg_h")
    main_kg_h, power_kw = (np.where((x == 0) & (speed_kn > _DRIVEN_FROM_KN), np.nan, x) for x in (main_kg_h, power_kw))
    moving = or_else(np.heaviside(speed_kn - MOVING_ABOVE_KN, 0), np.heaviside(or_else(main_kg_h, power_kw), 0))

    row, hour, sailed_h, reported_h = _pieces(log, ~np.isnan(main_kg_h))
    place, keys = pd.factorize(log["mmsi"].to_numpy(np.int64)[row] * 10**7 + hour, sort=True)
    sailed_h = sailed_h * ~np.isnan(moving[row])
    covered_h = np.bincount(place, sailed_h, len(keys))

    def mean(values: Floats) -> Floats:
        known_h = np.bincount(place, sailed_h * ~np.isnan(values[row]), len(keys))
        sums = np.bincount(place, sailed_h * np.nan_to_num(values[row]), len(keys))
        return sums / np.where(known_h > 0, known_h, np.nan)

    under_way_kn = np.where(moving == 1, speed_kn, np.nan)
    hours = pd.DataFrame(
        {
            "mmsi": keys // 10**7,
            "time": (keys % 10**7).astype("datetime64[h]").astype("datetime64[us]"),
            "coverage_share": covered_h,
            "reported_share": np.bincount(place, reported_h * ~np.isnan(moving[row]), len(keys)),
            "moving_share": mean(moving),
            "sog_kn": mean(speed_kn * moving),
            "sog_spread_kn": np.sqrt(np.maximum(mean((speed_kn * moving) ** 2) - mean(speed_kn * moving) ** 2, 0)),
            "moving_stw_kn": mean(np.where((moving == 1) & (stw_kn > MOVING_ABOVE_KN), stw_kn, under_way_kn)),
            "draught_m": mean(column(log, "draught_m")),
            "shaft_power_kw": mean(power_kw),
            "fuel_heating_value_mj_kg": mean(column(log, "fuel_heating_value_mj_kg")),
            "main_fuel_kg": mean(main_kg_h) * covered_h,
            "aux_fuel_kg": mean(aux_kg_h) * covered_h,
        }
    )
    return hours[hours["reported_share"] > 0].reset_index(drop=True)


def logged_fuel(
    ship_log: pd.DataFrame, vessels: pd.DataFrame, model: Models = None, calibration: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The log's hours with the sums of `fuel_hourly`, for `period_totals` and `voyage_totals`.

    Main fuel is the logged one (`measured_main_fuel_kg`); else it comes from the logged power, else from the model at
    the logged speed, each scaled to the hours that have fuel. Auxiliaries count only where they are logged.
    """
    hours = logged_hours(ship_log)
    modelled = estimate(hours, vessels, model, calibration)
    measured_kg, aux_kg, covered_h = (column(hours, name) for name in ("main_fuel_kg", "aux_fuel_kg", "coverage_share"))
    moving_h = covered_h * column(hours, "moving_share")
    powered_kg, powered_is_scaled = _scaled(_from_power_kg(hours, vessels), hours)
    sailed_kg, sailed_is_scaled = _scaled(column(modelled, "main_fuel_kg"), hours)

    is_measured = ~np.isnan(measured_kg)
    is_powered = ~is_measured & ~np.isnan(powered_kg)
    is_sailed = ~is_measured & ~is_powered
    main_kg = or_else(measured_kg, powered_kg, sailed_kg)
    model_error = np.where(sailed_is_scaled, ranges.CARRIED_OVER, column(modelled, "main_error_share"))
    power_error = np.where(powered_is_scaled, ranges.CALIBRATED, ranges.FROM_POWER)
    fuel_kg = main_kg + np.nan_to_num(aux_kg)
    calibrated = np.where(is_powered, powered_is_scaled, sailed_is_scaled | (column(modelled, "calibrated") == 1))
    return hours[["mmsi", "time", "coverage_share", "reported_share"]].assign(
        moving_h=moving_h,
        distance_nm=column(hours, "sog_kn") * covered_h,
        main_fuel_kg=main_kg,
        measured_main_fuel_kg=measured_kg,
        calm_fuel_kg=np.where(is_sailed, sailed_kg, np.nan),
        aux_fuel_kg=aux_kg,
        fuel_kg=fuel_kg,
        under_way_fuel_kg=np.where(moving_h > 0, main_kg, 0 * main_kg) + np.nan_to_num(aux_kg * hours["moving_share"]),
        co2_kg=fuel_kg * _co2_per_fuel(hours, vessels),
        main_error_share=np.select([is_powered, is_sailed], [power_error, model_error], 0),
        calibrated=calibrated & ~is_measured,
        uncalibrated_main_fuel_kg=modelled["uncalibrated_main_fuel_kg"],
        uncalibrated_fuel_kg=modelled["uncalibrated_main_fuel_kg"] + np.nan_to_num(aux_kg),
        **{name: modelled[name].where(is_sailed) for name in ("weather", "power_capped", "out_of_range")},
    )


def _pieces(
    log: pd.DataFrame, has_fuel: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], NDArray[np.int64], Floats, Floats]:
    """Rows cut at whole hours: each piece's row, hour since 1970, and hours logged and spoken for."""
    times = pd.to_datetime(log["time"], utc=True).dt.tz_localize(None)
    end_h = times.to_numpy().astype("datetime64[s]").astype(np.int64) / _HOUR_S
    length_h = column(log, "interval_s") / _HOUR_S
    is_report = length_h > 1
    end_h = np.where(is_report, end_h, np.floor(end_h) + 1)
    since_h = pd.Series(end_h).groupby(log["mmsi"].to_numpy()).diff().to_numpy()
    # A report does not say when in its day the ship steamed, so a track must not add that passage again.
    reach_h = np.where(is_report & has_fuel & (since_h <= _REPORTED_WITHIN_H), np.fmax(since_h, length_h), length_h)
    first = np.where(is_report, np.floor(end_h - reach_h), end_h - 1).astype(np.int64)
    counts = np.ceil(end_h).astype(np.int64) - first
    row = np.repeat(np.arange(len(log)), counts)
    hour = first[row] + np.arange(len(row)) - np.repeat(np.cumsum(counts) - counts, counts)

    def within(hours_back: Floats) -> Floats:
        return np.maximum(np.minimum(hour + 1, end_h[row]) - np.maximum(hour, (end_h - hours_back)[row]), 0)

    # A log that starts on New Year's Day should not make a year of a few hours before it.
    opening = times.groupby(log["mmsi"]).transform("min").to_numpy().astype("datetime64[M]").astype("datetime64[h]")
    return row, np.maximum(hour, opening.astype(np.int64)[row]), within(length_h), within(reach_h)


def _from_power_kg(hours: pd.DataFrame, vessels: pd.DataFrame) -> Floats:
    power_kw, fuel_kg_h = column(hours, "shaft_power_kw"), np.full(len(hours), np.nan)
    rows = hours.groupby("mmsi").indices
    for particulars in vessels[vessels["mmsi"].isin(list(rows))].to_dict("records"):
        if ship := PowerModel.from_row(particulars):
            own = rows[particulars["mmsi"]]
            fuel_kg_h[own] = ship.main_fuel_kg_h(power_kw[own])
    return fuel_kg_h * column(hours, "coverage_share")


def _scaled(guess_kg: Floats, hours: pd.DataFrame) -> tuple[Floats, NDArray[np.bool_]]:
    """The guess times each ship's logged over guessed fuel, and whether she has enough hours with both for that."""
    measured_kg = column(hours, "main_fuel_kg")
    both = (guess_kg > 0) & ~np.isnan(measured_kg)
    amounts = pd.DataFrame({"measured": measured_kg, "guess": guess_kg, "h": hours["coverage_share"]})
    sums = amounts.mul(both, axis=0).groupby(hours["mmsi"]).transform("sum")
    factor = (sums["measured"] / sums["guess"]).round(2)
    usable = (factor.between(*FACTOR_RANGE) & (sums["h"] >= LEAST_COMPARED_H)).to_numpy()
    return guess_kg * np.where(usable, factor, 1), usable


def _co2_per_fuel(hours: pd.DataFrame, vessels: pd.DataFrame) -> Floats:
    """The logged heating value tells the fuel or the mix; else it is the ship's, and diesel where that is unknown."""
    carbon, heating_mj_kg = zip(*sorted(FUELS.values(), key=lambda fuel: fuel.heating_value_mj_kg), strict=True)
    own = vessels.set_index("mmsi")["fuel"].map(lambda fuel: FUELS.get(fuel, FUELS["mdo"]).co2_per_fuel)
    logged = np.interp(column(hours, "fuel_heating_value_mj_kg"), heating_mj_kg, carbon)
    return or_else(logged, own.reindex(hours["mmsi"]).to_numpy(float))
