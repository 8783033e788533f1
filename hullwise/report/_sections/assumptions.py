"""Prices, costs and particulars, each with where it came from; and the data credits."""

from collections.abc import Sequence

from hullwise import words
from hullwise.fuel.tables import PARTICULARS
from hullwise.report._blocks import Block, Field, Row, Section, Text, fold, grid
from hullwise.report._results import ShipResults

_SOURCES = words.named(
    {
        "stated": "Stated",
        "default": "Default, a guess",
        "data": "From the data",
        "fitted": "Fitted",
        "ais": "From AIS",
        "mrv": "From the EU's report",
        "estimated": "Estimated",
    }
)
# Label and unit of the particulars that an owner would recognise; the download holds them all.
_MAIN = {
    "type": ("Type", ""),
    "built": ("Built", ""),
    "length_overall_m": ("Length overall", "m"),
    "length_waterline_m": ("Length on the waterline", "m"),
    "length_pp_m": ("Length between perpendiculars", "m"),
    "beam_m": ("Beam", "m"),
    "design_draught_m": ("Design draught", "m"),
    "design_speed_kn": ("Design speed", "kn"),
    "gross_tonnage": ("Gross tonnage", ""),
    "deadweight_t": ("Deadweight", "t"),
    "displacement_t": ("Displacement", "t"),
    "block_coefficient": ("Block coefficient", ""),
    "wetted_area_m2": ("Wetted area", "m²"),
    "frontal_area_m2": ("Frontal wind area", "m²"),
    "propellers": ("Propellers", ""),
    "propeller_diameter_m": ("Propeller diameter", "m"),
    "installed_power_kw": ("Installed power", "kW"),
    "sfoc_g_kwh": ("Specific fuel consumption in the fuel model", "g/kWh"),
    "fuel": ("Fuel", ""),
}

GROWTH_CREDIT = (
    "Fouling growth follows Song, De Marco Muscat-Fenech and Demirel, after the field data of Uzun et al. (2019)."
)
_PRIOR_CREDIT = (
    "Expected growth draws on published fleet figures, and on summary figures from noon reports that Transpetro gave "
    "out in 2025."
)
_DANISH = (
    "Contains data from the Danish Maritime Authority that is used in accordance with the conditions for the use of "
    "Danish public data."
)
_NOAA = "Contains AIS data from MarineCadastre, by NOAA and the Bureau of Ocean Energy Management."
_ERA5 = (
    "Contains modified Copernicus Climate Change Service information (ERA5, by ECMWF). Neither the European "
    "Commission nor ECMWF is responsible for any use made of it."
)
_CMEMS = "Generated using E.U. Copernicus Marine Service Information."
_MRV = "Verified yearly fuel from THETIS-MRV, by the European Maritime Safety Agency (EMSA)."
_IMPORTED = "Track and weather come from hourly tables that were supplied ready-made; their sources' credits apply."
_COAST = "Coastline from GSHHG, by Wessel and Smith, under the GNU LGPL, version 3 or later. Not for navigation."


def section(ship: ShipResults) -> Section:
    prices = ship.rows("lifetime_assumptions")
    sources = [ship.vessel[f"{key}_source"] for key in _MAIN if ship.vessel[key] is not None]
    guesses = {
        "prices, costs and plans": (sum(row["source"] == "default" for row in prices), len(prices)),
        "main particulars": (sources.count("estimated"), len(sources)),
    }
    guessed = [f"{some} of {every} {what}" for what, (some, every) in guesses.items() if some and every > 1]
    summary = f"Not stated, and so guessed: {'; '.join(guessed)}. Stating them in fleet.toml makes the figures firmer."
    return Section(
        "assumptions",
        "Assumptions",
        [
            Text(summary) if guessed else None,
            Text(ship.vessel["note"], "caution") if ship.vessel["note"] else None,
            fold("Prices, costs and plans", price_table(prices)),
            fold("The ship's particulars", *_particulars(ship)),
        ],
    )


def price_table(rows: Sequence[Row]) -> Block:
    fields = [
        Field("label", "What", lambda label: words.capital(label).replace("CO2", "CO₂")),
        Field("amount", "Value", exported=False),
        Field("value"),
        Field("unit"),
        Field("source", "Source", _SOURCES),
        Field("setting"),
    ]
    shown = [{**row, "amount": _amount(row["value"], row["unit"])} for row in rows]
    caption = "The download names the setting that changes each one."
    return grid("Values used", "assumptions", fields, shown, caption=caption)


def data_credits(ship: ShipResults) -> list[str]:
    """Only the sources that this ship's figures draw on. Simulated data owes nothing to the formats it imitates."""
    if ship.simulated:
        return ["This ship's data is simulated."]
    layouts = {row["layout"] for row in ship.results.rows("ais_files") if row["rows_kept"]} if ship.has("ais_h") else ()
    applies = {
        _DANISH: "Danish" in layouts,
        _NOAA: "MarineCadastre" in layouts,
        _ERA5: ship.has("era5_h"),
        _CMEMS: ship.has("cmems_h"),
        _MRV: any(row["basis"] == "mrv" for row in ship.rows("fuel_calibration")),
        _IMPORTED: ship.has("imported_h"),
    }
    return [credit for credit, applied in applies.items() if applied]


def other_credits(ship: ShipResults, has_map: bool) -> list[str]:
    return [_PRIOR_CREDIT] * bool(ship.rows("fouling_monthly")) + [_COAST] * has_map


def _particulars(ship: ShipResults) -> list[Block]:
    rows = [
        {"setting": column.name, "value": value, "source": ship.vessel[f"{column.name}_source"]}
        for column in PARTICULARS
        if (value := ship.vessel[column.name]) is not None
    ]
    main = [
        {**row, "label": _MAIN[row["setting"]][0], "amount": _particular(row["setting"], row["value"])}
        for row in rows
        if row["setting"] in _MAIN
    ]
    exported = [Field("setting"), Field("value")]
    shown = [Field("label", "What", exported=False), Field("amount", "Value", exported=False), *exported]
    return [
        grid("Main particulars", "main-particulars", [*shown, Field("source", "Source", _SOURCES)], main),
        grid("All particulars", "particulars", [*exported, Field("source")], rows, download_only=True)
        if ship.charted
        else None,
    ]


def _particular(key: str, value: float | str) -> str:
    if isinstance(value, str):
        return value.upper() if key == "fuel" and len(value) <= 5 else words.capital(value)
    return str(value) if key == "built" else _amount(value, _MAIN[key][1])


def _amount(value: float | None, unit: str | None) -> str:
    if value is None:
        return "None"
    if unit == "share":
        return words.share(value)
    if unit == "± %":
        return f"± {words.percent(value, 0)}"
    text = words.number(value, 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2 if abs(value) >= 1 else 3)
    return f"{text.rstrip('0').rstrip('.') if '.' in text else text} {unit or ''}".strip().replace("CO2", "CO₂")
