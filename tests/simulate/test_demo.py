import tomllib
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from hullwise.bearings import components, turn_deg
from hullwise.errors import InputError
from hullwise.settings import Fleet
from hullwise.simulate.demo import make_fleet_home
from hullwise.simulate.routes import FERRY_ROUTE, FISHING_ROUTES, TANKER_ROUTES
from hullwise.simulate.sea import simulate_sea
from hullwise.simulate.tanker import simulate_tanker
from hullwise.units import KNOT_MS

FERRY, TANKER, BOAT = 219990001, 219990002, 219990003


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    root = tmp_path_factory.mktemp("simulated")
    make_fleet_home(root, ships=3, months=2)
    return root


@pytest.fixture(scope="module")
def raw(home):
    rows = pd.concat(map(pd.read_csv, sorted((home / "inbox/ais").iterdir())), ignore_index=True)
    return rows.assign(time=pd.to_datetime(rows["# Timestamp"], format="%d/%m/%Y %H:%M:%S"))


def reports(raw, mmsi):
    return raw[(raw["MMSI"] == mmsi) & (raw["Latitude"] < 90)].drop_duplicates().reset_index(drop=True)


def wind_ahead_ms(home, rows):
    place = {"valid_time": rows["time"], "latitude": rows["Latitude"], "longitude": rows["Longitude"]}
    with xr.open_dataset(home / "inbox/weather/simulated-era5-oper-2023.nc", engine="netcdf4") as grid:
        wind = grid[["u10", "v10"]].interp({axis: ("row", values.to_numpy()) for axis, values in place.items()})
    east, north = components(1.0, rows["COG"])
    return pd.Series(-wind["u10"].to_numpy() * east - wind["v10"].to_numpy() * north, rows.index)


def test_the_settings_load_and_call_every_ship_simulated(home):
    fleet = Fleet.model_validate(tomllib.loads((home / "fleet.toml").read_text()))
    assert [ship.name for ship in fleet.vessels] == ["Simulated ferry", "Simulated tanker", "Simulated fishing boat"]
    assert (home / fleet.vessel(TANKER).speed_power_curves).is_file()
    assert fleet.vessel(BOAT).length_overall_m is None
    assert pd.read_csv(home / "true_speed_loss.csv").groupby("mmsi").size().to_dict() == {FERRY: 2, TANKER: 2, BOAT: 2}


def test_archives_have_the_real_header(home, shared):
    real = (shared / "samples/ais/dma26_2026-04-26_head.csv").read_text().splitlines()[0]
    with zipfile.ZipFile(home / "inbox/ais/aisdk-2023-02.zip") as archive:
        assert archive.read("aisdk-2023-02.csv").decode().splitlines()[0] == real


def test_archives_hold_a_little_dirt(raw):
    for dirty in (raw.duplicated(), raw["Latitude"] == 91, raw["Type of mobile"] == "Base Station"):
        assert 0 < dirty.mean() < 0.06


@pytest.mark.parametrize("mmsi", [FERRY, TANKER, BOAT])
def test_ships_move_as_fast_as_they_report_and_never_jump(raw, mmsi):
    rows = reports(raw, mmsi)
    east_nm = 60 * rows["Longitude"].diff() * np.cos(np.radians(rows["Latitude"]))
    hours = rows["time"].diff() / pd.Timedelta(hours=1)
    made_good_kn = np.hypot(east_nm, 60 * rows["Latitude"].diff()) / hours
    reported_kn = rows["SOG"].shift()
    assert (made_good_kn / reported_kn)[reported_kn > 1].median() == pytest.approx(1, abs=0.02)
    assert made_good_kn.max() < 1.1 * reported_kn.max()


@pytest.mark.parametrize("route", [FERRY_ROUTE, *TANKER_ROUTES, *FISHING_ROUTES])
def test_routes_lie_in_the_sea_of_a_real_ocean_model(shared, route):
    # Its cells are 9 km wide, so the approaches to the berths cannot be judged.
    along_nm = np.arange(7, route.marks_nm[-1] - 7)
    lat, lon, _ = (np.interp(along_nm, route.marks_nm, values) for values in np.array(route.waypoints).T)
    with xr.open_dataset(shared / "samples/grids/cmems_glo_cur_denmark_2024-01-01_crop.nc", engine="netcdf4") as grid:
        met = grid["uo"].sel(latitude=xr.DataArray(lat), longitude=xr.DataArray(lon), method="nearest")
        assert met.notnull().all()


def test_grids_have_land_and_a_sea_that_is_cold_in_winter(home):
    with xr.open_dataset(home / "inbox/weather/simulated-era5-oper-2023.nc", engine="netcdf4") as grid:
        assert grid["sst"].sel(latitude=54, longitude=20).isnull().all()
        assert 273 < grid["sst"].sel(latitude=55.5, longitude=17).mean() < 279
        assert grid["u10"].notnull().all()


def test_the_ferry_slows_in_the_head_winds_of_the_grid(home, raw):
    rows = reports(raw, FERRY).query("54.7 < Latitude < 55.2 and 170 < COG < 190")
    assert rows["SOG"].corr(wind_ahead_ms(home, rows)) < -0.5


def test_the_tankers_log_agrees_with_its_ais_and_the_grid(home, raw):
    log = pd.read_csv(home / f"inbox/logs/{TANKER}/log.csv", parse_dates=["time"])
    rows = reports(raw, TANKER).query("SOG > 8")
    both = rows.assign(time=rows["time"].dt.floor("min")).merge(log, on="time")
    assert len(both) > 500
    assert (both["SOG"] - both["sog_kn"]).abs().max() < 0.4
    assert np.abs(turn_deg(both["Heading"], both["heading_deg"])).max() < 10
    felt_ms = components(both["rel_wind_speed_ms"], both["rel_wind_dir_deg"])[1] - both["sog_kn"] * KNOT_MS
    assert felt_ms.corr(wind_ahead_ms(home, both)) > 0.97


def test_the_tanker_is_cleaned_in_port_and_ends_fouled():
    rng = np.random.default_rng(3)
    tanker = simulate_tanker(rng, simulate_sea(rng, pd.Timestamp("2023-01-01"), 731))
    loss_pct = pd.Series(tanker.true_loss_pct, tanker.track["time"]).resample("D").mean()
    at_sea = tanker.track.set_index("time")["at_sea"].resample("D").max()
    assert [event.kind for event in tanker.events] == ["dry-dock", "hull-cleaning", "hull-cleaning"]
    for event in tanker.events[1:]:
        done, day = pd.Timestamp(event.date), pd.Timedelta(days=1)
        assert not at_sea[done - day]
        assert loss_pct[done - day] - loss_pct[done] > 0.8
    assert loss_pct.iloc[0] < 0.1 < 4 < loss_pct.iloc[-1]


def test_a_seed_gives_the_same_ships_whatever_the_size_of_the_fleet(home, tmp_path):
    make_fleet_home(tmp_path, ships=2, months=2)
    log = f"inbox/logs/{TANKER}/log.csv"
    assert (tmp_path / log).read_bytes() == (home / log).read_bytes()


@pytest.mark.parametrize("name", ["fleet.toml", "inbox/ais/aisdk-2023-01.zip"])
def test_a_users_folder_is_refused_untouched(tmp_path, name):
    own = tmp_path / name
    own.parent.mkdir(parents=True, exist_ok=True)
    own.write_text("mine")
    with pytest.raises(InputError, match="already holds"):
        make_fleet_home(tmp_path, ships=1, months=1)
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]
