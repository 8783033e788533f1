"""Measured ships of one type and length, against the time since their last docking."""

from collections.abc import Sequence

from hullwise import words
from hullwise.condition.prior import are_sisters, kinship
from hullwise.report import _charts as charts
from hullwise.report._blocks import Block, Chart, Row
from hullwise.report._results import Results, ShipResults
from hullwise.units import DAYS_PER_MONTH

_MOST_CHARTS = 12


def sister_charts(results: Results, summaries: Sequence[Row]) -> list[Block]:
    measured = {row["mmsi"] for row in summaries if row["evidence"] == "log"}
    classes: list[list[ShipResults]] = []
    for ship in (ship for ship in results.ships() if ship.mmsi in measured and _dockings(ship)):
        own = next((c for c in classes if are_sisters(kinship(c[0].vessel), kinship(ship.vessel))), None)
        if own is None:
            classes.append([ship])
        else:
            own.append(ship)
    return [_chart(ships) for ships in sorted(classes, key=len, reverse=True)[:_MOST_CHARTS] if len(ships) > 1]


def _dockings(ship: ShipResults) -> list[Row]:
    return [event for event in ship.rows("hull_events") if event["kind"] == "dry-dock"]


def _chart(ships: Sequence[ShipResults]) -> Chart:
    traces = []
    for index, ship in enumerate(ships):
        points: list[tuple[float | None, float | None]] = []
        for row in (row for row in ship.rows("hull_condition") if not row["is_forecast"]):
            # The month of a docking is a mean of two hulls, and breaks the line.
            docked = [event["date"] for event in _dockings(ship) if event["date"].replace(day=1) <= row["month"]]
            days = (row["month"] - docked[-1]).days if docked else -1
            points.append((days / DAYS_PER_MONTH + 0.5, row["speed_loss_pct"]) if days >= 0 else (None, None))
        name = ship.name + " (simulated)" * (ship.simulated and "simulated" not in ship.name.lower())
        colour = charts.SERIES[index % len(charts.SERIES)]
        traces.append(charts.line(name, (x for x, _ in points), (y for _, y in points), colour))
    vessel = ships[0].vessel
    title = f"{words.capital(vessel['type'].replace('-', ' '))}s of about {words.number(vessel['length_overall_m'])} m"
    figure = charts.figure(traces, "Speed loss (%)", "Months since docking", height=300)
    return Chart(title, figure, "A line for each stretch between dockings. Each ship's page has its range.")
