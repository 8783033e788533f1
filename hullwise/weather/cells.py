"""Grids as tables of cells in Parquet files, and back. Each block is one row group, in (time, lat, lon) order."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from hullwise.bearings import Floats
from hullwise.schema import Table
from hullwise.weather.grid import Grid, LazyFields, wrapped_lon
from hullwise.weather.tables import CMEMS_GRID, ERA5_GRID
from hullwise.weather.variables import CURRENTS, NETCDF_NAMES, NoWeatherError


def write_pieces(path: Path, folder: Path) -> dict[str, Any]:
    """Write a weather file's cells into `folder` as `YYYY-MM-*-<table>.parquet`, and return the facts about it."""
    from hullwise.weather.files import read_grids  # runs that find no new file need no NetCDF library

    remarks: list[str] = []
    rows: Counter[str] = Counter()
    names: set[str] = set()
    longest_step_h, is_final = 0.0, True
    with ExitStack() as stack:
        writers: dict[str, pq.ParquetWriter] = {}
        try:
            for block, grid in enumerate(filter(None, map(_without_blanks, read_grids(path, folder, remarks)))):
                table = ERA5_GRID if set(grid.fields).isdisjoint(CURRENTS) else CMEMS_GRID
                month = str(grid.time[0].astype("datetime64[M]"))
                name = f"{month}-{table.name}"
                if name not in writers:
                    # Decades in one file would otherwise use up the open files that a process may have.
                    _close_all_but_the_latest(writers)
                    part = f"{month}-{block:06d}-{table.name}.parquet"
                    writers[name] = stack.enter_context(_writer(folder / part, table))
                cells = _to_cells(grid, block, table)
                writers[name].write_table(cells, row_group_size=len(cells))
                rows[month] += len(cells)
                names.update(NETCDF_NAMES[column][-1 if column in CURRENTS else 0] for column in grid.fields)
                longest_step_h, is_final = max(longest_step_h, grid.time_step_h), is_final and grid.is_final
        except NoWeatherError as error:
            if rows:
                raise
            cause = f"{error.place}: {error.problem}" if error.place else error.problem
            return {"status": "skipped", "rows": 0, "message": f"{cause[0].upper()}{cause[1:]}. {error.cure}"}
    if not rows:
        return {"status": "skipped", "rows": 0, "message": "It holds no values. Check that its area has some sea."}
    if not is_final:
        remarks.append("It holds provisional data (ERA5T).")
    if longest_step_h > 36:
        remarks.append(f"Its time steps are {longest_step_h / 24:.0f} days apart, too far to interpolate between.")
    return {"rows": rows.total(), "message": " ".join(remarks) or None, "variables": sorted(names)}


def join_pieces(pieces: Iterable[tuple[str, Path]], table: Table, target: Path) -> None:
    """Write the table from pairs of a source file's name and a piece of it, one block in memory at a time."""
    with _writer(target, table) as writer:
        for file, piece in pieces:
            with pq.ParquetFile(piece) as source:
                for group in range(source.num_row_groups):
                    cells = source.read_row_group(group)
                    cells = cells.set_column(0, "file", pa.repeat(pa.scalar(file), len(cells)))
                    writer.write_table(cells, row_group_size=len(cells))


def stored_grids(paths: Iterable[Path]) -> list[Grid]:
    """The grids in month files of `era5_grid` or `cmems_grid`. Their fields stay on disk until they are sampled."""
    grids = []
    for path in paths:
        source = pq.ParquetFile(path)
        groups = range(source.num_row_groups)
        grids += [_to_grid(source, group) for group in groups if source.metadata.row_group(group).num_rows]
    return grids


def _without_blanks(grid: Grid) -> Grid | None:
    """Drop the fields and time steps that hold nothing, as each half of a file with two `expver` has."""
    filled = {name: ~np.isnan(values).all(axis=(1, 2)) for name, values in grid.fields.items()}
    steps = np.any(list(filled.values()), axis=0)
    if not steps.any():
        return None
    kept = slice(None) if steps.all() else steps
    fields = {name: values[kept] for name, values in grid.fields.items() if filled[name].any()}
    return replace(grid, time=grid.time[kept], fields=fields)


def _close_all_but_the_latest(writers: dict[str, pq.ParquetWriter]) -> None:
    for name in list(writers)[:-8]:
        writers.pop(name).close()


def _writer(path: Path, table: Table) -> pq.ParquetWriter:
    axes = [name for name in table.names if name not in NETCDF_NAMES]
    fields = [name for name in table.names if name in NETCDF_NAMES]
    return pq.ParquetWriter(
        path, table.arrow_schema, compression="zstd", use_dictionary=axes, use_byte_stream_split=fields
    )


def _to_cells(grid: Grid, block: int, table: Table) -> pa.Table:
    steps, lats, lons = grid.shape
    count = steps * lats * lons
    columns = {
        "block": np.full(count, block),
        "time": np.repeat(grid.time, lats * lons),
        "lat": np.tile(np.repeat(grid.lat, lons), steps),
        "lon": np.tile(wrapped_lon(grid.lon), steps * lats),
        "time_step_h": np.full(count, grid.time_step_h),
        "is_provisional": np.full(count, not grid.is_final),
        **{name: values.ravel() for name, values in grid.fields.items()},
    }
    arrays = [
        pa.array(columns[field.name], field.type, from_pandas=True)
        if field.name in columns
        else pa.nulls(count, field.type)
        for field in table.arrow_schema
    ]
    return pa.Table.from_arrays(arrays, schema=table.arrow_schema)


def _to_grid(source: pq.ParquetFile, group: int) -> Grid:
    metadata = source.metadata.row_group(group)
    stats = {name: metadata.column(i).statistics for i, name in enumerate(source.schema_arrow.names)}
    time, lat, lon = (_column(source, group, name) for name in ("time", "lat", "lon"))
    cells_a_step = int(np.searchsorted(time, time[0], side="right"))
    lons = int(np.searchsorted(lat[:cells_a_step], lat[0], side="right"))
    shape = (len(time) // cells_a_step, cells_a_step // lons, lons)
    names = [name for name in stats if name in NETCDF_NAMES and stats[name].null_count < metadata.num_rows]
    return Grid(
        time[::cells_a_step].copy(),
        lat[:cells_a_step:lons].copy(),
        wrapped_lon(lon[:lons], west=lon[0]),
        LazyFields(names, partial(_field, source, group, shape)),
        stats["time_step_h"].min,
        not ("is_provisional" in stats and stats["is_provisional"].min),
    )


def _field(source: pq.ParquetFile, group: int, shape: tuple[int, int, int], name: str) -> Floats:
    return _column(source, group, name).reshape(shape)


def _column(source: pq.ParquetFile, group: int, name: str) -> np.ndarray:
    return source.read_row_group(group, [name], use_threads=False)[0].to_numpy()
