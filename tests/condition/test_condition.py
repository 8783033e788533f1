import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from hullwise.events import Event
from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.ship import PowerModel
from hullwise.lifetime.granville import added_friction_coefficient
from tests.middle import DAY, DOCKED, MMSI, STEADY_PCT, Stage, logged, tracked

# Half of the loss comes off on 5 February 2022.
HALF_CLEANED_PCT = STEADY_PCT - np.where(DAY >= 400, STEADY_PCT[400] / 2, 0)
TROPICAL = tracked(730, sea_temp_c=25.0)


def monthly(daily_pct):
    means = pd.Series(daily_pct, pd.date_range("2021-01-01", periods=len(daily_pct))).resample("MS").mean()
    return np.r_[means.iloc[:-1], daily_pct[-1]]


def last_pct(tables=TROPICAL, events=DOCKED, **settings):
    return Stage(tables, events=events, **settings).now["speed_loss_pct"]


@pytest.mark.parametrize("listed", [True, False])
def test_the_condition_follows_the_log_through_a_listed_or_detected_cleaning(listed):
    events = [*DOCKED, *[{"date": "2022-02-05", "kind": "hull-cleaning"}] * listed]
    # The log's own zero is arbitrary, and must not matter.
    run = Stage(
        logged(100 - 1.05 * (100 - HALF_CLEANED_PCT), unlisted=[("2022-02-05", -2.2)] * (not listed)), events=events
    )
    truth = monthly(HALF_CLEANED_PCT)
    assert abs(run.past["speed_loss_pct"] - truth).max() < 0.35
    assert ((run.past["low_pct"] <= truth) & (truth <= run.past["high_pct"])).all()
    assert set(run.hull_condition["basis"]) == {"measured"}
    event = run.hull_events.iloc[-1]
    assert (event["kind"], event["source"]) == ("hull-cleaning", "stated" if listed else "detected")
    assert run.fouling_cleanings["cleaned_share"].iloc[-1] == pytest.approx(0.5, abs=0.08)


def test_twelve_months_of_forecast_go_on_at_her_rate_and_hold_booked_work():
    ahead = Stage(logged(STEADY_PCT), events=DOCKED).hull_condition.query("is_forecast")
    assert ahead["month"].tolist() == pd.date_range("2023-01-01", periods=12, freq="MS").tolist()
    assert ahead["speed_loss_pct"].iloc[-1] == pytest.approx(11.7, abs=0.8)
    assert (ahead["high_pct"] - ahead["low_pct"]).is_monotonic_increasing
    docked = Stage(logged(STEADY_PCT), events=DOCKED, lifetime={"next_docking": "2023-07-01"}).hull_condition
    assert docked.set_index("month")["speed_loss_pct"]["2023-07-01"] < 0.5


def test_a_few_slow_days_out_of_dock_do_not_set_the_zero():
    assert last_pct(logged(STEADY_PCT + 13 * (DAY < 6), noise_pct=3)) == pytest.approx(8, abs=1)


def test_a_hull_that_never_fouls_has_a_range_from_nothing():
    run = Stage(logged(0 * DAY), events=DOCKED)
    assert run.hull_condition["speed_loss_pct"].max() < 0.2
    assert run.past["low_pct"].max() == 0


def test_a_log_that_begins_on_a_fouled_hull_shows_at_least_the_change_and_likely_more():
    older = [{"date": "2019-01-01", "kind": "dry-dock"}]
    for events in (older, []):
        now = Stage(logged(STEADY_PCT[:365]), events=events).now
        assert now["basis"] == "lower_bound"
        assert 3.5 < now["low_pct"] < now["speed_loss_pct"] - 1.5
        assert now["high_pct"] > 11.5


def test_a_hull_that_later_beats_its_start_was_fouled_then():
    run = Stage(logged(np.where(DAY < 365, 0.0, -3.0), unlisted=[("2022-01-01", -3.0)]))
    assert run.past["low_pct"][:12].min() > 2.2


def test_a_drift_of_the_speed_log_that_gps_hints_at_opens_the_range_on_that_side():
    tables = logged(STEADY_PCT / 2, noise_pct=1.5)

    def now(drift):
        by_gps = {"speed_source": "through_water", "log_drift_pct_per_year": drift, "log_drift_sd_pct_per_year": 0.7}
        return Stage(tables | {"twin_models": tables["twin_models"].assign(**by_gps)}, events=DOCKED).now

    assert now(2.2)["high_pct"] > 6.5 > 5 > now(0.0)["high_pct"]
    assert now(-2.2)["low_pct"] < 1 < 2.5 < now(0.0)["low_pct"]


def test_sea_trials_fix_the_level_where_no_docking_does():
    tables = logged(STEADY_PCT[:365] / 4)
    now = Stage(tables | {"twin_models": tables["twin_models"].assign(behind_trials_pct=6.0)}).now
    assert (now["basis"], now["speed_loss_pct"]) == ("measured", pytest.approx(6.3, abs=1))


def test_without_a_log_the_prior_gives_what_real_fleets_lose():
    now = Stage(TROPICAL, events=DOCKED).now
    assert (now["basis"], now["low_pct"]) == ("prior", pytest.approx(0, abs=0.5))
    assert 3 < now["speed_loss_pct"] < 4.8 < 9 < now["high_pct"]


def test_paint_idle_time_and_warm_water_each_speed_growth():
    usual = last_pct()
    assert last_pct(paint="premium") < last_pct(paint="self-polishing") < usual < last_pct(paint="none")
    assert last_pct(tracked(730, sea_temp_c=25.0, idle_h=2.0)) < 0.8 * usual
    cold = Stage(tracked(730, sea_temp_c=8.0), events=DOCKED)
    assert 0.2 * usual < cold.now["speed_loss_pct"] < 0.6 * usual
    assert "cold or brackish" in cold.fouling_calibration["note"][0]
    assert cold.fouling_daily["extrapolated"].all()


def test_measured_sisters_move_the_prior_more_than_other_ships_and_simulated_ones_not_at_all():
    fast = Stage(logged(2 * STEADY_PCT, sea_temp_c=25.0), events=DOCKED).fouling_rates

    def beside(**changes):
        rates = pd.concat([fast.assign(mmsi=number, **changes) for number in (1, 2, 3)])
        return last_pct(TROPICAL | {"fouling_rates": rates})

    assert beside() > beside(type="container") > beside(simulated=True) == last_pct()
    assert last_pct(TROPICAL | {"fouling_rates": fast}) == last_pct()


def test_a_docking_restores_all_and_a_cleaning_what_it_covers():
    def left(**work):
        daily = Stage(TROPICAL, events=[*DOCKED, {"date": "2022-07-01", **work}]).fouling_daily.set_index("date")
        return daily["speed_loss_pct"]["2022-07-01"] / daily["speed_loss_pct"]["2022-06-30"]

    assert left(kind="dry-dock") < 0.03
    assert left(kind="hull-cleaning") == pytest.approx(0.5, abs=0.06)
    assert left(kind="hull-cleaning", share=0.5) == pytest.approx(0.75, abs=0.06)
    assert left(kind="hull-cleaning", parts=["flat bottom"]) == left(kind="hull-cleaning", note="Flat bottom") > 0.8
    assert left(kind="hull-cleaning", note="Sides in a poor state") == left(kind="hull-cleaning")
    assert 0.85 < left(kind="propeller-cleaning") < 0.97
    assert left(kind="inspection") > 1


@pytest.mark.parametrize("tables", [TROPICAL, logged(0 * DAY[:365] + 0.0)], ids=["no log", "flat log"])
def test_an_inspection_is_evidence_of_the_absolute_state(tables):
    def after(**found):
        look = {"date": tables["operating_daily"]["date"].iloc[-5], "kind": "inspection", **found}
        return Stage(tables, events=[{"date": "2019-01-01", "kind": "dry-dock"}, look])

    clean, heavy = after(rating=0), after(cover_pct=40)
    assert clean.now["high_pct"] < 3 < heavy.now["speed_loss_pct"]
    assert clean.now["basis"] == heavy.now["basis"] == "measured"
    assert clean.hull_events["rating"].tolist()[-1] == 0
    assert after(rating=4, parts="propeller").now["basis"] != "measured"


def test_filed_events_join_the_stated_ones_once():
    filed = pd.DataFrame({"mmsi": MMSI, "date": ["2021-01-03", "2022-06-01"], "kind": ["dry-dock", "hull-cleaning"]})
    run = Stage(
        TROPICAL | {"filed_events": filed.assign(parts=[None, "sides, propeller"], file="a.csv")}, events=DOCKED
    )
    assert run.hull_events[["kind", "source"]].to_numpy().tolist() == [
        ["dry-dock", "stated"],
        ["hull-cleaning", "file"],
    ]
    assert run.now["speed_loss_pct"] < 0.85 * last_pct()


@pytest.mark.parametrize(
    ("event", "cure"),
    [
        ({"kind": "hull-cleaning", "rating": 2}, "belong to an inspection"),
        ({"kind": "dry-dock", "share": 0.5}, "share belongs to"),
        ({"kind": "hull-cleaning", "share": 0.5, "parts": "sides"}, "either parts or share"),
        ({"kind": "inspection", "rating": 30}, "less than or equal to 4"),
    ],
)
def test_an_event_that_contradicts_its_kind_is_refused(event, cure):
    with pytest.raises(ValidationError, match=cure):
        Event(date="2021-01-01", **event)


def test_the_days_give_the_roughness_that_has_the_conditions_drag_beside_songs_model():
    run = Stage(tracked(600, sea_temp_c=16.7), events=DOCKED)
    last, ship = run.fouling_daily.iloc[-1], PowerModel.from_row(run.vessels.iloc[0])
    assert (last["idle_days"], last["speed_loss_pct"]) == (300, pytest.approx(run.now["speed_loss_pct"]))

    def increase_pct(roughness_um):
        friction = added_friction_coefficient(roughness_um, 13, ship.length_waterline_m)
        added = 0.5 * 1.025 * (13 * 1852 / 3600) ** 2 * ship.wetted_area_m2() * friction
        return 100 * (ship.brake_power_kw(13, None, added) / ship.brake_power_kw(13) - 1)

    assert increase_pct(last["roughness_um"]) == pytest.approx(last["power_increase_pct"], rel=0.06)
    # Song's curves give 742 µm after 300 idle days in this sea.
    song_pct = 100 * (
        (1 - last["uncalibrated_speed_loss_pct"] / 100) ** -run.fouling_calibration["speed_exponent"][0] - 1
    )
    assert song_pct == pytest.approx(increase_pct(742.1), rel=0.03)


def test_an_unknown_hull_age_and_temperature_are_stated_guesses():
    run = Stage(tracked(100, sea_temp_c=np.nan, lat=36.9))
    assumed = run.assumed.loc[["hull_age_months", "sea_temp_c"]]
    assert assumed["value"].tolist() == pytest.approx([28.4, 16.7], abs=0.1)
    assert set(assumed["source"]) == {"default"}
    assert run.fouling_calibration["note"][0].count("a guess") == 2
    assert last_pct(tracked(100), [], lifetime={"hull_age_months": 0}) < 0.3 * last_pct(tracked(100), [])


def test_no_ships_and_two_thousand_glimpsed_ships_pass_through():
    for count in (0, 2000):
        numbers = 219000000 + np.arange(count)
        glimpses = pd.DataFrame({"mmsi": numbers, "time": "2021-01-01", "coverage_share": 0.1, "moving_share": 1.0})
        run = Stage({"fused_hourly": glimpses, "vessels": vessels_table({}, others=numbers)})
        assert (len(run.fouling_calibration), len(run.cleaning_advice)) == (count, count)
        assert len(run.hull_condition) == len(run.fouling_monthly) == len(run.lifetime_strategies) == 0
