"""What a CSV file and a sheet of a workbook have in common: rows of text."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

HEAD_ROWS = 200
"""The header must be among this many first rows."""
MAX_CELL_CHARS = 200
"""No number, time or name is longer, so longer cells are cut to keep memory bounded."""
NOTE = r"^(#|```|[A-Za-z]{2}[^;,\t]*$)"
"""A first cell that starts like this, with nothing beside it, is a comment or a footnote and not a row."""


@dataclass
class Cells:
    """The wanted columns of the rows under the header."""

    lines: NDArray[np.int64]
    columns: dict[int, pa.ChunkedArray]
    """Trimmed text, by position in the row."""
    broken_lines: NDArray[np.int64]
    """Lines that were left out because their cells do not line up with the header."""


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: a sheet of a workbook, or a text file split at one delimiter."""

    name: str | None
    delimiter: str | None
    head: list[tuple[int, list[str]]]
    """The first rows that are not empty, each with the number of its last line."""
    cells: Callable[[int, int, list[int]], Cells]
    """Given the last line of the header, its width and the wanted positions, reads the rest."""

    def place(self, line: int) -> str:
        if self.name is None:
            return f"line {line}" if self.delimiter else f"row {line}"
        return f'sheet "{self.name}", row {line}'
