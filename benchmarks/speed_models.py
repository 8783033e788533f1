"""Time the speed study of one ship, and print its scores.

python benchmarks/speed_models.py ../shared/homes/hammershus [--effort light] [--seeds 5]
"""

import argparse
import time
from pathlib import Path

import pandas as pd

from hullwise.hourly.read import read_hourly
from hullwise.reading.toml import load_model
from hullwise.settings import Fleet
from hullwise.speed.estimators import EFFORTS, make_estimator, search
from hullwise.speed.features import read_inputs
from hullwise.speed.folds import Splitter, pooled_scores
from hullwise.speed.selection import select_hours
from hullwise.speed.study import train

SCORES = ["r2", "explained_variance", "mae_kn", "rmse_kn", "median_ae_kn"]
# scikit-learn's defaults, which the thesis finds best, but for the one tree's leaves.
AS_IN_THESIS = {"extra_trees": {}, "random_forest": {}, "decision_tree": {"min_samples_leaf": 4}, "linear": {}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path, help="a home whose first ship has hourly tables in its inbox")
    parser.add_argument("--effort", choices=list(EFFORTS), default="standard")
    parser.add_argument("--seeds", type=int, default=0, help="also search and score the default with this many seeds")
    options = parser.parse_args()
    ship = load_model(options.home / "fleet.toml", Fleet).vessels[0]
    files = sorted((options.home / "inbox" / "hourly" / str(ship.mmsi)).iterdir())
    hours = pd.concat([read_hourly(file, ship.hourly).frame for file in files], ignore_index=True)
    settings = ship.speed_model.model_copy(update={"effort": options.effort})

    wall, cpu = time.perf_counter(), time.process_time()
    study = train(hours, settings)
    print(f"{options.effort} effort: {time.perf_counter() - wall:.1f} s, {time.process_time() - cpu:.1f} s of CPU\n")
    print(pd.Series(study.summary).to_string(), end="\n\n")
    scores = study.tables["speed_scores"].set_index(["protocol", "features", "model"]).sort_index()
    print(scores[["rows", *SCORES, "r2_spread", "mae_spread_kn"]].round(3).to_string(), end="\n\n")
    print(study.tables["speed_importance"].round(3).to_string(index=False), end="\n\n")

    used, effort = select_hours(hours, settings).hours, EFFORTS[options.effort]
    splitter = Splitter(read_inputs(used), used["sog_kn"].to_numpy(), used["time"], effort.max_hours, settings.seed)

    def scored(kind: str, parameters: dict, features: str, folds: list, seed: int) -> dict[str, float]:
        estimator = make_estimator(kind, parameters, seed)
        return pooled_scores(folds, [fold.predict(fold.fit(estimator, features), features) for fold in folds])

    split = splitter.random_fifths()[:1]
    untuned = {kind: scored(kind, given, "thesis", split, settings.seed) for kind, given in AS_IN_THESIS.items()}
    print("The thesis's features and hyperparameters on the random split")
    print(pd.DataFrame(untuned).T[SCORES].round(3).to_string(), end="\n\n")

    kind, features = study.summary["model"], study.summary["features"]
    for seed in range(options.seeds):
        parameters = search(kind, features, splitter.unseen_periods(3)[: effort.search_folds], effort, seed)
        found = scored(kind, parameters, features, splitter.unseen_periods(effort.max_folds), seed)
        print(f"seed {seed}, unseen months: R2 {found['r2']:.3f}, MAE {found['mae_kn']:.3f} kn")


if __name__ == "__main__":
    main()
