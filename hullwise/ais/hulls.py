"""One hull under several MMSIs, as after a change of flag, known by her IMO number and her size."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from hullwise.ais._sql import literal_paths, statement
from hullwise.ais.static import most_credible

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from hullwise.settings import Vessel

_PLACEHOLDER_IMO = 1234567  # Its check digit happens to be right.
_MOST_SENDERS = 6
_TELLING = ("imo", "length_overall_m", "beam_m")


@dataclass(frozen=True)
class Sender:
    """What an MMSI has sent of itself; 0 for no size. `rivals` sent the same IMO number at the same time."""

    mmsi: int
    imo: int
    length_m: float = 0
    beam_m: float = 0
    months: list[str] = field(default_factory=list)
    rivals: list[int] = field(default_factory=list)


def summarise(connection: "DuckDBPyConnection", days: Sequence[Path], target: Path) -> None:
    """Keep the little of cleaned days that `senders` needs."""
    connection.execute(statement("ais_senders"), {"days": literal_paths(days), "target": str(target)})


def senders(connection: "DuckDBPyConnection", summaries: Sequence[Path], vessels: Sequence["Vessel"]) -> list[Sender]:
    """The MMSIs that have an IMO number, and are listed or share it; the one heard first comes first."""
    from hullwise.ais.monthly import static_data

    if not summaries:
        return []
    ships = most_credible(static_data(connection, summaries), _TELLING)
    stated = ships["mmsi"].map({ship.mmsi: ship.imo for ship in vessels if ship.imo}).astype("Int64")
    ships = ships.assign(imo=stated.fillna(ships["imo"])).dropna(subset="imo")
    listed = ships["mmsi"].isin([ship.mmsi for ship in vessels]) | ships["imo"].isin(
        [ship.imo or 0 for ship in vessels]
    )
    sharing = ships.groupby("imo")["mmsi"].transform("size").between(2, _MOST_SENDERS)
    ships = ships[(listed | sharing) & (ships["imo"] != _PLACEHOLDER_IMO)].set_index("mmsi")
    wanted = {"summaries": literal_paths(summaries), "ships": ships.index.tolist(), "imos": ships["imo"].tolist()}
    heard = connection.execute(statement("ais_rivals"), wanted).fetchall() if len(ships) else []
    said = ships[list(_TELLING)].fillna(0).to_dict("index")
    return [
        Sender(mmsi, int(said[mmsi]["imo"]), said[mmsi]["length_overall_m"], said[mmsi]["beam_m"], months, rivals)
        for mmsi, months, rivals in heard
    ]


def imo_owners(heard: Sequence[Sender], vessels: Sequence["Vessel"]) -> dict[int, int]:
    """The listed ship that each IMO number points to, be it stated or sent."""
    sent = {sender.mmsi: sender.imo for sender in heard}
    owners = defaultdict(set)
    for ship in vessels:
        if not ship.imo and ship.mmsi in sent:
            owners[sent[ship.mmsi]].add(ship.mmsi)
    stated = {ship.imo: ship.mmsi for ship in vessels if ship.imo}
    return {imo: min(ships) for imo, ships in owners.items() if len(ships) == 1} | stated


def unlisted_namesakes(
    others: Iterable[Sequence[float]], heard: Sequence[Sender], vessels: Sequence["Vessel"]
) -> list[int]:
    """Of `others`, each an MMSI, an IMO number and a length, the MMSIs that seem to be of a listed hull."""
    owners, lengths = imo_owners(heard, vessels), {sender.mmsi: sender.length_m for sender in heard}
    claims = [(int(mmsi), owners[int(imo)], length_m) for mmsi, imo, length_m in others if int(imo) in owners]
    # Of those who claim a ship that was never heard herself, the smaller ones are her tenders.
    lengths = {owner: length_m for _, owner, length_m in sorted(claims, key=lambda claim: claim[2])} | lengths
    return sorted({mmsi for mmsi, owner, length_m in claims if _alike(length_m, lengths[owner])})


def join_hulls(heard: Sequence[Sender], vessels: Sequence["Vessel"]) -> tuple[dict[int, int], dict[int, str]]:
    """The MMSI that each joined one is filed under, and what to tell the user of it.

    A hull keeps the MMSI whose entry has events, else the one listed first, else the one heard first.
    """
    listed = {ship.mmsi: ship for ship in vessels}
    rank = {ship.mmsi: (not ship.events, -len(ship.model_fields_set), at) for at, ship in enumerate(vessels)}
    sending = {sender.mmsi for sender in heard}
    silent = [Sender(ship.mmsi, ship.imo) for ship in vessels if ship.imo and ship.mmsi not in sending]
    by_imo = defaultdict(list)
    for sender in sorted([*heard, *silent], key=lambda sender: rank.get(sender.mmsi, (True, 1, 0))):
        by_imo[sender.imo].append(sender)
    links, remarks = {}, {}
    for imo, sharing in by_imo.items():
        hulls: list[list[Sender]] = []
        for sender in sharing:
            hull = next((hull for hull in hulls if all(_is_one_hull(sender, other) for other in hull)), None)
            if hull is None:
                hulls.append([sender])
                continue
            key = hull[0].mmsi
            said = f"MMSI {sender.mmsi} has the IMO number {imo} and the size of {key}"
            cure = (
                f"Give {key} `former_mmsi = [{sender.mmsi}]` in fleet.toml, and move the other entry's settings there."
            )
            if sender.mmsi in listed and listed[sender.mmsi].events:
                remarks[sender.mmsi] = f"{said}, but both have events, so they are kept apart. {cure}"
                continue
            hull.append(sender)
            links[sender.mmsi] = key
            remarks[sender.mmsi] = f"{said}, so its AIS is filed there." + f" {cure}" * (sender.mmsi in listed)
    return links, remarks


def _is_one_hull(sender: Sender, other: Sender) -> bool:
    """A tender sends her mother ship's number, but not her size. A ship not yet heard has only the stated number."""
    if not (sender.months and other.months):
        return True
    same_beam = _alike(sender.beam_m, other.beam_m) or not (sender.beam_m and other.beam_m)
    return _alike(sender.length_m, other.length_m) and same_beam and other.mmsi not in sender.rivals


def _alike(size_m: float, other_m: float) -> bool:
    """Crews enter whole metres from the antenna, and do so anew with each transponder."""
    return bool(size_m and other_m and abs(size_m - other_m) <= max(2, 0.02 * other_m))
