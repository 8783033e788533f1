import random
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from hullwise.ais import _archives, _lines, _reports
from hullwise.months import Month
from tests.ais.made import OTHER, SHIP, START, drops, line, northwards, text, zipped

TRACK = northwards(60)
ONE_SECOND = timedelta(seconds=1)


def test_the_real_faults_of_a_day_are_counted(read, samples):
    facts, rows = read(samples["dma26_2026-04-26_head"])
    assert drops(facts)["not_ship"] == 1270 + 300
    assert not rows.duplicated(["mmsi", "time"]).any()


def test_each_reason_has_its_own_count(read):
    faults = [
        *[line()[:40]] * 2,
        line(kind="Base Station", mmsi=2190064),
        *northwards(3, mmsi=OTHER),
        line(datetime(2021, 12, 31, 23, 59, 59)),
        line(datetime(2150, 1, 1)),
        *(line(START + ONE_SECOND, lat, lon) for lat, lon in [(91, 0), (91, 181), (0, 0), (57, -181)]),
        *TRACK[:5],
        line(START + 15 * ONE_SECOND, lat=58),
    ]
    facts, rows = read(text(TRACK + faults), ships=[SHIP], first_month=Month(2022, 1))
    assert drops(facts) == {
        **{"broken": 2, "not_ship": 1, "other_ship": 3, "before_first_month": 1, "in_future": 1},
        **{"bad_position": 4, "duplicate": 5, "jump": 1},
    }
    assert_frame_equal(rows, read(text(TRACK))[1])


def test_a_file_that_gives_nothing_says_why(read):
    assert "before `first_month`" in read(text(TRACK), first_month=Month(2023, 1))[0]["message"]


def test_aircraft_and_beacons_are_known_by_their_number(read):
    facts, _ = read(text([line(mmsi=mmsi) for mmsi in (SHIP, 111219500, 970123456, 992191234)]))
    assert drops(facts) == {"not_ship": 3}


def test_not_available_becomes_null_and_zero_stays(read):
    values = [(102.3, 360, 511, 0), (-1, -3, 360, 99), (" ", "", "n/a", "inf"), (0, 0, 0, 2.9)]
    lines = [line(mmsi=SHIP + k, sog=a, cog=b, heading=c, draught=d) for k, (a, b, c, d) in enumerate(values)]
    rows = read(text(lines))[1][["sog_kn", "cog_deg", "heading_deg", "draught_m"]]
    assert rows[:3].isna().all(axis=None)
    assert rows.iloc[3].tolist() == [0, 0, 0, 2.9]


@pytest.mark.parametrize("name", ['"SEA, STAR"', '"OPEN QUOTE', 'MS "X"', '"A ""B"""'])
def test_quotes_in_a_name_cost_no_line(read, name):
    assert read(text(northwards(9, name=name)))[0]["rows_kept"] == 9


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.binary(max_size=30) | st.text('",;\r\0 1.', max_size=30).map(str.encode),
    st.integers(0, 170),
    st.integers(0, 170),
    st.integers(0, 20),
    st.sampled_from([(), (SHIP,)]),
)
def test_a_damaged_line_costs_no_other(read, rubbish, start, length, place, ships):
    victim = line(mmsi=OTHER).encode()
    lines = text(TRACK[:20]).split(b"\n")
    lines.insert(1 + place, victim[:start] + rubbish + victim[start + length :])
    facts, rows = read(b"\n".join(lines), ships=ships)
    assert sum(drops(facts).values()) <= 1 + rubbish.count(b"\n")
    assert (rows["mmsi"] == SHIP).sum() == 20


@pytest.mark.parametrize("step_s", [2, 60, 600, 1800])
@pytest.mark.parametrize("places", [[0], [1], [10], [19], [7, 8], [0, 19]])
def test_jumps_go_wherever_they_are(read, places, step_s):
    track, far = northwards(20, step_s), northwards(20, step_s, lon=14)
    facts, rows = read(text([far[k] if k in places else track[k] for k in range(20)]))
    assert drops(facts) == {"jump": len(places)}
    assert set(rows["lon"]) == {11}


@pytest.mark.parametrize(("pause", "lon"), [(timedelta(hours=5), 13), (timedelta(seconds=90), 11.025)])
def test_a_jump_that_a_pause_makes_reachable_does_not_cost_what_follows(read, pause, lon):
    later = START + pause + 60 * ONE_SECOND
    lines = [*northwards(30, 2, sog=0), line(later, lon=lon), *northwards(30, 2, later + ONE_SECOND, sog=0)]
    facts, rows = read(text(lines))
    assert (drops(facts), set(rows["lon"])) == ({"jump": 1}, {11})


@pytest.mark.parametrize("delay_s", [0, 3])
def test_a_second_ship_on_the_mmsi_goes_even_after_the_first_falls_silent(read, delay_s):
    second = northwards(120, 300, START + delay_s * ONE_SECOND, lat=55.5, sog=2, name="IMPOSTOR")
    facts, rows = read(text(second + northwards(500)))
    assert drops(facts) == {"stray": 120}
    assert rows["lat"].min() == 57


def test_real_motion_is_kept(read):
    fast_ferry = northwards(50, 2, sog=45)
    after_a_gap = northwards(5, start=START + timedelta(hours=8), lat=59)
    date_line = [line(START + 60 * k * ONE_SECOND, 0.5, (359.99 + 0.004 * k) % 360 - 180, OTHER) for k in range(9)]
    assert drops(read(text(fast_ferry + after_a_gap + date_line))[0]) == {}


def test_of_two_reports_in_a_second_the_fuller_stays(read):
    for lines in ([line(heading=511), line(heading=7)], [line(heading=7), line(heading=511)]):
        assert read(text(lines))[1]["heading_deg"].tolist() == [7]


@pytest.mark.parametrize("ships", [(), (219002973, 232974000, 266186000)])
def test_neither_order_nor_block_size_nor_spilling_changes_the_result(read, samples, monkeypatch, ships):
    header, *lines = samples["dma26_2026-04-26_head"].splitlines(keepends=True)
    lines += text(northwards(300, 600, mmsi=219002973)).splitlines(keepends=True)[1:]
    facts, rows = read(b"".join([header, *lines]), ships=ships)
    random.Random(1).shuffle(lines)
    monkeypatch.setattr(_archives, "CHUNK_BYTES", 100_003)
    monkeypatch.setattr(_lines, "GATHERED_BYTES", 100_003)
    monkeypatch.setattr(_reports, "BATCH_ROWS", 3000 if not ships else 40)
    monkeypatch.setattr(_reports, "ROWS_IN_MEMORY", 100)
    shuffled_facts, shuffled = read(zipped({"a.csv": b"".join([header, *lines])}), ships=ships)
    assert drops(shuffled_facts) == drops(facts)
    assert_frame_equal(shuffled, rows)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([3, 30, 300]), st.floats(0, 0.3))
def test_scattered_jumps_all_go_and_no_true_report_does(read, seed, step_s, share):
    rng = np.random.default_rng(seed)
    seconds = np.cumsum(rng.integers(1, 2 * step_s, 80))
    wrong = rng.random(80) < share
    lon = 11 + wrong * rng.uniform(3, 40, 80) * rng.choice([-1, 1], 80)
    lines = [line(START + int(s) * ONE_SECOND, 57 + s / 20_000, x) for s, x in zip(seconds, lon, strict=True)]
    facts, rows = read(text(lines))
    assert (facts["rows_kept"], set(rows["lon"])) == ((~wrong).sum(), {11})
