"""What a ship did between two days with data."""

from typing import NamedTuple

import numpy as np

from hullwise.bearings import Floats, distance_nm

# An hour's mean position lies a few miles from the berth in the hour of arrival.
_SAME_PLACE_NM = 5.0
# A log with less idle time than this is kept at sea only. No trading ship lies still so little.
_SEA_ONLY_IDLE_SHARE = 0.1
# The real fleet's own fuel table holds 1.1 to 1.5 times the fuel of its sea reports, which this share spans.
_PORT_SHARE_OF_GAP = 0.75
# Beyond this, lost reports are as likely as a stay.
_LONGEST_PORT_GAP_H = 35 * 24


class Hours(NamedTuple):
    """Each day's 24 hours. `likely_sea_h` is `sea_h` with the part of the unknown time that was likely at sea."""

    sea_h: Floats
    idle_h: Floats
    unknown_h: Floats
    likely_sea_h: Floats


def account_for_gaps(daily: dict[str, np.ndarray], speed_kn: float, stated_idle_share: float | None) -> Hours:
    """A ship in the same place after a gap lay idle, one that moved sailed at least that far, and the days between
    reports that are made at sea only are mostly port. Other unknown time is taken to be like the known."""
    observed_h, idle_h = np.nan_to_num(daily["observed_h"]), np.nan_to_num(daily["idle_h"])
    sea_h, missing_h = observed_h - idle_h, 24 - observed_h
    if stated_idle_share is not None:
        sea_h = sea_h + (1 - stated_idle_share) * missing_h
        return Hours(sea_h, 24 - sea_h, np.zeros(len(sea_h)), sea_h)

    has_data = observed_h > 0
    seen, is_log = np.flatnonzero(has_data), daily["source"] == "log"
    # Gap k ends at the first data of the k-th day that has any. A day has a part in the gaps before and after it.
    before_h = np.where(has_data, np.minimum(np.nan_to_num(daily["first_hour"]), missing_h), 24)
    after_h = np.minimum(24 - np.nan_to_num(daily["last_hour"], nan=24), missing_h - before_h)
    gap_before = np.cumsum(has_data) - has_data
    gap_h = np.bincount(np.r_[gap_before, gap_before + 1], np.r_[before_h, after_h], len(seen) + 2)

    def at_each_gap(values: np.ndarray, outside: float) -> Floats:
        return np.r_[outside, values, outside, outside]

    left, found = seen[:-1], seen[1:]
    ends = daily["last_lat"][left], daily["last_lon"][left], daily["first_lat"][found], daily["first_lon"][found]
    moved_nm = at_each_gap(distance_nm(*ends), np.nan)
    # A report's position is that at the end of its own run.
    reported_h = at_each_gap((sea_h * is_log)[found], 0)
    sailed = np.clip(np.nan_to_num(moved_nm / speed_kn - reported_h) / np.maximum(gap_h, 1e-9), 0, 1)
    stayed = moved_nm <= _SAME_PLACE_NM
    sailed[stayed] = 0
    at_sea_only = idle_h[is_log].sum() < _SEA_ONLY_IDLE_SHARE * observed_h[is_log].sum()
    between_reports = np.r_[True, is_log[seen], True] & at_sea_only
    between_reports = between_reports & np.r_[between_reports[1:], True]
    in_port = between_reports * np.minimum(_LONGEST_PORT_GAP_H / np.maximum(gap_h, 1), 1) * (1 - sailed)

    def by_day(share_of_gap: Floats) -> Floats:
        return before_h * share_of_gap[gap_before] + after_h * share_of_gap[gap_before + 1]

    sea_h = sea_h + by_day(sailed)
    idle_h = idle_h + by_day(np.where(stayed, 1, _PORT_SHARE_OF_GAP * in_port))
    unknown_h = np.maximum(24 - sea_h - idle_h, 0)
    like_the_rest_h = np.maximum(unknown_h - by_day(~stayed * (1 - _PORT_SHARE_OF_GAP) * in_port), 0)
    sea_share = sea_h.sum() / max((24 - like_the_rest_h).sum(), 1e-9)
    return Hours(sea_h, idle_h, unknown_h, sea_h + sea_share * like_the_rest_h)
