import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hullwise.physics.b_series import Propeller, b_series_operating_point, best_pitch_ratio
from hullwise.physics.propulsion import kristensen_efficiency


def test_open_water_curves_at_model_scale():
    propeller = Propeller(1, 1.0, 0.7, 4, full_scale=False)
    assert propeller.thrust_coefficient([0, 0.5, 0.8]) == approx([0.454739, 0.271033, 0.129733], rel=1e-5)
    assert propeller.torque_coefficient([0, 0.5, 0.8]) == approx([0.0675384, 0.0434326, 0.0239733], rel=1e-5)


def test_every_published_term(reference):
    point = advance, pitch, area, blades = 0.43, 1.27, 0.83, 6
    propeller = Propeller(1, pitch, area, blades, full_scale=False)
    for name, curve in (("KT", propeller.thrust_coefficient), ("KQ", propeller.torque_coefficient)):
        expected = sum(factor * np.prod(np.power(point, powers)) for factor, *powers in reference["b_series"][name])
        assert curve(advance) == approx(expected, rel=1e-12)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(pitch=st.floats(0.5, 1.4), area=st.floats(0.3, 1.05), blades=st.integers(2, 7), diameter=st.floats(0.3, 10))
def test_the_operating_point_gives_the_thrust_below_ideal_efficiency(pitch, area, blades, diameter):
    propeller, loading = Propeller(diameter, pitch, area, blades), np.geomspace(0.01, 1e4, 25)
    thrust_kn = loading * 0.5 * 1.025 * 5**2 * np.pi * diameter**2 / 4
    point = b_series_operating_point(thrust_kn, 5, propeller)
    given_kn = (
        propeller.thrust_coefficient(point.advance_ratio) * 1.025 * (point.shaft_speed_rpm / 60) ** 2 * diameter**4
    )
    assert given_kn == approx(thrust_kn, rel=1e-4)
    assert np.all((point.efficiency > 0) & (point.efficiency < 2 / (1 + np.sqrt(1 + loading))))


def test_the_best_pitch_beats_its_neighbours():
    pitch = best_pitch_ratio([900, 300], [4, 5], 5.8, 0.55)
    assert pitch[0] < pitch[1]
    tried = Propeller(5.8, pitch[0] + np.array([-0.05, 0, 0.05]), 0.55)
    assert b_series_operating_point(900, 4, tried).efficiency.argmax() == 1


def test_the_short_form_is_near_the_b_series():
    long_form = b_series_operating_point(2173, 9.54, Propeller(8, 1.04, 0.74)).efficiency
    assert 1 < kristensen_efficiency(2173, 9.54, 8) / long_form < 1.05


def test_a_propeller_outside_the_series_is_refused():
    with pytest.raises(ValueError, match="pitch_ratio"):
        Propeller(4, 1.6, 0.6)
