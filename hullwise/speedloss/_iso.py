"""Performance values that follow ISO 19030-2: filters, wind correction and comparison with reference curves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import erfc

from hullwise.bearings import Floats, bearing_to_deg, components, turn_deg
from hullwise.fuel.ship_types import USUAL
from hullwise.physics.wind import added_wind_resistance_kn, blendermann_coefficient
from hullwise.speedloss import _rows
from hullwise.speedloss._curves import SpeedCurves
from hullwise.speedloss._reference import Reference
from hullwise.speedloss.ship import NotEnoughData, ShipData
from hullwise.units import AIR_KG_M3, GRAVITY_MS2, KNOT_MS, ZERO_CELSIUS_K

_SCREENED = ("speed_kn", "sog_kn", "shaft_power_kw", "shaft_rpm", "rel_wind_speed_ms", "rudder_deg")
_SCREENED_IN_BLOCKS = (*_SCREENED, "water_depth_m", "water_temp_c", "heading_deg", "rel_wind_dir_deg")
_LONGEST_BLOCK_INTERVAL_S = 120


def chauvenet_outliers(values: ArrayLike, block: ArrayLike | None = None, *, circular: bool = False) -> np.ndarray:
    """Which values Chauvenet's rule rejects, in one pass over each block or the whole. `circular` is for degrees."""
    values = np.asarray(values, dtype=float)
    known = np.isfinite(values)
    group = np.zeros(len(values), dtype=int) if block is None else pd.factorize(np.asarray(block))[0]
    count = np.maximum(np.bincount(group, known)[group], 1)

    def mean(terms: Floats) -> Floats:
        return np.bincount(group, np.where(known, terms, 0))[group] / count

    away = turn_deg(values, bearing_to_deg(*map(mean, components(1.0, values)))) if circular else values - mean(values)
    spread = np.sqrt(mean(away**2))
    return (spread > 1e-9) & (count * erfc(np.abs(away) / (np.maximum(spread, 1e-9) * np.sqrt(2))) < 0.5)


def wind_corrected_power_kw(rows: pd.DataFrame, ship: ShipData) -> Floats:
    """Power less what the wind took; unchanged where the wind or the ship's size is unknown."""
    power_kw, beam_m = rows["shaft_power_kw"].to_numpy(), ship.size("beam_m") or 0.0
    if not (design_area_m2 := _frontal_area_m2(ship)):
        return power_kw
    risen_m = ((ship.size("design_draught_m") or np.nan) - rows["draught_m"]).fillna(0).to_numpy()
    area_m2 = np.maximum(design_area_m2 + beam_m * risen_m, 0.5 * design_area_m2)
    side_m2 = ship.size("side_area_m2") or 3.5 * design_area_m2
    profile = USUAL.get(str(ship.particulars.get("type")), USUAL["general-cargo"]).blendermann
    density = rows["air_pressure_pa"].fillna(101_325) / (287.058 * (rows["air_temp_c"] + ZERO_CELSIUS_K))
    ground_ms = rows["ground_ms"].to_numpy()
    added_kn = added_wind_resistance_kn(
        rows["felt_wind_ms"],
        blendermann_coefficient(rows["felt_wind_deg"].abs(), design_area_m2, side_m2, profile),
        ground_ms / KNOT_MS,
        blendermann_coefficient(0.0, design_area_m2, side_m2, profile),
        area_m2,
        rows["air_density_kg_m3"].fillna(density).fillna(AIR_KG_M3).to_numpy(),
    )
    return power_kw - np.nan_to_num(added_kn * ground_ms / ship.settings.iso.propulsive_efficiency_share)


def _frontal_area_m2(ship: ShipData) -> float:
    return ship.size("frontal_area_m2") or 0.65 * (ship.size("beam_m") or 0) ** 2


class _Sieve:
    """Rows, and the count of what each filter took from them."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.rows = rows.assign(logged_rows=1)
        self.counts: list[dict[str, object]] = []

    def drop(self, name: str, rejected: ArrayLike, rule: str, lacking: str | None = None) -> None:
        before = int(self.rows["logged_rows"].sum())
        if not lacking:
            self.rows = self.rows[~np.asarray(rejected, dtype=bool)].reset_index(drop=True)
        left = int(self.rows["logged_rows"].sum())
        note = f"Not applied: {lacking}." if lacking else f"{rule}."
        step = {"step": len(self.counts) + 1, "filter": name, "applied": not lacking, "note": note}
        self.counts.append({**step, "rows_removed": before - left, "rows_left": left})

    def lacks(self, channel: str, words: str) -> str | None:
        return None if self.rows[channel].notna().any() else f"no remaining row has {words}"


def _in_reference_conditions(log: pd.DataFrame, ship: ShipData) -> _Sieve:
    """The filters that need no curves."""
    limits, sieve = ship.settings.iso, _Sieve(log)
    sieve.drop("missing", log["speed_kn"].isna() | log["shaft_power_kw"].isna(), "Speed and power must be logged")
    least_kn = _rows.least_speed_kn(log, ship)
    slow = (sieve.rows["speed_kn"] < least_kn) | (sieve.rows["shaft_power_kw"] <= 0)
    sieve.drop("slow", slow, f"Under power, at {least_kn:g} kn or more")

    rows = sieve.rows
    fine, block = rows["interval_s"] <= _LONGEST_BLOCK_INTERVAL_S, rows["time"].dt.floor(f"{_rows.BLOCK_S}s")
    outlier = np.zeros(len(rows), dtype=bool)
    for name in _SCREENED:
        outlier[~fine] |= chauvenet_outliers(rows.loc[~fine, name])
    for name in _SCREENED_IN_BLOCKS:
        outlier[fine] |= chauvenet_outliers(rows.loc[fine, name], block[fine], circular=name in _rows.BEARINGS)
    where = "in 10-minute blocks" if fine.any() else "on the whole series, as the log is too coarse for blocks"
    sieve.drop("outlier", outlier, f"Chauvenet's rule {where}")

    rows, fine, block = sieve.rows, fine.to_numpy()[~outlier], block.to_numpy()[~outlier]
    most = {
        "shaft_rpm": limits.max_rpm_spread,
        "speed_kn": limits.max_speed_spread_kn,
        "sog_kn": limits.max_speed_spread_kn,
        "rudder_deg": limits.max_rudder_spread_deg,
    }
    unsteady = (rows[list(most)].groupby(block).transform("std", ddof=0) > pd.Series(most)).any(axis=1) & fine
    coarse = None if fine.any() else "the log is too coarse for 10-minute blocks"
    sieve.drop("unsteady", unsteady, "Shaft speed, speed and rudder must be steady within a block", coarse)

    sieve.rows = _rows.with_wind(_rows.blocks(sieve.rows), ship)
    cold = sieve.rows["water_temp_c"] <= limits.min_water_temp_c
    rule = f"Water above {limits.min_water_temp_c:g} °C"
    sieve.drop("cold_water", cold, rule, sieve.lacks("water_temp_c", "a water temperature"))
    windy = ~(sieve.rows["true_wind_ms"] <= limits.max_true_wind_ms)
    rule = f"True wind known, and at most {limits.max_true_wind_ms:g} m/s"
    sieve.drop("wind", windy, rule, sieve.lacks("true_wind_ms", "a true wind"))
    least_depth_m = np.fmax(
        limits.depth_draught_factor * np.sqrt((ship.size("beam_m") or np.nan) * sieve.rows["draught_m"]),
        limits.depth_speed_factor * (sieve.rows["speed_kn"] * KNOT_MS) ** 2 / GRAVITY_MS2,
    )
    shallow = sieve.rows["water_depth_m"] <= least_depth_m
    sieve.drop("shallow_water", shallow, "Deep water for the size and speed", sieve.lacks("water_depth_m", "a depth"))
    steering = sieve.rows["rudder_deg"].abs() > limits.max_rudder_deg
    rule = f"Rudder within {limits.max_rudder_deg:g}°"
    sieve.drop("rudder", steering, rule, sieve.lacks("rudder_deg", "a rudder angle"))
    sieve.rows["corrected_kw"] = wind_corrected_power_kw(sieve.rows, ship)
    return sieve


def _near_curves(sieve: _Sieve, curves: SpeedCurves, ship: ShipData) -> None:
    limits, length_m = ship.settings.iso, ship.size("length_pp_m", "length_waterline_m", "length_overall_m")

    def nearest() -> np.ndarray:
        return curves.nearest(sieve.rows["draught_m"], sieve.rows["trim_m"])

    gap_pct = 100 * np.abs(curves.displacement_ratio(sieve.rows["draught_m"], nearest()) - 1)
    far = (gap_pct > limits.max_displacement_gap_pct) | sieve.rows["draught_m"].isna()
    rule = f"Displacement within {limits.max_displacement_gap_pct:g} % of a curve's"
    sieve.drop("displacement", far, rule, sieve.lacks("draught_m", "a draught"))
    gap_pct = 100 * np.abs(sieve.rows["trim_m"] - curves.trim_m[nearest()]) / (length_m or np.nan)
    unknown = "the curves' trim, the logged trim or the ship's length is unknown" if np.isnan(gap_pct).all() else None
    rule = f"Trim within {limits.max_trim_gap_pct:g} % of the length from a curve's"
    sieve.drop("trim", gap_pct > limits.max_trim_gap_pct, rule, unknown)
    covered = sieve.rows["corrected_kw"].between(curves.least_power_kw[nearest()], curves.most_power_kw[nearest()])
    sieve.drop("power_range", ~covered, "Corrected power within the curve's range")


def _fitted_curves(rows: pd.DataFrame) -> pd.DataFrame:
    """A power law at the draughts that the reference period saw, with the exponents held near physics."""
    rows = rows[rows["corrected_kw"] > 0]
    _rows.require_days(rows, "reference conditions in the reference period to fit speed-power curves on", 7)
    power_kw, draught_m = rows["corrected_kw"].median(), rows["draught_m"].median()

    def design(frame: pd.DataFrame) -> Floats:
        ratios = np.log(frame[["corrected_kw", "draught_m"]].to_numpy() / [power_kw, draught_m])
        return np.column_stack([np.ones(len(frame)), np.nan_to_num(ratios)])

    # Each day counts as one observation that is good to 2 %.
    weighted = design(rows).T * rows["time"].dt.floor("D").nunique() / len(rows) / 0.02**2
    prior, expected = np.diag([0, 0.03**-2, 0.08**-2]), np.array([0, 1 / 3.2, -0.22])
    law = np.linalg.solve(weighted @ design(rows) + prior, weighted @ np.log(rows["speed_kn"]) + prior @ expected)
    draughts = rows["draught_m"].groupby((np.log(rows["draught_m"]) / 0.06).round()).median()
    powers = np.linspace(0.8 * rows["corrected_kw"].quantile(0.01), 1.25 * rows["corrected_kw"].quantile(0.99), 6)
    grid = pd.MultiIndex.from_product([draughts if len(draughts) else [np.nan], powers])
    points = grid.to_frame(index=False, name=["draught_m", "corrected_kw"])
    return points.assign(stw_kn=np.exp(design(points) @ law)).rename(columns={"corrected_kw": "shaft_power_kw"})


@dataclass(frozen=True)
class IsoModel:
    """Reference curves, from sea trials or fitted."""

    points: pd.DataFrame

    @classmethod
    def fit(cls, log: pd.DataFrame, ship: ShipData, reference: Reference) -> "IsoModel":
        rows = _in_reference_conditions(log, ship).rows
        return cls(_fitted_curves(rows[reference.holds(rows)]))

    def losses(self, log: pd.DataFrame, ship: ShipData) -> pd.DataFrame:
        sieve, curves = _in_reference_conditions(log, ship), SpeedCurves(self.points)
        _near_curves(sieve, curves, ship)
        rows = sieve.rows
        if rows.empty:
            raise NotEnoughData("no row passes the standard's filters, which `iso_filters` counts")
        expected_kn = curves.speed_kn(rows["corrected_kw"], rows["draught_m"], rows["trim_m"])
        return _rows.losses(rows, expected_kn, 1.0, np.zeros(len(rows), dtype=bool))


def filter_counts(log: pd.DataFrame, ship: ShipData, model: IsoModel | None) -> pd.DataFrame:
    """The ship's rows of `iso_filters`. The filters that need curves are left out where there are none."""
    sieve = _in_reference_conditions(log, ship)
    points = model.points if model else ship.curves
    if points is not None:
        _near_curves(sieve, SpeedCurves(points), ship)
    return pd.DataFrame(sieve.counts)


def iso_remarks(log: pd.DataFrame, ship: ShipData) -> list[str]:
    """Where the ship or its log falls short of what the standard asks."""
    pitch_varies = (log[["cpp_feedback_deg", "cpp_set_point_deg"]].std() > 0).any()
    kind, source = (str(ship.particulars.get(name)) for name in ("propeller_kind", "propeller_kind_source"))
    stated = kind == "controllable-pitch" and source != "estimated"
    remarks = {
        "There are no usable sea-trial curves, so curves were fitted on the reference period.": ship.curves is None,
        "The standard covers fixed-pitch propellers, and this ship's has controllable pitch.": pitch_varies or stated,
        "The log is coarser than the 15 seconds that part 2 asks for.": log["interval_s"].median() > 15,
        "Wind is not corrected for: state frontal_area_m2 or beam_m.": not _frontal_area_m2(ship),
    }
    return [remark for remark, applies in remarks.items() if applies]
