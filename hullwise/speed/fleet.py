"""The speed models of a fleet, kept in a folder so that a ship whose hours have not changed is not studied again."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from hullwise.schema import Table
from hullwise.settings import Fleet
from hullwise.speed.selection import select_hours
from hullwise.speed.settings import SpeedModelSettings
from hullwise.speed.storage import current_summary, made_with, read_table, save_study

# With no ship listed a home takes in all traffic, which may be thousands.
_UNLISTED = SpeedModelSettings(effort="light")


def train_fleet(
    hours: pd.DataFrame, fleet: Fleet, root: Path, folder: Path, say: Callable[[str], object] = lambda line: None
) -> pd.DataFrame:
    """The table `speed_models`. Studies are kept in `folder`, and named relative to `root`."""
    listed = {vessel.mmsi: vessel.speed_model for vessel in fleet.vessels}
    rows: list[dict[str, Any]] = []
    for mmsi, own in hours.groupby("mmsi"):
        settings, path = listed.get(mmsi, _UNLISTED), folder / f"{mmsi}.zip"
        selection = select_hours(own, settings)
        if selection.shortfall:
            rows.append({"mmsi": mmsi, **selection.counts, "note": selection.shortfall})
            continue
        digest = _digest(selection.hours, settings)
        summary = current_summary(path, digest)
        if summary is None:
            from hullwise.speed.study import train  # scikit-learn is slow to import, and most runs train nothing

            say(f"Comparing speed models for {mmsi} ({settings.effort} effort)")
            study = train(own, settings)
            save_study(path, study, digest)
            summary = study.summary
        stored = {
            "model_file": path.relative_to(root).as_posix(),
            "digest": digest,
            "scikit_learn_version": made_with()["scikit-learn"],
        }
        rows.append({"mmsi": mmsi, **summary, **selection.counts, **stored})
    kept = {root / row["model_file"] for row in rows if "model_file" in row}
    for path in {*folder.glob("*.zip"), *folder.glob(".*.tmp")} - kept:
        path.unlink(missing_ok=True)
    return pd.DataFrame(rows)


def are_stored(speed_models: pd.DataFrame, root: Path) -> bool:
    """Whether every model that the table names can be loaded by the versions now installed."""
    stored = speed_models.dropna(subset="model_file")
    return all(current_summary(root / row.model_file, row.digest) for row in stored.itertuples())


def collect(table: Table, speed_models: pd.DataFrame, root: Path) -> pd.DataFrame:
    """One of the studies' tables for the whole fleet."""
    parts = [
        part.assign(mmsi=row.mmsi)
        for row in speed_models.dropna(subset="model_file").itertuples()
        if (part := read_table(root / row.model_file, table.name)) is not None
    ]
    return pd.concat(parts, ignore_index=True) if parts else table.empty()


def _digest(hours: pd.DataFrame, settings: SpeedModelSettings) -> str:
    rows = pd.util.hash_pandas_object(hours, index=False).to_numpy().tobytes()
    return hashlib.sha256(rows + json.dumps([settings.model_dump(), made_with()]).encode()).hexdigest()
