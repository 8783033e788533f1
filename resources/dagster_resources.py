"""The home and the warehouse, as Dagster sees them."""

from dataclasses import replace
from typing import Any

import dagster as dg
import pandas as pd

from hullwise.months import Month
from hullwise.schema import all_tables
from resources.home import Home
from resources.store import Store
from resources.warehouse import Warehouse


class HomeResource(dg.ConfigurableResource):
    """The folder that holds a fleet's settings, inputs and results."""

    path: str
    unsettled: list[str] = []  # noqa: RUF012 - pydantic copies defaults

    def open(self) -> Home:
        return replace(Home.open(self.path), unsettled=frozenset(self.unsettled))


class WarehouseIOManager(dg.ConfigurableIOManager):
    """Loads the warehouse from the store after each asset, and gives stored tables to assets of your own."""

    path: str
    pause_seconds: float = 0
    """Leave at least this long between two loads. Whoever sets it must load the rest at the end."""

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        warehouse = Warehouse(Home.open(self.path))
        if not self.pause_seconds or warehouse.seconds_since_loaded() >= self.pause_seconds:
            for warning in warehouse.catch_up():
                context.log.warning(warning)

    def load_input(self, context: dg.InputContext) -> pd.DataFrame:
        months = [Month.parse(key) for key in context.asset_partition_keys] if context.has_asset_partitions else None
        return Store(Home.open(self.path)).read(all_tables()[context.asset_key.path[-1]], months)
