"""The folders `inbox/hourly`, `inbox/logs` and `inbox/events`: each file is read once, into pieces by month."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from hullwise.errors import InputError
from hullwise.events import Event
from hullwise.fuel.settings import Particulars
from hullwise.identity import Register
from hullwise.logs.settings import LogSettings
from hullwise.logs.tables import LOG_FILES
from hullwise.months import Month
from hullwise.reading.papers import is_document, may_be_note
from hullwise.reading.report import Reading, count_of
from hullwise.settings import Fleet
from resources.code import code_digest
from resources.home import Home
from resources.inbox.intake import Entry, Intake

READER_VERSION = "2"
"""Raise it when the same file would be read differently."""

_POWER_PARTICULARS = {"installed_power_kw", "engines", "propellers", "engine_type", "sfoc_g_kwh", "fuel", "built"}
_NOT_A_TABLE = {"status": "skipped", "message": "This is not a table; only CSV files and workbooks are read."}


@dataclass(frozen=True)
class ShipFiles:
    """One of the three folders, read with the fleet's settings."""

    home: Home
    fleet: Fleet
    source: Literal["hourly", "logs", "events"]

    def signature(self) -> Any:
        """What the table of files depends on, besides the settings."""
        files = self._files()
        return files and [self.home.signature(files), str(Month.current())]

    def update(self, say: Callable[[str], None]) -> pd.DataFrame:
        """Read what is new or changed, and list every file."""

        def read(path: Path, out_dir: Path) -> dict[str, Any]:
            say(f"Reading {self.home.relative(path)}")
            return self._read_into(path, out_dir)

        entries = self._intake.update(self._files(), read, self._settings_key)
        overlaps = _overlaps(entries)
        return pd.DataFrame([self._row(entry, overlaps.get(entry.file)) for entry in entries])

    def owner(self, path: Path) -> int | None:
        """The ship that the file's folder points to, or else a listed one that its own name does."""
        folder, *rest = path.relative_to(self.home.inbox / self.source).parts
        by_name = self._register.by_mmsi.get(self._register.named_by(path.stem) or 0)
        return (self._register.named_by(folder) if rest else None) or by_name

    def log_settings(self, path: Path) -> LogSettings:
        """The settings that a log is read with."""
        owner = self.owner(path)
        return self.fleet.log if owner is None else self.fleet.vessel(owner).log.over(self.fleet.log)

    @cached_property
    def _register(self) -> Register:
        return Register(self.fleet.vessels)

    @cached_property
    def _intake(self) -> Intake:
        return Intake(self.home, self.source)

    def _files(self) -> list[Path]:
        return self.home.files(f"inbox/{self.source}")

    def _settings_key(self, path: Path) -> Any:
        """Only what the last reading drew on, so that a change to one ship does not read every other's logs again."""
        entry, owner = self._intake.entry_of(path), self.owner(path)
        facts = entry.facts if entry else {}
        key = [READER_VERSION, code_digest(__name__), owner, facts.get("names_ships", True) and self._register.key()]
        if self.source == "events":
            return [*key, self.fleet.event_files.model_dump(mode="json")]
        fields = {"hourly"}
        if self.source == "logs":
            from hullwise.logs.fuel_table import bunker_reports, fuel_files

            beside = bunker_reports(path) if "bdn" in facts.get("columns_used", "") else ()
            tables = self.home.signature([*fuel_files(path, self.log_settings(path).fuel_table), *beside])
            key += [self.fleet.log.model_dump(mode="json", exclude_unset=True), tables]
            needs_hull = "displacement_t" in facts.get("columns_used", "")
            fields = {"log", *(Particulars.model_fields if needs_hull else _POWER_PARTICULARS)}
        ships = {*map(int, facts.get("spans", self._register.by_mmsi)), *filter(None, [owner])}
        stated = (
            self.fleet.vessel(mmsi).model_dump(mode="json", include=fields, exclude_unset=True)
            for mmsi in sorted(ships)
        )
        return [*key, *stated]

    def _read_into(self, path: Path, out_dir: Path) -> dict[str, Any]:
        from hullwise.logs.ships import NoShipError
        from hullwise.reading.table import NoTableError

        if is_document(path):
            return dict(_NOT_A_TABLE)
        read = {"hourly": self._read_hourly, "logs": self._read_log, "events": self._read_events}[self.source]
        try:
            return read(path, out_dir)
        except (NoTableError, NoShipError) as error:
            if may_be_note(path):
                return dict(_NOT_A_TABLE)
            raise (self._misplaced(path) if isinstance(error, NoShipError) else error) from None

    def _read_hourly(self, path: Path, out_dir: Path) -> dict[str, Any]:
        from hullwise.hourly.read import read_hourly
        from hullwise.logs.ships import NoShipError

        if (mmsi := self.owner(path)) is None:
            raise NoShipError(path, "it names no ship", "")
        reading = read_hourly(path, self.fleet.vessel(mmsi).hourly)
        if (self._register.find(reading.mmsi) or reading.mmsi) not in (None, mmsi):
            problem = f"its MMSI column says {reading.mmsi}, but it is in the folder of {mmsi}"
            raise InputError(path, problem, f"Move it to inbox/hourly/{reading.mmsi}/, or remove that column.")
        return _stored({mmsi: reading.frame}, reading, out_dir) | {"names_ships": reading.mmsi is not None}

    def _read_log(self, path: Path, out_dir: Path) -> dict[str, Any]:
        from hullwise.logs.fuel_table import bunker_reports, is_fuel_table, read_fuel_table
        from hullwise.logs.read import read_logs

        if (table := self.log_settings(path).fuel_table) and is_fuel_table(path, table):
            reading = read_fuel_table(path, table)
            reading.remarks.insert(0, "This is the fuel table of the reports in its folder.")
            return reading.facts()
        if path in bunker_reports(path):
            return {"message": "This bunker report gives the fuels' heating values to the reports in its folder."}
        logs = read_logs(path, self._register, self.fleet.vessel, self.fleet.log, self.owner(path))
        return _stored(logs.rows, logs.account, out_dir) | {
            "events": _event_rows(logs.events),
            "names_ships": logs.names_ships,
        }

    def _read_events(self, path: Path, _out_dir: Path) -> dict[str, Any]:
        from hullwise.logs.events import read_events

        events, account = read_events(path, self.fleet.event_files, self._register, self.owner(path))
        rows = _event_rows(events)
        months = sorted(row["date"][:7] + "-01" for row in rows) or [None]
        return account.facts() | {
            "status": "ok" if rows else "skipped",
            "rows": len(rows),
            "mmsi": next(iter(events)) if len(events) == 1 else None,
            "first_month": months[0],
            "last_month": months[-1],
            "events": rows,
        }

    def _misplaced(self, path: Path) -> InputError:
        folder, *rest = path.relative_to(self.home.inbox / self.source).parts
        example = self.fleet.vessels[0].mmsi if len(self.fleet.vessels) == 1 else "<mmsi>"
        problem = "it is in no ship's folder"
        if rest:
            problem = f'the folder "{folder}" is not named by a nine-digit MMSI, or by a listed name or IMO number'
        cure = f"Move it to inbox/{self.source}/{example}/, named by the ship's MMSI"
        column = "" if self.source == "hourly" else ", or give it a column `ship_name`, `imo` or `mmsi`"
        return InputError(path, problem, f"{cure}{column}.")

    def _row(self, entry: Entry, overlapped: str | None) -> dict[str, Any]:
        row = {"file": entry.file, "status": entry.status, "message": entry.message, **entry.facts}
        row = {name: value for name, value in row.items() if name in LOG_FILES.names}
        if "spans" not in entry.facts:
            return {"mmsi": self.owner(self.home.root / entry.file)} | row
        by_month, ships = entry.facts["rows_by_month"], [int(mmsi) for mmsi in entry.facts["spans"]]
        first, last = self.fleet.first_month, str(Month.current())
        months = [Month.parse(month) for month in sorted(by_month) if first <= month <= last]
        early = sum(rows for month, rows in by_month.items() if month < first)
        late = sum(rows for month, rows in by_month.items() if month > last)
        remarks = [entry.message, overlapped and f"It overlaps {overlapped}; rows of the same time count once."]
        if early:
            remarks.append(
                f"{count_of(early, 'row')} left out for being before first_month ({first}); "
                f'set first_month = "{min(by_month)}" in fleet.toml to use them.'
            )
        if late:
            remarks.append(f"{count_of(late, 'row')} left out for being in the future, as late as {max(by_month)}.")
        if not by_month:
            remarks.append("It has a header but no rows.")
        remarks += [
            f"MMSI {mmsi} is not listed in fleet.toml; check the folder's name, or list the ship."
            for mmsi in ships
            if self.fleet.vessels and mmsi not in self._register.by_mmsi
        ]
        return row | {
            "status": "ok" if months else "skipped",
            "message": " ".join(filter(None, remarks)) or None,
            "mmsi": None if ships[1:] else next(iter(ships), self.owner(self.home.root / entry.file)),
            "rows": row["rows"] - early - late,
            "rows_outside_months": early + late,
            "first_month": months[0].start if months else None,
            "last_month": months[-1].start if months else None,
        }


def events_on_file(home: Home) -> list[dict[str, Any]]:
    """The rows of `filed_events`. Of two for one ship, day and kind, a list's wins over a report's, then the later."""
    rows = {
        (event["mmsi"], event["date"], event["kind"]): event | {"file": entry.file}
        for source in ("logs", "events")
        for entry in Intake(home, source).entries()
        for event in entry.facts.get("events", ())
    }
    return [rows[key] for key in sorted(rows)]


def _event_rows(events: dict[int, list[Event]]) -> list[dict[str, Any]]:
    return [
        event.model_dump(mode="json") | {"mmsi": mmsi, "parts": ",".join(event.parts) or None}
        for mmsi, own in events.items()
        for event in own
    ]


def _stored(ships: dict[int, pd.DataFrame], account: Reading, out_dir: Path) -> dict[str, Any]:
    """Write the rows in pieces by month, and give the facts of the file."""
    ships = {mmsi: rows.assign(mmsi=mmsi) for mmsi, rows in sorted(ships.items()) if len(rows)}
    rows_by_month = {}
    if ships:
        rows = pd.concat(ships.values(), ignore_index=True)
        for start, piece in rows.groupby(rows["time"].to_numpy().astype("datetime64[M]")):
            piece.to_parquet(out_dir / f"{Month.of(start)}.parquet", index=False)
            rows_by_month[str(Month.of(start))] = len(piece)
    spans = {str(mmsi): [str(time) for time in own["time"].iloc[[0, -1]]] for mmsi, own in ships.items()}
    return account.facts() | {"rows": sum(rows_by_month.values()), "rows_by_month": rows_by_month, "spans": spans}


def _overlaps(entries: list[Entry]) -> dict[str, str]:
    """For each file that starts before another of its ship has ended, that other file."""
    found: dict[str, str] = {}
    reach: dict[str, tuple[str, str]] = {}
    spans = [(*span, mmsi, entry.file) for entry in entries for mmsi, span in entry.facts.get("spans", {}).items()]
    for start, end, mmsi, file in sorted(spans):
        latest_end, latest_file = reach.get(mmsi, ("", ""))
        if start <= latest_end:
            found[file] = latest_file
        reach[mmsi] = max((latest_end, latest_file), (end, file))
    return found
