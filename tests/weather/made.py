"""Grids and files with known fields."""

import numpy as np
import pandas as pd
import xarray as xr

from hullwise.weather.grid import Grid

ORIGIN = np.datetime64("2021-01-31T00")
LAT = np.arange(54, 56.1, 0.25)
LON = np.arange(12, 15.1, 0.25)


def hours(start="2021-01-31", count=48, step_h=1):
    return np.datetime64(start, "us") + np.arange(count) * np.timedelta64(step_h, "h")


def linear(time, lat, lon):
    """Between about 1 and 4 on the usual axes, so that it can stand for any variable."""
    elapsed_h = (np.asarray(time, dtype="datetime64[us]") - ORIGIN) / np.timedelta64(1, "h")
    return 2 + 0.001 * elapsed_h + 0.03 * (np.asarray(lat) - 55) + 0.004 * np.asarray(lon)


def field(time, lat, lon):
    return linear(np.asarray(time)[:, None, None], np.asarray(lat)[:, None], lon)


def grid(time=None, lat=LAT, lon=LON, names=("wave_height_m",), plus=0, **options):
    time = hours() if time is None else time
    return Grid.from_arrays(time, lat, lon, dict.fromkeys(names, field(time, lat, lon) + plus), **options)


def dataset(time=None, lat=LAT, lon=LON, names=("u10", "v10"), time_name="valid_time"):
    time = hours() if time is None else time
    base = {"t2m": 280, "sst": 280, "sp": 100_000}
    axes = {time_name: time, "latitude": lat, "longitude": lon}
    values = field(time, lat, lon)
    fields = {name: values * 0 + 1.25 if name == "rhoao" else values + base.get(name, 0) for name in names}
    return xr.Dataset({name: (tuple(axes), values) for name, values in fields.items()}, axes)


def ship(time, lat, lon, **columns):
    """Hours whose mean time is `time`."""
    mean_time = pd.to_datetime(np.atleast_1d(time))
    usual = {"mmsi": 219000001, "time": mean_time.floor("h"), "mean_time": mean_time, "sog_kn": 10.0, "cog_deg": 0.0}
    return pd.DataFrame({**usual, "lat": lat, "lon": lon, **columns})
