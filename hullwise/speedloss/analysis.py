"""The whole speed-loss stage for one ship, for use in a notebook."""

from collections.abc import Iterable

import pandas as pd

from hullwise.speedloss import over_time
from hullwise.speedloss._models import ShipModels, fit_models
from hullwise.speedloss.ship import ShipData
from hullwise.speedloss.tables import ISO_FILTERS, SPEED_LOSS, TWIN_MODELS


def analyse(ship: ShipData, mmsi: int = 0) -> dict[str, pd.DataFrame]:
    """Every table of the stage, by name."""
    tables = model_tables([(mmsi, ship, fit_models(ship), {})])
    daily = over_time.daily(tables["speed_loss"])
    found = over_time.all_findings(tables["speed_loss"], daily, tables["twin_models"], lambda _mmsi: ship)
    return tables | {"speed_loss_daily": daily} | found


def model_tables(fitted: Iterable[tuple[int, ShipData, ShipModels, dict[str, str]]]) -> dict[str, pd.DataFrame]:
    """`twin_models`, `speed_loss` and `iso_filters`, from each ship's MMSI, records, models and further columns."""
    summaries, losses, filters = [], [], []
    for mmsi, ship, models, columns in fitted:
        summaries += [{**summary, **columns, "mmsi": mmsi} for summary in models.summaries]
        losses += [models.speed_loss(ship).assign(mmsi=mmsi)] if models.models else []
        filters += [models.iso_filters.assign(mmsi=mmsi)] if len(models.iso_filters) else []
    made = ((TWIN_MODELS, [pd.DataFrame(summaries)]), (SPEED_LOSS, losses), (ISO_FILTERS, filters))
    return {table.name: over_time.stack(table, frames) for table, frames in made}
