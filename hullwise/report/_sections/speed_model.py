"""How well speed over ground is predicted, and what that does to modelled fuel."""

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Figure, Figures, Row, Text, fold, grid
from hullwise.report._results import ShipResults

_INPUTS = words.named(
    {
        "thesis": "Inputs of Wafi's 2023 thesis",
        "extended": "Course, position and weather",
        "course_only": "Course and heading only",
    }
)
_TESTS = words.named(
    {
        "leave_month_out": "Unseen months",
        "leave_block_out": "Unseen periods",
        "test_month": "One test month",
        "k_fold": "Cross-validation",
        "random_split": "Random fifth",
    }
)
_UNSEEN = ("leave_month_out", "leave_block_out")


def blocks(ship: ShipResults) -> list[Block]:
    model = ship.row("speed_models")
    if model is None and not ship.has_track:
        return []
    if model is None or model["model"] is None:
        reason = (model and model["note"]) or "It needs some months of AIS under way, with weather."
        return [Text(f"There is no model of the ship's speed in weather. {reason}", "gap")]
    return [
        Text(_summary(model)),
        Text(model["note"], "small") if model["note"] else None,
        _figures(model),
        _scores_chart(ship),
        fold("What the speed model relies on, and all its scores", _importance(ship), *_tables(ship)),
        fold("Fuel at predicted against observed speed", *_grey_box(ship)),
    ]


def _summary(model: Row) -> str:
    text = (
        "A machine-learning model predicts the ship's speed on its route in given weather. It has "
        f"learnt from {words.count(model['hours_used'], 'hour')} under way."
    )
    if model["mae_kn"] is None or model["baseline_mae_kn"] is None:
        return text
    if model["mae_kn"] > 0.95 * model["baseline_mae_kn"]:
        return f"{text} It does little or no better than knowing course and heading alone."
    gain = 1 - model["mae_kn"] / model["baseline_mae_kn"]
    return (
        f"{text} In periods that it never saw, its error is {words.share(gain)} below that of course and heading alone."
    )


def _figures(model: Row) -> Figures | None:
    if model["mae_kn"] is None:
        return None
    items = [
        Figure(label, f"{words.number(model[f'{prefix}mae_kn'], 2)} kn", f"R² {words.number(model[f'{prefix}r2'], 2)}")
        for label, prefix in (("Mean error on unseen data", ""), ("With course and heading only", "baseline_"))
    ]
    if model["interval_coverage_share"] is not None:
        aim = (
            f"the aim is {words.share(model['interval_share'])}; {words.number(model['interval_width_kn'], 1)} kn wide"
        )
        items.append(Figure("Hours inside the predicted range", words.share(model["interval_coverage_share"]), aim))
    return Figures(items)


def _scores_chart(ship: ShipResults) -> Chart | None:
    scores = [row for row in ship.rows("speed_scores") if row["protocol"] in _UNSEEN and row["mae_kn"]]
    if not ship.charted or not scores:
        return None
    best = {row["features"]: row for row in sorted(scores, key=lambda row: (bool(row["is_default"]), -row["mae_kn"]))}
    rows = sorted(best.values(), key=lambda row: row["mae_kn"])
    names = [f"{_INPUTS(row['features'])} ({labels.plain(row['model']).lower()})" for row in rows]
    colours = [charts.NAVY if row["is_default"] else charts.PALE for row in rows]
    return Chart(
        "Error of the predicted speed, by what the model is told",
        charts.ranking(names, [("Mean error", [row["mae_kn"] for row in rows], colours)], "Mean error (kn)", 2),
        "Shorter is better; the dark bar is the model in use.",
    )


def _importance(ship: ShipResults) -> Chart | None:
    rows = sorted(ship.rows("speed_importance"), key=lambda row: -(row["mae_increase_kn"] or 0))[:10]
    if not ship.charted or not rows:
        return None
    names = [labels.plain(row["feature"]) for row in rows]
    rises = [("Added error", [row["mae_increase_kn"] for row in rows], charts.NAVY)]
    caption = "How much the error grows when one input is shuffled. It shows what the model uses, not what causes what."
    return Chart("The inputs that matter most", charts.ranking(names, rises, "Added error (kn)", 3), caption)


def _tables(ship: ShipResults) -> list[Block]:
    scores = [
        Field("protocol", "Tested on", _TESTS),
        Field("model", "Model", labels.plain),
        Field("features", "Inputs", _INPUTS),
        Field("rows", "Hours", 0),
        Field("r2", "R²", 3),
        Field("explained_variance", "Explained variance", 3),
        Field("mae_kn", "Mean error (kn)", 2),
        Field("rmse_kn", "RMS error (kn)", 2),
        Field("median_ae_kn", "Median error (kn)", 2),
        *(Field(key) for key in ("is_default", "folds", "r2_spread", "mae_spread_kn", "rmse_spread_kn")),
    ]
    rows = sorted(
        ship.rows("speed_scores"), key=lambda r: (r["protocol"] not in _UNSEEN, r["protocol"], r["mae_kn"] or 0)
    )
    importance = [Field(key) for key in ("feature", "mae_increase_kn", "mae_increase_spread_kn")]
    caption = "Random splits flatter a model, as neighbouring hours are alike. The marked rows are the model in use."
    return [
        grid("Importance of every input", "importance", importance, ship.rows("speed_importance"), download_only=True),
        grid("All scores", "speed-scores", scores, rows, caption=caption, highlight=lambda row: row["is_default"]),
    ]


def _grey_box(ship: ShipResults) -> list[Block]:
    totals = ship.row("grey_box_totals")
    if totals is None:
        return []
    fields = [
        Field("hours", "Hours", 0),
        Field("fuel_at_observed_speed_t", "At observed speed (t)", 1),
        Field("fuel_at_predicted_speed_t", "At predicted speed (t)", 1),
        Field("difference_pct", "Difference (%)", 1),
        Field("hourly_mae_kg", "Mean difference in an hour (kg)", 0),
        Field("hourly_r2", "R², hour by hour", 2),
    ]
    return [
        Text(
            "Both figures come from the same fuel model, so this is not a check against measured fuel. It shows only "
            "what the speed model's error does to a fuel estimate, as when planning a voyage.",
            "caution",
        ),
        grid("Modelled main-engine fuel", "grey-box", fields, [totals]),
    ]
