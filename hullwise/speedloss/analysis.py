"""The whole speed-loss stage for one ship, for use in a notebook."""

import pandas as pd

from hullwise.speedloss import over_time, tables
from hullwise.speedloss._models import fit_models
from hullwise.speedloss.ship import ShipData


def analyse(ship: ShipData, mmsi: int = 0) -> dict[str, pd.DataFrame]:
    """Every table of the stage, by name."""

    def ships(_mmsi: int) -> ShipData:
        return ship

    fitted = fit_models(ship)
    models = over_time.stack(tables.TWIN_MODELS, [pd.DataFrame(fitted.summaries).assign(mmsi=mmsi)])
    rows = over_time.stack(tables.SPEED_LOSS, [fitted.speed_loss(ship).assign(mmsi=mmsi)])
    daily = over_time.daily(rows)
    changes = over_time.changes(daily, models, ships)
    return {
        "twin_models": models,
        "speed_loss": rows,
        "speed_loss_daily": daily,
        "speed_loss_changes": changes,
        "speed_loss_monthly": over_time.monthly(daily, models, changes, ships),
        "speed_loss_trends": over_time.trends(rows, daily, models, changes, ships),
        "speed_loss_recoveries": over_time.recoveries(daily, models, changes, ships),
        "speed_loss_ks_tests": over_time.published_tests(rows, ships),
        "iso_filters": over_time.stack(tables.ISO_FILTERS, [fitted.iso_filters.assign(mmsi=mmsi)]),
        "iso_indicators": over_time.iso_indicators(daily, models, changes, ships),
    }
