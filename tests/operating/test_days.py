import numpy as np
import pandas as pd
import pytest

from tests.middle import DOCKED, MMSI, Stage, logged, tracked

HOURS = ["sea_h", "inferred_idle_h", "unknown_h"]


def track_with_gap(days, moved_deg):
    """Two days under way, a gap, and two more days that begin so far north of where the first ended."""
    times = pd.date_range("2021-01-01", periods=24 * (days + 4), freq="h").delete(slice(48, 24 * (days + 2)))
    hours = pd.DataFrame({"mmsi": MMSI, "time": times, "coverage_share": 1.0})
    track = hours.assign(moving_share=1.0, lon=10.0, lat=np.repeat([20.0, 20 + moved_deg], 48))
    return {"fused_hourly": track, "fuel_hourly": hours.assign(moving_stw_kn=10.0, main_fuel_kg=500.0)}


def reports(days, **columns):
    times = pd.Timestamp("2021-01-01 12:00") + pd.to_timedelta(days, unit="D")
    at_sea = {"interval_s": 86400.0, "sog_kn": 12.0, "main_fuel_kg_h": 1000.0}
    return pd.DataFrame({"mmsi": MMSI, "time": times, **at_sea, **columns})


@pytest.mark.parametrize(("moved_deg", "hours"), [(0.01, [0, 240, 0]), (10, [60, 0, 180]), (60, [240, 0, 0])])
def test_a_ship_in_the_same_place_lay_idle_and_one_that_moved_sailed_at_least_that_far(moved_deg, hours):
    gap = Stage(track_with_gap(10, moved_deg)).fouling_daily.query("is_gap")
    assert gap[HOURS].sum().tolist() == pytest.approx(hours, abs=0.1)
    assert gap["idle_h"].isna().all()


def test_a_night_with_ais_off_in_harbour_is_idle():
    times = pd.date_range("2021-01-01", periods=24 * 10, freq="h")
    out = pd.DataFrame({"mmsi": MMSI, "time": times[(times.hour >= 6) & (times.hour < 14)], "coverage_share": 1.0})
    away_deg = 0.05 * np.minimum(out["time"].dt.hour - 6, 13 - out["time"].dt.hour)
    days = Stage({"fused_hourly": out.assign(moving_share=1.0, lat=55 + away_deg, lon=10.0)}).fouling_daily
    assert days[HOURS][1:-1].drop_duplicates().to_numpy().tolist() == [[8, 16, 0]]


@pytest.mark.parametrize("port_rows", ["absent", "blank", "filled"])
def test_the_yearly_fuel_is_the_same_however_port_days_are_reported(port_rows):
    day = np.arange(390)
    log, in_port = reports(day), day % 20 >= 10
    log.loc[in_port, ["sog_kn", "main_fuel_kg_h"]] = 0.0 if port_rows == "filled" else np.nan
    run = Stage({"ship_log": log[~in_port] if port_rows == "absent" else log}, events=DOCKED, paint="premium")
    assert run.assumed.loc["clean_fuel_t", "value"] == pytest.approx(24 * 365 / 2, rel=0.05)
    assert run.assumed.loc["idle_share", "value"] == pytest.approx(0.5, abs=0.02)


def test_an_outage_of_a_log_that_also_covers_port_is_like_the_rest_and_widens_the_range():
    day = np.arange(720)
    log = reports(day, sog_kn=12.0 * (day % 20 < 10), main_fuel_kg_h=1000.0 * (day % 20 < 10))
    evidence = {name: table for name, table in logged(4 * day / 365).items() if name != "operating_daily"}
    whole, broken = (
        Stage({"ship_log": rows, **evidence}, events=DOCKED) for rows in (log, log[(day < 100) | (day >= 600)])
    )
    assert broken.assumed.loc["unknown_share", "value"] == pytest.approx(500 / 720, abs=0.01)
    assert broken.advice["break_even_cost"] == pytest.approx(whole.advice["break_even_cost"], rel=0.1)
    widths = [run.advice["next_saving_high"] - run.advice["next_saving_low"] for run in (whole, broken)]
    assert widths[1] > 1.2 * widths[0]


def test_a_stated_share_of_idle_time_still_fills_every_gap():
    broken = {"operating_daily": tracked(300, idle_h=24.0)["operating_daily"].drop(index=range(100, 250))}
    daily = Stage(broken, events=DOCKED, lifetime={"gap_idle_share": 0.5}).fouling_daily
    assert (daily["idle_days"].iloc[-1], daily["unknown_h"].sum()) == (225, 0)
    assert set(daily.loc[daily["is_gap"], "sea_temp_source"]) == {"filled"}


def test_track_hours_become_days_and_the_log_is_preferred():
    times = pd.date_range("2021-01-01", periods=48, freq="h")
    moving = np.tile(np.repeat([1.0, 0.0], 12), 2)
    hours = pd.DataFrame({"mmsi": MMSI, "time": times, "coverage_share": 0.5})
    log = pd.DataFrame({"mmsi": MMSI, "time": times[24:], "interval_s": 3600, "sog_kn": 12 * moving[24:]})
    tables = {
        "fused_hourly": hours.assign(moving_share=moving, sea_temp_c=8.0),
        "fuel_hourly": hours.assign(moving_stw_kn=10 * moving, main_fuel_kg=100 * moving, calm_fuel_kg=90 * moving),
        "ship_log": log.assign(main_fuel_kg_h=np.r_[np.nan, 500 * moving[25:]]),
    }
    track_day, log_day = Stage(tables).operating_daily.to_dict("records")
    names = ("source", "observed_h", "idle_h", "stw_kn", "main_fuel_t", "sea_temp_c", "weather_share")
    assert [track_day[name] for name in names] == pytest.approx(["ais", 12, 6, 10, 1.2, 8, 0.1])
    assert [log_day[name] for name in names] == pytest.approx(["log", 24, 12, 12, 6, 8, 0.1])


def test_a_noon_report_of_two_days_is_spread_over_them_and_power_gives_fuel():
    report = {"mmsi": MMSI, "time": "2021-01-10 12:00", "interval_s": 48 * 3600, "stw_kn": 12, "shaft_power_kw": 5000}
    daily = Stage({"ship_log": pd.DataFrame([report])}).operating_daily
    assert daily["date"].dt.day.tolist() == [9, 10]
    assert daily["main_fuel_t"].between(5000 * 24 * 160e-6, 5000 * 24 * 230e-6).all()


def test_two_reports_of_one_date_keep_their_fuel_and_take_the_sea_temperature_on_their_way():
    met = pd.DataFrame({"mmsi": [MMSI], "time": ["2021-01-01 09:00"], "sea_temp_c": [21.0]})
    log = reports([0, 0.25], interval_s=[86400.0, 21600.0])
    day = Stage({"ship_log": log, "log_weather": met}).operating_daily.iloc[0]
    assert day[["main_fuel_t", "sea_temp_c"]].tolist() == [30, 21]
