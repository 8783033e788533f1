"""The fuel, money and CO2 that fouling has cost, month by month."""

from typing import Any

import numpy as np

from hullwise.bearings import Floats
from hullwise.condition.condition import Condition
from hullwise.condition.points import power_increase, to_loss_pct
from hullwise.condition.prior import COLDEST_KNOWN_C
from hullwise.decision.fuel import FuelPrice, ModelledFuel, clean_fuel_t, daily_increase, error_share
from hullwise.lifetime._terms import Ledger
from hullwise.operating.observed import known_sums

# A range that starts below this cannot be told from a clean hull.
NO_CLEAR_LOSS_POINTS = 0.05

_SOURCES = np.array(["log", "model", "reported"], dtype=object)


def loss_rows(condition: Condition, modelled: ModelledFuel, song_pct: Floats | None = None) -> dict[str, Any]:
    """Of `fouling_monthly`, for the time that the data covers. `song_pct` is each day's loss by Song's model."""
    days, measured = condition.days, condition.basis != "prior"
    months, month_of_day = days.month_of_day

    def total(values: Floats) -> Floats:
        return known_sums(month_of_day, values)

    # A loss cannot be negative, so noise around zero would otherwise add up to money.
    counted = condition.monthly.copy()
    counted[0, (condition.basis == "measured") & (counted[1] < NO_CLEAR_LOSS_POINTS)] = 0
    increases = daily_increase(condition, counted)
    clean = [clean_fuel_t(days, increase, modelled) for increase in increases]
    # Logged fuel is what was burnt, so the loss stays within it.
    doubt = error_share(days, modelled) * (days.daily["fuel_source"] != "log")
    lost = [total(fuel_t * days.calm_share * increase) for fuel_t, increase in zip(clean, increases, strict=True)]
    slack = total(clean[0] * days.calm_share * increases[0] * doubt)
    lost[1:] = np.maximum(lost[0] - np.hypot(lost[0] - lost[1], slack), 0), lost[0] + np.hypot(lost[2] - lost[0], slack)

    burnt_t = total(clean[0]) + lost[0]
    logged_t = np.nan_to_num(days.daily["main_fuel_t"]) + 1e-9
    by_source = [np.bincount(month_of_day, (days.daily["fuel_source"] == source) * logged_t) for source in _SOURCES]
    price = FuelPrice.of(days.ship, Ledger())
    cost_per_t = price.terms.price_per_t + price.carbon_per_t(months.astype("datetime64[Y]").astype(int) + 1970)
    loss_pct, sailed = to_loss_pct(condition.monthly[0]), np.bincount(month_of_day, days.observed_sea_h) > 0
    return {
        "month": months.astype("datetime64[s]"),
        "coverage_share": np.bincount(month_of_day, days.observed_h / 24) / np.bincount(month_of_day),
        "measured_speed_loss_pct": np.where(measured & sailed & (condition.evidence == "log"), loss_pct, np.nan),
        "modelled_speed_loss_pct": loss_pct,
        "uncalibrated_speed_loss_pct": None if song_pct is None else total(song_pct) / np.bincount(month_of_day),
        "power_increase_pct": 100 * power_increase(condition.monthly[0], condition.state.speed_exponent),
        "fuel_t": burnt_t,
        "fuel_source": np.where(np.isfinite(burnt_t), _SOURCES[np.argmax(by_source, axis=0)], np.array(None)),
        **{
            name: factor * tonnes
            for end, tonnes in zip(("", "_low", "_high"), lost, strict=True)
            for name, factor in (
                (f"lost_fuel{end}_t", 1),
                (f"lost{end}_cost", cost_per_t),
                (f"lost_co2{end}_t", price.terms.co2_per_fuel),
            )
        },
        "currency": price.terms.currency,
        "extrapolated": days.mean_temp_c < COLDEST_KNOWN_C,
        "evidence": condition.evidence,
        "basis": condition.basis,
    }
