import numpy as np
import pandas as pd
import pytest

DOCKED = [{"date": "2021-01-01", "kind": "dry-dock"}]
DAY = np.arange(730)
STEADY_PCT = 4 * DAY / 365
# Half of the loss comes off on 5 February 2022.
HALF_CLEANED_PCT = STEADY_PCT - np.where(DAY >= 400, STEADY_PCT[400] / 2, 0)


@pytest.mark.parametrize("listed", [True, False])
def test_the_fit_finds_the_real_recovery_of_a_listed_or_detected_cleaning(stage, measured, listed):
    events = [*DOCKED, *[{"date": "2022-02-05", "kind": "hull-cleaning"}] * listed]
    run = stage(measured(HALF_CLEANED_PCT, unlisted=["2022-02-05"] * (not listed)), events=events)
    cleaning = run.fouling_cleanings.iloc[-1]
    assert cleaning["kind"] == ("hull-cleaning" if listed else "detected")
    assert cleaning["cleaned_share"] == pytest.approx(0.5, abs=0.08)
    assert abs(run.fouling_daily["speed_loss_pct"] - HALF_CLEANED_PCT).max() < 0.4
    assumed = run.lifetime_assumptions.set_index("setting").loc["cleaned_share"]
    assert (assumed["value"], assumed["source"]) == (cleaning["cleaned_share"], "fitted")


def test_losses_and_advice_agree_with_the_measured_state(stage, measured):
    run = stage(measured(STEADY_PCT), events=DOCKED)
    months = run.fouling_monthly
    assert set(months["evidence"]) == {run.advice["evidence"]} == {"log"}
    assert months["fuel_t"].sum() == pytest.approx(7300)
    assert months["lost_fuel_t"].sum() == pytest.approx((10 * (1 - (1 - STEADY_PCT / 100) ** 3)).sum(), rel=0.01)
    assert run.advice["speed_loss_pct"] == pytest.approx(8, abs=0.3)
    assert run.advice["verdict"] == "clean now"
    assert (run.advice["as_of"], run.advice["best_date"]) == (pd.Timestamp("2022-12-31"), pd.Timestamp("2023-01-01"))
    assert "31 December 2022" in run.advice["reason"]
    assert 0 < run.advice["saving_low"] < run.advice["saving"] < run.advice["saving_high"]
    assert 0 < run.advice["delay_cost"] < run.advice["fouling_monthly_cost"]


def test_the_forecast_starts_from_a_late_loss_that_the_curve_cannot_follow(stage, measured):
    run = stage(measured(STEADY_PCT / 2 + 3 * (DAY >= 669)), events=DOCKED)
    assert run.advice["speed_loss_pct"] == pytest.approx(7, abs=0.6)


def test_the_tankers_true_loss_is_followed_through_its_cleaning_and_docking(stage, measured, shared):
    truth = pd.read_csv(shared / "homes/tanker/true_speed_loss.csv", parse_dates=["month"], index_col="month")
    daily_pct = truth["speed_loss_pct"].reindex(pd.date_range("2021-01-01", "2023-06-30"), method="ffill")
    events = [*DOCKED, {"date": "2021-11-27", "kind": "hull-cleaning"}, {"date": "2022-10-03", "kind": "dry-dock"}]
    months = stage(measured(daily_pct.to_numpy()), events=events).fouling_monthly
    assert abs(months["modelled_speed_loss_pct"] - truth["speed_loss_pct"].to_numpy()).mean() < 0.3


@pytest.mark.parametrize(
    ("loss_pct", "settings", "reason"),
    [
        (0 * DAY, {}, "no month shows a speed loss"),
        (STEADY_PCT, {"costs": {"cleaning": 5e6}}, "would not pay for itself"),
        (STEADY_PCT, {"next_docking": "2023-01-10"}, "a docking is due"),
        (STEADY_PCT / 2, {"next_docking": "2023-02-01"}, "before the docking in February 2023"),
    ],
)
def test_do_not_clean_is_an_answer(stage, measured, loss_pct, settings, reason):
    advice = stage(measured(loss_pct), events=DOCKED, lifetime=settings).advice
    assert (advice["verdict"], advice["saving"], advice["cleanings"]) == ("do not clean", 0, 0)
    assert pd.isna(advice["best_date"])
    assert reason in advice["reason"]


def test_a_hull_that_never_fouled_is_not_forecast_to_start_tomorrow(stage, measured):
    curves = stage(measured(0 * DAY), events=DOCKED, lifetime={"years": 2}).lifetime_curves
    assert curves.loc[curves["strategy"] == "none", "power_increase_pct"].max() < 2


def test_a_freshly_docked_ship_is_cleaned_later_and_a_plan_lowers_the_saving(stage, measured):
    tables = measured(np.where(DAY < 700, STEADY_PCT, 4 * (DAY - 700) / 365))
    events = [*DOCKED, {"date": "2022-12-02", "kind": "dry-dock"}]
    unplanned, planned = (
        stage(tables, events=events, lifetime=plan).advice for plan in ({}, {"clean_every_months": 12})
    )
    assert unplanned["verdict"] == "clean later"
    assert unplanned["best_date"] == planned["best_date"] > pd.Timestamp("2023-02-01")
    assert (planned["planned_date"], planned["next_docking"]) == (
        pd.Timestamp("2023-12-01"),
        pd.Timestamp("2027-12-01"),
    )
    assert 0 < planned["saving"] < unplanned["saving"] / 2


def test_a_flat_apparent_loss_is_no_evidence_of_a_clean_hull(stage, measured):
    run = stage(measured(0 * DAY, method="apparent", rising=False))
    assert (run.advice["verdict"], run.advice["evidence"]) == ("not enough evidence", "growth_model")
    assert "last docking is not known" in run.advice["reason"]
    assert run.fouling_monthly["lost_cost"].min() > 0
    assert run.fouling_monthly["measured_speed_loss_pct"].isna().all()


def test_a_rising_apparent_loss_is_used_and_called_so(stage, measured):
    run = stage(measured(STEADY_PCT, method="apparent"), events=DOCKED)
    assert run.advice["evidence"] == "ais"
    assert "apparent" in run.advice["reason"]


def test_a_hull_that_beats_its_reference_was_fouled_then(stage, measured):
    run = stage(measured(np.where(DAY < 365, 0.0, -3.0), unlisted=["2022-01-01"]))
    assert run.fouling_calibration["zero_shift_pct"][0] == pytest.approx(3)
    assert run.fouling_monthly["lost_fuel_t"][:12].min() > 20


def test_the_growth_model_alone_can_advise_once_the_docking_is_known(stage, days):
    advice = stage({"operating_daily": days(500)}, events=DOCKED).advice
    assert (advice["verdict"], advice["evidence"]) == ("clean now", "growth_model")
    assert "growth model alone" in advice["reason"]


@pytest.mark.parametrize(
    ("changes", "reason"), [({"days": 30}, "needs 60"), ({"observed_h": 8.0, "idle_h": 2.0}, "33 %")]
)
def test_short_or_patchy_data_bears_no_verdict(stage, days, changes, reason):
    advice = stage({"operating_daily": days(**changes)}, events=DOCKED).advice
    assert advice["verdict"] == "not enough evidence"
    assert reason in advice["reason"]


def test_a_ships_strategies_start_from_its_present_state(stage, measured):
    run = stage(measured(STEADY_PCT), events=DOCKED, lifetime={"years": 10})
    table, curves = run.lifetime_strategies.set_index("strategy"), run.lifetime_curves.set_index("strategy")
    assert curves.loc["none", "power_increase_pct"].iloc[0] == pytest.approx(run.advice["power_increase_pct"], rel=0.06)
    assert curves.loc["current"].dropna(subset="work")["start_date"].dt.year.tolist() == [2026, 2031]
    assert table.loc["optimum", "total_cost"] == table["total_cost"].drop("grooming").min()
    assert table["is_cheapest"].sum() == 1


def test_a_ferrys_yearly_docking_is_its_current_plan(stage, days):
    events = [{"date": f"{year}-01-01", "kind": "dry-dock"} for year in (2020, 2021)]
    ferry, tanker = (stage({"operating_daily": days(200)}, events=events, type=kind) for kind in ("ro-pax", "tanker"))
    assert (ferry.advice["next_docking"].year, tanker.advice["next_docking"].year) == (2021, 2025)
    assumed = ferry.lifetime_assumptions.set_index("setting").loc["dock_every_months"]
    assert (assumed["value"], assumed["source"]) == (12, "data")


def test_work_listed_after_the_data_is_the_current_plan(stage, measured):
    later = [{"date": "2023-03-01", "kind": "hull-cleaning"}, {"date": "2023-09-01", "kind": "dry-dock"}]
    advice = stage(measured(STEADY_PCT), events=DOCKED + later).advice
    assert advice[["planned_date", "next_docking"]].tolist() == [pd.Timestamp(work["date"]) for work in later]
    assert advice["verdict"] == "clean now"
    assert "current plan of 1 cleaning" in advice["reason"]


@pytest.mark.parametrize(("kind", "months"), [("ro-pax", 12), ("tanker", 60)])
def test_a_ferry_is_guessed_to_dock_every_year(stage, days, kind, months):
    run = stage({"operating_daily": days(90)}, particulars={"type": kind, "length_overall_m": 150})
    assert run.lifetime_assumptions.set_index("setting").loc["dock_every_months", "value"] == months
    best = run.lifetime_strategies.query("is_cheapest").iloc[0]
    assert best["saving_low"] < best["saving"] < best["saving_high"]


def test_a_ship_of_unknown_size_emits_the_co2_of_its_stated_fuel(stage, measured):
    months = stage(measured(STEADY_PCT), particulars={"fuel": "lng"}).fouling_monthly
    assert months["lost_co2_t"].sum() == pytest.approx(2.75 * months["lost_fuel_t"].sum())
    assert months["lost_co2_t"].sum() > 0
