"""The report stage: a page for each ship and one for the fleet."""

import importlib.metadata
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.report.tables import SHIP_PAGES, VESSEL_REPORTS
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
    VESSEL_REPORTS,
    group="report",
    version="2",
    settings=("prices", "vessels.mmsi", "vessels.events"),
    inputs=lambda home, fleet, month: [importlib.metadata.version(name) for name in ("hullwise", "plotly")],
    intact=_pages_exist,
    reads_labels=True,
    columns={
        "fused_hourly": (*_POSITION, "coverage_share", *_SOURCES),
        "ship_log": (*_POSITION, "interval_s"),
        "speed_loss": ("mmsi", "time", "method", "speed_loss_pct"),
        "fouling_daily": ("mmsi", "date", "power_increase_pct", "power_increase_low_pct", "power_increase_high_pct"),
    },
    headline=_headline,
)
def vessel_reports(
    *,
    vessels: pd.DataFrame,
    ais_files: pd.DataFrame,
    weather_files: pd.DataFrame,
    hourly_files: pd.DataFrame,
    log_files: pd.DataFrame,
    curve_files: pd.DataFrame,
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
    fouling_cleanings: pd.DataFrame,
    fouling_daily: pd.DataFrame,
    fouling_monthly: pd.DataFrame,
    lifetime_strategies: pd.DataFrame,
    lifetime_curves: pd.DataFrame,
    lifetime_assumptions: pd.DataFrame,
    cleaning_advice: pd.DataFrame,
    fleet: Fleet,
    home: Home,
    mrv_files: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A self-contained page for each ship in `reports/`, and `reports/index.html`, which ranks them by money lost."""
    tables = {name: value for name, value in locals().items() if isinstance(value, pd.DataFrame)}
    from hullwise.report.fleet import write_reports

    return write_reports(tables, fleet, home.reports)
