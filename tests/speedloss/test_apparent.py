import numpy as np
import pandas as pd
import pytest

from hullwise.simulate.log_history import wander
from hullwise.speedloss.analysis import analyse
from hullwise.speedloss.ship import ShipData


def track(days=730, loss_pct_per_year=6.0, timetable=False, weather_effect=0.05):
    rng = np.random.default_rng(5)
    time = pd.date_range("2021-01-01", periods=24 * days, freq="h")
    day = np.arange(len(time)) / 24
    under_way = time.hour % 12 < 8 if timetable else wander(rng, day, 3.0) > -0.3
    wind_ms, off_bow_deg = np.abs(7 + 3 * wander(rng, day, 1.0)), np.abs(rng.uniform(-180, 180, days)).repeat(24)
    weather = weather_effect * (wind_ms / 10) ** 2 * (0.3 + np.cos(np.radians(off_bow_deg)))
    speed = 14 * (1 - loss_pct_per_year / 100 * day / 365) * (1 - weather + 0.015 * wander(rng, day, 4.0))
    hours = {"time": time, "sog_kn": speed * under_way, "wind_speed_ms": wind_ms, "wind_off_bow_deg": off_bow_deg}
    return pd.DataFrame(hours)


def test_a_steady_engine_shows_its_trend_labelled_as_apparent():
    found = analyse(ShipData(hours=track()))
    (trend,) = found["speed_loss_trends"].to_dict("records")
    assert (trend["method"], trend["is_default"], trend["is_significant"]) == ("apparent", True, True)
    assert trend["drift_pct_per_year"] == pytest.approx(6, abs=1)
    assert "not a measurement of fouling" in found["twin_models"]["note"][0]
    assert set(found["speed_loss_monthly"]["evidence"]) == {"ais"}


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"timetable": True}, "keeps a timetable"),
        ({"weather_effect": 0.0}, "holds a speed"),
        ({"days": 300}, "from the seasons"),
        ({"loss_pct_per_year": 0.0}, "Slower steaming would look the same"),
    ],
)
def test_no_trend_is_claimed_without_support(options, reason):
    found = analyse(ShipData(hours=track(**options)))
    assert reason in found["twin_models"]["note"][0]
    assert found["speed_loss_trends"]["is_significant"].tolist() == [False]
    assert found["speed_loss_changes"].empty


def test_a_track_without_weather_gives_months_but_no_line():
    found = analyse(ShipData(hours=track(days=90)[["time", "sog_kn"]]))
    assert "no wind or wave data" in found["twin_models"]["note"][0]
    assert len(found["speed_loss_monthly"]) == 3
    assert found["speed_loss_trends"]["drift_pct_per_year"].isna().all()


def test_the_track_is_the_default_when_the_log_is_of_no_use():
    hours = track(days=60)
    found = analyse(ShipData(log=hours[["time", "sog_kn"]], hours=hours))
    assert found["twin_models"].query("is_default")[["method", "status"]].to_numpy().tolist() == [["apparent", "ok"]]


@pytest.mark.parametrize("speed_kn", [0.0, np.nan])
def test_a_ship_that_never_sails(speed_kn):
    found = analyse(ShipData(hours=track(days=20).assign(sog_kn=speed_kn)))
    assert found["twin_models"]["note"][0].startswith("Not enough data for this: 0 steady hours")
