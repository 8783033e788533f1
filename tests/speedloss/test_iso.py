import numpy as np
import pandas as pd
import pytest

from hullwise.speedloss._curves import SpeedCurves
from hullwise.speedloss._iso import chauvenet_outliers, wind_corrected_power_kw
from hullwise.speedloss._rows import with_wind
from hullwise.speedloss.analysis import analyse
from hullwise.speedloss.settings import SpeedLossSettings
from hullwise.speedloss.ship import ShipData
from hullwise.units import KNOT_MS

CURVES = pd.DataFrame(
    [
        (10.0, trim, speed, factor * speed**3)
        for trim, factor in ((0.0, 2.0), (1.0, 2.2))
        for speed in (10.0, 13.0, 16.0)
    ],
    columns=["draught_m", "trim_m", "stw_kn", "shaft_power_kw"],
)
SIZE = {"type": "tanker", "length_pp_m": 180, "beam_m": 30, "design_draught_m": 10, "frontal_area_m2": 600}
CALM = {
    **{"stw_kn": 13.0, "sog_kn": 13.1, "shaft_power_kw": 2 * 13.0**3, "shaft_rpm": 90.0, "draught_m": 10.0},
    **{"trim_m": 0.0, "rel_wind_speed_ms": 13.1 * KNOT_MS, "rel_wind_dir_deg": 0.0, "water_temp_c": 15.0},
    **{"water_depth_m": 500.0, "rudder_deg": 0.0},
}


def test_chauvenet_depends_on_the_count_and_spares_constants():
    assert chauvenet_outliers([9, 10, 10, 10, 11, 50]).tolist() == [False] * 5 + [True]
    assert not chauvenet_outliers([10, 50]).any()
    assert not chauvenet_outliers([0.1] * 7 + [np.nan]).any()
    assert chauvenet_outliers([9, 10, 10, 10, 11, 50, 50, 50], block=[0] * 6 + [1] * 2).sum() == 1


def test_chauvenet_sees_north_as_one_direction():
    bearings = [359, 1, 2, 1, 0, 1, 2, 1, 0, 30]
    assert np.flatnonzero(chauvenet_outliers(bearings, circular=True)).tolist() == [9]


def test_curves_follow_trim_and_displacement():
    speeds = SpeedCurves(CURVES).speed_kn([2 * 12**3, 2.2 * 12**3, 2 * 12**3], [10, 10, 10.4], [0.1, 0.9, 0])
    assert speeds == pytest.approx([12, 12, 12 * 1.04 ** (-1.1 * 2 / 9)])


def corrected_kw(ship, **values):
    absent = ("wind_speed_ms", "wind_from_deg", "heading_deg", "air_pressure_pa", "air_temp_c", "air_density_kg_m3")
    rows = pd.DataFrame([{**CALM, **dict.fromkeys(absent, np.nan), "speed_kn": 13.0, **values}])
    return wind_corrected_power_kw(with_wind(rows, ship), ship)[0]


def test_wind_correction_by_hand():
    ship, own_ms = ShipData(particulars=SIZE), 13.1 * KNOT_MS
    assert corrected_kw(ship) == pytest.approx(CALM["shaft_power_kw"])
    taken_kw = 0.5 * 1.225 * 600 * 0.9 * ((own_ms + 7) ** 2 - own_ms**2) * own_ms / 0.7 / 1000
    assert CALM["shaft_power_kw"] - corrected_kw(ship, rel_wind_speed_ms=own_ms + 7) == pytest.approx(taken_kw)


def test_a_high_anemometer_scales_only_the_true_wind():
    high, own_ms = ShipData(particulars=SIZE, settings=SpeedLossSettings(anemometer_height_m=40)), 13.1 * KNOT_MS
    at_ten_metres = corrected_kw(ShipData(particulars=SIZE), rel_wind_speed_ms=own_ms + 7 * 0.25 ** (1 / 7))
    assert corrected_kw(high, rel_wind_speed_ms=own_ms + 7) == pytest.approx(at_ten_metres)


def test_each_filter_counts_the_logged_rows_that_it_removed():
    faults = {
        "missing": {"shaft_power_kw": np.nan},
        "slow": {"stw_kn": 5.0, "sog_kn": 5.1},
        "unsteady": {"rudder_deg": np.tile([-2.0, 2.0], 30)},
        "cold_water": {"water_temp_c": 1.0},
        "wind": {"rel_wind_speed_ms": 16.0},
        "shallow_water": {"water_depth_m": 50.0},
        "rudder": {"rudder_deg": 6.0},
        "displacement": {"draught_m": 9.0},
        "trim": {"trim_m": -0.5},
        "power_range": {"shaft_power_kw": 9000.0},
    }
    spike = {"shaft_rpm": np.r_[99.0, np.full(59, 90.0)]}
    log = pd.concat(pd.DataFrame({**CALM, **fault}, index=range(60)) for fault in [*faults.values(), spike, {}])
    log = log.assign(time=pd.date_range("2021-01-01", periods=len(log), freq="10s"))
    counts = analyse(ShipData(log, particulars=SIZE, curves=CURVES))["iso_filters"].set_index("filter")
    assert counts["rows_removed"].to_dict() == {**dict.fromkeys(faults, 60), "outlier": 1}
    assert counts["rows_left"].iloc[-1] == 119
    assert counts["applied"].all()


def test_sea_trials_give_a_loss_from_a_single_day():
    slow = {**CALM, "stw_kn": 0.95 * 13, "time": pd.date_range("2021-01-01", periods=20, freq="15min")}
    found = analyse(ShipData(pd.DataFrame(slow), particulars=SIZE, curves=CURVES))
    assert found["speed_loss"]["speed_loss_pct"].tolist() == pytest.approx([5.0] * 20)
    (month,) = found["speed_loss_monthly"].to_dict("records")
    assert (month["method"], month["is_default"]) == ("iso19030", False)
    assert month["low_pct"] < 3 and month["high_pct"] > 7
