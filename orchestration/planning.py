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


def next_batch(waiting: list[Recipe], store: Store, scope: Scope, made: Collection[str] = ()) -> Batch | None:
    """Takes the next due assets off `waiting`, dropping fresh ones on the way.

    What follows from the batch, or from the assets `made` before it, may well stay fresh, since they may give the same
    rows as before. A recipe that computes everything at once joins all the same, and judges itself when its turn
    comes: that saves runs, and shows Dagster that it is fresh. One that goes by month waits until its months are known.
    """
    chosen: list[Recipe] = []
    months: Months = ()
    while waiting:
        recipe = waiting[0]
        parents = [parent for parent in chosen if parent.name in recipe.upstream]
        due = _due_together(recipe, store, scope)
        if not recipe.by_month and not due and (parents or set(made) & set(recipe.upstream)):
            due = _as_one_range({month for table in recipe.tables for month in store.months(table)}, scope)
        if due or parents:
            shared = _shared_months(recipe, store, months, due, parents) if chosen else due
            if shared is None:
                break
            chosen += [output for output in recipe.outputs if None not in shared or not output.is_monthly]
            months = shared
        del waiting[: len(recipe.tables)]
        if chosen and chosen[-1].is_download:
            break  # Later stages go on after a failed download, which they could not within its run.
    return Batch(tuple(recipe.name for recipe in chosen), months) if chosen else None


def _due_together(recipe: Recipe, store: Store, scope: Scope) -> Months:
    due = {month for output in recipe.outputs for month in due_months(output, store, scope)}
    return tuple(sorted(filter(None, due))) if recipe.by_month or not due else _as_one_range(due, scope)


def _as_one_range(months: Collection[Month | None], scope: Scope) -> Months:
    """One call makes every month, so it gets one run."""
    real = sorted(month for month in months if month and (scope.first or month) <= month <= (scope.last or month))
    return tuple(real[0].through(real[-1])) if real else (None,)


def _shared_months(recipe: Recipe, store: Store, months: Months, due: Months, parents: list[Recipe]) -> Months | None:
    """The batch's months once the recipe has joined it; None if it needs a batch of its own."""
    if recipe.by_month:
        if not parents:
            return due if due == months or (None in months and _is_one_run(due)) else None
        # The batch may make further months stale, or give the recipe its first data.
        if recipe.inputs or None in months or any(parent.is_monthly and not parent.by_month for parent in parents):
            return None
        if store.months(recipe.table):
            return months if due == months and not recipe.edges and all(p.by_month for p in parents) else None
        return months if set(due) <= set(months) else None
    if not _is_one_run(months):
        return None
    if None not in months or not any(output.is_monthly for output in recipe.outputs):
        return months
    return None if None in due else due


def _is_one_run(months: Months) -> bool:
    return len(list(Batch((), months).spans())) == 1
