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
