"""The hull's condition over time, on into the forecast, with its events."""

import datetime

import numpy as np

from hullwise import words
from hullwise.condition.points import to_loss_pct, to_points
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Row, Section, Text, fold, grid
from hullwise.report._results import ShipResults
from hullwise.report._sections.speed_loss import INTERVAL, marked, mid_months

_SOURCES = words.named({"stated": "Stated", "file": "From a file", "detected": "Detected in the log"})
# Slipped digits would otherwise set the scale.
_DOTS_SHOWN_SHARE = 0.98


def section(ship: ShipResults) -> Section:
    months, state = ship.rows("hull_condition"), ship.row("fouling_calibration") or {}
    if ship.now is None or not months:
        cure = f"Some months of noon reports or of a sensor log, put in inbox/logs/{ship.mmsi}/, would measure it."
        return Section("speed-loss", "Speed loss", [Text(f"The hull's condition is not known. {cure}", "gap")])
    model = ship.speed_loss_model or {}
    return Section(
        "speed-loss",
        "Speed loss",
        [
            Text("How much slower the ship is than with a clean hull, at the same power, draught and weather."),
            chart(ship) if ship.charted else None,
            Text(state["note"], "small" if ship.now["basis"] == "measured" else "caution")
            if state.get("note")
            else None,
            Text(model["note"], "small") if model.get("method") == "hybrid" and model["note"] else None,
            _events(ship.rows("hull_events")),
            fold("Monthly values and forecast", _table(months)),
        ],
    )


def chart(ship: ShipResults) -> Chart:
    months, advice = ship.rows("hull_condition"), ship.row("cleaning_advice") or {}
    past, ahead = ([row for row in months if row["is_forecast"] == side] for side in (False, True))
    as_of = advice.get("as_of") or mid_months(past)[-1]
    x = [*(min(day, as_of) for day in mid_months(past)[:-1]), as_of]
    onward, cleaned = [as_of, *mid_months(ahead)], ship.rows("cleaning_forecast")

    def column(rows: list[Row], key: str) -> list[float]:
        return [row[key] for row in rows]

    traces = [
        *_single_days(ship),
        charts.band("90 % range", x + onward[1:], column(months, "low_pct"), column(months, "high_pct"), charts.NAVY),
        charts.line(labels.basis(past[-1]["basis"]), x, column(past, "speed_loss_pct"), charts.NAVY),
        charts.line("Forecast", onward, column([past[-1], *ahead], "speed_loss_pct"), charts.NAVY, dash="dot"),
    ]
    if cleaned and advice["best_date"] < onward[-1]:
        loss_pct = column([past[-1], *cleaned], "speed_loss_pct")
        traces.append(charts.line("Forecast, cleaned as advised", onward, loss_pct, charts.TEAL, dash="dash"))
    first, last = months[0]["month"] - datetime.timedelta(days=31), onward[-1]
    events = [row for row in ship.rows("hull_events") if first <= row["date"] <= last]
    figure = marked(traces, [(row["date"], _kind(row), row["note"] or "") for row in events], "Speed loss (%)")
    return Chart("Speed loss against a clean hull", figure, "Higher is slower. The forecast holds only listed work.")


def _single_days(ship: ShipResults) -> list[charts.Trace]:
    state, days = ship.row("fouling_calibration") or {}, ship.frame("speed_loss_daily").query("method == 'hybrid'")
    if state.get("zero_shift_pct") is None or days.empty:
        return []
    loss_pct = to_loss_pct(to_points(days["speed_loss_pct"].clip(upper=99)) + state["zero_shift_pct"])
    away = abs(loss_pct - np.median(loss_pct))
    shown = away <= np.quantile(away, _DOTS_SHOWN_SHARE) * 1.3
    return [charts.dots("Single days", days["day"][shown], loss_pct[shown], charts.PALE, size=3.5)]


def _kind(event: Row) -> str:
    if event["source"] != "detected":
        return event["kind"]
    return "unlisted-loss" if event["kind"] == "sudden-loss" else "unlisted-recovery"


def _events(events: list[Row]) -> Block:
    rows = [
        row | {"what": _what(row)} | ({} if row["is_measured"] else {"before_pct": None, "after_pct": None})
        for row in map(dict, events)
    ]
    fields = [
        Field("date", "Date", words.short_day),
        Field("what", "Event", exported=False),
        Field("source", "Source", _SOURCES),
        Field("before_pct", "Loss before (%)", 1),
        Field("after_pct", "Loss after (%)", 1),
        *(Field(key) for key in ("kind", "parts", "share", "rating", "cover_pct", "note")),
    ]
    detected = any(row["source"] == "detected" for row in events)
    caption = "A detected change may also be a new sensor, fuel or route. If it was work, list it in events." * detected
    return grid("Work and inspections", "events", fields, rows, caption=caption)


def _what(event: Row) -> str:
    kind = labels.event(event["kind"])
    if event["source"] == "detected" and event["kind"] != "sudden-loss":
        return f"Probably a {kind.lower()}"
    details = (
        event["parts"] and event["parts"].replace("-", " "),
        event["share"] and f"{words.share(event['share'])} of the hull",
        None if event["rating"] is None else f"rating {event['rating']}",
        None if event["cover_pct"] is None else f"{words.percent(event['cover_pct'], 0)} covered",
    )
    return kind + words.bracket("; ".join(filter(None, details)))


def _table(months: list[Row]) -> Block:
    fields = [
        Field("month", "Month", words.short_month),
        Field("speed_loss_pct", "Speed loss (%)", 1),
        INTERVAL,
        Field("power_increase_pct", "Extra power (%)", 0),
        Field("basis", "Rests on", labels.basis),
        Field("is_forecast", "Forecast", words.yes_no),
    ]
    caption = "Monthly means; the last month of data has the state on its last day."
    return grid("The hull's condition", "condition", fields, months, caption=caption)
