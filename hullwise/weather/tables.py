"""The tables of the weather stage."""

from hullwise.schema import MMSI, Column, Table, files_table

WEATHER_COLUMNS = (
    Column("wind_east_ms", "float", "Eastward wind, 10 m above the sea.", -100, 100),
    Column("wind_north_ms", "float", "Northward wind, 10 m above the sea.", -100, 100),
    Column("wind_speed_ms", "float", "True wind speed, 10 m above the sea.", 0, 142),
    Column("wind_from_deg", "float", "Where the true wind comes from.", 0, 360),
    Column("air_temp_c", "float", "Air temperature, 2 m above the surface.", -95, 60),
    Column("air_density_kg_m3", "float", "Air density over the sea.", 0.8, 1.8),
    Column("surface_pressure_pa", "float", "Air pressure at the surface.", 40_000, 112_000),
    Column("sea_temp_c", "float", "Sea surface temperature.", -5, 45),
    Column("wave_height_m", "float", "Significant height of wind waves and swell combined.", 0, 30),
    Column("wave_max_height_m", "float", "Expected height of the highest single wave.", 0, 60),
    Column("wave_period_s", "float", "Mean wave period.", 0, 40),
    Column("wave_peak_period_s", "float", "Period at the peak of the wave spectrum.", 0, 40),
    Column("wave_from_deg", "float", "Where the waves come from, on average.", 0, 360),
    Column("swell_height_m", "float", "Significant height of the swell.", 0, 30),
    Column("swell_period_s", "float", "Mean period of the swell.", 0, 40),
    Column("swell_from_deg", "float", "Where the swell comes from.", 0, 360),
    Column("wind_wave_height_m", "float", "Significant height of the wind waves.", 0, 30),
    Column("wind_wave_period_s", "float", "Mean period of the wind waves.", 0, 40),
    Column("wind_wave_from_deg", "float", "Where the wind waves come from.", 0, 360),
    Column("current_east_ms", "float", "Eastward surface current.", -10, 10),
    Column("current_north_ms", "float", "Northward surface current.", -10, 10),
)
_CURRENTS = tuple(column for column in WEATHER_COLUMNS if column.name.startswith("current_"))
_ERA5_FIELDS = tuple(
    column
    for column in WEATHER_COLUMNS
    if column not in _CURRENTS and column.name not in ("wind_speed_ms", "wind_from_deg")
)

WEATHER_DOWNLOADS = Table(
    "weather_downloads",
    "ERA5 and Copernicus Marine files downloaded for each month, and what checking them found.",
    (
        Column("month", "date", "First day of the month."),
        Column("source", "text", "`era5` or `cmems`."),
        Column("part", "text", "`atmosphere`, `waves` or `currents`; with `-2`, `-3` and so on for further boxes."),
        Column("file", "text", "The file, relative to the home; NULL while the service has nothing for the month."),
        Column("dataset", "text", "The service's name for the dataset."),
        Column("south_deg", "float", "Southern edge of the area requested.", -90, 90),
        Column("north_deg", "float", "Northern edge of the area requested.", -90, 90),
        Column("west_deg", "float", "Western edge of the area requested.", -180, 180),
        Column("east_deg", "float", "Eastern edge of the area requested.", -180, 180),
        Column("hours_expected", "int", "Hours in the whole month.", 672, 744),
        Column("hours_found", "int", "Hours for which the file is complete.", 0, 744),
        Column("missing_share", "float", "Share of the file's values that are missing, land included.", 0, 1),
        Column("is_final", "bool", "False for a partial or provisional month, which is refreshed later."),
        Column("message", "text", "Why the month is not final, or another remark."),
    ),
    key=("month", "part"),
    time_column="month",
)

WEATHER_FILES = files_table("weather_files", "Every weather file in the inbox or downloaded, and what became of it.")

_CELL = (
    Column("file", "text", "The file that holds the cell, relative to the home."),
    Column("block", "int", "Numbers the file's blocks; a block is a run of time steps on one set of axes.", 0),
    Column("time", "time", "The instant that the values stand for; noon for a daily mean."),
    Column("lat", "float", "Latitude of the cell's centre, in degrees north.", -90, 90),
    Column("lon", "float", "Longitude of the cell's centre, in degrees east.", -180, 180),
    Column("time_step_h", "float", "The usual time between the grid's steps.", 0),
)
_CELL_KEY = ("file", "block", "time", "lat", "lon")

ERA5_GRID = Table(
    "era5_grid",
    "ERA5 cells as each file holds them. Land, and a variable that the grid lacks, is NULL.",
    (*_CELL, Column("is_provisional", "bool", "True for ERA5T, which final data replaces."), *_ERA5_FIELDS),
    key=_CELL_KEY,
    time_column="time",
    bulk=True,
)

CMEMS_GRID = Table(
    "cmems_grid",
    "Copernicus Marine surface currents as each file holds them. Land is NULL.",
    (*_CELL, *_CURRENTS),
    key=_CELL_KEY,
    time_column="time",
    bulk=True,
)

TRACK_COLUMNS = (
    MMSI,
    Column("time", "time", "Start of the hour."),
    Column("mean_time", "time", "Middle of the covered time; the weather is sampled at this instant."),
    Column("lat", "float", "Mean latitude, in degrees north.", -90, 90),
    Column("lon", "float", "Mean longitude, in degrees east.", -180, 180),
    Column("sog_kn", "float", "Mean speed over ground in the covered time.", 0, 102.3),
    Column("moving_sog_kn", "float", "Mean speed over ground while moving; NULL if the ship never moved.", 0, 102.3),
    Column("sog_spread_kn", "float", "Standard deviation of the speed over ground.", 0),
    Column("cog_deg", "float", "Mean course over ground.", 0, 360),
    Column("heading_deg", "float", "Mean heading.", 0, 360),
    Column("draught_m", "float", "Draught as the ship reports it.", 0, 40),
    Column("coverage_share", "float", "Share of the hour that reports cover.", 0, 1),
    Column("moving_share", "float", "Share of the covered time spent moving.", 0, 1),
    Column("distance_nm", "float", "Distance sailed in the covered time.", 0),
)
_HOW = "was obtained: `interpolated`, `coastal`, `nearest`, `imported` or `missing`."

FUSED_HOURLY = Table(
    "fused_hourly",
    "Each ship's hours with the wind, waves, current and temperatures that it met.",
    (
        *TRACK_COLUMNS,
        *WEATHER_COLUMNS,
        Column("current_speed_ms", "float", "Speed of the surface current.", 0, 15),
        Column("current_to_deg", "float", "Where the current goes to.", 0, 360),
        Column("wind_off_bow_deg", "float", "Angle of the true wind off the bow; 0 is from ahead.", 0, 180),
        Column("wave_off_bow_deg", "float", "Angle of the waves off the bow; 0 is from ahead.", 0, 180),
        Column("swell_off_bow_deg", "float", "Angle of the swell off the bow; 0 is from ahead.", 0, 180),
        Column("wind_wave_off_bow_deg", "float", "Angle of the wind waves off the bow; 0 is from ahead.", 0, 180),
        Column("current_off_bow_deg", "float", "Angle of the current off the bow; 0 is from ahead.", 0, 180),
        Column("stw_kn", "float", "Mean speed through water; NULL where the current or the course is missing.", 0),
        Column("moving_stw_kn", "float", "Speed through water while moving.", 0),
        Column("track_source", "text", "Where the position and speed come from: `ais` or `imported`."),
        Column("wind_source", "text", f"How the wind {_HOW}"),
        Column("wave_source", "text", f"How the wave height {_HOW}"),
        Column("current_source", "text", f"How the current {_HOW}"),
        Column("sea_temp_source", "text", f"How the sea temperature {_HOW}"),
    ),
    key=("mmsi", "time"),
    time_column="time",
)
