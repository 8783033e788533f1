import numpy as np
import pandas as pd
import pytest

from assets import weather
from hullwise.hourly.tables import IMPORTED_HOURLY
from hullwise.months import Month
from hullwise.settings import Fleet
from hullwise.weather.tables import CMEMS_GRID, ERA5_GRID
from resources.home import Home
from tests.weather.made import dataset, hours, linear, ship

JANUARY = Month(2021, 1)
LAST_HOUR = ship("2021-01-31T23:40", 55.1, 13.1)


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home/inbox/weather").mkdir(parents=True)
    return Home(tmp_path / "home")


def month_files(home, asset):
    folders = {month: home.root / "months" / str(month) for month in (JANUARY, JANUARY + 1)}
    for folder in folders.values():
        folder.mkdir(parents=True, exist_ok=True)
    return [asset(home, month, folder) for month, folder in folders.items()]


def fused(home):
    grids = (month_files(home, asset) for asset in (weather.era5_grid, weather.cmems_grid))
    return weather.fused_hourly(LAST_HOUR, IMPORTED_HOURLY.empty(), *grids, Fleet(first_month="2021-01")).iloc[0]


def test_files_reach_the_last_hour_of_a_month_and_a_replaced_one_heals_it(home):
    inbox, expected = home.inbox / "weather", linear("2021-01-31T23:40", 55.1, 13.1)
    dataset(names=("u10",)).to_netcdf(inbox / "east")
    dataset(hours("2021-01-31T12", 2, 24), names=("uo", "vo")).to_netcdf(inbox / "currents.bin")
    north = bytes(dataset(names=("v10",)).to_netcdf(engine="scipy"))
    (inbox / "north.nc").write_bytes(north[:-4000])
    files = weather.weather_files(home, print)
    assert files["status"].tolist() == ["ok", "ok", "refused"] and "inbox/weather/north.nc" in files["message"][2]
    hour = fused(home)
    assert hour["current_east_ms"] == pytest.approx(expected, abs=1e-12) and np.isnan(hour["wind_speed_ms"])

    (inbox / "north.nc").write_bytes(north)
    (inbox / "currents.bin").unlink()
    weather.weather_files(home, print)
    hour = fused(home)
    assert hour["wind_north_ms"] == pytest.approx(expected, abs=1e-12) and hour["current_source"] == "missing"
    for table, asset, rows in ((ERA5_GRID, weather.era5_grid, 2 * 24 * 9 * 13), (CMEMS_GRID, weather.cmems_grid, 0)):
        cells = pd.read_parquet(month_files(home, asset)[0])
        assert list(cells) == table.names and len(cells.drop_duplicates(list(table.key))) == rows


@pytest.mark.parametrize("lacks_currents", [True, False])
def test_imported_hours_download_only_what_they_lack(home, cds, subset, lacks_currents):
    fleet = Fleet(first_month="2021-01", era5={"download": True}, cmems={"download": True})
    known = dict.fromkeys(("wind_speed_ms", "wave_height_m", "sea_temp_c"), 1.0)
    imported = IMPORTED_HOURLY.conform(LAST_HOUR.assign(**known, current_east_ms=np.nan if lacks_currents else 0.1))
    rows = weather.weather_downloads(LAST_HOUR[:0], imported, fleet, JANUARY, home, print)
    assert (len(rows), len(subset.calls), cds.requests) == (lacks_currents, lacks_currents, [])


def test_the_positions_of_reports_are_downloaded_for_box_by_box(home, cds):
    fleet = Fleet(first_month="2021-01", era5={"download": True})
    track = pd.DataFrame({"lat": [40.0, 60.0], "lon": [-46.0, 4.0]})
    weather.weather_downloads(LAST_HOUR[:0], IMPORTED_HOURLY.empty(), fleet, JANUARY, home, print, log_track=track)
    assert {tuple(r["area"]) for r in cds.requests} == {(40.5, -46.5, 39.5, -45.5), (60.5, 3.5, 59.5, 4.5)}
