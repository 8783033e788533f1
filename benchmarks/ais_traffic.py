"""Simulated days of Danish AIS traffic, in the archive's layout and with its proportions of faults."""

import zipfile
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path
from unittest import mock

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from isal import isal_zlib

FIRST_DAY = date(2024, 3, 1)
HEADER = (
    b"# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,"
    b"Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,"
    b"A,B,C,D\n"
)
STATIONS = 4500
MMSIS = 200_000_000 + np.random.default_rng(0).choice(500_000_000, STATIONS, replace=False)
_BASE_STATIONS, _AIDS = 70, 130
FLEET = sorted(MMSIS[-50:].tolist())
_COPIED_SHARE = 0.39
_NO_DESCRIPTION = "Unknown,Unknown,,Undefined,,,,Undefined,,Unknown,,AIS,,,,\n"


def write_archive(path: Path, rows: int, days: Sequence[int] = (0,), conflicting: float = 3e-4) -> Path:
    """A zip with one member of `rows` rows for each of `days`, which count from `FIRST_DAY`.

    A `conflicting` share of reports is out of place: half thrown 0.3 to 50 miles off on any ship, as by jamming, and
    half sent by second ships, each of which has a fifth of its MMSI's reports.
    """
    with (
        mock.patch("zipfile.zlib", isal_zlib),
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as out,
    ):
        for day in (FIRST_DAY + timedelta(days=number) for number in days):
            with out.open(f"aisdk-{day}.csv", "w", force_zip64=True) as member:
                member.write(HEADER)
                for hour in _hours(day, rows, conflicting):
                    member.write(hour)
    return path


def _hours(day: date, rows: int, conflicting: float) -> Iterator[bytes]:
    rng = np.random.default_rng(day.toordinal())
    number = np.arange(STATIONS)
    kind = np.select([number < _BASE_STATIONS, number < _BASE_STATIONS + _AIDS, number % 5 == 0], [0, 1, 2], 3)
    mmsi = np.select([kind == 0, kind == 1], [2_190_000 + number, 992_190_000 + number], MMSIS)
    speed_kn = np.where((kind > 1) & (rng.random(STATIONS) < 0.45), rng.uniform(4, 20, STATIONS), 0)
    rate = np.select([kind == 0, kind == 1, kind == 2, speed_kn > 0], [3.6, 0.5, 0.3, 2], 0.4)
    home_lat, home_lon = rng.uniform(54, 58.5, STATIONS), rng.uniform(6, 15, STATIONS)
    radius_nm, phase = rng.uniform(5, 40, STATIONS), rng.uniform(0, 2 * np.pi, STATIONS)
    shared = rng.random(STATIONS) < conflicting / 2 / 0.2
    types = ("Base Station", "AtoN", "Class B", "Class A")
    identity = pa.array([f"{types[k]},{m}" for k, m in zip(kind, mmsi, strict=True)])
    status = pa.array(["Under way using engine,0.0" if k == 3 else "Unknown value," for k in kind])
    described = pa.array([_NO_DESCRIPTION, *(_description(rng) for _ in number)])
    for hour in range(24):
        lines = rows // 24 + (hour < rows % 24)
        count = round(lines * (1 - _COPIED_SHARE))
        second, who = np.sort(rng.integers(0, 3600, count)), rng.choice(STATIONS, count, p=rate / rate.sum())
        angle = phase[who] + speed_kn[who] * (hour + second / 3600) / radius_nm[who]
        lat = home_lat[who] + radius_nm[who] * np.cos(angle) / 60 + rng.normal(0, 1e-5, count)
        lon = home_lon[who] + radius_nm[who] * np.sin(angle) / 60 / np.cos(np.radians(home_lat[who]))
        lat += np.where(rng.random(count) < conflicting / 2, 0.005 * 167 ** rng.random(count), 0)
        lon += 3 * (shared[who] & (rng.random(count) < 0.2))
        lost = rng.random(count) < 0.037
        course = np.degrees(angle + np.pi / 2) + rng.normal(0, 1, count)
        clock = pa.array([f"{day:%d/%m/%Y} {hour:02d}:{s // 60:02d}:{s % 60:02d}" for s in range(3600)])
        known = (kind[who] > 1) & (hour * 3600 + second > 360)
        text = pc.binary_join_element_wise(
            clock.take(second),
            identity.take(who),
            _fixed(np.where(lost, 91, lat), 6),
            _fixed(np.where(lost, 0, lon + rng.normal(0, 1e-5, count)), 6),
            status.take(who),
            _fixed(speed_kn[who] * rng.normal(1, 0.01, count), 1),
            _fixed(course % 359.9, 1),
            pa.array((course % 360).astype(int)).cast(pa.string()),
            described.take(np.where(known, who + 1, 0)),
            ",",
        )
        # Several shore stations hear one report, and their copies arrive a few lines apart.
        heard = np.r_[np.arange(count), rng.integers(0, count, lines - count)]
        text = text.take(heard[np.lexsort([rng.random(lines), second[heard]])])
        yield text.buffers()[2].to_pybytes()[: pc.sum(pc.binary_length(text)).as_py()]


def _fixed(values: np.ndarray, places: int) -> pa.Array:
    digits = pc.ascii_lpad(pa.array(np.rint(values * 10**places).astype(int)).cast(pa.string()), places + 1, "0")
    return pc.binary_replace_slice(digits, -places, -places, ".")


def _description(rng: np.random.Generator) -> str:
    def word(letters: int) -> str:
        return bytes(rng.integers(65, 91, letters, dtype=np.uint8)).decode()

    length = int(rng.integers(12, 300))
    destination = f'"{word(5)}, DK"' if rng.random() < 0.005 else word(7)
    return (
        f"{rng.integers(9_000_000, 9_999_999)},{word(4)},{word(5)} {word(6)},"
        f"{rng.choice(['Cargo', 'Tanker', 'Fishing', 'Passenger', 'Tug'])},,{length // 6},{length},GPS,"
        f"{length / 25 + 2:.1f},{destination},02/04/2024 06:00:00,AIS,{length - 9},9,{length // 12},{length // 12}\n"
    )
