"""Every sentence about a ship's condition and advice, made from the codes and figures of its row."""

import datetime
from collections.abc import Mapping
from typing import Any

from hullwise import words
from hullwise.decision.setting import LEAST_DAYS

Row = Mapping[str, Any]

_OBSTACLES = {
    "no_data": "there is no AIS or log data; put AIS files in inbox/ais/ or a log in inbox/logs/{mmsi}/",
    "too_little_data": f"its data covers under {LEAST_DAYS} days; add more AIS or log data",
    "no_size": "its size is not known; state length_overall_m and beam_m in fleet.toml",
    "never_under_way": "it was never seen under way; add AIS or log data of a voyage",
    "no_fuel": "its data gives neither fuel nor power in the working season; add a log of either",
    "cleaning_listed": "a cleaning is listed for after its data ends; add newer data to see what that did",
}
_DOUBTS = {
    "not_measured": "fouling was not measured",
    "zero_unknown": "the log never shows the hull clean",
    "too_close": "the measurements are too rough to be sure",
}
_PLANNED_CLEANING = {"stated": "its next planned", "habit": "its next habitual", "assumed": "an assumed yearly"}
_BASELINES = {"stated": "the stated plan", "habit": "its habit", "assumed": "an assumed plan"}


def subject(simulated: bool) -> str:
    return "this simulated ship" if simulated else "the ship"


def obstacle(advice: Row) -> str | None:
    """Why there is no advice and what would cure that, to follow a colon."""
    return _OBSTACLES[code].format(mmsi=advice["mmsi"]) if (code := advice["reason_code"]) in _OBSTACLES else None


def action(advice: Row, simulated: bool) -> str:
    """What to do, in under 30 words."""
    ship, code = subject(simulated), advice["reason_code"]
    if lack := obstacle(advice):
        return f"There is not enough evidence to advise on {ship}: {lack}."
    step = advice["next_step"]
    prices = "at assumed prices " if advice["prices_guessed"] else ""
    look = f"Have {ship} inspected, for about {_money(advice, 'inspection_cost')}"
    when = (
        "now"
        if advice["verdict"] == "clean now"
        else advice["best_date"] and f"around {words.month(advice['best_date'])}"
    )
    if code == "docking_due":
        return f"Do not clean {ship} in the water: {docking(advice)} is due."
    if code in _DOUBTS:
        outcome = f"may save {_money(advice, 'next_saving')}" if advice["best_date"] else "probably would not pay"
        return f"{look}: {prices}a cleaning {outcome}, but {_DOUBTS[code]}."
    if step == "inspect":
        plan = f"clean {when}" if when else "leave the hull until docking"
        return f"{look}: that could change the plan, which {prices}is to {plan}."
    if step == "polish":
        then = f"clean the hull {when}" if when else "a hull cleaning would not pay"
        return (
            f"Polish the propeller of {ship} now, which {prices}saves about {_money(advice, 'polish_saving')}; {then}."
        )
    if when:
        saves = f"Clean {ship} {when}: {prices}that saves {_money(advice, 'next_saving')}"
        saves += words.bracket(next_saving_range(advice))
        # Where it takes a planned cleaning's place, the saving is on leaving the hull alone and not on the plan.
        if advice["planned_date"] and advice["planned_date"] < advice["saving_until"]:
            return f"{saves} before {until(advice, short=True)}."
        return f"{saves} by {words.month(advice['saving_until'])}, against {_BASELINES[advice['baseline']]}."
    return (
        f"Do not clean {ship} for now: {prices}a cleaning for {_money(advice, 'cleaning_cost')} would not pay for "
        f"itself before {docking(advice)}."
    )


def reason(advice: Row, simulated: bool) -> str:
    """The `reason` of `cleaning_advice`."""
    return " ".join([action(advice, simulated), *grounds(advice), *cautions(advice)])


def grounds(advice: Row) -> list[str]:
    """The next cleaning's worth, then the whole schedule's."""
    if obstacle(advice):
        return []
    as_of = f"This is as of the end of the data, on {words.day(advice['as_of'])}."
    if advice["reason_code"] == "docking_due":
        return ["If the docking has been done, list it in events; if it is later, set next_docking.", as_of]
    cleaning = "The next cleaning" if advice["best_date"] else "The best single cleaning"
    sentences = [f"{cleaning} would pay at any price up to {_money(advice, 'break_even_cost')}, with its off-hire."]
    if advice["reason_code"] == "cleaned_lately":
        sentences.insert(0, "No earlier date is weighed: to spare the paint, cleanings are kept six months apart.")
    if advice["best_date"] and advice["payback_date"]:
        paid = words.month(advice["payback_date"])
        sentences.append(f"At {_money(advice, 'cleaning_cost')} it has paid for itself in {paid}.")
    schedule = words.count(advice["cleanings"], "cleaning") if advice["cleanings"] else "no cleaning"
    sentences.append(f"The cheapest schedule has {schedule} before {docking(advice)}.")
    if advice["cleanings"] > 1:
        dates = map(datetime.date.fromisoformat, advice["cleaning_dates"].split(", "))
        sentences.append(f"The second would fall in {words.month(list(dates)[1])}, if the hull fouls as expected.")
    if (advice["saving"] or 0) >= 1:
        spread = words.bracket(words.money_range(advice["saving_low"], advice["saving_high"], advice["currency"], ""))
        sentences.append(f"The schedule saves about {_money(advice, 'saving')}{spread} against {baseline(advice)}.")
    else:
        sentences.append(f"The schedule is no cheaper than {baseline(advice)}.")
    return [*sentences, as_of]


def cautions(advice: Row) -> list[str]:
    sentences = []
    if days := advice["long_stay_days"]:
        stay = "lay still" if advice["long_stay_seen"] else "has no data, and probably lay still,"
        sentences.append(
            f"The ship {stay} for {days} days up to {words.day(advice['long_stay_end'])}, past its idle limit; in warm "
            "water, growth may follow."
        )
    if (advice["lost_days_per_year"] or 0) >= 0.5:
        lost = words.count(advice["lost_days_per_year"], "day")
        sentences.append(f"It lacks the power to hold its speed, and loses about {lost} a year, priced as off-hire.")
    if advice["eu_rules"] == "might apply":
        sentences.append(
            "EU ETS and FuelEU might apply and were not counted. If the ship calls at EU ports, state eu_share under "
            "[vessels.lifetime]."
        )
    return sentences


def baseline(advice: Row) -> str:
    """The plan that a saving is counted against."""
    every, plan = advice["baseline_every_months"], _BASELINES[advice["baseline"]]
    if every:
        return f"{plan} of cleaning every {'year' if every == 12 else words.count(every, 'month')}"
    return plan if advice["baseline"] == "stated" else f"{plan} of not cleaning between dockings"


def docking(advice: Row) -> str:
    return f"its {'assumed ' * bool(advice['docking_guessed'])}docking in {words.month(advice['next_docking'])}"


def until(advice: Row, short: bool = False) -> str:
    """The planned work up to which the next cleaning's saving is counted."""
    if advice["saving_until"] == advice["next_docking"]:
        return docking(advice)
    cleaning = f"{_PLANNED_CLEANING[advice['baseline']]} cleaning"
    return cleaning if short else f"{cleaning} in {words.month(advice['saving_until'])}"


def next_saving_range(advice: Row) -> str:
    return words.money_range(advice["next_saving_low"], advice["next_saving_high"], advice["currency"], "")


def condition_note(state: Row, is_cold: bool, sea_temp_is_guess: bool) -> str:
    """The `note` of a row of `fouling_calibration`."""
    if state["basis"] is None:
        return "There is too little AIS or log data to tell the hull's condition."
    if state["evidence"] == "log":
        sentences = [f"The condition rests on {words.count(state['months_fitted'], 'month')} of the ship's log."]
    else:
        seen = "a diver's look and " * (state["evidence"] == "inspection")
        sentences = [f"No log measures this hull, so its condition rests on {seen}what real fleets lose with age."]
    if state["basis"] == "lower_bound":
        sentences.append(
            "The log never shows the hull just out of dock, so only the change is measured; an inspection listed in "
            "events would fix the level."
        )
    if state["evidence"] == "log" and state["basis"] == "prior":
        sentences.append(f"Speed loss was last measured in {words.month(state['measured_until'])}.")
    if state["hull_age_source"] == "guess":
        sentences.append("No docking is listed before the data, so the hull's age is a guess; list it in events.")
    if state["sisters"]:
        sentences.append(f"Its growth draws on {words.count(state['sisters'], 'measured sister ship')}.")
    if state["basis"] != "measured" and is_cold:
        sentences.append("Little is known of growth in cold or brackish seas, so it is extrapolated from warm ones.")
    if state["basis"] != "measured" and sea_temp_is_guess:
        sentences.append("The sea's temperature is a guess; state sea_temp_c under [vessels.lifetime].")
    return " ".join(sentences)


def _money(advice: Row, key: str) -> str:
    return words.money(advice[key], advice["currency"], 2)
