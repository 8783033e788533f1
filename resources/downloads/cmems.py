"""Surface currents from Copernicus Marine, through its toolbox."""

import base64
import configparser
import logging
import netrc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hullwise.errors import DownloadError, is_disk_full
from hullwise.weather.settings import CmemsSettings
from resources.downloads.patience import (
    DeadlineError,
    Service,
    ServiceError,
    before,
    dealing_with,
    is_silence,
    kinds,
    notice,
    redacted,
)

if TYPE_CHECKING:
    from hullwise.weather.area import Area
    from hullwise.weather.current_datasets import CurrentDataset

Subset = Callable[..., Any]

_LOGIN_CURE = (
    "Register at https://data.marine.copernicus.eu/register, then run `copernicusmarine login`, "
    "or set COPERNICUSMARINE_SERVICE_USERNAME and COPERNICUSMARINE_SERVICE_PASSWORD."
)
_DATASET_CURE = "Set `dataset_id` under [cmems] to a dataset that has `uo` and `vo` for the month and the area."
# The toolbox's errors are matched by name, since importing it takes seconds.
_NOT_COVERED = {"CoordinatesOutOfDatasetBounds", "DatasetNotFound", "VariableDoesNotExistInTheDataset"}
# It warns of every request that reaches past a dataset's edge, as the depth always does.
_ROUTINE_WARNING = "Some of your subset selection"


class NotCoveredError(DownloadError):
    """The dataset does not hold what was asked for; another may."""


def credential_problem(settings: CmemsSettings) -> str | None:
    """What is wrong with the credentials, with its cure, as far as can be told offline."""
    try:
        if settings.download:
            _login()
    except DownloadError as error:
        return str(error)
    return None


def fetch(
    dataset: "CurrentDataset",
    start: datetime,
    end: datetime,
    area: "Area",
    target: Path,
    deadline: float,
    subset: Subset | None = None,
    say: Callable[[str], None] = lambda _line: None,
) -> list[str]:
    """Save the currents from `start` up to `end`, by `deadline` on the monotonic clock, or raise `DownloadError`.

    Times without a zone are UTC. `subset` stands in for `copernicusmarine.subset`. Returns the service's warnings.
    """
    username, password = _login()
    arguments = {
        "dataset_id": dataset.id,
        "variables": list(dataset.variables),
        "minimum_longitude": area.west,
        "maximum_longitude": area.east,
        "minimum_latitude": area.south,
        "maximum_latitude": area.north,
        # Top levels lie at 0 or 0.5 m, and a range of no height is refused.
        "minimum_depth": 0,
        "maximum_depth": 1,
        # The toolbox takes a time without a zone for the machine's.
        "start_datetime": start.replace(tzinfo=start.tzinfo or UTC),
        "end_datetime": end.replace(tzinfo=end.tzinfo or UTC) - timedelta(seconds=1),
        "username": username,
        "password": password,
        "output_directory": target.parent,
        "output_filename": target.name,
        "overwrite": True,
        "disable_progress_bar": True,
        "netcdf_compression_level": 1,
    }
    call = subset or _real_subset()
    with dealing_with("Copernicus Marine", say, deadline) as service:
        try:
            with _listening(service, [password, username]) as warnings:
                reply = service.call(lambda: before(deadline, lambda: call(**arguments)), has_answered=_is_past_login)
        except Exception as error:
            if is_disk_full(error):
                raise
            problem = _explain(error, dataset.id, redacted(str(error), [password, username]))
        else:
            if reply is not None and Path(reply.file_path).is_file():
                Path(reply.file_path).replace(target)
                return warnings
            problem = ServiceError(f"Copernicus Marine gave no file, as it does when the login fails. {_LOGIN_CURE}")
        # Raised out here, so that the toolbox's own error, which may quote the password, is not chained to it.
        raise problem


def _real_subset() -> Subset:
    # Read once, at import. With the toolbox's defaults, a silent network holds the login for 18 minutes.
    os.environ.setdefault("COPERNICUSMARINE_HTTPS_TIMEOUT", "8")
    os.environ.setdefault("COPERNICUSMARINE_HTTPS_RETRIES", "0")
    import copernicusmarine

    return copernicusmarine.subset


@contextmanager
def _listening(service: Service, secrets: list[str]) -> Iterator[list[str]]:
    """Takes the toolbox's log, which is for a terminal and may quote the login, and passes on its warnings."""
    warnings: list[str] = []

    def hear(record: logging.LogRecord) -> bool:
        if record.levelno == logging.WARNING and _ROUTINE_WARNING not in record.getMessage():
            warnings.append(notice(record.getMessage(), secrets))
        return False

    logger = logging.getLogger("copernicusmarine")
    logger.addFilter(hear)
    try:
        yield warnings
    finally:
        logger.removeFilter(hear)
        for words in warnings:
            service.pass_on(words)


def _login() -> tuple[str, str]:
    """Looks where the toolbox does. Given both parts, it has no reason to prompt."""
    username, password = (os.environ.get(f"COPERNICUSMARINE_SERVICE_{part}") for part in ("USERNAME", "PASSWORD"))
    if not (username and password):
        saved = _saved_login()
        if saved is None:
            raise DownloadError("The saved Copernicus Marine login cannot be read. Run `copernicusmarine login` again.")
        username, password = username or saved[0], password or saved[1]
    if not (username and password):
        raise DownloadError(f"Downloads of currents need a Copernicus Marine login, and none was found. {_LOGIN_CURE}")
    return username, password


def _saved_login() -> tuple[str, str] | None:
    folder = Path(os.environ.get("COPERNICUSMARINE_CREDENTIALS_DIRECTORY") or Path.home())
    own_file = folder / ".copernicusmarine" / ".copernicusmarine-credentials"
    netrc_file = Path.home() / ("_netrc" if os.name == "nt" else ".netrc")
    try:
        if own_file.exists():
            parser = configparser.RawConfigParser()
            parser.read_string(base64.b64decode(own_file.read_bytes()).decode())
            return parser.get("credentials", "username"), parser.get("credentials", "password")
        if netrc_file.exists() and (entry := netrc.netrc(netrc_file).hosts.get("auth.marine.copernicus.eu")):
            return entry[0], entry[2] or ""
    except (OSError, ValueError, configparser.Error, netrc.NetrcParseError):
        return None
    return "", ""


def _is_past_login(error: Exception) -> bool:
    """The toolbox logs in first, and gives any failure to do so one name."""
    return "CouldNotConnectToAuthenticationSystem" not in kinds(error)


def _explain(error: Exception, dataset_id: str, detail: str) -> DownloadError:
    if kinds(error) & _NOT_COVERED:
        return NotCoveredError(f"Copernicus Marine has no such currents in {dataset_id} ({detail}). {_DATASET_CURE}")
    if "InvalidUsernameOrPassword" in kinds(error):
        return ServiceError(f"Copernicus Marine refused the user name or password. {_LOGIN_CURE}")
    if isinstance(error, DeadlineError):
        return DownloadError(
            "Copernicus Marine did not deliver before the deadline. "
            "Run again, or raise `deadline_minutes` under [cmems]."
        )
    if is_silence(error):
        return ServiceError(
            "Copernicus Marine cannot be reached. Check the network and any proxy, or set `download = false` under "
            "[cmems]. On a slow line, set COPERNICUSMARINE_HTTPS_TIMEOUT to 60."
        )
    return DownloadError(
        f"Copernicus Marine could not deliver {dataset_id} ({detail or type(error).__name__}). Run again later."
    )
