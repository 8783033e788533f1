"""The tables of observed days. Fuel is the main engines' fuel."""

from hullwise.schema import MMSI, Column, Table

OPERATING_DAILY = Table(
    "operating_daily",
    "How each ship spent each day on which it has data, from its log or else its track.",
    (
        MMSI,
        Column("date", "date", "The day."),
        Column("source", "text", "`log` or `ais`, whichever covers more of the day."),
        Column("observed_h", "float", "Hours that the data covers.", 0, 24),
        Column("idle_h", "float", "Covered hours spent lying still.", 0, 24),
        Column("sea_temp_c", "float", "Mean sea temperature.", -3, 45),
        Column("lat", "float", "Mean latitude.", -90, 90),
        Column("stw_kn", "float", "Speed under way, weighted by its cube as the power is.", 0, 110),
        Column("draught_m", "float", "Mean draught.", 0, 35),
        Column("main_fuel_t", "float", "Fuel in the covered hours.", 0),
        Column(
            "fuel_source",
            "text",
            "`log` (measured), `model` (computed for a clean hull) or `reported` (the model, scaled to reported fuel).",
        ),
        Column("weather_share", "float", "Share of the modelled resistance that is due to wind and waves.", None, 1),
        Column("first_hour", "float", "The hour of the day at which the data begins.", 0, 24),
        Column("last_hour", "float", "The hour at which it ends. A noon report counts as ending the day.", 0, 24),
        *(
            Column(f"{end}_{axis}", "float", f"{name} at the day's {end} data.", -limit, limit)
            for end in ("first", "last")
            for axis, name, limit in (("lat", "Latitude", 90), ("lon", "Longitude", 180))
        ),
    ),
    key=("mmsi", "date"),
    time_column="date",
)

MOST_UNLISTED_IN_FULL = 50
"""A home that lists no ship can hold thousands, and assessing each takes about half a second."""

ASSESSED_UNTIL = Table(
    "assessed_until",
    f"In a home with over {MOST_UNLISTED_IN_FULL} unlisted ships that have no log, those of them that are assessed by "
    "finished months. Their tracks and fuel are kept up to the day.",
    (MMSI, Column("until", "date", "Her models, condition, advice and page rest on the data before this day.")),
    key=("mmsi",),
)

OPERATING_INPUTS = {
    "fused_hourly": ("mmsi", "time", "coverage_share", "moving_share", "sea_temp_c", "lat", "lon"),
    "fuel_hourly": ("mmsi", "time", "moving_stw_kn", "draught_m", "main_fuel_kg", "calm_fuel_kg"),
    "ship_log": (
        *("mmsi", "time", "interval_s", "lat", "lon", "stw_kn", "sog_kn", "draught_m", "water_temp_c"),
        *("shaft_power_kw", "shaft_rpm", "main_fuel_kg_h"),
    ),
}
