import numpy as np
import pandas as pd
import pytest

from hullwise.logs.speed_log import diagnose
from hullwise.logs.tables import SHIP_LOG


@pytest.fixture(scope="module")
def tanker(shared):
    path = shared / "homes/tanker/inbox/logs/219999001/log.csv"
    return pd.read_csv(path, parse_dates=["time"], usecols=["time", "stw_kn", "sog_kn"])


def test_no_false_alarm_on_the_tanker(tanker):
    diagnosis = diagnose(tanker)
    assert diagnosis.state == "sound" and diagnosis.drift_pct.empty
    assert abs(diagnosis.drift_pct_per_year) < 0.2
    assert tanker.loc[diagnosis.is_dead(tanker["time"]), "stw_kn"].isna().all()


@pytest.mark.parametrize("shape", ["steady", "step", "reset"])
def test_drift_is_found_and_removed(tanker, shape):
    years = (tanker["time"] - tanker["time"][0]).dt.days / 365.25
    error = {"steady": -0.02 * years, "step": 0.04 * (years > 1), "reset": -0.04 * (years % 1.3)}[shape]
    faulty = tanker.assign(stw_kn=tanker["stw_kn"] * (1 + error))
    diagnosis = diagnose(faulty)
    assert diagnosis.state == "drifting"
    assert (diagnosis.corrected_stw_kn(faulty) / tanker["stw_kn"] - 1).abs().mean() < 0.005
    if shape == "steady":
        assert diagnosis.drift_pct_per_year == pytest.approx(-2, abs=0.2) and "lower" in diagnosis.message


@pytest.mark.parametrize("fault", [np.nan, 0.0, 12.3, "sog_kn"])
@pytest.mark.parametrize("every", [4, 96])
def test_a_log_that_dies_is_dated(tanker, fault, every):
    log = tanker[tanker["time"] > "2022-06"].iloc[::every].copy()
    log.loc[log["time"] >= "2022-12-01", "stw_kn"] = log["sog_kn"] if fault == "sog_kn" else fault
    diagnosis = diagnose(log)
    assert diagnosis.state == "dead" and diagnosis.drift_pct.empty
    assert abs(diagnosis.dead_periods[-1][0] - pd.Timestamp("2022-12-01")) < pd.Timedelta(days=7)


def test_a_known_current_is_not_drift():
    time = pd.date_range("2021-01-01", periods=4000, freq="2h")
    current_ms = np.linspace(0, 0.5, len(time))
    stw = 12 + np.random.default_rng(0).normal(0, 0.1, len(time))
    log = pd.DataFrame({"time": time, "stw_kn": stw, "sog_kn": 12 + current_ms / 0.514444, "heading_deg": 90})
    assert diagnose(log).state == "drifting"
    assert diagnose(log.assign(current_east_ms=current_ms, current_north_ms=0)).state == "sound"


def test_too_little_to_tell():
    one = pd.DataFrame({"mmsi": [1], "time": pd.to_datetime(["2021-01-01"])})
    assert diagnose(SHIP_LOG.empty()).state == diagnose(SHIP_LOG.conform(one)).state == "unchecked"
    assert (
        diagnose(one.assign(stw_kn=12.0, sog_kn=12.5)).state == diagnose(one.assign(stw_kn=12.0)).state == "unchecked"
    )
    assert diagnose(one.assign(sog_kn=12.5)).message == "The log holds no speed through water."
