import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hullwise.events import Event
from hullwise.logs.curves import read_curves
from hullwise.logs.read import read_log
from hullwise.simulate.log import simulate_log
from hullwise.speedloss import over_time, tables
from hullwise.speedloss._models import fit_models
from hullwise.speedloss.analysis import analyse
from hullwise.speedloss.settings import SpeedLossSettings, TwinSettings
from hullwise.speedloss.ship import ShipData

DEFAULT_ONLY = SpeedLossSettings(compare_with=())
DOCKED = Event(date=datetime.date(2021, 1, 1), kind="dry-dock")
CLEANED = Event(date=datetime.date(2021, 9, 10), kind="dry-dock")


def sail(seed=7, **options):
    usual = {"days": 450, "interval_minutes": 180, "events": [DOCKED, CLEANED], "growth_pct_per_year": 8}
    made = simulate_log(seed, **(usual | options))
    return made, ShipData(made.log, particulars=made.particulars, events=made.events, settings=DEFAULT_ONLY)


def of(found, table, method="hybrid"):
    return found[table][found[table]["method"] == method].reset_index(drop=True)


def mean_error(found, truth, method="hybrid"):
    months = of(found, "speed_loss_monthly", method).merge(truth, on="month")
    return (months["speed_loss_pct_x"] - months["speed_loss_pct_y"]).abs().mean()


def note(found, method="hybrid"):
    return of(found, "twin_models", method)["note"][0]


@pytest.fixture(scope="module")
def complete():
    made, ship = sail()
    return made, analyse(replace(ship, curves=made.curves, settings=SpeedLossSettings()))


def test_the_default_is_closest_to_the_truth(complete):
    made, found = complete
    errors = {method: mean_error(found, made.truth, method) for method in found["twin_models"]["method"]}
    assert set(errors) == {"iso19030", "shallow_elm", "deep_elm", "hybrid"}
    assert min(errors.values()) == errors["hybrid"] < 0.7
    assert max(errors["shallow_elm"], errors["deep_elm"]) < 2
    assert found["twin_models"].query("is_default")["method"].tolist() == ["hybrid"]


def test_tables_keep_their_keys_and_bounds(complete):
    for name, frame in complete[1].items():
        table = getattr(tables, name.upper())
        assert len(frame) and not frame.duplicated(list(table.key)).any()
        for column in table.columns:
            assert column.low is None or not (frame[column.name] < column.low).any()
            assert column.high is None or not (frame[column.name] > column.high).any()


def test_a_listed_docking_is_sized_and_breaks_the_trend(complete):
    made, found = complete
    first, second = of(found, "speed_loss_recoveries").to_dict("records")
    assert np.isnan(first["recovered_pct"]) and "too little sailing before" in first["note"]
    assert second["recovered_pct"] == pytest.approx(made.recovered_pct[1], abs=1)
    assert of(found, "speed_loss_changes")[["listed", "kind"]].to_numpy().tolist() == [[True, "dry-dock"]]
    trends = of(found, "speed_loss_trends")
    assert trends["is_significant"].tolist() == [True, True]
    assert trends["start_time"][1] == pd.Timestamp(CLEANED.date)


def test_indicators_have_the_standards_sign(complete):
    indicators = complete[1]["iso_indicators"].set_index("indicator")
    assert indicators.loc["maintenance_effect", "value_pct"] > 0 > indicators.loc["maintenance_trigger", "value_pct"]
    assert "more than a year" in indicators.loc["in_service_performance", "note"]
    assert "where the standard asks for 365" in indicators.loc["dry_docking_performance", "note"]


def test_the_shared_tanker_with_no_events_listed(shared):
    home = shared / "homes/tanker"
    log = pd.read_csv(home / "inbox/logs/219999001/log.csv", parse_dates=["time"])
    truth = pd.read_csv(home / "true_speed_loss.csv", parse_dates=["month"])
    size = {"beam_m": 32.2, "design_draught_m": 11.5, "frontal_area_m2": 650}
    settings = SpeedLossSettings(compare_with=("iso19030",))
    found = analyse(ShipData(log, particulars=size, curves=read_curves(home / "sea_trial.csv"), settings=settings))
    assert mean_error(found, truth) <= 0.4 < mean_error(found, truth, "iso19030")
    changes = of(found, "speed_loss_changes")
    assert changes["kind"].tolist() == ["unlisted-recovery"] * 2
    assert (changes["time"] - pd.to_datetime(["2021-11-27", "2022-10-03"])).abs().max() <= pd.Timedelta(days=15)
    assert of(found, "speed_loss_trends")["start_time"][1:].tolist() == changes["time"].tolist()
    assert "may not have been clean" in of(found, "twin_models")["relative_to"][0]


def test_a_ship_that_never_fouls_has_no_trend_and_no_step():
    found = analyse(sail(growth_pct_per_year=0)[1])
    assert found["speed_loss_changes"].empty
    assert found["speed_loss_trends"]["is_significant"].tolist() == [False, False]
    assert found["speed_loss_monthly"]["speed_loss_pct"].abs().mean() < 0.6


@pytest.mark.parametrize(
    ("drift", "least", "reason"),
    [(0.9, 0.5, "must pass a 99.9 % test"), (3.0, 5.0, "up to 5 points a year is too slight")],
)
def test_a_drift_whose_range_excludes_zero_says_why_it_is_no_trend(drift, least, reason):
    years = np.arange(200) / 365.25
    loss = drift * years + 0.2 * (-1) ** np.arange(200)
    rows = pd.DataFrame({"time": pd.date_range("2021-01-01", periods=200), "speed_loss_pct": loss})
    labels = {"mmsi": 1, "method": "hybrid", "is_default": True}
    rows = rows.assign(**labels, duration_h=24.0, weight_share=1.0, out_of_range=False)
    model = {**labels, "trend_allowed": True, "sensor_sd_pct": 0.0, "reference_start": rows["time"][0]}
    ship = ShipData(settings=SpeedLossSettings(least_drift_pct_per_year=least))
    no_changes = tables.SPEED_LOSS_CHANGES.empty()
    trend = over_time.trends(rows, over_time.daily(rows), pd.DataFrame([model]), no_changes, lambda _: ship).iloc[0]
    assert trend["low_pct_per_year"] > 0
    assert not trend["is_significant"]
    assert reason in trend["note"]


def test_shaft_speed_fuel_and_position_do_not_reach_the_expected_speed():
    made, ship = sail(days=120)
    fitted = fit_models(ship)
    other = made.log.assign(shaft_rpm=50.0, main_fuel_kg_h=1.0, lat=10.0)
    expected, unmoved = (fitted.speed_loss(replace(ship, log=log))["expected_speed_kn"] for log in (made.log, other))
    pd.testing.assert_series_equal(expected, unmoved)
    colder = fitted.speed_loss(replace(ship, log=made.log.assign(water_temp_c=made.log["water_temp_c"] - 10)))
    assert (colder["expected_speed_kn"] / expected).mean() == pytest.approx(0.99, abs=0.005)


def test_power_beyond_the_reference_period_is_flagged():
    made, ship = sail(days=150)
    late = made.log["time"] >= "2021-05-01"
    made.log.loc[late, ["shaft_power_kw", "stw_kn", "sog_kn"]] *= [3, 3 ** (1 / 3.5), 3 ** (1 / 3.5)]
    shares = analyse(ship)["speed_loss_monthly"]["out_of_range_share"]
    assert shares.iloc[0] < 0.1 < 0.9 < shares.iloc[-1]


def test_a_ship_that_holds_one_speed_takes_its_power_law_from_physics():
    made, ship = sail()
    sailing = made.log["stw_kn"] > 3
    faster = (13 + np.random.default_rng(0).normal(0, 0.05, len(made.log))) / made.log["stw_kn"].where(sailing)
    held = made.log.copy()
    for name, exponent in {"stw_kn": 1, "sog_kn": 1, "shaft_power_kw": 3.4}.items():
        held[name] *= faster.fillna(1) ** exponent
    found = analyse(replace(ship, log=held))
    assert "mostly assumed" in note(found)
    assert mean_error(found, made.truth) < 0.7


def test_a_drifting_speed_log_is_mended_and_named():
    made, ship = sail(speed_log_drift_pct_per_year=-4)
    found = analyse(ship)
    assert "speed log drifted" in note(found)
    assert mean_error(found, made.truth) < 0.8


def test_gps_stands_in_for_a_dead_speed_log():
    made, ship = sail()
    made.log.loc[made.log["time"] > "2021-11-01", "stw_kn"] = 0.0
    found = analyse(ship)
    assert "speed log was dead" in note(found)
    assert len(found["speed_loss_monthly"]) == 15 and mean_error(found, made.truth) < 0.8


@pytest.mark.parametrize(("trials", "later", "reference"), [(False, 300, "cleaning"), (True, 0, "sea_trial")])
def test_a_log_that_starts_fouled_is_not_taken_as_clean(trials, later, reference):
    made, ship = sail(growth_pct_per_year=12)
    log = made.log[made.log["time"].between("2021-06-01", pd.Timestamp("2021-09-01") + pd.Timedelta(days=later))]
    found = analyse(replace(ship, log=log, events=(), curves=made.curves if trials else None))
    assert of(found, "twin_models")["reference"][0] == reference
    assert mean_error(found, made.truth) < 1


def test_notes_name_fitted_curves_a_controllable_pitch_and_the_papers_inputs():
    made, ship = sail(days=120)
    settings = SpeedLossSettings(twin=TwinSettings(inputs="paper", candidates=2))
    size = {**made.particulars, "propeller_kind": "controllable-pitch"}
    found = analyse(replace(ship, particulars=size, settings=settings))
    assert "fitted on the reference period" in note(found, "iso19030")
    assert "controllable pitch" in note(found, "iso19030")
    assert "shaft_rpm" in of(found, "twin_models", "deep_elm")["inputs"][0]
    assert "hide part of the loss" in note(found, "deep_elm")


def test_speed_and_power_alone_are_enough():
    made, _ = sail(days=100, interval_minutes=1440)
    found = analyse(ShipData(made.log[["time", "stw_kn", "shaft_power_kw"]]))
    assert set(found["twin_models"]["status"]) == {"ok"}
    assert all(words in note(found) for words in ("no draught", "Wind is mostly unknown", "Without speed over ground"))


def test_a_log_that_never_varies_shows_no_loss():
    log = pd.DataFrame({"time": pd.date_range("2021-01-01", periods=99), "stw_kn": 12.0, "shaft_power_kw": 5000.0})
    assert analyse(ShipData(log))["speed_loss_monthly"]["speed_loss_pct"].abs().max() < 0.01


@pytest.mark.parametrize(
    "spoil",
    [
        lambda log: log.iloc[:0],
        lambda log: log.iloc[:1],
        lambda log: log.iloc[:40],
        lambda log: log[["time"]],
        lambda log: log.assign(shaft_power_kw=np.nan),
        lambda log: log.assign(stw_kn=0.0, sog_kn=0.0),
        lambda log: log.assign(stw_kn=0.5, sog_kn=0.5),
    ],
)
def test_thin_logs_get_a_plain_answer(spoil):
    found = analyse(ShipData(spoil(sail(days=40)[0].log)))
    assert found["twin_models"]["note"].str.startswith("Not enough data for this: ").all()
    assert found["twin_models"]["is_default"].sum() == 1
    assert found["speed_loss_monthly"].empty


def test_a_real_ten_minute_block_is_filtered_but_not_enough(shared):
    found = analyse(ShipData(read_log(shared / "samples/logs/ten_minute_block.csv").frame))
    assert note(found).startswith("Not enough data for this: 1 day of steady sailing")
    counts = found["iso_filters"]
    assert counts["rows_removed"].sum() + counts["rows_left"].iloc[-1] == 60
    assert found["iso_indicators"]["value_pct"].isna().tolist() == [True] * 4


def test_two_weeks_of_a_real_log_are_not_enough(shared):
    found = analyse(ShipData(read_log(shared / "samples/logs/out_0.xlsx").frame))
    assert found["twin_models"]["note"].str.startswith("Not enough data for this: the log spans 13 days").all()
