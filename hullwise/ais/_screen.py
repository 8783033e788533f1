"""Set aside the lines of unlisted ships by their first bytes, which is far cheaper than parsing them."""

import numpy as np
from numpy.typing import NDArray

from hullwise.ais._layout import Layout
from hullwise.ais._times import TIME_BYTES, Flags

_MMSI_DIGITS = 9
_SLOT_BITS = 18
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Screen:
    """Judges only lines spelled exactly as their publisher spells them. All others go on to the parser."""

    def __init__(self, layout: Layout, ships: tuple[int, ...]) -> None:
        self.separator = layout.separator
        self.danish = [layout.columns.get(name) for name in ("time", "mobile", "mmsi")] == [0, 1, 2]
        self.mmsi_first = layout.columns["mmsi"] == 0 and "mobile" not in layout.columns
        self.maybe_listed = np.zeros(1 << _SLOT_BITS, bool)
        self.maybe_listed[_slots(np.array([_word(f"{mmsi:09d}") for mmsi in ships], np.uint64))] = True

    def __call__(self, data: NDArray[np.uint8], starts: NDArray[np.int32]) -> tuple[Flags, Flags]:
        """Which lines are surely not from ships, and which are surely from other ships."""
        words = np.ndarray((len(data) - 7,), "<u8", data.data, strides=(1,))  # Eight bytes from every offset.
        at, mark, none = starts.astype(np.intp), self.separator, np.zeros(len(starts), bool)
        if self.mmsi_first:
            return none, self._unlisted(data, words, at)
        if not self.danish:
            return none, none
        kind = words[at + TIME_BYTES]
        not_ship = (kind == _word(f"{mark}Base Station")) | (kind == _word(f"{mark}AtoN{mark}99"))
        ship = (kind == _word(f"{mark}Class A")) | (kind == _word(f"{mark}Class B"))
        return not_ship, ship & self._unlisted(data, words, at + TIME_BYTES + len(",Class A,"))

    def _unlisted(self, data: NDArray[np.uint8], words: NDArray[np.uint64], at: NDArray[np.intp]) -> Flags:
        start = words[at]
        digits = (start & _word("\xf0" * 8)) == _word("0" * 8)
        return digits & (data[at + _MMSI_DIGITS] == ord(self.separator)) & ~self.maybe_listed[_slots(start)]


def _word(text: str) -> np.uint64:
    return np.uint64(int.from_bytes(text[:8].encode("latin-1"), "little"))


def _slots(words: NDArray[np.uint64]) -> NDArray[np.intp]:
    return ((words * _MIXER) >> np.uint64(64 - _SLOT_BITS)).astype(np.intp)
