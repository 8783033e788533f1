"""The `vessels` table: what is stated, else what the EU's reports or AIS say, else an estimate, each marked."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hullwise.fuel._design import designed, remarks
from hullwise.fuel._dimensions import fill_dimensions, fill_reported_size, fill_type, has_size, is_fast_ferry, misfits
from hullwise.fuel._sheet import Sheet
from hullwise.fuel.settings import Particulars
from hullwise.fuel.ship_types import USUAL
from hullwise.fuel.sightings import sightings
from hullwise.fuel.tables import PARTICULARS, VESSELS
from hullwise.physics.engines import FUELS

# IMO numbers were given out in order, so they tell an engine's era to within some years. A rule of thumb.
_BUILT_BY_IMO = {5e6: 1960, 7e6: 1970, 8e6: 1982, 9e6: 1992, 9.2e6: 2000, 9.5e6: 2010, 9.8e6: 2018, 1e7: 2025}
_USUAL_FUELS = ("lng", "hfo", "lfo", "mdo")
_NO_SIZE = (
    "Neither AIS nor fleet.toml gives the ship's size, so its power and fuel cannot be estimated. "
    "State length_overall_m and beam_m."
)


def describe(mmsi: int = 0, **stated: Any) -> pd.DataFrame:
    """A `vessels` table of one ship, from any particulars under their `fleet.toml` names; the rest is estimated."""
    return vessels_table({mmsi: Particulars(**stated)})


def vessels_table(
    stated: Mapping[int, Particulars],
    static: pd.DataFrame | None = None,
    hours: pd.DataFrame | None = None,
    others: Iterable[int] = (),
    mrv_reports: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A row for each ship in `stated`, in `static` (a row a ship), in `hours` or in `others`, in order of MMSI.

    A ship that has a row in `mrv_reports` under her IMO number takes her type and her fuel from the latest.
    """
    seen = sightings(static, hours)
    mmsi = np.array(sorted({*stated, *seen.index, *others}), dtype=np.int64)
    if not len(mmsi):
        return VESSELS.empty()
    seen = seen.reindex(mmsi)
    sheet = _stated_sheet([stated.get(number) for number in mmsi])
    sheet.fill("name", seen["name"].to_numpy(dtype=object), "ais")
    stated_imo = pd.Series([getattr(stated.get(number), "imo", None) for number in mmsi], mmsi, dtype=float)
    seen["imo"] = stated_imo.fillna(seen["imo"].astype(float))
    sheet.fill(
        "built", np.interp(seen["imo"], list(_BUILT_BY_IMO), list(_BUILT_BY_IMO.values()), np.nan, np.nan), digits=4
    )
    fill_reported_size(sheet, seen)
    if mrv_reports is not None and len(mrv_reports):
        _fill_verified(sheet, seen, mrv_reports)
    sheet.fill("name", mmsi.astype(str))
    fill_type(sheet, seen)

    sized = has_size(sheet)
    parts = [_rows(sheet, np.arange(len(mmsi)), _NO_SIZE)[~sized]]
    for kind in np.unique(sheet["type"][sized]):
        rows = np.flatnonzero(sized & (sheet["type"] == kind))
        part = sheet.part(rows)
        fill_dimensions(part, seen.iloc[rows], USUAL[kind])
        problems = misfits(part)
        parts.append(_rows(sheet.part(rows), rows, problems)[problems != ""])
        if len(sound := np.flatnonzero(problems == "")):
            part = designed(part.part(sound), seen.iloc[rows[sound]], kind)
            parts.append(_rows(part, rows[sound], remarks(part, kind)))
    table = pd.concat(parts).sort_index()
    flagged = [getattr(stated.get(number), "simulated", False) for number in mmsi]
    known = {name: seen[name].to_numpy(dtype=object) for name in ("imo", "callsign", "ais_ship_type")}
    simulated = np.array(flagged) | [name.lower().startswith("simulated") for name in table["name"]]
    return VESSELS.conform(pd.concat([table, pd.DataFrame({"mmsi": mmsi, "simulated": simulated, **known})], axis=1))


def _fill_verified(sheet: Sheet, seen: pd.DataFrame, reports: pd.DataFrame) -> None:
    own = reports[reports["imo"].isin(seen["imo"].dropna())].sort_values("year")
    own = own.assign(imo=own["imo"].astype(float), co2_per_fuel=own["co2_t"] / own["fuel_t"].where(own["fuel_t"] > 0))
    latest = own.groupby("imo").last().reindex(seen["imo"])
    sheet.fill("name", latest["name"].to_numpy(dtype=object), "mrv")
    # The reports count fast ferries as ro-pax ships.
    sheet.fill("type", np.where(is_fast_ferry(sheet, seen), None, latest["type"].to_numpy(dtype=object)), "mrv")
    # The fuel whose carbon is nearest to that of the year's mix. Some reports give a ratio that no such mix has.
    carbon = np.array([FUELS[fuel].co2_per_fuel for fuel in _USUAL_FUELS])
    off = np.abs(latest["co2_per_fuel"].to_numpy(dtype=float)[:, None] - carbon)
    sheet.fill("fuel", np.where(off.min(axis=1) < 0.2, np.array(_USUAL_FUELS)[off.argmin(axis=1)], None), "mrv")


def _stated_sheet(ships: list[Particulars | None]) -> Sheet:
    rows = [{} if ship is None else _flat(ship) for ship in ships]
    values = {
        column.name: np.array([row.get(column.name) for row in rows], dtype=object if column.kind == "text" else float)
        for column in PARTICULARS
    }
    return Sheet(values, {name: np.where(pd.isna(column), "", "stated") for name, column in values.items()})


def _flat(ship: Particulars) -> dict[str, Any]:
    values = {name: getattr(ship, name) for name in Particulars.model_fields}
    for consumer in ("aux", "boiler"):
        loads = values.pop(f"{consumer}_power_kw") or ()
        values |= {f"{consumer}_{mode}_kw": load for mode, load in loads}
    return values


def _rows(sheet: Sheet, index: np.ndarray, note: Any) -> pd.DataFrame:
    sources = {
        f"{name}_source": np.where(source == "", np.array(None), source) for name, source in sheet.sources.items()
    }
    columns = {**sheet.values, **sources, "note": np.broadcast_to(np.array(note, dtype=object), len(index))}
    # One block of objects, which is far quicker to join than a hundred typed columns.
    return pd.DataFrame(np.array(list(columns.values()), dtype=object).T, index, list(columns), dtype=object)
