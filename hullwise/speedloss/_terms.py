"""The terms of the default model, each with what physics says of its size before any data are seen."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.physics.water import kinematic_viscosity_m2_s
from hullwise.units import AIR_KG_M3, GRAVITY_MS2, KNOT_MS


@dataclass(frozen=True)
class Term:
    """A column, the channel that it comes from, and the mean and spread expected of its coefficient."""

    values: Floats
    channel: str
    mean: float
    spread: float


@dataclass(frozen=True)
class UsualState:
    """The ship's usual state, which makes the terms dimensionless."""

    speed_kn: float
    power_kw: float
    draught_m: float
    frontal_area_m2: float | None
    motion_deg: dict[str, float]

    @classmethod
    def of(cls, rows: pd.DataFrame, frontal_area_m2: float | None) -> "UsualState":
        speed, power, draught = (_mean(rows[name]) for name in ("speed_kn", "shaft_power_kw", "draught_m"))
        motion = {name: _mean(rows[name] ** 2) ** 0.5 or np.nan for name in ("pitch_deg", "roll_deg")}
        return cls(speed, power, draught, frontal_area_m2, motion)


def _mean(values: pd.Series) -> float:
    return float(values.clip(upper=values.quantile(0.99)).mean())


def _recent(rows: pd.DataFrame, values: pd.Series, hours: float, centred: bool) -> Floats:
    window = pd.Series(values.to_numpy(), rows["time"]).rolling(pd.Timedelta(hours=hours), center=centred)
    return window.mean().to_numpy()


def weather_terms(rows: pd.DataFrame, usual: UsualState) -> dict[str, Term]:
    """Added resistance as a share of the usual resistance: wind, then whatever tells of the sea."""
    water_ms = rows["speed_kn"].to_numpy() * KNOT_MS
    felt, angle = (rows["felt_wind_ms"].to_numpy() / 10) ** 2, np.radians(rows["felt_wind_deg"].to_numpy())
    own = (water_ms / 10) ** 2
    drag = 0.06
    if usual.frontal_area_m2:
        force_n = 0.5 * AIR_KG_M3 * 10**2 * 0.8 * usual.frontal_area_m2
        drag = min(force_n * usual.speed_kn * KNOT_MS / 0.7 / (1000 * usual.power_kw), 0.3)
    lighter = np.nan_to_num(1 - rows["draught_m"].to_numpy() / usual.draught_m)
    terms = {
        "wind": Term(felt * np.cos(angle) - own, "wind", drag, 0.5 * drag),
        "wind_light": Term((felt * np.cos(angle) - own) * lighter, "wind", 0.5 * drag, 0.5 * drag),
        "wind_any_side": Term(felt - own, "wind", 0, 0.4 * drag),
        "wind_2": Term(felt * np.cos(2 * angle) - own, "wind", 0, 0.2 * drag),
        "wind_3": Term(felt * np.cos(3 * angle) - own, "wind", 0, 0.2 * drag),
    }

    # Waves are rarely logged. The wind of the last hours raises them, and the ship's motions answer to them.
    wind = (rows["true_wind_ms"].clip(upper=25) / 10) ** 2
    now, lately = _recent(rows, wind, 2, centred=True), _recent(rows, wind, 12, centred=False)
    off_wind = np.radians(rows["true_wind_deg"].to_numpy())
    off_waves = np.radians((rows["wave_from_deg"] - rows["heading_deg"]).to_numpy())
    seas = {
        "wind_sea": (now, "wind", off_wind, 0.04),
        "grown_sea": (now**2, "wind", off_wind, 0.02),
        "old_sea": (lately**2, "wind", off_wind, 0.02),
        "waves": (
            rows["wave_height_m"].to_numpy() ** 2,
            "waves",
            np.where(np.isnan(off_waves), off_wind, off_waves),
            0.03,
        ),
    }
    for name, usual_deg in usual.motion_deg.items():
        energy = _recent(rows, ((rows[name] / usual_deg) ** 2).clip(upper=40), 3, centred=True)
        seas[name] = (energy, name.removesuffix("_deg"), off_wind, 0.04)
        seas[f"{name}_size"] = (np.sqrt(energy), name.removesuffix("_deg"), off_wind, 0.02)
    for name, (energy, channel, off_bow, spread) in seas.items():
        terms[name] = Term(energy, channel, 0, spread)
        terms[f"{name}_ahead"] = Term(energy * np.cos(off_bow), channel, 0, spread)
        terms[f"{name}_abeam"] = Term(energy * np.cos(2 * off_bow), channel, 0, spread / 2)
    return terms


def hull_terms(rows: pd.DataFrame, usual: UsualState, correct_temperature: bool) -> dict[str, Term]:
    """Effects on the logarithm of speed at equal power."""
    deeper = np.log(rows["draught_m"].to_numpy() / usual.draught_m)
    depth_m = np.fmax(rows["water_depth_m"].fillna(np.inf).to_numpy(), 1.3 * rows["draught_m"].to_numpy())
    shallow = np.nan_to_num(rows["draught_m"].to_numpy() / depth_m)
    froude = np.minimum((usual.speed_kn * KNOT_MS) ** 2 / (GRAVITY_MS2 * depth_m), 0.8)
    return {
        "draught": Term(deeper, "draught", -0.2, 0.08),
        "draught_2": Term(deeper**2, "draught", 0, 0.1),
        "trim": Term(np.clip(rows["trim_m"].to_numpy() / usual.draught_m, -0.6, 0.6), "trim", 0, 0.04),
        "blockage": Term(shallow**2, "depth", -0.1, 0.15),
        "blockage_1": Term(shallow, "depth", 0, 0.02),
        "critical_speed": Term(froude**2, "depth", -0.05, 0.1),
        "rudder": Term(np.minimum(rows["rudder_deg"].to_numpy() ** 2, 100) / 100, "rudder", -0.02, 0.02),
        # Friction's share of the resistance differs between ships, so the log may strengthen or weaken the correction.
        "cold_water": Term(cold_water_effect(rows["water_temp_c"]) * correct_temperature, "water temperature", 0, 0.4),
        "short_report": Term(_short_report(rows), "steaming time", -0.02, 0.04),
        "from_fuel": Term(rows["from_fuel"].to_numpy(), "power", 0, 0.03),
    }


def _short_report(rows: pd.DataFrame) -> Floats:
    """The part of a day that a noon report lacks. A short one holds a departure or an arrival, and its slow miles."""
    hours = rows["interval_s"].to_numpy() / 3600
    return np.clip(1 - hours / 24, 0, 1) * (np.median(hours) > 12)


def cold_water_effect(water_temp_c: pd.Series) -> Floats:
    """Change in the logarithm of speed against water of 15 °C, if friction is 70 % of the resistance."""

    def friction(temp_c: Floats | float) -> Any:
        return 0.075 / (np.log10(1e3 / kinematic_viscosity_m2_s(temp_c)) - 2) ** 2

    known_c = water_temp_c.interpolate(limit_direction="both").fillna(15)
    return -0.7 / 3 * np.log(friction(known_c.to_numpy()) / friction(15.0))


# Models stored by release 0.1.0 are unpickled under this name.
Usual = UsualState
