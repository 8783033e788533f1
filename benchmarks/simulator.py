"""Hold simulated ships against real ones: `python benchmarks/simulator.py [HOME with real noon reports]`."""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from hullwise.events import Event
from hullwise.logs.read import read_log
from hullwise.simulate.fleet import SimulatedRecords, simulate_ship

SEEDS = range(1000, 1100)


def roughness(log: pd.DataFrame) -> dict[str, float]:
    """How rough one ship's noon reports are, from her full days, at equal draught and within each half year."""
    at_sea = log[(log["sog_kn"] > 0) & (log["main_fuel_kg_h"] > 0)]
    days = at_sea[at_sea["interval_s"] >= 20 * 3600].dropna(subset="draught_m")
    days = days.assign(speed=np.log(days["sog_kn"]), fuel=np.log(days["main_fuel_kg_h"]))
    days = days.assign(at_equal_fuel=days["speed"] - days["fuel"] / 3)
    # Slipped digits would swamp a standard deviation, and the real reports were cleared of them.
    days = days[(days["at_equal_fuel"] - days["at_equal_fuel"].median()).abs() < 0.35]
    half_years = pd.get_dummies(2 * days["time"].dt.year + days["time"].dt.month // 7).to_numpy(float)
    known = np.column_stack([np.log(days["draught_m"]), half_years])
    measured = days[["at_equal_fuel", "speed", "fuel"]]
    left = measured - known @ np.linalg.lstsq(known, measured)[0]
    scatter, next_day = left["at_equal_fuel"], days["time"].diff() < pd.Timedelta(hours=30)
    # A few days of creeping at a fraction of the usual fuel can set a ship's exponent, so it is given both ways.
    creeps = days["fuel"] < days["fuel"].median() - 1
    usual = measured[~creeps] - known[~creeps] @ np.linalg.lstsq(known[~creeps], measured[~creeps])[0]
    return {
        "scatter_pct": 100 * scatter.std(),
        "day_to_day_correlation": scatter[next_day].corr(scatter.shift()[next_day]),
        "fuel_exponent": left["fuel"].cov(left["speed"]) / left["speed"].var(),
        "usual_fuel_exponent": usual["fuel"].cov(usual["speed"]) / usual["speed"].var(),
        "creeping_pct": 100 * creeps.mean(),
        "fuel_change_pct": 100 * days["fuel"].diff()[next_day].std(),
        "reported_share": at_sea["interval_s"].sum() / np.ptp(at_sea["time"]).total_seconds(),
        "short_day_share": (at_sea["interval_s"] < 20 * 3600).mean(),
    }


def real_roughness(home: Path) -> pd.DataFrame:
    return pd.DataFrame(roughness(read_log(path).frame) for path in sorted(home.glob("inbox/logs/*/*.csv")))


def yearly_loss_pct(made: SimulatedRecords) -> float:
    """Points a year, over four years from a docking with no cleaning."""
    docking = Event(date=made.daily["date"].iloc[-1] + pd.Timedelta(days=1), kind="dry-dock")
    return made.future(48, [docking])["speed_loss_pct"].iloc[-30:].mean() / 4


def shares_won_back(made: SimulatedRecords) -> list[float]:
    """The share of her loss that each hull cleaning in the log took away."""
    left = made.daily.set_index("date")["speed_loss_pct"]
    return [
        won / (won + left[pd.Timestamp(event.date)])
        for event, won in zip(made.events, made.recovered_pct, strict=True)
        if event.kind == "hull-cleaning" and won > 0 and pd.Timestamp(event.date) in left
    ]


def main() -> None:
    began = time.process_time()
    ships = [simulate_ship(seed, records="noon") for seed in SEEDS]
    sailed = time.process_time()
    rates = [yearly_loss_pct(made) for made in ships]
    ship_s, future_ms = (sailed - began) / len(ships), 1000 * (time.process_time() - sailed) / len(ships)
    print(f"Processor time: {ship_s:.2f} s a ship, {future_ms:.0f} ms for a future of four years")
    simulated = pd.DataFrame(roughness(made.log) for made in ships).assign(yearly_loss_pct=rates)
    won_back = pd.DataFrame({"share_won_back": [share for made in ships for share in shares_won_back(made)]})
    tables = {"Simulated ships": simulated, "Simulated cleanings": won_back}
    if len(sys.argv) > 1:
        tables["Real ships"] = real_roughness(Path(sys.argv[1]))
    for title, table in tables.items():
        print(title, table.describe(percentiles=[0.1, 0.5, 0.9]).T.round(2).to_string(), sep="\n")


if __name__ == "__main__":
    main()
