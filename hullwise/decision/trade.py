"""How a ship will be run, month by month: as in her data, season by season."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition.condition import Condition
from hullwise.condition.forecast import exposure_ahead
from hullwise.decision.fuel import ModelledFuel, clean_fuel_t, daily_increase, error_share
from hullwise.lifetime._outlook import calendar, in_off_season, is_ashore
from hullwise.units import DAYS_PER_YEAR

# Halves of 90 % ranges, as shares of the fuel at stake. One year's trade differs from the next, and what a point of
# speed costs differs with speed and draught: set on the tuning seeds of benchmarks/decisions.py. The second is a guess,
# for how little a few voyages tell of a year.
_TRADE_ERROR_SHARE = 0.35
_ERROR_SHARE_OF_A_MONTH = 0.4
_LEAST_RECENT_H = 30 * 24


@dataclass(frozen=True)
class Trade:
    """The arrays have a value for each month from the day after the data."""

    starts: pd.DatetimeIndex
    years: Floats
    years_afloat: Floats
    working: Floats
    """1 where the month starts in the working season, so that work on the hull costs hire."""
    exposure: Floats
    sea_days: Floats
    clean_fuel_t: Floats
    calm_share: float
    """The share of the fuel that calm water takes. Fouling does not add to the rest."""
    most_power_share: float
    """Installed power over that which her usual speed takes with a clean hull."""
    fuel_error_share: float
    yearly_fuel_t: float
    yearly_sea_days: float

    def strain(self, increase: Floats, speed_exponent: float) -> tuple[Floats, Floats]:
        """Fuel and time under way over those of a clean hull, where fouling adds this share to the power.

        Beyond her installed power she slows down, and burns at that power for longer.
        """
        needed = 1 + self.calm_share * increase
        longer = np.maximum(needed / self.most_power_share, 1) ** (1 / speed_exponent)
        return np.minimum(needed, self.most_power_share) * longer, longer

    def usual_month(self, increase: float, speed_exponent: float) -> tuple[float, float]:
        """The extra fuel and the days lost in an average month."""
        fuel, time = self.strain(np.array(increase), speed_exponent)
        return float(fuel - 1) * self.yearly_fuel_t / 12, float(time - 1) * self.yearly_sea_days / 12

    def first(self, months: int) -> "Trade":
        return replace(self, **{name: value[:months] for name, value in vars(self).items() if np.ndim(value)})


def trade_ahead(condition: Condition, modelled: ModelledFuel, months: int) -> Trade:
    """The ship must have been seen under way, with fuel, and her size must be known."""
    days, off_season = condition.days, condition.days.ship.lifetime.off_season
    ahead, starts = calendar(days.days[-1] + pd.Timedelta(days=1), months)
    in_season, working = ~in_off_season(days.days, off_season), ~in_off_season(ahead, off_season)
    increase = daily_increase(condition, condition.monthly[0])
    clean_t = clean_fuel_t(days, increase, modelled)
    fuelled = np.isfinite(clean_t) & in_season
    hourly_t = clean_t[fuelled].sum() / days.observed_sea_h[fuelled].sum()
    # Time under way without a fuel figure burns like the rest.
    daily_t = np.where(fuelled, clean_t, 0) + hourly_t * (days.hours.likely_sea_h - days.observed_sea_h * fuelled)
    # A crew that holds an engine setting slows down as the hull fouls. The speeds to hold are those of her last year.
    later_h = np.cumsum((days.observed_sea_h * fuelled)[::-1])[::-1]
    recent = fuelled & ((days.days > days.days[-1] - pd.Timedelta(days=365)) | (later_h <= _LEAST_RECENT_H))
    recent_t = clean_t[recent].sum() / days.observed_sea_h[recent].sum()
    daily_t *= recent_t / hourly_t

    def by_month(daily: Floats) -> Floats:
        return np.add.reduceat(daily * 1.0, starts)

    def seasonal(daily: Floats) -> Floats:
        return by_month(days.by_season(daily * in_season, in_season * 1.0, ahead) * working)

    weights, lengths = clean_t[fuelled], by_month(np.ones(len(ahead)))
    calm_share = float(np.average(days.calm_share[fuelled], weights=weights))
    particulars = days.ship.particulars
    usual_kw = 1e6 * recent_t / particulars["sfoc_g_kwh"]
    # Fuel that she was seen to burn shows that she has the power, whatever the particulars say.
    shown = 1 + calm_share * increase[-1] * (days.daily["fuel_source"] == "log").any()
    doubts = (
        np.average(error_share(days, modelled)[fuelled], weights=weights),
        _TRADE_ERROR_SHARE,
        _ERROR_SHARE_OF_A_MONTH * np.sqrt(30 * 24 / days.observed_h.sum()),
        min(0.5 * days.hours.unknown_h.sum() / days.hours.likely_sea_h.sum(), 0.8),
    )
    sea_days, fuel_t = seasonal(days.hours.likely_sea_h / 24), seasonal(daily_t)
    return Trade(
        starts=ahead[starts],
        years=lengths / DAYS_PER_YEAR,
        years_afloat=by_month(~is_ashore(ahead, off_season)) / DAYS_PER_YEAR,
        working=working[starts] * 1.0,
        exposure=by_month(exposure_ahead(days, ahead)) / lengths,
        sea_days=sea_days,
        clean_fuel_t=fuel_t,
        calm_share=calm_share,
        most_power_share=float(max(particulars["installed_power_kw"] / usual_kw, shown)),
        fuel_error_share=float(np.linalg.norm(doubts)),
        yearly_fuel_t=float(fuel_t[:12].sum()),
        yearly_sea_days=float(sea_days[:12].sum()),
    )
