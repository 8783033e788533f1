"""The IMO's carbon intensity indicator (resolutions MEPC.338(76), 352 to 354(78) and 400(83)), without corrections."""

from bisect import bisect_right
from math import inf
from typing import NamedTuple

FIRST_RATED_YEAR = 2023
LEAST_GROSS_TONNAGE = 5_000

_REDUCTION_PCT = dict(enumerate((0, 1, 2, 3, 5, 7, 9, 11, 13.625, 16.25, 18.875, 21.5), start=2019))
_BY_GROSS_TONNAGE = ("vehicle-carrier", "ro-ro", "ro-pax", "high-speed-craft", "cruise")


class _Line(NamedTuple):
    """Reference = a x capacity^-c for ships of at least `size`, with the capacity held between `least` and `most`."""

    size: float
    a: float
    c: float
    limits: tuple[float, float, float, float]
    least: float = 0
    most: float = inf


_TANKER = (_Line(0, 5247, 0.610, (0.82, 0.93, 1.08, 1.28)),)
_LINES: dict[str, tuple[_Line, ...]] = {
    "bulk-carrier": (_Line(0, 4745, 0.622, (0.86, 0.94, 1.06, 1.18), most=279_000),),
    "tanker": _TANKER,
    "chemical-tanker": _TANKER,
    "container": (_Line(0, 1984, 0.489, (0.83, 0.94, 1.07, 1.19)),),
    "general-cargo": (
        _Line(20_000, 31948, 0.792, (0.83, 0.94, 1.06, 1.19)),
        _Line(0, 588, 0.3885, (0.83, 0.94, 1.06, 1.19)),
    ),
    "gas-carrier": (
        _Line(65_000, 14405e7, 2.071, (0.81, 0.91, 1.12, 1.44)),
        _Line(0, 8104, 0.639, (0.85, 0.95, 1.06, 1.25)),
    ),
    "reefer": (_Line(0, 4600, 0.557, (0.78, 0.91, 1.07, 1.20)),),
    "combination-carrier": (_Line(0, 5119, 0.622, (0.87, 0.96, 1.06, 1.14)),),
    "lng-carrier": (
        _Line(100_000, 9.827, 0, (0.89, 0.98, 1.06, 1.13)),
        _Line(65_000, 14479e10, 2.673, (0.78, 0.92, 1.10, 1.37)),
        _Line(0, 14779e10, 2.673, (0.78, 0.92, 1.10, 1.37), least=65_000),
    ),
    "vehicle-carrier": (
        _Line(30_000, 3627, 0.590, (0.86, 0.94, 1.06, 1.16), most=57_700),
        _Line(0, 330, 0.329, (0.86, 0.94, 1.06, 1.16)),
    ),
    "ro-ro": (_Line(0, 1967, 0.485, (0.76, 0.89, 1.08, 1.27)),),
    "ro-pax": (_Line(0, 2023, 0.460, (0.76, 0.92, 1.14, 1.30)),),
    "high-speed-craft": (_Line(0, 4196, 0.460, (0.76, 0.92, 1.14, 1.30)),),
    "cruise": (_Line(0, 930, 0.383, (0.87, 0.95, 1.06, 1.16)),),
}


def cii_capacity_name(ship_type: str) -> str | None:
    """Which particular is a type's capacity.

    Parameters
    ----------
    ship_type : str
        A type of `vessels`.

    Returns
    -------
    str or None
        `gross_tonnage` or `deadweight_t`; None for a type with no CII.

    References
    ----------
    IMO resolution MEPC.352(78).

    Examples
    --------
    >>> cii_capacity_name("ro-pax")
    'gross_tonnage'
    """
    if ship_type not in _LINES:
        return None
    return "gross_tonnage" if ship_type in _BY_GROSS_TONNAGE else "deadweight_t"


def cii_attained(ship_type: str, capacity: float, co2_t: float, distance_nm: float) -> float:
    """A year's carbon intensity, without the IMO's corrections.

    The capacity is never capped here: the fixed capacities of three classes belong to the reference lines alone.

    Parameters
    ----------
    ship_type : str
        A type of `vessels` that has a CII.
    capacity : numeric
        The ship's own deadweight [t] or gross tonnage, as `cii_capacity_name` says.
    co2_t : numeric
        CO2 from all fuel of the year, in port too [t].
    distance_nm : numeric
        Distance sailed in it, above 0 [nautical miles].

    Returns
    -------
    float
        CO2 for each mile and unit of capacity [g].

    References
    ----------
    IMO resolution MEPC.352(78).

    Examples
    --------
    >>> cii_attained("bulk-carrier", 400_000, co2_t=48_000, distance_nm=60_000)
    2.0
    """
    return 1e6 * co2_t / (capacity * distance_nm)


def cii_required(ship_type: str, capacity: float, year: int) -> float | None:
    """The carbon intensity that the IMO requires in a year.

    Parameters
    ----------
    ship_type : str
        A type of `vessels` that has a CII.
    capacity : numeric
        The ship's own deadweight [t] or gross tonnage, as `cii_capacity_name` says.
    year : int
        2019 to 2030, for which alone a line is set.

    Returns
    -------
    float or None
        In the unit of `cii_attained`; None for other years.

    References
    ----------
    IMO resolutions MEPC.353(78), 338(76) and 400(83).

    Examples
    --------
    >>> round(cii_required("ro-pax", 18_500, 2026), 2)
    19.61
    """
    if year not in _REDUCTION_PCT:
        return None
    line = _line(ship_type, capacity)
    return (1 - _REDUCTION_PCT[year] / 100) * line.a * min(max(capacity, line.least), line.most) ** -line.c


def cii_rating(ship_type: str, capacity: float, attained: float, required: float) -> str:
    """A year's rating.

    Parameters
    ----------
    ship_type : str
        A type of `vessels` that has a CII.
    capacity : numeric
        The ship's own deadweight [t] or gross tonnage, as `cii_capacity_name` says.
    attained, required : numeric
        From `cii_attained` and `cii_required` [g for each mile and unit of capacity].

    Returns
    -------
    str
        A, the best, to E.

    References
    ----------
    IMO resolution MEPC.354(78).

    Examples
    --------
    >>> cii_rating("ro-pax", 18_500, attained=17.0, required=19.61)
    'B'
    """
    return "ABCDE"[bisect_right(_line(ship_type, capacity).limits, attained / required)]


def _line(ship_type: str, capacity: float) -> _Line:
    return next(line for line in _LINES[ship_type] if capacity >= line.size)
