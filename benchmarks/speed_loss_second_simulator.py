"""The default speed-loss method on a second simulator, which shares no code with `hullwise.simulate`.

python benchmarks/speed_loss_second_simulator.py [--ships 12] [--first-seed 1]

Fouling raises friction alone, and speed is solved from a power balance. Waves and currents are not logged.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from speed_loss_accuracy import TARGETS, Case, heading, line, scored, with_settings

from hullwise.bearings import Floats
from hullwise.events import Event
from hullwise.speedloss.ship import ShipData
from hullwise.units import GRAVITY_MS2, KNOT_MS

ROWS_A_DAY = 96


@dataclass(frozen=True)
class Hull:
    length_m: float
    draught_m: float
    speed_ms: float
    friction_share: float
    wave_exponent: float

    @property
    def beam_m(self) -> float:
        return self.length_m / 5.8

    @property
    def frontal_area_m2(self) -> float:
        return 20 * self.beam_m

    def calm_n(self, speed_ms: Floats, draught_m: Floats | float, fouling: Floats | float) -> Floats:
        """`fouling` is the relative rise in friction."""
        design_n = 0.5 * 1025 * 0.0021 * self.length_m * (1.7 * self.draught_m + 0.8 * self.beam_m) * self.speed_ms**2
        fast, deep = speed_ms / self.speed_ms, draught_m / self.draught_m
        friction = self.friction_share * (0.55 + 0.45 * deep) * fast**1.87 * (1 + fouling)
        return design_n * (friction + (1 - self.friction_share) * deep**0.8 * fast**self.wave_exponent)

    def power_kw(
        self, speed_ms: Floats, draught_m: Floats | float, fouling: Floats | float, added_n: Floats | float = 0.0
    ) -> Floats:
        """The propeller loses efficiency as its load rises."""
        resistance_n = np.maximum(self.calm_n(speed_ms, draught_m, fouling) + added_n, 1.0)
        efficiency = 0.7 * (resistance_n / self.calm_n(speed_ms, draught_m, 0.0)) ** -0.12
        return resistance_n * speed_ms / efficiency / 1000


def _wander(rng: np.random.Generator, count: int, days: float) -> Floats:
    """Unit noise that lasts for about `days`."""
    kept = np.exp(-1 / (days * ROWS_A_DAY))
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.normal(size=count), zi=[kept * rng.normal()])[0]


def _solve(power_at: Callable[[Floats], Floats], power_kw: Floats, top_ms: float) -> Floats:
    """The speed at which the ship takes that power, by bisection."""
    low, high = np.full(len(power_kw), 0.1), np.full(len(power_kw), top_ms)
    for _ in range(22):
        middle = (low + high) / 2
        short = power_at(middle) < power_kw
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return (low + high) / 2


def sail(seed: int, slow_pct: float = 0.0) -> Case:
    """Every fifth ship never fouls, every second lists no events, and every third has no sea trials.

    `slow_pct` is the spread of an error of the speed log that lasts for weeks.
    """
    fouls = seed % 5 != 0
    rng = np.random.default_rng([seed, 77])
    length_m = rng.uniform(110, 320)
    hull = Hull(
        length_m, length_m / 15.5, rng.uniform(13, 16.5) * KNOT_MS, rng.uniform(0.65, 0.82), rng.uniform(3, 4.5)
    )
    days = int(rng.integers(730, 1096))
    count = days * ROWS_A_DAY
    time = pd.date_range(f"2021-{rng.integers(1, 13):02}-01", periods=count, freq="15min")
    summer = -np.cos(2 * np.pi * (time.day_of_year.to_numpy() - 30) / 365.25)
    water_c = rng.uniform(13, 22) + 6 * summer + 1.5 * _wander(rng, count, 8)

    # Laden and ballast legs, each with its own power and course, and a stay in port after it.
    at_sea, draught_m, trim_m, load, course_deg, to_port = np.zeros((6, count))
    arrivals, row, laden, leg_days = [], 0, True, rng.uniform(4, 14)
    while row < count:
        sea, port = (int(ROWS_A_DAY * span) for span in (leg_days * rng.uniform(0.4, 1.6), rng.uniform(1, 4)))
        leg = slice(row, row + sea + port)
        at_sea[row : row + sea] = 1
        to_port[row : row + sea] = np.minimum(np.arange(sea), np.arange(sea)[::-1])[: count - row] / ROWS_A_DAY
        draught_m[leg] = hull.draught_m * (rng.uniform(0.9, 1) if laden else rng.uniform(0.62, 0.7))
        trim_m[leg] = rng.normal(0.1 if laden else 1.5, 0.2)
        load[leg], course_deg[leg] = rng.uniform(0.5, 0.95), rng.uniform(0, 360)
        arrivals.append(row + sea)
        row, laden = row + sea + port, not laden

    # Growth is faster in warm water and in port. One docking removes all of it, and one cleaning a part.
    growth = np.exp(0.06 * (water_c - water_c.mean()) + 0.25 * _wander(rng, count, 60)) * (2 - at_sea)
    fouling = np.cumsum(growth / growth.mean()) * fouls * rng.uniform(0.1, 0.32) / (365.25 * ROWS_A_DAY)
    events, rows = [Event(date=time[0].date(), kind="dry-dock")], []
    for share, kind in zip((0.35, 0.7), rng.permutation(["hull-cleaning", "dry-dock"]), strict=True):
        stop = arrivals[np.searchsorted(arrivals, count * (share + rng.uniform(-0.08, 0.08)))]
        docked = kind == "dry-dock"
        row = (stop // ROWS_A_DAY + (12 if docked else 2)) * ROWS_A_DAY
        at_sea[stop:row] = 0
        fouling[row:] -= fouling[row] * (1 if docked else rng.uniform(0.4, 0.85))
        events.append(Event(date=time[row].date(), kind=kind))
        rows.append(row)

    # Winter is rougher. The wind raises a sea within hours; swell comes from elsewhere.
    heading_deg = (course_deg + 12 * _wander(rng, count, 0.5)) % 360
    gusts = [_wander(rng, count, 1.3) + mean for mean in (0.5, 0.2)]
    wind_ms = np.hypot(*gusts) * rng.uniform(4.3, 5.8) * (1 - 0.2 * summer)
    off_bow = np.arctan2(*gusts) - np.radians(heading_deg)
    sea_m = lfilter([0.03], [1, -0.97], 0.021 * np.minimum(wind_ms, 20) ** 2)
    swell_m = 0.9 * np.exp(0.45 * _wander(rng, count, 3)) * (1 - 0.25 * summer)
    swell_off_bow = 1.5 * _wander(rng, count, 5) - np.radians(heading_deg)
    head_sea_m2 = sum(
        height**2 * (0.12 + 0.88 * np.cos(angle / 2) ** 4)
        for height, angle in ((sea_m, off_bow), (swell_m, swell_off_bow))
    )
    bow_m = hull.beam_m * np.sqrt(6 * hull.beam_m / length_m)
    waves_n = rng.uniform(0.6, 1.1) * 1025 * GRAVITY_MS2 / 16 * bow_m * head_sea_m2
    depth_m = 1.6 * hull.draught_m + 280 * (1 - np.exp(-to_port / 0.6)) * np.exp(0.5 * _wander(rng, count, 0.5))
    current_ms = 0.2 * _wander(rng, count, 1.5) + 0.12 * np.sin(np.arange(count) * 2 * np.pi / 49.7)
    rudder_deg = 1.2 * rng.normal(size=count) + 0.12 * wind_ms * np.sin(off_bow)
    area_m2 = rng.uniform(0.8, 1.2) * hull.frontal_area_m2 + hull.beam_m * (hull.draught_m - draught_m)

    def felt(speed_ms: Floats) -> Floats:
        return wind_ms * np.exp(1j * off_bow) + speed_ms + current_ms

    def power_at(speed_ms: Floats) -> Floats:
        air = felt(speed_ms)
        drag = np.abs(air) ** 2 * np.tanh(1.6 * np.cos(np.angle(air))) / np.tanh(1.6) - speed_ms**2
        hindrance = 0.45 * (draught_m / depth_m) ** 2 + 0.0005 * rudder_deg**2 + 0.008 * trim_m
        added_n = 0.5 * 1.225 * 0.85 * area_m2 * drag + waves_n + hindrance * hull.calm_n(speed_ms, draught_m, 0.0)
        return hull.power_kw(speed_ms, draught_m, fouling, added_n)

    design_kw = float(hull.power_kw(np.array(hull.speed_ms), hull.draught_m, 0.0))
    power_kw = design_kw * load * (1 + 0.03 * _wander(rng, count, 0.4))
    speed_ms = _solve(power_at, power_kw, 2 * hull.speed_ms) * at_sea

    # Sensors have quick and lasting errors, spikes, dropouts and outages.
    def read(values: Floats, quick: float, lasting: float = 0.0) -> Floats:
        return values * (1 + quick * rng.normal(size=count) + lasting * _wander(rng, count, 3))

    log_error = 1 + rng.normal(0, 0.01) + slow_pct / 100 * _wander(rng, count, 45)
    log = pd.DataFrame(
        {
            "stw_kn": read(speed_ms / KNOT_MS * log_error, 0.012, 0.005),
            "sog_kn": read((speed_ms + current_ms) * at_sea / KNOT_MS, 0.004),
            "heading_deg": heading_deg,
            "shaft_power_kw": read(power_kw * at_sea, 0.012, 0.005),
            "draught_fore_m": read(draught_m - trim_m / 2, 0.006, 0.003),
            "draught_aft_m": read(draught_m + trim_m / 2, 0.006, 0.003),
            "rel_wind_speed_ms": read(1.08 * np.abs(felt(speed_ms)), 0.08),
            "rel_wind_dir_deg": (np.degrees(np.angle(felt(speed_ms))) + 6 * rng.normal(size=count)) % 360,
            "water_temp_c": water_c + 0.2 * rng.normal(size=count),
            "water_depth_m": read(depth_m, 0.05),
            "rudder_deg": rudder_deg,
            "pitch_deg": np.abs(read(60 / length_m * np.sqrt(head_sea_m2 + 0.15 * sea_m**2), 0.15, 0.1)),
        }
    )
    for name in ("stw_kn", "shaft_power_kw", "rel_wind_speed_ms"):
        log[name] *= np.where(rng.random(count) < 0.003, rng.uniform(0.3, 1.8, count), 1)
    kept = np.ones(count, dtype=bool)
    for first in rng.integers(count, size=days // 45):
        kept[first : first + int(ROWS_A_DAY * rng.exponential(3))] = False
    log = log.mask(rng.random(log.shape) < 0.003).round(2).assign(time=time)[kept].reset_index(drop=True)

    # The truth is the loss in calm water at the usual power and draught.
    usual_kw, usual_m = np.full(count, power_kw[at_sea > 0].mean()), draught_m[at_sea > 0].mean()
    fouled = _solve(lambda speed: hull.power_kw(speed, usual_m, fouling), usual_kw, 2 * hull.speed_ms)
    clean = _solve(lambda speed: hull.power_kw(speed, usual_m, 0.0), usual_kw[:1], 2 * hull.speed_ms)
    loss_pct = 100 * (1 - fouled / clean)
    trial_ms = np.linspace(0.6, 1.1, 8) * hull.speed_ms
    curves = pd.concat(
        pd.DataFrame(
            {
                "draught_m": draught,
                "stw_kn": trial_ms / KNOT_MS * (1 + rng.normal(0, 0.008)),
                "shaft_power_kw": hull.power_kw(trial_ms, draught, 0.0),
            }
        )
        for draught in (0.66 * hull.draught_m, 0.97 * hull.draught_m)
    )
    particulars = {
        "type": "tanker",
        "length_pp_m": length_m,
        "beam_m": hull.beam_m,
        "design_draught_m": hull.draught_m,
        "frontal_area_m2": hull.frontal_area_m2,
    }
    return Case(
        ShipData(log, particulars=particulars, events=events if seed % 2 else (), curves=curves if seed % 3 else None),
        pd.Series(loss_pct, time).resample("MS").mean(),
        {time[row]: float(loss_pct[row - 1] - loss_pct[row]) for row in rows if fouls},
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ships", type=int, default=12)
    parser.add_argument("--first-seed", type=int, default=1)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + max(options.ships, 1))
    print(f"All ships are simulated. Errors are in points of monthly speed loss.\n{TARGETS}")
    heading("Method")
    scores = scored(with_settings(sail(seed), compare_with=("iso19030",)) for seed in seeds)
    for method, own in scores.groupby("method"):
        print(line(f"`{method}`", own), flush=True)
    scores = scored(with_settings(sail(seed, slow_pct=0.4), compare_with=()) for seed in seeds)
    print(line("`hybrid`, the speed log wanders by 0.4 %", scores))


if __name__ == "__main__":
    main()
