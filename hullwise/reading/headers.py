"""Recognise which header holds which channel, and in what unit."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from hullwise.reading.channel import TIME_PARTS, Channel, Dialect, Layout
from hullwise.reading.settings import ColumnSource
from hullwise.reading.units import Unit, accepted_units, find_unit, is_unit, same_unit, without_unit
from hullwise.reading.values import own_unit

MAX_HEADER_CHARS = 120

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_FILLER = {"avg", "average", "mean", "in", "of", "the"}
_SIDE = re.compile(r"\d|no|port|ps|starboard|stbd|sb")
_ZONE_WORDS = r"(utc|gmt|z|zulu|lt|local|ships?|[wce]es?t)?\d{0,4}"
_TIME_HEADERS = {
    "time": r"(date(and)?)?time(stamp)?|(log|report|sample|record|valid|base|start)(date)?time|ts|epoch|unix(time)?"
    r"|timeofday|datotid|tid|tidspunkt|zeit|uhrzeit|zeitstempel|hour|(?<=utc)",
    "date": r"(log|report|noon)?date|dato|datum|day",
}
_MOMENT = r"(date(and)?)?time(stamp)?|date"
_PERIOD_ENDS = {
    "start": rf"(report|period|event)?(start|begin)(ed)?({_MOMENT}|at|of(period|report))?|({_MOMENT})(start|from)"
    rf"|from({_MOMENT}|zone)",
    "end": rf"(report|period|event)?(end|stop|finish)(ed)?({_MOMENT}|at|of(period|report))?|({_MOMENT})(end|to)"
    rf"|to({_MOMENT}|zone)",
}
_VAGUE = ("power", "speed", "fuel", "", "consumption", "cons", "fuelconsumption", "foc")


@dataclass(frozen=True)
class Source:
    """A column of the file. `unit` is None where neither the header nor the settings state one."""

    position: int
    header: str
    unit: Unit | None = None
    kind: str = ""
    """Which of the channel's `kinds` it holds."""
    optional: bool = False
    """In a sum, an empty cell counts as nothing if another part has a value."""
    choice: int = 0
    """Columns of one choice are combined; a later choice only fills gaps."""


@dataclass(frozen=True)
class _Match:
    channel: Channel
    rank: int
    unit: Unit | None
    words: str
    part: str


def match_headers(
    headers: Sequence[str], layout: Layout, mapping: Mapping[str, ColumnSource]
) -> dict[str, list[Source]]:
    """The columns that fill each channel or part of the time. Mapped headers come first, then the best recognised."""
    found = _mapped(headers, layout, mapping)
    dialect = dialect_of(headers, layout)

    def free() -> list[tuple[int, str]]:
        taken = {source.position for sources in found.values() for source in sources}
        return [(at, text) for at, text in enumerate(headers) if at not in taken and 0 < len(text) <= MAX_HEADER_CHARS]

    if dialect:
        found = _match_dialect(free(), dialect) | found
    rest = [(at, text) for at, text in free() if not is_passed_over(text, dialect)]
    recognised = _match_channels(rest, layout.channels) | _match_labels(rest, layout)
    if layout.is_timed:
        recognised |= _match_periods(rest, found) if layout.has_periods else _match_times(rest)
    # pandas and R leave the header of an index empty.
    if layout.is_timed and recognised and not headers[0] and not {"time", "date"} & {*recognised, *found, *mapping}:
        recognised["time"] = [Source(0, "")]
    left_out = {name for name, source in mapping.items() if not source.header}
    return {name: sources for name, sources in (recognised | found).items() if name not in left_out}


def dialect_of(headers: Sequence[str], layout: Layout) -> Dialect | None:
    """The published format that these headers follow."""
    plain = [_letters(header[:MAX_HEADER_CHARS]) for header in headers] if layout.dialects else []
    return next((one for one in layout.dialects if any(re.fullmatch(one.marks, text) for text in plain)), None)


def is_passed_over(header: str, dialect: Dialect | None) -> bool:
    """Whether the dialect knows this header to be of no use."""
    return bool(dialect and dialect.unused and re.fullmatch(dialect.unused, _letters(header[:MAX_HEADER_CHARS])))


def _mapped(headers: Sequence[str], layout: Layout, mapping: Mapping[str, ColumnSource]) -> dict[str, list[Source]]:
    kinds = {channel.name: channel.kinds for channel in layout.channels}
    found: dict[str, list[Source]] = {}
    for name, source in mapping.items():
        positions = [_position_of(header, headers) for header in source.header]
        for at in [] if None in positions else [at for at in positions if at is not None]:
            unit = (find_unit(name, source.unit) if source.unit else None) or _stated_unit(headers[at], name)
            kind = _kind_in(headers[at], kinds.get(name, ""))
            found.setdefault(name, []).append(Source(at, headers[at], unit, kind, optional=bool(kind)))
    return found


def _match_dialect(headers: list[tuple[int, str]], dialect: Dialect) -> dict[str, list[Source]]:
    plain = [(at, header, _letters(_BRACKETS.sub("", header))) for at, header in headers]
    found: dict[str, list[Source]] = {}
    for name, choices in dialect.columns.items():
        for choice, (pattern, spelling) in enumerate(choices):
            for at, header, letters in plain:
                if match := re.fullmatch(pattern, letters):
                    bracketed = (find_unit(name, text) for text in _BRACKETS.findall(header))
                    unit = next(filter(None, bracketed), find_unit(name, spelling))
                    source = Source(at, header, unit, match.groupdict().get("kind") or "", True, choice)
                    found.setdefault(name, []).append(source)
    return {name: sources[:1] if name in TIME_PARTS else sources for name, sources in found.items()}


def _match_labels(headers: list[tuple[int, str]], layout: Layout) -> dict[str, list[Source]]:
    """Of several headers for a label, the one that fits the earliest alternative of its pattern."""
    plain = [(at, header, _letters(_BRACKETS.sub("", header))) for at, header in headers] if layout.labels else []
    found = {}
    for label in layout.labels:
        for pattern in (label.name.replace("_", ""), *label.headers.split()):
            if hits := [Source(at, header) for at, header, letters in plain if re.fullmatch(pattern, letters)]:
                found[label.name] = hits[:1]
                break
    return found


def _kind_in(header: str, kinds: str) -> str:
    return next((word for word in _words(header) if kinds and re.fullmatch(kinds, word)), "")


def near_miss(header: str, channels: tuple[Channel, ...]) -> str | None:
    """Why a header that looks like a channel's was not recognised, as the end of a sentence."""
    if len(header) > MAX_HEADER_CHARS:
        return None
    if match := _recogniser(channels).match(header):
        return f"is a second column for {match.channel.name}"
    words = "".join(_words(_BRACKETS.sub(" ", header)))
    if re.fullmatch(r"wind(speed|spd|dir|direction|angle)(ms|kn|deg)?", words):
        return "may be true or relative wind"
    if (match := _recogniser(channels).match(f"{header} (t)")) and match.channel.kinds:
        return "does not state its unit"
    for channel in channels:
        if _rank(words, words, channel) is not None:
            stated = _BRACKETS.findall(header)
            return f"is not in a unit for {channel.name}" if stated else "does not state its unit"
    return None


def unit_in(header: str) -> str:
    """The unit of any kind that a header states, as it is spelt there; or nothing."""
    return next((spelling for name, spelling in _splits(header) if name.strip()), "")


def with_unit(header: str, unit: str) -> str:
    """The header with the unit that stands under it, unless it states that unit already."""
    is_stated = any(spelling and same_unit(spelling, unit) for _, spelling in _splits(header[:MAX_HEADER_CHARS]))
    return header if is_stated or not header or not unit.strip("-") else f"{header} [{unit}]"


def foreign_unit(source: Source, name: str) -> str | None:
    """A unit in a mapped column's header that cannot be that of the channel."""
    stated = [text for text in _BRACKETS.findall(source.header) if is_unit(text)]
    return stated[-1] if stated and source.unit is None and accepted_units(name) else None


def _position_of(wanted: str, headers: Sequence[str]) -> int | None:
    """A mapped header is found whatever its case and spacing, and with or without a unit in brackets."""
    for simplify in (str.strip, _letters, lambda text: _letters(_BRACKETS.sub("", text))):
        key = wanted.strip() if simplify is str.strip else _letters(wanted)
        at = next((at for at, text in enumerate(headers) if key and simplify(text[:MAX_HEADER_CHARS]) == key), None)
        if at is not None:
            return at
    return None


def _stated_unit(header: str, name: str) -> Unit | None:
    return next((unit for _, spelling in _splits(header) if spelling and (unit := find_unit(name, spelling))), None)


def _match_channels(headers: list[tuple[int, str]], channels: tuple[Channel, ...]) -> dict[str, list[Source]]:
    recognise = _recogniser(channels).match
    matches = [(match, at, header) for at, header in headers if (match := recognise(header))]
    matches.sort(key=lambda item: (channels.index(item[0].channel), item[0].rank > 3, bool(item[0].part), item[0].rank))
    found = {}
    for name, group in groupby(matches, key=lambda item: item[0].channel.name):
        parts: dict[str, Source] = {}
        best = None
        for match, at, header in group:
            best = best or match
            if match is best or (best.part and match.words == best.words):
                kind = _kind_in(header, match.channel.kinds)
                parts.setdefault(match.part, Source(at, header, match.unit, kind, optional=bool(kind)))
            elif match.unit == best.unit and match.unit and match.unit.special in ("beaufort", "douglas"):
                # The number and its words often have a column each, and crews fill in either.
                parts[header] = Source(at, header, match.unit, choice=len(parts))
        found[name] = list(parts.values())
    return found


def _match_times(headers: list[tuple[int, str]]) -> dict[str, list[Source]]:
    found: dict[str, list[Source]] = {}

    def doubt(item: tuple[int, str]) -> tuple[bool, bool]:
        # Of two clocks the one in UTC is the safer, and a full time stamp is safer than an hour.
        return not re.search("(?i)utc|gmt", item[1]), _letters(item[1]) in ("hour", "day")

    for at, header in sorted(headers, key=doubt):
        letters = _letters(_BRACKETS.sub("", header))
        if re.fullmatch(r"(utc|gmt)offset|timezone|tz", letters):
            found.setdefault("utc_offset", [Source(at, header)])
            continue
        for name, pattern in _TIME_HEADERS.items():
            if re.fullmatch(f"{_ZONE_WORDS}({pattern}){_ZONE_WORDS}", letters):
                found.setdefault(name, [Source(at, header)])
    return found


def _match_periods(headers: list[tuple[int, str]], known: Mapping[str, list[Source]]) -> dict[str, list[Source]]:
    """As `_match_times`, where a row may have a start and an end. The end is its time."""
    ends: dict[str, dict[str, list[Source]]] = {"start": {}, "end": {}}
    others, has_time = [], "time" in _match_times(headers)
    for at, header in sorted(headers, key=lambda item: not re.search("(?i)utc|gmt", item[1])):
        letters = re.sub("utc|gmt|local|lt$", "", _letters(_BRACKETS.sub("", header)))
        # A bare "From" or "To" is a port, unless a time zone stands beside it.
        letters += "zone" * (letters in ("from", "to") and bool(re.search(r"(?i)utc|gmt|local|\blt\b", header)))
        end = next((end for end, pattern in _PERIOD_ENDS.items() if re.fullmatch(pattern, letters)), None)
        # Beside a time, a bare "Start" or "End" may as well be a counter's reading.
        if end and (len(letters) > len("finish") or not has_time):
            part = "date" if "date" in letters and "time" not in letters else "time"
            ends[end].setdefault(part, [Source(at, header)])
        else:
            others.append((at, header))
    found = _match_times(others)
    if ends["end"] and not {"time", "date"} & set(known) and (ends["start"] or not {"time", "date"} & set(found)):
        found = {name: sources for name, sources in found.items() if name != "time"} | ends["end"]
    return found | {f"start_{part}": sources for part, sources in ends["start"].items()}


class _Recogniser:
    """Knows the headers of a set of channels."""

    def __init__(self, channels: tuple[Channel, ...]) -> None:
        self.channels = channels
        self.by_name = {channel.name: channel for channel in channels}
        stems = (f"{channel.headers}|{_stem(channel)}" for channel in channels)
        # One test rules out nearly every cell of a title or of an unknown column.
        self.any_channel = re.compile("|".join(stems))
        self.kinds = "|".join({channel.kinds for channel in channels if channel.kinds})
        # A folder of daily reports repeats its headers in every file.
        self.match = lru_cache(maxsize=4096)(self._match)

    def _match(self, header: str) -> _Match | None:
        channel = self.by_name.get(re.sub(r"[\s_-]+", "_", _BRACKETS.sub("", header).casefold().strip("# ")))
        if channel:
            stated = (find_unit(channel.name, text) for text in _BRACKETS.findall(header))
            unit = next(filter(None, stated), own_unit(replace(channel, default_unit=None)))
            return _Match(channel, 0, unit, channel.name, "")
        for text, spelling in _splits(header):
            words = _words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
            plain = [word for word in words if word not in _FILLER]
            unnumbered = [word for word in plain if not _SIDE.fullmatch(word)]
            part = "".join(word for word in plain if _SIDE.fullmatch(word))
            for stem, numbered in (("".join(words), ""), ("".join(plain), ""), ("".join(unnumbered), part)):
                if (spelling or self.any_channel.fullmatch(stem)) and (
                    match := self._by_stem(stem, spelling, numbered)
                ):
                    return match
            if (kind := _kind_in(text, self.kinds)) and (match := self._of_kind(unnumbered, kind, spelling, part)):
                return match
        return None

    def _of_kind(self, words: list[str], kind: str, spelling: str, part: str) -> _Match | None:
        """The kind may stand beside the word for the whole, as in "ME HFO consumption", or in its place."""
        stem = "".join(word for word in words if word != kind and not word.isdigit())
        for text in (stem, stem + "fuel") if stem else ():
            if (match := self._by_stem(text, spelling, part + kind)) and match.channel.kinds:
                return match
        return None

    def _by_stem(self, stem: str, spelling: str, part: str) -> _Match | None:
        for channel in self.channels:
            unit = find_unit(channel.name, spelling) if spelling else None
            if (unit is None and (spelling or channel.needs_unit)) or (part and not channel.parts):
                continue
            if (rank := _rank(stem, stem + _letters(unit.name if unit else ""), channel)) is not None:
                return _Match(channel, rank, unit, stem, part)
        return None


_recogniser = lru_cache(maxsize=16)(_Recogniser)


def _stem(channel: Channel) -> str:
    return without_unit(channel.name).replace("_", "")


def _rank(stem: str, with_unit: str, channel: Channel) -> int | None:
    if not channel.exact_only and stem == _stem(channel):
        return 1
    # A header that says only "power" or "speed" yields to one that says which.
    if with_unit and any(text and re.fullmatch(channel.headers, text) for text in (stem, with_unit)):
        return 2 if "shaft" in stem else 4 if stem in _VAGUE else 3
    return None


def _splits(header: str) -> Iterator[tuple[str, str]]:
    """Each way to part a header into a name and a unit; last of all, no unit."""
    brackets = [found for found in _BRACKETS.finditer(header) if is_unit(found[1])]
    for found in reversed(brackets):
        yield header[: found.start()] + " " + header[found.end() :], found[1]
    starts = [found.start() for found in re.finditer(r"(?<![^\s_,/.-])\S|(?<=[a-z])[A-Z°]", header)]
    for start in starts[-4:]:
        if not _BRACKETS.search(header, start) and is_unit(header[start:]):
            yield header[:start], header[start:]
    yield re.sub(r"[(\[]\s*-?\s*[)\]]", "", header), ""


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+|%", unicodedata.normalize("NFKC", text).casefold())


@lru_cache(maxsize=4096)
def _letters(text: str) -> str:
    return "".join(_words(text))
