import pandas as pd
import pytest

from hullwise import words
from hullwise.report._answer import summarise
from hullwise.report._results import Results
from tests.report import invented

MEASURED = invented.ship()
UNMEASURED = invented.ship(evidence="growth_model")
SENTENCES = ("state", "cost", "action")


def answer(tables, **changes):
    changed = {name: tables[name].assign(**columns) for name, columns in changes.items()}
    return summarise(Results(tables | changed, invented.fleet()).ships()[0])


def test_each_sentence_gives_its_figure_and_what_it_rests_on():
    assert [answer(MEASURED)[key] for key in SENTENCES] == [
        "On 31 March 2021 the ship was 4.0 % slower than when clean (90 % range 3.5 to 4.5 %), measured from its log.",
        "Since January 2021 fouling cost the ship 60 t of fuel, or EUR 30,000 (EUR 24,000 to 36,000), at an assumed "
        "fuel price.",
        "Clean the ship now: at assumed prices that saves EUR 120,000 (EUR 60,000 to 190,000) by May 2027, against its "
        "habit.",
    ]


def test_a_guessed_hull_is_never_called_measured():
    found = answer(UNMEASURED)
    assert found["state"].endswith("perhaps 4.0 % slower than when clean (3.5 to 4.5 %): a guess from real fleets.")
    assert "may have cost" in found["cost"]
    assert found["action"].startswith("Have the ship inspected, for about EUR 2,500")
    assert found["speed_loss_pct"] is found["best_date"] is found["saving"] is None


def test_the_headline_is_the_condition_whatever_a_method_shows():
    assert answer(MEASURED, speed_loss_monthly={"speed_loss_pct": -7.0})["speed_loss_pct"] == 4


def test_a_lower_bound_says_what_is_sure():
    assert "at least 3.5 % slower" in answer(MEASURED, hull_condition={"basis": "lower_bound"})["state"]


def test_a_range_that_starts_at_zero_is_no_clear_loss():
    assert "had no clear speed loss" in answer(MEASURED, hull_condition={"low_pct": 0.0})["state"]


def test_a_cost_whose_range_starts_at_nothing_is_no_clear_cost():
    cost = answer(MEASURED, fouling_monthly={"lost_low_cost": 0.0})["cost"]
    assert "had no clear cost for the ship (at most EUR 36,000)" in cost


LATER = {"verdict": "clean later", "reason_code": "pays_later", "best_date": pd.Timestamp("2022-09-01")}
NEVER = {"verdict": "do not clean", "reason_code": "does_not_pay", "next_step": "wait", "best_date": pd.NaT}
PLANNED = {
    "planned_date": pd.Timestamp("2021-05-01"),
    "saving_until": pd.Timestamp("2022-09-01"),
    "baseline": "assumed",
}
ACTIONS = [
    (LATER, "around September 2022: at assumed prices"),
    (LATER | {"next_step": "polish"}, "saves about EUR 7,000; clean the hull around September 2022"),
    (LATER | {"next_step": "inspect"}, "could change the plan"),
    (NEVER, "for EUR 27,000 would not pay for itself before its docking in May 2027"),
    (NEVER | {"docking_guessed": True}, "before its assumed docking in May 2027"),
    (NEVER | {"reason_code": "docking_due", "next_step": "dock"}, "its docking in May 2027 is due"),
    (NEVER | {"reason_code": "too_close", "next_step": "inspect"}, "probably would not pay"),
    (NEVER | {"reason_code": "no_size"}, "state length_overall_m and beam_m in fleet.toml"),
    (LATER | PLANNED, "before an assumed yearly cleaning."),
]


@pytest.mark.parametrize(("advice", "expected"), ACTIONS)
def test_the_action_follows_the_advice(advice, expected):
    assert expected in answer(MEASURED, cleaning_advice=advice)["action"]


@pytest.mark.parametrize("basis", ["measured", "lower_bound", "prior"])
def test_the_longest_sentences_stay_under_30_words_and_call_a_simulated_ship_simulated(basis):
    millions = {"next_saving": 1.4e6, "next_saving_low": -5e4, "next_saving_high": 2e6}
    losses = {"lost_cost": 1e6, "lost_low_cost": 1e5, "lost_high_cost": 2e6}
    for advice, _ in ACTIONS:
        changes = {"hull_condition": {"basis": basis}, "cleaning_advice": advice | millions, "fouling_monthly": losses}
        found = answer(MEASURED, vessels={"simulated": True}, **changes)
        assert [found[key] for key in SENTENCES if len(found[key].split()) >= 30 or "simulated" not in found[key]] == []


def test_the_tables_of_the_first_release_still_give_an_answer():
    advice = MEASURED["cleaning_advice"].drop(columns=["reason_code", "next_step", "basis"])
    found = answer(
        {name: t for name, t in MEASURED.items() if not name.startswith("hull_")} | {"cleaning_advice": advice}
    )
    assert (found["speed_loss_pct"], found["verdict"], found["action"]) == (4, "clean now", "Remark.")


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
