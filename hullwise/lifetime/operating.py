"""Reduce a track or a log to what fouling depends on: idle time, temperature, speed and fuel, by day."""

import numpy as np
import pandas as pd

from hullwise.fuel.ship import Ship
from hullwise.lifetime.tables import OPERATING_DAILY, OPERATING_INPUTS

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
    track = _by_day(_track_spans(fused_hourly, fuel_hourly)).assign(source="ais", fuel_source="model")
    scaled = fuel_calibration[
        (fuel_calibration["basis"] == "reported_fuel") & fuel_calibration["applied"].fillna(False)
    ]
    track.loc[track.index.isin(scaled["mmsi"], level="mmsi"), "fuel_source"] = "reported"
    log = _by_day(_log_spans(ship_log, vessels)).assign(source="log", fuel_source="log")

    both = pd.concat([log, track])
    both["merit"] = both["observed_h"] * np.where(both["source"] == "ais", _LOG_PREFERENCE, 1)
    both["has_fuel"] = both["main_fuel_t"].notna()
    by_day = both.sort_values(["has_fuel", "merit"], ascending=False, kind="stable").groupby(["mmsi", "date"])
    days = by_day.first(skipna=False)
    shared = ["sea_temp_c", "lat", "draught_m", "weather_share"]
    days[shared] = by_day[shared].first()
    days["fuel_source"] = days["fuel_source"].where(days["has_fuel"])
    return days.reset_index()[OPERATING_DAILY.names]


def _track_spans(fused_hourly: pd.DataFrame, fuel_hourly: pd.DataFrame) -> pd.DataFrame:
    hours = fused_hourly[list(OPERATING_INPUTS["fused_hourly"])].merge(
        fuel_hourly[list(OPERATING_INPUTS["fuel_hourly"])], how="left", on=["mmsi", "time"]
    )
    return hours.assign(hours=hours["coverage_share"]).rename(columns={"moving_stw_kn": "stw_kn"})


def _log_spans(ship_log: pd.DataFrame, vessels: pd.DataFrame) -> pd.DataFrame:
    log = _spread_over_days(ship_log[list(OPERATING_INPUTS["ship_log"])].reset_index(drop=True))
    # Speed over ground comes first: a speed log can be dead, or read the tide at anchor.
    speed = log["sog_kn"].fillna(log["stw_kn"].abs())
    turning = log["shaft_power_kw"].fillna(log["shaft_rpm"].abs()).fillna(log["main_fuel_kg_h"])
    moving = (speed > _MOVING_KN).astype(float).where(speed.notna(), (turning > 0).astype(float).where(turning.notna()))
    fuel_kg_h = log["main_fuel_kg_h"].copy()
    for mmsi, power_kw in (
        log.loc[fuel_kg_h.isna(), ["mmsi", "shaft_power_kw"]].dropna().groupby("mmsi")["shaft_power_kw"]
    ):
        for _, particulars in vessels[vessels["mmsi"] == mmsi].iterrows():
            if ship := Ship.from_row(particulars):
                fuel_kg_h[power_kw.index] = ship.main_fuel_kg_h(power_kw.to_numpy())
    return log.assign(
        moving_share=moving,
        sea_temp_c=log["water_temp_c"],
        stw_kn=log["stw_kn"].where(log["stw_kn"] > _MOVING_KN, log["sog_kn"]),
        main_fuel_kg=fuel_kg_h * log["hours"],
        calm_fuel_kg=np.nan,
    )


def _spread_over_days(log: pd.DataFrame) -> pd.DataFrame:
    """A noon report may stand for more than a day; the excess goes to the days before it, within its month."""
    hours = (log["interval_s"] / 3600).fillna(0)
    days = np.clip(np.round(hours / _DAY_H), 1, log["time"].dt.day).astype(int)
    spread = log.assign(hours=hours / days).loc[log.index.repeat(days)]
    spread["time"] -= pd.to_timedelta(spread.groupby(level=0).cumcount(), unit="D")
    return spread.reset_index(drop=True)


def _by_day(spans: pd.DataFrame) -> pd.DataFrame:
    """Spans of `hours` each. One that does not say whether the ship moved is a gap."""
    spans = spans[spans["moving_share"].notna() & (spans["hours"] > 0)]
    day = [spans["mmsi"], spans["time"].dt.floor("D").rename("date")]
    hours, moving_h = spans["hours"], spans["hours"] * spans["moving_share"]

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(day).sum(min_count=1)

    def mean(column: str, weights: pd.Series) -> pd.Series:
        known = total(weights.where(spans[column].notna()))
        return total(spans[column] * weights) / known.where(known > 0)

    observed_h, moved_h, fuel_kg = total(hours), total(moving_h), total(spans["main_fuel_kg"])
    # Moving time without a fuel figure burns like the rest of the day's.
    fuelled_h = total(moving_h.where(spans["main_fuel_kg"].notna(), 0))
    completion = (moved_h / fuelled_h.where(fuelled_h > 0)).where(moved_h > 0, 1)
    within_day = (_DAY_H / observed_h).clip(upper=1)
    return pd.DataFrame(
        {
            "observed_h": observed_h.clip(upper=_DAY_H),
            "idle_h": ((observed_h - moved_h) * within_day).clip(0, _DAY_H),
            "sea_temp_c": mean("sea_temp_c", hours),
            "lat": mean("lat", hours),
            "stw_kn": mean("stw_kn", moving_h * spans["stw_kn"] ** 3),
            "draught_m": mean("draught_m", hours),
            "main_fuel_t": fuel_kg * completion * within_day / 1000,
            "weather_share": 1 - total(spans["calm_fuel_kg"]) / fuel_kg.where(fuel_kg > 0),
        }
    )
