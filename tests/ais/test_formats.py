import bz2
import csv
import gzip
import io
import lzma
import re
import zipfile
from datetime import datetime

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from hullwise.ais import _archives, _lines
from hullwise.ais.settings import AisSettings
from hullwise.errors import InputError
from tests.ais.made import HEADER, SHIP, drops, line, northwards, text, zipped

SOUND = text(northwards(30))


@pytest.mark.parametrize(
    ("name", "layout", "rows"),
    [
        ("dma22_2018-06-01_head", "Danish", 138),
        ("dma26_2022-10-15_ane_laesoe", "Danish", 735),
        ("dma26_2026-04-26_head", "Danish", 19_999),
        ("dma28_resaved_2021-09-07", "Danish", 99),
        ("noaa_2023-01-11", "MarineCadastre", 1000),
    ],
)
def test_real_files_agree_with_a_plain_reading_by_pandas(read, samples, name, layout, rows):
    facts, kept = read(samples[name])
    assert (facts["layout"], facts["rows_read"]) == (layout, rows)
    assert set(drops(facts)) <= {"not_ship", "bad_position", "duplicate"}
    plain = pd.read_csv(io.BytesIO(samples[name]))
    if layout == "Danish":
        plain = plain[plain["Type of mobile"].str.startswith("Class") & (plain["Latitude"] != 91)]
        plain = plain.assign(time=pd.to_datetime(plain["# Timestamp"], dayfirst=True), LAT=plain["Latitude"])
    else:
        plain = plain[plain["MMSI"] > 1e7].assign(time=pd.to_datetime(plain["BaseDateTime"]))
    assert len(kept) == len(plain.drop_duplicates(["MMSI", "time"]))
    assert set(zip(kept["mmsi"], kept["time"], kept["lat"], strict=True)) <= set(
        zip(plain["MMSI"], plain["time"], plain["LAT"], strict=True)
    )


@pytest.mark.parametrize("name", ["dma26_2026-04-26_head", "noaa_2023-01-11"])
def test_a_listed_fleet_gets_exactly_its_rows_of_all_traffic(read, samples, name):
    everything, every_ship = read(samples[name])
    ships = every_ship["mmsi"].unique()[::9][:100].tolist()
    facts, fleet = read(samples[name], ships=ships)
    assert_frame_equal(fleet, every_ship[every_ship["mmsi"].isin(ships)].reset_index(drop=True))
    assert facts["rows_read"] == everything["rows_read"]
    assert drops(facts)["other_ship"] > 800


def resaved(content, cell=str, header=True, columns=slice(None), **dialect):
    rows = list(csv.reader(io.StringIO(content.decode())))
    out = io.StringIO()
    body = [[cell(value) for value in row[columns]] for row in rows[1:]]
    csv.writer(out, **dialect).writerows([rows[0][columns]] * header + body)
    return out.getvalue().encode()


def comma(value):
    return value.replace(".", ",")


def dated(spelling):
    def respell(match):
        return datetime.strptime(match[0].decode(), "%d/%m/%Y %H:%M:%S").strftime(spelling).encode()

    return lambda content: re.sub(rb"(?m)^\d\d/\d\d/\d{4} \d\d:\d\d:\d\d", respell, content)


SAME_ROWS = {
    "oldest dialect": lambda c: resaved(c, comma, header=False, columns=slice(22), delimiter=";"),
    "22 columns": lambda c: resaved(c, columns=slice(22)),
    "columns reversed": lambda c: resaved(c, columns=slice(None, None, -1)),
    "semicolons": lambda c: resaved(c, comma, delimiter=";"),
    "tabs": lambda c: resaved(c, delimiter="\t"),
    "quoted decimal commas": lambda c: resaved(c, comma, quoting=csv.QUOTE_ALL),
    "byte-order mark": lambda c: c.decode().encode("utf-8-sig"),
    "utf-16": lambda c: c.decode().encode("utf-16"),
    "utf-16 unmarked": lambda c: c.decode().encode("utf-16-be"),
    "carriage returns": lambda c: c.replace(b"\n", b"\r"),
    "titles and empty rows": lambda c: (
        b"sep=,\nAIS export, October\n\n" + c.replace(b"\n", b"\n\n" + b"," * 25 + b"\n", 3)
    ),
    "capital header": lambda c: c.replace(HEADER.encode(), HEADER.upper().encode()),
    "rows end in a separator": lambda c: c.rstrip().replace(b"\n", b",\n").replace(b",\n", b"\n", 1) + b",",
    "no last line end": lambda c: c.rstrip(),
    "iso dates": dated("%Y-%m-%dT%H:%M:%S.000Z"),
    "points": dated("%d.%m.%y %H.%M.%S"),
    "american": dated("%m/%d/%Y %I:%M:%S %p"),
    "named months": dated("%d-%b-%Y %H:%M:%S"),
    "gzip": gzip.compress,
    "gzip in two parts": lambda c: gzip.compress(c[:999]) + gzip.compress(c[999:]),
    "bzip2": bz2.compress,
    "xz": lambda c: lzma.compress(c, preset=0),
    "zip": lambda c: zipped({"FtpRoot/ais_data/aisdk_20221015.csv": c, "__MACOSX/._a.csv": b"\0\5"}),
    "stored zip": lambda c: zipped({"a.csv": c}, zipfile.ZIP_STORED),
    "gzip in zip in zip": lambda c: zipped({"day.zip": zipped({"day.csv.gz": gzip.compress(c)})}),
}


@pytest.mark.parametrize("ships", [(), (SHIP,)])
@pytest.mark.parametrize("change", SAME_ROWS)
def test_another_dialect_or_container_gives_the_same_rows(read, crossing, change, ships):
    facts, rows = read(SAME_ROWS[change](crossing), ships=ships)
    assert drops(facts) == {"duplicate": 5}
    assert_frame_equal(rows, read(crossing)[1])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_names_keep_their_letters(read, encoding):
    assert read(text([line(name="LÆSØ")]).decode().encode(encoding))[1]["description"][0].startswith("LÆSØ")


def test_the_newer_marinecadastre_header_with_longitude_first(read):
    _, rows = read(b"mmsi,base_date_time,longitude,latitude,sog,cog\n367752440,2025-01-02 03:04:05,-70.5,43.25,1,2\n")
    assert rows.iloc[0, :6].tolist() == [367752440, datetime(2025, 1, 2, 3, 4, 5), 43.25, -70.5, 1, 2]


@pytest.mark.parametrize("time", ["2022-11-01T00:30:00+02:00", "44865.9375", "1667255400", "Oct 31 2022 10:30 pm"])
def test_other_ways_to_give_a_time(read, time):
    assert read(text([line(time)]))[1]["time"][0] == datetime(2022, 10, 31, 22, 30)


def test_open_day_and_month_name_the_setting_which_then_decides(read):
    content = text([line("7/9/2021 10:00"), line("7/9/2021 10:01")])
    with pytest.raises(InputError, match=r"cannot be told apart.*date_order.*\[ais\]"):
        read(content)
    for order, month in (("day-first", 9), ("month-first", 7)):
        assert set(read(content, settings=AisSettings(date_order=order))[1]["time"].dt.month) == {month}


def test_a_late_date_settles_the_whole_column(read, monkeypatch):
    monkeypatch.setattr(_archives, "CHUNK_BYTES", 1000)
    monkeypatch.setattr(_lines, "GATHERED_BYTES", 1000)
    facts, rows = read(text([*(line(f"7/9/2021 10:{minute:02d}") for minute in range(40)), line("7/13/2021 10:00")]))
    assert (drops(facts), set(rows["time"].dt.month)) == ({}, {7})


def test_the_publishers_dates_stay_day_first(read):
    content = text([*northwards(30, start=datetime(2021, 9, 7)), line("07/13/2021 00:00:00")])
    for options in ({}, {"name": "aisdk-2021-09-07.csv", "settings": AisSettings(date_order="month-first")}):
        facts, rows = read(content, **options)
        assert (drops(facts), set(rows["time"].dt.month)) == ({"broken": 1}, {9})


def test_other_files_in_an_archive_are_named_and_never_written(read, tmp_path):
    outside = tmp_path / "outside.csv"
    facts, rows = read(zipped({"README.txt": b"About these files", f"../../..{outside}": SOUND}))
    assert (len(rows), facts["message"]) == (30, "Ignored, since not AIS: README.txt.")
    assert not outside.exists()


def test_a_header_alone_is_a_file_without_rows(read):
    assert read(text([]))[0]["rows_read"] == 0


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (zipped({}), "empty"),
        (b"Dear colleague,\nhere are the data.\n", "no AIS header"),
        (SOUND.replace(b"Latitude", b"Bredde"), "no Latitude column"),
        (SOUND.replace(b"15/10/2022 ", b""), "no line has 26 fields with a readable date"),
        (SOUND.replace(b"\n", b"," * 300 + b"\n"), "limit of 300 columns"),
        (zipped({"[Content_Types].xml": b"<x/>"}), "Save the AIS rows as CSV"),
        (b"Rar!\x1a\x07\x00", "RAR archive"),
        (zipped({"a.csv": SOUND}, zipfile.ZIP_LZMA), "compression method 14"),
        (zipped({"a.csv": SOUND})[:-30], "cut short or damaged"),
        (gzip.compress(SOUND, mtime=0)[:-9], "cut short or damaged"),
        (zipped({"a": zipped({"b": zipped({"c": zipped({"d.csv": SOUND})})})}), "nested more than 3 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_file_and_the_cause(read, content, words):
    with pytest.raises(InputError, match=rf"input\.csv.*{words}"):
        read(content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped({"a.zip": zipped({"a.csv": content})})])
def test_expansion_past_the_limit_is_refused(read, monkeypatch, pack):
    monkeypatch.setattr(_archives, "FREE_EXPANSION_BYTES", 100_000)
    assert read(pack(SOUND))[0]["rows_kept"] == 30
    with pytest.raises(InputError, match="limit of 200 times"):
        read(pack(SOUND + b" " * 3_000_000))


def test_a_long_line_is_broken_and_an_endless_one_is_refused(read):
    assert drops(read(SOUND + b"x" * 2_000_000 + b"\n")[0]) == {"broken": 1}
    with pytest.raises(InputError, match="limit of 16 MB"):
        read(SOUND + b"x" * (_lines.MAX_LINE_BYTES + 1))


@settings(derandomize=True, deadline=None, max_examples=120)
@given(
    st.sampled_from([zipped({"a.csv": SOUND}), gzip.compress(SOUND, mtime=0)]), st.floats(0, 0.999), st.integers(1, 255)
)
def test_a_damaged_byte_in_an_archive_is_harmless_or_refused(read, archive, place, change):
    damaged = bytearray(archive)
    damaged[int(place * len(archive))] ^= change
    try:
        _, rows = read(bytes(damaged))
    except InputError as error:
        assert "input.csv" in str(error)
    else:
        assert_frame_equal(rows, read(SOUND)[1])


def test_exported_positions_keep_their_measures_and_a_lacking_speed_is_remarked(read):
    rows = b"mmsi,time,lat,lon,sog_kn,cog_deg,heading_deg,draught_m\n219000734,2022-10-15 11:00:00,57,11,9.5,1,2,3\n"
    facts, kept = read(rows)
    assert kept[["sog_kn", "cog_deg", "heading_deg", "draught_m"]].to_numpy().tolist() == [[9.5, 1, 2, 3]]
    assert facts["message"] is None
    assert "no SOG column" in read(rows.replace(b"sog_kn", b"pace"))[0]["message"]


def test_lines_without_a_header_may_end_in_a_separator(read):
    lines = [row.replace(",", ";").replace(".", ",") + ";" for row in northwards(30)]
    assert_frame_equal(read("\n".join(lines).encode())[1], read(SOUND)[1])
