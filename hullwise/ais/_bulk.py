"""The fast path for large archives, whose lines are a head of plain numbers and a tail that describes the ship.

Only the heads are read here. The distinct tails, which are few, and any line that is not plain go to the general code,
so both ways give the same fields.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from hullwise.ais._compiled import AVAILABLE, compiled
from hullwise.ais._fields import BY_ROW, Fields, line_fields, pieces
from hullwise.ais._layout import Layout
from hullwise.ais._lines import split_lines
from hullwise.ais._reports import Integers
from hullwise.ais._scanner import FIRST_TEXT, LINE, TAIL, scan
from hullwise.ais.channels import TRACK

_NUMBERS = ("mmsi", *TRACK)
_IN_EVERY_HEAD = ("mmsi", "time", "lat", "lon")


class Bulk:
    """Holds no state that a block changes, so threads can share it."""

    def __init__(self, layout: Layout, head_fields: int) -> None:
        self.layout, at = layout, layout.columns.at
        self.numbers = [name for name in _NUMBERS if at.get(name, head_fields) < head_fields]
        self.texts = [name for name in at if at[name] < head_fields and name not in _NUMBERS]
        self.number_at, self.text_at = np.full((2, head_fields), -1, np.int32)
        self.number_at[[at[name] for name in self.numbers]] = range(len(self.numbers))
        self.text_at[[at[name] for name in self.texts]] = range(FIRST_TEXT, FIRST_TEXT + len(self.texts))
        in_tail = {name: index - head_fields for name, index in at.items() if index >= head_fields}
        self.tail = replace(layout, columns=replace(layout.columns, at=in_tail), fields=layout.fields - head_fields)

    @classmethod
    def of(cls, layout: Layout) -> "Bulk | None":
        """None unless the ship, the time and the place come before all that describes her."""
        at = layout.columns.at
        head_fields = min((index for name, index in at.items() if name not in BY_ROW), default=0)
        in_head = all(at.get(name, head_fields) < head_fields for name in _IN_EVERY_HEAD)
        return (
            cls(layout, head_fields) if AVAILABLE and in_head and layout.columns.decimal != layout.separator else None
        )

    def __call__(self, block: memoryview) -> tuple[Fields | None, Integers, list[pa.BinaryArray]]:
        """Of one or more whole lines: the fields of the distinct plain ones, how often each came, and all others."""
        text, marks = pa.py_buffer(block), (ord(self.layout.separator), ord(self.layout.columns.decimal))
        words = np.ndarray((max(0, len(block) - 7),), np.uint64, block, strides=(1,))
        values, numbered, plain, copies, spans, counts, read = compiled(scan)(
            np.frombuffer(block, np.uint8), words, self.number_at, self.text_at, *marks
        )

        def cut(kind: int, rows: slice | Integers = slice(None), mark_bytes: int = 0) -> pa.BinaryArray:
            starts, sizes = spans[kind, : counts[kind]][rows].T
            return pieces(text, starts, starts + sizes - mark_bytes)

        if plain.any():
            described, sound, _ = line_fields(cut(TAIL), self.tail)
            plain &= sound[numbered[TAIL]]
        odd = np.flatnonzero(~plain)
        unread = memoryview(bytes(block[read:]))  # A copy, so that the block is freed while these lines wait.
        others = [cut(LINE, odd).take(np.repeat(np.arange(len(odd)), copies[odd])), split_lines(unread)]
        if not plain.any():
            return None, copies[plain], others
        if len(odd):
            values, numbered, copies = values.compress(plain, axis=1), numbered.compress(plain, axis=1), copies[plain]
        tail_at = (np.cumsum(sound) - 1)[numbered[TAIL]]
        cells = {name: pa.array(row) for name, row in zip(self.numbers, values, strict=True)}
        for kind, name in enumerate(self.texts, FIRST_TEXT):
            cells[name] = pa.DictionaryArray.from_arrays(numbered[kind], cut(kind, mark_bytes=1), safe=False)
        for name, texts in described.cells.items():
            cells[name] = pa.DictionaryArray.from_arrays(tail_at, texts, safe=False)
        return Fields(cells, described.labels, described.label_at[tail_at]), copies.astype(np.int64), others
