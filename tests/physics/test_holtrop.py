"""The worked examples of Holtrop and Mennen (1982) and Holtrop (1984), term by term."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hullwise.physics.b_series import Propeller, b_series_operating_point
from hullwise.physics.holtrop import (
    Hull,
    form_factor,
    froude_number,
    holtrop_resistance,
    is_trusted,
    ittc_friction_coefficient,
)
from hullwise.physics.propulsion import holtrop_single_screw, holtrop_twin_screw, keller_area_ratio
from hullwise.units import KNOT_MS

LINER = Hull(205, 32, 10, 10, 37_500, 0.98, 0.75, -0.75, 10, 20, 4, 16, appendage_area_m2=50, appendage_form_factor=1.5)
LAUNCH = Hull(
    *(50, 12, 3.1, 3.3, 900, 0.78, 0.8, -4.5),
    transom_area_m2=10,
    appendage_area_m2=50,
    appendage_form_factor=3,
    known_half_entrance_deg=25,
)
LAUNCH_KN = np.array([25, 27, 29, 31, 33, 35])


def printed(text):
    """Within 0.5 %, or the rounding of the figure as it was printed."""
    return approx(float(text), rel=0.005, abs=0.5 * 10 ** -len(text.partition(".")[2]))


def at_froude(froude, hull):
    return np.asarray(froude) * np.sqrt(9.81 * hull.length_m) / KNOT_MS


def test_1982_coefficients():
    assert froude_number(25, 205) == printed("0.2868")
    assert ittc_friction_coefficient(25, 205) == printed("0.001390")
    assert form_factor(LINER, 1982) == printed("1.156")
    assert LINER.prismatic_coefficient == printed("0.5833")
    assert LINER.run_length_m == printed("81.385")
    assert LINER.wetted_area_m2 == printed("7381.45")
    assert LINER.half_entrance_deg == printed("12.08")
    assert (LINER.c1, LINER.c2, LINER.c5) == (printed("1.398"), printed("0.7595"), printed("0.9592"))
    assert (LINER.m1, LINER.wave_phase) == (printed("-2.1274"), printed("0.6513"))
    assert LINER.correlation_allowance == printed("0.000352")


def test_1982_resistance():
    terms = holtrop_resistance(25, LINER, 1982)
    assert terms.friction_kn / form_factor(LINER, 1982) == printed("869.63")
    assert terms.appendage_kn == printed("8.83")
    assert terms.wave_making_kn == printed("557.11")
    assert terms.bulb_kn == printed("0.049")
    assert terms.transom_kn == 0
    assert terms.correlation_kn == printed("221.98")
    assert terms.total_kn == approx(1793.26, rel=2e-4)
    assert terms.total_kn * 25 * KNOT_MS == printed("23063")
    assert terms.viscous_coefficient == printed("0.001963")


def test_1982_propulsion():
    terms = holtrop_resistance(25, LINER, 1982)
    behind = holtrop_single_screw(LINER, terms.viscous_coefficient, 8, 0.7393, 1982)
    assert behind == (printed("0.2584"), printed("0.1747"), printed("0.9931"))
    thrust_kn = terms.total_kn / (1 - behind.thrust_deduction)
    assert keller_area_ratio(thrust_kn, 8, 4, shaft_depth_m=10 - 4 - 0.2) == printed("0.7393")

    # The example prints no pitch; this one gives its shaft speed. The polynomials' torque is 1 % below the printed.
    propeller = Propeller(8, 1.0367, 0.7393, 4)
    point = b_series_operating_point(thrust_kn, 25 * KNOT_MS * (1 - behind.wake), propeller)
    assert point.shaft_speed_rpm / 60 == printed("1.6594")
    assert propeller.thrust_coefficient(point.advance_ratio) == printed("0.18802")
    assert point.efficiency == approx(0.6461, rel=0.01)
    efficiency = point.efficiency * behind.hull_efficiency * behind.rotative_efficiency * 0.99
    assert terms.total_kn * 25 * KNOT_MS / efficiency == approx(32_621, rel=0.01)


def test_1984_coefficients():
    assert LAUNCH.prismatic_coefficient == printed("0.60096")
    assert (LAUNCH.wetted_area_m2, LAUNCH.run_length_m) == (printed("584.9"), printed("14.1728"))
    assert form_factor(LAUNCH) == printed("1.297")
    assert (LAUNCH.c17, LAUNCH.m3, LAUNCH.c5) == (printed("1.4133"), printed("-2.0298"), printed("0.7329"))
    assert (LAUNCH.wave_phase, LAUNCH.correlation_allowance) == (printed("0.7440"), printed("0.00064"))


def test_1984_resistance():
    terms = holtrop_resistance(LAUNCH_KN, LAUNCH)
    assert terms.wave_making_kn == approx([475, 512, 539, 564, 590, 618], rel=0.005)
    assert terms.appendage_kn == approx([21, 24, 28, 31, 35, 39], abs=0.5)
    assert terms.transom_kn == approx([25, 16, 2, 0, 0, 0], abs=0.53)  # 15.48 is printed as 16
    assert terms.total_kn == approx([662, 715, 756, 807, 864, 925], rel=0.001)
    assert not terms.bulb_kn.any()


def test_1984_propulsion():
    terms = holtrop_resistance(LAUNCH_KN, LAUNCH)
    behind = holtrop_twin_screw(LAUNCH, terms.viscous_coefficient, 3.231, 1.136)
    assert (behind.wake[2], *behind[1:]) == (printed("0.039"), printed("0.054"), printed("0.980"))
    thrust_kn = terms.total_kn / (1 - behind.thrust_deduction)
    assert thrust_kn == approx([699, 756, 799, 853, 913, 978], rel=0.005)
    advance_ms = LAUNCH_KN * KNOT_MS * (1 - behind.wake)
    point = b_series_operating_point(thrust_kn / 2, advance_ms, Propeller(3.231, 1.136, 0.763, 5))
    assert point.shaft_speed_rpm[[0, 1, 2, 3, 5]] == approx([259.3, 275.7, 291.1, 307.1, 340.2], rel=0.001)
    delivered_kw = thrust_kn * advance_ms / (point.efficiency * behind.rotative_efficiency)
    assert delivered_kw == approx([12670, 14707, 16617, 18915, 21508, 24406], rel=0.001)


def test_branches_that_no_example_reaches(reference):
    expected = reference["holtrop_regression"]
    terms = holtrop_resistance(25, LINER)
    behind = holtrop_single_screw(LINER, terms.viscous_coefficient, 8, 0.74)
    found = (form_factor(LINER), terms.wave_making_kn, terms.total_kn, behind.wake, behind.thrust_deduction)
    assert found == approx(tuple(expected["1984_formulas_on_1982_ship_25kn"].values()), rel=1e-4)
    between = expected["1984_ship_RW_kN"]
    assert holtrop_resistance(list(map(int, between)), LAUNCH).wave_making_kn == approx(
        list(between.values()), rel=1e-4
    )


def test_twin_screw_ferry_with_thruster_tunnels(reference):
    expected = reference["hammershus"]["regression_17.7kn"]
    hull = Hull(144.8, 24.5, 5.85, 5.85, 13595.6, 0.97647, 0.77007, -1.2303, 10, 12.264, 2.34, 7.358, 178.62, 2.0286)
    terms = holtrop_resistance(17.7, replace(hull, thrusters=2, thruster_diameter_m=2.15))
    assert terms.total_kn == approx(expected["RT_kN"], rel=1e-3)
    behind = holtrop_twin_screw(hull, terms.viscous_coefficient, 4, 1.135)
    assert behind == approx((expected["w"], expected["t"], expected["eta_R"]), rel=1e-3)


@pytest.mark.parametrize("froude", [0.4, 0.55])
def test_the_three_speed_ranges_join(froude):
    below, above = holtrop_resistance(at_froude([froude - 1e-7, froude + 1e-7], LAUNCH), LAUNCH).wave_making_kn
    assert below == approx(above, rel=1e-5)


@pytest.mark.parametrize("edition", [1982, 1984])
def test_rest_is_zero_and_missing_stays_missing(edition):
    total_kn = holtrop_resistance([0, np.nan, -1], LINER, edition).total_kn
    assert total_kn[0] == 0
    assert np.isnan(total_kn[1:]).all()
    assert holtrop_resistance([], LINER, edition).total_kn.shape == (0,)


def test_trusted_range():
    assert is_trusted(at_froude([0.3, 0.42, 0.46], LINER), LINER).tolist() == [True, True, False]
    assert not is_trusted(at_froude(0.42, LINER), LINER, 1982)
    assert not is_trusted(10, replace(LINER, volume_m3=56_000))
    assert not is_trusted(10, replace(LAUNCH, beam_m=13))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"volume_m3": 64_000}, "prismatic"),
        ({"waterplane_coefficient": 1.0}, "waterplane"),
        ({"volume_m3": 59_000, "lcb_pct": 4}, "centre of buoyancy"),
        ({"beam_m": 0}, "positive"),
    ],
)
def test_impossible_forms_are_refused(change, named):
    with pytest.raises(ValueError, match=named):
        replace(LINER, **change)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    length=st.floats(30, 350),
    fineness=st.floats(3.9, 9.5),
    breadth=st.floats(2.1, 4.5),
    prismatic=st.floats(0.55, 0.85),
    bulb=st.floats(0, 0.1),
    edition=st.sampled_from([1982, 1984]),
)
def test_resistance_is_positive_and_rises_with_speed(length, fineness, breadth, prismatic, bulb, edition):
    beam = length / fineness
    draught, section = beam / breadth, 0.97 * beam**2 / breadth
    hull = Hull(length, beam, draught, draught, prismatic * section * length, 0.97, (1 + 2 * prismatic) / 3)
    hull = replace(hull, bulb_area_m2=bulb * section, bulb_height_m=0.4 * draught)
    terms = holtrop_resistance(at_froude(np.linspace(0.01, 0.28, 28), hull), hull, edition)
    assert all(np.all(term >= 0) for term in terms)
    assert np.all(np.diff(terms.total_kn) > 0)
