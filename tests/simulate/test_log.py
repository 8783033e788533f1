import numpy as np
import pandas as pd
import pytest

from hullwise.simulate.log import simulate_log
from hullwise.simulate.log_ship import Conditions, SimulatedShip


def test_a_seed_gives_one_log():
    first, again, other = (simulate_log(seed, days=20).log for seed in (1, 1, 2))
    pd.testing.assert_frame_equal(first, again)
    assert not first.equals(other)


def test_the_loss_grows_at_about_the_stated_rate_and_falls_at_each_event():
    made = simulate_log(3, days=365, interval_minutes=1440, events=[], growth_pct_per_year=6)
    assert made.truth["speed_loss_pct"].is_monotonic_increasing
    assert made.truth["speed_loss_pct"].iloc[-1] == pytest.approx(6, abs=1.2)
    assert min(simulate_log(3, interval_minutes=1440).recovered_pct[1:]) > 1


def test_a_ship_that_never_fouls_loses_nothing():
    assert not simulate_log(4, days=90, interval_minutes=60, growth_pct_per_year=0).truth["speed_loss_pct"].any()


@pytest.mark.parametrize(
    "hindrance",
    [{"fouling_share": 0.2}, {"propeller_fouling_share": 0.05}, {"wind_ms": 12.0}, {"sea_m": 3.0}, {"depth_m": 20.0}],
)
def test_each_hindrance_costs_speed_at_equal_power(hindrance):
    ship, draught = SimulatedShip(180), np.array([11.5])
    power_kw = ship.drive(np.array([7.0]), Conditions(draught))[0]
    assert ship.speed_at_power_ms(power_kw, Conditions(draught)) == pytest.approx(7, abs=1e-3)
    assert 5.5 < ship.speed_at_power_ms(power_kw, Conditions(draught, **hindrance))[0] < 6.95
