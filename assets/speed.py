"""Models of speed over ground, their scores, and the grey box."""

from collections.abc import Callable
from functools import cache
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.settings import Fleet
from hullwise.speed.fleet import are_stored, collect, train_fleet
from hullwise.speed.selection import HOUR_COLUMNS
from hullwise.speed.tables import (
    GREY_BOX,
    GREY_BOX_TOTALS,
    SPEED_CORRELATIONS,
    SPEED_CURVES,
    SPEED_IMPORTANCE,
    SPEED_MODELS,
    SPEED_PREDICTIONS,
    SPEED_SCORES,
)
from resources.home import Home
from resources.store import Store


def _defaults(models: pd.DataFrame) -> dict[str, Any]:
    trained = models.dropna(subset="model")
    if trained.empty:
        return {"ships_with_a_model": 0}
    medians = trained[["r2", "baseline_r2", "mae_kn", "baseline_mae_kn"]].median().dropna().round(3)
    return {"ships_with_a_model": len(trained), **medians.add_prefix("median_").to_dict()}


@table_asset(
    SPEED_MODELS,
    group="speed",
    version="1",
    settings=("vessels.mmsi", "vessels.speed_model"),
    columns={"fused_hourly": HOUR_COLUMNS},
    intact=lambda home: are_stored(Store(home).read(SPEED_MODELS), home.root),
    headline=_defaults,
)
def speed_models(fused_hourly: pd.DataFrame, fleet: Fleet, home: Home, say: Callable[[str], None]) -> pd.DataFrame:
    """Each ship's default model of speed over ground: the one that predicts unseen months best."""
    return train_fleet(fused_hourly, fleet, home.root, home.models_dir / SPEED_MODELS.name, say)


@table_asset(SPEED_SCORES, group="speed", version="1")
def speed_scores(speed_models: pd.DataFrame, home: Home) -> pd.DataFrame:
    """Five scores for each model, set of features and way of holding hours out, with the course-only baseline."""
    return collect(SPEED_SCORES, speed_models, home.root)


@table_asset(SPEED_IMPORTANCE, group="speed", version="1")
def speed_importance(speed_models: pd.DataFrame, home: Home) -> pd.DataFrame:
    """How much the default model leans on each input, by permutation in unseen months."""
    return collect(SPEED_IMPORTANCE, speed_models, home.root)


@table_asset(SPEED_CORRELATIONS, group="speed", version="1")
def speed_correlations(speed_models: pd.DataFrame, home: Home) -> pd.DataFrame:
    """Which of the thesis's candidate features pass its correlation filter."""
    return collect(SPEED_CORRELATIONS, speed_models, home.root)


@table_asset(SPEED_CURVES, group="speed", version="1")
def speed_curves(speed_models: pd.DataFrame, home: Home) -> pd.DataFrame:
    """Error against each hyperparameter. Empty unless a ship has `curves = true` under `[vessels.speed_model]`."""
    return collect(SPEED_CURVES, speed_models, home.root)


@table_asset(
    SPEED_PREDICTIONS,
    group="speed",
    version="1",
    reach="all",
    columns={"fused_hourly": ("mmsi", "time")},
    plot=("time", "predicted_sog_kn"),
)
def speed_predictions(speed_models: pd.DataFrame, fused_hourly: pd.DataFrame, home: Home) -> pd.DataFrame:
    """Each hour's speed as predicted by a model that never saw its month, with an interval."""
    return collect(SPEED_PREDICTIONS, speed_models, home.root).merge(fused_hourly, on=["mmsi", "time"])


@table_asset(
    GREY_BOX,
    group="speed",
    version="1",
    settings=("vessels.fuel_model",),
    reach="all",
    plot=("time", "fuel_at_predicted_speed_kg"),
)
def grey_box(
    speed_predictions: pd.DataFrame,
    fused_hourly: pd.DataFrame,
    vessels: pd.DataFrame,
    fuel_calibration: pd.DataFrame,
    fleet: Fleet,
) -> pd.DataFrame:
    """Modelled fuel at the predicted speed beside modelled fuel at the observed speed. Neither is measured fuel."""
    if speed_predictions.empty:
        return GREY_BOX.empty()
    from hullwise.speed.grey_box import compare_fuel

    fuel_model = cache(lambda mmsi: fleet.vessel(mmsi).fuel_model)
    return compare_fuel(speed_predictions, fused_hourly, vessels, fuel_model, fuel_calibration)


@table_asset(GREY_BOX_TOTALS, group="speed", version="1")
def grey_box_totals(grey_box: pd.DataFrame) -> pd.DataFrame:
    """What the speed model's error does to each ship's modelled fuel. It is no check of the fuel model."""
    if grey_box.empty:
        return GREY_BOX_TOTALS.empty()
    from hullwise.speed.grey_box import fuel_totals

    return fuel_totals(grey_box)
