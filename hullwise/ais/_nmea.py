"""AIS sentences as a receiver logs them. pyais decodes them; the time comes from whatever stands round each."""

import re
from collections.abc import Iterator
from typing import Any

from hullwise.ais._columns import NoLayoutError

MAX_SENTENCE_BYTES = 1000
MAX_OPEN_MESSAGES = 1000

SENTENCE = re.compile(rb"[!$][A-Z]{2}VD[MO],\d,\d,[^*\n]{1,300}\*[0-9A-Fa-f]{2}")
_TAG_BLOCK = re.compile(rb"\\([^\\]*)\\")
_TIME = re.compile(
    rb"^1\d{9}(\d{3})?(\.\d+)?$|\d[-/.]\w+[-/.]\d.*\d[:.]\d\d|^(?=.*\b20\d\d\b).*\d:\d\d|^\d{8}[T _]?\d{6}"
)
_LABELLED_TIME = re.compile(rb'(?:rxtime|timestamp)"?: ?"?(20\d{12}|1\d{9})\b')  # As AIS-catcher writes it, in UTC.
_GPS_TIME = re.compile(
    rb"\$..(?:RMC,(\d{6})[\d.]*,A,(?:[^,]*,){6}(\d\d)(\d\d)(\d\d),|ZDA,(\d{6})[\d.]*,(\d\d),(\d\d),\d\d(\d\d),)"
)
_FIELDS = {
    **{"mmsi": "mmsi", "lat": "lat", "lon": "lon", "speed": "sog_kn", "course": "cog_deg", "heading": "heading_deg"},
    **{"shipname": "ship_name", "imo": "imo", "callsign": "callsign", "ship_type": "ship_type", "draught": "draught_m"},
    **{side: f"{side}_m" for side in ("to_bow", "to_stern", "to_port", "to_starboard")},
}
_OF_SHIPS = (1, 2, 3, 5, 18, 19, 24, 27)
_NOT_OF_SHIPS = (4, 9, 21)
_EMPTY: dict[str, Any] = dict.fromkeys(("time", "mobile_type", *_FIELDS.values()))
_BROKEN = _EMPTY | {"time": "?"}


def records(lines: Iterator[bytes]) -> Iterator[dict[str, Any]]:
    """One for each message. A line or message that cannot be decoded gives one that is counted as broken."""
    from pyais.exceptions import AISBaseException
    from pyais.messages import AISSentence, GatehouseSentence

    waiting: dict[tuple[Any, ...], tuple[str | None, list[AISSentence]]] = {}
    announced = gps_time = None
    any_time: bool | None = None
    for line in lines:
        found = SENTENCE.search(line) if len(line) <= MAX_SENTENCE_BYTES else None
        try:
            if not found:
                if (at := line.find(b"$PGHP,1,")) >= 0:
                    announced = str(GatehouseSentence(line[at:].strip()).timestamp)
                elif gps := _GPS_TIME.search(line):
                    clock, day, month, year = (part.decode() for part in gps.groups() if part)
                    gps_time = f"20{year}{month}{day}T{clock}Z"
                elif b"VDM" in line or b"VDO" in line:
                    yield _BROKEN
                elif time := _time_in(line[:MAX_SENTENCE_BYTES]):
                    announced = time
                continue
            around = line[: found.start()] + b";" + line[found.end() :]
            time, announced = _time_in(around) or announced or gps_time, None
            any_time = any_time or time is not None
            sentence = AISSentence(found[0])
            station = re.search(rb"g:\d+-\d+-(\d+)", around)
            key = (sentence.frag_cnt, sentence.seq_id, sentence.channel, station and station[1])
            if sentence.frag_num == 1 and key in waiting:
                del waiting[key]
                yield _BROKEN
            first_time, parts = waiting.pop(key, (None, []))
            if not sentence.is_valid or len(parts) + 1 != sentence.frag_num:
                yield _BROKEN
            elif sentence.frag_num < sentence.frag_cnt:
                waiting[key] = first_time or time, [*parts, sentence]
                if len(waiting) > MAX_OPEN_MESSAGES:
                    del waiting[next(iter(waiting))]
                    yield _BROKEN
            else:
                yield _record(AISSentence.assemble_from_iterable([*parts, sentence]), first_time or time)
        except (AISBaseException, ValueError, IndexError):
            yield _BROKEN
    yield from (_BROKEN for _ in waiting)
    if any_time is None:
        raise NoLayoutError("this NMEA has no AIS sentence (VDM or VDO)", True, "Convert a GPS log to GPX.")
    if not any_time:
        cure = "Log it again with a tag block (\\c:1700000000*hh\\) or a time before each sentence."
        raise NoLayoutError("this is NMEA with no time at all, and AIS messages carry no date", True, cure)


def _time_in(text: bytes) -> str | None:
    """The time in a tag block, or under a label, or else in a field before or after the sentence."""
    for block in _TAG_BLOCK.findall(text):
        if stated := re.search(rb"(?:^|,)c:(\d+)", block):
            return stated[1].decode()
    if labelled := _LABELLED_TIME.search(text):
        return labelled[1].decode()
    pieces = (piece.strip(b' \r"[]<>:-') for piece in re.split(rb"[;,|\t]", _TAG_BLOCK.sub(b";", text)))
    return next((piece.decode("latin-1") for piece in pieces if _TIME.search(piece)), None)


def _record(sentence: Any, time: str | None) -> dict[str, Any]:
    record = _EMPTY | {"time": time or "?", "mmsi": sentence.bv.get(8, 30)}
    if sentence.ais_id in _NOT_OF_SHIPS:
        return record | {"mobile_type": "base station or aid"}
    if sentence.ais_id not in _OF_SHIPS:
        return record
    message = sentence.decode()
    record |= {column: getattr(message, name, None) for name, column in _FIELDS.items()}
    if sentence.ais_id == 27 and record["sog_kn"] == 63:  # A long-range report has its own code for no speed.
        record["sog_kn"] = None
    return record | {"ship_type": int(record["ship_type"] or 0) or None, "imo": record["imo"] or None}
