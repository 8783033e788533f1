import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.lifetime._penalty import Friction, power_increase, speed_loss_pct
from hullwise.lifetime.granville import added_friction_coefficient, friction_coefficient
from hullwise.lifetime.growth import fouling_after, growth_constants, growth_pace, is_extrapolated
from hullwise.physics.water import kinematic_viscosity_m2_s

seeded = settings(derandomize=True, deadline=None, max_examples=40)
DAYS = np.arange(0, 3000, 5)


def roughness_um(days, sea_temp_c):
    return fouling_after(days * growth_pace(sea_temp_c, sea_temp_c), growth_constants(sea_temp_c)).roughness_um


def test_mediterranean_roughness_passes_through_every_branch_of_equation_5():
    days = np.array([0, 100, 200, 300, 400, 700, 800, 1400])
    expected = [30.2, 47.1, 266.2, 742.1, 1000.2, 2113.9, 5901.9, 6000.4]
    assert roughness_um(days, 16.7) == pytest.approx(expected, abs=0.06)


def test_constants_for_the_black_sea_match_table_1_but_for_its_negative_cover():
    black = growth_constants(14.6)
    assert (black.slime_peak_days, black.non_shell_peak_days, black.p) == pytest.approx((307.8, 405.2, 40.9), abs=0.15)
    assert black.d == 0


@seeded
@given(st.floats(-2, 36))
def test_growth_is_physical_in_any_sea(sea_temp_c):
    roughness = roughness_um(DAYS, sea_temp_c)
    assert 30 <= roughness[0] < 32
    assert np.all(np.diff(roughness) >= -1e-9)
    assert 1000 < roughness[-1] <= 10_000


@seeded
@given(st.floats(-2, 34), st.floats(0, 10))
def test_a_warmer_sea_never_fouls_more_slowly(sea_temp_c, warmer_by):
    later = DAYS[DAYS >= 30]
    assert np.all(roughness_um(later, sea_temp_c + warmer_by) >= roughness_um(later, sea_temp_c) - 0.5)


def test_only_seas_between_or_near_the_test_sites_are_not_extrapolated():
    assert is_extrapolated([9, 16.1, 16.6, 22, 27.5, 30]).tolist() == [True, True, False, False, False, True]


def test_granville_matches_the_frigate_of_schultz(shared):
    frigate = json.loads((shared / "reference/reference_values.json").read_text())["granville_schultz_2007"]
    for row in (row for row in frigate["rows"] if row["ks_um"] >= 300):
        rough, smooth = friction_coefficient([row["ks_um"], 0], row["speed_kn"], frigate["inputs"]["L"])
        added_kn = 0.5 * 1.025 * (row["speed_kn"] * 1852 / 3600) ** 2 * frigate["inputs"]["S_fitted"] * (rough - smooth)
        assert rough - smooth == pytest.approx(row["dCF"], rel=1e-3)
        assert added_kn == pytest.approx(row["dR_kN"]["published"], rel=0.03)


@seeded
@given(st.floats(0, 50), st.floats(3, 460))
def test_friction_rises_with_roughness_and_is_schoenherrs_when_smooth(stw_kn, length_m):
    added = added_friction_coefficient(np.geomspace(30, 12_000, 60), stw_kn, length_m)
    assert added[0] == pytest.approx(0, abs=1e-12)
    assert np.all(np.diff(added) >= -1e-12)
    smooth = friction_coefficient(0, stw_kn, length_m)
    reynolds = max(stw_kn * 1852 / 3600 * length_m / float(kinematic_viscosity_m2_s(15)), 1e5)
    assert 0.242 / np.sqrt(smooth) == pytest.approx(np.log10(reynolds * smooth), rel=1e-6)


def test_power_converts_to_roughness_and_speed_loss_and_back():
    hull = Friction(180, 14, 400)
    assert hull.roughness_um(hull.power_increase([60, 900, 7000])) == pytest.approx([60, 900, 7000], rel=1e-3)
    assert power_increase(10, 3) == pytest.approx(1 / 0.9**3 - 1)
    assert speed_loss_pct(power_increase(4.2, 3.4), 3.4) == pytest.approx(4.2)
