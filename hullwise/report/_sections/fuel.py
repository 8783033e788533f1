"""Fuel by month and by cause, what it rests on, the verified years beside the model, totals and carbon intensity."""

import re

from hullwise import words
from hullwise.fuel.tables import MODES
from hullwise.fuel.totals import left_out
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Figure, Figures, Row, Section, Text, fold, grid
from hullwise.report._results import ShipResults, total
from hullwise.schema import records

_CAUSES = (
    ("log_fuel_t", "Main engines, from the log", "#3f6491"),
    ("calm_fuel_t", "Calm water", charts.NAVY),
    ("wind_fuel_t", "Wind", "#6aa9d8"),
    ("wave_fuel_t", "Waves", charts.TEAL),
    ("aux_fuel_t", "Electric power", charts.PALE),
    ("boiler_fuel_t", "Boilers", charts.GREY),
)
_MOST_VOYAGES = 3000
_SCALED_TO = {
    "sea_trial": "the sea trial",
    "reported_fuel": "the fuel that you reported",
    "log": "the log",
    "mrv": "the ship's verified report to the EU",
}


def section(ship: ShipResults) -> Section:
    months = [row for row in _totals(ship, "month") if row["fuel_t"] is not None]
    if not months:
        return Section("fuel", "Fuel", [_missing(ship), _verified(ship)])
    return Section(
        "fuel",
        "Fuel",
        [
            Text(_what_it_rests_on(ship, months)),
            _figures(months),
            _chart(ship, months),
            *_left_out(months),
            *_limits(months),
            _verified(ship),
            _calibration(ship),
            fold("Totals and carbon intensity", *_tables(ship, months)),
        ],
    )


def _totals(ship: ShipResults, period: str) -> list[Row]:
    """With `log_fuel_t`: main fuel from logged fuel or power, which cannot be split by cause."""

    def from_log_t(row: Row) -> float | None:
        rest_t = (row["main_fuel_t"] or 0) - sum(row[f"{cause}_fuel_t"] or 0 for cause in ("calm", "wind", "wave"))
        return rest_t if rest_t > 1e-6 else None

    return [{**row, "log_fuel_t": from_log_t(row)} for row in ship.rows("fuel_totals") if row["period"] == period]


def _scaled_to(ship: ShipResults) -> list[str]:
    applied = {row["basis"] for row in ship.rows("fuel_calibration") if row["applied"]}
    return [basis for basis in _SCALED_TO if basis in applied]


def _holds_fouling(ship: ShipResults) -> bool:
    return any(basis != "sea_trial" for basis in _scaled_to(ship))


def _measured_share(months: list[Row]) -> float:
    return (total(months, "measured_fuel_t") or 0) / (total(months, "fuel_t") or 1)


def _what_it_rests_on(ship: ShipResults, months: list[Row]) -> str:
    scaled_to = [_SCALED_TO[basis] for basis in _scaled_to(ship)]
    how = f"calibrated to {words.listing(scaled_to)}" if scaled_to else "not calibrated to fuel that the ship burnt"
    if (measured := _measured_share(months)) > 0.9999:
        return "Fuel is measured: it is the sum of the ship's log, fouling and weather included."
    if measured > 0:
        return f"Of this fuel, {words.share(measured)} is measured, from the log. The rest is modelled, and {how}."
    if total(months, "log_fuel_t"):
        return "The log has no fuel, so fuel is modelled from its shaft power. It includes fouling and weather."
    source = "track, hull and weather" if ship.has_track else "logged speed and her hull"
    fouling = "It includes fouling, as the measured fuel did." if _holds_fouling(ship) else "Fouling is not included."
    return f"Fuel is modelled from the ship's {source}, and {how}. {fouling}"


def _figures(months: list[Row]) -> Figures:
    bases = [basis for basis in ("measured", "calibrated", "modelled") if any(row["basis"] == basis for row in months)]
    basis = words.listing(f"partly {basis}" for basis in bases) if len(bases) > 1 else next(iter(bases), "modelled")
    note = f"{basis}, in {words.duration(total(months, 'covered_h') or 0)} of data"
    low, high = (words.about(total(months, key), 2) for key in ("low_fuel_t", "high_fuel_t"))
    if low != high and _measured_share(months) < 0.95:
        note += f"; plausibly {low} to {high} t"
    if any(row["calibrated"] for row in months) and not _measured_share(months):
        note += f"; {words.mass(total(months, 'uncalibrated_fuel_t'))} before calibration"
    items = [
        Figure("Fuel", words.mass(total(months, "fuel_t")), note),
        Figure("CO₂", words.mass(total(months, "co2_t")), "from that fuel"),
    ]
    sailed = [row for row in months if row["under_way_fuel_kg_nm"] and row["distance_nm"]]
    if sailed and (distance := total(sailed, "distance_nm") or 0) >= 1:
        per_mile = words.about(sum(row["under_way_fuel_kg_nm"] * row["distance_nm"] for row in sailed) / distance)
        over = f"{basis}, over {words.number(distance)} nautical miles"
        items.append(Figure("Fuel under way", f"{per_mile} kg/nm", over))
    return Figures(items)


def _chart(ship: ShipResults, months: list[Row]) -> Chart | None:
    if not ship.charted:
        return None
    losses = {row["month"]: row for row in ship.rows("fouling_monthly")}
    starts, months = [row["start"] for row in months], [_with_fouling(row, losses.get(row["start"])) for row in months]
    traces = [
        charts.monthly_bars(name, starts, [row[key] for row in months], colour)
        for key, name, colour in _CAUSES
        if any(row[key] for row in months)
    ]
    caption = "Only the time that the data covers is counted, so a month with gaps looks low."
    sources = {ship.vessel[f"{load}_{mode}_kw_source"] for load in ("aux", "boiler") for mode in MODES}
    if ship.has_track and "estimated" in sources:
        caption += " Electric and boiler loads that were not stated start from typical figures for such a ship."
    if any(row["fouling_t"] for row in months):
        name = "Fouling" if (ship.now or {}).get("basis") == "measured" else "Fouling, a guess"
        traces.append(charts.monthly_bars(name, starts, [row["fouling_t"] for row in months], charts.RUST))
        caption += " Fouling comes on top of modelled fuel." * any(row["fouling_is_extra"] for row in months)
    figure = charts.figure(traces, "Fuel (t)", hovermode="x unified", xaxis=charts.month_axis(len(months)))
    return Chart("Fuel by month and by cause", figure, caption)


def _with_fouling(month: Row, loss: Row | None) -> Row:
    """Logged and calibrated fuel already hold the fouling, so it is taken out of their other causes."""
    lost_t, is_extra = (loss["lost_fuel_t"] or 0, loss["fuel_source"] == "model") if loss else (0, False)
    holding = {key: month[key] for key in ("log_fuel_t", "calm_fuel_t") if month[key] and not is_extra}
    left = max(1 - lost_t / sum(holding.values()), 0) if holding else 1
    rest = {key: left * tonnes for key, tonnes in holding.items()}
    return {**month, **rest, "fouling_t": lost_t, "fouling_is_extra": is_extra and lost_t > 0}


def _left_out(months: list[Row]) -> list[Block]:
    covered_h = total(months, "covered_h") or 0
    moving_h, main_only_h = (total(months, key) or 0 for key in ("moving_h", "main_only_h"))
    days = (months[-1]["start"] - months[0]["start"]).days + 30
    has_boilers = total(months, "boiler_fuel_t") is not None
    if not (missed := left_out(covered_h, covered_h / (24 * days), moving_h, main_only_h, has_boilers)):
        return []
    return [Text(f"The log leaves out {missed}. The ship burnt more than this, and her true CII is worse.", "caution")]


def _limits(months: list[Row]) -> list[Block]:
    if not total(months, "calm_fuel_t"):
        return []
    remarks = {
        "calm_water_hours": "had no weather data and got calm-water fuel",
        "capped_hours": "needed more than the installed power in the model and were capped at it",
        "out_of_range_hours": "lay outside the speeds and hull forms that the resistance method is trusted for",
    }
    found = [
        f"{words.count(hours, 'hour')} {text.replace('were', 'was') if hours == 1 else text}"
        for key, text in remarks.items()
        if (hours := total(months, key))
    ]
    if not found:
        return [Text("No hour was capped at the installed power or lay outside the method's range.", "small")]
    serious = max(total(months, key) or 0 for key in remarks) > 0.1 * (total(months, "moving_h") or 0)
    return [Text("; ".join(found) + ".", "caution" if serious else "small")]


def _verified(ship: ShipResults) -> Block:
    fields = [
        Field("year", "Year"),
        Field("reported_fuel_t", "Verified fuel (t)", 0),
        Field("reported_distance_nm", "Distance (nm)", 0),
        Field("reported_sea_kg_nm", "At sea, verified (kg/nm)", 1),
        Field("model_sea_kg_nm", "At sea, model (kg/nm)", 1),
        Field("reported_berth_kg_nm", "At berth, verified (kg/nm)", 1),
        Field("model_berth_kg_nm", "At berth, model (kg/nm)", 1),
        Field("applied", "Used", words.yes_no),
        Field("note"),
    ]
    rows = [row for row in ship.rows("fuel_calibration") if row["basis"] == "mrv"]
    notes = [row["note"] for row in rows if row["applied"]] or [row["note"] for row in rows[-1:]]
    source = "Source: EMSA, THETIS-MRV; it counts only voyages to, from and between European ports."
    caption = " ".join(["The model's figures are before calibration.", *notes, source])
    return grid("Verified years beside the model", "verified-years", fields, rows, caption=caption)


def _calibration(ship: ShipResults) -> Block:
    fields = [
        Field("basis", "Compared with", labels.plain),
        Field("trial_power_kw", "Trial (kW)", 0),
        Field("model_power_kw", "Model (kW)", 0),
        Field("reported_fuel_t", "Measured (t)", 1),
        Field("model_fuel_t", "Model (t)", 1),
        Field("factor", "Factor", 3),
        Field("applied", "Applied", words.yes_no),
        Field("note"),
    ]
    rows = [row for row in ship.rows("fuel_calibration") if row["basis"] != "mrv"]
    return grid("Calibration", "calibration", fields, rows, caption=" ".join(r["note"] for r in rows if r["note"]))


def _tables(ship: ShipResults, months: list[Row]) -> list[Block]:
    is_model_alone = all(row["uncalibrated_fuel_t"] == row["fuel_t"] for row in months)
    sums = [
        Field("coverage_share", "Time covered", words.share),
        Field("distance_nm", "Distance (nm)", 0),
        Field("fuel_t", "Fuel (t)", 1),
        Field("basis", "Basis", labels.plain),
        Field("low_fuel_t", "Plausibly (t)" if _measured_share(months) < 0.95 else None, 0, high_key="high_fuel_t"),
        Field("uncalibrated_fuel_t", None if is_model_alone else "Model alone (t)", 1),
        Field("co2_t", "CO₂ (t)", 1),
        Field("fuel_kg_nm", "All fuel (kg/nm)", 1),
    ]
    causes = [Field(key) for key in (*(key for key, _, _ in _CAUSES), "capped_hours", "out_of_range_hours")]
    rating = [
        Field("cii_attained_g_nm", "CII attained", 2),
        Field("cii_required_g_nm", "CII required", 2),
        Field("cii_rating", "Rating"),
        Field("note"),
    ]
    years, months = _totals(ship, "year"), _totals(ship, "month")
    notes = list(dict.fromkeys(each for row in years if row["note"] for each in re.split(r"(?<=\.) ", row["note"])))
    if any(row["cii_attained_g_nm"] for row in years):
        notes.insert(0, "CII is the IMO's carbon intensity: grams of CO₂ a nautical mile and unit of capacity.")
    year = Field("start", "Year", lambda start: str(start.year))
    return [
        grid("By year", "fuel-by-year", [year, *sums, *rating, *causes], years, caption=" ".join(notes)),
        grid("By month", "fuel-by-month", [Field("start", "Month", words.short_month), *sums, *causes], months),
        _voyages(ship) if ship.charted else None,
    ]


def _voyages(ship: ShipResults) -> Block:
    voyages = ship.frame("fuel_voyages")
    keys = ["start", "end", "complete", "coverage_share", "distance_nm", "fuel_t", "basis", "co2_t", "fuel_kg_nm"]
    rows = records(voyages[keys].tail(_MOST_VOYAGES))
    title = f"By voyage ({'the latest ' * (len(rows) < len(voyages))}{words.count(len(rows), 'voyage')})"
    return grid(title, "fuel-by-voyage", [Field(key) for key in keys], rows, download_only=True)


def _missing(ship: ShipResults) -> Text:
    if not ship.has_track and not ship.has_log:
        return Text(
            "Fuel and the carbon intensity rating need the ship's track or log. AIS files in inbox/ais/, or a table "
            f"in inbox/hourly/{ship.mmsi}/ or inbox/logs/{ship.mmsi}/, would give them.",
            "gap",
        )
    reason = ship.vessel["note"] or "Stating the ship's type, length and beam in fleet.toml would give it."
    return Text(f"Fuel could not be modelled. {reason}", "gap")
