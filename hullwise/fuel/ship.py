"""A ship's particulars joined to the formulas: resistance, power and fuel at any speed and draught."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hullwise.bearings import Floats
from hullwise.fuel.settings import FuelModelSettings
from hullwise.fuel.tables import HULL_MARKER
from hullwise.physics.arrays import Values, floats
from hullwise.physics.b_series import Propeller, b_series_operating_point
from hullwise.physics.engines import FUELS, imo_load_factor
from hullwise.physics.forces import takes_kilonewtons
from hullwise.physics.holtrop import Hull, Resistance, holtrop_resistance
from hullwise.physics.propulsion import (
    Interaction,
    holtrop_single_screw,
    holtrop_twin_screw,
    kristensen_efficiency,
    reduced_pitch_loss_share,
)
from hullwise.units import KNOT_MS

_DIRECT_DRIVE, _GEARED = 0.99, 0.97
_LARGE_HUB = 0.98  # a controllable-pitch propeller's efficiency beside a fixed one's
DESIGN_LOAD = 0.8  # the share of the installed power that the design speed takes in calm water
_LOWEST_SHAFT_SPEED = 0.7  # of the design's; below it a combinator takes off pitch alone
_NEXT_ENGINE_AT = 0.85  # the load at which another main engine is started
_DRAUGHT_RANGE = (0.3, 1.35)  # shares of the design draught
_HIGHEST_WAKE = 0.5


class Sailing(NamedTuple):
    """A ship at a speed and draught in calm water. `calm_kn` is the released name of `calm_kilonewton`."""

    stw_kn: Floats
    hull: Hull
    terms: Resistance
    calm_kn: Floats
    interaction: Interaction

    @property
    def calm_kilonewton(self) -> Floats:
        """The terms' sum with every allowance and factor."""
        return self.calm_kn


@dataclass(frozen=True, eq=False)
class PowerModel:
    """The physics of a ship, with the fields of `vessels`. Arrays in the fields stand for several ships of one type.

    Methods take numbers or arrays. A missing draught means the design draught. Resistances are in kilonewtons:
    give them as `resistance_kilonewton` and `added_resistance_kilonewton`, or under the released names in `_kn`.
    """

    type: str
    length_overall_m: Values
    length_waterline_m: Values
    length_pp_m: Values
    beam_m: Values
    design_draught_m: Values
    design_speed_kn: Values
    block_coefficient: Values
    midship_coefficient: Values
    waterplane_coefficient: Values
    lcb_pct: Values
    stern_shape: Values
    design_wetted_area_m2: Values
    bulb_area_m2: Values
    bulb_height_m: Values
    transom_area_m2: Values
    appendage_area_m2: Values
    appendage_form_factor: Values
    bow_thrusters: Values
    thruster_diameter_m: Values
    frontal_area_m2: Values
    side_area_m2: Values
    resistance_factor: Values
    propellers: Values
    propeller_diameter_m: Values
    propeller_blades: Values
    propeller_pitch_ratio: Values
    propeller_area_ratio: Values
    installed_power_kw: Values
    engines: Values
    sfoc_g_kwh: Values
    controllable_pitch: Values
    geared: Values
    co2_per_fuel: Values
    model: FuelModelSettings
    shaft_generator: Values = 0.0

    @classmethod
    def from_row(cls, row: Any, model: FuelModelSettings | None = None) -> "PowerModel | None":
        """From a row of `vessels` (a Series, mapping or named tuple); None if its hull could not be estimated."""
        values = row._asdict() if hasattr(row, "_asdict") else dict(row)
        if pd.isna(values.get(HULL_MARKER)):
            return None
        return cls._of(values["type"], values, model)

    @classmethod
    def _of(cls, kind: str, columns: Mapping[str, Any], model: FuelModelSettings | None = None) -> "PowerModel":
        """From values or whole columns under the names of `vessels`. Numbers that are not there are NaN."""

        def number(values: Any) -> Values:
            return floats(values) if np.ndim(values) else float(values)

        fuel = np.asarray(columns.get("fuel", ""))
        derived = {
            "design_wetted_area_m2": columns.get("wetted_area_m2", np.nan),
            "controllable_pitch": np.asarray(columns.get("propeller_kind")) == "controllable-pitch",
            "geared": np.asarray(columns.get("engine_type")) != "slow-speed",
            "co2_per_fuel": np.select(
                [fuel == name for name in FUELS], [f.co2_per_fuel for f in FUELS.values()], np.nan
            ),
        }
        numbers = {name: number(derived.get(name, columns.get(name, np.nan))) for name in _NUMBERS}
        return cls(type=kind, model=model or FuelModelSettings(), **numbers)

    def _take(self, rows: NDArray[np.intp]) -> "PowerModel":
        return replace(self, **{name: values[rows] for name in _NUMBERS if np.ndim(values := getattr(self, name))})

    def knows_draught(self, draught_m: ArrayLike) -> NDArray[np.bool_]:
        """Whether a reported draught is one that this ship can have."""
        share = floats(draught_m) / self.design_draught_m
        return (share >= _DRAUGHT_RANGE[0]) & (share <= _DRAUGHT_RANGE[1])

    def hull(self, draught_m: ArrayLike | None = None) -> Hull:
        """The hull on an even keel. The design draught stands in for one that is missing or impossible."""
        draught = self.design_draught_m
        if draught_m is not None:
            draught = np.where(self.knows_draught(draught_m), floats(draught_m), draught)
        hull = self._form(draught)
        return replace(hull, known_wetted_area_m2=hull.wetted_area_m2 * self._wetted_area_scale)

    def wetted_area_m2(self, draught_m: ArrayLike | None = None) -> Floats:
        """Of the bare hull."""
        return self.hull(draught_m).wetted_area_m2

    def sailing(self, stw_kn: ArrayLike, draught_m: ArrayLike | None = None) -> Sailing:
        """All that does not depend on the weather, for use with `power_kw`."""
        hull, diameter_m, edition = self.hull(draught_m), self.propeller_diameter_m, self.model.holtrop
        terms = holtrop_resistance(stw_kn, hull, edition)
        viscous, single = terms.viscous_coefficient, np.asarray(self.propellers == 1)
        behind: Any = holtrop_twin_screw(hull, viscous, diameter_m, self.propeller_pitch_ratio)
        if single.any():
            alone = holtrop_single_screw(hull, viscous, diameter_m, self.propeller_area_ratio, edition)
            behind = [np.where(single, one, two) for one, two in zip(alone, behind, strict=True)]
        # The regressions run wild for small, beamy hulls and at a crawl.
        interaction = Interaction(np.clip(behind[0], 0, _HIGHEST_WAKE), np.clip(behind[1], 0, 0.35), behind[2])
        factor = self.resistance_factor * (1 + self.model.service_allowance_pct / 100)
        return Sailing(floats(stw_kn), hull, terms, terms.total_kilonewton * factor, interaction)

    def calm_resistance_kilonewton(self, stw_kn: ArrayLike, draught_m: ArrayLike | None = None) -> Floats:
        """Holtrop and Mennen's total."""
        return self.sailing(stw_kn, draught_m).calm_kilonewton

    def calm_resistance_kn(self, stw_kn: ArrayLike, draught_m: ArrayLike | None = None) -> Floats:
        """The released name of `calm_resistance_kilonewton`."""
        return self.calm_resistance_kilonewton(stw_kn, draught_m)

    @takes_kilonewtons
    def brake_power_kw(
        self, stw_kn: ArrayLike, draught_m: ArrayLike | None = None, added_resistance_kn: ArrayLike = 0
    ) -> Floats:
        """The power that this speed needs of all engines together, even if that is more than is installed."""
        sailing = self.sailing(stw_kn, draught_m)
        return self.power_kw(sailing, sailing.calm_kilonewton + floats(added_resistance_kn))

    @takes_kilonewtons
    def power_kw(self, sailing: Sailing, resistance_kn: ArrayLike) -> Floats:
        """Brake power against a total resistance. A ship that the weather pushes faster than this needs none."""
        # Open-water efficiency falls to 0 with thrust, so at no load their ratio needs a trace of it.
        pull_kilonewton = np.maximum(floats(resistance_kn), 1e-3 * sailing.calm_kilonewton)
        thrust_kilonewton, advance_ms = self.propeller_duty(sailing, pull_kilonewton)
        if self.model.propeller == "kristensen":
            open_water = kristensen_efficiency(thrust_kilonewton, advance_ms, self.propeller_diameter_m)
        else:
            open_water = b_series_operating_point(thrust_kilonewton, advance_ms, self._propeller).efficiency
        behind = sailing.interaction.hull_efficiency * sailing.interaction.rotative_efficiency
        drive = np.where(self.geared, _GEARED, _DIRECT_DRIVE) * np.where(self.controllable_pitch, _LARGE_HUB, 1)
        at_design_pitch_kw = pull_kilonewton * sailing.stw_kn * KNOT_MS / np.maximum(open_water * behind * drive, 1e-9)
        return at_design_pitch_kw + self._reduced_pitch_kw(sailing.stw_kn)

    @takes_kilonewtons
    def propeller_duty(self, sailing: Sailing, resistance_kn: ArrayLike) -> tuple[Floats, Floats]:
        """Each propeller's thrust (kN) and speed of advance (m/s)."""
        wake, deduction, _ = sailing.interaction
        return floats(resistance_kn) / ((1 - deduction) * self.propellers), sailing.stw_kn * KNOT_MS * (1 - wake)

    def engine_load_share(self, brake_power_kw: ArrayLike) -> Floats:
        """The load of the running engines: one for each propeller, and more as the power calls for them."""
        in_engines = floats(brake_power_kw) / self.installed_power_kw * self.engines
        running = np.minimum(np.maximum(np.ceil(in_engines / _NEXT_ENGINE_AT), self.propellers), self.engines)
        return np.clip(in_engines / running, 0, 1)

    def sfoc_at_g_kwh(self, brake_power_kw: ArrayLike) -> Floats:
        """Specific fuel consumption at this power."""
        return self.sfoc_g_kwh * imo_load_factor(self.engine_load_share(brake_power_kw))

    def main_fuel_kg_h(self, brake_power_kw: ArrayLike) -> Floats:
        """Fuel burnt at this power, which is not capped."""
        return floats(brake_power_kw) * self.sfoc_at_g_kwh(brake_power_kw) / 1000

    def _reduced_pitch_kw(self, stw_kn: Floats) -> Values:
        """A shaft generator needs steady revolutions, so such a ship slows down by pitch alone."""
        if not np.any(self.controllable_pitch):
            return 0.0
        turning = np.where(self.shaft_generator == 1, 1, _LOWEST_SHAFT_SPEED)
        loss = reduced_pitch_loss_share(stw_kn / self.design_speed_kn, turning)
        # The installed power is unknown while a ship is being sized, at her design speed, where nothing is lost.
        return loss * DESIGN_LOAD * np.nan_to_num(self.installed_power_kw) * self.controllable_pitch * (stw_kn > 0)

    @cached_property
    def _propeller(self) -> Propeller:
        size = (self.propeller_diameter_m, self.propeller_pitch_ratio, self.propeller_area_ratio)
        return Propeller(*size, self.propeller_blades)

    @cached_property
    def _wetted_area_scale(self) -> Values:
        scale = self.design_wetted_area_m2 / self._form(self.design_draught_m).wetted_area_m2
        return np.where(np.isnan(scale), 1, scale)

    def _form(self, draught_m: Values) -> Hull:
        """Fullness follows the draught as in the US EPA's model, within the bounds that Holtrop's formulas need."""
        lightness = self.design_draught_m / draught_m
        # The stoutest tugs are wider than this over their fenders, and the formulas fail at twice the beam.
        beam_m = np.minimum(self.beam_m, self.length_waterline_m / 2.2)
        midship = np.maximum(1 - (1 - self.midship_coefficient) * lightness, 0.45)
        block = 1 - (1 - self.block_coefficient) * np.cbrt(lightness)
        prismatic = np.clip(block / midship, 0.4, 0.89)
        waterplane = self.waterplane_coefficient + 2 / 3 * (prismatic * midship - self.block_coefficient)
        foremost = 0.88 * (1 - prismatic) / 0.0225
        aftmost = -np.minimum(foremost, (1.295 - 1.45 * prismatic) / 0.0225)
        # Once the top of the bulb is out of the water, only the part below counts.
        bulb_share = np.minimum(draught_m / np.clip(2 * self.bulb_height_m, 1e-3, self.design_draught_m), 1)
        transom_m2 = self.transom_area_m2 + beam_m * (draught_m - self.design_draught_m) / 2
        section_m2 = beam_m * draught_m * midship
        return Hull(
            length_m=self.length_waterline_m,
            beam_m=beam_m,
            draught_fore_m=draught_m,
            draught_aft_m=draught_m,
            volume_m3=prismatic * section_m2 * self.length_waterline_m,
            midship_coefficient=midship,
            waterplane_coefficient=np.clip(waterplane, 0.45, 0.98),
            lcb_pct=np.clip(self.lcb_pct, aftmost, foremost),
            stern_shape=self.stern_shape,
            bulb_area_m2=self.bulb_area_m2 * bulb_share,
            bulb_height_m=self.bulb_height_m * bulb_share,
            transom_area_m2=np.clip(transom_m2, 0, section_m2) * (self.transom_area_m2 > 0),
            appendage_area_m2=self.appendage_area_m2,
            appendage_form_factor=self.appendage_form_factor,
            thrusters=self.bow_thrusters,
            thruster_diameter_m=self.thruster_diameter_m,
        )


Ship = PowerModel
"""Its name in release 0.1.0. `hullwise.Ship` is the ship herself."""
_NUMBERS = tuple(field.name for field in fields(PowerModel) if field.name not in ("type", "model"))
