import numpy as np
import pandas as pd
import pytest
import shapely

from hullwise.report._coastline import shores
from hullwise.report._map import track_figure


def is_land(lon, lat):
    covering = [
        land
        for land, ring in shores(lon - 1, lat - 1, lon + 1, lat + 1, 0.001)
        if shapely.contains_xy(shapely.Polygon(ring), lon, lat)
    ]
    return bool(covering) and covering[-1]


@pytest.mark.parametrize(
    ("lon", "lat", "land"),
    [
        pytest.param(12.655, 56.04, False, id="the Sound at Helsingør, 4 km wide"),
        pytest.param(10.95, 55.4, False, id="the Great Belt"),
        pytest.param(14.92, 55.13, True, id="Bornholm"),
        pytest.param(10.4, 55.3, True, id="Funen"),
        pytest.param(103.82, 1.35, True, id="Singapore"),
        pytest.param(-87.5, 47.7, False, id="Lake Superior"),
        pytest.param(184.8, -21.18, True, id="Tonga, past the date line"),
    ],
)
def test_land_and_water_lie_where_they_should(lon, lat, land):
    assert is_land(lon, lat) == land


def test_a_track_over_the_date_line_stays_in_one_piece():
    figure = track_figure(pd.DataFrame({"lat": [-17.0, -17.5], "lon": [178.5, -179.0], "sog_kn": [10.0, np.nan]}))
    west, east = figure["layout"]["xaxis"]["range"]
    assert east - west < 10
    assert all(west < lon < east for lon in figure["data"][-1]["x"])
    assert {"179°E", "180°", "179°W"} <= set(figure["layout"]["xaxis"]["ticktext"])


@pytest.mark.parametrize(("lat", "lon"), [([0.0], [-30.0]), ([90.0], [0.0]), ([-70, 0, 75, 10], [-179, -90, 0, 90])])
def test_any_track_lies_inside_its_map(lat, lon):
    figure = track_figure(pd.DataFrame({"lat": lat, "lon": lon, "sog_kn": np.nan}))
    for axis in "xy":
        low, high = figure["layout"][f"{axis}axis"]["range"]
        assert len(figure["data"][-1][axis]) == len(lat)
        assert all(low <= value <= high for value in figure["data"][-1][axis])
