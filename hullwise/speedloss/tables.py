"""The tables of the speed-loss stage. A loss is positive when the ship is slower than its reference."""

from hullwise.schema import MMSI, Column, Table, files_table

_METHOD = Column(
    "method",
    "text",
    "`iso19030`, `shallow_elm`, `deep_elm` or `hybrid` from a log; `apparent` from AIS, no measure of fouling.",
)
_DEFAULT = Column("is_default", "bool", "The method to read first: `hybrid`, or `apparent` where no log is usable.")
_WATER = Column("water_temp_c", "float", "Logged water temperature. It guides the smoothing of growth over time.")


def _interval(unit: str = "pct") -> tuple[Column, Column]:
    return (
        Column(f"low_{unit}", "float", "Lower end of the 90 % interval."),
        Column(f"high_{unit}", "float", "Upper end of the 90 % interval."),
    )


CURVE_FILES = files_table(
    "curve_files", "The sea-trial curves that `fleet.toml` names, and whether each could be read."
)

APPARENT_INPUTS = (
    *("sog_kn", "stw_kn", "sog_spread_kn", "moving_share", "coverage_share", "draught_m", "cog_deg"),
    *("wind_speed_ms", "wind_off_bow_deg", "wave_height_m", "wave_off_bow_deg"),
)
"""The columns of `fused_hourly` that apparent speed loss rests on."""

TWIN_MODELS = Table(
    "twin_models",
    "For each ship and method, the model of the speed to expect with a clean hull, or the reason why there is none.",
    (
        MMSI,
        _METHOD,
        _DEFAULT,
        Column("status", "text", "`ok`, or `not_enough_data`."),
        Column("evidence", "text", "What the method rests on: `log` or `ais`."),
        Column("note", "text", "Plain sentences on what is missing or doubtful."),
        Column("reference", "text", "`docking`, `cleaning`, `first_months`, `stated` or `sea_trial`."),
        Column("relative_to", "text", "What zero loss means, worded to follow 'relative to'."),
        Column("reference_start", "time", "Start of the reference period."),
        Column("reference_end", "time", "End of the reference period."),
        Column("reference_sd_pct", "float", "Standard error of the zero level, in points.", 0),
        Column("sensor_sd_pct", "float", "Further doubt, in points, from a faulty speed log or from sea trials.", 0),
        Column("speed_source", "text", "`through_water`, `corrected` (a faulty speed log, mended) or `over_ground`."),
        Column("inputs", "text", "The channels that the expected speed depends on."),
        Column("hyperparameters", "text", "Layers, widths and regularisation that the bootstrap chose."),
        Column("training_rows", "int", "Rows that the model was fitted on.", 0),
        Column("rmse_kn", "float", "Error of the expected speed: out of bag for an ELM, else of the fit.", 0),
        Column("speed_exponent", "float", "Power grows as speed to this exponent, at the ship's usual speed.", 1, 10),
        Column("behind_trials_pct", "float", "How far the zero level of `hybrid` falls short of the sea trials."),
        Column("log_drift_pct_per_year", "float", "A drift of the speed log against GPS that was too unsure to mend."),
        Column("log_drift_sd_pct_per_year", "float", "Its standard error.", 0),
        Column("trend_allowed", "bool", "False where the data cannot bear a trend, as on a timetable."),
        Column("model_file", "text", "The stored model, relative to the models folder."),
        Column("digest", "text", "Fingerprint of the data and settings that the model was fitted on."),
    ),
    key=("mmsi", "method"),
)

SPEED_LOSS = Table(
    "speed_loss",
    "Measured against expected speed, for each row that a method accepts. Logs finer than 10 minutes are averaged.",
    (
        MMSI,
        Column("time", "time", "The row's time; methods share it, so that they can be joined."),
        _METHOD,
        _DEFAULT,
        Column("speed_loss_pct", "float", "Share of the expected speed that is missing.", -100, 100),
        Column("speed_kn", "float", "Measured speed.", 0, 80),
        Column("expected_speed_kn", "float", "Speed of the reference ship in the same conditions.", 0, 200),
        Column("duration_h", "float", "The time that the row stands for.", 0),
        Column("weight_share", "float", "Weight in averages: less in heavy weather and for stray values.", 0, 1),
        Column("out_of_range", "bool", "Power, draught or wind lie outside what the reference period saw."),
        _WATER,
    ),
    key=("mmsi", "time", "method"),
    time_column="time",
)

SPEED_LOSS_DAILY = Table(
    "speed_loss_daily",
    "Weighted daily means of `speed_loss`. Single days are noisy; read the monthly values.",
    (
        MMSI,
        Column("day", "date", "The day, in UTC."),
        _METHOD,
        _DEFAULT,
        Column("speed_loss_pct", "float", "Mean speed loss.", -100, 100),
        Column("duration_h", "float", "Time covered by accepted rows.", 0),
        Column("weight_share", "float", "Mean weight of the rows.", 0, 1),
        Column("out_of_range_share", "float", "Share of the time outside the model's range.", 0, 1),
        _WATER,
    ),
    key=("mmsi", "day", "method"),
)

SPEED_LOSS_MONTHLY = Table(
    "speed_loss_monthly",
    "Monthly speed loss, with an interval that allows for correlated errors and for doubt about the reference.",
    (
        MMSI,
        Column("month", "date", "First day of the month."),
        _METHOD,
        _DEFAULT,
        Column("speed_loss_pct", "float", "Mean speed loss. `hybrid` also draws on neighbouring months.", -100, 100),
        *_interval(),
        Column("days", "int", "Days with accepted rows; 0 where `hybrid` bridges a gap.", 0, 31),
        Column("duration_h", "float", "Time covered by accepted rows.", 0),
        Column("out_of_range_share", "float", "Share of that time outside the model's range.", 0, 1),
        Column("evidence", "text", "`log` or `ais`."),
    ),
    key=("mmsi", "month", "method"),
)

SPEED_LOSS_CHANGES = Table(
    "speed_loss_changes",
    "Steps in speed loss that stand out from steady drift and noise, whether or not an event is listed for them.",
    (
        MMSI,
        Column("time", "time", "The listed date, or else the most likely one."),
        _METHOD,
        _DEFAULT,
        Column("step_pct", "float", "Size of the step in points, negative after a cleaning.", -100, 100),
        *_interval(),
        Column("earliest", "time", "Start of the span that holds the step with 90 % probability."),
        Column("latest", "time", "End of that span."),
        Column("listed", "bool", "Whether `fleet.toml` lists an event for it."),
        Column("kind", "text", "The event's kind, or `unlisted-recovery` or `unlisted-loss`."),
        Column("note", "text", "The finding as a sentence."),
    ),
    key=("mmsi", "time", "method"),
)

SPEED_LOSS_TRENDS = Table(
    "speed_loss_trends",
    "Robust straight lines (Coraddu et al. 2019, eq. 18) between listed events and detected steps.",
    (
        MMSI,
        _METHOD,
        _DEFAULT,
        Column("start_time", "time", "Start of the stretch."),
        Column("end_time", "time", "End of the stretch."),
        Column("begins_with", "text", "An event's kind, a change's kind, or `first-data`."),
        Column("start_pct", "float", "The line at the start."),
        Column("end_pct", "float", "The line at the end."),
        Column("drift_pct_per_year", "float", "Slope of the line in points a year. A finding only if significant."),
        *_interval("pct_per_year"),
        Column(
            "is_significant",
            "bool",
            "Whether the data support a trend. The test is stricter than the 90 % interval, which may exclude zero "
            "while this is false; `note` then says why.",
        ),
        Column("days", "int", "Days with accepted rows.", 0),
        Column("note", "text", "The finding as a sentence."),
    ),
    key=("mmsi", "method", "start_time"),
)

SPEED_LOSS_RECOVERIES = Table(
    "speed_loss_recoveries",
    "What each listed docking or cleaning won back.",
    (
        MMSI,
        Column("date", "date", "The day of the event."),
        Column("kind", "text", "What was done."),
        _METHOD,
        _DEFAULT,
        Column("before_pct", "float", "Speed loss just before."),
        Column("after_pct", "float", "Speed loss just after."),
        Column("recovered_pct", "float", "Points won back; NULL without data on both sides."),
        *_interval(),
        Column("note", "text", "The finding as a sentence."),
    ),
    key=("mmsi", "date", "kind", "method"),
)

SPEED_LOSS_KS_TESTS = Table(
    "speed_loss_ks_tests",
    "The Kolmogorov-Smirnov test of Coraddu et al. on successive windows. It takes rows as independent, so it "
    "rejects far too often: `speed_loss_changes` holds the findings.",
    (
        MMSI,
        Column("time", "time", "Where the two windows meet."),
        _METHOD,
        Column("distance_share", "float", "Largest distance between the two distribution functions.", 0, 1),
        Column("p_value", "float", "Chance of such a distance between independent samples of one distribution.", 0, 1),
        Column("rejected", "bool", "Whether the test calls the windows different."),
        Column("rows_before", "int", "Rows in the earlier window.", 0),
        Column("rows_after", "int", "Rows in the later window.", 0),
    ),
    key=("mmsi", "time", "method"),
)

ISO_FILTERS = Table(
    "iso_filters",
    "What each ISO 19030 filter removed from the log, in the order applied.",
    (
        MMSI,
        Column("step", "int", "Position in the order.", 0),
        Column("filter", "text", "The filter's name."),
        Column("rows_removed", "int", "Logged rows that this filter was the first to reject.", 0),
        Column("rows_left", "int", "Logged rows that remain after it.", 0),
        Column("applied", "bool", "False where the log lacks what the filter needs."),
        Column("note", "text", "The rule, or why it was not applied."),
    ),
    key=("mmsi", "step"),
)

ISO_INDICATORS = Table(
    "iso_indicators",
    "The four performance indicators of ISO 19030.",
    (
        MMSI,
        Column(
            "indicator",
            "text",
            "`dry_docking_performance`, `in_service_performance`, `maintenance_trigger` or `maintenance_effect`.",
        ),
        Column("number", "int", "Counts the events for `maintenance_effect`; else 1.", 1),
        Column("event_date", "date", "The docking or cleaning that the periods hang on."),
        Column("reference_start", "time", "Start of the reference period."),
        Column("reference_end", "time", "End of the reference period."),
        Column("evaluation_start", "time", "Start of the evaluation period."),
        Column("evaluation_end", "time", "End of the evaluation period."),
        Column("reference_loss_pct", "float", "Mean speed loss in the reference period."),
        Column("evaluation_loss_pct", "float", "Mean speed loss in the evaluation period."),
        Column("value_pct", "float", "The indicator, with the standard's sign: negative when the ship got slower."),
        *_interval(),
        Column("note", "text", "Why there is no value, or how the periods fall short of the standard's."),
    ),
    key=("mmsi", "indicator", "number"),
)
