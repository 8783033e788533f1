import datetime
import io
import math

import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.errors import InputError
from hullwise.reading.scales import degree_on_scale, span_s

ROWS = [["Noon reports"], [], ["Date", "Time", "Steaming time", "SOG", "Remarks"]] + [
    [datetime.date(2024, 3, day), datetime.time(12, 30), datetime.timedelta(hours=24.5), 12.125] for day in (1, 2)
]
STYLES = {datetime.date: "dd/mm/yy", datetime.time: "hh:mm", datetime.timedelta: "[h]:mm"}


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Noon")
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            style = xlwt.easyxf(num_format_str=STYLES.get(type(value), "general"))
            if value is not None:
                sheet.write(
                    at, column, value / datetime.timedelta(1) if type(value) is datetime.timedelta else value, style
                )
    book.save(data := io.BytesIO())
    return data.getvalue()


BOOK = xls(ROWS)


def test_an_old_workbook_reads_as_its_text_does(read):
    text = "Time,Steaming time,SOG\n2024-03-01 12:30,24.5,12.125\n2024-03-02 12:30,24.5,12.125"
    pd.testing.assert_frame_equal(read(BOOK).frame, read(text).frame)


def test_an_old_workbook_past_a_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr("hullwise.reading.xls.MAX_XLS_CELLS", 1000)
    with pytest.raises(InputError, match="more than 1,000 cells"):
        read(xls([[None] * 255 + [1]] * 4))
    monkeypatch.setattr("hullwise.reading.xls.MAX_XLS_BYTES", 1000)
    with pytest.raises(InputError, match=r"\.xls file of more than"):
        read(BOOK)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(st.integers(8, len(BOOK)), st.binary(min_size=1, max_size=4), st.booleans())
def test_a_damaged_old_workbook_is_read_or_refused_in_words(read, at, junk, is_cut):
    try:
        assert len(read(BOOK[:at] + junk + BOOK[at + len(junk) :] * (not is_cut)).frame) <= 2
    except InputError as error:
        assert error.cure


@pytest.mark.parametrize(
    ("content", "name"),
    [('[{"time": 1}]', "JSON"), ("<html><table>", "a web page"), ("<?xml?>\n<a/>", "XML"), ("!AIVDM,1,1,,A,1", "NMEA")],
)
def test_another_format_is_named(read, content, name):
    with pytest.raises(InputError, match=f"this is {name}"):
        read(content)


@settings(derandomize=True, max_examples=100)
@given(st.integers(0, 12), st.sampled_from(["", "bft ", "f", "nw "]), st.sampled_from(["", " - gale", " (17-21 kn)"]))
def test_a_degree_stands_whatever_surrounds_it(degree, before, after):
    assert degree_on_scale(f"{before}{degree}{after}", "beaufort") == degree


@settings(derandomize=True, max_examples=100)
@given(st.integers(0, 40), st.integers(0, 23), st.integers(0, 59))
def test_a_span_in_every_spelling(days, hours, minutes):
    spellings = ["{d}.{h:02}:{m:02}:00", "{d} days {h}:{m:02}:00", "p{d}dt{h}h{m}m", "{all}:{m:02}", "{all}h {m}min"]
    found = {span_s(text.format(d=days, h=hours, m=minutes, all=24 * days + hours)) for text in spellings}
    assert found == {days * 86_400 + hours * 3600 + minutes * 60}


@settings(derandomize=True, max_examples=200)
@given(st.text("0123456789.,:-/ dhmptfb", max_size=12))
def test_no_text_breaks_them(text):
    degree = degree_on_scale(text, "douglas")
    assert (0 <= degree < 100 or degree == math.inf) and (span_s(text) or 0) >= 0
