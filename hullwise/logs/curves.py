"""Read the speed-power curves of a sea trial."""

from pathlib import Path

import pandas as pd

from hullwise.errors import InputError
from hullwise.logs.layouts import CURVES
from hullwise.logs.settings import CurveSettings
from hullwise.reading.report import joined
from hullwise.reading.table import read_table

_COLUMNS = ["draught_m", "trim_m", "stw_kn", "shaft_power_kw"]
# Power over the cube of speed, in kW/kn³: a dinghy has about 0.005 and the largest tanker about 8.
_LEAST_POWER_PER_KN3, _MOST_POWER_PER_KN3 = 0.002, 100


def read_curves(path: Path, settings: CurveSettings | None = None) -> pd.DataFrame:
    """`draught_m`, `trim_m` (NaN if not given), `stw_kn` and `shaft_power_kw`, sorted in that order.

    A curve has few points and every result leans on them, so a bad one refuses the file.
    """
    reading = joined(read_table(path, CURVES, settings))
    if reading.counts["values_rejected"] or reading.counts["rows_unreadable"]:
        fault = next(remark for remark in reading.remarks if " left out " in remark)
        raise InputError(path, fault.replace(" left out ", " cannot be used ", 1), "Correct or remove it.")
    points = _whole_points(path, reading.frame.reindex(columns=[channel.name for channel in CURVES.channels]))
    for (draught_m, _), curve in points.groupby(["draught_m", "trim_m"], dropna=False):
        if curve["stw_kn"].nunique() < 2:
            problem = f"the curve for a draught of {draught_m:g} m has only one speed"
            raise InputError(path, problem, "Give each draught and trim at least two speeds.", f"line {curve.index[0]}")
        power = curve.groupby("stw_kn")["shaft_power_kw"].mean()
        # The two runs of a trial's double run may cross a little; a slipped digit does so by much.
        if (falls := power < 0.9 * power.cummax()).any() or power.iloc[-1] <= power.iloc[0]:
            problem = f"at a draught of {draught_m:g} m, power does not rise with speed at {falls.idxmax():g} kn"
            raise InputError(path, problem, "Correct the point, or give each condition its own draught or trim.")
    if not _LEAST_POWER_PER_KN3 < (points["shaft_power_kw"] / points["stw_kn"] ** 3).median() < _MOST_POWER_PER_KN3:
        fastest = points.loc[points["stw_kn"] == points["stw_kn"].max()].iloc[0]
        problem = f"{fastest['shaft_power_kw']:,g} kW at {fastest['stw_kn']:g} kn is implausible"
        raise InputError(path, problem, 'State the true unit in the header, such as "shaft_power (MW)".')
    return points.drop_duplicates().sort_values(_COLUMNS, ignore_index=True)


def _whole_points(path: Path, rows: pd.DataFrame) -> pd.DataFrame:
    rows["draught_m"] = rows["draught_m"].fillna((rows["draught_fore_m"] + rows["draught_aft_m"]) / 2)
    rows["trim_m"] = rows["trim_m"].fillna(rows["draught_aft_m"] - rows["draught_fore_m"])
    # A sheet often gives the draught once for each curve, in a merged cell.
    if (stated := rows["draught_m"].notna()).mean() <= 0.5:
        rows[["draught_m", "trim_m"]] = rows[["draught_m", "trim_m"]].groupby(stated.cumsum().to_numpy()).ffill()
    points = rows.loc[rows[["stw_kn", "shaft_power_kw"]].fillna(0).to_numpy().any(axis=1), _COLUMNS]
    if points.empty:
        raise InputError(path, "it has no points under its header", "Give draught, speed and power in each row.")
    for name in ("draught_m", "stw_kn", "shaft_power_kw"):
        if (lacks := ~(points[name] > 0)).any():
            raise InputError(path, f"the point has no {name}", "Complete or remove it.", f"line {lacks.idxmax()}")
    return points
