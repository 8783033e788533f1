"""The thesis's own ship. The whole default study is in benchmarks/speed_models.py."""

import pytest

from hullwise.hourly.read import read_hourly
from hullwise.speed.correlation import review_candidates
from hullwise.speed.estimators import EFFORTS, make_estimator, search
from hullwise.speed.features import read_inputs
from hullwise.speed.folds import Splitter, pooled_scores
from hullwise.speed.selection import select_hours
from hullwise.speed.settings import SpeedModelSettings


@pytest.fixture(scope="module")
def selection(shared):
    hours = read_hourly(shared / "homes/hammershus/inbox/hourly/219026000/2021.csv").frame
    return select_hours(hours, SpeedModelSettings(min_latitude=55.04))


@pytest.fixture(scope="module")
def splitter(selection):
    hours = selection.hours
    return Splitter(read_inputs(hours), hours["sog_kn"].to_numpy(), hours["time"], 5000, seed=42)


def searched(splitter, kind, features):
    return make_estimator(kind, search(kind, features, splitter.unseen_periods(3)[:1], EFFORTS["standard"], 42), 42)


def scored(estimator, features, folds):
    return pooled_scores(folds, [fold.predict(fold.fit(estimator, features), features) for fold in folds])


def test_the_limits_leave_the_published_counts(selection):
    assert selection.counts == {"hours": 7996, "hours_in_area": 7453, "hours_used": 3828}


def test_the_filter_drops_the_wave_heights_and_periods_that_the_thesis_drops(selection):
    passes = review_candidates(selection.hours, 0.7).set_index("feature")["passes_filter"]
    assert passes[["wave_height_m", "cog_deg", "draught_m"]].all()
    assert not passes[["wave_max_height_m", "wind_wave_height_m", "wind_wave_period_s", "heading_deg"]].any()


@pytest.mark.parametrize(
    ("kind", "published_r2"),
    [("extra_trees", 0.919), ("random_forest", 0.901), ("decision_tree", 0.867), ("linear", 0.696)],
)
def test_a_random_split_reproduces_the_published_scores(splitter, kind, published_r2):
    found = scored(searched(splitter, kind, "thesis"), "thesis", splitter.random_fifths()[:1])
    assert found["r2"] == pytest.approx(published_r2, abs=0.025)


def test_the_extended_features_reach_the_target_in_unseen_months(splitter):
    found = scored(searched(splitter, "extra_trees", "extended"), "extended", splitter.unseen_periods(12))
    assert (found["rows"], found["folds"]) == (3828, 12)
    assert found["r2"] >= 0.93
    assert found["mae_kn"] <= 0.50
