"""Models for many ships: records read a few ships at a time, and models kept on disk until their inputs change."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
import pyarrow.parquet as pq

from hullwise.atomic import replacing
from hullwise.schema import to_frame
from hullwise.speedloss._models import NO_RECORDS, ShipModels, fit_models, without_enough
from hullwise.speedloss._rows import LEAST_DAYS
from hullwise.speedloss.analysis import model_tables
from hullwise.speedloss.ship import ShipData

_FOLDER = "twin_models"
_ROWS_IN_MEMORY = 500_000


def _row_counts(files: Sequence[Path]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for file in files:
        counts.update(pq.read_table(file, columns=["mmsi"])["mmsi"].to_pandas().value_counts().to_dict())
    return counts


def _day_counts(files: Sequence[Path]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for file in files:
        rows = pq.read_table(file, columns=["mmsi", "time"]).to_pandas()
        counts.update(rows["time"].dt.floor("D").groupby(rows["mmsi"]).nunique().to_dict())
    return counts


def worth_fitting(
    ships: pd.Series, log_files: Sequence[Path], hour_files: Sequence[Path]
) -> tuple[pd.Series, list[dict[str, Any]]]:
    """The ships whose records need reading, and the others' rows of `twin_models`."""
    logged, tracked = _row_counts(log_files), _day_counts(hour_files)
    too_little = [mmsi for mmsi in ships if max(logged[mmsi], tracked[mmsi]) < LEAST_DAYS]
    rows = [{"mmsi": mmsi, **_too_little(logged[mmsi], tracked[mmsi])} for mmsi in too_little]
    return ships[~ships.isin(too_little)], rows


def _too_little(logged_rows: int, tracked_days: int) -> dict[str, Any]:
    source, days = ("log has at most", logged_rows) if logged_rows else ("track has", tracked_days)
    missing = f"the {source} {days} of the {LEAST_DAYS} days needed" if days else NO_RECORDS
    return {"is_default": True, **without_enough("hybrid" if logged_rows else "apparent", missing)}


def measure_ships(
    ships: Iterable[tuple[int, ShipData]], models_dir: Path, versions: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """`twin_models`, `speed_loss` and `iso_filters`, with the models stored below `models_dir`."""

    def measured(mmsi: int, ship: ShipData) -> tuple[int, ShipData, ShipModels, dict[str, str]]:
        tracked_days = ship.hours["time"].dt.floor("D").nunique() if len(ship.hours) else 0
        if max(len(ship.log), tracked_days) < LEAST_DAYS:
            return mmsi, ship, ShipModels([_too_little(len(ship.log), tracked_days)]), {}
        return mmsi, ship, *_stored_or_fitted(mmsi, ship, models_dir, versions)

    return model_tables(measured(mmsi, ship) for mmsi, ship in ships)


def records_by_ship(
    ships: Sequence[int], log_files: Sequence[Path], hour_files: Sequence[Path]
) -> Iterator[tuple[int, pd.DataFrame, pd.DataFrame]]:
    """Each ship's MMSI, log and fused hours, from Parquet files."""

    def read(files: Sequence[Path], batch: list[int]) -> dict[Any, pd.DataFrame]:
        if not files:
            return {}
        return dict(iter(to_frame(pq.read_table(list(files), filters=[("mmsi", "in", batch)])).groupby("mmsi")))

    counts = _row_counts([*log_files, *hour_files])
    sizes = pd.Series({mmsi: counts[mmsi] for mmsi in sorted(ships)}, dtype=int)
    for _, batch in sizes.groupby(sizes.cumsum() // _ROWS_IN_MEMORY):
        logs, hours = (read(files, batch.index.tolist()) for files in (log_files, hour_files))
        for mmsi in batch.index.tolist():
            yield mmsi, logs.pop(mmsi, pd.DataFrame()), hours.pop(mmsi, pd.DataFrame())


def _digest(ship: ShipData, versions: Sequence[str]) -> str:
    stated = sorted((name, str(value)) for name, value in ship.particulars.items())
    digest = hashlib.sha256(repr((versions, stated, tuple(ship.events), ship.settings)).encode())
    for frame in (ship.log, ship.hours, ship.curves):
        if frame is not None and len(frame):
            digest.update(pd.util.hash_pandas_object(frame, index=False).sort_values().to_numpy().tobytes())
    return digest.hexdigest()[:20]


def load(file: Path) -> ShipModels:
    """Stored models. The file is a pickle: load only those that your own runs wrote."""
    return joblib.load(file)


def fit_or_reuse(mmsi: int, ship: ShipData, models_dir: Path, versions: Sequence[str]) -> list[dict[str, Any]]:
    """The ship's rows of `twin_models`, with its models stored below `models_dir`."""
    fitted, columns = _stored_or_fitted(mmsi, ship, models_dir, versions)
    return [{**summary, "mmsi": mmsi, **columns} for summary in fitted.summaries]


def _stored_or_fitted(
    mmsi: int, ship: ShipData, models_dir: Path, versions: Sequence[str]
) -> tuple[ShipModels, dict[str, str]]:
    digest = _digest(ship, versions)
    name = f"{_FOLDER}/{mmsi}-{digest}.joblib"
    file = models_dir / name
    try:
        fitted = load(file)
    except Exception:  # absent or damaged, which unpickling reports in many ways
        fitted = fit_models(ship)
        with replacing(file) as partial:
            joblib.dump(fitted, partial)
    return fitted, {"model_file": name, "digest": digest}


def forget_others(models_dir: Path, rows: Sequence[dict[str, Any]]) -> None:
    """Remove stored models that the rows no longer name."""
    named = {models_dir / row["model_file"] for row in rows if "model_file" in row}
    for file in set((models_dir / _FOLDER).glob("*.joblib")) - named:
        file.unlink(missing_ok=True)
