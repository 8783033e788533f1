import base64
import socket
import threading
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from hullwise.errors import DownloadError
from hullwise.months import Month
from hullwise.weather.area import Area
from hullwise.weather.current_datasets import suitable_datasets
from hullwise.weather.settings import CmemsSettings, Era5Settings
from resources.downloads import cmems, era5, patience
from resources.downloads.weather import lost_files
from resources.home import Home
from tests.weather.services import FEBRUARY, KEY, LATER, PASSWORD


def kept(tmp_path):
    return sorted(path.name for path in Home(tmp_path).files("downloads"))


def toolbox_error(name, *arguments):
    import copernicusmarine

    return getattr(copernicusmarine, name)(*arguments)


def failing(error):
    def alter(data, call):
        raise error

    return alter


def test_a_month_is_fetched_once_for_the_area_sailed_with_every_variable(download, cds, subset):
    rows = download("era5", "cmems")
    assert rows["is_final"].tolist() == [True] * 3 and set(rows["hours_found"]) == {672}
    assert [(len(r["variable"]), len(r["day"]), r["area"]) for r in cds.requests] == [
        (5, 28, [56, 11.5, 54.5, 15.5]),
        (12, 28, [56, 11.5, 54.5, 15.5]),
    ]
    [call] = subset.calls
    assert (call.minimum_latitude, call.maximum_longitude, call.end_datetime.day) == (54.5, 15.5, 28)
    pd.testing.assert_frame_equal(download("era5", "cmems", lon=(13, 14)), rows)
    assert (len(cds.requests), len(subset.calls)) == (2, 1)


def test_a_grown_area_a_lost_file_and_another_dataset_are_fetched_again(download, subset, tmp_path):
    download("cmems")
    [file] = download("cmems", lon=(12.2, 17))["file"]
    (tmp_path / file).unlink()
    assert lost_files(Home(tmp_path), FEBRUARY) == ["2021-02-cmems-currents.nc"]
    download("cmems")
    assert download("cmems", dataset_id="another")["dataset"].tolist() == ["another"]
    assert [call.maximum_longitude for call in subset.calls] == [15.5, 17.5, 15.5, 15.5]


def test_the_date_line_takes_two_small_boxes(download, subset):
    rows = download("cmems", lon=(179, -178.2))
    assert rows[["west_deg", "east_deg"]].to_numpy().tolist() == [[178.5, 180], [-180, -177.5]]


def test_too_wide_an_area_is_not_requested(download, cds):
    with pytest.raises(DownloadError, match="max_area_deg2"):
        download("era5", lat=(-40, 60), lon=(-60, 100), max_area_deg2=1)
    assert cds.requests == []


def test_a_month_from_unpublished_to_final_is_asked_for_only_when_it_may_have_changed(download, cds):
    cds.expver = "0005"
    steps = [
        ("2021-02-04T06", 0, 0, "published yet"),
        ("2021-02-16T06", 2, 240, "Partial"),
        ("2021-02-16T23", 2, 240, "Partial"),
        ("2021-03-07T06", 4, 672, "Provisional"),
        ("2021-04-20T06", 4, 672, "Provisional"),
        ("2021-05-02T06", 6, 672, "Provisional"),
        ("2021-05-02T09", 6, 672, "Provisional"),
    ]
    for now, requests, hours, message in steps:
        row = download("era5", now=datetime.fromisoformat(now)).iloc[0]
        assert (len(cds.requests), row["hours_found"], row["is_final"]) == (requests, hours, False)
        assert message in row["message"]
    cds.expver = "0001"
    assert download("era5", now=datetime(2021, 5, 3, 6))["is_final"].all()


def test_recent_currents_are_provisional_for_two_weeks(download, subset):
    finals = [download("cmems", now=datetime(2021, 3, day))["is_final"].item() for day in (2, 10, 17, 30)]
    assert (finals, len(subset.calls)) == ([False, False, True, True], 2)


def test_a_short_reply_is_marked_and_never_replaces_a_longer_one(download, cds):
    for length, expected in ((600, 600), (100, 600), (672, 672)):
        cds.alter = lambda data, length=length: data.isel(valid_time=slice(length))
        rows = download("era5", now=LATER + timedelta(len(cds.requests)))
        assert set(rows["hours_found"]) == {expected} and set(rows["is_final"]) == {expected == 672}


def test_a_lost_chunk_of_currents_makes_the_month_partial(download, subset):
    subset.alter = lambda data, call: data.where((data["time"].dt.day != 9) | (data["longitude"] > 12))
    row = download("cmems").iloc[0]
    assert (row["hours_found"], row["is_final"], row["missing_share"]) == (648, False, pytest.approx(1 / 84))


def test_an_area_without_sea_is_tried_twice_and_then_left(download, cds):
    cds.alter = lambda data: data * np.nan if "swh" in data else data
    assert [download("era5")["is_final"].all() for _ in range(3)] == [False, True, True]
    assert len(cds.requests) == 3 and "No value in this area" in download("era5")["message"][1]


@pytest.mark.parametrize(
    ("alter", "problem"),
    [
        (lambda data: data.drop_vars("sst"), "lacks sst"),
        (lambda data: data.assign(u10=data["u10"] * np.nan), "lacks u10"),
        (lambda data: data.assign_coords(valid_time=data["valid_time"] + np.timedelta64(99, "D")), "none of the data"),
        (lambda data: data.assign_coords(longitude=data["longitude"] - 40), "none of the data"),
        (lambda data: b"<html>Maintenance</html>", "not a NetCDF"),
    ],
)
def test_a_wrong_file_is_not_used(download, cds, tmp_path, alter, problem):
    cds.alter = alter
    with pytest.raises(DownloadError, match=problem):
        download("era5")
    assert kept(tmp_path) == []


def test_passing_faults_and_a_broken_transfer_are_retried(download, cds):
    cds.faults = {"execution": [(503, "busy")], "job": [(502, "gateway")], "file": ["cut", (500, "lost")]}
    assert download("era5")["is_final"].all() and not any(cds.faults.values())


@pytest.mark.parametrize(
    ("faults", "cure"),
    [
        ({"execution": [(403, "required licences not accepted")]}, r"accept it at .*single-levels\?tab=download"),
        ({"execution": [(403, "cost limits exceeded")]}, "too large"),
        ({"execution": [(503, "down")] * 9}, "Run again later"),
        ({"job": ["failed"], "results": [(400, f"no data for {KEY}")]}, r"no data for \*\*\*"),
        ({"file": [(500, "lost")] * 9}, "Run again later"),
    ],
)
def test_refusals_name_their_cure_and_spare_the_other_source(download, cds, subset, tmp_path, faults, cure):
    cds.faults = faults
    with pytest.raises(DownloadError, match=cure):
        download("era5", "cmems")
    assert kept(tmp_path) == ["2021-02-cmems-currents.nc"]


@pytest.mark.parametrize(
    ("key", "cure", "offline"),
    [
        ("", "none was found", True),
        ("12:secret-token", "retired", True),
        ("wrong-secret-token", "refused the key", False),
    ],
)
def test_a_missing_or_wrong_key(download, monkeypatch, key, cure, offline):
    monkeypatch.setenv("CDSAPI_KEY", key)
    with pytest.raises(DownloadError, match=f"{cure}.*cdsapirc"):
        download("era5")
    assert bool(era5.credential_problem(Era5Settings(download=True))) == offline
    assert era5.credential_problem(Era5Settings()) is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_key_file_is_read_as_editors_save_it(download, cds, monkeypatch, tmp_path, encoding):
    monkeypatch.delenv("CDSAPI_KEY")
    (tmp_path / ".cdsapirc").write_text(f'key: "{KEY}"\r\nurl: {cds.url}\r\n', encoding)
    assert len(download("era5", now=datetime(2021, 2, 7))) == len(cds.requests) == 2


@pytest.mark.parametrize("listens", [False, True])
def test_a_closed_or_silent_server_ends_with_the_cure(download, monkeypatch, listens):
    monkeypatch.setattr(era5, "_TIMEOUT_S", 0.05)
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        if listens:
            dead.listen()
        monkeypatch.setenv("CDSAPI_URL", f"http://127.0.0.1:{dead.getsockname()[1]}/api")
        with pytest.raises(DownloadError, match=r"cannot be reached.*Check the network"):
            download("era5")


@pytest.mark.parametrize("stuck_in", ["queue", "transfer"])
def test_waiting_has_a_deadline(download, cds, stuck_in):
    cds.status, cds.faults = ("accepted", {}) if stuck_in == "queue" else ("successful", {"file": ["stall"]})
    with pytest.raises(DownloadError, match="deadline_minutes"):
        download("era5", deadline_minutes=0.01)
    assert cds.cancelled == 0


def test_a_job_that_nobody_remembers_is_cancelled_at_the_deadline(cds, tmp_path):
    cds.status = "accepted"
    request = era5.build_request(["surface_pressure"], FEBRUARY.start, FEBRUARY.end, Area(55, 56, 12, 13))
    with pytest.raises(DownloadError, match="deadline"):
        era5.fetch(request, tmp_path / "era5.nc", patience.deadline_in(1), print)
    assert cds.cancelled == 1


@pytest.mark.parametrize(
    ("make", "cure"),
    [
        (lambda: failing(toolbox_error("InvalidUsernameOrPassword")), "refused.*copernicusmarine login"),
        (lambda: failing(toolbox_error("CouldNotConnectToAuthenticationSystem")), "Check the network"),
        (lambda: failing(toolbox_error("DatasetNotFound", "x")), "dataset_id"),
        (lambda: failing(RuntimeError(f"POST {PASSWORD} password=pass+word%2642")), "Run again later"),
        (lambda: lambda data, call: None, "gave no file"),
    ],
)
def test_toolbox_failures_name_their_cure_and_spare_the_other_source(download, subset, tmp_path, make, cure):
    subset.alter = make()
    with pytest.raises(DownloadError, match=cure):
        download("era5", "cmems", now=datetime(2021, 2, 7))
    assert kept(tmp_path) == ["2021-02-era5-atmosphere.nc", "2021-02-era5-waves.nc"]


def test_a_hanging_toolbox_is_left_at_the_deadline(download, subset):
    release = threading.Event()
    subset.alter = lambda data, call: release.wait(30) and None
    with pytest.raises(DownloadError, match="deadline_minutes"):
        download("cmems", deadline_minutes=0.002)
    release.set()


def test_without_a_login_the_toolbox_is_never_called_and_saved_logins_are_found(
    download, subset, monkeypatch, tmp_path
):
    for part in ("USERNAME", "PASSWORD"):
        monkeypatch.delenv(f"COPERNICUSMARINE_SERVICE_{part}")
    with pytest.raises(DownloadError, match="copernicusmarine login"):
        download("cmems")
    assert subset.calls == []
    (tmp_path / ".netrc").write_text("machine auth.marine.copernicus.eu login a password b\n")
    assert cmems.credential_problem(CmemsSettings(download=True)) is None
    saved = tmp_path / ".copernicusmarine/.copernicusmarine-credentials"
    saved.parent.mkdir()
    saved.write_bytes(base64.b64encode(PASSWORD.encode()))
    assert "cannot be read" in cmems.credential_problem(CmemsSettings(download=True))
    saved.write_bytes(base64.b64encode(f"[credentials]\nusername=analyst7\npassword={PASSWORD}\n".encode()))
    download("cmems")
    assert (subset.calls[0].username, subset.calls[0].password) == ("analyst7", PASSWORD)


@pytest.mark.parametrize("is_blank", [True, False])
def test_the_next_dataset_is_tried_when_one_does_not_cover_the_month(download, subset, is_blank):
    outside = (
        (lambda data, call: data * np.nan) if is_blank else failing(toolbox_error("CoordinatesOutOfDatasetBounds", ""))
    )
    subset.alter = lambda data, call: outside(data, call) if "_bal_" in call.dataset_id else data
    row = download("cmems").iloc[0]
    assert (row["dataset"], row["is_final"]) == ("cmems_mod_glo_phy_anfc_merged-uv_PT1H-i", True)


@pytest.mark.parametrize(
    ("month", "lat", "lon", "expected"),
    [
        ("2026-06", [55, 55.5], [12, 15], "bal_phy_anfc_PT1H-i"),
        ("2021-06", [55, 55.5], [12, 15], "bal_phy_my_P1D-m"),
        ("2021-06", [55, 57], [3, 8], "nws_phy-uv_my_7km-2D_PT1H-i"),
        ("2021-06", [55, 57], [7, 15], "glo_phy_anfc_merged-uv_PT1H-i"),
        ("2026-06", [63, 64], [9.5, 11], "glo_phy_anfc_merged-uv_PT1H-i"),
        ("2015-06", [55, 57], [7, 15], "glo_phy_my_0.083deg_P1D-m"),
        ("2026-11", [10, 50], [-70, 0], "glo_phy-cur_anfc_0.083deg_P1D-m"),
    ],
)
def test_the_default_dataset_covers_the_month_and_the_area(month, lat, lon, expected):
    lat, lon = np.array(lat, float), np.array(lon, float)
    datasets = suitable_datasets(Month.parse(month), lat, lon, Area.around(lat, lon, 0.5), datetime(2026, 12, 20))
    assert datasets[0].id == f"cmems_mod_{expected}"
