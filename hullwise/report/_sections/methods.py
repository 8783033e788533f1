"""ISO 19030 beside the digital twins: the comparisons of Coraddu et al. 2019, and the standard's own results."""

import numpy as np
import pandas as pd

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Text, fold, grid
from hullwise.report._results import ShipResults
from hullwise.report._sections import speed_loss

_COLOURS = dict(zip(labels.METHODS, (charts.NAVY, charts.AMBER, charts.TEAL, charts.PLUM, charts.GREY), strict=True))
_MOST_DOTS = 1500
_INDICATORS = words.named(
    {"dry_docking_performance": "Dry-docking performance", "in_service_performance": "In-service performance"}
)


def blocks(ship: ShipResults) -> list[Block]:
    if not ship.has_log:
        return []
    methods = [m for m in labels.METHODS if any(row["method"] == m for row in ship.rows("speed_loss_monthly"))]
    drawn = _charts(ship, methods) if ship.charted and len(methods) > 1 else []
    return [
        _introduction(ship),
        fold("Speed-loss methods compared", *drawn, _models(ship)),
        fold("Drift and sudden changes, by method", *_drift_and_changes(ship, methods)),
        fold("ISO 19030 indicators and filters", _indicators(ship), _filters(ship)),
    ]


def _introduction(ship: ShipResults) -> Text | None:
    model = ship.speed_loss_model
    if model is None or model["method"] != "hybrid":
        return None
    text = "Speed loss comes from the Hullwise model, which joins ship physics with what the log teaches."
    if model["rmse_kn"] is not None:
        text += f" It fits a single reading to about {words.number(model['rmse_kn'], 2)} kn."
    if not any(row["status"] == "ok" and not row["is_default"] for row in ship.rows("twin_models")):
        return Text(text)
    return Text(
        f"{text} As a cross-check, it is set beside a method that follows ISO 19030 and the digital twins of "
        "Coraddu et al. (2019), which are neural networks, as far as the log allows."
    )


def _charts(ship: ShipResults, methods: list[str]) -> list[Block]:
    lines = [
        speed_loss.monthly_traces(labels.method(m), _of(ship, "speed_loss_monthly", m), _COLOURS[m])[1] for m in methods
    ]
    losses = ship.frame("speed_loss").pivot(index="time", columns="method", values="speed_loss_pct")
    return [
        Chart("Monthly speed loss by each method", charts.figure(lines, "Speed loss (%)")),
        _histograms(losses, methods),
        _iso_against_twin(losses),
    ]


def _histograms(losses: pd.DataFrame, methods: list[str]) -> Chart | None:
    present = {method: losses[method].dropna() for method in methods if method in losses}
    if not present:
        return None
    low, high = pd.concat(present.values()).quantile([0.002, 0.998])
    edges = np.linspace(np.floor(low) - 1, np.ceil(high) + 1, 61)
    traces = []
    for method, found in present.items():
        shares = 100 * np.histogram(found, edges)[0] / max(len(found), 1)
        middles = (edges[1:] + edges[:-1]) / 2
        traces.append(charts.line(labels.method(method), middles, shares, _COLOURS[method], shape="hvh", width=1.5))
    return Chart(
        "Histograms of speed loss",
        charts.figure(traces, "Share of readings (%)", "Speed loss (%)"),
        "All the readings that each method accepts. The spread holds both noise and the real change over time.",
    )


def _iso_against_twin(losses: pd.DataFrame) -> Chart | None:
    twin = next((method for method in ("deep_elm", "shallow_elm", "hybrid") if method in losses), None)
    if twin is None or "iso19030" not in losses:
        return None
    pairs = losses[["iso19030", twin]].dropna()
    if len(pairs) < 3 or pairs.nunique().min() < 2:
        return None
    shown = pairs.sample(min(len(pairs), _MOST_DOTS), random_state=0).round(2)
    ends = [shown.min().min(), shown.max().max()]
    name = labels.method(twin)
    traces = [
        charts.dots("Readings", shown["iso19030"], shown[twin], charts.NAVY, opacity=0.3),
        charts.line("Full agreement", ends, ends, charts.GREY, dash="dot", width=1),
    ]
    gap = (pairs[twin] - pairs["iso19030"]).mean()
    offset = "they agree"
    if abs(gap) >= 0.05:
        offset = (
            f"ISO 19030 reads {abs(gap):.1f} points {'lower' if gap > 0 else 'higher'}; their zero levels can differ"
        )
    return Chart(
        f"ISO 19030 against the {name if twin == 'hybrid' else name.lower()}",
        charts.figure(traces, f"{name}: speed loss (%)", "ISO 19030: speed loss (%)"),
        f"Over the {words.number(len(pairs))} readings that both accept ({words.number(len(shown))} are drawn), the "
        f"correlation is {words.number(pairs.corr().iloc[0, 1], 2)}, and on average {offset}.",
    )


def _drift_and_changes(ship: ShipResults, methods: list[str]) -> list[Block]:
    method = Field("method", "Method", labels.method)
    changes = [
        method,
        Field("time", "Date", words.short_day),
        Field("kind", "What", labels.event),
        Field("step_pct", "Step (points)", 1),
        speed_loss.INTERVAL,
        *(Field(key) for key in ("earliest", "latest", "listed", "note")),
    ]
    steps = sorted(ship.rows("speed_loss_changes"), key=lambda row: row["time"])
    return [
        *(_drift_chart(ship, m) for m in ("iso19030", "deep_elm") if m in methods and ship.charted),
        speed_loss.trend_table("Drift between events", "drift", ship.rows("speed_loss_trends"), method),
        grid("Sudden changes", "changes", changes, steps, caption="A negative step is speed won back."),
        Text("No method's own series shows a sudden change.", "small") if methods and not steps else None,
        *_distribution_tests(ship, methods),
    ]


def _drift_chart(ship: ShipResults, method: str) -> Chart:
    days = ship.frame("speed_loss_daily")
    days = days[days["method"] == method]
    traces = [
        charts.dots("Single days", days["day"], days["speed_loss_pct"], _COLOURS[method], size=3.5, opacity=0.6),
        *speed_loss.trend_trace(_of(ship, "speed_loss_trends", method), charts.NAVY),
    ]
    marks = [(row["time"], row["kind"], "") for row in _of(ship, "speed_loss_changes", method)]
    figure = speed_loss.marked(traces, marks, "Speed loss (%)")
    figure["layout"]["height"] = 290
    return Chart(f"{labels.method(method)}: drift and detected changes", figure)


def _distribution_tests(ship: ShipResults, methods: list[str]) -> list[Block]:
    tests = ship.rows("speed_loss_ks_tests")
    if not tests:
        return []
    rejected = sum(bool(row["rejected"]) for row in tests)
    caption = (
        f"The Kolmogorov-Smirnov test, as Coraddu et al. apply it, calls {rejected} of {len(tests)} pairs of periods "
        "different. It treats readings as independent and so fires far too often; the table of sudden changes holds "
        "the findings."
    )
    traces = []
    for method in methods:
        if rows := _of(ship, "speed_loss_ks_tests", method):
            x, y = [row["time"] for row in rows], [row["distance_share"] for row in rows]
            traces.append(charts.line(labels.method(method), x, y, _COLOURS[method], marked=True, width=1.5))
    figure = charts.figure(traces, "Distance (0 to 1)", decimals=2, height=290)
    fields = [Field(key) for key in ("time", "method", "distance_share", "p_value", "rejected")]
    return [
        Chart("How much each period differs from the one before", figure, caption) if ship.charted else None,
        grid("All the tests", "ks-tests", fields, tests, download_only=True),
    ]


def _models(ship: ShipResults) -> Block:
    fields = [
        Field("method", "Method", labels.method),
        Field("relative_to", "Zero loss means", words.capital),
        Field("training_rows", "Readings fitted", 0),
        Field("rmse_kn", "Typical error (kn)", 2),
        Field("note", "Remarks"),
        *(Field(key) for key in ("status", "reference_start", "reference_end", "inputs", "hyperparameters")),
    ]
    return grid("What each method rests on", "methods", fields, ship.rows("twin_models"))


def _indicators(ship: ShipResults) -> Block:
    fields = [
        Field("indicator", "Indicator", _INDICATORS),
        Field("event_date", "Event", words.short_day),
        Field("value_pct", "Value (points)", 1),
        speed_loss.INTERVAL,
        Field("note", "Remarks"),
        *(Field(f"{part}_{key}") for part in ("reference", "evaluation") for key in ("start", "end", "loss_pct")),
    ]
    caption = "These keep the standard's sign: negative means that the ship got slower."
    return grid("Performance indicators", "iso-indicators", fields, ship.rows("iso_indicators"), caption=caption)


def _filters(ship: ShipResults) -> Block:
    fields = [
        Field("filter", "Filter", labels.plain),
        Field("rows_removed", "Readings removed", 0),
        Field("rows_left", "Left", 0),
        Field("applied", "Applied", words.yes_no),
        Field("note", "Rule"),
    ]
    return grid("What each filter removed", "iso-filters", fields, ship.rows("iso_filters"))


def _of(ship: ShipResults, table: str, method: str) -> list:
    return [row for row in ship.rows(table) if row["method"] == method]
