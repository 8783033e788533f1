"""The time that each row of a log stands for, and one log from files that overlap."""

import numpy as np
import pandas as pd

_KEY = ["mmsi", "time"]
_MAIN_CHANNELS = ("stw_kn", "sog_kn", "shaft_power_kw")
_POWER_RANK = {"fuel": 1, "torque": 2, "meter": 3}


def intervals_s(times: pd.Series) -> pd.Series:
    """For sorted times, the step from the row before; at the start and after a gap, the usual step thereabouts."""
    steps = times.diff().dt.total_seconds()
    usual = steps.rolling(15, center=True, min_periods=1).quantile(0.5, interpolation="lower")
    return steps.where(steps <= 1.5 * usual, usual)


def merge_logs(logs: list[pd.DataFrame]) -> pd.DataFrame:
    """One row for each ship and time, from logs in the columns of `ship_log`.

    Rows of the same time complete each other; the later log wins, but measured power wins over estimated. A coarse row,
    such as a noon report, is dropped where a finer log has the same speeds and power, so no time counts twice.
    """
    logs = [log for log in logs if len(log)] or logs[:1]
    if len(logs) < 2:
        return logs[0] if logs else pd.DataFrame()
    rows = pd.concat(logs, keys=range(len(logs)), names=["file", None]).reset_index("file").reset_index(drop=True)
    several = rows.groupby("mmsi")["file"].transform("nunique") > 1
    merged = [_merge_ship(ship) for _, ship in rows[several].groupby("mmsi")]
    return pd.concat([rows[~several], *merged]).drop(columns="file").sort_values(_KEY, ignore_index=True)


def _merge_ship(rows: pd.DataFrame) -> pd.DataFrame:
    # Files of one row, such as daily reports, learn their interval from each other.
    if (lone := rows["interval_s"].isna()).any():
        times = rows.loc[lone, "time"].drop_duplicates().sort_values()
        rows.loc[lone, "interval_s"] = rows.loc[lone, "time"].map(intervals_s(times).set_axis(times))
    step = rows.groupby("file")["interval_s"].transform("median")
    for coarse_s in np.unique(step[step >= 2 * step.min()]):
        coarse = rows[step == coarse_s]
        doubled = coarse.index[_is_covered(coarse, rows[step <= coarse_s / 2])]
        rows, step = rows.drop(doubled), step.drop(doubled)
    repeated = rows["time"].duplicated(keep=False)
    if not repeated.any():
        return rows
    # A day's mean must not fill the gaps of a ten-second row that happens to share its time.
    same = rows[repeated]
    same = same[~(step[repeated] >= 2 * step[repeated].groupby(same["time"]).transform("min"))]
    merged = same.groupby("time").last()
    if "power_source" in same:
        rank = same["power_source"].map(_POWER_RANK).astype(float).fillna(0)
        power = ["shaft_power_kw", "power_source"]
        merged[power] = same.iloc[np.argsort(rank.to_numpy(), kind="stable")].groupby("time")[power].last()
    return pd.concat([rows[~repeated], merged.reset_index()])


def _is_covered(coarse: pd.DataFrame, fine: pd.DataFrame) -> np.ndarray:
    """Whether finer rows with the same main channels fill half of the period up to each coarse row."""
    names = [name for name in _MAIN_CHANNELS if name in coarse and coarse[name].notna().any()]
    if not names:
        return np.zeros(len(coarse), bool)
    fine = fine.dropna(subset=[*names, "interval_s"]).drop_duplicates("time").sort_values("time")
    elapsed_s = np.concatenate([[0], fine["interval_s"].cumsum()])
    start = coarse["time"] - pd.to_timedelta(coarse["interval_s"].fillna(0), unit="s")
    first, last = (
        np.searchsorted(fine["time"].to_numpy(), at.to_numpy(), side="right") for at in (start, coarse["time"])
    )
    return elapsed_s[last] - elapsed_s[first] >= coarse["interval_s"].to_numpy() / 2
