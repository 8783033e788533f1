"""What a downloaded file really holds. Both services can report success for a short or holed file."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hullwise.errors import InputError
from hullwise.months import Month
from hullwise.weather.area import Area
from hullwise.weather.grid import wrapped_lon
from hullwise.weather.variables import CURRENTS, DOWNLOAD_AGAIN, NETCDF_NAMES

_OVER_LAND_TOO = ("wind_east_ms", "wind_north_ms", "air_temp_c", "surface_pressure_pa")
# The coast of a current model hardly moves, so a step with fewer cells has lost a chunk. Sea ice moves that of waves.
_LEAST_SHARE_OF_SEA = 0.98


@dataclass(frozen=True)
class Findings:
    """`blank` lists the variables without a single value, as in an area with no sea; they do not count in `hours`."""

    hours: int
    missing_share: float
    is_provisional: bool
    blank: list[str]


def inspect_download(path: Path, month: Month, columns: Sequence[str], area: Area, scratch: Path) -> Findings:
    """Count the month's hours in which all the columns are complete. A file that is of no use raises `InputError`."""
    from hullwise.weather.files import read_grids  # a rerun that fetches nothing needs no NetCDF library

    hours = np.arange(str(month), str(month + 1), dtype="datetime64[h]")
    filled_share: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(hours)))
    cells = filled = 0
    is_provisional = in_area = False
    for grid in read_grids(path, scratch):
        if Month.of(grid.time[0].item()) != month:
            continue
        is_provisional |= not grid.is_final
        lons = wrapped_lon(grid.lon, area.west - 1)
        in_area |= bool(
            np.any(np.abs(grid.lat - grid.lat.clip(area.south, area.north)) <= 1) and lons.min() <= area.east + 1
        )
        # A daily mean stands for its day; anything else was asked for hour by hour.
        is_daily = grid.time_step_h == 24 and not set(grid.fields).isdisjoint(CURRENTS)
        unit = "datetime64[D]" if is_daily else "datetime64[h]"
        stands_for = grid.time.astype(unit)[:, None] == hours.astype(unit)
        for column in set(grid.fields) & set(columns):
            known = ~np.isnan(grid.fields[column])
            by_hour = (stands_for * known.mean(axis=(1, 2))[:, None]).max(axis=0)
            filled_share[column] = np.maximum(filled_share[column], by_hour)
            cells, filled = cells + known.size, filled + int(known.sum())
    if not cells or not in_area:
        raise InputError(path, f"it holds none of the data asked for: {month}, {area}", DOWNLOAD_AGAIN)
    blank = [column for column in columns if column in filled_share and not filled_share[column].any()]
    if lacking := [c for c in columns if c not in filled_share or (c in blank and c in _OVER_LAND_TOO)]:
        raise InputError(path, f"it lacks {', '.join(NETCDF_NAMES[column][0] for column in lacking)}", DOWNLOAD_AGAIN)
    complete = [_is_complete(column, filled_share[column]) for column in columns if column not in blank]
    return Findings(int(np.all(complete, axis=0).sum()) if complete else 0, 1 - filled / cells, is_provisional, blank)


def _is_complete(column: str, filled_share: np.ndarray) -> np.ndarray:
    if column in _OVER_LAND_TOO:
        return filled_share == 1
    return filled_share > (_LEAST_SHARE_OF_SEA * filled_share.max() if column in CURRENTS else 0)
