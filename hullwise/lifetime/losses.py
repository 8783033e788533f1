"""Fouling so far: the hull's state by day, and the fuel, money and CO2 lost by month."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from hullwise.lifetime._penalty import power_increase
from hullwise.lifetime._record import ShipRecord
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.granville import added_friction_coefficient
from hullwise.lifetime.growth import fouling_after, is_extrapolated
from hullwise.lifetime.history import History
from hullwise.lifetime.measured import MeasuredLoss, Measurements
from hullwise.lifetime.operating import known_sums
from hullwise.lifetime.tables import FOULING_DAILY, FOULING_MONTHLY
from hullwise.schema import Table

Histories = Iterable[tuple[ShipRecord, History | None]]

_SMOOTH = 1e-4


def daily_fouling(histories: Histories) -> pd.DataFrame:
    """The rows of `fouling_daily`."""
    return _stack([_days(history) for _, history in histories if history], FOULING_DAILY)


def monthly_losses(histories: Histories, fouling_daily: pd.DataFrame, measurements: Measurements) -> pd.DataFrame:
    """The rows of `fouling_monthly`. A measured month's loss comes from the measurement, any other from the model."""
    ordered = fouling_daily.sort_values("date")
    positions = ordered.groupby("mmsi").indices
    columns = {name: ordered[name].to_numpy(float, na_value=np.nan) for name in ordered if name.endswith("_pct")}
    ships = [
        _months(history, {name: values[positions[record.mmsi]] for name, values in columns.items()}, measurements)
        for record, history in histories
        if history and record.mmsi in positions
    ]
    return _stack(ships, FOULING_MONTHLY)


def clean_fuel_t(record: ShipRecord, increase: np.ndarray) -> np.ndarray:
    """Each day's fuel with a clean hull. Logged and reported fuel already hold the fouling; modelled fuel does not."""
    fouled = record.daily["fuel_source"] != "model"
    return record.daily["main_fuel_t"] / np.where(fouled, 1 + record.calm_share * increase, 1)


def _days(history: History) -> dict[str, Any]:
    record, model, penalty = history.record, history.model, history.penalty
    grown = fouling_after(penalty.stage_days(history.strip_exposures_days), penalty.constants)
    slime, non_shell, shell, plain_um = (np.diff(history.edges) @ part for part in (*grown, grown.roughness_um))
    # Roughness within the viscous sublayer costs nothing, so power cannot tell how large it is.
    felt = abs(history.power_increase) > _SMOOTH
    plain_um = np.minimum(plain_um, record.friction.roughness_um(_SMOOTH)) if model.is_fitted else plain_um
    roughness_um = np.where(felt, record.friction.roughness_um(history.power_increase), plain_um)
    stw_kn = np.where(record.daily["stw_kn"] > 0, record.daily["stw_kn"], record.usual_stw_kn)
    added_kn, increase = record.resist(
        added_friction_coefficient(roughness_um, stw_kn, record.friction.length_m), stw_kn
    )
    low, high = _range(history)
    if model.is_fitted:
        increase = history.power_increase
    else:
        # The range is found at the usual speed, and is carried over to the day's.
        to_day = np.divide(increase, history.power_increase, out=np.ones(len(felt)), where=felt)
        low, high = low * to_day, high * to_day
    hull_unknown = np.nan if record.ship is None else 0.0
    unknown = 0.0 if model.is_fitted else hull_unknown
    work = np.full(len(record.days), None)
    idle_days = np.cumsum(record.idle_share * record.afloat)
    for cleaning in model.cleanings:
        if (day := record.day_number(cleaning.date)) >= 0:
            work[day] = cleaning.kind
            if cleaning.kind != "propeller-cleaning" and day > 0:
                idle_days[day:] -= idle_days[day - 1]
    measured_temp = np.isfinite(record.daily["sea_temp_c"]) | (record.sea_temp_source != "data")
    published = History(record, model.published()) if model.is_fitted else history
    return {
        "mmsi": record.mmsi,
        "date": record.days.to_numpy(),
        "coverage_share": record.observed_h / 24,
        "is_gap": record.observed_h == 0,
        "idle_h": record.daily["idle_h"],
        "idle_days": idle_days,
        "sea_temp_c": record.sea_temp_c,
        "sea_temp_source": np.where(measured_temp, record.sea_temp_source, "filled"),
        "extrapolated": is_extrapolated(record.sea_temp_c) | is_extrapolated(record.mean_temp_c),
        "cleaning": work,
        "slime_rating": np.minimum(slime, 20),
        "non_shell_rating": np.minimum(non_shell, 50),
        "shell_cover_pct": np.minimum(shell, 100),
        "roughness_um": roughness_um,
        "stw_kn": stw_kn + hull_unknown,
        "added_resistance_kn": added_kn,
        "power_increase_pct": 100 * increase,
        "power_increase_low_pct": 100 * np.minimum(low, increase),
        "power_increase_high_pct": 100 * np.maximum(high, increase),
        "speed_loss_pct": history.speed_loss_pct + unknown,
        "uncalibrated_speed_loss_pct": published.speed_loss_pct + hull_unknown,
        "evidence": model.evidence,
    }


def _range(history: History) -> tuple[np.ndarray, np.ndarray]:
    low, high = history.extremes()
    margin_pct = float(np.hypot(1.645 * (history.model.fit_error_pct or 0), history.model.end_range_pct or 0))
    highest = high.power_increase_with(margin_pct)
    if history.model.evidence == "ais":
        highest = np.maximum(highest, History(history.record, history.model.published()).power_increase)
    return low.power_increase_with(-margin_pct), highest


def _months(history: History, daily: dict[str, np.ndarray], measurements: Measurements) -> dict[str, Any]:
    record, model = history.record, history.model
    months, month_of_day = np.unique(record.days.to_numpy().astype("datetime64[M]"), return_inverse=True)
    increases = [daily[f"power_increase{end}_pct"] / 100 for end in ("", "_low", "_high")]
    measured_pct = np.full(len(months), np.nan)
    if model.is_fitted and (measured := measurements.of(record)):
        slots = np.searchsorted(months, measured.months.to_numpy().astype("datetime64[M]"))
        measured_pct[slots] = measured.loss_pct
        central, low, high = _with_measurements(increases, measured, slots, month_of_day, model.speed_exponent)
        # A crew can hide fouling from AIS by using more power, so its interval is no upper limit.
        increases = [central, low, np.maximum(high, increases[2]) if model.evidence == "ais" else high]

    def total(values: np.ndarray) -> np.ndarray:
        return known_sums(month_of_day, values)

    def mean(values: np.ndarray) -> np.ndarray:
        """Over the time under way, as speed loss is measured; over all days in a month without any."""
        weights = np.nan_to_num(record.observed_h - record.daily["idle_h"]) + 1e-9
        return total(values * weights) / total(weights)

    lost, lost_low, lost_high = (total(clean_fuel_t(record, part) * record.calm_share * part) for part in increases)
    fuel_t = record.daily["main_fuel_t"]
    is_modelled = record.daily["fuel_source"] == "model"
    burnt_t = total(fuel_t * np.where(is_modelled, 1 + record.calm_share * increases[0], 1))
    sources = np.array(["log", "model", "reported"], dtype=object)
    by_source = [
        np.bincount(month_of_day, (record.daily["fuel_source"] == s) * (np.nan_to_num(fuel_t) + 1e-9)) for s in sources
    ]
    fuel = record.fuel_terms(Ledger())
    return {
        "mmsi": record.mmsi,
        "month": months.astype("datetime64[s]"),
        "coverage_share": np.bincount(month_of_day, record.observed_h / 24) / np.bincount(month_of_day),
        "measured_speed_loss_pct": measured_pct,
        "modelled_speed_loss_pct": mean(daily["speed_loss_pct"]),
        "uncalibrated_speed_loss_pct": mean(daily["uncalibrated_speed_loss_pct"]),
        "power_increase_pct": 100 * mean(increases[0]),
        "fuel_t": burnt_t,
        "fuel_source": np.where(np.isfinite(burnt_t), sources[np.argmax(by_source, axis=0)], np.array(None)),
        **{
            name: factor * tonnes
            for end, tonnes in (("", lost), ("_low", lost_low), ("_high", lost_high))
            for name, factor in (
                (f"lost_fuel{end}_t", 1),
                (f"lost{end}_cost", fuel.cost_per_t),
                (f"lost_co2{end}_t", fuel.co2_per_fuel),
            )
        },
        "currency": fuel.currency,
        "extrapolated": total(is_extrapolated(record.sea_temp_c) | is_extrapolated(record.mean_temp_c)) > 0,
        "evidence": model.evidence,
    }


def _with_measurements(
    modelled: list[np.ndarray], measured: MeasuredLoss, slots: np.ndarray, month_of_day: np.ndarray, exponent: float
) -> list[np.ndarray]:
    """Central, low and high extra power by day, with each measured month's values in place of the model's."""
    result = []
    for increase, sign in zip(modelled, (0, -1, 1), strict=True):
        by_month = np.full(month_of_day.max() + 1, np.nan)
        by_month[slots] = power_increase(np.clip(measured.loss_pct + sign * measured.half_range_pct, 0, 80), exponent)
        result.append(np.where(np.isnan(by_month[month_of_day]), increase, by_month[month_of_day]))
    return result


def _stack(ships: list[dict[str, Any]], table: Table) -> pd.DataFrame:
    """One frame from each ship's arrays and constants, without the cost of a frame a ship."""
    if not ships:
        return table.empty()
    shapes = [np.shape(ship[table.key[1]]) for ship in ships]
    return pd.DataFrame(
        {
            name: np.concatenate(
                [np.broadcast_to(ship[name], shape) for ship, shape in zip(ships, shapes, strict=True)]
            )
            for name in table.names
        }
    )
