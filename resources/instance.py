"""The Dagster instance of a home: its settings and its run history, in `dagster/`."""

import glob
import os
import re
import sqlite3
import tempfile
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import dagster as dg
import yaml
from dagster._core.storage.sqlite_storage import DagsterSqliteStorage
from dagster._serdes import ConfigurableClassData

from hullwise.errors import HullwiseError, InputError
from resources.files import digest, write_text
from resources.home import Home

_SETTINGS = """\
# Dagster's settings for this home. Hullwise writes the file once; it is yours to change.
# A setting that you leave out has the value that Hullwise would write.
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 4
run_retries:  # of runs that were killed, as by a reboot
  enabled: true
  max_retries: 2
  retry_on_asset_or_op_failure: false
retention:
  sensor:
    purge_after_days:
      skipped: 2
"""


# Where `storage: sqlite` keeps each. If the home's settings replace one, the others must stay in the home.
_STORAGES = {
    "run_storage": ("dagster._core.storage.runs", "SqliteRunStorage", "history/"),
    "event_log_storage": ("dagster._core.storage.event_log", "SqliteEventLogStorage", "history/runs/"),
    "schedule_storage": ("dagster._core.storage.schedules", "SqliteScheduleStorage", "schedules"),
}


def home_from_environment() -> Home:
    if not (path := os.environ.get("HULLWISE_HOME")):
        raise HullwiseError("Set HULLWISE_HOME to the folder that holds fleet.toml, or use `hullwise ui HOME`.")
    return Home.open(path)


def prepare_instance(home: Home) -> Path:
    """The folder of Dagster's settings and history. As DAGSTER_HOME it needs a plain path: see `dagster_home`."""
    home.dagster_dir.mkdir(exist_ok=True)
    if not (settings := home.dagster_dir / "dagster.yaml").exists():
        write_text(settings, _SETTINGS)
    return home.dagster_dir


def open_instance(home: Home) -> dg.DagsterInstance:
    with home.lock("instance"), dagster_home(home) as folder:
        return dg.DagsterInstance.from_config(str(folder))


@contextmanager
def new_run(home: Home, instance: dg.DagsterInstance) -> Iterator[str]:
    """An id for a run, during which the run's databases of events stay open.

    Dagster opens and closes them for each event, and whoever closes one last has to write its journal back.
    """
    run_id = str(uuid.uuid4())
    instance.all_logs(run_id)  # This makes the run's own database.
    with ExitStack() as held:
        for path in (home.dagster_dir / "history" / "runs" / f"{name}.db" for name in ("index", run_id)):
            if path.exists():
                with suppress(sqlite3.Error):
                    held.enter_context(closing(sqlite3.connect(path))).execute("PRAGMA schema_version").fetchall()
        yield run_id


@contextmanager
def dagster_home(home: Home) -> Iterator[Path]:
    """A temporary folder to use as DAGSTER_HOME. It holds the home's settings, which point at the home's history.

    Dagster takes the path of its settings for a pattern. In `fleet [2023]` it finds none, and switches telemetry on.
    """
    history = str(_history_folder(home))
    own = _own_settings(home.dagster_dir / "dagster.yaml")
    places = {
        "local_artifact_storage": _plugin("dagster.core.storage.root", "LocalArtifactStorage", history),
        "compute_logs": _plugin(
            "dagster.core.storage.local_compute_log_manager", "LocalComputeLogManager", f"{history}/storage"
        ),
    }
    defaults = yaml.safe_load(_SETTINGS)
    # Dagster refuses the older ways of setting these beside the newer.
    if own.keys() & {"run_queue", "run_coordinator"}:
        del defaults["concurrency"]
    if own.keys() & _STORAGES.keys():
        places |= {key: _plugin(module, name, f"{history}/{at}") for key, (module, name, at) in _STORAGES.items()}
    else:
        places["storage"] = {"sqlite": {"base_dir": history}}
    with tempfile.TemporaryDirectory(prefix="hullwise-") as folder:
        if glob.escape(folder) != folder:
            raise HullwiseError(f"Dagster cannot read settings in {folder}. Set TMPDIR to a path without [, * or ?.")
        Path(folder, "dagster.yaml").write_text(yaml.safe_dump(places | _merged(defaults, own)))
        yield Path(folder)


def _plugin(module: str, name: str, folder: str) -> dict[str, Any]:
    return {"module": module, "class": name, "config": {"base_dir": folder}}


def _own_settings(file: Path) -> dict[str, Any]:
    try:
        if isinstance(settings := yaml.safe_load(file.read_bytes()) or {}, dict):
            return settings
        place = None
    except yaml.YAMLError as error:
        place = f"line {mark.line + 1}" if (mark := getattr(error, "problem_mark", None)) else None
    raise InputError(file, "is not YAML with settings", "Mend it, or delete it to get the defaults back.", place)


def _merged(defaults: Any, own: Any) -> Any:
    if not (isinstance(defaults, dict) and isinstance(own, dict)):
        return defaults if own is None else own
    return {key: _merged(defaults.get(key), own.get(key)) for key in defaults | own}


def _history_folder(home: Home) -> Path:
    """Dagster puts this path into addresses of databases, so one like `my%20fleet` is reached through a link."""
    folder = prepare_instance(home)
    if not re.search(r"\?|%[0-9a-fA-F]{2}", str(folder)):
        return folder
    link = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hullwise", digest(str(folder)))
    link.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(folder, target_is_directory=True)
    return link


class HomeStorage(DagsterSqliteStorage):
    """Gives `dagster dev` in a checkout the run history of the home that HULLWISE_HOME names."""

    @classmethod
    def config_type(cls) -> dict[str, Any]:
        return {}

    @classmethod
    def from_config_value(cls, inst_data: ConfigurableClassData, config_value: Mapping[str, Any]) -> "HomeStorage":
        return cls(str(_history_folder(home_from_environment())), inst_data=inst_data)
