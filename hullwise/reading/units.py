"""The units in which a column may arrive. A column's name ends in its own unit, which tells its kind."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal

from hullwise.units import GRAVITY_MS2, KNOT_MS, NAUTICAL_MILE_M, ZERO_CELSIUS_K


@dataclass(frozen=True)
class Unit:
    """A value in the column's own unit is `scale * value + offset`, after any `special` step."""

    name: str
    scale: float = 1.0
    offset: float = 0.0
    special: Literal["beaufort", "douglas", "sector", "volume"] | None = None


def _speeds(own_ms: float) -> dict[str, float]:
    return {
        "kn|knots|knot|kt|kts|kns|nm/h": KNOT_MS / own_ms,
        "m/s|ms|mps|m/sec|ms-1": 1 / own_ms,
        "km/h|kmh|kph": 1 / 3.6 / own_ms,
        "mph": 0.44704 / own_ms,
        "cm/s": 0.01 / own_ms,
    }


_ANGLES = {
    "deg|°|degree|degrees|degs|t|°t|degt|degtrue|°n|°e|degrees_north|degrees_east": 1.0,
    "rad|radians": 180 / math.pi,
}
_FOOT_M = 0.3048

# By the end of the column's name, longest first: spellings, the usual one leading, and the scale.
_SCALES: dict[str, dict[str, float]] = {
    "_kg_m3": {"kg/m3|kgm-3|g/l": 1, "kg/l|t/m3|g/cm3|g/ml|kg/dm3": 1000},
    "_share": {"share|0-1": 1, "%|pct|percent": 0.01},
    "_kg_h": {
        "kg/h|kg/hr|kg/hour|kgh|kgph": 1,
        "kg/min": 60,
        "kg/s": 3600,
        "g/s": 3.6,
        "kg/day|kg/d": 1 / 24,
        "t/h|t/hr|mt/h|mt/hr|tonnes/h": 1000,
        "t/day|t/d|mt/day|mt/d|tpd|mtpd|t/24h|mt/24h|tonnes/day|tons/day|ton/day": 1000 / 24,
    },
    "_arcmin": {"arcmin|min|mins|minutes": 1},
    "_mj_kg": {"MJ/kg|gj/t": 1, "kJ/kg": 1e-3, "kcal/kg": 4.1868e-3},
    "_kwh": {"kWh": 1, "MWh": 1e3},
    "_knm": {"kNm|kn-m": 1, "Nm|n-m": 1e-3, "MNm": 1e3},
    "_ms2": {"m/s2|ms-2|ms2": 1, "g": GRAVITY_MS2},
    "_deg": _ANGLES,
    "_pct": {"%|pct|percent|%rh": 1, "share|0-1": 100},
    "_rpm": {"rpm|1/min|r/min|rev/min|min-1": 1, "rps|1/s|rev/s|hz": 60, "rad/s": 30 / math.pi},
    "_kn": _speeds(KNOT_MS),
    "_ms": _speeds(1),
    "_kw": {"kW": 1, "W|watt|watts": 1e-3, "MW": 1e3, "hp|bhp|shp": 0.7457, "PS": 0.7355},
    "_pa": {"Pa": 1, "hPa|mbar|mb": 100, "kPa": 1e3, "bar": 1e5, "mmHg": 133.322, "inHg": 3386.39},
    "_nm": {"nm|nmi|miles": 1, "km": 1000 / NAUTICAL_MILE_M, "m": 1 / NAUTICAL_MILE_M},
    "_kg": {"kg": 1, "t|mt|tonnes|tonne|tons|ton": 1000},
    "_m": {
        "m|metres|meters|metre|meter|mtr|mtrs": 1,
        "cm": 0.01,
        "dm": 0.1,
        "mm": 1e-3,
        "ft|feet": _FOOT_M,
        "fathoms": 6 * _FOOT_M,
    },
    "_c": {"°C|c|degc|celsius|degreesc|oc|deg|°": 1},
    "_s": {"s|sec|secs|seconds": 1, "min|mins|minutes": 60, "h|hr|hrs|hours": 3600, "days": 86_400},
    "_t": {"t|mt|tonnes|tonne|tons|ton": 1, "kg": 1e-3},
    "lat": _ANGLES,
    "lon": _ANGLES,
}
_BEAUFORT = (
    "Beaufort|bft|bf|force|bf scale|beaufort scale|beaufort force|beaufort number|beaufort scale desc|"
    "beaufort scale description|beaufort description"
)
_DOUGLAS = {"Douglas|dss|douglas scale|douglas sea scale": Unit("Douglas", special="douglas")}
_OTHERS = {
    "_c": {
        "K|kelvin|°k|degk": Unit("K", 1, -ZERO_CELSIUS_K),
        "°F|f|degf|fahrenheit": Unit("°F", 5 / 9, -160 / 9),
    },
    "_ms": {_BEAUFORT: Unit("Beaufort", special="beaufort")},
    "wave_height_m": _DOUGLAS,
    "sea_state_m": _DOUGLAS,
    "_bow_deg": {"sector": Unit("sector", special="sector")},
    # The scale gives cubic metres; the reader multiplies by the fuel's density.
    "_kg_h": {
        "l/h|l/hr|lph|ltr/h|litres/h|liters/h": Unit("l/h", 1e-3, special="volume"),
        "l/min": Unit("l/min", 0.06, special="volume"),
        "m3/h|m3/hr": Unit("m3/h", special="volume"),
        "m3/day|m3/d": Unit("m3/day", 1 / 24, special="volume"),
    },
    "_kg": {"l|ltr|litres|liters": Unit("l", 1e-3, special="volume"), "m3|cbm": Unit("m3", special="volume")},
}


def find_unit(column: str, spelling: str) -> Unit | None:
    """The unit with this spelling, if the column can be given in it."""
    return _units(column).get(_plain(spelling))


def accepted_units(column: str) -> list[str]:
    """The usual spelling of each unit that the column can be given in, its own first."""
    units = sorted(_units(column).values(), key=lambda unit: unit != Unit(unit.name))
    return list(dict.fromkeys(unit.name for unit in units))


def without_unit(column: str) -> str:
    """The column's name without the unit at its end."""
    return column.removesuffix(_ending(column)) or column


def is_unit(spelling: str) -> bool:
    """Whether this is a unit of any kind."""
    return _plain(spelling) in _all_spellings()


def same_unit(one: str, other: str) -> bool:
    """Whether these are spellings of one unit, as `hrs` and `h` are."""
    return any((unit := find_unit(ending, one)) and unit == find_unit(ending, other) for ending in _SCALES)


@cache
def _all_spellings() -> frozenset[str]:
    return frozenset(spelling for ending in (*_SCALES, *_OTHERS) for spelling in _units(ending))


@cache
def _units(column: str) -> dict[str, Unit]:
    ending = _ending(column)
    units = {names: Unit(names.partition("|")[0], scale) for names, scale in _SCALES.get(ending, {}).items()}
    units |= next((others for end, others in _OTHERS.items() if column.endswith(end)), {})
    return {_plain(name): unit for names, unit in units.items() for name in names.split("|")}


@cache
def _ending(column: str) -> str:
    return next((ending for ending in _SCALES if column.endswith(ending)), "")


@lru_cache(maxsize=4096)
def _plain(spelling: str) -> str:
    # A degree sign is often typed as an ordinal sign, or lost to a wrong code page.
    text = re.sub("Â?[°º˚]|\ufffd", "°", spelling)
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    return re.sub(r"[\s_^*·.()\[\]/]|per(?!cent)", "", text)
