"""`hullwise assess`."""

import sys
import textwrap
from pathlib import Path
from typing import Any

from hullwise.assessment import assess
from hullwise.errors import InputError
from hullwise.reading.toml import load_model, validated
from hullwise.ship import Ship

_EVENTS = {"docked": "dry-dock", "cleaned": "hull-cleaning", "polished": "propeller-cleaning"}
_FLEET_CURE = "Give one ship's rows, or make a home for the fleet with `hullwise init HOME`."


def run(log: Path, ship: Path | None, report: Path | None, all_methods: bool, **flags: Any) -> int:
    report = report or log.with_suffix(".html")
    if any(report.exists() and given and given.exists() and report.samefile(given) for given in (log, ship)):
        raise InputError(report, "the page would replace this input", "Name another file with --report.")
    described = _ship(ship, all_methods, flags)
    try:
        result = assess(described, log)
    except InputError as error:
        is_fleet = "several ships" in error.problem
        cure = _FLEET_CURE if is_fleet else _without_a_home(error.cure)
        raise InputError(error.file, error.problem, cure, error.place) from None
    try:
        result.to_html(report)
    except OSError as error:
        raise InputError(
            report, f"the page cannot be written ({error.strerror})", "Name another with --report."
        ) from None
    for sentence in result.sentences:
        print(textwrap.fill(sentence, 110, break_on_hyphens=False))
    print(f"Report: {report}")
    for remark in result.remarks:
        print(f"Note: {_without_a_home(remark)}", file=sys.stderr)
    if result.advice.reason_code == "no_size":
        print("Note: Here, give the ship's size with --length and --type.", file=sys.stderr)
    return 0


def _without_a_home(cure: str) -> str:
    """The readers name a home's settings, for which the file of --ship stands here."""
    return cure.replace("[vessels.", "[").replace("fleet.toml", "a TOML file for --ship")


def _ship(file: Path | None, all_methods: bool, flags: dict[str, Any]) -> Ship:
    """Flags add to the file and win over it."""
    keys = load_model(file, Ship).model_dump(exclude_unset=True) if file else {}
    if file and keys.get("speed_power_curves"):
        keys["speed_power_curves"] = str(file.parent / keys["speed_power_curves"])
    dated = [{"date": date, "kind": kind} for flag, kind in _EVENTS.items() for date in flags.pop(flag) or ()]
    keys["events"] = [*keys.get("events", ()), *dated]
    if (price := flags.pop("fuel_per_t")) is not None:
        keys.setdefault("prices", {}).update(fuel_per_t=price, fuel_per_l=None)
    if (cost := flags.pop("cleaning")) is not None:
        keys.setdefault("lifetime", {}).setdefault("costs", {})["cleaning"] = cost
    if not all_methods:
        keys.setdefault("speed_loss", {}).setdefault("compare_with", ())
    return validated(Ship, keys | {name: value for name, value in flags.items() if value is not None}, "the flags")
