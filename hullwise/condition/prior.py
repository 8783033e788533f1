"""What real fleets say of a hull before anything is measured on it.

A ship's rate is the points of speed that she would lose in a year on average paint, lying still as much as a tanker
does, in tropical water. Her paint and her days scale it. Sources and limits are in docs/methods/condition.md.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import logsumexp, softmax, stdtr

from hullwise.bearings import Floats
from hullwise.lifetime.growth import warmth
from hullwise.lifetime.settings import STANDARD_COATING
from hullwise.operating.days import FLEET_SEA_TEMP_C
from hullwise.ship import Ship

RATES = np.r_[0, np.geomspace(0.25, 32, 19)]
"""The rates that are weighed against each other, in points a year."""
# Between the market average of 2.4 points a year and the 2 that 17 real ships lost.
MEDIAN_RATE = 2.2
# Paint roughens by 0.8 to 1.6 % of fuel a year, a fifth of the usual growth. Only a docking removes that.
AGEING_SHARE = 0.2
# Of the rest. With it a cleaning wins back half of what a docking does, as on the eight tankers of Adland et al. 2018.
CLEANED_SHARE = 0.65
CLEANED_SHARE_SD = 0.25
# Polishing wins 1 to 3 % of fuel on a well-kept ship, about a sixth of what a cleaning does.
PROPELLER_SHARE = 0.12
# Below this, no fleet evidence says how fast hulls foul.
COLDEST_KNOWN_C = 15.0

# Between the makers' claims and the market average; no independent table by class is known, so these are guesses.
_PAINT_FACTORS = {None: 1.0, "controlled-depletion": 1.3, "self-polishing": 0.8, "premium": 0.5, "none": 2.5}
_FLEET_IDLE_SHARE = 0.55
# A guess: an hour at rest counts as three under way.
_GROWTH_UNDER_WAY = 1 / 3
# Spreads of the rate's logarithm, which together span the real ships' -1 to 5 points a year.
_BETWEEN_SHIPS_SD, _BETWEEN_FLEETS_SD, _COLD_SEAS_SD = 0.5, 0.35, 0.5
_TAIL_FREEDOM = 4
# Two of ten real ships lost nothing that could be seen.
_CLEAN_CHANCE = 0.08
_FLEET_SHIFTS = np.linspace(-2, 2, 17)
_SISTER_LENGTH_SHARE = 0.05
_OTHER_SHIP_WEIGHT = 0.3


def paint_factor(ship: Ship, coating: str | None = None) -> float:
    """Growth on her class of paint, and on a coating of `[vessels.lifetime]`, over that on average paint."""
    own = {paint.name: paint.growth_factor for paint in ship.lifetime.coatings} | {STANDARD_COATING: 1.0}
    return _PAINT_FACTORS[ship.paint] * own[coating or ship.lifetime.coating]


def exposure(idle_share: ArrayLike, sea_temp_c: ArrayLike) -> Floats:
    """How fast growth that a diver could remove comes, beside the fleets of the prior."""

    def by_idling(share: ArrayLike) -> Floats:
        return _GROWTH_UNDER_WAY + (1 - _GROWTH_UNDER_WAY) * np.asarray(share)

    return by_idling(idle_share) / by_idling(_FLEET_IDLE_SHARE) * warmth(sea_temp_c, FLEET_SEA_TEMP_C)


class FleetPrior:
    """The chance of each of `RATES` for a ship, given the rows of `fouling_rates` of the others in her home.

    The model is hierarchical: a fleet's median is drawn about that of all fleets, and a ship's rate about her fleet's.
    """

    def __init__(self, fouling_rates: pd.DataFrame | None = None) -> None:
        self._ships = pd.DataFrame(columns=["type", "length_m", "simulated"])
        self._support = np.empty((0, len(_FLEET_SHIFTS)))
        if fouling_rates is not None and len(fouling_rates):
            rows = fouling_rates.sort_values(["mmsi", "rate_pct_per_year"])
            self._ships = rows.drop_duplicates("mmsi").set_index("mmsi")
            fits = rows["log_likelihood"].to_numpy(float).reshape(-1, 1, len(RATES))
            self._support = logsumexp(fits, b=_given_fleet(_BETWEEN_SHIPS_SD), axis=2)

    def chances(self, ship: Ship, sea_temp_c: float) -> Floats:
        cold = np.clip((COLDEST_KNOWN_C - sea_temp_c) / 5, 0, 1)
        fleet = softmax(-((_FLEET_SHIFTS / _BETWEEN_FLEETS_SD) ** 2) / 2 + self._weights(ship) @ self._support)
        return fleet @ _given_fleet(float(np.hypot(_BETWEEN_SHIPS_SD, cold * _COLD_SEAS_SD)))

    def sisters(self, ship: Ship) -> int:
        return int((self._weights(ship) == 1).sum())

    def _weights(self, ship: Ship) -> Floats:
        """A sister counts in full, another ship of the home in part. Simulated and real ships never mix."""
        others, own = self._ships, kinship(ship.particulars)
        if others.empty:
            return np.empty(0)
        weights = np.where(are_sisters(others, own), 1, _OTHER_SHIP_WEIGHT)
        return weights * (others.index != ship.mmsi) * (others["simulated"].to_numpy(bool) == own["simulated"])


def kinship(particulars: Mapping[str, Any]) -> dict[str, Any]:
    """What tells sisters."""
    length_m = particulars["length_overall_m"]
    return {
        "type": particulars["type"],
        "length_m": np.nan if pd.isna(length_m) else float(length_m),
        "simulated": bool(particulars["simulated"]),
    }


def are_sisters(others: Any, own: Mapping[str, Any]) -> Any:
    """Both as `kinship` gives them; `others` may be a frame of several."""
    return (others["type"] == own["type"]) & (abs(others["length_m"] / own["length_m"] - 1) <= _SISTER_LENGTH_SHARE)


def _given_fleet(spread: float) -> Floats:
    """A row for each of `_FLEET_SHIFTS` and a column for each of `RATES`."""
    logs = np.log(RATES[1:] / MEDIAN_RATE)
    edges = np.r_[-np.inf, (logs[1:] + logs[:-1]) / 2, np.inf]
    fouling = np.diff(stdtr(_TAIL_FREEDOM, (edges - _FLEET_SHIFTS[:, None]) / spread), axis=1)
    return np.column_stack([np.full(len(fouling), _CLEAN_CHANCE), (1 - _CLEAN_CHANCE) * fouling])
