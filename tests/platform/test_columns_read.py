"""A recipe that declares the columns it reads gives the same as it would with all of them."""

from dataclasses import replace

import pytest
from pandas.testing import assert_frame_equal

from assets.calling import call
from assets.catalogue import recipes
from resources.home import Home
from resources.store import Store

NARROWED = sorted({recipe.tables[0].name for recipe in recipes().values() if recipe.columns})


@pytest.mark.parametrize("name", NARROWED)
def test_the_declared_columns_are_enough(finished, tmp_path, name):
    recipe, store = recipes()[name], Store(home := Home.open(finished))
    month = store.months(recipe.table)[-1] if recipe.by_month and store.months(recipe.table) else None
    ships = store.read(recipes()["vessels"].table)["mmsi"].tolist() if recipe.by_ship else None
    narrow, whole = (
        call(own, store, home.fleet(), month, tmp_path, print, ships) for own in (recipe, replace(recipe, columns={}))
    )
    for table in recipe.tables:
        # A model's file is named by a digest of all that it was given.
        of_inputs = ["model_file", "digest"]
        left, right = (
            table.conform(own[table.name]).drop(columns=of_inputs, errors="ignore") for own in (narrow, whole)
        )
        assert_frame_equal(left, right)
