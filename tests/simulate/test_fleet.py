import ast
import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.simulator import real_roughness, roughness, shares_won_back, yearly_loss_pct
from hullwise import simulate
from hullwise.events import Event
from hullwise.fuel.settings import Particulars
from hullwise.logs.read import read_log
from hullwise.logs.tables import SHIP_LOG
from hullwise.simulate.fleet import simulate_ship, write_noon_reports, write_sensor_log


def noon(seed, **overrides):
    return simulate_ship(seed, records="noon", **{"start": "2021-01-01", "days": 200} | overrides)


def after(made, days, kind, **extent):
    return Event(date=made.daily["date"].iloc[-1] + datetime.timedelta(days=days), kind=kind, **extent)


@pytest.fixture(scope="module")
def fleet():
    return [simulate_ship(seed, records="noon") for seed in range(16)]


@pytest.fixture(scope="module")
def fouled():
    return noon(1, days=365, hull_age_days=700, events=[], growth_pct_per_year=4, growth="steady")


def test_noon_reports_are_as_rough_as_real_ones(fleet, shared):
    real = real_roughness(shared / "homes/real-fleet").mean()
    simulated = pd.DataFrame(roughness(made.log) for made in fleet).mean()
    allowed = {
        "scatter_pct": 1,
        "day_to_day_correlation": 0.12,
        "fuel_exponent": 0.5,
        "usual_fuel_exponent": 0.2,
        "fuel_change_pct": 4,
        "reported_share": 0.1,
    }
    for name, difference in allowed.items():
        assert simulated[name] == pytest.approx(real[name], abs=difference), name


def test_ships_lose_about_two_points_a_year_and_a_cleaning_wins_back_about_half(fleet):
    rates = [yearly_loss_pct(made) for made in fleet]
    assert min(rates) < 0.5 and 1.3 < np.mean(rates) < 2.7 and max(rates) > 3
    shares = [share for made in fleet for share in shares_won_back(made)]
    assert min(shares) < 0.35 and 0.4 < np.mean(shares) < 0.6 and 0.6 < max(shares) < 0.9


def test_the_truth_covers_every_day_and_the_reports_add_up_to_it(fleet):
    for made in fleet:
        daily, docked = made.daily, made.choices.start - datetime.timedelta(days=made.choices.hull_age_days)
        assert made.events[0] == Event(date=docked, kind="dry-dock")
        assert len(daily) == made.choices.days and daily.notna().all(axis=None)
        assert daily["lost_fuel_t"].between(0, daily["main_fuel_t"]).all()
        assert daily["main_fuel_t"].gt(0).equals(daily["sea_h"].gt(0))
        reported = made.sheet["Steaming time (h)"].sum() / daily["sea_h"].sum()
        assert reported == pytest.approx(1 - made.choices.missing_share, abs=0.08)


def test_a_faultless_crew_reports_the_fuel_that_was_burnt():
    made = noon(2, carelessness=0, missing_share=0)
    assert made.sheet["ME consumption (MT)"].sum() == pytest.approx(made.daily["main_fuel_t"].sum(), rel=0.015)


def test_a_seed_gives_one_ship_and_an_override_changes_only_what_follows_from_it():
    first, again, clean = noon(5), noon(5), noon(5, growth_pct_per_year=0)
    pd.testing.assert_frame_equal(first.log, again.log)
    assert clean.daily["sea_h"].equals(first.daily["sea_h"]) and clean.events == first.events
    assert first.daily["lost_fuel_t"].sum() > 0
    for truth in (clean.daily, clean.future(24)):
        assert not truth[["speed_loss_pct", "lost_fuel_t"]].any(axis=None)


def test_a_log_may_begin_on_a_fouled_hull(fouled):
    assert fouled.truth["speed_loss_pct"].iloc[0] > 3
    assert noon(1, hull_age_days=0, growth_pct_per_year=4).daily["speed_loss_pct"].iloc[0] == 0


@pytest.mark.parametrize(("records", "write"), [("noon", write_noon_reports), ("sensor", write_sensor_log)])
def test_the_reader_makes_the_log_from_the_raw_file(tmp_path, records, write):
    made = simulate_ship(3, records=records, days=40, reports_water_temp=True)
    write(made, tmp_path / "raw.csv")
    reading = read_log(tmp_path / "raw.csv", ship=Particulars.model_validate(made.particulars))
    assert not reading.unused
    pd.testing.assert_frame_equal(reading.frame[made.log.columns], made.log, check_dtype=False)
    assert {"sog_kn", "main_fuel_kg_h", "draught_m", "water_temp_c"} < set(made.log)
    assert set(made.log) < {column.name for column in SHIP_LOG.columns}


def test_port_days_are_absent_blank_or_filled():
    absent, blank, filled = (noon(4, port_rows=rows).sheet for rows in ("absent", "blank", "filled"))
    in_port = filled["Steaming time (h)"] == 0
    assert in_port.sum() > 30 and absent["Steaming time (h)"].min() > 0
    assert blank[in_port].iloc[:, 1:].isna().all(axis=None)
    pd.testing.assert_frame_equal(filled[~in_port].reset_index(drop=True), absent)


def test_run_in_days_are_slow_on_a_clean_hull():
    usual, run_in = (
        noon(6, hull_age_days=0, run_in=flag, port_rows="absent", carelessness=0) for flag in (False, True)
    )
    share = run_in.log["sog_kn"] / usual.log["sog_kn"]
    assert share.iloc[:2].max() < 0.9 and (share.iloc[20:] == 1).all()
    assert run_in.truth.equals(usual.truth)


def test_cold_water_costs_fuel_but_is_no_loss():
    sea = {"growth_pct_per_year": 0, "control": "speed", "season_c": 1, "wind_ms": 3, "pace_share": 0.8}
    cold, warm = (noon(7, water_temp_c=temp_c, **sea).daily for temp_c in (5, 28))
    assert 1.04 < cold["main_fuel_t"].sum() / warm["main_fuel_t"].sum() < 1.12
    assert not cold["speed_loss_pct"].any()


def test_a_long_stay_brings_a_burst():
    daily = noon(8, days=1400, lay_ups_per_year=1, growth="steady", growth_pct_per_year=3, events=[]).daily
    rise = daily["speed_loss_pct"].diff(60)
    assert rise.max() > 5 * rise.median() > 0
    assert daily["sea_h"].rolling(60).mean()[rise.idxmax()] < 6


def test_the_future_carries_on_from_the_log(fouled):
    past, future = fouled.daily, fouled.future(12)
    assert future["date"].iloc[0] - past["date"].iloc[-1] == pd.Timedelta(days=1) and len(future) == 365
    assert future["speed_loss_pct"].iloc[:20].mean() == pytest.approx(past["speed_loss_pct"].iloc[-20:].mean(), rel=0.1)
    then, now = ((days["main_fuel_t"] - days["lost_fuel_t"]).sum() / days["sea_h"].sum() for days in (past, future))
    assert now == pytest.approx(then, rel=0.07)
    pd.testing.assert_frame_equal(fouled.future(60).iloc[:365], future)


def test_work_changes_only_the_hull_and_only_from_its_day(fouled):
    plans = [
        [],
        [after(fouled, 31, "propeller-cleaning")],
        [after(fouled, 31, "hull-cleaning", share=0.5)],
        [after(fouled, 31, "hull-cleaning")],
        [after(fouled, day, kind) for day in range(25, 32) for kind in ("hull-cleaning", "propeller-cleaning")],
        [after(fouled, 31, "dry-dock")],
    ]
    futures = [fouled.future(12, work) for work in plans]
    losses = [future["speed_loss_pct"][30] for future in futures]
    assert (np.diff(losses) < 0).all() and losses[-1] == 0
    assert losses[-2] > 0.08 * losses[0], "no cleaning renews the paint"
    assert (np.diff([future["lost_fuel_t"].sum() for future in futures]) < 0).all()
    for future in futures:
        pd.testing.assert_frame_equal(future[:24], futures[0][:24])
        assert future["sea_h"].equals(futures[0]["sea_h"])
        clean_t = future["main_fuel_t"] - future["lost_fuel_t"]
        assert clean_t.sum() == pytest.approx((futures[0]["main_fuel_t"] - futures[0]["lost_fuel_t"]).sum())
    pd.testing.assert_frame_equal(fouled.future(12, [after(fouled, 31, "inspection")]), futures[0])


def test_beyond_her_installed_power_she_loses_time():
    made = noon(9, hull_age_days=0, events=[], growth_pct_per_year=8, growth="steady", pace_share=0.95)
    future = made.future(60)
    most_t_h = made.particulars["installed_power_kw"] * 176e-6
    assert (future["main_fuel_t"] <= most_t_h * (future["sea_h"] + future["lost_h"])).all()
    assert future["lost_h"].min() == 0 and future["lost_h"].iloc[-365:].sum() > 50
    assert made.future(6, [after(made, 1, "dry-dock")])["lost_h"].sum() < 5


@pytest.mark.parametrize("overrides", [{"days": 1}, {"days": 20, "interval_minutes": 7}, {"interval_minutes": 360}])
@pytest.mark.parametrize("records", ["noon", "sensor"])
def test_short_and_odd_logs(records, overrides):
    made = simulate_ship(10, records=records, **{"days": 20} | overrides)
    assert len(made.daily) == made.choices.days and len(made.future(1)) >= 28


def test_mistakes_are_named(fouled, tmp_path):
    for mistake, words in [
        (lambda: noon(1, port_rows="none"), "port_rows must be one of absent, blank, filled"),
        (lambda: simulate_ship(1, records="ais"), "records must be"),
        (lambda: fouled.future(121), "from 1 to 120"),
        (lambda: fouled.future(12, [after(fouled, 0, "dry-dock")]), "2022-01-01 or later"),
        (lambda: write_sensor_log(fouled, tmp_path / "log.csv"), 'records="sensor"'),
    ]:
        with pytest.raises(ValueError, match=words):
            mistake()


def test_the_simulator_takes_no_equations_from_the_estimators():
    imported = {
        node.module
        for path in Path(simulate.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("hullwise.")
    }
    neutral = {"bearings", "errors", "events", "months", "units", "fuel.settings", "logs.read"}
    assert {name.removeprefix("hullwise.") for name in imported if ".simulate" not in name} <= neutral
