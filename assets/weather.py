"""Weather files, their cells, and the ships' hours fused with them."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.logs.tables import LOG_WEATHER
from hullwise.months import Month
from hullwise.schema import Table
from hullwise.settings import Fleet
from hullwise.weather.tables import CMEMS_GRID, ERA5_GRID, FUSED_HOURLY, WEATHER_DOWNLOADS, WEATHER_FILES
from resources.code import code_digest
from resources.home import Home
from resources.inbox.guarded_reader import GuardedReader
from resources.inbox.intake import Intake

_FOLDERS = ("inbox/weather", "downloads/weather")
# An imported hour that lacks one of these needs the source.
_NEEDED = {"era5": ("wind_speed_ms", "wave_height_m", "sea_temp_c"), "cmems": ("current_east_ms",)}


def _lost_downloads(home: Home, fleet: Fleet, month: Month) -> list[str]:
    if not (fleet.era5.download or fleet.cmems.download):
        return []
    from resources.downloads.weather import lost_files

    return lost_files(home, month)


@table_asset(
    WEATHER_DOWNLOADS,
    group="weather",
    kind="download",
    version="1",
    settings=("era5", "cmems", "fusion.fill_imported"),
    columns={
        "ais_hourly": ("lat", "lon"),
        "log_track": ("lat", "lon"),
        "imported_hourly": ("lat", "lon", *chain(*_NEEDED.values())),
    },
    inputs=_lost_downloads,
    switched_on=lambda fleet: fleet.era5.download or fleet.cmems.download,
)
def weather_downloads(
    ais_hourly: pd.DataFrame,
    imported_hourly: pd.DataFrame,
    fleet: Fleet,
    month: Month,
    home: Home,
    say: Callable[[str], None],
    log_track: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Fetches and checks ERA5 and currents for the area that the fleet sailed, where downloads are switched on."""
    if not (fleet.era5.download or fleet.cmems.download):
        return WEATHER_DOWNLOADS.empty()
    from resources.downloads.weather import download_month

    gaps = {
        source: imported_hourly[imported_hourly[list(columns)].isna().any(axis=1) & fleet.fusion.fill_imported]
        for source, columns in _NEEDED.items()
    }
    positions = {source: pd.concat([ais_hourly, log_track, hours]) for source, hours in gaps.items()}
    return download_month(home, fleet, month, positions, say)


def _reader_key(_path: Path | None = None) -> list[object]:
    """Installing the GRIB extra must bring a second try at the files that were refused for lack of it."""
    return [code_digest("hullwise.weather.cells"), *(find_spec(name) is not None for name in ("eccodes", "eccodeslib"))]


@table_asset(
    WEATHER_FILES,
    group="weather",
    kind="files",
    inputs=lambda home, fleet, month: (
        (signature := home.signature(home.files(*_FOLDERS))) and [signature, _reader_key()]
    ),
    after=("weather_downloads",),
    intact=lambda home: Intake(home, "weather").is_intact(WEATHER_FILES),
)
def weather_files(home: Home, say: Callable[[str], None]) -> pd.DataFrame:
    """Reads each new or changed ERA5 or Copernicus Marine file once, recognising it by its content."""
    from hullwise.weather.cells import write_pieces

    intake = Intake(home, "weather")
    with GuardedReader(write_pieces) as guarded:

        def read(path: Path, folder: Path) -> dict[str, Any]:
            say(f"Reading {home.relative(path)}")
            return guarded(path, folder)

        intake.update(home.files(*_FOLDERS), read, _reader_key)
    return intake.frame()


def _pieces(home: Home, table: Table, month: Month) -> list[tuple[str, Path, str]]:
    """Source file, piece and checksum. The user's files come first, since the first of equal grids wins."""
    entries = sorted(Intake(home, "weather").entries(), key=lambda entry: not entry.file.startswith("inbox"))
    return [
        (entry.file, entry.folder / name, checksum)
        for entry in entries
        for name, checksum in sorted(entry.checksums.items())
        if name.startswith(str(month)) and name.endswith(f"{table.name}.parquet")
    ]


def _signature(table: Table, home: Home, _fleet: Fleet, month: Month) -> list[list[str]]:
    return [[file, checksum] for file, _, checksum in _pieces(home, table, month)]


def _cells(table: Table, home: Home, month: Month, scratch: Path) -> Path:
    from hullwise.weather.cells import join_pieces

    target = scratch / f"{table.name}.parquet"
    join_pieces([(file, piece) for file, piece, _ in _pieces(home, table, month)], table, target)
    return target


@table_asset(ERA5_GRID, group="weather", version="1", after=("weather_files",), inputs=partial(_signature, ERA5_GRID))
def era5_grid(home: Home, month: Month, scratch: Path) -> Path:
    """Wind, waves and temperatures from ERA5, cell by cell, on each file's own axes."""
    return _cells(ERA5_GRID, home, month, scratch)


@table_asset(CMEMS_GRID, group="weather", version="1", after=("weather_files",), inputs=partial(_signature, CMEMS_GRID))
def cmems_grid(home: Home, month: Month, scratch: Path) -> Path:
    """Surface currents from Copernicus Marine, cell by cell, on each file's own axes."""
    return _cells(CMEMS_GRID, home, month, scratch)


@table_asset(
    FUSED_HOURLY,
    group="weather",
    by_ship=True,
    settings=("fusion", "ais.moving_above_kn"),
    edges=("era5_grid", "cmems_grid"),
    coverage={"wind_speed_ms": 0.5, "wave_height_m": 0.5, "current_east_ms": 0.5},
    when_thin="In some months most hours lack wind, waves or currents. Add weather files, or switch on downloads.",
    plot=("time", "wind_speed_ms"),
    headline=lambda frame: {
        f"hours with {flow}": int((frame[f"{flow}_source"] != "missing").sum()) for flow in ("wind", "wave", "current")
    },
    headline_columns=("wind_source", "wave_source", "current_source"),
)
def fused_hourly(
    ais_hourly: pd.DataFrame, imported_hourly: pd.DataFrame, era5_grid: list[Path], cmems_grid: list[Path], fleet: Fleet
) -> pd.DataFrame:
    """Each hour's wind, waves, current and speed through water, sampled at its mean position and time."""
    if ais_hourly.empty and imported_hourly.empty:
        return FUSED_HOURLY.empty()
    from hullwise.weather.cells import stored_grids
    from hullwise.weather.fusion import fuse

    era5, cmems = stored_grids(era5_grid), stored_grids(cmems_grid)
    return fuse(ais_hourly, imported_hourly, era5, cmems, fleet.fusion, fleet.ais.moving_above_kn)


@table_asset(
    LOG_WEATHER,
    group="weather",
    settings=("fusion",),
    edges=("era5_grid", "cmems_grid"),
    plot=("time", "wind_speed_ms"),
)
def log_weather(log_track: pd.DataFrame, era5_grid: list[Path], cmems_grid: list[Path], fleet: Fleet) -> pd.DataFrame:
    """Wind, waves and current along the positions of logs and noon reports."""
    if log_track.empty or not (era5_grid or cmems_grid):
        return LOG_WEATHER.empty()
    from hullwise.logs import track
    from hullwise.weather.cells import stored_grids

    return track.log_weather(log_track, stored_grids(era5_grid), stored_grids(cmems_grid), fleet.fusion)
