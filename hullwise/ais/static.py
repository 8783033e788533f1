"""Each ship's most credible static data, out of everything that it has sent."""

from collections.abc import Sequence

import pandas as pd

_VOTED = ("name", "imo", "callsign", "ais_ship_type", "length_overall_m", "beam_m")
_RARE_SHARE = 0.01


def most_credible(ais_static: pd.DataFrame, fields: Sequence[str] = _VOTED) -> pd.DataFrame:
    """One row a ship: for each field the value that most reports carried, the later one if they tie.

    `max_draught_m` is the deepest draught once the deepest 1 % of reports are set aside as slips of the keyboard.
    """
    ships = pd.DataFrame(index=pd.Index(ais_static["mmsi"].unique(), name="mmsi", dtype="int64").sort_values())
    for name in fields:
        votes = ais_static.groupby(["mmsi", name]).agg(reports=("reports", "sum"), last_time=("last_time", "max"))
        ranked = votes.sort_values(["reports", "last_time"], kind="stable").reset_index()
        ships[name] = ranked.drop_duplicates("mmsi", keep="last").set_index("mmsi")[name]
    loaded = ais_static.dropna(subset="draught_m").sort_values("draught_m", ascending=False)
    reports = loaded.groupby("mmsi")["reports"]
    usual = loaded[reports.cumsum() > _RARE_SHARE * reports.transform("sum")]
    ships["max_draught_m"] = usual.groupby("mmsi")["draught_m"].max()
    return ships.reset_index()
