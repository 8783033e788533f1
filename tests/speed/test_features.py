import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn import metrics
from sklearn.model_selection import train_test_split

from hullwise.speed.correlation import correlation_filter
from hullwise.speed.features import FEATURE_SETS, Imputer, make_features, read_inputs
from hullwise.speed.folds import Splitter, scores
from hullwise.speed.intervals import Intervals, held_out_intervals
from hullwise.weather.tables import FUSED_HOURLY
from tests.speed.made import made_hours

ALL_FEATURES = sorted({name for names in FEATURE_SETS.values() for name in names})
FROM_SPEED = [name for name in FUSED_HOURLY.names if name.endswith(("_kn", "_nm", "_share"))]


def features(hours):
    return make_features(read_inputs(hours))[ALL_FEATURES]


def splitter(hours, max_hours=1000):
    return Splitter(read_inputs(hours), hours["sog_kn"].to_numpy(), hours["time"], max_hours, seed=42)


def test_no_feature_changes_with_anything_that_holds_the_speed():
    assert {"sog_kn", "stw_kn", "moving_sog_kn", "distance_nm", "moving_share"} <= set(FROM_SPEED)
    rng, hours = np.random.default_rng(0), made_hours(50)
    one, other = (hours.assign(**{name: rng.uniform(0, 20, 50) for name in FROM_SPEED}) for _ in range(2))
    pd.testing.assert_frame_equal(features(one), features(other))


def test_no_feature_depends_on_other_rows_or_the_time():
    hours = made_hours(12)
    alone = pd.concat([features(hours.iloc[[row]].drop(columns="time")) for row in range(12)], ignore_index=True)
    pd.testing.assert_frame_equal(features(hours), alone)


def test_a_folds_predictors_owe_nothing_to_other_held_out_hours():
    hours = made_hours(200)
    fold = splitter(hours).unseen_periods(3)[0]
    gap = next(row for row in fold.test if np.isnan(hours["current_east_ms"][row]))
    changed = hours.copy()
    changed.loc[np.setdiff1d(fold.test, gap), ["lat", "current_east_ms", "wind_east_ms"]] += 3
    again = splitter(changed).unseen_periods(3)[0]
    pd.testing.assert_frame_equal(fold.train_features, again.train_features)
    pd.testing.assert_series_equal(fold.test_features.loc[gap], again.test_features.loc[gap])
    assert np.isfinite(fold.test_features.loc[gap, "current_ahead_ms"])


def test_flows_from_ahead_are_positive_and_zero_off_the_bow():
    eastbound = pd.DataFrame(
        [{"cog_deg": 90, "wind_east_ms": -8, "wind_north_ms": 0, "current_speed_ms": 0.5, "current_to_deg": 90}]
    )
    found = features(eastbound.assign(wave_height_m=2, wave_from_deg=150)).iloc[0]
    expected = {"wind_ahead_ms": 8, "wind_off_bow_deg": 0, "current_ahead_ms": -0.5, "current_off_bow_deg": 180}
    expected |= {"wave_ahead_m": 1, "wave_off_bow_deg": 60, "heading_deg": 90, "drift_deg": 0}
    assert found[list(expected)].to_dict() == pytest.approx(expected, abs=1e-9)


def test_a_calm_is_not_missing_and_drift_crosses_north():
    found = features(pd.DataFrame([{"cog_deg": 2, "heading_deg": 357, "wind_east_ms": 0, "wind_north_ms": 0}])).iloc[0]
    assert found[["drift_deg", "wind_ahead_ms", "wind_off_bow_deg"]].tolist() == pytest.approx([5, 0, 90])


def test_gaps_are_filled_from_alike_hours_and_bearings_round_north():
    near = {"lat": 55.0, "wave_height_m": 1.0, "wave_from_deg": [350, 10, 0, 355, 5]}
    far = {"lat": 57.0, "wave_height_m": 4.0, "wave_from_deg": [180] * 5}
    imputer = Imputer(read_inputs(pd.concat([pd.DataFrame(near), pd.DataFrame(far)])))
    filled = imputer.fill(read_inputs(pd.DataFrame({"lat": [55.1]}))).iloc[0]
    assert filled["wave_height_m"] == pytest.approx(1)
    assert np.cos(np.radians(filled["wave_from_deg"])) == pytest.approx(1)
    assert np.isnan(filled["wind_east_ms"])


def test_the_filter_keeps_the_first_of_correlated_features():
    first, other, noise = np.random.default_rng(0).normal(size=(3, 200))
    verdicts = correlation_filter(pd.DataFrame({"a": first, "b": other, "c": -first + 0.3 * noise}))
    assert verdicts["passes_filter"].tolist() == [True, True, False]
    assert verdicts["closest_feature"][2] == "a"


def test_scores_equal_scikit_learns():
    observed, error = np.random.default_rng(0).normal(0.5, 1, size=(2, 99))
    theirs = ("r2_score", "explained_variance_score", "mean_absolute_error", "root_mean_squared_error")
    expected = [getattr(metrics, name)(observed, observed + error) for name in (*theirs, "median_absolute_error")]
    assert list(scores(observed, observed + error).values()) == pytest.approx(expected)
    assert np.isnan(scores(np.full(3, 0.1), np.zeros(3))["r2"])


def test_the_random_split_is_scikit_learns():
    _, expected = train_test_split(np.arange(203), test_size=0.2, random_state=42)
    assert set(splitter(made_hours(203)).random_fifths()[0].test) == set(expected)


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.integers(2, 30), st.integers(2, 12), st.integers(20, 400))
def test_every_hour_is_predicted_once_and_never_from_its_own_month(months, max_folds, max_hours):
    split = splitter(made_hours(300, months), max_hours)
    folds = split.unseen_periods(max_folds)
    assert split.by_month
    assert sorted(np.concatenate([fold.test for fold in folds])) == list(range(300))
    for fold in folds:
        assert 0 < len(fold.train) <= max_hours
        assert not set(split.months[fold.train]) & set(split.months[fold.test])


def test_intervals_widen_where_the_errors_do():
    rng = np.random.default_rng(0)
    predicted = rng.uniform(8, 20, 3000)
    observed = predicted + rng.normal(0, np.where(predicted < 12, 1.5, 0.3))
    low, high = Intervals.from_errors(observed, predicted, 0.9).around(np.array([9.0, 18.0]))
    assert high - low == pytest.approx(2 * 1.645 * np.array([1.5, 0.3]), rel=0.15)


def test_measured_coverage_falls_when_a_month_is_unlike_the_others():
    periods, predicted = np.repeat([0, 1, 2], 400), np.full(1200, 12.0)
    observed = predicted + np.random.default_rng(0).normal(0, 0.2, 1200) - 3 * (periods == 2)
    low, _ = held_out_intervals(observed, predicted, periods, 0.9)
    assert (observed < low)[periods == 2].all()
