"""The Danish Maritime Authority's AIS archive: list its bucket, and fetch from it what a home lacks."""

import glob
import re
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit
from xml.etree import ElementTree

import requests

from hullwise.ais.settings import AisSettings
from hullwise.errors import DownloadError
from hullwise.months import Month
from hullwise.settings import Fleet
from hullwise.words import count
from resources.downloads.patience import (
    PASSING_STATUSES,
    Service,
    ServiceError,
    dealing_with,
    doubling_pauses_s,
    http_status,
)
from resources.downloads.transfer import WrongSizeError, amount, transfer
from resources.files import digest
from resources.home import Home
from resources.inbox.ais_intake import AisIntake
from resources.inbox.intake import Entry, Intake

TIMEOUT_S = 8.0
PAUSES_S = doubling_pauses_s()
"""Waits between attempts that bring nothing."""
_SERVICE = "The Danish AIS archive"
_MOST_PAGES = 1000
_LATE_DAYS = 14
_NAME = re.compile(r"(?:^|/)(?:aisdk[-_]|all_sources_)(\d{4})-(\d\d)(?:-(\d\d))?\.zip$")
_ADDRESS_CURE = "The archive has moved before: check `url` under [ais] in fleet.toml."
_NETWORK_CURE = "Check the network, any proxy, and `url` under [ais] in fleet.toml, or set `download = false` there."


@dataclass(frozen=True)
class Archive:
    """A zip file in the bucket. `day` is None if it holds a whole month."""

    key: str
    size: int
    month: Month
    day: date | None = None
    etag: str | None = None

    @property
    def name(self) -> str:
        return self.key.rpartition("/")[2]


def list_archives(settings: AisSettings, retry: bool = True) -> list[Archive]:
    """What the bucket offers, oldest first. Each day is in one archive only. An outage is not waited for."""
    return _offered(settings, Service(_SERVICE, pauses_s=PAUSES_S[:2] if retry else ()))


def _offered(settings: AisSettings, service: Service) -> list[Archive]:
    offered: dict[tuple[Month, date | None], Archive] = {}
    for item in _listing(settings.url, service):
        if match := _NAME.search(key := item.findtext("{*}Key", "")):
            with suppress(ValueError):
                start = date(int(match[1]), int(match[2]), int(match[3] or 1))
                size = int(item.findtext("{*}Size", ""))
                archive = Archive(key, size, Month.of(start), start if match[3] else None, item.findtext("{*}ETag"))
                if size:
                    offered.setdefault((archive.month, archive.day), archive)
    if not offered:
        raise ServiceError(f"{_host(settings.url)} lists no Danish AIS archives. {_ADDRESS_CURE}")
    needed = (archive for (month, day), archive in offered.items() if day is None or (month, None) not in offered)
    return sorted(needed, key=lambda archive: (archive.month, archive.day or date.min))


def pending(home: Home, fleet: Fleet, months: Iterable[Month]) -> list[Archive]:
    """The archives of these months that would be fetched. With downloads off there are none, and no request."""
    if not fleet.ais.download:
        return []
    wanted, holdings = set(months), _Holdings(home, fleet)
    # The fetch that follows tries again; waiting for a dead network twice would take over a minute.
    listed = list_archives(fleet.ais, retry=False)
    return [archive for archive in listed if archive.month in wanted and holdings.lacks(archive)]


def archives_held(home: Home, month: Month) -> int:
    """How many of a month's archives are on disk, or were read and dropped. Makes no request."""
    dropped = [Path(entry.file) for entry in Intake(home, "ais").entries() if entry.released]
    names = {path.name for path in (*home.files("inbox/ais", "downloads/ais"), *dropped)}
    return sum(f"{match[1]}-{match[2]}" == str(month) for name in names if (match := _NAME.search(name)))


def fetch_month(home: Home, fleet: Fleet, month: Month, say: Callable[[str], None]) -> dict[str, Any]:
    """Fetch and read what is missing of a month, and return its row of `ais_downloads`."""
    with dealing_with(_SERVICE, say) as service:
        service.pauses_s = PAUSES_S
        return _fetch_month(home, fleet, month, service)


def _fetch_month(home: Home, fleet: Fleet, month: Month, service: Service) -> dict[str, Any]:
    listed = _offered(fleet.ais, service)
    archives = [archive for archive in listed if archive.month == month]
    # Months that run in parallel take turns if the disk is to hold one archive at a time.
    with home.lock(f"ais-download-{month}" if fleet.ais.keep_downloads else "ais-download"):
        holdings = _Holdings(home, fleet)
        if due := [archive for archive in archives if holdings.lacks(archive)]:
            size = amount(sum(archive.size for archive in due))
            service.say(f"Fetching {count(len(due), 'archive')} of Danish AIS for {month}: {size}")
        # What a killed run left on disk comes first, to make room.
        queue = sorted(archives, key=lambda archive: archive in due)
        groups = [queue] if fleet.ais.keep_downloads else [[archive] for archive in queue]
        for group in groups:
            _fetch_and_read(holdings, group, due, service)
    entries = {entry.file: entry for entry in holdings.ais.intake.entries()}
    read = [entries.get(home.relative(holdings.path(archive))) for archive in archives]
    return _summary(month, archives, [entry for entry in read if entry], listed[-1])


class _Holdings:
    """What a home has of the archive: files on disk, and files that were read and then deleted."""

    def __init__(self, home: Home, fleet: Fleet) -> None:
        self.home, self.settings, self.ais = home, fleet.ais, AisIntake(home, fleet)
        self._given = {(path.name, path.stat().st_size): path for path in home.files("inbox/ais")}
        self._released = {entry.file: entry for entry in self.ais.intake.entries() if entry.released}

    def path(self, archive: Archive) -> Path:
        """The user's own copy, if the inbox has one."""
        return self._given.get((archive.name, archive.size), self.home.downloads / "ais" / archive.name)

    def lacks(self, archive: Archive) -> bool:
        path = self.path(archive)
        with suppress(FileNotFoundError):
            return path.stat().st_size != archive.size
        entry = self._released.get(self.home.relative(path))
        return not (entry and entry.facts["size_bytes"] == archive.size and self.ais.holds(path))


def _fetch_and_read(holdings: _Holdings, archives: list[Archive], due: list[Archive], service: Service) -> None:
    paths = {archive: holdings.path(archive) for archive in archives}
    fetching = [archive for archive in archives if archive in due]
    # A second transfer cures damage on the way. If that fails too, the fault is the publisher's.
    for _ in range(2):
        for archive in fetching:
            _download(holdings.settings.url, archive, paths[archive], service)
        refused = holdings.ais.add(list(paths.values()), service.say, drop=not holdings.settings.keep_downloads)
        if not (fetching := [archive for archive in fetching if paths[archive] in refused]):
            break


def _summary(month: Month, archives: list[Archive], entries: list[Entry], newest: Archive) -> dict[str, Any]:
    days = (month.end - month.start).days
    hours = {hour for entry in entries for hour in entry.facts.get("hours_seen", {}).get(str(month), ())}
    refused = [entry.file for entry in entries if entry.status == "refused"]
    all_listed = len(archives) == days or any(archive.day is None for archive in archives)
    given_up = (newest.day or newest.month.end.date()) >= month.end.date() + timedelta(days=_LATE_DAYS)
    notes = [f"{file} could not be read; delete it to fetch it again." for file in refused]
    if not all_listed:
        notes.append(f"{len(archives)} of {days} days {'were ever published' if given_up else 'are published so far'}.")
    elif len(hours) < 24 * days:
        notes.append(f"The archives have reports for {len(hours)} of {24 * days} hours.")
    return {
        "month": month.start,
        "archives": len(entries) - len(refused),
        "size_bytes": sum(archive.size for archive in archives),
        "days_covered": len({hour // 24 for hour in hours}),
        "hours_covered": len(hours),
        "is_final": (all_listed or given_up) and not refused,
        "note": " ".join(notes) or None,
    }


def _listing(url: str, service: Service) -> Iterator[ElementTree.Element]:
    query = {"list-type": "2"}
    for _ in range(_MOST_PAGES):
        page = _page(url, query, service)
        yield from page.iterfind("{*}Contents")
        if page.findtext("{*}IsTruncated") != "true":
            return
        token = page.findtext("{*}NextContinuationToken")
        if not token or token == query.get("continuation-token"):
            break
        query["continuation-token"] = token
    raise ServiceError(f"The listing of {_host(url)} does not come to an end. {_ADDRESS_CURE}")


def _page(url: str, query: dict[str, str], service: Service) -> ElementTree.Element:
    def get() -> bytes:
        response = requests.get(f"{url.rstrip('/')}/", params=query, timeout=TIMEOUT_S)
        response.raise_for_status()
        return response.content

    try:
        return ElementTree.fromstring(service.call(get))
    except ElementTree.ParseError:
        raise ServiceError(f"{_host(url)} does not answer with a list of files. {_ADDRESS_CURE}") from None
    except requests.RequestException as error:
        raise ServiceError(_explain(url, "the list of Danish AIS archives", error)) from None


def _download(url: str, archive: Archive, target: Path, service: Service) -> None:
    """The file gets its name only when it has the listed size. Until then, any later run resumes it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    part = target.with_name(f"{target.name}.{digest([archive.size, archive.etag])[:8]}.part")
    for other in set(target.parent.glob(f"{glob.escape(target.name)}.*.part")) - {part}:
        other.unlink()  # The start of a version that has since been replaced.
    part.touch()
    if (free := shutil.disk_usage(part).free) < (needed := archive.size - part.stat().st_size):
        raise DownloadError(
            f"{archive.name} needs {amount(needed)}, and {target.parent} has {amount(free)} free. "
            "Free some space, or set `keep_downloads = false` under [ais] in fleet.toml."
        )
    try:
        transfer(service, f"{url.rstrip('/')}/{quote(archive.key)}", archive.size, part, archive.name, TIMEOUT_S)
    except WrongSizeError:
        raise DownloadError(
            f"{archive.name} does not have the {archive.size:,} bytes that {_host(url)} lists for it. "
            "It may be being replaced; run again later."
        ) from None
    except requests.RequestException as error:
        raise DownloadError(_explain(url, archive.name, error)) from None
    part.replace(target)


def _explain(url: str, what: str, error: requests.RequestException) -> str:
    """In our own words, since the library's repeat the address, which may hold a password."""
    if (status := http_status(error)) and status not in PASSING_STATUSES:
        return f"{_host(url)} answers HTTP {status} for {what}. {_ADDRESS_CURE}"
    if status:
        cause, cure = f"it keeps answering HTTP {status}", "Run again later."
    elif isinstance(error, requests.exceptions.ChunkedEncodingError):
        cause, cure = "the transfer keeps breaking off", "Check the network and run again; it resumes where it stopped."
    elif isinstance(error, requests.exceptions.SSLError):
        cause, cure = (
            "its certificate is not trusted",
            "Behind a company proxy, name its certificate in REQUESTS_CA_BUNDLE.",
        )
    else:
        cause, cure = "there is no answer", _NETWORK_CURE
    return f"Cannot fetch {what} from {_host(url)}: {cause}. {cure}"


def _host(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]
