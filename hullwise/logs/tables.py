"""Tables of the log reader."""

from hullwise.logs.channels import STORED
from hullwise.reading.report import ship_files_table
from hullwise.schema import MMSI, Column, Table

LOG_FILES = ship_files_table("log_files", "Each file in `inbox/logs`, and what became of it.")

SHIP_LOG = Table(
    "ship_log",
    "On-board logs and noon reports at their own rate, in common units. Values that cannot be true are NULL.",
    (
        MMSI,
        Column("time", "time", "The time of the row, as logged."),
        Column("interval_s", "float", "The time that the row stands for. A gap in the log does not count.", 0),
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
