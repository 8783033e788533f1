"""A ship's type, main dimensions and design speed, from what is stated and what AIS shows."""

import numpy as np
import pandas as pd

from hullwise.bearings import Floats
from hullwise.fuel._proportions import PROPORTIONS
from hullwise.fuel._sheet import Sheet
from hullwise.fuel.ship_types import Usual
from hullwise.missing import column, or_else
from hullwise.physics.holtrop import froude_number

_AIS_TYPES = {
    "tanker": "tanker",
    "fishing": "fishing",
    "tug": "tug",
    "towing": "tug",
    "towing long/wide": "tug",
    "hsc": "high-speed-craft",
    "sailing": "yacht",
    "pleasure": "yacht",
    **dict.fromkeys(
        ("pilot", "sar", "port tender", "anti-pollution", "law enforcement", "diving", "dredging", "medical"), "service"
    ),
}
_LENGTHS = ("length_overall_m", "length_waterline_m", "length_pp_m")


def fill_reported_size(sheet: Sheet, seen: pd.DataFrame) -> None:
    """Length and beam from AIS, unless they are impossible or contradict what is stated."""
    length_m, beam_m = column(seen, "length_overall_m"), column(seen, "beam_m")
    hull_m = or_else(sheet["length_waterline_m"], sheet["length_pp_m"])
    wrong = (length_m < 3) | (length_m > 500) | (length_m < hull_m) | (length_m > 1.3 * hull_m)
    wrong |= _misshapen(length_m, sheet["beam_m"]) | (length_m < 2 * sheet["design_draught_m"])
    length_m = or_else(sheet.fill("length_overall_m", np.where(wrong, np.nan, length_m), "ais"), hull_m)
    wrong = (beam_m < 1) | (beam_m > 130) | _misshapen(length_m, beam_m) | (beam_m < sheet["design_draught_m"])
    sheet.fill("beam_m", np.where(wrong, np.nan, beam_m), "ais")


def is_fast_ferry(sheet: Sheet, seen: pd.DataFrame) -> np.ndarray:
    """Whether AIS calls her a high-speed craft, or a passenger ship that outruns any displacement hull."""
    said, length_m = _said_type(seen), np.fmax.reduce([sheet[name] for name in _LENGTHS])
    speed_kn = or_else(sheet["design_speed_kn"], column(seen, "service_speed_kn"))
    return ((said == "hsc") | (said == "passenger") & (froude_number(speed_kn, length_m) > 0.5)).to_numpy()


def fill_type(sheet: Sheet, seen: pd.DataFrame) -> None:
    """AIS says only "Cargo" or "Passenger" for most ships, or nothing; size, draught and speed tell them apart."""
    said = _said_type(seen)
    sheet.fill("type", said.map(_AIS_TYPES).to_numpy(dtype=object), "ais")
    length_m = np.fmax.reduce([sheet[name] for name in _LENGTHS])
    speed_kn = or_else(sheet["design_speed_kn"], column(seen, "service_speed_kn"))
    draught_m = or_else(sheet["design_draught_m"], column(seen, "deepest_draught_m"))
    passenger, cargo = (said == "passenger").to_numpy(), (said == "cargo").to_numpy()
    ship_sized = (cargo | (length_m >= 70)) & (said != "military").to_numpy()
    shallow_and_fast = (sheet["beam_m"] > 3.5 * draught_m) & (speed_kn >= 15) & (length_m < 240)
    rules = (
        (is_fast_ferry(sheet, seen), "high-speed-craft"),
        (passenger & (length_m < 35), "passenger"),
        (passenger & (length_m >= 240), "cruise"),
        (passenger, "ro-pax"),
        (cargo & shallow_and_fast, "ro-ro"),
        (ship_sized & shallow_and_fast, "ro-pax"),
        (ship_sized & _is_container_ship(length_m, sheet["beam_m"], draught_m, speed_kn), "container"),
        (ship_sized & (length_m >= 160), "bulk-carrier"),
        (ship_sized, "general-cargo"),
        (length_m < 24, "service"),
    )
    sheet.fill("type", np.select([holds for holds, _ in rules], [kind for _, kind in rules], "other"))


def _is_container_ship(length_m: Floats, beam_m: Floats, draught_m: Floats, speed_kn: Floats) -> np.ndarray:
    """Container ships often steam as slowly as bulk carriers, but those are built in a few standard sizes.

    Bulk carriers are up to 200 m long, 222 to 240 m, or else beamy: 255 by 43, 292 by 45, 300 by 50 m and on.
    """
    fineness = length_m / beam_m
    between_bulkers = (length_m > 201) & (length_m < 222) & (fineness < 7.6)
    slender = (length_m > 240) & ((fineness > 6.7) | (length_m > 294) & (beam_m < 49) | (length_m > 365))
    # Other cargo ships of a feeder's length are narrower, for locks and rivers, or else slower.
    feeder = (length_m >= 115) & (length_m <= 176) & (fineness < 7.1) & (speed_kn >= 12)
    return ((length_m >= 110) & (speed_kn >= 15) | between_bulkers | slender | feeder) & ~(draught_m > 17.5)


def has_size(sheet: Sheet) -> np.ndarray:
    return np.any([sheet.has(name) for name in (*_LENGTHS, "beam_m")], axis=0)


def fill_dimensions(sheet: Sheet, seen: pd.DataFrame, usual: Usual) -> None:
    """For ships of one type that have at least a length or a beam."""
    overall_m, waterline_m, pp_m = (sheet[name] for name in _LENGTHS)
    pp_m = or_else(or_else(pp_m, waterline_m / usual.waterline_over_pp), overall_m * usual.pp_over_overall)
    pp_m = or_else(pp_m, np.minimum(sheet["beam_m"] * usual.length_over_beam, 450) * usual.pp_over_overall)
    pp_m = sheet.fill("length_pp_m", pp_m)
    waterline_m = sheet.fill("length_waterline_m", np.fmin(pp_m * usual.waterline_over_pp, overall_m))
    overall_m = sheet.fill("length_overall_m", np.maximum(pp_m / usual.pp_over_overall, waterline_m))
    fineness = usual.length_over_beam * np.minimum(overall_m / usual.length_m, 1.3) ** 0.3
    beam_m = sheet.fill(
        "beam_m", np.fmax(overall_m / np.maximum(fineness, 2.5 + overall_m / 100), 1.5 * sheet["design_draught_m"])
    )

    usual_m = np.minimum(beam_m / usual.beam_over_draught, usual.deepest_m)
    deepest_m = column(seen, "deepest_draught_m")
    laden = deepest_m >= (0.8 if usual.sails_in_ballast else 0.35) * usual_m
    sheet.fill("design_draught_m", np.where(laden & (deepest_m <= beam_m / 1.4), deepest_m, np.nan), "ais")
    sheet.fill("design_draught_m", usual_m)

    # Ships often sail below their design speed and seldom above it.
    factor, power = usual.speed_kn
    sailed_kn = column(seen, "service_speed_kn")
    sailed_kn = np.where((sailed_kn <= 60) & (froude_number(sailed_kn, waterline_m) < 2.5), sailed_kn, np.nan)
    usual_kn = np.minimum(factor * overall_m**power, usual.fastest_kn)
    sheet.fill("design_speed_kn", np.fmax(sailed_kn, np.round(2 * usual_kn) / 2))


def misfits(sheet: Sheet) -> np.ndarray:
    """For each ship, a sentence on a stated particular that does not suit its length, or an empty one.

    The settings refuse this where the length is stated too; here it came from AIS or from the beam.
    """
    length_m = sheet["length_waterline_m"]
    found = np.full(len(length_m), "", dtype=object)
    for name, proportion in PROPORTIONS.items():
        for row in np.flatnonzero(sheet.is_stated(name) & proportion.excludes(sheet[name], length_m)):
            found[row] = (
                f"{name} = {sheet[name][row]:g} does not fit a ship about {length_m[row]:.0f} m long, so power and "
                f"fuel cannot be estimated. Give {proportion.unit}, or state length_overall_m."
            )
    return found


def _said_type(seen: pd.DataFrame) -> pd.Series:
    return seen["ais_ship_type"].astype("str").str.strip().str.lower()


def _misshapen(length_m: np.ndarray, beam_m: np.ndarray) -> np.ndarray:
    return (length_m < 1.6 * beam_m) | (length_m > 16 * beam_m)
