"""Read a file's times block by block through the shared reader, and settle the order of day and month at its end."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pyarrow as pa

from hullwise.ais._lines import as_text, distinct
from hullwise.ais._reports import Integers
from hullwise.reading.dates import Days, UnclearDatesError, dates_in_order, settle_order
from hullwise.reading.times import Times, join_date_and_clock, parse_offsets, parse_times


@dataclass(frozen=True)
class Clock:
    """`as_published` says that the dates are spelled as in the Danish archive."""

    zone: tzinfo | None = None
    as_published: bool = False

    def times(self, cells: Mapping[str, pa.Array], order: str, dates: Counter[str] | None = None) -> Times:
        """UTC, or NaT, from `time` and any `date` and `utc_offset`. The dates that were met are counted in `dates`."""

        def read_dates(texts: Sequence[str], counts: Integers, _order: str | None) -> Days:
            if dates is not None:
                dates.update(dict(zip(texts, counts.tolist(), strict=True)))
            return dates_in_order(texts, order)

        def whole(name: str) -> pa.ChunkedArray:
            values, at = distinct(cells[name])
            return pa.chunked_array([as_text(values).take(at)])

        if self.zone is None and "date" not in cells and "utc_offset" not in cells:
            values, at = distinct(cells["time"])
            return parse_times(pa.chunked_array([as_text(values)]), order, None, None, read_dates)[at]
        text = join_date_and_clock(whole("date"), whole("time")) if "date" in cells else whole("time")
        offsets = parse_offsets(whole("utc_offset")) if "utc_offset" in cells else None
        return parse_times(text, order, self.zone, offsets, read_dates)

    def order(self, dates: Counter[str], stated: str | None, file: str) -> str | None:
        """The first that the dates allow of the publisher's order, the stated one and their own.

        One setting serves all of a home's files, so a file that plainly has another order keeps it.
        """
        texts, counts = list(dates), np.array(list(dates.values()))
        presumed = ["day-first"] if self.as_published and (stated is None or "aisdk" in file.lower()) else []
        if stated and not (stated == "month-first" and any(re.search(r"\d\.\d+\.\d", text) for text in texts[:1])):
            presumed.append(stated)
        for order in presumed:
            try:
                return settle_order(texts, counts, order)
            except UnclearDatesError:
                continue
        return settle_order(texts, counts, None)
