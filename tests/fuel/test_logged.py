import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hullwise.fuel.calibration import calibrate, fuel_basis
from hullwise.fuel.hourly import estimate
from hullwise.fuel.logged import logged_fuel
from hullwise.fuel.particulars import describe
from hullwise.fuel.tables import FUEL_HOURLY, FUEL_TOTALS
from hullwise.fuel.totals import period_totals, voyage_totals
from hullwise.logs.tables import SHIP_LOG

NO_TRACK = FUEL_HOURLY.empty()
SHUTTLE = np.array([0] * 12 + [17] * 12)


def log_of(count, step_h, start="2024-03-01", **columns):
    time = pd.date_range(start, periods=count, freq=pd.Timedelta(hours=step_h))
    return SHIP_LOG.conform(pd.DataFrame({"mmsi": 1, "time": time, "interval_s": 3600.0 * step_h, **columns}))


@pytest.fixture
def year_of(ferry, assert_fits):
    def total(log, track=NO_TRACK, ship=ferry):
        totals = period_totals(track, ship, logged_fuel(log, ship))
        assert_fits(totals, FUEL_TOTALS)
        (year,) = totals.query("period == 'year'").itertuples()
        return year

    return total


def test_a_whole_years_log_is_summed_and_rated(ferry, year_of):
    speed_kn = np.tile(SHUTTLE, 366)
    log = log_of(len(speed_kn), 1, "2024-01-01", sog_kn=speed_kn, main_fuel_kg_h=speed_kn * 70.0, aux_fuel_kg_h=100.0)
    year = year_of(log)
    assert (year.main_fuel_t, year.aux_fuel_t, year.distance_nm) == approx((70 * 74.664, 878.4, 74_664))
    assert (year.basis, year.low_fuel_t, year.high_fuel_t) == ("measured", year.fuel_t, year.fuel_t)
    assert year.cii_attained_g_nm == approx(3.206e6 * year.fuel_t / (18_500 * 74_664))
    assert year.cii_rating == "A"
    assert "Rated from logged fuel" in year.note and "leaves out the boilers" in year.note
    assert voyage_totals(NO_TRACK, logged=logged_fuel(log, ferry))["fuel_t"].tolist() == approx([15.48] * 366)


def test_a_noon_report_is_shared_between_its_months_but_opens_no_earlier_year(ferry):
    log = log_of(32, 24, "2024-01-01 12:00", sog_kn=15.0, main_fuel_kg_h=1000.0)
    totals = period_totals(NO_TRACK, ferry, logged_fuel(log, ferry))
    assert totals["fuel_t"].tolist() == approx([31.5 * 24, 12, 32 * 24])
    assert totals["aux_fuel_t"].isna().all()


@pytest.mark.parametrize("gap", [np.nan, 0])
@pytest.mark.parametrize("power_kw", [np.nan, 6000.0])
def test_gaps_in_the_fuel_are_filled_at_the_logs_own_level(year_of, gap, power_kw):
    fuel_kg_h = np.where(np.arange(200) < 100, 1500.0, gap)
    year = year_of(log_of(200, 1, sog_kn=17.0, shaft_power_kw=power_kw, main_fuel_kg_h=fuel_kg_h))
    assert (year.fuel_t, year.measured_fuel_t, year.basis) == (approx(300, rel=0.005), approx(150), "calibrated")
    assert 150 < year.low_fuel_t < 300 < year.high_fuel_t


def test_the_logged_kind_of_fuel_gives_the_co2(year_of):
    year = year_of(log_of(2, 1, sog_kn=17.0, main_fuel_kg_h=1000.0, fuel_heating_value_mj_kg=[48.0, None]))
    assert year.co2_t == approx(2.75 + 3.206)


def test_a_log_without_fuel_is_called_modelled(ferry, year_of):
    year = year_of(log_of(100, 1, sog_kn=17.0, shaft_power_kw=9360.0))
    assert (year.basis, year.measured_fuel_t, year.fuel_t) == ("modelled", 0, approx(936 * 0.170, rel=0.01))


def test_a_ship_of_unknown_size_still_has_her_logged_fuel(year_of):
    log = log_of(10, 24, "2024-03-02", sog_kn=[12.0] * 9 + [None], main_fuel_kg_h=[None] + [600.0] * 9)
    year = year_of(log, ship=describe(1))
    assert (year.fuel_t, year.fuel_kg_nm, year.mean_speed_kn) == approx((9 * 14.4, 50, 12))


@pytest.mark.parametrize("logged_speed", [True, False])
def test_the_track_fills_the_logs_gaps_at_the_logs_level(ferry, track, year_of, logged_speed):
    hours = track(np.tile(SHUTTLE, 20), wind_speed_ms=12, wind_off_bow_deg=0)
    plain = estimate(hours, ferry)
    speed = {"sog_kn": hours["sog_kn"][:240]} if logged_speed else {}
    log = log_of(240, 1, main_fuel_kg_h=1.3 * plain["main_fuel_kg"][:240], **speed)
    table = calibrate(hours, ferry, {}, ship_log=log)
    year = year_of(log, estimate(hours, ferry, calibration=table))
    main_t, hotel_t = plain["main_fuel_kg"].sum() / 1000, (plain["fuel_kg"] - plain["main_fuel_kg"]).sum() / 1000
    assert (year.main_fuel_t, year.measured_fuel_t) == approx((1.3 * main_t, 0.65 * main_t))
    assert (year.fuel_t, year.co2_t) == approx((1.3 * main_t + hotel_t, 3.206 * (1.3 * main_t + hotel_t)))
    assert (year.covered_h, year.distance_nm, year.basis) == (480, approx(240 * 17), "calibrated")
    assert "leaves out" not in year.note
    assert fuel_basis(table, ferry)["holds_fouling_to"][1] == pd.Timestamp("2024-03-10")


def test_the_weather_in_a_log_of_other_days_is_not_added_twice(ferry, track):
    hours = track([17] * 48, wind_speed_ms=12, wind_off_bow_deg=0)
    log = log_of(5, 24, "2023-05-02", sog_kn=17.0, main_fuel_kg_h=1600.0, aux_fuel_kg_h=90.0)
    fuel = estimate(hours, ferry, calibration=calibrate(hours, ferry, {}, ship_log=log))
    assert (fuel["main_fuel_kg"][0], fuel["aux_fuel_kg"][0]) == approx((1600, 90), rel=0.01)


def test_a_passage_in_both_a_report_and_the_track_counts_once(ferry, track, year_of):
    # She steams from noon to midnight, and reports those twelve hours at the next noon.
    hours = track(np.tile(SHUTTLE[::-1], 5), start="2024-03-02 12:00")
    log = log_of(6, 24, "2024-03-02 12:00", sog_kn=17.0, main_fuel_kg_h=1000.0).assign(interval_s=12 * 3600.0)
    year = year_of(log, estimate(hours, ferry))
    assert (year.main_fuel_t, year.distance_nm, year.covered_h) == approx((6 * 12, 6 * 12 * 17, 132))


def test_fuel_in_a_wrong_unit_does_not_scale_the_model(ferry, track):
    table = calibrate(track([17] * 48), ferry, {}, ship_log=log_of(48, 1, sog_kn=17.0, main_fuel_kg_h=1.2))
    assert not table["applied"][0]
    assert "Check the fuel's unit" in table["note"][0]
