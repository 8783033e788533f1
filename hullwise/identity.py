"""Which ship of `fleet.toml` an MMSI, an IMO number or a name stands for."""

import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hullwise.settings import Vessel

IDENTITY_SETTINGS = ("vessels.mmsi", "vessels.former_mmsi", "vessels.imo", "vessels.name")
"""What an asset must declare to use a `Register`."""

_PREFIX = re.compile(r"^(m[/.]? ?[vtsf]|s[/.]?s|n[/.]?[tm]|[rf][/.]?v)[. _-]+(?=\w)")
# Letters that Unicode does not take apart into a plain letter and an accent, as AIS spells them.
_LETTERS = str.maketrans({"æ": "ae", "ø": "o", "œ": "oe", "ð": "d", "þ": "th", "ł": "l", "đ": "d", "ı": "i"})
_DIGRAPHS = str.maketrans({"ø": "oe", "ö": "oe", "å": "aa", "ä": "ae", "ü": "ue"})


def plain_name(name: str) -> str:
    """A name without case, accents, punctuation or a prefix such as M/V."""
    text = unicodedata.normalize("NFKD", name.strip().casefold().translate(_LETTERS))
    return "".join(filter(str.isalnum, _PREFIX.sub("", text)))


def mmsi_in(text: object) -> int | None:
    """The one number of nine digits in a cell or a folder's name, as in `219026000 Hammershus`."""
    return _one_number(text, 9)


def imo_in(text: object) -> int | None:
    """The one number of seven digits, as in `IMO 9812107`."""
    return _one_number(text, 7)


def _one_number(text: object, digits: int) -> int | None:
    # A spreadsheet may have put marks between the thousands.
    ungrouped = re.sub(r"(?<!\d)(\d{1,3})([\s,.'])(\d{3})\2(\d{3})(?!\d)", r"\1\3\4", str(text))
    numbers = re.findall(rf"(?<![0-9])[0-9]{{{digits}}}(?![0-9])", ungrouped)
    return int(numbers[0]) if len(numbers) == 1 and int(numbers[0]) >= 1_000_000 else None


class Register:
    """The listed ships by each of their identities. Every answer is a ship's present MMSI."""

    def __init__(self, vessels: Iterable["Vessel"]) -> None:
        vessels = tuple(vessels)
        self.by_mmsi = {mmsi: ship.mmsi for ship in vessels for mmsi in (*ship.former_mmsi, ship.mmsi)}
        self.by_imo = {ship.imo: ship.mmsi for ship in vessels if ship.imo}
        owners: dict[str, set[int]] = {}
        for ship in vessels:
            name = unicodedata.normalize("NFC", ship.name or "").casefold()
            for spelling in {plain_name(name), plain_name(name.translate(_DIGRAPHS))} - {""}:
                owners.setdefault(spelling, set()).add(ship.mmsi)
        # A name that two ships share points to neither.
        self.by_name = {name: min(ships) for name, ships in owners.items() if len(ships) == 1}

    def find(self, mmsi: int | None = None, imo: int | None = None, name: str | None = None) -> int | None:
        """The listed ship with this MMSI, present or former; else with this IMO number; else with this name.

        Names are reused, so a name counts only where no number shows that another hull is meant.
        """
        if ship := self.by_mmsi.get(mmsi or 0) or self.by_imo.get(imo or 0):
            return ship
        ship = self.by_name.get(plain_name(name or ""))
        return None if mmsi or (imo and ship in self.by_imo.values()) else ship

    def named_by(self, text: str) -> int | None:
        """The ship that a folder's or sheet's name points to. An MMSI is given back even if it is not listed."""
        mmsi = int(text) if re.fullmatch("[0-9]{1,9}", text) and int(text) in self.by_mmsi else mmsi_in(text)
        return self.find(mmsi, imo_in(text), text) or mmsi

    def key(self) -> list[list[tuple[object, int]]]:
        """Plain data that changes whenever an answer could."""
        return [sorted(ships.items()) for ships in (self.by_mmsi, self.by_imo, self.by_name)]
