"""The top of the package, from raw file to page."""

import doctest
import inspect
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

import hullwise
from benchmarks.page_agreement import disagreements
from hullwise.errors import HullwiseError, InputError
from hullwise.simulate.fleet import simulate_ship, write_noon_reports
from orchestration.cli import main
from tests.browser import browser  # noqa: F401

VERBS = [verb for name in hullwise.__all__ if inspect.isfunction(verb := getattr(hullwise, name))]
QUICK = {"speed_loss": {"compare_with": []}}
TANKER = hullwise.Ship(type="tanker", length_pp_m=180)


def ships_of(home):
    for entry in tomllib.loads((home / "fleet.toml").read_text())["vessels"]:
        yield entry | QUICK, home / f"inbox/logs/{entry['mmsi']}/noon.csv"


def case(shared, name):
    entry, log = next(ships_of(shared / "cases/logs" / name))
    return hullwise.assess(hullwise.Ship(**entry), log)


@pytest.fixture(scope="module")
def made():
    return simulate_ship(3, records="noon", days=700, hull_age_days=0, growth_pct_per_year=5, events=[], run_in=True)


def assess(made, **more):
    return hullwise.assess(
        hullwise.Ship(**made.particulars, events=made.events, simulated=True, **QUICK, **more), made.log
    )


@pytest.fixture(scope="module")
def result(made):
    return assess(made)


@pytest.mark.parametrize("verb", [*VERBS, hullwise.Ship], ids=lambda verb: verb.__name__)
def test_the_example_of_each_verb_holds(verb):
    if verb is not hullwise.Ship:
        parameters, references, _ = verb.__doc__.partition("References")
        assert references
        assert [name for name in inspect.signature(verb).parameters if name not in parameters] == []
    example = doctest.DocTestParser().get_doctest(verb.__doc__, dict(vars(inspect.getmodule(verb))), "verb", None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_the_library_loads_no_dagster_and_the_bare_import_not_even_pandas():
    script = (
        "import sys, hullwise; assert 'pandas' not in sys.modules; hullwise.assess, hullwise.read_log; "
        "assert 'dagster' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_rough_reports_give_the_true_loss_and_a_page_that_agrees_with_itself(made, result):
    now = result.condition.query("~is_forecast").iloc[-1]
    assert now["low_pct"] < made.daily["speed_loss_pct"].iloc[-1] < now["high_pct"]
    assert disagreements(result) == []
    assert all("simulated" in sentence for sentence in result.sentences)
    assert result.advice.cii_with_g_nm is None or result.advice.cii_with_g_nm < result.advice.cii_without_g_nm
    assert 'href="index.html"' not in result.to_html()
    assert {"Single days", "Forecast", "Forecast, cleaned as advised"} < {trace.name for trace in result.plot().data}
    assert result.sentences[2] in result._repr_markdown_()


def test_the_check_of_a_page_can_fail(result):
    wrong = hullwise.Assessment(
        result.ship, result.tables | {"cleaning_advice": result.tables["cleaning_advice"].assign(speed_loss_pct=1.0)}
    )
    assert "the advice has another loss" in disagreements(wrong)[0]


def test_a_frame_may_have_a_zoned_time_index(made, result):
    zoned = made.log.set_index(made.log["time"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")).drop(columns="time")
    pd.testing.assert_frame_equal(hullwise.assess(result.ship, zoned).condition, result.condition)


def test_the_pages_calculator_gives_pythons_saving_and_date(browser, made, result, tmp_path):  # noqa: F811
    result.to_html(tmp_path / "page.html")
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.goto((tmp_path / "page.html").as_uri())
    dear = assess(made, prices={"fuel_per_t": 210}, lifetime={"costs": {"cleaning": 90_000, "off_hire_per_day": 5_000}})
    assert dear.advice.best_date != result.advice.best_date or dear.advice.cleanings != result.advice.cleanings
    for expected, typed in ((result, {}), (dear, {"fuel": 210, "quotation": 90_000, "off-hire": 5_000})):
        for name, price in typed.items():
            page.fill(f"input[name={name}]", str(price))
        shown = page.evaluate("({...document.querySelector('.calculator').dataset})")
        assert float(shown["saving"]) == pytest.approx(expected.advice.saving, rel=1e-6)
        assert shown["date"] == str(expected.advice.best_date or "")
    page.fill("input[name=fuel]", "")
    assert page.inner_text("output[name=saving]") == "–"
    assert errors == []
    page.close()


def test_a_few_slow_days_out_of_dock_do_not_become_the_zero(shared):
    found = case(shared, "slow-first-days-become-the-zero")
    assert (found.advice.speed_loss_pct, found.advice.verdict) == (pytest.approx(12, abs=1.5), "clean now")


def test_port_days_are_not_counted_as_sailing(shared):
    found = case(shared, "port-days-counted-as-sailing")
    assert found.advice.fouling_monthly_cost == pytest.approx(160_000, rel=0.15)


def test_reports_for_under_half_the_time_still_bear_a_verdict(shared):
    assert case(shared, "low-coverage-wrong-cure").advice.verdict == "clean now"


def test_an_unlisted_docking_shows_in_real_noon_reports(shared):
    entry, log = next(ship for ship in ships_of(shared / "homes/real-fleet") if ship[0]["name"] == "Suezmax 12")
    events = hullwise.assess(hullwise.Ship(**entry | {"events": []}), log).events
    assert events[["kind", "source"]].to_numpy().tolist() == [["dry-dock", "detected"]]
    assert abs(events["date"][0] - pd.Timestamp("2025-05-10")).days <= 30


def test_the_command_takes_one_file_to_a_page(made, tmp_path, capsys):
    write_noon_reports(made, log := tmp_path / "noon.csv")
    (settings := tmp_path / "ship.toml").write_text('type = "tanker"\n[prices]\ncurrency = "USD"\n')
    flags = ["--length", "200", "--docked", str(made.events[0].date), "--fuel-price", "500", "--ship", str(settings)]
    assert main(["assess", str(log), *flags]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "slower than when clean" in printed and "USD" in printed and "assumed fuel price" not in printed
    assert "When to clean" in log.with_suffix(".html").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--docked", "3/4/2021"], "YYYY-MM-DD"),
        (["--type", "tankr"], "Did you mean 'tanker'"),
        (["--report", "{log}"], "would replace this input"),
        ([], "noon.csv"),
    ],
)
def test_the_command_names_what_is_wrong_and_writes_nothing(tmp_path, capsys, flags, message):
    (log := tmp_path / "noon.csv").write_text("nothing of use\n")
    assert main(["assess", str(log), *(flag.format(log=log) for flag in flags)]) == 1
    assert message in capsys.readouterr().err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("noon.csv", "nothing of use\n")]


def test_the_command_sends_nobody_to_the_settings_of_a_home(tmp_path, capsys):
    (log := tmp_path / "boat.csv").write_text("Date,Hours under way,Miles,Fuel (l)\n2024-03-01,8,56,140\n")
    assert main(["assess", str(log)]) == 1
    assert "fuel_density_kg_m3 under [log] in a TOML file for --ship" in capsys.readouterr().err
    assert hullwise.read_log(log, hullwise.Ship(log={"fuel_density_kg_m3": 860}))["sog_kn"].tolist() == [7]


def test_power_and_fuel_agree_and_plot_themselves():
    curve = hullwise.estimate_power(TANKER, [10, 12], draught_m=9)
    assert curve["brake_power_kw"].tolist() == pytest.approx(TANKER.power_model.brake_power_kw([10, 12], 9))
    hours = pd.DataFrame({"SOG (kn)": [10, 12], "Draught (m)": 9}, pd.date_range("2024-01-01", periods=2, freq="h"))
    fuel = hullwise.estimate_fuel(TANKER, hours)
    assert fuel["main_fuel_kg"].tolist() == pytest.approx(curve["main_fuel_kg_h"].tolist())
    assert list(curve.plot().data[0].x) == [10, 12]
    assert list(fuel.plot(y="co2_kg").data[0].y) == fuel["co2_kg"].tolist()
    boat = {"length_m": 20, "speed_kn": 9, "hours_per_day": 6, "fuel_l_per_day": 400, "sea_temp_c": 18, "years": 2}
    assert hullwise.compare_strategies(boat).plot().data[0].name == "Fuel lost to fouling"


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: hullwise.estimate_power(hullwise.Ship(), 12), HullwiseError, "size is not known"),
        (lambda: hullwise.estimate_power(TANKER, -1), HullwiseError, "0 to 60"),
        (lambda: hullwise.estimate_power(TANKER, 12, draught_m=40), HullwiseError, "design draught"),
        (lambda: hullwise.estimate_fuel(TANKER, [12]), InputError, "a pandas frame"),
        (lambda: hullwise.compare_strategies({"length_m": 20}), InputError, "speed_kn"),
    ],
)
def test_a_verb_names_what_it_lacks(call, error, message):
    with pytest.raises(error, match=message):
        call()
