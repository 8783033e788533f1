import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.errors import InputError
from hullwise.reading import delimited

HEADER = "time,stw_kn,shaft_power_kw,water_temp_c"
ROWS = [f"2021-01-13 {hour:02d}:00,12.{hour},{4200 + hour}.5,9.25" for hour in range(10)]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"


def column(read, header, cells, name, **settings):
    rows = [f"2021-01-13 00:{minute:02d};{cell}" for minute, cell in enumerate(cells)]
    return read("\n".join([f"time;{header}", *rows]), **settings).frame[name].tolist()


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    marks=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", "."), (",", ",")]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    title=st.sampled_from(["", "sep=;\n", "M/V Læsø; log, January\n\nDate,2021-02-01\n"]),
    header=st.sampled_from([HEADER, HEADER.upper(), "Time (UTC),Log speed [kn],Shaft Power (kW),Sea temp °C"]),
    footer=st.sampled_from(["", "Exported by the bridge\n", "# end\n\x1a"]),
    pad=st.sampled_from(["{}", " {} ", '"{}"']),
    backwards=st.booleans(),
)
def test_however_it_is_saved_it_reads_the_same(read, encoding, marks, line_end, title, header, footer, pad, backwards):
    delimiter, decimal = marks
    pad = '"{}"' if delimiter == decimal else pad
    rows = [header, *ROWS[:: -1 if backwards else 1]]
    lines = [delimiter.join(pad.format(cell.replace(".", decimal)) for cell in row.split(",")) for row in rows]
    reading = read((title + "\n".join(lines) + "\n" + footer).replace("\n", line_end).encode(encoding))
    pd.testing.assert_frame_equal(reading.frame, read(CLEAN).frame)
    assert not reading.remarks


@settings(derandomize=True, deadline=None, max_examples=120)
@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 30),
    st.binary(max_size=5) | st.text('",;\n:/-e9 ', max_size=5).map(str.encode),
)
def test_damage_is_refused_in_words_or_accounted_for(read, at, cut, junk):
    data = CLEAN.encode()
    try:
        reading = read(data[:at] + junk + data[at + cut :])
    except InputError as error:
        assert at <= len(HEADER) and error.cure
        return
    counts = reading.counts
    assert counts["rows_read"] == len(reading.frame) + counts["rows_unreadable"] + counts["rows_duplicate"]
    assert len(reading.frame) >= len(ROWS) - 2


@pytest.mark.parametrize(
    "bad",
    [
        "2021-01-13 10:00,12.5,42",
        "2021-01-13 10:00,12,5,4200,9",
        "2021-02-30 10:00,12.5,4200,9",
        '"yesterday,12.5,4200,9',
        ",12.5,4200,9",
    ],
)
def test_a_bad_row_is_counted_and_named(read, bad):
    reading = read("\n".join([HEADER, ROWS[0], "", bad, *ROWS[1:]]))
    pd.testing.assert_frame_equal(reading.frame, read(CLEAN).frame)
    assert reading.counts["rows_unreadable"] == 1 and "(line 4)" in reading.remarks[0]


def test_remarks_may_hold_quotes_and_line_breaks(read, monkeypatch):
    notes = ['"two\nlines, really"', '6" pipe', '"unclosed', "", '"a ""word"""', 'ends"', "", '"x,\ny\nz"', "", ""]
    text = "\n".join([HEADER + ",Remarks", *(f"{row},{note}" for row, note in zip(ROWS, notes, strict=True))])
    expected = read(CLEAN).frame
    pd.testing.assert_frame_equal(read(text).frame, expected)
    monkeypatch.setattr(delimited, "_BLOCK_CHARS", 70)
    pd.testing.assert_frame_equal(read(CLEAN).frame, expected)


def test_a_row_of_units(read):
    frame = read("Time;STW;Power;Sea temp\nUTC;[m/s];MW;K\n2021-01-13 00:00;5,144;4,2;283,15").frame
    assert frame.loc[0, ["stw_kn", "shaft_power_kw", "water_temp_c"]].tolist() == pytest.approx([10, 4200, 10], 1e-3)


def test_joined_files_may_repeat_the_header_but_not_reorder_it(read):
    reading = read("\n".join([HEADER, *ROWS[:6], "\ufeff" + HEADER, *ROWS[4:]]))
    pd.testing.assert_frame_equal(reading.frame, read(CLEAN).frame)
    assert reading.counts["rows_duplicate"] == 2 and not reading.counts["rows_unreadable"]
    with pytest.raises(InputError, match=r"line 12.*another order"):
        read(CLEAN + "time,water_temp_c,shaft_power_kw,stw_kn\n2021-01-14 00:00,9,4200,12")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["4.219,5", "4.219", "980"], [4219.5, 4219, 980]),
        (["4,219.5", "4,219", "0.5"], [4219.5, 4219, 0.5]),
        (["4 219,5", "4\u202f219", "4'219", "4,2e3", "4219 kW"], [4219.5, 4219, 4219, 4200, 4219]),
        (["4219", "n/a", "-", "#DIV/0!", "-999", "-3", "4 MW", "1e999"], [4219, *[np.nan] * 4, 0, np.nan, np.nan]),
    ],
)
def test_numbers(read, cells, values):
    assert column(read, "shaft_power_kw", cells, "shaft_power_kw") == pytest.approx(values, nan_ok=True)


def test_thousands_are_not_guessed(read):
    with pytest.raises(InputError, match=r'line 2.*"4.219".*decimal = '):
        column(read, "shaft_power_kw", ["4.219"], "shaft_power_kw")
    assert column(read, "shaft_power_kw", ["4.219"], "shaft_power_kw", decimal=",") == [4219]
    assert column(read, "shaft_power_kw;stw_kn", ["4.219;12,5"], "shaft_power_kw") == [4219]
    assert column(read, "stw_kn", ["12.125"], "stw_kn") == [12.125]


def test_positions_and_bearings(read):
    assert column(read, "lat", ["55°30.0'N", "S 12 15 36", "55,5N", "91"], "lat") == pytest.approx(
        [55.5, -12.26, 55.5, np.nan], nan_ok=True
    )
    assert column(read, "lon", ["012-30.0W", "154deg 15.0min E", "12.5E"], "lon") == [-12.5, 154.25, 12.5]
    assert column(read, "heading", ["NNE", "-90", "0", "511"], "heading_deg") == pytest.approx(
        [22.5, 270, 0, np.nan], nan_ok=True
    )


def test_watts_in_a_kilowatt_column_are_named(read):
    with pytest.raises(InputError, match=r'line 2.*4,219,000 kW.*unit = "W"'):
        column(read, "shaft_power_kw", [4219000, 0, 0, 0, 4300000], "shaft_power_kw")
    mapping = {"shaft_power_kw": {"header": "shaft_power_kw", "unit": "W"}}
    assert column(read, "shaft_power_kw", [4219000], "shaft_power_kw", columns=mapping) == [4219]


def test_an_implausible_value_costs_only_itself(read):
    reading = read(CLEAN.replace("12.3,", "123,"))
    assert reading.frame["stw_kn"].isna().tolist() == [row == 3 for row in range(10)]
    assert reading.frame["shaft_power_kw"].notna().all()
    assert "implausible: 123" in reading.remarks[0] and "line 5" in reading.remarks[0]


def test_a_minor_column_in_the_wrong_unit_is_left_out(read):
    reading = read(CLEAN.replace("9.25", "68"))
    assert "water_temp_c" not in reading.frame and "°F" in reading.remarks[0]


def test_workbooks(read):
    def row(day, hour):
        return [None, datetime.datetime(2021, 1, day), datetime.time(hour), 1.234, "4 200,5"]

    header = [None, "Date", "Time", "Log speed\n(kn)", "Power (kW)"]
    data = workbook(Cover=[["Log"]], Jan=[["Title"], [], header, row(1, 0), [], row(1, 1)], More=[header, row(2, 0)])
    frame = read(data).frame
    assert frame["time"].dt.strftime("%d %H").tolist() == ["01 00", "01 01", "02 00"]
    assert set(frame["stw_kn"]) == {1.234} and set(frame["shaft_power_kw"]) == {4200.5}
    assert len(read(data, sheet="more").frame) == 1
    with pytest.raises(InputError, match="Cover, Jan, More"):
        read(data, sheet="Feb")
    with pytest.raises(InputError, match="damaged or cut short"):
        read(data[: len(data) // 2])


def test_a_workbook_that_expands_beyond_reason_is_refused(read):
    with zipfile.ZipFile(data := io.BytesIO(workbook(Log=[])), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b" " * 12_000_000)
    with pytest.raises(InputError, match="expands over 100 times"):
        read(data.getvalue())


def test_a_workbook_too_large_to_hold_is_refused(read, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "time", "stray"
    book.save(data := io.BytesIO())
    with pytest.raises(InputError, match=r"more than 25,000,000 cells.*stray"):
        read(data.getvalue())
    monkeypatch.setattr("hullwise.reading.workbook.MAX_TEXT_BYTES", 50_000)
    with zipfile.ZipFile(data := io.BytesIO(workbook(Log=[])), "a") as archive:
        archive.writestr("xl/worksheets/sheet2.xml", '<c r="A1" t="s"><v>0</v></c>' * 100)
    with zipfile.ZipFile(data) as source, zipfile.ZipFile(repeated := io.BytesIO(), "w") as archive:
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>{'x' * 1000}</t></si></sst>")
        for name in set(source.namelist()) - {"xl/sharedStrings.xml"}:
            archive.writestr(name, source.read(name))
    with pytest.raises(InputError, match="MB of text"):
        read(repeated.getvalue())


def test_rows_of_a_workbook_are_named_as_the_spreadsheet_numbers_them(read):
    rows = [[], [], [None, "Time", "STW"], *([None, datetime.datetime(2021, 1, 1, n), 12] for n in range(3))]
    assert 'sheet "Log", row 7' in read(workbook(Log=[*rows, [None, "soon", 12]], Empty=[])).remarks[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old or password-protected"),
        (bytes(range(256)) * 20, "headers that are known"),
        (CLEAN + "9" * 1_000_001, "line 12.*1,000,000 characters"),
        ("a," * 20_000, "more than 16,384 cells"),
        (CLEAN.replace("time", "Stamp"), "no column for time.*columns.time"),
        (CLEAN.replace(".", ","), "decimal commas"),
    ],
    ids=lambda value: None if len(value) < 40 else "",
)
def test_refusals_name_the_cause(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
