"""What ships' own reports and tracks say about them, rounded so that one more month seldom changes it."""

import numpy as np
import pandas as pd

from hullwise.missing import column, or_else
from hullwise.physics.arrays import Values

TRACK_COLUMNS = ("mmsi", "sog_kn", "moving_sog_kn", "draught_m")
STATIC_COLUMNS = ("name", "imo", "callsign", "ais_ship_type", "length_overall_m", "beam_m")

_ON_PASSAGE_KN = 5.0
_HOURS_FOR_TOP_SPEED = 48
_HOURS_AT_ONCE = 500_000


def sightings(static: pd.DataFrame | None, hours: pd.DataFrame | None) -> pd.DataFrame:
    """By MMSI: the static columns, `deepest_draught_m`, `usual_draught_m`, `service_speed_kn` and `top_speed_kn`.

    `static` has a row for each ship, as from `hullwise.ais.static.most_credible`. `hours` has `TRACK_COLUMNS`, and
    may have `length_overall_m` and `beam_m`, which count where `static` has none.
    """
    nothing = pd.DataFrame({"mmsi": np.array([], dtype=np.int64)})
    static, hours = (nothing if frame is None else frame for frame in (static, hours))
    parts = len(hours) // _HOURS_AT_ONCE + 1
    part_of = hours["mmsi"].to_numpy(dtype=np.int64) % parts
    middle = pd.concat(_summed_up(hours[part_of == part]) for part in range(parts)).sort_index()

    seen = static.set_index("mmsi").reindex(columns=[*STATIC_COLUMNS, "max_draught_m"])
    seen = seen.reindex(seen.index.union(middle.index).rename("mmsi"))
    for name in ("length_overall_m", "beam_m"):
        seen[name] = seen[name].astype(float).fillna(middle[name].round(1))
    deepest_m = seen.pop("max_draught_m").astype(float).fillna(middle["deepest_m"])
    return seen.assign(
        deepest_draught_m=_in_steps(deepest_m),
        usual_draught_m=_in_steps(middle["draught_m"]),
        service_speed_kn=middle["service_kn"].round(),
        top_speed_kn=np.floor(2 * middle["top_kn"]) / 2,
    )


def _summed_up(hours: pd.DataFrame) -> pd.DataFrame:
    """By MMSI: the medians of the sizes, and the deepest draught and the speeds, as high quantiles."""
    speed_kn = or_else(column(hours, "moving_sog_kn"), column(hours, "sog_kn"))
    sizes = {name: column(hours, name) for name in ("draught_m", "length_overall_m", "beam_m")}
    tracks = pd.DataFrame({name: np.where(values > 0, values, np.nan) for name, values in sizes.items()})
    tracks["speed_kn"] = np.where(speed_kn >= _ON_PASSAGE_KN, speed_kn, np.nan)
    by_ship = tracks.groupby(hours["mmsi"].to_numpy(dtype=np.int64))
    speeds = by_ship["speed_kn"]
    return by_ship.median().assign(
        deepest_m=by_ship["draught_m"].quantile(0.99),
        service_kn=speeds.quantile(0.8),
        top_kn=speeds.quantile(0.95).where(speeds.count() >= _HOURS_FOR_TOP_SPEED),
    )


def _in_steps(draught_m: pd.Series) -> Values:
    """To 0.1 m up to 4 m, then 0.25 m, and 0.5 m from 8 m."""
    steps_a_metre = np.select([draught_m < 4, draught_m < 8], [10, 4], 2)
    return (draught_m * steps_a_metre).round() / steps_a_metre
