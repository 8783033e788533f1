"""Average electric and boiler loads by kind of ship, size and operating mode (Fourth IMO GHG Study 2020, Table 17)."""

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.physics.arrays import floats
from hullwise.physics.engines import imo_base_sfoc_g_kwh

# From each size upwards: kW at berth, at anchor, manoeuvring and at sea.
_Loads = dict[int, tuple[int, int, int, int]]
_Classes = dict[str, _Loads]

_ELECTRIC_KW: _Classes = {
    "bulk-carrier": {0: (110, 180, 500, 190), 35_000: (150, 250, 680, 260), 60_000: (240, 400, 1100, 410)},
    "chemical-tanker": {0: (110, 170, 190, 200), 5_000: (330, 490, 560, 580), 20_000: (790, 550, 900, 660)},
    "container": {
        0: (370, 450, 790, 410),
        1_000: (820, 910, 1750, 900),
        2_000: (610, 910, 1900, 920),
        3_000: (1100, 1350, 2500, 1400),
        5_000: (1100, 1400, 2800, 1450),
        8_000: (1150, 1600, 2900, 1800),
        12_000: (1300, 1800, 3250, 2050),
        14_500: (1400, 1950, 3600, 2300),
    },
    "cruise": {0: (450, 450, 580, 450), 10_000: (3500, 3500, 5500, 3500), 60_000: (11500, 11500, 14900, 11500)},
    "fishing": {0: (200, 200, 200, 200)},
    "gas-carrier": {
        0: (240, 240, 360, 240),
        50_000: (1700, 1700, 2600, 1700),
        100_000: (2500, 2000, 2300, 2650),
        200_000: (6750, 7200, 7200, 6750),
    },
    "general-cargo": {0: (90, 50, 180, 60), 5_000: (240, 130, 490, 180), 10_000: (720, 370, 1450, 520)},
    "offshore": {0: (320, 320, 320, 320)},
    "other": {0: (150, 150, 430, 410)},
    "passenger": {0: (190, 190, 190, 190), 2_000: (520, 520, 520, 520)},
    "reefer": {
        0: (520, 570, 560, 570),
        2_000: (1100, 1200, 1150, 1200),
        6_000: (1500, 1650, 1600, 1650),
        10_000: (2850, 3100, 3000, 3100),
    },
    "ro-pax": {
        0: (105, 105, 105, 105),
        2_000: (330, 330, 330, 330),
        5_000: (670, 670, 670, 670),
        10_000: (1100, 1100, 1100, 1000),
        20_000: (1950, 1950, 1950, 1950),
    },
    "ro-ro": {0: (750, 430, 1300, 430), 5_000: (1100, 680, 2100, 680), 10_000: (1200, 950, 2700, 950)},
    "service": {0: (220, 220, 220, 220)},
    "tanker": {
        0: (250, 250, 375, 250),
        5_000: (375, 375, 560, 375),
        10_000: (690, 500, 580, 490),
        20_000: (720, 520, 600, 510),
        60_000: (620, 490, 770, 560),
        80_000: (800, 640, 910, 690),
        120_000: (2500, 770, 1300, 860),
    },
    "tug": {0: (100, 80, 210, 80)},
    "vehicle-carrier": {0: (800, 500, 1100, 500), 10_000: (850, 550, 1400, 510)},
    "yacht": {0: (130, 130, 130, 130)},
}
_BOILER_KW: _Classes = {
    "bulk-carrier": {0: (70, 70, 60, 0), 35_000: (130, 130, 120, 0), 60_000: (260, 260, 240, 0)},
    "chemical-tanker": {0: (670, 160, 130, 0), 10_000: (1000, 240, 200, 0), 20_000: (1350, 320, 270, 0)},
    "container": {
        0: (250, 250, 240, 0),
        1_000: (340, 340, 310, 0),
        2_000: (460, 450, 430, 0),
        3_000: (480, 480, 430, 0),
        5_000: (590, 580, 550, 0),
        8_000: (620, 620, 540, 0),
        12_000: (630, 630, 630, 0),
        20_000: (700, 700, 700, 0),
    },
    "cruise": {0: (1100, 950, 980, 0)},
    "gas-carrier": {0: (1000, 200, 200, 100), 100_000: (1500, 300, 300, 150), 200_000: (3000, 600, 600, 300)},
    "general-cargo": {0: (0, 0, 0, 0), 5_000: (110, 110, 100, 0), 10_000: (150, 150, 130, 0)},
    "other": {0: (110, 110, 90, 0)},
    "reefer": {0: (270, 270, 270, 0)},
    "ro-pax": {0: (260, 250, 170, 0), 10_000: (390, 380, 260, 0)},
    "ro-ro": {0: (260, 250, 170, 0), 10_000: (390, 380, 260, 0)},
    "tanker": {
        0: (500, 100, 100, 0),
        5_000: (750, 150, 150, 0),
        10_000: (1250, 250, 250, 0),
        20_000: (2700, 270, 270, 270),
        60_000: (3250, 360, 360, 280),
        80_000: (4000, 400, 400, 280),
        120_000: (6500, 500, 500, 300),
        200_000: (7000, 600, 600, 300),
    },
    "vehicle-carrier": {0: (310, 300, 250, 0)},
}

_LISTED_AS = {"combination-carrier": "bulk-carrier", "lng-carrier": "gas-carrier", "high-speed-craft": "passenger"}
_BY_GROSS_TONNAGE = ("passenger", "high-speed-craft", "ro-pax", "cruise", "vehicle-carrier")
# The study sizes these in TEU and m³; the factors turn deadweight into them.
_UNITS_PER_TONNE = {"container": 1 / 12.5, "gas-carrier": 1.5, "lng-carrier": 1.9}
_CRAFT_TO_SHIP_GT = (300, 1_000)
# Fuel at berth of 25 ferries of 12,000 to 52,000 GT in the EU's reports for 2021, by least squares in logarithms.
_FERRY_BERTH_KG_H, _FERRY_GT, _FERRY_POWER, _SMALLEST_FERRY_GT = 149, 20_000, 1.8, 12_000


def imo_hotel_loads_kw(
    ship_type: str, deadweight_t: ArrayLike, gross_tonnage: ArrayLike, installed_power_kw: ArrayLike
) -> tuple[Floats, Floats]:
    """The average electric and boiler loads of a ship's class of size.

    Parameters
    ----------
    ship_type : str
        A type of `vessels`.
    deadweight_t, gross_tonnage : numeric
        Deadweight [t] and gross tonnage; the type decides which gives the class.
    installed_power_kw : numeric
        Of the main engines [kW]. As in the study, both loads are 0 below 150, and up to 500 the electric load is 5 % of
        it.

    Returns
    -------
    tuple of numeric
        Electric and boiler loads [kW]. The last axis of each runs over berth, anchor, manoeuvre and sea.

    References
    ----------
    Fourth IMO GHG Study 2020, Table 17.

    Examples
    --------
    >>> imo_hotel_loads_kw("tanker", 50_000, 30_000, 8000)[0].tolist()
    [720.0, 520.0, 600.0, 510.0]
    """
    size, power_kw = _size(ship_type, deadweight_t, gross_tonnage), floats(installed_power_kw)[..., None]

    def look_up(classes: _Loads) -> Floats:
        loads = floats(list(classes.values()))[np.searchsorted(list(classes), size, side="right") - 1]
        return np.where(np.isnan(size)[..., None], np.nan, loads)

    electric_kw, boiler_kw = map(look_up, _classes(ship_type))
    return np.where(power_kw <= 500, 0.05 * power_kw, electric_kw) * (power_kw >= 150), boiler_kw * (power_kw >= 150)


def hotel_loads_kw(
    ship_type: str, deadweight_t: ArrayLike, gross_tonnage: ArrayLike, installed_power_kw: ArrayLike
) -> tuple[Floats, Floats]:
    """Electric and boiler loads that are continuous in size, as the fuel model takes them.

    The study's loads hold in the middle of each class, with straight lines between. Ro-pax ferries' are scaled down to
    what such ships report at berth. Craft of up to 300 GT have no boiler, and at most 5 % of the installed power or 0.5
    kW a ton; the study's loads take over by 1,000 GT.

    Parameters
    ----------
    ship_type, deadweight_t, gross_tonnage, installed_power_kw : see `imo_hotel_loads_kw`
        Any size; beyond the middle of the largest class the loads stay level.

    Returns
    -------
    tuple of numeric
        Electric and boiler loads [kW]. The last axis of each runs over berth, anchor, manoeuvre and sea.

    References
    ----------
    Fourth IMO GHG Study 2020, Table 17; EMSA, THETIS-MRV, for 2021. The rule for small craft is Hullwise's own.

    Examples
    --------
    >>> hotel_loads_kw("tanker", 50_000, 30_000, 8000)[0].round().tolist()
    [687.0, 510.0, 657.0, 527.0]
    """
    size, tonnage = _size(ship_type, deadweight_t, gross_tonnage), floats(gross_tonnage)
    electric_kw, boiler_kw = (_between_classes(classes, size) for classes in _classes(ship_type))
    if ship_type == "ro-pax":
        fitted = np.maximum(tonnage, _SMALLEST_FERRY_GT)
        berth_kg_h = _FERRY_BERTH_KG_H * (fitted / _FERRY_GT) ** _FERRY_POWER * tonnage / fitted
        aux_g_kwh, boiler_g_kwh = (imo_base_sfoc_g_kwh(consumer, "mdo") for consumer in ("auxiliary", "boiler"))
        study_kg_h = (electric_kw[..., 0] * aux_g_kwh + boiler_kw[..., 0] * boiler_g_kwh) / 1000
        share = np.minimum(berth_kg_h / study_kg_h, 1)[..., None]
        electric_kw, boiler_kw = electric_kw * share, boiler_kw * share
    # The study's smallest classes are averages over much larger ships than small craft.
    craft_kw = np.minimum(0.05 * floats(installed_power_kw), 0.5 * tonnage)[..., None]
    is_ship = np.interp(tonnage, _CRAFT_TO_SHIP_GT, (0, 1))[..., None]
    return is_ship * electric_kw + (1 - is_ship) * np.minimum(craft_kw, electric_kw), is_ship * boiler_kw


def _size(ship_type: str, deadweight_t: ArrayLike, gross_tonnage: ArrayLike) -> Floats:
    size = floats(gross_tonnage if ship_type in _BY_GROSS_TONNAGE else deadweight_t)
    return size * _UNITS_PER_TONNE.get(ship_type, 1)


def _classes(ship_type: str) -> tuple[_Loads, _Loads]:
    listed = _LISTED_AS.get(ship_type, ship_type)
    return _ELECTRIC_KW[listed], _BOILER_KW.get(listed, {0: (0, 0, 0, 0)})


def _between_classes(classes: _Loads, size: Floats) -> Floats:
    """Each class's loads hold at its middle; the last class is taken to end at twice its start."""
    edges = floats([*classes, 2 * max(classes)])
    middles = (edges[:-1] + edges[1:]) / 2
    loads = np.stack([np.interp(size, middles, mode) for mode in floats(list(classes.values())).T], axis=-1)
    return np.where(np.isnan(size)[..., None], np.nan, loads)
