"""From rows of speed loss to the tables of findings over time, for a whole fleet.

Frames are as in `tables`. `ships` gives, for an MMSI, the ship's events and settings.
"""

from collections.abc import Callable, Iterable, Iterator

import pandas as pd

from hullwise.schema import Table
from hullwise.speedloss import _indicators, tables
from hullwise.speedloss._change_points import daily_means, one_thread
from hullwise.speedloss._findings import Findings, Row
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


def _each_method(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> Iterator[Findings]:
    by_key = models.set_index(_KEY, drop=False)
    for (mmsi, method), days in daily.sort_values("day").groupby(_KEY):
        own = changes[(changes["mmsi"] == mmsi) & (changes["method"] == method)]
        yield Findings(days.reset_index(drop=True), by_key.loc[(mmsi, method)].to_dict(), ships(mmsi), own)


@one_thread
def _findings(table: Table, found: Iterable[Findings], read: Callable[[Findings], Iterable[Row]]) -> pd.DataFrame:
    labels = [name for name in (*_KEY, "is_default") if name in table.names]
    rows = [{**row, **{name: method.model[name] for name in labels}} for method in found for row in read(method)]
    return stack(table, [pd.DataFrame(rows)])


def changes(daily: pd.DataFrame, models: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    table = tables.SPEED_LOSS_CHANGES
    return _findings(table, _each_method(daily, models, table.empty(), ships), Findings.detect)


def monthly(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    return _findings(tables.SPEED_LOSS_MONTHLY, _each_method(daily, models, changes, ships), Findings.monthly)


def recoveries(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    return _findings(tables.SPEED_LOSS_RECOVERIES, _each_method(daily, models, changes, ships), Findings.recoveries)


def trends(
    speed_loss: pd.DataFrame, daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships
) -> pd.DataFrame:
    return _trends(speed_loss, _each_method(daily, models, changes, ships))


def _trends(speed_loss: pd.DataFrame, found: Iterable[Findings]) -> pd.DataFrame:
    rows = speed_loss.groupby(_KEY)
    return _findings(
        tables.SPEED_LOSS_TRENDS,
        found,
        lambda method: method.trends(rows.get_group((method.model["mmsi"], method.model["method"]))),
    )


def iso_indicators(daily: pd.DataFrame, models: pd.DataFrame, changes: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    found = _each_method(daily[daily["method"] == "iso19030"], models, changes, ships)
    unusable = models.loc[(models["method"] == "iso19030") & (models["status"] != "ok"), ["mmsi", "note"]]
    reasons = unusable.merge(pd.DataFrame({"indicator": _indicators.NAMES, "number": 1}), how="cross")
    return stack(tables.ISO_INDICATORS, [_findings(tables.ISO_INDICATORS, found, _indicators.indicators), reasons])


def published_tests(speed_loss: pd.DataFrame, ships: Ships) -> pd.DataFrame:
    def tests(mmsi: int, method: str, rows: pd.DataFrame) -> pd.DataFrame:
        settings = ships(mmsi).settings
        found = ks_tests(rows["time"], rows["speed_loss_pct"], settings.ks_window_days, settings.ks_confidence_pct)
        return found.assign(mmsi=mmsi, method=method)

    from_logs = speed_loss[speed_loss["method"] != "apparent"].groupby(_KEY)
    return stack(tables.SPEED_LOSS_KS_TESTS, (tests(mmsi, method, rows) for (mmsi, method), rows in from_logs))


def all_findings(
    speed_loss: pd.DataFrame, daily: pd.DataFrame, models: pd.DataFrame, ships: Ships
) -> dict[str, pd.DataFrame]:
    """Every table of findings over time, by name."""
    steps = changes(daily, models, ships)
    found = list(_each_method(daily, models, steps, ships))  # Each keeps its fitted line for the next table.
    return {
        "speed_loss_changes": steps,
        "speed_loss_monthly": _findings(tables.SPEED_LOSS_MONTHLY, found, Findings.monthly),
        "speed_loss_trends": _trends(speed_loss, found),
        "speed_loss_recoveries": _findings(tables.SPEED_LOSS_RECOVERIES, found, Findings.recoveries),
        "speed_loss_ks_tests": published_tests(speed_loss, ships),
        "iso_indicators": iso_indicators(daily, models, steps, ships),
    }
