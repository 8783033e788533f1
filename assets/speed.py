"""Models of speed over ground, their scores, and the grey box."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from assets.stage import table_asset
from hullwise.fuel.tables import MODEL_INPUTS
from hullwise.settings import Fleet
from hullwise.speed.fleet import are_stored, collect, forget_others, train_ships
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
from resources.code import code_digest
from resources.home import Home
from resources.store import Store


def _defaults(models: pd.DataFrame) -> dict[str, Any]:
    trained = models.dropna(subset="model")
    if trained.empty:
        return {"ships_with_a_model": 0}
    medians = trained[["r2", "baseline_r2", "mae_kn", "baseline_mae_kn"]].median().dropna().round(3)
    return {"ships_with_a_model": len(trained), **medians.add_prefix("median_").to_dict()}


_STUDY_TABLES = (SPEED_SCORES, SPEED_IMPORTANCE, SPEED_CORRELATIONS, SPEED_CURVES, SPEED_PREDICTIONS)


def _folder(home: Home) -> Path:
    return home.models_dir / SPEED_MODELS.name


def _stored(home: Home) -> pd.DataFrame:
    return Store(home).read(SPEED_MODELS, columns=["model_file", "digest"])


@table_asset(
    (SPEED_MODELS, *_STUDY_TABLES),
    group="speed",
    by_ship=True,
    by_finished_months=True,
    reach="all",
    settings=("vessels.mmsi", "vessels.speed_model"),
    columns={"fused_hourly": HOUR_COLUMNS},
    intact=lambda home: are_stored(_stored(home), home.root),
    tidy=lambda home: forget_others(_stored(home), home.root, _folder(home)),
    headline=_defaults,
    plot={SPEED_PREDICTIONS.name: ("time", "predicted_sog_kn")},
)
def speed_studies(
    fused_hourly: pd.DataFrame, fleet: Fleet, home: Home, say: Callable[[str], None]
) -> dict[str, pd.DataFrame]:
    """Each ship's model of speed over ground, its scores, what it leans on, and its predictions of unseen months."""
    models = train_ships(fused_hourly, fleet, home.root, _folder(home), say, code_digest("hullwise.speed.study"))
    return {SPEED_MODELS.name: models} | {table.name: collect(table, models, home.root) for table in _STUDY_TABLES}


# The released name of each table's recipe.
speed_models, speed_scores, speed_importance, speed_correlations, speed_curves, speed_predictions = (
    speed_studies.outputs
)


@table_asset(
    GREY_BOX,
    group="speed",
    by_ship=True,
    by_finished_months=True,
    settings=("vessels.fuel_model",),
    columns={"fused_hourly": MODEL_INPUTS},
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


@table_asset(GREY_BOX_TOTALS, group="speed", by_ship=True)
def grey_box_totals(grey_box: pd.DataFrame) -> pd.DataFrame:
    """What the speed model's error does to each ship's modelled fuel. It is no check of the fuel model."""
    if grey_box.empty:
        return GREY_BOX_TOTALS.empty()
    from hullwise.speed.grey_box import fuel_totals

    return fuel_totals(grey_box)
