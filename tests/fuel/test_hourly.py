import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import describe, vessels_table
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.ship import PowerModel
from hullwise.fuel.tables import FUEL_HOURLY
from hullwise.physics.engines import imo_load_factor
from hullwise.units import KNOT_MS

GALE = {"wind_speed_ms": 15, "wind_off_bow_deg": 0, "wave_height_m": 2.5, "wave_period_s": 6, "wave_off_bow_deg": 0}


def test_a_single_row_of_vessels_serves_as_the_ship(ferry):
    plan = pd.DataFrame({"sog_kn": [15.0], **GALE})
    pd.testing.assert_frame_equal(estimate(plan, ferry.iloc[0]), estimate(plan, ferry))


def test_one_hour_adds_up(ferry, track):
    hour = estimate(track([15], draught_m=5.3, **GALE), ferry).iloc[0]
    terms = ("friction", "appendage", "wave_making", "bulb", "transom", "correlation")
    assert hour.calm_resistance_kn == approx(sum(hour[f"{term}_resistance_kn"] for term in terms))
    added_kn = hour.wind_resistance_kn + hour.wave_resistance_kn
    assert hour.total_resistance_kilonewton == hour.total_resistance_kn == approx(hour.calm_resistance_kn + added_kn)
    assert hour.brake_power_kw == approx(PowerModel.from_row(ferry.iloc[0]).brake_power_kw(15, 5.3, added_kn))
    assert hour.brake_power_kw * hour.propulsive_efficiency_share == approx(hour.total_resistance_kn * 15 * KNOT_MS)
    assert 0.5 < hour.propulsive_efficiency_share < 0.7
    assert hour.main_fuel_kg == approx(hour.brake_power_kw * 0.170 * imo_load_factor(hour.brake_power_kw / 12_000))
    assert hour.main_fuel_kg == approx(hour.calm_fuel_kg + hour.wind_fuel_kg + hour.wave_fuel_kg)
    assert (hour.aux_fuel_kg, hour.boiler_fuel_kg) == (1000 * 0.185, 0)
    assert hour.co2_kg == approx(3.206 * (hour.main_fuel_kg + 185))
    assert (hour["mode"], hour.weather, hour.calibrated) == ("sea", "full", False)


def test_missing_weather_is_marked_and_never_zero(ferry, track):
    hours = track([15] * 4, **GALE | {"wind_speed_ms": [np.nan, 15, 0, 15], "wave_height_m": [np.nan, np.nan, 0, 2]})
    hours.loc[2:, ["wind_off_bow_deg", "wave_off_bow_deg"]] = np.nan
    fuel = estimate(hours, ferry)
    assert fuel["weather"].tolist() == ["calm water", "partial", "full", "calm water"]
    assert fuel.loc[0, ["wind_resistance_kn", "wave_resistance_kn", "wind_fuel_kg", "wave_fuel_kg"]].isna().all()
    assert fuel["main_fuel_kg"][0] == approx(fuel["main_fuel_kg"][2])
    assert fuel["main_fuel_kg"][0] < fuel["main_fuel_kg"][1]


@pytest.mark.parametrize("model", [{}, {"wind": "blendermann", "waves": "stawave1"}])
def test_weather_from_ahead_costs_most(ferry, track, model):
    hours = track([14, 14], **GALE | {"wind_off_bow_deg": [0, 180], "wave_off_bow_deg": [0, 180]})
    ahead, astern = estimate(hours, ferry, FuelModelSettings(**model)).itertuples()
    assert astern.wind_fuel_kg < 0 < ahead.wind_fuel_kg
    assert 0 <= astern.wave_fuel_kg < ahead.wave_fuel_kg


def test_each_ship_has_its_own_methods(ferry, track):
    choices = [{}, {"holtrop": 1982}, {"propeller": "kristensen"}, {"service_allowance_pct": 10}, {"waves": "none"}]
    ships = pd.concat([ferry.assign(mmsi=number) for number in range(5)])
    fuel = estimate(track([15] * 5, mmsi=range(5), **GALE), ships, lambda mmsi: FuelModelSettings(**choices[mmsi]))
    assert fuel["brake_power_kw"].nunique() == 5
    assert fuel["brake_power_kw"][1:3].tolist() == approx([fuel["brake_power_kw"][0]] * 2, rel=0.1)
    assert fuel["calm_resistance_kn"][3] == approx(1.1 * fuel["calm_resistance_kn"][0])
    assert fuel["weather"][4] == "partial"


def test_a_part_hour_burns_at_its_moving_speed(ferry, track):
    shares = {"coverage_share": [1, 1, 0.5], "moving_share": [1, 0.5, 1], "sog_spread_kn": [0, 9, 0]}
    whole, half_moving, half_seen = estimate(track([18, 9, 18], moving_sog_kn=18, **shares), ferry).itertuples()
    assert half_moving.main_fuel_kg == approx(whole.main_fuel_kg / 2)
    assert half_moving.aux_fuel_kg == approx((1000 + 1100) / 2 * 0.185)
    assert half_moving.boiler_fuel_kg == approx(390 / 2 * 0.320)
    assert half_moving.under_way_fuel_kg == approx(whole.fuel_kg / 2)
    assert half_seen.fuel_kg == approx(whole.fuel_kg / 2)


def test_unsteady_speed_costs_what_its_parts_do(ferry, track):
    ferry = ferry.assign(propeller_kind="fixed-pitch")
    slow, fast, steady, unsteady = estimate(track([9, 15, 12, 12], sog_spread_kn=[0, 0, 0, 3]), ferry)["main_fuel_kg"]
    assert unsteady == approx((slow + fast) / 2, rel=0.04)
    assert unsteady > 1.1 * steady


def test_hourly_means_of_a_departure_are_not_taken_for_creeping(ferry, track):
    ferry = ferry.assign(propeller_kind="fixed-pitch")
    minutes = np.clip((np.arange(180) + 0.5 - 85) / 20, 0, 1) * 17
    truth_kg = estimate(pd.DataFrame({"sog_kn": minutes}), ferry)["main_fuel_kg"][60:120].mean()
    means = minutes.reshape(3, 60).mean(axis=1)
    departure = estimate(track(means), ferry).iloc[1]
    assert departure.main_fuel_kg == approx(truth_kg, rel=0.12)
    assert departure.moving_h * departure.moving_stw_kn == approx(means[1])
    assert estimate(track(means), ferry, sog_kn=means)["main_fuel_kg"][1] < 0.4 * truth_kg


def test_modes(ferry, track):
    fuel = estimate(
        track([0, 0, 0, 3, 3, 12, 0, 0, 0], heading_deg=[90, 90, 91, 0, 0, 0, 350, 20, 60], sog_spread_kn=0), ferry
    )
    assert fuel["mode"][[1, 3, 5, 7]].tolist() == ["berth", "manoeuvre", "sea", "anchor"]
    assert fuel["boiler_fuel_kg"][[1, 3, 5, 7]].tolist() == approx(0.32 * np.array([390, 260, 0, 380]))


def test_a_moored_ship_in_a_current_uses_no_main_engine(ferry, track):
    hour = estimate(track([0], stw_kn=2.5, moving_share=0, **GALE), ferry).iloc[0]
    assert (hour.brake_power_kw, hour.main_fuel_kg, hour.total_resistance_kn) == (0, 0, 0)


def test_capped_and_out_of_range_hours_are_flagged(ferry, track):
    fuel = estimate(track([17, 24, 35]), ferry)
    assert fuel["power_capped"].tolist() == [False, True, True]
    assert fuel["out_of_range"].tolist() == [False, False, True]
    assert fuel["brake_power_kw"].max() == 12_000


def test_draught(ferry, track):
    fuel = estimate(track([16] * 4, draught_m=[5.85, 5, np.nan, 25.5]), ferry)
    assert fuel["draught_known"].tolist() == [True, True, False, False]
    assert fuel["main_fuel_kg"][1] < fuel["main_fuel_kg"][0] == fuel["main_fuel_kg"][2] == fuel["main_fuel_kg"][3]


def test_a_shaft_generator_uses_only_spare_power(ferry, track):
    hours, ferry = track([13, 24]), ferry.assign(propeller_kind="fixed-pitch")
    plain, fitted = estimate(hours, ferry), estimate(hours, ferry.assign(shaft_generator=True))
    assert fitted["engine_load_share"][0] == approx(plain["engine_load_share"][0] + 1000 / 0.95 / 12_000)
    assert fitted["aux_fuel_kg"][0] == approx(1000 / 0.95 * fitted["sfoc_g_kwh"][0] / 1000)
    assert fitted["fuel_kg"][1] == plain["fuel_kg"][1]


def test_controllable_pitch_wastes_power_at_part_load_and_most_at_steady_revolutions(ferry, track):
    ships = (ferry.assign(propeller_kind="fixed-pitch"), ferry, ferry.assign(shaft_generator=True))
    fixed, combined, steady = (estimate(track([0, 8, 18], sog_spread_kn=0), ship)["brake_power_kw"] for ship in ships)
    assert 0 == steady[0] < 1.2 * fixed[1] < combined[1] < steady[1] < fixed[1] + 0.16 * 12_000
    assert steady[2] == combined[2] == approx(fixed[2] / 0.98)


def test_engines_are_stopped_at_low_power_and_own_loads_count(track):
    ship = describe(
        1, type="ro-pax", length_overall_m=158, installed_power_kw=16e3, engines=4, aux_power_kw={"sea": 500}
    )
    assert PowerModel.from_row(ship.iloc[0]).engine_load_share([2000, 6000, 9000, 16_000]) == approx(
        [0.25, 0.75, 0.75, 1]
    )
    assert estimate(track([15]), ship)["aux_fuel_kg"][0] == approx(500 * 0.185)
    assert ship.loc[0, ["aux_sea_kw_source", "aux_berth_kw_source"]].tolist() == ["stated", "estimated"]


def test_a_planned_voyage_needs_only_speeds_and_compass_bearings(ferry):
    plan = pd.DataFrame(
        {"sog_kn": 16, "cog_deg": [90, 270], "wind_speed_ms": 12, "wind_from_deg": 90}, index=["a", "b"]
    )
    plan = plan.assign(current_east_ms=-KNOT_MS, current_north_ms=0)
    fuel = estimate(plan, ferry)
    assert fuel["moving_stw_kn"].to_dict() == approx({"a": 17, "b": 15})
    assert fuel["wind_resistance_kn"]["b"] < 0 < fuel["wind_resistance_kn"]["a"]
    as_components = plan.drop(columns=["wind_speed_ms", "wind_from_deg"]).assign(wind_east_ms=-12, wind_north_ms=0)
    pd.testing.assert_frame_equal(estimate(as_components, ferry), fuel)
    slower = estimate(plan.assign(moving_stw_kn=[17, 15]), ferry, sog_kn=[12, np.nan])
    assert slower["moving_stw_kn"]["a"] == approx(13)
    assert np.isnan(slower["fuel_kg"]["b"])


def test_nothing_in_gives_nulls_out(ferry, track):
    assert list(estimate(track([]), ferry)) == FUEL_HOURLY.names
    for hours, ships in ((track([np.nan]), ferry), (track([10]), describe(1)), (track([10]), vessels_table({}))):
        assert FUEL_HOURLY.conform(estimate(hours, ships))[["fuel_kg", "weather", "power_capped"]].isna().all(axis=None)


@settings(derandomize=True, deadline=None, max_examples=10)
@given(seed=st.integers(0, 1000))
def test_an_hours_result_depends_neither_on_order_nor_on_other_ships_or_months(ferry, track, seed):
    random = np.random.default_rng(seed)
    ships = pd.concat([ferry, ferry.assign(mmsi=2, beam_m=27.0, propellers=1)])
    own = track(random.choice([0, 6, 17], 24), start="2024-01-31 12:00", **GALE)
    mixed = pd.concat([own, own.assign(mmsi=2, sog_kn=9.0)], ignore_index=True).sample(frac=1, random_state=seed)
    apart = pd.concat([estimate(own[:12], ferry), estimate(own[12:], ferry)])
    pd.testing.assert_frame_equal(estimate(mixed, ships).loc[own.index], apart, check_index_type=False)
