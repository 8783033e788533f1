"""Modelled fuel by month and by cause, with totals, carbon intensity and calibration."""

from hullwise import words
from hullwise.fuel.tables import MODES
from hullwise.report import _charts as charts
from hullwise.report import _labels as labels
from hullwise.report._blocks import Block, Chart, Field, Figure, Figures, Row, Section, Text, fold, grid
from hullwise.report._results import Ship, records, total

_CAUSES = (
    ("calm_fuel_t", "Calm water", charts.NAVY),
    ("wind_fuel_t", "Wind", "#6aa9d8"),
    ("wave_fuel_t", "Waves", charts.TEAL),
    ("aux_fuel_t", "Electric power", charts.PALE),
    ("boiler_fuel_t", "Boilers", charts.GREY),
)
_MOST_VOYAGES = 3000


def section(ship: Ship) -> Section:
    months = [row for row in _totals(ship, "month") if row["fuel_t"] is not None]
    if not months:
        return Section("fuel", "Fuel", [_logged_chart(ship), _missing(ship)])
    calibrated = any(row["calibrated"] for row in months)
    basis = "scaled to the figures that you gave" if calibrated else "not calibrated to fuel that the ship burnt"
    fouling = "It includes fouling, as the reported fuel did." if _is_reported(ship) else "Fouling is not included."
    return Section(
        "fuel",
        "Fuel",
        [
            Text(f"Fuel is modelled from the ship's track, hull and weather, and {basis}. {fouling}"),
            _figures(months, calibrated),
            _chart(ship, months),
            *_limits(months),
            _logged_chart(ship),
            *_calibration(ship),
            fold("Totals and carbon intensity", *_tables(ship, calibrated)),
        ],
    )


def _is_reported(ship: Ship) -> bool:
    return any(row["applied"] and row["basis"] == "reported_fuel" for row in ship.rows("fuel_calibration"))


def _totals(ship: Ship, period: str) -> list[Row]:
    return [row for row in ship.rows("fuel_totals") if row["period"] == period]


def _figures(months: list[Row], calibrated: bool) -> Figures:
    fuel, distance = total(months, "fuel_t"), total(months, "distance_nm")
    note = f"in {words.duration(total(months, 'covered_h') or 0)} of track"
    if calibrated:
        note += f"; {words.mass(total(months, 'uncalibrated_fuel_t'))} before calibration"
    items = [
        Figure("Fuel", words.mass(fuel), note),
        Figure("CO₂", words.mass(total(months, "co2_t")), "from that fuel"),
    ]
    if distance and distance >= 1 and (under_way := total(months, "under_way_fuel_t")):
        per_mile = words.about(1000 * under_way / distance)
        items.append(Figure("Fuel under way", f"{per_mile} kg/nm", f"over {words.number(distance)} nautical miles"))
    return Figures(items)


def _chart(ship: Ship, months: list[Row]) -> Chart | None:
    if not ship.charted:
        return None
    starts = [row["start"] for row in months]
    traces = [
        charts.monthly_bars(name, starts, [row[key] for row in months], colour)
        for key, name, colour in _CAUSES
        if any(row[key] for row in months)
    ]
    caption = "Only the time that the track covers is counted, so a month with gaps looks low."
    if any(ship.vessel[f"{load}_{mode}_kw_source"] == "estimated" for load in ("aux", "boiler") for mode in MODES):
        caption += " Electric and boiler loads that were not stated are typical figures for such a ship."
    # Reported fuel already holds the fouling, and a log's losses are for other hours than the track's.
    lost = [row for row in ship.rows("fouling_monthly") if row["fuel_source"] == "model" and row["lost_fuel_t"]]
    if lost and not _is_reported(ship):
        name = f"Fouling ({words.uncapitalised(labels.evidence(lost[-1]['evidence']))})"
        traces.append(
            charts.monthly_bars(name, [r["month"] for r in lost], [r["lost_fuel_t"] for r in lost], charts.RUST)
        )
        caption += " Fouling comes on top of the totals."
    figure = charts.figure(traces, "Fuel (t)", hovermode="x unified", xaxis=charts.month_axis(len(months)))
    return Chart("Fuel by month and by cause", figure, caption)


def _logged_chart(ship: Ship) -> Chart | None:
    months = [row for row in ship.rows("fouling_monthly") if row["fuel_source"] == "log" and row["fuel_t"]]
    if not ship.charted or not months:
        return None
    starts, lost = [row["month"] for row in months], [row["lost_fuel_t"] for row in months]
    clean = [row["fuel_t"] - (row["lost_fuel_t"] or 0) for row in months]
    traces = [
        charts.monthly_bars("With a clean hull", starts, clean, charts.NAVY),
        charts.monthly_bars("Fouling", starts, lost, charts.RUST),
    ]
    if None in lost:
        traces = [charts.monthly_bars("Fuel", starts, [row["fuel_t"] for row in months], charts.NAVY)]
    figure = charts.figure(traces, "Fuel (t)", hovermode="x unified", xaxis=charts.month_axis(len(months)))
    return Chart("Main-engine fuel by month, from the on-board log", figure, "Only the logged time is counted.")


def _limits(months: list[Row]) -> list[Block]:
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


def _calibration(ship: Ship) -> list[Block]:
    fields = [
        Field("basis", "Compared with", labels.plain),
        Field("trial_power_kw", "Trial (kW)", 0),
        Field("model_power_kw", "Model (kW)", 0),
        Field("reported_fuel_t", "Reported (t)", 1),
        Field("model_fuel_t", "Model (t)", 1),
        Field("factor", "Factor", 3),
        Field("applied", "Applied", words.yes_no),
        Field("note"),
    ]
    rows = ship.rows("fuel_calibration")
    return [grid("Calibration", "calibration", fields, rows, caption=" ".join(r["note"] for r in rows if r["note"]))]


def _tables(ship: Ship, calibrated: bool) -> list[Block]:
    sums = [
        Field("coverage_share", "Time covered", words.share),
        Field("distance_nm", "Distance (nm)", 0),
        Field("fuel_t", "Fuel (t)", 1),
        Field("uncalibrated_fuel_t", "Before calibration (t)" if calibrated else None, 1),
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
    notes = list(dict.fromkeys(row["note"] for row in years if row["note"]))
    if any(row["cii_attained_g_nm"] for row in years):
        notes.insert(0, "CII is the IMO's carbon intensity: grams of CO₂ a nautical mile and unit of capacity.")
    year = Field("start", "Year", lambda start: str(start.year))
    return [
        grid("By year", "fuel-by-year", [year, *sums, *rating, *causes], years, caption=" ".join(notes)),
        grid("By month", "fuel-by-month", [Field("start", "Month", words.short_month), *sums, *causes], months),
        _voyages(ship) if ship.charted else None,
    ]


def _voyages(ship: Ship) -> Block:
    voyages = ship.frame("fuel_voyages")
    keys = ["start", "end", "complete", "coverage_share", "distance_nm", "fuel_t", "co2_t", "fuel_kg_nm"]
    rows = records(voyages[keys].tail(_MOST_VOYAGES))
    title = f"By voyage ({'the latest ' * (len(rows) < len(voyages))}{words.count(len(rows), 'voyage')})"
    return grid(title, "fuel-by-voyage", [Field(key) for key in keys], rows, download_only=True)


def _missing(ship: Ship) -> Text:
    if not ship.has_track:
        return Text(
            "Fuel due to wind and waves, and the carbon intensity rating, need the ship's track. "
            f"AIS files in inbox/ais/, or an hourly table in inbox/hourly/{ship.mmsi}/, would give them.",
            "gap",
        )
    reason = ship.vessel["note"] or "Stating the ship's type, length and beam in fleet.toml would give it."
    return Text(f"Fuel could not be modelled. {reason}", "gap")
