"""AIS: from archives to clean positions, static data and hours."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.ais.tables import AIS_DOWNLOADS, AIS_FILES, AIS_HOURLY, AIS_POSITIONS, AIS_STATIC
from hullwise.months import Month
from hullwise.settings import Fleet
from hullwise.words import count
from resources.home import Home
from resources.inbox.ais_intake import READER_VERSION, READING_SETTINGS, AisIntake, joined_hulls
from resources.inbox.intake import Intake
from resources.store import Store

_MOST_REMARKS = 5


def _month_of_pieces(home: Home, _fleet: Fleet, month: Month) -> list[Any]:
    pieces = Intake(home, "ais").signature(month)
    return pieces and [pieces, sorted(joined_hulls(home, month)[0].items())]


def _download_state(home: Home, fleet: Fleet, month: Month) -> bool | str:
    """Whether downloads are on; or, if an archive was deleted since the month was made, the time of that making."""
    store = Store(home)
    if fleet.ais.download and (record := store.record(AIS_DOWNLOADS, month)):
        from resources.downloads.danish_ais import archives_held

        if (fetched := store.read(AIS_DOWNLOADS, [month])["archives"].sum()) and archives_held(home, month) < fetched:
            return record.time
    return fleet.ais.download


def _row_totals(files: pd.DataFrame) -> dict[str, Any]:
    return {name: int(files[name].sum()) for name in files.columns if name.startswith("rows_")}


@table_asset(
    AIS_DOWNLOADS,
    group="ais",
    kind="download",
    settings=(*READING_SETTINGS, "ais.download", "ais.url", "ais.keep_downloads"),
    inputs=_download_state,
)
def ais_downloads(home: Home, fleet: Fleet, month: Month, say: Callable[[str], None]) -> pd.DataFrame:
    """Fetches and checks what the home lacks of the month's Danish archives, if `[ais] download` is on."""
    if not fleet.ais.download:
        return AIS_DOWNLOADS.empty()
    from resources.downloads.danish_ais import fetch_month

    return pd.DataFrame([fetch_month(home, fleet, month, say)])


@table_asset(
    AIS_FILES,
    group="ais",
    kind="files",
    version=READER_VERSION,
    settings=READING_SETTINGS,
    after=("ais_downloads",),
    inputs=lambda home, fleet, _month: AisIntake(home, fleet).signature(),
    intact=lambda home: Intake(home, "ais").is_intact(AIS_FILES),
    headline=_row_totals,
)
def ais_files(home: Home, fleet: Fleet, say: Callable[[str], None]) -> pd.DataFrame:
    """Reads each new or changed AIS file once, cleans it day by day, and accounts for every row."""
    return AisIntake(home, fleet).update(say)


@table_asset(
    AIS_POSITIONS,
    group="ais",
    version=READER_VERSION,
    settings=("ais.max_speed_kn",),
    after=("ais_files",),
    inputs=_month_of_pieces,
)
def ais_positions(home: Home, month: Month, scratch: Path) -> Path:
    """Position reports without duplicates, jumps, or strays from a second ship on the same MMSI."""
    from hullwise.ais.monthly import write_positions

    with home.duckdb() as connection:
        days = AisIntake(home, home.fleet()).day_files(month)
        return write_positions(connection, days, scratch / "rows.parquet", joined_hulls(home, month)[0])


@table_asset(
    AIS_STATIC,
    group="ais",
    version=READER_VERSION,
    settings=("ais.max_speed_kn",),
    after=("ais_files",),
    inputs=_month_of_pieces,
)
def ais_static(home: Home, month: Month, say: Callable[[str], None]) -> pd.DataFrame:
    """The names, types, sizes and draughts that each ship sent, and how often."""
    from hullwise.ais.monthly import static_data

    links, remarks = joined_hulls(home, month)
    for remark in remarks[:_MOST_REMARKS]:
        say(f"In {month}, {remark}")
    with home.duckdb() as connection:
        return static_data(connection, AisIntake(home, home.fleet()).day_files(month), links)


@table_asset(
    AIS_HOURLY,
    group="ais",
    version="1",
    settings=("ais.max_speed_kn", "ais.max_gap_minutes", "ais.moving_above_kn"),
    inputs=lambda _home, fleet, _month: not fleet.ais.follows_pace,
    edges=("ais_positions",),
    coverage={"sog_kn": 0.9},
    plot=("time", "sog_kn"),
)
def ais_hourly(
    ais_positions: list[Path], home: Home, fleet: Fleet, month: Month, scratch: Path, say: Callable[[str], None]
) -> Path:
    """Each ship's hours, weighted by time, with circular means for bearings and no hours in gaps."""
    from hullwise.ais.monthly import thinned_ships, write_hours

    with home.duckdb() as connection:
        hours = write_hours(connection, ais_positions, month, fleet.ais, scratch / "rows.parquet")
        if ships := thinned_ships(connection, hours):
            others = f" and {count(len(ships) - 1, 'other ship')}" if len(ships) > 1 else ""
            say(
                f"In {month}, most hours under way of MMSI {ships[0]}{others} have only reports more than "
                f"{fleet.ais.max_gap_minutes:g} minutes apart, so their distance and fuel are left out. "
                "For thinned data, raise `max_gap_minutes` under [ais] in fleet.toml."
            )
    return hours
