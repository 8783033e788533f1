"""Antifouling strategies over the life of a ship or of a scenario's boat."""

from collections.abc import Sequence

import pandas as pd

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report._blocks import Block, Chart, Field, Row, Section, Text, fold, grid
from hullwise.report._results import Ship
from hullwise.report._sections.fouling import BASIS

_WORK = (
    ("Docking and coating", ("docking_cost", "coating_cost"), charts.NAVY),
    ("Cleaning and grooming", ("cleaning_cost", "grooming_cost"), charts.TEAL),
    ("Time off hire", ("off_hire_cost",), charts.PALE),
)
_COSTS = ("fuel", "carbon", "cleaning", "grooming", "docking", "coating", "off_hire")
_TITLE = "Strategies over the life"


def section(ship: Ship) -> Section:
    strategies = ship.rows("lifetime_strategies")
    if not strategies:
        cure = "They need the ship's size, and weeks of its track or log to learn how it sails."
        return Section("strategies", _TITLE, [Text(f"Strategies could not be compared. {cure}", "gap")])
    return comparison(strategies, ship.frame("lifetime_curves") if ship.charted else None)


def comparison(strategies: Sequence[Row], curves: pd.DataFrame | None) -> Section:
    """The comparison; without curves it has no charts."""
    rows = sorted(strategies, key=lambda row: (not row["is_allowed"], row["total_cost"] or 0, not row["is_cheapest"]))
    # Two strategies can come to the same plan, as when yearly docking leaves no room for a yearly cleaning.
    distinct = [row for at, row in enumerate(rows) if _name(row) not in map(_name, rows[:at])]
    return Section(
        "strategies",
        _TITLE,
        [
            Text(_summary(rows)),
            None if curves is None else _cost_chart(distinct),
            None if curves is None or curves.empty else _power_chart(distinct, curves),
            fold("All strategies in figures", _table(rows)),
        ],
    )


def _name(row: Row) -> str:
    return words.capital(row["label"] or row["strategy"])


def _summary(rows: Sequence[Row]) -> str:
    best = next((row for row in rows if row["is_cheapest"]), rows[0])
    plan = f"“{_name(best)}”"
    if best["strategy"] == "optimum" and best["cleanings"] is not None:
        work = words.count(best["cleanings"], "cleaning"), words.count(best["dockings"], "docking")
        plan = f"a schedule of {work[0]} and {work[1]}, each timed for least cost"
    text = f"Over {words.count(best['years'], 'year')} the cheapest allowed strategy is {plan}"
    if best["strategy"] != "current" and (best["saving"] or 0) >= 1:
        text += f": about {words.money(best['saving'], best['currency'], 2)} below the current plan"
    return f"{text}. This is a forecast that rests on {BASIS[best['evidence']]}."


def _cost_chart(rows: Sequence[Row]) -> Chart:
    """Fuel that a clean hull would burn anyway is left out: it would dwarf the differences."""
    parts = [("Fuel lost to fouling", _lost_fuel_costs(rows), charts.RUST)]
    parts += [(name, [sum(row[key] or 0 for key in keys) for row in rows], colour) for name, keys, colour in _WORK]
    names = [_name(row) + ("" if row["is_allowed"] else " *") for row in rows]
    caption = "Shorter is cheaper. Fuel that a clean hull would burn anyway is left out."
    if rate := rows[0]["discount_rate_pct"]:
        caption += f" Future costs are discounted by {rate:g} % a year."
    if not all(row["is_allowed"] for row in rows):
        caption += " * Docks less often than is allowed."
    shown = [part for part in parts if any(part[1])]
    title = f"Cost of fouling and hull work over {words.count(rows[0]['years'], 'year')}"
    return Chart(title, charts.ranking(names, shown, f"Cost ({rows[0]['currency']})"), caption)


def _power_chart(rows: Sequence[Row], curves: pd.DataFrame) -> Chart:
    traces = []
    prominent = [row for row in rows if row["is_cheapest"] or row["strategy"] in ("current", "optimum", "none")]
    for index, row in enumerate([*prominent, *(row for row in rows if row not in prominent)]):
        curve = curves[curves["strategy"] == row["strategy"]].sort_values("month_number")
        colour = charts.SERIES[index % len(charts.SERIES)]
        years, power = curve["elapsed_years"].round(2), curve["power_increase_pct"].round(1)
        trace = charts.line(_name(row), years, power, colour, width=1.6)
        traces.append({**trace, "name": charts.wrapped(_name(row), 44), "visible": row in prominent or "legendonly"})
    below = {"orientation": "h", "x": 0, "xref": "container", "y": 0, "yref": "container", "yanchor": "bottom"}
    narrow = {"narrow_extra": 14 * len(rows)}
    figure = charts.figure(traces, "Extra power (%)", "Years ahead", height=400, legend=below, meta=narrow)
    return Chart("Extra power for the same speed", figure, "Select a name in the key to show or hide that strategy.")


def _table(rows: Sequence[Row]) -> Block:
    currency = rows[0]["currency"]
    litres = "fuel_l" in rows[0]
    fields = [
        Field("strategy"),
        Field("label", "Strategy", words.capital),
        Field("dockings", "Dockings", 0),
        Field("cleanings", "Cleanings", 0),
        Field("max_power_increase_pct", "Most extra power (%)", 1),
        *([Field("fuel_l", "Fuel (litres)", 0)] if litres else []),
        Field("fuel_t", None if litres else "Fuel (t)", 0),
        Field("co2_t", "CO₂ (t)", 0),
        Field("total_cost", f"Total cost ({currency})", lambda cost: words.about(cost, 4), align_right=True),
        Field("saving", f"Saving ({currency})", words.about, align_right=True),
        Field("is_allowed", "Allowed", words.yes_no),
        *(Field(f"{kind}_cost") for kind in _COSTS),
        *(Field(key) for key in ("currency", "coating", "years", "evidence", "extrapolated")),
    ]
    caption = "The total includes all main-engine fuel; the saving is against the current plan. The cheapest is marked."
    return grid("Strategies", "strategies", fields, rows, caption=caption, highlight=lambda row: row["is_cheapest"])


def _lost_fuel_costs(rows: Sequence[Row]) -> list[float]:
    """Less one clean-hull bill for all, so that the bars differ by exactly what the total costs do."""
    bills = [(row["fuel_cost"] or 0) + (row["carbon_cost"] or 0) for row in rows]
    least, cleanest = min(zip(bills, rows, strict=True), key=lambda pair: pair[0])
    lost_share = max(cleanest["lost_fuel_t"] or 0, 0) / cleanest["fuel_t"] if cleanest["fuel_t"] else 0
    return [bill - least * (1 - lost_share) for bill in bills]
