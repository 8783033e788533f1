import numpy as np
import pandas as pd
import pytest

from tests.middle import DAY, DOCKED, MMSI, STEADY_PCT, Stage, logged, tracked

FOULED = logged(STEADY_PCT)
CLEAN = logged(0 * DAY)


def advice(tables=FOULED, events=DOCKED, prices=None, **lifetime):
    return Stage(tables, prices, events=events, lifetime=lifetime).advice


def cleaned(*dates):
    return [*DOCKED, *({"date": date, "kind": "hull-cleaning"} for date in dates)]


@pytest.fixture(scope="module")
def run():
    return Stage(FOULED, events=DOCKED, lifetime={"years": 10})


def test_a_fouled_hull_is_cleaned_now_and_no_more_than_twice_a_year(run):
    found = run.advice
    assert found[["verdict", "next_step", "basis"]].tolist() == ["clean now", "clean", "measured"]
    assert (found["as_of"], found["best_date"]) == (pd.Timestamp("2022-12-31"), pd.Timestamp("2023-01-01"))
    assert found["speed_loss_pct"] == pytest.approx(run.now["speed_loss_pct"]) == pytest.approx(8, abs=0.3)
    assert 0 < found["next_saving_low"] < found["next_saving"] < found["next_saving_high"]
    assert found["next_saving"] == pytest.approx(found["break_even_cost"] - found["cleaning_cost"])
    assert found["best_date"] < found["payback_date"] < found["saving_until"]
    assert 0 < found["waiting_cost"] == found["delay_cost"] < found["fouling_monthly_cost"]
    assert pd.to_datetime(found["cleaning_dates"].split(", ")).diff().min().days > 180
    assert "31 December 2022" in found["reason"]


def test_the_next_cleanings_saving_is_what_plain_arithmetic_gives():
    found = advice(prices={"discount_rate_pct": 0, "fuel_per_t": 500}, next_docking="2023-07-01", cleaned_share=0.5)
    # Half of the four fifths that can be cleaned comes off a loss of 8 %, at the speeds that took 10 t a day last year.
    clean_t = np.mean(10 * (1 - STEADY_PCT[365:] / 100) ** 3)
    saved_t = 181 * clean_t * (0.91**-3 - (0.91 + 0.4 * 0.08 - 0.001) ** -3)
    assert found["break_even_cost"] == pytest.approx(500 * saved_t, rel=0.1)


def test_the_break_even_cost_is_where_the_verdict_turns():
    def at(cost):
        return advice(costs={"cleaning": cost, "off_hire_per_day": 0, "inspection": 1e7})

    dearest = at(1e7)["break_even_cost"]
    assert [at(share * dearest)["cleanings"] for share in (0.95, 1.05)] == [1, 0]


def test_losses_follow_the_condition_and_stay_within_the_fuel_that_was_burnt(run):
    months = run.fouling_monthly
    assert months["fuel_t"].sum() == pytest.approx(7300)
    assert months["lost_fuel_t"].sum() == pytest.approx((10 * (1 - (1 - STEADY_PCT / 100) ** 3)).sum(), rel=0.04)
    assert months["power_increase_pct"].tolist() == pytest.approx(run.past["power_increase_pct"].tolist())
    assert (months["lost_fuel_high_t"] < months["fuel_t"]).all()


@pytest.mark.parametrize("noise_pct", [0.4, 1.0])
def test_noise_around_zero_adds_up_to_no_money_and_no_cleaning(noise_pct):
    run = Stage(logged(0 * DAY, noise_pct), events=DOCKED)
    assert run.fouling_monthly["lost_cost"].sum() == run.advice["fouling_monthly_cost"] == 0
    assert run.fouling_monthly["lost_high_cost"].sum() > 0
    assert run.advice[["verdict", "next_step", "cleanings"]].tolist() == ["do not clean", "wait", 0]
    assert pd.isna(run.advice["best_date"])


def test_modelled_losses_are_added_to_the_calm_water_fuel_and_priced():
    run = Stage(tracked(31, weather_share=0.2), prices={"fuel_per_t": 500, "carbon_per_t": 100}, fuel="hfo")
    month = run.fouling_monthly.iloc[0]
    lost_t = 310 * 0.8 * run.now["power_increase_pct"] / 100
    assert lost_t > 10
    assert month[["lost_fuel_t", "fuel_t"]].tolist() == pytest.approx([lost_t, 310 + lost_t])
    assert month[["lost_co2_t", "lost_cost"]].tolist() == pytest.approx([3.114 * lost_t, (500 + 311.4) * lost_t])
    assert month["lost_low_cost"] < month["lost_cost"] < month["lost_high_cost"]


def test_fuel_that_was_calibrated_on_a_fouled_year_does_not_count_that_fouling_twice():
    year = {
        "mmsi": MMSI,
        "basis": "reported_fuel",
        "applied": True,
        "factor": 1.1,
        "start": "2022-01-01",
        "end": "2022-12-31",
    }
    months = Stage(tracked(730, fuel_source="reported") | {"fuel_calibration": pd.DataFrame([year])}, events=DOCKED)
    burnt_t = months.fouling_monthly.groupby(months.fouling_monthly["month"].dt.year)["fuel_t"].sum()
    assert burnt_t[2021] < 0.98 * burnt_t[2022] == pytest.approx(0.98 * 3650)


def test_a_month_without_data_has_no_loss_rather_than_a_loss_of_zero():
    months = Stage({"operating_daily": tracked(90)["operating_daily"].drop(index=range(31, 59))}).fouling_monthly
    assert months["lost_cost"].isna().tolist() == months["fuel_t"].isna().tolist() == [False, True, False]


def test_a_ship_of_unknown_size_has_a_condition_and_emits_the_co2_of_its_stated_fuel():
    run = Stage(FOULED, particulars={"fuel": "lng"}, events=DOCKED)
    assert run.fouling_monthly["lost_co2_t"].sum() == pytest.approx(2.75 * run.fouling_monthly["lost_fuel_t"].sum())
    assert run.advice["speed_loss_pct"] == pytest.approx(8, abs=0.3)


@pytest.mark.parametrize(
    ("tables", "events", "code"),
    [
        (tracked(600), DOCKED, "not_measured"),
        (logged(0 * DAY[:365]), [{"date": "2018-01-01", "kind": "dry-dock"}], "zero_unknown"),
        (logged(DAY[:500] / 365, noise_pct=9), DOCKED, "too_close"),
    ],
)
def test_doubt_is_no_evidence_of_a_clean_hull_and_a_divers_look_settles_it(tables, events, code):
    found = advice(tables, events, next_docking="2024-06-01")
    assert found[["verdict", "next_step", "reason_code"]].tolist() == ["not enough evidence", "inspect", code]
    looks = ([*events, {"date": found["as_of"], "kind": "inspection", "rating": rating}] for rating in (0, 3))
    clean, fouled = (advice(tables, seen, next_docking="2024-06-01") for seen in looks)
    assert clean["next_step"] == "wait"
    assert fouled[["verdict", "next_step"]].tolist() == ["clean now", "clean"]


def test_nobody_pays_for_a_look_that_costs_more_than_the_cleaning():
    assert advice(tracked(600), costs={"inspection": 1e6})["verdict"] == "clean now"


def test_polishing_is_the_step_where_only_it_pays():
    found = advice(costs={"cleaning": 5e6})
    assert found[["verdict", "next_step"]].tolist() == ["do not clean", "polish"]
    polished = [*DOCKED, {"date": "2022-12-15", "kind": "propeller-cleaning"}]
    assert advice(events=polished, costs={"cleaning": 5e6})["next_step"] == "wait"


@pytest.mark.parametrize("date", ["2023-01-10", "2023-02-01"])
def test_a_docking_that_is_near_is_the_next_step(date):
    found = advice(logged(STEADY_PCT / 2), next_docking=date)
    assert found[["verdict", "next_step", "saving"]].tolist() == ["do not clean", "dock", 0]
    assert "is due" in found["reason"]


def test_a_hull_that_was_just_cleaned_is_left_for_half_a_year():
    found = advice(logged(STEADY_PCT - 2.0 * (DAY >= 700)), cleaned("2022-12-02"))
    assert (found["verdict"], found["best_date"]) == ("clean later", pd.Timestamp("2023-06-01"))
    assert "six months apart" in found["reason"]


def test_no_cleaning_is_advised_on_top_of_one_that_the_data_has_not_seen_yet():
    found = advice(events=cleaned("2023-01-18"))
    assert found[["next_step", "reason_code", "waiting_cost"]].tolist() == ["wait", "cleaning_listed", 0]
    assert "add newer data" in found["reason"]
    assert advice(events=cleaned("2023-04-18"))["verdict"] == "clean now"


@pytest.mark.parametrize(
    ("tables", "events", "settings", "baseline", "words"),
    [
        (FOULED, DOCKED, {"clean_every_months": 9}, "stated", "the stated plan of cleaning every 9 months"),
        (FOULED, cleaned("2023-03-01"), {}, "stated", "the stated plan"),
        (
            FOULED,
            cleaned("2021-08-01", "2022-03-01", "2022-10-01"),
            {},
            "habit",
            "its habit of cleaning every 7 months",
        ),
        (logged(4 * np.arange(800) / 365), DOCKED, {}, "habit", "its habit of not cleaning between dockings"),
        (logged(STEADY_PCT[:500]), DOCKED, {}, "assumed", "an assumed plan of cleaning every year"),
    ],
)
def test_the_baseline_is_the_stated_plan_else_the_habit_else_named(tables, events, settings, baseline, words):
    run = Stage(tables, events=events, lifetime=settings)
    assert run.advice["baseline"] == baseline
    assert words in run.advice["reason"]
    current = run.lifetime_curves.query("strategy == 'current' and work == 'hull-cleaning'")["start_date"]
    assert str(current.min()) == str(run.advice["planned_date"])
    assert set(run.lifetime_strategies["baseline"]) == {baseline}


def test_a_plan_that_already_cleans_leaves_less_to_save(run):
    assert 0 < advice(clean_every_months=12)["saving"] < advice(clean_every_months=60)["saving"] / 2


def test_her_own_cleanings_tell_what_the_next_will_win():
    failed, thorough = (logged(STEADY_PCT - share * STEADY_PCT[400] * (DAY >= 400)) for share in (0.05, 0.8))
    shares = [Stage(t, events=cleaned("2022-02-05")).assumed.loc["cleaned_share"] for t in (failed, thorough)]
    assert shares[0]["value"] < 0.45 < 0.75 < shares[1]["value"]
    assert {share["source"] for share in shares} == {"fitted"}


def test_beyond_her_installed_power_she_loses_time_and_not_more_fuel():
    ample, short = (Stage(FOULED, events=DOCKED, installed_power_kw=kw, sfoc_g_kwh=175) for kw in (20_000, 4_500))
    never = [run.lifetime_strategies.set_index("strategy").loc["none"] for run in (ample, short)]
    assert never[0]["off_hire_cost"] == 0 < never[1]["off_hire_cost"]
    assert never[1]["fuel_t"] < 0.9 * never[0]["fuel_t"]


def test_eu_carbon_is_counted_by_year_for_a_stated_share_and_else_named():
    large = {"events": DOCKED, "gross_tonnage": 30_000, "fuel": "hfo"}
    later = {name: frame.copy() for name, frame in FOULED.items()}
    later["operating_daily"]["date"] += pd.DateOffset(years=4)
    later["speed_loss_daily"]["day"] += pd.DateOffset(years=4)
    later["operating_daily"] = later["operating_daily"].drop_duplicates("date")
    counted, silent = (Stage(later, **large, lifetime=own) for own in ({"eu_share": 0.5}, {}))
    last = counted.fouling_monthly.iloc[-1]
    assert last["lost_cost"] / last["lost_fuel_t"] == pytest.approx(650 + 299.44 / 2, abs=0.01)
    assert (counted.advice["eu_rules"], silent.advice["eu_rules"]) == ("counted", "might apply")
    assert "might apply and were not counted" in silent.advice["reason"]
    assert pd.isna(Stage(later, **large | {"gross_tonnage": 3000}).advice["eu_rules"])


def test_the_cii_follows_the_cleaning():
    year = {"mmsi": MMSI, "period": "year", "start": "2022-01-01", "fuel_t": 4000.0, "main_fuel_t": 3650.0}
    found, unrated = (
        advice(FOULED | {"fuel_totals": pd.DataFrame([year | {"cii_attained_g_nm": 6.0, "cii_rating": letter}])})
        for letter in ("C", None)
    )
    assert unrated[["cii_rating_with", "cii_rating_without"]].isna().all()
    # A year on, the loss is 10 % where it was 6 %, on nine tenths of the fuel.
    assert found["cii_without_g_nm"] == pytest.approx(6 * (1 + 0.9125 * ((0.94 / 0.9) ** 3 - 1)), rel=0.02)
    assert found["cii_with_g_nm"] < 0.9 * found["cii_without_g_nm"]
    assert found["cii_rating_with"] <= found["cii_rating_without"]


def test_a_long_stay_in_warm_water_is_flagged_against_the_limit():
    stay = np.where((DAY[:200] >= 150) & (DAY[:200] < 175), 24.0, 12.0)
    found = advice(tracked(200, idle_h=stay))
    assert (found["long_stay_days"], found["long_stay_end"]) == (25, pd.Timestamp("2021-06-24"))
    assert "lay still for 25 days" in found["reason"]
    unflagged = (
        advice(tracked(200, idle_h=stay), idle_limit_days=30),
        advice(tracked(200, idle_h=stay, sea_temp_c=9.0)),
        advice(tracked(200, idle_h=stay), cleaned("2021-07-01")),
    )
    assert all(pd.isna(found["long_stay_days"]) for found in unflagged)


def test_strategies_start_from_her_condition_and_only_docking_renews_the_paint(run):
    table, curves = run.lifetime_strategies.set_index("strategy"), run.lifetime_curves.set_index("strategy")
    assert curves.loc["none", "power_increase_pct"].iloc[0] == pytest.approx(run.advice["power_increase_pct"], rel=0.06)
    assert curves.loc["5y"].dropna(subset="work")["start_date"].dt.year.tolist() == [2026, 2031]
    assert table.loc["optimum", "total_cost"] == table["total_cost"].drop("grooming").min()
    best = table.query("is_cheapest").iloc[0]
    assert best["saving_low"] < best["saving"] < best["saving_high"]
    after = curves.loc["in-water-6m"].dropna(subset="work").set_index("start_date")["power_increase_pct"]["2026":"2030"]
    assert after.iloc[0] < 1 < after.iloc[1] and after.is_monotonic_increasing


def test_a_ferrys_yearly_docking_is_its_current_plan():
    events = [{"date": f"{year}-01-01", "kind": "dry-dock"} for year in (2020, 2021)]
    ferry, tanker = (Stage(tracked(200), events=events, type=kind) for kind in ("ro-pax", "tanker"))
    assert (ferry.advice["next_docking"].year, tanker.advice["next_docking"].year) == (2021, 2025)
    assert ferry.assumed.loc["dock_every_months", ["value", "source"]].tolist() == [12, "data"]


@pytest.mark.parametrize(
    ("changes", "particulars", "reason"),
    [
        ({"days": 0}, None, "no AIS or log data"),
        ({"days": 1, "observed_h": 2.0, "idle_h": 0.0}, None, "under 7 days"),
        ({"days": 1}, None, "under 7 days"),
        ({"idle_h": 24.0, "stw_kn": np.nan, "main_fuel_t": 0.0}, None, "never seen under way"),
        ({"main_fuel_t": np.nan, "sea_temp_c": np.nan, "fuel_source": None}, None, "neither fuel nor power"),
        ({"main_fuel_t": np.nan, "fuel_source": None}, {}, "size is not known"),
    ],
)
def test_a_ship_without_enough_data_gets_the_one_cure(changes, particulars, reason):
    run = Stage(tracked(**changes), **({} if particulars is None else {"particulars": particulars}))
    assert run.advice["verdict"] == "not enough evidence"
    assert reason in run.advice["reason"]
    assert len(run.advice["reason"].split()) < 30
    assert pd.isna(run.advice["saving"])
    assert run.lifetime_strategies.empty
