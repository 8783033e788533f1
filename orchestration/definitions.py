"""What Dagster loads: the assets, job, sensors and schedule of the home that HULLWISE_HOME names."""

import os

import dagster as dg

from orchestration.graph import asset_definitions
from orchestration.jobs import refresh_job, renew_provisional_downloads
from orchestration.sensors import ais_listing_sensor, dead_run_sensor, inbox_sensor, warehouse_sensor
from resources.home import Home
from resources.instance import home_from_environment


def build_definitions(home: Home, report_url: str | None = None) -> dg.Definitions:
    """`report_url` is where the fleet's report is served, if anywhere."""
    automation = dg.Definitions(
        jobs=[refresh_job],
        sensors=[inbox_sensor, ais_listing_sensor, warehouse_sensor, dead_run_sensor],
        schedules=[renew_provisional_downloads],
    )
    merged = dg.Definitions.merge(asset_definitions(home), automation)
    return merged.map_asset_specs(func=lambda spec: _with_link(spec, report_url)) if report_url else merged


def _with_link(spec: dg.AssetSpec, url: str) -> dg.AssetSpec:
    """The link is part of the definition, since one stored with a run would die with that day's server."""
    if spec.key != dg.AssetKey("vessel_reports"):
        return spec
    linked = spec.replace_attributes(description=f"**[Open the fleet report]({url})**\n\n{spec.description}")
    return linked.merge_attributes(metadata={"open the report": dg.MetadataValue.url(url)})


@dg.definitions
def definitions() -> dg.Definitions:
    return build_definitions(home_from_environment(), os.environ.get("HULLWISE_REPORT_URL"))
