"""Tables of the hourly import."""

from hullwise.hourly.channels import CHANNELS
from hullwise.reading.report import ship_files_table
from hullwise.schema import MMSI, Column, Table

HOURLY_FILES = ship_files_table("hourly_files", "Each file in `inbox/hourly`, and what became of it.")

IMPORTED_HOURLY = Table(
    "imported_hourly",
    "Hours of track and weather from tables that were already joined. What a file does not give is NULL.",
    (
        MMSI,
        Column("time", "time", "The start of the hour."),
        Column("mean_time", "time", "The time in the hour that the position stands for, if the file tells."),
        *(Column(channel.name, "float", channel.doc, channel.low, channel.high) for channel in CHANNELS),
    ),
    key=("mmsi", "time"),
    time_column="time",
)
