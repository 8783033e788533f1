import numpy as np
import pandas as pd
import pytest

from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.ship import Ship
from hullwise.lifetime.granville import added_friction_coefficient

MMSI = 219999001
DOCKED = [{"date": "2021-01-01", "kind": "dry-dock"}]
TABLES = (
    *("fouling_calibration", "fouling_cleanings", "fouling_daily", "fouling_monthly"),
    *("lifetime_strategies", "lifetime_curves", "lifetime_assumptions", "cleaning_advice"),
)


def test_a_ship_follows_the_published_curve_by_its_idle_days_and_own_resistance(stage, days):
    run = stage({"operating_daily": days(600, sea_temp_c=16.7)}, events=DOCKED)
    last = run.fouling_daily.iloc[-1]
    assert (last["idle_days"], last["extrapolated"], last["evidence"]) == (300, False, "growth_model")
    assert last["roughness_um"] == pytest.approx(742.1, rel=1e-3)
    ship = Ship.from_row(run.vessels.iloc[0])
    added_friction = added_friction_coefficient(742.1, 13, ship.length_waterline_m)
    added_kn = 0.5 * 1.025 * (13 * 1852 / 3600) ** 2 * ship.wetted_area_m2() * added_friction
    assert last["added_resistance_kn"] == pytest.approx(added_kn, rel=1e-3)
    increase = ship.brake_power_kw(13, None, added_kn) / ship.brake_power_kw(13) - 1
    assert last["power_increase_pct"] == pytest.approx(100 * increase, rel=1e-3)
    assert last["power_increase_low_pct"] < last["power_increase_pct"] < last["power_increase_high_pct"]


def test_a_gap_is_marked_and_is_not_idle_unless_the_user_says_so(stage, days):
    broken = {"operating_daily": days(300, idle_h=24.0).drop(index=range(100, 250))}
    daily = stage(broken, events=DOCKED).fouling_daily
    assert daily["is_gap"].sum() == daily["idle_h"].isna().sum() == 150
    assert daily["idle_days"].iloc[-1] == 150
    assert daily.loc[99:249, "roughness_um"].nunique() == 1
    assert set(daily.loc[daily["is_gap"], "sea_temp_source"]) == {"filled"}
    in_harbour = stage(broken, events=DOCKED, lifetime={"gap_idle_share": 1}).fouling_daily
    assert in_harbour["idle_days"].iloc[-1] == 300


def test_a_month_without_data_has_no_loss_rather_than_a_loss_of_zero(stage, days):
    months = stage({"operating_daily": days(90).drop(index=range(31, 59))}).fouling_monthly
    assert months["lost_cost"].isna().tolist() == months["fuel_t"].isna().tolist() == [False, True, False]


def test_cold_and_hot_seas_stay_physical_and_are_marked(stage, days):
    ends = []
    for sea_temp_c in (-1.0, 9.0, 20.0, 34.0):
        daily = stage({"operating_daily": days(sea_temp_c=sea_temp_c)}, events=DOCKED).fouling_daily
        assert daily["extrapolated"].eq(sea_temp_c != 20).all()
        assert daily["roughness_um"].min() >= 30
        assert daily["power_increase_pct"].diff().min() >= -1e-6
        ends.append(daily["power_increase_pct"].iloc[-1])
    assert ends == sorted(set(ends))


def test_a_docking_restores_all_a_cleaning_part_and_a_propeller_polish_nothing(stage, days):
    def left_after(kind):
        run = stage(
            {"operating_daily": days()}, events=[{"date": "2021-07-01", "kind": kind}], lifetime={"cleaned_share": 0.6}
        )
        power = run.fouling_daily.set_index("date")["power_increase_pct"]
        return power["2021-07-01"] / power["2021-06-30"]

    kinds = ("dry-dock", "hull-cleaning", "propeller-cleaning")
    assert [left_after(kind) for kind in kinds] == pytest.approx([0, 0.4, 1], abs=0.02)


def test_an_unknown_hull_age_and_temperature_are_stated_guesses(stage, days):
    run = stage({"operating_daily": days(100, sea_temp_c=np.nan, lat=36.9)})
    assumed = run.lifetime_assumptions.set_index("setting").loc[["hull_age_months", "sea_temp_c"]]
    assert assumed["value"].tolist() == pytest.approx([12, 16.7], abs=0.05)
    assert set(assumed["source"]) == {"default"}
    assert run.fouling_calibration["note"][0].count("a guess") == 2
    older = stage({"operating_daily": days(100, sea_temp_c=16.7)}, events=[{"date": "2019-01-01", "kind": "dry-dock"}])
    assert older.fouling_daily["roughness_um"][0] > 3 * run.fouling_daily["roughness_um"][0]


def test_modelled_losses_are_added_to_the_calm_water_fuel_and_priced(stage, days):
    run = stage(
        {"operating_daily": days(31, weather_share=0.2)}, prices={"fuel_per_t": 500, "carbon_per_t": 100}, fuel="hfo"
    )
    month = run.fouling_monthly.iloc[0]
    lost_t = (10 * 0.8 * run.fouling_daily["power_increase_pct"] / 100).sum()
    assert lost_t > 10
    assert month[["lost_fuel_t", "fuel_t"]].tolist() == pytest.approx([lost_t, 310 + lost_t])
    assert month[["lost_co2_t", "lost_cost"]].tolist() == pytest.approx([3.114 * lost_t, (500 + 311.4) * lost_t])
    assert month["lost_low_cost"] < month["lost_cost"] < month["lost_high_cost"]


def test_track_hours_become_days_and_the_log_is_preferred(stage):
    times = pd.date_range("2021-01-01", periods=48, freq="h")
    moving = np.tile(np.repeat([1.0, 0.0], 12), 2)
    hours = pd.DataFrame({"mmsi": MMSI, "time": times, "coverage_share": 0.5})
    log = pd.DataFrame({"mmsi": MMSI, "time": times[24:], "interval_s": 3600, "sog_kn": 12 * moving[24:]})
    tables = {
        "fused_hourly": hours.assign(moving_share=moving, sea_temp_c=8.0),
        "fuel_hourly": hours.assign(moving_stw_kn=10 * moving, main_fuel_kg=100 * moving, calm_fuel_kg=90 * moving),
        "ship_log": log.assign(main_fuel_kg_h=np.r_[np.nan, 500 * moving[25:]]),
    }
    track_day, log_day = stage(tables).operating_daily.to_dict("records")
    names = ("source", "observed_h", "idle_h", "stw_kn", "main_fuel_t", "sea_temp_c", "weather_share")
    assert [track_day[name] for name in names] == pytest.approx(["ais", 12, 6, 10, 1.2, 8, 0.1])
    assert [log_day[name] for name in names] == pytest.approx(["log", 24, 12, 12, 6, 8, 0.1])


def test_a_noon_report_of_two_days_is_spread_over_them_and_power_gives_fuel(stage):
    report = {"mmsi": MMSI, "time": "2021-01-10 12:00", "interval_s": 48 * 3600, "stw_kn": 12, "shaft_power_kw": 5000}
    daily = stage({"ship_log": pd.DataFrame([report])}).operating_daily
    assert daily["date"].dt.day.tolist() == [9, 10]
    assert daily["main_fuel_t"].between(5000 * 24 * 160e-6, 5000 * 24 * 200e-6).all()


@pytest.mark.parametrize(
    ("changes", "particulars", "reason"),
    [
        ({"days": 0}, None, "no AIS or log data"),
        ({"days": 1, "observed_h": 2.0, "idle_h": 0.0}, None, "only 2 hours"),
        ({"days": 1}, None, "under 7 days"),
        ({"idle_h": 24.0, "stw_kn": np.nan, "main_fuel_t": 0.0}, None, "never seen under way"),
        ({"main_fuel_t": np.nan, "sea_temp_c": np.nan, "fuel_source": None}, None, "neither fuel nor power"),
        ({"main_fuel_t": np.nan, "fuel_source": None}, {}, "size is not known"),
    ],
)
def test_a_ship_without_enough_data_gets_a_reason(stage, days, changes, particulars, reason):
    run = stage({"operating_daily": days(**changes)}, **({} if particulars is None else {"particulars": particulars}))
    tables = {name: getattr(run, name) for name in TABLES}
    assert run.advice["verdict"] == "not enough evidence"
    assert reason in run.advice["reason"]
    assert pd.isna(run.advice["saving"])
    assert tables["lifetime_strategies"].empty


def test_no_ships_and_two_thousand_glimpsed_ships_pass_through(stage, days):
    for count in (0, 2000):
        numbers = 219000000 + np.arange(count)
        glimpses = pd.DataFrame({"mmsi": numbers, "time": "2021-01-01", "coverage_share": 0.1, "moving_share": 1.0})
        run = stage({"fused_hourly": glimpses, "vessels": vessels_table({}, others=numbers)})
        sizes = {name: len(getattr(run, name)) for name in TABLES}
        assert sizes == dict.fromkeys(TABLES, 0) | {"fouling_calibration": count, "cleaning_advice": count}
