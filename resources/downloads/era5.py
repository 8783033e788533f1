"""ERA5 from the Climate Data Store, through cdsapi."""

import json
import os
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullwise.errors import DownloadError, is_disk_full
from hullwise.weather.settings import Era5Settings
from resources.downloads.patience import (
    DeadlineError,
    Service,
    ServiceError,
    dealing_with,
    http_status,
    is_outage,
    is_silence,
    notice,
    redacted,
)
from resources.files import digest, read_json, write_text

if TYPE_CHECKING:
    from hullwise.weather.area import Area

DATASET = "reanalysis-era5-single-levels"

_SITE = "https://cds.climate.copernicus.eu"
_KEY_CURE = (
    f"Copy the API token from {_SITE}/profile into ~/.cdsapirc as a line `key: TOKEN`, or into the variable CDSAPI_KEY."
)
# A silent server costs two of these: one in the client's constructor and one in the request.
_TIMEOUT_S = 12
_LONGEST_POLL_PAUSE_S = 20
_FULL_QUEUE_PAUSE_S = 120
_QUEUE_IS_FULL = re.compile(r"(number|too many)( of)? (api )?queued requests", re.IGNORECASE)
_CLIENTS_OWN_LINES = ("Request ID is", "status has been updated")


def credential_problem(settings: Era5Settings) -> str | None:
    """What is wrong with the credentials, with its cure, as far as can be told offline."""
    return _problem(_configuration()) if settings.download else None


def build_request(variables: Sequence[str], start: datetime, end: datetime, area: "Area") -> dict[str, Any]:
    """The request for the whole days of one month from `start` up to `end`."""
    return {
        "product_type": ["reanalysis"],
        "variable": list(variables),
        "year": [f"{start:%Y}"],
        "month": [f"{start:%m}"],
        "day": [f"{start + timedelta(days):%d}" for days in range((end - start).days)],
        "time": [f"{hour:02d}:00" for hour in range(24)],
        "area": [area.north, area.west, area.south, area.east],
        "data_format": "netcdf",
        "download_format": "unarchived",
    }


def fetch(
    request: dict[str, Any], target: Path, deadline: float, say: Callable[[str], None], job_file: Path | None = None
) -> list[str]:
    """Queue the request and save its result, by `deadline` on the monotonic clock, or raise `DownloadError`.

    With a `job_file`, a job that is left unfinished keeps its place in the queue, and the next call takes it up.
    Without one it is cancelled. Returns the service's warnings.
    """
    configuration = _configuration()
    if problem := _problem(configuration):
        raise ServiceError(problem)
    with dealing_with("The Climate Data Store", say, deadline) as service:
        order = _Order(service, configuration, request, job_file)
        try:
            order.deliver(target)
            return order.warnings
        except Exception as error:
            if is_disk_full(error):
                raise
            failure = _explain(error, configuration["key"])
        # Raised out here, so that the client's own error, which may quote the key, is not chained to it.
        raise failure


def _configuration() -> dict[str, str]:
    """Looks where cdsapi does, without importing it."""
    found = {"url": f"{_SITE}/api"}
    with suppress(OSError):
        content = Path(os.environ.get("CDSAPI_RC") or "~/.cdsapirc").expanduser().read_bytes()
        # Windows editors and shells write a byte-order mark, or UTF-16.
        text = content.decode("utf-16" if b"\0" in content else "utf-8-sig", errors="replace")
        found |= re.findall(r"^[ \t]*(url|key|verify)[ \t]*:(.*)$", text, re.MULTILINE)
    found |= {name: value for name in ("url", "key") if (value := os.environ.get(f"CDSAPI_{name.upper()}"))}
    return {name: value.strip().strip("\"'") for name, value in found.items()}


def _problem(configuration: dict[str, str]) -> str | None:
    key, url = configuration.get("key"), configuration["url"]
    if not key:
        return f"ERA5 downloads need a key to the Climate Data Store, and none was found. {_KEY_CURE}"
    if ":" in key:
        return f"The key to the Climate Data Store has the retired form UID:KEY. {_KEY_CURE}"
    if not re.fullmatch(r"[!-;=?-~]+", key):
        return f"The key to the Climate Data Store holds spaces or other characters that no token has. {_KEY_CURE}"
    if not url.startswith(("https://", "http://")) or url.rstrip("/").endswith("/v2"):
        return f"The address for ERA5 is wrong or retired. Set `url` in ~/.cdsapirc, or CDSAPI_URL, to {_SITE}/api."
    return None


@dataclass
class _Order:
    """One request, from its place in the queue to its file."""

    service: Service
    configuration: dict[str, str]
    request: dict[str, Any]
    job_file: Path | None
    warnings: list[str] = field(default_factory=list)

    def deliver(self, target: Path) -> None:
        client = self._client()
        try:
            if job := self._remembered(client):
                return self._collect(job, target)
        except Exception as error:
            # The store forgets jobs and their files after some days, and a user can delete them.
            if _may_pass(error):
                raise
        while True:
            try:
                return self._collect(self._submitted(client), target)
            except Exception as error:
                # A full queue refuses a request, or accepts it and rejects it some seconds later.
                if not _QUEUE_IS_FULL.search(str(error)) or self.service.seconds_left() <= _FULL_QUEUE_PAUSE_S:
                    raise
            self.service.pass_on("This account has too many requests queued. Hullwise waits for a place.")
            self.service.wait(_FULL_QUEUE_PAUSE_S)

    def _remembered(self, client: Any) -> Any:
        if not (self.job_file and (note := read_json(self.job_file))):
            return None
        job = self._call(lambda: client.client.get_remote(note["job"]))
        if note["request"] != digest(self.request):
            job.delete()  # It would hold up the account's later ones.
            return None
        self.service.say("ERA5: taking up the request that an earlier run left in the queue.")
        return job

    def _submitted(self, client: Any) -> Any:
        job = self._call(lambda: client.retrieve(DATASET, self.request))
        if self.job_file:
            self.job_file.parent.mkdir(parents=True, exist_ok=True)
            write_text(self.job_file, json.dumps({"job": job.request_id, "request": digest(self.request)}))
        return job

    def _collect(self, job: Any, target: Path) -> None:
        from resources.downloads.transfer import transfer

        try:
            self._wait_for(job)
            results = self._call(job.get_results)
            target.unlink(missing_ok=True)
            transfer(self.service, results.location, results.content_length, target, "ERA5", _TIMEOUT_S, self._verifies)
        except (DeadlineError, KeyboardInterrupt):
            if not self.job_file:
                with suppress(Exception):
                    job.delete()
            raise
        except Exception as error:
            if not _may_pass(error):
                self._forget()
            raise
        self._forget()

    def _wait_for(self, job: Any) -> None:
        pause_s, unspoken_s = 1.0, 240.0
        while not self._call(lambda: job.results_ready):
            if unspoken_s >= 300:
                minutes, unspoken_s = self.service.seconds_left() / 60, 0
                self.service.say(f"ERA5: waiting in the queue, for at most {minutes:.0f} more minutes.")
            self.service.wait(pause_s)
            pause_s, unspoken_s = min(pause_s * 1.5, _LONGEST_POLL_PAUSE_S), unspoken_s + pause_s

    def _call(self, call: Callable[[], Any]) -> Any:
        return self.service.call(call, lambda error: is_outage(error) and not _QUEUE_IS_FULL.search(str(error)))

    def _forget(self) -> None:
        if self.job_file:
            self.job_file.unlink(missing_ok=True)

    @property
    def _verifies(self) -> bool:
        return self.configuration.get("verify") != "0"

    def _client(self) -> Any:
        import cdsapi

        with warnings.catch_warnings():
            # The constructor asks for the service's notices, and warns if it gets none.
            warnings.simplefilter("ignore")
            return cdsapi.Client(
                url=self.configuration["url"].rstrip("/"),
                key=self.configuration["key"],
                verify=self._verifies,
                timeout=_TIMEOUT_S,
                retry_max=1,  # Its own retries would go on for 33 hours.
                wait_until_complete=False,
                delete=False,
                progress=False,
                quiet=True,
                debug_callback=lambda *_: None,  # Its debug line holds the key.
                info_callback=lambda text, *_: self._hear(text, is_warning=False),
                warning_callback=lambda text, *_: self._hear(text, is_warning=True),
                error_callback=lambda text, *_: self._hear(text, is_warning=True),
            )

    def _hear(self, text: str, is_warning: bool) -> None:
        if not text.startswith(_CLIENTS_OWN_LINES):
            self.service.pass_on(words := notice(text, [self.configuration["key"]]))
            if is_warning and words not in self.warnings:
                self.warnings.append(words)


def _may_pass(error: Exception) -> bool:
    """Whether the job may still deliver."""
    return isinstance(error, DeadlineError) or is_outage(error) or is_disk_full(error)


def _explain(error: Exception, key: str) -> DownloadError:
    status, words = http_status(error), str(error).lower()
    detail = redacted(re.sub(r"^\d+ \w+ Error:.*\n", "", str(error)), [key]) or type(error).__name__
    if isinstance(error, DeadlineError):
        return DownloadError(
            "The Climate Data Store did not deliver ERA5 before the deadline. Run again, since a queued request "
            "keeps its place, or raise `deadline_minutes` under [era5]."
        )
    if _QUEUE_IS_FULL.search(words):
        return ServiceError(
            "This account has too many requests queued at the Climate Data Store. "
            f"Run again later, or delete some at {_SITE}/requests."
        )
    if status in (401, 403) and re.search("licen[cs]e|terms|policies", words):
        return ServiceError(
            "The ERA5 licence has not been accepted. Log in, accept it at the foot of "
            f"{_SITE}/datasets/{DATASET}?tab=download, and run again."
        )
    if "cost limit" in words or "too large" in words:
        return DownloadError(
            f"The Climate Data Store finds the request too large ({detail}). Put ERA5 files in inbox/weather instead."
        )
    if status in (401, 403):
        return ServiceError(f"The Climate Data Store refused the key ({detail}). {_KEY_CURE}")
    if is_silence(error):
        return ServiceError(
            f"The Climate Data Store cannot be reached ({type(error).__name__}). Check the network, any proxy, "
            "and `url` in ~/.cdsapirc, or set `download = false` under [era5]."
        )
    return DownloadError(
        f"The Climate Data Store could not deliver ERA5 ({detail}). Run again later; {_SITE} announces outages."
    )
