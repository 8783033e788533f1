"""Reduce a track or a log to what fouling depends on: idle time, temperature, speed and fuel, by day."""

import numpy as np
import pandas as pd

from hullwise.fuel.calibration import fuel_basis
from hullwise.fuel.ship import PowerModel
from hullwise.missing import or_else
from hullwise.operating.tables import OPERATING_DAILY, OPERATING_INPUTS

_Spans = dict[str, np.ndarray]
"""Stretches of time, `hours` long: a track's hours or a log's rows."""

_MOVING_KN = 1.0
_DAY_H = 24
# A log is preferred to a track that is hardly more complete, because its fuel is measured.
_LOG_PREFERENCE = 0.9


def operating_days(
    fused_hourly: pd.DataFrame,
    fuel_hourly: pd.DataFrame,
    ship_log: pd.DataFrame,
    vessels: pd.DataFrame,
    fuel_calibration: pd.DataFrame,
) -> pd.DataFrame:
    """The rows of `operating_daily`. A day is taken from one source; the other only fills what that one lacks."""
    sources = []
    if len(ship_log):
        sources.append(_by_day(_log_spans(ship_log, vessels)).assign(source="log", fuel_source="log"))
    if len(fused_hourly):
        track = _by_day(_track_spans(fused_hourly, fuel_hourly))
        scaled = fuel_basis(fuel_calibration, vessels)["holds_fouling_from"].dropna()
        is_reported = track["mmsi"].isin(scaled.index)
        sources.append(track.assign(source="ais", fuel_source=np.where(is_reported, "reported", "model")))
    if not sources:
        return OPERATING_DAILY.empty()
    days = sources[0] if len(sources) == 1 else _better_of_each_day(pd.concat(sources, ignore_index=True))
    return days.assign(fuel_source=days["fuel_source"].where(days["main_fuel_t"].notna()))


def _better_of_each_day(both: pd.DataFrame) -> pd.DataFrame:
    merit = both["observed_h"] * np.where(both["source"] == "ais", _LOG_PREFERENCE, 1)
    by_day = both.iloc[np.lexsort((-merit, both["main_fuel_t"].isna()))].groupby(["mmsi", "date"])
    days, shared = by_day.first(skipna=False), ["sea_temp_c", "lat", "draught_m", "weather_share"]
    days[shared] = by_day[shared].first()
    return days.reset_index()


def _track_spans(fused_hourly: pd.DataFrame, fuel_hourly: pd.DataFrame) -> _Spans:
    track, fuel = list(OPERATING_INPUTS["fused_hourly"]), list(OPERATING_INPUTS["fuel_hourly"])
    merged = fused_hourly[track].merge(fuel_hourly[fuel], how="left", on=["mmsi", "time"])
    spans = {str(name): values.to_numpy() for name, values in merged.items()}
    return spans | {"hours": spans["coverage_share"], "stw_kn": spans["moving_stw_kn"]}


def _log_spans(ship_log: pd.DataFrame, vessels: pd.DataFrame) -> _Spans:
    log = _spread_over_days(ship_log)
    # Speed over ground comes first: a speed log can be dead, or read the tide at anchor.
    speed_kn = or_else(log["sog_kn"], abs(log["stw_kn"]))
    turning = or_else(log["shaft_power_kw"], abs(log["shaft_rpm"]), log["main_fuel_kg_h"])
    fuel_kg_h = log["main_fuel_kg_h"]
    from_power = np.isnan(fuel_kg_h) & np.isfinite(log["shaft_power_kw"])
    for position in np.flatnonzero(vessels["mmsi"].isin(log["mmsi"][from_power])):
        particulars = vessels.iloc[position]
        if ship := PowerModel.from_row(particulars):
            rows = from_power & (log["mmsi"] == particulars["mmsi"])
            fuel_kg_h[rows] = ship.main_fuel_kg_h(log["shaft_power_kw"][rows])
    return log | {
        "moving_share": or_else(np.heaviside(speed_kn - _MOVING_KN, 0), np.heaviside(turning, 0)),
        "sea_temp_c": log["water_temp_c"],
        "stw_kn": np.where(log["stw_kn"] > _MOVING_KN, log["stw_kn"], log["sog_kn"]),
        "main_fuel_kg": fuel_kg_h * log["hours"],
        "calm_fuel_kg": np.full(len(speed_kn), np.nan),
    }


def _spread_over_days(ship_log: pd.DataFrame) -> _Spans:
    """A noon report may stand for more than a day; the excess goes to the days before it, within its month."""
    hours = np.nan_to_num(ship_log["interval_s"].to_numpy() / 3600)
    days = np.clip(np.round(hours / _DAY_H), 1, ship_log["time"].dt.day.to_numpy()).astype(int)
    log = {name: np.repeat(ship_log[name].to_numpy(), days) for name in OPERATING_INPUTS["ship_log"]}
    days_back = np.arange(days.sum()) - np.repeat(np.cumsum(days) - days, days)
    return log | {"time": log["time"] - days_back.astype("timedelta64[D]"), "hours": np.repeat(hours / days, days)}


def _by_day(all_spans: _Spans) -> pd.DataFrame:
    """A span that does not say whether the ship moved is a gap."""
    usable = np.isfinite(all_spans["moving_share"]) & (all_spans["hours"] > 0)
    spans = {name: values[usable] for name, values in all_spans.items()}
    dates = spans["time"].astype("datetime64[D]")
    keys = spans["mmsi"] * 1_000_000 + dates.astype(int)
    _, first, day = np.unique(keys, return_index=True, return_inverse=True)
    hours, moving_h = spans["hours"], spans["hours"] * spans["moving_share"]

    def mean(column: str, weights: np.ndarray) -> np.ndarray:
        return _ratio(known_sums(day, spans[column] * weights), known_sums(day, weights + 0 * spans[column]))

    observed_h, moved_h, fuel_kg = (known_sums(day, values) for values in (hours, moving_h, spans["main_fuel_kg"]))
    # Moving time without a fuel figure burns like the rest of the day's.
    completion = np.where(moved_h > 0, _ratio(moved_h, known_sums(day, moving_h + 0 * spans["main_fuel_kg"])), 1)
    within_day = np.minimum(_DAY_H / observed_h, 1)
    # Rows that overlap would count twice, but two reports of one date cover different hours.
    only_reports = np.bincount(day, hours <= 1) == 0
    hour = (spans["time"] - dates) / np.timedelta64(1, "h")
    ends = pd.DataFrame({"hour": hour, "lat": spans["lat"], "lon": spans["lon"]}).iloc[np.argsort(hour, kind="stable")]
    by_day = ends.groupby(day[ends.index])
    begins, finishes = by_day.first(), by_day.last()
    return pd.DataFrame(
        {
            "mmsi": spans["mmsi"][first],
            "date": dates[first].astype("datetime64[us]"),
            "observed_h": np.minimum(observed_h, _DAY_H),
            "idle_h": np.clip((observed_h - moved_h) * within_day, 0, _DAY_H),
            "sea_temp_c": mean("sea_temp_c", hours),
            "lat": mean("lat", hours),
            "stw_kn": mean("stw_kn", moving_h * spans["stw_kn"] ** 3),
            "draught_m": mean("draught_m", hours),
            "main_fuel_t": fuel_kg * completion * np.where(only_reports, 1, within_day) / 1000,
            "weather_share": 1 - _ratio(known_sums(day, spans["calm_fuel_kg"]), fuel_kg),
            "first_hour": np.where(only_reports, _DAY_H - observed_h * within_day, begins["hour"]),
            "last_hour": np.where(only_reports, _DAY_H, np.floor(finishes["hour"]) + 1),
            **{f"first_{axis}": begins[axis].to_numpy() for axis in ("lat", "lon")},
            **{f"last_{axis}": finishes[axis].to_numpy() for axis in ("lat", "lon")},
        }
    )


def known_sums(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The sum of each numbered group's values; NaN for a group that has none."""
    any_known = np.bincount(groups, np.isfinite(values)) > 0
    return np.where(any_known, np.bincount(groups, np.nan_to_num(values)), np.nan)


def _ratio(amounts: np.ndarray, bases: np.ndarray) -> np.ndarray:
    return amounts / np.where(bases > 0, bases, np.nan)
