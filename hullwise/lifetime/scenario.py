"""Compare antifouling strategies for a boat that is described by hand."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class ScenarioResult:
    """A scenario's comparison. The frames have the columns of the tables of the same name, without `mmsi`."""

    name: str
    currency: str
    summary: tuple[str, str, str]
    """Three plain sentences: how far the hull fouls under the current plan, what that costs, and what to do."""
    strategies: pd.DataFrame
    """As `lifetime_strategies`, with `fuel_l` as well."""
    curves: pd.DataFrame
    """As `lifetime_curves`."""
    assumptions: pd.DataFrame
    """As `lifetime_assumptions`."""
    notes: tuple[str, ...]
    """What the reader must know before trusting the figures."""
