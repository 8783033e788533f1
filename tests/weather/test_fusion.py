import numpy as np
import pandas as pd
import pytest

from hullwise.units import KNOT_MS
from hullwise.weather.fusion import fuse
from hullwise.weather.grid import Grid
from hullwise.weather.settings import FusionSettings
from hullwise.weather.tables import FUSED_HOURLY
from tests.weather.made import LAT, LON, grid, hours, linear, ship

TIME = "2021-01-31T12:10"


def steady(**values):
    return [Grid.from_arrays(hours(), LAT, LON, {name: np.full((48, 9, 13), value) for name, value in values.items()})]


def test_an_eastbound_ship_in_a_north_wind_and_a_head_current():
    era5 = steady(wind_east_ms=0, wind_north_ms=-8, wave_from_deg=280, wave_height_m=1.5)
    cmems = steady(current_east_ms=-2 * KNOT_MS, current_north_ms=0)
    hour = fuse(ship(TIME, 55, 13, cog_deg=90, heading_deg=80, moving_sog_kn=14), None, era5, cmems).iloc[0]
    expected = {"wind_speed_ms": 8, "wind_from_deg": 0, "wind_off_bow_deg": 80, "wave_off_bow_deg": 160}
    expected |= {"current_to_deg": 270, "current_off_bow_deg": 10, "stw_kn": 12, "moving_stw_kn": 16}
    assert hour[list(expected)].to_dict() == pytest.approx(expected)
    assert hour[["track_source", "wind_source", "sea_temp_source"]].tolist() == ["ais", "interpolated", "missing"]


def test_course_and_heading_stand_in_for_each_other_and_rest_needs_neither():
    track = ship([TIME] * 4, 55, 13, mmsi=[1, 2, 3, 4], sog_kn=[4, 4, 4, 0], cog_deg=[0, None, None, None])
    track["heading_deg"] = [None, 0, None, None]
    fused = fuse(track, cmems=steady(current_east_ms=3 * KNOT_MS, current_north_ms=0))
    np.testing.assert_allclose(fused["stw_kn"], [5, 5, np.nan, 3])
    np.testing.assert_allclose(fused["current_off_bow_deg"], [90, 90, np.nan, np.nan])


def test_missing_weather_is_not_calm_weather():
    hour = fuse(ship(TIME, 55, 13), era5=steady(wind_east_ms=5)).iloc[0]
    assert hour[["wind_east_ms", "wind_speed_ms", "wave_height_m", "current_speed_ms", "stw_kn"]].isna().all()
    assert hour["wind_source"] == "missing"


def test_the_weather_is_that_of_the_mean_time_or_else_the_half_hour():
    track = ship([TIME, TIME], 55.1, 13.1, mmsi=[1, 2])
    track.loc[1, "mean_time"] = pd.NaT
    expected = linear([TIME, "2021-01-31T12:30"], 55.1, 13.1)
    np.testing.assert_allclose(fuse(track, era5=[grid()])["wave_height_m"], expected, atol=1e-12)


def test_imported_hours_pass_through_with_derived_columns():
    imported = ship([TIME] * 2, 55, 13, mmsi=[1, 2], sog_kn=[12, 0.1], wind_speed_ms=5, wind_from_deg=[270, None])
    fused = fuse(imported_hourly=imported)
    names = ["distance_nm", "moving_share", "moving_sog_kn", "coverage_share", "wind_east_ms", "wind_off_bow_deg"]
    np.testing.assert_allclose(fused[names], [[12, 1, 12, 1, 5, 90], [0.1, 0, np.nan, 1, np.nan, np.nan]])
    assert set(fused["wind_source"]) == set(fused["track_source"]) == {"imported"}


@pytest.mark.parametrize("fill", [True, False])
def test_grids_fill_only_the_gaps_of_an_import(fill):
    imported = ship([TIME] * 2, 55, 13, mmsi=[1, 2], wave_height_m=[0.5, None])
    fused = fuse(None, imported, steady(wave_height_m=2), settings=FusionSettings(fill_imported=fill))
    np.testing.assert_allclose(fused["wave_height_m"], [0.5, 2 if fill else np.nan])
    assert fused["wave_source"].tolist() == ["imported", "interpolated" if fill else "missing"]


def test_an_ais_hour_wins_and_borrows_only_the_weather_that_no_grid_has():
    imported = ship(TIME, 55.5, 13, sog_kn=3, wave_height_m=0.5, sea_temp_c=4)
    fused = fuse(ship(TIME, 55, 13), imported, steady(wave_height_m=2))
    names = ["track_source", "lat", "sog_kn", "wave_height_m", "sea_temp_c", "sea_temp_source"]
    assert fused[names].to_numpy().tolist() == [["ais", 55, 10, 2, 4, "imported"]]


@pytest.mark.parametrize("rows", [0, 1])
def test_empty_and_blank_hours_fit_the_table(rows):
    blank = pd.DataFrame({"mmsi": [1], "time": [pd.Timestamp("2021-01-31 13:00+01:00")]})[:rows]
    for fused in (fuse(blank, era5=[grid()]), fuse(FUSED_HOURLY.empty(), blank)):
        assert FUSED_HOURLY.conform(fused)["time"].tolist() == [pd.Timestamp("2021-01-31 12:00")] * rows
