"""The set-based steps. They lie in `sql/` in a checkout and in `hullwise/sql/` once installed."""

import glob
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


@cache
def statement(name: str) -> str:
    installed = _PACKAGE / "sql"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "sql"
    return (folder / f"{name}.sql").read_text(encoding="utf-8")


def literal_paths(paths: Iterable[Path]) -> list[str]:
    """DuckDB takes every path as a pattern, brackets and stars included."""
    return [glob.escape(str(path)) for path in paths]
