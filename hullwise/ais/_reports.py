"""Reports as fixed-size records, and a sorter that holds any number of them in bounded memory."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Integers = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

DAY_S = 86_400
MEASURES = ("lat", "lon", "sog_kn", "cog_deg", "heading_deg", "draught_m")
REPORT = np.dtype([("key", "i8"), *((name, "f8") for name in MEASURES), ("description", "i4"), ("source", "i4")])
Rows = NDArray[np.void]

BATCH_ROWS = 125_000
ROWS_IN_MEMORY = 4_000_000

_SECOND_BITS, _MMSI_BITS = 17, 30
_OPAQUE = np.dtype((np.void, REPORT.itemsize))


def report_keys(mmsi: Integers, seconds: Integers) -> Integers:
    """One number that sorts by day, ship and time."""
    day = seconds // DAY_S
    return (((day << _MMSI_BITS) | mmsi) << _SECOND_BITS) | (seconds - day * DAY_S)


def track_of(keys: Integers) -> Integers:
    """A number for each ship's day."""
    return keys >> _SECOND_BITS


def day_of(keys: Integers) -> Integers:
    return keys >> (_SECOND_BITS + _MMSI_BITS)


def mmsi_of(keys: Integers) -> Integers:
    return track_of(keys) & ((1 << _MMSI_BITS) - 1)


def seconds_of(keys: Integers) -> Integers:
    return day_of(keys) * DAY_S + (keys & ((1 << _SECOND_BITS) - 1))


def track_order(keys: Integers) -> Integers:
    """An order that brings each track's reports together, and otherwise keeps theirs."""
    at, tracks = pd.factorize(track_of(keys), sort=True)
    return np.argsort(at.astype(np.min_scalar_type(len(tracks))), kind="stable")  # A radix sort.


@dataclass
class Reports:
    """Records whose `description` is an index into `descriptions`."""

    rows: Rows
    descriptions: pa.BinaryArray


@dataclass
class _Run:
    """Records by track, in memory or from a byte offset in the spill file. Track `i` starts at row `starts[i]`."""

    rows: Rows | int
    tracks: Integers
    starts: Integers


class Sorter:
    """Takes reports in any order, and gives them back in batches of whole tracks, by day and ship."""

    def __init__(self, spill: IO[bytes]) -> None:
        self._spill = spill
        self._descriptions = pa.array([], pa.binary())
        self._waiting: list[Reports] = []
        self._runs: list[_Run] = []
        self._rows = self._waiting_rows = 0

    def add(self, reports: Reports) -> None:
        self._waiting.append(reports)
        self._waiting_rows += len(reports.rows)
        if self._waiting_rows >= BATCH_ROWS // 2:  # So a scanned part is a run by itself, and needs no joining.
            self._close_run()

    def finish(self) -> tuple[pa.StringArray, Iterator[Rows]]:
        """The descriptions as text, the fullest first, and the batches, each still to be sorted within itself."""
        self._close_run()
        try:
            texts = self._descriptions.cast(pa.string())
        except pa.ArrowInvalid:
            texts = pa.array([_decoded(raw) for raw in self._descriptions.to_pylist()], pa.string())
        sizes = pa.table({"size": pc.utf8_length(texts), "text": texts})
        order = pc.sort_indices(sizes, [("size", "descending"), ("text", "ascending")]).to_numpy()
        return texts.take(order), self.batches(np.argsort(order).astype(np.int32))

    def batches(self, rank: NDArray[np.int32] | None = None) -> Iterator[Rows]:
        """`rank` gives the descriptions new numbers."""
        self._close_run()
        if not self._runs:
            return
        tracks, which = np.unique(np.concatenate([run.tracks for run in self._runs]), return_inverse=True)
        sizes = np.bincount(which, np.concatenate([np.diff(run.starts) for run in self._runs]))
        _, firsts = np.unique((np.cumsum(sizes) - sizes) // BATCH_ROWS, return_index=True)
        for low, high in pairwise([*tracks[firsts], tracks[-1] + 1]):
            rows = _joined([self._slice(run, low, high) for run in self._runs])
            if rank is not None:
                rows["description"] = rank[rows["description"]]
            yield rows

    def _slice(self, run: _Run, low: int, high: int) -> Rows:
        start, end = run.starts[np.searchsorted(run.tracks, [low, high])].tolist()
        if not isinstance(run.rows, int):
            return run.rows[start:end]
        self._spill.seek(run.rows + start * REPORT.itemsize)
        return np.frombuffer(self._spill.read((end - start) * REPORT.itemsize), REPORT)

    def _close_run(self) -> None:
        if not self._waiting:
            return
        # Descriptions are numbered in order of first appearance, so the known ones keep their numbers.
        encoded = pa.concat_arrays([self._descriptions, *(part.descriptions for part in self._waiting)])
        encoded = encoded.dictionary_encode()
        numbers, offset = encoded.indices.to_numpy(), len(self._descriptions)
        for part in self._waiting:
            part.rows["description"] = numbers[offset + part.rows["description"]]
            offset += len(part.descriptions)
        rows = self._waiting[0].rows if len(self._waiting) == 1 else _joined([part.rows for part in self._waiting])
        if (np.diff(tracks := track_of(rows["key"])) < 0).any():
            order = track_order(rows["key"])
            rows, tracks = rows.take(order), tracks.take(order)
        starts = np.flatnonzero(np.diff(tracks, prepend=-1))
        run = _Run(rows, tracks[starts], np.append(starts, len(rows)))
        self._rows += len(rows)
        if self._rows > ROWS_IN_MEMORY:
            run.rows = self._spill.seek(0, io.SEEK_END)
            self._spill.write(rows.view(np.uint8).data)
        self._runs.append(run)
        self._descriptions, self._waiting, self._waiting_rows = encoded.dictionary, [], 0


def _joined(parts: list[Rows]) -> Rows:
    # NumPy would copy records field by field.
    return np.concatenate([part.view(_OPAQUE) for part in parts]).view(REPORT)


def _decoded(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")
