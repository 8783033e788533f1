"""How a file's time steps are cut into blocks that fit in memory, and the limits on a file's size."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hullwise.bearings import Floats
from hullwise.errors import InputError
from hullwise.weather.grid import Indices
from hullwise.weather.variables import DOWNLOAD_AGAIN

BLOCK_CELLS = 1_000_000
MAX_AXIS_LENGTH = 2_000_000
MAX_CELLS_A_STEP = 20_000_000
MAX_CELLS = 2_000_000_000


def check_size(file: Path, steps: int, lats: int, lons: int) -> None:
    if max(steps, lats, lons) > MAX_AXIS_LENGTH or lats * lons > MAX_CELLS_A_STEP or steps * lats * lons > MAX_CELLS:
        problem = (
            f"{steps:,} time steps of {lats:,} by {lons:,} cells are past the limits of {MAX_CELLS_A_STEP:,} cells "
            f"a step, {MAX_CELLS:,} in all and {MAX_AXIS_LENGTH:,} along an axis"
        )
        raise InputError(file, problem, "Download a smaller area, or one month to a file.")


def check_axes(file: Path, time: NDArray[np.datetime64], lat: Floats, lon: Floats) -> None:
    if not (np.all(np.abs(lat) <= 90) and np.all(np.abs(lon) <= 540)) or len(np.unique(lat)) < len(lat):
        raise InputError(file, "the latitudes or longitudes are not those of a grid on the globe", DOWNLOAD_AGAIN)
    if not np.all((time >= np.datetime64("1940")) & (time < np.datetime64("2200"))):
        raise InputError(file, "the time axis is damaged: it leaves the years 1940 to 2199", DOWNLOAD_AGAIN)


def split_steps(time: NDArray[np.datetime64], is_final: NDArray[np.bool_], cells_a_step: int) -> Iterator[Indices]:
    """Positions along the time axis, in groups that share a month and are all final or all provisional."""
    kinds = time.astype("datetime64[M]").astype(np.int64) * 2 + is_final
    length = max(1, BLOCK_CELLS // cells_a_step)
    for kind in np.unique(kinds):
        steps = np.flatnonzero(kinds == kind)
        yield from np.split(steps, range(length, len(steps), length))
