"""Homes with a simulated fleet in raw formats: the demo, and fleets of any size for tests and benchmarks."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from hullwise.errors import InputError
from hullwise.months import Month
from hullwise.simulate.archives import broadcast, write_archives
from hullwise.simulate.sea import simulate_sea
from hullwise.simulate.ships import Member, simulate_ferry, simulate_fishing_boat
from hullwise.simulate.tanker import simulate_tanker

_FIRST_MONTH = Month(2023, 1)
_FIRST_MMSI = 219_990_001
_KINDS = (simulate_ferry, simulate_tanker, simulate_fishing_boat)

_PREAMBLE = f"""\
# A simulated fleet in the southern Baltic. Neither the ships nor the weather are real.
# true_speed_loss.csv holds the fouling that the simulator applied; Hullwise never reads it.
# Change a setting and run again: only what depends on it is redone.
first_month = "{_FIRST_MONTH}"

[prices]
currency = "EUR"
fuel_per_t = 650
"""
_INTRODUCTIONS = {
    "ferry": "A ferry with AIS and its main particulars.",
    "tanker": "A tanker with AIS, an on-board log in inbox/logs, sea trials and known cleanings.",
    "fishing boat": "A fishing boat of which only MMSI and name are stated. The rest comes from AIS or is estimated.",
}


def make_home(root: Path) -> None:
    """Write the demo: a ferry, a tanker and a fishing boat through 2023 and 2024."""
    make_fleet_home(root, ships=3, months=24)


def make_fleet_home(root: Path, ships: int, months: int, seed: int = 1) -> None:
    """Write a home of ferries, tankers and fishing boats in turn, from January 2023. A seed always gives the same.

    A folder that already holds a fleet or inputs is refused, so that nothing of a user's is overwritten.
    """
    if ships < 1 or months < 1:
        raise ValueError("a simulated fleet needs at least one ship and one month")
    if (root / "fleet.toml").exists() or any(path.is_file() for path in (root / "inbox").rglob("*")):
        raise InputError(root, "this folder already holds a fleet", "Give a new or empty folder.")
    period = _FIRST_MONTH.through(_FIRST_MONTH + (months - 1))
    rng = np.random.default_rng(seed)
    sea = simulate_sea(rng, pd.Timestamp(period[0].start), (period[-1].end - period[0].start).days)
    sea.write(root / "inbox" / "weather")

    entries, reports, truths = [_PREAMBLE], [], []
    for index in range(ships):
        own_rng = np.random.default_rng([seed, index + 1])
        ship, mmsi = _KINDS[index % len(_KINDS)](own_rng, sea), _FIRST_MMSI + index
        name = f"Simulated {ship.kind}" + (f" {index // len(_KINDS) + 1}" if ships > len(_KINDS) else "")
        _write_papers(root, mmsi, ship)
        entries.append(_entry(mmsi, name, ship))
        reports.append(broadcast(own_rng, mmsi, name, ship))
        monthly = pd.Series(ship.true_loss_pct, ship.track["time"]).resample("MS").mean().round(3)
        truths.append(pd.DataFrame({"mmsi": mmsi, "month": monthly.index, "speed_loss_pct": monthly.to_numpy()}))
    write_archives(rng, root / "inbox" / "ais", reports, period)
    pd.concat(truths).to_csv(root / "true_speed_loss.csv", index=False)
    # Last, so that a home with a fleet.toml is complete.
    (root / "fleet.toml").write_text("\n".join(entries), encoding="utf-8")


def _curves_file(mmsi: int) -> str:
    return f"sea_trial_{mmsi}.csv"


def _write_papers(root: Path, mmsi: int, ship: Member) -> None:
    if ship.log is not None:
        folder = root / "inbox" / "logs" / str(mmsi)
        folder.mkdir(parents=True, exist_ok=True)
        ship.log.to_csv(folder / "log.csv", index=False)
    if ship.curves is not None:
        ship.curves.to_csv(root / _curves_file(mmsi), index=False)


def _entry(mmsi: int, name: str, ship: Member) -> str:
    stated = {"mmsi": mmsi, "name": name, **ship.particulars}
    if ship.curves is not None:
        stated["speed_power_curves"] = _curves_file(mmsi)
    lines = [f"# {_INTRODUCTIONS[ship.kind]}", "[[vessels]]"]
    lines += [f"{key} = {json.dumps(value)}" for key, value in stated.items()]
    if ship.events:
        lines += ["events = [", *(f'  {{ date = {e.date}, kind = "{e.kind}" }},' for e in ship.events), "]"]
    lines += ["", "[vessels.speed_model]", 'effort = "light"  # "standard" compares all five models, and takes longer']
    return "\n".join(lines) + "\n"
