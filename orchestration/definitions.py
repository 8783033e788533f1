"""What Dagster loads: the assets, job, sensors and schedule of the home that HULLWISE_HOME names."""

import os

import dagster as dg

from orchestration.empty_months import empty_month_sensor
from orchestration.graph import asset_definitions
from orchestration.jobs import refresh_job, renew_provisional_downloads
from orchestration.sensors import ais_listing_sensor, dead_run_sensor, inbox_sensor, warehouse_sensor
from resources.home import Home
from resources.instance import home_from_environment


def build_definitions(home: Home, report_url: str | None = None) -> dg.Definitions:
    """`report_url` is where the fleet's report is served, if anywhere."""
    automation = dg.Definitions(
        jobs=[refresh_job],
        sensors=[inbox_sensor, ais_listing_sensor, warehouse_sensor, dead_run_sensor, empty_month_sensor],
        schedules=[renew_provisional_downloads],
    )
    return dg.Definitions.merge(asset_definitions(home, report_url=report_url), automation)


@dg.definitions
def definitions() -> dg.Definitions:
    return build_definitions(home_from_environment(), os.environ.get("HULLWISE_REPORT_URL"))
