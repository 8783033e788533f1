"""The fuel model against measured fuel, beside cetos.

    python benchmarks/fuel_accuracy.py [--shared ../shared]

Every figure is the model over the measurement. cetos needs the installed power and the design speed, which none of
these sources gives for most ships; it runs once on its own guesses from AIS, and once on Hullwise's particulars.
"""

import argparse
import tomllib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hullwise.ais.tables import AIS_HOURLY
from hullwise.fuel import ranges
from hullwise.fuel._design import IN_SERVICE_SFOC, SHORT_SHIP_EXCESS
from hullwise.fuel.calibration import calibrate
from hullwise.fuel.hourly import estimate
from hullwise.fuel.particulars import vessels_table
from hullwise.fuel.ship import PowerModel
from hullwise.hourly.read import read_hourly
from hullwise.hourly.tables import IMPORTED_HOURLY
from hullwise.logs.read import read_log
from hullwise.mrv.read import read_mrv
from hullwise.settings import Vessel
from hullwise.weather.fusion import fuse

MODERATE = {"wind_speed_ms": 7.0, "wave_height_m": 1.5, "wave_period_s": 6.0}
HEADINGS_DEG = (15, 45, 75, 105, 135, 165)
FOULING = 1.09  # on main-engine fuel, as in the Fourth IMO GHG Study
LENGTHS = {"up to 140 m": 140, "140 to 190 m": 190, "over 190 m": np.inf}
HAMMERSHUS_IMO = 9812107

# Hours and ships to main-engine fuel and all fuel, in kg an hour.
Model = Callable[[pd.DataFrame, pd.DataFrame], tuple[np.ndarray, np.ndarray]]


def hullwise_model(hours: pd.DataFrame, ships: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """In moderate weather from all directions alike."""
    runs = [
        estimate(hours.assign(**MODERATE, wind_off_bow_deg=deg, wave_off_bow_deg=deg), ships) for deg in HEADINGS_DEG
    ]
    main_kg, all_kg = np.mean([run[["main_fuel_kg", "fuel_kg"]].to_numpy() for run in runs], axis=0).T
    return main_kg, all_kg


def cetos_model(own_guesses: bool) -> Model:
    """cetos has the IMO study's weather in it, and its 9 % for fouling, which is taken out here."""
    from cetos import imo
    from cetos.ais_adapter import guesstimate_vessel_data

    # It raises an error for its own chemical tankers, gas carriers and reefers, so they go as the nearest type.
    kinds = dict.fromkeys(("tanker", "chemical-tanker", "gas-carrier"), "oil_tanker")
    kinds |= {"ro-pax": "ferry-ropax", "ro-ro": "roro", "vehicle-carrier": "vehicle", "reefer": "general_cargo"}
    ais_codes = {"ro-pax": 60, "tanker": 80, "chemical-tanker": 80, "gas-carrier": 80}

    def vessel(ship: Any, speed_kn: float) -> dict[str, Any]:
        if own_guesses:
            size = (ship.length_overall_m / 2,) * 2 + (ship.beam_m / 2,) * 2
            return guesstimate_vessel_data(ais_codes.get(ship.type, 70), *size, speed_kn, ship.design_draught_m, 58, 20)
        by_tonnage = ship.type in ("ro-pax", "vehicle-carrier")
        return {
            "type": kinds.get(ship.type, ship.type.replace("-", "_")),
            "size": ship.gross_tonnage if by_tonnage else ship.deadweight_t / (12.5 if ship.type == "container" else 1),
            "length": ship.length_overall_m,
            "beam": ship.beam_m,
            "design_speed": ship.top_speed_kn,
            "design_draft": ship.design_draught_m,
            "number_of_propulsion_engines": int(ship.engines),
            "propulsion_engine_power": ship.installed_power_kw / ship.engines,
            "propulsion_engine_type": "SSD" if ship.engine_type == "slow-speed" else "MSD",
            "propulsion_engine_age": "after_2000",
            "propulsion_engine_fuel_type": "HFO" if ship.fuel == "hfo" else "MDO",
            "double_ended": False,
        }

    def rates(ship: Any, speed_kn: float, draught_m: float) -> tuple[float, float]:
        try:
            data, mode = vessel(ship, speed_kn), "at_sea" if speed_kn > 0.5 else "at_berth"
            speed_kn = min(speed_kn, 1.1 * data["design_speed"])  # it refuses more
            draught_m = np.clip(
                np.nan_to_num(draught_m, nan=data["design_draft"]), *np.multiply(data["design_draft"], [0.31, 1.49])
            )
            main_kg = (
                imo.estimate_instantanous_fuel_consumption_of_propulsion_engines(data, speed_kn, draught_m) / FOULING
            )
            return main_kg, main_kg + sum(imo.estimate_instantaneous_fuel_consumption_of_auxiliary_systems(data, mode))
        except ValueError:
            return np.nan, np.nan

    def model(hours: pd.DataFrame, ships: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        by_mmsi = {ship.mmsi: ship for ship in ships.assign(top_speed_kn=top_speeds_kn(ships)).itertuples()}
        rows = zip(hours["mmsi"], hours["sog_kn"].clip(lower=0), hours["draught_m"], strict=True)
        main_kg, all_kg = np.transpose([rates(by_mmsi[mmsi], speed, draught) for mmsi, speed, draught in rows])
        return main_kg, all_kg

    return model


def top_speeds_kn(ships: pd.DataFrame) -> list[float]:
    """What cetos calls the design speed: that of a clean hull in calm water at full power."""
    speeds_kn = np.arange(5, 35, 0.1)
    curves = ((PowerModel.from_row(row), row.installed_power_kw) for row in ships.itertuples())
    return [float(np.interp(power_kw, ship.brake_power_kw(speeds_kn), speeds_kn)) for ship, power_kw in curves]


def weighted_quantile(values: pd.Series, weights: pd.Series, share: float = 0.5) -> float:
    known = values.notna()
    return float(np.quantile(values[known], share, weights=weights[known], method="inverted_cdf"))


def load_sightings(shared: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each sighting is a ship of its own. Its weight turns a sample of moments into one of miles."""
    seen = pd.read_csv(shared / "samples/mrv/sightings.csv")
    seen = seen.assign(mmsi=seen.index + 999_000_000, weight=seen["sog_kn"] / seen["mrv_mean_speed_kn"])
    seen["length"] = pd.cut(seen["length_overall_m"], [0, *LENGTHS.values()], labels=list(LENGTHS))
    return seen, vessels_table(described(seen))


def described(seen: pd.DataFrame) -> dict[int, Vessel]:
    stated = {}
    for row in seen.to_dict("records"):
        size = {name: row[name] for name in ("mmsi", "imo", "type", "length_overall_m", "beam_m", "design_draught_m")}
        stated[row["mmsi"]] = Vessel(**size)
        with suppress(ValueError):  # Some deadweights are misprinted.
            stated[row["mmsi"]] = Vessel(**size, deadweight_t=row["deadweight_t"])
    return stated


def sighting_ratios(seen: pd.DataFrame, ships: pd.DataFrame, model: Model) -> pd.Series:
    main_kg, all_kg = model(seen[["mmsi", "sog_kn", "draught_m"]], ships)
    return (all_kg + (FOULING - 1) * main_kg) / seen["sog_kn"] / seen["at_sea_kg_per_nm"]


def score_sightings(seen: pd.DataFrame, ratios: pd.Series) -> dict[str, float]:
    known = seen.assign(ratio=ratios).dropna(subset="ratio")
    classes = dict(list(known.groupby("length")))
    return {
        **{f"mean, {name}": np.average(own["ratio"], weights=own["weight"]) for name, own in classes.items()},
        **{f"median, {name}": weighted_quantile(own["ratio"], own["weight"]) for name, own in classes.items()},
        "median error": weighted_quantile((known["ratio"] - 1).abs(), known["weight"]),
        "sightings answered": len(known),
    }


def score_causes(seen: pd.DataFrame, ships: pd.DataFrame) -> pd.DataFrame:
    """The model with one mend taken out at a time."""
    without = {
        "all mends": {},
        "without the margin on consumption": {"sfoc_g_kwh": ships["sfoc_g_kwh"] / IN_SERVICE_SFOC},
        "without controllable pitch and generators": {"propeller_kind": "fixed-pitch", "shaft_generator": False},
        "without the short ships' excess": {"resistance_factor": 1.0},
    }
    variants = {name: ships.assign(**change) for name, change in without.items()}
    variants["without the engines' age"] = vessels_table(described(seen.assign(imo=None)))
    scores = {name: score_sightings(seen, sighting_ratios(seen, own, hullwise_model)) for name, own in variants.items()}
    return pd.DataFrame(scores).T.filter(regex="mean|error")


def cross_validate_excess(seen: pd.DataFrame, ships: pd.DataFrame) -> pd.Series:
    """Each ship is scored with the excess that brings the other ships' mean ratio to 1. Fuel is about linear in it."""
    plain = sighting_ratios(seen, ships.assign(resistance_factor=1.0), hullwise_model)
    slope = (sighting_ratios(seen, ships, hullwise_model) - plain) / SHORT_SHIP_EXCESS
    weight = seen["weight"] * (slope > 0)
    lack, gain = (weight * (1 - plain), weight * slope)
    others_lack, others_gain = (part.sum() - part.groupby(seen["imo"]).transform("sum") for part in (lack, gain))
    excess = others_lack / others_gain
    fitted = {"excess used": SHORT_SHIP_EXCESS, "least fitted": excess.min(), "most fitted": excess.max()}
    return pd.Series(fitted | score_sightings(seen, plain + excess * slope))


def score_ranges(seen: pd.DataFrame, ratios: pd.Series, noon: pd.DataFrame, reports: pd.DataFrame) -> pd.DataFrame:
    """The stated half-ranges beside the errors found. `noon` has the sums of `fleet_sums`."""
    first = noon[noon["days"] < 365]
    halves = noon.assign(half=noon["time"].dt.year * 2 + (noon["time"].dt.month > 6))
    halves = halves[halves.groupby(["mmsi", "half"])["time"].transform("size") >= 20]
    sums = halves.groupby(["mmsi", "half"])[["model", "measured"]].sum()
    others = sums.groupby("mmsi").transform("sum") - sums
    later = seen.drop_duplicates("imo").merge(reports, on="imo")
    ferries = ferries_at_berth(seen, reports)
    comparisons = {
        "model alone: a ship's sightings": (ranges.MODELLED, 1 / ratios.groupby(seen["imo"]).mean()),
        "model alone: real fleet's first year": (ranges.MODELLED, 1 / ratio_by(first, "mmsi")),
        "a half year, from the rest of the log": (
            ranges.CARRIED_OVER,
            sums["measured"] / sums["model"] * others["model"] / others["measured"],
        ),
        "MRV 2021, from 2018": (ranges.CARRIED_OVER, later["at_sea_fuel_kg_nm"] / later["at_sea_kg_per_nm"]),
        "ferries at berth (fitted to these)": (ranges.HOTEL, ferries["measured"] / ferries["model"]),
    }
    errors = {name: (stated, (ratio.dropna() - 1).abs()) for name, (stated, ratio) in comparisons.items()}
    rows = {
        name: {"cases": len(off), "stated": stated, "90 % within": off.quantile(0.9), "covered": (off <= stated).mean()}
        for name, (stated, off) in errors.items()
    }
    return pd.DataFrame(rows).T


def ferries_at_berth(seen: pd.DataFrame, reports: pd.DataFrame) -> pd.DataFrame:
    """Kilograms an hour of the ferries that sailed much of 2021. Nearly all of their ports are in the reports."""
    ferries = seen[seen["type"] == "ro-pax"].drop_duplicates("imo").merge(reports.drop(columns="type"), on="imo")
    ferries = ferries[ferries["at_sea_h"] > 2000].reset_index(drop=True)
    ships = vessels_table(described(ferries))
    model = estimate(ships[["mmsi"]].assign(sog_kn=0), ships)["fuel_kg"]
    return pd.DataFrame({"model": model, "measured": 1000 * ferries["berth_fuel_t"] / (8760 - ferries["at_sea_h"])})


def score_types(seen: pd.DataFrame, shared: Path, reports: pd.DataFrame) -> pd.DataFrame:
    """How many cargo ships of each true type are taken for container ships from AIS alone."""
    danish = pd.read_csv(shared / "samples/ais/dma26_2026-04-26_head.csv")
    names = {"IMO": "imo", "Length": "length_overall_m", "Width": "beam_m", "Draught": "draught_m", "SOG": "sog_kn"}
    danish = danish[danish["Ship type"] == "Cargo"].rename(columns=names)
    danish = danish.assign(imo=pd.to_numeric(danish["imo"], errors="coerce")).groupby("imo")[list(names.values())[1:]]
    samples = {"sightings": seen, "Danish AIS (unseen)": danish.median().join(reports.set_index("imo")["type"])}
    found = {}
    for name, rows in samples.items():
        rows = rows[rows["type"].isin(["container", "bulk-carrier", "general-cargo"])].reset_index(drop=True)
        rows = rows.assign(mmsi=rows.index, ais_ship_type="Cargo", max_draught_m=rows["draught_m"])
        told = vessels_table({}, rows, rows)["type"].eq("container").groupby(rows["type"])
        found[name] = told.sum().astype(str) + " of " + told.size().astype(str)
    return pd.DataFrame(found)


def stated_ships(home: Path) -> dict[int, Vessel]:
    return {ship["mmsi"]: Vessel(**ship) for ship in tomllib.loads((home / "fleet.toml").read_text())["vessels"]}


def load_fleet(shared: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """All noon reports, with the days since the ship's last docking."""
    home, logs = shared / "homes/real-fleet", []
    for mmsi, ship in (stated := stated_ships(home)).items():
        log = read_log(home / f"inbox/logs/{mmsi}/noon.csv").frame
        docked = pd.to_datetime([event.date for event in ship.events if event.kind == "dry-dock"])
        last = pd.Series(docked, docked).reindex(log["time"], method="ffill").to_numpy()
        logs.append(log.assign(mmsi=mmsi, kind=ship.name.rsplit(" ", 1)[0], days=(log["time"] - last).dt.days))
    reports = pd.concat(logs, ignore_index=True).dropna(subset=["sog_kn", "main_fuel_kg_h"])
    return reports, vessels_table(stated)


def fleet_sums(reports: pd.DataFrame, ships: pd.DataFrame, model: Model) -> pd.DataFrame:
    main_kg, _ = model(reports[["mmsi", "sog_kn", "draught_m"]], ships)
    hours = reports["interval_s"] / 3600
    return reports.assign(model=main_kg * hours, measured=reports["main_fuel_kg_h"] * hours).dropna(subset="model")


def ratio_by(sums: pd.DataFrame, *keys: Any) -> pd.Series:
    totals = sums.groupby(list(keys))[["model", "measured"]].sum()
    return totals["model"] / totals["measured"]


def score_hammershus(shared: Path, reports: pd.DataFrame, rivals: dict[str, Model]) -> pd.DataFrame:
    ((mmsi, stated),) = stated_ships(shared / "homes/hammershus").items()
    imported = read_hourly(shared / f"homes/hammershus/inbox/hourly/{mmsi}/2021.csv").frame.assign(mmsi=mmsi)
    hours = fuse(AIS_HOURLY.empty(), imported := IMPORTED_HOURLY.conform(imported))
    report = reports.set_index("imo").loc[HAMMERSHUS_IMO]

    def against(under_way_kg: float, all_kg: float, distance_nm: float) -> dict[str, float]:
        return {
            "under way": under_way_kg / distance_nm / report["at_sea_fuel_kg_nm"],
            "at berth": (all_kg - under_way_kg) / 1000 / report["berth_fuel_t"],
            "all fuel per mile": all_kg / distance_nm / report["fuel_kg_nm"],
        }

    def own(ships: pd.DataFrame, calibration: pd.DataFrame | None = None) -> dict[str, float]:
        fuel = estimate(hours, ships, calibration=calibration)
        return against(*fuel[["under_way_fuel_kg", "fuel_kg", "distance_nm"]].sum())

    particulars = vessels_table({mmsi: stated}, hours=imported)
    numbered = vessels_table({mmsi: Vessel(mmsi=mmsi, imo=HAMMERSHUS_IMO)}, hours=imported, mrv_reports=reports)
    scores = {
        "Hullwise, her particulars": own(particulars),
        "Hullwise, MMSI alone": own(vessels_table({}, hours=imported)),
        "Hullwise, IMO number and workbook": own(numbered, calibrate(hours, numbered, {}, mrv_reports=reports)),
    }
    for name, model in rivals.items():
        _, all_kg = model(hours, particulars)
        scores[name] = against(np.nansum(all_kg[hours["sog_kn"] > 0.5]), np.nansum(all_kg), hours["sog_kn"].sum())
    return pd.DataFrame(scores).T


def show(title: str, table: pd.DataFrame | pd.Series) -> None:
    print(f"\n{title}\n{table.round(2).to_string()}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--shared", type=Path, default=Path(__file__).parents[2] / "shared")
    shared = parser.parse_args().shared
    rivals = {"cetos, own guesses": cetos_model(True), "cetos, our particulars": cetos_model(False)}
    models = {"Hullwise": hullwise_model, **rivals}

    seen, seen_ships = load_sightings(shared)
    ratios = {name: sighting_ratios(seen, seen_ships, model) for name, model in models.items()}
    scores = pd.DataFrame({name: score_sightings(seen, own) for name, own in ratios.items()})
    show("Sightings against MRV 2018, with 9 % for fouling (target 0.9 to 1.1; median error 0.18)", scores)

    noon, fleet = load_fleet(shared)
    first_year = {name: fleet_sums(noon[noon["days"] < 365], fleet, model) for name, model in models.items()}
    scores = pd.DataFrame({name: ratio_by(sums, "kind") for name, sums in first_year.items()})
    show("Real fleet, first year out of dock, main engines (target 0.85 to 1.15)", scores)

    reports = read_mrv(shared / "samples/mrv/2021.xlsx")
    title = "Hammershus against MRV 2021 (targets: under way 0.9 to 1.1; berth 0.67 to 1.5; workbook 0.97 to 1.03)"
    show(title, score_hammershus(shared, reports, rivals))

    show("Sightings: what each mend is worth", score_causes(seen, seen_ships))
    show("Sightings: the short ships' excess, leaving out one ship at a time", cross_validate_excess(seen, seen_ships))
    by_ship = score_ranges(seen, ratios["Hullwise"], fleet_sums(noon, fleet, hullwise_model), reports)
    show("Ranges: half the 90 % range, as a share", by_ship)
    show("Ships taken for container ships", score_types(seen, shared, reports))


if __name__ == "__main__":
    main()
