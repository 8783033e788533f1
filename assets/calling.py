"""One call of a recipe's function, with its inputs read from the store."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from assets.finished_months import FinishedMonths
from assets.stage import Recipe
from hullwise.months import Month
from hullwise.operating.tables import ASSESSED_UNTIL
from hullwise.schema import Table
from hullwise.settings import Fleet
from resources.store import EDGE, Store

Say = Callable[[str], None]


def call(
    recipe: Recipe,
    store: Store,
    fleet: Fleet,
    month: Month | None,
    scratch: Path,
    say: Say,
    ships: Sequence[int] | None = None,
) -> dict[str, Any]:
    """The result by table name. `month` is None unless the recipe goes by month."""
    known: dict[str, Any] = {source.name: _load(recipe, store, source, month, ships) for source in recipe.sources}
    if recipe.by_finished_months:
        finished = FinishedMonths(store.read(ASSESSED_UNTIL))
        known = {source.name: finished.cut(source, known[source.name]) for source in recipe.sources}
    known |= {"fleet": fleet, "month": month, "home": store.home, "say": say, "scratch": scratch, "ships": ships}
    result = recipe.function(**{name: known[name] for name in recipe.parameters})
    if not recipe.together:
        return {recipe.name: result}
    if wrong := result.keys() ^ {table.name for table in recipe.tables}:
        raise ValueError(f"{recipe.function.__name__} must return just the tables it declares; see {sorted(wrong)}")
    return result


def by_month(recipe: Recipe, rows: pd.DataFrame | Path, month: Month | None) -> dict[Month | None, Any]:
    """Only a recipe that sees other months may return them; the store refuses such rows from any other."""
    if not recipe.is_monthly or isinstance(rows, Path) or (recipe.by_month and not recipe.edges):
        return {month: rows}
    if rows.empty:
        return {}
    time = pd.to_datetime(rows[recipe.table.time_column], cache=False).dt
    return {Month(int(year), int(number)): own for (year, number), own in rows.groupby([time.year, time.month])}


def _load(
    recipe: Recipe, store: Store, source: Table, month: Month | None, ships: Sequence[int] | None
) -> pd.DataFrame | list[Path]:
    months = recipe.months_read(source, month)
    if recipe.wants_files(source):
        return store.paths(source, months)
    between = (month.start - EDGE, month.end + EDGE) if month and source.name in recipe.edges else None
    return store.read(source, months, recipe.columns_read(source), between, ships if recipe.is_cut(source) else None)
