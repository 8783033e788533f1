"""The table of the report stage."""

from hullwise.schema import MMSI, Column, Table

VESSEL_REPORTS = Table(
    "vessel_reports",
    "Each ship's report: its three opening sentences, its headline figures, and where the page is.",
    (
        MMSI,
        Column("name", "text", "The ship's name; its MMSI where none is known."),
        Column("simulated", "bool", "The ship's data is simulated."),
        Column("rank", "int", "Place by money lost to fouling, from 1; NULL where that is not known.", 1),
        Column("state", "text", "The state of the hull, in a sentence."),
        Column("cost", "text", "What fouling has cost, in a sentence."),
        Column("action", "text", "What to do, in a sentence."),
        Column("first_date", "date", "The first day of the ship's data."),
        Column("as_of", "date", "The last day of the ship's data. The report knows nothing later."),
        Column("evidence", "text", "What the losses rest on: `log`, `inspection` or `growth_model` (the prior)."),
        Column("basis", "text", "As in `hull_condition`, on the last day."),
        Column("speed_loss_month", "date", "The last month of data, if the condition is measured then."),
        Column("speed_loss_pct", "float", "The condition on the last day. NULL if it is the prior alone."),
        Column("speed_loss_low_pct", "float", "Lower end of its 90 % interval."),
        Column("speed_loss_high_pct", "float", "Upper end of its 90 % interval."),
        Column("power_increase_pct", "float", "Extra power for the same speed on the last day.", -30, 1000),
        Column("lost_fuel_t", "float", "Fuel lost to fouling in all the data."),
        Column("lost_co2_t", "float", "CO2 from that fuel."),
        Column("lost_cost", "float", "Price of that fuel and of its CO2."),
        Column("lost_low_cost", "float", "Low end of its plausible range."),
        Column("lost_high_cost", "float", "High end of its plausible range."),
        Column("fouling_monthly_cost", "float", "What the hull's state on the last day costs in an average month."),
        Column("verdict", "text", "`clean now`, `clean later`, `do not clean` or `not enough evidence`."),
        Column("best_date", "date", "When to clean; NULL unless the verdict is to clean."),
        Column("saving", "float", "What the advice saves against the current plan; NULL without enough evidence."),
        Column("next_step", "text", "`clean`, `polish`, `inspect`, `dock` or `wait`."),
        Column("waiting_cost", "float", "What is lost by doing nothing for the next month.", 0),
        Column("currency", "text", "The currency of the amounts."),
        Column("report_file", "text", "The page, relative to the home."),
    ),
    key=("mmsi",),
)

SHIP_PAGES = Table(
    "ship_pages",
    "The rows of `vessel_reports` before they are ranked, with the credits that each page owes.",
    (
        *(column for column in VESSEL_REPORTS.columns if column.name != "rank"),
        Column("credits", "text", "The data credits, one a line."),
    ),
    key=("mmsi",),
)

CHARTED_SHIPS = Table(
    "charted_ships",
    "The ships whose pages carry charts: those listed, and the 50 others with most data.",
    (MMSI,),
    key=("mmsi",),
)
