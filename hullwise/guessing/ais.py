"""Guess `[ais.columns]` for a file whose headers are not known. The guess is only shown, never applied."""

import csv
import re
import tempfile
from contextlib import closing
from itertools import chain
from pathlib import Path

from hullwise.ais._archives import list_members, stream_texts
from hullwise.ais._columns import NoLayoutError
from hullwise.ais._formats import first_rows, format_of, tables
from hullwise.ais._layout import HEAD_BYTES
from hullwise.ais.channels import LAYOUT
from hullwise.ais.settings import AisSettings
from hullwise.guessing.columns import Guess, guess_columns, likely_header
from hullwise.identity import Register
from hullwise.reading.header_row import Header
from hullwise.reading.settings import TableSettings

_MMSI = re.compile(r"[2-7]\d{8}(\.0)?")
_DEGREES = re.compile(r"-?(1[0-7]|\d)?\d[.,]\d{3,}")
_BEYOND_THE_POLES = re.compile(r"-?(9\d|1\d\d)[.,].*")


def guess_mapping(path: Path, settings: AisSettings, register: Register) -> list[Guess]:
    """As for logs; and MMSIs and positions, which AIS cannot do without, also by their values alone."""
    if not (header := _header(path, settings)):
        return []
    guesses = guess_columns(header, LAYOUT, register)
    known = {*header.sources, *(guess.name for guess in guesses)}
    taken = {source.header for sources in header.sources.values() for source in sources}
    taken |= {name for guess in guesses for name in guess.headers}
    free = [at for at, name in enumerate(header.names) if name and name not in taken]
    if "mmsi" not in known:
        guesses += [Guess("mmsi", (header.names[at],)) for at in free if header.mostly(at, _MMSI)][:1]
    lacking = [name for name in ("lat", "lon") if known.isdisjoint((name, "geometry"))]
    degrees = [at for at in free if header.mostly(at, _DEGREES)][: len(lacking)]
    degrees.sort(key=lambda at: header.mostly(at, _BEYOND_THE_POLES))
    doubt = "latitude and longitude are told by their values alone, and may be the other way round"
    return guesses + [
        Guess(name, (header.names[at],), None, (doubt,)) for name, at in zip(lacking, degrees, strict=False)
    ]


def _header(path: Path, settings: AisSettings) -> Header | None:
    """Of the first table in the file, which is unpacked to a few rows of text for the shared reader."""
    with tempfile.TemporaryDirectory() as folder:
        sample = Path(folder) / "sample.csv"
        for member in list_members(path)[:5]:
            with closing(stream_texts(member, Path(folder))) as streams:
                name, chunks = next(streams, (None, iter(())))
                head = next(chunks, b"")
                if (kind := format_of(head)) == "CSV":
                    sample.write_bytes(head[:HEAD_BYTES])
                elif kind in ("NMEA", "GPX"):
                    continue
                else:
                    try:
                        table = next(tables(kind, chain([head], chunks), path, name, Path(folder), settings))
                    except (NoLayoutError, StopIteration):
                        continue
                    with sample.open("w", encoding="utf-8", newline="") as file:
                        csv.writer(file).writerows([table.column_names, *first_rows(table)])
            if header := likely_header(sample, LAYOUT, TableSettings(columns=settings.columns)):
                return header
    return None
