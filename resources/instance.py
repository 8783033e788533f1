"""The Dagster instance of a home: its settings and its run history, in `dagster/`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import dagster as dg
from dagster._core.storage.sqlite_storage import DagsterSqliteStorage
from dagster._serdes import ConfigurableClassData

from hullwise.errors import HullwiseError
from resources.files import write_text
from resources.home import Home

_SETTINGS = """\
# Dagster's settings for this home. Hullwise writes the file once; it is yours to change.
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 4
retention:
  sensor:
    purge_after_days:
      skipped: 2
"""


def home_from_environment() -> Home:
    if not (path := os.environ.get("HULLWISE_HOME")):
        raise HullwiseError("Set HULLWISE_HOME to the folder that holds fleet.toml, or use `hullwise ui HOME`.")
    return Home.open(path)


def prepare_instance(home: Home) -> Path:
    """The folder to use as DAGSTER_HOME."""
    home.dagster_dir.mkdir(exist_ok=True)
    if not (settings := home.dagster_dir / "dagster.yaml").exists():
        write_text(settings, _SETTINGS)
    return home.dagster_dir


def open_instance(home: Home) -> dg.DagsterInstance:
    with home.lock("instance"):
        return dg.DagsterInstance.from_config(str(prepare_instance(home)))


class HomeStorage(DagsterSqliteStorage):
    """Gives `dagster dev` in a checkout the run history of the home that HULLWISE_HOME names."""

    @classmethod
    def config_type(cls) -> dict[str, Any]:
        return {}

    @classmethod
    def from_config_value(cls, inst_data: ConfigurableClassData, config_value: Mapping[str, Any]) -> "HomeStorage":
        return cls(str(prepare_instance(home_from_environment())), inst_data=inst_data)
