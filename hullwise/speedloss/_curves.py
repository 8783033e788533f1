"""Speed-power reference curves by draught and trim."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline

from hullwise.bearings import Floats

# Displacement grows as draught to the ratio of waterplane to block coefficient, about 1.1 for a merchant hull.
_DISPLACEMENT_EXPONENT = 1.1


class SpeedCurves:
    """Curves from a frame of `draught_m`, `stw_kn`, `shaft_power_kw` and, if known, `trim_m`."""

    def __init__(self, points: pd.DataFrame) -> None:
        points = points.reindex(columns=["draught_m", "trim_m", "stw_kn", "shaft_power_kw"]).astype(float)
        curves = points.groupby(["draught_m", "trim_m"], dropna=False)
        self.draught_m, self.trim_m = np.array([key for key, _ in curves]).T
        self._points = [np.log(curve.groupby("shaft_power_kw")["stw_kn"].mean().reset_index()) for _, curve in curves]
        self.least_power_kw = curves["shaft_power_kw"].min().to_numpy()
        self.most_power_kw = curves["shaft_power_kw"].max().to_numpy()

    def displacement_ratio(self, draught_m: ArrayLike, curve: ArrayLike) -> Floats:
        """The ship's displacement over that of a curve; 1 where either draught is unknown."""
        ratio = np.asarray(draught_m, dtype=float) / self.draught_m[np.asarray(curve)]
        return np.nan_to_num(ratio**_DISPLACEMENT_EXPONENT, nan=1.0)

    def nearest(self, draught_m: ArrayLike, trim_m: ArrayLike) -> np.ndarray:
        """The curve closest in draught, and among those in trim; the deepest where draught is unknown."""
        draught = np.nan_to_num(np.asarray(draught_m, dtype=float), nan=np.nan_to_num(self.draught_m).max())
        apart_m = np.nan_to_num(np.abs(draught[:, None] - self.draught_m))
        trim_apart_m = np.nan_to_num(np.abs(np.asarray(trim_m, dtype=float)[:, None] - self.trim_m))
        return np.argmin(apart_m + 0.5 * trim_apart_m, axis=1)

    def speed_kn(self, power_kw: ArrayLike, draught_m: ArrayLike, trim_m: ArrayLike) -> Floats:
        """Speed on the nearest curve, corrected to the displacement by the Admiralty formula."""
        effort, nearest = np.log(np.asarray(power_kw, dtype=float)), self.nearest(draught_m, trim_m)
        speed = np.empty(len(effort))
        for index, points in enumerate(self._points):
            power, known = points.to_numpy().T
            at = effort[nearest == index]
            line = make_interp_spline(power, known, k=1)(at) if len(power) > 1 else known + (at - power) / 3
            speed[nearest == index] = np.exp(line)
        return speed * self.displacement_ratio(draught_m, nearest) ** (-2 / 9)

    def slope(self, power_kw: float, draught_m: float) -> float:
        """Log speed against log power around that power: a third for a cubic law."""
        low, high = self.speed_kn([power_kw / 1.15, power_kw * 1.15], [draught_m] * 2, [np.nan] * 2)
        return float(np.clip(np.log(high / low) / np.log(1.15**2), 1 / 7, 1 / 2))
