"""Tell an AIS file's format by its content, and read every format but CSV into tables."""

import re
import tempfile
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from hullwise.ais import _nested, _nmea
from hullwise.ais._archives import FREE_EXPANSION_BYTES, MAX_EXPANSION
from hullwise.ais._columns import MAX_COLUMNS, SAMPLE_ROWS, NoLayoutError, is_known
from hullwise.ais._layout import HEAD_BYTES
from hullwise.ais._lines import as_text, blocks, distinct, utf8_bytes
from hullwise.ais.settings import AisSettings

MAX_GROUP_BYTES = 2_000_000_000
"""Of a Parquet file's row group, unpacked."""
_RECORDS_A_TABLE = 10_000
_ROWS_A_TABLE = 100_000
_LEAST_ROW_BYTES = 50
"""What a row counts for against the limit of expansion."""


def format_of(head: bytes) -> str:
    if head.startswith(b"PAR1"):
        return "Parquet"
    text = next(utf8_bytes(iter([head[:HEAD_BYTES]])), b"").lstrip()
    if text.startswith(b"<") and re.search(rb"<(\w+:)?gpx\b|<!DOCTYPE gpx", text):
        return "GPX"
    is_undecoded = _nmea.SENTENCE.search(text) and b'"lat' not in text.lower()
    if re.match(rb'\{\s*["}]|\[\s*[\[{\]]', text) and not is_undecoded:
        return "JSON lines" if re.match(rb"\{[^\n]*\n\s*?^\{", text, re.M) else "JSON"
    if text.startswith((b"<?xml", b"<kml")):
        return "XML"
    first = text.split(b"\n", 1)[0].lower()
    # Some tables keep each row's sentence in a column.
    has_header = b"mmsi" in first and b"lat" in first and not re.search(rb"vd[mo],", first)
    is_nmea = _nmea.SENTENCE.search(text) or re.match(rb"\$G[A-Z]{4},", text)
    return "NMEA" if is_nmea and not has_header else "CSV"


def tables(
    kind: str, chunks: Iterator[bytes], path: Path, name: str | None, scratch: Path, settings: AisSettings
) -> Iterator[pa.Table]:
    """The rows under the file's own names, some thousands at a time. Raises `NoLayoutError`."""
    if kind == "XML":
        raise NoLayoutError("this is XML, but not GPX")
    if kind == "Parquet":
        return _parquet_tables(chunks, scratch)
    known = lru_cache(maxsize=1000)(partial(is_known, settings=settings))
    if kind in ("JSON", "GPX"):
        text = utf8_bytes(chunks)
        return _tables_of(_nested.json_records(text, known) if kind == "JSON" else _nested.gpx_records(_trimmed(text)))
    cut = blocks(chunks if kind == "NMEA" else utf8_bytes(chunks), path, name)
    lines = (line for block in cut for line in bytes(block).split(b"\n"))
    return _tables_of(_nmea.records(lines) if kind == "NMEA" else _nested.json_line_records(lines, known))


def first_rows(table: pa.Table) -> list[tuple[str, ...]]:
    heads = (distinct(column.combine_chunks()) for column in table.slice(0, SAMPLE_ROWS).columns)
    return list(zip(*(as_text(values).take(at).to_pylist() for values, at in heads), strict=True))


def _trimmed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    return chain([next(chunks, b"").lstrip()], chunks)


def _tables_of(records: Iterator[_nested.Record]) -> Iterator[pa.Table]:
    names: dict[str, None] = {}
    while batch := list(islice(records, _RECORDS_A_TABLE)):
        for record in batch:
            if len(names) < MAX_COLUMNS:
                names |= dict.fromkeys(record)
        # An empty record stands for a damaged one, which must not pass for an empty row.
        cells = ([record.get(name) if record else "?" for record in batch] for name in islice(names, MAX_COLUMNS))
        texts = (pa.array(["" if cell is None else str(cell) for cell in column], pa.binary()) for column in cells)
        yield pa.table(dict(zip(names, texts, strict=False)))


def _parquet_tables(chunks: Iterator[bytes], scratch: Path) -> Iterator[pa.Table]:
    with tempfile.TemporaryFile(dir=scratch) as copy:  # Its index is at its end, and it may come out of an archive.
        copy.writelines(chunks)
        size = copy.tell()
        try:
            facts = pq.read_metadata(copy)
            _check_parquet(facts, size)
            leaves = [facts.schema.column(index) for index in range(facts.num_columns)]
            flat = {leaf.path: leaf.physical_type for leaf in leaves if not leaf.max_repetition_level}
            # As dictionaries, one long text that every row repeats stays one.
            texts = [path for path, kind in flat.items() if kind == "BYTE_ARRAY"]
            file = pq.ParquetFile(copy, metadata=facts, read_dictionary=texts, buffer_size=1 << 20, pre_buffer=False)
            for batch in file.iter_batches(_ROWS_A_TABLE, columns=list(flat), use_threads=False):
                table, outer = pa.table(batch).flatten(), batch.schema.names
                yield table.rename_columns(
                    [name if name in outer else name.split(".")[-1] for name in table.schema.names]
                )
        except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
            if isinstance(error, OSError) and error.errno:
                raise
            raise NoLayoutError("this Parquet file is cut short or damaged", True, "Fetch or copy it again.") from None


def _check_parquet(facts: pq.FileMetaData, size: int) -> None:
    groups = [facts.row_group(number) for number in range(facts.num_row_groups)]
    unpacked = sum(max(group.total_byte_size, _LEAST_ROW_BYTES * group.num_rows) for group in groups)
    limits = {
        f"has more than the limit of {MAX_COLUMNS} columns": facts.num_columns > MAX_COLUMNS,
        f"expands to more than the limit of {MAX_EXPANSION} times its size": (
            unpacked > FREE_EXPANSION_BYTES + MAX_EXPANSION * size
        ),
        f"has a row group over the limit of {MAX_GROUP_BYTES / 1e9:g} GB": any(
            group.total_byte_size > MAX_GROUP_BYTES for group in groups
        ),
    }
    for problem in filter(limits.get, limits):
        raise NoLayoutError(f"this Parquet file {problem}", True, "Save the AIS columns alone, in smaller files.")
    if b"ProjectedCRS" in (facts.metadata or {}).get(b"geo", b""):
        cure = "Save it with longitude and latitude (EPSG:4326)."
        raise NoLayoutError("this GeoParquet file has projected coordinates", True, cure)
