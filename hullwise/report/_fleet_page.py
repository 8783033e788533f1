"""The fleet's page: every ship, ranked by money lost to fouling."""

from collections.abc import Sequence

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._answer import digits, verdict_words
from hullwise.report._blocks import Chart, Field, Grid, Page, Row, Section, Text
from hullwise.report._results import Results, total
from hullwise.schema import records

_FILES_TABLES = ("ais_files", "weather_files", "hourly_files", "log_files", "curve_files", "mrv_files")
_MOST_BARS = 15
_MOST_NAMED = 3
_COLOURS = {"log": charts.RUST, "ais": charts.AMBER, "growth_model": charts.PALE}


def fleet_page(results: Results, ships: Sequence[Row], credits: Sequence[str], charted: bool) -> Page:
    """`ships` are the rows of `vessel_reports` in the order of their rank."""
    priced = [ship for ship in ships if ship["lost_cost"] is not None]
    dated = [ship for ship in ships if ship["as_of"]]
    subtitle = words.count(len(ships), "ship")
    if dated:
        subtitle += f" · Data {words.period(min(s['first_date'] for s in dated), max(s['as_of'] for s in dated))}"
    refused = [
        Text(row["message"] or row["file"], "caution")
        for table in _FILES_TABLES
        for row in records(results.table(table))
        if row["status"] == "refused"
    ]
    ranking = [_table(ships) if ships else None, _chart(priced) if charted and len(priced) > 1 else None]
    sections = [
        Section("ships", "Ships, by money lost", ranking),
        Section("refused", "Files that could not be read", refused),
    ]
    return Page(
        "fleet",
        "The fleet",
        subtitle,
        "fleet",
        {"The hulls": _state(ships), "The cost": _cost(priced, len(ships)), "What to do": _action(ships)},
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
    finding = f"{'the highest' if len(measured) > 1 else 'it'} was {figure}, on {_name(worst)}"
    return f"On-board logs measure the speed loss of {len(measured)} of {words.count(len(ships), 'ship')}: {finding}."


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
    lost = words.money(total(priced, "lost_cost"), currency, 3 if len(logged) == len(priced) else 2)
    as_of = words.day(max(ship["as_of"] for ship in priced))
    verb = "cost" if len(logged) == len(priced) else "may have cost"
    return f"Up to {as_of} fouling {verb} {who} about {lost}, {basis}."


def _action(ships: Sequence[Row]) -> str:
    if not ships:
        return "Put AIS files in inbox/ais/, or list a ship in fleet.toml and add its log, and run Hullwise again."

    def named(verdict: str) -> str:
        names = [
            _name(ship) + ("" if ship["evidence"] == "log" else " (not measured)")
            for ship in ships
            if ship["verdict"] == verdict
        ]
        rest = len(names) - _MOST_NAMED
        return words.listing(names[:_MOST_NAMED] + [words.count(rest, "other")] * (rest > 0)) if names else ""

    orders = {
        "clean now": "clean {} now",
        "clean later": "plan a cleaning for {}",
        "do not clean": "do not clean {} before docking",
    }
    parts = [order.format(names) for verdict, order in orders.items() if (names := named(verdict))]
    if undecided := sum(ship["verdict"] not in orders for ship in ships):
        parts.append(f"there is not enough evidence to advise on {words.count(undecided, 'ship')}")
    return f"As of each ship's last data, {'; '.join(parts)}."


def _table(ships: Sequence[Row]) -> Grid:
    currency = ships[0]["currency"]
    rows = [
        {**s, "title": _name(s), "page": f"{s['mmsi']}.html", "advice": verdict_words(s)}
        | {"lost": _amount(s, "lost_cost"), "monthly": _amount(s, "fouling_monthly_cost")}
        for s in ships
    ]
    fields = [
        Field("title", "Ship", link_key="page", exported=False),
        *(Field(key) for key in ("rank", "mmsi", "name", "simulated")),
        Field("lost", f"Lost so far ({currency})", exported=False, align_right=True),
        Field("lost_cost"),
        Field("monthly", f"A month now ({currency})", exported=False, align_right=True),
        Field("fouling_monthly_cost"),
        Field("speed_loss_pct", "Measured speed loss (%)", 1),
        Field("evidence", "Rests on", labels.evidence),
        Field("advice", "Advice", exported=False),
        Field("as_of", "Data up to", words.short_day),
        *(Field(key) for key in ("first_date", "lost_low_cost", "lost_high_cost", "lost_fuel_t", "lost_co2_t")),
        *(Field(key) for key in ("verdict", "best_date", "saving", "currency")),
    ]
    caption = "Each ship's loss is for the time that its own data covers, so a longer record ranks higher."
    if any(ship["evidence"] not in ("log", None) for ship in ships):
        caption += " “Perhaps” marks a loss that was not measured; such a ship's place in the order is a guess too."
    return Grid("Select a ship for its report", "ranking", fields, rows, caption)


def _amount(ship: Row, key: str) -> str | None:
    if ship[key] is None:
        return None
    return ("" if ship["evidence"] == "log" else "perhaps ") + words.about(ship[key], digits(ship))


def _chart(priced: Sequence[Row]) -> Chart:
    top = priced[:_MOST_BARS]
    parts = [
        (labels.evidence(evidence), [s["lost_cost"] if s["evidence"] == evidence else None for s in top], colour)
        for evidence, colour in _COLOURS.items()
        if any(ship["evidence"] == evidence for ship in top)
    ]
    figure = charts.ranking([_name(ship) for ship in top], parts, f"Lost so far ({top[0]['currency']})")
    figure["layout"] |= {"showlegend": True, "height": 110 + 40 * len(top)}
    caption = f"The {len(top)} ships that lost most." if len(priced) > len(top) else ""
    return Chart("Money lost to fouling, by what the figure rests on", figure, caption)
