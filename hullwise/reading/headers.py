"""Recognise which header holds which channel, and in what unit."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from hullwise.reading.channel import Channel, Layout
from hullwise.reading.settings import ColumnSource
from hullwise.reading.units import Unit, accepted_units, find_unit, is_unit, without_unit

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


@dataclass(frozen=True)
class Source:
    """A column of the file. `unit` is None where neither the header nor the settings state one."""

    position: int
    header: str
    unit: Unit | None = None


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
    found: dict[str, list[Source]] = {}
    for name, source in mapping.items():
        positions = [_position_of(header, headers) for header in source.header]
        if positions and None not in positions:
            unit = find_unit(name, source.unit) if source.unit else None
            found[name] = [
                Source(at, headers[at], unit or _stated_unit(headers[at], name)) for at in positions if at is not None
            ]
    taken = {source.position for sources in found.values() for source in sources}
    free = [
        (at, header) for at, header in enumerate(headers) if at not in taken and 0 < len(header) <= MAX_HEADER_CHARS
    ]
    recognised = _match_channels(free, layout.channels) | (_match_times(free) if layout.is_timed else {})
    # pandas and R leave the header of an index empty.
    if layout.is_timed and recognised and not headers[0] and not {"time", "date"} & {*recognised, *mapping}:
        recognised["time"] = [Source(0, "")]
    left_out = {name for name, source in mapping.items() if not source.header}
    return {name: sources for name, sources in recognised.items() if name not in left_out} | found


def near_miss(header: str, channels: tuple[Channel, ...]) -> str | None:
    """Why a header that looks like a channel's was not recognised, as the end of a sentence."""
    if len(header) > MAX_HEADER_CHARS:
        return None
    if match := _recogniser(channels).match(header):
        return f"is a second column for {match.channel.name}"
    words = "".join(_words(_BRACKETS.sub(" ", header)))
    if re.fullmatch(r"wind(speed|spd|dir|direction|angle)(ms|kn|deg)?", words):
        return "may be true or relative wind"
    for channel in channels:
        if _rank(words, words, channel) is not None:
            stated = _BRACKETS.findall(header)
            return f"is not in a unit for {channel.name}" if stated else "does not state its unit"
    return None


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
    matches.sort(key=lambda item: (channels.index(item[0].channel), bool(item[0].part), item[0].rank))
    found = {}
    for name, group in groupby(matches, key=lambda item: item[0].channel.name):
        parts: dict[str, Source] = {}
        best = None
        for match, at, header in group:
            best = best or match
            if match is best or (best.part and match.words == best.words):
                parts.setdefault(match.part, Source(at, header, match.unit))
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


class _Recogniser:
    """Knows the headers of a set of channels."""

    def __init__(self, channels: tuple[Channel, ...]) -> None:
        self.channels = channels
        self.by_name = {channel.name: channel for channel in channels}
        stems = (f"{channel.headers}|{_stem(channel)}" for channel in channels)
        # One test rules out nearly every cell of a title or of an unknown column.
        self.any_channel = re.compile("|".join(stems))

    def match(self, header: str) -> _Match | None:
        if channel := self.by_name.get(re.sub(r"[\s_-]+", "_", _BRACKETS.sub("", header).casefold().strip("# "))):
            stated = (find_unit(channel.name, text) for text in _BRACKETS.findall(header))
            unit = next(filter(None, stated), find_unit(channel.name, accepted_units(channel.name)[0]))
            return _Match(channel, 0, unit, channel.name, "")
        for text, spelling in _splits(header):
            words = _words(text)
            plain = [word for word in words if word not in _FILLER]
            unnumbered = [word for word in plain if not _SIDE.fullmatch(word)]
            part = "".join(word for word in plain if _SIDE.fullmatch(word))
            for stem, numbered in (("".join(words), ""), ("".join(plain), ""), ("".join(unnumbered), part)):
                if (spelling or self.any_channel.fullmatch(stem)) and (
                    match := self._by_stem(stem, spelling, numbered)
                ):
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
        return 2 if "shaft" in stem else 4 if stem in ("power", "speed", "fuel", "") else 3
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


def _letters(text: str) -> str:
    return "".join(_words(text))
