"""The `vessels` table: what is stated, else what AIS says, else an estimate, each marked with its source."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from hullwise.fuel._design import designed, remarks
from hullwise.fuel._dimensions import fill_dimensions, fill_reported_size, fill_type, has_size, misfits
from hullwise.fuel._sheet import Sheet
from hullwise.fuel.settings import Particulars
from hullwise.fuel.ship_types import USUAL
from hullwise.fuel.sightings import sightings
from hullwise.fuel.tables import PARTICULARS, VESSELS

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
) -> pd.DataFrame:
    """A row for each ship in `stated`, in `static` (a row a ship), in `hours` or in `others`, in order of MMSI."""
    seen = sightings(static, hours)
    mmsi = np.array(sorted({*stated, *seen.index, *others}), dtype=np.int64)
    if not len(mmsi):
        return VESSELS.empty()
    seen = seen.reindex(mmsi)
    sheet = _stated_sheet([stated.get(number) for number in mmsi])
    sheet.fill("name", seen["name"].to_numpy(dtype=object), "ais")
    sheet.fill("name", mmsi.astype(str))
    fill_reported_size(sheet, seen)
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
