import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hullwise.fuel.calibration import calibrate
from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import describe
from hullwise.fuel.settings import CalibrationSettings

MARCH = {"start": "2024-03-01", "end": "2024-03-31"}
TRIAL = {"speed_kn": 17, "power_kw": 7500, "draught_m": 5.5}


@pytest.fixture(scope="module")
def march(track):
    return track(np.tile([0] * 12 + [17] * 12, 31), draught_m=5.5)


def fitted(hours, ships, **settings):
    table = calibrate(hours, ships, {1: CalibrationSettings(**settings)})
    return table, estimate(hours, ships, calibration=table)


def test_the_model_passes_through_the_sea_trial_and_keeps_both_values(ferry, march):
    table, fuel = fitted(march, ferry, sea_trial=TRIAL)
    plain = estimate(march, ferry)
    assert fuel["brake_power_kw"].max() == approx(7500, rel=1e-3)
    assert table["model_power_kw"][0] == approx(plain["brake_power_kw"].max())
    assert fuel["calibrated"].all()
    assert fuel["uncalibrated_fuel_kg"].tolist() == approx(plain["fuel_kg"].tolist())


@pytest.mark.parametrize("trial", [None, TRIAL])
@pytest.mark.parametrize(
    ("covers", "column"), [("all", "fuel_kg"), ("at-sea", "under_way_fuel_kg"), ("main-engines", "main_fuel_kg")]
)
def test_the_model_meets_reported_fuel(ferry, march, covers, column, trial):
    _, fuel = fitted(march, ferry, reported_fuel=[MARCH | {"fuel_t": 600, "covers": covers}], sea_trial=trial)
    assert fuel[column].sum() == approx(600_000, rel=1e-3)
    assert (fuel["aux_fuel_kg"][0] == approx(1100 * 0.185)) == (covers == "main-engines")
    assert fuel["co2_kg"].sum() == approx(3.206 * fuel["fuel_kg"].sum())


def test_gaps_are_filled_by_time_or_better_by_distance(ferry, march):
    report = MARCH | {"fuel_t": 1.2 * estimate(march, ferry)["fuel_kg"].sum() / 1000}
    by_time, _ = fitted(march[: 24 * 20], ferry, reported_fuel=[report])
    assert (by_time["factor"][0], by_time["coverage_share"][0]) == approx((1.2, 20 / 31), rel=1e-3)
    lost_at_sea = march[march["time"].dt.hour < 20]
    by_distance, _ = fitted(lost_at_sea, ferry, reported_fuel=[report | {"distance_nm": 31 * 12 * 17}])
    assert by_distance["factor"][0] == approx(1.2, rel=1e-3)


def test_an_unseen_period_is_left_out_and_named(ferry, march):
    april = {"start": "2024-04-01", "end": "2024-04-30", "fuel_t": 500}
    table, _ = fitted(march, ferry, reported_fuel=[MARCH | {"fuel_t": 600}, april])
    assert (table["applied"][0], table["reported_fuel_t"][0]) == (True, 600)
    assert "2024-04-01 to 2024-04-30 is not used" in table["note"][0]


@pytest.mark.parametrize(
    ("rows", "settings", "reason"),
    [
        (100, {"reported_fuel": [MARCH | {"fuel_t": 600}]}, "13 % of the time"),
        (0, {"reported_fuel": [MARCH | {"fuel_t": 600}]}, "0 % of the time"),
        (None, {"reported_fuel": [MARCH | {"fuel_t": 600_000}]}, "in tonnes"),
        (None, {"reported_fuel": [MARCH | {"fuel_t": 600, "distance_nm": 3000}]}, "distance_nm"),
        (None, {"sea_trial": TRIAL | {"power_kw": 7.5}}, "in kW"),
        (None, {"sea_trial": TRIAL | {"draught_m": 18}}, "cannot float"),
    ],
)
def test_doubtful_calibrations_are_not_applied(ferry, march, rows, settings, reason):
    table, fuel = fitted(march[:rows], ferry, **settings)
    assert not table["applied"][0]
    assert reason in table["note"][0]
    assert not fuel["calibrated"].any()


def test_other_ships_are_untouched(ferry, march):
    ships = pd.concat([ferry, ferry.assign(mmsi=2), describe(3)])
    table = calibrate(march, ships, {mmsi: CalibrationSettings(sea_trial=TRIAL) for mmsi in (1, 3)})
    assert table["applied"].tolist() == [True, False]
    fuel = estimate(pd.concat([march, march.assign(mmsi=2)]), ships, calibration=table).query("mmsi == 2")
    assert fuel["fuel_kg"].tolist() == fuel["uncalibrated_fuel_kg"].tolist()
    assert calibrate(march, ships, {1: CalibrationSettings()}).empty
