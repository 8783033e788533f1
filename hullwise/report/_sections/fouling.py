"""What fouling has cost so far, the growth model behind it, and the cleaning advice."""

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._answer import verdict_words
from hullwise.report._blocks import Block, Chart, Field, Figure, Figures, Row, Section, Text, fold, grid
from hullwise.report._results import Ship
from hullwise.report._sections.speed_loss import mid_months

BASIS = {
    "log": "the speed loss measured in the on-board log",
    "ais": "AIS alone, which does not measure fouling",
    "growth_model": "the growth model alone, with no measurement of this hull",
}
_EXTRAPOLATED = (
    "The sea was colder or warmer than the waters that the growth data come from, so the modelled growth is "
    "extrapolated and less certain."
)
_SHARE_SOURCES = words.named(
    {
        "fitted": "Fitted to the measurements",
        "uncertain": "Fitted, but uncertain",
        "stated": "Stated",
        "default": "Assumed",
    }
)


def cost_section(ship: Ship) -> Section:
    months = [row for row in ship.rows("fouling_monthly") if row["lost_cost"] is not None]
    note = (ship.row("fouling_calibration") or {}).get("note")
    if not months:
        cure = (
            (ship.row("cleaning_advice") or {}).get("reason")
            or note
            or "It needs the ship's size, and weeks of its track or log."
        )
        return Section("cost", "Cost of fouling", [Text(f"The cost could not be estimated. {cure}", "gap")])
    evidence = months[-1]["evidence"]
    said = "extrapolat" in (note or "")
    return Section(
        "cost",
        "Cost of fouling",
        [
            Text(f"The extra fuel against a clean hull at the same speeds. It rests on {BASIS[evidence]}."),
            _cost_chart(months) if ship.charted else None,
            Text(note, "small" if evidence == "log" else "caution") if note else None,
            Text(_EXTRAPOLATED, "small") if any(row["extrapolated"] for row in months) and not said else None,
            fold("The growth model", *(_growth_charts(ship) if ship.charted else ()), _cleanings(ship)),
            fold("Losses by month", _losses(months)),
        ],
    )


def advice_section(ship: Ship) -> Section:
    advice = ship.row("cleaning_advice")
    if advice is None:
        reason = "There is no advice yet. It needs the ship's size, and some months of its track or log."
        return Section("advice", "When to clean", [Text(reason, "gap")])
    decided = advice["verdict"] != "not enough evidence"
    return Section(
        "advice",
        "When to clean",
        [
            _advice_figures(advice) if decided else None,
            Text(advice["reason"], "plain" if decided else "gap") if advice["reason"] else None,
        ],
    )


def _advice_figures(advice: Row) -> Figures:
    currency = advice["currency"]
    items = [Figure("Advice", verdict_words(advice), f"as of {words.short_day(advice['as_of'])}")]
    if advice["saving"]:
        spread = words.saving_range(advice["saving_low"], advice["saving_high"], currency)
        items.append(Figure("Saving on the current plan", words.money(advice["saving"], currency, 2), spread))
    if advice["verdict"] != "do not clean" and advice["delay_cost"] is not None:
        delay = words.money(advice["delay_cost"], currency, 2)
        items.append(Figure("A month's delay costs", delay, "after the best date"))
    if advice["cleaning_cost"] is not None:
        items.append(Figure("One cleaning costs", words.money(advice["cleaning_cost"], currency), "with time off hire"))
    return Figures(items)


def _cost_chart(months: list[Row]) -> Chart:
    currency = months[0]["currency"]
    colour = charts.RUST if months[-1]["evidence"] == "log" else "#dba38f"
    bars = charts.monthly_bars("Lost", [r["month"] for r in months], [r["lost_cost"] for r in months], colour)

    def distances(key: str) -> list[float | None]:
        return charts.values(None if row[key] is None else abs(row[key] - row["lost_cost"]) for row in months)

    whiskers = {"array": distances("lost_high_cost"), "arrayminus": distances("lost_low_cost")}
    bars["error_y"] = {**whiskers, "color": charts.GREY, "thickness": 1, "width": 0}
    return Chart(
        "Money lost to fouling, by month",
        charts.figure([bars], f"Lost ({currency})", decimals=0, height=280, xaxis=charts.month_axis(len(months))),
        "The thin lines show the plausible range. Time without data adds nothing.",
    )


def _growth_charts(ship: Ship) -> list[Block]:
    days, months = ship.frame("fouling_daily").sort_values("date"), ship.rows("fouling_monthly")
    days = days.iloc[::-3].iloc[::-1]  # the curves are smooth; every third day, ending on the last
    dates = list(days["date"])
    low, high = list(days["power_increase_low_pct"]), list(days["power_increase_high_pct"])
    power = [
        charts.band("Plausible range", dates, low, high, charts.NAVY),
        charts.line("Modelled", dates, days["power_increase_pct"], charts.NAVY),
    ]
    caption = "Fouling grows with idle time and warm water (Song et al.), and is set back at each cleaning."
    figure = charts.figure(power, "Extra power (%)", height=290)
    modelled = Chart("Modelled extra power for the same speed", figure, caption) if len(days) > 1 else None
    if all(row["measured_speed_loss_pct"] is None for row in months):
        return [modelled]
    x, measured = mid_months(months), "Measured" if months[-1]["evidence"] == "log" else "Apparent, from AIS"
    traces = [
        charts.dots(measured, x, [row["measured_speed_loss_pct"] for row in months], charts.NAVY, size=7),
        charts.line("Model, fitted", x, [row["modelled_speed_loss_pct"] for row in months], charts.TEAL),
        charts.line(
            "Model as published", x, [r["uncalibrated_speed_loss_pct"] for r in months], charts.GREY, dash="dot"
        ),
    ]
    figure = charts.figure(traces, "Speed loss (%)", height=290)
    return [Chart("Measured against modelled speed loss", figure, "Forecasts use the fitted model."), modelled]


def _cleanings(ship: Ship) -> Block:
    fields = [
        Field("date", "Date", words.short_day),
        Field("kind", "Work", labels.event),
        Field("cleaned_share", "Hull restored", words.share),
        Field("cleaned_share_source", "Source", _SHARE_SOURCES),
    ]
    return grid("Cleanings in the growth model", "modelled-cleanings", fields, ship.rows("fouling_cleanings"))


def _losses(months: list[Row]) -> Block:
    fields = [
        Field("month", "Month", words.short_month),
        Field("coverage_share", "Time covered", words.share),
        Field("power_increase_pct", "Extra power (%)", 1),
        Field("lost_fuel_t", "Fuel lost (t)", 1),
        Field("lost_co2_t", "CO₂ (t)", 1),
        Field("lost_cost", f"Cost ({months[0]['currency']})", words.about, align_right=True),
        Field("lost_low_cost", "Plausible range", words.about, "lost_high_cost", align_right=True),
        Field("evidence", "Rests on", labels.evidence),
        *(Field(key) for key in ("currency", "fuel_t", "fuel_source", "extrapolated")),
    ]
    return grid("Fuel, CO₂ and money lost", "losses", fields, months)
