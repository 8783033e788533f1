"""What following the advice is worth on simulated ships, from their raw files to the verdict.

python benchmarks/decisions.py [--ships 72] [--first-seed 13000]

Each policy's cleanings up to the next docking are priced with the simulator's true future, at the product's own
prices. Seeds under 13,000 were seen in tuning.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from page_agreement import disagreements

import hullwise
from hullwise.events import Event
from hullwise.simulate.fleet import SimulatedRecords, simulate_ship, write_noon_reports, write_sensor_log

Cleanings = tuple[int, ...]

CLEAN_PCT = 0.5
"""A hull that has lost less is clean."""
FIXED_LOSSES_PCT = (3, 5, 8)
KINDS: dict[str, Callable[[np.random.Generator], dict[str, Any]]] = {
    "as drawn": lambda rng: {},
    "never fouls": lambda rng: {"growth_pct_per_year": 0},
    "fouled before the log": lambda rng: {
        "hull_age_days": int(rng.integers(500, 1000)),
        "days": int(rng.integers(200, 500)),
        "growth_pct_per_year": rng.uniform(1.5, 5),
        "events": [],
    },
    "just cleaned": lambda rng: {
        "start": "2020-01-01",
        "hull_age_days": 0,
        "days": 800,
        "events": [{"date": str(np.datetime64("2020-01-01") + rng.integers(720, 790)), "kind": "hull-cleaning"}],
    },
    "little data": lambda rng: {"days": int(rng.integers(45, 120))},
    "from a docking": lambda rng: {"hull_age_days": 0},
}


def make(seed: int) -> tuple[str, SimulatedRecords]:
    kind = list(KINDS)[seed // 2 % len(KINDS)]
    records: Any = ("sensor", "noon")[seed % 2]
    return kind, simulate_ship(seed, records=records, **KINDS[kind](np.random.default_rng([seed, 2])))


def describe(made: SimulatedRecords, *more: Event) -> hullwise.Ship:
    """The true prices are the stated ones, so the ranges get no credit for doubt about them."""
    settings = {"simulated": True, "speed_loss": {"compare_with": []}, "prices": {"fuel_range_pct": 0}}
    return hullwise.Ship(**made.particulars, events=(*made.events, *more), **settings)


class Truth:
    """The true present value of a schedule, with months counted as the advice counts them."""

    def __init__(self, made: SimulatedRecords, result: hullwise.Assessment) -> None:
        self.made, self.start = made, pd.Timestamp(result.advice.as_of) + pd.Timedelta(days=1)
        self.months, self.cost = self.month_of(result.advice.next_docking), result.advice.cleaning_cost
        self.prices = result.tables["lifetime_assumptions"].set_index("setting")["value"]
        self.running = cache(self._running)

    def month_of(self, date: Any) -> int:
        return round((pd.Timestamp(date) - self.start).days / 30.44)

    def discount(self, years: Any) -> Any:
        return (1 + self.prices["prices.discount_rate_pct"] / 100) ** -years

    def future(self, cleanings: Cleanings) -> pd.DataFrame:
        # The log may end in port, some days before the simulation does.
        first = self.made.daily["date"].iloc[-1] + pd.Timedelta(days=1)
        work = [Event(date=max(self.start + pd.DateOffset(months=m), first), kind="hull-cleaning") for m in cleanings]
        return self.made.future(max(self.months, 1), work)

    def _running(self, cleanings: Cleanings) -> np.ndarray:
        days = self.future(cleanings)
        time_cost = days["lost_h"] / 24 * self.prices["costs.off_hire_per_day"]
        daily = (days["main_fuel_t"] * self.prices["prices.fuel_per_t"] + time_cost).to_numpy()
        return daily * self.discount(np.arange(len(daily)) / 365.25)

    def saving(self, cleanings: Cleanings, until_month: int | None = None) -> float:
        """Against no cleaning."""
        days = slice(None if until_month is None else round(until_month * 30.44))
        work = self.cost * self.discount(np.array(cleanings) / 12).sum()
        return float((self.running(()) - self.running(cleanings))[days].sum() - work)

    def best(self, tried: list[Cleanings]) -> float:
        """With hindsight: the best even schedule or policy, then each cleaning moved for as long as that gains."""
        even = [
            tuple(range(first, self.months - 2, step))
            for first in range(0, self.months, 3)
            for step in (4, 6, 9, 12, 18, 24, 60)
        ]
        best = max([(), *even, *tried], key=self.saving)
        while True:
            moved = (
                tuple(sorted({*best[:at], *best[at + 1 :], *([best[at] + step] if step else [])}))
                for at in range(len(best))
                for step in (-1, 0, 1)
                if 0 <= best[at] + step < self.months
            )
            better = max([best, *moved], key=self.saving)
            if better == best:
                return self.saving(best)
            best = better

    def at_fixed_loss(self, limit_pct: float) -> Cleanings:
        """Knowing the true loss, and no more than twice a year."""
        done: Cleanings = ()
        while True:
            loss_pct = self.future(done)["speed_loss_pct"].rolling(10, min_periods=1).mean().to_numpy()
            months = range(done[-1] + 6 if done else 0, self.months - 2)
            due = next((m for m in months if loss_pct[round(m * 30.44)] >= limit_pct), None)
            if due is None:
                return done
            done = (*done, due)


def advised(result: hullwise.Assessment, truth: Truth) -> Cleanings:
    dates = result.advice.cleaning_dates
    return tuple(truth.month_of(date) for date in dates.split(", ")) if dates else ()


def at_expected_loss(result: hullwise.Assessment, truth: Truth, limit_pct: float) -> Cleanings:
    """From what the advice knows: the condition, its forecast growth, and that a cleaning halves the loss."""
    loss_pct, done = result.advice.speed_loss_pct, []
    monthly_pct = (result.condition["speed_loss_pct"].iloc[-1] - loss_pct) / 12
    for month in range(truth.months - 2):
        if loss_pct >= limit_pct and (not done or month >= done[-1] + 6):
            done.append(month)
            loss_pct /= 2
        loss_pct += monthly_pct
    return tuple(done)


def diver(made: SimulatedRecords, rng: np.random.Generator) -> Event:
    """A rating from the true loss, which errs by a third."""
    seen_pct = made.daily["speed_loss_pct"].iloc[-10:].mean() * rng.lognormal(0, 0.33)
    return Event(date=made.daily["date"].iloc[-1], kind="inspection", rating=int(np.digitize(seen_pct, [1, 4, 8, 13])))


def score(seed: int) -> dict[str, Any]:
    kind, made = make(seed)
    with tempfile.TemporaryDirectory() as folder:
        (write_noon_reports if made.records == "noon" else write_sensor_log)(made, path := Path(folder) / "log.csv")
        result = hullwise.assess(describe(made), path)
        advice, truth = result.advice, Truth(made, result)
        schedule = followed = advised(result, truth)
        if advice.next_step == "inspect":
            followed = advised(hullwise.assess(describe(made, diver(made, np.random.default_rng(seed))), path), truth)
    worked = max(pd.Timestamp(e.date) for e in made.events if e.kind in ("dry-dock", "hull-cleaning"))
    yearly = tuple(range(max(12 + truth.month_of(worked), 0), truth.months - 5, 12))
    policies = {"yearly": yearly} | {
        f"at {limit} %": at_expected_loss(result, truth, limit) for limit in FIXED_LOSSES_PCT
    }
    policies["at 3 %, knowing the truth"] = truth.at_fixed_loss(3)
    planned: Cleanings = ()
    if advice.planned_date:
        every = advice.baseline_every_months
        firsts = range(truth.month_of(advice.planned_date), truth.months, every)
        planned = tuple(month for month in firsts if 2 * (truth.months - month) >= every)
    row = {
        "kind": kind,
        "records": made.records,
        "verdict": advice.verdict,
        "next_step": advice.next_step,
        "is_clean": made.daily["speed_loss_pct"].iloc[-10:].mean() < CLEAN_PCT,
        "repays_twice": truth.months > 0 and max(truth.saving((m,)) for m in range(0, truth.months, 3)) > truth.cost,
        "best": truth.best([schedule, followed, *policies.values()]) if truth.months else 0.0,
        "advice": truth.saving(followed) - advice.inspection_cost * (advice.next_step == "inspect"),
        "advice, never inspecting": truth.saving(schedule if advice.verdict != "not enough evidence" else ()),
        **{name: truth.saving(cleanings) for name, cleanings in policies.items()},
        "disagreements": disagreements(result),
    }
    if schedule != planned:
        row["schedule_held"] = advice.saving_low <= truth.saving(schedule) - truth.saving(planned) <= advice.saving_high
    if schedule:
        saved = truth.saving(schedule[:1], truth.month_of(advice.saving_until)) / truth.discount(schedule[0] / 12)
        row["next_held"] = advice.next_saving_low <= saved <= advice.next_saving_high
        row["next_true"], row["next_low"], row["next_high"] = saved, advice.next_saving_low, advice.next_saving_high
    return row


def report(ships: pd.DataFrame) -> None:
    verdicts = pd.crosstab([ships["kind"], ships["records"]], ships["verdict"])
    print(f"{len(ships)} simulated ships.\n\n{verdicts.to_string()}\n")
    for records, own in ships.groupby("records"):
        target = "target: never" if records == "sensor" else "target: 1 in 20 at most"
        clean, fouled = own[own["is_clean"]], own[own["repays_twice"]]
        print(
            f'{records}: "clean now" on {clean["verdict"].eq("clean now").sum()} of {len(clean)} clean hulls; "do not '
            f'clean" on {fouled["verdict"].eq("do not clean").sum()} of {len(fouled)} that repay twice ({target})'
        )
    print("\nShare of the best possible saving, against no cleaning (target: 80 %, and above the plain rules)")
    for policy in ships.columns[list(ships).index("advice") : list(ships).index("disagreements")]:
        shares = [
            f"{own[policy].sum() / own['best'].sum():5.0%} {records}" for records, own in ships.groupby("records")
        ]
        print(f"  {policy:26}{ships[policy].sum() / ships['best'].sum():5.0%}   ({', '.join(shares)})")
    for column, label in (("next_held", "next cleaning's"), ("schedule_held", "whole schedule's")):
        held = ships[column].dropna().astype(bool)
        print(f"The {label} range holds the true saving on {held.sum()} of {len(held)} ships (target: 8 in 10)")
    faults = [fault for found in ships["disagreements"] for fault in found]
    print(
        f"Pages whose sentences, tiles and tables disagree: {ships['disagreements'].map(bool).sum()}", *faults, sep="\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, default=72)
    parser.add_argument("--first-seed", type=int, default=13000)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--csv", type=Path, help="write each ship's row here")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.ships)
    ships = pd.DataFrame(Parallel(options.jobs)(delayed(score)(seed) for seed in seeds), seeds)
    if options.csv:
        ships.to_csv(options.csv)
    report(ships)


if __name__ == "__main__":
    main()
