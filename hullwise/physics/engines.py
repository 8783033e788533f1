"""Specific fuel consumption (Fourth IMO GHG Study 2020) and the carbon in fuels (IMO resolution MEPC.364(79))."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats
from hullwise.physics.arrays import floats


class FuelProperties(NamedTuple):
    """Tonnes of CO2 from a tonne of the fuel, and its lower heating value."""

    co2_per_fuel: float
    heating_value_mj_kg: float


FUELS = {
    "mdo": FuelProperties(3.206, 42.7),
    "lfo": FuelProperties(3.151, 41.2),
    "hfo": FuelProperties(3.114, 40.2),
    "lng": FuelProperties(2.750, 48.0),
    "propane": FuelProperties(3.000, 46.3),
    "butane": FuelProperties(3.030, 45.7),
    "ethane": FuelProperties(2.927, 46.4),
    "methanol": FuelProperties(1.375, 19.9),
    "ethanol": FuelProperties(1.913, 26.8),
}

# g/kWh for plant built before 1984, from 1984 to 2000, and later.
_BASE_SFOC: dict[str, dict[str, tuple[float, float, float]]] = {
    "slow-speed": {"mdo": (190, 175, 165), "hfo": (205, 185, 175), "methanol": (350,) * 3},
    "medium-speed": {"mdo": (200, 185, 175), "hfo": (215, 195, 185), "methanol": (370,) * 3, "lng": (173, 173, 156)},
    "high-speed": {"mdo": (210, 190, 185), "hfo": (225, 205, 195)},
    "auxiliary": {"mdo": (210, 190, 185), "hfo": (225, 205, 195)},
    "boiler": {"mdo": (320,) * 3, "hfo": (340,) * 3},
}


def imo_base_sfoc_g_kwh(consumer: str, fuel: str, built: float | None = None) -> float:
    """The lowest specific fuel consumption of an engine or a boiler.

    Parameters
    ----------
    consumer : str
        slow-speed, medium-speed, high-speed, auxiliary or boiler.
    fuel : str
        A key of `FUELS`. One that the study does not list for the consumer is converted from diesel by heating value.
    built : numeric, optional
        Year of delivery. No year means after 2000.

    Returns
    -------
    float
        Consumption [g/kWh].

    References
    ----------
    Fourth IMO GHG Study 2020.

    Examples
    --------
    >>> imo_base_sfoc_g_kwh("slow-speed", "hfo", built=1995)
    185.0
    """
    era = 2 if built is None or np.isnan(built) else int(built >= 1984) + int(built > 2000)
    listed = _BASE_SFOC[consumer]
    if fuel in listed:
        return float(listed[fuel][era])
    return listed["mdo"][era] * FUELS["mdo"].heating_value_mj_kg / FUELS[fuel].heating_value_mj_kg


def imo_load_factor(load_share: ArrayLike) -> Floats:
    """How a main engine's specific consumption follows its load.

    Parameters
    ----------
    load_share : numeric
        Power over rated power, held between 0 and 1 [-].

    Returns
    -------
    numeric
        What `imo_base_sfoc_g_kwh` is multiplied by [-].

    References
    ----------
    Fourth IMO GHG Study 2020.

    Examples
    --------
    >>> imo_load_factor([0.25, 0.78, 1]).round(3).tolist()
    [1.131, 1.003, 1.025]
    """
    load = np.clip(floats(load_share), 0, 1)
    return 0.455 * load**2 - 0.710 * load + 1.280
