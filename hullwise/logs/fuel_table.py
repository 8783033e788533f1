"""Join reports to their fuel, where that stands in a second table or on rows of its own."""

import re
from contextlib import suppress
from fnmatch import fnmatch
from functools import lru_cache
from pathlib import Path

import pandas as pd

from hullwise.errors import InputError
from hullwise.identity import plain_name
from hullwise.logs.derived import add_heating_value, column
from hullwise.logs.fuels import heating_value_mj_kg
from hullwise.logs.layouts import BUNKER_REPORT, FUEL_TABLE
from hullwise.logs.settings import FuelTableSettings
from hullwise.reading.columns import KIND_MARK, VOLUME_SUFFIX
from hullwise.reading.report import Reading, count_of, joined
from hullwise.reading.table import read_table
from hullwise.reading.text import decode

_MAIN = re.compile(r"m ?e\b|main|propul")
_AUX = re.compile(r"a ?e\b|d ?g\b|aux(?!.*boiler)|.*generator")


def is_fuel_table(path: Path, settings: FuelTableSettings | None) -> bool:
    return bool(settings and settings.file and fnmatch(path.name.casefold(), Path(settings.file).name.casefold()))


def fuel_files(reports: Path, settings: FuelTableSettings | None) -> list[Path]:
    """The files that hold the fuel of these reports."""
    if settings is None or settings.file is None:
        return [reports] if settings else []
    return sorted(path for path in reports.parent.glob("[!.~]*") if is_fuel_table(path, settings) and path.is_file())


def read_fuel_table(path: Path, settings: FuelTableSettings) -> Reading:
    """A row for each report and fuel."""
    return joined(read_table(path, FUEL_TABLE, settings))


def join_fuel(path: Path, sheets: list[Reading], settings: FuelTableSettings) -> None:
    """Give each report with a `report_id` the sum of its fuels, and its main engines' fuel by type."""
    keyed = [sheet for sheet in sheets if "report_id" in sheet.frame]
    if not keyed:
        for sheet in sheets:
            if not any(name.startswith("main_fuel") for name in sheet.frame):
                sheet.remarks.append("It was not joined to the fuel table: map report_id to the key that they share.")
        return
    if not (files := fuel_files(path, settings)):
        cure = "Put it there, or correct `file` under [log.fuel_table] in fleet.toml."
        raise InputError(path, f'its fuel table "{settings.file}" is not in its folder', cure)
    tables = []
    for file in files:
        try:
            tables.append(read_fuel_table(file, settings))
        except InputError as error:
            raise InputError(path, f"in its fuel table {error.describe(file.name)}", "") from None
    # Exports that overlap repeat whole reports, and the later file's rows stand.
    rows = pd.concat([table.frame.assign(file=at) for at, table in enumerate(tables)], ignore_index=True)
    if "report_id" not in rows:
        return
    names = ", ".join(file.name for file in files)
    for sheet in keyed:
        by = ["report_id", *[name for name in ("mmsi", "imo", "ship_name") if name in rows and name in sheet.frame][:1]]
        keys = _keys(sheet.frame, by)
        if (shared := sheet.frame["time"].groupby(keys).nunique() > 1).any():
            problem = f'reports of different times share the key "{shared.idxmax()}", so their fuel cannot be told'
            raise InputError(path, problem, "Map report_id to a column that is different for every report.")
        fuel = _by_report(rows, _keys(rows, by)).reindex(keys).set_axis(sheet.frame.index)
        for name in fuel:
            sheet.frame[name] = column(sheet.frame, name).fillna(fuel[name])
        sheet.used["main_fuel_kg"] = f"{tables[0].used.get('main_fuel_kg')} of {names}"
        if lacking := int(fuel.isna().all(axis=1).sum()):
            sheet.remarks.append(f"{names} has no fuel for {lacking:,} of its {count_of(len(fuel), 'report')}.")


def sum_rows_by_fuel(reading: Reading, usual_mj_kg: float) -> None:
    """Where a report has a row for each of its fuels, give each of those rows their sum and their mix."""
    log = reading.frame
    amounts = [name for name in log if re.fullmatch(rf"(main|aux)_fuel_kg(_h)?({VOLUME_SUFFIX})?", name)]
    if "fuel_type" not in log or not amounts or log["time"].is_unique:
        return
    # A row that repeats the amounts under another fuel's name corrects that name.
    rows = log.drop_duplicates(["time", "fuel_type"], keep="last").drop_duplicates(["time", *amounts], keep="last")
    if (rows := rows[rows["time"].duplicated(keep=False)].copy()).empty:
        return
    add_heating_value(rows, usual_mj_kg)
    rows["energy"] = rows[amounts[0]] * rows["fuel_heating_value_mj_kg"].fillna(usual_mj_kg)
    sums = rows.groupby("time")[[*amounts, "energy"]].sum(min_count=1)
    sums["fuel_heating_value_mj_kg"] = sums.pop("energy") / sums[amounts[0]].where(lambda amount: amount > 0)
    is_summed = log["time"].isin(sums.index)
    for name in sums:
        log[name] = column(log, name).mask(is_summed, log["time"].map(sums[name]))
    log["fuel_type"] = log["fuel_type"].mask(is_summed)
    reading.remarks.append(f"The fuel of {count_of(len(sums), 'report')} is the sum of a row for each type.")


def bunker_reports(reports: Path) -> tuple[Path, ...]:
    """The bunker reports of DNV's OVD that lie beside a file, or are that file."""
    return _bunker_reports(reports.parent, reports.parent.stat().st_mtime_ns)


@lru_cache(maxsize=64)
def _bunker_reports(folder: Path, _changed_ns: int) -> tuple[Path, ...]:
    found = []
    for path in sorted(folder.glob("[!.~]*.[cCtT][sSxX][vVtT]")):
        with suppress(OSError), path.open("rb") as file:
            found += [path] * bool(
                re.search(r"(?i)bdn.?number.*bunker.?del|bunker.?del.*bdn.?number", decode(file.read(4000)))
            )
    return tuple(found)


def join_delivery_notes(path: Path, reading: Reading) -> None:
    """Where reports name their fuel by its delivery note, take its heating value from the bunker report."""
    log = reading.frame
    if not (notes := [name for name in log if re.fullmatch(r"bdn\d", name) and log[name].notna().any()]):
        return
    tables = [table.frame for file in bunker_reports(path) for table in read_table(file, BUNKER_REPORT)]
    bunkers = pd.concat([pd.DataFrame({"bdn_number": []}), *tables], ignore_index=True)
    add_heating_value(bunkers, float("nan"))
    ship = ["imo"] * ("imo" in log and "imo" in bunkers)
    by_note = bunkers["fuel_heating_value_mj_kg"].groupby(_keys(bunkers, ["bdn_number", *ship])).last()
    total, prefix = column(log, "main_fuel_kg"), "main_fuel_kg" + KIND_MARK
    parts = {name.removeprefix(prefix): log[name] for name in log if name.startswith(prefix)}
    parts["bdn1"] = total - sum(parts.values())
    energy = 0 * total
    for kind, mass in parts.items():
        value = _keys(log, [kind, *ship]).map(by_note).astype(float) if kind in notes else heating_value_mj_kg(kind)
        energy += (mass * value).mask(mass < 1, 0)
    log["fuel_heating_value_mj_kg"] = energy / total.where(total > 0)
    if unknown := int((energy.isna() & (total > 0)).sum()):
        reading.remarks.append(
            f"The fuel of {count_of(unknown, 'report')} is taken to be the ship's usual one: its delivery note is in "
            "no bunker report in the same folder."
        )


def _keys(rows: pd.DataFrame, by: list[str]) -> pd.Series:
    """A spreadsheet may have turned 00501 into 501 or 501.0 in one table and not in the other."""
    keys = rows[by[0]].astype("str").str.casefold().str.replace(r"^0+(?=\d)|[.,]0+$", "", regex=True)
    return keys + " " + rows[by[1]].astype("str").map(plain_name, na_action="ignore") if by[1:] else keys


def _by_report(rows: pd.DataFrame, keys: pd.Series) -> pd.DataFrame:
    rows = rows[rows["file"] == rows["file"].groupby(keys).transform("max")].copy()
    main = next((name for name in ("main_fuel_kg", "main_fuel_kg" + VOLUME_SUFFIX) if name in rows), "main_fuel_kg")
    amount = column(rows, main)
    if "consumer" in rows:
        words = rows["consumer"].astype("str").str.casefold().str.replace(r"[\W\d_]+", " ", regex=True).fillna("main")
        rows[main.replace("main", "aux")] = amount.where(words.map(_AUX.match).notna())
        rows[main] = amount = amount.where(words.map(_MAIN.match).notna())
    add_heating_value(rows, float("nan"))
    heating = rows["fuel_heating_value_mj_kg"]
    sums = [name for name in rows if name.startswith(("main_fuel_kg", "aux_fuel_kg"))]
    fuel = rows[sums].groupby(keys).sum(min_count=1)
    if not any(KIND_MARK in name for name in sums):
        known = amount.where(heating.notna()).groupby(keys).sum()
        fuel["fuel_heating_value_mj_kg"] = (amount * heating).groupby(keys).sum() / known.where(known > 0)
    return fuel
