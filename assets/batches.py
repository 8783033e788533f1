"""Ship by ship: which ships a recipe must compute, in which batches, and their rows joined with those that are kept."""

import json
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import feather
from threadpoolctl import threadpool_limits

from assets.calling import Say, by_month, call
from assets.catalogue import recipes
from assets.freshness import Freshness
from assets.stage import Recipe
from hullwise.errors import HullwiseError
from hullwise.months import Month
from hullwise.settings import Fleet
from resources.cluster import workers
from resources.files import digest, read_json, write_text
from resources.home import Home
from resources.store import Store

# About 100 MB of hours with the copies that pandas makes. A ship with more rows is a batch of her own.
ROWS_A_BATCH = 100_000
# Models and pages cost by the ship, not by the row, and should still spread over the workers.
SHIPS_A_BATCH = 50
_KEPT_SHIPS_A_PIECE = 150
_BEYOND_MMSIS = 10**9


class ShipBatches:
    """One call of a recipe that goes by ship; `month` is None unless it also goes by month."""

    def __init__(self, freshness: Freshness, month: Month | None, scratch: Path) -> None:
        self.freshness, self.month, self.scratch = freshness, month, scratch
        self.recipe, self.store = freshness.recipe, freshness.store
        self._note = self.store.path(self.recipe.tables[0], month).with_suffix(".ships.json")
        self._fingerprints = freshness.ship_fingerprints(month)
        noted = (read_json(self._note) if freshness.is_intact else None) or {}
        self.kept = sorted(int(ship) for ship, state in self._states().items() if noted.get(ship) == state)
        self.due = sorted({*map(int, self._fingerprints)} - {*self.kept})

    def compute(self, say: Say, count: Callable[[int, int], None] | None = None) -> None:
        """Compute the ships that are due, into the scratch folder."""
        recipe, home = self.recipe, self.store.home
        fleet = self.freshness.fleet.restricted_to(recipe.settings)
        known = recipes().get(recipe.name)
        # Workers find a recipe by its name, so one that is not in the catalogue runs here.
        travels = known is not None and known.function is recipe.function
        tasks = [
            _Task(
                recipe.name if travels else recipe,
                recipe.code_version,
                home,
                fleet.model_copy(update={"vessels": tuple(ship for ship in fleet.vessels if ship.mmsi in ships)}),
                self.month,
                ships,
                self.scratch,
            )
            for ships in self._batches()
        ]
        with workers(self.freshness.fleet.cluster, self.scratch, in_processes=True) as pool:
            done = 0
            for task, lines in zip(tasks, (pool.each if travels else map)(_compute, tasks), strict=True):
                if lines:
                    say("\n    ".join(lines))
                done += len(task.ships)
                if count:
                    count(done, len(self.due))

    def rows(self, output: Recipe, month: Month | None) -> Iterator[pa.Table] | None:
        """One month of one table, kept ships and computed ones, in pieces in order of MMSI. None if it has no rows."""
        pieces = filter(len, self._pieces(output, month))
        return None if (first := next(pieces, None)) is None else chain([first], pieces)

    def _pieces(self, output: Recipe, month: Month | None) -> Iterator[pa.Table]:
        """A batch's file is named for its first ship, and holds none beyond the next batch's first."""
        files = {int(file.stem): file for file in _folder(self.scratch, output, month).glob("*.arrow")}
        kept = self.kept if self.store.record(output.table, month) else []
        computed = output.table.arrow_schema.empty_table()
        for first, end in pairwise([*sorted({*files, *kept[::_KEPT_SHIPS_A_PIECE]}), _BEYOND_MMSIS]):
            computed = feather.read_table(files[first]) if first in files else computed
            parts = [
                computed.filter(pc.and_(pc.greater_equal(computed["mmsi"], first), pc.less(computed["mmsi"], end)))
            ]
            if ships := [ship for ship in kept if first <= ship < end]:
                parts.append(self.store.read_arrow(output.table, [month], ships=ships))
            yield pa.concat_tables(parts).sort_by("mmsi")

    def note_stored(self) -> None:
        write_text(self._note, json.dumps(self._states()))

    def _states(self) -> dict[str, str]:
        """Each ship's fingerprint together with her stored rows, so that lost or half-written ones are never kept."""
        stored = defaultdict(list)
        for table in self.recipe.tables:
            for month in [self.month] if self.month else self.store.months(table):
                record = self.store.record(table, month)
                for ship, rows in record.ship_digests.items() if record else ():
                    stored[ship].append(f"{table.name} {month} {rows}")
        return {ship: digest([fingerprint, stored[ship]]) for ship, fingerprint in self._fingerprints.items()}

    def _batches(self) -> list[list[int]]:
        rows: Counter[str] = Counter()
        for source in filter(self.recipe.is_cut, self.recipe.sources):
            for record in self.freshness.records_read(source, self.month).values():
                rows.update(record.ship_rows)
        batches: list[list[int]] = []
        held = math.inf
        for ship in self.due:
            held += rows[str(ship)]
            if held > ROWS_A_BATCH or (len(batches[-1]) == SHIPS_A_BATCH and not self.month):
                batches.append([])
                held = rows[str(ship)]
            batches[-1].append(ship)
        return batches


@dataclass(frozen=True)
class _Task:
    recipe: Recipe | str
    code_version: str
    home: Home
    fleet: Fleet
    month: Month | None
    ships: list[int]
    scratch: Path


def _compute(task: _Task) -> list[str]:
    """Runs on a worker, which reads and writes the home itself. Returns what the recipe said."""
    recipe = recipes()[task.recipe] if isinstance(task.recipe, str) else task.recipe
    if recipe.code_version != task.code_version:
        raise HullwiseError("A worker runs other code than this Hullwise. Install the same version, and restart it.")
    said: list[str] = []
    (own_scratch := task.scratch / str(task.ships[0])).mkdir()
    # One thread each leaves the cores to the other batches, and gives the same last digits everywhere.
    with threadpool_limits(1):
        result = call(recipe, Store(task.home), task.fleet, task.month, own_scratch, said.append, task.ships)
    for output in recipe.outputs:
        rows = result[output.name]
        if rows.empty:
            continue
        if not rows["mmsi"].isin(task.ships).all():
            raise ValueError(f"{output.name} has rows of ships that are not in the batch")
        for month, own in by_month(output, rows, task.month).items():
            (folder := _folder(task.scratch, output, month)).mkdir(exist_ok=True)
            feather.write_feather(output.table.to_arrow(own), folder / f"{task.ships[0]}.arrow")
    return said


def _folder(scratch: Path, output: Recipe, month: Month | None) -> Path:
    return scratch / f"{output.name}-{month}"
