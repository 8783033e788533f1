import gzip
import io
import sys
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import xarray as xr

from hullwise.errors import InputError
from hullwise.weather import _blocks, files
from hullwise.weather.cells import stored_grids, write_pieces
from hullwise.weather.files import read_grids
from hullwise.weather.fusion import fuse
from hullwise.weather.sampling import sample
from hullwise.weather.variables import NETCDF_NAMES
from tests.weather.made import LAT, LON, dataset, hours, linear, ship

GRIB = "era5_wind_wave_point_2015-08.grib"


@pytest.fixture
def take_in(tmp_path):
    """Reads a file, a dataset or bytes as the pipeline does, and gives the facts and the stored grids."""
    (pieces := tmp_path / "pieces").mkdir()

    def take(content, name="any name.dat", **options):
        path = tmp_path / name
        if isinstance(content, xr.Dataset):
            content.to_netcdf(path, **options)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.read_bytes())
        for old in pieces.iterdir():
            old.unlink()
        facts = write_pieces(path, pieces)
        assert {found.name for found in tmp_path.iterdir()} == {"pieces", name}
        return facts, stored_grids(sorted(pieces.iterdir()))

    return take


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def classic():
    return bytes(dataset(hours(count=3)).to_netcdf(engine="scipy"))


def assert_linear(grids, name="wind_east_ms", lon=13.1, tolerance=1e-12, time="2021-01-31T23:40"):
    found = sample(grids, time, 55.1, lon, 0)[name]
    assert found.values[0] == pytest.approx(linear(time, 55.1, lon), abs=tolerance)


@pytest.mark.parametrize(
    ("name", "rows", "late_h", "is_final"),
    [
        ("era5_old_kriegers_2021-01_02.nc", 1416, 0, True),
        ("era5_old_waves_northsea_2017-10.nc", 67 * 11 * 20, 0, True),
        ("era5_new_wind_bengal_2025-05.nc", 16 * 37 * 29, 0, False),
        ("cmems_glo_cur_denmark_2024-01-01_crop.nc", 85 * 181, 12, True),
        ("cmems_glo_cur_france_2025-02.nc", 9 * 120 * 183, 12, True),
    ],
)
def test_real_files_hold_what_xarray_finds(shared, take_in, name, rows, late_h, is_final):
    facts, grids = take_in(shared / "samples/grids" / name)
    assert facts["rows"] == rows and {grid.is_final for grid in grids} == {is_final}
    with xr.open_dataset(shared / "samples/grids" / name) as expected:
        expected = expected.isel(depth=0, missing_dims="ignore").sortby("latitude")
        time = expected["valid_time" if "valid_time" in expected else "time"] + np.timedelta64(late_h, "h")
        np.testing.assert_array_equal(np.concatenate([grid.time for grid in grids]), time)
        np.testing.assert_array_equal(grids[0].lon, expected["longitude"])
        held = {column: name for column, names in NETCDF_NAMES.items() for name in names if name in expected}
        assert set(grids[0].fields) == set(held)
        for column, variable in held.items():
            values = np.concatenate([grid.fields[column] for grid in grids])
            np.testing.assert_allclose(values, expected[variable], atol=1e-9)


def test_real_waves_at_sea_match_xarray_interp(shared, take_in):
    path, random = shared / "samples/grids/era5_old_waves_northsea_2017-10.nc", np.random.default_rng(1)
    time = np.datetime64("2017-10-27", "ns") + random.integers(0, 66 * 3600, 500).astype("timedelta64[s]")
    points = {"time": time, "latitude": random.uniform(50, 55, 500), "longitude": random.uniform(-1, 8.5, 500)}
    with xr.open_dataset(path) as waves:
        expected = waves["swh"].interp({axis: ("point", values) for axis, values in points.items()}).to_numpy()
    fused = fuse(ship(*points.values(), mmsi=np.arange(500)), era5=take_in(path)[1])
    at_sea = ~np.isnan(expected)
    assert ((fused["wave_source"] == "interpolated") == at_sea).all() and at_sea.sum() > 150
    np.testing.assert_allclose(fused["wave_height_m"][at_sea], expected[at_sea], atol=1e-9)
    assert set(fused["wave_source"][~at_sea]) == {"coastal", "nearest", "missing"}


def test_real_zip_under_a_netcdf_name_is_read_but_not_interpolated_over_weeks(shared):
    grids = list(read_grids(shared / "samples/grids/era5_new_zip_named_nc_sst.nc"))
    assert sum(len(grid.time) for grid in grids) == 600
    assert np.nanmin([np.nanmin(grid.fields["sea_temp_c"]) for grid in grids]) == pytest.approx(
        281.20923 - 273.15, 1e-5
    )
    found = sample(grids[:1], ["2000-01-01T12", "2000-01-08T12"], [-40, -40], [-74, -74], 40)["sea_temp_c"]
    assert np.isnan(found.values).tolist() == [False, True]


def test_real_file_without_currents_is_skipped_with_its_cause(shared, take_in):
    facts, grids = take_in(shared / "samples/grids/cmems_bal_thetao_2026-03.nc")
    assert (facts["status"], grids) == ("skipped", []) and "thetao" in facts["message"]


@pytest.fixture
def grib(shared):
    pytest.importorskip("eccodes")
    return (shared / "samples/grids" / GRIB).read_bytes()


def test_real_grib_with_both_streams(grib, take_in):
    hour = fuse(ship("2015-08-06T01:00", 53.9, 6.9), era5=take_in(grib)[1]).iloc[0]
    expected = {
        "wind_east_ms": -7.568627,
        "air_temp_c": 17.884668,
        "wave_height_m": 0.890314,
        "wave_from_deg": 115.8381,
    }
    assert hour[list(expected)].to_dict() == pytest.approx(expected)


def test_grib_with_land_falling_latitudes_and_provisional_data(take_in):
    eccodes = pytest.importorskip("eccodes")
    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
    keys = {"Ni": 3, "Nj": 2, "paramId": 140229, "dataDate": 20210131, "dataTime": 600, "bitmapPresent": 1}
    keys |= {"latitudeOfFirstGridPointInDegrees": 55, "latitudeOfLastGridPointInDegrees": 54}
    keys |= {"longitudeOfFirstGridPointInDegrees": 359, "longitudeOfLastGridPointInDegrees": 1}
    keys |= {"iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1, "experimentVersionNumber": "0005"}
    eccodes.codes_set_key_vals(message, keys)
    eccodes.codes_set_values(message, [1.0, 2, 3, 4, 9999, 6])
    [grid] = take_in(eccodes.codes_get_message(message))[1]
    assert (grid.lat.tolist(), grid.lon.tolist(), grid.is_final) == ([54, 55], [-1, 0, 1], False)
    np.testing.assert_array_equal(grid.fields["wave_height_m"], [[[4, np.nan, 6], [1, 2, 3]]])


@pytest.mark.parametrize("harm", [lambda data: data[:-60], lambda data: data[:1200] + b"XXXX" + data[1204:]])
def test_cut_or_overwritten_grib_is_refused(grib, take_in, harm):
    with pytest.raises(InputError, match="cut or damaged"):
        take_in(harm(grib))


def test_grib_without_the_extra_names_it(take_in, monkeypatch):
    monkeypatch.setitem(sys.modules, "eccodes", None)
    with pytest.raises(InputError, match=r"hullwise\[grib\]"):
        take_in(b"GRIB\0\0\0\x01")


def test_old_layout_packed_with_falling_latitudes_and_longitudes_to_360(take_in):
    old = dataset(lat=LAT[::-1], lon=LON - 14, time_name="time")
    old = old.assign_coords(longitude=old["longitude"] % 360).sortby("longitude")
    packing = {"dtype": "int16", "scale_factor": 1e-4, "add_offset": 2.0, "_FillValue": -32767}
    assert_linear(take_in(old, format="NETCDF3_64BIT", encoding={"u10": packing})[1], lon=-0.1, tolerance=1e-4)


@pytest.mark.parametrize("as_dimension", [True, False])
def test_expver_marks_provisional_hours(take_in, as_dimension):
    wind = dataset()
    late = wind["valid_time"] >= np.datetime64("2021-01-31T20")
    if as_dimension:
        wind = xr.concat([wind.where(~late), wind.where(late)], pd.Index([1, 5], name="expver"))
    else:
        wind = wind.assign_coords(expver=("valid_time", np.where(late, "0005", "0001")))
    facts, grids = take_in(wind)
    assert facts["rows"] == 48 * 9 * 13 and "provisional" in facts["message"]
    assert [(len(grid.time), grid.is_final) for grid in sorted(grids, key=lambda g: g.time[0])] == [
        (20, True),
        (4, False),
        (24, False),
    ]
    assert_linear(grids, time="2021-01-31T19:30")


def test_small_blocks_across_the_date_line_survive_the_table(take_in, tmp_path, monkeypatch):
    monkeypatch.setattr(_blocks, "BLOCK_CELLS", 1000)
    facts, grids = take_in(dataset(lon=LON + 167).transpose("longitude", "valid_time", "latitude"))
    assert len(grids) == 6
    assert_linear(grids, lon=180.1, time="2021-01-31T07:30")
    cells = pq.read_table(tmp_path / "pieces").to_pandas()
    assert len(cells) == facts["rows"] and cells["lon"].between(-180, 180).all()


def test_waves_merged_onto_the_finer_axes_of_the_wind_get_their_own_back(take_in):
    merged = xr.merge([dataset(), dataset(lat=LAT[::2], lon=LON[::2], names=("swh",))], join="outer")
    for name in ("wave_height_m", "wind_east_ms"):
        assert_linear(take_in(merged)[1], name)


def test_a_single_point_with_no_axes_of_its_own(take_in):
    [grid] = take_in(dataset(hours(count=3)).isel(latitude=0, longitude=0))[1]
    assert grid.shape == (3, 1, 1)


@pytest.mark.parametrize("stamp", ["2021-01-30T00", "2021-01-30T12"])
def test_daily_currents_stand_for_noon_at_the_top_level(take_in, stamp):
    days = dataset(hours("2021-01-30T12", 4, 24), names=("uo", "vo"), time_name="time")
    days = xr.concat([days * 0, days], pd.Index([30.0, 0.5], name="depth")).assign_coords(time=hours(stamp, 4, 24))
    assert_linear(take_in(days)[1], "current_east_ms")


@pytest.mark.parametrize(
    ("stamp", "title", "hour", "step_h"),
    [("00", "", "12", 24), ("12", "", "12", 24), ("00", "hourly mean fields", "00", 1), ("05", "", "05", 1)],
)
def test_a_lone_step_of_currents_is_a_day_unless_it_says_otherwise(take_in, stamp, title, hour, step_h):
    [grid] = take_in(dataset(hours(f"2021-02-01T{stamp}", 1), names=("uo", "vo")).assign_attrs(title=title))[1]
    assert (grid.time[0], grid.time_step_h) == (np.datetime64(f"2021-02-01T{hour}"), step_h)


def test_units_are_converted_or_refused(take_in):
    sea = dataset(names=("sst", "u10"))
    sea["sst"] = (sea["sst"] - 280).assign_attrs(units="degree_Celsius")
    sea["u10"] = (sea["u10"] * 100).assign_attrs(units="cm s-1")
    for name in ("sea_temp_c", "wind_east_ms"):
        assert_linear(take_in(sea)[1], name)
    for unit, problem in (("K", "most values are impossible"), ("degF", "'degF' is not known")):
        sea["sst"].attrs["units"] = unit
        with pytest.raises(InputError, match=f"sst: .*{problem}"):
            take_in(sea)


def test_an_undeclared_mark_for_land_is_left_out_and_counted(take_in):
    waves = dataset(hours(count=2), names=("swh",))
    facts, [grid] = take_in(waves.where(waves["longitude"] < 13, -999))
    assert "162 impossible values of swh" in facts["message"] and np.isnan(grid.fields["wave_height_m"]).sum() == 162


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (dataset().assign_attrs(title="Monthly mean fields"), "monthly means"),
        (dataset(names=("uo", "vo")).expand_dims(depth=[50.0]), "50 m deep"),
        (dataset() * np.nan, "no values"),
        (zipped({"README.txt": "Thank you"}), "README.txt"),
    ],
)
def test_sound_files_of_no_use_are_skipped(take_in, content, cause):
    facts, _ = take_in(content)
    assert facts["status"] == "skipped" and cause in facts["message"]


@pytest.mark.parametrize("layout", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA", "NETCDF4"])
@pytest.mark.parametrize("records", [None, ["valid_time"]])
def test_a_file_cut_anywhere_is_refused(take_in, tmp_path, layout, records):
    assert take_in(dataset(hours(count=3)), engine="netcdf4", format=layout, unlimited_dims=records)[0]["rows"] == 351
    whole = (tmp_path / "any name.dat").read_bytes()
    for length in (9, 200, len(whole) // 2, len(whole) - 1):
        with pytest.raises(InputError, match=r"any name\.dat: .*cut"):
            take_in(whole[:length])


def test_real_cut_classic_file_is_refused(shared, take_in):
    with pytest.raises(InputError, match="50,000 of its 58,96"):
        take_in((shared / "samples/grids/era5_old_kriegers_2021-01_02.nc").read_bytes()[:50_000])


def test_members_are_picked_by_content_and_never_written_under_their_names(take_in, tmp_path):
    members = {"../../escaped.nc": classic(), str(tmp_path / "absolute.nc"): classic(), "LICENCE": "text"}
    for content in (zipped(members), zipped({"inner": zipped(members)})):
        assert take_in(content)[0]["rows"] == 702
    assert take_in(gzip.compress(classic()))[0]["rows"] == 351
    assert not (tmp_path.parent / "escaped.nc").exists()


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: b"", "empty"),
        (lambda: b"<html>Service unavailable</html>", "not a NetCDF"),
        (lambda: zipped({"a.nc": classic()})[:-30], "cut or damaged"),
        (lambda: zipped({"a.nc": classic()}, zipfile.ZIP_STORED).replace(b"u10", b"u11"), "cut or damaged"),
        (lambda: zipped({"a.nc": classic(), "b.nc": classic()[:-8]}), "member b.nc: the file is cut"),
        (lambda: zipped({"a": zipped({"b": zipped({"c": classic()})})}), "nested"),
        (lambda: zipped({"a.nc": classic()}, zipfile.ZIP_BZIP2), "unusual method"),
        (lambda: zipped({"a.nc": bytes(3 * 2**20)}), "unpacks to more than"),
        (lambda: gzip.compress(bytes(3 * 2**20)), "unpacks to more than"),
        (lambda: classic()[:-3000] + np.random.default_rng(0).bytes(2000) + classic()[-1000:], "damaged"),
        (lambda: dataset().expand_dims(number=[0, 1]), "2 values along `number`"),
        (lambda: dataset().drop_vars("latitude"), "no latitude axis"),
        (lambda: dataset().assign_coords(valid_time=np.arange(48)), "calendar dates"),
    ],
)
def test_unsound_files_are_refused_by_name(take_in, monkeypatch, make, problem):
    monkeypatch.setattr(files, "_ALWAYS_ALLOWED_BYTES", 2**20)
    with pytest.raises(InputError, match=rf"any name\.dat.*{problem}"):
        take_in(make())


def test_a_small_file_that_claims_an_enormous_grid_is_refused_unread(tmp_path):
    with netCDF4.Dataset(tmp_path / "huge.nc", "w") as huge:
        for name in ("time", "lat", "lon"):
            huge.createDimension(name, 100_000)
            huge.createVariable(name, "f4", (name,))
        huge.createVariable("u10", "f4", ("time", "lat", "lon"), chunksizes=(1, 100, 100))
    with pytest.raises(InputError, match="past the limits"):
        list(read_grids(tmp_path / "huge.nc"))


@pytest.mark.parametrize(
    ("name", "units", "first"),
    [("u_daily-mean.nc", "hours", "T12"), ("data.nc", "days", "T12"), ("data.nc", "seconds", "T00")],
)
def test_daily_means_of_era5_stand_for_noon_and_instants_for_their_stamp(take_in, name, units, first):
    encoding = {"valid_time": {"units": f"{units} since 2021-01-01"}}
    _, (grid,) = take_in(dataset(hours("2021-01-10", 3, 24)), name, encoding=encoding)
    assert grid.time[0] == np.datetime64(f"2021-01-10{first}")


def test_daily_maxima_are_not_taken_for_the_weather(tmp_path):
    dataset().to_netcdf(tmp_path / "u_daily-max.nc")
    with pytest.raises(InputError, match="daily extremes"):
        list(read_grids(tmp_path / "u_daily-max.nc"))


def test_wind_or_waves_that_are_not_used_get_a_remark(take_in):
    facts, _ = take_in(dataset(names=("uo", "vo", "VHM0", "u100", "tp")))
    assert "wind or waves in VHM0, u100 are not used" in facts["message"]
    assert not take_in(dataset(names=("u10", "v10", "tp")))[0].get("message")
