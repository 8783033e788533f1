import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assets import imports, weather
from hullwise.logs.read import as_ship_log
from hullwise.logs.tables import LOG_WEATHER
from hullwise.logs.track import log_track
from hullwise.logs.weather import with_weather
from hullwise.months import Month
from hullwise.settings import Fleet, Vessel
from hullwise.weather.area import Area
from resources.home import Home
from tests.weather.made import dataset, hours, linear

SHIP = Vessel(mmsi=219000001)


def reports(days, lat, lon):
    time = pd.Timestamp("2021-01-01 12:00") + pd.to_timedelta(days, unit="D")
    return as_ship_log(pd.DataFrame({"time": time, "Steaming time": 24, "SOG": 5, "lat": lat, "lon": lon}), SHIP)


def test_the_track_joins_reports_over_the_date_line_but_not_over_a_gap():
    track = log_track(reports([0, 1, 5], 0.0, [178, -178, -160]))
    assert track.groupby((track["time"].diff() > pd.Timedelta(hours=1)).cumsum()).size().tolist() == [12 + 24, 12]
    leg = track.dropna()
    assert leg["lon"].to_numpy() % 360 == pytest.approx(178 + (np.arange(24) + 0.5) / 6, abs=0.01)
    assert leg["cog_deg"].to_numpy() == pytest.approx(90) and set(track["lon"].round()[-12:]) == {-160}


def test_a_slip_of_the_hemisphere_is_no_position():
    log = reports(range(4), [30, -31, 32, 33], 10.0)
    assert log["lat"].isna().tolist() == [False, True, False, False] and "too far" in log.attrs["remarks"][0]


def test_noon_reports_alone_get_the_wind_of_their_day(tmp_path):
    home, month, fleet = Home(tmp_path), Month(2021, 1), Fleet(first_month="2021-01")
    (home.inbox / "weather").mkdir(parents=True)
    dataset(hours("2021-01-01", 72), names=("u10", "v10", "swh")).to_netcdf(home.inbox / "weather/era5.nc")
    weather.weather_files(home, print)
    log = reports([0, 1], [54.2, 55.8], 13.0)
    met = weather.log_weather(imports.log_track(log), [weather.era5_grid(home, month, tmp_path)], [], fleet)
    day = with_weather(log, pd.DataFrame(), LOG_WEATHER.conform(met)).iloc[1]
    value = linear("2021-01-02", 55, 13)
    assert day[["wave_height_m", "wind_speed_ms", "wind_from_deg"]].tolist() == pytest.approx(
        [value, value * 2**0.5, 225], rel=1e-4
    )
    assert day["rel_wind_speed_ms"] == pytest.approx(np.hypot(value, value - 5 * 1852 / 3600), rel=1e-3)
    own = met.assign(wind_speed_ms=20.0)
    assert with_weather(log, own, met)["wind_speed_ms"][1] == pytest.approx(20)


def test_an_ocean_passage_takes_a_chain_of_small_boxes():
    lat = np.interp(np.arange(720), [0, 300, 719], [-24, -35, 2])
    lon = np.linspace(-46, 100, 720)
    boxes = Area.along(lat, lon, 0.5)
    assert 3 <= len(boxes) <= 8 and sum(box.size_deg2 for box in boxes) < 0.35 * Area.around(lat, lon, 0.5).size_deg2
    assert Area.along(lat[:30], lon[:30], 0.5) == [Area.around(lat[:30], lon[:30], 0.5)]


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.tuples(st.floats(-85, 85), st.floats(-180, 180)), min_size=1, max_size=30), st.floats(0.01, 10))
def test_the_boxes_hold_every_position_and_are_never_more_than_one_round_all(points, margin_deg):
    lat, lon = np.array(points).T
    boxes = Area.along(lat, lon, margin_deg)
    assert np.any([box.holds(lat, lon) for box in boxes], axis=0).all()
    assert sum(box.size_deg2 for box in boxes) <= Area.around(lat, lon, margin_deg).size_deg2
