"""How a stage declares its assets: a plain function, its table, and what the result depends on."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, get_type_hints

import pandas as pd

from hullwise.months import Month
from hullwise.schema import Table, all_tables
from hullwise.settings import Fleet
from resources.home import Home

# Parameters that are not tables. `scratch` is a temporary folder that lasts until the result is stored.
PROVIDED = ("fleet", "month", "home", "say", "scratch")


@dataclass(frozen=True, eq=False)
class Recipe:
    """How one table is made. The function's parameters name the tables that it is given."""

    function: Callable[..., pd.DataFrame | Path]
    table: Table
    group: str
    version: str
    """Raise it when the same inputs would give another result."""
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
    plot: tuple[str, str] | None = None
    """The x and y columns of a plot in the UI."""
    headline: Callable[[pd.DataFrame], Mapping[str, Any]] | None = None
    """Figures to show in the UI."""

    def __call__(self, *arguments: Any, **keywords: Any) -> pd.DataFrame | Path:
        return self.function(*arguments, **keywords)

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def is_monthly(self) -> bool:
        return self.table.time_column is not None

    @property
    def is_download(self) -> bool:
        return "is_final" in self.table.names

    @property
    def lists_files(self) -> bool:
        return self.name.endswith("_files")

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.function).parameters)

    @cached_property
    def sources(self) -> tuple[Table, ...]:
        """The tables that the function is given."""
        return tuple(all_tables()[name] for name in self.parameters if name not in PROVIDED)

    @property
    def upstream(self) -> tuple[str, ...]:
        return (*(table.name for table in self.sources), *self.after)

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


def table_asset(table: Table, **options: Any) -> Callable[[Callable[..., pd.DataFrame | Path]], Recipe]:
    """Declare the asset that makes `table`; the options are the fields of `Recipe`."""
    return lambda function: Recipe(function, table, **options)
