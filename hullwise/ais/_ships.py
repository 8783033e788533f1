"""Which ship each row is of, where the file names her by a former MMSI, by other means, or not at all."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from hullwise.ais._lines import as_text
from hullwise.ais._reports import Flags, Integers
from hullwise.bearings import Floats
from hullwise.identity import Register, imo_in, mmsi_in, plain_name

_NAMING = ("source_id", "imo", "ship_name", "track_name")
_NO_NAME = re.compile(r"|unknown|undefined|none|null|nan?")
_MOST_NAMES = 1000


@dataclass
class Sightings:
    """What a file says of the ships that it does not name by a listed MMSI."""

    by_label: bool = False
    """Some rows have no MMSI."""
    matched: bool = False
    """Some of those found their ship."""
    unmatched: set[str] = field(default_factory=set)
    owned: set[tuple[str, str]] = field(default_factory=set)
    """Each kind of label, and its value, on the rows that went to the folder's ship."""
    others: set[tuple[int, int, float]] = field(default_factory=set)
    """The MMSI, IMO number and length of unlisted ships."""

    def update(self, more: "Sightings") -> None:
        self.by_label |= more.by_label
        self.matched |= more.matched
        self.others |= more.others
        if len(self.unmatched) + len(self.owned) < _MOST_NAMES:
            self.unmatched |= more.unmatched
            self.owned |= more.owned

    def note_others(self, mmsi: Integers, labels: dict[str, pa.Array], label_at: Integers, rows: Flags) -> None:
        if "imo" in labels and "length_overall_m" in labels:
            pairs = np.unique((label_at[rows].astype(np.int64) << 30) | mmsi[rows])
            said = (as_text(labels[name].take(pairs >> 30)).to_pylist() for name in ("imo", "length_overall_m"))
            for ship, imo, length in zip((pairs & (1 << 30) - 1).tolist(), *said, strict=True):
                if length and (number := imo_in(imo)):
                    self.others.add((ship, number, float(length)))

    def rivals(self) -> list[str]:
        """The labels that show the rows of one folder to be of several ships."""
        by_kind = ([value for kind, value in sorted(self.owned) if kind == name] for name in _NAMING)
        return next((values for values in by_kind if values), [])[:3] if self.owned else []


@dataclass(frozen=True)
class Ships:
    """With none `listed`, every ship is kept. `owner` is the one that the file's folder points to."""

    listed: tuple[int, ...]
    register: Register
    owner: int | None = None

    def is_listed(self, mmsi: Integers) -> Flags:
        return np.isin(mmsi, self.listed) if self.listed else np.ones(len(mmsi), bool)

    def of_rows(
        self, stated: Floats, labels: dict[str, pa.Array], label_at: Integers, seen: Sightings
    ) -> tuple[Integers, Flags]:
        """Each row's present MMSI, or 0; and the rows that name a ship who is not known."""
        mmsi = np.where((stated > 0) & (stated < 1e9) & (stated == np.floor(stated)), stated, 0).astype(np.int64)
        for former, present in self.register.by_mmsi.items():
            if former != present:
                mmsi[mmsi == former] = present
        unmatched = np.isnan(stated)
        if unmatched.any():
            seen.by_label = True
            used, at = np.unique(label_at[unmatched], return_inverse=True)
            texts = [
                as_text(labels[name].take(used)).to_pylist() if name in labels else [""] * len(used) for name in _NAMING
            ]
            found = np.array([self._find(said, seen) for said in zip(*texts, strict=True)])[at]
            seen.matched = bool((found > 0).any())
            mmsi[unmatched], unmatched[unmatched] = found.clip(0), found < 0
        return mmsi, unmatched

    def _find(self, said: tuple[str, ...], seen: Sightings) -> int:
        """The ship; 0 if nothing names one; -1 if she is not known."""
        source_id, imo_text, name, track_name = said
        register, imo, name = self.register, imo_in(imo_text), "" if _NO_NAME.fullmatch(plain_name(name)) else name
        ship = (
            register.find(imo=imo, name=name)
            or register.find(mmsi_in(source_id), imo_in(source_id), source_id)
            or (None if self.owner else register.find(name=track_name))
        )
        if self.owner and ship in (None, self.owner):
            labels = zip(_NAMING, (source_id, str(imo or ""), plain_name(name).upper()), strict=False)
            seen.owned |= {(kind, value) for kind, value in labels if value}
            return self.owner
        if not ship and (label := name or (imo and f"IMO {imo}") or source_id):
            seen.unmatched.add(label)
            return -1
        return ship or 0
