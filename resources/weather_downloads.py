"""Keeps a month's ERA5 and Copernicus Marine files up to date for the area that the fleet sailed."""

import json
import shutil
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from hullwise.errors import DownloadError, InputError
from hullwise.months import Month
from hullwise.settings import Fleet
from hullwise.weather.area import Area
from hullwise.weather.current_datasets import named_dataset, suitable_datasets
from hullwise.weather.inspection import Findings, inspect_download
from hullwise.weather.settings import CmemsSettings, Era5Settings
from hullwise.weather.variables import ATMOSPHERE, CURRENTS, WAVES
from resources import cmems, era5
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

    @property
    def is_short(self) -> bool:
        # Twice no value at all means an area without sea, which no later try will change.
        no_sea = self.findings.missing_share == 1 and self.repeats > 0
        return self.findings.hours < self.hours_asked and not no_sea


def lost_files(home: Home, month: Month) -> list[str]:
    """The month's downloads that were deleted or cut since they were checked."""
    folder = home.downloads / "weather"
    paths = (note.with_name(note.stem[1:]) for note in sorted(folder.glob(f".{month}-*.json")))
    return [path.name for path in paths if _load_note(path) is None]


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
                with home.lock(f"download-{source.name}-{month}"):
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
        self.deadline = time.monotonic() + 60 * self.settings.deadline_minutes
        published = datetime.combine(self.now - self.source.lag, datetime.min.time())
        self.end = min(self.month.end, published)
        self.hours_published = (self.end - self.month.start).days * 24
        self.hours_in_month = (self.month.end - self.month.start).days * 24
        self.chosen_dataset: str | None = getattr(self.settings, "dataset_id", None)

    def run(self, sailed: pd.DataFrame) -> list[dict[str, Any]]:
        lat, lon = sailed.to_numpy(float).T
        whole = Area.around(lat, lon, self.settings.margin_deg)
        if whole.size_deg2 > self.settings.max_area_deg2:
            raise DownloadError(
                f"The fleet sailed {whole.size_deg2:,.0f} square degrees ({whole}), more than `max_area_deg2` under "
                f"[{self.source.name}] allows. Raise it, or list fewer ships."
            )
        rows = []
        for area, suffix in zip(whole.split_at_date_line(), ("", "-2"), strict=False):
            for part in self.source.parts:
                path = self.home.downloads / "weather" / f"{self.month}-{self.source.name}-{part}{suffix}.nc"
                note = self._renewed(path, part, area, sailed) if self.hours_published > 0 else None
                rows.append({"part": part + suffix, **self._row(path, note.area if note else area, note)})
        return rows

    def _renewed(self, path: Path, part: str, area: Area, sailed: pd.DataFrame) -> _Note:
        old = _load_note(path)
        if old and not (old.area.contains(area) and self.chosen_dataset in (None, old.dataset)):
            old = None
        if old and not self._may_have_changed(old):
            return old
        area = old.area if old else area
        self.say(f"{self.source.title}: fetching {part} for {self.hours_published // 24} days of {self.month}, {area}.")
        with self.home.scratch() as scratch:
            try:
                if self.source is _ERA5:
                    fetched, dataset, findings = self._fetch_era5(part, area, scratch)
                else:
                    fetched, dataset, findings = self._fetch_currents(area, sailed, scratch)
            except InputError as error:
                raise DownloadError(
                    f"What {self.source.title} sent for {part} was not used: {error.problem}. Run again later."
                ) from None
            repeats = old.repeats + 1 if old and old.hours_asked == self.hours_published else 0
            note = _Note(area, dataset, findings, self.hours_published, fetched.stat().st_size, self.now, repeats)
            if old and findings.hours < old.findings.hours:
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

    def _fetch_era5(self, part: str, area: Area, scratch: Path) -> tuple[Path, str, Findings]:
        variables, target = _ERA5_STREAMS[part], scratch / "era5.nc"
        request = era5.build_request([v.request_name for v in variables], self.month.start, self.end, area)
        era5.fetch(request, target, self.deadline, self.say)
        return target, era5.DATASET, inspect_download(target, self.month, [v.column for v in variables], area, scratch)

    def _fetch_currents(self, area: Area, sailed: pd.DataFrame, scratch: Path) -> tuple[Path, str, Findings]:
        """Tries the datasets in turn, since their periods move and their seas are known only as boxes."""
        if self.chosen_dataset:
            datasets = [named_dataset(self.chosen_dataset)]
        else:
            datasets = suitable_datasets(self.month, sailed["lat"].to_numpy(), sailed["lon"].to_numpy(), area, self.now)
        problem = DownloadError(f"No known dataset of currents suits {area}. Set `dataset_id` under [cmems].")
        results = []
        for number, dataset in enumerate(datasets):
            target = scratch / f"currents-{number}.nc"
            try:
                cmems.fetch(dataset, self.month.start, self.end, area, target, self.deadline, self.subset)
            except cmems.NotCoveredError as error:
                problem = error
                continue
            findings = inspect_download(target, self.month, CURRENTS, area, scratch)
            # The analyses of the last two weeks are still revised, and nothing in the file says so.
            recent = self.now < self.month.end + self.source.settles_after
            results.append((target, dataset.id, replace(findings, is_provisional=recent)))
            # A few hours short is the service's delay or a lost chunk, which a later try mends.
            if findings.hours >= max(1, self.hours_published - 48):
                break
        if not results:
            raise problem
        return max(results, key=lambda result: result[2].hours)

    def _row(self, path: Path, area: Area, note: _Note | None) -> dict[str, Any]:
        row = {
            "month": self.month.start,
            "source": self.source.name,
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
