"""What became of a file's rows and columns, for the user to see."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from hullwise import words
from hullwise.schema import MMSI, Column, Table, files_table

_COUNTS = {
    "rows_read": "Rows under the header. They add up from `rows` and the four counts of rows left out.",
    "rows_unreadable": "Rows left out because their time cannot be read or their cells do not line up.",
    "rows_duplicate": "Rows merged into another of the same time in this file.",
    "rows_outside_months": "Rows before `first_month` or in a month that has not begun.",
    "rows_of_other_ships": "Rows of ships that `fleet.toml` does not list.",
    "values_rejected": "Single values that are not numbers or cannot be true. They are NULL; their rows are kept.",
}


@dataclass
class Reading:
    """A table as read: its rows in the channels' own units, and an account of whatever was left out or assumed."""

    frame: pd.DataFrame
    counts: Counter[str] = field(default_factory=Counter)
    remarks: list[str] = field(default_factory=list)
    used: dict[str, str] = field(default_factory=dict)
    """Where each channel came from."""
    unused: list[str] = field(default_factory=list)
    """Headers that were not recognised."""
    mmsi: int | None = None
    """The ship that the file names, if it has such a column."""
    sheet: str | None = None
    """The sheet of a workbook that it comes from."""
    dialect: str | None = None
    """The published format that its headers follow."""

    def place(self, line: int) -> str:
        return f"line {line}" if self.sheet is None else f'sheet "{self.sheet}", row {line}'

    def merge_repeated_times(self) -> None:
        """Sort by time and leave one row for each. Of rows with the same time, the last that has a value gives it."""
        frame = self.frame
        if frame["time"].is_monotonic_increasing and frame["time"].is_unique:
            self.frame = frame.reset_index(drop=True)
            return
        repeated = frame["time"].duplicated(keep=False)
        merged = frame[repeated].groupby("time", as_index=False).last()
        self.frame = pd.concat([frame[~repeated], merged]).sort_values("time", ignore_index=True)
        if dropped := len(frame) - len(self.frame):
            self.counts["rows_duplicate"] += dropped
            differing = frame[repeated].drop_duplicates()["time"]
            differing = differing[differing.duplicated()]
            remark = f"{count_of(dropped, 'row')} merged with another of the same time"
            if len(differing):
                remark += f"; {len(differing):,} differed from it, first at {differing.iloc[0]}, and the later was kept"
            self.remarks.append(remark + ".")

    def facts(self) -> dict[str, Any]:
        """The account as plain data, under the column names of `ship_files_table`."""
        return {
            "rows": len(self.frame),
            "message": " ".join(dict.fromkeys(self.remarks)) or None,
            **{name: int(self.counts[name]) for name in _COUNTS},
            "columns_used": "; ".join(f"{name} = {source}" for name, source in self.used.items()),
            "columns_unused": "; ".join(self.unused)[:2000] or None,
        }


def joined(readings: list[Reading]) -> Reading:
    """The sheets of a workbook as one table."""
    if len(readings) == 1:
        return readings[0]
    return Reading(
        pd.concat([reading.frame for reading in readings], ignore_index=True),
        sum((reading.counts for reading in readings), Counter()),
        [remark for reading in readings for remark in reading.remarks],
        {name: source for reading in readings for name, source in reading.used.items()},
        list(dict.fromkeys(header for reading in readings for header in reading.unused)),
        readings[0].mmsi,
        dialect=readings[0].dialect,
    )


def ship_files_table(name: str, doc: str) -> Table:
    """A files table for a folder of ships' tables."""
    table = files_table(name, doc)
    extra = (
        MMSI,
        *(Column(count, "int", meaning, 0) for count, meaning in _COUNTS.items()),
        Column("columns_used", "text", "The header and unit that each column was read from."),
        Column("columns_unused", "text", "Headers that were not used. They can be mapped in `fleet.toml`."),
    )
    return replace(table, columns=table.columns + extra)


def count_of(number: int, noun: str) -> str:
    """Such as "1 row" or "2,000 rows"."""
    return words.count(number, noun)
