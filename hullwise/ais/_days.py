"""Judge each ship's day, and keep the reports with their verdicts in one Parquet file a day.

Reports that were dropped stay in the file, exact copies aside: another file may overturn the verdict.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from hullwise.ais._motion import Findings, Units, blank_faults, convert
from hullwise.ais._reports import (
    DAY_S,
    MEASURES,
    REPORT,
    Flags,
    Integers,
    Reports,
    Rows,
    Sorter,
    mmsi_of,
    report_keys,
    seconds_of,
    track_of,
)
from hullwise.ais._threads import map_ahead
from hullwise.ais._tracks import DUPLICATE, IN_OTHER_FILE, KEPT, STATIC, judge
from hullwise.bearings import Floats

COUNTED_AS = ("rows_kept", "rows_duplicate", "rows_jump", "rows_stray", "rows_in_other_file", "rows_bad_position")
"""The column of `ais_files` for each verdict."""

_SCHEMA = pa.schema(
    [
        pa.field("mmsi", pa.int64(), nullable=False),
        pa.field("time", pa.timestamp("us"), nullable=False),
        *((name, pa.float64()) for name in MEASURES),
        pa.field("description", pa.dictionary(pa.int32(), pa.string()), nullable=False),
        pa.field("verdict", pa.int8(), nullable=False),
    ]
)


@dataclass
class Written:
    """How many rows of each source got each verdict, the span of the times, and what the positions contradict."""

    counts: list[Counter[str]]
    span_s: list[int] = field(default_factory=list)
    findings: Findings = field(default_factory=lambda: defaultdict(set))


def write_days(
    sorter: Sorter, max_speed_kn: float, target: Callable[[str], Path], sources: int = 1, units: Units | None = None
) -> Written:
    """Clean what the sorter holds. `target` names the file for a day given as `YYYY-MM-DD`."""
    descriptions, batches = sorter.finish()
    written, open_day = Written([Counter() for _ in range(sources)]), None
    with ExitStack() as files:
        for table, tally, findings in map_ahead(partial(_clean, descriptions, max_speed_kn, sources, units), batches):
            for remark, ships in findings.items():
                written.findings[remark] |= ships
            for counts, row in zip(written.counts, tally.tolist(), strict=True):
                counts.update(dict(zip(COUNTED_AS, row, strict=True)))
            seconds = table["time"].to_numpy().view(np.int64) // 1_000_000
            if len(placed := seconds[table["verdict"].to_numpy() != STATIC]):
                span = [*written.span_s, int(placed.min()), int(placed.max())]
                written.span_s = [min(span), max(span)]
            days = seconds // DAY_S
            for start, end in pairwise([*np.flatnonzero(np.diff(days, prepend=-1)), len(days)]):
                if days[start] != open_day:
                    files.close()
                    open_day = days[start]
                    writer = files.enter_context(writer_of(target(str(open_day.astype("datetime64[D]"))), _SCHEMA))
                writer.write_table(table.slice(start, end - start))
    return written


def read_day(path: Path, source: int, sorter: Sorter) -> Counter[str]:
    """Hand a day's file back to a sorter. Returns the counts of its old verdicts."""
    tally = np.zeros(len(COUNTED_AS), np.int64)
    with pq.ParquetFile(path) as file:
        for group in range(file.num_row_groups):
            table = file.read_row_group(group, use_threads=False)
            rows = np.zeros(len(table), REPORT)
            rows["key"] = report_keys(table["mmsi"].to_numpy(), table["time"].to_numpy().view(np.int64) // 1_000_000)
            for name in MEASURES:
                rows[name] = table[name].to_numpy()
            described = table["description"].combine_chunks()
            rows["description"], rows["source"] = described.indices.to_numpy(), source
            sorter.add(Reports(rows, described.dictionary.cast(pa.binary())))
            tally += np.bincount(table["verdict"].to_numpy(), minlength=len(COUNTED_AS))
    return Counter(dict(zip(COUNTED_AS, tally.tolist(), strict=True)))


def writer_of(path: Path, schema: pa.Schema, statistics: Sequence[str] = ()) -> pq.ParquetWriter:
    """A writer with the encodings that are quickest for reports."""
    return pq.ParquetWriter(
        path,
        schema,
        compression="zstd",
        compression_level=-3,  # A third quicker than level 1, and 2 % larger.
        use_dictionary=["description", "sog_kn", "cog_deg"],
        column_encoding=dict.fromkeys(("mmsi", "time"), "DELTA_BINARY_PACKED")
        | dict.fromkeys(("lat", "lon", "heading_deg", "draught_m"), "BYTE_STREAM_SPLIT"),
        write_statistics=list(statistics),
        write_batch_size=16_384,
    )


def _clean(
    descriptions: pa.StringArray, max_speed_kn: float, sources: int, units: Units | None, rows: Rows
) -> tuple[pa.Table, NDArray[np.int64], Findings]:
    convert(rows, units, max_speed_kn)
    order, copy = _sorted_and_copies(rows)
    tally = _tally(rows["source"][order[copy]], _duplicate_kinds(rows["source"], order, copy), sources)
    rows = rows.take(order[~copy])
    key, columns = rows["key"].copy(), {name: rows[name].copy() for name in MEASURES}
    seconds = seconds_of(key)
    verdict, static = np.full(len(key), STATIC, np.int8), np.isnan(columns["lat"])
    placed = np.flatnonzero(~static) if static.any() else slice(None)
    track = track_of(key)
    verdict[placed] = judge(
        track[placed], seconds[placed], columns["lat"][placed], columns["lon"][placed], max_speed_kn
    )
    if static.any():
        # A draught that came on a row of its own holds for the ship's reports of that day.
        sent = pd.Series(np.where(static, columns["draught_m"], np.nan)).groupby(track).ffill().groupby(track).bfill()
        columns["draught_m"] = np.where(np.isnan(columns["draught_m"]) & ~static, sent, columns["draught_m"])
    # Only now, since of two reports in one second the first may be the stray.
    kept = np.flatnonzero(verdict == KEPT)
    again = np.diff(key[kept], prepend=-1) == 0
    verdict[kept[again]] = _duplicate_kinds(rows["source"], kept, again)
    findings = blank_faults(key, columns, kept[~again])
    arrays = [
        pa.array(mmsi_of(key)),
        pa.array(seconds * 1_000_000, pa.timestamp("us")),
        *map(_with_nulls, columns.values()),
        pa.DictionaryArray.from_arrays(rows["description"].copy(), descriptions, safe=False),
        pa.array(verdict),
    ]
    return pa.Table.from_arrays(arrays, schema=_SCHEMA), tally + _tally(rows["source"], verdict, sources), findings


def _sorted_and_copies(rows: Rows) -> tuple[NDArray[np.intp], Flags]:
    """The order of the rows, and which of them then repeat the time and place of the one before."""
    keys = rows["key"].copy()
    order = np.argsort(keys, kind="stable")
    same = np.diff(keys[order], prepend=-1) == 0
    tied = np.flatnonzero(same | np.roll(same, -1))
    # Ties go by content, the fullest report first, so that the order of lines and files does not matter.
    ties = rows.take(order[tied])
    missing = np.sum([np.isnan(ties[name]) for name in MEASURES], axis=0)
    ranks: Sequence[NDArray[np.generic]] = [
        *(ties[name] for name in ("source", "description", *MEASURES[2:])),
        *(missing, ties["lon"], ties["lat"], ties["key"]),
    ]
    settled = np.lexsort(ranks)
    order[tied] = order[tied][settled]
    same[tied[1:]] &= (np.diff(ties["lat"][settled]) == 0) & (np.diff(ties["lon"][settled]) == 0)
    return order, same


def _duplicate_kinds(source: NDArray[np.int32], order: Integers, repeats: Flags) -> NDArray[np.int8]:
    """The verdict on each of the rows in `order` that `repeats` the one before."""
    at = np.flatnonzero(repeats)
    original = np.maximum.accumulate(np.where(repeats[at - 1], 0, at - 1))
    return np.where(source[order[at]] == source[order[original]], np.int8(DUPLICATE), np.int8(IN_OTHER_FILE))


def _with_nulls(values: Floats) -> pa.DoubleArray:
    # Several times as fast as `from_pandas=True`.
    given = np.packbits(~np.isnan(values), bitorder="little")
    return pa.Array.from_buffers(pa.float64(), len(values), [pa.py_buffer(given), pa.py_buffer(values)])


def _tally(source: NDArray[np.int32], verdict: NDArray[np.int8], sources: int) -> NDArray[np.int64]:
    kinds = len(COUNTED_AS)
    return np.bincount(source * kinds + verdict, minlength=sources * kinds).reshape(sources, kinds)
