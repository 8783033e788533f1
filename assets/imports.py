"""Tables that users bring for their own ships: hours already joined with weather, logs and lists of hull work."""

from collections.abc import Callable

import pandas as pd

from assets.stage import table_asset
from hullwise.hourly.tables import HOURLY_FILES, IMPORTED_HOURLY
from hullwise.identity import IDENTITY_SETTINGS
from hullwise.logs.merge import merge_logs
from hullwise.logs.tables import EVENT_FILES, FILED_EVENTS, LOG_FILES, LOG_TRACK, SHIP_LOG
from hullwise.months import Month
from hullwise.settings import Fleet
from resources.home import Home
from resources.inbox.intake import Intake
from resources.inbox.ship_files import READER_VERSION, ShipFiles, events_on_file


def _pieces(home: Home, source: str, month: Month) -> list[pd.DataFrame]:
    return [pd.read_parquet(piece) for piece in Intake(home, source).pieces(month)]


@table_asset(
    HOURLY_FILES,
    group="imports",
    kind="files",
    version=READER_VERSION,
    settings=("first_month", *IDENTITY_SETTINGS, "vessels.hourly"),
    inputs=lambda home, fleet, _month: ShipFiles(home, fleet, "hourly").signature(),
    intact=lambda home: Intake(home, "hourly").is_intact(HOURLY_FILES),
    on_demand=True,
)
def hourly_files(home: Home, fleet: Fleet, say: Callable[[str], None]) -> pd.DataFrame:
    """Each hourly table in the inbox: whether it was read, from which columns, and what was left out."""
    return ShipFiles(home, fleet, "hourly").update(say)


@table_asset(
    IMPORTED_HOURLY,
    group="imports",
    version="1",
    after=("hourly_files",),
    inputs=lambda home, _fleet, month: Intake(home, "hourly").signature(month),
    coverage={"sog_kn": 0.9},
    plot=("time", "sog_kn"),
)
def imported_hourly(home: Home, month: Month) -> pd.DataFrame:
    """Hours of track and weather from tables that were already joined, one row for each ship and hour."""
    from hullwise.hourly.read import merge_hours

    return merge_hours(_pieces(home, "hourly", month))


@table_asset(
    LOG_FILES,
    group="imports",
    kind="files",
    version=READER_VERSION,
    settings=("first_month", "log", *IDENTITY_SETTINGS, "vessels.log", "vessels.particulars"),
    inputs=lambda home, fleet, _month: ShipFiles(home, fleet, "logs").signature(),
    intact=lambda home: Intake(home, "logs").is_intact(LOG_FILES),
    on_demand=True,
)
def log_files(home: Home, fleet: Fleet, say: Callable[[str], None]) -> pd.DataFrame:
    """Each log in the inbox: whether it was read, from which columns, and what was left out."""
    return ShipFiles(home, fleet, "logs").update(say)


@table_asset(
    SHIP_LOG,
    group="imports",
    version="1",
    after=("log_files",),
    inputs=lambda home, _fleet, month: Intake(home, "logs").signature(month),
    plot=("time", "shaft_power_kw"),
)
def ship_log(home: Home, month: Month) -> pd.DataFrame:
    """On-board logs and noon reports in common units, one row for each ship and time."""
    return merge_logs(_pieces(home, "logs", month))


@table_asset(
    LOG_TRACK,
    group="imports",
    edges=("ship_log",),
    columns={"ship_log": ("mmsi", "time", "interval_s", "lat", "lon")},
)
def log_track(ship_log: pd.DataFrame) -> pd.DataFrame:
    """Hourly positions between those that logs and noon reports give."""
    from hullwise.logs import track

    return track.log_track(ship_log)


@table_asset(
    EVENT_FILES,
    group="imports",
    kind="files",
    version=READER_VERSION,
    settings=("event_files", *IDENTITY_SETTINGS),
    inputs=lambda home, fleet, _month: ShipFiles(home, fleet, "events").signature(),
    intact=lambda home: Intake(home, "events").is_intact(EVENT_FILES),
)
def event_files(home: Home, fleet: Fleet, say: Callable[[str], None]) -> pd.DataFrame:
    """Each list of hull work in the inbox: whether it was read, from which columns, and what was left out."""
    return ShipFiles(home, fleet, "events").update(say)


@table_asset(
    FILED_EVENTS,
    group="imports",
    after=("event_files", "log_files"),
    inputs=lambda home, _fleet, _month: events_on_file(home),
)
def filed_events(home: Home) -> pd.DataFrame:
    """Dockings, cleanings and inspections from spreadsheets and noon reports."""
    return pd.DataFrame(events_on_file(home))
