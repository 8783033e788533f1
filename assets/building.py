"""Runs a recipe and stores what it gives, month by month."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from assets.batches import ShipBatches
from assets.calling import Say, by_month, call
from assets.freshness import Freshness
from assets.stage import Recipe
from hullwise.months import Month
from resources.store import Record, Store

Stored = tuple[Recipe, Month | None, Record]
Count = Callable[[int, int, str], None]
"""Told how many of how many months or ships are done."""


def build(
    recipe: Recipe, store: Store, months: Sequence[Month | None], run_id: str, say: Say
) -> Iterator[tuple[Month | None, Record]]:
    """Yields each month of the recipe's own table with its record, as soon as it is stored."""
    for output, month, record in build_tables(recipe, store, months, run_id, say):
        if output.name == recipe.name:
            yield month, record


def build_tables(
    recipe: Recipe,
    store: Store,
    months: Sequence[Month | None],
    run_id: str,
    say: Say,
    count: Count = lambda done, total, unit: None,
) -> Iterator[Stored]:
    """Yields each table and month as it is stored. A recipe that computes all months also stores stale ones."""
    # These read the inputs' records first: if an input changes meanwhile, the result counts as stale.
    judges = [Freshness(output, store) for output in recipe.outputs]
    for done, month in enumerate(months if recipe.by_month else [None]):
        fingerprints = [
            {own: judge.fingerprint(own) for own in ([month] if recipe.by_month else judge.all_months())}
            for judge in judges
        ]
        if recipe.by_month:
            count(done, len(months), "month")
        with store.home.scratch() as scratch:
            batches = ShipBatches(judges[0], month, scratch) if recipe.by_ship else None
            if batches:
                batches.compute(say, None if recipe.by_month else partial(_count_ships, count))
            rows_of = batches.rows if batches else _computed_whole(judges[0], month, scratch, say)
            for judge, own in zip(judges, fingerprints, strict=True):
                output = judge.recipe
                for part, fingerprint in own.items():
                    before = store.record(output.table, part)
                    if part not in months and before and before.fingerprint == fingerprint:
                        continue
                    rows = rows_of(output, part)
                    if part is None or part in months or rows is not None or judge.is_expected(part):
                        rows = output.table.empty() if rows is None else rows
                        record = store.write(output.table, part, rows, run_id, output.code_version, fingerprint)
                        yield output, part, record
            if batches:
                batches.note_stored()
    if recipe.tidy:
        recipe.tidy(store.home)


def _count_ships(count: Count, done: int, total: int) -> None:
    count(done, total, "ship")


def _computed_whole(
    judge: Freshness, month: Month | None, scratch: Path, say: Say
) -> Callable[[Recipe, Month | None], Any]:
    recipe = judge.recipe
    result = call(recipe, judge.store, judge.fleet.restricted_to(recipe.settings), month, scratch, say)
    parts = {output.name: by_month(output, result[output.name], month) for output in recipe.outputs}
    return lambda output, part: parts[output.name].get(part)
