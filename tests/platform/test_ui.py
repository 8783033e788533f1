"""The real Dagster UI and its daemon, in headless Chromium."""

import os
import re
import shutil
import socket
import subprocess
import time

import pytest
from playwright.sync_api import expect

from resources.home import Home
from resources.warehouse import Warehouse
from tests.browser import browser  # noqa: F401
from tests.homes import HULLWISE, copy_home, hullwise, lineage, remade

pytestmark = pytest.mark.xdist_group("ui")
PATIENCE_S = 180
# Dagster looks at a backfill every 30 s and has no setting for it, so each of its three stages would wait that long.
QUICK_BACKFILLS = """
import sys
if "dagster._daemon" in sys.orig_argv:
    from dagster._daemon import controller
    controller.DEFAULT_DAEMON_INTERVAL_SECONDS = 4
"""


@pytest.fixture(scope="module")
def running(reference, tmp_path_factory):
    """A finished home with its UI up: the folder and the address."""
    home = copy_home(reference, tmp_path_factory.mktemp("ui") / "the fleet's home [2023]")
    settings = (home / "fleet.toml").read_text().replace('first_month = "2023-01"', 'first_month = "2022-10"')
    (home / "fleet.toml").write_text(f"{settings}\n[[vessels]]\nmmsi = 219000734\n")
    assert hullwise("run", home).returncode == 0
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (home.parent / "sitecustomize.py").write_text(QUICK_BACKFILLS)
    env = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, [str(home.parent), os.getenv("PYTHONPATH")]))}
    command = [*HULLWISE, "ui", home, "--port", str(port)]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as ui:
        try:
            assert any("The UI is at" in line for line in ui.stdout)
            yield home, f"http://127.0.0.1:{port}"
        finally:
            ui.terminate()
            ui.communicate(timeout=PATIENCE_S)
    assert ui.returncode == 0


def wait_for(home, statement):
    deadline = time.monotonic() + PATIENCE_S
    while (answer := Warehouse(Home.open(home)).query(statement)).empty:
        assert time.monotonic() < deadline, (home / "dagster" / "ui.log").read_text()[-3000:]
        time.sleep(3)
    return answer


def test_a_three_month_backfill_from_the_asset_graph(running, browser):  # noqa: F811
    home, address = running
    before = lineage(home)
    page = browser.new_page(viewport={"width": 1500, "height": 950})
    page.set_default_timeout(PATIENCE_S * 1000)
    page.route(lambda url: not url.startswith(address), lambda route: route.abort())
    page.goto(f"{address}/asset-groups")
    for group in "ais", "weather", "fuel", "speed_loss", "lifetime", "report":
        page.get_by_text(group, exact=True).last.wait_for()
    page.locator(".CodeMirror").first.click()
    page.keyboard.insert_text('key:"ais_hourly" or key:"fused_hourly"')
    page.keyboard.press("Enter")
    page.get_by_text("speed_loss", exact=True).last.wait_for(state="hidden")
    page.get_by_role("button", name="Materialize all").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("button", name="Confirm").click()  # that this home has no hourly tables to import
    dialog.get_by_text("materialize 2 assets").wait_for()
    dialog.get_by_role("button", name="Show all partitions").click()
    # The dialog redraws as the partitions' states arrive, and may then drop what was typed.
    for _attempt in range(20):
        page.wait_for_timeout(1500)
        if dialog.get_by_text(re.compile(r"^3 partitions$")).count():
            break
        dialog.get_by_role("textbox").first.fill("[2023-01-01...2023-03-01]")
        dialog.get_by_role("textbox").first.press("Enter")
    else:
        pytest.fail(dialog.aria_snapshot())
    dialog.get_by_role("button", name="Launch backfill").click()
    dialog.wait_for(state="hidden")
    page.goto(f"{address}/runs?view=BACKFILLS")
    page.locator("a[href^='/runs/b/']").first.click()
    ended = page.get_by_text(re.compile(r"^Status(Succeeded|Failed|Canceled)$")).first
    ended.wait_for()
    expect(ended).to_have_text(re.compile("Succeeded"))
    months = {"2023-01", "2023-02", "2023-03"}
    page.close()  # An open page keeps the web server busy.
    assert remade(home, before) == {"ais_hourly": months, "fused_hourly": months}


def test_the_report_opens_from_its_asset_and_telemetry_is_off(running, browser):  # noqa: F811
    home, address = running
    page = browser.new_page(viewport={"width": 1500, "height": 950})
    page.set_default_timeout(PATIENCE_S * 1000)
    page.context.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
    served = page.goto(f"{address}/assets/vessel_reports")
    assert re.search(r'"telemetryEnabled":\s*false', served.text())
    with page.expect_response("**/index.html") as report:
        page.get_by_role("link", name="Open the fleet report").first.click()
    assert report.value.body() == (home / "reports" / "index.html").read_bytes()
    page.close()


def test_a_real_crossing_dropped_into_the_inbox_gets_calm_water_fuel(shared, running):
    home, _ = running
    shutil.copy(shared / "samples" / "ais" / "dma26_2022-10-15_ane_laesoe.csv", home / "inbox" / "ais")
    hours = wait_for(home, "FROM fuel_hourly WHERE mmsi = 219000734")
    assert set(hours["weather"]) == {"calm water"}
    assert 100 < hours["main_fuel_kg"].sum() < 800


def test_a_port_in_use_is_named(running):
    home, address = running
    result = hullwise("ui", home, "--port", address.rsplit(":", 1)[1])
    assert (result.returncode, "Try --port" in result.stderr) == (1, True)
