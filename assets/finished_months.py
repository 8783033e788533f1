"""In a large home, the ships that nobody listed are assessed by finished months, so that a new day redoes little."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from assets.stage import table_asset
from hullwise.months import Month
from hullwise.operating.tables import ASSESSED_UNTIL, MOST_UNLISTED_IN_FULL
from hullwise.schema import Table
from hullwise.settings import Fleet
from resources.home import Home
from resources.store import EDGE, Store, parquet_source

_SHIPS_THAT_END_A_MONTH = 5  # One ship's wrong clock must not do it for all.
# The last day that a row covers, in the tables that sum up hours.
_LAST_DAYS: dict[str, Callable[[pd.DataFrame], pd.Series]] = {
    "fuel_voyages": lambda rows: rows["end"],
    "fuel_totals": lambda rows: rows["start"].mask(rows["period"] == "year", rows["start"] + pd.offsets.YearEnd(0)),
}


@table_asset(ASSESSED_UNTIL, group="fuel", settings=("vessels.mmsi",), columns={"ship_log": ("mmsi",)})
def assessed_until(fused_hourly: list[Path], ship_log: pd.DataFrame, fleet: Fleet, home: Home) -> pd.DataFrame:
    """The ships whose models, condition, advice and pages are renewed once a month, and how far these reach."""
    if not fused_hourly:
        return ASSESSED_UNTIL.empty()
    statement = f"SELECT mmsi, min(time) AS since, max(time) AS latest FROM {parquet_source(fused_hourly)} GROUP BY 1"
    seen = Store(home).connection.sql(f"{statement} ORDER BY 1").df()
    unlisted = seen[~seen["mmsi"].isin([*(vessel.mmsi for vessel in fleet.vessels), *ship_log["mmsi"].unique()])]
    if len(unlisted) <= MOST_UNLISTED_IN_FULL:
        return ASSESSED_UNTIL.empty()
    # A month's last hours still change while the next month's first ones arrive.
    until = Month.of(unlisted["latest"].nlargest(_SHIPS_THAT_END_A_MONTH).min() - EDGE).start
    return unlisted.loc[unlisted["since"] < until, ["mmsi"]].assign(until=until)


class FinishedMonths:
    """What `assessed_until` holds back from a recipe."""

    def __init__(self, assessed_until: pd.DataFrame) -> None:
        self._ships, self._until = set(assessed_until["mmsi"]), assessed_until["until"].max()

    def holds_back(self, ship: int, month: Month) -> bool:
        return ship in self._ships and month.start >= self._until

    def cuts_rows_of(self, table: Table) -> bool:
        """Of a table that is not stored by month."""
        return bool(self._ships) and table.name in _LAST_DAYS

    def cut(self, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
        if not (self.cuts_rows_of(table) or (self._ships and table.time_column)):
            return rows
        times = rows[table.time_column] if table.time_column else _LAST_DAYS[table.name](rows)
        return rows[~(rows["mmsi"].isin(self._ships) & (times >= self._until))].reset_index(drop=True)
