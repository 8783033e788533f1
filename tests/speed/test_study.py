from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hullwise.schema import all_tables
from hullwise.speed import estimators
from hullwise.speed.estimators import EFFORTS, error_curves, search
from hullwise.speed.features import read_inputs
from hullwise.speed.folds import Splitter
from hullwise.speed.settings import SpeedModelSettings
from hullwise.speed.study import train
from hullwise.speed.tables import SPEED_MODELS
from hullwise.weather.tables import FUSED_HOURLY
from tests.speed.made import LIGHT, MMSI, made_hours


def light(**changes):
    return SpeedModelSettings(effort="light", **changes)


def test_the_default_finds_the_rule_that_the_baseline_cannot(study):
    assert (study.summary["model"], study.summary["features"]) == ("linear", "extended")
    assert study.summary["mae_kn"] == pytest.approx(0.3 * np.sqrt(2 / np.pi), rel=0.1)
    assert study.summary["baseline_r2"] < 0.05
    assert study.summary["note"] is None
    importance = study.tables["speed_importance"].set_index("feature")["mae_increase_kn"]
    assert importance["wind"] > 0.5 > 0.05 > importance.drop("wind").abs().max()


def test_intervals_hold_their_share_of_new_hours(study):
    new = made_hours(2000, seed=1)
    found = study.model.predict(new)
    assert new["sog_kn"].between(found["low_kn"], found["high_kn"]).mean() == pytest.approx(0.9, abs=0.03)
    assert study.summary["interval_coverage_share"] == pytest.approx(0.9, abs=0.03)


def test_a_month_is_predicted_without_its_own_speeds():
    hours = made_hours()
    hours.loc[hours["time"].dt.month == 2, "sog_kn"] += 3
    found = train(hours, LIGHT).tables["speed_predictions"]
    error = (found["sog_kn"] - found["predicted_sog_kn"]).groupby(found["time"].dt.month).mean()
    assert error[2] == pytest.approx(3, abs=0.3)


def test_the_standard_effort_scores_every_model_under_every_protocol(monkeypatch):
    standard = EFFORTS["standard"]
    monkeypatch.setitem(EFFORTS, "standard", replace(standard, trees=dict.fromkeys(standard.trees, 3), candidates=1))
    found = train(made_hours(120, months=2), SpeedModelSettings(min_hours=50, test_month="2022-01"))
    scores = found.tables["speed_scores"]
    assert scores[["model", "features", "protocol"]].nunique().tolist() == [5, 3, 4]
    assert len(scores) == 60
    rows = scores.groupby("protocol")["rows"].first().to_dict()
    assert rows == {"random_split": 24, "k_fold": 120, "test_month": 62, "leave_month_out": 120}
    assert (scores["mae_spread_kn"].notna() == (scores["folds"] > 1)).all()
    assert scores.query("protocol == 'leave_month_out'").sort_values("mae_kn")["is_default"].iloc[0]
    for name, table in found.tables.items():
        assert len(all_tables()[name].conform(table.assign(mmsi=MMSI))) == len(table)
    assert SPEED_MODELS.conform(pd.DataFrame([found.summary]))["months"][0] == 3


def test_results_repeat_whatever_the_order_of_the_hours(study):
    again = train(made_hours().sample(frac=1, random_state=0), LIGHT)
    for name, table in study.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table, check_exact=True)


@pytest.fixture(scope="module")
def fold():
    hours = made_hours(200)
    return Splitter(read_inputs(hours), hours["sog_kn"].to_numpy(), hours["time"], 200, 0).random_fifths()[0]


def test_the_search_restrains_a_tree_that_has_only_noise_to_learn(fold):
    found = search("decision_tree", "course_only", [fold], EFFORTS["thorough"], seed=1)
    assert found["min_samples_leaf"] >= 16
    assert found == search("decision_tree", "course_only", [fold], EFFORTS["thorough"], seed=1)


def test_curves_show_a_tree_overfitting(fold, monkeypatch):
    monkeypatch.setattr(estimators, "_CURVE_TREES", 2)
    curves = error_curves(fold, seed=0)
    assert set(curves["parameter"]) == {"max_features", "min_samples_leaf", "max_depth", "n_estimators"}
    depth = curves.query("model == 'decision_tree' and parameter == 'max_depth'")
    assert depth["training_rmse_kn"].is_monotonic_decreasing
    assert depth["training_rmse_kn"].iloc[-1] < 0.01 < 0.3 < depth["validation_rmse_kn"].iloc[-1]


@pytest.mark.parametrize(
    ("hours", "settings", "words"),
    [
        (FUSED_HOURLY.empty(), LIGHT, "this ship has 0"),
        (made_hours().head(1), LIGHT, "needs 200 hours above 5 kn, and this ship has 1"),
        (made_hours().assign(sog_kn=None), LIGHT, "this ship has 0"),
        (made_hours().assign(cog_deg=np.nan, heading_deg=np.nan), LIGHT, "with a course or heading"),
        (made_hours(), light(min_latitude=55.9), "north of latitude 55.9"),
        (made_hours(), SpeedModelSettings(effort="off"), '"off"'),
    ],
)
def test_a_ship_without_enough_gets_a_note_and_no_model(hours, settings, words):
    found = train(hours, settings)
    assert found.model is None
    assert words in found.summary["note"]


def test_one_month_without_weather_is_modelled_with_its_limits_stated():
    bare = made_hours(300, months=1)[["time", "sog_kn", "cog_deg"]].assign(sog_kn=12.0)
    found = train(bare, light(test_month="2022-01", max_hours=100))
    assert set(found.tables["speed_scores"]["protocol"]) == {"random_split", "leave_block_out"}
    assert np.isnan(found.summary["r2"])
    assert found.model.predict(bare)["predicted_sog_kn"].to_numpy() == pytest.approx(12)
    for words in ("one month", "2022-01 could not", "explains none", "Wind is missing in every", "100 of the 300"):
        assert words in found.summary["note"]


def test_a_quick_model_is_one_forest_beside_the_baseline():
    found = train(made_hours(1080, months=3), SpeedModelSettings(effort="quick"))
    assert found.summary["mae_kn"] < 0.6 * found.summary["baseline_mae_kn"]
    assert len(found.tables["speed_scores"]) == 2
