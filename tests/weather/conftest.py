import logging
import os

import pandas as pd
import pytest

from hullwise.errors import DownloadError
from hullwise.settings import Fleet
from hullwise.weather.tables import WEATHER_DOWNLOADS
from resources.downloads import cmems
from resources.downloads.weather import download_month
from resources.home import Home
from tests.clock import clock  # noqa: F401
from tests.weather.services import FEBRUARY, KEY, LATER, PASSWORD, ClimateDataStore, Subset


@pytest.fixture
def cds(tmp_path, monkeypatch, clock):  # noqa: F811
    """Hides the machine's own accounts, and points the real cdsapi client at a server on loopback."""
    for name in list(os.environ):
        if name.startswith(("CDSAPI_", "COPERNICUSMARINE_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    with ClimateDataStore() as server:
        monkeypatch.setenv("CDSAPI_URL", server.url)
        monkeypatch.setenv("CDSAPI_KEY", KEY)
        yield server
        server.shutdown()


@pytest.fixture
def subset(cds, monkeypatch):
    monkeypatch.setenv("COPERNICUSMARINE_SERVICE_USERNAME", "analyst7")
    monkeypatch.setenv("COPERNICUSMARINE_SERVICE_PASSWORD", PASSWORD)
    fake = Subset()
    monkeypatch.setattr(cmems, "_real_subset", lambda: fake)
    return fake


@pytest.fixture
def download(tmp_path, cds, caplog, capfd, recwarn):
    """Afterwards, checks that no secret reached a log, the screen, a file or an error."""
    caplog.set_level(logging.DEBUG)
    said = []

    def run(*sources, month=FEBRUARY, now=LATER, lat=(55.1, 55.4), lon=(12.2, 14.7), **settings):
        fleet = Fleet(first_month="2021-01", **{source: {"download": True, **settings} for source in sources})
        positions = dict.fromkeys(("era5", "cmems"), pd.DataFrame({"lat": lat, "lon": lon}))
        try:
            rows = download_month(Home(tmp_path), fleet, month, positions, said.append, now)
        except DownloadError as error:
            assert error.__cause__ is None and error.__context__ is None
            said.append(str(error))
            raise
        said.append(rows.to_csv())
        return WEATHER_DOWNLOADS.conform(rows)

    run.said = said
    yield run
    said += [record.getMessage() for record in caplog.get_records("call")] + [str(w.message) for w in recwarn]
    said += [*capfd.readouterr(), *(note.read_text() for note in tmp_path.glob("downloads/weather/.*"))]
    assert not [text for text in said if "secret-token" in text or PASSWORD in text or "word%2642" in text]
