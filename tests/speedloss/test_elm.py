import numpy as np
import pytest
from sklearn.linear_model import Ridge
from sklearn.utils.estimator_checks import check_estimator

from hullwise.speedloss.elm import BootstrapELM, DeepELM, ShallowELM, ridge_path


def surface(rows, seed, noise=0.05):
    rng = np.random.default_rng(seed)
    inputs = rng.uniform(-2, 2, (rows, 3))
    return inputs, np.sin(inputs[:, 0]) + inputs[:, 1] * inputs[:, 2] / 2 + rng.normal(0, noise, rows)


@pytest.mark.parametrize("machine", [ShallowELM(30), DeepELM((30, 30)), BootstrapELM([ShallowELM(30)], resamples=2)])
def test_passes_the_scikit_learn_checks(machine):
    statuses = {result["status"] for result in check_estimator(machine, on_skip=None)}
    assert "passed" in statuses and statuses <= {"passed", "skipped"}


def test_one_factorisation_gives_every_ridge_solution():
    inputs, target = surface(80, 0)
    alphas = [1e-6, 0.3, 1e4]
    expected = [Ridge(alpha, fit_intercept=False).fit(inputs, target).coef_ for alpha in alphas]
    np.testing.assert_allclose(ridge_path(inputs, target, alphas).T, expected, rtol=1e-8)


@pytest.mark.parametrize("machine", [ShallowELM(alpha=1e-4), DeepELM(alpha=1e-4), DeepELM((60,) * 8, alpha=1e-4)])
def test_learns_what_a_plane_cannot(machine):
    assert Ridge().fit(*surface(600, 1)).score(*surface(300, 2)) < 0.6
    assert machine.fit(*surface(600, 1)).score(*surface(300, 2)) > 0.93


def test_the_bootstrap_picks_the_wide_machine_and_knows_its_error():
    search = BootstrapELM([ShallowELM(3), ShallowELM(80)]).fit(*surface(800, 3, noise=0.2))
    assert search.best_estimator_.width == 80
    assert search.best_rmse_ == pytest.approx(0.2, abs=0.04)


def test_resampling_whole_groups_is_not_fooled_by_repeated_rows():
    inputs, target = surface(30, 4, noise=0.5)
    group = np.repeat(np.arange(30), 20)
    singly = BootstrapELM([ShallowELM(100)]).fit(inputs[group], target[group])
    grouped = BootstrapELM([ShallowELM(100)]).fit(inputs[group], target[group], groups=group)
    assert singly.best_rmse_ < 0.1 < 0.5 < grouped.best_rmse_
