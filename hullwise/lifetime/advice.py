"""The advice under its name of release 0.1.0."""

import pandas as pd

from hullwise.lifetime.losses import Histories, conditions_of
from hullwise.stages import decide


def advise(histories: Histories) -> pd.DataFrame:
    """The rows of `cleaning_advice`, one for every ship."""
    return decide(conditions_of(histories))["cleaning_advice"]
