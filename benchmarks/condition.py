"""How close the hull's condition comes to the known loss of simulated ships, and whether its ranges hold.

python benchmarks/condition.py [--ships 40] [--hard 12] [--first-seed 7000] [--only sensor|noon|fouled|hard]

Seeds under 1,000 were used for tuning. Errors are mean absolute errors of the monthly loss, in points.
"""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.linear_model import HuberRegressor

import hullwise
from hullwise.simulate.fleet import SimulatedRecords, simulate_ship


@dataclass(frozen=True)
class Case:
    """A simulated ship, and what the product is told of her."""

    made: SimulatedRecords
    events: tuple[Any, ...]
    dropped: tuple[str, ...] = ()

    def assess(self, *methods: str) -> hullwise.Assessment:
        settings = {"events": self.events, "simulated": True, "speed_loss": {"compare_with": methods}}
        return hullwise.assess(
            hullwise.Ship(**self.made.particulars, **settings), self.made.log.drop(columns=list(self.dropped))
        )


def out_of_dock(seed: int, *dropped: str, **choices: Any) -> Case:
    made = simulate_ship(seed, **{"hull_age_days": 0, **choices})
    return Case(made, made.events, dropped)


def already_fouled(seed: int) -> Case:
    """Sensor logs and noon reports in turn. Half the ships list nothing from before the log."""
    rng = np.random.default_rng([seed, 1])
    age_days, rate = int(rng.integers(365, 1300)), float(rng.uniform(1, 5))
    records: Any = ("sensor", "noon")[seed % 2]
    made = simulate_ship(
        seed, records=records, hull_age_days=age_days, growth_pct_per_year=rate, days=int(rng.integers(200, 730))
    )
    return Case(made, tuple(e for e in made.events if seed % 4 < 2 or e.date > made.choices.start))


def _only_first_docking(seed: int) -> Case:
    case = out_of_dock(seed)
    return replace(case, events=case.events[:1])


HARD: dict[str, Callable[[int], Case]] = {
    "later work not listed": _only_first_docking,
    "no event listed": lambda seed: replace(out_of_dock(seed), events=()),
    "hourly rows, 35 % missing": lambda seed: out_of_dock(seed, interval_minutes=60, missing_share=0.35),
    "speed log drifts 1.5 % a year": lambda seed: out_of_dock(seed, speed_log_drift_pct_per_year=1.5 * (-1) ** seed),
    "the same, over three years": lambda seed: out_of_dock(
        seed, speed_log_drift_pct_per_year=1.5 * (-1) ** seed, days=1096
    ),
    "no speed log": lambda seed: out_of_dock(seed, "stw_kn"),
    "no wind or motion": lambda seed: out_of_dock(seed, "rel_wind_speed_ms", "rel_wind_dir_deg", "pitch_deg"),
    "no water temperature": lambda seed: out_of_dock(seed, "water_temp_c"),
    "never fouls, in a cold sea": lambda seed: out_of_dock(seed, growth_pct_per_year=0, water_temp_c=10),
}


def huber_loss_pct(made: SimulatedRecords, months: pd.Series) -> np.ndarray:
    """The plain baseline: log speed on log fuel, draught, wind, the time since docking and a step at each cleaning."""
    dockings = np.array([e.date for e in made.events if e.kind == "dry-dock"], dtype="datetime64[D]")
    cleanings = np.array([e.date for e in made.events if e.kind == "hull-cleaning"], dtype="datetime64[D]")

    def hull(days: np.ndarray) -> np.ndarray:
        docked = dockings[np.searchsorted(dockings, days, side="right") - 1]
        steps = (days[:, None] >= cleanings) & (cleanings > docked[:, None])
        return np.column_stack([(days - docked).astype(float) / 365.25, steps])

    log = made.log.query("sog_kn > 5 and main_fuel_kg_h > 0 and draught_m > 0")
    wind = (log["wind_speed_ms"].fillna(log["wind_speed_ms"].mean()).fillna(0) / 10) ** 2
    others = np.column_stack([np.log(log["main_fuel_kg_h"]), np.log(log["draught_m"]), wind])
    terms = hull(log["time"].to_numpy("datetime64[D]"))
    fitted = HuberRegressor(max_iter=1000).fit(np.hstack([terms, others - others.mean(axis=0)]), np.log(log["sog_kn"]))
    daily = -100 * np.expm1(hull(made.daily["date"].to_numpy("datetime64[D]")) @ fitted.coef_[: terms.shape[1]])
    return pd.Series(daily, made.daily["date"]).resample("MS").mean().reindex(months).to_numpy()


def score(made: SimulatedRecords, condition: pd.DataFrame) -> dict[str, float]:
    months = condition[~condition["is_forecast"]]
    truth = made.truth.set_index("month")["speed_loss_pct"].reindex(months["month"]).to_numpy(copy=True)
    truth[-1] = made.daily["speed_loss_pct"].iloc[-10:].median()
    # The simulator's truth is rounded to a thousandth.
    held = (months["low_pct"] - 1e-3 <= truth) & (truth <= months["high_pct"] + 1e-3)
    scores = {
        "error": abs(months["speed_loss_pct"] - truth).mean(),
        "months": len(months),
        "held": held.sum(),
        "last_held": held.iloc[-1],
        "width": (months["high_pct"] - months["low_pct"]).mean() / 2,
    }
    if made.records == "noon":
        scores["baseline"] = abs(huber_loss_pct(made, months["month"]) - truth).mean()
    return scores


def _scored(make: Callable[[int], Case], seed: int, with_iso: bool) -> dict[str, float]:
    case = make(seed)
    result = case.assess(*["iso19030"] * with_iso)
    scores = score(case.made, result.condition)
    iso = result.tables["speed_loss_monthly"].query("method == 'iso19030'").merge(case.made.truth, on="month")
    return scores | ({"baseline": abs(iso["speed_loss_pct_x"] - iso["speed_loss_pct_y"]).mean()} if len(iso) else {})


def line(label: str, scores: Iterable[dict[str, float]], baseline: str = "") -> str:
    table = pd.DataFrame(scores).astype(float)
    text = (
        f"{label:32} {len(table):3} ships  error {table['error'].mean():.2f}, worst {table['error'].max():.2f}  "
        f"range ±{table['width'].mean():.2f} holds {table['held'].sum() / table['months'].sum():.0%} of months, "
        f"{table['last_held'].mean():.0%} of last figures"
    )
    if baseline:
        text += f"  {baseline} {table['baseline'].mean():.2f}, worst {table['baseline'].max():.2f}"
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, default=40)
    parser.add_argument("--hard", type=int, default=12, help="ships in each harder case")
    parser.add_argument("--first-seed", type=int, default=7000)
    parser.add_argument("--only", choices=("sensor", "noon", "fouled", "hard"))
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()
    cases = [
        ("sensor", "sensor logs", out_of_dock, options.ships, "ISO 19030"),
        ("noon", "rough noon reports", lambda seed: out_of_dock(seed, records="noon"), options.ships, "Huber"),
        ("fouled", "log begins on a fouled hull", already_fouled, options.ships, ""),
        *(("hard", label, make, options.hard, "") for label, make in HARD.items()),
    ]
    print("All ships are simulated. Targets: sensor logs 0.3 points; noon reports no worse than Huber, in the mean and")
    print("at worst; ranges hold 85 to 95 % in both, and 80 % or more in every other case.")
    with Parallel(options.jobs) as parallel:
        for number, (group, label, make, ships, baseline) in enumerate(cases):
            if options.only in (None, group):
                seeds = range(first := options.first_seed + 100 * number, first + ships)
                scores = parallel(delayed(_scored)(make, seed, group == "sensor") for seed in seeds)
                print(line(label, scores, baseline), flush=True)


if __name__ == "__main__":
    main()
