"""The report stage: a page for each ship and one for the fleet."""

import importlib.metadata
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.ais.tables import AIS_FILES
from hullwise.report._results import Results, ships_to_chart
from hullwise.report.fleet import write_fleet_page, write_reports, write_ship_pages
from hullwise.report.tables import CHARTED_SHIPS, SHIP_PAGES, VESSEL_REPORTS
from hullwise.settings import Fleet
from resources.home import Home
from resources.store import Store

_POSITION = ("mmsi", "time", "lat", "lon", "sog_kn")
_SOURCES = ("track_source", "wind_source", "wave_source", "current_source", "sea_temp_source")


def _pages_exist(home: Home) -> bool:
    pages = Store(home).read(SHIP_PAGES, columns=["report_file"])["report_file"]
    return all((home.root / page).is_file() for page in pages)


def _libraries(home: Home, fleet: Fleet, month: object) -> list[str]:
    return [importlib.metadata.version(name) for name in ("hullwise", "plotly")]


def _ais_layouts(home: Home) -> pd.DataFrame:
    """One file of each layout. The pages' credits need no more, so another day's file leaves them fresh."""
    return Store(home).read(AIS_FILES).query("rows_kept > 0").drop_duplicates("layout")


def _frames(arguments: dict[str, Any]) -> dict[str, pd.DataFrame]:
    return {name: value for name, value in arguments.items() if isinstance(value, pd.DataFrame)}


def _headline(reports: pd.DataFrame) -> dict[str, Any]:
    worst = reports.sort_values(["rank", "mmsi"]).iloc[0]
    figures = {
        "fleet report": "reports/index.html",
        "ships": len(reports),
        "simulated ships": int(reports["simulated"].sum()),
        "ships to clean now": int(reports["verdict"].eq("clean now").sum()),
    }
    sums = {"lost_cost": f"money lost ({worst['currency']})", "lost_fuel_t": "fuel lost (t)", "lost_co2_t": "CO2 (t)"}
    figures |= {label: round(reports[key].sum()) for key, label in sums.items() if reports[key].notna().any()}
    return figures | {f"first ship: {key}": worst[key] for key in ("name", "state", "cost", "action", "report_file")}


@table_asset(
    CHARTED_SHIPS, group="report", settings=("vessels.mmsi",), columns={"operating_daily": ("mmsi", "observed_h")}
)
def charted_ships(operating_daily: pd.DataFrame, fleet: Fleet) -> pd.DataFrame:
    """The ships whose pages carry the chart library, which adds 5 MB to each."""
    return pd.DataFrame({"mmsi": ships_to_chart(operating_daily.groupby("mmsi")["observed_h"].sum(), fleet)})


@table_asset(
    SHIP_PAGES,
    group="report",
    by_ship=True,
    by_finished_months=True,
    settings=("prices", "vessels.mmsi", "vessels.events"),
    after=("ais_files",),
    inputs=lambda home, fleet, month: [_libraries(home, fleet, month), sorted(_ais_layouts(home)["layout"])],
    intact=_pages_exist,
    reads_labels=True,
    columns={
        "fused_hourly": (*_POSITION, "coverage_share", *_SOURCES),
        "assessed_until": ("mmsi",),
        "ship_log": (*_POSITION, "interval_s"),
        "speed_loss": ("mmsi", "time", "method", "speed_loss_pct"),
    },
)
def ship_pages(
    *,
    vessels: pd.DataFrame,
    assessed_until: pd.DataFrame,
    hourly_files: pd.DataFrame,
    log_files: pd.DataFrame,
    fused_hourly: pd.DataFrame,
    ship_log: pd.DataFrame,
    fuel_calibration: pd.DataFrame,
    fuel_totals: pd.DataFrame,
    fuel_voyages: pd.DataFrame,
    speed_models: pd.DataFrame,
    speed_scores: pd.DataFrame,
    speed_importance: pd.DataFrame,
    grey_box_totals: pd.DataFrame,
    twin_models: pd.DataFrame,
    speed_loss: pd.DataFrame,
    speed_loss_daily: pd.DataFrame,
    speed_loss_monthly: pd.DataFrame,
    speed_loss_trends: pd.DataFrame,
    speed_loss_changes: pd.DataFrame,
    speed_loss_recoveries: pd.DataFrame,
    speed_loss_ks_tests: pd.DataFrame,
    iso_filters: pd.DataFrame,
    iso_indicators: pd.DataFrame,
    fouling_calibration: pd.DataFrame,
    hull_condition: pd.DataFrame,
    hull_events: pd.DataFrame,
    fouling_monthly: pd.DataFrame,
    lifetime_strategies: pd.DataFrame,
    lifetime_curves: pd.DataFrame,
    lifetime_assumptions: pd.DataFrame,
    cleaning_advice: pd.DataFrame,
    cleaning_options: pd.DataFrame,
    cleaning_forecast: pd.DataFrame,
    charted_ships: pd.DataFrame,
    fleet: Fleet,
    home: Home,
) -> pd.DataFrame:
    """A self-contained page for each ship in `reports/`."""
    return write_ship_pages(Results(_frames(locals()) | {"ais_files": _ais_layouts(home)}, fleet), home.reports)


@table_asset(
    VESSEL_REPORTS,
    group="report",
    settings=("prices", "vessels.mmsi"),
    inputs=_libraries,
    intact=lambda home: (home.reports / "index.html").is_file(),
    reads_labels=True,
    headline=_headline,
    called_as=lambda *, fleet, home, **tables: write_reports(_frames(tables), fleet, home.reports),
)
def vessel_reports(
    *,
    ship_pages: pd.DataFrame,
    assessed_until: pd.DataFrame,
    charted_ships: pd.DataFrame,
    vessels: pd.DataFrame,
    hull_condition: pd.DataFrame,
    hull_events: pd.DataFrame,
    cleaning_advice: pd.DataFrame,
    ais_files: pd.DataFrame,
    weather_files: pd.DataFrame,
    hourly_files: pd.DataFrame,
    log_files: pd.DataFrame,
    curve_files: pd.DataFrame,
    event_files: pd.DataFrame,
    mrv_files: pd.DataFrame,
    fleet: Fleet,
    home: Home,
) -> pd.DataFrame:
    """Each ship's three sentences and headline figures, and the fleet's work list in `reports/index.html`."""
    return write_fleet_page(Results(_frames(locals()), fleet), ship_pages, home.reports)
