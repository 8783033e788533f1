"""What can be checked of the condition on ten real ships, which have no true speed loss.

python benchmarks/real_fleet.py HOME [--plot FILE.html]

HOME holds `fleet.toml` and each ship's noon reports, as Transpetro gave them out for its hackathon of November 2025.
They came with no licence, so keep the plot to yourself.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import hullwise
from hullwise.condition.evidence import LogResults
from hullwise.condition.points import to_points
from hullwise.logs.read import as_ship_log
from hullwise.operating.days import days_by_ship
from hullwise.reading.toml import load_model
from hullwise.settings import Fleet
from hullwise.stages import estimate_conditions

NEAR = pd.Timedelta(days=30)
Tables = dict[str, pd.DataFrame]


def read_ships(home: Path) -> list[tuple[hullwise.Ship, pd.DataFrame]]:
    vessels = load_model(home / "fleet.toml", Fleet).vessels
    ships = [hullwise.Ship(**v.model_dump(exclude_unset=True), speed_loss={"compare_with": []}) for v in vessels]
    return [(ship, as_ship_log(next((home / "inbox/logs" / str(ship.mmsi)).iterdir()), ship)) for ship in ships]


def with_events(ship: hullwise.Ship, events: list) -> hullwise.Ship:
    return hullwise.Ship(**ship.model_dump(exclude_unset=True) | {"events": events})


def assessed(ship: hullwise.Ship, log: pd.DataFrame) -> tuple[hullwise.Ship, Tables]:
    return ship, dict(hullwise.assess(ship, log).tables)


def in_fleet(
    found: list[tuple[hullwise.Ship, Tables]], ship: hullwise.Ship, own: Tables, logged: bool = True
) -> Tables:
    """The ship's condition, with the prior that the others give."""
    rates = pd.concat([tables["fouling_rates"] for _, tables in found])
    evidence = LogResults(own["twin_models"], own["speed_loss_daily"], own["speed_loss_changes"]).of
    days = list(days_by_ship(own["operating_daily"], [ship]))
    return estimate_conditions(days, evidence if logged else lambda _days: None, rates)


def past(tables: Tables) -> pd.DataFrame:
    return tables["hull_condition"].query("~is_forecast").set_index("month")


def slowness(log: pd.DataFrame) -> pd.Series:
    """Each full report's lack of speed at equal fuel and displacement, in points, by the Admiralty formula alone."""
    log = log.query("sog_kn > 6 and main_fuel_kg_h > 0 and displacement_t > 0 and interval_s >= 12 * 3600")
    speed = np.log(log["sog_kn"]) - np.log(log["main_fuel_kg_h"]) / 3 + 2 / 9 * np.log(log["displacement_t"])
    return pd.Series(-100 * speed.to_numpy(), log["time"])


def half_year(ships: list[tuple[hullwise.Ship, pd.DataFrame]], start: pd.Timestamp) -> list[tuple[float, float, bool]]:
    """For each ship, the errors of the forecast and of the last 45 reports, and whether work fell in the half year.

    Every ship's log and events end at `start`. The level that the plain formula reads on a clean hull is its mean
    over the reports so far, less the condition.
    """
    known = [
        (with_events(s, [e for e in s.events if e.date < start.date()]), log[log["time"] < start]) for s, log in ships
    ]
    found = [assessed(ship, log) for ship, log in known if len(slowness(log)) >= 60]
    errors, end = [], start + pd.DateOffset(months=6)
    for ship, tables in found:
        whole, log = next((s, log) for s, log in ships if s.mmsi == ship.mmsi)
        values = slowness(log)
        before, ahead = values[values.index < start], values[(values.index >= start) & (values.index < end)]
        if len(ahead) >= 20:
            loss = in_fleet(found, ship, tables)["hull_condition"].set_index("month")["speed_loss_pct"]
            then, later = (
                to_points(loss.reindex(v.index.to_numpy().astype("datetime64[M]"))).mean() for v in (before, ahead)
            )
            worked = any(start.date() <= event.date < end.date() for event in whole.events)
            errors.append((before.mean() - then + later - ahead.mean(), before.tail(45).mean() - ahead.mean(), worked))
    return errors


def plot(found: list[tuple[hullwise.Ship, Tables]], listed: list[Tables], path: Path) -> None:
    figures = [
        hullwise.Assessment(ship, own | tables).plot().update_layout(yaxis_title=f"{ship.name}: speed loss (%)")
        for (ship, own), tables in zip(found, listed, strict=True)
    ]
    path.write_text("".join(f.to_html(full_html=False, include_plotlyjs=not at) for at, f in enumerate(figures)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("home", type=Path)
    parser.add_argument("--plot", type=Path, help="write every ship's condition over its daily values here")
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()
    ships = read_ships(options.home)
    with Parallel(options.jobs) as parallel:
        found = parallel(delayed(assessed)(ship, log) for ship, log in ships)
        blind = parallel(delayed(assessed)(with_events(ship, []), log) for ship, log in ships)
        starts = pd.date_range("2022-01-01", max(log["time"].max() for _, log in ships), freq="6MS")
        forecasts = np.array([row for rows in parallel(delayed(half_year)(ships, s) for s in starts) for row in rows])

    listed, misses, held = [in_fleet(found, *own) for own in found], [], []
    print(f"{'':15}{'last figure':>22}{'no events listed':>22}  from dockings and the others; detected")
    for (ship, own), tables, unlisted in zip(found, listed, (in_fleet(blind, *own) for own in blind), strict=True):
        docked = with_events(ship, [event for event in ship.events if event.kind == "dry-dock"])
        measured, guessed = past(tables)["speed_loss_pct"], past(in_fleet(found, docked, own, logged=False))
        misses.append(abs(guessed["speed_loss_pct"] - measured))
        held.append(measured.between(guessed["low_pct"], guessed["high_pct"]))
        lasts = [past(case).iloc[-1] for case in (tables, unlisted)]
        shown = "".join(f"{r['speed_loss_pct']:8.1f} ({r['low_pct']:4.1f} to {r['high_pct']:4.1f})" for r in lasts)
        moved = not lasts[1]["low_pct"] <= lasts[0]["speed_loss_pct"] <= lasts[1]["high_pct"]
        detected = unlisted["hull_events"].query("kind != 'sudden-loss'")["date"]
        inner = [pd.Timestamp(e.date) for e in docked.events if pd.Timestamp(e.date) > measured.index[0] + 2 * NEAR]
        dockings = [f"docking of {d:%Y-%m} {'found' if (abs(detected - d) <= NEAR).any() else 'MISSED'}" for d in inner]
        print(
            f"{ship.name:15}{shown}{' MOVED' * moved}  off by {misses[-1].mean():.1f}, holds {held[-1].mean():4.0%}; "
            f"{len(detected)} {', '.join(dockings)}"
        )
    print(
        f"\nFrom dockings and the other nine: off by {pd.concat(misses).mean():.2f} points (target 3); the range holds "
        f"in {pd.concat(held).mean():.0%} of months (target 80 %)."
    )
    for label, rows in (("half years", forecasts), ("of them with no listed work", forecasts[forecasts[:, 2] == 0])):
        ours, plain = abs(rows[:, :2]).mean(axis=0)
        print(f"Forecasts of {len(rows)} {label}: off by {ours:.2f} points; the last 45 reports by {plain:.2f}.")
    if options.plot:
        plot(found, listed, options.plot)


if __name__ == "__main__":
    main()
