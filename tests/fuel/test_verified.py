import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hullwise.fuel import ranges
from hullwise.fuel.calibration import calibrate, fuel_basis
from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.settings import CalibrationSettings
from hullwise.fuel.tables import FUEL_CALIBRATION
from hullwise.mrv.tables import MRV_REPORTS

IMO = 9000003


def verified(*changes):
    report = {"imo": IMO, "year": 2024, "fuel_t": 900, "distance_nm": 10e3, "fuel_kg_nm": 90, "at_sea_fuel_kg_nm": 85}
    return MRV_REPORTS.conform(pd.DataFrame([report | change for change in changes]))


def per_mile(fuel):
    return [fuel[name].sum() / fuel["distance_nm"].sum() for name in ("under_way_fuel_kg", "fuel_kg")]


@pytest.fixture(scope="module")
def ship(ferry):
    return ferry.assign(imo=IMO)


@pytest.fixture(scope="module")
def month(track):
    return lambda year=2024, speed_kn=17: track(np.tile([0] * 12 + [speed_kn] * 12, 30), start=f"{year}-03-01")


@pytest.mark.parametrize("at_sea_h", [600, 6000])
def test_sea_and_berth_are_met_apart_whatever_the_reported_hours(ship, month, assert_fits, at_sea_h):
    table = calibrate(month(), ship, {}, mrv_reports=verified({"at_sea_h": at_sea_h}))
    assert_fits(table, FUEL_CALIBRATION)
    assert per_mile(estimate(month(), ship, calibration=table)) == approx([85, 90], rel=2e-3)
    basis = fuel_basis(table, ship).loc[1]
    assert basis.tolist() == ["calibrated", pd.Timestamp("2024-01-01"), pd.Timestamp("2024-12-31"), ranges.CALIBRATED]


def test_each_year_takes_its_own_report_or_the_nearest(ship, month):
    hours = pd.concat([month(2022), month(2024), month(2025, speed_kn=13)], ignore_index=True)
    reports = verified({"year": 2019}, {"year": 2022, "at_sea_fuel_kg_nm": 70}, {})
    table = calibrate(hours, ship, {}, mrv_reports=reports)
    assert table["applied"].tolist() == [False, True, True]
    early, own, slow = (fuel for _, fuel in estimate(hours, ship, calibration=table).groupby(hours["time"].dt.year))
    assert (per_mile(early)[0], per_mile(own)[0]) == approx((70, 85), rel=2e-3)
    # The factor carries over, and not the fuel per mile, so slowing down still saves.
    assert slow["main_fuel_kg"].sum() == approx(table["factor"][2] * slow["uncalibrated_main_fuel_kg"].sum())
    assert slow["main_error_share"].iloc[0] > own["main_error_share"].iloc[0]
    assert fuel_basis(table, ship)["holds_fouling_from"][1].year == 2024


def test_a_report_of_another_year_serves_with_a_wider_range(ship, month):
    table = calibrate(month(), ship, {}, mrv_reports=verified({"year": 2021}))
    assert per_mile(estimate(month(), ship, calibration=table))[0] == approx(85, rel=2e-3)
    assert fuel_basis(table, ship)["error_share"][1] == ranges.CARRIED_OVER


def test_a_track_that_misses_the_passages_does_not_shrink_the_fuel_at_berth(ship, track):
    days = track(np.tile([0] * 12 + [17] * 12, 365), start="2023-01-01")
    report = verified({"year": 2023, "distance_nm": 365 * 12 * 17})
    whole, coastal = (calibrate(hours, ship, {}, mrv_reports=report) for hours in (days, days[days.index % 24 < 15]))
    assert coastal["berth_factor"][0] == approx(whole["berth_factor"][0], abs=0.011)


@pytest.mark.parametrize(
    "stated",
    [
        {"reported_fuel": [{"start": "2024-03-01", "end": "2024-03-30", "fuel_t": 450}]},
        {"sea_trial": {"speed_kn": 17, "power_kw": 7500}},
    ],
)
def test_a_stated_calibration_wins(ship, month, stated):
    settings = {1: CalibrationSettings(**stated)}
    alone, both = (calibrate(month(), ship, settings, mrv_reports=reports) for reports in (None, verified({})))
    pd.testing.assert_frame_equal(estimate(month(), ship, calibration=both), estimate(month(), ship, calibration=alone))
    assert "stated calibration wins" in both["note"].iloc[-1]
    assert pd.isna(fuel_basis(both, ship)["holds_fouling_to"][1]) == ("sea_trial" in stated)


@pytest.mark.parametrize(
    ("rows", "change", "reason"),
    [
        (30, {}, "no year of the track"),
        (None, {"fuel_kg_nm": None, "at_sea_fuel_kg_nm": None, "distance_nm": None}, "no fuel per mile"),
        (None, {"fuel_kg_nm": 900, "at_sea_fuel_kg_nm": 850}, "Check the ship's IMO number"),
    ],
)
def test_doubtful_reports_are_shown_but_not_applied(ship, month, rows, change, reason):
    table = calibrate(month()[:rows], ship, {}, mrv_reports=verified(change))
    assert reason in table["note"][0]
    assert fuel_basis(table, ship)["basis"][1] == "modelled"


def test_a_report_gives_the_type_and_the_fuel():
    static = pd.DataFrame({"mmsi": [1, 2], "imo": [IMO, None], "ais_ship_type": "Cargo", "length_overall_m": 200})
    ships = vessels_table({}, static, mrv_reports=verified({"type": "vehicle-carrier", "co2_t": 900 * 2.78}))
    assert ships.loc[0, ["type", "type_source", "fuel"]].tolist() == ["vehicle-carrier", "mrv", "lng"]
    assert ships.loc[1, ["type_source", "fuel_source"]].tolist() == ["estimated", "estimated"]
