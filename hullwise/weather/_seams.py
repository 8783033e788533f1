"""Strips between grids that lie side by side, so that a ship between two tiles is interpolated like any other."""

from collections.abc import Iterator, Sequence

import numpy as np

from hullwise.bearings import Floats
from hullwise.weather.grid import AXIS_TOLERANCE_DEG, Grid, LazyFields, spacing_deg, wrapped_lon


def with_seams(grids: Sequence[Grid]) -> list[Grid]:
    """The grids and the strips between them. A grid round the globe is its own neighbour."""
    joined = [*grids, *_seams(grids, "lon")]
    # Seams between seams cover the corners where four tiles meet.
    return [*joined, *_seams(joined, "lat")]


def _seams(grids: Sequence[Grid], across: str) -> Iterator[Grid]:
    axes = [getattr(grid, across) for grid in grids]
    starts, spacings = np.array([axis[0] for axis in axes]), np.array([spacing_deg(axis) for axis in axes])
    first, last = (np.array([grid.time[end] for grid in grids]) for end in (0, -1))
    for grid, axis, spacing in zip(grids, axes, spacings, strict=True):
        gaps = (starts - axis[-1]) % 360
        one_cell_on = np.abs(gaps - np.fmax(spacing, spacings)) < 10 * AXIS_TOLERANCE_DEG
        for index in np.flatnonzero(one_cell_on & (first <= grid.time[-1]) & (last >= grid.time[0])):
            if seam := _seam(grid, grids[int(index)], across, np.array([axis[-1], axis[-1] + gaps[index]])):
                yield seam


def _seam(low: Grid, high: Grid, across: str, edges: Floats) -> Grid | None:
    time, low_steps, high_steps = np.intersect1d(low.time, high.time, return_indices=True)
    along, other = (low.lat, high.lat) if across == "lon" else (low.lon, high.lon)
    low_cells, high_cells = np.nonzero(np.abs(wrapped_lon(along[:, None] - other)) < AXIS_TOLERANCE_DEG)
    names = [name for name in low.fields if name in high.fields]
    if not (len(time) and len(low_cells) and names):
        return None
    dimension = 2 if across == "lon" else 1

    def load(name: str) -> Floats:
        low_edge = np.moveaxis(low.fields[name], dimension, 0)[-1][np.ix_(low_steps, low_cells)]
        high_edge = np.moveaxis(high.fields[name], dimension, 0)[0][np.ix_(high_steps, high_cells)]
        return np.stack([low_edge, high_edge], axis=dimension)

    lat, lon = (along[low_cells], edges) if across == "lon" else (edges, along[low_cells])
    step_h = max(low.time_step_h, high.time_step_h)
    return Grid(time, lat, lon, LazyFields(names, load), step_h, low.is_final and high.is_final)
