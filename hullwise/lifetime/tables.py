"""Tables under their names of release 0.1.0."""

from hullwise.condition.tables import FOULING_CALIBRATION, FOULING_CLEANINGS, FOULING_DAILY
from hullwise.decision.tables import (
    CLEANING_ADVICE,
    FOULING_MONTHLY,
    LIFETIME_ASSUMPTIONS,
    LIFETIME_CURVES,
    LIFETIME_STRATEGIES,
)
from hullwise.operating.tables import OPERATING_DAILY, OPERATING_INPUTS

__all__ = [
    "CLEANING_ADVICE",
    "FOULING_CALIBRATION",
    "FOULING_CLEANINGS",
    "FOULING_DAILY",
    "FOULING_MONTHLY",
    "LIFETIME_ASSUMPTIONS",
    "LIFETIME_CURVES",
    "LIFETIME_STRATEGIES",
    "OPERATING_DAILY",
    "OPERATING_INPUTS",
]
