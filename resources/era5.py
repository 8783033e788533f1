"""ERA5 from the Climate Data Store, through cdsapi."""

import os
import re
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullwise.errors import DownloadError, is_disk_full
from hullwise.weather.settings import Era5Settings
from resources.patience import DeadlineError, before, redacted, retrying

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


def fetch(request: dict[str, Any], target: Path, deadline: float, say: Callable[[str], None]) -> None:
    """Queue the request and save its result, by `deadline` on the monotonic clock, or raise `DownloadError`."""
    configuration = _configuration()
    if problem := _problem(configuration):
        raise DownloadError(problem)
    try:
        return _fetch(configuration, request, target, deadline, say)
    except Exception as error:
        if is_disk_full(error):
            raise
        problem = _explain(error, configuration["key"])
    # Raised out here, so that the client's own error, which may quote the key, is not chained to it.
    raise DownloadError(problem)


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


def _fetch(
    configuration: dict[str, str], request: dict[str, Any], target: Path, deadline: float, say: Callable[[str], None]
) -> None:
    client = _client(configuration)
    job = retrying(lambda: client.retrieve(DATASET, request), _is_passing, tries=4, within_s=10)
    try:
        pause_s, next_word = 1.0, time.monotonic() + 60
        while not retrying(lambda: job.results_ready, _is_passing, tries=10, within_s=20):
            now = time.monotonic()
            if now >= deadline:
                raise DeadlineError
            if now >= next_word:
                say(f"ERA5: waiting in the queue, for at most {(deadline - now) / 60:.0f} more minutes.")
                next_word = now + 300
            time.sleep(min(pause_s, deadline - now))
            pause_s = min(pause_s * 1.5, _LONGEST_POLL_PAUSE_S)
    except (DeadlineError, KeyboardInterrupt):
        # An abandoned request would hold up the account's later ones.
        with suppress(Exception):
            job.delete()
        raise
    before(deadline, lambda: retrying(lambda: job.download(str(target)), _is_passing, tries=3, within_s=30))


def _client(configuration: dict[str, str]) -> Any:
    import cdsapi

    def ignore(*_arguments: Any, **_keywords: Any) -> None:
        """The client's debug line holds the key."""

    with warnings.catch_warnings():
        # The constructor asks for the service's notices, and warns if it gets none.
        warnings.simplefilter("ignore")
        return cdsapi.Client(
            url=configuration["url"].rstrip("/"),
            key=configuration["key"],
            verify=configuration.get("verify") != "0",
            timeout=_TIMEOUT_S,
            retry_max=1,  # Its own retries would go on for 33 hours.
            wait_until_complete=False,
            delete=False,
            progress=False,
            quiet=True,
            **{f"{level}_callback": ignore for level in ("debug", "info", "warning", "error")},
        )


def _status(error: Exception) -> int | None:
    return getattr(getattr(error, "response", None), "status_code", None)


def _is_passing(error: Exception) -> bool:
    import requests
    import urllib3
    from ecmwf.datastores import processing

    broken = (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError)
    # multiurl, which does the transfer, asserts that the file has its full size.
    cut = (urllib3.exceptions.HTTPError, processing.DownloadError, AssertionError)
    return isinstance(error, broken + cut) or _status(error) in (408, 429, 500, 502, 503, 504)


def _explain(error: Exception, key: str) -> str:
    import requests

    status, words = _status(error), str(error).lower()
    detail = redacted(re.sub(r"^\d+ \w+ Error:.*\n", "", str(error)), [key]) or type(error).__name__
    if isinstance(error, DeadlineError):
        return (
            "The Climate Data Store did not deliver ERA5 before the deadline. "
            "Run again when its queue is shorter, or raise `deadline_minutes` under [era5]."
        )
    if status in (401, 403) and re.search("licen[cs]e|terms|policies", words):
        return (
            "The ERA5 licence has not been accepted. Log in, accept it at the foot of "
            f"{_SITE}/datasets/{DATASET}?tab=download, and run again."
        )
    if "cost limit" in words or "too large" in words:
        return (
            f"The Climate Data Store finds the request too large ({detail}). Put ERA5 files in inbox/weather instead."
        )
    if status in (401, 403):
        return f"The Climate Data Store refused the key ({detail}). {_KEY_CURE}"
    if isinstance(error, (requests.ConnectionError, requests.Timeout)):
        return (
            f"The Climate Data Store cannot be reached ({type(error).__name__}). Check the network, any proxy, "
            "and `url` in ~/.cdsapirc, or set `download = false` under [era5]."
        )
    return f"The Climate Data Store could not deliver ERA5 ({detail}). Run again later; {_SITE} announces outages."
