"""A study on disk: one zip file with a plain manifest, the tables as Parquet, and the pickled model."""

import json
import pickle
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from hullwise.atomic import replacing
from hullwise.errors import InputError

if TYPE_CHECKING:
    from hullwise.speed.model import SpeedModel
    from hullwise.speed.study import Study

# Raise it when a pickled class changes so that stored models no longer load.
FORMAT = 1

_MANIFEST = "manifest.json"
_MODEL = "model.pickle"
_CURE = "Train it again: `hullwise run` does so for a home."


@cache
def made_with() -> dict[str, Any]:
    """What must match for a stored model to be used. The imputer holds pandas objects, hence its major version."""
    return {"format": FORMAT, "scikit-learn": version("scikit-learn"), "pandas": version("pandas").split(".")[0]}


def save_study(path: Path, study: "Study", digest: str | None = None) -> None:
    """Write a study that has a model, whole or not at all. `digest` says what it was made from."""
    if study.model is None:
        raise ValueError(f"there is no model to store. {study.summary['note']}")
    manifest = {"made_with": made_with(), "digest": digest, "summary": study.summary}
    members = {
        _MANIFEST: json.dumps(manifest, indent=1).encode(),
        **{f"{name}.parquet": _as_parquet(table) for name, table in study.tables.items()},
        _MODEL: pickle.dumps(study.model, protocol=5),
    }
    with replacing(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        # Members without a date make equal studies equal files.
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)


def _as_parquet(table: pd.DataFrame) -> bytes:
    """Without the notes on the frame that `DataFrame.to_parquet` adds and nothing reads."""
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table({name: pa.array(own, from_pandas=True) for name, own in table.items()}), sink)
    return sink.getvalue().to_pybytes()


def load_model(path: Path | str) -> "SpeedModel":
    """The stored model. One from another scikit-learn version is refused before anything is unpickled.

    Unpickling runs code, so load only files that you or your own home wrote.
    """
    with _opened(path) as archive:
        _check_manifest(path, archive)
        return pickle.loads(archive.read(_MODEL))


def current_summary(path: Path, digest: str) -> dict[str, Any] | None:
    """The stored study's summary, if the file is sound and was made from `digest` by the versions now installed."""
    try:
        with _opened(path) as archive:
            manifest = _check_manifest(path, archive)
            return manifest["summary"] if manifest["digest"] == digest and archive.testzip() is None else None
    except InputError:
        return None


def is_current(path: Path, digest: str) -> bool:
    """Whether it has a `current_summary`. A run asks several times, so an unchanged file is unpacked once."""
    return path.is_file() and _is_current(
        path, digest, f"{path.stat().st_mtime_ns} {path.stat().st_size} {made_with()}"
    )


@cache
def _is_current(path: Path, digest: str, _state: str) -> bool:
    return current_summary(path, digest) is not None


def read_table(path: Path, name: str) -> pd.DataFrame | None:
    """One of the study's tables, without touching the model."""
    rows = read_arrow(path, name)
    return None if rows is None else rows.to_pandas()


def read_arrow(path: Path, name: str) -> pa.Table | None:
    """As `read_table`, and many times as quick where many ships' rows are joined."""
    with _opened(path) as archive:
        if (member := f"{name}.parquet") not in archive.namelist():
            return None
        return pq.ParquetFile(pa.BufferReader(archive.read(member))).read(use_threads=False)


@contextmanager
def _opened(path: Path | str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except FileNotFoundError:
        raise InputError(path, "there is no such stored speed model", _CURE) from None
    except (OSError, zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError) as error:
        raise InputError(path, "this is not a stored speed model, or it is damaged", _CURE) from error


def _check_manifest(path: Path | str, archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest = json.loads(archive.read(_MANIFEST))
    for name, installed in made_with().items():
        if (stored := manifest["made_with"][name]) != installed:
            raise InputError(path, f"the model was stored with {name} {stored}, and this is {name} {installed}", _CURE)
    return manifest
