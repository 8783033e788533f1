"""Keeps a month's ERA5 and Copernicus Marine files up to date for the area that the fleet sailed."""

import json
import shutil
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from hullwise.bearings import Floats
from hullwise.errors import DownloadError, InputError
from hullwise.months import Month
from hullwise.settings import Fleet
from hullwise.weather.area import Area
from hullwise.weather.current_datasets import CurrentDataset, named_dataset, requests_by_sea
from hullwise.weather.inspection import Findings, inspect_download
from hullwise.weather.settings import CmemsSettings, Era5Settings
from hullwise.weather.variables import ATMOSPHERE, CURRENTS, WAVES
from resources.downloads import cmems, era5
from resources.downloads.patience import deadline_in, one_run
from resources.files import read_json, write_text
from resources.home import Home

# Under a day, so that a daily schedule is never a minute too early.
_RETRY_AFTER = timedelta(hours=20)
_ERA5_STREAMS = {"atmosphere": ATMOSPHERE, "waves": WAVES}


@dataclass(frozen=True)
class _Source:
    name: str
    title: str
    parts: tuple[str, ...]
    lag: timedelta
    """How far the published days trail today."""
    settles_after: timedelta
    """How long after a month's end its provisional values may have been replaced."""


_ERA5 = _Source("era5", "ERA5", tuple(_ERA5_STREAMS), lag=timedelta(5), settles_after=timedelta(60))
_CMEMS = _Source("cmems", "Copernicus Marine", ("currents",), lag=timedelta(0), settles_after=timedelta(15))


@dataclass(frozen=True)
class _Box:
    """What one file is to cover. Currents come with the datasets to try, and with a sea unless one was chosen."""

    area: Area
    sea: str | None = None
    datasets: list[CurrentDataset] = field(default_factory=list)


@dataclass(frozen=True)
class _Note:
    """What is remembered of a downloaded file, in a hidden file beside it."""

    area: Area
    dataset: str
    findings: Findings
    hours_asked: int
    size_bytes: int
    asked_at: datetime
    repeats: int = 0
    """How often the same thing was asked for again."""
    sea: str | None = None
    warnings: list[str] = field(default_factory=list)
    """What the service announced with the file."""

    @property
    def is_short(self) -> bool:
        # Twice no value at all means an area without sea, which no later try will change.
        no_sea = self.findings.missing_share == 1 and self.repeats > 0
        return self.findings.hours < self.hours_asked and not no_sea


def lost_files(home: Home, month: Month) -> list[str]:
    """The month's downloads that were deleted or cut since they were checked."""
    paths = _noted_files(home.downloads / "weather", f"{month}-*")
    return [path.name for path in paths if _load_note(path) is None]


@one_run()
def download_month(
    home: Home,
    fleet: Fleet,
    month: Month,
    positions: dict[str, pd.DataFrame],
    say: Callable[[str], None],
    now: datetime | None = None,
    subset: cmems.Subset | None = None,
) -> pd.DataFrame:
    """The month's rows of `weather_downloads`. `positions` has the `lat` and `lon` that need `era5` and `cmems`.

    If a source fails, the other is still fetched and kept, and then `DownloadError` is raised.
    """
    now = now or datetime.now(UTC).replace(tzinfo=None)
    rows: list[dict[str, Any]] = []
    problems = []
    for source, settings in ((_ERA5, fleet.era5), (_CMEMS, fleet.cmems)):
        sailed = positions[source.name][["lat", "lon"]].dropna()
        if settings.download and len(sailed):
            try:
                # The Climate Data Store rejects an account's requests once it has several queued: months take turns.
                with home.lock("download-era5" if source is _ERA5 else f"download-{source.name}-{month}"):
                    rows += _Job(home, source, settings, month, now, say, subset).run(sailed)
            except DownloadError as error:
                problems.append(str(error))
    if problems:
        raise DownloadError(f"Weather for {month}: {' '.join(problems)}")
    return pd.DataFrame(rows)


@dataclass
class _Job:
    """One source and month."""

    home: Home
    source: _Source
    settings: Era5Settings | CmemsSettings
    month: Month
    now: datetime
    say: Callable[[str], None]
    subset: cmems.Subset | None

    def __post_init__(self) -> None:
        self.deadline = deadline_in(self.settings.deadline_minutes)
        published = datetime.combine(self.now - self.source.lag, datetime.min.time())
        self.end = min(self.month.end, published)
        self.hours_published = (self.end - self.month.start).days * 24
        self.hours_in_month = (self.month.end - self.month.start).days * 24
        self.chosen_dataset: str | None = getattr(self.settings, "dataset_id", None)
        self.folder, self.prefix = self.home.downloads / "weather", f"{self.month}-{self.source.name}-"

    def run(self, sailed: pd.DataFrame) -> list[dict[str, Any]]:
        lat, lon = sailed.to_numpy(float).T
        areas = Area.along(lat, lon, self.settings.margin_deg)
        if (size_deg2 := sum(area.size_deg2 for area in areas)) > self.settings.max_area_deg2:
            raise DownloadError(
                f"The fleet sailed {size_deg2:,.0f} square degrees ({Area.around(lat, lon, 0)}), more than "
                f"`max_area_deg2` under [{self.source.name}] allows. Raise it, or list fewer ships."
            )
        boxes = [box for area in areas for side in area.split_at_date_line() for box in self._boxes(side, lat, lon)]
        return [row for part in self.source.parts for row in self._part(part, boxes)]

    def _boxes(self, area: Area, lat: Floats, lon: Floats) -> list[_Box]:
        if self.source is _ERA5:
            return [_Box(area)]
        if self.chosen_dataset:
            return [_Box(area, datasets=[named_dataset(self.chosen_dataset)])]
        requests = requests_by_sea(self.month, lat, lon, area, self.settings.margin_deg, self.now)
        return [_Box(request.area, request.sea, request.datasets) for request in requests]

    def _part(self, part: str, boxes: list[_Box]) -> list[dict[str, Any]]:
        """A file serves any box that it covers, whatever its number. Other boxes take the numbers that are left."""
        noted = _noted_files(self.folder, f"{self.prefix}{part}*")
        held = {path: note for path in noted if (note := _load_note(path))}
        is_one_sea = len({box.sea for box in boxes}) == 1
        serving = [next((path for path in held if self._serves(held[path], box, is_one_sea)), None) for box in boxes]
        numbered = (self.folder / f"{self.prefix}{part}{f'-{number}' * (number > 1)}.nc" for number in count(1))
        free = (path for path in numbered if path not in serving)
        rows: dict[Path, dict[str, Any]] = {}
        for box, served_by in zip(boxes, serving, strict=True):
            if (path := served_by or next(free)) not in rows:
                old = held[served_by] if served_by else None
                note = self._renewed(path, part, box, old) if self.hours_published > 0 else None
                rows[path] = self._row(path, note.area if note else box.area, note)
        # Left in place, a file of a coarser dataset could be sampled in place of its successor.
        for superseded in set(noted) - set(rows):
            superseded.unlink(missing_ok=True)
            _note_path(superseded).unlink()
        return list(rows.values())

    def _serves(self, note: _Note, box: _Box, is_one_sea: bool) -> bool:
        if not note.area.contains(box.area):
            return False
        if box.sea is None:
            return self.chosen_dataset in (None, note.dataset)
        if note.sea:
            return note.sea == box.sea
        # A file that was not fetched by sea is of use if it is what would be fetched now.
        return is_one_sea and bool(box.datasets) and note.dataset == box.datasets[0].id

    def _renewed(self, path: Path, part: str, box: _Box, old: _Note | None) -> _Note:
        if old and not self._may_have_changed(old):
            return old
        area = old.area if old else box.area
        self.say(f"{self.source.title}: fetching {part} for {self.hours_published // 24} days of {self.month}, {area}.")
        with self.home.scratch() as scratch:
            try:
                if self.source is _ERA5:
                    fetched, note = self._fetch_era5(part, area, scratch, path.with_name(f".{path.name}.job"))
                else:
                    fetched, note = self._fetch_currents(area, box.datasets, scratch)
            except InputError as error:
                raise DownloadError(
                    f"What {self.source.title} sent for {part} was not used: {error.problem}. Run again later."
                ) from None
            repeats = old.repeats + 1 if old and old.hours_asked == self.hours_published else 0
            note = replace(note, repeats=repeats, sea=box.sea)
            if old and note.findings.hours < old.findings.hours:
                note = replace(note, dataset=old.dataset, findings=old.findings, size_bytes=old.size_bytes)
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                # A run killed between the two writes leaves a file with no note, which is fetched again.
                _note_path(path).unlink(missing_ok=True)
                shutil.move(fetched, path)
        write_text(_note_path(path), json.dumps(asdict(note), default=str))
        return note

    def _may_have_changed(self, note: _Note) -> bool:
        if note.hours_asked < self.hours_published:
            return True
        settled = self.now >= self.month.end + self.source.settles_after
        could_be_better = note.is_short or (note.findings.is_provisional and settled)
        return could_be_better and (note.repeats == 0 or self.now - note.asked_at >= _RETRY_AFTER)

    def _fetch_era5(self, part: str, area: Area, scratch: Path, job_file: Path) -> tuple[Path, _Note]:
        variables, target = _ERA5_STREAMS[part], scratch / "era5.nc"
        request = era5.build_request([v.request_name for v in variables], self.month.start, self.end, area)
        warnings = era5.fetch(request, target, self.deadline, self.say, job_file)
        findings = inspect_download(target, self.month, [v.column for v in variables], area, scratch)
        return target, self._note(target, area, era5.DATASET, findings, warnings)

    def _fetch_currents(self, area: Area, datasets: list[CurrentDataset], scratch: Path) -> tuple[Path, _Note]:
        """Tries the datasets in turn, since their periods move and their seas are known only as boxes."""
        problem = DownloadError(f"No known dataset of currents suits {area}. Set `dataset_id` under [cmems].")
        results = []
        for number, dataset in enumerate(datasets):
            target, start = scratch / f"currents-{number}.nc", self.month.start
            try:
                warnings = cmems.fetch(dataset, start, self.end, area, target, self.deadline, self.subset, self.say)
            except cmems.NotCoveredError as error:
                problem = error
                continue
            findings = inspect_download(target, self.month, CURRENTS, area, scratch)
            # The analyses of the last two weeks are still revised, and nothing in the file says so.
            findings = replace(findings, is_provisional=self.now < self.month.end + self.source.settles_after)
            results.append((target, self._note(target, area, dataset.id, findings, warnings)))
            # A few hours short is the service's delay or a lost chunk, which a later try mends.
            if findings.hours >= max(1, self.hours_published - 48):
                break
        if not results:
            raise problem
        return max(results, key=lambda result: result[1].findings.hours)

    def _note(self, file: Path, area: Area, dataset: str, findings: Findings, warnings: list[str]) -> _Note:
        return _Note(area, dataset, findings, self.hours_published, file.stat().st_size, self.now, warnings=warnings)

    def _row(self, path: Path, area: Area, note: _Note | None) -> dict[str, Any]:
        row = {
            "month": self.month.start,
            "source": self.source.name,
            "part": path.stem.removeprefix(self.prefix),
            **{f"{edge}_deg": degrees for edge, degrees in asdict(area).items()},
            "hours_expected": self.hours_in_month,
        }
        if note is None:
            return {**row, "hours_found": 0, "is_final": False, "message": "No day of the month is published yet."}
        found = note.findings
        is_partial = note.is_short or note.hours_asked < self.hours_in_month
        remarks = {
            f"Partial: {found.hours} of {self.hours_in_month} hours are complete.": is_partial,
            "Provisional: the service will revise these values.": found.is_provisional,
            f"No value in this area for {', '.join(found.blank)}.": bool(found.blank),
            f"The service warned: {' '.join(note.warnings)}": bool(note.warnings),
        }
        return {
            **row,
            "file": self.home.relative(path),
            "dataset": note.dataset,
            "hours_found": found.hours,
            "missing_share": found.missing_share,
            "is_final": not (is_partial or found.is_provisional),
            "message": " ".join(remark for remark, applies in remarks.items() if applies) or None,
        }


def _note_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.json")


def _noted_files(folder: Path, pattern: str) -> list[Path]:
    """The files that have a note, be they there or not."""
    return [note.with_name(note.stem[1:]) for note in sorted(folder.glob(f".{pattern}.json"))]


def _load_note(path: Path) -> _Note | None:
    """None if the note or its file is gone or damaged."""
    try:
        fields = read_json(_note_path(path))
        fields |= {
            "area": Area(**fields["area"]),
            "findings": Findings(**fields["findings"]),
            "asked_at": datetime.fromisoformat(fields["asked_at"]),
        }
        return _Note(**fields) if path.stat().st_size == fields["size_bytes"] else None
    except (OSError, LookupError, TypeError, ValueError):
        return None
