"""A box of latitudes and longitudes, which may cross the date line."""

import math
from dataclasses import dataclass

import numpy as np

from hullwise.bearings import Floats
from hullwise.weather.grid import eastwards, wrapped_lon

# ERA5's waves are published at multiples of half a degree, and other corners would be interpolated.
_LATTICE_DEG = 0.5
# A request waits its turn at the service, so another box must save this much: about 30 MB of ERA5 a month.
_REQUEST_COST_DEG2 = 250


@dataclass(frozen=True)
class Area:
    """Edges in degrees. `west` lies in [-180, 180), and `east` runs past 180 across the date line."""

    south: float
    north: float
    west: float
    east: float

    @classmethod
    def around(cls, lat: Floats, lon: Floats, margin_deg: float) -> "Area":
        """The smallest box on the half-degree lattice that holds the points and the margin."""
        lons, _ = eastwards(lon)
        south, north = _outwards(lat.min() - margin_deg, lat.max() + margin_deg)
        west, east = _outwards(lons[0] - margin_deg, lons[-1] + margin_deg)
        start, width = (float(wrapped_lon(west)), east - west) if east - west < 360 else (-180.0, 360.0)
        return cls(max(south, -90.0), min(north, 90.0), start, start + width)

    @classmethod
    def along(cls, lat: Floats, lon: Floats, margin_deg: float) -> list["Area"]:
        """Boxes that hold the points and the margin: one for a regional trade, and a chain of them over an ocean.

        A box is halved across its longer side, again and again, wherever that saves more than its requests cost.
        """
        whole = cls.around(lat, lon, margin_deg)
        across = max(lat, wrapped_lon(lon, whole.west), key=np.ptp)
        if whole.size_deg2 <= _REQUEST_COST_DEG2 or np.ptp(across) < 2 * _LATTICE_DEG:
            return [whole]
        first = across < (across.min() + across.max()) / 2
        parts = [area for half in (first, ~first) for area in cls.along(lat[half], lon[half], margin_deg)]
        return min([whole], parts, key=lambda areas: sum(area.size_deg2 + _REQUEST_COST_DEG2 for area in areas))

    @property
    def size_deg2(self) -> float:
        return (self.north - self.south) * (self.east - self.west)

    def holds(self, lat: Floats, lon: Floats) -> np.ndarray:
        return (lat >= self.south) & (lat <= self.north) & (wrapped_lon(lon, self.west) <= self.east)

    def contains(self, other: "Area") -> bool:
        """For boxes that do not cross the date line."""
        return (
            self.south <= other.south <= other.north <= self.north
            and self.west <= other.west <= other.east <= self.east
        )

    def split_at_date_line(self) -> list["Area"]:
        if self.east <= 180:
            return [self]
        return [Area(self.south, self.north, self.west, 180.0), Area(self.south, self.north, -180.0, self.east - 360)]

    def __str__(self) -> str:
        return f"latitudes {self.south:g} to {self.north:g}, longitudes {self.west:g} to {self.east:g}"


def _outwards(low: float, high: float) -> tuple[float, float]:
    first = math.floor(low / _LATTICE_DEG)
    return first * _LATTICE_DEG, max(math.ceil(high / _LATTICE_DEG), first + 1) * _LATTICE_DEG
