import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.errors import InputError

TIMES = pd.to_datetime(["2021-03-12 00:00", "2021-03-12 12:30", "2021-03-13 13:45", "2021-04-02 09:05"])


@pytest.fixture(scope="module")
def times_of(read):
    def times_of(cells, header="time", **settings):
        rows = [f"{cell};{index}" for index, cell in enumerate(cells)]
        frame = read("\n".join([f"{header};sog_kn", *rows]), **settings).frame
        return list(frame.sort_values("sog_kn")["time"])

    return times_of


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.000+00:00",
        "%Y/%m/%d %H:%M UTC",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%m/%d/%y, %I:%M:%S%p",
        "%y-%m-%d %H:%M",
        "%d.%m.%Y %H.%M",
        "%d.%m.%Y %H.%M.%S",
        "%d-%b-%y %H:%M",
        "%d%b%Y:%H:%M:%S",
        "%B %d, %Y %I:%M %p",
        "%a %b %d %H:%M:%S %Y",
        "%a, %d %b %Y %H:%M:%S +0000",
        "%H:%M %d/%m/%Y",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H%M",
        "%Y%m%d %H:%M",
        "%Y-%m-%d %H%M",
        "%Y-%m-%d_%H-%M-%S",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_spellings(times_of, spelling):
    assert times_of(TIMES.strftime(spelling)) == list(TIMES)


@pytest.mark.parametrize("clock", ["%H:%M", "%H%M", "%H.%M", "%I:%M %p", "%H%M%S", "1899-12-30 %H:%M:%S", "%H:%M LT"])
@pytest.mark.parametrize("date", ["%d/%m/%Y", "%Y-%m-%d 00:00:00", "%Y%m%d"])
def test_date_and_clock_in_columns_of_their_own(times_of, date, clock):
    assert times_of(TIMES.strftime(f"{date};{clock}"), "Date;Time") == list(TIMES)


def test_a_date_column_beside_a_full_time_stamp(times_of):
    assert times_of(TIMES.strftime("%Y-%m-%d;%Y-%m-%d %H:%M"), "Date;Timestamp") == list(TIMES)
    assert times_of(TIMES.strftime("%Y-%m-%d %H:%M;%H"), "Date;Hour") == list(TIMES)


def test_an_index_without_a_header(times_of):
    assert times_of(TIMES, "") == list(TIMES)


def test_counted_times(times_of):
    seconds = (TIMES - pd.Timestamp(0)).total_seconds().astype(int)
    assert times_of(seconds) == times_of(seconds * 1000) == times_of(seconds / 86_400 + 25_569) == list(TIMES)


def test_the_end_of_a_day_and_a_spreadsheets_rounding(times_of):
    assert times_of(["2021-03-11 24:00", "2021-03-12 12:29:59.997"]) == list(TIMES[:2])
    assert times_of(["2021-03-12 12:29:59.997"]) == [TIMES[1]]


@pytest.mark.parametrize(
    ("cell", "header", "zone"),
    [
        ("2021-07-01T14:00+02:00", "time", "Asia/Tokyo"),
        ("2021-07-01T17:30:00+0530", "time", None),
        ("20210701T1400+02:00", "time", None),
        ("01 Jul 2021 09:00 GMT-3", "time", None),
        ("01 Jul 2021 14:00 CEST", "time", None),
        ("2021-07-01 14:00", "time", "europe/copenhagen"),
        ("2021-07-01 08:30", "time", "UTC-03:30"),
        ("2021-07-01 13:00", "Time (UTC+1)", None),
        ("2021-07-01 14:00", "Time (CET)", None),
        ("2021-07-01 12:00", "Time (UTC)", "Asia/Tokyo"),
        ("2021-07-01 21:00;2021-07-01 12:00", "Local time;UTC", None),
        ("2021-07-01 08:30;-3,5", "Local time;UTC offset", None),
    ],
)
def test_zones(times_of, cell, header, zone):
    assert times_of([cell], header, time_zone=zone) == [pd.Timestamp("2021-07-01 12:00")]


@pytest.mark.parametrize("start", ["2021-03-27 22:00", "2021-10-30 22:00"])
@pytest.mark.parametrize("step", ["15min", "h"])
@pytest.mark.parametrize("direction", [1, -1])
def test_daylight_saving_loses_no_row(times_of, start, step, direction):
    utc = pd.date_range(start, periods=24, freq=step)[::direction]
    local = utc.tz_localize("UTC").tz_convert("Europe/Copenhagen").strftime("%Y-%m-%d %H:%M")
    assert times_of(local, time_zone="Europe/Copenhagen") == list(utc)


def test_local_time_without_a_zone_is_remarked_on(read):
    assert "Set time_zone" in read("Time (local),sog_kn\n2021-07-01 12:00,1").remarks[0]


def test_day_and_month_are_not_guessed(times_of):
    cells = ["01/01/21 00:00", "02/01/21 00:00", "03/01/21 00:00"]
    with pytest.raises(InputError, match=r'line 3.*02/01/21.*date_order = "day-first".*\[vessels.log\]'):
        times_of(cells)
    assert times_of(cells, date_order="day-first")[1] == pd.Timestamp("2021-01-02")
    assert times_of(cells, date_order="month-first")[1] == pd.Timestamp("2021-02-01")


def test_one_slip_does_not_decide_the_order(times_of):
    with pytest.raises(InputError, match="date_order"):
        times_of([f"{day:02d}/01/2021" for day in range(1, 12)] + ["01/13/2021"])


@pytest.mark.parametrize(
    ("cells", "order", "message"),
    [
        (["13/01/2021", "14/01/2021", "01/15/2021", "01/16/2021"], None, "other dates"),
        (["13/01/2021", "14/01/2021", "02/02/2021"], "month-first", "cannot be month-first"),
        (["2021-11-01", "2021-12-01", "13/01/2021", "14/01/2021"], None, "swapped"),
        (["12:00", "13:00"], None, "cannot be read as a date"),
        (["2021-01-01 12:00 PST"], None, "cannot be read as a date"),
    ],
)
def test_contradictions_are_refused(times_of, cells, order, message):
    with pytest.raises(InputError, match=message):
        times_of(cells, date_order=order)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(
    st.dates(pd.Timestamp("2001-01-01").date(), pd.Timestamp("2031-01-01").date()),
    st.sampled_from(["10s", "h", "24h", "170h"]),
    st.integers(1, 40),
    st.sampled_from(["%d/%m/%y", "%m/%d/%y", "%d-%m-%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y"]),
)
def test_dates_are_read_rightly_or_the_setting_is_named(times_of, start, step, count, spelling):
    times = pd.date_range(start, periods=count, freq=step)
    try:
        assert times_of(times.strftime(spelling + " %H:%M:%S")) == list(times)
    except InputError as error:
        assert "date_order" in error.cure and times.day.max() <= 12
