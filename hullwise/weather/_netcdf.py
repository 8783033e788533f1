"""ERA5 and Copernicus Marine grids in NetCDF files, old layouts and new."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import NDArray

from hullwise.bearings import Floats
from hullwise.errors import InputError
from hullwise.weather._blocks import check_axes, check_size, split_steps
from hullwise.weather.grid import Grid, Indices, usual_step_h
from hullwise.weather.variables import CURRENTS, DOWNLOAD_AGAIN, NETCDF_NAMES, WAVES, Converter, NoWeatherError

_AXIS_NAMES = {
    "time": ("valid_time", "time"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
    "depth": ("depth", "elevation"),
}
_SURFACE_LAYER_M = 20
_AS_DELIVERED = "Use the file as the service delivers it."
# What the NetCDF library raises on damaged bytes.
_LIBRARY_ERRORS = (OSError, RuntimeError, ValueError, LookupError, AttributeError, TypeError, OverflowError)


def read_netcdf(path: Path, name: str, convert: Converter) -> Iterator[Grid]:
    """`name` is the one that the file came under, which may be all that tells a daily mean."""
    try:
        with netCDF4.Dataset(path) as dataset:
            for variables in _variables_by_axes(path, dataset, convert):
                yield from _Layout(path, name, dataset, variables).grids(convert)
    except _LIBRARY_ERRORS as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(path, f"the NetCDF file is cut or damaged ({cause})", DOWNLOAD_AGAIN) from None


def _variables_by_axes(path: Path, dataset: netCDF4.Dataset, convert: Converter) -> list[dict[str, Any]]:
    by_name = {name.lower(): variable for name, variable in dataset.variables.items()}
    groups: dict[tuple[Any, ...], dict[str, Any]] = defaultdict(dict)
    for column, names in NETCDF_NAMES.items():
        if found := [by_name[name] for name in names if name in by_name]:
            groups[column in CURRENTS, *found[0].dimensions][column] = found[0]
    used = {variable.name for group in groups.values() for variable in group.values()}
    for name, variable in dataset.variables.items():
        if variable.ndim > 1 and name not in used:
            convert.pass_over(name, " ".join(str(getattr(variable, key, "")) for key in ("standard_name", "long_name")))
    if not groups:
        held = ", ".join([name for name, variable in dataset.variables.items() if variable.ndim > 1][:8])
        problem = f"it holds {held or 'no fields'}, but no currents (uo, vo) and no ERA5 wind, waves or temperatures"
        raise NoWeatherError(path, problem, "It is not used.")
    return list(groups.values())


def _floats(variable: Any, index: Any = ...) -> Floats:
    with warnings.catch_warnings():
        # The library warns of a `missing_value` in another type than the data, and rightly ignores it.
        warnings.simplefilter("ignore")
        return np.ma.filled(np.ma.asarray(variable[index]).astype(float), np.nan)


def _unmerged(grid: Grid) -> Iterator[Grid]:
    """Waves merged onto the atmosphere's finer axes fill every second row and column; give them back their own."""
    waves = {v.column: grid.fields[v.column] for v in WAVES if v.column in grid.fields}
    if waves and len(waves) < len(grid.fields):
        filled = np.any([~np.isnan(values).all(axis=0) for values in waves.values()], axis=0)
        rows, columns = (np.flatnonzero(filled.any(axis=axis)) for axis in (1, 0))
        if filled.sum() > 1 and not (np.diff(rows) % 2).any() and not (np.diff(columns) % 2).any():
            lat, lon = slice(rows[0] % 2, None, 2), slice(columns[0] % 2, None, 2)
            coarse = {name: np.ascontiguousarray(values[:, lat, lon]) for name, values in waves.items()}
            yield replace(grid, lat=grid.lat[lat], lon=grid.lon[lon], fields=coarse)
            grid = replace(grid, fields={name: values for name, values in grid.fields.items() if name not in waves})
    yield grid


class _Layout:
    """Variables that share their dimensions, and what each dimension means."""

    def __init__(self, path: Path, name: str, dataset: netCDF4.Dataset, variables: dict[str, Any]) -> None:
        self._name = name
        self._path, self._dataset, self._variables = path, dataset, variables
        self._first = next(iter(variables.values()))
        self._sizes = dict(zip(self._first.dimensions, self._first.shape, strict=True))
        self._axes = [self._required_axis(role) for role in ("time", "latitude", "longitude")]
        self._axis_dimensions = [axis.dimensions[0] if axis.ndim else None for axis in self._axes]
        if any(name and self._axis_dimensions.count(name) > 1 for name in self._axis_dimensions):
            raise InputError(path, "it holds points along a track, not a grid", _AS_DELIVERED, self._first.name)
        self._description = " ".join(
            str(dataset.getncattr(name)) for name in dataset.ncattrs() if re.search("title|dataset_?id", name, re.I)
        )

    def grids(self, convert: Converter) -> Iterator[Grid]:
        check_size(self._path, *(int(axis.size) for axis in self._axes))
        if self._first.size == 0:
            return
        self._skip_other_statistics()
        time, step_h = self._time()
        lat, lon = (np.atleast_1d(_floats(axis)) for axis in self._axes[1:])
        check_axes(self._path, time, lat, lon)
        for fixed, is_final in self._versions(len(time)):
            for steps in split_steps(time, is_final, len(lat) * len(lon)):
                fields = {
                    column: convert(self._read(v, steps, fixed), column, v.name, str(getattr(v, "units", "")))
                    for column, v in self._variables.items()
                }
                grid = Grid.from_arrays(time[steps], lat, lon, fields, step_h, bool(is_final[steps[0]]))
                yield from _unmerged(grid)

    def _axis(self, role: str) -> Any | None:
        fitting = {
            name.lower(): variable
            for name, variable in self._dataset.variables.items()
            if variable.ndim <= 1 and set(variable.dimensions) <= set(self._sizes)
        }
        named = [fitting[name] for name in _AXIS_NAMES[role] if name in fitting]
        standard = [variable for variable in fitting.values() if getattr(variable, "standard_name", "") == role]
        return max(named + standard, key=lambda variable: variable.ndim, default=None)

    def _required_axis(self, role: str) -> Any:
        if (axis := self._axis(role)) is None:
            problem = f"there is no {role} axis; only regular grids of latitude and longitude are read"
            raise InputError(self._path, problem, _AS_DELIVERED, self._first.name)
        return axis

    def _skip_other_statistics(self) -> None:
        if re.search(r"daily[ _-](max|min|sum)", self._name, re.I):
            raise NoWeatherError(
                self._path, "it holds daily extremes or sums", "Download hourly values or daily means."
            )
        averaged = str(getattr(self._first, "GRIB_stepType", "")).startswith("avg")
        if averaged or re.search(r"monthly (mean|average|integrated)|_P1[MY]-m", self._description, re.I):
            raise NoWeatherError(self._path, "it holds monthly means", "Download hourly or daily values instead.")

    def _time(self) -> tuple[NDArray[np.datetime64], float]:
        """The instants that the values stand for, and the hours between them."""
        axis = self._axes[0]
        bounds = self._dataset.variables.get(getattr(axis, "bounds", ""))
        if bounds is not None and bounds.size == 2 * axis.size:
            start, end = self._decode(bounds).reshape(-1, 2).T
            if np.all(end > start):
                return start + (end - start) / 2, float(np.median((end - start) / np.timedelta64(1, "h")))
        time = self._decode(axis)
        step_h = usual_step_h(time)
        named_daily = re.search(r"daily[ _-](mean|average|integrated)|P1D-m", f"{self._description} {self._name}", re.I)
        is_current = not self._variables.keys().isdisjoint(CURRENTS)
        # ERA5's daily statistics count their time in days; its instants, even one a day, in hours or seconds.
        if not (is_current or named_daily or axis.units.startswith("days since")):
            return time, step_h
        # A day in a file of its own may have lost its title, and then only the stamp tells.
        lone_day = (
            is_current
            and len(time) == 1
            and time[0] == time[0].astype("datetime64[12h]")
            and not re.search(r"hourly|instant|PT\d", self._description, re.I)
        )
        if lone_day or (named_daily and (len(time) == 1 or step_h >= 24)):
            step_h = 24.0
        # Both services stamp a daily mean at the start of its day; older files stamp it at noon.
        if step_h == 24 and np.all(time == time.astype("datetime64[D]")):
            time = time + np.timedelta64(12, "h")
        return time, step_h

    def _decode(self, variable: Any) -> NDArray[np.datetime64]:
        numbers, axis = _floats(variable).ravel(), self._axes[0]
        try:
            # Two dates fix the scale, which spares making a Python object of every step.
            dates: Any = netCDF4.num2date(
                [numbers[0], numbers[0] + 1],
                axis.units,
                getattr(axis, "calendar", "standard"),
                only_use_cftime_datetimes=False,
                only_use_python_datetimes=True,
            )
        except (ValueError, AttributeError, OverflowError, TypeError):
            dates = None
        if dates is None or not np.all(np.abs(numbers) < 1e17):
            raise InputError(self._path, "the times cannot be read as calendar dates", DOWNLOAD_AGAIN, axis.name)
        origin, later = dates
        seconds = (numbers - numbers[0]) * (later - origin).total_seconds() + origin.microsecond / 1e6
        return np.datetime64(origin, "s") + seconds.round().clip(-1e12, 1e12).astype("timedelta64[s]")

    def _versions(self, steps: int) -> Iterator[tuple[dict[str, int], NDArray[np.bool_]]]:
        """The position along every other dimension, and which steps are final there."""
        fixed = self._surface()
        for name, size in self._sizes.items():
            if name not in (*self._axis_dimensions, *fixed, "expver"):
                if size > 1:
                    problem = f"it has {size} values along `{name}`, where one is expected"
                    raise InputError(self._path, problem, "Download the plain reanalysis.", self._first.name)
                fixed[name] = 0
        expver = self._dataset.variables.get("expver")
        if expver is None:
            is_final = np.array([True])
        else:
            versions = np.ma.getdata(expver[...])
            versions = netCDF4.chartostring(versions) if versions.dtype == "S1" else versions
            is_final = np.ravel(versions).astype(float) != 5
        if "expver" in self._sizes:
            for position, final in enumerate(is_final):
                yield {**fixed, "expver": position}, np.full(steps, final)
        else:
            yield fixed, is_final if len(is_final) == steps else np.full(steps, is_final.all())

    def _surface(self) -> dict[str, int]:
        if (axis := self._axis("depth")) is None:
            return {}
        depth_m = np.abs(np.atleast_1d(_floats(axis)))
        if depth_m.min() > _SURFACE_LAYER_M:
            problem = f"its shallowest level is {depth_m.min():.0f} m deep"
            raise NoWeatherError(self._path, problem, "Download the surface level instead.")
        return dict.fromkeys(axis.dimensions, int(depth_m.argmin()))

    def _read(self, variable: Any, steps: Indices, fixed: dict[str, int]) -> Floats:
        is_run = steps[-1] - steps[0] + 1 == len(steps)
        index: dict[str | None, Any] = {self._axis_dimensions[0]: slice(steps[0], steps[-1] + 1) if is_run else steps}
        values = _floats(variable, tuple(fixed.get(name, index.get(name, slice(None))) for name in self._sizes) or ...)
        kept = [name for name in self._sizes if name not in fixed]
        values = values.transpose([kept.index(name) for name in self._axis_dimensions if name])
        return values.reshape(len(steps), self._axes[1].size, self._axes[2].size)
