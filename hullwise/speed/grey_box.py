"""The grey box of Wafi (2023): a learnt speed fed into the physical fuel model. No fuel here is measured."""

import pandas as pd

from hullwise.bearings import bearing_from_deg
from hullwise.fuel.hourly import Models, estimate
from hullwise.speed.features import make_features, read_inputs
from hullwise.speed.model import SpeedModel


def plan_voyage(
    model: SpeedModel,
    hours: pd.DataFrame,
    vessels: pd.DataFrame | pd.Series,
    fuel_model: Models = None,
    calibration: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The speed of each planned hour as `SpeedModel.predict` gives it, and the power, fuel and CO2 at that speed.

    `vessels`, `fuel_model` and `calibration` are as for `hullwise.fuel.hourly.estimate`. Weather that the hours
    lack is filled for the speed, but not for the fuel: `weather` says where that rests on calm water.
    """
    speed = model.predict(hours)
    met = make_features(read_inputs(hours))
    met["wind_from_deg"] = bearing_from_deg(met["wind_east_ms"], met["wind_north_ms"])
    completed = hours.assign(**{name: met[name].to_numpy() for name in met if name not in hours})
    fuel = estimate(completed, vessels, fuel_model, calibration, sog_kn=speed["predicted_sog_kn"])
    wanted = ["distance_nm", "brake_power_kw", "main_fuel_kg", "fuel_kg", "co2_kg", "weather"]
    return speed.assign(**{name: fuel[name].array for name in (*wanted, "power_capped", "out_of_range")})


def compare_fuel(
    predictions: pd.DataFrame,
    hours: pd.DataFrame,
    vessels: pd.DataFrame,
    fuel_model: Models = None,
    calibration: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The table `grey_box`. Both figures take the hour as sailed steadily, so that only the speed differs."""
    both = predictions[["mmsi", "time", "predicted_sog_kn"]].merge(hours, on=["mmsi", "time"])
    observed, predicted = (
        estimate(both, vessels, fuel_model, calibration, sog_kn=both[speed])["main_fuel_kg"]
        for speed in ("sog_kn", "predicted_sog_kn")
    )
    speeds = both[["mmsi", "time", "sog_kn", "predicted_sog_kn"]]
    return speeds.assign(fuel_at_observed_speed_kg=observed, fuel_at_predicted_speed_kg=predicted)


def fuel_totals(grey_box: pd.DataFrame) -> pd.DataFrame:
    """The table `grey_box_totals`, for the ships that have fuel figures."""
    hours = grey_box.dropna(subset=["fuel_at_observed_speed_kg", "fuel_at_predicted_speed_kg"])
    observed, predicted = hours["fuel_at_observed_speed_kg"], hours["fuel_at_predicted_speed_kg"]
    error = predicted - observed
    ships = pd.DataFrame({"observed": observed, "predicted": predicted, "absolute": error.abs(), "squared": error**2})
    by_ship = ships.groupby(hours["mmsi"])
    sums, variance = by_ship.sum(), by_ship["observed"].var(ddof=0)
    totals = {
        "hours": by_ship.size(),
        "fuel_at_observed_speed_t": sums["observed"] / 1000,
        "fuel_at_predicted_speed_t": sums["predicted"] / 1000,
        "difference_pct": 100 * (sums["predicted"] / sums["observed"].where(sums["observed"] > 0) - 1),
        "hourly_r2": 1 - by_ship["squared"].mean() / variance.where(variance > 0),
        "hourly_mae_kg": by_ship["absolute"].mean(),
    }
    return pd.DataFrame(totals).reset_index()
