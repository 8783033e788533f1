"""Tables of the speed models and the grey box."""

from hullwise.schema import MMSI, Column, Table

_MODEL = Column("model", "text", "`linear`, `decision_tree`, `random_forest`, `extra_trees` or `gradient_boosting`.")
_FEATURES = Column("features", "text", "The inputs: `thesis`, `extended`, or the baseline `course_only`.")
_TIME = Column("time", "time", "Start of the hour.")
_SOG = Column("sog_kn", "float", "Observed speed over ground.", 0, 103)
_PREDICTED = Column("predicted_sog_kn", "float", "Speed from a model that saw no hour of this month or block.", 0, 103)

SPEED_MODELS = Table(
    "speed_models",
    "One row a ship with hours: its default model of speed over ground, or why it has none.",
    (
        MMSI,
        Column("note", "text", "Why there is no model, or what limits it, in plain sentences."),
        Column("hours", "int", "Fused hours of the ship.", 0),
        Column("hours_in_area", "int", "Those left by the latitude limit.", 0),
        Column("hours_used", "int", "Those of them above the speed limit, with a course or a heading.", 0),
        Column("months", "int", "Months with such hours.", 0),
        _MODEL,
        _FEATURES,
        Column("parameters", "text", "The model's hyperparameters, as JSON."),
        Column("protocol", "text", "`leave_month_out`, or `leave_block_out` where most hours lie in one month."),
        Column("r2", "float", "R² in months, or blocks, that the model did not see.", None, 1),
        Column("mae_kn", "float", "Mean absolute error in those months.", 0),
        Column("mae_without_heading_kn", "float", "The same given a course but no heading, as on a planned voyage.", 0),
        Column("baseline_r2", "float", "The same R² for the best model given only course and heading.", None, 1),
        Column("baseline_mae_kn", "float", "That baseline's mean absolute error.", 0),
        Column("interval_share", "float", "Share of hours that the prediction intervals aim to hold.", 0, 1),
        Column("interval_coverage_share", "float", "Share of hours in unseen months that they held.", 0, 1),
        Column("interval_width_kn", "float", "Their mean width.", 0),
        Column("model_file", "text", "The stored model, relative to the home. NULL if there is none."),
        Column("digest", "text", "SHA-256 of the hours, settings and versions that it was made from."),
        Column("scikit_learn_version", "text", "The version that fitted it; no other will load it."),
    ),
    key=("mmsi",),
)

SPEED_SCORES = Table(
    "speed_scores",
    "How well each model predicts speed over ground in hours that it was not trained on.",
    (
        MMSI,
        _MODEL,
        _FEATURES,
        Column("protocol", "text", "`random_split`, `k_fold`, `test_month`, `leave_month_out` or `leave_block_out`."),
        Column("is_default", "bool", "Whether this model with these features is the ship's default."),
        Column("rows", "int", "Hours scored. Scores are taken over all of them together.", 1),
        Column("folds", "int", "Models fitted to predict them.", 1),
        Column("r2", "float", "Coefficient of determination. NULL if the speed never varies.", None, 1),
        Column("explained_variance", "float", "Like R², but blind to a constant offset.", None, 1),
        Column("mae_kn", "float", "Mean absolute error.", 0),
        Column("rmse_kn", "float", "Root mean square error.", 0),
        Column("median_ae_kn", "float", "Median absolute error.", 0),
        Column("r2_spread", "float", "Standard deviation of R² between folds. NULL for one fold.", 0),
        Column("explained_variance_spread", "float", "The same for explained variance.", 0),
        Column("mae_spread_kn", "float", "The same for the mean absolute error.", 0),
        Column("rmse_spread_kn", "float", "The same for the root mean square error.", 0),
        Column("median_ae_spread_kn", "float", "The same for the median absolute error.", 0),
        Column("parameters", "text", "The model's hyperparameters, as JSON."),
    ),
    key=("mmsi", "model", "features", "protocol"),
)

SPEED_IMPORTANCE = Table(
    "speed_importance",
    "Permutation importance: how much worse the default model does in unseen months when an input is shuffled.",
    (
        MMSI,
        Column("feature", "text", "The input, in words. Inputs that carry the same fact are shuffled together."),
        Column("mae_increase_kn", "float", "Rise of the mean absolute error. Near zero or below: of no use."),
        Column("mae_increase_spread_kn", "float", "Its standard deviation between folds.", 0),
    ),
    key=("mmsi", "feature"),
)

SPEED_CORRELATIONS = Table(
    "speed_correlations",
    "The correlation filter's verdict on each of the thesis's candidate features.",
    (
        MMSI,
        Column("feature", "text", "The candidate."),
        Column("sog_correlation", "float", "Its correlation with speed over ground.", -1, 1),
        Column("closest_feature", "text", "The kept feature, earlier in the order, that it correlates with most."),
        Column("correlation", "float", "That correlation.", -1, 1),
        Column("passes_filter", "bool", "Whether the filter alone would keep it."),
        Column("in_thesis_features", "bool", "Whether the thesis keeps it, letting physics overrule the filter."),
    ),
    key=("mmsi", "feature"),
)

SPEED_CURVES = Table(
    "speed_curves",
    "Error against each hyperparameter, for ships with `curves = true`.",
    (
        MMSI,
        _MODEL,
        Column("parameter", "text", "The hyperparameter, by its scikit-learn name. The others keep their defaults."),
        Column("value", "float", "Its value.", 0),
        Column("training_rmse_kn", "float", "Root mean square error on the hours trained on.", 0),
        Column("validation_rmse_kn", "float", "The same on the held-out fifth.", 0),
    ),
    key=("mmsi", "model", "parameter", "value"),
)

SPEED_PREDICTIONS = Table(
    "speed_predictions",
    "Observed and predicted speed for each hour under way, each month predicted without its own hours.",
    (
        MMSI,
        _TIME,
        _SOG,
        _PREDICTED,
        Column("low_kn", "float", "Lower end of the prediction interval.", 0, 103),
        Column("high_kn", "float", "Upper end of the prediction interval.", 0),
    ),
    key=("mmsi", "time"),
    time_column="time",
)

GREY_BOX = Table(
    "grey_box",
    "One fuel model fed with predicted and with observed speed. Neither figure is measured fuel.",
    (
        MMSI,
        _TIME,
        _SOG,
        _PREDICTED,
        Column("fuel_at_observed_speed_kg", "float", "Modelled main-engine fuel of the hour at the observed speed.", 0),
        Column("fuel_at_predicted_speed_kg", "float", "The same at the predicted speed.", 0),
    ),
    key=("mmsi", "time"),
    time_column="time",
)

GREY_BOX_TOTALS = Table(
    "grey_box_totals",
    "What the speed model's error does to modelled fuel. It says nothing about how right the fuel model is.",
    (
        MMSI,
        Column("hours", "int", "Hours with both figures.", 1),
        Column("fuel_at_observed_speed_t", "float", "Modelled main-engine fuel at the observed speeds.", 0),
        Column("fuel_at_predicted_speed_t", "float", "The same at the predicted speeds.", 0),
        Column("difference_pct", "float", "How far the second lies above the first.", -100),
        Column("hourly_r2", "float", "R² of one against the other, hour by hour.", None, 1),
        Column("hourly_mae_kg", "float", "Their mean absolute difference in an hour.", 0),
    ),
    key=("mmsi",),
)
