"""The fast path for large archives, whose lines are a head of plain numbers and a tail that describes the ship.

Only the heads are read here. The distinct tails, which are few, and any line that is not plain go to the general code,
so both ways give the same fields.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from hullwise.ais._compiled import AVAILABLE, compiled
from hullwise.ais._fields import BY_ROW, Fields, line_fields, pieces
from hullwise.ais._layout import Layout
from hullwise.ais._lines import GATHERED_BYTES
from hullwise.ais._reports import Integers
from hullwise.ais._scanner import FIRST_TEXT, ODD, TAIL, Scanned, Shape, scan, words_of
from hullwise.ais.channels import TRACK

LINES = 150_000
"""The distinct lines that are checked together. Twice as many were no quicker, and need more memory."""
_NUMBERS = ("mmsi", *TRACK)
_IN_EVERY_HEAD = ("mmsi", "time", "lat", "lon")


class Bulk:
    """Threads can share it."""

    def __init__(self, layout: Layout, head_fields: int) -> None:
        at = layout.columns.at
        self.numbers = [name for name in _NUMBERS if at.get(name, head_fields) < head_fields]
        self.texts = [name for name in at if at[name] < head_fields and name not in _NUMBERS]
        number_at, text_at = np.full((2, head_fields), -1, np.int32)
        number_at[[at[name] for name in self.numbers]] = range(len(self.numbers))
        text_at[[at[name] for name in self.texts]] = range(FIRST_TEXT, FIRST_TEXT + len(self.texts))
        marks = ord(layout.separator), ord(layout.columns.decimal)
        self.shape = Shape(number_at, text_at, layout.fields - head_fields, *marks)
        in_tail = {name: index - head_fields for name, index in at.items() if index >= head_fields}
        self.tail = replace(layout, columns=replace(layout.columns, at=in_tail), fields=self.shape.tail_fields)
        self._spare: list[Scanned] = []

    @classmethod
    def of(cls, layout: Layout) -> "Bulk | None":
        """None unless the ship, the time and the place come before all that describes her."""
        at = layout.columns.at
        head_fields = min((index for name, index in at.items() if name not in BY_ROW), default=0)
        in_head = all(at.get(name, head_fields) < head_fields for name in _IN_EVERY_HEAD)
        return (
            cls(layout, head_fields) if AVAILABLE and in_head and layout.columns.decimal != layout.separator else None
        )

    def scan(self, blocks: Iterator[memoryview]) -> Iterator[Scanned]:
        """Each block of whole lines is scanned as it comes, while it is still in the processor's cache."""
        loop, scanned = compiled(scan), None
        for block in blocks:
            data = np.frombuffer(block, np.uint8)
            while len(data):
                scanned = scanned or self._room(len(data))
                if len(data := data[loop(data, words_of(data), self.shape, scanned) :]):
                    yield scanned
                    scanned = None
        if scanned:
            yield scanned

    def _room(self, block_bytes: int) -> Scanned:
        """An empty one that this block surely fits."""
        if self._spare and len((spare := self._spare.pop()).stored_words) >= 2 * block_bytes:
            return spare.cleared()
        return Scanned.empty(self.shape, LINES, GATHERED_BYTES + 2 * block_bytes)

    def recycle(self, scanned: Scanned) -> None:
        """Take back one whose fields are no longer needed, since fresh memory costs as much as a scan."""
        self._spare.append(scanned)

    def fields(self, scanned: Scanned) -> tuple[Fields | None, Integers, pa.BinaryArray]:
        """The fields of the distinct plain lines, how often each came, and all other lines."""
        lines, text = scanned.filled[0], pa.py_buffer(scanned.store[: scanned.filled[1]])
        numbered, copies = scanned.numbered[:, :lines], scanned.copies[:lines].astype(np.int64)

        def cut(kind: int, mark_bytes: int = 0) -> pa.BinaryArray:
            starts, sizes = scanned.spans[kind, : scanned.counts[kind]].T
            return pieces(text, starts, starts + sizes - mark_bytes)

        if not lines:
            return None, copies, cut(ODD)
        described, _, _ = line_fields(cut(TAIL), self.tail)
        cells = {name: pa.array(row[:lines]) for name, row in zip(self.numbers, scanned.values, strict=True)}
        for kind, name in enumerate(self.texts, FIRST_TEXT):
            cells[name] = pa.DictionaryArray.from_arrays(numbered[kind], cut(kind, mark_bytes=1), safe=False)
        for name, texts in described.cells.items():
            cells[name] = pa.DictionaryArray.from_arrays(numbered[TAIL], texts, safe=False)
        return Fields(cells, described.labels, described.label_at.take(numbered[TAIL])), copies, cut(ODD)
