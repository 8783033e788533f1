"""Turn the text under recognised headers into times and checked numbers."""

from collections import Counter
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hullwise.bearings import Floats, bearing_to_deg, components
from hullwise.errors import InputError
from hullwise.reading.channel import START_PARTS, Channel, Label, Layout
from hullwise.reading.dates import UnclearDatesError
from hullwise.reading.headers import Source, foreign_unit
from hullwise.reading.numbers import is_missing, open_cells, parse_numbers, proven_marks
from hullwise.reading.report import Reading, count_of
from hullwise.reading.settings import TableSettings
from hullwise.reading.sheet import Cells, Sheet
from hullwise.reading.times import Times, join_date_and_clock, parse_offsets, parse_times, says_local, says_utc, zone_of
from hullwise.reading.units import Unit
from hullwise.reading.values import convert, evident_unit, fitting_units, impossible, mostly_impossible, own_unit

VOLUME_SUFFIX = "_by_volume"
"""Ends the name of a fuel column that holds m³ in place of kg."""
KIND_MARK = ":"
"""Stands between a channel's name and one of its `kinds`, in the name of a column that holds that kind alone."""

_NEVER_ALWAYS_ZERO = ("_c", "humidity_pct", "rel_wind_speed_ms")


@dataclass
class ColumnReader:
    """Reads the columns of one sheet, and writes into `reading` what it leaves out or assumes."""

    path: Path
    sheet: Sheet
    cells: Cells
    sources: dict[str, list[Source]]
    layout: Layout
    settings: TableSettings
    reading: Reading

    def periods(self) -> dict[str, Times]:
        """Each row's `time` and, if the file gives it, `start_time`. With no end, the start stands for both."""
        has_start = any(name in self.sources for name in START_PARTS)
        # A lone date beside a start's clock belongs to that start.
        has_end = "time" in self.sources or ("date" in self.sources and (not has_start or "start_date" in self.sources))
        starts = ("start_date" if "start_date" in self.sources else "date", "start_time")
        found = {"time": self.times() if has_end else self.times(starts)}
        if has_start:
            found["start_time"] = self._read_times(starts, "start_time")[0] if has_end else found["time"]
        return {name: times.astype("datetime64[us]") for name, times in found.items()}

    def times(self, names: tuple[str, str] = ("date", "time")) -> Times:
        """Each row's time in UTC, or NaT."""
        times, text, zone = self._read_times(names, "time")
        self._account_for_bad_times(times, text, zone)
        return times

    def _read_times(self, names: tuple[str, str], column: str) -> tuple[Times, pa.ChunkedArray, tzinfo | None]:
        parts = [source for name in names for source in self.sources.get(name, [])][-2:]
        text = self.cells.columns[parts[0].position]
        if len(parts) == 2:
            text = join_date_and_clock(text, self.cells.columns[parts[1].position])
        headers = " ".join(source.header for source in parts)
        offset = None if says_utc(headers) else next(iter(self.sources.get("utc_offset", [])), None)
        offsets = parse_offsets(self.cells.columns[offset.position]) if offset else None
        zone = self._zone(headers, has_offsets=offsets is not None and not np.isnat(offsets).all())
        try:
            times = parse_times(text, self.settings.date_order, zone, offsets)
        except UnclearDatesError as error:
            cure = "Write the dates as YYYY-MM-DD."
            if error.likely:
                other = "month-first" if error.likely == "day-first" else "day-first"
                cure = self.layout.cure(f'Set date_order = "{error.likely}" or "{other}"', cure)
            raise self._error(error.index, f'the date in "{text[error.index]}" {error}', cure) from None
        self.reading.used[column] = " + ".join(f'"{source.header}"' for source in parts) + (
            f' at offset "{offset.header}"' if offset else f" in {zone}" if zone else ""
        )
        return times, text, zone

    def _zone(self, headers: str, has_offsets: bool) -> tzinfo | None:
        try:
            zone = zone_of(headers, self.settings.time_zone)
        except ValueError as error:
            raise InputError(self.path, str(error).partition(";")[0], "Correct the header.") from None
        if zone is None and says_local(headers) and not has_offsets:
            advice = self.layout.cure("Set time_zone", "")
            self.reading.remarks.append(f'"{headers}" is local time but was read as UTC. {advice}')
        return zone

    def _account_for_bad_times(self, times: Times, text: pa.ChunkedArray, zone: tzinfo | None) -> None:
        bad = np.flatnonzero(np.isnat(times))
        if not len(bad):
            return
        example = f'"{text[bad[0]]}"' + (f" in {zone}" if zone else "")
        if len(bad) > len(times) / 2:
            cure = "Write times as YYYY-MM-DD HH:MM. " + self.layout.cure("If this is not the time, map `time`", "")
            raise self._error(bad[0], f"{example} cannot be read as a date and time, nor can most of its column", cure)
        self.reading.counts["rows_unreadable"] += len(bad)
        self._remark(bad, "row", f"left out for a time that cannot be read or does not exist: {example}")

    def label(self, label: Label) -> pd.Categorical:
        """The text of the first of the label's columns that has any in each row."""
        sources = self.sources[label.name]
        self.reading.used[label.name] = " or ".join(f'"{source.header}"' for source in sources)
        columns = [self.cells.columns[source.position] for source in sources]
        text = pc.coalesce(*(pc.if_else(pc.equal(column, ""), None, column) for column in columns))
        words = pd.Categorical(text.combine_chunks().dictionary_encode().to_pandas())
        return words.remove_categories([word for word in words.categories if is_missing(word)])

    def channel(self, channel: Channel, rows: np.ndarray) -> dict[str, Floats]:
        """The channel's values by its name, or nothing if the column is of no use. Only `rows` are judged."""
        read = {source: part for source in self.sources[channel.name] if (part := self._part(source, channel, rows))}
        if not read:
            return {}
        by_volume = {unit.special == "volume" for _, unit, _ in read.values()}
        if len(by_volume) > 1:
            raise InputError(self.path, f"{channel.name} is given both by mass and by volume", "Use one unit for all.")
        choices = [list(group) for _, group in groupby(read, key=lambda source: source.choice)]
        used = (" + ".join(read[source][2] for source in choice) for choice in choices)
        self.reading.used[channel.name] = ", else ".join(used)
        values, *others = (_combine({source: read[source][0] for source in choice}, channel) for choice in choices)
        for other in others:
            values = np.where(np.isnan(values), other, values)
        values[impossible(values, channel)] = np.nan
        found = {channel.name + VOLUME_SUFFIX * by_volume.pop(): values}
        for source in (source for source in read if source.kind):
            name = channel.name + KIND_MARK + source.kind
            found[name] = found.get(name, 0) + np.nan_to_num(read[source][0])
        return found

    def _part(self, source: Source, channel: Channel, rows: np.ndarray) -> tuple[Floats, Unit, str] | None:
        if stated := foreign_unit(source, channel.name):
            cure = self.layout.cure("Map another header, or state the true unit", "")
            raise InputError(self.path, f'"{source.header}" is in {stated}, which does not fit {channel.name}', cure)
        text = self.cells.columns[source.position]
        raw = parse_numbers(text, self._decimal(source, channel), channel, source.unit or own_unit(channel))
        raw[~rows | np.isin(raw, self.settings.missing_values)] = np.nan
        unit = source.unit or evident_unit(raw, channel)
        values = convert(raw, unit, channel)
        rejected = np.flatnonzero(impossible(values, channel))
        if len(rejected) and (fault := self._column_fault(raw, rejected, source, unit, channel)):
            if channel.name in self.layout.essential:
                raise fault
            self.reading.counts["values_rejected"] += int((~np.isnan(values)).sum())
            self.reading.remarks.append(f"A column was left out: at {fault.place}, {fault.problem}. {fault.cure}")
            return None
        if len(rejected):
            self.reading.counts["values_rejected"] += len(rejected)
            self._remark(
                rejected,
                "value",
                f'of "{source.header}" left out as {self._why(raw, rejected[0], text, channel, unit)}',
            )
            values[rejected] = np.nan
        if np.isnan(values).all():
            return None
        if channel.name.endswith(_NEVER_ALWAYS_ZERO) and len(raw) >= 10 and not (np.abs(raw) > 0).any():
            self.reading.remarks.append(f'"{source.header}" is 0 throughout, so its sensor is taken to be off.')
            return None
        return values, unit, f'"{source.header}" in {unit.name}' + ("" if source.unit else " (assumed)")

    def _why(self, raw: Floats, row: int, text: pa.ChunkedArray, channel: Channel, unit: Unit) -> str:
        if np.isinf(raw[row]):
            return f'not a number: "{text[row]}"'
        if unit.special:
            return f"implausible: {raw[row]:,.10g} {unit.name}"
        low, high = ((bound - unit.offset) / unit.scale for bound in (channel.low, channel.high))
        return f"implausible: {raw[row]:,.10g}, where {channel.name} runs from {low:,.0f} to {high:,.0f} {unit.name}"

    def _column_fault(
        self, raw: Floats, rejected: np.ndarray, source: Source, unit: Unit, channel: Channel
    ) -> InputError | None:
        """The error, if the column is wrong as a whole and not just here and there."""
        text = self.cells.columns[source.position]
        if np.isinf(raw).sum() > np.isfinite(raw).sum():
            row = int(np.isinf(raw).argmax())
            cure = "Leave only numbers in it. " + self.layout.cure(f"To do without it, map {channel.name} = []", "")
            return self._error(
                row, f'"{source.header}" holds text such as "{text[row]}" in place of numbers', cure.strip()
            )
        if not mostly_impossible(raw, unit, channel) or (len(rejected) == 1 and len(raw) > 2):
            return None
        row = int(rejected[np.isfinite(raw[rejected])][0])
        problem = f'"{source.header}" is {raw[row]:,.10g} {unit.name}, and most of its values are as implausible'
        if not (others := fitting_units(raw, channel)):
            return self._error(row, problem, self.layout.cure(f"Correct it, or map {channel.name} = []", "Correct it."))
        name = others[0].name
        mapping = f'map columns.{channel.name} = {{ header = "{source.header}", unit = "{name}" }}'
        cure = self.layout.cure(mapping, f"end the header in ({name}).")
        return self._error(row, problem, f"If the values are in {name}, {cure}")

    def _decimal(self, source: Source, channel: Channel) -> str:
        """The column's decimal mark: by the setting, its own cells, what is plausible, or the rest of the file."""
        if self.settings.decimal:
            return self.settings.decimal
        text = self.cells.columns[source.position]
        if own := self._marks[source.position].most_common(1):
            return own[0][0]
        in_file = sum(self._marks.values(), Counter()).most_common(1)
        if not len(rows := open_cells(text)):
            return in_file[0][0] if in_file else "."
        sample, unit = text.take(rows[:1000]), source.unit or own_unit(channel)
        readings = {mark: parse_numbers(sample, mark, channel, unit) for mark in ".,"}
        fits = [
            mark
            for mark, values in readings.items()
            if not mostly_impossible(values, source.unit or evident_unit(values, channel), channel)
        ]
        if len(fits) == 1 or in_file:
            return fits[0] if len(fits) == 1 else in_file[0][0]
        if self.sheet.delimiter == "," or (self.sheet.delimiter != ";" and "." in str(sample[0])):
            return "."
        cure = self.layout.cure('Set decimal = "." or ","', "Write the numbers without thousands separators.")
        raise self._error(rows[0], f'"{sample[0]}" under "{source.header}" could be a decimal or thousands', cure)

    @cached_property
    def _marks(self) -> dict[int, Counter[str]]:
        numeric = (source for channel in self.layout.channels for source in self.sources.get(channel.name, []))
        return {source.position: proven_marks([self.cells.columns[source.position]]) for source in numeric}

    def _remark(self, rows: np.ndarray, noun: str, what: str) -> None:
        place = self.sheet.place(self.cells.lines[rows[0]])
        self.reading.remarks.append(f"{count_of(len(rows), noun)} {what} ({'first at ' * (len(rows) > 1)}{place}).")

    def _error(self, row: int, problem: str, cure: str) -> InputError:
        return InputError(self.path, problem, cure, self.sheet.place(self.cells.lines[row]))


def _combine(columns: dict[Source, Floats], channel: Channel) -> Floats:
    """A sum needs every part that is not optional; a mean takes those that there are."""
    if len(columns) == 1:
        return next(iter(columns.values()))
    parts = np.array(list(columns.values()))
    if channel.parts == "sum":
        optional = np.array([[source.optional] for source in columns])
        return np.where(optional & np.isnan(parts) & np.isfinite(parts).any(axis=0), 0, parts).sum(axis=0)
    if channel.is_bearing:
        return bearing_to_deg(*(np.nansum(component, axis=0) for component in components(1, parts)))
    if channel.name.endswith("_rpm"):  # A stopped shaft must not halve the speed of the one that turns.
        parts = np.where((parts == 0) & (np.abs(parts) > 0).any(axis=0), np.nan, parts)
    return pd.DataFrame(parts.T).mean(axis=1).to_numpy(copy=True)
