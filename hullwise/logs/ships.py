"""Part the rows of one file among the ships that they belong to."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.errors import InputError
from hullwise.identity import Register, imo_in, mmsi_in, plain_name
from hullwise.reading.report import Reading, count_of, joined

_LABELS = ["mmsi", "imo", "ship_name"]
_MOST_NAMED = 10


class _Named(NamedTuple):
    """What a row says of its ship."""

    mmsi: int | None = None
    imo: int | None = None
    name: str | None = None

    def __str__(self) -> str:
        numbers = [f"MMSI {self.mmsi}"] * bool(self.mmsi) + [f"IMO {self.imo}"] * bool(self.imo)
        return " ".join([f'"{self.name}"'] * bool(self.name) + numbers) or "no ship"


class NoShipError(InputError):
    """Neither the file nor its place tells whose rows it holds."""


def names_ships(sheets: list[Reading]) -> bool:
    """Whether the list of ships has a say in whose rows these are."""
    return len(sheets) > 1 or any(name in sheet.frame for sheet in sheets for name in _LABELS)


def split_by_ship(
    path: Path, sheets: list[Reading], register: Register, owner: int | None
) -> tuple[dict[int, list[Reading]], Reading]:
    """Each ship's sheets, and an account without rows of the whole file.

    A row goes by its MMSI, IMO number or name, else by its sheet's name. A file of one ship goes to `owner`, the ship
    of its folder, unless it shows that it is another's. Rows of ships that are not listed are left out and named.
    """
    by_sheet = any(register.named_by(sheet.sheet) in register.by_mmsi for sheet in sheets if sheet.sheet)
    rows = [_identities(sheet, by_sheet) for sheet in sheets]
    named = list(dict.fromkeys(who for _, identities in rows for who in identities if any(who)))
    hulls = _hulls(named, register)
    if len(set(hulls.values())) > 1 or owner is None:
        # With no ship listed, every ship is taken, as in AIS.
        ships = {who: register.find(*who) or _unlisted(who, register, owner) for who in named}
        ships = {
            who: next(filter(None, (ships[one] for one in named if hulls[one] == hulls[who])), None) for who in named
        }
        if len(set(hulls.values())) == 1:
            ships[_Named()] = ships[named[0]]
        if not any(ships.values()):
            raise _no_ship(path, named, hulls)
        remarks = []
    else:
        remarks = _check_owner(path, named, register, owner)
        ships = dict.fromkeys([*named, _Named()], owner)
    account = _account(sheets, remarks)
    found: dict[int, list[Reading]] = {}
    left_out: Counter[str] = Counter()
    for sheet, (codes, identities) in zip(sheets, rows, strict=True):
        mmsis = np.array([-1 if (ship := ships.get(who)) is None else ship for who in identities], np.int64)[codes]
        for who, count in zip(identities, np.bincount(codes, minlength=len(identities)), strict=True):
            left_out[str(who)] += int(count) * (ships.get(who) is None)
        for mmsi in np.unique(mmsis[mmsis >= 0]).tolist():
            own = sheet.frame[mmsis == mmsi].drop(columns=_LABELS, errors="ignore")
            part = replace(sheet, frame=own, counts=Counter(), remarks=[], used=dict(sheet.used), mmsi=mmsi)
            found.setdefault(mmsi, []).append(part)
    if left_out := +left_out:
        account.counts["rows_of_other_ships"] = left_out.total()
        account.remarks.append(
            f"{count_of(left_out.total(), 'row')} left out for being of no ship in fleet.toml: {_few(list(left_out))}. "
            "To use them, correct the spelling, or give a [[vessels]] entry that name, imo or mmsi."
        )
    return found, account


def only_ship(path: Path, sheets: list[Reading]) -> int | None:
    """The MMSI that a file of one ship gives, if any. A file of several ships is refused."""
    named = list(dict.fromkeys(who for sheet in sheets for who in _identities(sheet, False)[1] if any(who)))
    hulls = _hulls(named, Register(()))
    if len(set(hulls.values())) > 1:
        problem = f"it holds rows of several ships: {_few([str(who) for who in named])}"
        raise InputError(path, problem, "Put it in a home's inbox/logs, which parts it by ship.")
    return next((who.mmsi for who in named if who.mmsi), None)


def _identities(sheet: Reading, by_sheet: bool) -> tuple[np.ndarray, list[_Named]]:
    """Each row's place in a list of identities, and that list."""
    unnamed = _from_cells(None, None, sheet.sheet) if by_sheet else _Named()
    cells = sheet.frame[[name for name in _LABELS if name in sheet.frame]]
    if cells.empty:
        return np.zeros(len(cells), int), [unnamed] * bool(len(cells))
    # A name that is written once above each ship's rows, as in a merged cell, holds for them all.
    if (stated := cells.notna().any(axis=1)).mean() <= 0.5 and not cells[stated].duplicated().any():
        cells = cells.groupby(stated.cumsum().to_numpy()).ffill()
    codes = cells.groupby(list(cells), dropna=False, sort=False).ngroup().to_numpy()
    firsts = cells.iloc[np.unique(codes, return_index=True)[1]].astype(object).reindex(columns=_LABELS)
    found = [_from_cells(*row) for row in firsts.itertuples(index=False)]
    return codes, [who if any(who) else unnamed for who in found]


def _from_cells(mmsi: object, imo: object, name: object) -> _Named:
    """A column headed "Vessel" may hold a number in place of a name."""
    text = "" if pd.isna(name) else str(name)
    has_name = plain_name(text) and not (mmsi_in(text) or imo_in(text))
    return _Named(mmsi_in(mmsi) or mmsi_in(text), imo_in(imo) or imo_in(text), text if has_name else None)


def _hulls(named: list[_Named], register: Register) -> dict[_Named, object]:
    """One key for all identities of a hull. A name alone belongs with the number that stands beside it elsewhere."""
    numbers = {who: register.find(*who) or who.imo or who.mmsi for who in named}
    by_name = {plain_name(who.name): number for who, number in numbers.items() if who.name and number}
    return {who: numbers[who] or by_name.get(name := plain_name(who.name or ""), name) for who in named}


def _unlisted(who: _Named, register: Register, owner: int | None) -> int | None:
    return who.mmsi if who.mmsi == owner or not register.by_mmsi else None


def _check_owner(path: Path, named: list[_Named], register: Register, owner: int) -> list[str]:
    """Refuse one ship's rows in another's folder. A name that only differs may be an old one, and gets a remark."""
    for who in named:
        other = register.find(*who) or who.mmsi
        if other and owner and other != owner:
            problem = f"its rows are of {who}, but it is in the folder of {owner}"
            raise InputError(path, problem, f"Move it to inbox/{_source(path)}/{other}/, or remove that column.")
        if not other and who.imo and owner in register.by_imo.values():
            problem = f"its rows are of {who}, but ship {owner} has another IMO number"
            raise InputError(path, problem, "Move it to that ship's folder, or correct imo in fleet.toml.")
    strange = [who for who in named if who.name and not register.find(*who) and owner in register.by_name.values()]
    return [f"Its rows are of {strange[0]}, and were taken for {owner}, whose name differs."] if strange else []


def _source(path: Path) -> str:
    return next((folder.name for folder in path.parents if folder.parent.name == "inbox"), "logs")


def _no_ship(path: Path, named: list[_Named], hulls: dict[_Named, object]) -> InputError:
    if not named:
        return NoShipError(path, "it names no ship", "Give it a column of names, IMO numbers or MMSIs.")
    first, several = named[0], len(set(hulls.values())) > 1
    key = f"mmsi = {first.mmsi}" if first.mmsi else f"imo = {first.imo}" if first.imo else f'name = "{first.name}"'
    names = _few([str(who) for who in named])
    problem = f"it holds rows of several ships, {names}, and none is listed" if several else f"{names} is not listed"
    cure = f"In fleet.toml, give each ship that you want a [[vessels]] entry with her key, such as {key}."
    return InputError(path, problem, cure + " If these are no ships, map ship_name = []." * key.startswith("name"))


def _few(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _account(sheets: list[Reading], remarks: list[str]) -> Reading:
    account = joined([replace(sheet, frame=pd.DataFrame()) for sheet in sheets])
    return replace(account, counts=Counter(account.counts), remarks=[*account.remarks, *remarks])
