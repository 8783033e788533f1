"""What is stale: a stored month whose fingerprint no longer matches its code, settings and inputs."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import pandas as pd

from assets.finished_months import FinishedMonths
from assets.stage import Recipe
from hullwise.months import Month
from hullwise.operating.tables import ASSESSED_UNTIL
from hullwise.schema import Table, all_tables
from resources.files import digest
from resources.home import Home
from resources.store import Record, Store


class Freshness:
    """Judges one recipe against the store as it is now. Make a new one after anything was written."""

    def __init__(self, recipe: Recipe, store: Store) -> None:
        self.recipe, self.store, self.home = recipe, store, store.home
        self.fleet = self.home.fleet()
        self._settings = self.fleet.values_at(recipe.settings)
        self._records = {source.name: store.records(source) for source in recipe.sources}
        self._until = store.record(ASSESSED_UNTIL, None) if recipe.by_finished_months else None
        self._extras: dict[Month | None, Any] = {}

    def fingerprint(self, month: Month | None) -> str:
        ships = self._ships(month)
        settings = {
            path: _of_ships(values, ships) if path.startswith("vessels.") else values
            for path, values in self._settings.items()
        }
        sources = {source.name: self._source_state(source, month, ships) for source in self.recipe.sources}
        if self._until and self._until.rows:
            sources["until"] = self._until.digest
        return digest([self.recipe.code_version, self.recipe.table.names, settings, sources, self._extra(month)])

    def ship_fingerprints(self, month: Month | None) -> dict[str, str]:
        """For a recipe that goes by ship: each ship that has rows in an input, and what her results depend on."""
        recipe = self.recipe
        own: defaultdict[str, list[Any]] = defaultdict(list)
        shared: list[Any] = [recipe.code_version, [table.names for table in recipe.tables], self._extra(month)]
        finished = FinishedMonths(self.store.read(ASSESSED_UNTIL) if self._until else ASSESSED_UNTIL.empty())
        for source in recipe.sources:
            if not recipe.is_cut(source):
                shared.append(self._source_state(source, month, None))
                continue
            for part, record in self.records_read(source, month).items():
                if finished.cuts_rows_of(source):
                    digests = _by_ship(finished.cut(source, self.store.read(source)))
                else:
                    digests = record.ship_digests if part else self._ship_digests(source)
                for ship, rows in digests.items():
                    if not (part and finished.holds_back(int(ship), part)):
                        own[ship].append(f"{source.name} {part} {rows}")
        stated = {path: values for path, values in self._settings.items() if path.startswith("vessels.")}
        common = digest([shared, {path: values for path, values in self._settings.items() if path not in stated}])
        ships = self._ships(month)
        return {
            ship: digest([common, rows, [values.get(ship) for values in stated.values()]])
            for ship, rows in _of_ships(own, ships).items()
        }

    def all_months(self) -> Sequence[Month | None]:
        """The home's months; `[None]` for a table without a time axis."""
        return Month.parse(self.fleet.first_month).through(Month.current()) if self.recipe.is_monthly else [None]

    def is_expected(self, month: Month) -> bool:
        """A month without data is left unmade, unless a file lies in its place."""
        return self._has_data(month) or self.store.path(self.recipe.table, month).exists()

    def records_read(self, source: Table, month: Month | None) -> dict[Month | None, Record]:
        wanted = self.recipe.months_read(source, month)
        return {own: record for own, record in self._records[source.name].items() if wanted is None or own in wanted}

    @cached_property
    def is_intact(self) -> bool:
        intact = self.recipe.own(self.recipe.intact)
        return not intact or intact(self.home)

    def is_stale(self, month: Month | None) -> bool:
        record = self.store.record(self.recipe.table, month)
        if record is None:
            return month is None or self.is_expected(month)
        if not self.is_intact:
            return True
        if month and not record.rows and not self._has_data(month):
            return False
        return record.fingerprint != self.fingerprint(month)

    def _extra(self, month: Month | None) -> Any:
        if month not in self._extras:
            self._extras[month] = self.recipe.inputs and self.recipe.inputs(self.home, self.fleet, month)
        return self._extras[month]

    def _has_data(self, month: Month) -> bool:
        if not self.recipe.switched_on(self.fleet):
            return False
        filled = [own for records in self._records.values() for own, record in records.items() if own and record.rows]
        if self.recipe.reach != "month":
            return bool(filled) and min(filled) <= month <= max(filled)
        return month in filled or bool(self._extra(month))

    def _ships(self, month: Month | None) -> set[str] | None:
        """The ships whose settings and particulars matter to this month; None for all."""
        monthly = [source for source in self.recipe.sources if source.time_column and "mmsi" in source.names]
        if month is None or self.recipe.reach != "month" or not monthly:
            return None
        records = (self._records[source.name].get(month) for source in monthly)
        return {ship for record in records if record for ship in record.ship_digests}

    def _source_state(self, source: Table, month: Month | None, ships: set[str] | None) -> Any:
        records = {own: record for own, record in self._records[source.name].items() if record.rows}
        if source.time_column is None:
            if None not in records:
                return None
            if "mmsi" in source.names:
                return _of_ships(self._ship_digests(source), ships) or None
            return records[None].digest
        if month is None or self.recipe.reach == "all":
            return {str(own): record.digest for own, record in records.items()}
        if self.recipe.reach == "history":
            return {str(own): record.digest for own, record in records.items() if own and own <= month}
        before, own, after = (records.get(month + step) for step in (-1, 0, 1))
        edges = [before and before.tail_digest, after and after.head_digest]
        return [own and own.digest, edges if source.name in self.recipe.edges else None]

    def _ship_digests(self, source: Table) -> dict[str, str]:
        """By ship, and only of the columns that are read."""
        record, columns = self._records[source.name][None], self.recipe.columns_read(source)
        return _narrowed(self.home, source.name, record.digest, columns) if columns else record.ship_digests


@lru_cache(maxsize=32)
def _narrowed(home: Home, table: str, _digest: str, columns: tuple[str, ...]) -> dict[str, str]:
    return _by_ship(Store(home).read(all_tables()[table], columns=list(dict.fromkeys(("mmsi", *columns)))))


def _by_ship(rows: pd.DataFrame) -> dict[str, str]:
    sums = pd.util.hash_pandas_object(rows, index=False).groupby(rows["mmsi"]).sum()
    return {str(ship): str(own) for ship, own in sums.items()}


def _of_ships(by_ship: dict[str, Any], ships: set[str] | None) -> dict[str, Any]:
    return by_ship if ships is None else {ship: value for ship, value in by_ship.items() if ship in ships}
