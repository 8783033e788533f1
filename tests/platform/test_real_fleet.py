"""Ten real ships, from their noon reports through `hullwise run` to their pages."""

import tomllib

import pandas as pd
import pytest

import hullwise
from benchmarks.page_agreement import disagreements_of
from hullwise.schema import all_tables, records
from resources.home import Home
from resources.store import Store
from tests.homes import copy_home, run_well, without_event_history

pytestmark = pytest.mark.xdist_group("real_fleet")


@pytest.fixture(scope="module")
def run(shared, tmp_path_factory):
    home = copy_home(shared / "homes/real-fleet", tmp_path_factory.mktemp("real") / "home")
    # The twins are tested elsewhere, and change no figure that is checked here.
    quick = (home / "fleet.toml").read_text().replace("\nevents =", "\nspeed_loss = { compare_with = [] }\nevents =")
    (home / "fleet.toml").write_text(quick)
    printed, store = " ".join(run_well(without_event_history(home)).stdout.split()), Store(Home.open(home))
    return home, printed, lambda name: store.read(all_tables()[name])


def test_sentences_tiles_tables_and_the_commands_output_agree(run):
    home, printed, table = run
    advice, condition = {row["mmsi"]: row for row in records(table("cleaning_advice"))}, table("hull_condition")
    reports = records(table("vessel_reports"))
    assert len(reports) == 10
    for row in reports:
        sentences, page = (row["state"], row["cost"], row["action"]), (home / row["report_file"]).read_text()
        assert disagreements_of(page, sentences, condition[condition["mmsi"] == row["mmsi"]], advice[row["mmsi"]]) == []
        assert " ".join(sentences) in printed


def test_fouled_ships_have_a_next_step_and_none_is_cleaned_more_than_twice_a_year(run):
    advice = run[2]("cleaning_advice")
    fouled = advice[advice["speed_loss_pct"] > 5]
    assert len(fouled) >= 4
    assert fouled["verdict"].isin(["clean now", "clean later"]).all()
    assert (advice["cleanings"] <= 2 * (advice["next_docking"] - advice["as_of"]).dt.days / 365).all()


def test_suezmax_8_has_lost_about_12_points_though_she_was_slow_out_of_dock(run):
    last = run[2]("hull_condition").query("mmsi == 999100008 and ~is_forecast").iloc[-1]
    assert last["speed_loss_pct"] == pytest.approx(12, abs=2.5)
    assert 5 < last["low_pct"] < 12 < last["high_pct"]


def test_the_fuel_that_fouling_costs_is_its_share_of_the_fuel_burnt(run):
    months = run[2]("fouling_monthly").dropna(subset="fuel_t")
    share = months["power_increase_pct"] / (100 + months["power_increase_pct"])
    assert (months["lost_fuel_t"] <= share * months["fuel_t"] + 1e-6).all()
    log = run[2]("ship_log")
    assert months["fuel_t"].sum() == pytest.approx((log["main_fuel_kg_h"] * log["interval_s"]).sum() / 3.6e6, rel=0.02)


def test_the_fleet_page_is_a_work_list_with_sisters_side_by_side(run):
    home, _, table = run
    page, first = (home / "reports/index.html").read_text(), table("vessel_reports").nlargest(1, "waiting_cost").iloc[0]
    assert page.split('<a href="')[1].startswith(f"{first['mmsi']}.html")
    assert page.count("Months since docking") == 4


def test_the_library_gives_the_numbers_of_the_pipeline(run):
    home, _, table = run
    entry = tomllib.loads((home / "fleet.toml").read_text())["vessels"][-1]
    others = [
        hullwise.Assessment(hullwise.Ship(mmsi=mmsi), {"fouling_rates": rates})
        for mmsi, rates in table("fouling_rates").groupby("mmsi")
        if mmsi != entry["mmsi"]
    ]
    found = hullwise.assess(hullwise.Ship(**entry), home / f"inbox/logs/{entry['mmsi']}/noon.csv", others)
    for name in ("hull_condition", "cleaning_advice"):
        stored = table(name).query(f"mmsi == {entry['mmsi']}").reset_index(drop=True)
        pd.testing.assert_frame_equal(found.tables[name], stored, rtol=1e-6)
