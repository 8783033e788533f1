import csv
from contextlib import contextmanager

import pytest

from hullwise.lifetime.scenario import compare_scenario
from hullwise.lifetime.settings import Scenario
from hullwise.report.fleet import write_reports
from hullwise.report.scenario import write_scenario_report
from tests.browser import browser  # noqa: F401
from tests.report import invented

MARKUP = '=1+1 <img src=x><a href="x">a</a></script><b>&amp; %{y}'
PHONE = {"width": 375, "height": 700}
DRAWN = "[...document.querySelectorAll('.plot')].every(plot => plot.querySelector('.trace, .hm'))"
WIDTHS = "[...document.querySelectorAll('.plot')].map(plot => plot.querySelector('svg')?.width.baseVal.value)"


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    ship = invented.ship(name=MARKUP, text=MARKUP)
    namesake = invented.renumbered(ship, 219999002)
    unbroken = invented.glimpses(1)
    unbroken["vessels"] = unbroken["vessels"].assign(name="W" * 80)
    write_reports(invented.joined(ship, namesake, unbroken), invented.fleet(note=MARKUP), folder)
    return folder


@pytest.fixture
def opened(browser):  # noqa: F811
    """Opens a page at a phone's width; fails on a console message, a request for anything else, or overflow."""

    @contextmanager
    def open_page(path):
        page, complaints, requests = browser.new_page(viewport=PHONE), [], []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert complaints == []
        assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]
        page.close()

    return open_page


def test_a_ships_page_draws_every_chart_and_keeps_users_text_as_text(opened, reports):
    with opened(reports / f"{invented.MMSI}.html") as page:
        assert page.inner_text("h1") == MARKUP
        assert page.locator("#answer dd").count() == 3

        page.pdf()
        printed = page.evaluate(WIDTHS)
        assert len(printed) > 12
        assert None not in printed, "charts in closed folds are printed too"
        assert page.locator("details[open]").count() == 0

        page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
        page.wait_for_function(f"{WIDTHS}.every(width => width < 375) && {DRAWN}")
        assert page.locator("img, .plot a").count() == 0

        chart = page.locator("#speed-loss .plot")
        chart.scroll_into_view_if_needed()
        cleaning = chart.locator(".xy2 .point").first.bounding_box()
        page.mouse.move(cleaning["x"] + cleaning["width"] / 2, cleaning["y"] + cleaning["height"] / 2)
        hover = chart.locator(".hovertext").text_content()
        assert MARKUP.replace(" ", "") in hover.replace(" ", "")


def test_the_fleet_page_keeps_names_as_text_in_its_chart_and_download(opened, reports):
    with opened(reports / "index.html") as page:
        page.wait_for_function(DRAWN)
        names = page.locator(".annotation-text").all_text_contents()
        assert len(names) == 2, "two ships of one name keep their own bars"
        assert names[0] == MARKUP
        assert page.locator("img, .plot a").count() == 0
        with page.expect_download() as download:
            page.click(".csv")
        with download.value.path().open(encoding="utf-8-sig", newline="") as file:
            assert next(csv.DictReader(file))["name"] == f"'{MARKUP}"


def test_a_page_without_charts_fits_a_phone_even_with_a_long_name(opened, reports):
    with opened(reports / "200000000.html") as page:
        assert page.evaluate("typeof Plotly") == "undefined"


def test_a_scenarios_page_gives_its_summary_and_every_strategy(opened, tmp_path):
    boat = {"length_m": 8, "speed_kn": 6, "hours_per_day": 6, "fuel_l_per_day": 37, "sea": "aegean", "years": 5}
    own = [{"name": "<i>Mine</i>", "clean_every_months": 4}]
    result = compare_scenario(Scenario(name=MARKUP, strategies=own, **boat))
    write_scenario_report(result, tmp_path / "boat.html")
    with opened(tmp_path / "boat.html") as page:
        page.wait_for_function(DRAWN)
        assert page.inner_text("h1") == MARKUP
        assert tuple(page.locator("#answer dd").all_inner_texts()) == result.summary
        names = page.locator(".annotation-text").all_text_contents()
        assert len(names) == result.strategies["label"].nunique()
        assert any("<i>Mine</i>" in name for name in names)
