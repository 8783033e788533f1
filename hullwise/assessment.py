"""One ship from her log to her page, with no home and no Dagster."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import pandas as pd

from hullwise.atomic import replacing
from hullwise.condition.evidence import LogResults
from hullwise.condition.fleet import rates_of_ships
from hullwise.condition.rows import stored_conditions
from hullwise.fuel.calibration import calibrate, fuel_basis
from hullwise.fuel.logged import logged_fuel
from hullwise.fuel.tables import FUEL_CALIBRATION, FUEL_HOURLY, FUEL_TOTALS, FUEL_VOYAGES, VESSELS
from hullwise.fuel.totals import period_totals, voyage_totals
from hullwise.logs.read import as_ship_log
from hullwise.operating.days import days_by_ship
from hullwise.operating.observed import operating_days
from hullwise.operating.tables import OPERATING_DAILY
from hullwise.report._answer import LABELS, summarise
from hullwise.report._charts import to_plotly
from hullwise.report._page import render
from hullwise.report._results import Results, ShipResults
from hullwise.report._sections import condition as condition_section
from hullwise.report._ship_page import ship_page
from hullwise.schema import records
from hullwise.settings import Fleet
from hullwise.ship import Ship
from hullwise.speedloss.analysis import analyse
from hullwise.stages import decide, estimate_conditions
from hullwise.weather.tables import FUSED_HOURLY


@dataclass(frozen=True, repr=False)
class Assessment:
    """What `assess` found. It prints as three sentences, and a notebook shows them."""

    ship: Ship
    tables: Mapping[str, pd.DataFrame]
    """Every table that the pipeline would make of this log, by name."""
    remarks: tuple[str, ...] = ()
    """What the reader left out of the log, or assumed."""

    @property
    def condition(self) -> pd.DataFrame:
        """As `hull_condition`: the loss against a clean hull by month, with twelve months of forecast."""
        return self.tables["hull_condition"]

    @property
    def events(self) -> pd.DataFrame:
        """As `hull_events`."""
        return self.tables["hull_events"]

    @cached_property
    def advice(self) -> SimpleNamespace:
        """The fields of `cleaning_advice`; None where one is not known."""
        return SimpleNamespace(**records(self.tables["cleaning_advice"])[0])

    @cached_property
    def summary(self) -> dict[str, Any]:
        """As a row of `vessel_reports`, without its rank and file."""
        return summarise(self._results)

    @property
    def sentences(self) -> tuple[str, str, str]:
        """The hull, the cost, and what to do."""
        return self.summary["state"], self.summary["cost"], self.summary["action"]

    def to_html(self, path: Path | str | None = None) -> str:
        """The ship's page, which needs no other file. With `path` it is written there too."""
        html = render(ship_page(self._results, self.summary))
        if path is not None:
            with replacing(Path(path)) as partial:
                partial.write_bytes(html.encode("utf-8", "replace"))
        return html

    def plot(self) -> Any:
        """The page's chart of the condition and its forecast, as a Plotly figure."""
        if self.condition.empty:
            raise ValueError(f"There is nothing to plot. {self.sentences[0]}")
        return to_plotly(condition_section.chart(self._results).figure)

    def __repr__(self) -> str:
        return "\n".join(self.sentences)

    def _repr_markdown_(self) -> str:
        return "\n\n".join(f"**{label}.** {text}" for label, text in zip(LABELS, self.sentences, strict=True))

    @cached_property
    def _results(self) -> ShipResults:
        fleet = Fleet.model_construct(first_month="", vessels=(self.ship,), prices=self.ship.prices)
        return Results(self.tables, fleet).ships()[0]


def assess(ship: Ship, log: Path | str | pd.DataFrame, sisters: Iterable[Assessment] = ()) -> Assessment:
    """The hull's condition, what fouling costs and when cleaning pays, as `hullwise run` would give them.

    Parameters
    ----------
    ship : Ship
        Her particulars, events, settings and prices. Advice needs her length at least.
    log : path or DataFrame
        Noon reports or a sensor log, under any headers that the reader knows, such as those of `ship_log`. Speed
        loss needs speed and either power or fuel, on 14 days or more within a span of 30 or more.
    sisters : Assessments of other ships, optional
        They inform her prior, as the other ships of a home do.

    Raises
    ------
    InputError
        The log cannot be read safely. The message names the place and the cure.

    References
    ----------
    docs/methods/condition.md and docs/methods/decision.md

    Examples
    --------
    >>> import hullwise
    >>> from hullwise.simulate.fleet import simulate_ship
    >>> made = simulate_ship(1, records="noon", days=800, hull_age_days=0, growth_pct_per_year=6, events=[])
    >>> ship = hullwise.Ship(**made.particulars, events=made.events, simulated=True, speed_loss={"compare_with": []})
    >>> result = hullwise.assess(ship, made.log)
    >>> result.advice.verdict, result.advice.basis
    ('clean now', 'measured')
    """
    ship_log = as_ship_log(log, ship)
    ship = ship.with_filed(ship_log.attrs["events"])
    remarks, ship_log.attrs = tuple(ship_log.attrs["remarks"]), {}
    tables = {"ship_log": ship_log, **_fuel_tables(ship, ship_log)}
    tables |= analyse(ship.with_records(ship_log, curves=ship.curves), ship.mmsi)
    days = list(days_by_ship(tables["operating_daily"], [ship]))
    evidence = LogResults(tables["twin_models"], tables["speed_loss_daily"], tables["speed_loss_changes"]).of
    tables["fouling_rates"] = rates_of_ships(days, evidence)
    # Ships made without an MMSI all have 0, so the sisters are numbered afresh.
    others = [s.tables["fouling_rates"].assign(mmsi=-n) for n, s in enumerate(sisters, 1) if s.ship != ship]
    tables |= estimate_conditions(days, evidence, pd.concat(others) if others else None)
    stored = (tables[name] for name in ("fouling_calibration", "fouling_cleanings", "hull_condition"))
    basis = fuel_basis(tables["fuel_calibration"], tables["vessels"])
    return Assessment(ship, tables | decide(stored_conditions(days, *stored), basis, tables["fuel_totals"]), remarks)


def _fuel_tables(ship: Ship, ship_log: pd.DataFrame) -> dict[str, pd.DataFrame]:
    def model(_mmsi: int) -> Any:
        return ship.fuel_model

    vessels, track, modelled = (
        VESSELS.conform(pd.DataFrame([ship.particulars])),
        FUSED_HOURLY.empty(),
        FUEL_HOURLY.empty(),
    )
    calibration = calibrate(track, vessels, {ship.mmsi: ship.calibration}, model, ship_log=ship_log)
    calibration = FUEL_CALIBRATION.conform(calibration)
    logged = logged_fuel(ship_log, vessels, model, calibration)
    return {
        "vessels": vessels,
        "fuel_calibration": calibration,
        "fuel_totals": FUEL_TOTALS.conform(period_totals(modelled, vessels, logged)),
        "fuel_voyages": FUEL_VOYAGES.conform(voyage_totals(modelled, model, logged)),
        "operating_daily": OPERATING_DAILY.conform(operating_days(track, modelled, ship_log, vessels, calibration)),
    }
