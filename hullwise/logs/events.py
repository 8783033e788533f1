"""Read dockings, cleanings and inspections from a list of hull work, or from a column of noon reports."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from pydantic import ValidationError

from hullwise.errors import InputError
from hullwise.events import Event, part_named
from hullwise.identity import Register, plain_name
from hullwise.logs.derived import column
from hullwise.logs.layouts import EVENTS
from hullwise.logs.settings import EventFileSettings
from hullwise.logs.ships import split_by_ship
from hullwise.reading.formats import open_sheets
from hullwise.reading.header_row import find_header, likeliest
from hullwise.reading.report import Reading
from hullwise.reading.settings import ColumnSource
from hullwise.reading.sheet import Cells, Sheet
from hullwise.reading.suggest import plain_words
from hullwise.reading.table import read_sheets
from hullwise.reading.text import unreadable

PARTIAL_SHARE = 0.5
"""A guess at what a cleaning covered that is called partial and nothing more."""

_CLEAN = r"clean|polish|scrub|brush|groom|limp[ei]|poli?mento|pulido|reinig|nettoy|rens"
_PROPELLER = r"\bprop|helice"
_HULL = r"hull|casco|rumpf|coque|skrog|bottom|sides?\b|vertical"
_NOT_THE_HULL = r"tank|hold|deck|cargo|boiler|cooler|engine|turbo|filter|vetting|sire|psc|port state|annual|safety"
_DOCKING = r"dock(ing|ed|s)?|dry ?dock|\bdd\b|docage|dique|dokning|new coating|re ?coat|new ?build"
_INSPECTION = r"inspe[ck]|\buwi|(water|hull|div\w+|rov) survey"
_NOT_DONE = r"(plan(ned)?|cancell?ed|postponed|due|next|tentative|quoted?|requested)\b"


def kinds_in(text: str) -> list[str]:
    """The kinds of event in free text such as `Hull cleaning and propeller polish`."""
    words = plain_words(text)
    if re.search(rf"\b(no|not|none|pre|{_NOT_DONE})\b", words):
        return []
    if re.search(_DOCKING, words):
        return ["dry-dock"]
    hull, propeller = bool(re.search(_HULL, words)), bool(re.search(_PROPELLER, words))
    if re.search(_NOT_THE_HULL, words) and not (hull or propeller):
        return []
    cleans = bool(re.search(_CLEAN, words))
    # In "hull inspection and propeller polish" the hull is only looked at.
    only_seen = bool(re.search(rf"({_HULL}) (inspe|survey)\w* (and |with )?{_PROPELLER[2:]}", words))
    found = {
        "inspection": re.search(_INSPECTION, words),
        "hull-cleaning": cleans and not only_seen and (hull or not (propeller or "polish" in words)),
        "propeller-cleaning": cleans and (propeller or (not hull and "polish" in words)),
    }
    return [kind for kind, is_named in found.items() if is_named]


def read_events(
    path: Path, settings: EventFileSettings, register: Register, owner: int | None = None
) -> tuple[dict[int, list[Event]], Reading]:
    """Each ship's events in a list of hull work, and the account of the file. `owner` is the ship of its folder."""
    sheets = _read(path, settings)
    own = {plain_name(word): kind for word, kind in settings.kinds.items()}
    for sheet in sheets:
        # In a list of dockings, a column headed "Type" tells only what sort of docking each was.
        words = column(sheet.frame, "kind").dropna().unique()
        if len(sheet.frame) and not any(plain_name(word) in own or kinds_in(word) for word in words):
            sheet.frame["kind"] = _kind_of_all(path, sheet, own)
    ships, account = split_by_ship(path, sheets, register, owner)
    events = {mmsi: [one for part in parts for one in events_in(part, "kind", own)] for mmsi, parts in ships.items()}
    for part in (part for parts in ships.values() for part in parts):
        account.counts.update(part.counts)
        account.remarks += part.remarks
    return events, account


def _read(path: Path, settings: EventFileSettings) -> list[Reading]:
    """A reading for each sheet, or for each of its columns of dates if their headers are kinds of work."""
    try:
        sheets = open_sheets(path, settings.sheet)
    except OSError as error:
        raise unreadable(path, error) from None
    headers = [header for sheet in sheets if (header := find_header(path, sheet, EVENTS, settings))]
    if sheets and sheets[0].name is None:
        headers = [best] if (best := likeliest(headers)) else []
    readings = []
    for header in headers:
        dated = [at for at in header.date_columns if at < len(header.names) and kinds_in(header.names[at])]
        # Of several for one kind, such as into dock and out of it, the last is the end of the work.
        by_kind = {tuple(kinds_in(header.names[at])): at for at in dated}
        if len(by_kind) > 1 or (by_kind and header.lacking(EVENTS)):
            sheets = [sheet for sheet in sheets if sheet.name != header.sheet.name]
            for at in by_kind.values():
                columns = {"time": header.names[at], "date": [], **({"kind": []} if len(by_kind) > 1 else {})}
                mapped = settings.columns | {name: ColumnSource(header=text) for name, text in columns.items()}
                sheet = replace(header.sheet, cells=partial(_filled_in, header.sheet, at))
                readings += read_sheets(path, [sheet], EVENTS, settings.model_copy(update={"columns": mapped}))
        elif header.lacking(EVENTS) and header.sheet.name and len(sheets) > 1:
            sheets = [sheet for sheet in sheets if sheet is not header.sheet]
    return readings + (read_sheets(path, sheets, EVENTS, settings) if sheets or not readings else [])


def _filled_in(sheet: Sheet, position: int, header_line: int, width: int, wanted: list[int]) -> Cells:
    cells = sheet.cells(header_line, width, wanted)
    kept = pc.match_substring_regex(cells.columns[position], r"\d")
    columns = {at: texts.filter(kept) for at, texts in cells.columns.items()}
    return Cells(cells.lines[np.array(kept, bool)], columns, cells.broken_lines)


def _kind_of_all(path: Path, sheet: Reading, own: Mapping[str, str]) -> str | pd.Series:
    """A list of one kind says so in the header of its dates, in its findings or in its name."""
    names = [sheet.used["time"], sheet.sheet or "", path.stem]
    if named := next((name for name in names if plain_name(name) in own or kinds_in(name)), None):
        return own.get(plain_name(named)) or " and ".join(kinds_in(named))
    if "kind" in sheet.frame:
        return sheet.frame["kind"]
    if "rating" in sheet.frame or "cover_pct" in sheet.frame:
        return "inspection"
    cure = EVENTS.cure(f'Map columns.kind, or for one kind set kinds = {{ "{path.stem}" = "dry-dock" }}', "")
    raise InputError(path, "there is no column that says what was done", cure)


def events_in(reading: Reading, name: str, own: Mapping[str, str] | None = None) -> list[Event]:
    """The events that a column of text names. Rows that give none are counted and named in `reading`."""
    events: list[Event] = []
    unknown: dict[str, int] = {}
    rows = reading.frame.astype(object).where(reading.frame.notna(), None)
    for line, row in rows.to_dict("index").items():
        text = row[name] or ""
        stated = (own or {}).get(plain_name(text))
        kinds = (
            []
            if re.match(f"{_NOT_DONE}|scheduled", (row.get("status") or "").casefold())
            else [stated]
            if stated
            else kinds_in(text)
        )
        if not kinds:
            unknown.setdefault(f"{text} ({row['status']})" if row.get("status") else text, line)
        reading.counts["rows_unreadable"] += kinds in ([], ["other"])
        for kind in kinds * (stated != "other"):
            try:
                events.append(Event(date=row["time"], kind=kind, **_details(kind, kinds, text, row)))
            except ValidationError as error:
                reading.remarks.append(f"An event was left out ({reading.place(line)}): {error.errors()[0]['msg']}.")
    if unknown:
        named = ", ".join(f'"{text}" ({reading.place(line)})' for text, line in list(unknown.items())[:5])
        cure = EVENTS.cure("If one is, say which in `kinds`", "") if own is not None else ""
        more = f" and {len(unknown) - 5:,} more" * (len(unknown) > 5)
        reading.remarks.append(f"Left out as no finished hull work: {named}{more}. {cure}".strip())
    return events


def _details(kind: str, kinds: list[str], text: str, row: Mapping[str, Any]) -> dict[str, Any]:
    notes, details = [row.get("note")], dict[str, Any]()
    findings = {name: row[name] for name in ("rating", "cover_pct") if row.get(name) is not None}
    if kind == "inspection" and len(kinds) == 1:
        details = findings | ({"rating": int(findings["rating"] + 0.5)} if "rating" in findings else {})
    elif findings:  # They are from before the work, and must not pass for the state after it.
        notes.append("Found before: " + ", ".join(f"{name} {value:g}" for name, value in findings.items()) + ".")
    if kind in ("hull-cleaning", "inspection"):
        extent = f"{row.get('parts') or ''}, {text}".casefold()
        is_whole = re.search(r"\b(full|whole|complete|entire)\b|^hull *([,&+]|and)", extent)
        parts = () if is_whole else _parts_in(row.get("parts") or "")
        if kind == "hull-cleaning" and row.get("cleaned_share"):
            details["share"] = row["cleaned_share"]
        elif parts := parts or tuple(part for part in _parts_in(text) if part != "propeller"):
            details["parts"] = parts
        elif kind == "hull-cleaning" and re.search(r"par[tc]ial", extent):
            details["share"] = PARTIAL_SHARE
            notes.append("A partial cleaning; half of the hull is assumed.")
    return details | {"note": " ".join(filter(None, notes)) or None}


def _parts_in(text: str) -> tuple[str, ...]:
    """The parts that `Event` knows among these words."""
    phrases = re.split(r"[,;+&/():]|\band\b|\bof\b|\bonly\b|clean\w*| - ", text.casefold())
    return tuple(dict.fromkeys(part for phrase in phrases if (part := part_named(phrase))))
