"""Song's growth model run over a ship's own days and cleanings, for comparison with her condition."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.condition.condition import Condition
from hullwise.condition.events import coverage
from hullwise.condition.points import power_increase as power_for_points
from hullwise.condition.rows import state_row
from hullwise.lifetime._penalty import PACE_RANGE, SEVERITY_RANGE, Friction, Penalty, power_increase, speed_loss_pct
from hullwise.lifetime._terms import DEFAULT_CLEANED_SHARE, coatings
from hullwise.lifetime.growth import growth_constants, growth_pace
from hullwise.operating.days import OperatingDays
from hullwise.units import KNOT_MS, SEA_WATER_KG_M3

# Power is nearly linear in added friction. Its slope is taken over this much, about that of heavy slime.
_TYPICAL_ADDED_FRICTION = 0.0007
# Stands in for a hull of unknown size.
_TYPICAL_HULL = Friction(length_m=120, stw_kn=13, power_per_friction=400)
# The plausible extremes of a model that is not fitted, which are guesses.
_HULL_AGE_RANGE = (0.0, 1.5)
_HIGH_UNDER_WAY_SHARE = 0.1


class Cleaning(NamedTuple):
    """A row of `fouling_cleanings`."""

    date: pd.Timestamp
    kind: str
    cleaned_share: float
    cleaned_share_source: str


@dataclass(frozen=True)
class GrowthModel:
    """A row of `fouling_calibration`, with the ship's cleanings in order."""

    hull_age_days: float
    hull_age_source: str
    speed_exponent: float
    cleanings: tuple[Cleaning, ...] = ()
    evidence: str = "growth_model"
    months_fitted: int = 0
    measured_until: pd.Timestamp | None = None
    fouling_seen: bool | None = None
    zero_shift_pct: float | None = None
    growth_factor: float = 1.0
    severity_factor: float = 1.0
    head_start_days: float = 0.0
    under_way_growth_share: float = 0.0
    fit_error_pct: float | None = None
    end_offset_pct: float | None = None
    end_range_pct: float | None = None
    condition: Condition | None = field(default=None, compare=False, repr=False)
    """Where it is given, the loss follows it in place of Song's curves."""

    @property
    def is_fitted(self) -> bool:
        return self.evidence != "growth_model"

    @property
    def knows_last_docking(self) -> bool:
        return self.hull_age_source in ("event", "stated") or any(work.kind == "dry-dock" for work in self.cleanings)

    def published(self) -> "GrowthModel":
        """The same hull and cleanings, without the fitted growth."""
        return GrowthModel(self.hull_age_days, self.hull_age_source, self.speed_exponent, self.cleanings)

    def row(self) -> dict[str, object]:
        own = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in ("cleanings", "condition")}
        return own | (state_row(self.condition) if self.condition else {})


@dataclass(frozen=True)
class History:
    """A hull's state at the end of each day.

    The hull is a row of strips, in the order in which a diver reaches them. A cleaning renews the first of them, up
    to its share of the area, and the rest grow on.
    """

    record: OperatingDays
    model: GrowthModel
    unmeasured_pace: float = 1.0
    """Multiplies growth on the days after the last measurement, future ones too."""

    @cached_property
    def friction(self) -> Friction:
        return hull_friction(self.record)

    @cached_property
    def penalty(self) -> Penalty:
        model, settings = self.model, self.record.ship.lifetime
        constants, coating = growth_constants(self.record.mean_temp_c), coatings(settings)[settings.coating]
        return Penalty(
            constants, self.friction, coating, model.growth_factor, model.severity_factor, model.head_start_days
        )

    def exposure_days(self, idle_share: np.ndarray, pace: np.ndarray) -> np.ndarray:
        return (idle_share + self.model.under_way_growth_share * (1 - idle_share)) * pace

    @cached_property
    def edges(self) -> np.ndarray:
        return np.unique([0.0, 1.0, *(cleaning.cleaned_share for cleaning in self.model.cleanings)])

    @cached_property
    def strip_exposures_days(self) -> np.ndarray:
        """Each strip's exposure since it was last clean, a row a strip and a column a day."""
        record, model = self.record, self.model
        count = len(record.days)
        measured_days = 0 if model.measured_until is None else record.day_number(model.measured_until) + 1
        scale = np.where(np.arange(count) < measured_days, 1, self.unmeasured_pace)
        pace = growth_pace(record.sea_temp_c, record.mean_temp_c) * record.afloat
        total = np.r_[0, np.cumsum(self.exposure_days(record.idle_share, pace) * scale)]
        # Before the data, the ship is taken to have been run as it was afterwards.
        earlier = total[-1] / count
        at_reset = np.full((len(self.edges) - 1, count), -model.hull_age_days * earlier)
        for cleaning in model.cleanings:
            day = record.day_number(cleaning.date)
            at_reset[self.edges[1:] <= cleaning.cleaned_share, max(day, 0) :] = (
                total[day] if day >= 0 else day * earlier
            )
        return total[1:] - at_reset

    def over_hull(self, of_exposure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The mean over the hull's area of something that depends on exposure, for each day."""
        return np.diff(self.edges) @ of_exposure(self.strip_exposures_days)

    @cached_property
    def power_increase(self) -> np.ndarray:
        """Extra power at the usual speed, as a share."""
        if self.model.condition:
            return power_for_points(self.model.condition.daily[0], self.model.speed_exponent)
        return self.over_hull(self.penalty.after)

    @property
    def speed_loss_pct(self) -> np.ndarray:
        return speed_loss_pct(self.power_increase, self.model.speed_exponent)

    def power_increase_with(self, offset_pct: float) -> np.ndarray:
        """Extra power if the speed loss were so many points higher; never less than a clean hull's."""
        loss_pct = np.minimum(self.speed_loss_pct + offset_pct, 80)
        return np.maximum(power_increase(loss_pct, self.model.speed_exponent), self.penalty.after(0))

    def extremes(self) -> tuple["History", "History"]:
        """The histories with the least and the most fouling that are plausible."""
        model, cases = self.model, []
        for high in (False, True):
            sign = 1 if high else -1
            if model.is_fitted or model.condition:
                varied = replace(model, end_offset_pct=(model.end_offset_pct or 0) + sign * (model.end_range_pct or 0))
            else:
                listed_days = max([0, *(-self.record.day_number(cleaning.date) for cleaning in model.cleanings)])
                age_factor = _HULL_AGE_RANGE[high] if model.hull_age_source == "guess" else 1
                varied = replace(
                    model,
                    severity_factor=SEVERITY_RANGE[high],
                    under_way_growth_share=_HIGH_UNDER_WAY_SHARE * high,
                    hull_age_days=max(model.hull_age_days * age_factor, listed_days),
                )
            cases.append(History(self.record, varied, PACE_RANGE[high]))
        return cases[0], cases[1]


def hull_friction(days: OperatingDays) -> Friction:
    """How her power answers to roughness at her usual speed and draught."""
    if (ship := days.ship.power_model) is None:
        return _TYPICAL_HULL
    added = added_resistance_kilonewton(days, np.array([0, _TYPICAL_ADDED_FRICTION]), days.usual_stw_kn)
    clean_kw, fouled_kw = ship.brake_power_kw(days.usual_stw_kn, days.usual_draught_m, added)
    slope = float(fouled_kw / clean_kw - 1) / _TYPICAL_ADDED_FRICTION
    return Friction(float(ship.length_waterline_m), days.usual_stw_kn, slope)


def added_resistance_kilonewton(
    days: OperatingDays, added_friction: np.ndarray, stw_kn: np.ndarray | float
) -> np.ndarray:
    """For ΔCF at these speeds, in knots; NaN for a ship of unknown size."""
    ship = days.ship.power_model
    area_m2 = np.nan if ship is None else ship.wetted_area_m2(days.usual_draught_m)
    return 0.5 * SEA_WATER_KG_M3 * (stw_kn * KNOT_MS) ** 2 / 1000 * area_m2 * added_friction


def published_model(days: OperatingDays, hull_age_days: float, speed_exponent: float) -> GrowthModel:
    """Song's model as published, with the listed work. It has no propeller."""
    stated = days.ship.lifetime.cleaned_share
    shares = {"dry-dock": 1.0, "hull-cleaning": stated or DEFAULT_CLEANED_SHARE}
    done = (event for event in days.ship.events if event.kind in shares and event.date <= days.days[-1].date())
    cleanings = (Cleaning(pd.Timestamp(e.date), e.kind, shares[e.kind] * coverage(e), "default") for e in done)
    return GrowthModel(hull_age_days, "event", speed_exponent, tuple(cleanings))
