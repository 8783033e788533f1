"""Copernicus Marine's datasets of currents, and which of them suit a month and a sea."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from hullwise.bearings import Floats
from hullwise.months import Month
from hullwise.weather.area import Area
from hullwise.weather.grid import wrapped_lon

# About 1 GB before compression. A wider area takes several requests.
_MAX_CELLS = 130_000_000
_GLOBE = (Area(-90, 90, -180, 180),)
# Two boxes, since one would take in Norway's Atlantic coast.
_BALTIC = (Area(53, 60, 9, 30.5), Area(60, 66, 16, 30.5))
# The model goes on to 13 E, but Danish straits are too narrow for its cells.
_NORTH_WEST_SHELF = (Area(48, 65, -20, 9),)
_SEAS = {"Baltic": _BALTIC, "north-west shelf": _NORTH_WEST_SHELF}
OPEN_SEA = "open sea"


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

    @property
    def largest_area_deg2(self) -> float:
        """Of one month's request."""
        return _MAX_CELLS / (self.cells_per_deg2 * self.steps_a_day * 31)


@dataclass(frozen=True)
class CurrentRequest:
    """A box within one sea, and the datasets to try for it, the best first. There are none before 1993."""

    area: Area
    sea: str
    datasets: list[CurrentDataset]


# The best first. Reanalyses trail by up to a year. Only two years of the Baltic analysis are promised, but it has
# been kept whole so far, so the service is asked.
_DATASETS = (
    CurrentDataset("cmems_mod_bal_phy_anfc_PT1H-i", ("uo", "vo"), _BALTIC, 2160, 24, "2022-12"),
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
    return [dataset for dataset in _covering(month, lat, lon, now) if area.size_deg2 <= dataset.largest_area_deg2]


def requests_by_sea(
    month: Month, lat: Floats, lon: Floats, area: Area, margin_deg: float, now: datetime
) -> list[CurrentRequest]:
    """Cuts `area`, which must not cross the date line, into boxes around the positions (degrees) that it holds.

    A position's dataset follows from its sea and the month alone. Boxes keep out of the other seas that were sailed,
    since where grids overlap the one with the shorter time step is sampled, however coarse it is.
    """
    points = np.column_stack([lat, wrapped_lon(lon, area.west)])[area.holds(lat, lon)]
    groups, elsewhere = [], [area]
    for sea, boxes in _SEAS.items():
        if (inside := np.any([box.holds(*points.T) for box in boxes], axis=0)).any():
            groups.append((sea, _bounds(boxes), points[inside]))
            points = points[~inside]
            for box in boxes:
                elsewhere = [piece for whole in elsewhere for piece in _without(whole, box)]
    for piece in elsewhere:
        inside = piece.holds(*points.T)
        groups.append((OPEN_SEA, piece, points[inside]))
        points = points[~inside]
    groups, requests = [group for group in groups if len(group[2])], []
    for sea, bounds, held in groups:
        datasets = _covering(month, held[:, 0], held[:, 1], now)
        largest_deg2, whole = datasets[0].largest_area_deg2 if datasets else math.inf, _common(area, bounds)
        is_uncut = len(groups) == 1 and 0 < whole.size_deg2 <= largest_deg2
        parts = [whole] if is_uncut else _hugging(bounds, held, margin_deg, largest_deg2)
        requests += [CurrentRequest(part, sea, datasets) for part in parts]
    return requests


def _covering(month: Month, lat: Floats, lon: Floats, now: datetime) -> list[CurrentDataset]:
    age = (now.year - month.year) * 12 + now.month - month.number
    return [
        dataset
        for dataset in _DATASETS
        if Month.parse(dataset.first) <= month
        and age in dataset.ages
        and np.any([sea.holds(lat, lon) for sea in dataset.seas], axis=0).all()
    ]


def _bounds(boxes: tuple[Area, ...]) -> Area:
    south, north, west, east = zip(*((box.south, box.north, box.west, box.east) for box in boxes), strict=True)
    return Area(min(south), max(north), min(west), max(east))


def _common(one: Area, other: Area) -> Area:
    """The edges pass each other if the two do not meet."""
    return Area(
        max(one.south, other.south), min(one.north, other.north), max(one.west, other.west), min(one.east, other.east)
    )


def _without(whole: Area, hole: Area) -> list[Area]:
    """What is left of a box to the south, north, west and east of another."""
    cut = _common(whole, hole)
    if cut.south > cut.north or cut.west > cut.east:
        return [whole]
    beside = replace(whole, south=cut.south, north=cut.north)
    pieces = (
        replace(whole, north=cut.south),
        replace(whole, south=cut.north),
        replace(beside, east=cut.west),
        replace(beside, west=cut.east),
    )
    return [piece for piece in pieces if piece.size_deg2 > 0]


def _hugging(bounds: Area, points: Floats, margin_deg: float, largest_deg2: float) -> Iterator[Area]:
    """Boxes within `bounds` around rows of latitude and longitude, halved until they are small enough."""
    if not len(points):
        return
    # Half degrees, as in `Area.around`. The least margin gives a box around a point on a boundary some width.
    margin_deg = max(margin_deg, 1e-6)
    south, west = (np.floor(2 * (points.min(axis=0) - margin_deg)) / 2).tolist()
    north, east = (np.ceil(2 * (points.max(axis=0) + margin_deg)) / 2).tolist()
    box = _common(bounds, Area(south, north, west, east))
    if box.size_deg2 <= largest_deg2:
        yield box
        return
    if box.north - box.south > box.east - box.west:
        middle = round(box.south + box.north) / 2
        low, high, is_low = replace(box, north=middle), replace(box, south=middle), points[:, 0] < middle
    else:
        middle = round(box.west + box.east) / 2
        low, high, is_low = replace(box, east=middle), replace(box, west=middle), points[:, 1] < middle
    yield from _hugging(low, points[is_low], margin_deg, largest_deg2)
    yield from _hugging(high, points[~is_low], margin_deg, largest_deg2)
