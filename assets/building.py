"""Runs a recipe: reads its inputs from the store, calls it, and stores each month."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from assets.freshness import Freshness
from assets.stage import Recipe
from hullwise.months import Month
from hullwise.schema import Table
from resources.store import EDGE, Record, Store


def build(
    recipe: Recipe, store: Store, months: Sequence[Month | None], run_id: str, say: Callable[[str], None]
) -> Iterator[tuple[Month | None, Record]]:
    """Yields each month with its record as soon as it is stored."""
    freshness = Freshness(recipe, store)
    # Fingerprints come first: if an input changes meanwhile, the result counts as stale.
    fingerprints = {month: freshness.fingerprint(month) for month in months}
    provided = {"fleet": freshness.fleet.restricted_to(recipe.settings), "home": store.home, "say": say}
    for batch in [[month] for month in months] if recipe.reach == "month" else [list(months)]:
        with store.home.scratch() as scratch:
            known: dict[str, Any] = {**provided, "month": batch[0], "scratch": scratch}
            known |= {source.name: _load(recipe, store, source, batch[0]) for source in recipe.sources}
            result = recipe.function(**{name: known[name] for name in recipe.parameters})
            for month in batch:
                rows = _rows_of(recipe, result, month)
                yield month, store.write(recipe.table, month, rows, run_id, recipe.version, fingerprints[month])


def _load(recipe: Recipe, store: Store, source: Table, month: Month | None) -> pd.DataFrame | list[Path]:
    months = recipe.months_read(source, month)
    if recipe.wants_files(source):
        return store.paths(source, months)
    between = (month.start - EDGE, month.end + EDGE) if month and source.name in recipe.edges else None
    return store.read(source, months, recipe.columns_read(source), between)


def _rows_of(recipe: Recipe, result: pd.DataFrame | Path, month: Month | None) -> pd.DataFrame | Path:
    """Only a recipe that sees other months may return them; the store refuses such rows from any other."""
    if month is None or isinstance(result, Path) or result.empty or (recipe.reach == "month" and not recipe.edges):
        return result
    time = pd.to_datetime(result[recipe.table.time_column])
    return result[(time >= month.start) & (time < month.end)]
