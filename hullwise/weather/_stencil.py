"""Where points lie in one grid. The geometry is worked out once and serves all the grid's fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from hullwise.bearings import Floats
from hullwise.units import EARTH_RADIUS_M
from hullwise.weather.grid import AXIS_TOLERANCE_DEG, Grid, Indices, wrapped_lon

_EARTH_RADIUS_KM = EARTH_RADIUS_M / 1000
_HOUR = np.timedelta64(1, "h")
_NO_WEIGHT = 1e-9
_NOT_ASKED = -2


@dataclass(frozen=True)
class Side:
    """For each point, the grid's time step on one side of it, how far off that is, and whether it is in reach."""

    step: Indices
    offset_h: Floats
    in_reach: NDArray[np.bool_]


class Stencil:
    """The points in or near a grid. `rows` says which they are; every other array has an entry for each."""

    def __init__(
        self, grid: Grid, time: NDArray[np.datetime64], lat: Floats, lon: Floats, max_km: float, max_step_h: float
    ) -> None:
        """`time` must ascend."""
        self.grid, self._max_km = grid, max_km
        # A time step speaks for less than one step to either side, so a gap is never bridged.
        self.reach_h = grid.time_step_h if grid.time_step_h <= max_step_h else 1.0
        reach = np.timedelta64(round(self.reach_h * 3600), "s")
        first, last = np.searchsorted(time, [grid.time[0] - reach, grid.time[-1] + reach])
        middle = (grid.lon[0] + grid.lon[-1]) / 2
        lat, lon = lat[first:last], wrapped_lon(lon[first:last], west=middle - 180)
        margin = np.degrees(max_km / _EARTH_RADIUS_KM) + AXIS_TOLERANCE_DEG
        lon_margin = margin / np.cos(np.radians(min(90, np.abs(grid.lat).max() + margin)))
        near = np.flatnonzero(_within(lat, grid.lat, margin) & _within(lon, grid.lon, lon_margin))
        self.rows, self._lat, self._lon = first + near, lat[near], lon[near]
        self.inside = _within(self._lat, grid.lat) & _within(self._lon, grid.lon)
        time = time[self.rows]
        before = np.searchsorted(grid.time, time, side="right") - 1
        after = np.where(grid.time[before] == time, before, before + 1)
        self.sides = self._side(before, time), self._side(after, time)
        self._nearest: dict[bytes, tuple[Indices, Floats]] = {}

    def _side(self, step: Indices, time: NDArray[np.datetime64]) -> Side:
        existing = step.clip(0, len(self.grid.time) - 1)
        offset_h = np.abs(time - self.grid.time[existing]) / _HOUR
        return Side(existing, offset_h, (existing == step) & (offset_h < self.reach_h))

    @cached_property
    def _weights(self) -> list[csr_array]:
        """For each side, a matrix that takes a flattened field to the points, from the four cells round each."""
        steps, lats, lons = self.grid.shape
        south, north, up = _locate(self.grid.lat, self._lat)
        west, east, right = _locate(self.grid.lon, self._lon)
        index_type = np.int32 if max(steps * lats * lons, 4 * len(self.rows)) < 2**31 else np.int64
        cells, weights = np.empty((len(self.rows), 4), index_type), np.empty((len(self.rows), 4))
        corners = product(((south * lons, 1 - up), (north * lons, up)), ((west, 1 - right), (east, right)))
        for corner, ((row, row_weight), (column, column_weight)) in enumerate(corners):
            cells[:, corner], weights[:, corner] = row + column, row_weight * column_weight
        starts = np.arange(0, cells.size + 1, 4, dtype=index_type)
        return [
            csr_array(
                (weights.ravel(), (cells + (side.step * lats * lons).astype(index_type)[:, None]).ravel(), starts),
                shape=(len(self.rows), steps * lats * lons),
            )
            for side in self.sides
        ]

    def bilinear(self, field: np.ndarray) -> Iterator[tuple[np.ndarray, NDArray[np.bool_]]]:
        """For each side, values from the corners that have one (NaN if none has), and whether a corner was lacking."""
        land = np.isnan(field.ravel())
        at_sea = np.where(land, 0, field.ravel()) if land.any() else None
        for weights in self._weights:
            if at_sea is None:
                yield weights @ field.ravel(), np.zeros(len(self.rows), bool)
            else:
                total = weights @ ~land
                coastal = total < 1 - _NO_WEIGHT
                total[total < _NO_WEIGHT] = np.nan
                yield (weights @ at_sea) * (1 / total), coastal

    def nearest(self, field: np.ndarray, side: Side, points: Indices) -> tuple[np.ndarray, Floats]:
        """The value of the nearest cell that has one at that time step, and its distance: infinite if too far."""
        field = field.reshape(len(field), -1)
        first, last = side.step[points[[0, -1]]]
        # Land stays put, so most steps share one coastline; sea ice and lost chunks make others.
        coastlines: dict[bytes, int] = {}
        sea = np.packbits(~np.isnan(field[first : last + 1]), axis=1)
        coastline_of_point = np.array([coastlines.setdefault(row.tobytes(), len(coastlines)) for row in sea])[
            side.step[points] - first
        ]
        cells, distance_km = np.empty(len(points), np.intp), np.empty(len(points))
        for coastline, number in coastlines.items():
            chosen = coastline_of_point == number
            cells[chosen], distance_km[chosen] = self._search(coastline, points[chosen])
        return field[side.step[points], cells], distance_km

    def _search(self, coastline: bytes, points: Indices) -> tuple[Indices, Floats]:
        if coastline not in self._nearest:
            if len(self._nearest) >= 8:
                self._nearest.clear()
            self._nearest[coastline] = np.full(len(self.rows), _NOT_ASKED), np.full(len(self.rows), np.inf)
        cells, distance_km = self._nearest[coastline]
        new = points[cells[points] == _NOT_ASKED]
        if len(new) and len(sea := np.flatnonzero(np.unpackbits(np.frombuffer(coastline, np.uint8)))):
            row, column = np.divmod(sea, len(self.grid.lon))
            tree = KDTree(_on_sphere(self.grid.lat[row], self.grid.lon[column]), balanced_tree=False)
            limit = 2 * np.sin(self._max_km / _EARTH_RADIUS_KM / 2)
            chord, found = tree.query(_on_sphere(self._lat[new], self._lon[new]), distance_upper_bound=limit)
            cells[new] = sea.take(found, mode="clip")
            # Within a few hundred kilometres the chord orders cells as the arc does.
            distance_km[new] = chord * _EARTH_RADIUS_KM
        return cells[points], distance_km[points]


def _within(values: Floats, axis: Floats, margin: float = AXIS_TOLERANCE_DEG) -> NDArray[np.bool_]:
    return (values >= axis[0] - margin) & (values <= axis[-1] + margin)


def _locate(axis: Floats, values: Floats) -> tuple[Indices, Indices, Floats]:
    """The cells below and above each value, and how far along it lies between them."""
    position = np.interp(values, axis, np.arange(len(axis)))
    below = position.astype(np.intp)
    return below, np.minimum(below + 1, len(axis) - 1), position - below


def _on_sphere(lat: Floats, lon: Floats) -> Floats:
    lat, lon = np.radians(lat), np.radians(lon)
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
