"""The evidence: change of speed by the ship's default method, with its trends, steps and cleanings."""

import datetime

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Row, Text, fold, grid
from hullwise.report._results import ShipResults

INTERVAL = Field("low_pct", "90 % range", 1, "high_pct")
_TREND = (
    Field("start_time", "From", words.short_day),
    Field("end_time", "To", words.short_day),
    Field("drift_pct_per_year", "Points a year", 1),
    Field("low_pct_per_year", "90 % range", 1, "high_pct_per_year"),
    Field("is_significant", "A real trend?", lambda significant: "Yes" if significant else "Not proven"),
    Field("begins_with"),
    Field("note"),
)
_MID_MONTH = datetime.timedelta(days=14)
_OWN_REFERENCE = (
    "All the data so far lies in the reference period, so the ship is compared with itself and these values say "
    "little about fouling. Later months will."
)
_ONLY_EVIDENCE = (
    "These figures use nothing but the log, so they differ from the condition above, which also knows that fouling "
    "grows and that no hull is better than clean."
)
_APPARENT = (
    "This is apparent speed loss, not a measurement of fouling. AIS does not show engine power, so slower steaming "
    "looks like fouling, and a ship that keeps a timetable hides fouling by burning more."
)


def evidence(ship: ShipResults) -> Block:
    model = ship.speed_loss_model
    months = ship.default_rows("speed_loss_monthly")
    if model is None or not months:
        return fold("Why speed loss was not measured", *_missing(ship)) if ship.has_log or ship.charted else None
    apparent = model["evidence"] == "ais"
    what = "in the same weather" if apparent else "at the same power, draught and weather"
    trends = trend_table("How fast the loss grows", "trends", ship.default_rows("speed_loss_trends"))
    doubts = [row["note"] for row in ship.rows("twin_models") if row["is_default"] or row["method"] == "hybrid"]
    caveat = model["note"] if apparent and "fouling" in (model["note"] or "") else _APPARENT
    return fold(
        "Apparent speed loss, from AIS" if apparent else "The log's evidence on its own",
        Text(f"{caveat} An on-board log of speed and power would measure it.", "caution") if apparent else None,
        Text(f"How much slower the ship is {what}, relative to {model['relative_to']}."),
        None if apparent else Text(_ONLY_EVIDENCE, "small"),
        Text(_OWN_REFERENCE, "caution") if ship.is_within_reference else None,
        _chart(ship, months, apparent),
        *(Text(note, "small") for note in dict.fromkeys(doubts) if note and note != caveat),
        _outside_range(months),
        _recoveries(ship),
        *(Text(row["note"], "caution") for row in ship.default_rows("speed_loss_changes") if not row["listed"]),
        fold("Trends and monthly values", trends, _monthly(ship.rows("speed_loss_monthly"), months)),
    )


def trend_table(title: str, name: str, rows: list[Row], *first: Field) -> Block:
    doubted = any(not row["is_significant"] and row["low_pct_per_year"] is not None for row in rows)
    caption = "A trend counts as real only if it is well clear of zero; a range that just misses zero is not enough."
    return grid(title, name, (*first, *_TREND), rows, caption=caption * doubted)


def mid_months(months: list[Row]) -> list[datetime.date]:
    return [row["month"] + _MID_MONTH for row in months]


def monthly_traces(name: str, months: list[Row], colour: str) -> list[charts.Trace]:
    """The 90 % band and the line of monthly values, both broken where a month is missing."""
    rows: list[Row] = []
    for row in months:
        if rows and (row["month"] - rows[-1]["month"]).days > 31:
            rows.append({"month": rows[-1]["month"]})
        rows.append(row)
    x, low, high = mid_months(rows), [row.get("low_pct") for row in rows], [row.get("high_pct") for row in rows]
    line = charts.line(name, x, [row.get("speed_loss_pct") for row in rows], colour, marked=True)
    line["text"] = [f"{words.number(a, 1)} to {words.number(b, 1)}" for a, b in zip(low, high, strict=True)]
    line["hovertemplate"] = "%{x|%b %Y}: %{y:.1f} % (%{text})<extra>%{fullData.name}</extra>"
    return [charts.band("90 % range", x, low, high, colour), line]


def trend_trace(trends: list[Row], colour: str) -> list[charts.Trace]:
    """The trends that the data support, as one dashed trace."""
    found = [row for row in trends if row["is_significant"]]
    x = [moment for row in found for moment in (row["start_time"], row["end_time"], None)]
    y = [loss for row in found for loss in (row["start_pct"], row["end_pct"], None)]
    return [charts.line("Trend", x, y, colour, dash="dash", width=1.5)] if found else []


def marked(traces: list[charts.Trace], marks: list[tuple[datetime.date, str, str]], y_title: str) -> charts.Trace:
    """A time chart with a line and a symbol for each (date, kind, remark)."""
    symbols = {"dry-dock": "square", "hull-cleaning": "diamond", "propeller-cleaning": "circle", "inspection": "star"}
    for kind in dict.fromkeys(kind for _, kind, _ in marks):
        own = [(date, remark) for date, other, remark in marks if other == kind]
        colour = charts.TEAL if kind in symbols else charts.RUST
        dots = charts.dots(
            labels.event(kind), (d for d, _ in own), [0.97] * len(own), colour, size=9, symbol=symbols.get(kind, "x")
        )
        texts = [charts.wrapped(f"{labels.event(kind)}, {words.day(date)}. {remark}") for date, remark in own]
        traces = [*traces, {**dots, "yaxis": "y2", "text": texts, "hoverinfo": "text", "cliponaxis": False}]
    return charts.figure(
        traces,
        y_title,
        height=370,
        shapes=[charts.date_line(date) for date, _, _ in marks],
        xaxis={"type": "date"},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
    )


def _chart(ship: ShipResults, months: list[Row], apparent: bool) -> Chart | None:
    if not ship.charted:
        return None
    days = ship.frame("speed_loss_daily").query("is_default")
    traces = [
        charts.dots("Single days", days["day"], days["speed_loss_pct"], charts.PALE, size=3.5),
        *monthly_traces("Monthly value", months, charts.NAVY),
        *trend_trace(ship.default_rows("speed_loss_trends"), charts.RUST),
    ]
    first, last = months[0]["month"].date(), months[-1]["month"].date() + 2 * _MID_MONTH
    marks = [(e.date, str(e.kind), e.note or "") for e in ship.settings.events if first <= e.date <= last]
    marks += [(row["time"], row["kind"], "") for row in ship.default_rows("speed_loss_changes") if not row["listed"]]
    title = "Apparent speed loss" if apparent else "Speed loss"
    source = "AIS and weather alone" if apparent else "the on-board log"
    return Chart(
        f"{title} over time",
        marked(traces, marks, f"{title} (%)"),
        f"From {source}. Higher is slower. A trend is drawn only where the data support one.",
    )


def _outside_range(months: list[Row]) -> Text | None:
    outside = [words.month(row["month"]) for row in months if (row["out_of_range_share"] or 0) > 0.5]
    if not outside:
        return None
    when = words.listing(outside) if len(outside) <= 3 else words.count(len(outside), "month")
    return Text(
        f"In {when} the ship mostly sailed in conditions that the model was not fitted on, so those values are less "
        "certain.",
        "caution",
    )


def _recoveries(ship: ShipResults) -> Block:
    rows = ship.default_rows("speed_loss_recoveries")
    fields = [
        Field("date", "Date", words.short_day),
        Field("kind", "Work", labels.event),
        Field("recovered_pct", "Won back (points)", 1),
        INTERVAL,
        Field("before_pct", "Loss before (%)", 1),
        Field("after_pct", "Loss after (%)", 1),
        Field("note"),
    ]
    known = [row for row in rows if row["recovered_pct"] is not None]
    unknown = " ".join(
        f"{labels.event(row['kind'])} of {words.day(row['date'])}: {words.uncapitalised(row['note'] or 'not known.')}"
        for row in rows
        if row["recovered_pct"] is None
    )
    table = grid("What each cleaning won back", "cleanings", fields, known, caption=unknown)
    return table or (Text(unknown, "small") if unknown else None)


def _monthly(all_methods: list[Row], months: list[Row]) -> Block:
    others = {(row["month"], row["method"]): row["speed_loss_pct"] for row in all_methods if not row["is_default"]}
    methods = [method for method in labels.METHODS if any(method == other for _, other in others)]
    rows = [{**row, **{f"{m}_pct": others.get((row["month"], m)) for m in methods}} for row in months]
    fields = [
        Field("month", "Month", words.short_month),
        Field("method"),
        Field("speed_loss_pct", "Speed loss (%)", 1),
        INTERVAL,
        Field("days", "Days of data", 0),
        *(Field(f"{method}_pct", f"{labels.method(method)} (%)", 1) for method in methods),
        Field("out_of_range_share"),
        Field("evidence"),
    ]
    bridged = "A month with no days of data is bridged from its neighbours." * any(not r["days"] for r in months)
    return grid("Speed loss by month", "speed-loss", fields, rows, caption=bridged)


def _missing(ship: ShipResults) -> list[Block]:
    notes = dict.fromkeys(row["note"] for row in ship.rows("twin_models") if row["note"])
    cure = f"Some months of an on-board log with both speed and power, put in inbox/logs/{ship.mmsi}/, would give it."
    return [Text(f"Speed loss could not be measured. {cure}", "gap"), *(Text(note, "small") for note in notes)]
