"""Whether and when to clean before the next docking, by expected cost over the condition's uncertainty."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from hullwise.bearings import Floats
from hullwise.condition.events import sighting_sd, sightings
from hullwise.condition.points import power_increase
from hullwise.condition.prior import COLDEST_KNOWN_C, PROPELLER_SHARE
from hullwise.decision.baseline import booked_months
from hullwise.decision.losses import NO_CLEAR_LOSS_POINTS
from hullwise.decision.outlook import LEAST_MONTHS_BETWEEN_CLEANINGS, ShipOutlook
from hullwise.decision.schedules import Cleanings, Options, earliest_cleaning, weigh_options
from hullwise.units import DAYS_PER_MONTH

NO_VERDICT = "not enough evidence"

_RANGE_CASES = 400
# "Do not clean" must be this likely not to forgo twice a cleaning's cost, and polishing this likely to pay.
_SURE = 0.9
# At 0.9, one in eight simulated hulls that never foul was sent the divers on noon reports alone.
_SURE_TO_CLEAN = 0.95
_FRESH_LOOK_DAYS = 90
# Work this near is ordered now.
_LEAD_MONTHS, _DOCKING_LEAD_MONTHS = 1, 3
# Polishing wins at most about 3 % of fuel, and the blades are as rough again within a year.
_MOST_PROPELLER_POINTS, _PROPELLER_REGROWTH_MONTHS = 1.0, 12
_WARM_WATER_C = 18.0


@dataclass(frozen=True)
class Advice:
    """The decision for one ship. `outlook` ends at the next docking."""

    outlook: ShipOutlook
    options: Options

    @classmethod
    def of(cls, outlook: ShipOutlook) -> "Advice":
        short = outlook.until(max(outlook.next_docking, 1))
        return cls(short, weigh_options(short))

    @cached_property
    def _best(self) -> int:
        return self.options.best() or 0

    @property
    def schedule(self) -> Cleanings:
        return self.options.schedules[self._best]

    def date(self, month: int) -> pd.Timestamp:
        return self.outlook.days[0] + pd.DateOffset(months=month)

    def row(self) -> dict[str, Any]:
        """Of `cleaning_advice`, without its prose and its CII."""
        outlook, options, best = self.outlook, self.options, self.schedule
        condition, planned = outlook.condition, options.schedules[0]
        saving = float(options.saving[self._best])
        low, high = self._range(self._total(planned) - self._total(best), self._work(planned) - self._work(best))
        planned_t, best_t = outlook.sail(outlook.marks([planned, best])).fuel_t.mean(axis=1).sum(axis=1)
        later = options.best(earliest=best[0] + 1) if best else None
        delay_cost = None if later is None else max(saving - float(options.saving[later]), 0)
        return {
            **self._verdict(),
            **self._next_cleaning(),
            **self._present_cost(),
            **self._long_stay(),
            "baseline": outlook.baseline.kind,
            "baseline_every_months": outlook.baseline.clean_every_months,
            "best_date": self.date(best[0]) if best else None,
            "planned_date": self.date(planned[0]) if planned else None,
            "next_docking": self.date(outlook.next_docking),
            "cleanings": len(best),
            "cleaning_dates": ", ".join(f"{self.date(month):%Y-%m-%d}" for month in best) or None,
            "saving": max(saving, 0),
            "saving_low": min(low, saving),
            "saving_high": max(high, saving, 0),
            "delay_cost": delay_cost,
            "waiting_cost": delay_cost if best[:1] == (0,) and not self._is_overtaken else 0.0,
            "cleaning_cost": float(outlook.cleaning_cost[best[0] if best else 0]),
            "inspection_cost": outlook.inspection_cost,
            "inspection_value": self._inspection_value,
            "polish_saving": float(self._polish_savings.mean()),
            "saved_fuel_t": planned_t - best_t,
            "saved_co2_t": (planned_t - best_t) * outlook.terms.fuel.co2_per_fuel,
            "eu_rules": outlook.price.eu_rules(outlook.days[0].year),
            "extrapolated": condition.days.mean_temp_c < COLDEST_KNOWN_C,
        }

    @cached_property
    def _wide(self) -> ShipOutlook:
        return self.outlook.with_cases(_RANGE_CASES)

    def _running(self, cleanings: Cleanings, outlook: ShipOutlook | None = None) -> Floats:
        """By case and month."""
        outlook = outlook or self._wide
        return outlook.running_cost(outlook.sail(outlook.marks([cleanings])))[0]

    def _work(self, cleanings: Cleanings) -> float:
        return float((self.outlook.cleaning_cost * self.outlook.discount)[list(cleanings)].sum())

    def _total(self, cleanings: Cleanings) -> Floats:
        return self._running(cleanings).sum(axis=1) + self._work(cleanings)

    def _range(self, savings: Floats, if_clean: float) -> tuple[float, float]:
        """90 % of the cases; and the saving on a hull that stays clean, where the condition's range allows one."""
        low, high = np.percentile(savings, [5, 95])
        if self.outlook.condition.monthly[1, -1] < NO_CLEAR_LOSS_POINTS:
            # Rounded outwards, since that saving is exact and lies on the edge.
            return min(low, np.floor(if_clean - 0.5)), max(high, np.ceil(if_clean + 0.5))
        return low, high

    @cached_property
    def _untouched(self) -> Floats:
        return self._running(())

    def _gains(self, month: int) -> Floats:
        """What one cleaning has saved by the end of each month, before its cost, in the money of its own day."""
        return np.cumsum(self._untouched - self._running((month,)), axis=1) / self.outlook.discount[month]

    @cached_property
    def _next_month(self) -> int:
        """That of the advised cleaning, or else of the single one that comes closest to paying."""
        if self.schedule:
            return self.schedule[0]
        saving = dict(zip(self.options.schedules, self.options.saving, strict=True))
        months = [schedule[0] for schedule in saving if len(schedule) == 1]
        gross = (np.array([saving[(m,)] for m in months]) - saving[()]) / self.outlook.discount[months]
        return months[np.argmax(gross + self.outlook.cleaning_cost[months])] if months else 0

    @cached_property
    def _chance_it_pays(self) -> float:
        return float(np.mean(self._gains(self._next_month)[:, -1] > self.outlook.cleaning_cost[self._next_month]))

    def _next_cleaning(self) -> dict[str, Any]:
        outlook, month = self.outlook, self._next_month
        if outlook.next_docking == 0:
            return {"break_even_cost": 0.0, "saving_until": self.date(0), "chance_it_pays": 0.0}
        gains, cost = self._gains(month), float(outlook.cleaning_cost[month])
        expected = np.r_[0, gains.mean(axis=0)]
        paid = (
            float(np.interp(cost, expected[month:], np.arange(month, len(expected)))) if expected[-1] >= cost else None
        )
        # The advised cleaning takes the place of a planned one that would follow close behind it.
        soonest = max(month + LEAST_MONTHS_BETWEEN_CLEANINGS, paid or np.inf)
        until = min([outlook.next_docking, *(planned for planned in self.options.schedules[0] if planned >= soonest)])
        low, high = self._range(gains[:, until - 1] - cost, -cost)
        return {
            "break_even_cost": max(float(expected[until]), 0),
            "next_saving": expected[until] - cost,
            "next_saving_low": min(low, expected[until] - cost),
            "next_saving_high": max(high, expected[until] - cost),
            "saving_until": self.date(until),
            "payback_date": None if paid is None else self.date(0) + pd.Timedelta(days=round(paid * DAYS_PER_MONTH)),
            "chance_it_pays": self._chance_it_pays,
        }

    @cached_property
    def _is_overtaken(self) -> bool:
        """Whether a cleaning that the data has not seen, and that is done or about to be, stands in for the advised."""
        condition = self.outlook.condition
        settled = [month for month in self.outlook.booked_cleanings if month <= _LEAD_MONTHS]
        # Files list finished work only.
        settled += booked_months(condition, "hull-cleaning", among=condition.days.ship.filed_events)
        return bool(settled and self.schedule) and self.schedule[0] < max(settled) + LEAST_MONTHS_BETWEEN_CLEANINGS

    def _verdict(self) -> dict[str, str]:
        outlook, best, condition = self.outlook, self.schedule, self.outlook.condition
        if outlook.next_docking == 0 or (not best and outlook.next_docking <= _DOCKING_LEAD_MONTHS):
            return {"verdict": "do not clean", "next_step": "dock", "reason_code": "docking_due"}
        if self._is_overtaken:
            return {"verdict": NO_VERDICT, "next_step": "wait", "reason_code": "cleaning_listed"}
        looked = any(look.day >= len(condition.days.days) - _FRESH_LOOK_DAYS for look in sightings(condition.days))
        may_look = not looked and outlook.inspection_cost < outlook.cleaning_cost[0]
        may_not_pay = condition.basis[-1] == "prior" or self._chance_it_pays < _SURE_TO_CLEAN
        if best[:1] == (0,):
            in_doubt = may_not_pay
        else:
            in_doubt = not best and np.mean(self._gains(0)[:, -1] > 2 * outlook.cleaning_cost[0]) > 1 - _SURE
        if in_doubt and may_look:
            code = {"prior": "not_measured", "lower_bound": "zero_unknown"}.get(condition.basis[-1], "too_close")
            return {"verdict": NO_VERDICT, "next_step": "inspect", "reason_code": code}
        verdict, code = "do not clean", "does_not_pay"
        if best:
            verdict, code = ("clean later", "pays_later") if best[0] else ("clean now", "pays_now")
            code = "cleaned_lately" if 0 < best[0] == earliest_cleaning(outlook) else code
        if may_look and self._inspection_value > outlook.inspection_cost:
            step = "inspect"
        elif best and best[0] <= _LEAD_MONTHS:
            step = "inspect" if may_look and may_not_pay else "clean"
        else:
            step = "polish" if np.mean(self._polish_savings > 0) >= _SURE else "wait"
        return {"verdict": verdict, "next_step": step, "reason_code": code}

    @cached_property
    def _inspection_value(self) -> float:
        """The expected value of sample information, for the choice between cleaning now and not within half a
        year."""
        if (now := self.options.best(latest=0)) is None:
            return 0.0
        later = self.options.best(earliest=LEAST_MONTHS_BETWEEN_CLEANINGS) or 0
        gain = self._total(self.options.schedules[later]) - self._total(self.options.schedules[now])
        cases = self._wide.cases
        growth = cases.points * (1 - cases.lasting_share)
        reports = np.linspace(-1, 1.6 * growth.max() + 1, 40)[:, None]
        chances = softmax(-(((reports - growth) / sighting_sd(growth)) ** 2) / 2, axis=0)
        return max(float(np.maximum(chances @ gain, 0).sum() / len(gain) - max(gain.mean(), 0)), 0)

    @cached_property
    def _polish_savings(self) -> Floats:
        """By case: polishing now, up to the next cleaning or docking, less its cost."""
        outlook, cases = self._wide, self._wide.cases
        since = outlook.condition.days_since("dry-dock", "hull-cleaning", "propeller-cleaning", least_coverage=0)
        most = _MOST_PROPELLER_POINTS * min(since / DAYS_PER_MONTH / _PROPELLER_REGROWTH_MONTHS, 1)
        removed = np.minimum(PROPELLER_SHARE * cases.points * (1 - cases.lasting_share), most)
        polished = replace(outlook, cases=replace(cases, points=cases.points - removed))
        months = np.arange(outlook.months)
        lasts = np.maximum(1 - (months + 0.5) / _PROPELLER_REGROWTH_MONTHS, 0)
        lasts *= months < min([outlook.next_docking, *self.schedule])
        return (self._untouched - self._running((), polished)) @ lasts - outlook.polishing_cost

    def _present_cost(self) -> dict[str, Any]:
        outlook, condition, trade = self.outlook, self.outlook.condition, self.outlook.trade
        points, exponent = condition.monthly[:, -1], condition.state.speed_exponent
        is_clear = condition.basis[-1] != "measured" or points[1] >= NO_CLEAR_LOSS_POINTS
        extra_t, lost_days = trade.usual_month(float(power_increase(points[0], exponent)) * is_clear, exponent)
        cost_per_t = outlook.terms.fuel.price_per_t + outlook.carbon_per_t[0]
        return {
            "fouling_monthly_cost": extra_t * cost_per_t + lost_days * outlook.terms.off_hire_per_day,
            "lost_days_per_year": 12 * lost_days,
        }

    def _long_stay(self) -> dict[str, Any]:
        condition, days = self.outlook.condition, self.outlook.condition.days
        cleaned = len(days.days) - condition.days_since("dry-dock", "hull-cleaning")
        stays = [stay for stay in days.stays(cleaned) if stay.sea_temp_c >= _WARM_WATER_C]
        longest = max(stays, key=lambda stay: (stay.days, stay.last_day), default=None)
        if longest is None or longest.days <= days.ship.lifetime.idle_limit_days:
            return {}
        return {"long_stay_days": longest.days, "long_stay_end": longest.last_day, "long_stay_seen": longest.seen}
