"""Read a ship's log or noon reports."""

from pathlib import Path

import numpy as np
import pandas as pd

from hullwise.errors import InputError
from hullwise.fuel.settings import Particulars
from hullwise.logs.channels import CHANNELS, STORED
from hullwise.logs.merge import intervals_s, merge_logs
from hullwise.logs.power import add_power
from hullwise.logs.settings import LogSettings
from hullwise.reading.channel import Layout
from hullwise.reading.columns import VOLUME_SUFFIX
from hullwise.reading.report import Reading, count_of, joined
from hullwise.reading.table import read_table

_SPEEDS = ("stw_kn", "sog_kn")
_LAYOUT = Layout(
    CHANNELS,
    needs=(("time",), tuple(dict.fromkeys((*_SPEEDS, "shaft_power_kw", *(channel.name for channel in CHANNELS))))),
    essential=(*_SPEEDS, "shaft_power_kw", "shaft_torque_knm", "draught_fore_m", "draught_aft_m", "draught_m"),
    section="vessels.log",
)
# Each total, the channel that it becomes when divided by hours.
_RATES = {
    "ground_distance_nm": "sog_kn",
    "water_distance_nm": "stw_kn",
    "main_fuel_kg": "main_fuel_kg_h",
    "aux_fuel_kg": "aux_fuel_kg_h",
}
_COUNTERS = {"main_fuel_counter_kg": "main_fuel_kg_h", "aux_fuel_counter_kg": "aux_fuel_kg_h"}


def read_log(path: Path, settings: LogSettings | None = None, ship: Particulars | None = None) -> Reading:
    """The file's rows in those columns of `ship_log` that it has, without `mmsi`.

    The ship's particulars serve to turn fuel into power and to check the power's unit.
    """
    settings, ship = settings or LogSettings.model_validate({}), ship or Particulars.model_validate({})
    sheets = read_table(path, _LAYOUT, settings)
    for sheet in sheets:
        _complete(path, sheet, settings, ship)
    reading = joined(sheets)
    if len(sheets) > 1:
        merged = merge_logs([sheet.frame.assign(mmsi=0) for sheet in sheets]).drop(columns="mmsi")
        reading.counts["rows_duplicate"] += len(reading.frame) - len(merged)
        reading.frame = merged
    lacking = [
        what
        for what, names in (("speed", _SPEEDS), ("shaft power", ("shaft_power_kw",)))
        if not any(name in reading.frame for name in names)
    ]
    if lacking and len(reading.frame):
        unused = " Its other headers can be mapped under [vessels.log] in fleet.toml." if reading.unused else ""
        reading.remarks.append(f"It has no {' and no '.join(lacking)}: not enough data for speed loss.{unused}")
    return reading


def _complete(path: Path, reading: Reading, settings: LogSettings, ship: Particulars) -> None:
    if not settings.time_zone:
        _remark_on_clock_changes(reading)
    reading.merge_repeated_times()
    log = reading.frame
    _fuel_by_mass(path, log, settings)
    log["interval_s"] = intervals_s(log["time"])
    _rates_from_totals(reading)
    _mean_draught_and_trim(log)
    add_power(path, reading, settings, ship)
    for channel in STORED:  # What was derived must be as plausible as what was logged.
        if channel.name in log and not (log[channel.name].dropna().between(channel.low, channel.high)).all():
            log[channel.name] = log[channel.name].where(log[channel.name].between(channel.low, channel.high))
    names = ("time", "interval_s", *(channel.name for channel in STORED), "power_source")
    reading.frame = log[[name for name in names if name in log and (name in names[:2] or log[name].notna().any())]]


def _remark_on_clock_changes(reading: Reading) -> None:
    times = reading.frame["time"]
    steps = times.diff().dt.total_seconds()
    set_back = times[steps.between(-2 * 3600, -1500)]
    if len(set_back) and len(set_back) < 0.01 * (steps > 0).sum():
        reading.remarks.append(
            f"Its clock goes back {count_of(len(set_back), 'time')}, first to {set_back.iloc[0]}, so it may be local "
            "time. Set time_zone or map utc_offset under [vessels.log] in fleet.toml."
        )


def _fuel_by_mass(path: Path, log: pd.DataFrame, settings: LogSettings) -> None:
    for name in [name for name in log if name.endswith(VOLUME_SUFFIX)]:
        density = log.get("fuel_density_kg_m3", pd.Series(np.nan, log.index))
        density = density.fillna(settings.fuel_density_kg_m3 or density.median())
        if density.isna().all():
            cure = "Set fuel_density_kg_m3 under [vessels.log] in fleet.toml, such as 860 for gas oil."
            raise InputError(path, "it gives fuel by volume but not the fuel's density", cure)
        # A counter times a changing density would jump, so it takes one density throughout.
        log[name.removesuffix(VOLUME_SUFFIX)] = log.pop(name) * (density.median() if "counter" in name else density)


def _rates_from_totals(reading: Reading) -> None:
    log = reading.frame
    hours = log["interval_s"] / 3600
    if "period_s" in log:
        hours = log["period_s"].where(log["period_s"] > 0) / 3600
        log["interval_s"] = (hours * 3600).fillna(log["interval_s"])
    else:
        # After a missed report, the next may cover one period or several.
        elapsed_h = log["time"].diff().dt.total_seconds() / 3600
        hours = hours.mask(elapsed_h > 1.5 * hours)
    for total, rate in (_RATES | _COUNTERS).items():
        if total not in log or rate in log:
            continue
        amounts = log[total].dropna()
        runs_on = len(amounts) > 20 and (amounts.diff() < 0).mean() < 0.01 and amounts.iloc[-1] > amounts.iloc[0]
        log[rate] = _counter_rate(log, total) if total in _COUNTERS or runs_on else log[total] / hours
        reading.used[rate] = f"{total} over time"
        if log[rate].isna().all():
            reading.remarks.append(f"{total} was not used: its period is not known. Add a column of steaming hours.")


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


def _mean_draught_and_trim(log: pd.DataFrame) -> None:
    absent = pd.Series(np.nan, log.index)
    fore, aft, port, starboard = (log.get(f"draught_{at}_m", absent) for at in ("fore", "aft", "port", "starboard"))
    log["draught_m"] = log.get("draught_m", absent).fillna((fore + aft) / 2).fillna((port + starboard) / 2)
    log["trim_m"] = (aft - fore).fillna(log.get("trim_m", absent))
