from contextlib import suppress
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx

from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import describe, vessels_table
from hullwise.fuel.settings import Particulars, ShipType
from hullwise.fuel.ship import PowerModel
from hullwise.fuel.tables import FUEL_HOURLY, PARTICULARS, VESSELS

AIS_COLUMNS = ["ais_ship_type", "length_overall_m", "beam_m", "max_draught_m", "sog_kn"]


def from_ais(ships, stated=None):
    static = pd.DataFrame(ships, columns=AIS_COLUMNS).assign(mmsi=np.arange(len(ships)) + 1, name="FROM AIS")
    return vessels_table(stated or {}, static, static[["mmsi", "sog_kn"]])


def test_stated_beats_ais_beats_estimate():
    ship = from_ais([("Tanker", 183, 32, 11.4, 13)], {1: Particulars(beam_m=32.2, name="Own name")}).iloc[0]
    marked = {name: (ship[name], ship[f"{name}_source"]) for name in ("name", "beam_m", "length_overall_m", "type")}
    assert marked == {
        "name": ("Own name", "stated"),
        "beam_m": (32.2, "stated"),
        "length_overall_m": (183, "ais"),
        "type": ("tanker", "ais"),
    }
    assert ship["block_coefficient_source"] == "estimated"
    assert all(pd.isna(ship[column.name]) == pd.isna(ship[f"{column.name}_source"]) for column in PARTICULARS)


def test_ais_alone_gives_ships_of_a_usual_kind_and_power():
    # The bands are wide ones around the engines that such ships are built with.
    usual = {
        ("Passenger", 54, 15, 2.9, 11): ("ro-pax", 600, 2_500),
        ("Passenger", 200, 27, 6.5, 22): ("ro-pax", 18_000, 40_000),
        ("Passenger", 20, 6, 1.5, 9): ("passenger", 100, 600),
        ("Passenger", 300, 38, 8.3, 19): ("cruise", 30_000, 60_000),
        ("Passenger", 112, 30, 3.9, 36): ("high-speed-craft", 25_000, 45_000),
        ("Tug", 28, 10, 4.5, 9): ("tug", 1_500, 5_000),
        ("Towing", 24, 12, 5.5, 9): ("tug", 1_500, 5_000),
        ("Fishing", 12, 4, None, 7): ("fishing", 60, 250),
        ("Fishing", 70, 15, 7.5, 12): ("fishing", 2_500, 7_000),
        ("Tanker", 183, 32, 11.5, 13): ("tanker", 6_500, 11_000),
        ("Cargo", 88, 13, 5.3, 10): ("general-cargo", 900, 2_500),
        ("Cargo", 225, 32, 14, 12): ("bulk-carrier", 8_000, 13_000),
        ("Cargo", 140, 22, 8.5, 17): ("container", 7_000, 13_000),
        ("Cargo", 334, 43, 13, 12): ("container", 45_000, 80_000),
        ("Cargo", 292, 45, 11, 12): ("bulk-carrier", 15_000, 26_000),
        ("Cargo", 158, 23, 8.5, 13): ("container", 8_000, 16_000),
        ("Cargo", 200, 26, 7, 20): ("ro-ro", 12_000, 24_000),
        ("Pilot", 15, 5, 1.2, 24): ("service", 500, 1_500),
    }
    for ship, (kind, least_kw, most_kw) in zip(from_ais(list(usual)).itertuples(), usual.values(), strict=True):
        assert ship.type == kind
        assert least_kw <= ship.installed_power_kw <= most_kw, ship.type
        assert PowerModel.from_row(ship).brake_power_kw(ship.design_speed_kn) < 0.85 * ship.installed_power_kw


def test_only_short_full_cargo_ships_get_the_excess_and_only_what_their_engines_allow():
    def factor(kind, length_m, **more):
        return describe(type=kind, length_overall_m=length_m, **more)["resistance_factor"][0]

    assert factor("tanker", 120) > factor("tanker", 180) > factor("tanker", 240) == 1
    assert factor("container", 120) == factor("ro-pax", 120) == 1
    assert factor("tanker", 120, design_speed_kn=14, installed_power_kw=2500) == 1


def test_the_imo_number_tells_the_engines_era():
    static = pd.DataFrame({"mmsi": [1, 2, 3, 4], "imo": [7802794, 9108350, 9812107, 1012345], "length_overall_m": 60})
    assert vessels_table({}, static)["sfoc_g_kwh"].rank(method="dense").tolist() == [3, 2, 1, 1]


def test_doubts_are_put_in_words():
    notes = from_ais([("Fishing", 20, 6, 3, 8), ("HSC", 100, 28, 3.8, 35), ("Tanker", 183, 32, 11, 13)])["note"]
    assert "trawling" in notes[0]
    assert "too fast" in notes[1]
    assert pd.isna(notes[2])
    weak = describe(type="tanker", length_pp_m=180, design_speed_kn=16, installed_power_kw=3000)
    assert "more than the installed power" in weak["note"][0]


def test_a_tanker_seen_only_in_ballast_keeps_a_laden_design_draught():
    ship = from_ais([("Tanker", 183, 32, 7.5, 13)]).iloc[0]
    assert ship["design_draught_m"] > 11
    assert ship["design_draught_m_source"] == "estimated"


def test_impossible_ais_sizes_are_passed_over():
    ships = from_ais([("Cargo", 100, 90, 25, 10), ("Cargo", 30, 16, 6, 10)], {2: Particulars(length_pp_m=95)})
    assert ships["beam_m_source"].tolist() == ["estimated", "ais"]
    assert ships["design_draught_m"][0] < 8
    assert (ships["length_overall_m"][1], ships["length_overall_m_source"][1]) == (100, "estimated")


def test_a_ship_of_unknown_size_gets_a_row_and_a_reason():
    ships = vessels_table({5: Particulars(name="Simulated boat")}, others=[7])
    assert ships["name"].tolist() == ["Simulated boat", "7"]
    assert ships["simulated"].tolist() == [True, False]
    assert ships["note"].str.contains("length_overall_m").all()
    assert PowerModel.from_row(ships.iloc[0]) is None
    assert vessels_table({}).empty


def test_a_setting_that_contradicts_the_ais_length_is_named_and_harms_no_other_ship():
    ships = from_ais([("Fishing", 12, 4, 2, 7)] * 2, {1: Particulars(installed_power_kw=90_000, block_coefficient=0.5)})
    assert "installed_power_kw = 90000 does not fit" in ships["note"][0]
    assert [PowerModel.from_row(ship) is None for ship in ships.itertuples()] == [True, False]


def test_length_and_beam_come_from_imported_hours(track):
    ship = vessels_table({}, hours=track([18] * 5, length_overall_m=158, beam_m=24, draught_m=5.4)).iloc[0]
    assert (ship["length_overall_m"], ship["beam_m_source"], ship["type"]) == (158, "ais", "ro-pax")


def test_more_of_the_same_data_changes_nothing(track):
    random = np.random.default_rng(0)
    hours = track(random.normal(17.4, 0.8, 3000), length_overall_m=158, draught_m=random.uniform(5, 5.5, 3000))
    pd.testing.assert_frame_equal(vessels_table({}, hours=hours[:1500]), vessels_table({}, hours=hours))


def test_what_is_stated_shapes_the_hull():
    size = {
        "type": "ro-pax",
        "length_waterline_m": 145,
        "beam_m": 24.5,
        "design_draught_m": 5.85,
        "design_speed_kn": 18,
    }

    def block(**more):
        return describe(**size, **more)["block_coefficient"][0]

    assert block(deadweight_t=3000) < block() < block(deadweight_t=7000)
    assert block(displacement_t=12_000) == approx(12_000 / 1.025 / (145 * 24.5 * 5.85), abs=1e-3)
    assert block(installed_power_kw=20_000) == block()
    assert block() - 0.061 < block(installed_power_kw=8_500) < block()
    assert block(installed_power_kw=2_000) == approx(block() - 0.06)
    assert block(installed_power_kw=2_000, block_coefficient=0.65) == 0.65


@pytest.mark.parametrize("home", ["hammershus", "tanker"])
def test_the_shared_ships_reach_their_design_speed(stated, home):
    vessel = stated(home)
    row = vessels_table({vessel.mmsi: vessel}).iloc[0]
    assert 0.55 < PowerModel.from_row(row).brake_power_kw(vessel.design_speed_kn) / vessel.installed_power_kw < 0.9
    assert row["simulated"] == (home == "tanker")


def test_a_stated_wetted_area_follows_the_draught():
    ship = PowerModel.from_row(describe(type="tanker", length_pp_m=180, wetted_area_m2=9000).iloc[0])
    design_m2, light_m2, unknown_m2 = ship.wetted_area_m2([ship.design_draught_m, 7, np.nan])
    assert design_m2 == unknown_m2 == approx(9000)
    assert 6000 < light_m2 < 8000


def random_particulars(random):
    """Any few settings anywhere within their bounds, or None if they contradict each other."""
    stated = {"type": random.choice(get_args(ShipType))} if random.random() < 0.8 else {}
    for name, field in Particulars.model_fields.items():
        bounds = [getattr(rule, side) for rule in field.metadata for side in ("ge", "le") if hasattr(rule, side)]
        if bounds and random.random() < 0.12:
            low, high = bounds
            value = random.choice([low, high, random.uniform(low, high), low + (high - low) * random.random() ** 6])
            stated[name] = int(value) if int in get_args(field.annotation) else value
    with suppress(ValidationError):
        return Particulars(**stated)
    return None


@pytest.mark.filterwarnings("error")
def test_two_thousand_odd_ships_all_get_finite_results(assert_fits):
    random, count = np.random.default_rng(1), 2000

    def patchy(low, high, size=count):
        return np.where(random.random(size) < 0.2, np.nan, low + (high - low) * random.random(size) ** 2)

    words = random.choice(["Cargo", "Passenger", "Tug", "HSC", "Fishing", "Sailing", "Undefined", None], count)
    seen = zip(words, patchy(1, 500), patchy(0.5, 126), patchy(0.1, 25.5), patchy(0, 102), strict=True)
    listed = {mmsi: ship for mmsi in range(1, count) if (ship := random_particulars(random))}
    ships = from_ais(list(seen), listed)
    assert_fits(ships, VESSELS)

    bounds = {"sog_kn": 60, "draught_m": 25, "wind_speed_ms": 35, "wave_height_m": 12, "wave_period_s": 20}
    bounds |= {"wind_off_bow_deg": 180, "wave_off_bow_deg": 180}
    hours = pd.DataFrame({name: patchy(0, high, 3 * count) for name, high in bounds.items()})
    hours = hours.assign(mmsi=np.repeat(ships["mmsi"], 3).to_numpy(), time=pd.to_datetime(hours.index * 3600, unit="s"))
    fuel = estimate(hours, ships)
    assert_fits(fuel, FUEL_HOURLY)
    has_hull = np.repeat(ships["resistance_factor"].notna(), 3).to_numpy()
    assert (fuel["fuel_kg"].notna() == (has_hull & hours["sog_kn"].notna())).all()
