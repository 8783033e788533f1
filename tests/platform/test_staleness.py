"""A change refreshes what depends on it, and nothing else."""

import pytest

from assets.catalogue import recipes
from hullwise.months import Month
from orchestration.planning import Batch, Scope, due_months
from resources.home import Home
from resources.store import Store
from tests.homes import lineage, remade, run_well, sql


def edit(home, old, new):
    text = (home / "fleet.toml").read_text()
    assert old in text
    (home / "fleet.toml").write_text(text.replace(old, new, 1))


def stale(home):
    store = Store(Home.open(home))
    return {name for name, recipe in recipes().items() if due_months(recipe, store, Scope())}


def test_comments_and_layout_make_nothing_stale(finished):
    edit(finished, "[prices]", "# a remark\n\n[cluster]\nlocal_workers = 1\n[prices]")
    assert stale(finished) == set()


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("[fusion]\nmax_distance_km = 10", {"fused_hourly", "log_weather"}),
        ("[ais]\nmax_gap_minutes = 90", {"ais_hourly"}),
    ],
)
def test_a_setting_makes_its_own_stage_stale(finished, setting, expected):
    edit(finished, "[prices]", f"{setting}\n[prices]")
    assert stale(finished) == expected


def test_a_new_fuel_price_redoes_only_money(finished):
    before, cost = lineage(finished), "SELECT sum(fuel_cost) FROM lifetime_strategies WHERE strategy = 'none'"
    (old_cost,) = sql(finished, cost)[0]
    edit(finished, "fuel_per_t = 650", "fuel_per_t = 1300")
    run_well(finished)
    assert {recipes()[name].group for name in remade(finished, before)} <= {"fouling", "lifetime", "report"}
    assert "fouling_daily" not in remade(finished, before)
    assert sql(finished, cost)[0][0] == pytest.approx(2 * old_cost)


def test_a_new_name_redoes_no_month_and_no_model(finished):
    before = lineage(finished)
    edit(finished, 'name = "Simulated ferry"', 'name = "Simulated boat"')
    run_well(finished)
    made = [recipes()[name] for name in remade(finished, before)]
    assert {recipe.name for recipe in made if not recipe.lists_files and recipe.group != "report"} == {"vessels"}
    assert "vessel_reports" in {recipe.name for recipe in made}


def test_a_later_first_month_drops_the_earlier_rows(finished):
    edit(finished, 'first_month = "2023-01"', 'first_month = "2023-02"')
    run_well(finished, "--until", "fused_hourly")
    assert sql(finished, "SELECT DISTINCT month(time) FROM fused_hourly ORDER BY 1") == [(2,), (3,)]


def test_from_to_and_until_limit_the_run(fresh):
    run_well(fresh, "--from", "2023-02", "--to", "2023-02", "--until", "ais_hourly")
    assert set(lineage(fresh)) == {("ais_files", None), ("ais_positions", "2023-02"), ("ais_hourly", "2023-02")}


def test_a_deleted_report_is_written_again(finished):
    (finished / "reports" / "index.html").unlink()
    assert stale(finished) == {"vessel_reports"}


def test_an_undeclared_setting_cannot_be_read(finished):
    fleet = Home.open(finished).fleet().restricted_to(("prices", "vessels.events"))
    assert fleet.prices.fuel_per_t == 650
    assert fleet.vessels[1].events
    for section, name in (fleet, "fusion"), (fleet.vessels[0], "name"):
        assert not hasattr(section, name)


def test_months_are_run_as_unbroken_ranges():
    months = Month(2021, 12), Month(2022, 1), Month(2022, 3)
    assert list(Batch(("ais_hourly",), months).spans()) == [(months[0], months[1]), (months[2], months[2])]
