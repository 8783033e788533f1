import os

import pytest

from resources import cmems, patience
from tests.weather.services import KEY, PASSWORD, ClimateDataStore, Subset


@pytest.fixture
def cds(tmp_path, monkeypatch):
    """Hides the machine's own accounts, and points the real cdsapi client at a server on loopback."""
    for name in list(os.environ):
        if name.startswith(("CDSAPI_", "COPERNICUSMARINE_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(patience, "RETRY_PAUSE_S", 0)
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
