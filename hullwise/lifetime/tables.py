"""Tables of fouling, its cost, and what to do about it. Fuel is the main engines' fuel throughout."""

from hullwise.operating.tables import OPERATING_DAILY as OPERATING_DAILY
from hullwise.operating.tables import OPERATING_INPUTS as OPERATING_INPUTS
from hullwise.schema import MMSI, Column, Table

BASIS = Column(
    "basis",
    "text",
    "`measured`; `lower_bound` if the log never shows the hull clean, so that only the change is measured and the "
    "rest comes from its age; or `prior`, from real fleets alone.",
)
_BASELINE = Column("baseline", "text", "Whether the plan that is compared with is `stated`, her `habit` or `assumed`.")
_PERCENTILES = (5, 25, 50, 75, 95)
_EVIDENCE = Column(
    "evidence",
    "text",
    "What the figures rest on: `log` (speed loss measured on board), `inspection`, or `growth_model` (no "
    "measurement: the prior for a ship, Song's model in a scenario).",
)
_CURRENCY = Column("currency", "text", "The currency of the amounts.")
_EXTRAPOLATED = Column("extrapolated", "bool", "The sea lies outside the growth data: for a ship, under 15 °C.")
_STRATEGY = Column(
    "strategy",
    "text",
    "`none`; `5y`, `3y`, `2y`, `1y` (docking at that interval); `grooming`; `in-water-1y`, `in-water-6m`; `current` "
    "(the current plan); `optimum` (the cheapest schedule of cleanings and dockings); or a name of yours.",
)

FOULING_CALIBRATION = Table(
    "fouling_calibration",
    "Each hull on the last day of its data, from which forecasts start, and what that rests on.",
    (
        MMSI,
        _EVIDENCE,
        BASIS,
        Column("months_fitted", "int", "Months in which the log measured speed loss.", 0),
        Column("measured_until", "date", "The last day on which it did."),
        Column("fouling_seen", "bool", "Some month's measured loss is surely above half a point."),
        Column("zero_shift_pct", "float", "Points that turn the `hybrid` speed loss into loss against a clean hull."),
        Column("growth_factor", "float", "The ship's rate of growth over that of the median ship.", 0),
        Column("severity_factor", "float", "Always 1. It belongs to Song's model, which is no longer fitted.", 0),
        Column("head_start_days", "float", "Always 0, likewise.", 0),
        Column("under_way_growth_share", "float", "Always 0, likewise.", 0, 1),
        Column("hull_age_days", "float", "Days from the last docking to the start of the data.", 0),
        Column("hull_age_source", "text", "`event`, `stated` or `guess`."),
        Column(
            "speed_exponent", "float", "Power rises with this power of speed; it turns speed loss into fuel.", 1, 10
        ),
        Column("fit_error_pct", "float", "Root mean square of the monthly medians of evidence less condition.", 0),
        Column("end_offset_pct", "float", "Always 0 or NULL: the condition follows the measurements to the end."),
        Column("end_range_pct", "float", "Half the 90 % range of the loss on the last day, in points.", 0),
        Column("start_loss_pct", "float", "Speed loss on the first day.", 0, 100),
        *(Column(f"loss_p{p}_pct", "float", f"Percentile {p} of the loss on the last day.", 0) for p in _PERCENTILES),
        *(
            Column(f"rate_p{p}_pct_per_year", "float", f"Percentile {p} of next year's rate, as in `fouling_rates`.", 0)
            for p in _PERCENTILES
        ),
        Column("loss_rate_correlation", "float", "Between that loss and that rate.", -1, 1),
        Column("lasting_share", "float", "The part of the loss that only a docking removes.", 0, 1),
        Column("cleaned_share", "float", "What a full cleaning is expected to remove of the rest.", 0, 1),
        Column("cleaned_share_sd", "float", "Its standard deviation.", 0),
        Column("cleaned_share_source", "text", "`stated`, `fitted` to her own cleanings, or `default`."),
        Column("sisters", "int", "Measured ships of her type and length in the home, which inform her prior.", 0),
        Column("note", "text", "What the condition rests on, or what is missing, in plain words."),
    ),
    key=("mmsi",),
)

FOULING_CLEANINGS = Table(
    "fouling_cleanings",
    "The dockings and cleanings, listed or detected, with what each did to the condition.",
    (
        MMSI,
        Column("date", "date", "The day of the work."),
        Column("kind", "text", "`dry-dock`, `hull-cleaning`, `propeller-cleaning` or `detected`."),
        Column("cleaned_share", "float", "Share of the speed loss that it removed.", 0, 1),
        Column(
            "cleaned_share_source",
            "text",
            "`fitted` to the measured speed loss; `uncertain` if fitted on a nearly clean hull; `stated`; `default`.",
        ),
        Column("before_pct", "float", "Speed loss just before it.", 0, 100),
        Column("after_pct", "float", "Speed loss just after it.", 0, 100),
        Column("coverage_share", "float", "Share of the growth's drag that lay on the parts covered.", 0, 1),
        Column("likely_kind", "text", "`kind`, or what a detected one probably was."),
    ),
    key=("mmsi", "date"),
)

FOULING_DAILY = Table(
    "fouling_daily",
    "The condition on each day from a ship's first data to its last, with how she spent the day.",
    (
        MMSI,
        Column("date", "date", "The day."),
        Column("coverage_share", "float", "Share of the day that the data covers.", 0, 1),
        Column("is_gap", "bool", "The day has no data."),
        Column("idle_h", "float", "Hours seen lying still; NULL in a gap.", 0, 24),
        Column("sea_h", "float", "Hours under way: seen, or the least that a gap's distance took.", 0, 24),
        Column("inferred_idle_h", "float", "Hours of a gap that were spent lying still.", 0, 24),
        Column("unknown_h", "float", "The rest of the day.", 0, 24),
        Column("idle_days", "float", "Likely idle days since the last docking or hull cleaning in the data.", 0),
        Column("sea_temp_c", "float", "Sea temperature used.", -3, 45),
        Column("sea_temp_source", "text", "`data`, `filled` (from other days), `stated` or `guess`."),
        _EXTRAPOLATED,
        Column("cleaning", "text", "The kind of work done on this day, if any."),
        Column("slime_rating", "float", "Rating of slime at the stage of Song's model that has this drag.", 0, 20),
        Column("non_shell_rating", "float", "Rating of weed and other soft growth at that stage.", 0, 50),
        Column("shell_cover_pct", "float", "Share of the hull under shell at that stage.", 0, 100),
        Column("roughness_um", "float", "The even sand roughness that has this drag; 30 is new paint.", 0),
        Column("stw_kn", "float", "The speed that the resistance holds for: the day's, or the usual one.", 0, 110),
        Column("added_resistance_kn", "float", "Resistance due to fouling, in kilonewtons."),
        Column("power_increase_pct", "float", "Extra power for the same speed in calm water.", -30, 1000),
        Column("power_increase_low_pct", "float", "Low end of its plausible range.", -30, 1000),
        Column("power_increase_high_pct", "float", "High end of its plausible range.", -30, 1000),
        Column("speed_loss_pct", "float", "Speed lost at the same power, at the usual speed.", -15, 100),
        Column("uncalibrated_speed_loss_pct", "float", "The same by Song's model, for comparison.", -15, 100),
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
        Column("measured_speed_loss_pct", "float", "The condition, in a month in which a log measured it."),
        Column("modelled_speed_loss_pct", "float", "The condition, as in `hull_condition`.", -15, 100),
        Column("uncalibrated_speed_loss_pct", "float", "Speed loss by Song's model, for comparison.", -15, 100),
        Column("power_increase_pct", "float", "Extra power for the same speed.", -30, 1000),
        Column("fuel_t", "float", "Fuel burnt, with the loss to fouling.", 0),
        Column("fuel_source", "text", "`log`, `model` or `reported`, whichever gives most of it."),
        Column("lost_fuel_t", "float", "Fuel lost to fouling; 0 where a measured loss cannot be told from none."),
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
        BASIS,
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
        _BASELINE,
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
        Column("next_step", "text", "`clean`, `polish`, `inspect`, `dock` or `wait`."),
        Column("reason_code", "text", "Why; docs/methods/decision.md lists the codes."),
        _BASELINE,
        Column("baseline_every_months", "int", "Months between that plan's cleanings; NULL if it has no rhythm.", 1),
        Column("break_even_cost", "float", "The dearest cleaning, with off-hire, that would pay by `saving_until`.", 0),
        Column("next_saving", "float", "What the next cleaning saves by `saving_until`, less its cost."),
        Column("next_saving_low", "float", "Low end of its 90 % range."),
        Column("next_saving_high", "float", "High end of that range."),
        Column("saving_until", "date", "The first planned work after it has had time to pay, or the docking."),
        Column("payback_date", "date", "When the next cleaning has paid for itself."),
        Column("chance_it_pays", "float", "The chance that it does so before the docking.", 0, 1),
        Column("best_date", "date", "The best date for the next cleaning; only indicative without enough evidence."),
        Column("planned_date", "date", "The next cleaning of the current plan, if it has one before the docking."),
        Column("next_docking", "date", "The docking up to which costs are counted."),
        Column("cleanings", "int", "Cleanings in the cheapest schedule up to that docking.", 0),
        Column("cleaning_dates", "text", "Their days, as `YYYY-MM-DD` with commas between."),
        Column("saving", "float", "Expected present value saved by that schedule against the baseline.", 0),
        Column("saving_low", "float", "Low end of its 90 % range, over the hull, the work, the fuel and its price."),
        Column("saving_high", "float", "High end of that range."),
        Column("delay_cost", "float", "What is lost by cleaning a month after the best date.", 0),
        Column("waiting_cost", "float", "What is lost by doing nothing for the next month.", 0),
        Column("cleaning_cost", "float", "One cleaning, with its off-hire.", 0),
        Column("inspection_cost", "float", "One inspection.", 0),
        Column("inspection_value", "float", "What a diver's look is expected to save by changing the decision.", 0),
        Column("polish_saving", "float", "What polishing the propeller now saves before other work, less its cost."),
        Column("lost_days_per_year", "float", "Time that she loses in this state for lack of installed power.", 0),
        Column("prices_guessed", "bool", "The fuel price or the cleaning's cost was not stated."),
        Column("docking_guessed", "bool", "The next docking is not booked, but worked out from an interval."),
        Column("eu_rules", "text", "`counted`; `might apply` if her size is covered but no share is stated; or NULL."),
        Column("cii_without_g_nm", "float", "Carbon intensity in the next twelve months without the cleaning.", 0),
        Column("cii_with_g_nm", "float", "The same with it.", 0),
        Column("cii_rating_without", "text", "A to E, by the line of the year in which most of those months lie."),
        Column("cii_rating_with", "text", "The same with the cleaning."),
        Column("long_stay_days", "int", "The longest stay in warm water since the last cleaning, if over the limit."),
        Column("long_stay_end", "date", "Its last day."),
        Column("long_stay_seen", "bool", "Data covers that stay; if not, it is inferred from a gap."),
        Column("saved_fuel_t", "float", "Fuel saved against the current plan."),
        Column("saved_co2_t", "float", "CO2 saved against the current plan."),
        Column("power_increase_pct", "float", "Extra power for the same speed on the last day.", -30, 1000),
        Column("speed_loss_pct", "float", "Speed lost at the same power on the last day.", -15, 100),
        Column("fouling_monthly_cost", "float", "What that state costs in an average month."),
        _CURRENCY,
        _EXTRAPOLATED,
        _EVIDENCE,
        BASIS,
        Column("reason", "text", "The advice and its grounds, or what is missing, in plain words."),
    ),
    key=("mmsi",),
)
