"""The pipeline's tables, split by ship once, so that thousands of small pages stay quick."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hullwise.operating.tables import MOST_UNLISTED_IN_FULL
from hullwise.report._blocks import Row
from hullwise.schema import all_tables, records
from hullwise.settings import Fleet, Vessel

LEAST_CHARTED_HOURS = 24
# The chart library adds about 5 MB to a page, and a home that lists no ship can hold thousands.
MOST_CHARTED_UNLISTED = MOST_UNLISTED_IN_FULL

_SAMPLED = ("interpolated", "coastal", "nearest")
_WEATHER = ("wind", "wave", "current", "sea_temp")


class Results:
    """Tables by name; an absent one counts as empty. `log_hours` and `coverage` are derived."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], fleet: Fleet) -> None:
        self.fleet = fleet
        self._tables = dict(tables)
        self._rows: dict[str, dict[int | None, list[Row]]] = {}
        self._places: dict[str, dict[int, np.ndarray]] = {}
        self._tables["log_hours"] = _log_hours(self.table("ship_log"))
        self._tables["coverage"] = _coverage(self.table("fused_hourly"), self._tables["log_hours"])

    def table(self, name: str) -> pd.DataFrame:
        return self._tables[name] if name in self._tables else all_tables()[name].empty()

    def rows(self, name: str, mmsi: int | None = None) -> list[Row]:
        """A ship's rows in the order of the table's key; all rows of a table that is not about ships."""
        if name not in self._rows:
            table = self.table(name)
            by_ship: dict[int | None, list[Row]] = defaultdict(list)
            if name in all_tables() and name != "lifetime_assumptions":
                table = table.sort_values(list(all_tables()[name].key))
            # Tables of an earlier release lack the newer columns.
            absent = dict.fromkeys(all_tables()[name].names) if name in all_tables() else {}
            for row in records(table):
                by_ship[row.get("mmsi")].append(absent | row)
            self._rows[name] = dict(by_ship)
        return self._rows[name].get(mmsi, [])

    def frame(self, name: str, mmsi: int) -> pd.DataFrame:
        if name not in self._places:
            self._places[name] = self.table(name).groupby("mmsi").indices
        return self.table(name).iloc[self._places[name].get(mmsi, [])]

    def ships(self) -> list["ShipResults"]:
        listed = {vessel.mmsi: vessel for vessel in self.fleet.vessels}
        if "charted_ships" in self._tables:
            charted = set(self.table("charted_ships")["mmsi"])
        else:
            charted = set(ships_to_chart(self.table("coverage").groupby("mmsi")["hours"].sum(), self.fleet))
        unlisted = self.fleet.vessel(0)
        return [
            ShipResults(self, row["mmsi"], row, listed.get(row["mmsi"], unlisted), row["mmsi"] in charted)
            for row in records(self.table("vessels"))
        ]


@dataclass(frozen=True)
class ShipResults:
    """One ship's share of the results."""

    results: Results
    mmsi: int
    vessel: Row
    settings: Vessel
    charted: bool

    def rows(self, table: str) -> list[Row]:
        return self.results.rows(table, self.mmsi)

    def row(self, table: str) -> Row | None:
        return next(iter(self.rows(table)), None)

    def default_rows(self, table: str) -> list[Row]:
        return [row for row in self.rows(table) if row["is_default"]]

    def frame(self, table: str) -> pd.DataFrame:
        return self.results.frame(table, self.mmsi)

    @property
    def name(self) -> str:
        return self.vessel["name"] or str(self.mmsi)

    @property
    def simulated(self) -> bool:
        return bool(self.vessel["simulated"])

    @property
    def has_track(self) -> bool:
        return self.has("track_h")

    @property
    def has_log(self) -> bool:
        return any(row["log_h"] is not None for row in self.rows("coverage"))

    def has(self, covered: str) -> bool:
        return any(row[covered] for row in self.rows("coverage"))

    @cached_property
    def speed_loss_model(self) -> Row | None:
        return next((row for row in self.default_rows("twin_models") if row["status"] == "ok"), None)

    @cached_property
    def now(self) -> Row | None:
        """The last row of `hull_condition` that is no forecast, or what other tables hold of it."""
        past = [row for row in self.rows("hull_condition") if not row["is_forecast"]]
        state, advice = self.row("fouling_calibration") or {}, self.row("cleaning_advice") or {}
        kept = {
            **{key: advice.get(key) for key in ("speed_loss_pct", "power_increase_pct")},
            **{"low_pct": state.get("loss_p5_pct"), "high_pct": state.get("loss_p95_pct")},
            "month": advice.get("as_of") and advice["as_of"].replace(day=1),
            "basis": advice.get("basis") or ("measured" if advice.get("evidence") == "log" else "prior"),
        }
        found = past[-1] if past else kept
        return None if found["speed_loss_pct"] is None else found

    @property
    def is_within_reference(self) -> bool:
        """All the data went into defining zero loss on a hull of unknown state, so it is compared with itself."""
        model, coverage = self.speed_loss_model, self.rows("coverage")
        if model is None or model["reference"] != "first_months" or not model["reference_end"] or not coverage:
            return False
        return coverage[-1]["last"] <= model["reference_end"]


def ships_to_chart(hours: pd.Series, fleet: Fleet) -> list[int]:
    """From each ship's hours of data."""
    enough = hours[hours >= LEAST_CHARTED_HOURS]
    is_listed = enough.index.isin([vessel.mmsi for vessel in fleet.vessels])
    return sorted([*enough.index[is_listed], *enough[~is_listed].nlargest(MOST_CHARTED_UNLISTED).index])


def total(rows: Iterable[Row], key: str) -> float | None:
    """The sum of the values that are known; None if none is."""
    known = [row[key] for row in rows if row[key] is not None]
    return sum(known) if known else None


def _log_hours(log: pd.DataFrame) -> pd.DataFrame:
    hours = log.groupby([log["mmsi"], log["time"].dt.floor("h")])
    found = hours[["lat", "lon", "sog_kn"]].first()
    return found.assign(log_h=hours["interval_s"].sum() / 3600).reset_index()


def _coverage(track: pd.DataFrame, log: pd.DataFrame) -> pd.DataFrame:
    covered = track["coverage_share"].fillna(1)
    sources = {name: track[f"{name}_source"] for name in _WEATHER}
    sampled = {name: source.isin(_SAMPLED) for name, source in sources.items()}
    imported = {name: source.eq("imported") for name, source in sources.items()}
    track_hours = track[["mmsi", "time"]].assign(
        track_h=covered,
        ais_h=covered * track["track_source"].eq("ais"),
        imported_h=covered * track["track_source"].eq("imported"),
        era5_h=covered * (sampled["wind"] | sampled["wave"] | sampled["sea_temp"]),
        cmems_h=covered * sampled["current"],
        **{f"{name}_h": covered * (sampled[name] | imported[name]) for name in _WEATHER},
    )
    hours = track_hours.merge(log[["mmsi", "time", "log_h"]], how="outer")
    month = pd.Series(hours["time"].to_numpy("datetime64[M]"), name="month")
    months = hours.groupby([hours["mmsi"], month])
    sums = months[[name for name in hours if name.endswith("_h")]].sum(min_count=1)
    return sums.assign(hours=months.size(), first=months["time"].min(), last=months["time"].max()).reset_index()
