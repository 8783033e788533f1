"""Set aside the lines of unlisted ships by their first bytes, which is far cheaper than parsing them."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hullwise.ais._layout import Layout
from hullwise.ais._reports import Flags

_TIME_BYTES = len("01/06/2018 00:00:00")

# 24 bytes of a line, as `,Class A,219000734,` after the time or `367752440,` at the start. An MMSI's first eight
# digits are looked up; the parser sorts out the few ships that share them with a listed one.
_WINDOW = np.dtype("V24")
_DANISH = np.dtype(
    {"names": ["kind", "mmsi", "after"], "formats": ["<u8", "<u8", "u1"], "offsets": [0, 9, 18], "itemsize": 24}
)
_MMSI_FIRST = np.dtype({"names": ["mmsi", "after"], "formats": ["<u8", "u1"], "offsets": [0, 9], "itemsize": 24})
_SLOT_BITS = 18
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Screen:
    """Judges only lines spelled exactly as their publisher spells them. All others go on to the parser."""

    def __init__(self, layout: Layout, ships: tuple[int, ...]) -> None:
        self.separator = layout.separator
        self.danish = [layout.columns.at.get(name) for name in ("time", "mobile", "mmsi")] == [0, 1, 2]
        self.mmsi_first = layout.columns.at["mmsi"] == 0 and "mobile" not in layout.columns.at
        self.maybe_listed = np.zeros(1 << _SLOT_BITS, bool)
        self.maybe_listed[_slots(np.array([_word(f"{mmsi:09d}") for mmsi in ships], np.uint64))] = True

    def __call__(self, lines: pa.BinaryArray) -> tuple[Flags, Flags]:
        """Which lines are surely not from ships, and which are surely from other ships."""
        none, mark = np.zeros(len(lines), bool), self.separator
        _, offsets, data = lines.buffers()
        if not (self.danish or self.mmsi_first) or data.size < _TIME_BYTES + _WINDOW.itemsize:
            return none, none
        edges, skip = np.frombuffer(offsets, np.int32), _TIME_BYTES if self.danish else 0
        windows = np.ndarray((data.size - _WINDOW.itemsize + 1,), _WINDOW, data, strides=(1,))
        seen = windows[np.minimum(edges[:-1] + skip, len(windows) - 1)].view(_DANISH if self.danish else _MMSI_FIRST)
        long_enough, start = np.diff(edges) >= skip + _WINDOW.itemsize, seen["mmsi"].copy()
        digits = (start & _word("\xf0" * 8)) == _word("0" * 8)
        unlisted = long_enough & digits & (seen["after"] == ord(mark)) & ~self.maybe_listed[_slots(start)]
        if not self.danish:
            return none, unlisted
        kind = seen["kind"].copy()
        not_ship = (kind == _word(f"{mark}Base Station")) | (kind == _word(f"{mark}AtoN{mark}99"))
        ship = (kind == _word(f"{mark}Class A")) | (kind == _word(f"{mark}Class B"))
        return long_enough & not_ship, ship & unlisted


def _word(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(text[:8].encode("latin-1"), "little"))


def _slots(words: NDArray[np.uint64]) -> NDArray[np.intp]:
    return ((words * _MIXER) >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
