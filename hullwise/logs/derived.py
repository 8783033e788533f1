"""Channels that a log gives in another form: positions in parts, draught as displacement, weather off the bow."""

import numpy as np
import pandas as pd

from hullwise.bearings import bearing_to_deg, components
from hullwise.fuel.settings import Particulars
from hullwise.logs.fuels import heating_value_mj_kg, mixed_heating_value_mj_kg
from hullwise.logs.track import stray_positions
from hullwise.reading.columns import KIND_MARK, VOLUME_SUFFIX
from hullwise.reading.report import Reading, count_of
from hullwise.units import KNOT_MS, SEA_WATER_KG_M3

_SPOT_VALUES = {"spot_sog_kn": "sog_kn", "spot_stw_kn": "stw_kn", "spot_power_kw": "engine_power_kw"}


def column(log: pd.DataFrame, name: str) -> pd.Series:
    """The channel, or NaN throughout if the log lacks it."""
    return log[name] if name in log else pd.Series(np.nan, log.index)


def add_position(reading: Reading) -> None:
    """Join degrees, minutes and hemisphere. Exactly 0, 0 is what programs write for no position."""
    log = reading.frame
    for name, negative in (("lat", "S"), ("lon", "W")):
        if name in log and (f"{name}_arcmin" in log or f"{name}_side" in log):
            sides = column(log, f"{name}_side").astype("str").str[:1].str.upper()
            is_negative = np.signbit(log[name]) | (sides == negative)
            degrees = log[name].abs() + column(log, f"{name}_arcmin").fillna(0) / 60
            log[name] = degrees.mask(is_negative, -degrees).where(is_negative | sides.notna() | sides.isna().all())
    if "lat" in log and "lon" in log:
        log.loc[(log["lat"] == 0) & (log["lon"] == 0), ["lat", "lon"]] = np.nan
        if len(strays := stray_positions(log["time"], log["lat"], log["lon"])):
            log.loc[strays, ["lat", "lon"]] = np.nan
            reading.counts["values_rejected"] += len(strays)
            reading.remarks.append(
                f"{count_of(len(strays), 'position')} left out for lying too far from those before and after "
                f"(first at {log['time'][strays[0]]})."
            )


def add_heating_value(log: pd.DataFrame, usual_mj_kg: float) -> None:
    """The heating value of what the main engines burnt, from the fuels that its headers or a column name."""
    found = column(log, "fuel_heating_value_mj_kg")
    for total in ("main_fuel_kg", "main_fuel_kg_h"):
        kinds = {name.partition(KIND_MARK)[2]: log[name] for name in log if name.startswith(total + KIND_MARK)}
        if kinds:
            amount = column(log, total).fillna(column(log, total + VOLUME_SUFFIX))
            found = found.fillna(mixed_heating_value_mj_kg(amount, kinds, usual_mj_kg))
    if "fuel_type" in log:
        found = found.fillna(log["fuel_type"].map(heating_value_mj_kg, na_action="ignore").astype(float))
    log["fuel_heating_value_mj_kg"] = found


def add_spot_values(reading: Reading) -> None:
    """A moment's value stands in only for a channel with no mean at all, or in a row that covers no time."""
    log = reading.frame
    for spot, mean in _SPOT_VALUES.items():
        others = ["main_fuel_kg_h", "shaft_power_kw"] if spot == "spot_power_kw" else []
        if spot not in log or not (log[spot] > 0).any():
            continue
        if not (log.reindex(columns=[mean, *others]) > 0).any(axis=None):
            log[mean] = column(log, mean).fillna(log[spot].mask(log["is_idle"]))
            reading.remarks.append(f"It has no mean for {mean}, so the value at the moment of each report is used.")
        elif not others:
            log[mean] = log[mean].fillna(log[spot].where(log["interval_s"] == 0))
    if "engine_power_kw" in log and "shaft_power_kw" not in log:
        log["shaft_power_kw"] = log["engine_power_kw"] - column(log, "shaft_generator_kw").fillna(0)
        reading.used["shaft_power_kw"] = "engine_power_kw less the shaft generator"


def add_draught(reading: Reading, ship: Particulars) -> None:
    """Mean draught and trim. Where only displacement is given, the draught is estimated from it."""
    log = reading.frame
    fore, aft, port, starboard = (column(log, f"draught_{at}_m") for at in ("fore", "aft", "port", "starboard"))
    log["draught_m"] = column(log, "draught_m").fillna((fore + aft) / 2).fillna((port + starboard) / 2)
    log["trim_m"] = (aft - fore).fillna(column(log, "trim_m"))
    displacement_t = column(log, "displacement_t")
    if not (lacks := log["draught_m"].isna() & displacement_t.notna()).any():
        return
    both = log[log["draught_m"].notna() & displacement_t.notna()]
    estimate = _draught_from_displacement_m(displacement_t, ship)
    if len(both) >= 3:
        # The ship's own pairs fix the level. Draught goes with about the 0.9th power of displacement.
        estimate = displacement_t**0.9 if estimate is None else estimate
        estimate *= (both["draught_m"] / estimate[both.index]).median()
    if estimate is None or estimate[lacks].isna().all():
        reading.remarks.append(
            "Its displacement gives no draught, since the ship's size is unknown or does not fit it. State type, "
            "length_overall_m, beam_m and design_draught_m in fleet.toml, and check the column's unit."
        )
        return
    log["draught_m"] = log["draught_m"].fillna(estimate)
    basis = "the rows that give both" if len(both) >= 3 else "the hull's particulars"
    reading.remarks.append(f"The draught of {count_of(lacks.sum(), 'row')} is estimated from displacement and {basis}.")


def _draught_from_displacement_m(displacement_t: pd.Series, ship: Particulars) -> pd.Series | None:
    """On the hull that the fuel model assumes; NaN beyond the draughts that it can have."""
    from hullwise.fuel.particulars import vessels_table
    from hullwise.fuel.ship import PowerModel

    model = PowerModel.from_row(vessels_table({0: ship}).iloc[0])
    if model is None:
        return None
    draughts_m = np.linspace(0.1, 1.5, 141) * model.design_draught_m
    draughts_m = draughts_m[model.knows_draught(draughts_m)]
    masses_t = model.hull(draughts_m).volume_m3 * SEA_WATER_KG_M3 / 1000
    return pd.Series(np.interp(displacement_t, masses_t, draughts_m, np.nan, np.nan), displacement_t.index)


def add_weather(log: pd.DataFrame) -> None:
    """Sea and swell as one height, and directions off the bow as bearings."""
    if not any(name.startswith(("sea_", "swell_", "wind_off")) for name in log):
        return
    heading = column(log, "heading_deg").fillna(column(log, "cog_deg"))

    def bearing(flow: str) -> pd.Series:
        return column(log, f"{flow}_from_deg").fillna((heading + column(log, f"{flow}_off_bow_deg")) % 360)

    sea_m, swell_m = column(log, "sea_state_m"), column(log, "swell_height_m")
    log["wave_height_m"] = column(log, "wave_height_m").fillna(np.hypot(sea_m, swell_m.fillna(0)))
    log["wave_from_deg"] = column(log, "wave_from_deg").fillna(bearing("sea").mask(swell_m > sea_m, bearing("swell")))
    log["wind_from_deg"] = bearing("wind")
    if "wind_off_bow_deg" in log and "rel_wind_speed_ms" not in log and "rel_wind_dir_deg" not in log:
        # With no heading there is no bearing, but the wind that is felt keeps the angle.
        abeam, ahead = components(column(log, "wind_speed_ms"), log["wind_off_bow_deg"].where(heading.isna()))
        ahead = ahead + column(log, "sog_kn").to_numpy() * KNOT_MS
        log["rel_wind_speed_ms"], log["rel_wind_dir_deg"] = np.hypot(abeam, ahead), bearing_to_deg(abeam, ahead)
