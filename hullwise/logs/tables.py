"""Tables of the log reader."""

from hullwise.logs.channels import STORED
from hullwise.reading.report import ship_files_table
from hullwise.schema import MMSI, Column, Table
from hullwise.weather.tables import WEATHER_COLUMNS

LOG_FILES = ship_files_table("log_files", "Each file in `inbox/logs`, and what became of it.")

SHIP_LOG = Table(
    "ship_log",
    "On-board logs and noon reports at their own rate, in common units. Values that cannot be true are NULL.",
    (
        MMSI,
        Column("time", "time", "The time of the row; for a report, the end of its period."),
        Column(
            "interval_s",
            "float",
            "The time that the row stands for: a report's steaming time, or its stay in port. Gaps do not count.",
            0,
        ),
        *(Column(channel.name, "float", channel.doc, channel.low, channel.high) for channel in STORED),
        Column(
            "power_source",
            "text",
            "`meter` (logged), `torque` (torque times rpm) or `fuel` (estimated from the fuel flow).",
        ),
    ),
    key=("mmsi", "time"),
    time_column="time",
)

LOG_TRACK = Table(
    "log_track",
    "Hourly positions drawn between those of a log, to fetch and sample weather. They are estimates, not AIS.",
    (
        MMSI,
        Column("time", "time", "Start of the hour."),
        Column("lat", "float", "Latitude at the middle of the hour, in degrees north.", -90, 90),
        Column("lon", "float", "Longitude, in degrees east.", -180, 180),
        Column("cog_deg", "float", "Course from one logged position to the next.", 0, 360),
    ),
    key=("mmsi", "time"),
    time_column="time",
)

LOG_WEATHER = Table(
    "log_weather",
    "Wind, waves, current and temperatures at the hours of `log_track` that a weather file covers.",
    (*LOG_TRACK.columns, *WEATHER_COLUMNS),
    key=("mmsi", "time"),
    time_column="time",
)

EVENT_FILES = ship_files_table("event_files", "Each file in `inbox/events`, and what became of it.")

FILED_EVENTS = Table(
    "filed_events",
    "Dockings, cleanings and inspections that were read from `inbox/events` or from noon reports.",
    (
        MMSI,
        Column("date", "date", "The day on which the work was finished."),
        Column("kind", "text", "`dry-dock`, `hull-cleaning`, `propeller-cleaning` or `inspection`."),
        Column("parts", "text", "The parts that were cleaned or seen, with commas between. NULL for the whole hull."),
        Column("share", "float", "The share of the hull that a cleaning covered.", 0, 1),
        Column("rating", "int", "What an inspection found, from 0 (clean) to 4 (heavy growth).", 0, 4),
        Column("cover_pct", "float", "What an inspection found, as the area under weed or shell.", 0, 100),
        Column("note", "text", "Free text from the file."),
        Column("file", "text", "The file that lists it, relative to the home."),
    ),
    key=("mmsi", "date", "kind"),
)
