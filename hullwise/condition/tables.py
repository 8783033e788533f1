"""The tables of the hull's condition."""

from hullwise.condition.state import PERCENTILES
from hullwise.schema import MMSI, Column, Table

BASIS = Column(
    "basis",
    "text",
    "`measured`; `lower_bound` if the log never shows the hull clean, so that only the change is measured and the "
    "rest comes from its age; or `prior`, from real fleets alone.",
)
EVIDENCE = Column(
    "evidence",
    "text",
    "What the figures rest on: `log` (speed loss measured on board), `inspection`, or `growth_model` (no "
    "measurement: the prior for a ship, Song's model in a scenario).",
)
EXTRAPOLATED = Column("extrapolated", "bool", "The sea lies outside the growth data: for a ship, under 15 °C.")
LOSS_COLUMNS = (
    Column("speed_loss_pct", "float", "Speed lost at the same power against a clean hull: the median.", 0, 100),
    Column("low_pct", "float", "Lower end of its 90 % range.", 0, 100),
    Column("high_pct", "float", "Upper end of that range.", 0, 100),
)

HULL_CONDITION = Table(
    "hull_condition",
    "Each hull's loss against a clean one, as monthly means, with twelve months of forecast. The last month of data "
    "has the state on its last day. Every figure about fouling comes from this.",
    (
        MMSI,
        Column("month", "date", "The first day of the month."),
        *LOSS_COLUMNS,
        Column("power_increase_pct", "float", "Extra power for the same speed in calm water.", 0),
        Column("is_forecast", "bool", "After the data, with no work but what the events list."),
        BASIS,
    ),
    key=("mmsi", "month"),
)

HULL_EVENTS = Table(
    "hull_events",
    "Every docking, cleaning and inspection that is listed, and every change that the log shows without one.",
    (
        MMSI,
        Column("date", "date", "The day on which the work was finished, or the likeliest day of a change."),
        Column(
            "kind",
            "text",
            "`dry-dock`, `hull-cleaning`, `propeller-cleaning`, `inspection` or `sudden-loss`. That of a detected "
            "recovery is a guess from its size and the length of the stop.",
        ),
        Column("source", "text", "`stated` in `fleet.toml`, read from a `file`, or `detected`."),
        Column("parts", "text", "The parts covered, if they were named."),
        Column("share", "float", "The share of the hull covered, if it was given.", 0, 1),
        Column("rating", "int", "An inspection's rating on IMO's scale.", 0, 4),
        Column("cover_pct", "float", "The area that an inspection found under weed or shell.", 0, 100),
        Column("before_pct", "float", "The condition just before it.", 0, 100),
        Column("after_pct", "float", "The condition just after it.", 0, 100),
        Column("is_measured", "bool", "A log measured the hull on both sides of it."),
        Column("note", "text", "The event's own note."),
    ),
    key=("mmsi", "date", "kind"),
)

FOULING_RATES = Table(
    "fouling_rates",
    "How well each possible rate of growth explains a ship's log and inspections. It is all that her sisters see.",
    (
        MMSI,
        Column("rate_pct_per_year", "float", "Points lost in a year on average paint, as a tropical tanker is run.", 0),
        Column("log_likelihood", "float", "Natural logarithm, over that of the likeliest rate.", None, 0),
        Column("type", "text", "The kind of ship."),
        Column("length_m", "float", "Length overall.", 0),
        Column("simulated", "bool", "The ship's data is simulated."),
    ),
    key=("mmsi", "rate_pct_per_year"),
)

FOULING_CALIBRATION = Table(
    "fouling_calibration",
    "Each hull on the last day of its data, from which forecasts start, and what that rests on.",
    (
        MMSI,
        EVIDENCE,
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
        *(Column(f"loss_p{p}_pct", "float", f"Percentile {p} of the loss on the last day.", 0) for p in PERCENTILES),
        *(
            Column(f"rate_p{p}_pct_per_year", "float", f"Percentile {p} of next year's rate, as in `fouling_rates`.", 0)
            for p in PERCENTILES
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
        EXTRAPOLATED,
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
        EVIDENCE,
    ),
    key=("mmsi", "date"),
    time_column="date",
)
