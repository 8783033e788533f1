"""Antifouling strategies over the life of a ship or of a scenario's boat."""

from collections.abc import Sequence

import pandas as pd

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Row, Section, Text, fold, grid
from hullwise.report._results import ShipResults
from hullwise.report._sections.fouling import BASIS
from hullwise.schema import records

_WORK = (
    ("Docking and coating", ("docking_cost", "coating_cost"), charts.NAVY),
    ("Cleaning and grooming", ("cleaning_cost", "grooming_cost"), charts.TEAL),
    ("Time off hire", ("off_hire_cost",), charts.PALE),
)
_COSTS = ("fuel", "carbon", "cleaning", "grooming", "docking", "coating", "off_hire")
_MOST_SPARE_POWER_PCT = 40
_TITLE = "Strategies over the life"


def section(ship: ShipResults) -> Section:
    strategies = ship.rows("lifetime_strategies")
    if not strategies:
        usual = "They need the ship's size, and weeks of its track or log to learn how it sails."
        cure = (ship.row("cleaning_advice") or {}).get("reason") or usual
        return Section("strategies", _TITLE, [Text(f"Strategies could not be compared. {cure}", "gap")])
    curves = ship.frame("lifetime_curves") if ship.charted else None
    return comparison(strategies, curves, ship.rows("lifetime_assumptions"))


def comparison(strategies: Sequence[Row], curves: pd.DataFrame | None, assumptions: Sequence[Row]) -> Section:
    """The comparison; without curves it has no charts."""
    rows = sorted(strategies, key=lambda row: (not row["is_allowed"], row["total_cost"] or 0, not row["is_cheapest"]))
    best = next((row for row in rows if row["is_cheapest"]), rows[0])
    current = next((row for row in rows if row["strategy"] == "current"), best)
    guesses = {row["setting"] for row in assumptions if row["source"] == "default"}
    return Section(
        "strategies",
        _TITLE,
        [
            Text(_summary(best, current, "dock_every_months" in guesses)),
            Text(_caveats(best, current, guesses), "small" if best["evidence"] == "log" else "caution"),
            None if curves is None else _cost_chart(rows),
            None if curves is None or curves.empty else _power_chart(rows, curves),
            fold("All strategies in figures", _table(rows)),
            None if curves is None else fold("When the cheapest strategy's work falls", _schedule(best, curves)),
        ],
    )


def _name(row: Row) -> str:
    return words.capital(row["label"] or row["strategy"])


def _summary(best: Row, current: Row, plan_is_guessed: bool) -> str:
    plan = f"“{_name(best)}”"
    if best["strategy"] == "optimum" and best["cleanings"] is not None:
        work = words.count(best["cleanings"], "cleaning"), words.count(best["dockings"], "docking")
        plan = f"a schedule of {work[0]} and {work[1]}, each timed for least cost"
    text = f"Over {words.count(best['years'], 'year')} the cheapest allowed strategy is {plan}"
    if best is current or (best["saving"] or 0) < 1:
        return f"{text}."
    verb = "saves about" if best["evidence"] == "log" else "may save about"
    spread = words.bracket(words.saving_range(best["saving_low"], best["saving_high"], best["currency"]))
    against = _name(current).removeprefix("Current plan: ")
    plan_is_guessed = best["baseline"] == "assumed" if best.get("baseline") else plan_is_guessed
    against = f"which is guessed to be {against}" if plan_is_guessed else against
    against = f"which by its habit is {against}" if best.get("baseline") == "habit" else against
    saving = words.money(best["saving"], best["currency"], 2)
    return f"{text}. It {verb} {saving}{spread} against the current plan, {against}."


def _caveats(best: Row, current: Row, guesses: set[str]) -> str:
    sentences = [f"This is a forecast that rests on {BASIS[best['evidence']]}."]
    if guesses & {"costs.cleaning", "costs.docking"}:
        sentences.append("The costs of hull work are guesses.")
    # A scenario's boat has no installed power to hold her to.
    if (most := current["max_power_increase_pct"] or 0) > _MOST_SPARE_POWER_PCT and not best.get("baseline"):
        sentences.append(
            f"The current plan is taken to hold the speed even at {words.percent(most, 0)} more power, where a real "
            "ship would slow down or be cleaned."
        )
    if best["evidence"] != "log":
        sentences.append("Use the figures to rank the strategies, not to budget.")
    if (best["dockings"] or 0) < (current["dockings"] or 0) and "max_docking_interval_months" in guesses:
        sentences.append(
            "The cheapest strategy docks less often than the current plan. If surveys or repairs forbid that, set "
            "max_docking_interval_months."
        )
    if best["grooming_cost"]:
        sentences.append("Grooming is taken to reach the whole hull and not to wear the paint, which flatters it.")
    return " ".join(sentences)


def _cost_chart(rows: Sequence[Row]) -> Chart:
    """Fuel that a clean hull would burn anyway is left out: it would dwarf the differences."""
    parts = [("Fuel lost to fouling", _lost_fuel_costs(rows), charts.RUST)]
    parts += [(name, [sum(row[key] or 0 for key in keys) for row in rows], colour) for name, keys, colour in _WORK]
    names = [_name(row) + ("" if row["is_allowed"] else " *") for row in rows]
    caption = "Shorter is cheaper. Fuel that a clean hull would burn anyway is left out. Grooming is a gentle wipe."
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
        *(Field(key) for key in ("saving_low", "saving_high")),
        Field("is_allowed", "Allowed", words.yes_no),
        *(Field(f"{kind}_cost") for kind in _COSTS),
        *(Field(key) for key in ("currency", "coating", "years", "evidence", "extrapolated")),
    ]
    caption = "The total includes all main-engine fuel; the saving is against the current plan. The cheapest is marked."
    return grid("Strategies", "strategies", fields, rows, caption=caption, highlight=lambda row: row["is_cheapest"])


def _schedule(best: Row, curves: pd.DataFrame) -> Block:
    work = curves[(curves["strategy"] == best["strategy"]) & curves["work"].notna()].sort_values("month_number")
    if work["start_date"].notna().all():
        when = Field("start_date", "When", words.month)
        caption = "The advice above holds the next docking fixed, so its next cleaning can fall elsewhere."
    else:
        when, caption = Field("month_number", "When", words.month_of_life), "Year 1 starts with a new coating."
    return grid(_name(best), "schedule", [when, Field("work", "Work", labels.event)], records(work), caption=caption)


def _lost_fuel_costs(rows: Sequence[Row]) -> list[float]:
    """Less one clean-hull bill for all, so that the bars differ by exactly what the total costs do."""
    bills = [(row["fuel_cost"] or 0) + (row["carbon_cost"] or 0) for row in rows]
    least, cleanest = min(zip(bills, rows, strict=True), key=lambda pair: pair[0])
    lost_share = max(cleanest["lost_fuel_t"] or 0, 0) / cleanest["fuel_t"] if cleanest["fuel_t"] else 0
    return [bill - least * (1 - lost_share) for bill in bills]
