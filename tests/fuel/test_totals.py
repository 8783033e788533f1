import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import describe
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.tables import FUEL_HOURLY, FUEL_TOTALS
from hullwise.fuel.totals import period_totals, voyage_totals


@pytest.fixture(scope="module")
def year(ferry, track):
    """2024, with twelve hours a day at 17 kn."""
    return estimate(track(np.tile([0] * 12 + [17] * 12, 366), start="2024-01-01"), ferry)


def test_months_and_years(ferry, track, assert_fits):
    hours = estimate(track([16, 16, 30, 16, np.nan], start="2023-12-31 22:00", coverage_share=[1, 0.5, 1, 1, 1]), ferry)
    totals = period_totals(hours, ferry)
    assert_fits(totals, FUEL_TOTALS)
    assert totals["period"].tolist() == ["month", "month", "year", "year"]
    assert totals["coverage_share"].tolist() == approx([1.5 / 744, 2 / 744, 1.5 / 8760, 2 / 8784])
    assert totals["fuel_kg_nm"][0] == approx(hours["fuel_kg"][:2].sum() / 24)
    assert totals["capped_hours"].tolist() == [0, 1, 0, 1]
    assert totals["calm_water_hours"][0] == 2
    assert totals["wind_fuel_t"].isna().all()


def test_a_well_covered_year_is_rated(ferry, year):
    total = period_totals(year, ferry).iloc[-1]
    assert total.cii_attained_g_nm == approx(1000 * year["co2_kg"].sum() / (18_500 * 366 * 12 * 17))
    assert total.cii_required_g_nm == approx(0.93 * 22.034, rel=1e-4)
    assert total.cii_rating == ("A" if total.cii_attained_g_nm < 0.76 * total.cii_required_g_nm else "B")
    assert "uncalibrated" in total.note
    assert "weather is missing" in total.note


@pytest.mark.parametrize(
    ("rows", "change", "reason"),
    [
        (4392, {}, "covers 50 % of 2024"),
        (12, {}, "did not sail"),
        (None, {"gross_tonnage_source": "estimated"}, "state gross_tonnage"),
        (None, {"gross_tonnage": 3000}, "below 5,000"),
        (None, {"type": "fishing"}, "does not apply"),
    ],
)
def test_no_rating_without_good_grounds(ferry, year, rows, change, reason):
    total = period_totals(year[:rows], ferry.assign(**change)).iloc[-1]
    assert pd.isna(total.cii_rating)
    assert reason in total.note


def test_a_ship_without_a_hull_keeps_its_distance(track):
    hours = estimate(track([0, 10, 10, 0]), describe(1))
    total = period_totals(hours, describe(1)).iloc[0]
    assert (total.distance_nm, np.isnan(total.fuel_t), pd.isna(total.capped_hours)) == (20, True, True)
    assert "size" in total.note
    assert voyage_totals(hours)["fuel_t"].isna().tolist() == [True]


def test_no_hours_and_no_movement(ferry, track):
    assert period_totals(FUEL_HOURLY.empty(), ferry).empty
    assert voyage_totals(FUEL_HOURLY.empty()).empty
    assert voyage_totals(estimate(track([0, 0]), ferry)).empty


def test_voyages_run_from_stop_to_stop(ferry, track):
    shares = np.array([0, 0.5, 1, 0.8, 0.7, 1, 0.95, 1, 0.3, 0, 0, 1, 1])
    hours = estimate(track(16 * shares, start="2024-01-31 20:00", moving_share=shares, sog_spread_kn=0), ferry)
    voyages = voyage_totals(hours)
    assert voyages["moving_h"].tolist() == approx([2.3, 3.95, 2])
    assert voyages["complete"].tolist() == [True, True, False]
    assert voyages["main_fuel_t"].sum() == approx(hours["main_fuel_kg"].sum() / 1000)
    assert len(voyage_totals(hours, lambda _: FuelModelSettings(voyage_stop_h=2))) == 2


def test_a_short_gap_lowers_a_voyages_coverage_and_a_long_one_ends_it(ferry, track):
    hours = estimate(track([15] * 60), ferry).drop([3, 4, *range(10, 50)])
    voyages = voyage_totals(pd.concat([hours, hours.assign(mmsi=2)]))
    assert voyages["coverage_share"].tolist() == [0.8, 1, 0.8, 1]
    assert not voyages["complete"].any()
