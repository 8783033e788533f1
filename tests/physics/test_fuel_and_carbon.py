from typing import get_args

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hullwise.fuel.settings import ShipType
from hullwise.physics.cii import cii_attained, cii_capacity_name, cii_rating, cii_required
from hullwise.physics.engines import imo_base_sfoc_g_kwh, imo_load_factor
from hullwise.physics.hotel_loads import hotel_loads_kw, imo_hotel_loads_kw


def test_load_factor():
    assert imo_load_factor([0.25, 0.5, 0.78, 1]) == approx([1.13094, 1.03875, 1.00302, 1.025], rel=1e-5)


def test_base_consumption_by_age_and_fuel():
    by_year = [imo_base_sfoc_g_kwh("slow-speed", "hfo", year) for year in (1983, 1984, 2000, 2001, None, np.nan)]
    assert by_year == [205, 185, 185, 175, 175, 175]
    assert imo_base_sfoc_g_kwh("medium-speed", "lng") == 156
    assert imo_base_sfoc_g_kwh("boiler", "lng") == approx(320 * 42.7 / 48)


def test_hotel_loads_are_the_studys(shared):
    names = {
        "liquefied-gas-tanker": "gas-carrier",
        "oil-tanker": "tanker",
        "ferry-pax": "passenger",
        "ferry-ropax": "ro-pax",
        "refrigerated-bulk": "reefer",
        "roro": "ro-ro",
        "vehicle": "vehicle-carrier",
        "service-tug": "tug",
        "miscellaneous-fishing": "fishing",
        "service-other": "service",
        "miscellaneous-other": "other",
    }
    table = pd.read_csv(shared / "reference" / "imo_auxiliary_loads.csv").query("ship_type != 'other-liquids-tankers'")
    for row in table.itertuples(index=False):
        kind = names.get(row.ship_type, row.ship_type)
        size = (row.size_from + 1) * {"container": 12.5, "gas-carrier": 1 / 1.5}.get(kind, 1)
        electric_kw, boiler_kw = imo_hotel_loads_kw(kind, size, size, 5000)
        assert (*boiler_kw, *electric_kw) == row[2:], row


@pytest.mark.parametrize("kind", get_args(ShipType))
def test_hotel_loads_have_no_steps(kind):
    size = np.geomspace(50, 300_000, 4000)
    loads_kw = sum(hotel_loads_kw(kind, size, size, 20 * size**0.6))
    assert np.abs(np.diff(np.log(loads_kw), axis=0)).max() < 0.06


def test_hotel_loads_meet_the_study_in_the_middle_of_a_class():
    assert np.allclose(*(loads("tanker", 40_000, 25_000, 8000) for loads in (hotel_loads_kw, imo_hotel_loads_kw)))


def test_hotel_loads_of_small_engines():
    electric_kw, boiler_kw = imo_hotel_loads_kw("ro-pax", [50] * 3, [300] * 3, [100, 400, 600])
    assert electric_kw[:, 3].tolist() == [0, 20, 105]
    assert boiler_kw[0, 0] == 0


def test_cii_of_a_ro_pax():
    assert cii_capacity_name("ro-pax") == "gross_tonnage"
    assert cii_required("ro-pax", 18_500, 2019) == approx(22.034, rel=1e-4)
    assert cii_required("ro-pax", 18_500, 2026) == approx(19.61, rel=1e-4)
    assert cii_attained("ro-pax", 18_500, co2_t=22_200, distance_nm=80_000) == approx(15)
    assert [cii_rating("ro-pax", 18_500, ratio, 1) for ratio in (0.75, 0.77, 1.13, 1.29, 1.31)] == list("ABCDE")


def test_cii_has_no_line_for_some_ships_and_years():
    assert cii_capacity_name("fishing") is None
    assert cii_required("tanker", 50_000, 2031) is None


@pytest.mark.parametrize(("kind", "size"), [("general-cargo", 20_000), ("lng-carrier", 65_000)])
def test_cii_lines_nearly_meet_between_size_classes(kind, size):
    assert cii_required(kind, size - 1, 2024) == approx(cii_required(kind, size, 2024), rel=0.03)


@pytest.mark.parametrize(("kind", "size"), [("bulk-carrier", 400e3), ("vehicle-carrier", 75e3), ("lng-carrier", 45e3)])
def test_a_ship_on_the_line_gets_a_c_whatever_her_class_caps(kind, size):
    required = cii_required(kind, size, 2024)
    attained = cii_attained(kind, size, co2_t=required * size * 60_000 / 1e6, distance_nm=60_000)
    assert (attained, cii_rating(kind, size, attained, required)) == (approx(required), "C")


def test_the_largest_bulk_carriers_share_the_line_of_279_000_t():
    assert cii_required("bulk-carrier", 400_000, 2024) == approx(0.93 * 4745 * 279_000**-0.622)
