"""ERA5 in GRIB files, read message by message with ecCodes, which needs no index file."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from hullwise.bearings import Floats
from hullwise.errors import InputError
from hullwise.weather._blocks import check_axes, check_size, split_steps
from hullwise.weather.grid import Grid, usual_step_h
from hullwise.weather.variables import ATMOSPHERE, DOWNLOAD_AGAIN, WAVES, Converter, NoWeatherError

_BY_ID = {variable.grib_id: variable for variable in ATMOSPHERE + WAVES}
_MAX_PADDING_BYTES = 65_536


@dataclass
class _Series:
    """Where the messages on one set of axes lie: (offset, length) by (time, is final) and parameter."""

    lat: Floats
    lon: Floats
    lat_varies_first: bool
    messages: dict[tuple[np.datetime64, bool], dict[int, tuple[int, int]]] = field(
        default_factory=lambda: defaultdict(dict)
    )


def read_grib(path: Path, convert: Converter) -> Iterator[Grid]:
    try:
        import eccodes
    except (ImportError, RuntimeError):
        cure = 'Install it with `pip install "hullwise[grib]"`, or download the data as NetCDF.'
        raise InputError(path, "reading GRIB needs the extra `grib`", cure) from None
    try:
        index = _index(path, eccodes, convert)
        with path.open("rb") as stream:
            for series in index:
                yield from _grids(path, stream, series, eccodes, convert)
    except (eccodes.CodesInternalError, ValueError) as error:
        raise InputError(path, f"the GRIB file is cut or damaged ({error})", DOWNLOAD_AGAIN) from None


def _index(path: Path, eccodes: Any, convert: Converter) -> list[_Series]:
    by_axes: dict[tuple[int, str], _Series] = {}
    end = 0
    with path.open("rb", buffering=0) as stream, path.open("rb") as between:
        while (message := eccodes.codes_grib_new_from_file(stream)) is not None:
            try:
                start, length = (eccodes.codes_get(message, key, int) for key in ("offset", "totalLength"))
                _check_padding(between, end, start)
                end = start + length
                parameter = eccodes.codes_get(message, "paramId")
                if parameter in _BY_ID and eccodes.codes_get(message, "stepType") == "instant":
                    # Atmosphere and waves are kept apart even on the same axes, since their steps may differ.
                    axes = (parameter // 1000, eccodes.codes_get(message, "md5GridSection"))
                    if axes not in by_axes:
                        by_axes[axes] = _new_series(path, message, eccodes)
                    by_axes[axes].messages[_moment(path, message, eccodes)].setdefault(parameter, (start, length))
                else:
                    convert.pass_over(*(eccodes.codes_get(message, key) for key in ("shortName", "name")))
            finally:
                eccodes.codes_release(message)
        _check_padding(between, end, path.stat().st_size)
    if not by_axes:
        raise NoWeatherError(path, "it holds no hourly ERA5 wind, waves or temperatures", "It is not used.")
    return list(by_axes.values())


def _check_padding(stream: BinaryIO, start: int, end: int) -> None:
    """ecCodes passes over a message whose first bytes are damaged, without a word."""
    stream.seek(start)
    if end - start > _MAX_PADDING_BYTES or stream.read(end - start).strip(b"\0\r\n"):
        raise ValueError(f"no message starts at byte {start:,}")


def _new_series(path: Path, message: int, eccodes: Any) -> _Series:
    if (kind := eccodes.codes_get(message, "gridType")) != "regular_ll":
        cure = "Download it from the Climate Data Store, which delivers a regular grid."
        raise InputError(path, f"its grid is {kind}, not one of regular latitudes and longitudes", cure)
    lats, lons = (eccodes.codes_get(message, key) for key in ("Nj", "Ni"))
    check_size(path, 1, lats, lons)
    lat_varies_first = bool(eccodes.codes_get(message, "jPointsAreConsecutive"))
    lat, lon = (
        eccodes.codes_get_array(message, key).reshape((lats, lons), order="F" if lat_varies_first else "C")
        for key in ("latitudes", "longitudes")
    )
    return _Series(lat[:, 0], lon[0], lat_varies_first)


def _moment(path: Path, message: int, eccodes: Any) -> tuple[np.datetime64, bool]:
    def optional(key: str) -> str:
        return eccodes.codes_get(message, key, str) if eccodes.codes_is_defined(message, key) else ""

    if optional("number") not in ("", "0"):
        raise InputError(path, "it holds the members of an ensemble", "Download the plain reanalysis.")
    day, clock = (eccodes.codes_get(message, key, int) for key in ("validityDate", "validityTime"))
    time = f"{day // 10_000:04d}-{day // 100 % 100:02d}-{day % 100:02d}T{clock // 100:02d}:{clock % 100:02d}"
    return np.datetime64(time), optional("experimentVersionNumber") != "0005"


def _grids(path: Path, stream: BinaryIO, series: _Series, eccodes: Any, convert: Converter) -> Iterator[Grid]:
    moments = sorted(series.messages)
    time, is_final = (np.array(values) for values in zip(*moments, strict=True))
    shape = len(series.lat), len(series.lon)
    check_size(path, len(time), *shape)
    check_axes(path, time, series.lat, series.lon)
    step_h = usual_step_h(time)
    for steps in split_steps(time, is_final, shape[0] * shape[1]):
        places = [series.messages[moments[step]] for step in steps]
        fields = {}
        for parameter in sorted(set(itertools.chain(*places))):
            values = np.full((len(steps), *shape), np.nan)
            for row, place in enumerate(places):
                if parameter in place:
                    flat = _values(stream, *place[parameter], shape[0] * shape[1], eccodes)
                    values[row] = flat.reshape(shape, order="F" if series.lat_varies_first else "C")
            variable = _BY_ID[parameter]
            fields[variable.column] = convert(values, variable.column, variable.netcdf_name, "")
        yield Grid.from_arrays(time[steps], series.lat, series.lon, fields, step_h, bool(is_final[steps[0]]))


def _values(stream: BinaryIO, start: int, length: int, cells: int, eccodes: Any) -> Floats:
    stream.seek(start)
    message = eccodes.codes_new_from_message(stream.read(length))
    try:
        if eccodes.codes_get_size(message, "values") != cells:
            raise ValueError(f"the message at byte {start:,} does not fit its grid")
        # The usual mark for a missing value, 9999, is a possible number.
        eccodes.codes_set(message, "missingValue", 1e30)
        values = eccodes.codes_get_values(message)
    finally:
        eccodes.codes_release(message)
    return np.where(values == 1e30, np.nan, values)
