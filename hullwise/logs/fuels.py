"""Fuels as reports name them, and the heating value of a mix."""

import re

import numpy as np
import pandas as pd

from hullwise.physics.engines import FUELS

_NAMES = {
    "lfo": r"lfo|ulsfo|light ?fuel ?oil",
    "hfo": r"(u?ls|vls|hs)?(hfo|ifo)|(v?ls|hs)fo|mfo|rm[egk]|heavy ?fuel( ?oil)?",
    "mdo": r"(u?ls|vls|hs)?m[gd]o|lsgo|dm[abz]|gas ?oil|diesel",
    "lng": r"lng",
    "propane": r"lpgp?|propane",
    "butane": r"lpgb|butane",
    "ethane": r"ethane",
    "methanol": r"methanol|^m$",
    "ethanol": r"ethanol|^e$",
}
FUEL_WORDS = "|".join(re.sub(r"\|\^\w\$", "", names) for names in _NAMES.values())
"""The words that name a fuel in a header."""


def heating_value_mj_kg(name: str) -> float:
    """The IMO's lower heating value of the fuel in text such as `LSHFO 0.5`, or NaN if none is recognised."""
    words = " ".join(re.findall("[a-z]+", name.casefold()))
    fuel = next((fuel for fuel, names in _NAMES.items() if re.search(rf"\b({names})\b", words)), None)
    return FUELS[fuel].heating_value_mj_kg if fuel else np.nan


def mixed_heating_value_mj_kg(total: pd.Series, kinds: dict[str, pd.Series], usual_mj_kg: float) -> pd.Series:
    """The mean by mass. What `kinds` leave of the `total`, or name in an unknown way, counts as the usual fuel."""
    gains = [(heating_value_mj_kg(kind) - usual_mj_kg) * amount.fillna(0) for kind, amount in kinds.items()]
    return usual_mj_kg + pd.concat(gains, axis=1).sum(axis=1) / total.where(total > 0)
