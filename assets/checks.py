"""Asset checks, derived from a table's declaration."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import dagster as dg

from assets.stage import Recipe
from hullwise.months import Month
from hullwise.schema import all_tables
from resources.store import Store, parquet_source

Months = Sequence[Month | None]
Check = Callable[[Recipe, Store, Months], str | None]

_ROWS_PER_KEY_SCAN = 20_000_000


def specs(recipe: Recipe) -> list[dg.AssetCheckSpec]:
    return [dg.AssetCheckSpec(check.__name__, asset=recipe.name, description=check.__doc__) for check in _of(recipe)]


def results(recipe: Recipe, store: Store, months: Months) -> Iterator[dg.AssetCheckResult]:
    for check in _of(recipe):
        problem = check(recipe, store, months)
        severity = dg.AssetCheckSeverity.WARN if check in (ranges, coverage) else dg.AssetCheckSeverity.ERROR
        yield dg.AssetCheckResult(
            asset_key=recipe.name, check_name=check.__name__, passed=not problem, severity=severity, description=problem
        )


def keys(recipe: Recipe, store: Store, months: Months) -> str | None:
    """No two rows share a key."""
    table, repeats = recipe.table, 0
    key = ", ".join(f'"{name}"' for name in table.key)
    count = f"count(*) - count(DISTINCT row({key}))"
    if not table.bulk:
        repeats = _aggregate(recipe, store, months, [count])[0]
    for month in filter(None, months) if table.bulk else ():
        # Slices of time keep the memory flat for a month of all traffic.
        record = store.record(table, month)
        slices = math.ceil(record.rows / _ROWS_PER_KEY_SCAN) if record else 0
        for index in range(slices):
            start, stop = (month.start + (month.end - month.start) * step / slices for step in (index, index + 1))
            where = f"\"{table.time_column}\" >= '{start}' AND \"{table.time_column}\" < '{stop}'"
            repeats += _aggregate(recipe, store, [month], [count], where)[0]
    return f"{repeats:,} rows repeat a key ({', '.join(table.key)})" if repeats else None


def ranges(recipe: Recipe, store: Store, months: Months) -> str | None:
    """Every value lies in its column's possible range."""
    tests = {
        column.name: " OR ".join(
            f'"{column.name}" {sign} {bound}'
            for sign, bound in (("<", column.low), (">", column.high))
            if bound is not None
        )
        for column in recipe.table.columns
        if (column.low, column.high) != (None, None)
    }
    counts = _aggregate(recipe, store, months, [f"count(*) FILTER ({test})" for test in tests.values()])
    outside = [f"{count:,} values of {name}" for name, count in zip(tests, counts, strict=True) if count]
    return f"{', '.join(outside)} are out of range" if outside else None


def coverage(recipe: Recipe, store: Store, months: Months) -> str | None:
    """The columns that later stages rely on mostly have values."""
    rows, *counts = _aggregate(recipe, store, months, ["count(*)", *(f'count("{name}")' for name in recipe.coverage)])
    thin = [
        f"{name} ({count / rows:.0%})"
        for (name, least), count in zip(recipe.coverage.items(), counts, strict=True)
        if count < least * rows
    ]
    return f"few rows have a value for {', '.join(thin)}" if thin else None


def rows_in_equal_rows_out(recipe: Recipe, store: Store, months: Months) -> str | None:
    """The result has a row for each row of its input."""
    rows_in, rows_out = (
        sum(record.rows for month, record in store.records(table).items() if month in months or months == [None])
        for table in (all_tables()[recipe.rows_as or ""], recipe.table)
    )
    return f"{rows_in:,} rows of {recipe.rows_as} gave {rows_out:,}" if rows_in != rows_out else None


def no_file_refused(recipe: Recipe, store: Store, months: Months) -> str | None:
    """Every input file could be read."""
    return "\n".join(refusals(recipe, store)) or None


def refusals(recipe: Recipe, store: Store) -> list[str]:
    return [line for status, line in file_lines(recipe, store) if status == "refused"]


def file_lines(recipe: Recipe, store: Store, with_remark_only: bool = False) -> list[tuple[str, str]]:
    """Each input file's status, and its name with what there is to say of it."""
    files = store.read(recipe.table, columns=("file", "status", "message")).fillna({"message": ""})
    return [
        (status, message if file in message else f"{file}: {message}".removesuffix(": "))
        for file, status, message in files.itertuples(index=False)
        if message or not with_remark_only
    ]


def _of(recipe: Recipe) -> list[Check]:
    applies: dict[Check, Any] = {
        keys: recipe.table.key,
        ranges: any((column.low, column.high) != (None, None) for column in recipe.table.columns),
        coverage: recipe.coverage,
        rows_in_equal_rows_out: recipe.own(recipe.rows_as),
        no_file_refused: recipe.lists_files,
    }
    return [check for check, condition in applies.items() if condition]


def _aggregate(recipe: Recipe, store: Store, months: Months, counts: list[str], where: str = "true") -> tuple[int, ...]:
    if not (paths := store.paths(recipe.table, months)):
        return (0,) * len(counts)
    source = parquet_source(paths)
    return store.connection.execute(f"SELECT {', '.join(counts)} FROM {source} WHERE {where}").fetchall()[0]
