"""Formats other than the archives' CSV: each gives the same reports, survives damage, and has its limits."""

import bz2
import gzip
import io
import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pyais
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal
from pytest import approx

from assets import ais
from hullwise.ais import _archives
from hullwise.ais.settings import AisSettings
from hullwise.errors import InputError
from resources.inbox.mappings import guessed_mappings
from tests.ais.made import OTHER, SHIP, START, drops, make_home, materialise, track, zipped

TRACK = track()
MEASURED = ["mmsi", "time", "lat", "lon", "sog_kn", "cog_deg"]


def parquet(frame, **metadata):
    pq.write_table(pa.table(frame).replace_schema_metadata(metadata), buffer := io.BytesIO())
    return buffer.getvalue()


def as_json(frame, lines=False):
    return frame.to_json(orient="records", date_format="iso", lines=lines).encode()


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


def geojson(frame):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat")]},
            "properties": row,
        }
        for row in json.loads(as_json(frame))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1).encode()


def aisstream(frame):
    return "\n".join(
        json.dumps(
            {
                "Message": {
                    "PositionReport": {
                        "Cog": row.cog,
                        "Latitude": row.lat,
                        "Longitude": row.lon,
                        "Sog": row.sog,
                        "Timestamp": 7,
                    }
                },
                "MetaData": {"MMSI": row.mmsi, "time_utc": f"{row.time}.000000123 +0000 UTC", "x_y": float("nan")},
            }
        )
        for row in frame.itertuples()
    ).encode()


def gpx(frame):
    points = "".join(
        f'<trkpt lat="{row.lat}" lon="{row.lon}"><time>{row.time.isoformat()}Z</time><course>{row.cog}</course>'
        f"<extensions><g:speed>{row.sog * 1852 / 3600}</g:speed></extensions></trkpt>\n"
        for row in frame.itertuples()
    )
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<gpx xmlns:g="g"><wpt lat="1" lon="1"/>'
    return f"{head}<trk><name>Læsø tur</name><trkseg>{points}</trkseg></trk></gpx>".encode()


def nmea(frame, line="\\s:1,c:{unix}*00\\{sentence}"):
    lines = []
    for row in frame.itertuples():
        fields = {"type": 1, "mmsi": row.mmsi, "lat": row.lat, "lon": row.lon, "speed": row.sog, "course": row.cog}
        sentence = pyais.encode_dict(fields | {"heading": 511})[0]
        lines.append(line.format(unix=int(row.time.timestamp()), time=row.time, sentence=sentence))
    return "\n".join(lines).encode()


def with_points(frame, encode):
    return frame.assign(geometry=encode(shapely.points(frame["lon"], frame["lat"]))).drop(columns=["lat", "lon"])


TEXTS = {
    "json": as_json(TRACK),
    "json lines": as_json(TRACK, lines=True),
    "gpx": gpx(TRACK),
    "nmea": nmea(TRACK),
}
FORMATS = TEXTS | {
    "json under a ship": b'{"mmsi": %d, "positions": %s}' % (SHIP, as_json(TRACK.drop(columns="mmsi"))),
    "json after a status": b'[{"ERROR": false}, %s]' % as_json(TRACK),
    "json with nested parts": aisstream(TRACK),
    "geojson": geojson(TRACK).replace(b"{", b'{"dataUpdatedTime": "2024-01-01T10:00:00Z",', 1),
    "csv with the time of its export": csv(TRACK.rename(columns={"time": "dt_pos"}).assign(timestamp=START)),
    "csv with a hidden mmsi": csv(TRACK.assign(mmsi="ab12cd")),
    "gatehouse": nmea(TRACK, "$PGHP,1,{time:%Y,%m,%d,%H,%M,%S},0,219,2,,1,09*17\n{sentence}"),
    "nmea after a date": nmea(TRACK, "{time:%d/%m/%Y %H:%M:%S} {sentence}"),
    "nmea after a count": nmea(TRACK, "{unix}000;{sentence}"),
    "nmea before a count": nmea(TRACK, "{sentence},r003669945,{unix}"),
    "nmea among gps": nmea(TRACK, "$GPZDA,{time:%H%M%S.00,%d,%m,%Y},00,00*60\n{sentence}"),
    "nmea before a labelled time": nmea(TRACK, "{sentence} ( MMSI: 219000009, timestamp: {time:%Y%m%d%H%M%S})"),
    "nmea left undecoded in json": nmea(TRACK, '{{"rxtime":"{time:%Y%m%d%H%M%S}","nmea":["{sentence}"]}}'),
    "parquet": parquet(TRACK),
    "parquet with a zone": parquet(TRACK.assign(time=TRACK["time"].dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo"))),
    "parquet of text": parquet(TRACK.astype(str)),
    "parquet of counts": parquet(TRACK.assign(time=TRACK["time"].dt.as_unit("ms").astype(int) * 1.0)),
    "geoparquet": parquet(with_points(TRACK, shapely.to_wkb)),
    "geoparquet of pairs": parquet(with_points(TRACK, lambda points: [{"x": p.x, "y": p.y} for p in points])),
    "parquet in a zip": zipped({"a.parquet": parquet(TRACK)}),
    "csv with points": csv(with_points(TRACK, shapely.to_wkt)),
    "csv with a date and a clock": csv(TRACK.assign(date=TRACK["time"].dt.date, time=TRACK["time"].dt.time)),
    "csv with a row of units": csv(TRACK.assign(sog=TRACK["sog"] * 1.852)).replace(b"\n", b"\n,,deg,deg,km/h,deg\n", 1),
    "csv with degrees and minutes": csv(TRACK.assign(lat=[f"57°{(lat - 57) * 60:07.4f}'N" for lat in TRACK["lat"]])),
    "zst": pa.compress(csv(TRACK), "zstd", asbytes=True),
    "json lines in bz2": bz2.compress(as_json(TRACK, lines=True)),
}
RESAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: f"\n{text}\n".replace("\n", " \n\n").encode(),
}


@pytest.fixture(scope="module")
def assert_the_track(read):
    def check(content, **options):
        facts, rows = read(content, folders=[str(SHIP)], **options)
        assert (drops(facts), facts["message"]) == ({}, None)
        assert_frame_equal(rows[MEASURED], TRACK.set_axis(MEASURED, axis=1), check_dtype=False, rtol=0, atol=2e-5)

    return check


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_gives_the_same_reports(assert_the_track, kind):
    assert_the_track(FORMATS[kind])


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("kind", TEXTS)
def test_a_resaved_copy_reads_like_the_clean_one(assert_the_track, kind, change):
    assert_the_track(RESAVED[change](TEXTS[kind].decode()))


def test_positions_as_sent_are_read_where_the_headers_tell_the_scale_and_else_refused(read):
    raw = TRACK.assign(lat=(TRACK["lat"] * 600_000).round(), lon=(TRACK["lon"] * 600_000).round(), sog=120, draught=95)
    rows = read(as_json(raw.assign(navstat=0, dest="AARHUS")))[1]
    assert rows["lat"].tolist() == approx(TRACK["lat"].tolist(), abs=1e-5)
    assert (rows["sog_kn"].tolist(), rows["draught_m"].max()) == (approx([12] * len(raw)), approx(9.5))
    with pytest.raises(InputError, match=r'"lat" holds 34200000.*no latitude in degrees.*decimal degrees'):
        read(as_json(raw))


def test_signal_k_names_each_ship_in_her_context(read):
    def delta(row):
        values = [{"path": "navigation.position", "value": {"latitude": row.lat, "longitude": row.lon}}]
        updates = [{"timestamp": f"{row.time.isoformat()}Z", "values": values}]
        return json.dumps({"context": f"vessels.urn:mrn:imo:mmsi:{row.mmsi}", "updates": updates})

    two = pd.concat([TRACK, track(lat=55, mmsi=OTHER)])
    rows = read("\n".join(map(delta, two.itertuples())).encode())[1]
    assert rows.groupby("mmsi")["lat"].min().to_dict() == {SHIP: 57, OTHER: 55}


def test_unknown_headers_take_the_mapping_of_logs(read, assert_the_track):
    foreign = TRACK.assign(time=TRACK["time"] - timedelta(hours=3), sog=TRACK["sog"] * 1.852)
    foreign.columns = ["Alus", "Aika", "Leveys", "Pituus", "Nopeus", "Suunta"]
    columns = dict(zip(MEASURED, foreign.columns, strict=True)) | {"sog_kn": {"header": "Nopeus", "unit": "km/h"}}
    for content in (csv(foreign, sep=";", decimal=","), as_json(foreign), parquet(foreign)):
        assert_the_track(content, settings=AisSettings(columns=columns, time_zone="America/Sao_Paulo"))
        with pytest.raises(InputError, match=r'(CSV|JSON|Parquet) file.*no Latitude.*"Leveys".*\[ais\]'):
            read(content)


@pytest.mark.parametrize("write", [csv, as_json, parquet])
def test_the_guessed_mapping_can_be_pasted(tmp_path, write):
    foreign = track(lat=37.123, lon=122.456, course=40)[["mmsi", "time", "lon", "lat", "sog", "cog"]]
    content = gzip.compress(write(foreign.set_axis(["Alus", "Aika", "Pituus", "Leveys", "Nopeus", "Suunta"], axis=1)))
    (text,) = guessed_mappings(make_home(tmp_path, {"a.gz": content}), ["inbox/ais/a.gz"])
    assert "unsure: latitude and longitude" in text
    home = make_home(tmp_path, settings=text.partition("\n")[2])
    rows = materialise(home, (ais.ais_files, ais.ais_positions))["ais_positions"]
    assert rows[["mmsi", "time", "lon", "lat", "sog_kn"]].values.tolist() == foreign.iloc[:, :5].values.tolist()


def test_static_messages_in_several_parts_survive_other_traffic_between_them(read):
    sizes = {"to_bow": 150, "to_stern": 30, "to_port": 10, "to_starboard": 20, "draught": 9.5, "ship_type": 80}
    first, second = pyais.encode_dict({"type": 5, "mmsi": SHIP, "imo": 9074729, "shipname": "TEST ONE", **sizes})
    station = pyais.encode_dict({"type": 4, "mmsi": 2190064, "lat": 56, "lon": 11})[0]
    stamp, lines = f"\\c:{int(pd.Timestamp(START).timestamp())}*00\\", nmea(TRACK).decode().split("\n")
    lines[1:2] = [stamp + first, lines[1], second, stamp + station, second, lines[2][:-1] + "x"]
    facts, rows = read("\n".join(lines).encode(), every_row=True)
    assert drops(facts) == {"broken": 2, "not_ship": 1, "bad_position": 1}
    assert rows["description"][rows["lat"].isna()].item().split("\x1f") == [
        "TEST ONE",
        "9074729",
        "",
        "80",
        "180",
        "30",
    ]
    assert set(rows["draught_m"]) == {9.5}


def test_fields_that_first_come_late_in_a_json_file_are_read(read, monkeypatch):
    monkeypatch.setattr("hullwise.ais._formats._RECORDS_A_TABLE", 5)
    static = {"mmsi": SHIP, "dimension": {"A": 150, "B": 30, "C": 10, "D": 20}, "shipType": 70}
    _, rows = read(as_json(TRACK, lines=True) + json.dumps(static).encode(), every_row=True)
    assert rows["description"][rows["lat"].isna()].item().endswith("70\x1f180\x1f30")


REFUSED = {
    "NMEA with no time at all": nmea(TRACK, "{sentence}"),
    "NMEA has no AIS sentence": b"$GPGLL,4916.45,N,12311.12,W,225444,A*1D",
    "XML, but not GPX": b'<?xml version="1.0"?><kml/>',
    "Give one object for each report": TRACK.to_json(date_format="iso").encode(),
    "GPX file has no Timestamp": gpx(TRACK).replace(b"time>", b"ele>"),
    "GPX file holds no reports": b"<gpx><rte/></gpx>",
    "GPX is cut short or damaged at line": gpx(TRACK)[:-40],
    "GPX declares entities": b'<!DOCTYPE gpx [<!ENTITY a "aaaa">]><gpx>&a;</gpx>',
    "GPX is nested deeper than the limit of 32": b"<gpx>" + b"<a>" * 100_000,
    "GPX has a value longer than the limit of 1 MB": b'<gpx a="' + b"x" * 3_000_000,
    "JSON is cut short": as_json(TRACK)[:-40],
    "JSON is nested deeper than the limit of 32": b"[" * 100_000,
    "JSON has a value longer than the limit of 1 MB": b'[{"' + b"x" * 3_000_000,
    "more than the limit of 300 fields": json.dumps(dict.fromkeys(map(str, range(400)), 1)).encode(),
    "Parquet file is cut short": parquet(TRACK)[:-40],
    "Parquet file has more than the limit of 300 columns": parquet({str(at): [1] for at in range(301)}),
    "Parquet file expands to more than the limit": parquet({"mmsi": np.ones(3_000_000, np.int8)}),
    "projected coordinates": parquet(with_points(TRACK, shapely.to_wkb), geo='{"crs": {"type": "ProjectedCRS"}}'),
    "archive is cut short": pa.compress(csv(TRACK), "zstd", asbytes=True)[:-9],
    "have a date but no time of day": csv(TRACK.assign(time=TRACK["time"].dt.date)),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_refusal_names_the_format_and_the_fault_or_limit(read, words):
    with pytest.raises(InputError, match=rf"input\.csv.*{words}"):
        read(REFUSED[words])


def test_zst_has_the_limit_of_expansion_too(read, monkeypatch):
    monkeypatch.setattr("hullwise.ais._archives.FREE_EXPANSION_BYTES", 100_000)
    with pytest.raises(InputError, match="limit of 200 times"):
        read(pa.compress(csv(TRACK) + b" " * 3_000_000, "zstd", asbytes=True))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.sampled_from([*TEXTS, "parquet", "geoparquet", "geojson", "zst", "csv with points"]),
    st.floats(0, 1),
    st.integers(0, 9),
    st.binary(max_size=6) | st.text('"{}[]<>,:\\*!&\n', max_size=4).map(str.encode),
)
def test_damage_anywhere_is_counted_or_refused_but_never_a_crash(read, kind, place, lost, rubbish):
    content, at = FORMATS[kind], int(place * len(FORMATS[kind]))
    try:
        facts, rows = read(content[:at] + rubbish + content[at + lost :], folders=[str(SHIP)])
    except InputError as error:
        assert "input.csv" in str(error)
        assert kind not in ("json lines", "nmea") or at < 200
    else:
        drops(facts)
        assert len(rows) >= len(TRACK) - 2 or kind not in ("json lines", "nmea")


@settings(derandomize=True, deadline=None, max_examples=20)
@given(
    st.sampled_from([as_json, geojson, nmea, parquet, gpx]),
    st.floats(-80, 80),
    st.floats(-179, 179),
    st.integers(0, 359),
)
def test_any_track_comes_back_as_it_was_written(read, write, lat, lon, course):
    written = track(4, lat=lat + 0.3, lon=lon, course=course, mmsi=OTHER)
    _, rows = read(gzip.compress(write(written)), folders=[str(OTHER)])
    assert rows["time"].tolist() == written["time"].tolist()
    assert rows[MEASURED[2:]].to_numpy() == approx(written.iloc[:, 2:].to_numpy(), abs=2e-5)


@pytest.mark.parametrize("chunk_bytes", range(300, 312))
def test_nan_in_json_may_lie_across_two_chunks(read, monkeypatch, chunk_bytes):
    monkeypatch.setattr(_archives, "CHUNK_BYTES", chunk_bytes)
    records = TRACK.assign(time=TRACK["time"].astype(str), heading=np.nan, draught=-np.inf).to_dict("records")
    assert read(json.dumps(records).encode(), "a.json")[0]["rows_kept"] == len(TRACK)
