"""Tables of the AIS stage."""

from hullwise.schema import MMSI, Column, Table

DROP_REASONS = {
    "rows_broken": "Lines with the wrong number of fields, or with no readable time or MMSI.",
    "rows_not_ship": "Reports from base stations, navigation aids, aircraft and distress beacons.",
    "rows_other_ship": "Reports from ships that `fleet.toml` does not list.",
    "rows_before_first_month": "Reports from before `first_month`.",
    "rows_in_future": "Reports dated after the month in which the file was read.",
    "rows_bad_position": "Reports with no position, one off the globe, or 0° N 0° E.",
    "rows_duplicate": "Further reports of a ship for the same second, within this file.",
    "rows_in_other_file": "Duplicates of reports that were kept from another file.",
    "rows_jump": "Single positions that the ship cannot have reached.",
    "rows_stray": "Reports that form the track of a second ship on the same MMSI.",
}

AIS_DOWNLOADS = Table(
    "ais_downloads",
    "What was fetched from the Danish Maritime Authority's archive, one row a month.",
    (
        Column("month", "date", "The first day of the month."),
        Column("archives", "int", "Archives fetched and read.", 0),
        Column("size_bytes", "int", "Their size as published.", 0),
        Column("days_covered", "int", "Days for which they hold reports, of any ship.", 0, 31),
        Column("hours_covered", "int", "Hours for which they do.", 0, 744),
        Column("is_final", "bool", "False while the publisher may still add days; such a month is fetched again."),
        Column("note", "text", "What is missing, if anything."),
    ),
    key=("month",),
    time_column="month",
)

AIS_FILES = Table(
    "ais_files",
    "Every AIS file, and what became of its rows. `rows_read` is `rows_kept` plus the other counts.",
    (
        Column("file", "text", "The file, relative to the home."),
        Column("status", "text", "`ok`, `skipped` for a note or document, or `refused` if it could not be read."),
        Column("message", "text", "Why it was refused, or a remark."),
        Column("layout", "text", "The layout that was recognised."),
        Column("first_time", "time", "The earliest usable report."),
        Column("last_time", "time", "The latest usable report."),
        Column("rows_read", "int", "Lines, records or messages, apart from titles, the header and empty ones.", 0),
        Column("rows_kept", "int", "Rows that are in `ais_positions`.", 0),
        *(Column(name, "int", doc, 0) for name, doc in DROP_REASONS.items()),
    ),
    key=("file",),
)

AIS_POSITIONS = Table(
    "ais_positions",
    "Clean position reports, at most one a ship and second.",
    (
        MMSI,
        Column("time", "time", "When the report was received."),
        Column("lat", "float", "Latitude, degrees north.", -90, 90),
        Column("lon", "float", "Longitude, degrees east.", -180, 180),
        Column("sog_kn", "float", "Speed over ground.", 0, 102),
        Column("cog_deg", "float", "Course over ground, towards, clockwise from true north.", 0, 360),
        Column("heading_deg", "float", "Where the bow points, clockwise from true north.", 0, 360),
        Column("draught_m", "float", "Draught, as the crew entered it.", 0, 25.5),
    ),
    key=("mmsi", "time"),
    time_column="time",
    bulk=True,
)

AIS_STATIC = Table(
    "ais_static",
    "What each ship said about itself: one row for each description that it sent in a month.",
    (
        MMSI,
        Column("month", "date", "The first day of the month."),
        Column("variant", "int", "Numbers the ship's descriptions in the month; 1 is the most frequent.", 1),
        Column("name", "text", "The ship's name."),
        Column("imo", "int", "IMO number; NULL unless its check digit is right.", 1_000_000, 9_999_999),
        Column("callsign", "text", "Radio call sign."),
        Column("ais_ship_type", "text", "Ship type in the Danish archive's words, such as `Passenger`."),
        Column("length_overall_m", "float", "Length overall.", 0, 500),
        Column("beam_m", "float", "Beam.", 0, 126),
        Column("draught_m", "float", "Draught, as the crew entered it.", 0, 25.5),
        Column("reports", "int", "Clean reports that carried this description.", 1),
        Column("last_time", "time", "The latest of them."),
        Column("sent_mmsi", "int", "The MMSI that sent it, if another that was joined to this hull by IMO number."),
    ),
    key=("mmsi", "month", "variant"),
    time_column="month",
)

AIS_HOURLY = Table(
    "ais_hourly",
    "Each ship's hours, weighted by time. An hour in a gap has no row.",
    (
        MMSI,
        Column("time", "time", "The start of the hour."),
        Column("mean_time", "time", "The middle of the covered time, to which the position belongs."),
        Column("lat", "float", "Mean latitude, degrees north.", -90, 90),
        Column("lon", "float", "Mean longitude, degrees east.", -180, 180),
        Column("sog_kn", "float", "Mean speed over ground in the covered time.", 0, 102),
        Column("moving_sog_kn", "float", "Mean speed over ground while moving; NULL if the ship never moved.", 0, 102),
        Column("sog_spread_kn", "float", "Standard deviation of the speed over ground.", 0, 102),
        Column("cog_deg", "float", "Circular mean of the course; of the moving time, if there is any.", 0, 360),
        Column("heading_deg", "float", "Circular mean of the heading; of the moving time, if there is any.", 0, 360),
        Column("draught_m", "float", "Mean reported draught.", 0, 25.5),
        Column("coverage_share", "float", "Share of the hour that reports cover.", 0, 1),
        Column("moving_share", "float", "Share of the covered time spent moving.", 0, 1),
        Column("distance_nm", "float", "Distance sailed in the covered time.", 0, 110),
        Column("derived_share", "float", "Share of the covered time whose speed comes from the positions.", 0, 1),
    ),
    key=("mmsi", "time"),
    time_column="time",
)
