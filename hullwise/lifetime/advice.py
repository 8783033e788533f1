"""Whether and when to clean in the water, between the end of a ship's data and its next docking."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from hullwise.lifetime._notes import extrapolation_note
from hullwise.lifetime._outlook import DAYS_PER_MONTH, Outlook, Plan
from hullwise.lifetime._penalty import speed_loss_pct
from hullwise.lifetime._record import ShipRecord
from hullwise.lifetime._schedule import Schedule
from hullwise.lifetime._strategies import current_plan, saving_ends
from hullwise.lifetime._terms import Ledger
from hullwise.lifetime.forecast import obstacle, ship_outlook
from hullwise.lifetime.growth import is_extrapolated
from hullwise.lifetime.history import History
from hullwise.lifetime.losses import Histories
from hullwise.lifetime.tables import CLEANING_ADVICE
from hullwise.words import bracket, count, day, money, month, percent, saving_range

_NO_VERDICT = "not enough evidence"
_LEAST_DAYS = 60
_LEAST_COVERAGE = 0.5
_WELL_COVERED = 0.9
_BASES = {
    "log": "the on-board log",
    "ais": "a rising apparent speed loss in AIS",
    "growth_model": "the growth model alone",
}


@dataclass(frozen=True)
class _Decision:
    """The cheapest cleanings and the planned ones, as months of the outlook, with the plausible extremes."""

    history: History
    outlook: Outlook
    extremes: tuple[Outlook, ...]
    best: tuple[int, ...]
    planned: tuple[int, ...]

    @property
    def record(self) -> ShipRecord:
        return self.history.record

    def date(self, month_number: int) -> pd.Timestamp:
        return self.outlook.days[0] + pd.DateOffset(months=month_number)

    def saving(self, against: tuple[int, ...]) -> tuple[float, float, float]:
        """The best schedule's saving, then its lowest and highest value. The schedule itself is held fixed."""
        outlook, spread_pct = self.outlook, self.record.prices.fuel_range_pct
        ends = saving_ends((outlook, *self.extremes), _plan(outlook, self.best), _plan(outlook, against), spread_pct)
        return _cost(outlook, against) - _cost(outlook, self.best), *ends

    def delay_cost(self) -> float:
        """Of putting the next cleaning off by a month. The later ones stay or move too, whichever is cheaper."""
        first, *rest = self.best
        delayed = ((first + 1, *rest), tuple(number + 1 for number in self.best))
        return max(min(_cost(self.outlook, months) for months in delayed) - _cost(self.outlook, self.best), 0)


def advise(histories: Histories) -> pd.DataFrame:
    """The rows of `cleaning_advice`, one for every ship."""
    rows = []
    for record, history in histories:
        row: dict[str, Any] = {
            "mmsi": record.mmsi,
            "as_of": record.days[-1] if len(record.days) else None,
            "currency": record.prices.currency,
            "verdict": _NO_VERDICT,
            "reason": obstacle(record, history),
        }
        if history:
            row |= {"evidence": history.model.evidence, "extrapolated": bool(is_extrapolated(record.mean_temp_c))}
            row |= {} if row["reason"] else _advice(_decide(history))
        rows.append(row)
    return pd.DataFrame(rows, columns=CLEANING_ADVICE.names)


def _decide(history: History) -> _Decision:
    cases = (history, *history.extremes())
    outlook, *extremes = (ship_outlook(history, Ledger(), to_next_docking=True, case=case) for case in cases)
    planned = current_plan(outlook).schedule.cleanings
    nothing_to_gain = outlook.next_docking == 0 or history.model.fouling_seen is False
    best = () if nothing_to_gain else outlook.cheapest(may_dock=False).cleanings
    return _Decision(history, outlook, tuple(extremes), best, planned)


def _advice(decision: _Decision) -> dict[str, Any]:
    history, outlook, terms = decision.history, decision.outlook, decision.outlook.terms
    increase = history.power_increase[-1] + outlook.state.offset
    saving, low, high = decision.saving(decision.planned)
    planned_t, best_t = (
        outlook.follow(_plan(outlook, months)).fuel_t.sum() for months in (decision.planned, decision.best)
    )
    monthly_fuel_t = outlook.clean_fuel_t.mean() * DAYS_PER_MONTH
    row = {
        "best_date": decision.date(decision.best[0]) if decision.best else None,
        "planned_date": decision.date(decision.planned[0]) if decision.planned else None,
        "next_docking": decision.date(outlook.next_docking),
        "cleanings": len(decision.best),
        "saving": max(saving, 0),
        "saving_low": low,
        "saving_high": max(high, 0),
        "delay_cost": decision.delay_cost() if decision.best else None,
        "cleaning_cost": terms.cleaning + terms.cleaning_off_hire,
        "saved_fuel_t": planned_t - best_t,
        "saved_co2_t": (planned_t - best_t) * terms.fuel.co2_per_fuel,
        "power_increase_pct": 100 * increase,
        "speed_loss_pct": float(speed_loss_pct(increase, history.model.speed_exponent)),
        "fouling_monthly_cost": increase * outlook.calm_share * monthly_fuel_t * terms.fuel.cost_per_t,
    }
    if doubt := _doubt(decision):
        verdict, sentences = _NO_VERDICT, [doubt, _indication(decision, row)]
    elif decision.best:
        verdict, sentences = "clean later" if decision.best[0] else "clean now", _for_cleaning(decision, row)
    else:
        verdict, sentences = "do not clean", _against_cleaning(decision, row)
    return row | {"verdict": verdict, "reason": " ".join([*sentences, *_grounds(decision)])}


def _doubt(decision: _Decision) -> str | None:
    """Why the figures cannot bear a verdict, if they cannot."""
    record, model = decision.record, decision.history.model
    days, coverage = record.observed_h.sum() / 24, record.known_h.mean() / 24
    if record.known_h.sum() / 24 < _LEAST_DAYS:
        return f"The data covers only {count(int(days), 'day')}, and advice needs {_LEAST_DAYS}."
    if coverage < _LEAST_COVERAGE and record.settings.gap_idle_share is None:
        return (
            f"The data covers only {percent(100 * coverage, 0)} of the time, so the ship's fuel is not known; state "
            "gap_idle_share under [vessels.lifetime]."
        )
    if model.evidence == "log" or decision.outlook.next_docking == 0:
        return None
    worst = decision.extremes[1].cheapest(may_dock=False).cleanings
    if model.evidence == "ais" and not decision.best:
        return "The apparent loss is small, but AIS cannot show fouling that more power hides; have the hull inspected."
    if not model.is_fitted and not model.knows_last_docking and (decision.best or worst):
        return (
            "Fouling was not measured and the last docking is not known; list it in events, or have the hull inspected."
        )
    if (decision.best and decision.saving(())[1] < 0) or (not decision.best and worst[:1] == (0,)):
        return "Whether a cleaning pays depends on growth that was not measured on board; have the hull inspected."
    return None


def _indication(decision: _Decision, row: dict[str, Any]) -> str:
    if not decision.best:
        return "On the present assumptions no cleaning would pay."
    when = f"in {month(row['best_date'])}" if decision.best[0] else "at once"
    return f"On the present assumptions the next cleaning would be due {when}."


def _for_cleaning(decision: _Decision, row: dict[str, Any]) -> list[str]:
    currency, terms, again = decision.record.prices.currency, decision.outlook.terms, len(decision.best) - 1
    measured = decision.history.model.evidence == "log"
    when = f"around {day(row['best_date'])}" if decision.best[0] else "now"
    more = f", and {count(again, 'more time')}" if again else ""
    sentences = [
        f"Clean {when}{more} before the docking in {month(row['next_docking'])}.",
        f"Fouling adds about {percent(row['power_increase_pct'], 0)} to the power, or "
        f"{money(row['fouling_monthly_cost'], currency, 3 if measured else 2)} a month; a cleaning costs "
        f"{money(row['cleaning_cost'], currency)} and restores {percent(100 * terms.cleaned_share, 0)} of the hull.",
    ]
    if not measured:
        sentences.append("Have the hull inspected before ordering the work.")
    if decision.best == decision.planned:
        return [*sentences, "That is the current plan."]
    spread = bracket(saving_range(row["saving_low"], row["saving_high"], currency))
    planned = count(len(decision.planned), "cleaning") if decision.planned else "no cleaning"
    return [
        *sentences,
        f"This saves {money(row['saving'], currency, 2)}{spread} against the current plan of {planned}.",
    ]


def _against_cleaning(decision: _Decision, row: dict[str, Any]) -> list[str]:
    currency = decision.record.prices.currency
    if decision.outlook.next_docking == 0:
        return [
            "Do not clean: a docking is due. If it has been done, list it in events; if it is later, set next_docking."
        ]
    if decision.history.model.fouling_seen is False:
        sentences = ["Do not clean: no month shows a speed loss that is surely above half a point."]
    else:
        sentences = [
            f"Do not clean: at {money(row['cleaning_cost'], currency)}, a cleaning would not pay for itself before the "
            f"docking in {month(row['next_docking'])}."
        ]
        if decision.extremes[1].cheapest(may_dock=False).cleanings:
            sentences.append("With the fastest plausible growth it would, so look again as data comes in.")
    if decision.planned and row["saving"] > 0:
        sentences.append(f"Leaving out the planned cleaning saves {money(row['saving'], currency, 2)}.")
    return sentences


def _grounds(decision: _Decision) -> list[str]:
    record, model = decision.record, decision.history.model
    sentences = [f"This rests on {_BASES[model.evidence]}, as of the end of the data on {day(record.days[-1])}."]
    if model.is_fitted and not model.knows_last_docking:
        sentences.append(
            "No docking is listed, so the next one is a guess, and fouling older than the data may be missed."
        )
    if model.measured_until is not None and record.days[-1] - model.measured_until > pd.Timedelta(days=90):
        sentences.append(f"Speed loss was last measured in {month(model.measured_until)}.")
    if (
        _LEAST_COVERAGE <= (coverage := record.observed_h.mean() / 24) < _WELL_COVERED
        and record.settings.gap_idle_share is None
    ):
        sentences.append(f"The data covers {percent(100 * coverage, 0)} of the time; the rest is taken to be like it.")
    return sentences if model.is_fitted else sentences + extrapolation_note(record)


def _plan(outlook: Outlook, cleanings: tuple[int, ...]) -> Plan:
    months = tuple(sorted({number for number in cleanings if number < outlook.months}))
    return Plan(Schedule(cleanings=months), outlook.terms.coating)


def _cost(outlook: Outlook, cleanings: tuple[int, ...]) -> float:
    return outlook.follow(_plan(outlook, cleanings)).total_cost
