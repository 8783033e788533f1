import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.bearings import bearing_from_deg, bearing_to_deg, components, off_bow_deg, turn_deg

quick = settings(derandomize=True, deadline=None, max_examples=60)
angles = st.floats(-720, 720)
speeds = st.floats(0.01, 100)


@pytest.mark.parametrize(("east", "north", "to"), [(0, 1, 0), (1, 0, 90), (0, -1, 180), (-1, 0, 270), (-1e-20, 1, 0)])
def test_cardinal_points(east, north, to):
    assert bearing_to_deg(east, north) == to
    assert bearing_from_deg(east, north) == (to + 180) % 360


def test_a_calm_has_no_bearing():
    assert np.isnan(bearing_to_deg(0, 0)) and np.isnan(bearing_from_deg(0, 0))


@quick
@given(speeds, angles)
def test_components_come_back_as_the_same_speed_and_bearing(speed, to):
    east, north = components(speed, to)
    assert np.hypot(east, north) == pytest.approx(speed)
    assert 0 <= bearing_to_deg(east, north) < 360
    assert off_bow_deg(bearing_to_deg(east, north), to) == pytest.approx(0, abs=1e-9)
    assert off_bow_deg(bearing_from_deg(east, north), to) == pytest.approx(180, abs=1e-9)


@quick
@given(angles, angles)
def test_the_turn_is_the_short_way_to_the_bearing(bearing, reference):
    turn = turn_deg(bearing, reference)
    assert -180 <= turn <= 180
    assert components(1, reference + turn) == pytest.approx(components(1, bearing), abs=1e-9)


@quick
@given(angles, angles, angles)
def test_the_angle_off_the_bow_is_the_same_to_either_side_and_on_any_heading(wind, heading, swing):
    angle = off_bow_deg(wind, heading)
    assert off_bow_deg(2 * heading - wind, heading) == pytest.approx(angle, abs=1e-9)
    assert off_bow_deg(wind + swing, heading + swing) == pytest.approx(angle, abs=1e-9)
