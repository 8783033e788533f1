"""JSON and GPX as flat records, read as a stream."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

import ijson

from hullwise.ais._columns import MAX_COLUMNS, SAMPLE_ROWS, NoLayoutError

MAX_DEPTH = 32
MAX_VALUE_BYTES = 1_000_000

Record = dict[str, Any]

_SLICE = 1 << 16
_LONGEST_CELL = 200
_NOT_A_NUMBER = re.compile(rb"(?<=:) ?(NaN|-?Infinity)(?=\s*[,}])")  # Python writes these, though JSON has none.
_SIGNAL_K_SHIP = re.compile(r"(?:vessels\.)?urn:mrn:imo:mmsi:(\d{9})")
_GPX_FIELDS = {"time": "time", "speed": "sog (m/s)", "course": "cog", "heading": "heading"}
_AGAIN = "Fetch or export it again."


def _too_deep(kind: str) -> NoLayoutError:
    return NoLayoutError(f"this {kind} is nested deeper than the limit of {MAX_DEPTH}", True, _AGAIN)


def _fed(kind: str, chunks: Iterable[bytes], feed: Callable[[bytes], Any], events: list[Any]) -> Iterator[Any]:
    """Push the text through a parser in slices, and stop one that swallows text without giving anything."""
    silent_bytes = 0
    for chunk in chunks:
        for at in range(0, len(chunk), _SLICE):
            feed(piece := chunk[at : at + _SLICE])
            silent_bytes = 0 if events else silent_bytes + len(piece)
            if silent_bytes > MAX_VALUE_BYTES:
                problem = f"this {kind} has a value longer than the limit of {MAX_VALUE_BYTES / 1e6:g} MB"
                raise NoLayoutError(problem, True, _AGAIN)
            yield from events
            events.clear()


def _with_nulls(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Each chunk ends before its last colon, if that is near, so that no such word is cut in two."""
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        cut = text.rfind(b":", -_LONGEST_CELL)
        text, rest = (text[:cut], text[cut:]) if cut >= 0 else (text, b"")
        yield _NOT_A_NUMBER.sub(b"null", text)
    yield _NOT_A_NUMBER.sub(b"null", rest)


def json_records(chunks: Iterator[bytes], is_known: Callable[[str], bool]) -> Iterator[Record]:
    events = ijson.sendable_list()
    parser = ijson.basic_parse_coro(events, multiple_values=True)

    def every_event() -> Iterator[tuple[str, Any]]:
        yield from _fed("JSON", _with_nulls(chunks), parser.send, events)
        parser.close()
        yield from events

    try:
        yield from _flattened(every_event(), is_known)
    except (ijson.JSONError, ValueError, ArithmeticError):
        raise NoLayoutError("this JSON is cut short or damaged", True, _AGAIN) from None
    finally:
        with suppress(ijson.JSONError):
            parser.close()


def json_line_records(lines: Iterator[bytes], is_known: Callable[[str], bool]) -> Iterator[Record]:
    """A damaged line gives an empty record, and costs no other."""
    for line in lines:
        if line.strip():
            try:
                yield from list(json_records(iter([line]), is_known)) if len(line) <= MAX_VALUE_BYTES else [{}]
            except NoLayoutError:
                yield {}


@dataclass
class _Open:
    """An object or array that has not ended. An object within an object shares its parent's `record`."""

    record: Record
    key: str = ""
    is_array: bool = False
    numbers: list[Any] = field(default_factory=list)


def _flattened(events: Iterator[tuple[str, Any]], is_known: Callable[[str], bool]) -> Iterator[Record]:
    """Each innermost object in an array that tells of a ship or a place, with the fields that its parents gave before.

    If there is none, the first of the others come, so that a refusal can show their keys and values.
    """
    stack, given, starts = [_Open({}, is_array=True)], 0, []
    unknown: list[Record] = []
    for event, value in events:
        top = stack[-1]
        if event == "map_key":
            top.key = value[:_LONGEST_CELL]
        elif event in ("start_map", "start_array"):
            if len(stack) > MAX_DEPTH:
                raise _too_deep("JSON")
            is_item = event == "start_map" and top.is_array
            starts += [given] * is_item
            stack.append(_Open({} if is_item else top.record, top.key, event == "start_array"))
        elif event == "end_array":
            if stack.pop().key == "coordinates" and len(top.numbers) >= 2:  # A point in GeoJSON.
                top.record["longitude"], top.record["latitude"] = top.numbers[:2]
        elif event == "end_map":
            if stack.pop().record is not stack[-1].record and starts.pop() == given:
                if any(map(is_known, top.record)):
                    given += 1
                    yield (
                        top.record | {key: cell for parent in stack for key, cell in parent.record.items()} | top.record
                    )
                elif top.record and len(unknown) < SAMPLE_ROWS:
                    unknown.append(top.record)
        elif top.is_array:
            top.numbers += [value] * (len(top.numbers) < 2)
        elif top.record.get(top.key) is None and value not in ("Feature", "FeatureCollection", "Point"):
            top.record[top.key] = value[:_LONGEST_CELL] if event == "string" else value
            if event == "string" and (named := _SIGNAL_K_SHIP.fullmatch(value)):
                top.record["mmsi"] = named[1]
            if len(top.record) > MAX_COLUMNS:
                problem = f"an object in this JSON has more than the limit of {MAX_COLUMNS} fields"
                raise NoLayoutError(problem, True, "Give one object for each report.")
    if not given:
        yield from unknown


def gpx_records(chunks: Iterator[bytes]) -> Iterator[Record]:
    """The points of each track."""
    path: list[str] = []
    point: Record | None = None
    text = track_name = ""
    for event, value in _xml_events(chunks):
        if event == "text":
            text = (text + value).lstrip()[:_LONGEST_CELL]
        elif event == "end":
            tag = path.pop()
            if tag == "trkpt" and point:
                yield point
                point = None
            elif point and tag in _GPX_FIELDS:
                point[_GPX_FIELDS[tag]] = text
            elif tag == "trk" or (tag == "name" and path[-1:] == ["trk"]):
                track_name = text if tag == "name" else ""
        else:
            path.append(event.rpartition(":")[2].lower())
            text = ""
            if len(path) > MAX_DEPTH:
                raise _too_deep("GPX")
            if path[-1] == "trkpt":
                point = {name: value.get(name, "")[:_LONGEST_CELL] for name in ("lat", "lon")}
                point["track_name"] = track_name


def _xml_events(chunks: Iterator[bytes]) -> Iterator[tuple[str, Any]]:
    def refuse_entities(*_declaration: Any) -> None:
        raise NoLayoutError("this GPX declares entities, which can expand without limit", True, _AGAIN)

    events: list[tuple[str, Any]] = []
    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = lambda tag, attributes: events.append((f":{tag}", attributes))
    parser.EndElementHandler = lambda _tag: events.append(("end", None))
    parser.CharacterDataHandler = lambda text: events.append(("text", text))
    parser.EntityDeclHandler = refuse_entities
    try:
        yield from _fed("GPX", chunks, parser.Parse, events)
        parser.Parse(b"", True)
        yield from events
    except expat.ExpatError as error:
        raise NoLayoutError(f"this GPX is cut short or damaged at line {error.lineno}", True, _AGAIN) from None
