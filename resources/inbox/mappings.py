"""Mappings for `fleet.toml`, guessed for the files whose headers are not all known."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from hullwise.errors import InputError
from hullwise.guessing.columns import Guess, as_toml, guess_columns, likely_header
from hullwise.hourly.read import HOURLY
from hullwise.identity import Register
from hullwise.logs.layouts import CURVES, EVENTS, FUEL_TABLE, LOG
from hullwise.reading.channel import Layout
from hullwise.reading.papers import is_document
from hullwise.reading.settings import TableSettings
from resources.home import Home
from resources.inbox.ship_files import ShipFiles

_MOST_FILES_A_FOLDER = 20


@dataclass
class _Mapping:
    """What to paste into one section of `fleet.toml`."""

    owner: int | None
    section: str
    settings: TableSettings
    guesses: list[Guess]
    fuel_file: str | None = None
    files: list[str] = field(default_factory=list)


def guessed_mappings(home: Home, files: list[str]) -> Iterator[str]:
    """For these files of the home, text to paste. A section can stand only once, so its files share one text."""
    mappings: dict[tuple[int | None, str], _Mapping] = {}
    tried: Counter[Path] = Counter()
    for path in (home.root / name for name in files):
        tried[path.parent] += 1
        with suppress(InputError, OSError):  # Its refusal has said why it cannot be opened.
            if tried[path.parent] <= _MOST_FILES_A_FOLDER and not is_document(path) and (new := _guess(home, path)):
                mapping = mappings.setdefault((new.owner, new.section), new)
                mapping.guesses += [one for one in new.guesses if one.name not in {old.name for old in mapping.guesses}]
                mapping.files.append(home.relative(path))
    listed = {vessel.mmsi for vessel in home.fleet().vessels}
    yield from (_text(mapping, listed) for mapping in mappings.values())


def _text(mapping: _Mapping, listed: set[int]) -> str:
    place, lines = "at the end of fleet.toml", []
    if mapping.owner in listed:
        place = f"in fleet.toml, at the end of the [[vessels]] entry of {mapping.owner}"
    elif mapping.owner:
        lines += ["[[vessels]]", f"mmsi = {mapping.owner}"]
    if mapping.fuel_file:
        lines += [f"[{mapping.section}]", f"file = {json.dumps(mapping.fuel_file, ensure_ascii=False)}"]
    place += ", in place of the mapping that is there" * bool(mapping.settings.columns)
    files = mapping.files[0] + f" and {len(mapping.files) - 1} more" * (len(mapping.files) > 1)
    lines += as_toml(mapping.section, mapping.guesses, mapping.settings)
    return "\n".join([f"a mapping for {files}. Check it, and paste it {place}:", "", *lines, ""])


def _guess(home: Home, path: Path) -> _Mapping | None:
    fleet = home.fleet()
    source = path.relative_to(home.inbox).parts[0] if path.is_relative_to(home.inbox) else ""
    if source == "ais":
        from hullwise.guessing.ais import guess_mapping

        guesses = guess_mapping(path, fleet.ais, Register(fleet.vessels))
        return _Mapping(None, "ais", TableSettings(columns=fleet.ais.columns), guesses) if guesses else None
    layout: Layout
    settings: TableSettings
    owner: int | None
    if trial := next((ship for ship in fleet.vessels if home.root / (ship.speed_power_curves or "") == path), None):
        layout, settings, owner = CURVES, trial.curve_file, trial.mmsi
    elif source == "logs":
        files = ShipFiles(home, fleet, "logs")
        layout, settings, owner = LOG, files.log_settings(path), files.owner(path)
    elif source == "hourly" and (owner := ShipFiles(home, fleet, "hourly").owner(path)):
        layout, settings = HOURLY, fleet.vessel(owner).hourly
    elif source == "events":
        layout, settings, owner = EVENTS, fleet.event_files, None
    else:
        return None
    header = likely_header(path, layout, settings)
    if header is None:
        return None
    section = str(layout.section) if owner else str(layout.section).removeprefix("vessels.")
    register = Register(fleet.vessels)
    guesses = guess_columns(header, layout, register)
    if layout is LOG and ("time",) in header.lacking(LOG) and not {"time", "date"} & {one.name for one in guesses}:
        # With no time, it may be the fuel of reports in another file.
        stated = getattr(settings, "fuel_table", None)
        if fuel := likely_header(path, FUEL_TABLE, stated or TableSettings()):
            found = guess_columns(fuel, FUEL_TABLE, register)
            if {"report_id", "main_fuel_kg"} <= {*fuel.sources, *(guess.name for guess in found)}:
                name = None if stated else path.name
                return _Mapping(owner, f"{section}.fuel_table", stated or TableSettings(), found, name)
    return _Mapping(owner, section, settings, guesses) if guesses else None
