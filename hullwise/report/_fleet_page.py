"""The fleet's page: a work list, sisters side by side, and the money lost."""

from collections.abc import Sequence

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._answer import step_words
from hullwise.report._blocks import Chart, Field, Grid, Page, Row, Section, Text
from hullwise.report._results import Results, total
from hullwise.report._sisters import sister_charts
from hullwise.schema import records

_FILES_TABLES = ("ais_files", "weather_files", "hourly_files", "log_files", "curve_files", "event_files", "mrv_files")
_MOST_BARS = 15
_MOST_NAMED = 2
_COLOURS = {"measured": charts.RUST, "lower_bound": charts.AMBER, "prior": charts.PALE}
_ORDERS = {"clean": "clean {}", "inspect": "inspect {}", "polish": "polish the propeller of {}", "dock": "dock {}"}


def fleet_page(results: Results, ships: Sequence[Row], credits: Sequence[str]) -> Page:
    """`ships` are the rows of `vessel_reports` in the order of their rank."""
    priced = [ship for ship in ships if ship["lost_cost"] is not None]
    dated = [ship for ship in ships if ship["as_of"]]
    subtitle = words.count(len(ships), "ship")
    if dated:
        subtitle += f" · Data {words.period(min(s['first_date'] for s in dated), max(s['as_of'] for s in dated))}"
    if monthly := len(results.table("assessed_until")):
        subtitle += f" · {words.count(monthly, 'unlisted ship')} assessed by finished months"
    refused = [
        Text(row["message"] or row["file"], "caution")
        for table in _FILES_TABLES
        for row in records(results.table(table))
        if row["status"] == "refused"
    ]
    charted = any(ship.charted for ship in results.ships())
    work = sorted(ships, key=_urgency)
    sections = [
        Section("ships", "What to do next", [_table(work, results) if ships else None]),
        Section("sisters", "Sisters side by side", sister_charts(results, ships) if charted else []),
        Section("lost", "Money lost so far", [_chart(priced) if charted and len(priced) > 1 else None]),
        Section("refused", "Files that could not be read", refused),
    ]
    return Page(
        "fleet",
        "The fleet",
        subtitle,
        "fleet",
        {"The hulls": _state(ships), "The cost": _cost(priced, len(ships)), "What to do": _action(work)},
        [section for section in sections if any(section.blocks)],
        credits=credits,
        simulated=bool(ships) and all(ship["simulated"] for ship in ships),
    )


def _name(ship: Row) -> str:
    unmarked = ship["simulated"] and "simulated" not in ship["name"].lower()
    return f"{ship['name']} (simulated)" if unmarked else ship["name"]


def _state(ships: Sequence[Row]) -> str:
    if not ships:
        return "No ship is listed, and no data has been read yet."
    measured = [ship for ship in ships if ship["speed_loss_pct"] is not None]
    if not measured:
        return "No hull's fouling has been measured: that takes some months of a ship's on-board log."
    worst = max(measured, key=lambda ship: ship["speed_loss_pct"])
    figure = f"{words.percent(worst['speed_loss_pct'])} in {words.month(worst['speed_loss_month'])}"
    finding = f"{'the highest latest figure' if len(measured) > 1 else 'it'} was {figure}, on {_name(worst)}"
    return f"Speed loss is measured on {len(measured)} of {words.count(len(ships), 'ship')}: {finding}."


def _cost(priced: Sequence[Row], fleet_size: int) -> str:
    if not priced:
        return "What fouling costs cannot be estimated from the data so far."
    currency = priced[0]["currency"]
    simulated = sum(ship["simulated"] for ship in priced)
    who = words.count(len(priced), "simulated ship" if simulated == len(priced) else "ship")
    who += f" ({simulated} of them simulated)" if 0 < simulated < len(priced) else ""
    who += " with enough data" if len(priced) < fleet_size else ""
    logged = [ship for ship in priced if ship["evidence"] == "log"]
    if len(logged) == len(priced):
        basis = "based on on-board logs"
    elif logged:
        measured = words.money(total(logged, "lost_cost"), currency, 2)
        basis = f"of which {measured} is based on on-board logs and the rest on models"
    else:
        basis = "based on models with no measurement of fouling"
    lost = words.money(total(priced, "lost_cost"), currency, 2)
    as_of = words.day(max(ship["as_of"] for ship in priced))
    verb = "cost" if len(logged) == len(priced) else "may have cost"
    return f"Up to {as_of} fouling {verb} {who} about {lost}, {basis}."


def _action(ships: Sequence[Row]) -> str:
    if not ships:
        return "Put AIS files in inbox/ais/, or list a ship in fleet.toml and add its log, and run Hullwise again."

    def named(step: str) -> str:
        names = [_name(ship) for ship in ships if ship["next_step"] == step]
        if len(names) > _MOST_NAMED:
            return f"{words.count(len(names), 'ship')}, {names[0]} first"
        return words.listing(names) if names else ""

    if parts := [order.format(names) for step, order in _ORDERS.items() if (names := named(step))]:
        return f"As of each ship's last data, {'; '.join(parts)}."
    if all(ship["verdict"] == "not enough evidence" for ship in ships):
        return "There is not enough evidence to advise on any ship; each page says what is lacking."
    return "As of each ship's last data, no hull needs work now."


def _urgency(ship: Row) -> tuple[float, bool, float, int]:
    waits = ship["next_step"] not in _ORDERS
    return -(ship["waiting_cost"] or 0), waits, -(ship["fouling_monthly_cost"] or 0), ship["rank"] or 10**9


def _table(ships: Sequence[Row], results: Results) -> Grid:
    currency = ships[0]["currency"]
    advice = {row["mmsi"]: row for row in records(results.table("cleaning_advice"))}
    rows = [
        {**s, "title": _name(s), "page": f"{s['mmsi']}.html", "step": step_words(s)}
        | {"waiting": _amount(s, "waiting_cost", "0"), "monthly": _amount(s, "fouling_monthly_cost", "none clear")}
        | {"loss": _loss(s, advice.get(s["mmsi"], {}))}
        for s in ships
    ]
    fields = [
        Field("title", "Ship", link_key="page", exported=False),
        *(Field(key) for key in ("rank", "mmsi", "name", "simulated", "next_step")),
        Field("step", "Next step", exported=False),
        Field("waiting", f"A month's wait costs ({currency})", exported=False, align_right=True),
        Field("loss", "Speed loss (%)", exported=False, align_right=True),
        Field("monthly", f"Fouling costs a month ({currency})", exported=False, align_right=True),
        Field("basis", "Rests on", labels.basis),
        Field("as_of", "Data up to", words.short_day),
        *(Field(key) for key in ("waiting_cost", "speed_loss_pct", "fouling_monthly_cost", "evidence", "first_date")),
        *(Field(key) for key in ("lost_cost", "lost_low_cost", "lost_high_cost", "lost_fuel_t", "lost_co2_t")),
        *(Field(key) for key in ("verdict", "best_date", "saving", "currency")),
    ]
    caption = "Ordered by what waiting costs: the cheapest schedule that starts a month later, against the cheapest."
    if any(ship["basis"] not in ("measured", None) for ship in ships):
        caption += " “Perhaps” marks what was not wholly measured; such a ship's place in the order is a guess too."
    return Grid("Select a ship for its report", "ranking", fields, rows, caption)


def _perhaps(ship: Row) -> str:
    return "" if ship["basis"] == "measured" else "perhaps "


def _loss(ship: Row, advice: Row) -> str | None:
    loss_pct = advice.get("speed_loss_pct")
    return None if loss_pct is None else _perhaps(ship) + words.number(loss_pct, 1)


def _amount(ship: Row, key: str, nothing: str) -> str | None:
    if not ship[key]:
        return None if ship[key] is None else nothing
    return _perhaps(ship) + words.about(ship[key], 2)


def _chart(priced: Sequence[Row]) -> Chart:
    top = priced[:_MOST_BARS]
    parts = [
        (labels.basis(basis), [s["lost_cost"] if s["basis"] == basis else None for s in top], colour)
        for basis, colour in _COLOURS.items()
        if any(ship["basis"] == basis for ship in top)
    ]
    figure = charts.ranking([_name(ship) for ship in top], parts, f"Lost so far ({top[0]['currency']})")
    figure["layout"] |= {"showlegend": True, "height": 110 + 40 * len(top)}
    caption = f"The {len(top)} ships that lost most. " * (len(priced) > len(top))
    caption += "Each loss is for the time that the ship's own data covers, so a longer record ranks higher."
    return Chart("Money lost to fouling, by what the figure rests on", figure, caption)
