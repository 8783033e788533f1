"""What each column of an AIS table holds, as the shared reader makes of its headers and its first rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pyarrow as pa

from hullwise.ais._clock import Clock
from hullwise.ais.channels import CHANNELS, LAYOUT, SIZE_PARTS, TRACK
from hullwise.ais.settings import AisSettings
from hullwise.reading.channel import TIME_PARTS
from hullwise.reading.header_row import listed
from hullwise.reading.headers import MAX_HEADER_CHARS, Source, foreign_unit, match_headers
from hullwise.reading.numbers import proven_marks
from hullwise.reading.times import says_local, says_utc, zone_of
from hullwise.reading.units import Unit

MAX_COLUMNS = 300
SAMPLE_ROWS = 100
DESCRIBING = ("ship_name", "imo", "callsign", "ship_type", "length_overall_m", "beam_m")
"""The fields of a ship's description, which `sql/ais_static.sql` takes apart again."""

_REQUIRED = {"time": "Timestamp", "lat": "Latitude", "lon": "Longitude"}
_TIMELIKE = re.compile(
    r"(?i)^(?!.*(eta\b|eta_|etd\b|arriv|depart|insert|static|zone|offset)).*(time|date|stamp|hora|receiv|utc)|^t$|^[dt][ts]_"
)
_MMSI = re.compile(r"0*\d{1,3}([,. \xa0]?\d{3}){0,2}([.,]0+)?|\d\.\d{7,}[eE]\+?0?8")
_SHIP_TYPE = re.compile(r"(?i)[2-9]\d(\.0)?$|cargo|tanker|passenger|fishing|tug|sailing|pleasure")
_SCALES_AS_SENT = {"lat": 1 / 600_000, "lon": 1 / 600_000, "sog_kn": 0.1, "cog_deg": 0.1, "draught_m": 0.1}
_CHECK = "`hullwise check` prints a guess."
_BARE_DATE = re.compile(r"\w+[-/.]\w+[-/.]\d+|\d{8}")
_DANISH_SPELLING = re.compile(r"\d\d/\d\d/\d{4} \d\d:\d\d:\d\d")

Rows = Sequence[Sequence[str]]


class NoLayoutError(Exception):
    """The table is not AIS. `nearly` is set if it names an MMSI or a position, so that it was surely meant to be."""

    def __init__(self, problem: str, nearly: bool = False, cure: str | None = None) -> None:
        super().__init__(problem)
        self.nearly, self.cure = nearly, cure


@dataclass(frozen=True)
class Columns:
    """The position of each known column, and how its cells are read."""

    layout: str
    at: dict[str, int]
    units: dict[str, Unit]
    clock: Clock
    decimal: str
    remarks: list[str] = field(default_factory=list)

    @property
    def is_danish(self) -> bool:
        return self.layout.startswith("Danish")

    @property
    def is_archive(self) -> bool:
        """Whether it is in one of the two layouts that come by the gigabyte."""
        return self.is_danish or self.layout == "MarineCadastre"

    @property
    def has_positions(self) -> bool:
        return "lat" in self.at or "geometry" in self.at


def find_columns(names: Sequence[str], rows: Rows, settings: AisSettings) -> Columns:
    """`rows` are the first ones, as text. Raises `NoLayoutError`."""
    found = _sources(names[: MAX_COLUMNS + 1], settings)
    nearly = len(names) > 2 and not found.keys().isdisjoint(("mmsi", "lat", "lon"))
    if nearly and len(names) > MAX_COLUMNS:
        raise NoLayoutError(f"the header has more than the limit of {MAX_COLUMNS} columns", nearly)

    def cells(source: Source) -> list[str]:
        return [row[source.position] for row in rows if source.position < len(row)]

    if "ship_type" in found and _letters(found["ship_type"].header) == "type":  # Or it is the type of message.
        said = [cell for cell in cells(found["ship_type"]) if cell]
        if sum(bool(_SHIP_TYPE.match(cell)) for cell in said) <= len(said) / 2:
            del found["ship_type"]
    said = [cell.strip("'=\"") for cell in cells(found["mmsi"]) if cell] if "mmsi" in found else []
    if said and not any(map(_MMSI.fullmatch, said)):  # It was replaced to hide the ship.
        found["source_id"] = found.pop("mmsi")
    for name, parts in SIZE_PARTS.items():
        if name in found or not all(part in found for part in parts):
            found = {key: source for key, source in found.items() if key not in parts}
    if nearly or "geometry" in found:
        found = _with_best_time(found, names, [cells(Source(at, "")) for at in range(len(names))], settings)
    _require(found, names, nearly)
    for name, source in found.items():
        if name in CHANNELS and name in settings.columns and (unit := foreign_unit(source, name)):
            raise NoLayoutError(f'"{source.header}" is in {unit}, which does not fit {name}', nearly=True)

    headers = " ".join(found[part].header for part in ("date", "time") if part in found)
    try:
        zone = zone_of(headers, settings.time_zone)
    except ValueError as error:
        raise NoLayoutError(str(error).partition(";")[0], nearly=True, cure="Correct the header.") from None
    if says_utc(headers):
        found.pop("utc_offset", None)
    layout = _layout_name(found, names)
    times = cells(found["time"]) if "time" in found else []
    if len(times) > 2 and "date" not in found and all(map(_BARE_DATE.fullmatch, times)):
        cure = "Export it with times. If they are in a column of their own, map `date` and `time` under [ais]."
        raise NoLayoutError(f'the rows under "{headers}" have a date but no time of day', nearly=True, cure=cure)
    as_published = layout == "Danish" and 2 * sum(map(bool, map(_DANISH_SPELLING.match, times))) > len(times)
    if as_published or (layout == "MarineCadastre" and _letters(headers) == "basedatetime"):
        zone = zone_of(headers, None)  # The publishers keep UTC, whatever the user's other files do.
    numbers = [pa.chunked_array([cells(found[name])], pa.string()) for name in TRACK if name in found]
    marks = proven_marks(numbers)
    units = {name: source.unit for name, source in found.items() if source.unit}
    if "lat" in found and units.get("lat", Unit("")).scale == 1:
        units |= _raw_units(names, found["lat"].header, cells(found["lat"]))
    remarks = []
    if zone is None and says_local(headers) and "utc_offset" not in found:
        remarks.append(f'"{headers}" is local time but was read as UTC. Set time_zone under [ais] in fleet.toml.')
    return Columns(
        layout,
        {name: source.position for name, source in found.items()},
        units,
        Clock(zone, as_published),
        settings.decimal or ("," if marks[","] > marks["."] else "."),
        remarks,
    )


def is_known(name: str, settings: AisSettings) -> bool:
    """Whether a field of this name tells of a ship, a time or a place."""
    mapped = any(_letters(name) == _letters(header) for source in settings.columns.values() for header in source.header)
    return mapped or _is_known(name)


@lru_cache(maxsize=1000)
def _is_known(name: str) -> bool:
    return not _sources([name], AisSettings()).keys().isdisjoint(("mmsi", "imo", "lat", "lon", "geometry"))


def _sources(names: Sequence[str], settings: AisSettings) -> dict[str, Source]:
    """A header that says what it is comes first; then one without its brackets, or a bare X or Y."""
    if not any(names):
        return {}
    found = {name: sources[0] for name, sources in match_headers(names, LAYOUT, settings.columns).items()}
    bare = [re.sub(r"[(\[].*", "", name[:MAX_HEADER_CHARS]) for name in names]
    bare = [{"x": "lon", "y": "lat"}.get(name.lower(), name) for name in bare]
    for name, (source, *_) in match_headers(bare, LAYOUT, {}).items():
        left_out = name in settings.columns and not settings.columns[name].header
        if name in CHANNELS and not left_out and all(source.position != taken.position for taken in found.values()):
            found.setdefault(name, source)
    return found


def _with_best_time(
    found: dict[str, Source], names: Sequence[str], cells: list[list[str]], settings: AisSettings
) -> dict[str, Source]:
    """Sources give several times, and may call the second of the minute `timestamp`. The values tell which is meant."""
    others = {name: source for name, source in found.items() if name not in ("date", "time")}
    usual = [found[part] for part in ("date", "time") if part in found]
    taken = {source.position for source in others.values()}
    choices = [usual] if usual else []
    if not any(set(source.header) & set(names) for name, source in settings.columns.items() if name in TIME_PARTS):
        choices += [[Source(at, name)] for at, name in enumerate(names) if _TIMELIKE.search(name) and at not in taken]
        choices = [parts for at, parts in enumerate(choices) if parts not in choices[:at]]

    def moments(parts: list[Source]) -> int:
        """How many different times they give, or 0 if most cannot be read."""
        given = [row for row in zip(*(cells[source.position] for source in parts), strict=False) if row[-1]]
        texts = dict(zip(("time", "date"), map(pa.array, reversed(list(zip(*given, strict=True)))), strict=False))
        readings = (Clock().times(texts, order) for order in ("day-first", "month-first") if given)
        return next((len(np.unique(times)) for times in readings if np.isnat(times).mean() < 0.5), 0)

    # One ship's reports differ in time, unlike the time at which they were exported.
    enough = 1 if "mmsi" in found and len(set(cells[found["mmsi"].position])) > 1 else 2
    counts = [min(enough, moments(parts)) for parts in choices] if len(choices) > 1 else [0]
    best = choices[counts.index(max(counts))] if choices else []
    return others | dict(zip(("time", "date"), reversed(best), strict=False))


def _raw_units(names: Sequence[str], header: str, latitudes: list[str]) -> dict[str, Unit]:
    """No units if the positions are in degrees. Other scales look alike, so only AISHub's is read, by its headers."""
    given = [cell for cell in latitudes if cell.strip("0.-")]
    huge = [cell for cell in given if re.fullmatch(r"-?[1-9]\d{3,}([.,]\d+)?", cell)]
    if len(huge) <= len(given) / 2:
        return {}
    if {"navstat", "dest"} <= set(map(_letters, names)):
        return {name: Unit("as sent", scale) for name, scale in _SCALES_AS_SENT.items()}
    cure = "Export it with latitude and longitude in decimal degrees."
    raise NoLayoutError(f'"{header}" holds {huge[0]}, which is no latitude in degrees', nearly=True, cure=cure)


def _require(found: dict[str, Source], names: Sequence[str], nearly: bool) -> None:
    has = set(found) | ({"lat", "lon"} if "geometry" in found else set())
    lacking = [column for column in _REQUIRED if column not in has]
    is_static = "mmsi" in has and has.isdisjoint(TRACK[:5]) and not has.isdisjoint((*DESCRIBING[3:], "to_bow_m"))
    if lacking and not is_static:
        absent = " and no ".join(_REQUIRED[column] for column in lacking)
        problem = f"the header has no {absent} column among {listed(list(names))}"
        mapping = ", ".join(f'{column} = "its header"' for column in lacking)
        raise NoLayoutError(problem, nearly, f"Map it under [ais] in fleet.toml: columns = {{ {mapping} }}. {_CHECK}")


def _layout_name(found: dict[str, Source], names: Sequence[str]) -> str:
    if "mobile" in found and "mmsi" in found:
        return "Danish"
    return "MarineCadastre" if "mmsi" in found and "basedatetime" in map(_letters, names) else "other"


def _letters(header: str) -> str:
    return re.sub(r"[^a-z]", "", header.lower())
