"""From rows of speed loss to the tables of findings over time, for a whole fleet.

Frames are as in `tables`. `ships` gives, for an MMSI, the ship's events and settings.
"""

from collections.abc import Callable, Iterable, Iterator

import pandas as pd

from hullwise.schema import Table
from hullwise.speedloss import _indicators, tables
from hullwise.speedloss._history import daily_means, one_thread
from hullwise.speedloss._track import Row, Track
from hullwise.speedloss.drift import ks_tests
from hullwise.speedloss.ship import ShipData

Ships = Callable[[int], ShipData]

_KEY = ["mmsi", "method"]


def stack(table: Table, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The frames as one table, in the order of its key."""
    filled = [frame for frame in frames if len(frame)]
    if not filled:
        return table.empty()
    return table.conform(pd.concat(filled, ignore_index=True)).sort_values(list(table.key), ignore_index=True)


def daily(speed_loss: pd.DataFrame) -> pd.DataFrame:
    groups = speed_loss.groupby([*_KEY, "is_default"])
    days = (daily_means(rows).assign(mmsi=key[0], method=key[1], is_default=key[2]) for key, rows in groups)
    return stack(tables.SPEED_LOSS_DAILY, days)


def _tracks(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> Iterator[Track]:
    by_key = models.set_index(_KEY, drop=False)
    for (mmsi, method), days in daily.sort_values("day").groupby(_KEY):
        own = changes[(changes["mmsi"] == mmsi) & (changes["method"] == method)]
        yield Track(days.reset_index(drop=True), by_key.loc[(mmsi, method)].to_dict(), ships(mmsi), own)


@one_thread
def _findings(table: Table, tracks: Iterable[Track], read: Callable[[Track], Iterable[Row]]) -> pd.DataFrame:
    labels = [name for name in (*_KEY, "is_default") if name in table.names]
    rows = [{**row, **{name: track.model[name] for name in labels}} for track in tracks for row in read(track)]
    return stack(table, [pd.DataFrame(rows)])


def changes(daily: pd.DataFrame, models: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    table = tables.SPEED_LOSS_CHANGES
    return _findings(table, _tracks(daily, models, table.empty(), ships), Track.detect)


def monthly(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    return _findings(tables.SPEED_LOSS_MONTHLY, _tracks(daily, models, changes, ships), Track.monthly)


def recoveries(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    return _findings(tables.SPEED_LOSS_RECOVERIES, _tracks(daily, models, changes, ships), Track.recoveries)


def trends(
    speed_loss: pd.DataFrame, daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships
) -> pd.DataFrame:
    rows = speed_loss.groupby(_KEY)
    return _findings(
        tables.SPEED_LOSS_TRENDS,
        _tracks(daily, models, changes, ships),
        lambda track: track.trends(rows.get_group((track.model["mmsi"], track.model["method"]))),
    )


def iso_indicators(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    tracks = _tracks(daily[daily["method"] == "iso19030"], models, changes, ships)
    unusable = models.loc[(models["method"] == "iso19030") & (models["status"] != "ok"), ["mmsi", "note"]]
    reasons = unusable.merge(pd.DataFrame({"indicator": _indicators.NAMES, "number": 1}), how="cross")
    return stack(tables.ISO_INDICATORS, [_findings(tables.ISO_INDICATORS, tracks, _indicators.indicators), reasons])


def published_tests(speed_loss: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    def tests(mmsi: int, method: str, rows: pd.DataFrame) -> pd.DataFrame:
        settings = ships(mmsi).settings
        found = ks_tests(rows["time"], rows["speed_loss_pct"], settings.ks_window_days, settings.ks_confidence_pct)
        return found.assign(mmsi=mmsi, method=method)

    from_logs = speed_loss[speed_loss["method"] != "apparent"].groupby(_KEY)
    return stack(tables.SPEED_LOSS_KS_TESTS, (tests(mmsi, method, rows) for (mmsi, method), rows in from_logs))
