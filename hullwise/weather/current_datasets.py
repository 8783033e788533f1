"""Copernicus Marine's datasets of currents, and which of them suit a month and an area."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from hullwise.bearings import Floats
from hullwise.months import Month
from hullwise.weather.area import Area

# About 1 GB before compression. A wider area gets a coarser dataset.
_MAX_CELLS = 130_000_000
_GLOBE = (Area(-90, 90, -180, 180),)
# Two boxes, since one would take in Norway's Atlantic coast.
_BALTIC = (Area(53, 60, 9.04, 30.2), Area(60, 65.9, 16, 30.2))
# The model goes on to 13 E, but Danish straits are too narrow for its cells.
_NORTH_WEST_SHELF = (Area(48, 65, -19.8, 10),)


@dataclass(frozen=True)
class CurrentDataset:
    """A dataset. It holds the months from `first` on whose age, in months, lies in `ages`."""

    id: str
    variables: tuple[str, str] = ("uo", "vo")
    seas: tuple[Area, ...] = _GLOBE
    cells_per_deg2: float = 144
    steps_a_day: int = 1
    first: str = "1993-01"
    ages: range = range(10_000)


# The best first. Reanalyses trail by up to a year, and the Baltic analysis is kept for two.
_DATASETS = (
    CurrentDataset("cmems_mod_bal_phy_anfc_PT1H-i", ("uo", "vo"), _BALTIC, 2160, 24, "2022-12", range(24)),
    CurrentDataset("cmems_mod_bal_phy_my_P1D-m", seas=_BALTIC, cells_per_deg2=2160, ages=range(13, 10_000)),
    CurrentDataset(
        "cmems_mod_nws_phy-uv_my_7km-2D_PT1H-i", ("uo", "vo"), _NORTH_WEST_SHELF, 135, 24, ages=range(13, 10_000)
    ),
    CurrentDataset("cmems_mod_glo_phy_anfc_merged-uv_PT1H-i", ("utotal", "vtotal"), steps_a_day=24, first="2020-11"),
    CurrentDataset("cmems_mod_glo_phy_my_0.083deg_P1D-m", ages=range(4, 10_000)),
    CurrentDataset("cmems_mod_glo_phy-cur_anfc_0.083deg_P1D-m", ages=range(24)),
)


def named_dataset(dataset_id: str) -> CurrentDataset:
    return next((dataset for dataset in _DATASETS if dataset.id == dataset_id), CurrentDataset(dataset_id))


def suitable_datasets(month: Month, lat: Floats, lon: Floats, area: Area, now: datetime) -> list[CurrentDataset]:
    """Those that cover the month and every position, at a bearable size for `area`; the best first."""
    age = (now.year - month.year) * 12 + now.month - month.number
    return [
        dataset
        for dataset in _DATASETS
        if Month.parse(dataset.first) <= month
        and age in dataset.ages
        and np.any([sea.holds(lat, lon) for sea in dataset.seas], axis=0).all()
        and area.size_deg2 * dataset.cells_per_deg2 * dataset.steps_a_day * 31 <= _MAX_CELLS
    ]
