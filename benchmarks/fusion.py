"""Fusing a million hours beside `xarray.interp` on the same simulated fields and points.

    python benchmarks/fusion.py [--hours 1000000] [--repeats 3]

A month of Danish waters: ERA5's 17 variables on its two hourly grids, and daily currents at 1/12 degree, all with land.
xarray gets the fields in memory and only interpolates them, bearings as sine and cosine. Hullwise also fills the coast
and derives the other columns of `fused_hourly`, once from memory and once from the stored tables.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from hullwise.bearings import bearing_to_deg, turn_deg
from hullwise.weather.cells import stored_grids, write_pieces
from hullwise.weather.files import read_grids
from hullwise.weather.fusion import fuse
from hullwise.weather.variables import ATMOSPHERE, CURRENTS, NETCDF_NAMES, WAVES

START = np.datetime64("2021-01-01", "ns")
HOUR = np.timedelta64(1, "h")
LEVELS = {"air_temp_c": 8, "surface_pressure_pa": 101_000, "air_density_kg_m3": 1.25}


def make_fields(columns: list[str], cell_deg: float, step_h: int, random: np.random.Generator) -> xr.Dataset:
    times = START + np.arange(0 if step_h == 1 else 12, 744, step_h) * HOUR
    lat, lon = np.arange(53, 60.01, cell_deg), np.arange(5, 20.01, cell_deg)
    land = np.sin(lat[:, None] * 1.1) * np.cos(lon * 0.7) > 0.6
    fields = {}
    for column in columns:
        values = random.uniform(0.9, 1.1, (len(times), len(lat), len(lon)))
        values *= 180 if column.endswith("_deg") else LEVELS.get(column, 1)
        if column not in ("wind_east_ms", "wind_north_ms", "air_temp_c", "surface_pressure_pa"):
            values[:, land] = np.nan
        fields[column] = (("time", "lat", "lon"), values, {"units": "degC"} if column.endswith("_c") else {})
    return xr.Dataset(fields, {"time": times, "lat": lat, "lon": lon})


def make_hours(count: int, random: np.random.Generator) -> pd.DataFrame:
    """Positions are scattered over land and sea alike, which is the hardest case for the coast."""
    ship, hour = np.divmod(np.arange(count), 719)
    start = START + (12 + hour) * HOUR
    return pd.DataFrame(
        {
            "mmsi": 219_000_000 + ship,
            "time": start,
            "mean_time": start + random.integers(0, 3600, count).astype("timedelta64[s]"),
            "lat": random.uniform(53, 60, count),
            "lon": random.uniform(5, 20, count),
            "sog_kn": random.uniform(0, 20, count),
            "cog_deg": random.uniform(0, 360, count),
        }
    )


def with_xarray(datasets: list[xr.Dataset], hours: pd.DataFrame) -> dict[str, np.ndarray]:
    points = {
        axis: ("hour", hours[name].to_numpy())
        for axis, name in {"time": "mean_time", "lat": "lat", "lon": "lon"}.items()
    }
    results = {}
    for dataset in datasets:
        bearings = [name for name in dataset if name.endswith("_deg")]
        parts = {
            f"{part.__name__} {name}": part(np.radians(dataset[name])) for name in bearings for part in (np.sin, np.cos)
        }
        found = dataset.drop_vars(bearings).assign(parts).interp(points)
        results |= {name: found[name].to_numpy() for name in dataset if name not in bearings}
        results |= {name: bearing_to_deg(found[f"sin {name}"], found[f"cos {name}"]) for name in bearings}
    return results


def best_of(repeats: int, label: str, work: Callable[[], Any]) -> Any:
    timings = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        result = work()
        timings.append((time.perf_counter() - wall, time.process_time() - cpu))
    print(f"{label:<34}{min(timings)[0]:7.2f} s{min(timings)[1]:7.2f} s of CPU")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options, random = parser.parse_args(), np.random.default_rng(0)
    datasets = [
        make_fields([variable.column for variable in ATMOSPHERE], 0.25, 1, random),
        make_fields([variable.column for variable in WAVES], 0.5, 1, random),
        make_fields(list(CURRENTS), 1 / 12, 24, random),
    ]
    hours = make_hours(options.hours, random)
    expected = best_of(options.repeats, "xarray.interp", lambda: with_xarray(datasets, hours))
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name, str(number), "fields.nc") for number in range(3)]
        for dataset, path in zip(datasets, paths, strict=True):
            path.parent.mkdir()
            dataset.rename({column: NETCDF_NAMES[column][0] for column in dataset}).to_netcdf(path)
            write_pieces(path, path.parent)
        era5, cmems = [*read_grids(paths[0]), *read_grids(paths[1])], list(read_grids(paths[2]))
        best_of(options.repeats, "Hullwise, grids in memory", lambda: fuse(hours, None, era5, cmems))
        tables = [sorted(Path(name).glob(f"*/*{source}_grid.parquet")) for source in ("era5", "cmems")]
        fused = best_of(
            options.repeats, "Hullwise, grids from Parquet", lambda: fuse(hours, None, *map(stored_grids, tables))
        )
    worst = 0.0
    for column, values in expected.items():
        ours = fused[column].to_numpy()
        difference = turn_deg(ours, values) if column.endswith("_deg") else ours / values - 1
        worst = max(worst, np.abs(difference[~np.isnan(values)]).max())
    print(f"Largest difference where xarray has a value (relative, or in degrees): {worst:.1e}")
    shares = fused["wave_height_m"].notna().mean(), np.mean(~np.isnan(expected["wave_height_m"]))
    print("Hours with a wave height: Hullwise {:.1%}, xarray {:.1%}".format(*shares))


if __name__ == "__main__":
    main()
