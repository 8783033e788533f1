"""Sample any number of grids at points in space and time, each grid on its own axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullwise.bearings import Floats, bearing_to_deg
from hullwise.weather._seams import with_seams
from hullwise.weather._stencil import Side, Stencil
from hullwise.weather.grid import Grid, spacing_deg


class Source(IntEnum):
    """How a value was obtained. Of the first three, a later one is less direct."""

    INTERPOLATED = 0
    COASTAL = 1
    NEAREST = 2
    IMPORTED = 3
    MISSING = 4


# NumPy would widen a whole array to compare it with an enum.
_NEAREST, _MISSING = np.int8(Source.NEAREST), np.int8(Source.MISSING)


@dataclass(frozen=True)
class Samples:
    """A field's value at each point (NaN if there is none), and the `Source` of each."""

    values: Floats
    sources: NDArray[np.int8]


def sample(
    grids: Sequence[Grid],
    time: ArrayLike,
    lat: ArrayLike,
    lon: ArrayLike,
    max_distance_km: float,
    max_time_step_h: float = 24,
) -> dict[str, Samples]:
    """Every field of the grids at the points, linear in space and time. Fields ending in `_deg` are bearings.

    Where grids overlap, final data beats provisional, then the shorter time step wins, then the smaller cell, then the
    earlier in the list. A point with no cell round it takes the nearest within `max_distance_km`.
    """
    times = np.atleast_1d(np.asarray(time, dtype="datetime64[us]"))
    lats, lons = (np.atleast_1d(np.asarray(axis, dtype=float)) for axis in (lat, lon))
    if not grids:
        return {}
    known = np.flatnonzero(~np.isnat(times) & (np.abs(lats) <= 90) & np.isfinite(lons))
    order = known[np.argsort(times[known], kind="stable")]
    points = times[order], lats[order], lons[order]
    ranked = sorted(with_seams(grids), key=_rank)
    stencils = [Stencil(grid, *points, max_distance_km, max_time_step_h) for grid in ranked]
    samples = {}
    for name in dict.fromkeys(name for grid in grids for name in grid.fields):
        holding = [stencil for stencil in stencils if name in stencil.grid.fields and len(stencil.rows)]
        samples[name] = Samples(np.full(len(times), np.nan), np.full(len(times), Source.MISSING, np.int8))
        samples[name].values[order], samples[name].sources[order] = _sample_field(name, holding, len(order))
    return samples


def _rank(grid: Grid) -> tuple[bool, float, float]:
    cell_deg = np.fmax(spacing_deg(grid.lat), spacing_deg(grid.lon))
    return not grid.is_final, grid.time_step_h, np.inf if np.isnan(cell_deg) else round(cell_deg, 3)


class _Slice:
    """A field at the time step on one side of each point. The two sides may come from different grids."""

    def __init__(self, count: int, dtype: type) -> None:
        self.values: np.ndarray = np.full(count, np.nan, dtype)
        self.sources = np.full(count, _MISSING, np.int8)
        self.offset_h = np.full(count, np.nan)
        self.can_stand_alone = np.zeros(count, bool)
        self.distance_km = np.full(count, np.inf)

    def keep(self, stencil: Stencil, side: Side, points: np.ndarray, values: np.ndarray, sources: ArrayLike) -> None:
        chosen, offset_h = stencil.rows[points], side.offset_h[points]
        is_run = len(chosen) and chosen[-1] - chosen[0] + 1 == len(chosen)
        rows = slice(chosen[0], chosen[-1] + 1) if is_run else chosen
        self.values[rows], self.sources[rows], self.offset_h[rows] = values, sources, offset_h
        self.can_stand_alone[rows] = offset_h <= stencil.reach_h / 2


def _load(grid: Grid, name: str) -> np.ndarray:
    """A bearing becomes a unit vector, as north + i east."""
    return np.exp(1j * np.radians(grid.fields[name])) if name.endswith("_deg") else grid.fields[name]


def _interpolate(slices: list[_Slice], stencil: Stencil, name: str) -> None:
    wanted = [
        side.in_reach & stencil.inside & (part.sources[stencil.rows] == _MISSING)
        for part, side in zip(slices, stencil.sides, strict=True)
    ]
    if np.any(wanted):
        results = stencil.bilinear(_load(stencil.grid, name))
        for part, side, asked, (values, coastal) in zip(slices, stencil.sides, wanted, results, strict=True):
            found = asked & ~np.isnan(values)
            part.keep(stencil, side, found, values[found], coastal[found])


def _take_nearest(slices: list[_Slice], stencil: Stencil, name: str) -> None:
    field = None
    for part, side in zip(slices, stencil.sides, strict=True):
        if len(points := np.flatnonzero(side.in_reach & (part.sources[stencil.rows] >= _NEAREST))):
            field = _load(stencil.grid, name) if field is None else field
            values, distance_km = stencil.nearest(field, side, points)
            # The same cell in a grid of lower rank must not win by a rounding error.
            nearer = distance_km < part.distance_km[stencil.rows[points]] - 0.01
            part.distance_km[stencil.rows[points[nearer]]] = distance_km[nearer]
            part.keep(stencil, side, points[nearer], values[nearer], _NEAREST)


def _sample_field(name: str, stencils: list[Stencil], count: int) -> tuple[Floats, NDArray[np.int8]]:
    is_bearing = name.endswith("_deg")
    before, after = slices = [_Slice(count, complex if is_bearing else float) for _ in range(2)]
    for fill in (_interpolate, _take_nearest):
        for stencil in stencils:
            fill(slices, stencil, name)
    span_h = before.offset_h + after.offset_h
    values = before.values + (after.values - before.values) * (before.offset_h / np.where(span_h > 0, span_h, 1))
    sources = np.maximum(before.sources, after.sources)
    # At the end of the data, or beside a gap, a time step holds for the half step that is nearest to it.
    for side in (before, after):
        alone = np.flatnonzero((sources == _MISSING) & side.can_stand_alone)
        values[alone], sources[alone] = side.values[alone], _NEAREST
    if is_bearing:
        # Opposite bearings cancel, and what is left of them is rounding.
        values = np.where(np.abs(values) > 1e-9, bearing_to_deg(values.imag, values.real), np.nan)
        sources[np.isnan(values)] = _MISSING
    return values, sources
