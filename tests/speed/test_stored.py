import pickle

import numpy as np
import pandas as pd
import pytest

from hullwise.errors import InputError
from hullwise.fuel.particulars import describe
from hullwise.settings import Fleet
from hullwise.speed import storage
from hullwise.speed.fleet import are_stored, collect, train_fleet
from hullwise.speed.grey_box import compare_fuel, fuel_totals, plan_voyage
from hullwise.speed.storage import load_model, save_study
from hullwise.speed.tables import GREY_BOX, GREY_BOX_TOTALS, SPEED_CURVES, SPEED_MODELS, SPEED_SCORES
from tests.speed.made import MMSI, made_hours

UNLISTED = Fleet(first_month="2022-01")
PLAN = pd.DataFrame(
    {"lat": 55.5, "lon": 14.0, "cog_deg": 90.0, "draught_m": 6.5, "wave_height_m": 1.0, "wave_from_deg": 90.0}
    | {"wind_speed_ms": [8.0, 8.0], "wind_from_deg": [90.0, 270.0], "current_east_ms": 0.0, "current_north_ms": 0.0},
    index=["against", "with"],
).assign(wave_period_s=5.0)


@pytest.fixture(scope="module")
def vessels():
    return describe(MMSI, type="ro-pax", length_overall_m=160, beam_m=25, design_draught_m=6.5, design_speed_kn=20)


def from_older_scikit_learn(monkeypatch):
    older = storage.made_with() | {"scikit-learn": "1.0.2"}
    monkeypatch.setattr(storage, "made_with", lambda: older)


def test_a_stored_model_gives_a_planned_voyages_speed_and_fuel(study, vessels, tmp_path):
    save_study(tmp_path / "ship.zip", study)
    voyage = plan_voyage(load_model(tmp_path / "ship.zip"), PLAN, vessels)
    assert voyage["predicted_sog_kn"].to_dict() == pytest.approx({"against": 12.4, "with": 15.6}, abs=0.1)
    assert (voyage["weather"] == "full").all()
    assert 200 < voyage["main_fuel_kg"]["against"] < voyage["main_fuel_kg"]["with"] < 2000
    assert not voyage[["is_imputed", "is_extrapolated"]].any(axis=None)
    in_parts = PLAN.drop(columns=["wind_speed_ms", "wind_from_deg"]).assign(wind_east_ms=[-8, 8], wind_north_ms=0)
    assert plan_voyage(study.model, in_parts, vessels)["fuel_kg"].tolist() == pytest.approx(voyage["fuel_kg"].tolist())


def test_guesses_are_marked_and_an_hour_without_a_course_gets_nothing(study, vessels):
    assert study.model.predict(PLAN.drop(columns="wind_speed_ms"))["is_imputed"].all()
    assert study.model.predict(PLAN.assign(lat=[55.5, 40]))["is_extrapolated"].tolist() == [False, True]
    voyage = plan_voyage(study.model, PLAN.assign(cog_deg=[90, np.nan]), vessels)
    assert voyage[["predicted_sog_kn", "low_kn", "fuel_kg"]].isna().sum(axis="columns").tolist() == [0, 3]
    assert plan_voyage(study.model, PLAN.head(0), vessels).empty


def test_another_version_is_refused_before_unpickling(study, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        from_older_scikit_learn(patch)
        save_study(tmp_path / "ship.zip", study)
    monkeypatch.setattr(pickle, "loads", lambda content: pytest.fail("unpickled"))
    with pytest.raises(InputError, match=r"stored with scikit-learn 1\.0\.2.*Train it again"):
        load_model(tmp_path / "ship.zip")


def test_absent_cut_and_altered_files_are_refused(study, tmp_path):
    path = tmp_path / "ship.zip"
    with pytest.raises(InputError, match="no such"):
        load_model(path)
    save_study(path, study)
    whole = path.read_bytes()
    for damaged in (b"", whole[: len(whole) // 2], whole[:-2000] + bytes(100) + whole[-1900:]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            load_model(path)


def test_a_fleet_retrains_only_what_changed_or_cannot_be_trusted(tmp_path, monkeypatch):
    def run(hours):
        lines = []
        return SPEED_MODELS.conform(train_fleet(hours, UNLISTED, tmp_path, tmp_path / "models", lines.append)), lines

    hours = pd.concat([made_hours(200), made_hours().head(3).assign(mmsi=MMSI + 1)])
    with monkeypatch.context() as patch:
        from_older_scikit_learn(patch)
        first, _ = run(hours)
        assert are_stored(first, tmp_path)
    assert not are_stored(first, tmp_path)
    second, trained = run(hours)
    assert len(trained) == 1
    assert second["model_file"].fillna("").tolist() == [f"models/{MMSI}.zip", ""]
    assert set(collect(SPEED_SCORES, second, tmp_path)["mmsi"]) == {MMSI}
    assert collect(SPEED_CURVES, second, tmp_path).empty

    third, trained = run(hours)
    assert not trained
    pd.testing.assert_frame_equal(third, second)
    assert run(hours.assign(draught_m=7.0))[1]
    assert run(hours.head(0))[0].empty
    assert not list((tmp_path / "models").iterdir())


def test_the_grey_box_differs_by_the_speed_alone(vessels):
    hours = made_hours(40).assign(moving_share=0.8, sog_spread_kn=3.0, stw_kn=5.0)
    exact = compare_fuel(hours.assign(predicted_sog_kn=hours["sog_kn"]), hours, vessels)
    assert fuel_totals(exact)[["difference_pct", "hourly_r2", "hourly_mae_kg"]].iloc[0].tolist() == [0, 1, 0]
    faster = GREY_BOX.conform(compare_fuel(hours.assign(predicted_sog_kn=1.05 * hours["sog_kn"]), hours, vessels))
    assert 10 < fuel_totals(faster)["difference_pct"][0] < 22


def test_a_ship_without_a_hull_has_no_grey_box_totals(vessels):
    hours = made_hours(10).assign(mmsi=MMSI + 1, predicted_sog_kn=12.0)
    compared = compare_fuel(hours, hours.drop(columns="predicted_sog_kn"), vessels)
    assert compared["fuel_at_predicted_speed_kg"].isna().all()
    assert GREY_BOX_TOTALS.conform(fuel_totals(compared)).empty
