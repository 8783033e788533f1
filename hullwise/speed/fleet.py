"""The speed models of a fleet, kept in a folder so that a ship whose hours have not changed is not studied again."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from hullwise.atomic import sweep_partial_files
from hullwise.schema import Table
from hullwise.speed.selection import HOUR_COLUMNS, select_hours
from hullwise.speed.settings import SpeedModelSettings
from hullwise.speed.storage import current_summary, is_current, made_with, read_arrow, save_study
from hullwise.speed.tables import SPEED_MODELS

if TYPE_CHECKING:
    from hullwise.settings import Fleet

# With no ship listed a home takes in all traffic, which may be thousands.
_UNLISTED = SpeedModelSettings(effort="quick")


def train_fleet(
    hours: pd.DataFrame, fleet: "Fleet", root: Path, folder: Path, say: Callable[[str], object] = lambda line: None
) -> pd.DataFrame:
    """The table `speed_models`. Studies are kept in `folder`, and named relative to `root`."""
    models = train_ships(hours, fleet, root, folder, say)
    forget_others(models, root, folder)
    return models


def train_ships(
    hours: pd.DataFrame, fleet: "Fleet", root: Path, folder: Path, say: Callable[[str], object], code: str = ""
) -> pd.DataFrame:
    """As `train_fleet`, but other ships' studies are left alone. A study is reused only with the same `code`."""
    listed = {vessel.mmsi: vessel.speed_model for vessel in fleet.vessels}
    rows: list[dict[str, Any]] = []
    for mmsi, own in hours.groupby("mmsi"):
        settings, path = listed.get(mmsi, _UNLISTED), folder / f"{mmsi}.zip"
        selection = select_hours(own, settings)
        if selection.shortfall:
            rows.append({"mmsi": mmsi, **selection.counts, "note": selection.shortfall})
            continue
        digest = _digest(selection.hours, settings, code)
        summary = current_summary(path, digest)
        if summary is None:
            from hullwise.speed.study import train  # scikit-learn is slow to import, and most runs train nothing

            say(f"Fitting speed models for {mmsi} ({settings.effort} effort)")
            study = train(own, settings)
            save_study(path, study, digest)
            summary = study.summary
        stored = {
            "model_file": path.relative_to(root).as_posix(),
            "digest": digest,
            "scikit_learn_version": made_with()["scikit-learn"],
        }
        rows.append({"mmsi": mmsi, **summary, **selection.counts, **stored})
    return SPEED_MODELS.conform(pd.DataFrame(rows))


def forget_others(speed_models: pd.DataFrame, root: Path, folder: Path) -> None:
    """Remove the studies in `folder` that the table does not name."""
    kept = {root / name for name in speed_models["model_file"].dropna()}
    for path in {*folder.glob("*.zip")} - kept:
        path.unlink(missing_ok=True)
    sweep_partial_files(folder)


def are_stored(speed_models: pd.DataFrame, root: Path) -> bool:
    """Whether every model that the table names can be loaded by the versions now installed."""
    stored = speed_models.dropna(subset="model_file")
    return all(is_current(root / row.model_file, row.digest) for row in stored.itertuples())


def collect(table: Table, speed_models: pd.DataFrame, root: Path) -> pd.DataFrame:
    """One of the studies' tables for the whole fleet."""
    parts = [
        part.replace_schema_metadata().append_column("mmsi", pa.repeat(mmsi, len(part)))
        for mmsi, file in speed_models[["mmsi", "model_file"]].dropna().to_numpy().tolist()
        if (part := read_arrow(root / file, table.name))
    ]
    return pa.concat_tables(parts, promote_options="permissive").to_pandas() if parts else table.empty()


def _digest(hours: pd.DataFrame, settings: SpeedModelSettings, code: str) -> str:
    numbers = hours.reindex(columns=[name for name in HOUR_COLUMNS if name != "time"]).to_numpy(
        dtype=float, na_value=np.nan
    )
    rows = numbers.tobytes() + hours["time"].to_numpy("datetime64[us]").tobytes()
    return hashlib.sha256(rows + json.dumps([settings.model_dump(), made_with(), code]).encode()).hexdigest()
