import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hullwise.physics.waves import Waterline, snnm_coefficient, snnm_resistance_kn, stawave1_resistance_kn
from hullwise.physics.wind import (
    added_wind_resistance_kn,
    apparent_wind,
    blendermann_coefficient,
    fujiwara_coefficient,
    two_box_topsides,
)
from hullwise.units import KNOT_MS

FERRY = two_box_topsides(158, 24.5, 8, 24, 0.6, 1, 0.05)
BULKER = Waterline(194, 32.266, 12.64, 0.79, 38.51, 32.31)
BULKER_KN = 0.182 * np.sqrt(9.81 * 194) / KNOT_MS


def test_two_box_outline():
    assert FERRY[2:] == approx((588, 2780.8, 1516.8, 24, 10.545, 4.309), rel=1e-4)


def test_fujiwara_check_values():
    expected = [0.5261, 0.572, 0.1533, 0.02092, -0.1156, -0.6999, -0.5965]
    assert fujiwara_coefficient(np.arange(0, 181, 30), FERRY) == approx(expected, abs=1e-4)


def test_fujiwara_has_no_jump_and_no_side():
    assert np.abs(np.diff(fujiwara_coefficient(np.arange(0, 180, 0.1), FERRY))).max() < 0.005
    assert fujiwara_coefficient([-40, 320], FERRY) == approx(fujiwara_coefficient([40, 40], FERRY))


def test_blendermann():
    at_45 = 0.45 * np.sqrt(0.5) / (1 - 0.4 * (1 - 0.45 * 325.3 / (2125.8 * 0.9)))
    assert blendermann_coefficient([0, 45, 90, 180], 325.3, 2125.8, "ferry") == approx([0.45, at_45, 0, -0.5])
    with pytest.raises(ValueError, match="tanker"):
        blendermann_coefficient(0, 1, 2, "raft")


def test_apparent_wind_ahead_abeam_astern_and_in_a_calm():
    speed_ms, angle_deg = apparent_wind([5, 10, 15, 0, np.nan], [0, 90, 180, np.nan, 0], 10 / KNOT_MS)
    assert speed_ms == approx([15, np.hypot(10, 10), 5, 10, np.nan], nan_ok=True)
    assert angle_deg == approx([0, 45, 180, 0, np.nan], nan_ok=True)


def test_still_air_adds_nothing_and_a_following_wind_helps():
    speed_ms, angle_deg = apparent_wind([0, 10, 10], [0, 0, 180], 10 / KNOT_MS)
    added_kn = added_wind_resistance_kn(speed_ms, 0.5 * np.cos(np.radians(angle_deg)), 10 / KNOT_MS, 0.5, 400)
    assert added_kn == approx([0, 36.75, -12.25])


def test_stawave1():
    found = stawave1_resistance_kn([2, 2, 2, 2, np.nan, 0], [0, 45, 46, np.nan, 90, np.nan], 24.5, 43.75)
    assert found == approx([46.089, 46.089, 0, np.nan, np.nan, 0], rel=1e-4, nan_ok=True)


def test_snnm_in_regular_waves_meets_an_independent_program(reference):
    points = reference["snnm"]["points"]
    lengths, angles, expected = ([p[key] for p in points] for key in ("lambda_over_L", "alpha_deg", "reference"))
    assert snnm_coefficient(194 * np.array(lengths), angles, BULKER_KN, BULKER) == approx(expected, abs=1e-5)


def test_snnm_in_an_irregular_sea():
    angles, expected = [0, 45, 90, 135, 180], [211.5, 326.7, 254.5, 71.03, 50.3]
    assert snnm_resistance_kn(3, 9, angles, BULKER_KN, BULKER, False, frequencies=100) == approx(expected, rel=1e-3)
    assert snnm_resistance_kn(3, 9, angles, BULKER_KN, BULKER, False) == approx(expected, rel=0.02)


def test_short_crests_average_over_directions():
    offsets = np.arange(-87.5, 90, 5)
    for angle in (0, 70, 150):
        each = snnm_resistance_kn(3, 9, angle + offsets, BULKER_KN, BULKER, short_crested=False)
        expected = np.average(each, weights=np.cos(np.radians(offsets)) ** 2)
        assert snnm_resistance_kn(3, 9, angle, BULKER_KN, BULKER) == approx(expected, rel=0.05)


def test_snnm_with_missing_inputs():
    found = snnm_resistance_kn([0, np.nan, 2, 2], [np.nan, 8, np.nan, 8], [np.nan, 0, 0, np.nan], 12, BULKER)
    assert found == approx([0, np.nan, np.nan, np.nan], nan_ok=True)
    assert snnm_resistance_kn([], [], [], [], BULKER).shape == (0,)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(period=st.floats(2, 20), angle=st.floats(0, 180), speed=st.floats(0, 30), trim=st.floats(0, 9))
def test_snnm_grows_with_height_squared_on_either_side(period, angle, speed, trim):
    one, two, other_side = snnm_resistance_kn(
        [1, 2, 1], period, [angle, angle, -angle], speed, BULKER._replace(trim_m=trim)
    )
    assert np.isfinite(one)
    assert (two, other_side) == approx((4 * one, one), rel=1e-4, abs=1e-4)
    assert angle > 30 or one > 0
