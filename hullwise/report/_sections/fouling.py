"""What fouling has cost so far."""

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Row, Section, Text, fold, grid
from hullwise.report._results import ShipResults

BASIS = {
    "log": "the condition measured in the on-board log",
    "inspection": "a diver's look and what real fleets lose",
    "ais": "AIS alone, which does not measure fouling",
    "growth_model": "a model of growth alone, with no measurement of this hull",
}


def cost_section(ship: ShipResults) -> Section:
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
    return Section(
        "cost",
        "Cost of fouling",
        [
            Text(f"The extra fuel against a clean hull at the same speeds. It rests on {BASIS[evidence]}."),
            _cost_chart(months) if ship.charted else None,
            fold("Losses by month", _losses(months)),
        ],
    )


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
        "The thin lines show the plausible range. "
        "Time without data adds nothing, nor does a measured loss that cannot be told from none.",
    )


def _losses(months: list[Row]) -> Block:
    fields = [
        Field("month", "Month", words.short_month),
        Field("coverage_share", "Time covered", words.share),
        Field("power_increase_pct", "Extra power (%)", 1),
        Field("lost_fuel_t", "Fuel lost (t)", 1),
        Field("lost_co2_t", "CO₂ (t)", 1),
        Field("lost_cost", f"Cost ({months[0]['currency']})", words.about, align_right=True),
        Field("lost_low_cost", "Plausible range", words.about, "lost_high_cost", align_right=True),
        Field("basis", "Rests on", labels.basis),
        *(Field(key) for key in ("evidence", "currency", "fuel_t", "fuel_source", "extrapolated")),
    ]
    return grid("Fuel, CO₂ and money lost", "losses", fields, months)
