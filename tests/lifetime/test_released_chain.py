"""The chain of calls that release 0.1.0 offered, from monthly speed loss to advice."""

import pandas as pd
import pytest

from assets import lifetime
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.advice import advise
from hullwise.lifetime.calibration import calibrate, fit_growth
from hullwise.lifetime.forecast import compare_strategies, list_assumptions, obstacle, ship_outlook
from hullwise.lifetime.history import History, stored_histories
from hullwise.lifetime.losses import daily_fouling, monthly_losses
from hullwise.lifetime.measured import Measurements
from hullwise.lifetime.tables import FOULING_CALIBRATION
from hullwise.schema import all_tables
from tests.middle import DOCKED, MMSI, STEADY_PCT, Stage, logged

RUN = Stage(logged(STEADY_PCT), events=DOCKED)


@pytest.fixture(scope="module")
def measured():
    monthly = pd.Series(STEADY_PCT, pd.date_range("2021-01-01", periods=730)).resample("MS").mean()
    rows = {"month": monthly.index, "speed_loss_pct": monthly, "low_pct": monthly - 0.3, "high_pct": monthly + 0.3}
    months = pd.DataFrame({"mmsi": MMSI, "method": "hybrid", "is_default": True, "days": 20, **rows})
    return (
        RUN.twin_models,
        all_tables()["speed_loss_monthly"].conform(months),
        RUN.speed_loss_changes,
        RUN.speed_loss_trends,
    )


def test_the_released_functions_give_the_pipelines_answer(measured):
    fitted = calibrate(RUN.operating_daily, RUN.vessels, Measurements(*measured), RUN.fleet)
    histories = list(stored_histories(RUN.operating_daily, RUN.vessels, *fitted, RUN.fleet))
    (record, history), advice = histories[0], advise(histories).iloc[0]
    assert (advice["verdict"], obstacle(record, history)) == ("clean now", None)
    assert advice["saving"] == pytest.approx(RUN.advice["saving"], rel=0.1)
    assert abs(history.speed_loss_pct - STEADY_PCT).max() < 0.4
    refitted = History(record, fit_growth(record, history.model.published(), Measurements(*measured).of(record)))
    assert refitted.speed_loss_pct[-1] == pytest.approx(advice["speed_loss_pct"])
    months = monthly_losses(histories, daily_fouling(histories), Measurements(*measured))
    assert months["lost_cost"].sum() == pytest.approx(RUN.fouling_monthly["lost_cost"].sum(), rel=0.05)
    assert compare_strategies(histories)[0]["is_cheapest"].sum() == 1
    assert "costs.cleaning" in list_assumptions(histories)["setting"].tolist()
    low, high = (ship_outlook(history, Ledger(), case=c) for c in history.extremes())
    assert low.cases.points.mean() < high.cases.points.mean()


def test_the_released_recipes_can_still_be_called(measured):
    fitted = [
        recipe(RUN.operating_daily, RUN.vessels, *measured, RUN.fleet)
        for recipe in (lifetime.fouling_calibration, lifetime.fouling_cleanings)
    ]
    assert (
        lifetime.cleaning_advice(RUN.operating_daily, RUN.vessels, *fitted, fleet=RUN.fleet)["verdict"][0]
        == "clean now"
    )


def test_a_growth_model_that_the_release_stored_still_gives_advice():
    row = {"mmsi": MMSI, "evidence": "log", "months_fitted": 24, "hull_age_days": 0.0, "hull_age_source": "event"}
    row |= {"speed_exponent": 3.0, "growth_factor": 1.5, "end_offset_pct": 0.5, "end_range_pct": 0.3}
    old = FOULING_CALIBRATION.conform(pd.DataFrame([row])).dropna(axis=1)
    histories = list(
        stored_histories(RUN.operating_daily, RUN.vessels, old, RUN.fouling_cleanings.iloc[:, :5], RUN.fleet)
    )
    advice = advise(histories).iloc[0]
    assert advice["speed_loss_pct"] == pytest.approx(histories[0][1].speed_loss_pct[-1] + 0.5)
    assert advice["verdict"] == "clean now"
