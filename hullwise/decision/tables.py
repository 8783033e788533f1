"""The tables behind the page's forecast and calculator. `hullwise.lifetime.tables` declares the advice and losses."""

from hullwise.condition.tables import LOSS_COLUMNS
from hullwise.schema import MMSI, Column, Table

CLEANING_OPTIONS = Table(
    "cleaning_options",
    "Each schedule of cleanings before the next docking that was weighed, as expected present values less those of "
    "the baseline. Any prices can be put on them.",
    (
        MMSI,
        Column("option", "int", "Its number; 0 is the baseline.", 0),
        Column("first_date", "date", "The day of its first cleaning; NULL if it has none."),
        Column("cleanings", "int", "Its cleanings, which are evenly spaced.", 0),
        Column("extra_fuel_t", "float", "Fuel, discounted."),
        Column("extra_carbon_cost", "float", "The carbon price on that fuel."),
        Column("extra_cleanings", "float", "Cleanings, discounted."),
        Column("extra_off_hire_days", "float", "Time lost to the work and to lack of power, discounted."),
        Column("saving", "float", "What it saves at the prices in use."),
    ),
    key=("mmsi", "option"),
)

CLEANING_FORECAST = Table(
    "cleaning_forecast",
    "The twelve months of forecast in `hull_condition`, if the advised cleanings are done.",
    (MMSI, Column("month", "date", "The first day of the month."), *LOSS_COLUMNS),
    key=("mmsi", "month"),
)
