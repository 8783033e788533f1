"""What the Dagster UI shows of a table: column docs, row counts, first rows and a small plot."""

import base64
import re
from typing import Any

import dagster as dg
import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from assets.stage import Recipe
from hullwise.months import Month
from hullwise.schema import SQL_TYPES, Table
from resources.store import Record, Store

_PREVIEW_ROWS = 5
_PLOT_POINTS = 400


def column_docs(table: Table) -> dg.TableSchema:
    return dg.TableSchema([dg.TableColumn(c.name, SQL_TYPES[c.kind], description=c.doc) for c in table.columns])


def describe(recipe: Recipe, store: Store, month: Month | None, record: Record) -> dict[str, Any]:
    """Metadata for one materialisation."""
    metadata: dict[str, Any] = {"dagster/partition_row_count" if month else "dagster/row_count": record.rows}
    if not record.rows:
        return metadata
    with pq.ParquetFile(store.path(recipe.table, month)) as file:
        rows = next(file.iter_batches(_PREVIEW_ROWS)).to_pylist()
    lines = [list(rows[0]), ["---"] * len(rows[0]), *([_cell(value) for value in row.values()] for row in rows)]
    metadata["preview"] = dg.MetadataValue.md("\n".join(f"| {' | '.join(line)} |" for line in lines))
    if (plot := recipe.own(recipe.plot)) and not recipe.table.bulk:
        points = store.read(recipe.table, [month], plot).dropna()
        if len(points) > 1:
            metadata["plot"] = dg.MetadataValue.md(_scatter(points))
    if headline := recipe.own(recipe.headline):
        for name, value in headline(store.read(recipe.table, [month], recipe.headline_columns)).items():
            metadata[name] = value.item() if isinstance(value, np.generic) else value
    return metadata


def _cell(value: Any) -> str:
    """Ship names come from anyone with a transmitter, so they must not act as Markdown."""
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return re.sub(r"([\\`*_\[\]<>|!])", r"\\\1", " ".join(text.split())[:120])


def _scatter(points: pd.DataFrame) -> str:
    """A Markdown image of the second column against the first."""
    points = points.iloc[:: -(-len(points) // _PLOT_POINTS)]
    scaled, labels = [], []
    for name in points.columns:
        values = points[name]
        if not (pd.api.types.is_numeric_dtype(values) or pd.api.types.is_datetime64_any_dtype(values)):
            values = pd.Series(pd.factorize(values)[0])
        low, high = values.min(), values.max()
        scaled.append(np.asarray((values - low) / (high - low)) if high > low else np.full(len(values), 0.5))
        labels += [f"{end:%Y-%m-%d}" if isinstance(end, pd.Timestamp) else f"{end:.4g}" for end in (low, high)]
    dots = "".join(f"M{60 + 340 * x:.0f} {190 - 160 * y:.0f}h0" for x, y in zip(*scaled, strict=True))
    places = (
        (60, 212, "start"),
        (400, 212, "end"),
        (52, 194, "end"),
        (52, 34, "end"),
        (230, 212, "middle"),
        (60, 16, "start"),
    )
    texts = "".join(
        f'<text x="{x}" y="{y}" text-anchor="{anchor}">{label}</text>'
        for (x, y, anchor), label in zip(places, [*labels, *points.columns], strict=True)
    )
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="410" height="220" font-family="sans-serif" font-size="12">'
        f'<rect width="410" height="220" fill="white"/><path d="M56 26V194H404" fill="none" stroke="#999"/>{texts}'
        f'<path d="{dots}" stroke="#14688a" stroke-width="4" stroke-linecap="round"/></svg>'
    )
    return f"![{points.columns[1]}](data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()})"
