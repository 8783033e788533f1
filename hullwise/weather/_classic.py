"""The length that a classic NetCDF file must have. The NetCDF library reads a cut one as zeros, with no error."""

import math
from pathlib import Path
from typing import BinaryIO

from hullwise.errors import InputError
from hullwise.weather.variables import DOWNLOAD_AGAIN

_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}
_MAX_LIST_LENGTH = 100_000


def check_length(path: Path) -> None:
    size = path.stat().st_size
    with path.open("rb") as stream:
        try:
            needed = _Header(stream, size).end_of_data()
        except (ValueError, LookupError):
            raise InputError(path, "the NetCDF header is cut or damaged", DOWNLOAD_AGAIN) from None
    if size < needed:
        raise InputError(path, f"the file is cut: it has {size:,} of its {needed:,} bytes", DOWNLOAD_AGAIN)


def _padded(length: int) -> int:
    return length + -length % 4


class _Header:
    """Walks the header of the formats CDF-1, CDF-2 and CDF-5, which differ in the width of their numbers."""

    def __init__(self, stream: BinaryIO, size: int) -> None:
        self._stream, self._size = stream, size
        version = stream.read(4)[3]
        self._count_bytes, self._offset_bytes = {1: (4, 4), 2: (4, 8), 5: (8, 8)}[version]

    def end_of_data(self) -> int:
        records = self._count()
        dimensions = [self._dimension() for _ in self._list()]
        self._skip_attributes()
        variables = [self._variable(dimensions) for _ in self._list()]
        ends = [start + length for start, length, in_records in variables if not in_records]
        recorded = [(start, length) for start, length, in_records in variables if in_records]
        # A lone record variable is stored without padding.
        stride = recorded[0][1] if len(recorded) == 1 else sum(_padded(length) for _, length in recorded)
        if records:
            ends += [start + (records - 1) * stride + length for start, length in recorded]
        return max(ends, default=0)

    def _dimension(self) -> int:
        self._skip(self._count())
        return self._count()

    def _variable(self, dimensions: list[int]) -> tuple[int, int, bool]:
        """Where it starts, its bytes (for each record, if it has records), and whether it has."""
        self._skip(self._count())
        shape = [dimensions[self._count()] for _ in self._items()]
        self._skip_attributes()
        item_bytes = _TYPE_BYTES[self._number(4)]
        self._count()
        return self._number(self._offset_bytes), item_bytes * math.prod(filter(None, shape)), 0 in shape

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._skip(self._count())
            self._skip(_TYPE_BYTES[self._number(4)] * self._count())

    def _list(self) -> range:
        self._number(4)
        return self._items()

    def _items(self) -> range:
        if (count := self._count()) > _MAX_LIST_LENGTH:
            raise ValueError(count)
        return range(count)

    def _count(self) -> int:
        return self._number(self._count_bytes)

    def _number(self, width: int) -> int:
        if len(data := self._stream.read(width)) < width:
            raise ValueError(data)
        return int.from_bytes(data, "big")

    def _skip(self, length: int) -> None:
        if length > self._size:
            raise ValueError(length)
        self._stream.seek(_padded(length), 1)
