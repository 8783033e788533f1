"""Decides what to materialise next."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from assets.catalogue import recipes, with_ancestors
from assets.freshness import Freshness
from assets.stage import Recipe
from hullwise.months import Month
from resources.store import Store

Months = tuple[Month | None, ...]


@dataclass(frozen=True)
class Scope:
    """What a refresh may touch."""

    first: Month | None = None
    last: Month | None = None
    until: str | None = None
    """An asset: make it and what it needs, and nothing else."""
    fetch_months: Collection[Month] | None = None
    """The months whose AIS may be downloaded and whose provisional downloads are renewed; None for all."""

    def recipes(self) -> list[Recipe]:
        wanted = with_ancestors(self.until) if self.until else recipes()
        return [recipe for recipe in recipes().values() if recipe.name in wanted]


@dataclass(frozen=True)
class Batch:
    """Assets that are due for the same months, and so can share Dagster runs."""

    assets: tuple[str, ...]
    months: Months

    def spans(self) -> Iterator[tuple[Month, Month] | None]:
        """The months as unbroken ranges, since a run covers one range."""
        months = [month for month in self.months if month]
        starts = [month for month in months if month + -1 not in months]
        ends = [month for month in months if month + 1 not in months]
        yield from zip(starts, ends, strict=True) if months else [None]


def due_months(recipe: Recipe, store: Store, scope: Scope) -> Months:
    """The months for which an asset is new or stale; `(None,)` if it has no time axis and is."""
    freshness = Freshness(recipe, store)
    if not recipe.is_monthly:
        return (None,) if freshness.is_stale(None) else ()
    first = Month.parse(freshness.fleet.first_month)
    months = max(first, scope.first or first).through(min(Month.current(), scope.last or Month.current()))
    if not recipe.is_download:
        return tuple(month for month in months if freshness.is_stale(month))
    asked = {month for month in months if scope.fetch_months is None or month in scope.fetch_months}
    renewed = asked & provisional_months(recipe, store)
    # Weather follows the tracks that are there; AIS is 17 GB a month, and is fetched only when asked for.
    allowed = months if recipe.sources else asked
    return tuple(month for month in months if month in renewed or (month in allowed and freshness.is_stale(month)))


def provisional_months(recipe: Recipe, store: Store) -> set[Month]:
    return {month for month, record in store.records(recipe.table).items() if month and not record.is_final}


def next_batch(waiting: list[Recipe], store: Store, scope: Scope) -> Batch | None:
    """Takes the next due assets off `waiting`, dropping fresh ones on the way.

    An asset joins the batch only if it is new or stale already. One that merely follows from the batch is judged
    afterwards, because the batch may well give the same rows as before.
    """
    chosen: list[str] = []
    months: Months = ()
    while waiting:
        recipe = waiting[0]
        outputs, due = _due_together(recipe, store, scope)
        follows = bool(set(recipe.upstream) & set(chosen))
        if chosen and (due or follows) and not _can_join(recipe, store, months, due, follows):
            break
        del waiting[: len(recipe.tables)]
        if due or follows:
            chosen += [output.name for output in outputs]
            months = months or due
            if recipe.is_download:
                break  # Later stages go on after a failed download, which they could not within its run.
    return Batch(tuple(chosen), months) if chosen else None


def _due_together(recipe: Recipe, store: Store, scope: Scope) -> tuple[tuple[Recipe, ...], Months]:
    """The recipe's tables that a run should name, and its months."""
    due = {month for output in recipe.outputs for month in due_months(output, store, scope)}
    months = sorted(filter(None, due))
    if not months:
        return tuple(output for output in recipe.outputs if not (due and output.is_monthly)), tuple(due)
    # One call makes every month, so it gets one range, and one run.
    return recipe.outputs, tuple(months if recipe.by_month else months[0].through(months[-1]))


def _can_join(recipe: Recipe, store: Store, months: Months, due: Months, follows: bool) -> bool:
    if not follows or not recipe.is_monthly or None in months:
        return due == months
    # The batch may make further months of such an asset stale, or give it its first data.
    if recipe.reach != "month" or recipe.inputs:
        return False
    if store.months(recipe.table):
        return due == months and not recipe.edges
    return set(due) <= set(months)
