"""The asset graph of a home, partitioned by month."""

import dagster as dg

from assets.catalogue import recipes
from assets.wiring import partition_key, to_asset
from hullwise.months import Month
from resources.dagster_resources import HomeResource, WarehouseIOManager
from resources.home import Home


def asset_definitions(home: Home, warehouse_pause_seconds: float = 0) -> dg.Definitions:
    first = Month.parse(home.fleet().first_month)
    months = dg.MonthlyPartitionsDefinition(start_date=partition_key(first), end_offset=1)
    return dg.Definitions(
        assets=[to_asset(recipe, months) for recipe in recipes().values() if recipe.table is recipe.tables[0]],
        resources={
            "home": HomeResource(path=str(home.root), unsettled=sorted(home.unsettled)),
            "io_manager": WarehouseIOManager(path=str(home.root), pause_seconds=warehouse_pause_seconds),
        },
        # A process for each step would spend longer on imports than most steps spend on work.
        executor=dg.in_process_executor,
    )
