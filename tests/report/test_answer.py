import pandas as pd
import pytest

from hullwise import words
from hullwise.report._answer import summarise
from hullwise.report._results import Results
from tests.report import invented

MEASURED = invented.ship()
UNMEASURED = invented.ship(evidence="growth_model")


def answer(tables, **changes):
    changed = {name: tables[name].assign(**columns) for name, columns in changes.items()}
    return summarise(Results(tables | changed, invented.fleet()).ships()[0])


def test_each_sentence_gives_its_figure_its_basis_and_its_date():
    found = answer(MEASURED)
    assert found["state"] == (
        "In March 2021 the ship was 4.0 % slower at the same power (90 % range 3.5 to 4.5 %), measured from its "
        "on-board log against the hull after docking."
    )
    assert "to 31 March 2021 fouling cost the ship about EUR 30,000 (plausibly EUR 24,000 to 36,000)" in found["cost"]
    assert "60 t of extra fuel and 186 t of CO₂, based on the on-board log and an assumed fuel price" in found["cost"]
    assert found["action"].startswith("Clean the ship now")
    assert "EUR 120,000 (plausibly EUR 60,000 to 190,000)" in found["action"]
    assert found["action"].endswith("based on the on-board log up to 31 March 2021 and assumed prices.")


def test_a_modelled_hull_is_never_called_measured():
    found = answer(UNMEASURED)
    assert found["state"].startswith("Fouling has not been measured")
    assert "(plausibly 5 to 30 %)" in found["state"]
    assert "may have cost" in found["cost"]
    assert "the growth model alone" in found["cost"]
    assert "not enough evidence" in found["action"]
    assert found["speed_loss_pct"] is found["best_date"] is found["saving"] is None


def test_apparent_loss_is_not_the_headline():
    apparent = {"speed_loss_monthly": MEASURED["speed_loss_monthly"].assign(evidence="ais")}
    found = answer(UNMEASURED | apparent)
    assert "AIS alone shows no clear trend" in found["state"]
    assert found["speed_loss_pct"] is None


def test_a_range_that_holds_zero_is_no_loss():
    assert "had no clear speed loss" in answer(MEASURED, speed_loss_monthly={"low_pct": -0.1})["state"]


def test_a_cost_whose_range_starts_at_nothing_is_no_clear_cost():
    cost = answer(MEASURED, fouling_monthly={"lost_low_cost": 0.0})["cost"]
    assert "had no clear cost for the ship (at most about EUR 36,000)" in cost


def test_a_hull_with_no_fouling_yet_is_not_cleared_until_its_docking():
    unfouled = pd.DataFrame({"mmsi": MEASURED["vessels"]["mmsi"], "fouling_seen": False})
    found = answer(MEASURED | {"fouling_calibration": unfouled}, cleaning_advice={"verdict": "do not clean"})
    assert found["action"].startswith("Do not clean the ship for now")


def test_a_gain_in_speed_has_its_range_too():
    faster = {"speed_loss_pct": -0.6, "low_pct": -1.0, "high_pct": -0.2}
    assert (
        "0.6 % faster at the same power (90 % range 0.2 to 1.0 %)"
        in answer(MEASURED, speed_loss_monthly=faster)["state"]
    )


def test_a_log_that_is_only_compared_with_itself_measures_nothing():
    reference = {"reference": "first_months", "reference_end": pd.Timestamp("2021-04-01")}
    assert answer(MEASURED, twin_models=reference)["speed_loss_pct"] is None
    reference["reference_end"] = pd.Timestamp("2021-02-01")
    assert answer(MEASURED, twin_models=reference)["speed_loss_pct"] == 4


def test_a_bridged_month_is_not_quoted_and_a_later_cleaning_is_named():
    days = (MEASURED["speed_loss_monthly"]["month"] == invented.START).astype(int)
    state = answer(MEASURED, speed_loss_monthly={"days": days})["state"]
    assert state.startswith("In January 2021 the ship was 1.0 % slower")
    assert "before the hull cleaning of 20 January 2021" in state


@pytest.mark.parametrize(
    ("advice", "expected"),
    [
        ({"verdict": "do not clean", "saving": 0.0}, "Do not clean the ship before its docking in May 2027"),
        ({"verdict": "clean later", "best_date": pd.Timestamp("2022-06-01")}, "Clean the ship around June 2022"),
        ({"cleanings": 3}, "now, and twice more before its docking"),
        ({"saving": 0.0}, "that is the current plan"),
    ],
)
def test_the_action_follows_the_advice(advice, expected):
    assert expected in answer(MEASURED, cleaning_advice=advice)["action"]


@pytest.mark.parametrize("tables", [MEASURED, UNMEASURED])
def test_every_sentence_calls_a_simulated_ship_simulated(tables):
    found = answer(tables, vessels={"simulated": True})
    assert all("simulated" in found[key] for key in ("state", "cost", "action"))


def test_a_docking_date_that_nobody_stated_is_called_assumed():
    found = answer(MEASURED, lifetime_assumptions={"setting": "next_docking"})
    assert "before its assumed docking in May 2027" in found["action"]


def test_a_docking_that_is_due_is_the_reason_not_to_clean():
    due = MEASURED["cleaning_advice"]["as_of"] + pd.Timedelta(days=1)
    action = answer(MEASURED, cleaning_advice={"verdict": "do not clean", "next_docking": due})["action"]
    assert action.endswith("its docking in April 2021 is due.")


def test_a_measured_ship_of_unknown_size_is_asked_for_its_size_and_not_for_more_logs():
    found = answer(MEASURED, cleaning_advice={"verdict": "not enough evidence"}, vessels={"beam_m": float("nan")})
    assert found["action"].endswith("state its length_overall_m and beam_m in fleet.toml.")


def test_a_saving_that_may_be_a_loss_says_so():
    assert words.saving_range(-4_000, 9_000, "EUR") == "plausibly from a loss of EUR 4,000 to a saving of EUR 9,000"
    assert words.about(1e-9) == "0"


def test_an_unknown_loss_stays_unknown():
    found = answer(invented.glimpses(1))
    assert "6 minutes of AIS" in found["state"]
    assert "cannot be estimated" in found["cost"]
    assert found["lost_cost"] is None


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.2, "0"),
        (87.4, "87"),
        (12_345, "12,300"),
        (999_700, "1.00 million"),
        (-25_400_000, "−25.4 million"),
    ],
)
def test_money_is_rounded_to_three_digits(value, text):
    assert words.money(value, "EUR") == f"EUR {text}"


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (4_950, 2_860_000, "plausibly EUR 5,000 to EUR 2.9 million"),
        (1_020_000, 3_000_000, "plausibly EUR 1.0 to 3.0 million"),
        (100, 101, ""),
        (None, 5, ""),
    ],
)
def test_a_range_cannot_be_misread_by_a_factor_of_a_million(low, high, text):
    assert words.money_range(low, high, "EUR") == text
