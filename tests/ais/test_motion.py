"""Speeds and bearings against the positions."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.ais.made import OTHER, SHIP, track


@pytest.fixture(scope="module")
def cleaned(read):
    def cleaned(*frames):
        facts, rows = read(pd.concat(frames).to_csv(index=False).encode())
        return facts["message"], rows

    return cleaned


@pytest.mark.parametrize("step_s", [10, 3600])
@pytest.mark.parametrize(("factor", "unit"), [(10, "tenths"), (1.852, "km/h"), (0.5144, "m/s"), (1.151, "mph")])
def test_a_speed_in_another_unit_is_converted_ship_by_ship(cleaned, factor, unit, step_s):
    sailing = track(150, step_s, course=200)
    message, rows = cleaned(sailing.assign(sog=12 * factor), sailing.assign(mmsi=OTHER))
    assert rows["sog_kn"].tolist() == approx([12] * 300, abs=0.01)
    assert f"For MMSI {SHIP}, speed is in {unit}" in message


def test_a_moored_ship_takes_the_units_of_her_file(cleaned):
    raw = track(course=200).assign(sog=120, cog=2000, draught=95)
    _, rows = cleaned(raw, track(sog=0, mmsi=OTHER).assign(sog=3, cog=100))
    assert rows.groupby("mmsi")[["sog_kn", "cog_deg"]].max().values.tolist() == [[12, 200], [0.3, 10]]
    assert rows["draught_m"].max() == 9.5


def test_a_speed_of_several_knots_while_the_positions_lie_still_is_blanked(cleaned):
    message, rows = cleaned(track(sog=0).assign(sog=4), track(sog=0, mmsi=OTHER).assign(sog=0.4))
    assert f"For MMSI {SHIP}, speed disagrees with the positions" in message
    assert rows.groupby("mmsi")["sog_kn"].count().to_dict() == {SHIP: 0, OTHER: 12}


def test_only_the_zeros_under_way_are_blanked(cleaned):
    sailing = track(40)
    moored = track(10, sog=0, lat=sailing["lat"].iloc[-1], start=sailing["time"].iloc[-1] + pd.Timedelta(minutes=5))
    message, rows = cleaned(sailing.assign(sog=np.tile([12, 12, 0, 12], 10)), moored)
    assert "speed is 0 where the positions move" in message
    assert rows["sog_kn"].fillna(-1).tolist() == [12, 12, -1, 12] * 10 + [0] * 10


@pytest.mark.parametrize(
    ("fault", "column"), [({"sog": 7.7}, "sog_kn"), ({"cog": 0}, "cog_deg"), ({"heading": 45}, "heading_deg")]
)
def test_a_value_that_sticks_for_one_day_is_blanked_on_that_day(cleaned, fault, column):
    days = [track(100, start=pd.Timestamp(2022, 10, day), course=120).assign(heading=118) for day in (1, 3, 5)]
    message, rows = cleaned(days[0], days[1].assign(**fault), days[2])
    assert rows[column].isna().tolist() == [False] * 100 + [True] * 100 + [False] * 100
    assert f"For MMSI {SHIP}" in message


def test_a_ferry_that_turns_back_between_hourly_reports_is_believed(cleaned):
    ferry = track(48, 3600)
    share = (np.arange(48) * 60 / 70) % 1  # There and back in 70 minutes, with 10 in each port.
    out, back = (share > 1 / 7) & (share < 0.5), share > 4.5 / 7
    ferry["lat"] = 57 + np.interp(share, [0, 1 / 7, 0.5, 4.5 / 7, 1], [0, 0, 5, 5, 0]) / 60
    message, rows = cleaned(ferry.assign(sog=12.0 * (out | back), cog=180 * back))
    assert (message, rows["sog_kn"].isna().sum()) == (None, 0)


def test_real_reports_are_left_alone(read, crossing, samples):
    for content in (crossing, samples["noaa_2023-01-11"], samples["dma26_2026-04-26_head"]):
        assert "For MMSI" not in (read(content)[0]["message"] or "")
