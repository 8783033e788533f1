import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.simulate.log_history import wander
from hullwise.speedloss._change_points import AutoregressiveNoise, ChangePointModel, Scales, Series
from hullwise.speedloss._steps import date_span, find_steps
from hullwise.speedloss.drift import ks_tests, robust_line

DAYS = np.arange(500) + 0.5


def noisy(line, seed):
    rng = np.random.default_rng(seed)
    kept = DAYS % 11 < 8
    values = line + 0.5 * wander(rng, DAYS, 4.0) + rng.normal(0, 0.2, len(DAYS))
    return Series(DAYS[kept], values[kept], *np.ones((2, kept.sum())), np.zeros(kept.sum()))


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.floats(-10, 10), st.floats(-5, 5))
def test_the_truncated_loss_ignores_a_fifth_of_wild_values(slope, intercept):
    rng = np.random.default_rng(0)
    x = np.linspace(0, 2, 1000)
    y = slope * x + intercept + rng.normal(0, 0.3, 1000) + 25 * (rng.random(1000) < 0.2 * x)
    assert robust_line(x, y) == pytest.approx((slope, intercept), abs=0.1)


def test_lines_through_too_few_points():
    assert np.isnan([robust_line([], []), robust_line([1], [2]), robust_line([1, 1], [2, 3])]).all()
    assert robust_line([0, 1, 2], [1, 3, np.nan]) == pytest.approx((2, 1))


def test_the_published_test_measures_the_largest_gap_between_windows():
    time = pd.date_range("2021-01-01", periods=90)
    tests = ks_tests(time, np.r_[np.arange(30), np.arange(30), np.arange(30) + 15])
    assert tests["time"].tolist() == [time[30], time[60]]
    assert tests["distance_share"].tolist() == pytest.approx([0, 0.5])
    assert tests["rejected"].tolist() == [False, True]
    assert ks_tests([], []).empty


def test_the_banded_noise_equals_its_dense_covariance():
    rng = np.random.default_rng(1)
    day, (fullness, noise_scale) = np.cumsum(rng.integers(1, 5, 40)) + 0.5, rng.uniform(0.2, 1, (2, 40))
    dense = 0.6**2 * np.exp(-np.abs(day[:, None] - day) / 3) + np.diag(0.3**2 / fullness)
    noise = AutoregressiveNoise(Series(day, day, fullness, noise_scale, day), Scales(0.3, 0.6, 3))
    np.testing.assert_allclose(noise.solve(dense * np.outer(noise_scale, noise_scale)), np.eye(40), atol=1e-9)
    assert noise.log_determinant == pytest.approx(np.linalg.slogdet(dense)[1])


def test_the_scan_agrees_with_fitting_the_step():
    series = noisy(DAYS / 60 - 2 * (DAYS > 200), 2)
    size, error = ChangePointModel(series, [], Scales()).scan()
    gap = np.searchsorted(series.day, 200) - 1
    assert (size[gap], error[gap]) == pytest.approx(ChangePointModel(series, [200], Scales()).step(200), rel=0.03)


def test_steady_drift_is_no_step():
    assert sum(len(find_steps(noisy(DAYS / 30, seed), [], 1.0, 3.7)[1]) for seed in range(6)) == 0


def test_frequent_cleanings_do_not_hide_each_other():
    line, found = find_steps(noisy(DAYS % 100 * 0.03, 3), [], 1.0, 3.7)
    assert found == pytest.approx([100, 200, 300, 400], abs=4)
    for day in found:
        assert line.step(day)[0] == pytest.approx(-3, abs=0.9)
        earliest, latest = date_span(line, day)
        assert earliest <= round(day, -2) <= latest


def test_a_docking_that_left_the_hull_slow_does_not_move_the_zero():
    line = ChangePointModel(noisy(DAYS % 250 / 50 + 2.5 * (DAYS > 250), 4), [250])
    before = line.level([0, 250])
    line.perhaps_as_clean(250, 0, 0.85, (0.3, 1.5))
    assert line.level([0, 250]) == pytest.approx(before, abs=0.02)
