"""What the speed models may know of an hour, and how gaps in it are filled.

Every feature comes from `INPUTS` of the hour's own row. Speed through water, apparent wind, distances and the
neighbouring hours' positions all give the answer away, so none of them is let in.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sklearn.impute import KNNImputer

from hullwise.bearings import Floats, bearing_from_deg, components, off_bow_deg, turn_deg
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
    names = [*INPUTS, *POLAR_INPUTS]
    numbers = hours.reindex(columns=names).to_numpy(dtype=float, na_value=np.nan)
    given = dict(zip(names, np.where(np.isfinite(numbers), numbers, np.nan).T, strict=True))
    wind = components(given["wind_speed_ms"], given["wind_from_deg"] + 180)
    current = components(given["current_speed_ms"], given["current_to_deg"])
    stand_ins = {
        "cog_deg": given["heading_deg"],
        "heading_deg": given["cog_deg"],
        "wind_east_ms": wind[0],
        "wind_north_ms": wind[1],
        "current_east_ms": current[0],
        "current_north_ms": current[1],
    }
    given |= {name: np.where(np.isnan(given[name]), other, given[name]) for name, other in stand_ins.items()}
    return _frame({name: given[name] for name in INPUTS})


def _arrays(frame: pd.DataFrame, names: Sequence[str]) -> dict[str, Floats]:
    """On a ship's few hundred hours, pandas takes ten times as long as the arithmetic."""
    if tuple(frame.columns) != INPUTS:
        frame = frame[list(names)]
    columns = dict(zip(frame.columns, frame.to_numpy(dtype=float).T, strict=True))
    return {name: columns[name] for name in names}


def _frame(arrays: dict[str, Floats], index: pd.Index | None = None) -> pd.DataFrame:
    return pd.DataFrame(np.column_stack(list(arrays.values())), index, list(arrays))


def make_features(inputs: pd.DataFrame) -> pd.DataFrame:
    """The features of all sets. `_ahead` is the part of a flow that comes from ahead."""
    given = _arrays(inputs, INPUTS)
    heading = given["heading_deg"] % 360
    wind_ms = np.hypot(given["wind_east_ms"], given["wind_north_ms"])
    current_ms = np.hypot(given["current_east_ms"], given["current_north_ms"])
    # A flow of no speed has no direction; abeam is the neutral choice.
    wind_from = np.where(wind_ms == 0, heading + 90, bearing_from_deg(given["wind_east_ms"], given["wind_north_ms"]))
    current_from = np.where(
        current_ms == 0, heading + 90, bearing_from_deg(given["current_east_ms"], given["current_north_ms"])
    )
    wind_abeam, wind_ahead = components(wind_ms, wind_from - heading)
    made = {
        "cog_deg": given["cog_deg"] % 360,
        "heading_deg": heading,
        "drift_deg": turn_deg(given["cog_deg"], heading),
        "wind_speed_ms": wind_ms,
        "wind_off_bow_deg": off_bow_deg(wind_from, heading),
        "wind_ahead_ms": wind_ahead,
        "wind_abeam_ms": wind_abeam,
        "current_speed_ms": current_ms,
        "current_off_bow_deg": off_bow_deg(current_from, heading),
        "current_ahead_ms": components(current_ms, current_from - heading)[1],
        "wave_off_bow_deg": off_bow_deg(given["wave_from_deg"], heading),
        "wave_ahead_m": components(given["wave_height_m"], given["wave_from_deg"] - heading)[1],
    }
    features = _frame(given | made, inputs.index)
    return features if inputs.shape[1] == len(INPUTS) else inputs.assign(**dict(features.items()))


class Imputer:
    """Fills a gap with the mean of the five training hours that are most alike in place and weather.

    With `max_donors`, it looks among that many of them, evenly spread over the record.
    """

    def __init__(self, training: pd.DataFrame, max_donors: int | None = None) -> None:
        if max_donors and len(training) > max_donors:
            training = training.iloc[np.linspace(0, len(training) - 1, max_donors).astype(int)]
        numbers = {name: own for name, own in self._as_numbers(training).items() if not np.isnan(own).all()}
        values = np.array(list(numbers.values())).reshape(len(numbers), len(training)).T
        mean, spread = np.nanmean(values, axis=0), np.nanstd(values, axis=0)
        # A constant's spread is rounding error, not always zero.
        scale = np.where(spread > 1e-9, spread, 1)
        self._mean, self._scale = pd.Series(mean, list(numbers)), pd.Series(scale, list(numbers))
        self._neighbours = KNNImputer().fit((values - mean) / scale) if values.size else None

    def fill(self, inputs: pd.DataFrame) -> pd.DataFrame:
        """An input that training never had stays missing."""
        if self._neighbours is None:
            return inputs
        numbers, mean, scale = self._as_numbers(inputs), self._mean.to_numpy(), self._scale.to_numpy()
        values = np.column_stack([numbers[name] for name in self._mean.index])
        if not (gaps := np.isnan(values).any(axis=1)).any():
            return inputs
        values[gaps] = self._neighbours.transform((values[gaps] - mean) / scale) * scale + mean
        numbers |= zip(self._mean.index, values.T, strict=True)
        numbers["wave_from_deg"] = np.degrees(np.arctan2(numbers["wave_east"], numbers["wave_north"])) % 360
        given = _arrays(inputs, list(inputs.columns))
        filled = {name: np.where(np.isnan(own), numbers.get(name, own), own) for name, own in given.items()}
        return _frame(filled, inputs.index)

    @staticmethod
    def _as_numbers(inputs: pd.DataFrame) -> dict[str, Floats]:
        numbers = _arrays(inputs, (*MEASURES, "wave_from_deg"))
        east, north = components(1.0, numbers.pop("wave_from_deg"))
        return numbers | {"wave_east": east, "wave_north": north}
