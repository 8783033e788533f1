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
        Column("evidence", "text", "What the losses rest on: `log`, `ais` or `growth_model`."),
        Column("speed_loss_month", "date", "The last month in which a log measured speed loss."),
        Column("speed_loss_pct", "float", "That month's speed loss. NULL without a log: AIS does not measure it."),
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
        Column("currency", "text", "The currency of the amounts."),
        Column("report_file", "text", "The page, relative to the home."),
    ),
    key=("mmsi",),
)
