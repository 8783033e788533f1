"""One ship's page: the answer first, then the evidence for it."""

from dataclasses import replace

from hullwise import words
from hullwise.report._answer import LABELS, headline_figures
from hullwise.report._blocks import Page, Row, Section
from hullwise.report._results import ShipResults
from hullwise.report._sections import (
    advice,
    assumptions,
    condition,
    data,
    fouling,
    fuel,
    methods,
    speed_loss,
    speed_model,
    strategies,
)


def ship_page(ship: ShipResults, summary: Row) -> Page:
    sections = [
        condition.section(ship),
        advice.section(ship),
        fouling.cost_section(ship),
        strategies.section(ship),
        fuel.section(ship),
        data.section(ship),
        Section(
            "models", "Model quality", [*methods.blocks(ship), speed_loss.evidence(ship), *speed_model.blocks(ship)]
        ),
        assumptions.section(ship),
    ]
    page = Page(
        "ship",
        ship.name,
        _subtitle(ship, summary),
        str(ship.mmsi),
        dict(zip(LABELS, (summary["state"], summary["cost"], summary["action"]), strict=True)),
        [section for section in sections if any(section.blocks)],
        headline_figures(ship, summary),
        simulated=ship.simulated,
    )
    has_map = any("aspect" in chart.figure["layout"].get("meta", {}) for chart in page.charts)
    return replace(page, credits=[*assumptions.data_credits(ship), *assumptions.other_credits(ship, has_map)])


def _subtitle(ship: ShipResults, summary: Row) -> str:
    vessel, parts = ship.vessel, []
    if vessel["type"] and vessel["type_source"] != "estimated":
        parts.append(words.capital(vessel["type"]))
    elif vessel["ais_ship_type"]:
        parts.append(vessel["ais_ship_type"])
    if vessel["length_overall_m"] and vessel["length_overall_m_source"] != "estimated":
        parts.append(f"{words.number(vessel['length_overall_m'])} m")
    if ship.mmsi:
        parts.append(f"MMSI {ship.mmsi:09d}")
    if summary["as_of"]:
        parts.append(f"Data {words.period(summary['first_date'], summary['as_of'])}")
    if ship.rows("assessed_until"):
        parts.append("Renewed when a month is finished; list this ship in fleet.toml to follow her by the day")
    return " · ".join(parts)
