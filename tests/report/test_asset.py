import pytest

from assets.building import build
from assets.freshness import Freshness
from assets.reports import ship_pages, vessel_reports
from hullwise.fuel.tables import VESSELS
from hullwise.report.fleet import write_reports
from resources.home import Home
from resources.store import Store
from tests.report import invented

SHIPS = invented.glimpses(2)["vessels"]


@pytest.fixture
def store(tmp_path):
    """The store of a home whose reports were just written."""
    (tmp_path / "fleet.toml").write_text('first_month = "2021-01"\n')
    store = Store(Home.open(tmp_path))
    store.home.prepare_store()
    store.write(VESSELS, None, SHIPS, "run", "1", "fingerprint")
    for recipe in (ship_pages, vessel_reports):
        list(build(recipe, store, [None], "run", print))
        assert not Freshness(recipe, store).is_stale(None)
    return store


@pytest.mark.parametrize(("page", "recipe"), [("index.html", vessel_reports), ("200000001.html", ship_pages)])
def test_a_deleted_page_makes_the_reports_stale(store, page, recipe):
    (store.home.reports / page).unlink()
    assert Freshness(recipe, store).is_stale(None)


def test_a_renamed_ship_makes_the_reports_stale(store):
    store.write(VESSELS, None, SHIPS.assign(name="Renamed"), "run", "1", "fingerprint")
    assert Freshness(ship_pages, store).is_stale(None)


def test_the_ui_gets_the_totals_and_the_page_of_the_ship_that_lost_most(tmp_path):
    losses = invented.table("fouling_monthly", month=invented.START, lost_cost=1234.0, evidence="log", currency="EUR")
    tables = invented.glimpses(2) | {"fouling_monthly": losses.assign(mmsi=200000001)}
    headline = vessel_reports.headline(write_reports(tables, invented.fleet(), tmp_path / "reports"))
    assert headline["money lost (EUR)"] == 1234
    assert "fuel lost (t)" not in headline
    assert headline["first ship: report_file"] == "reports/200000001.html"
