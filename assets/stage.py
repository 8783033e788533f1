"""How a stage declares its assets: a plain function, its table, and what the result depends on."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_type_hints

import pandas as pd

from hullwise.months import Month
from hullwise.schema import Table, all_tables
from hullwise.settings import Fleet
from resources.code import code_digest
from resources.home import Home

# Parameters that are not tables. `scratch` is a temporary folder that lasts until the result is stored;
# `ships` are the MMSIs of the batch, for a recipe that goes by ship.
PROVIDED = ("fleet", "month", "home", "say", "scratch", "ships")

Plot = tuple[str, str]
Headline = Callable[[pd.DataFrame], Mapping[str, Any]]


@dataclass(frozen=True, eq=False)
class Recipe:
    """How one table is made. The function's parameters name the tables that it is given.

    It returns a frame or a Parquet file; if it makes several tables, a dict of them by name.
    """

    function: Callable[..., Any]
    table: Table
    group: str
    version: str = ""
    """Seldom needed: a change to any of our code that the function's module imports makes the result stale."""
    settings: tuple[str, ...] = ()
    """The parts of `fleet.toml` that the result depends on; `fleet` holds no others."""
    inputs: Callable[[Home, Fleet, Any], Any] | None = None
    """Whatever else it depends on, as plain data, given the home, the fleet and the month or None."""
    intact: Callable[[Home], bool] | None = None
    """Whether the files that it wrote beside its table, such as models or pages, are still there."""
    switched_on: Callable[[Fleet], bool] = lambda _fleet: True
    """While this is false, a month that was never made is left so."""
    after: tuple[str, ...] = ()
    """Assets that must run first, though their tables are not read."""
    edges: tuple[str, ...] = ()
    """Inputs that also bring the rows next to the month's ends."""
    reach: Literal["month", "history", "all"] = "month"
    """With `history` or `all`, one call gets whole tables and returns every month."""
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The only columns that are read of an input."""
    reads_labels: bool = False
    """Whether it is given its inputs' `labels`, such as ships' names."""
    on_demand: bool = False
    """A quick table without a time axis, which a monthly asset refreshes first if it finds it stale."""
    coverage: Mapping[str, float] = field(default_factory=dict)
    """The least share of rows that should have a value, by column."""
    rows_as: str | None = None
    """An input that has as many rows as the result."""
    plot: Plot | Mapping[str, Plot] | None = None
    """The x and y columns of a plot in the UI: for the first table, or by table name."""
    headline: Headline | Mapping[str, Headline] | None = None
    """Figures to show in the UI: for the first table, or by table name."""
    kind: Literal["computed", "download", "files"] = "computed"
    """A `download` is renewed until `is_final`, and may fail without stopping later stages. `files` lists inputs."""
    together: tuple[Table, ...] = ()
    """Every table that the one call makes, if there are several."""
    by_ship: bool = False
    """Call it on batches of ships, side by side, and only for those whose inputs, settings or code changed."""
    whole: tuple[str, ...] = ()
    """Inputs that are not cut down to the batch. A change in one has every ship computed again."""
    by_finished_months: bool = False
    """Of the ships in `assessed_until`, give it only the rows of finished months."""
    tidy: Callable[[Home], None] | None = None
    """Called once the tables are stored, to remove files that they no longer name."""
    when_thin: str | None = None
    """What a run tells the user, once, where `coverage` is not met."""
    headline_columns: tuple[str, ...] | None = None
    """The only columns that `headline` gets. A month of a large fleet's hours is too much to read whole."""

    called_as: Callable[..., Any] | None = None
    """What calling the recipe runs, for programs that were written when its function had other parameters."""

    def __post_init__(self) -> None:
        if self.reach == "month" and len({table.time_column is None for table in self.tables}) > 1:
            raise ValueError(f'{self.name}: monthly tables beside others need reach="all"')
        if self.by_ship and not all("mmsi" in table.names for table in self.tables):
            raise ValueError(f"{self.name}: every table that is made by ship needs an mmsi column")

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return (self.called_as or self.function)(*arguments, **keywords)

    def part(self, function: Callable[..., Any]) -> "Recipe":
        """The output of the function's name. Calling it runs that function, as when it was a recipe of its own."""
        return replace(next(output for output in self.outputs if output.name == function.__name__), called_as=function)

    @property
    def tables(self) -> tuple[Table, ...]:
        return self.together or (self.table,)

    @cached_property
    def outputs(self) -> tuple["Recipe", ...]:
        """This recipe as seen from each of its tables."""
        if not self.together:
            return (self,)
        return tuple(
            replace(self, table=table, coverage={c: share for c, share in self.coverage.items() if c in table.names})
            for table in self.together
        )

    def own(self, option: Any) -> Any:
        """This table's part of an option: by name if that is a dict, else all for the first table."""
        if isinstance(option, Mapping):
            return option.get(self.name)
        return option if self.table is self.tables[0] else None

    @cached_property
    def code_version(self) -> str:
        """What was downloaded does not depend on our code, and is too large to fetch again for a change in it."""
        if self.is_download:
            return self.version or "1"
        return "-".join(filter(None, [self.version, code_digest(self.function.__module__)]))

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def is_monthly(self) -> bool:
        return self.table.time_column is not None

    @property
    def by_month(self) -> bool:
        """Whether one call makes one month, rather than everything."""
        return self.is_monthly and self.reach == "month"

    @property
    def is_download(self) -> bool:
        return self.kind == "download"

    @property
    def lists_files(self) -> bool:
        return self.kind == "files"

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    @cached_property
    def sources(self) -> tuple[Table, ...]:
        """The tables that the function is given."""
        return tuple(all_tables()[name] for name in self.parameters if name not in PROVIDED)

    @property
    def upstream(self) -> tuple[str, ...]:
        names = (*(table.name for table in self.sources), *self.after, *["assessed_until"] * self.by_finished_months)
        return tuple(dict.fromkeys(names))

    def is_cut(self, source: Table) -> bool:
        """Whether a batch of ships is given only its own rows of this input."""
        return self.by_ship and "mmsi" in source.names and source.name not in self.whole

    def wants_files(self, source: Table) -> bool:
        return get_type_hints(self.function).get(source.name) == list[Path]

    def columns_read(self, source: Table) -> tuple[str, ...] | None:
        """None for all."""
        if source.name in self.columns or self.reads_labels or not source.labels:
            return self.columns.get(source.name)
        return tuple(name for name in source.names if name not in source.labels)

    def months_read(self, source: Table, month: Month | None) -> list[Month | None] | None:
        """Which months of an input one call is given; None for all."""
        if month is None or source.time_column is None or self.reach != "month":
            return None
        return [month + -1, month, month + 1] if source.name in self.edges else [month]


def table_asset(table: Table | tuple[Table, ...], **options: Any) -> Callable[[Callable[..., Any]], Recipe]:
    """Declare the asset that makes `table`, or several tables in one call; the options are the fields of `Recipe`."""
    if isinstance(table, Table):
        return lambda function: Recipe(function, table, **options)
    return lambda function: Recipe(function, table[0], together=table, **options)
