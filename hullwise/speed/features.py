"""What the speed models may know of an hour, and how gaps in it are filled.

Every feature comes from `INPUTS` of the hour's own row. Speed through water, apparent wind, distances and the
neighbouring hours' positions all give the answer away, so none of them is let in.
"""

import numpy as np
import pandas as pd
from sklearn.impute import KNNImputer

from hullwise.bearings import bearing_from_deg, components, off_bow_deg, turn_deg
from hullwise.speed.selection import INPUTS, MEASURES, POLAR_INPUTS

FEATURE_SETS = {
    "course_only": ("cog_deg", "heading_deg"),
    # Table 3.2 of Wafi (2023).
    "thesis": (
        "cog_deg",
        "heading_deg",
        "draught_m",
        "wind_speed_ms",
        "air_temp_c",
        "wave_max_height_m",
        "wave_period_s",
        "sea_temp_c",
        "wave_height_m",
        "current_speed_ms",
        "wind_off_bow_deg",
        "current_off_bow_deg",
        "wave_off_bow_deg",
    ),
    "extended": (
        "cog_deg",
        "heading_deg",
        "drift_deg",
        "lat",
        "lon",
        "draught_m",
        "wind_speed_ms",
        "wind_ahead_ms",
        "wind_abeam_ms",
        "current_ahead_ms",
        "wave_height_m",
        "wave_ahead_m",
    ),
}


def read_inputs(hours: pd.DataFrame) -> pd.DataFrame:
    """The hours' inputs, NaN where absent. Course and heading stand in for each other.

    Wind and current may also be given as `wind_speed_ms` with `wind_from_deg`, and `current_speed_ms` with
    `current_to_deg`.
    """
    given = hours.reindex(columns=[*INPUTS, *POLAR_INPUTS]).astype(float).reset_index(drop=True)
    given = given.where(np.isfinite(given))
    wind = components(given["wind_speed_ms"], given["wind_from_deg"] + 180)
    current = components(given["current_speed_ms"], given["current_to_deg"])
    stand_ins = pd.DataFrame(
        {
            "cog_deg": given["heading_deg"],
            "heading_deg": given["cog_deg"],
            "wind_east_ms": wind[0],
            "wind_north_ms": wind[1],
            "current_east_ms": current[0],
            "current_north_ms": current[1],
        }
    )
    return given[list(INPUTS)].fillna(stand_ins)


def make_features(inputs: pd.DataFrame) -> pd.DataFrame:
    """The features of all sets. `_ahead` is the part of a flow that comes from ahead."""
    heading = inputs["heading_deg"] % 360
    wind_ms = np.hypot(inputs["wind_east_ms"], inputs["wind_north_ms"])
    current_ms = np.hypot(inputs["current_east_ms"], inputs["current_north_ms"])
    # A flow of no speed has no direction; abeam is the neutral choice.
    wind_from = np.where(wind_ms == 0, heading + 90, bearing_from_deg(inputs["wind_east_ms"], inputs["wind_north_ms"]))
    current_from = np.where(
        current_ms == 0, heading + 90, bearing_from_deg(inputs["current_east_ms"], inputs["current_north_ms"])
    )
    wind_abeam, wind_ahead = components(wind_ms, wind_from - heading)
    return inputs.assign(
        cog_deg=inputs["cog_deg"] % 360,
        heading_deg=heading,
        drift_deg=turn_deg(inputs["cog_deg"], heading),
        wind_speed_ms=wind_ms,
        wind_off_bow_deg=off_bow_deg(wind_from, heading),
        wind_ahead_ms=wind_ahead,
        wind_abeam_ms=wind_abeam,
        current_speed_ms=current_ms,
        current_off_bow_deg=off_bow_deg(current_from, heading),
        current_ahead_ms=components(current_ms, current_from - heading)[1],
        wave_off_bow_deg=off_bow_deg(inputs["wave_from_deg"], heading),
        wave_ahead_m=components(inputs["wave_height_m"], inputs["wave_from_deg"] - heading)[1],
    )


class Imputer:
    """Fills a gap with the mean of the five training hours that are most alike in place and weather."""

    def __init__(self, training: pd.DataFrame) -> None:
        values = self._as_numbers(training).dropna(axis="columns", how="all")
        spread = values.std(ddof=0)
        # A constant's spread is rounding error, not always zero.
        self._mean, self._scale = values.mean(), spread.where(spread > 1e-9, 1)
        scaled = ((values - self._mean) / self._scale).to_numpy()
        self._neighbours = KNNImputer().fit(scaled) if scaled.size else None

    def fill(self, inputs: pd.DataFrame) -> pd.DataFrame:
        """An input that training never had stays missing."""
        known = self._mean.index
        values = self._as_numbers(inputs)
        gaps = values[known].isna().any(axis="columns")
        if self._neighbours is None or not gaps.any():
            return inputs
        scaled = ((values.loc[gaps, known] - self._mean) / self._scale).to_numpy()
        values.loc[gaps, known] = self._neighbours.transform(scaled) * self._scale.to_numpy() + self._mean.to_numpy()
        values["wave_from_deg"] = np.degrees(np.arctan2(values["wave_east"], values["wave_north"])) % 360
        return inputs.fillna(values)

    @staticmethod
    def _as_numbers(inputs: pd.DataFrame) -> pd.DataFrame:
        east, north = components(1.0, inputs["wave_from_deg"])
        return inputs[list(MEASURES)].assign(wave_east=east, wave_north=north)
