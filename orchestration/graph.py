"""The asset graph of a home, partitioned by month."""

import dagster as dg

from assets.catalogue import recipes
from assets.wiring import partition_key, to_asset
from hullwise.months import Month
from resources.dagster_resources import HomeResource, WarehouseIOManager
from resources.home import Home


def asset_definitions(home: Home, warehouse_pause_seconds: float = 0, report_url: str | None = None) -> dg.Definitions:
    first = Month.parse(home.fleet().first_month)
    months = dg.MonthlyPartitionsDefinition(start_date=partition_key(first), end_offset=1)
    assets = [
        to_asset(recipe, months, home.fleet()) for recipe in recipes().values() if recipe.table is recipe.tables[0]
    ]
    return dg.Definitions(
        assets=dg.map_asset_specs(lambda spec: _with_link(spec, report_url), assets) if report_url else assets,
        resources={
            "home": HomeResource(path=str(home.root), unsettled=sorted(home.unsettled)),
            "io_manager": WarehouseIOManager(path=str(home.root), pause_seconds=warehouse_pause_seconds),
        },
        # A process for each step would spend longer on imports than most steps spend on work.
        executor=dg.in_process_executor,
    )


def _with_link(spec: dg.AssetSpec, url: str) -> dg.AssetSpec:
    """The link is part of the definition, since one stored with a run would die with that day's server."""
    if spec.key != dg.AssetKey("vessel_reports"):
        return spec
    linked = spec.replace_attributes(description=f"**[Open the fleet report]({url})**\n\n{spec.description}")
    return linked.merge_attributes(metadata={"open the report": dg.MetadataValue.url(url)})
