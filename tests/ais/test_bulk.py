"""The compiled fast path gives what the general code gives."""

import gzip
import io
import random
import threading
import zipfile
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from hullwise.ais import _archives, _bulk, _tracks
from hullwise.ais._scanner import scan
from hullwise.errors import InputError
from tests.ais.made import OTHER, line, northwards, text, track, zipped

pytestmark = pytest.mark.skipif(not _bulk.AVAILABLE, reason="Numba has no wheel for this platform")
LINES = text([*northwards(4), *northwards(3, mmsi=OTHER, name='"SEA, STAR"'), line(kind="AtoN"), line()]).split(b"\n")


def both_ways(read, content, chunk_bytes=1 << 20, interpreted=False, lines=5000, store_bytes=1 << 20, ships=()):
    """Returns how many distinct lines the scanner read as plain."""
    facts, rows = read(content, every_row=True, ships=ships)
    plain, loop = [], scan if interpreted else _bulk.compiled(scan)

    def counting(data, words, shape, scanned):
        before = scanned.filled[0]
        with np.errstate(over="ignore"):
            read = loop(data, words, shape, scanned)
        plain.append(scanned.filled[0] - before)
        return read

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_archives, "LARGE_BYTES", 0)
        patch.setattr(_archives, "CHUNK_BYTES", chunk_bytes)
        patch.setattr(_bulk, "GATHERED_BYTES", store_bytes)
        patch.setattr(_bulk, "LINES", lines)
        patch.setattr(_bulk, "compiled", lambda _: counting)
        fast_facts, fast_rows = read(content, every_row=True, ships=ships)
    if facts["rows_broken"]:  # The general code samples the hours of broken lines too.
        del facts["hours_seen"], fast_facts["hours_seen"]
    assert fast_facts == facts
    assert_frame_equal(fast_rows, rows, check_exact=True)
    return sum(plain)


def test_every_real_sample_reads_the_same(read, samples):
    for name, content in samples.items():
        assert both_ways(read, zipped({"a.csv": content}), 200_003) > 0.3 * content.count(b"\n"), name


@pytest.mark.parametrize(("one_in", "is_scanned"), [(2, True), (50, False)])
def test_a_listed_fleet_is_scanned_only_if_it_sends_much_of_the_file(read, samples, one_in, is_scanned):
    content = samples["dma26_2026-04-26_head"]
    ships = sorted(set(read(content)[1]["mmsi"]))[::one_in]
    assert bool(both_ways(read, content, 200_003, ships=ships)) == is_scanned


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ",", "lineterminator": "\r\n"}])
def test_another_layout_with_its_own_units_reads_the_same(read, options):
    frame = track().rename(columns={"sog": "speed (km/h)"}).assign(name="A B", draught=-0.0, length=54.5)
    assert both_ways(read, frame.to_csv(index=False, **options).encode()) == len(frame)


@pytest.mark.parametrize(
    "number", ["-0.0", "7.", ".5", "+3", "1e1", " 4", "-", "1.2.3", "1.23456789012345678", "9" * 30]
)
def test_odd_numbers_read_the_same(read, number):
    assert both_ways(read, text([*northwards(3), *[line(mmsi=OTHER, sog=number, draught=number)] * 2])) >= 3


@pytest.mark.parametrize("room", [{"lines": 7}, {"store_bytes": 0}])
def test_no_line_is_lost_when_the_scanner_runs_out_of_room(read, room):
    lines = [f"{219000001 + ship},1665831600,5,6,{name}" for ship in range(150) for name in ("A", '"B"')]
    content = "\n".join(["mmsi,time,lat,lon,name", *lines]).encode()
    assert both_ways(read, content, 2000, interpreted=True, **room) == 150


def test_a_damaged_large_archive_is_refused_and_leaves_no_thread(read, monkeypatch):
    packed = gzip.compress(text(northwards(3000)))
    monkeypatch.setattr(_archives, "LARGE_BYTES", 0)
    monkeypatch.setattr(_archives, "CHUNK_BYTES", 5000)
    monkeypatch.setattr(_bulk, "LINES", 100)
    threads = set(threading.enumerate())
    with pytest.raises(InputError, match="cut short or damaged"):
        read(packed[: len(packed) // 2])
    assert set(threading.enumerate()) <= threads


def test_a_member_whose_header_is_damaged_is_not_passed_over_as_another_kind(read, monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
        archive.writestr("a.csv", text(northwards(3)))
        archive.writestr("b.csv", b"\n".join([b"one", b"two", b"three"]))
    monkeypatch.setattr(_archives, "LARGE_BYTES", 0)
    with pytest.raises(InputError, match="cut short or damaged"):
        read(packed.getvalue().replace(b"three", b"thr33"))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(1, 9), st.integers(0, 170), st.integers(0, 170), st.text('",\r\n\0 1.-é', max_size=9))
    ),
    st.randoms(use_true_random=False),
)
def test_damaged_lines_read_the_same_and_no_index_leaves_its_array(read, damages, rng):
    body = LINES[1:-1] + [
        LINES[at][:start] + put.encode() + LINES[at][start + size :] for at, start, size, put in damages
    ]
    body += rng.sample(body, 3)
    rng.shuffle(body)
    assert both_ways(read, b"\n".join([*LINES[:10], *body]), interpreted=True, lines=9) >= 5


def test_the_search_among_runs_is_the_same_when_compiled(monkeypatch):
    rng = random.Random(3)
    seconds = np.cumsum([rng.randint(1, 60) for _ in range(1500)])
    lon = 11 + np.array([rng.choice([0, 0, 0, 3, rng.uniform(0, 2)]) for _ in seconds])
    judge = partial(_tracks.judge, np.arange(1500) // 500, seconds, 57 + seconds / 20_000, lon, 60)
    monkeypatch.setattr(_tracks, "is_loaded", lambda: False)
    interpreted = judge()
    monkeypatch.setattr(_tracks, "is_loaded", lambda: True)
    assert set(interpreted) == {_tracks.KEPT, _tracks.JUMP, _tracks.STRAY}
    assert judge().tolist() == interpreted.tolist()
