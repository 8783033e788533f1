"""What an owner can state about a ship, the choice of fuel methods, and what to calibrate them to."""

import datetime
import difflib
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from hullwise.fuel._proportions import PROPORTIONS
from hullwise.section import Section
from hullwise.units import SEA_WATER_KG_M3

ShipType = Literal[
    "bulk-carrier",
    "tanker",
    "chemical-tanker",
    "combination-carrier",
    "gas-carrier",
    "lng-carrier",
    "container",
    "general-cargo",
    "reefer",
    "ro-ro",
    "vehicle-carrier",
    "ro-pax",
    "high-speed-craft",
    "passenger",
    "cruise",
    "fishing",
    "tug",
    "offshore",
    "service",
    "yacht",
    "other",
]
Fuel = Literal["mdo", "lfo", "hfo", "lng", "propane", "butane", "ethane", "methanol", "ethanol"]
EngineType = Literal["slow-speed", "medium-speed", "high-speed"]

_TYPE_SPELLINGS = {
    "bulk-carrier": "bulk, bulker, dry bulk, ore carrier",
    "tanker": "oil tanker, crude tanker, crude oil tanker, product tanker, products tanker, vlcc",
    "chemical-tanker": "chemical, chemical carrier",
    "combination-carrier": "combination, obo",
    "gas-carrier": "gas, gas tanker, lpg, lpg carrier, lpg tanker, liquefied gas tanker",
    "lng-carrier": "lng, lng tanker",
    "container": "container carrier, feeder",
    "general-cargo": "cargo, dry cargo, coaster, multipurpose, freighter",
    "reefer": "refrigerated, refrigerated cargo, refrigerated bulk",
    "ro-ro": "ro-ro cargo",
    "vehicle-carrier": "vehicle, car carrier, pcc, pctc",
    "ro-pax": "ferry, car ferry, ro-pax ferry, ferry ro-pax, ro-ro passenger, ro-ro ferry",
    "high-speed-craft": "hsc, fast ferry, high-speed ferry",
    "passenger": "passenger ferry, ferry pax",
    "cruise": "cruise liner, cruise passenger",
    "fishing": "trawler, seiner, longliner",
    "tug": "towing, pusher",
    "offshore": "supply, offshore supply, psv, ahts",
    "service": "work, pilot, patrol, research, survey, dredger",
    "yacht": "pleasure, pleasure craft, sailing",
}
_FUEL_SPELLINGS = {
    "mdo": "mgo, lsmgo, diesel, gas oil, diesel oil, marine diesel, marine diesel oil, marine gas oil",
    "lfo": "light fuel oil, ulsfo",
    "hfo": "heavy fuel oil, heavy fuel, hsfo, vlsfo, ifo, ifo 180, ifo 380",
    "lng": "natural gas",
    "propane": "lpg",
}
_ENGINE_SPELLINGS = {
    "slow-speed": "slow, low-speed, two-stroke, 2-stroke, ssd",
    "medium-speed": "medium, four-stroke, 4-stroke, msd",
    "high-speed": "high, hsd",
}


def _spelled(choices: Any, spellings: dict[str, str]) -> Callable[[Any], Any]:
    """A validator that takes any letter case, spacing or usual other name for one of a `Literal`'s words."""

    def letters(text: str) -> str:
        return re.sub(r"(?<=.)(ship|vessel|boat)$", "", re.sub(r"[^a-z0-9]", "", text.lower()))

    words = get_args(choices)
    known = {letters(other): word for word, others in spellings.items() for other in others.split(",")}
    known |= {letters(word): word for word in words}

    def recognise(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if letters(value) in known:
            return known[letters(value)]
        close = difflib.get_close_matches(letters(value), known, n=1, cutoff=0.7)
        hint = f"did you mean {known[close[0]]!r}? Use" if close else "use"
        raise ValueError(f"{value!r} is not known; {hint} one of {', '.join(words)}")

    return recognise


_Type = Annotated[ShipType, BeforeValidator(_spelled(ShipType, _TYPE_SPELLINGS))]
_Fuel = Annotated[Fuel, BeforeValidator(_spelled(Fuel, _FUEL_SPELLINGS))]
_Engine = Annotated[EngineType, BeforeValidator(_spelled(EngineType, _ENGINE_SPELLINGS))]
_Load = Annotated[float, Field(ge=0, le=40_000)]


class ModeLoads(Section):
    """A load in each operating mode. A mode that is left out takes the average of the ship's class."""

    berth: _Load | None = None
    """kW while lying still."""
    anchor: _Load | None = None
    """kW while swinging at anchor or drifting."""
    manoeuvre: _Load | None = None
    """kW while moving slowly."""
    sea: _Load | None = None
    """kW on passage."""


def _in_every_mode(value: Any) -> Any:
    return dict.fromkeys(ModeLoads.model_fields, value) if isinstance(value, int | float) else value


_Loads = Annotated[ModeLoads, BeforeValidator(_in_every_mode)]


class Particulars(Section):
    """What the owner states about a ship, directly under `[[vessels]]`. The rest comes from AIS or is estimated."""

    name: str | None = Field(None, min_length=1, max_length=200)
    """The name shown in reports. By default the one sent by AIS."""
    type: _Type | None = None
    """The kind of ship. Spellings such as "Bulker" or "Ro-Pax ferry" are understood. By default from MRV or AIS."""
    built: int | None = Field(None, ge=1850, le=2100)
    """Year of delivery, which sets the default fuel consumption. By default from the IMO number, else after 2000."""
    length_overall_m: float | None = Field(None, ge=3, le=500)
    """Length overall, m. By default from AIS, or from another length."""
    length_waterline_m: float | None = Field(None, ge=3, le=500)
    """Length on the design waterline, m. By default 1.01 to 1.035 times `length_pp_m` (US EPA ship power model)."""
    length_pp_m: float | None = Field(None, ge=2.5, le=500)
    """Length between perpendiculars, m. By default 0.95 of the length overall, or 0.90 for ferries and small craft."""
    beam_m: float | None = Field(None, ge=1, le=130)
    """Moulded breadth, m. By default from AIS, or from the length."""
    design_draught_m: float | None = Field(None, ge=0.2, le=32)
    """Draught fully laden, m. By default the deepest that the ship reports, or from the beam."""
    design_speed_kn: float | None = Field(None, ge=3, le=60)
    """Service speed, kn. By default from the speeds sailed and the speed usual for the type and length."""
    gross_tonnage: float | None = Field(None, ge=1, le=500_000)
    """Gross tonnage. It sizes the hotel load and is the CII capacity of ro-ro and passenger ships."""
    deadweight_t: float | None = Field(None, ge=0.1, le=600_000)
    """Deadweight, t. It informs the hull's fullness and is the CII capacity of cargo ships."""
    displacement_t: float | None = Field(None, ge=0.3, le=700_000)
    """Displacement at the design draught, t. It fixes the block coefficient."""
    block_coefficient: float | None = Field(None, ge=0.3, le=0.92)
    """On the waterline length at the design draught. By default from type, speed, deadweight and power."""
    midship_coefficient: float | None = Field(None, ge=0.5, le=1)
    """At the design draught. By default usual for the type (US EPA ship power model)."""
    waterplane_coefficient: float | None = Field(None, ge=0.5, le=0.98)
    """At the design draught. By default (1 + 2 x block coefficient) / 3 (Schneekluth and Bertram)."""
    lcb_pct: float | None = Field(None, ge=-6, le=5)
    """Centre of buoyancy, in % of the length forward of midships. By default 9.4 - 44 x design Froude number."""
    stern_shape: float | None = Field(None, ge=-25, le=10)
    """Holtrop's Cstern: -25 pram with gondola, -10 V sections, 0 normal (the default), 10 U sections."""
    wetted_area_m2: float | None = Field(None, ge=3, le=50_000)
    """Wetted area of the bare hull at the design draught, m². By default Holtrop and Mennen's formula."""
    bulb_area_m2: float | None = Field(None, ge=0, le=250)
    """Section area of the bulbous bow, m²; 0 for none. By default 8 % of the midship section, from 70 m of length."""
    bulb_height_m: float | None = Field(None, ge=0, le=20)
    """Height of the bulb's centre above the keel, m. By default 0.4 of the design draught."""
    transom_area_m2: float | None = Field(None, ge=0, le=300)
    """Immersed transom area at rest, m². By default 5.1 % of the midship section; none on slow ships."""
    appendage_area_m2: float | None = Field(None, ge=0, le=2_000)
    """Wetted area of rudders, shafts, brackets and keels, m². By default 1 % of the hull's, or about 3 % if twin."""
    appendage_form_factor: float | None = Field(None, ge=1, le=5)
    """Holtrop's 1 + k2 of all appendages together. By default 1.5 with one screw and 2.0 with more."""
    bow_thrusters: int | None = Field(None, ge=0, le=6)
    """Open thruster tunnels. By default usual for the type."""
    thruster_diameter_m: float | None = Field(None, ge=0.05, le=5)
    """Diameter of a thruster tunnel, m. By default 0.3 of the design draught, at most 2.5."""
    frontal_area_m2: float | None = Field(None, ge=1, le=6_000)
    """Area above water seen from ahead at the design draught, m². By default from a two-box outline of the type."""
    side_area_m2: float | None = Field(None, ge=2, le=30_000)
    """Area above water seen from abeam at the design draught, m². By default from the same outline."""
    propellers: int | None = Field(None, ge=1, le=6)
    """Propellers that drive the ship. By default two for passenger ships, ferries and tugs, else one."""
    propeller_diameter_m: float | None = Field(None, ge=0.15, le=12)
    """Diameter, m. By default from the design draught (Kristensen and Lützen)."""
    propeller_blades: int | None = Field(None, ge=2, le=7)
    """Blades on each propeller. By default 4."""
    propeller_pitch_ratio: float | None = Field(None, ge=0.5, le=1.4)
    """Design pitch over diameter. By default the most efficient at the design speed."""
    propeller_area_ratio: float | None = Field(None, ge=0.3, le=1.05)
    """Expanded blade area over disc area. By default Keller's least area free of cavitation."""
    propeller_kind: Literal["fixed-pitch", "controllable-pitch"] | None = None
    """By default controllable on ferries, ro-ro, offshore, larger fishing and, under 160 m, cargo ships; else fixed."""
    installed_power_kw: float | None = Field(None, ge=3, le=120_000)
    """Rated power of all main engines together, kW. By default what the design speed needs, with usual margins."""
    engines: int | None = Field(None, ge=1, le=12)
    """Main engines. By default one for each propeller."""
    engine_type: _Engine | None = None
    """By default from the type and the power of each engine."""
    sfoc_g_kwh: float | None = Field(None, ge=120, le=500)
    """The main engines' lowest specific fuel consumption, g/kWh of `fuel`. By default the IMO study's plus 5 %."""
    fuel: _Fuel | None = None
    """The fuel burnt. By default from MRV, else `hfo` with a slow-speed engine, else `mdo` (gas oil and diesel)."""
    shaft_generator: bool | None = None
    """Whether the main engines carry the electric load at sea. By default on cargo ships under 160 m."""
    aux_power_kw: _Loads | None = None
    """Electric load, kW: one number, or `{ berth = 300, sea = 450 }`. By default from the Fourth IMO GHG Study."""
    boiler_power_kw: _Loads | None = None
    """Load of the oil-fired boilers, kW, given in the same way. By default from the Fourth IMO GHG Study."""

    @model_validator(mode="after")
    def _agree(self) -> Self:
        for smaller, larger in _NO_LARGER_THAN:
            small, large = getattr(self, smaller), getattr(self, larger)
            if small is not None and large is not None and small > large:
                raise ValueError(f"{smaller} ({small:g}) cannot exceed {larger} ({large:g}); correct one of them")
        if self.design_draught_m and self.beam_m and self.design_draught_m > self.beam_m:
            raise ValueError("design_draught_m is greater than beam_m; check whether they are swapped")
        if length := self.length_waterline_m or self.length_pp_m or self.length_overall_m:
            self._fit_length(length)
        return self

    def _fit_length(self, length_m: float) -> None:
        for name, proportion in PROPORTIONS.items():
            if (value := getattr(self, name)) is not None and proportion.excludes(value, length_m):
                raise ValueError(f"{name} = {value:g} does not fit a ship {length_m:g} m long; give {proportion.unit}")
        if not (self.beam_m and self.design_draught_m):
            return
        box_t = length_m * self.beam_m * self.design_draught_m * SEA_WATER_KG_M3 / 1000
        # Deadweight is often quoted at a scantling draught, which lies deeper than the design draught.
        for name, most in (("displacement_t", 0.95), ("deadweight_t", 1.1)):
            if (weight := getattr(self, name)) and weight > most * box_t:
                raise ValueError(f"{name} = {weight:g} is more than a hull of this length, beam and draught can float")
        block = self.block_coefficient
        if self.displacement_t and block and abs(self.displacement_t / box_t / block - 1) > 0.12:
            raise ValueError(
                f"displacement_t gives a block coefficient of {self.displacement_t / box_t:.2f}, "
                f"but block_coefficient is {block:g}; keep one of them"
            )


_NO_LARGER_THAN = (
    ("length_waterline_m", "length_overall_m"),
    ("length_pp_m", "length_overall_m"),
    ("deadweight_t", "displacement_t"),
    ("block_coefficient", "midship_coefficient"),
    ("block_coefficient", "waterplane_coefficient"),
    ("bulb_height_m", "design_draught_m"),
    ("thruster_diameter_m", "design_draught_m"),
    ("propeller_diameter_m", "beam_m"),
    ("frontal_area_m2", "side_area_m2"),
)


class FuelModelSettings(Section):
    """`[vessels.fuel_model]`: the choice of methods."""

    holtrop: Literal[1982, 1984] = 1984
    """The edition of Holtrop and Mennen's formulas. Only that of 1984 covers Froude numbers above 0.4."""
    wind: Literal["fujiwara", "blendermann", "none"] = "fujiwara"
    """Wind resistance: Fujiwara's regression (ISO 15016), or Blendermann's coefficients by ship type."""
    waves: Literal["snnm", "stawave1", "none"] = "snnm"
    """Added resistance in waves: SNNM for all headings, or STAWAVE-1, which counts only waves within 45° of the bow."""
    propeller: Literal["b-series", "kristensen"] = "b-series"
    """Open-water efficiency: the Wageningen B-series, or Kristensen and Lützen's short form, which needs no pitch."""
    service_allowance_pct: float = Field(default=0, ge=0, le=100)
    """Added to calm-water resistance for a hull that is no longer new, %. The default of 0 is a clean hull."""
    voyage_stop_h: float = Field(default=0.25, gt=0, le=240)
    """The shortest stop that ends a voyage, h. The default parts a ferry's crossings."""


class ReportedFuel(Section):
    """An entry of `reported_fuel`: fuel that was really burnt, from bunker records or an annual report."""

    start: datetime.date
    """The first day of the period."""
    end: datetime.date
    """The last day of the period."""
    fuel_t: float = Field(gt=0, le=1_000_000)
    """Fuel burnt, t."""
    covers: Literal["all", "at-sea", "main-engines"] = "all"
    """What the figure counts: everything, all consumers while under way, or the main engines alone."""
    distance_nm: float | None = Field(None, gt=0, le=3_000_000)
    """Distance sailed in the period, nm. With it, gaps in the track are filled by distance instead of time."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"the period ends on {self.end}, before its start on {self.start}")
        return self


class SeaTrial(Section):
    """`sea_trial`: one measured point of speed and power, in calm water with a clean hull."""

    speed_kn: float = Field(ge=3, le=60)
    """Speed through the water, kn."""
    power_kw: float = Field(ge=1, le=120_000)
    """Brake power of all main engines together that went to the propellers, kW."""
    draught_m: float | None = Field(None, ge=0.2, le=32)
    """Mean draught on the trial, m. By default the design draught."""


class CalibrationSettings(Section):
    """`[vessels.calibration]`: reported fuel or a sea trial to scale the model to."""

    sea_trial: SeaTrial | None = None
    """Scales calm-water resistance so that the model passes through this point."""
    reported_fuel: tuple[ReportedFuel, ...] = ()
    """Scales fuel so that the model meets these periods' sum, after allowing for the time that the track misses."""

    @model_validator(mode="after")
    def _counted_once(self) -> Self:
        for first, second in pairwise(sorted(self.reported_fuel, key=lambda period: period.start)):
            if second.start <= first.end:
                raise ValueError(
                    f"two periods of reported_fuel both hold {second.start}; `end` is the last day counted"
                )
        if len({period.covers for period in self.reported_fuel}) > 1:
            raise ValueError("all periods of reported_fuel must have the same `covers`")
        return self
