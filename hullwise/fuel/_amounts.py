"""What can be summed of each hour: the log's fuel where there is any, and the model's for the rest."""

import numpy as np
import pandas as pd

from hullwise.missing import column

_KEY = ["mmsi", "time"]
_MASSES = (
    *("main_fuel", "calm_fuel", "wind_fuel", "wave_fuel", "aux_fuel", "boiler_fuel", "fuel", "under_way_fuel", "co2"),
    *("uncalibrated_main_fuel", "uncalibrated_fuel"),
)
_COUNTS = ("calm_water_hours", "capped_hours", "out_of_range_hours")


def hourly_amounts(fuel_hourly: pd.DataFrame, logged: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each ship and hour, in order. `logged` is from `hullwise.fuel.logged.logged_fuel`."""
    hours = _amounts(fuel_hourly) if logged is None or logged.empty else _merged(fuel_hourly, logged)
    # Fuel per mile is of the hours that have both.
    both = hours["fuel_t"].notna() & hours["distance_nm"].notna()
    paired = {name: hours[name].where(both) for name in ("fuel_t", "under_way_fuel_t", "co2_t", "distance_nm")}
    timed_h = hours["moving_h"].where(hours["distance_nm"].notna())
    hours = hours.assign(timed_h=timed_h, **{f"paired_{name}": values for name, values in paired.items()})
    return hours.sort_values(_KEY, ignore_index=True)


def _amounts(hours: pd.DataFrame) -> pd.DataFrame:
    """An hour with no speed covers nothing."""
    moving_h, weather = column(hours, "moving_h"), hours["weather"]
    masses = {f"{name}_t": column(hours, f"{name}_kg") / 1000 for name in _MASSES}
    main_error_t = masses["main_fuel_t"] * column(hours, "main_error_share")
    return pd.DataFrame(
        {
            "mmsi": hours["mmsi"].to_numpy(),
            "time": pd.to_datetime(hours["time"], utc=True).to_numpy("datetime64[us]"),
            "covered_h": np.where(np.isnan(moving_h), 0, column(hours, "coverage_share")),
            "moving_h": moving_h,
            "distance_nm": column(hours, "distance_nm"),
            **masses,
            "measured_fuel_t": 0 * masses["fuel_t"],
            "main_only_h": 0.0,
            "main_error_t": main_error_t,
            "hotel_error_t": (masses["fuel_t"] - masses["main_fuel_t"]) * column(hours, "hotel_error_share"),
            "calibrated": column(hours, "calibrated"),
            "modelled_h": np.where(weather.isna(), np.nan, moving_h),
            "full_weather_h": np.where(weather.isna(), np.nan, moving_h * (weather == "full").to_numpy()),
            "calm_water_hours": np.where(weather.isna(), np.nan, (weather == "calm water").to_numpy() & (moving_h > 0)),
            "capped_hours": column(hours, "power_capped"),
            "out_of_range_hours": column(hours, "out_of_range"),
        }
    )


def _merged(fuel_hourly: pd.DataFrame, logged: pd.DataFrame) -> pd.DataFrame:
    """Where both have an hour, the track adds the time that the log misses, and the consumers that it leaves out."""
    track = _amounts(fuel_hourly).set_index(_KEY)
    log = _amounts(logged).set_index(_KEY)
    beside = track.reindex(log.index)
    is_tracked = (beside["covered_h"] > 0) & beside["fuel_t"].notna()
    aux_t = log["aux_fuel_t"]
    log["measured_fuel_t"] += np.nan_to_num(column(logged, "measured_main_fuel_kg")) / 1000 + aux_t.fillna(0)
    log["hotel_error_t"] = 0 * log["fuel_t"]
    log["main_only_h"] = log["covered_h"].where(aux_t.isna() & ~is_tracked & log["fuel_t"].notna(), 0)
    # A log without speed still has its fuel, and the track the distance.
    tracked_nm = beside["distance_nm"] / beside["covered_h"].where(beside["covered_h"] > 0) * log["covered_h"]
    log["distance_nm"] = log["distance_nm"].fillna(tracked_nm)
    # With its weather, the track's model is the better one for hours that have neither fuel nor power.
    is_guess = log["calm_fuel_t"].notna() | log["fuel_t"].isna() & (log["covered_h"] > 0)
    used = ~(is_guess & is_tracked).to_numpy()
    reported_h = pd.Series(column(logged, "reported_share"), log.index)[used]
    log = log[used]

    def share_of_track(hours: pd.Series) -> pd.Series:
        return (hours.reindex(track.index) / track["covered_h"].where(track["covered_h"] > 0)).clip(upper=1).fillna(0)

    taken = share_of_track(reported_h)
    has_aux = share_of_track(log["covered_h"].where(log["aux_fuel_t"].notna()))
    rest = track.mul(1 - taken, axis=0)
    rest[[*_COUNTS, "calibrated"]] = track[[*_COUNTS, "calibrated"]].where(taken < 1, axis=0)
    rest = rest.where(taken < 1, axis=0)
    hotel = _hotel(track, (taken - has_aux).clip(lower=0), taken)[taken > 0]
    stopped_h = (taken * track["covered_h"] - log["covered_h"].reindex(track.index)).clip(lower=0)
    hotel["covered_h"] = stopped_h[taken > 0]
    return pd.concat([log, rest, hotel]).groupby(_KEY).sum(min_count=1).reset_index()


def _hotel(track: pd.DataFrame, aux_share: pd.Series, boiler_share: pd.Series) -> pd.DataFrame:
    """The track's modelled electric and boiler fuel, for these shares of its hours."""
    aux_t, boiler_t = track["aux_fuel_t"] * aux_share, track["boiler_fuel_t"] * boiler_share
    share = ((aux_t + boiler_t) / (track["aux_fuel_t"] + track["boiler_fuel_t"])).fillna(0)
    return pd.DataFrame(
        {
            "aux_fuel_t": aux_t,
            "boiler_fuel_t": boiler_t,
            "fuel_t": aux_t + boiler_t,
            "under_way_fuel_t": (track["under_way_fuel_t"] - track["main_fuel_t"]) * share,
            "co2_t": (aux_t + boiler_t) * track["co2_t"] / track["fuel_t"],
            "hotel_error_t": track["hotel_error_t"] * share,
            "uncalibrated_fuel_t": (track["uncalibrated_fuel_t"] - track["uncalibrated_main_fuel_t"]) * share,
        }
    )
