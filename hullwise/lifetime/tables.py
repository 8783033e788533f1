"""Tables of fouling, its cost, and what to do about it. Fuel is the main engines' fuel throughout."""

from hullwise.schema import MMSI, Column, Table

_EVIDENCE = Column(
    "evidence",
    "text",
    "What the figures rest on: `log` (speed loss measured on board), `ais` (a rising apparent speed loss) or "
    "`growth_model` (no measurement).",
)
_CURRENCY = Column("currency", "text", "The currency of the amounts.")
_EXTRAPOLATED = Column("extrapolated", "bool", "The sea is over 0.5 °C outside the growth data's 16.7 to 27.5 °C.")
_STRATEGY = Column(
    "strategy",
    "text",
    "`none`; `5y`, `3y`, `2y`, `1y` (docking at that interval); `grooming`; `in-water-1y`, `in-water-6m`; `current` "
    "(the current plan); `optimum` (the cheapest schedule of cleanings and dockings); or a name of yours.",
)

FOULING_CALIBRATION = Table(
    "fouling_calibration",
    "The growth model of each ship: as published, or fitted to its measured speed loss.",
    (
        MMSI,
        _EVIDENCE,
        Column("months_fitted", "int", "Months of measured speed loss that the fit used.", 0),
        Column("measured_until", "date", "The last day that those months cover."),
        Column("fouling_seen", "bool", "Some month's measured loss is surely above half a point."),
        Column("zero_shift_pct", "float", "Added to the measured loss if the hull later beat its reference.", 0),
        Column("growth_factor", "float", "Pace of growth over the published one.", 0),
        Column("severity_factor", "float", "Added friction over the published one at the same stage.", 0),
        Column("head_start_days", "float", "Idle days of the published delay before growth that are skipped.", 0),
        Column("under_way_growth_share", "float", "Growth while not known to be idle, over growth while idle.", 0, 1),
        Column("hull_age_days", "float", "Days from the last docking to the start of the data.", 0),
        Column("hull_age_source", "text", "`event`, `stated`, `fitted` or `guess`."),
        Column(
            "speed_exponent", "float", "Power rises with this power of speed; it turns speed loss into fuel.", 1, 10
        ),
        Column("fit_error_pct", "float", "Root mean square of measured less modelled speed loss, in points.", 0),
        Column("end_offset_pct", "float", "Measured less modelled speed loss in the last months; forecasts add it."),
        Column("end_range_pct", "float", "Half the 90 % interval of the last measured month, in points.", 0),
        Column("note", "text", "What the model rests on, or what is missing, in plain words."),
    ),
    key=("mmsi",),
)

FOULING_CLEANINGS = Table(
    "fouling_cleanings",
    "The dockings and cleanings, listed or detected, at which the growth model starts again.",
    (
        MMSI,
        Column("date", "date", "The day of the work."),
        Column("kind", "text", "`dry-dock`, `hull-cleaning`, `propeller-cleaning` or `detected`."),
        Column("cleaned_share", "float", "Share of the hull that it restored.", 0, 1),
        Column(
            "cleaned_share_source",
            "text",
            "`fitted` to the measured speed loss; `uncertain` if fitted on a nearly clean hull; `stated`; `default`.",
        ),
    ),
    key=("mmsi", "date"),
)

FOULING_DAILY = Table(
    "fouling_daily",
    "Modelled fouling on each day from a ship's first data to its last, fitted to measured speed loss if there is any.",
    (
        MMSI,
        Column("date", "date", "The day."),
        Column("coverage_share", "float", "Share of the day that the data covers.", 0, 1),
        Column("is_gap", "bool", "The day has no data. It is not counted as idle."),
        Column("idle_h", "float", "Hours seen lying still; NULL in a gap.", 0, 24),
        Column("idle_days", "float", "Idle days counted since the last docking or hull cleaning in the data.", 0),
        Column("sea_temp_c", "float", "Sea temperature used.", -3, 45),
        Column("sea_temp_source", "text", "`data`, `filled` (from other days), `stated` or `guess`."),
        _EXTRAPOLATED,
        Column("cleaning", "text", "The kind of work done on this day, if any."),
        Column("slime_rating", "float", "Fouling rating of slime, averaged over the hull.", 0, 20),
        Column("non_shell_rating", "float", "Fouling rating of weed and other soft growth.", 0, 50),
        Column("shell_cover_pct", "float", "Share of the hull under shell.", 0, 100),
        Column("roughness_um", "float", "Equivalent sand roughness, averaged over the hull; 30 is new paint.", 0),
        Column("stw_kn", "float", "The speed that the next columns hold for: the day's, or the usual one.", 0, 110),
        Column("added_resistance_kn", "float", "Resistance due to fouling, in kilonewtons."),
        Column("power_increase_pct", "float", "Extra power for the same speed in calm water.", -30, 1000),
        Column("power_increase_low_pct", "float", "Low end of its plausible range.", -30, 1000),
        Column("power_increase_high_pct", "float", "High end of its plausible range.", -30, 1000),
        Column("speed_loss_pct", "float", "Speed lost at the same power, at the usual speed.", -15, 100),
        Column("uncalibrated_speed_loss_pct", "float", "The same by the published model, with no fit.", -15, 100),
        _EVIDENCE,
    ),
    key=("mmsi", "date"),
    time_column="date",
)

FOULING_MONTHLY = Table(
    "fouling_monthly",
    "Fuel, money and CO2 lost to fouling in each month, against a clean hull at the same speeds. Gaps add nothing.",
    (
        MMSI,
        Column("month", "date", "The first day of the month."),
        Column("coverage_share", "float", "Share of the month's days in the data that is covered.", 0, 1),
        Column("measured_speed_loss_pct", "float", "The loss that growth was fitted to; apparent if from `ais`."),
        Column("modelled_speed_loss_pct", "float", "Speed loss by the growth model, after any fit.", -15, 100),
        Column("uncalibrated_speed_loss_pct", "float", "Speed loss by the published model, with no fit.", -15, 100),
        Column("power_increase_pct", "float", "Extra power that the losses use: measured, else modelled.", -30, 1000),
        Column("fuel_t", "float", "Fuel burnt, with the loss to fouling.", 0),
        Column("fuel_source", "text", "`log`, `model` or `reported`, whichever gives most of it."),
        Column("lost_fuel_t", "float", "Fuel lost to fouling."),
        Column("lost_fuel_low_t", "float", "Low end of its plausible range."),
        Column("lost_fuel_high_t", "float", "High end of its plausible range."),
        Column("lost_cost", "float", "Price of the lost fuel and of its CO2, not discounted."),
        Column("lost_low_cost", "float", "Low end of its range, at the given prices."),
        Column("lost_high_cost", "float", "High end of its range, at the given prices."),
        Column("lost_co2_t", "float", "CO2 from the lost fuel."),
        Column("lost_co2_low_t", "float", "Low end of its plausible range."),
        Column("lost_co2_high_t", "float", "High end of its plausible range."),
        _CURRENCY,
        _EXTRAPOLATED,
        _EVIDENCE,
    ),
    key=("mmsi", "month"),
)

LIFETIME_STRATEGIES = Table(
    "lifetime_strategies",
    "Antifouling strategies compared over the years after a ship's data ends. All amounts are present values.",
    (
        MMSI,
        _STRATEGY,
        Column("label", "text", "The strategy in words."),
        Column("coating", "text", "The coating applied at its dockings."),
        Column("years", "int", "Years compared.", 1),
        Column("cleanings", "int", "Number of cleanings in the water.", 0),
        Column("dockings", "int", "Number of dockings.", 0),
        Column("max_power_increase_pct", "float", "Highest extra power for the same speed.", -30, 1000),
        Column("mean_power_increase_pct", "float", "Extra power, averaged over the fuel burnt.", -30, 1000),
        Column("fuel_t", "float", "Fuel burnt.", 0),
        Column("lost_fuel_t", "float", "The part of it that is due to fouling."),
        Column("co2_t", "float", "CO2 emitted.", 0),
        Column("fuel_cost", "float", "Fuel.", 0),
        Column("carbon_cost", "float", "Carbon price.", 0),
        Column("cleaning_cost", "float", "Cleanings in the water.", 0),
        Column("grooming_cost", "float", "Grooming.", 0),
        Column("docking_cost", "float", "Dockings, without the coating.", 0),
        Column("coating_cost", "float", "Coatings.", 0),
        Column("off_hire_cost", "float", "Earnings lost during the work.", 0),
        Column("total_cost", "float", "The sum of the seven kinds of cost.", 0),
        Column("saving", "float", "Total cost of the current plan less this one's."),
        Column("saving_low", "float", "Low end of its plausible range; NULL except for the cheapest strategy."),
        Column("saving_high", "float", "High end of that range."),
        _CURRENCY,
        Column("discount_rate_pct", "float", "The yearly rate at which the amounts are discounted.", 0),
        Column("is_allowed", "bool", "It docks at least as often as `max_docking_interval_months` demands."),
        Column("is_cheapest", "bool", "It has the lowest total cost of those allowed."),
        _EXTRAPOLATED,
        _EVIDENCE,
    ),
    key=("mmsi", "strategy"),
)

LIFETIME_CURVES = Table(
    "lifetime_curves",
    "Each strategy month by month, with its schedule.",
    (
        MMSI,
        _STRATEGY,
        Column("month_number", "int", "Months since the start of the comparison, from 0.", 0),
        Column("start_date", "date", "The day on which this month starts; NULL in a scenario."),
        Column("elapsed_years", "float", "Years from the start of the comparison to the end of this month.", 0),
        Column("work", "text", "`dry-dock` or `hull-cleaning` at the start of this month, if any."),
        Column("power_increase_pct", "float", "Extra power for the same speed at the month's end.", -30, 1000),
        Column("cumulative_fuel_t", "float", "Fuel burnt so far.", 0),
        Column("cumulative_co2_t", "float", "CO2 emitted so far.", 0),
        Column("cumulative_cost", "float", "Present value of all costs so far.", 0),
        _CURRENCY,
    ),
    key=("mmsi", "strategy", "month_number"),
)

LIFETIME_ASSUMPTIONS = Table(
    "lifetime_assumptions",
    "Every price, cost and plan that a ship's losses, strategies and advice use, and where it came from.",
    (
        MMSI,
        Column("setting", "text", "The setting that changes it, or the name of a quantity taken from the data."),
        Column("label", "text", "What it is, in words."),
        Column("value", "float", "The value used; NULL where there is none, as for a plan with no cleaning."),
        Column("unit", "text", "Its unit."),
        Column("source", "text", "`stated` by the user, `default` (a guess), `data` or `fitted`."),
    ),
    key=("mmsi", "setting"),
)

CLEANING_ADVICE = Table(
    "cleaning_advice",
    "Whether and when to clean each ship in the water before its next docking, as of the end of its data.",
    (
        MMSI,
        Column("as_of", "date", "The last day of the ship's data. The advice knows nothing later."),
        Column("verdict", "text", "`clean now`, `clean later`, `do not clean` or `not enough evidence`."),
        Column("best_date", "date", "The best date for the next cleaning; only indicative without enough evidence."),
        Column("planned_date", "date", "The next cleaning of the current plan, if it has one before the docking."),
        Column("next_docking", "date", "The docking up to which costs are counted."),
        Column("cleanings", "int", "Cleanings in the cheapest schedule up to that docking.", 0),
        Column("saving", "float", "Present value saved by that schedule against the current plan.", 0),
        Column("saving_low", "float", "Its lowest value over the plausible growth and fuel prices."),
        Column("saving_high", "float", "Its highest value over the same."),
        Column("delay_cost", "float", "What is lost by cleaning a month after the best date.", 0),
        Column("cleaning_cost", "float", "One cleaning, with its off-hire.", 0),
        Column("saved_fuel_t", "float", "Fuel saved against the current plan."),
        Column("saved_co2_t", "float", "CO2 saved against the current plan."),
        Column("power_increase_pct", "float", "Extra power for the same speed on the last day.", -30, 1000),
        Column("speed_loss_pct", "float", "Speed lost at the same power on the last day.", -15, 100),
        Column("fouling_monthly_cost", "float", "What that state costs in an average month."),
        _CURRENCY,
        _EXTRAPOLATED,
        _EVIDENCE,
        Column("reason", "text", "The advice and its grounds, or what is missing, in plain words."),
    ),
    key=("mmsi",),
)
