"""A block of weather fields on its own axes."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hullwise.bearings import Floats

Indices = NDArray[np.intp]

# Axes are often stored in single precision, which moves a longitude by up to 0.00002 degrees.
AXIS_TOLERANCE_DEG = 1e-4


@dataclass(frozen=True, eq=False)
class Grid:
    """Fields named as in `fused_hourly`, each shaped (time, lat, lon), with NaN where there is no value.

    All axes ascend. Longitudes run past 180 where the grid crosses the date line.
    """

    time: NDArray[np.datetime64]
    lat: Floats
    lon: Floats
    fields: Mapping[str, Floats]
    time_step_h: float
    is_final: bool = True

    @classmethod
    def from_arrays(
        cls,
        time: ArrayLike,
        lat: ArrayLike,
        lon: ArrayLike,
        fields: Mapping[str, ArrayLike],
        time_step_h: float | None = None,
        is_final: bool = True,
    ) -> "Grid":
        """Put axes of any order and longitude convention in order. The time step defaults to the usual one."""
        times, time_order = np.unique(np.asarray(time, dtype="datetime64[us]"), return_index=True)
        lats, lat_order = np.unique(np.asarray(lat, dtype=float), return_index=True)
        lons, lon_order = eastwards(np.asarray(lon, dtype=float))
        ordered = {}
        for name, field in fields.items():
            values = np.asarray(field, dtype=float)
            if values.shape != (np.size(time), np.size(lat), np.size(lon)):
                raise ValueError(f"{name} has the shape {values.shape}, which is not that of (time, lat, lon)")
            for axis, order in enumerate((time_order, lat_order, lon_order)):
                if not np.array_equal(order, np.arange(values.shape[axis])):
                    values = values.take(order, axis=axis)
            ordered[name] = np.ascontiguousarray(values)
        return cls(times, lats, lons, ordered, time_step_h or usual_step_h(times), is_final)

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.time), len(self.lat), len(self.lon)


class LazyFields(Mapping[str, Floats]):
    """Fields that are loaded on each use, so that only one need be in memory."""

    def __init__(self, names: Iterable[str], load: Callable[[str], Floats]) -> None:
        self._names, self._load = tuple(names), load

    def __getitem__(self, name: str) -> Floats:
        if name not in self._names:
            raise KeyError(name)
        return self._load(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def usual_step_h(time: NDArray[np.datetime64]) -> float:
    """The median time between steps, which gaps do not lengthen. A lone step counts as hourly."""
    steps_h = np.diff(np.unique(time)) / np.timedelta64(1, "h")
    return float(np.quantile(steps_h, 0.5, method="lower")) if len(steps_h) else 1.0


def spacing_deg(axis: Floats) -> float:
    """The mean distance between an axis's cells; NaN for a single cell."""
    return float(axis[-1] - axis[0]) / (len(axis) - 1) if len(axis) > 1 else np.nan


def wrapped_lon(lon: ArrayLike, west: float = -180) -> Floats:
    """Longitudes in [west, west + 360). Those that are there already keep every digit."""
    lon = np.asarray(lon, dtype=float)
    return lon - 360 * np.floor((lon - west) / 360)


def eastwards(lon: Floats) -> tuple[Floats, Indices]:
    """The distinct longitudes from the western edge on, which lies east of the widest gap, and where each was."""
    lons, order = np.unique(wrapped_lon(lon), return_index=True)
    gaps = np.diff(lons)
    if len(gaps) and gaps.max() > lons[0] + 360 - lons[-1] + AXIS_TOLERANCE_DEG:
        first = int(gaps.argmax()) + 1
        return np.concatenate([lons[first:], lons[:first] + 360]), np.roll(order, -first)
    return lons, order
