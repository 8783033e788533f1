"""What Dagster loads: the assets, job, sensors and schedule of the home that HULLWISE_HOME names."""

import dagster as dg

from orchestration.graph import asset_definitions
from orchestration.jobs import refresh_job, renew_provisional_downloads
from orchestration.sensors import ais_listing_sensor, inbox_sensor, warehouse_sensor
from resources.home import Home
from resources.instance import home_from_environment


def build_definitions(home: Home) -> dg.Definitions:
    automation = dg.Definitions(
        jobs=[refresh_job],
        sensors=[inbox_sensor, ais_listing_sensor, warehouse_sensor],
        schedules=[renew_provisional_downloads],
    )
    return dg.Definitions.merge(asset_definitions(home), automation)


@dg.definitions
def definitions() -> dg.Definitions:
    return build_definitions(home_from_environment())
