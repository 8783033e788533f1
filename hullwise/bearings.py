"""Bearings in degrees, clockwise from true north. A name says whether a flow comes `from` or goes `to` it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def bearing_to_deg(east: ArrayLike, north: ArrayLike) -> Floats:
    """Where a vector points, in [0, 360). A vector of no length has no bearing: NaN."""
    east, north = np.asarray(east, dtype=float), np.asarray(north, dtype=float)
    # The second wrap catches tiny negative angles, which the first rounds to 360.
    return np.where((east == 0) & (north == 0), np.nan, _wrapped(_wrapped(np.degrees(np.arctan2(east, north)))))


def _wrapped(angle_deg: Floats) -> Floats:
    return angle_deg - 360 * np.floor(angle_deg / 360)  # As `% 360`, which NumPy computes several times as slowly.


def bearing_from_deg(east: ArrayLike, north: ArrayLike) -> Floats:
    """Where a flow with these components comes from."""
    return bearing_to_deg(-np.asarray(east, dtype=float), -np.asarray(north, dtype=float))


def components(speed: ArrayLike, to_deg: ArrayLike) -> tuple[Floats, Floats]:
    """East and north parts of a speed towards a bearing."""
    speed, angle = np.asarray(speed, dtype=float), np.radians(np.asarray(to_deg, dtype=float))
    return speed * np.sin(angle), speed * np.cos(angle)


def turn_deg(bearing_deg: ArrayLike, reference_deg: ArrayLike) -> Floats:
    """The shorter turn from the reference to the bearing, from -180 to 180, clockwise positive."""
    return _wrapped(np.asarray(bearing_deg, dtype=float) - np.asarray(reference_deg, dtype=float) + 180) - 180


def off_bow_deg(from_deg: ArrayLike, heading_deg: ArrayLike) -> Floats:
    """0 for a flow from ahead, 180 for one from astern."""
    return np.abs(turn_deg(from_deg, heading_deg))


def distance_nm(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> Floats:
    """The great-circle distance between positions in degrees, by the haversine formula."""
    a, b, across = np.radians(lat), np.radians(other_lat), np.radians(np.subtract(other_lon, lon))
    half = np.sin((b - a) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(across / 2) ** 2
    return 120 * np.degrees(np.arcsin(np.sqrt(np.minimum(half, 1))))
