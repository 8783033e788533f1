import base64
import csv
import html
import io
import os
import re
import shutil
from pathlib import Path

import pytest

from hullwise.report import _results
from hullwise.report._sections.fuel import _with_fouling
from hullwise.report.fleet import write_reports
from tests.report import invented
from tests.report.invented import MMSI

SHIP = invented.ship(days=40)


def written(tables, folder, fleet=None):
    write_reports(tables, fleet or invented.fleet(), folder)
    return (folder / f"{MMSI}.html").read_text(encoding="utf-8")


def visible(page):
    bare = re.sub(r"<(script|style)\b.*?</\1>", "", page, flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", bare)).split())


def downloads(page):
    found = re.findall(r'download="\w+-([^"]+)\.csv"[^>]*base64,([^"]*)"', page)
    texts = {name: base64.b64decode(html.unescape(data)).decode("utf-8-sig") for name, data in found}
    return {name: list(csv.DictReader(io.StringIO(text))) for name, text in texts.items()}


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return written(SHIP, tmp_path_factory.mktemp("reports"))


@pytest.mark.parametrize(
    "expected",
    [
        "Histograms of speed loss",
        "ISO 19030 against the deep twin",
        "20 Jan 2021 Hull cleaning 2.7",
        "Nobody listed this step.",
        "True wind 1,234",
        "Maintenance trigger −3.3",
        "With course and heading only 0.80 kn R² 0.88",
        "Hours inside the predicted range 87 %",
        "not a check against measured fuel",
        "Beam 32.2 m Estimated",
        "8 hours needed more than the installed power",
        "14 hours lay outside",
        "1,000 t before calibration",
        "6.54 C",
        "A file could not be read",
    ],
)
def test_the_page_shows(page, expected):
    assert expected in visible(page)


def test_fuel_by_cause_takes_fouling_out_of_logged_fuel_and_adds_it_to_modelled():
    month = {"log_fuel_t": 300.0, "calm_fuel_t": 100.0}
    logged, modelled = (_with_fouling(month, {"lost_fuel_t": 40.0, "fuel_source": s}) for s in ("log", "model"))
    assert [logged[key] for key in (*month, "fouling_t")] == [270, 90, 40]
    assert [modelled[key] for key in (*month, "fouling_t")] == [300, 100, 40]


def test_no_column_name_or_placeholder_shows(page):
    assert re.findall(r"\b(?:[a-z]+_[a-z_]+|nan|NaT|span)\b", visible(page)) == []


def test_downloads_hold_the_figures_under_their_column_names(page):
    months = downloads(page)["speed-loss"]
    assert [(row["month"], row["speed_loss_pct"], row["low_pct"]) for row in months] == [
        ("2021-01-01", "1.0", "0.5"),
        ("2021-02-01", "4.0", "3.5"),
    ]


def test_credits_name_only_the_sources_used(page, tmp_path):
    assert "Danish Maritime Authority" in visible(page)
    assert "Copernicus Climate Change Service" in visible(page)
    assert "Copernicus Marine Service" not in visible(page)
    american = visible(written(SHIP | {"ais_files": SHIP["ais_files"].assign(layout="MarineCadastre")}, tmp_path))
    assert "NOAA" in american
    assert "Danish" not in american


def test_simulated_data_is_marked_in_every_download_and_credits_no_source(tmp_path):
    page = written(SHIP | {"vessels": SHIP["vessels"].assign(simulated=True)}, tmp_path)
    assert {row["simulated"] for rows in downloads(page).values() for row in rows} == {"True"}
    assert "Danish Maritime" not in page
    assert "Nordkap (simulated)" in (tmp_path / "index.html").read_text(encoding="utf-8")


def test_five_years_stay_under_8_mb(tmp_path):
    written(invented.ship(days=1826), tmp_path)
    assert (tmp_path / f"{MMSI}.html").stat().st_size < 8_000_000


def test_ships_with_minutes_of_data_get_small_pages_that_say_what_is_missing(tmp_path):
    rows = write_reports(invented.glimpses(200), invented.fleet(), tmp_path / "reports")
    assert rows["rank"].isna().all()
    assert max((tmp_path / file).stat().st_size for file in rows["report_file"]) < 15_000
    assert "inbox/logs/200000000/" in visible((tmp_path / rows["report_file"][0]).read_text(encoding="utf-8"))


def test_only_so_many_unlisted_ships_carry_the_chart_library(tmp_path, monkeypatch):
    monkeypatch.setattr(_results, "MOST_CHARTED_UNLISTED", 1)
    short = invented.ship(days=25, evidence="growth_model")
    written(
        invented.joined(short, invented.renumbered(short, 1_000_001), invented.renumbered(SHIP, 1_000_002)), tmp_path
    )
    assert {path.stem for path in tmp_path.glob("[0-9]*") if path.stat().st_size > 1e6} == {str(MMSI), "1000002"}


def test_the_fleet_is_ranked_by_money_lost_and_listed_by_what_waiting_costs(tmp_path):
    dearer = invented.renumbered(SHIP, 300_000_000)
    dearer["fouling_monthly"] = dearer["fouling_monthly"].assign(lost_cost=5e4)
    dearer["cleaning_advice"] = dearer["cleaning_advice"].assign(waiting_cost=10.0)
    write_reports(invented.joined(invented.glimpses(1), SHIP, dearer), invented.fleet(), tmp_path)
    index = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert re.findall(r'href="(\d+)\.html"', index) == [str(MMSI), "300000000", "200000000"]
    assert [(row["rank"], row["lost_cost"]) for row in downloads(index)["ranking"]] == [
        ("2", "20000.0"),
        ("1", "100000.0"),
        ("", ""),
    ]
    assert "2 ships with enough data about EUR 120,000" in visible(index)


def test_a_loss_or_saving_that_was_not_measured_is_marked_as_a_guess(tmp_path):
    guessed = invented.ship(days=20, evidence="growth_model")
    guessed["lifetime_strategies"] = guessed["lifetime_strategies"].assign(saving_low=2e4, saving_high=3e5)
    guessed["lifetime_assumptions"] = guessed["lifetime_assumptions"].assign(setting="dock_every_months")
    text = visible(written(guessed, tmp_path))
    assert "may save about EUR 100,000 (plausibly EUR 20,000 to 300,000)" in text
    assert "the current plan, which is guessed to be" in text
    assert "Nordkap Inspect perhaps 9,000 perhaps 4.0 perhaps 11,000" in visible(
        (tmp_path / "index.html").read_text(encoding="utf-8")
    )


def test_a_home_without_ships_says_how_to_start(tmp_path):
    assert write_reports({}, invented.fleet(), tmp_path).empty
    assert "inbox/ais/" in visible((tmp_path / "index.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("stage", ["vessels", "fused", "fuel", "speed_loss", "twin", "fouling", "lifetime", "cleaning"])
def test_a_page_is_written_whichever_results_are_absent(tmp_path, stage):
    without = {name: frame for name, frame in SHIP.items() if not name.startswith(stage)}
    tables = {"vessels": SHIP["vessels"]} | ({} if stage == "vessels" else without)
    assert "What to do" in visible(written(tables, tmp_path))


def test_a_page_is_written_when_every_figure_is_missing(tmp_path):
    blank = {
        name: frame.assign(**dict.fromkeys(frame.select_dtypes("float"), float("nan"))) for name, frame in SHIP.items()
    }
    text = visible(written(blank, tmp_path))
    assert "cannot be estimated" in text
    assert not re.search(r"\b(nan|0 t|EUR 0)\b", text)


def test_only_own_pages_of_ships_that_are_gone_are_removed(tmp_path):
    write_reports(invented.glimpses(2), invented.fleet(), tmp_path)
    shutil.copy(tmp_path / "200000001.html", tmp_path / "20210131.html")
    (tmp_path / "300000000.html").write_text("<p>Mine</p>")
    (left_by_a_killed_run := tmp_path / ".index.html.77.partial").touch()
    os.utime(left_by_a_killed_run, (0, 0))
    write_reports(invented.glimpses(1), invented.fleet(), tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == {"200000000", "20210131", "300000000", "index"}


def test_a_failed_write_leaves_the_old_page_whole(tmp_path, monkeypatch):
    write_reports(invented.glimpses(1), invented.fleet(), tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def disk_full(path, content):
        path.write_text("<!doctype")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", disk_full)
    with pytest.raises(OSError, match="No space"):
        write_reports(invented.glimpses(1), invented.fleet(), tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_same_results_give_the_same_page(page, tmp_path):
    assert written(SHIP, tmp_path) == page


def test_the_fleet_page_says_how_many_ships_wait_for_a_finished_month(tmp_path):
    waiting = invented.table("assessed_until", until=invented.START).assign(mmsi=200000001)
    write_reports(invented.glimpses(2) | {"assessed_until": waiting}, invented.fleet(), tmp_path)
    assert "1 unlisted ship assessed by finished months" in (tmp_path / "index.html").read_text()
