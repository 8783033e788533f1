"""Tables of ships' particulars, power, fuel and CO2."""

from hullwise.fuel.settings import ModeLoads
from hullwise.schema import MMSI, Column, Table

MODES = tuple(ModeLoads.model_fields)
# The one particular that cannot be stated, so it is NULL exactly for the ships whose hull could not be estimated.
HULL_MARKER = "resistance_factor"

# What the hourly model reads of `fuel_calibration`, and the totals of `ship_log`.
FACTOR_COLUMNS = ("mmsi", "basis", "year", "covers", "applied", "factor", "aux_factor", "berth_factor", "error_share")
LOG_COLUMNS = (
    *("mmsi", "time", "interval_s", "sog_kn", "stw_kn", "draught_m"),
    *("shaft_power_kw", "main_fuel_kg_h", "aux_fuel_kg_h", "fuel_heating_value_mj_kg"),
)

PARTICULARS = (
    Column("name", "text", "The ship's name; its MMSI where none is known."),
    Column("type", "text", "The kind of ship."),
    Column("built", "int", "Year of delivery."),
    Column("length_overall_m", "float", "Length overall.", 0, 600),
    Column("length_waterline_m", "float", "Length on the design waterline.", 0, 600),
    Column("length_pp_m", "float", "Length between perpendiculars.", 0, 600),
    Column("beam_m", "float", "Moulded breadth.", 0, 130),
    Column("design_draught_m", "float", "Draught fully laden.", 0, 32),
    Column("design_speed_kn", "float", "Service speed.", 0, 60),
    Column("gross_tonnage", "float", "Gross tonnage.", 0),
    Column("deadweight_t", "float", "Deadweight.", 0),
    Column("displacement_t", "float", "Displacement at the design draught.", 0),
    Column("block_coefficient", "float", "Block coefficient on the waterline length, at the design draught.", 0, 1),
    Column("midship_coefficient", "float", "Midship section coefficient at the design draught.", 0, 1),
    Column("waterplane_coefficient", "float", "Waterplane coefficient at the design draught.", 0, 1),
    Column("lcb_pct", "float", "Centre of buoyancy, in per cent of the length forward of midships.", -6, 5),
    Column("stern_shape", "float", "Holtrop's stern shape parameter.", -25, 10),
    Column("wetted_area_m2", "float", "Wetted area of the bare hull at the design draught.", 0),
    Column("bulb_area_m2", "float", "Section area of the bulbous bow.", 0),
    Column("bulb_height_m", "float", "Height of the bulb's centre above the keel.", 0),
    Column("transom_area_m2", "float", "Immersed transom area at rest.", 0),
    Column("appendage_area_m2", "float", "Wetted area of the appendages.", 0),
    Column("appendage_form_factor", "float", "1 + k2 of all appendages together.", 1, 5),
    Column("bow_thrusters", "int", "Open thruster tunnels.", 0),
    Column("thruster_diameter_m", "float", "Diameter of a thruster tunnel.", 0),
    Column("frontal_area_m2", "float", "Area above water seen from ahead, at the design draught.", 0),
    Column("side_area_m2", "float", "Area above water seen from abeam, at the design draught.", 0),
    Column("resistance_factor", "float", "Scales resistance for fast craft and short, full cargo ships; else 1.", 0),
    Column("propellers", "int", "Propellers that drive the ship.", 1),
    Column("propeller_diameter_m", "float", "Propeller diameter.", 0),
    Column("propeller_blades", "int", "Blades on each propeller.", 2, 7),
    Column("propeller_pitch_ratio", "float", "Design pitch over diameter.", 0.5, 1.4),
    Column("propeller_area_ratio", "float", "Expanded blade area over disc area.", 0.3, 1.05),
    Column("propeller_kind", "text", "`fixed-pitch` or `controllable-pitch`."),
    Column("installed_power_kw", "float", "Rated power of all main engines together.", 0),
    Column("engines", "int", "Main engines.", 1),
    Column("engine_type", "text", "`slow-speed`, `medium-speed` or `high-speed`."),
    Column("sfoc_g_kwh", "float", "The main engines' lowest specific fuel consumption.", 100, 500),
    Column("fuel", "text", "The fuel burnt."),
    Column("shaft_generator", "bool", "Whether the main engines carry the electric load at sea."),
    *(Column(f"aux_{mode}_kw", "float", f"Electric load in the mode `{mode}`.", 0) for mode in MODES),
    *(Column(f"boiler_{mode}_kw", "float", f"Boiler load in the mode `{mode}`.", 0) for mode in MODES),
)

VESSELS = Table(
    "vessels",
    "Each ship's particulars: those stated in `fleet.toml`, else those in MRV reports or AIS, else estimates.",
    (
        MMSI,
        Column("simulated", "bool", "The ship's data is simulated."),
        Column("imo", "int", "IMO number, as stated, else as sent by AIS."),
        Column("callsign", "text", "Call sign, as sent by AIS."),
        Column("ais_ship_type", "text", "Ship type, as sent by AIS."),
        *PARTICULARS,
        *(
            Column(
                f"{column.name}_source", "text", f"Source of `{column.name}`: `stated`, `mrv`, `ais` or `estimated`."
            )
            for column in PARTICULARS
        ),
        Column("note", "text", "Why the hull could not be estimated, or why its power is less certain than usual."),
    ),
    key=("mmsi",),
    labels=("name", "name_source", "imo", "callsign"),
)

FUEL_CALIBRATION = Table(
    "fuel_calibration",
    "The model beside each sea trial, reported fuel, log and verified year of a ship, and the factors between them.",
    (
        MMSI,
        Column("basis", "text", "`sea_trial`, `reported_fuel`, `log`, or `mrv` for the EU's verified report."),
        Column("year", "int", "The year of an `mrv` report. An hour takes the nearest one that is applied."),
        Column("covers", "text", "What the measured fuel counts: `all`, `at-sea` or `main-engines`."),
        Column("applied", "bool", "Whether `fuel_hourly` is scaled by the factors."),
        Column("factor", "float", "Multiplies calm-water resistance (sea trial), or else the fuel covered.", 0),
        Column("aux_factor", "float", "Multiplies the fuel for electric power, where the log gives that too.", 0),
        Column("berth_factor", "float", "Multiplies fuel at rest in place of the others (`mrv`).", 0),
        Column("error_share", "float", "Half the 90 % range of the main fuel with this calibration.", 0, 1),
        Column("trial_power_kw", "float", "Power measured on the trial.", 0),
        Column("model_power_kw", "float", "The uncalibrated model's power at the trial's speed and draught.", 0),
        Column("reported_fuel_t", "float", "Fuel reported or logged in the periods used.", 0),
        Column("model_fuel_t", "float", "The model's fuel in those periods before this factor, with gaps filled.", 0),
        Column("reported_distance_nm", "float", "The distance in an `mrv` report.", 0),
        Column("reported_sea_kg_nm", "float", "Its fuel at sea over that distance.", 0),
        Column("model_sea_kg_nm", "float", "The uncalibrated model's, on the track of that year or the nearest.", 0),
        Column("reported_berth_kg_nm", "float", "Its fuel at berth over that distance.", 0),
        Column("model_berth_kg_nm", "float", "The uncalibrated model's fuel at rest, likewise.", 0),
        Column("start", "date", "The first day of the measured fuel, whose fouling the factor holds."),
        Column("end", "date", "Its last day."),
        Column(
            "coverage_share", "float", "Share of those periods that the track covers; of the miles for `mrv`.", 0, 1
        ),
        Column("note", "text", "What was done, or why nothing was, in a sentence."),
    ),
    key=("mmsi", "basis", "year"),
)

_FORCES = ("friction", "appendage", "wave_making", "bulb", "transom", "correlation", "calm", "wind", "wave", "total")
RELEASED_FORCES = {f"{force}_resistance_kn": f"{force}_resistance_kilonewton" for force in _FORCES}

FUEL_HOURLY = Table(
    "fuel_hourly",
    "Modelled resistance, power, fuel and CO2. Forces and power hold while the ship moves; fuel and CO2 are for the "
    "part of the hour that the track covers. Nothing here is measured fuel.",
    (
        MMSI,
        Column("time", "time", "Start of the hour."),
        Column("mode", "text", "What the ship mostly did: `berth`, `anchor`, `manoeuvre` or `sea`."),
        Column("weather", "text", "`full` with wind and waves, `partial` with one, `calm water` with neither."),
        Column("coverage_share", "float", "Share of the hour that the track covers.", 0, 1),
        Column("moving_h", "float", "Covered time spent moving.", 0, 1),
        Column("distance_nm", "float", "Distance sailed in the covered time.", 0, 110),
        Column("sog_kn", "float", "Mean speed over ground in the covered time.", 0, 110),
        Column("moving_stw_kn", "float", "Speed through water while moving; over ground if no current is known.", 0),
        Column("effective_stw_kn", "float", "Its cubic mean, at which forces are found: unsteady speed costs more.", 0),
        Column("current_known", "bool", "Whether the speed allows for the current."),
        Column("draught_m", "float", "The draught used.", 0, 40),
        Column("draught_known", "bool", "False where the design draught stands in for a missing or impossible one."),
        Column("froude_number", "float", "Froude number on the waterline length.", 0),
        Column("friction_resistance_kilonewton", "float", "Friction of the hull with its form factor.", 0),
        Column("appendage_resistance_kilonewton", "float", "Appendages and thruster tunnels.", 0),
        Column("wave_making_resistance_kilonewton", "float", "The ship's own waves.", 0),
        Column("bulb_resistance_kilonewton", "float", "A bulb near the surface.", 0),
        Column("transom_resistance_kilonewton", "float", "The immersed transom.", 0),
        Column("correlation_resistance_kilonewton", "float", "Model-ship correlation: new paint and still air."),
        Column("calm_resistance_kilonewton", "float", "The sum of those six, times any allowance or trial factor.", 0),
        Column("wind_resistance_kilonewton", "float", "Added by wind; negative when it helps, NULL when unknown."),
        Column("wave_resistance_kilonewton", "float", "Added by waves; NULL when unknown."),
        Column("total_resistance_kilonewton", "float", "Calm water plus the wind and waves that are known."),
        Column("propulsive_efficiency_share", "float", "Towing power over brake power.", 0, 1.2),
        Column("brake_power_kw", "float", "Main engines' power for propulsion while moving, at most the installed.", 0),
        Column("engine_load_share", "float", "Load of the running main engines, with any shaft generator.", 0, 1),
        Column("sfoc_g_kwh", "float", "Specific fuel consumption at that load.", 100, 700),
        Column("power_capped", "bool", "The model asked for more than the installed power."),
        Column("out_of_range", "bool", "Speed or hull form lies outside Holtrop and Mennen's trusted range."),
        Column("main_fuel_kg", "float", "Fuel for propulsion.", 0),
        Column("calm_fuel_kg", "float", "The part of `main_fuel_kg` that calm water would have needed.", 0),
        Column("wind_fuel_kg", "float", "The part due to wind; negative when it helps, NULL when unknown."),
        Column("wave_fuel_kg", "float", "The part due to waves; NULL when unknown."),
        Column("aux_fuel_kg", "float", "Fuel for electric power, from generator sets or a shaft generator.", 0),
        Column("boiler_fuel_kg", "float", "Fuel for the boilers.", 0),
        Column("fuel_kg", "float", "Main, auxiliary and boiler fuel together.", 0),
        Column("under_way_fuel_kg", "float", "The part of `fuel_kg` burnt while moving.", 0),
        Column("co2_kg", "float", "CO2 from burning `fuel_kg`.", 0),
        Column("basis", "text", "`calibrated` or `modelled`."),
        Column("main_error_share", "float", "Half the 90 % range of `main_fuel_kg`, as a share of it.", 0, 1),
        Column("hotel_error_share", "float", "The same for the electric and boiler fuel.", 0, 1),
        Column("calibrated", "bool", "Whether the figures are scaled to a sea trial or to measured fuel."),
        Column("uncalibrated_main_fuel_kg", "float", "`main_fuel_kg` without calibration.", 0),
        Column("uncalibrated_fuel_kg", "float", "`fuel_kg` without calibration.", 0),
        *(Column(released, "float", f"The released name of `{name}`.") for released, name in RELEASED_FORCES.items()),
    ),
    key=("mmsi", "time"),
    time_column="time",
)

_SUMS = (
    Column("covered_h", "float", "Time that the track or the log covers. All sums are for this time alone.", 0),
    Column("coverage_share", "float", "That time as a share of the whole.", 0, 1),
    Column("moving_h", "float", "Time spent moving.", 0),
    Column("distance_nm", "float", "Distance sailed.", 0),
    Column("mean_speed_kn", "float", "Distance over the time spent moving.", 0),
    Column("main_fuel_t", "float", "Fuel for propulsion.", 0),
    Column(
        "calm_fuel_t", "float", "The part of `main_fuel_t` that calm water would have needed, where it is modelled.", 0
    ),
    Column("wind_fuel_t", "float", "The part due to wind, in the hours in which it is known."),
    Column("wave_fuel_t", "float", "The part due to waves, in the hours in which they are known."),
    Column("aux_fuel_t", "float", "Fuel for electric power.", 0),
    Column("boiler_fuel_t", "float", "Fuel for the boilers.", 0),
    Column("fuel_t", "float", "All fuel.", 0),
    Column("under_way_fuel_t", "float", "The part of `fuel_t` burnt while moving.", 0),
    Column("co2_t", "float", "CO2 from all fuel.", 0),
    Column("fuel_kg_nm", "float", "All fuel over the distance.", 0),
    Column("under_way_fuel_kg_nm", "float", "Fuel burnt while moving over the distance.", 0),
    Column("basis", "text", "`measured` if 95 % of `fuel_t` was logged, else `calibrated` or `modelled`."),
    Column("measured_fuel_t", "float", "The part of `fuel_t` that was logged.", 0),
    Column("low_fuel_t", "float", "The low end of the 90 % range of `fuel_t`. Logged fuel is taken as exact.", 0),
    Column("high_fuel_t", "float", "Its high end.", 0),
    Column("main_only_h", "float", "Covered time with the main engines' fuel alone, as the log gives no more.", 0),
    Column("calibrated", "bool", "Whether the modelled figures are scaled to a sea trial or to measured fuel."),
    Column("uncalibrated_main_fuel_t", "float", "`main_fuel_t` by the model alone.", 0),
    Column("uncalibrated_fuel_t", "float", "`fuel_t` with that main fuel, and no calibration.", 0),
    Column("full_weather_share", "float", "Share of the modelled moving time with both wind and waves known.", 0, 1),
    Column("calm_water_hours", "int", "Hours with movement and no weather at all.", 0),
    Column("capped_hours", "int", "Hours in which power was capped at the installed power.", 0),
    Column("out_of_range_hours", "int", "Hours outside Holtrop and Mennen's trusted range.", 0),
)

FUEL_TOTALS = Table(
    "fuel_totals",
    "Fuel and CO2 by month and by year, logged or else modelled, with each year's carbon intensity rating (CII).",
    (
        MMSI,
        Column("period", "text", "`month` or `year`."),
        Column("start", "date", "The period's first day."),
        *_SUMS,
        Column("cii_attained_g_nm", "float", "Grams of CO2 for each nautical mile and unit of capacity.", 0),
        Column("cii_required_g_nm", "float", "The most that the IMO's line allows in that year, in the same unit.", 0),
        Column("cii_rating", "text", "A to E. NULL where `note` says why there is none."),
        Column("note", "text", "What the rating rests on, or why there is none or no fuel, in a sentence."),
    ),
    key=("mmsi", "period", "start"),
)

FUEL_VOYAGES = Table(
    "fuel_voyages",
    "Fuel and CO2, logged or else modelled, for each voyage from one stop to the next, to the nearest hour.",
    (
        MMSI,
        Column("start", "time", "Start of the first hour with movement."),
        Column("end", "time", "End of the last hour with movement."),
        Column("complete", "bool", "Whether the track shows the stops at both ends."),
        *_SUMS,
    ),
    key=("mmsi", "start"),
)

MODEL_INPUTS = (
    *("mmsi", "time", "coverage_share", "moving_share", "distance_nm", "cog_deg", "heading_deg", "draught_m"),
    *("sog_kn", "moving_sog_kn", "sog_spread_kn", "stw_kn", "moving_stw_kn", "current_east_ms", "current_north_ms"),
    *("wind_speed_ms", "wind_off_bow_deg", "air_density_kg_m3"),
    *("wave_height_m", "wave_period_s", "wave_peak_period_s", "wave_off_bow_deg"),
)
"""What the fuel model reads of `fused_hourly`."""

AMOUNT_COLUMNS = tuple(name for name in FUEL_HOURLY.names if not name.endswith(("_kn", "_kilonewton", "_kw")))
"""What totals need of `fuel_hourly`: no speed, force or power."""
