"""The speed-loss stage: models of the expected speed, the loss against them, and how it moves over time."""

import importlib.metadata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from assets.stage import table_asset
from hullwise.errors import InputError
from hullwise.logs.weather import FUSED_COLUMNS, with_weather
from hullwise.settings import Fleet, Vessel
from hullwise.ship import fleet_ships
from hullwise.speedloss import tables
from hullwise.speedloss.ship import ShipData
from resources.code import code_digest
from resources.home import Home
from resources.store import Store

if TYPE_CHECKING:
    from hullwise.speedloss._models import ShipModels

_CURVE_SETTINGS = ("vessels.speed_power_curves", "vessels.curve_file")
_OVER_TIME: dict[str, Any] = {
    "group": "speed_loss",
    "by_ship": True,
    "settings": ("vessels.events", "vessels.speed_loss"),
}
_FROM_RECORDS: dict[str, Any] = {**_OVER_TIME, "settings": (*_OVER_TIME["settings"], *_CURVE_SETTINGS)}


def _curve_names(fleet: Fleet) -> list[str]:
    return sorted({vessel.speed_power_curves for vessel in fleet.vessels if vessel.speed_power_curves})


def _curve_signatures(home: Home, fleet: Fleet, _month: object = None) -> dict[str, str]:
    return home.signature(home.root / name for name in _curve_names(fleet))


def _libraries() -> list[str]:
    """Stored models are only valid for the versions that wrote them."""
    return [
        code_digest("hullwise.speedloss.fleet"),
        *map(importlib.metadata.version, ("scikit-learn", "pandas", "numpy")),
    ]


def _curves(home: Home, vessel: Vessel) -> pd.DataFrame | InputError:
    from hullwise.logs.curves import read_curves

    try:
        return read_curves(home.root / str(vessel.speed_power_curves), vessel.curve_file)
    except InputError as error:
        return error


def _usable_curves(home: Home, vessel: Vessel) -> pd.DataFrame | None:
    curves = _curves(home, vessel) if vessel.speed_power_curves else None
    return None if isinstance(curves, InputError) else curves


def _ships(fleet: Fleet) -> Callable[[int], ShipData]:
    return lambda mmsi: ShipData(events=fleet.vessel(mmsi).events, settings=fleet.vessel(mmsi).speed_loss)


def _records(
    wanted: pd.Series,
    ship_log: list[Path],
    fused_hourly: list[Path],
    vessels: pd.DataFrame,
    fleet: Fleet,
    home: Home,
    log_weather: list[Path],
) -> Iterator[tuple[int, ShipData]]:
    from hullwise.speedloss.fleet import records_by_ship

    particulars = vessels.set_index("mmsi")
    ships = wanted.unique().tolist()
    along_logs = records_by_ship(ships, [], log_weather)
    for (mmsi, log, hours), (*_, met) in zip(records_by_ship(ships, ship_log, fused_hourly), along_logs, strict=True):
        log = with_weather(log, hours, met) if len(met) else log
        vessel = fleet.vessel(mmsi)
        usable = _usable_curves(home, vessel)
        yield mmsi, ShipData(log, hours, particulars.loc[mmsi].to_dict(), vessel.events, usable, vessel.speed_loss)


def _stored(twin_models: pd.DataFrame, mmsi: int, home: Home) -> "ShipModels":
    from hullwise.speedloss.fleet import load

    return load(home.models_dir / twin_models.loc[twin_models["mmsi"] == mmsi, "model_file"].iloc[0])


def _models_exist(home: Home) -> bool:
    files = Store(home).read(tables.TWIN_MODELS, columns=["model_file"])["model_file"].dropna().unique()
    return all((home.models_dir / name).is_file() for name in files)


@table_asset(
    tables.CURVE_FILES,
    group="speed_loss",
    kind="files",
    settings=_CURVE_SETTINGS,
    inputs=_curve_signatures,
)
def curve_files(fleet: Fleet, home: Home) -> pd.DataFrame:
    """The sea-trial curves that fleet.toml names. A ship whose file is refused is treated as having none."""
    read = {ship.speed_power_curves: _curves(home, ship) for ship in fleet.vessels if ship.speed_power_curves}
    return pd.DataFrame(
        {"file": name, "status": "refused", "message": curves.describe(name)}
        if isinstance(curves, InputError)
        else {"file": name, "status": "ok", "rows": len(curves)}
        for name, curves in read.items()
    )


def _forget_others(home: Home) -> None:
    from hullwise.speedloss.fleet import forget_others

    named = Store(home).read(tables.TWIN_MODELS, columns=["model_file"]).dropna()
    forget_others(home.models_dir, named.to_dict("records"))


@table_asset(
    (tables.TWIN_MODELS, tables.SPEED_LOSS, tables.ISO_FILTERS),
    **_FROM_RECORDS,
    by_finished_months=True,
    reach="all",
    columns={"fused_hourly": tuple(dict.fromkeys(FUSED_COLUMNS + tables.APPARENT_INPUTS))},
    after=("curve_files",),
    inputs=lambda home, fleet, month: [_curve_signatures(home, fleet), _libraries()],
    intact=_models_exist,
    tidy=_forget_others,
    plot={"speed_loss": ("time", "speed_loss_pct")},
    headline=lambda models: {"ships with a model": models.loc[models["status"] == "ok", "mmsi"].nunique()},
)
def expected_speed(
    ship_log: pd.DataFrame,
    fused_hourly: pd.DataFrame,
    log_weather: pd.DataFrame,
    vessels: pd.DataFrame,
    filed_events: pd.DataFrame,
    fleet: Fleet,
    home: Home,
) -> dict[str, pd.DataFrame]:
    """The speed to expect, and the loss against it: ISO 19030 curves, two ELM twins and the default hybrid model from
    a log, or an apparent model from AIS alone. Where a method cannot be used, its row says why."""
    from hullwise.speedloss.fleet import measure_ships

    if len(log_weather):
        ship_log = with_weather(ship_log, fused_hourly, log_weather)
    logs, tracks = (dict(iter(frame.groupby("mmsi"))) for frame in (ship_log, fused_hourly))
    ships = (
        (ship.mmsi, ship.with_records(logs.get(ship.mmsi), tracks.get(ship.mmsi), _usable_curves(home, ship)))
        for ship in fleet_ships(fleet, vessels, filed_events)
    )
    return measure_ships(ships, home.models_dir, _libraries())


@expected_speed.part
def twin_models(
    ship_log: list[Path],
    fused_hourly: list[Path],
    vessels: pd.DataFrame,
    fleet: Fleet,
    home: Home,
    say: Callable[[str], None],
    log_weather: list[Path] = [],  # noqa: B006
) -> pd.DataFrame:
    """The speed to expect with a clean hull: ISO 19030 curves, two ELM twins and the default hybrid model from a
    log, or an apparent model from AIS alone. Where a method cannot be used, its row says why."""
    from hullwise.speedloss.fleet import fit_or_reuse, forget_others, worth_fitting

    wanted, rows = worth_fitting(vessels["mmsi"], ship_log, fused_hourly)
    for mmsi, ship in _records(wanted, ship_log, fused_hourly, vessels, fleet, home, log_weather):
        say(f"speed-loss models for {mmsi}")
        rows += fit_or_reuse(mmsi, ship, home.models_dir, _libraries())
    forget_others(home.models_dir, rows)
    return pd.DataFrame(rows)


@expected_speed.part
def speed_loss(
    twin_models: pd.DataFrame,
    ship_log: list[Path],
    fused_hourly: list[Path],
    vessels: pd.DataFrame,
    fleet: Fleet,
    home: Home,
    log_weather: list[Path] = [],  # noqa: B006
) -> pd.DataFrame:
    """Measured against expected speed for every accepted row, with the methods side by side."""
    from hullwise.speedloss.over_time import stack

    modelled = twin_models.loc[twin_models["status"] == "ok", "mmsi"]
    ships = _records(modelled, ship_log, fused_hourly, vessels, fleet, home, log_weather)
    frames = (_stored(twin_models, mmsi, home).speed_loss(ship).assign(mmsi=mmsi) for mmsi, ship in ships)
    return stack(tables.SPEED_LOSS, frames)


@expected_speed.part
def iso_filters(twin_models: pd.DataFrame, home: Home) -> pd.DataFrame:
    """How many logged rows each ISO 19030 filter removed."""
    from hullwise.speedloss.over_time import stack

    logged = twin_models.loc[twin_models["method"] == "iso19030", "mmsi"]
    return stack(
        tables.ISO_FILTERS, (_stored(twin_models, mmsi, home).iso_filters.assign(mmsi=mmsi) for mmsi in logged)
    )


@table_asset(tables.SPEED_LOSS_DAILY, group="speed_loss", by_ship=True, plot=("day", "speed_loss_pct"))
def speed_loss_daily(speed_loss: pd.DataFrame) -> pd.DataFrame:
    """Daily means, which the detector and the intervals work on."""
    from hullwise.speedloss import over_time

    return over_time.daily(speed_loss)


@table_asset(
    (
        *(tables.SPEED_LOSS_CHANGES, tables.SPEED_LOSS_MONTHLY, tables.SPEED_LOSS_TRENDS),
        *(tables.SPEED_LOSS_RECOVERIES, tables.SPEED_LOSS_KS_TESTS, tables.ISO_INDICATORS),
    ),
    **_OVER_TIME,
    plot={"speed_loss_monthly": ("month", "speed_loss_pct")},
)
def findings(
    speed_loss: pd.DataFrame,
    speed_loss_daily: pd.DataFrame,
    twin_models: pd.DataFrame,
    vessels: pd.DataFrame,
    filed_events: pd.DataFrame,
    fleet: Fleet,
) -> dict[str, pd.DataFrame]:
    """What each method's series shows over time: steps, monthly values, trends, and the standard's indicators."""
    from hullwise.speedloss.over_time import all_findings

    ships = {ship.mmsi: ship.with_records() for ship in fleet_ships(fleet, vessels, filed_events)}
    return all_findings(speed_loss, speed_loss_daily, twin_models, ships.__getitem__)


@findings.part
def speed_loss_changes(speed_loss_daily: pd.DataFrame, twin_models: pd.DataFrame, fleet: Fleet) -> pd.DataFrame:
    """Steps in speed loss, dated and sized, including those for which no cleaning is listed."""
    from hullwise.speedloss import over_time

    return over_time.changes(speed_loss_daily, twin_models, _ships(fleet))


@findings.part
def speed_loss_monthly(
    speed_loss_daily: pd.DataFrame, twin_models: pd.DataFrame, speed_loss_changes: pd.DataFrame, fleet: Fleet
) -> pd.DataFrame:
    """Monthly speed loss with 90 % intervals."""
    from hullwise.speedloss import over_time

    return over_time.monthly(speed_loss_daily, twin_models, speed_loss_changes, _ships(fleet))


@findings.part
def speed_loss_trends(
    speed_loss: pd.DataFrame,
    speed_loss_daily: pd.DataFrame,
    twin_models: pd.DataFrame,
    speed_loss_changes: pd.DataFrame,
    fleet: Fleet,
) -> pd.DataFrame:
    """Robust drift between cleanings and detected steps, and whether the data support it."""
    from hullwise.speedloss import over_time

    return over_time.trends(speed_loss, speed_loss_daily, twin_models, speed_loss_changes, _ships(fleet))


@findings.part
def speed_loss_recoveries(
    speed_loss_daily: pd.DataFrame, twin_models: pd.DataFrame, speed_loss_changes: pd.DataFrame, fleet: Fleet
) -> pd.DataFrame:
    """What each listed docking or cleaning won back."""
    from hullwise.speedloss import over_time

    return over_time.recoveries(speed_loss_daily, twin_models, speed_loss_changes, _ships(fleet))


@findings.part
def speed_loss_ks_tests(speed_loss: pd.DataFrame, fleet: Fleet) -> pd.DataFrame:
    """The Kolmogorov-Smirnov test of Coraddu et al., as published, for comparison with the default detector."""
    from hullwise.speedloss import over_time

    return over_time.published_tests(speed_loss, _ships(fleet))


@findings.part
def iso_indicators(
    speed_loss_daily: pd.DataFrame, twin_models: pd.DataFrame, speed_loss_changes: pd.DataFrame, fleet: Fleet
) -> pd.DataFrame:
    """Dry-docking performance, in-service performance, maintenance trigger and maintenance effect."""
    from hullwise.speedloss import over_time

    return over_time.iso_indicators(speed_loss_daily, twin_models, speed_loss_changes, _ships(fleet))
