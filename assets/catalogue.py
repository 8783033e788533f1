"""Every recipe of every stage, each after those that it needs."""

import importlib
import pkgutil
from functools import cache

import assets
from assets.stage import Recipe

# They hold no recipe, and a worker starts sooner without Dagster.
_NEED_DAGSTER = ("assets.checks", "assets.previews", "assets.wiring")


@cache
def recipes() -> dict[str, Recipe]:
    """By table name. Tables that are made together follow one another."""
    waiting: dict[str, Recipe] = {}
    for module in pkgutil.iter_modules(assets.__path__, "assets."):
        if module.name in _NEED_DAGSTER:
            continue
        declared = vars(importlib.import_module(module.name)).values()
        for own in (own for recipe in declared if isinstance(recipe, Recipe) for own in recipe.outputs):
            waiting.setdefault(own.name, own)  # A later name for the same table is only an alias.
    ordered: dict[str, Recipe] = {}
    monthly = False
    while waiting:
        ready = [recipe for recipe in waiting.values() if not waiting.keys() & set(recipe.upstream)]
        # Keeping monthly assets together lets one Dagster run make several.
        chosen = next((recipe for recipe in ready if recipe.is_monthly == monthly), ready[0])
        ordered |= {table.name: waiting.pop(table.name) for table in chosen.tables}
        monthly = chosen.is_monthly
    return ordered


def with_ancestors(name: str) -> set[str]:
    """This asset, those made with it, and all that it needs."""
    parents = (parent for parent in recipes()[name].upstream if parent in recipes())
    return {table.name for table in recipes()[name].tables}.union(*map(with_ancestors, parents))
