"""The condition by day, with the roughness and the growth that would explain it."""

from typing import Any

import numpy as np

from hullwise.condition.condition import Condition
from hullwise.condition.points import power_increase, to_loss_pct
from hullwise.condition.prior import COLDEST_KNOWN_C
from hullwise.condition.song import History, added_resistance_kilonewton, published_model
from hullwise.lifetime.granville import added_friction_coefficient
from hullwise.lifetime.growth import NEW_PAINT_UM, fouling_after

_STAGE_DAYS = np.arange(0.0, 1300, 5)


def day_rows(condition: Condition) -> dict[str, Any]:
    """Of `fouling_daily`."""
    days, exponent = condition.days, condition.state.speed_exponent
    song = History(days, published_model(days, condition.hull_age_days, exponent))
    increase, low, high = power_increase(condition.daily, exponent)
    roughness_um = np.maximum(song.friction.roughness_um(increase), NEW_PAINT_UM)
    stages = fouling_after(_STAGE_DAYS, song.penalty.constants)
    drags, first = np.unique(np.maximum.accumulate(stages.roughness_um), return_index=True)
    slime, non_shell, shell = (np.interp(roughness_um, drags, part[first]) for part in stages)
    stw_kn = np.where(days.daily["stw_kn"] > 0, days.daily["stw_kn"], days.usual_stw_kn)
    added_friction = added_friction_coefficient(roughness_um, stw_kn, song.friction.length_m)
    hull_unknown = np.nan if days.ship.power_model is None else 0.0

    done = np.full(len(days.days), None)
    idle_days = np.cumsum(days.idle_share * days.afloat)
    for work in (effect.work for effect in condition.effects):
        if work.day >= 0 and work.kind != "sudden-loss":
            done[work.day] = "detected" if work.source == "detected" else work.kind
            if work.kind != "propeller-cleaning" and work.day > 0:
                idle_days[work.day :] -= idle_days[work.day - 1]
    if condition.knows_age and condition.hull_age_days == 0:
        done[0] = "dry-dock"
    measured_temp = np.isfinite(days.daily["sea_temp_c"]) | (days.sea_temp_source != "data")
    return {
        "date": days.days.to_numpy(),
        "coverage_share": days.observed_h / 24,
        "is_gap": days.observed_h == 0,
        "idle_h": days.daily["idle_h"],
        "sea_h": np.minimum(days.hours.sea_h, 24),
        "inferred_idle_h": np.clip(days.hours.idle_h - np.nan_to_num(days.daily["idle_h"]), 0, 24),
        "unknown_h": days.hours.unknown_h,
        "idle_days": np.maximum(idle_days, 0),
        "sea_temp_c": days.sea_temp_c,
        "sea_temp_source": np.where(measured_temp, days.sea_temp_source, "filled"),
        "extrapolated": days.mean_temp_c < COLDEST_KNOWN_C,
        "cleaning": done,
        "slime_rating": slime,
        "non_shell_rating": non_shell,
        "shell_cover_pct": shell,
        "roughness_um": roughness_um + hull_unknown,
        "stw_kn": stw_kn + hull_unknown,
        "added_resistance_kn": added_resistance_kilonewton(days, added_friction, stw_kn),
        "power_increase_pct": 100 * increase,
        "power_increase_low_pct": 100 * low,
        "power_increase_high_pct": 100 * high,
        "speed_loss_pct": to_loss_pct(condition.daily[0]),
        "uncalibrated_speed_loss_pct": song.speed_loss_pct + hull_unknown,
        "evidence": condition.evidence,
    }
