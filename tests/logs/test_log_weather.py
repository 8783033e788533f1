import numpy as np
import pandas as pd
import pytest

from hullwise.logs.tables import SHIP_LOG
from hullwise.logs.weather import with_weather

START = pd.Timestamp("2021-01-01")


def at(*hours, **columns):
    return pd.DataFrame({"mmsi": 1, "time": START + pd.to_timedelta(list(hours), unit="h"), **columns})


def test_values_are_interpolated_but_not_across_a_gap_or_between_ships():
    hours = at(0, 1, 5, sea_temp_c=[10, 12, 20], wave_from_deg=[350, 10, 0])
    log = at(1, 1.75, 3, 5.25, 1, 0.5, mmsi=[1, 1, 1, 1, 2, 1], water_temp_c=[*[None] * 5, 7.0])
    joined = with_weather(log, hours)
    assert joined["water_temp_c"].tolist() == pytest.approx([11, 12, np.nan, 20, np.nan, 7], nan_ok=True)
    assert np.cos(np.radians(joined.loc[0, "wave_from_deg"])) == pytest.approx(1)
    assert set(joined["wind_source"]) == {"missing"} and joined["rel_wind_speed_ms"].isna().all()


def test_relative_wind_comes_from_true_wind_and_motion():
    hours = at(0, wind_speed_ms=5.14444, wind_from_deg=90)
    log = at(0.1, 0.2, 0.3, 0.4, sog_kn=10, heading_deg=[0, 90, 180, 0], rel_wind_speed_ms=[None, None, None, 3.0])
    joined = with_weather(log, hours)
    assert joined["rel_wind_speed_ms"].tolist() == pytest.approx([7.275, 10.289, 7.275, 3], abs=1e-3)
    assert joined["rel_wind_dir_deg"][[0, 2, 3]].tolist() == pytest.approx([45, 315, np.nan], abs=1e-3, nan_ok=True)
    assert joined["wind_source"].tolist() == ["fused", "fused", "fused", "log"]


def test_a_noon_report_takes_the_mean_of_its_day():
    joined = with_weather(at(24, 48, interval_s=86_400), at(*range(30), wave_height_m=np.arange(30) / 10))
    assert joined["wave_height_m"].tolist() == pytest.approx([1.15, np.nan], nan_ok=True)


def test_empty_inputs():
    assert with_weather(SHIP_LOG.empty(), at(0)).empty
    assert with_weather(at(0), pd.DataFrame())["wave_height_m"].isna().all()
