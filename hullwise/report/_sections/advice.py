"""When to clean: the next cleaning first, then the schedule, with a calculator for the reader's own prices."""

from collections.abc import Sequence

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import wording
from hullwise.report._answer import step_words
from hullwise.report._blocks import Block, Calculator, Chart, Figure, Figures, Row, Section, Text
from hullwise.report._results import ShipResults
from hullwise.schema import records

_TITLE = "When to clean"
_AMOUNTS = ("extra_fuel_t", "extra_cleanings", "extra_off_hire_days", "extra_carbon_cost")


def section(ship: ShipResults) -> Section:
    advice = ship.row("cleaning_advice")
    if advice is None or not advice["reason_code"] or wording.obstacle(advice):
        lacking = "There is no advice yet. It needs the ship's size, and a week of its track or log."
        return Section("advice", _TITLE, [Text((advice or {}).get("reason") or lacking, "gap")])
    options = records(ship.frame("cleaning_options").sort_values("option")) if ship.charted else []
    has_choice = any(option["first_date"] for option in options)
    return Section(
        "advice",
        _TITLE,
        [
            _figures(advice),
            Text(" ".join([wording.action(advice, ship.simulated), *wording.grounds(advice)])),
            _intensity(advice),
            *(Text(caution, "caution") for caution in wording.cautions(advice)),
            _chart(options, advice) if has_choice else None,
            _calculator(ship, options, advice) if has_choice else None,
        ],
    )


def _figures(advice: Row) -> Figures:
    def money(key: str) -> str:
        return words.money(advice[key], advice["currency"], 2)

    items = [Figure("Next step", step_words(advice), f"as of {words.short_day(advice['as_of'])}")]
    if advice["best_date"]:
        saves = "saves" if advice["verdict"] in ("clean now", "clean later") else "may save"
        note = f"before {wording.until(advice)}{words.bracket(wording.next_saving_range(advice))}"
        items.append(Figure(f"The next cleaning {saves}", money("next_saving"), note))
        if advice["payback_date"]:
            cost = f"at {money('cleaning_cost')} with off-hire"
            items.append(Figure("It has paid for itself by", words.short_month(advice["payback_date"]), cost))
    if advice["reason_code"] != "docking_due":
        items.append(Figure("It pays at any price up to", money("break_even_cost"), "with off-hire"))
    return Figures(items)


def _intensity(advice: Row) -> Text | None:
    if advice["cii_without_g_nm"] is None:
        return None

    def figure(case: str) -> str:
        return words.number(advice[f"cii_{case}_g_nm"], 2) + words.bracket(advice[f"cii_rating_{case}"] or "")

    text = f"The carbon intensity (CII) of the next twelve months would be about {figure('without')} without a cleaning"
    if figure("with") != figure("without"):
        text += f", and {figure('with')} as advised"
    return Text(f"{text}. It is scaled from her last CII under Fuel, and has that figure's limits.")


def _chart(options: Sequence[Row], advice: Row) -> Chart:
    """`calculator.js` draws the same curve for other prices."""
    most, by_date = max(option["saving"] for option in options), {}
    for option in sorted((o for o in options if o["first_date"]), key=lambda o: (o["first_date"], o["saving"])):
        by_date[option["first_date"]] = most - option["saving"]
    never = most - next(option["saving"] for option in options if not option["first_date"])
    ends = [min(by_date), max(by_date)]
    traces = [
        charts.line("First cleaning on that date", by_date, by_date.values(), charts.NAVY, marked=True),
        charts.line("No cleaning", ends, [never] * 2, charts.GREY, dash="dot"),
    ]
    axis = {"rangemode": "tozero"}
    figure = charts.figure(traces, f"Extra cost ({advice['currency']})", decimals=0, height=300, yaxis=axis)
    caption = (
        f"Expected cost of fuel and cleanings before {wording.docking(advice)}, over that of the cheapest schedule."
    )
    return Chart("What the date of the next cleaning costs", figure, caption)


def _calculator(ship: ShipResults, options: Sequence[Row], advice: Row) -> Block:
    used, currency = {row["setting"]: row["value"] for row in ship.rows("lifetime_assumptions")}, advice["currency"]
    fuel = used.get("fuel_per_t") or used.get("prices.fuel_per_t")
    fuel = fuel or 1000 * used["prices.fuel_per_l"] / used["prices.fuel_density_kg_l"]
    prices = (
        ("fuel", f"Fuel ({currency}/t)", fuel),
        ("quotation", f"A cleaning ({currency})", used["costs.cleaning"]),
        ("off-hire", f"Off-hire ({currency}/day)", used["costs.off_hire_per_day"]),
    )
    rows = [
        [option["first_date"] and f"{option['first_date']}", option["cleanings"], *(option[key] for key in _AMOUNTS)]
        for option in options
    ]
    caption = f"The saving is the whole schedule's, against {wording.baseline(advice)}. The text above stays as it is."
    return Calculator(prices, {"currency": currency, "options": rows}, caption)
