"""What time a report stands for, whether the ship sailed in it, and its totals as speeds and flows."""

import re

import numpy as np
import pandas as pd

from hullwise.logs.derived import column
from hullwise.logs.merge import intervals_s
from hullwise.reading.report import Reading, count_of
from hullwise.reading.suggest import plain_words

# Each total, the channel that it becomes when divided by hours.
_RATES = {
    "ground_distance_nm": "sog_kn",
    "water_distance_nm": "stw_kn",
    "main_fuel_kg": "main_fuel_kg_h",
    "aux_fuel_kg": "aux_fuel_kg_h",
    "engine_work_kwh": "engine_power_kw",
    "shaft_generator_work_kwh": "shaft_generator_kw",
}
_COUNTERS = {"main_fuel_counter_kg": "main_fuel_kg_h", "aux_fuel_counter_kg": "aux_fuel_kg_h"}

# An event closes its period: a departure ends a stay in port, and an arrival or the start of anchoring ends a passage.
_IDLE_WORDS = re.compile(
    r"\b((in|at|noon)?port|(at)?anchor\w*|berth\w*|alongside|moor\w*|drift\w*|(dry)?dock\w*|(ship)?yard|lai?[dy] ?up"
    r"|idle|waiting|stoppage|stopped|(un)?loading|discharging|bunkering|departure\w*|sts|harbou?r|porto|puerto|fonde\w+"
    r"|funde\w+|atracad\w|docagem|hafen|reede|ha[vm]e?n|anker\w*|ankar\w*|mouillage|quai|escale)\b"
)
_SAILING_WORDS = re.compile(
    r"\b(sea|under ?way|sailing|steaming|passage|transit|man(o?eu|ou)v\w+|arriv\w+|eosp"
    r"|begin|start|commence\w*|drop\w*)\b"
)
_STEERAGE_KN = 3
"""A ship at anchor or adrift makes less than this, so more shows that she sailed, whatever the report is called."""
_HOUR_S = 3600
_LONGEST_DAY_S = 26 * _HOUR_S  # From noon to noon, with a change of clocks.
_SHORT_SHARE = 0.85
"""Rounding and a change of clocks leave distance over speed within a tenth of the period, but a stop does not."""


def is_idle_event(event: str) -> bool:
    """Whether the period that this event word closes was spent in port, at anchor or adrift."""
    words = plain_words(event)
    return bool(_IDLE_WORDS.search(words)) and not _SAILING_WORDS.search(words)


def place_in_time(reading: Reading) -> None:
    """Make `time` the end of each row's period, and `elapsed_s` its length where the file tells."""
    log = reading.frame
    if "start_time" in log:
        start = log.pop("start_time")
        span_s = (log["time"] - start).dt.total_seconds()
        stated_s = column(log, "elapsed_s").fillna(column(log, "period_s"))
        if (span_s == 0).all():
            log["time"] += pd.to_timedelta(stated_s.fillna(0).round(), unit="s")
        elif start.nunique() > log["time"].nunique() / 2:  # Else it is the start of a voyage.
            # Two clocks beside one date: the period ran over midnight.
            is_next_day = span_s.between(-86_400, 0) & (log["time"].dt.normalize() == start.dt.normalize()).all()
            log["time"] += pd.to_timedelta(is_next_day * 1, unit="D")
            span_s += 86_400 * is_next_day
            log["elapsed_s"] = column(log, "elapsed_s").fillna(span_s.where(span_s >= 0))
    if "elapsed_s" in log:
        is_snapshot = column(log, "event").astype("str").str.contains("snapshot", case=False, na=False)
        log["elapsed_s"] = log["elapsed_s"].mask(is_snapshot & log["elapsed_s"].isna(), 0)
        # Events of one minute, such as the end of a passage and an arrival: the one with the period must be kept.
        is_instant = (log["elapsed_s"] == 0) & (log.groupby("time")["elapsed_s"].transform("max") > 0)
        reading.counts["rows_duplicate"] += int(is_instant.sum())
        reading.frame = log[~is_instant]


def add_rates(reading: Reading) -> None:
    """Set `interval_s` and `is_idle`, and turn totals into speeds and flows. The rows must be in order of time."""
    log = reading.frame
    _drop_unreported(log)
    step_s, gap_s = intervals_s(log["time"]), log["time"].diff().dt.total_seconds()
    if column(log, "event").nunique() > 1 and step_s.median() > _HOUR_S:
        # Events come when they come, so up to a day between two is no missed report.
        step_s = gap_s.where(gap_s <= _LONGEST_DAY_S, step_s)
    # After a missed report, the next may cover one period or several.
    sure_step_s = step_s.mask(gap_s > 1.5 * step_s)
    if step_s.median() > 2 * _HOUR_S and not {"stopped_s", "interval_s"} & set(log):
        _add_implied_steaming(reading, column(log, "elapsed_s").fillna(sure_step_s))
    elapsed_s, steaming_s = column(log, "elapsed_s"), column(log, "period_s")
    if "stopped_s" in log and "elapsed_s" in log:
        steaming_s = steaming_s.fillna((elapsed_s - log["stopped_s"]).clip(lower=0))
    given_s = column(log, "interval_s")
    period_s = given_s.fillna(steaming_s.where(steaming_s > 0)).fillna(elapsed_s)
    # A sensor measures its speed, in harbour too.
    is_report = "period_s" in log or period_s.max() > _HOUR_S or step_s.median() > 2 * _HOUR_S
    idle = _is_idle(log, steaming_s, period_s.fillna(step_s)) & is_report & (period_s != 0)
    period_s = period_s.mask(idle & given_s.isna(), elapsed_s.fillna(period_s))
    hours = period_s.fillna(sure_step_s.where(idle | ("period_s" not in log))).where(lambda s: s > 0) / _HOUR_S
    log["interval_s"], log["is_idle"] = period_s.fillna(step_s), idle
    # Generators run whether the ship steams or not.
    all_hours = (elapsed_s.where(elapsed_s > 0) / _HOUR_S).fillna(hours)
    for total in (total for total in _RATES | _COUNTERS if total in log):
        _add_rate(reading, total, all_hours if total == "aux_fuel_kg" else hours)
    if idle.any():
        log["sog_kn"] = column(log, "sog_kn").mask(idle, 0)
        if "stw_kn" in log:
            log["stw_kn"] = log["stw_kn"].mask(idle & log["stw_kn"].notna(), 0)
    if is_report:
        _remark_on_overlaps(reading, period_s)


def _add_implied_steaming(reading: Reading, span_s: pd.Series) -> None:
    """Where no sound steaming time is given, distance over speed shows the reports in which she lay still a while."""
    log = reading.frame
    ground, water = (
        column(log, distance) / column(log, speed).where(lambda kn: kn > _STEERAGE_KN) * _HOUR_S
        for distance, speed in (("ground_distance_nm", "sog_kn"), ("water_distance_nm", "stw_kn"))
    )
    implied_s = ground.fillna(water).round()
    if "period_s" in log:
        ratio = (implied_s / log["period_s"])[(implied_s > 0) & (implied_s * _SHORT_SHARE < span_s)].dropna()
        if (~ratio.between(2 / 3, 1.5)).sum() <= max(1, len(ratio) / 2):
            return
        del log["period_s"]
        reading.remarks.append("Its steaming time was not used: in most reports it is far from distance over speed.")
    if (is_short := (implied_s > 0) & (implied_s < _SHORT_SHARE * span_s)).any():
        log["period_s"] = implied_s.where(is_short, span_s)
        reading.remarks.append(
            f"It gives no steaming time, and the distance of {count_of(is_short.sum(), 'report')} is short for the "
            "speed, so their hours are taken as distance over speed. Map period_s if a column has them."
        )


def _drop_unreported(log: pd.DataFrame) -> None:
    """Some programs write 0 for what was never reported, which shows where the ship moved all the same."""
    motion = [name for name in ("sog_kn", "stw_kn", "ground_distance_nm", "water_distance_nm") if name in log]
    if "elapsed_s" in log or "period_s" in log:
        moved = (log[motion] > _STEERAGE_KN).any(axis=None)
        for name in (*motion, "period_s", "elapsed_s") if moved else ():
            if name in log and (log[name].dropna() == 0).all():
                del log[name]


def _is_idle(log: pd.DataFrame, steaming_s: pd.Series, period_s: pd.Series) -> pd.Series:
    distance_nm = column(log, "ground_distance_nm").fillna(column(log, "water_distance_nm"))
    speed_kn = column(log, "sog_kn").fillna(column(log, "stw_kn"))
    named = pd.Series(False, log.index)
    if "event" in log:
        named = log["event"].isin([event for event in log["event"].dropna().unique() if is_idle_event(event)])
    sailed = distance_nm > _STEERAGE_KN * (period_s / _HOUR_S).fillna(24)
    return (named | (steaming_s == 0) | ((distance_nm == 0) & ~(speed_kn > _STEERAGE_KN))) & ~sailed


def _add_rate(reading: Reading, total: str, hours: pd.Series) -> None:
    log, rate = reading.frame, (_RATES | _COUNTERS)[total]
    amounts = log[total].dropna()
    runs_on = len(amounts) > 20 and (amounts.diff() < 0).mean() < 0.01 and amounts.iloc[-1] > amounts.iloc[0]
    # A steady figure that steps up once or twice is no odometer.
    is_counter = total in _COUNTERS or (runs_on and (amounts.diff() > 0).sum() > 10)
    if rate in log:
        # In a sensor's log a gap stays a gap; in a report, the total mends a mean that was left out or at 0.
        if not is_counter:
            from_total = (log[total] / hours).where(hours > 1)
            log[rate] = log[rate].mask(log[rate].isna() | ((log[rate] == 0) & (from_total > 0)), from_total)
        return
    log[rate] = _counter_rate(log, total) if is_counter else log[total] / hours
    reading.used[rate] = f"{total} over time"
    if log[rate].isna().all() and not log["is_idle"].all():
        reading.remarks.append(f"{total} was not used: its period is not known. Add a column of steaming hours.")


def _remark_on_overlaps(reading: Reading, period_s: pd.Series) -> None:
    """Reports whose periods overlap much are of several ships, or give their times or hours in another sense."""
    overlaps = period_s - reading.frame["time"].diff().dt.total_seconds() > np.maximum(period_s / 2, 2 * _HOUR_S)
    if overlaps.sum() > max(1, 0.25 * period_s.count()):
        reading.remarks.append(
            f"The periods of {count_of(overlaps.sum(), 'report')} overlap the one before, first at "
            f"{reading.frame['time'][overlaps].iloc[0]}. If it holds several ships, map ship_name, imo or mmsi."
        )


def _counter_rate(log: pd.DataFrame, counter: str) -> pd.Series:
    """The rise an hour. A counter may be updated less often than it is logged, so each rise is spread back."""
    readings = log[["time", counter, "interval_s"]].dropna(subset=counter)
    seconds = (readings["time"] - log["time"].iloc[0]).dt.total_seconds()
    changes = readings[counter].diff() != 0
    still_s = (
        seconds[changes].reindex(seconds.index).bfill().fillna(seconds.iloc[-1] + 601) - seconds.where(changes).ffill()
    )
    anchors = changes | (still_s > 600)  # A counter that stands still for longer has truly stopped.
    rate = readings[counter][anchors].diff() / seconds[anchors].diff() * 3600
    rate = rate.where((rate >= 0) & (seconds[anchors].diff() <= np.maximum(3 * readings["interval_s"][anchors], 1200)))
    return rate.reindex(log.index, method="bfill")
