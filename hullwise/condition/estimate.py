"""One ship's condition, from her days, her events, her log's evidence and the prior."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.condition._growth import GrowthPrior
from hullwise.condition._posterior import DRAWS, Posterior
from hullwise.condition.condition import RANGE_PERCENTILES, Condition, Effect, by_month
from hullwise.condition.events import Work, hull_work, sightings
from hullwise.condition.evidence import DOCKING_STOP_DAYS, Evidence, Step
from hullwise.condition.prior import AGEING_SHARE, CLEANED_SHARE, CLEANED_SHARE_SD, FleetPrior, exposure, paint_factor
from hullwise.condition.state import PERCENTILES, PresentCondition
from hullwise.operating.days import OperatingDays
from hullwise.speedloss._change_points import one_thread
from hullwise.units import DAYS_PER_MONTH, DAYS_PER_YEAR

# A docking shows the zero if this many days of data follow it within this time.
_ANCHOR_DAYS, _ANCHOR_WITHIN_DAYS = 10, 180
# How long a measurement, or a diver's look, speaks for the hull.
_FRESH_DAYS = 120
# Draws may dip this far below clean by noise. Any more shows that the zero lies deeper.
_BELOW_CLEAN_POINTS = 0.5
# The loss differs a little with speed and draught, and the speed-power law is not exact.
_SCALE_SD = 0.03
_SHORTEST_ASSUMED_AGE_MONTHS = 6
_LEAST_CLEANED_SHARE = 0.1
# Two bursts showed in 33 years of real ships' reports; counting time in stops alone doubles that.
_BURSTS_A_YEAR = 0.12
# A false step hides real fouling or invents it, so it must be this much likelier than none.
_ODDS_OF_A_STEP = 3.0


def fit(days: OperatingDays, evidence: Evidence | None = None) -> "ConditionModel":
    """The ship's model, with an unlisted docking or a burst of growth where that is the likelier story.

    The step detector lets a line bend freely. Knowing that growth is steady and that hulls do not mend themselves, a
    Bayes factor can tell a step in rough reports where the detector sees only a faint one.
    """
    model = ConditionModel(days, evidence)
    for step in evidence.faint_steps if evidence else ():
        assert model.evidence is not None
        if (chance := model.chance_of(step)) > 0:
            stepped = ConditionModel(days, replace(model.evidence, steps=(*model.evidence.steps, step)))
            if stepped.log_evidence - model.log_evidence + np.log(chance / (1 - chance)) > np.log(_ODDS_OF_A_STEP):
                model = stepped
    return model


class ConditionModel:
    """A ship's data, set up for estimation. She must have `has_enough_data`."""

    def __init__(self, days: OperatingDays, evidence: Evidence | None = None) -> None:
        self.days, self.evidence = days, evidence
        work, self._settling = hull_work(days, evidence.steps if evidence else ())
        pace = exposure(days.idle_share, days.sea_temp_c) * days.afloat
        self._prior = GrowthPrior(pace, paint_factor(days.ship), work, _assumed_age_days(days, work), bool(evidence))
        # A look soon after the data ends is the best news of its last day, unless work came between.
        last = len(days.days) - 1
        worked = (days.day_number(event.date) for event in days.ship.events if event.kind != "inspection")
        until = min([last + _FRESH_DAYS, *(day for day in worked if day > last)])
        seen = [look for look in sightings(days) if self._prior.origin <= look.day < until]
        self._sightings = [look._replace(day=min(look.day, last)) for look in seen]
        stated = days.ship.speed_loss.reference_start
        self._clean_day = days.day_number(stated) if stated else None
        if self._clean_day is not None and not self._prior.origin <= self._clean_day <= last:
            self._clean_day = None

    @cached_property
    @one_thread
    def posterior(self) -> Posterior:
        return Posterior(self._prior, self.evidence, self._sightings, self._settling, self._clean_day)

    @property
    def log_evidence(self) -> float:
        return self.posterior.log_evidence(FleetPrior().chances(self.days.ship, self.days.mean_temp_c))

    def chance_of(self, step: Step) -> float:
        """Before the speeds are seen. A docking comes each interval, in a long stop, and not close to another."""
        assert self.evidence is not None
        if step.points > 0:
            return min(_BURSTS_A_YEAR * step.stop_days / DAYS_PER_YEAR, 0.3)
        interval_days, day = self.days.ship.usual_docking_months * DAYS_PER_MONTH, self.days.day_number(step.date)
        known = [work.day for work in self._prior.work if work.kind == "dry-dock"]
        if any(
            abs(day - other) < 0.4 * interval_days for other in known + [self._prior.origin] * self._prior.knows_age
        ):
            return 0.0
        stops = np.diff(self.evidence.days_seen)
        return min(len(self.days.days) / interval_days * step.stop_days / stops[stops >= DOCKING_STOP_DAYS].sum(), 0.3)

    @one_thread
    def estimate(self, fleet_prior: FleetPrior | None = None) -> Condition:
        days, prior, fleet_prior = self.days, self._prior, fleet_prior or FleetPrior()
        draws = self.posterior.draw(fleet_prior.chances(days.ship, days.mean_temp_c))
        unknowns, zero = draws[:-1], draws[-1]
        first = prior.row(0)
        loss = (prior.growth[first:] + prior.ageing[first:]) @ unknowns
        # No hull is better than clean, so the loss is at least the change seen.
        lift = np.maximum(-loss.min(axis=0) - _BELOW_CLEAN_POINTS, 0) * bool(self.evidence)
        scale = 1 + _SCALE_SD * np.random.default_rng(1).standard_normal(DRAWS)
        loss = np.maximum(loss + lift, 0) * scale

        effects = tuple(self._effect(work, unknowns, lift) for work in prior.work)
        shares = [self._removed_share(effect, unknowns) for effect in effects if _tells_of_cleanings(effect)]
        rate = np.maximum(unknowns[prior.next_year], 0)
        ageing = float(np.mean(prior.ageing[-1] @ unknowns)) / max(float(loss[-1].mean()), 0.1)
        state = PresentCondition(
            tuple(np.percentile(loss[-1], PERCENTILES).tolist()),
            tuple(np.percentile(rate, PERCENTILES).tolist()),
            float(np.clip(np.corrcoef(loss[-1] + 1e-9 * scale, rate + 1e-9 * zero)[0, 1], -0.9, 0.99)),
            float(np.clip(ageing, AGEING_SHARE / 2, 1)),
            *_cleaned_share(days.ship.lifetime.cleaned_share, shares),
            (self.evidence and self.evidence.speed_exponent) or _modelled_speed_exponent(days),
        )
        daily = np.percentile(loss, RANGE_PERCENTILES, axis=1)
        return Condition(
            days,
            daily,
            np.percentile(by_month(days, loss), RANGE_PERCENTILES, axis=1),
            self._basis(),
            state,
            effects,
            hull_age_days=-prior.origin,
            knows_age=prior.knows_age,
            evidence="log" if self.evidence else "inspection" if self._sightings else "growth_model",
            share_is_measured=bool(shares) and days.ship.lifetime.cleaned_share is None,
            sisters=fleet_prior.sisters(days.ship),
            **self._fit(daily[0], float(np.median(lift - zero))),
        )

    def _fit(self, loss: Floats, zero_points: float) -> dict[str, Any]:
        if (evidence := self.evidence) is None:
            return {}
        misses = pd.Series(evidence.points + zero_points - evidence.weights @ loss)
        monthly = misses.groupby(self.days.month_of_day[1][evidence.weights.argmax(axis=1)]).median()
        return {
            "measured_until": self.days.days[evidence.days_seen[-1]],
            "months_measured": len(monthly),
            "fit_error_points": float(np.sqrt(np.mean(monthly**2))),
            "zero_points": zero_points,
        }

    def _effect(self, work: Work, unknowns: Floats, lift: Floats) -> Effect:
        rows = self._prior.row(work.day) - np.array([1, 0])
        loss = (self._prior.growth[rows] + self._prior.ageing[rows]) @ unknowns + lift
        before, after = np.maximum(np.median(loss, axis=1), 0)
        seen = self.evidence.days_seen - work.day if self.evidence else np.empty(0)
        around = min(((seen * side >= 0) & (abs(seen) <= _FRESH_DAYS)).sum() for side in (-1, 1))
        return Effect(work, float(before), float(after), bool(around >= _ANCHOR_DAYS))

    def _removed_share(self, effect: Effect, unknowns: Floats) -> float:
        grown = float(np.mean(self._prior.growth[self._prior.row(effect.work.day) - 1] @ unknowns))
        return (effect.before - effect.after) / max(grown, 0.5) / effect.work.coverage

    def _basis(self) -> np.ndarray:
        month = self.days.month_of_day[1]
        ends = np.flatnonzero(np.diff(month, append=-1))[:, None]
        looks = np.array([look.day for look in self._sightings], dtype=int)
        basis = np.full(len(ends), "prior", dtype=object)
        if self.evidence:
            seen = self.evidence.days_seen
            clean = [work.day for work in self._prior.work if work.is_docking]
            clean += [self._prior.origin] * self._prior.knows_age + (
                [] if self._clean_day is None else [self._clean_day]
            )
            shown = any(((seen >= day) & (seen < day + _ANCHOR_WITHIN_DAYS)).sum() >= _ANCHOR_DAYS for day in clean)
            anchored = shown or len(looks) or self.evidence.behind_trials is not None
            basis[abs(ends - seen).min(axis=1) <= _FRESH_DAYS] = "measured" if anchored else "lower_bound"
        basis[((ends >= looks) & (ends - looks <= _FRESH_DAYS)).any(axis=1)] = "measured"
        return basis


def _tells_of_cleanings(effect: Effect) -> bool:
    """Only successes get detected, and a small job, or one on a nearly clean hull, shows nothing."""
    work = effect.work
    is_full = work.kind == "hull-cleaning" and work.source != "detected" and work.coverage >= 0.5
    return is_full and effect.is_measured and effect.before >= 1.5


def _cleaned_share(stated: float | None, own: list[float]) -> tuple[float, float]:
    """The mean and spread for the next cleaning. Divers differ, so the fleets' share counts as one of her own."""
    if stated is not None:
        return stated, CLEANED_SHARE_SD / 2
    return max(float(np.mean([CLEANED_SHARE, *np.clip(own, 0, 1)])), _LEAST_CLEANED_SHARE), CLEANED_SHARE_SD


def _assumed_age_days(days: OperatingDays, work: list[Work]) -> int:
    """Where no docking is listed before the data: the next one, or else the lack of any, tells roughly when it was."""
    interval_days = days.ship.usual_docking_months * DAYS_PER_MONTH
    docked = [item.day for item in work if item.kind == "dry-dock" and item.day > 0]
    age_days = 0.7 * (interval_days - docked[0]) if docked else (interval_days - len(days.days)) / 2
    age_days = max(age_days, _SHORTEST_ASSUMED_AGE_MONTHS * DAYS_PER_MONTH)
    if days.ship.particulars.get("built_source") == "stated":
        age_days = min(age_days, -days.day_number(pd.Timestamp(int(days.ship.particulars["built"]), 1, 1)))
    return max(round(age_days), 0)


def _modelled_speed_exponent(days: OperatingDays) -> float:
    """The slope of log power against log speed just below the usual speed; the cube law without a hull."""
    if (model := days.ship.power_model) is None:
        return 3.0
    slower, usual = model.brake_power_kw(days.usual_stw_kn * np.array([0.9, 1.0]), days.usual_draught_m)
    return float(np.clip(np.log(slower / usual) / np.log(0.9), 2.5, 4))
