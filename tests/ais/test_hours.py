import time
from datetime import datetime, timedelta

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from pytest import approx

from hullwise.ais import monthly
from hullwise.ais.settings import AisSettings
from hullwise.ais.tables import AIS_POSITIONS
from hullwise.bearings import turn_deg
from hullwise.months import Month
from tests.ais.made import SHIP, START, make_home, materialise, northwards, text


@pytest.fixture(scope="module")
def hours(tmp_path_factory):
    """The hours of reports at these seconds after START."""
    folder, connection = tmp_path_factory.mktemp("hours"), duckdb.connect()

    def hours(seconds, rules=None, **columns):
        times = pd.Timestamp(START) + pd.to_timedelta(seconds, unit="s")
        rows = pd.DataFrame({"mmsi": SHIP, "time": times, "lat": 57.0, "lon": 11.0, "sog_kn": 10.0} | columns)
        pq.write_table(AIS_POSITIONS.to_arrow(rows), positions := folder / "positions.parquet")
        monthly.write_hours(connection, [positions], Month.of(START), rules or AisSettings(), folder / "hours.parquet")
        return pd.read_parquet(folder / "hours.parquet")

    return hours


def test_time_is_weighted_and_not_the_number_of_reports(hours):
    # Still until minute 45, heard every 3 minutes; then 12 kn, heard every 2 seconds.
    seconds = np.r_[np.arange(0, 2700, 180), 2699, np.arange(2701, 3600, 2), 3600]
    moving = seconds > 2700
    hour = hours(seconds, sog_kn=12.0 * moving, cog_deg=np.where(moving, 90.0, 200.0)).iloc[0]
    expected = {"sog_kn": 3, "moving_sog_kn": 12, "moving_share": 0.25, "distance_nm": 3, "coverage_share": 1}
    assert hour[list(expected)].to_dict() == approx(expected)
    assert (hour["cog_deg"], hour["sog_spread_kn"]) == approx((90, 12 * np.sqrt(0.25 * 0.75)))


def test_bearings_are_averaged_round_north_and_opposites_have_no_mean(hours):
    hour = hours([0, 600], cog_deg=[350.0, 10.0], heading_deg=[90.0, 270.0]).iloc[0]
    assert hour["cog_deg"] == 0
    assert np.isnan(hour["heading_deg"])


def test_no_hour_is_invented_in_a_gap(hours):
    seconds = [0, 600, 900, 4 * 3600 + 1800, 4 * 3600 + 2160, 9 * 3600 + 5]
    found = hours(seconds)
    assert found["time"].tolist() == [START + timedelta(hours=count) for count in (0, 4, 9)]
    assert (found["coverage_share"] * 3600).tolist() == approx([900, 360, 1])
    assert found["distance_nm"][:2].tolist() == approx([2.5, 1])
    assert len(hours(seconds, AisSettings(max_gap_minutes=360))) == 10


@pytest.mark.parametrize("step_h", [1, 3, 6])
def test_a_slow_source_is_followed_at_its_pace_and_its_gaps_stay(hours, step_h):
    rng = np.random.default_rng(step_h)
    steps_s = np.r_[[step_h] * 20, 4 * step_h, [step_h] * 20] * 3600 + rng.integers(-200, 200, 41)
    covered_s = hours(np.cumsum([0, *steps_s]))["coverage_share"].sum() * 3600
    assert covered_s == approx(steps_s.sum() - steps_s[20])
    assert hours(np.cumsum([0, *steps_s]), AisSettings(max_gap_minutes=30))["coverage_share"].sum() < 0.02


def test_satellite_passes_are_joined_but_not_the_holes_in_a_coastal_track(hours):
    passes = np.cumsum([0, *[20, 20, 3000, 20, 5500, 20, 20, 4100] * 6])
    assert hours(passes)["coverage_share"].sum() * 3600 == approx(passes[-1])
    coastal = np.cumsum([0, *[*[60] * 100, 5000] * 3, 60])
    assert hours(coastal)["coverage_share"].sum() * 3600 == approx(coastal[-1] - 3 * 5000)


def test_the_noise_of_a_moored_ships_positions_is_not_sailing(hours):
    noise_deg = np.random.default_rng(0).normal(0, 3 / 111_000, 1800)
    hour = hours(np.arange(0, 3600, 2), sog_kn=np.nan, lat=57 + noise_deg).iloc[0]
    assert hour["moving_share"] < 0.01
    assert hour["distance_nm"] < 0.15


def test_an_impossible_step_is_not_sailed(hours):
    assert hours([0, 60, 120, 180], lon=[11.0, 11.0, 15.0, 15.0])["coverage_share"].tolist() == approx([120 / 3600])


def test_a_lacking_speed_and_course_come_from_the_positions_and_the_rest_stays_missing(hours):
    hour = hours([0, 1800], sog_kn=np.nan, lat=[57.1, 57]).iloc[0]
    assert hour[["heading_deg", "draught_m"]].isna().all()
    assert hour[["sog_kn", "cog_deg", "distance_nm", "derived_share"]].tolist() == approx([12, 180, 6, 1])
    assert np.isnan(hours([0], sog_kn=np.nan)["sog_kn"][0])
    assert np.isnan(hours([0, 60], sog_kn=0.1)["moving_sog_kn"][0])


@settings(derandomize=True, deadline=None, max_examples=25)
@given(
    st.lists(st.integers(1, 1800), min_size=1, max_size=30),
    st.sampled_from([-0.1, 11, 179.9, -179.9]),
    st.floats(-1, 1),
)
def test_a_straight_track_comes_back_exact_across_the_date_line(hours, steps, lon, eastward):
    seconds = np.cumsum([7, *steps])
    found = hours(seconds, lat=10 + seconds / 3e4, lon=turn_deg(lon + eastward * seconds / 1e4, 0))
    at = (found["mean_time"] - START).dt.total_seconds()
    assert found["lat"].tolist() == approx((10 + at / 3e4).tolist(), abs=1e-8)
    assert np.abs(turn_deg(found["lon"], lon + eastward * at / 1e4)).max() < 1e-8
    assert found["lon"].between(-180, 180).all()
    assert found["coverage_share"].sum() * 3600 == approx(sum(steps) + (seconds[-1] % 3600 == 0))


def test_working_in_parts_changes_nothing(hours, monkeypatch):
    rng = np.random.default_rng(0)
    seconds = np.tile(np.r_[np.arange(0, 30_000, 300), np.arange(30_000, 2 * 86_400, 7000)], 3)
    columns = {"mmsi": np.repeat(SHIP + np.arange(3), len(seconds) // 3), "sog_kn": rng.uniform(0, 9, len(seconds))}
    columns["sog_kn"][::3], columns["lat"] = np.nan, 57 + seconds / 1e5
    whole = hours(seconds, **columns)
    monkeypatch.setattr(monthly, "_PART_ROWS", 150)
    assert_frame_equal(
        hours(seconds, **columns).sort_values(["time", "mmsi"], ignore_index=True), whole, check_exact=True
    )


@pytest.fixture
def far_time_zone(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Asia/Kathmandu")
        time.tzset()
        yield
    time.tzset()


def test_hours_are_whole_across_a_month_end_in_any_time_zone(tmp_path, far_time_zone):
    lines = northwards(13, 900, datetime(2022, 10, 31, 22, 37))
    found = materialise(make_home(tmp_path, {"a.csv": text(lines)}))["ais_hourly"]
    assert found["time"].tolist() == pd.date_range("2022-10-31 22:00", periods=4, freq="h").tolist()
    assert found["coverage_share"].tolist() == approx([23 / 60, 1, 1, 37 / 60])


def test_the_real_crossing_has_the_length_of_its_track(tmp_path, crossing):
    tables = materialise(make_home(tmp_path, {"a.csv": crossing}))
    lat, lon = (tables["ais_positions"][name] for name in ("lat", "lon"))
    track_nm = 60 * np.hypot(lat.diff(), lon.diff() * np.cos(np.radians(lat))).sum()
    found = tables["ais_hourly"]
    assert found["distance_nm"].sum() == approx(track_nm, rel=0.01)
    assert found["coverage_share"].sum() * 3600 == approx(6417)  # From 11:16:01 to 13:02:58.
