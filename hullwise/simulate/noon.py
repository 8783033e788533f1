"""Noon reports as a crew writes them, from the hours that the ship truly sailed."""

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.simulate.choices import Choices

# The upper limits of Beaufort 0 to 11, in m/s (WMO).
_BEAUFORT_MS = (0.25, 1.55, 3.35, 5.45, 7.95, 10.75, 13.85, 17.15, 20.75, 24.45, 28.45, 32.65)


def noon_reports(rng: np.random.Generator, choices: Choices, hours: pd.DataFrame) -> pd.DataFrame:
    """The operator's sheet: a report at each ship's noon, and one at the end of each passage.

    `hours` has a row an hour: `time`, `at_sea` (0 or 1), `distance_nm`, `fuel_t`, `draught_m`, `wind_ms` and
    `water_temp_c`.
    """
    true = _periods(rng, hours)
    count, careless = len(true), choices.carelessness
    sailed = true["at_sea"].to_numpy() > 0
    passage = true["passage"].to_numpy()

    # A tank sounding that is off one day is made good on the next; a passage's bias (fuel, meter, habit) is not.
    day_t = true["fuel_t"].sum() / max(true["at_sea"].sum(), 1) * 24
    sounding_t = 0.02 * careless * day_t * np.diff(rng.normal(size=count + 1)) * np.sqrt(true["at_sea"] / 24)
    bias = 0.04 * rng.normal(size=passage.max() + 1)[passage] + 0.04 * rng.standard_t(4, count)
    fuel_t = np.maximum(true["fuel_t"] * np.exp(careless * bias) + sounding_t, 0)
    # Time spent drifting, slowed for traffic or waiting for a pilot, and still written down as steaming.
    delayed = (rng.random(count) < 0.05 * careless) * rng.uniform(0, 0.2, count)
    distance_nm = true["distance_nm"] * (1 - delayed) * (1 + 0.008 * careless * rng.normal(size=count))
    by_eye = careless * (rng.normal(0.3, 0.3) + 0.7 * rng.normal(size=count))
    fuel_digits = 0 if day_t > 25 and rng.random() < 0.5 else 1

    sheet = pd.DataFrame(
        {
            "Time (UTC)": true["time"],
            "Steaming time (h)": true["at_sea"],
            "Distance (nm)": _slipped(rng, distance_nm.to_numpy().round(), 0.004 * careless),
            "ME consumption (MT)": _slipped(rng, np.round(np.asarray(fuel_t), fuel_digits), 0.008 * careless),
            "Mean draught (m)": true["draught_m"].round(1),
            "Wind force (Bft)": np.clip(np.round(np.searchsorted(_BEAUFORT_MS, true["wind_ms"]) + by_eye), 0, 12),
        }
    )
    if choices.reports_water_temp:
        sheet["Sea temperature (°C)"] = true["water_temp_c"].round()
    if choices.port_rows == "blank":
        sheet.loc[~sailed, sheet.columns[1:]] = np.nan
    kept = np.where(sailed, rng.random(count) >= choices.missing_share, choices.port_rows != "absent")
    return sheet[kept].reset_index(drop=True)


def _periods(rng: np.random.Generator, hours: pd.DataFrame) -> pd.DataFrame:
    """The true totals of each report, with the wind and water as they were when it was written."""
    at_sea = hours["at_sea"].to_numpy() > 0
    ends = hours["time"] + pd.Timedelta(hours=1)
    day = np.arange(len(hours)) // 24
    # The ship's clock moves an hour now and then, which gives days of 23 and 25 hours.
    noon_utc = rng.integers(5, 19) + np.round(2 * np.sin(np.cumsum(rng.normal(0, 0.25, day[-1] + 1))))
    arrives = at_sea & ~np.append(at_sea[1:], True)
    closes = (ends.dt.hour.to_numpy() == noon_utc[day]) | arrives
    report = np.cumsum(closes) - closes
    moments = hours.assign(time=ends, passage=np.cumsum(arrives) - arrives)[closes].reset_index(drop=True)
    totals = ["at_sea", "distance_nm", "fuel_t"]
    return moments.assign(**{name: np.bincount(report, hours[name])[: len(moments)] for name in totals})


def _slipped(rng: np.random.Generator, values: Floats, chance: float) -> Floats:
    """Now and then the decimal point is out by a place, or the leading digit by one."""
    count = len(values)
    leading = 10 ** np.floor(np.log10(np.maximum(values, 1)))
    wrong = np.choose(rng.integers(4, size=count), [values * 10, values / 10, values + leading, values - leading])
    return np.where((rng.random(count) < chance) & (values >= 1), wrong.round(2), values)
