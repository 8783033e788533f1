"""Read logs and noon reports, of one ship or of a fleet."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hullwise.errors import InputError
from hullwise.events import Event
from hullwise.fuel.settings import Particulars
from hullwise.identity import Register
from hullwise.logs import derived
from hullwise.logs.channels import STORED
from hullwise.logs.dialects import SVD
from hullwise.logs.events import events_in
from hullwise.logs.fuel_table import join_delivery_notes, join_fuel, sum_rows_by_fuel
from hullwise.logs.layouts import LOG, SPEEDS
from hullwise.logs.merge import merge_logs
from hullwise.logs.periods import add_rates, place_in_time
from hullwise.logs.power import add_power, usual_heating_value_mj_kg
from hullwise.logs.settings import LogSettings
from hullwise.logs.ships import names_ships, only_ship, split_by_ship
from hullwise.logs.tables import SHIP_LOG
from hullwise.reading.columns import VOLUME_SUFFIX
from hullwise.reading.formats import FRAME, frame_sheet
from hullwise.reading.report import Reading, count_of, joined
from hullwise.reading.table import read_sheets, read_table

if TYPE_CHECKING:
    from hullwise.settings import Vessel


@dataclass
class Logs:
    """What one file holds, by MMSI."""

    rows: dict[int, pd.DataFrame]
    """In those columns of `ship_log` that each ship has, without `mmsi`."""
    events: dict[int, list[Event]]
    """The hull work that the reports mention."""
    account: Reading
    """What was left out or assumed. Its frame is empty."""
    names_ships: bool
    """Whether another list of ships could part it in another way."""


def read_log(path: Path, settings: LogSettings | None = None, ship: Particulars | None = None) -> Reading:
    """The rows of a file of one ship, in those columns of `ship_log` that it has, without `mmsi`.

    The ship's particulars serve to turn fuel into power and displacement into draught, and to check the power's unit.
    """
    settings, ship = settings or LogSettings.model_validate({}), ship or Particulars.model_validate({})
    sheets = _sheets(Path(path), settings, LOG.section)
    mmsi = only_ship(path, sheets)
    return replace(_completed(path, sheets, settings, ship), mmsi=mmsi)


def read_logs(
    source: Path | pd.DataFrame,
    register: Register,
    vessel: Callable[[int], "Vessel"],
    settings: LogSettings,
    owner: int | None = None,
) -> Logs:
    """A file or frame of any number of ships.

    Args:
        source: CSV, a workbook or a frame.
        register: The ships that rows may belong to.
        vessel: Gives a ship's particulars and log settings by her MMSI.
        settings: The fleet's, which hold where a ship states none.
        owner: The ship whose file it is, whose own settings then say how it is read.
    """
    path = FRAME if isinstance(source, pd.DataFrame) else source
    own = settings if owner is None else vessel(owner).log.over(settings)
    sheets = _sheets(source, own, "log" if owner is None else LOG.section)
    ships, account = split_by_ship(path, sheets, register, owner)
    logs = Logs({}, {}, account, names_ships(sheets))
    remarks: dict[str, list[int]] = {}
    for mmsi, parts in ships.items():
        logs.events[mmsi] = [event for part in parts for event in _hull_work(part)]
        reading = _completed(path, parts, vessel(mmsi).log.over(own), vessel(mmsi))
        logs.rows[mmsi] = reading.frame
        account.counts.update(reading.counts)
        account.used |= reading.used
        for remark in dict.fromkeys(reading.remarks):
            remarks.setdefault(remark, []).append(mmsi)
    account.remarks += [
        remark if len(mmsis) == len(ships) else f"Of {', '.join(map(str, mmsis))}: {remark}"
        for remark, mmsis in remarks.items()
    ]
    return logs


def as_ship_log(source: Path | str | pd.DataFrame, vessel: "Vessel") -> pd.DataFrame:
    """One ship's rows as `ship_log` would hold them, with no home.

    Args:
        source: The path of a log or of noon reports, or a frame with any headers that such a file may have. A frame's
            times may be its index and may carry a zone. From a file of several ships, this one's rows are taken.
        vessel: Her particulars, and in `log` how the source is to be read.

    Returns:
        Every column of `ship_log`. `attrs["remarks"]` lists what was left out or assumed, and `attrs["events"]` the
        hull work that the reports mention.

    Raises:
        InputError: The source cannot be read safely, or has no rows.
    """
    if not isinstance(source, Path | str | pd.DataFrame):
        raise InputError("the log", f"it is a {type(source).__name__}", "Give the path of a file, or a pandas frame.")
    source = source if isinstance(source, pd.DataFrame) else Path(source).expanduser()
    logs = read_logs(source, Register([vessel]), lambda _: vessel, LogSettings.model_validate({}), vessel.mmsi)
    if vessel.mmsi not in logs.rows:
        raise InputError(source if isinstance(source, Path) else FRAME, "it has no rows", "Give a log that has some.")
    log = SHIP_LOG.conform(logs.rows[vessel.mmsi].assign(mmsi=vessel.mmsi))
    log.attrs = {"remarks": list(dict.fromkeys(logs.account.remarks)), "events": logs.events[vessel.mmsi]}
    return log


def _sheets(source: Path | pd.DataFrame, settings: LogSettings, section: str | None) -> list[Reading]:
    layout = replace(LOG, section=section)
    if isinstance(source, pd.DataFrame):
        # A frame's numbers are not text, and rows that come from `ship_log` are in UTC already.
        fixed = {"decimal": "."} | ({"time_zone": None} if "power_source" in source else {})
        return read_sheets(FRAME, [frame_sheet(source)], layout, settings.model_copy(update=fixed))
    sheets = read_table(source, layout, settings)
    for sheet in sheets:
        join_delivery_notes(source, sheet)
    if settings.fuel_table:
        join_fuel(source, sheets, settings.fuel_table)
    return sheets


def _hull_work(reading: Reading) -> list[Event]:
    if "hull_work" not in reading.frame:
        return []
    rows = reading.frame.loc[reading.frame["hull_work"].astype("str").str.len() > 2, ["time", "hull_work"]]
    return events_in(Reading(rows, remarks=reading.remarks, sheet=reading.sheet), "hull_work")


def _completed(path: Path, sheets: list[Reading], settings: LogSettings, ship: Particulars) -> Reading:
    """One ship's sheets as one log."""
    for sheet in sheets:
        _complete(path, sheet, settings, ship)
    reading = joined(sheets)
    if len(sheets) > 1:
        merged = merge_logs([sheet.frame.assign(mmsi=0) for sheet in sheets]).drop(columns="mmsi")
        reading.counts["rows_duplicate"] += len(reading.frame) - len(merged)
        reading.frame = merged
    lacking = [
        what
        for what, names in (("speed", SPEEDS), ("shaft power", ("shaft_power_kw",)))
        if not any(name in reading.frame for name in names)
    ]
    if lacking and len(reading.frame):
        unused = " Its other headers can be mapped in fleet.toml; `hullwise check` shows how." * bool(reading.unused)
        reading.remarks.append(f"It has no {' and no '.join(lacking)}: not enough data for speed loss.{unused}")
    return reading


def _complete(path: Path, reading: Reading, settings: LogSettings, ship: Particulars) -> None:
    place_in_time(reading)
    if not settings.time_zone:
        _remark_on_clock_changes(reading)
    sum_rows_by_fuel(reading, usual_heating_value_mj_kg(settings, ship))
    distinct = len(reading.frame.drop_duplicates()) if not reading.frame["time"].is_unique else 0
    reading.merge_repeated_times()
    log = reading.frame
    if distinct > 1.5 * len(log) and reading.unused:
        reading.remarks.append("If it holds several ships, map ship_name, imo or mmsi.")
    if reading.dialect == SVD.name:  # Its reference library writes 0 for what was not reported.
        measured = log.select_dtypes("number").drop(columns="ground_distance_nm", errors="ignore")
        log = reading.frame = log.drop(columns=measured.columns[(measured.fillna(0) == 0).all()])
    derived.add_position(reading)
    derived.add_heating_value(log, usual_heating_value_mj_kg(settings, ship))
    _fuel_by_mass(path, log, settings)
    add_rates(reading)
    derived.add_spot_values(reading)
    derived.add_draught(reading, ship)
    derived.add_weather(log)
    stated = derived.column(log, "power_source").astype("str")
    add_power(path, reading, settings, ship)
    log["power_source"] = log["power_source"].mask(
        stated.isin(["torque", "fuel"]) & (log["power_source"] == "meter"), stated
    )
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
