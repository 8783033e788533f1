"""Tables of the EU's yearly reports."""

from hullwise.schema import Column, Table, files_table

MRV_FILES = files_table("mrv_files", "Each workbook in `inbox/mrv`, and what became of it.")

MRV_REPORTS = Table(
    "mrv_reports",
    "Each ship's verified year in the EU's MRV workbooks; join it to `vessels` on `imo`. Only voyages to, from and "
    "between the ports of the European Economic Area count. Source: EMSA, THETIS-MRV.",
    (
        Column("imo", "int", "The ship's IMO number.", 1_000_000, 9_999_999),
        Column("year", "int", "The reporting period.", 2018),
        Column("is_partial", "bool", "The report is for part of the year, as after a change of company."),
        Column("name", "text", "The ship's name."),
        Column("mrv_type", "text", "The kind of ship, as published."),
        Column("type", "text", "The same as in `vessels`; NULL for `Other ship types`."),
        Column("fuel_t", "float", "All fuel.", 0),
        Column("co2_t", "float", "CO2 from that fuel.", 0),
        Column("berth_fuel_t", "float", "The part of `fuel_t` burnt at berth, from its share of the CO2.", 0),
        Column("distance_nm", "float", "Distance sailed, from the fuel and the published fuel per mile.", 0),
        Column("at_sea_h", "float", "Time at sea. It often includes waiting, so it gives no sailing speed.", 0),
        Column("fuel_kg_nm", "float", "All fuel over the distance.", 0),
        Column("at_sea_fuel_kg_nm", "float", "Fuel not burnt at berth, over the distance.", 0),
    ),
    key=("imo", "year"),
)
