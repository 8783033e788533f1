"""A fitted model of one ship's speed over ground."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hullwise.speed.features import Imputer, make_features, read_inputs
from hullwise.speed.folds import predict_kn
from hullwise.speed.intervals import Intervals

# Bearings have no ends to pass, and a flow's parts along and across the ship are bounded by its speed.
_BOUNDED = ("lat", "lon", "draught_m", "wind_speed_ms", "wave_height_m", "current_speed_ms", "sea_temp_c")


@dataclass(frozen=True)
class SpeedModel:
    """Made by `hullwise.speed.study.train`, or read with `hullwise.speed.storage.load_model`."""

    kind: str
    features: str
    estimator: Any
    _imputer: Imputer
    _ranges: pd.DataFrame
    _intervals: Intervals
    _intervals_without_heading: Intervals

    def predict(self, hours: pd.DataFrame) -> pd.DataFrame:
        """Speed for hours with the columns of `fused_hourly`, on their index. Any speed among them is ignored.

        Gives `predicted_sog_kn`, its interval `low_kn` to `high_kn`, `is_imputed` where an input that the model uses
        was missing, and `is_extrapolated` where one lies outside the training hours' range. An hour with neither
        course nor heading gets no speed.
        """
        inputs, columns = read_inputs(hours), self._ranges.columns
        steered = inputs["cog_deg"].notna().to_numpy()
        predicted = np.full(len(hours), np.nan)
        if steered.any():
            predicted[steered] = predict_kn(self.estimator, make_features(self._imputer.fill(inputs[steered]))[columns])
        # The angle between course and heading tells the model much, and a plan does not know it.
        has_both = (inputs["cog_deg"] != inputs["heading_deg"]).to_numpy()
        low, high = np.where(
            has_both, self._intervals.around(predicted), self._intervals_without_heading.around(predicted)
        )
        given = make_features(inputs)[columns]
        outside = given.lt(self._ranges.loc["min"]) | given.gt(self._ranges.loc["max"])
        return pd.DataFrame(
            {
                "predicted_sog_kn": predicted,
                "low_kn": low,
                "high_kn": high,
                "is_imputed": given.isna().any(axis="columns").to_numpy(),
                "is_extrapolated": outside.filter(_BOUNDED).any(axis="columns").to_numpy(),
            },
            index=hours.index,
        )
