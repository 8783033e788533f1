"""The folders `inbox/hourly/<mmsi>` and `inbox/logs/<mmsi>`: each file is read once, into pieces by month."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from hullwise.errors import InputError
from hullwise.months import Month
from hullwise.reading.papers import is_document, may_be_note
from hullwise.reading.report import Reading, count_of
from hullwise.settings import Fleet
from resources.home import Home
from resources.intake import Entry, Intake

READER_VERSION = "1"
"""Raise it when the same file would be read differently."""

_POWER_PARTICULARS = {"installed_power_kw", "engines", "propellers", "engine_type", "sfoc_g_kwh", "fuel", "built"}


@dataclass(frozen=True)
class ShipFiles:
    """One of the two folders, read with the fleet's settings."""

    home: Home
    fleet: Fleet
    source: Literal["hourly", "logs"]

    def signature(self) -> Any:
        """What the table of files depends on, besides the settings."""
        files = self._files()
        return files and [self.home.signature(files), str(Month.current())]

    def update(self, say: Callable[[str], None]) -> pd.DataFrame:
        """Read what is new or changed, and list every file."""

        def read(path: Path, out_dir: Path) -> dict[str, Any]:
            say(f"Reading {self.home.relative(path)}")
            return self._read_into(path, out_dir)

        entries = Intake(self.home, self.source).update(self._files(), read, self._settings_key)
        overlaps = _overlaps(entries)
        return pd.DataFrame([self._row(entry, overlaps.get(entry.file)) for entry in entries])

    def _files(self) -> list[Path]:
        return self.home.files(f"inbox/{self.source}")

    def _mmsi_of(self, path: Path) -> int | None:
        """A ship's name may stand beside the number, as in `219026000 Hammershus`."""
        folder, *rest = path.relative_to(self.home.inbox / self.source).parts
        numbers = re.findall(r"(?<![0-9])[0-9]{9}(?![0-9])", folder)
        if rest and len(numbers) == 1 and int(numbers[0]) >= 1_000_000:
            return int(numbers[0])
        # A shorter number is more likely an IMO number or a slip than an MMSI, unless it is listed.
        return next((vessel.mmsi for vessel in self.fleet.vessels if rest and str(vessel.mmsi) == folder), None)

    def _settings_key(self, path: Path) -> Any:
        if (mmsi := self._mmsi_of(path)) is None:
            return [READER_VERSION, [vessel.mmsi for vessel in self.fleet.vessels[:2]]]
        fields = {"hourly"} if self.source == "hourly" else {"log", *_POWER_PARTICULARS}
        return [READER_VERSION, self.fleet.vessel(mmsi).model_dump(mode="json", include=fields, exclude_defaults=True)]

    def _read_into(self, path: Path, out_dir: Path) -> dict[str, Any]:
        from hullwise.reading.table import NoTableError

        skipped = {"status": "skipped", "message": "This is not a table; only CSV and .xlsx files are read."}
        mmsi = self._mmsi_of(path)
        if is_document(path) or (may_be_note(path) and mmsi is None):
            return skipped
        if mmsi is None:
            raise self._misplaced(path)
        try:
            reading = self._read(path, mmsi)
        except NoTableError:
            if may_be_note(path):
                return skipped
            raise
        if reading.mmsi not in (None, mmsi):
            problem = f"its MMSI column says {reading.mmsi}, but it is in the folder of {mmsi}"
            raise InputError(path, problem, f"Move it to inbox/{self.source}/{reading.mmsi}/, or remove that column.")
        rows = reading.frame.assign(mmsi=mmsi)
        rows_by_month = {}
        for start, piece in rows.groupby(rows["time"].to_numpy().astype("datetime64[M]")):
            piece.to_parquet(out_dir / f"{Month.of(start)}.parquet", index=False)
            rows_by_month[str(Month.of(start))] = len(piece)
        span = [str(time) for time in rows["time"].iloc[[0, -1]]] if len(rows) else None
        return {**reading.facts(), "mmsi": mmsi, "rows_by_month": rows_by_month, "span": span}

    def _read(self, path: Path, mmsi: int) -> Reading:
        from hullwise.hourly.read import read_hourly
        from hullwise.logs.read import read_log

        vessel = self.fleet.vessel(mmsi)
        return read_hourly(path, vessel.hourly) if self.source == "hourly" else read_log(path, vessel.log, vessel)

    def _misplaced(self, path: Path) -> InputError:
        folder, *rest = path.relative_to(self.home.inbox / self.source).parts
        example = self.fleet.vessels[0].mmsi if len(self.fleet.vessels) == 1 else "<mmsi>"
        problem = f'the folder "{folder}" is not named by a nine-digit MMSI' if rest else "it is in no ship's folder"
        return InputError(path, problem, f"Move it to inbox/{self.source}/{example}/, named by the ship's MMSI.")

    def _row(self, entry: Entry, overlapped: str | None) -> dict[str, Any]:
        row = {"file": entry.file, "status": entry.status, "message": entry.message, **entry.facts}
        if entry.status != "ok":
            return row | {"mmsi": self._mmsi_of(self.home.root / entry.file)}
        by_month, _ = row.pop("rows_by_month"), row.pop("span")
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
        if self.fleet.vessels and all(vessel.mmsi != row["mmsi"] for vessel in self.fleet.vessels):
            remarks.append(
                f"MMSI {row['mmsi']} is not listed in fleet.toml; check the folder's name, or list the ship."
            )
        return row | {
            "status": "ok" if months else "skipped",
            "message": " ".join(filter(None, remarks)) or None,
            "rows": row["rows"] - early - late,
            "rows_outside_months": early + late,
            "first_month": months[0].start if months else None,
            "last_month": months[-1].start if months else None,
        }


def _overlaps(entries: list[Entry]) -> dict[str, str]:
    """For each file that starts before another of its ship has ended, that other file."""
    found: dict[str, str] = {}
    reach: dict[int, tuple[str, str]] = {}
    for entry in sorted((entry for entry in entries if entry.facts.get("span")), key=lambda entry: entry.facts["span"]):
        mmsi, (start, end) = entry.facts["mmsi"], entry.facts["span"]
        latest_end, latest_file = reach.get(mmsi, ("", ""))
        if start <= latest_end:
            found[entry.file] = latest_file
        reach[mmsi] = max((latest_end, latest_file), (end, entry.file))
    return found
