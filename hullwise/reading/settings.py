"""Settings that say how a user's table is to be read."""

import re
from collections.abc import Iterable
from datetime import timedelta, timezone, tzinfo
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, field_validator, model_validator

from hullwise.reading.suggest import closest
from hullwise.reading.units import accepted_units, find_unit
from hullwise.section import Section


def _known_zone(name: str) -> str:
    parse_zone(name)
    return name


ZoneName = Annotated[str, AfterValidator(_known_zone)]


class ColumnSource(Section):
    """Where a column comes from: `"Header"`, or `{ header = "Header", unit = "MW" }`."""

    header: tuple[str, ...]
    """The header in the file. A list of headers, such as one for each shaft, is summed if it holds power, fuel or
    hours, and otherwise averaged. An empty list leaves the column out."""
    unit: str | None = None
    """The unit in the file. By default it is the one that the header states, or else the column's own."""

    @model_validator(mode="before")
    @classmethod
    def _header_alone(cls, value: Any) -> Any:
        return {"header": value} if isinstance(value, str | list | tuple) else value

    @field_validator("header", mode="before")
    @classmethod
    def _one_header(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value


class TableSettings(Section):
    """What a table cannot always tell about itself."""

    columns: dict[str, ColumnSource] = Field(default_factory=dict)
    """Headers that are not recognised, by the name of the column that they fill."""
    time_zone: ZoneName | None = None
    """The zone of times that carry no offset, such as `Europe/Copenhagen` or `+01:00`. By default UTC."""
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    """How to read a date such as 01/02/21. Needed only where the whole column leaves it open."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Needed only where the whole file leaves a number such as 1,234 open."""
    missing_values: tuple[float, ...] = ()
    """Numbers that stand for no value in these files, besides -999, -9999 and the like."""
    sheet: str | None = None
    """The sheet of a workbook to read. By default, every visible sheet that has the needed headers."""


def parse_zone(name: str) -> tzinfo:
    """A zone from its IANA name, in any letter case, or from an offset such as `+01:00` or `UTC-3`."""
    text = name.strip().replace("−", "-")
    if text.upper() in ("UTC", "GMT", "Z"):
        return timezone(timedelta(0))
    offset = re.fullmatch(r"(?:UTC|GMT)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", text, re.IGNORECASE)
    if offset:
        return timezone(int(offset[1] + "1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    zones = {zone.casefold(): zone for zone in sorted(available_timezones())}
    if known := zones.get(text.casefold().replace(" ", "_")):
        return ZoneInfo(known)
    cities = {zone.rpartition("/")[2]: zone for zone in zones.values()}
    meant = cities.get(closest(text.rpartition("/")[2], cities, cutoff=0.8) or "")
    cure = f'did you mean "{meant}"?' if meant else 'give a name such as "Europe/Copenhagen" or an offset like "+01:00"'
    raise ValueError(f'"{name}" is not a time zone; {cure}')


def columns_among(names: Iterable[str]) -> Any:
    """For a subclass of `TableSettings`: the validator that holds its `columns` to these."""
    known = list(names)
    return field_validator("columns")(lambda columns: check_mapping(columns, known))


def check_mapping(columns: dict[str, ColumnSource], names: Iterable[str]) -> dict[str, ColumnSource]:
    """Refuse a mapping onto a column that does not exist, or from a unit that does not fit it."""
    names = list(names)
    for name, source in columns.items():
        if name not in names:
            meant = closest(name, names)
            if any(header in names for header in source.header):
                cure = f'write it the other way round: {source.header[0]} = "{name}"'
            else:
                cure = f"did you mean `{meant}`?" if meant else f"choose from {', '.join(names)}"
            raise ValueError(f"`{name}` is not a column that can be filled; {cure}")
        if source.unit is not None and find_unit(name, source.unit) is None:
            units = accepted_units(name)
            cure = f"choose from {', '.join(units)}" if units else "leave the unit out"
            raise ValueError(f'"{source.unit}" is not a unit for `{name}`; {cure}')
    return columns
