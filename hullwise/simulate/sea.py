"""Simulated weather over the southern Baltic, on coarse grids in the layouts of ERA5 and Copernicus Marine."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import interpn
from scipy.signal import lfilter

from hullwise.bearings import Floats, bearing_from_deg
from hullwise.simulate.log_history import wander
from hullwise.units import ZERO_CELSIUS_K

# Cells of a quarter degree, from 56.5 N 12 E to 54 N 21.5 E, that are mostly land in NOAA's GLOBE elevation data.
_CHART = """
....#############.#..................##
....#############....................##
.#########...........................##
###.#####............................##
#...######...........................##
#.....................................#
#....................................##
#......................###.......######
.....##............########.....#######
..####...........######################
########....###########################
"""
_LAND = np.array([[cell == "#" for cell in row] for row in _CHART.split()])
_LAT = 56.5 - 0.25 * np.arange(_LAND.shape[0])
_LON = 12.0 + 0.25 * np.arange(_LAND.shape[1])
_STEP_DAYS = 0.25
_FRONT_DEG_PER_DAY = 14.0
_DRY_AIR_J_KG_K = 287.05

_ATMOSPHERE = {"u10": "m s**-1", "v10": "m s**-1", "t2m": "K", "sst": "K", "sp": "Pa"}
_WAVES = {
    **dict.fromkeys(("swh", "hmax", "shts", "shww"), "m"),
    **dict.fromkeys(("mwp", "pp1d", "mpts", "mpww"), "s"),
    **dict.fromkeys(("mwd", "mdts", "mdww"), "Degree true"),
    "rhoao": "kg m**-3",
}
_CURRENTS = {"uo": "eastward_sea_water_velocity", "vo": "northward_sea_water_velocity"}
_DISCLAIMER = {
    "title": "Simulated by Hullwise. Not a forecast, an analysis or an observation.",
    "Conventions": "CF-1.7",
}


@dataclass(frozen=True)
class Sea:
    """Fields by time, latitude and longitude: six-hourly air and waves, and daily currents on a finer grid."""

    start: pd.Timestamp
    days: int
    fields: dict[str, Floats]

    def at(self, day: Floats, lat: Floats, lon: Floats) -> dict[str, Floats]:
        """What ships meet: the very values of the files, interpolated."""
        air = _sample(self.fields["air"], np.arange(0, self.days, _STEP_DAYS), 2, day, lat, lon)
        current = _sample(self.fields["currents"], np.arange(0.5, self.days), 1, day, lat, lon)
        return {
            "wind_ms": np.hypot(air[0], air[1]),
            "wind_from_deg": bearing_from_deg(air[0], air[1]),
            "sea_m": air[2],
            "swell_m": air[3],
            "swell_from_deg": bearing_from_deg(air[4], air[5]),
            "water_temp_c": air[6] - ZERO_CELSIUS_K,
            "current_east_ms": current[0],
            "current_north_ms": current[1],
        }

    def write(self, folder: Path) -> None:
        """A file a year for each of ERA5's two streams and for the currents, with no sea values on land."""
        folder.mkdir(parents=True, exist_ok=True)
        currents = xr.Dataset(
            {
                name: (
                    ("time", "depth", "latitude", "longitude"),
                    np.where(_LAND, np.nan, self.fields["currents"][..., index])[:, None, ::-1],
                    {"units": "m s-1", "standard_name": standard_name},
                )
                for index, (name, standard_name) in enumerate(_CURRENTS.items())
            },
            {
                "time": pd.date_range(self.start, periods=self.days),
                "depth": [0.494],
                "latitude": _LAT[::-1],
                "longitude": _LON,
            },
        )
        files = {"era5-oper": self._stream(_ATMOSPHERE), "era5-wave": self._stream(_WAVES), "cmems": currents}
        for name, grid in files.items():
            for year, part in grid.groupby("time.year" if name == "cmems" else "valid_time.year"):
                encoding = {variable: {"dtype": "float32"} for variable in part.data_vars}
                path = folder / f"simulated-{name}-{year}.nc"
                part.assign_attrs(_DISCLAIMER).to_netcdf(path, engine="netcdf4", encoding=encoding)

    def _stream(self, units: dict[str, str]) -> xr.Dataset:
        time = pd.date_range(self.start, periods=len(self.fields["air"]), freq=pd.Timedelta(days=_STEP_DAYS))
        return xr.Dataset(
            {
                name: (
                    ("valid_time", "latitude", "longitude"),
                    np.where(_LAND[::2, ::2] & (name in _WAVES or name == "sst"), np.nan, self.fields[name]),
                    {"units": unit},
                )
                for name, unit in units.items()
            },
            {
                "valid_time": time,
                "expver": ("valid_time", np.full(len(time), "0001")),
                "latitude": _LAT[::2],
                "longitude": _LON[::2],
            },
        )


def simulate_sea(rng: np.random.Generator, start: pd.Timestamp, days: int) -> Sea:
    """Weather systems that travel east, waves that follow the wind, and a stormier, colder winter."""
    day = np.arange(0, days, _STEP_DAYS)

    def season(coldest_day: int) -> Floats:
        return np.cos(2 * np.pi * (start.day_of_year + day - coldest_day) / 365.25)[:, None, None]

    def noise(memory_days: float) -> Floats:
        return _travelling(rng, day, memory_days, stride=2)

    east, north = (noise(1.3) * (4.6 + 0.9 * season(10)) + mean for mean in (2.0, 0.5))
    sea_m = np.minimum(_lagged(0.017 * (east**2 + north**2), 0.15) * np.exp(0.12 * noise(1.0)), 7.0)
    swell_m = 0.15 + 0.3 * _lagged(sea_m, 0.8)
    swell_east, swell_north = _lagged(east, 0.8), _lagged(north, 0.8)
    height_m = np.hypot(sea_m, swell_m)
    sea_s, swell_s, sea_share = 1.5 + 2.5 * np.sqrt(sea_m), 2.5 + 3.2 * np.sqrt(swell_m), (sea_m / height_m) ** 2
    along_sea, along_swell = sea_share / np.hypot(east, north), (1 - sea_share) / np.hypot(swell_east, swell_north)
    period_s = sea_share * sea_s + (1 - sea_share) * swell_s
    fields = {
        "u10": east,
        "v10": north,
        "t2m": ZERO_CELSIUS_K + 9.8 - 8.5 * season(32) + 2 * noise(3.0),
        "sst": ZERO_CELSIUS_K + 10.8 - 7.8 * season(48) + 0.5 * noise(15.0),
        "sp": 101_400 + 900 * noise(3.0),
        "swh": height_m,
        "hmax": 1.9 * height_m,
        "shts": swell_m,
        "shww": sea_m,
        "mwp": period_s,
        "pp1d": 1.2 * period_s,
        "mpts": swell_s,
        "mpww": sea_s,
        "mwd": bearing_from_deg(
            along_sea * east + along_swell * swell_east, along_sea * north + along_swell * swell_north
        ),
        "mdts": bearing_from_deg(swell_east, swell_north),
        "mdww": bearing_from_deg(east, north),
    }
    fields["rhoao"] = fields["sp"] / (_DRY_AIR_J_KG_K * fields["t2m"])
    fields["air"] = np.stack([east, north, sea_m, swell_m, swell_east, swell_north, fields["sst"]], axis=-1)
    # The Baltic has next to no tide: its surface drifts with the wind, at about one per cent of its speed.
    drift = [0.01 * wind.reshape(days, -1).mean(axis=1)[:, None, None] for wind in (east, north)]
    eddies = [0.06 * _travelling(rng, np.arange(days, dtype=float), 3.0, stride=1) for _ in drift]
    fields["currents"] = np.stack(drift, axis=-1) + np.stack(eddies, axis=-1)
    return Sea(start, days, fields)


def _travelling(rng: np.random.Generator, day: Floats, memory_days: float, stride: int) -> Floats:
    """A field of about unit variance that reaches the east later and tilts from south to north."""
    hours = np.arange(-1, day[-1] + 1, 1 / 24)
    seen_day = day[:, None, None] - (_LON[::stride] - _LON[0]) / _FRONT_DEG_PER_DAY
    level, tilt = (np.interp(seen_day, hours, wander(rng, hours, memory_days)) for _ in range(2))
    return level + 0.2 * tilt * (_LAT[::stride, None] - _LAT.mean())


def _lagged(field: Floats, lag_days: float) -> Floats:
    keep = np.exp(-_STEP_DAYS / lag_days)
    return lfilter([1 - keep], [1, -keep], field, axis=0)


def _sample(fields: Floats, days: Floats, stride: int, day: Floats, lat: Floats, lon: Floats) -> Floats:
    points = np.column_stack([np.clip(day, days[0], days[-1]), -lat, lon])
    return interpn((days, -_LAT[::stride], _LON[::stride]), fields, points).T
