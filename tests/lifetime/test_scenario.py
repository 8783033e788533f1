import io
import shutil
from pathlib import Path

import pandas as pd
import pytest

from hullwise.errors import HullwiseError, InputError
from hullwise.lifetime.scenario import compare_scenario, read_scenario
from hullwise.lifetime.settings import Scenario
from orchestration.commands import lifetime as lifetime_command

EXAMPLE = Path(__file__).parents[2] / "examples" / "fishing-boat.toml"
BOAT = {"length_m": 12, "speed_kn": 7, "hours_per_day": 6, "fuel_l_per_day": 100, "sea_temp_c": 20, "years": 6}
KINDS = [f"{kind}_cost" for kind in ("fuel", "carbon", "cleaning", "grooming", "docking", "coating", "off_hire")]


def result_of(**changes):
    return compare_scenario(Scenario.model_validate(BOAT | changes))


def strategies_of(**changes):
    return result_of(**changes).strategies.set_index("strategy")


def test_costs_add_up_and_no_schedule_beats_the_optimum():
    result = result_of(prices={"carbon_per_t": 80})
    table = result.strategies.set_index("strategy")
    assert table[KINDS].sum(axis=1).tolist() == pytest.approx(table["total_cost"].tolist())
    assert table["total_cost"].drop("grooming").idxmin() == "optimum"
    assert table.loc[["none", "5y", "3y", "2y", "1y", "grooming"], "fuel_t"].is_monotonic_decreasing
    ends = result.curves.groupby("strategy").last().loc[table.index]
    assert ends["cumulative_cost"].tolist() == pytest.approx(table["total_cost"].tolist())


def test_stated_costs_are_charged_as_stated():
    costs = {"cleaning": 100, "docking": 1000, "coating_per_m2": 10, "off_hire_per_day": 50, "grooming_per_year": 700}
    table = strategies_of(
        costs=costs | {"cleaning_days": 1, "docking_days": 3},
        wetted_area_m2=40,
        dock_every_months=24,
        clean_every_months=12,
        prices={"fuel_per_l": 2, "carbon_per_t": 10, "discount_rate_pct": 0},
    )
    plan = table.loc["current"]
    assert plan[["cleaning_cost", "docking_cost", "coating_cost", "off_hire_cost"]].tolist() == [300, 2000, 1200, 450]
    assert plan["fuel_cost"] == pytest.approx(2 * plan["fuel_l"])
    assert plan["carbon_cost"] == pytest.approx(10 * 3.206 * 0.85 * plan["fuel_l"] / 1000)
    assert table.loc["grooming", "grooming_cost"] == pytest.approx(6 * 700, rel=1e-3)


def test_later_costs_are_discounted():
    table = strategies_of(costs={"docking": 1000}, prices={"discount_rate_pct": 10})
    assert table.loc["2y", "docking_cost"] == pytest.approx(1000 / 1.1**2 + 1000 / 1.1**4, rel=1e-3)


def test_a_partial_cleaning_recovers_its_share_of_what_a_docking_does():
    lost = strategies_of(dock_every_months=72, cleaned_share=0.3)["lost_fuel_t"]
    assert lost["none"] - lost["in-water-1y"] == pytest.approx(0.3 * (lost["none"] - lost["1y"]))


def test_an_off_season_burns_nothing_and_fouls_only_afloat():
    winter = {"start": "11-01", "end": "02-28"}
    always, ashore, afloat = (
        strategies_of(off_season=off).loc["1y"] for off in (None, winter, winter | {"afloat": True})
    )
    assert ashore["max_power_increase_pct"] < always["max_power_increase_pct"] < afloat["max_power_increase_pct"]
    assert ashore["fuel_t"] - ashore["lost_fuel_t"] == pytest.approx((6 * 245 + 1) * 6 / 7 * 0.085)
    assert ashore["off_hire_cost"] == 0 < always["off_hire_cost"]


def test_own_coatings_and_strategies_are_compared():
    table = strategies_of(
        wetted_area_m2=40,
        prices={"discount_rate_pct": 0},
        coatings=[{"name": "silicone", "growth_factor": 0.5, "cost_per_m2": 100}],
        strategies=[{"name": "slippery", "coating": "silicone", "dock_every_months": 24}],
    )
    assert table.loc["slippery", "coating_cost"] == 3 * 4000
    assert table.loc["slippery", "max_power_increase_pct"] == pytest.approx(
        table.loc["1y", "max_power_increase_pct"], abs=0.1
    )


def test_no_two_strategies_have_one_label_when_the_boat_docks_every_year():
    table = strategies_of(dock_every_months=12)
    assert table["label"].is_unique
    assert "in-water-6m" in table.index


def test_the_cheapest_strategys_saving_has_a_range_that_widens_with_the_fuel_price():
    fixed, open_ended = (
        strategies_of(dock_every_months=36, prices={"fuel_range_pct": pct}).dropna(subset="saving_low")
        for pct in (0, 50)
    )
    assert fixed["is_cheapest"].tolist() == [True]
    narrow, wide = fixed.iloc[0], open_ended.iloc[0]
    assert wide["saving_low"] < narrow["saving_low"] < narrow["saving"] < narrow["saving_high"] < wide["saving_high"]


def test_guessed_costs_of_work_widen_the_range():
    guessed = result_of()
    used = guessed.assumptions.set_index("setting")["value"]
    stated = result_of(costs={"cleaning": used["costs.cleaning"], "docking": used["costs.docking"]})
    wide, narrow = (result.strategies.query("is_cheapest").iloc[0] for result in (guessed, stated))
    assert wide["saving"] == narrow["saving"]
    assert wide["saving_low"] < narrow["saving_low"]


def test_a_ship_must_dock_every_five_years():
    table = strategies_of(length_m=180, speed_kn=14, fuel_l_per_day=50, years=12)
    assert table.index[~table["is_allowed"]].tolist() == ["none"]
    assert table.loc["optimum", "dockings"] == 2
    assert table["total_cost"].idxmin() == "none"
    assert not table.loc["none", "is_cheapest"]


def test_defaults_are_converted_to_another_currency_and_called_guesses():
    euros, crowns = (result_of(prices={"currency": name}, costs={"docking": 900}) for name in ("EUR", "dkk"))
    before, after = (result.assumptions.set_index("setting") for result in (euros, crowns))
    for guess in ("costs.cleaning", "prices.fuel_per_t"):
        assert after.loc[guess, "value"] == pytest.approx(7.5 * before.loc[guess, "value"], rel=0.03)
        assert after.loc[guess, "source"] == "default"
    assert after.loc["costs.docking", ["value", "unit", "source"]].tolist() == [900, "DKK", "stated"]
    assert any("guesses, converted from euros" in note and "costs.docking" not in note for note in crowns.notes)


@pytest.mark.parametrize(("sea_temp_c", "marked"), [(0, True), (9, True), (20, False), (33, True)])
def test_seas_outside_the_growth_data_are_marked(sea_temp_c, marked):
    result = result_of(sea_temp_c=sea_temp_c)
    assert result.strategies["extrapolated"].eq(marked).all()
    assert any("extrapolated" in note for note in result.notes) == marked
    assert result.strategies["max_power_increase_pct"].between(0, 100).all()


def test_an_off_season_of_the_whole_year_is_refused():
    with pytest.raises(ValueError, match="whole year"):
        Scenario.model_validate(BOAT | {"off_season": {"start": "03-01", "end": "02-28"}})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length_m", "lenght_m", "Did you mean `length_m`"),
        ('"EUR"', '"TRY"', "rate_per_eur"),
        ('"05-01"', '"31-05"', "not a day of the year"),
        ("sea_temp_c = 18", "", "sea_temp_c"),
        ("hours_per_day = 7", "hours_per_day = 35", "at most 24"),
        ("dock_every_months = 24", 'coating = "silicone"', "no coating is named"),
        ("dock_every_months = 24", 'strategies = [{ name = "1y" }]', "already a strategy"),
    ],
)
def test_a_wrong_scenario_gets_a_cure(tmp_path, old, new, message):
    path = tmp_path / "boat.toml"
    path.write_text(EXAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_scenario(path)


def test_the_command_prints_only_csv_and_writes_the_report_beside_the_scenario(tmp_path, capsys):
    path = Path(shutil.copy(EXAMPLE, tmp_path))
    assert lifetime_command.run(path, None, True, None) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert table["strategy"].tolist()[:6] == ["none", "5y", "3y", "2y", "1y", "grooming"]
    assert table["total_cost"].notna().all()
    assert "12 m gillnetter" in path.with_suffix(".html").read_text()
    assert " of year 2<" in path.with_suffix(".html").read_text()


def test_the_command_says_what_to_do_and_never_overwrites_the_scenario(tmp_path, capsys):
    path = Path(shutil.copy(EXAMPLE, tmp_path))
    with pytest.raises(InputError, match="would replace the scenario"):
        lifetime_command.run(path, None, False, path)
    assert path.read_text() == EXAMPLE.read_text()
    assert "The cheapest strategy is" in " ".join(capsys.readouterr().out.split())


def test_the_preset_prints_the_promised_columns(capsys):
    assert lifetime_command.run(None, "song", True, None) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "boat,sea,strategy,max_power_increase_pct,fuel_l,fuel_cost,co2_t"
    assert len(lines) == 49
    with pytest.raises(HullwiseError, match="no report"):
        lifetime_command.run(None, "song", False, Path("song.html"))
