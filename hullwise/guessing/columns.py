"""Guess a mapping for headers that are not known, from their words, units and values. Nothing here is ever applied."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from hullwise.bearings import Floats
from hullwise.guessing.clues import CLUES, IDEAS, UNIT_IDEAS, Clue
from hullwise.identity import Register, imo_in, mmsi_in
from hullwise.logs.events import kinds_in
from hullwise.logs.fuels import FUEL_WORDS, heating_value_mj_kg
from hullwise.logs.periods import is_idle_event
from hullwise.reading.channel import START_PARTS, Channel, Layout
from hullwise.reading.formats import open_sheets
from hullwise.reading.header_row import CLOCK, Header, find_header, likeliest
from hullwise.reading.headers import MAX_HEADER_CHARS, dialect_of, is_passed_over, unit_in
from hullwise.reading.numbers import parse_numbers, proven_marks
from hullwise.reading.settings import TableSettings
from hullwise.reading.suggest import plain_words
from hullwise.reading.times import parse_times, says_utc
from hullwise.reading.units import Unit, accepted_units, find_unit
from hullwise.reading.values import convert, impossible, own_unit

_MOST_COLUMNS = 500
_EPOCH = re.compile(r"1\d{9}(\d{3})?(\.\d+)?(e0)?")
_PART_WORDS = re.compile(
    rf"\b(port|ps|bb|starboard|stbd|sb|ba[bgk]\w*or\w+|styrbord|stuurboord|estribor|tribord"
    rf"|bo(mbordo|reste)|{FUEL_WORDS})\b"
)
# Columns that say the same, so that one is not guessed beside the other.
_ALIKE = (
    {"main_fuel_kg", "main_fuel_kg_h", "main_fuel_counter_kg"},
    {"period_s", "elapsed_s"},
    {"draught_m", "draught_fore_m"},
    {"mmsi", "imo", "ship_name"},
)


@dataclass(frozen=True)
class Guess:
    """One line of a mapping."""

    name: str
    headers: tuple[str, ...]
    unit: str | None = None
    doubts: tuple[str, ...] = ()

    def as_toml(self) -> str:
        value = json.dumps(self.headers[0] if len(self.headers) == 1 else self.headers, ensure_ascii=False)
        if self.unit:
            value = f'{{ header = {value}, unit = "{self.unit}" }}'
        doubts = "".join(filter(str.isprintable, "; ".join(self.doubts)))
        return f"{self.name} = {value}".replace("\x7f", "\\u007f") + (f"  # unsure: {doubts}" if doubts else "")


def likely_header(path: Path, layout: Layout, settings: TableSettings) -> Header | None:
    """The row of a file that is most like a header, known or not."""
    headers = (find_header(path, sheet, layout, settings) for sheet in open_sheets(path, settings.sheet))
    best = likeliest([header for header in headers if header])
    return best if best and best.lines_up else None


def guess_columns(header: Header, layout: Layout, register: Register | None = None) -> list[Guess]:
    """A guess for each of the layout's main columns that the header does not give already."""
    taken = {source.position for sources in header.sources.values() for source in sources}
    dialect = dialect_of(header.names, layout)
    free = {
        at: name
        for at, name in enumerate(header.names[:_MOST_COLUMNS])
        if at not in taken and 0 < len(name) <= MAX_HEADER_CHARS and not is_passed_over(name, dialect)
    }
    guesses: list[Guess] = []

    def is_open(name: str) -> bool:
        known = {*header.sources, *(guess.name for guess in guesses)}
        return name in layout.names and known.isdisjoint(next((names for names in _ALIKE if name in names), {name}))

    def keep(guess: Guess | None) -> None:
        if guess and is_open(guess.name) and set(guess.headers) <= set(free.values()):
            guesses.append(guess)
            for at in [at for at, name in free.items() if name in guess.headers]:
                del free[at]

    for guess in [*_times(header, free, layout), *_by_values(header, free, layout, register or Register(()))]:
        keep(guess)
    channels = {channel.name: channel for channel in layout.channels}
    ideas = {at: _ideas(name) for at, name in free.items()}
    # A fuel column with no unit is a total in a report, and a flow in a sensor's log.
    is_frequent = _step_s(header) < 7200
    for clue in CLUES:
        if is_open(clue.name):
            fitting = [at for at in free if _fits(ideas[at], clue)]
            if clue.name == "main_fuel_kg" and is_frequent:
                fitting = [at for at in fitting if unit_in(free[at])]
            keep(_best(header, fitting, clue, channels[clue.name]))
    return guesses


def as_toml(section: str, guesses: list[Guess], settings: TableSettings) -> list[str]:
    """The lines of `[section.columns]`, with what is mapped already."""
    new = {guess.name for guess in guesses}
    kept = [Guess(name, source.header, source.unit) for name, source in settings.columns.items() if name not in new]
    return [f"[{section}.columns]", *(guess.as_toml() for guess in [*kept, *guesses])]


def _ideas(header: str) -> set[str]:
    words = plain_words(header)
    found = {idea for idea, pattern in IDEAS.items() if re.search(pattern, words)}
    if unit := unit_in(header):
        found |= {idea for name, idea in UNIT_IDEAS.items() if find_unit(name, unit)}
        by_name = {"kn": "speed", "nm": "distance", "h": "hours", "Beaufort": "wind"}
        own = (find_unit(name, unit) for name in ("wind_speed_ms", "distance_nm", "period_s"))
        found |= {by_name[one.name] for one in own if one and one.name in by_name and not found & {"torque"}}
    return found | ({"fuel"} if "quantity" in found and len(found) == 1 and "cargo" not in words else set())


def _fits(ideas: set[str], clue: Clue) -> bool:
    return ideas >= set(clue.has.split()) and ideas.isdisjoint([*clue.lacks.split(), "planned"])


def _column_times(header: Header, position: int) -> np.ndarray:
    cells = pa.chunked_array([header.sample(position)[:50]], pa.string())
    for order in (None, "day-first", "month-first"):
        try:
            return parse_times(cells, order, None) if len(cells) else np.array([], "datetime64[s]")
        except ValueError:
            continue
    return np.array([], "datetime64[s]")


def _step_s(header: Header) -> float:
    """The usual time between rows; infinite if it cannot be told."""
    stamped = [at for at in range(min(len(header.names), _MOST_COLUMNS)) if header.mostly(at, _EPOCH)]
    if not (positions := header.date_columns or stamped):
        return np.inf
    times = _column_times(header, positions[0])
    steps = np.abs(np.diff(times[~np.isnat(times)]).astype(float))
    return float(np.median(steps)) if len(steps) else np.inf


def _times(header: Header, free: dict[int, str], layout: Layout) -> Iterator[Guess]:
    dates = [at for at in header.date_columns if at in free] or [at for at in free if header.mostly(at, _EPOCH)]
    dates.sort(key=lambda at: not says_utc(free[at]))
    clocks = sorted((at for at in free if header.mostly(at, CLOCK)), key=lambda at: not says_utc(free[at]))
    clocks = [at for at in clocks if "hours" not in _ideas(free[at]) or len(clocks) == 1]
    known = [header.sources[part][0].position for part in ("date", "time", *START_PARTS) if part in header.sources]

    def guess(name: str, at: int, *doubts: str) -> Guess:
        is_zoned = says_utc(free[at]) or re.search(r"Z$|[+-]\d\d:?\d\d$", header.sample(at)[0]) or name == "date"
        zone = "if it is not UTC, set time_zone" * (layout.section != "event_files" and not is_zoned)
        return Guess(name, (free[at],), doubts=tuple(filter(None, [*doubts, zone])))

    if known:
        has_clock = any(re.search(r"\d:\d", cell) for at in known for cell in header.sample(at)[:5])
        if dates and all(header.mostly(at, CLOCK) for at in known):
            yield guess("date", dates[0])
        elif clocks and not has_clock and "date" in header.sources:
            yield guess("time", clocks[0])
        return
    if len(dates) > 1 and layout.has_periods and says_utc(free[dates[0]]) == says_utc(free[dates[1]]):
        start, end = sorted(dates[:2], key=lambda at: _column_times(header, at)[:1].astype("int64").sum())
        yield guess("time", end, "it is taken for the end of the period")
        yield guess("start_time", start)
    elif dates and clocks and not re.search(r"\d:\d", header.sample(dates[0])[0]):
        yield from (guess("date", dates[0]), guess("time", clocks[0]))
    elif dates:
        yield guess("time", dates[0], *(f'or "{free[at]}"' for at in dates[1:3]))


def _by_values(header: Header, free: dict[int, str], layout: Layout, register: Register) -> Iterator[Guess]:
    """Columns that their cells give away, whatever their header."""
    for at, name in list(free.items()):
        if not (cells := list(dict.fromkeys(header.sample(at)))):
            continue
        repeats = len(cells) <= max(3, len(header.sample(at)) / 3)
        signs = {
            "mmsi": any(len(cell) == 9 and register.find(mmsi=mmsi_in(cell)) for cell in cells),
            "imo": any(register.find(imo=imo_in(cell)) for cell in cells),
            "ship_name": any(register.find(name=cell) for cell in cells),
            "lat": all(re.fullmatch(r"\d[\d°º'′\".,\s-]{3,}[NS]", cell) for cell in cells),
            "lon": all(re.fullmatch(r"\d[\d°º'′\".,\s-]{3,}[EW]", cell) for cell in cells),
            "kind": np.mean([bool(kinds_in(cell)) for cell in cells]) >= 0.5,
            "event": repeats and any(is_idle_event(cell) for cell in cells) and max(map(len, cells)) < 40,
            "fuel_type": not unit_in(name) and np.mean([heating_value_mj_kg(cell) > 0 for cell in cells]) > 0.5,
            "report_id": "consumer" in layout.names and "key" in _ideas(name),
        }
        yield from (Guess(label, (name,)) for label, is_shown in signs.items() if is_shown)


def _best(header: Header, positions: list[int], clue: Clue, channel: Channel) -> Guess | None:
    """Of the columns whose values fit, the largest, with its twins for other shafts or fuels."""
    found = {at: fit for at in positions if (fit := _unit_and_size(header, at, clue, channel))}
    if not found:
        return None
    best = max(found, key=lambda at: found[at][1]) if channel.parts else next(iter(found))
    stems = {at: _PART_WORDS.sub("", plain_words(header.names[at])).split() for at in found}
    twins = [at for at in found if at == best or (channel.parts and stems[at] == stems[best])]
    guess = replace(found[best][0], headers=tuple(header.names[at] for at in twins))
    others = [f'or "{header.names[at]}"' for at in found if at not in twins][:3]
    doubt = "" if guess.unit == "Beaufort" or "Beaufort" in guess.headers[0].title() else clue.doubt
    others += ["these columns are combined"] * (len(twins) > 1)
    return replace(guess, doubts=tuple(filter(None, [doubt, *guess.doubts, *others])))


def _unit_and_size(header: Header, at: int, clue: Clue, channel: Channel) -> tuple[Guess, float] | None:
    """The column in the unit that it states, or else in the first that makes its values usual; and their median."""
    cells = pa.chunked_array([header.sample(at)], pa.string())
    decimal = next((mark for mark, _ in proven_marks([cells]).most_common(1)), ".")
    stated = unit_in(header.names[at])
    names = [stated] if stated else [own_unit(channel).name, *accepted_units(channel.name)]
    if (
        not stated
        and channel.name == "wind_speed_ms"
        and all(re.match(r"\d\b(?![.,])", cell) for cell in header.sample(at))
    ):
        names.insert(0, "Beaufort")
    if not stated and channel.name == "main_fuel_kg":
        names.insert(0, "t")
    for unit in filter(None, (find_unit(channel.name, name) for name in names)):
        values = _values(cells, decimal, unit, channel)
        if not len(values) or impossible(values, channel).mean() > 0.2:
            continue
        size = float(np.median(values))
        if clue.name == "main_fuel_kg" and len(values) > 20 and (np.diff(values) >= 0).all() and np.ptp(values):
            return Guess("main_fuel_counter_kg", (), None if stated else unit.name), size
        if stated:
            return Guess(clue.name, ()), size
        if clue.usual is None or clue.usual[0] <= size <= clue.usual[1]:
            if unit == own_unit(channel) and not channel.needs_unit and not channel.name.endswith("_ms"):
                return Guess(clue.name, ()), size
            return Guess(clue.name, (), unit.name, ("the unit is guessed from the values",)), size
    return None


def _values(cells: pa.ChunkedArray, decimal: str, unit: Unit, channel: Channel) -> Floats:
    """Without zeros, which fit any unit. A volume counts as water would."""
    raw = parse_numbers(cells, decimal, channel, unit)
    values = convert(raw[raw != 0], unit, channel) * (1000 if unit.special == "volume" else 1)
    return values[~np.isnan(values)]
