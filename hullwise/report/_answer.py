"""A ship's headline figures and its three opening sentences: state, cost and what to do."""

from typing import Any

from hullwise import words
from hullwise.decision.advice import NO_VERDICT
from hullwise.decision.losses import NO_CLEAR_LOSS_POINTS
from hullwise.report import wording
from hullwise.report._blocks import Figure, Row
from hullwise.report._results import ShipResults, total

LABELS = ("The hull", "The cost", "What to do")
_LOSSES = ("lost_fuel_t", "lost_co2_t", "lost_cost", "lost_low_cost", "lost_high_cost")
_NEAR_NOTHING_SHARE = 0.02
_STEPS = {"polish": "Polish the propeller", "inspect": "Inspect", "dock": "Dock", "wait": "Wait"}


def summarise(ship: ShipResults) -> dict[str, Any]:
    """The ship's row of `vessel_reports`, without its rank and file."""
    coverage, advice, now = ship.rows("coverage"), ship.row("cleaning_advice") or {}, ship.now or {}
    losses = [row for row in ship.rows("fouling_monthly") if row["lost_cost"] is not None]
    measured = now if now.get("basis") in ("measured", "lower_bound") else {}
    verdict = advice.get("verdict") or NO_VERDICT
    row = {
        "mmsi": ship.mmsi,
        "name": ship.name,
        "simulated": ship.simulated,
        "first_date": coverage[0]["first"].date() if coverage else None,
        "as_of": advice.get("as_of") or (coverage[-1]["last"].date() if coverage else None),
        "evidence": advice.get("evidence") or (losses[-1]["evidence"] if losses else None),
        "basis": now.get("basis"),
        "speed_loss_month": measured.get("month"),
        "speed_loss_pct": measured.get("speed_loss_pct"),
        "speed_loss_low_pct": measured.get("low_pct"),
        "speed_loss_high_pct": measured.get("high_pct"),
        "power_increase_pct": now.get("power_increase_pct"),
        **{key: total(losses, key) for key in _LOSSES},
        "fouling_monthly_cost": advice.get("fouling_monthly_cost"),
        "verdict": verdict,
        "next_step": advice.get("next_step"),
        "best_date": advice["best_date"] if verdict in ("clean now", "clean later") else None,
        "saving": advice["saving"] if verdict != NO_VERDICT else None,
        "waiting_cost": advice.get("waiting_cost"),
        "currency": ship.results.fleet.prices.currency,
    }
    return {**row, "state": _state(ship, row), "cost": _cost(ship, row, losses), "action": _action(ship, advice)}


def headline_figures(ship: ShipResults, row: Row) -> list[Figure]:
    """The figures under the opening sentences. One that was not measured says so."""
    if (now := ship.now) is None:
        return []
    perhaps = "" if now["basis"] == "measured" else "perhaps "
    caveat = {"measured": "", "lower_bound": "only the change is measured; ", "prior": "not measured; "}[now["basis"]]
    figures = [
        Figure("Speed loss", perhaps + words.percent(now["speed_loss_pct"]), caveat + _range(now, "90 % range ")),
        Figure("Extra power needed", perhaps + words.percent(now["power_increase_pct"], 0), "for the same speed"),
    ]
    if (monthly := row["fouling_monthly_cost"]) is not None:
        amount = perhaps + _money(row, "fouling_monthly_cost") if monthly >= 0.5 else "None clear"
        figures.append(Figure("Cost a month at that level", amount, "in an average month"))
    if row["lost_cost"] is not None:
        spread = words.money_range(row["lost_low_cost"], row["lost_high_cost"], row["currency"])
        amount = perhaps + _money(row, "lost_cost")
        if _is_cost_unclear(row):
            amount, spread = "None clear", f"at most {_money(row, 'lost_high_cost')}"
        figures.append(Figure("Lost so far", amount, spread))
    return figures


def step_words(row: Row) -> str:
    """The next step in a word or three, for a tile or a cell."""
    step, when = row["next_step"], row["best_date"] and words.short_month(row["best_date"])
    if step == "clean":
        return "Clean now" if row["verdict"] == "clean now" else f"Clean in {when}"
    if step == "wait" and row["verdict"] != "do not clean":
        return f"Wait; clean in {when}" if row["verdict"] == "clean later" else "Add data"
    return _STEPS.get(step) or words.capital(row["verdict"])


def _money(row: Row, key: str) -> str:
    return words.money(row[key], row["currency"], 2)


def _range(now: Row, lead: str = "") -> str:
    if now["low_pct"] is None:
        return "range not known"
    return f"{lead}{words.number(now['low_pct'], 1)} to {words.percent(now['high_pct'])}"


def _state(ship: ShipResults, row: Row) -> str:
    subject, now = wording.subject(ship.simulated), ship.now
    if row["as_of"] is None:
        return f"The state of the hull is not known, because no AIS or log data of {subject} has been read yet."
    as_of = words.day(row["as_of"])
    if now is None:
        return f"As of {as_of} the state of {subject}'s hull is not known: {_amount_of_data(ship)} cannot show it."
    loss, start = words.percent(now["speed_loss_pct"]), f"On {as_of} {subject}"
    is_clear = (now["low_pct"] or 0) >= NO_CLEAR_LOSS_POINTS
    if now["basis"] == "prior":
        return f"{start} was perhaps {loss} slower than when clean ({_range(now)}): a guess from real fleets."
    if now["basis"] == "lower_bound" and is_clear:
        least = words.percent(now["low_pct"])
        return f"{start} was at least {least} slower than when clean; its log and age suggest {loss}."
    if now["basis"] == "lower_bound":
        return f"{start} was perhaps {loss} slower than when clean ({_range(now)}); its log shows only the change."
    source = "measured from its log" if row["evidence"] == "log" else "judged from an inspection"
    if is_clear:
        return f"{start} was {loss} slower than when clean ({_range(now, '90 % range ')}), {source}."
    return f"{start} had no clear speed loss ({loss}, {_range(now, '90 % range ')}), {source}."


def _amount_of_data(ship: ShipResults) -> str:
    coverage = ship.rows("coverage")
    amounts = {"AIS": total(coverage, "track_h"), "log": total(coverage, "log_h")}
    found = [f"{words.duration(hours)} of {source}" for source, hours in amounts.items() if hours]
    return f"its {words.listing(found)}" if found else "its data"


def _cost(ship: ShipResults, row: Row, losses: list[Row]) -> str:
    subject = wording.subject(ship.simulated)
    if row["as_of"] is None:
        return "What fouling costs cannot be estimated without such data."
    if row["lost_cost"] is None:
        return f"What fouling has cost {subject} up to {words.day(row['as_of'])} cannot be estimated from that data."
    since, currency = f"Since {words.month(losses[0]['month'])} fouling", row["currency"]
    guessed = any("fuel_per_" in r["setting"] and r["source"] == "default" for r in ship.rows("lifetime_assumptions"))
    price = ", at an assumed fuel price" * guessed
    if _is_cost_unclear(row):
        most = words.money(row["lost_high_cost"], currency, 2)
        return f"{since} had no clear cost for {subject} (at most {most}){price}."
    spread = words.bracket(words.money_range(row["lost_low_cost"], row["lost_high_cost"], currency, ""))
    verb, fuel = "cost" if row["basis"] == "measured" else "may have cost", words.mass(row["lost_fuel_t"], 2)
    return f"{since} {verb} {subject} {fuel} of fuel, or {_money(row, 'lost_cost')}{spread}{price}."


def _is_cost_unclear(row: Row) -> bool:
    """A few measured months fall above zero by chance, so a range that starts near nothing shows no cost."""
    low, high = row["lost_low_cost"], row["lost_high_cost"]
    near_nothing = row["basis"] == "measured" and low is not None and low < _NEAR_NOTHING_SHARE * high
    return high is not None and (row["lost_cost"] <= 0 or near_nothing)


def _action(ship: ShipResults, advice: Row) -> str:
    if advice.get("reason_code"):
        return wording.action(advice, ship.simulated)
    # Release 0.1.0 stored its advice in words alone.
    lacking = "too_little_data" if ship.rows("coverage") else "no_data"
    return advice.get("reason") or wording.action({"mmsi": ship.mmsi, "reason_code": lacking}, ship.simulated)
