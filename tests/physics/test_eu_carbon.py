"""The examples are arithmetic on the two laws, worked apart from this code. They are not official."""

from typing import get_args

import pytest

from hullwise.fuel.settings import Fuel, ShipType
from hullwise.physics import carbon

TANKER = {"ship_type": "tanker", "gross_tonnage": 30_000, "allowance_eur": 75}


@pytest.mark.parametrize(
    ("fuel", "engine", "ets_t_t", "intensity_g_mj"),
    [
        ("hfo", None, 3.16310, 91.74420),
        ("lfo", None, 3.20010, 91.39244),
        ("mdo", "slow-speed", 3.25510, 90.76745),
        ("lng", "medium-speed", 3.56100, 89.20293),
        ("lng", "slow-speed-otto", 3.20790, 82.86808),
        ("lng", "slow-speed-diesel", 2.82959, 76.08074),
        ("lng", "lean-burn", 3.43489, 86.94048),
    ],
)
def test_each_fuels_factors(fuel, engine, ets_t_t, intensity_g_mj):
    assert carbon.ets_allowances(fuel, 1, 2026, engine_type=engine) == pytest.approx(ets_t_t, abs=6e-6)
    year = carbon.fueleu_year({fuel: 1}, 2026, engine_type=engine)
    assert year.intensity_g_mj == pytest.approx(intensity_g_mj, abs=6e-6)


@pytest.mark.parametrize(
    ("year", "allowances", "cost_eur"),
    [(2023, 0, 0), (2024, 2615.76, 196_182.00), (2025, 4577.58, 343_318.50), (2026, 6642.51, 498_188.25)],
)
def test_the_ets_comes_in_over_three_years(year, allowances, cost_eur):
    fuel_t = 1000 + 100 + 2000 / 2  # Voyages to or from other ports count by half.
    assert carbon.ets_allowances("hfo", fuel_t, year) == pytest.approx(allowances, abs=0.005)
    assert carbon.ets_cost_eur("hfo", fuel_t, year, allowance_eur=75) == pytest.approx(cost_eur, abs=0.005)


def test_an_ice_class_takes_a_twentieth_off_until_2030():
    iced = [carbon.ets_allowances("hfo", 1, year, ice_class=True) for year in (2030, 2031)]
    assert iced == pytest.approx([0.95 * 3.1631, 3.1631])


def test_the_fueleu_limit_falls_in_steps():
    limits = {2025: 89.3368, 2030: 85.6904, 2035: 77.9418, 2040: 62.9004, 2045: 34.6408, 2050: 18.2320}
    for since, limit in limits.items():
        assert carbon.fueleu_limit_g_mj(since) == carbon.fueleu_limit_g_mj(since + 4) == pytest.approx(limit)
    assert carbon.fueleu_limit_g_mj(2024) is None


@pytest.mark.parametrize(
    ("fuels_t", "expected"),
    [
        ({"hfo": 2100}, (85_050_000, 91.74420, -204_749_160, 130_638.42)),
        ({"hfo": 2100, "mdo": 200}, (93_590_000, 91.65507, -216_966_888, 138_568.45)),
    ],
)
def test_a_years_balance_and_penalty(fuels_t, expected):
    assert carbon.fueleu_year(fuels_t, 2025) == pytest.approx(expected, rel=1e-7)
    assert carbon.fueleu_year(fuels_t, 2027, years_in_deficit=3).penalty_eur == pytest.approx(1.2 * expected[-1])


@pytest.mark.parametrize(
    ("fuel", "penalties_eur"),
    [
        ("hfo", (62.21, 156.43, 356.66)),
        ("lfo", (53.98, 149.74, 353.22)),
        ("mdo", (39.40, 139.81, 353.19)),
        ("lng", (0, 113.17, 362.84)),
    ],
)
def test_the_penalty_for_a_tonne(fuel, penalties_eur):
    years = [carbon.fueleu_year({fuel: 1}, year, engine_type="medium-speed") for year in (2029, 2030, 2039)]
    assert [year.penalty_eur for year in years] == pytest.approx(penalties_eur, abs=0.005)


def test_what_both_laws_add_to_a_tonne():
    assert carbon.eu_cost_eur_per_t("hfo", 2026, **TANKER) == pytest.approx(299.44, abs=0.005)
    assert carbon.eu_cost_eur_per_t("hfo", 2026, **TANKER | {"gross_tonnage": 5000}) == pytest.approx(237.23, abs=0.005)
    assert carbon.eu_cost_eur_per_t("hfo", 2024, **TANKER) == pytest.approx(3.114 * 0.4 * 75)
    assert carbon.eu_cost_eur_per_t("hfo", 2023, **TANKER) == 0
    assert carbon.eu_cost_eur_per_t("methanol", 2026, **TANKER | {"ship_type": "fishing"}) == 0


@pytest.mark.parametrize(
    ("ship_type", "gross_tonnage", "year", "expected"),
    [
        ("tanker", 4999, 2026, (False, False)),
        ("tanker", 5000, 2026, (True, False)),
        ("ro-pax", 5001, 2025, (True, True)),
        ("cruise", 90_000, 2024, (True, False)),
        ("offshore", 8000, 2026, (False, False)),
        ("offshore", 8000, 2027, (True, False)),
        ("fishing", 8000, 2030, (False, False)),
    ],
)
def test_which_ships_are_covered(ship_type, gross_tonnage, year, expected):
    assert carbon.covers(ship_type, gross_tonnage, year) == expected


def test_every_type_of_ship_has_been_placed():
    outside = {name for name in get_args(ShipType) if not any(carbon.covers(name, 20_000, 2030))}
    assert outside == {"fishing", "tug", "service", "yacht", "other"}


@pytest.mark.parametrize("engine", [None, "slow-speed", "high-speed"])
def test_unknown_factors_are_never_guessed(engine):
    known = {fuel for fuel in get_args(Fuel) if carbon.eu_cost_eur_per_t(fuel, 2026, **TANKER, engine_type=engine)}
    assert known == {"hfo", "lfo", "mdo"}
    assert carbon.eu_cost_eur_per_t("lng", 2026, **TANKER, engine_type=engine) is None
    assert carbon.fueleu_year({"hfo": 100, "methanol": 1}, 2026) is None
