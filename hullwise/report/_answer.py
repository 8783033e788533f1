"""A ship's headline figures and its three opening sentences: state, cost and what to do."""

from typing import Any

from hullwise import words
from hullwise.report import _labels as labels
from hullwise.report._blocks import Figure, Row
from hullwise.report._results import Ship, total

LABELS = ("The hull", "The cost", "What to do")
_BASIS = {"log": "the on-board log", "ais": "AIS alone", "growth_model": "the growth model alone"}
_LOSSES = ("lost_fuel_t", "lost_co2_t", "lost_cost", "lost_low_cost", "lost_high_cost")
_NEAR_NOTHING_SHARE = 0.02


def summarise(ship: Ship) -> dict[str, Any]:
    """The ship's row of `vessel_reports`, without its rank and file."""
    coverage, advice = ship.rows("coverage"), ship.row("cleaning_advice") or {}
    losses = [row for row in ship.rows("fouling_monthly") if row["lost_cost"] is not None]
    measured = _last_month(ship, "log") or {}
    verdict = advice.get("verdict") or "not enough evidence"
    row = {
        "mmsi": ship.mmsi,
        "name": ship.name,
        "simulated": ship.simulated,
        "first_date": coverage[0]["first"].date() if coverage else None,
        "as_of": coverage[-1]["last"].date() if coverage else None,
        "evidence": losses[-1]["evidence"] if losses else None,
        "speed_loss_month": measured.get("month"),
        "speed_loss_pct": measured.get("speed_loss_pct"),
        "speed_loss_low_pct": measured.get("low_pct"),
        "speed_loss_high_pct": measured.get("high_pct"),
        "power_increase_pct": advice.get("power_increase_pct"),
        **{key: total(losses, key) for key in _LOSSES},
        "fouling_monthly_cost": advice.get("fouling_monthly_cost"),
        "verdict": verdict,
        "best_date": advice["best_date"] if verdict in ("clean now", "clean later") else None,
        "saving": advice["saving"] if verdict != "not enough evidence" else None,
        "currency": ship.results.fleet.prices.currency,
    }
    return {**row, "state": _state(ship, row), "cost": _cost(ship, row, losses), "action": _action(ship, row, advice)}


def headline_figures(ship: Ship, row: Row) -> list[Figure]:
    """The figures under the opening sentences. One that was not measured says so, and carries its range."""
    figures = []
    if row["speed_loss_pct"] is not None:
        when = words.short_month(row["speed_loss_month"])
        figures.append(Figure("Speed loss", words.percent(row["speed_loss_pct"]), f"measured in {when}"))
    currency, power = row["currency"], row["power_increase_pct"]
    lost_range = words.money_range(row["lost_low_cost"], row["lost_high_cost"], currency)
    estimates = (
        ("Extra power needed", words.percent(power, 0), _power_range(ship)),
        ("Cost a month at that level", _money(row, "fouling_monthly_cost"), ""),
        ("Lost so far", _money(row, "lost_cost"), lost_range),
    )
    for label, value, spread in estimates:
        if value == words.MISSING:
            continue
        if _is_cost_unclear(row):
            figures.append(Figure(label, f"perhaps {value}", "too small to tell from nothing"))
        elif row["evidence"] == "log":
            figures.append(Figure(label, value, "based on the on-board log"))
        else:
            figures.append(Figure(label, f"perhaps {value}", "; ".join(filter(None, ("not measured", spread)))))
    return figures


def digits(row: Row) -> int:
    """How many digits an amount deserves, given what it rests on."""
    return 3 if row["evidence"] == "log" else 2


def _money(row: Row, key: str) -> str:
    return words.money(row[key], row["currency"], digits(row))


def verdict_words(row: Row) -> str:
    if row["verdict"] == "clean later" and row["best_date"]:
        return f"Clean in {words.short_month(row['best_date'])}"
    return words.capital(row["verdict"])


def _subject(ship: Ship) -> str:
    return "this simulated ship" if ship.simulated else "the ship"


def _last_month(ship: Ship, evidence: str) -> Row | None:
    months = [r for r in ship.default_rows("speed_loss_monthly") if r["days"] and r["speed_loss_pct"] is not None]
    return months[-1] if months and months[-1]["evidence"] == evidence and not ship.is_within_reference else None


def _state(ship: Ship, row: Row) -> str:
    if row["as_of"] is None:
        return f"The state of the hull is not known, because no AIS or log data of {_subject(ship)} has been read yet."
    if measured := _last_month(ship, "log"):
        return _measured_state(ship, measured)
    as_of, apparent = words.day(row["as_of"]), _apparent_finding(ship)
    if row["power_increase_pct"] is None:
        reason = apparent or f"{_amount_of_data(ship)} cannot show it"
        return f"As of {as_of} the state of {_subject(ship)}'s hull is not known: {reason}."
    fitted = row["evidence"] == "ais"
    model = "a model of its growth, fitted to AIS alone," if fitted else "a general model of its growth"
    extra = words.percent(row["power_increase_pct"], 0)
    need = f"{_subject(ship)} needs about {extra} more power than with a clean hull{words.bracket(_power_range(ship))}"
    text = f"Fouling has not been measured, but as of {as_of} {model} suggests that {need}"
    return f"{text}; {apparent}." if apparent else f"{text}."


def _measured_state(ship: Ship, month: Row) -> str:
    loss, low, high = month["speed_loss_pct"], month["low_pct"], month["high_pct"]
    reference = (ship.speed_loss_model or {}).get("relative_to") or "its reference period"
    spread = None if low is None or high is None else f"90 % range {words.number(low, 1)} to {words.percent(high)}"
    if spread and low <= 0 <= high:
        finding = f"had no clear speed loss ({words.percent(loss)}, {spread})"
    elif loss < 0:
        finding = f"was {words.percent(-loss)} faster at the same power"
        finding += f" (90 % range {words.number(-high, 1)} to {words.percent(-low)})" if spread else ""
    else:
        finding = f"was {words.percent(loss)} slower at the same power" + (f" ({spread})" if spread else "")
    basis = f"measured from its on-board log against {reference}"
    text = f"In {words.month(month['month'])} {_subject(ship)} {finding}, {basis}"
    work = [(event.date, labels.event(event.kind).lower()) for event in ship.settings.events]
    work += [(r["time"].date(), "sudden change") for r in ship.default_rows("speed_loss_changes") if not r["listed"]]
    last_day = ship.rows("coverage")[-1]["last"].date()
    if later := [(date, kind) for date, kind in work if month["month"].date() < date <= last_day]:
        date, kind = max(later)
        return f"{text}; that figure includes time before the {kind} of {words.day(date)}."
    return f"{text}."


def _apparent_finding(ship: Ship) -> str | None:
    if _last_month(ship, "ais") is None:
        return None
    if (ship.speed_loss_model or {}).get("trend_allowed") is False:
        return "no trend can be read from its speed in AIS"
    trends = ship.default_rows("speed_loss_trends")
    if not trends or not trends[-1]["is_significant"]:
        return "AIS alone shows no clear trend in its speed"
    drift = trends[-1]["drift_pct_per_year"]
    direction = "slowing" if drift > 0 else "speeding up"
    return f"AIS alone shows it {direction} by {words.percent(abs(drift))} a year, which may have other causes"


def _power_range(ship: Ship) -> str:
    last = ship.row("last_fouling_day")
    if last is None or last["power_increase_low_pct"] is None or last["power_increase_high_pct"] is None:
        return ""
    low, high = words.number(last["power_increase_low_pct"]), words.number(last["power_increase_high_pct"])
    return "" if low == high else f"plausibly {low} to {high} %"


def _amount_of_data(ship: Ship) -> str:
    coverage = ship.rows("coverage")
    amounts = {"AIS": total(coverage, "track_h"), "on-board log": total(coverage, "log_h")}
    found = [f"{words.duration(hours)} of {source}" for source, hours in amounts.items() if hours]
    return f"its {words.listing(found)}" if found else "its data"


def _cost(ship: Ship, row: Row, losses: list[Row]) -> str:
    if row["as_of"] is None:
        return "What fouling costs cannot be estimated without such data."
    as_of = words.day(row["as_of"])
    if row["lost_cost"] is None:
        return f"What fouling has cost {_subject(ship)} up to {as_of} cannot be estimated from that data."
    currency, basis = row["currency"], _BASIS[row["evidence"]]
    start = max(row["first_date"], losses[0]["month"].date())
    period = f"From {words.day(start)} to {as_of}" if start != row["as_of"] else f"On {as_of}"
    spread = words.bracket(words.money_range(row["lost_low_cost"], row["lost_high_cost"], currency))
    price = " and an assumed fuel price" if _is_guessed(ship, "fuel_per_") else ""
    if row["lost_cost"] <= 0:
        return f"{period} {_subject(ship)} lost no fuel to fouling that can be seen, based on {basis}."
    if _is_cost_unclear(row):
        most = words.money(row["lost_high_cost"], currency, 2)
        return (
            f"{period} fouling had no clear cost for {_subject(ship)} (at most about {most}), based on {basis}{price}."
        )
    verb = "cost" if row["evidence"] == "log" else "may have cost"
    fuel, co2 = (words.mass(row[key], digits(row)) for key in ("lost_fuel_t", "lost_co2_t"))
    return (
        f"{period} fouling {verb} {_subject(ship)} about {_money(row, 'lost_cost')}{spread}, with {fuel} of extra "
        f"fuel and {co2} of CO₂, based on {basis}{price}."
    )


def _is_cost_unclear(row: Row) -> bool:
    """A few measured months fall above zero by chance, so a range that starts near nothing shows no cost."""
    low, high = row["lost_low_cost"], row["lost_high_cost"]
    return row["evidence"] == "log" and low is not None and bool(high) and low < _NEAR_NOTHING_SHARE * high


def _is_guessed(ship: Ship, *settings: str) -> bool:
    guesses = [row["setting"] for row in ship.rows("lifetime_assumptions") if row["source"] == "default"]
    return any(setting in guess for setting in settings for guess in guesses)


def _way_to_evidence(ship: Ship, row: Row) -> str:
    if row["speed_loss_pct"] is not None and ship.vessel["beam_m"] is None:
        return "state its length_overall_m and beam_m in fleet.toml"
    cure = "keep logging speed and power" if ship.has_log else "log speed and power on board for some months"
    return f"{cure}, or have the hull inspected"


def _action(ship: Ship, row: Row, advice: Row) -> str:
    if row["as_of"] is None:
        return f"Put AIS files in inbox/ais/ or an on-board log in inbox/logs/{ship.mmsi}/, and run Hullwise again."
    as_of = words.day(advice.get("as_of") or row["as_of"])
    if row["verdict"] == "not enough evidence":
        return (
            f"As of {as_of} there is not enough evidence to say whether cleaning {_subject(ship)} would pay; to find "
            f"out, {_way_to_evidence(ship, row)}."
        )
    basis = f"based on {_BASIS[advice['evidence']]} up to {as_of}"
    basis += " and assumed prices" if _is_guessed(ship, "fuel_per_", "costs.cleaning") else ""
    docking = f"docking in {words.month(advice['next_docking'])}" if advice["next_docking"] else "next docking"
    docking = f"assumed {docking}" if _is_guessed(ship, "next_docking") else docking
    if row["verdict"] == "do not clean":
        if advice["next_docking"] and (advice["next_docking"] - advice["as_of"]).days <= 1:
            return f"Do not clean {_subject(ship)} in the water: as of {as_of} its {docking} is due."
        if (ship.row("fouling_calibration") or {}).get("fouling_seen") is False:
            return (
                f"Do not clean {_subject(ship)} for now: up to {as_of} its on-board log shows no loss that is surely "
                "above half a point, so look again as data comes in."
            )
        return f"Do not clean {_subject(ship)} before its {docking}: a cleaning would not pay for itself, {basis}."
    if advice["evidence"] != "log":
        basis += "; as nothing was measured, have the hull inspected first"
    when = "now" if row["verdict"] == "clean now" else f"around {words.month(advice['best_date'])}"
    again = (advice["cleanings"] or 1) - 1
    times = {0: "", 1: ", and once more", 2: ", and twice more"}.get(again, f", and {again} more times")
    order = f"Clean {_subject(ship)} {when}{times}{',' * (not again)} before its {docking}"
    if not advice["saving"] or advice["saving"] < 1:
        return f"{order}: that is the current plan and nothing cheaper was found, {basis}."
    spread = words.bracket(words.saving_range(advice["saving_low"], advice["saving_high"], row["currency"]))
    saving = words.money(advice["saving"], row["currency"], 2)
    return f"{order}: that saves about {saving}{spread} against the current plan, {basis}."
