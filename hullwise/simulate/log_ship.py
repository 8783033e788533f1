"""The simulated ship: resistance balanced against propeller thrust. No estimator uses these equations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hullwise.bearings import Floats
from hullwise.units import AIR_KG_M3, GRAVITY_MS2, KNOT_MS, SEA_WATER_KG_M3

_ZERO_THRUST_ADVANCE = 0.85
_THRUST_AT_REST = 0.34
_TORQUE_AT_REST = 0.039
_THRUST_DEDUCTION = 0.19


@dataclass(frozen=True)
class Conditions:
    """What the ship meets; the defaults are a clean hull in calm, deep water. Angles are radians off the bow."""

    draught_m: Floats
    fouling_share: Floats | float = 0.0
    propeller_fouling_share: Floats | float = 0.0
    wind_ms: Floats | float = 0.0
    wind_angle: Floats | float = 0.0
    sea_m: Floats | float = 0.0
    swell_m: Floats | float = 0.0
    swell_angle: Floats | float = 0.0
    depth_m: Floats | float = 4000.0
    rudder_deg: Floats | float = 0.0
    water_temp_c: Floats | float = 15.0


@dataclass(frozen=True)
class SimulatedShip:
    """A single-screw tanker of the given length."""

    length_m: float
    wave_making: float = 1.0
    windage: float = 1.0
    seakeeping: float = 1.0

    @property
    def beam_m(self) -> float:
        return round(self.length_m / 5.6, 1)

    @property
    def design_draught_m(self) -> float:
        return round(self.length_m / 15.7, 1)

    @property
    def ballast_draught_m(self) -> float:
        return round(0.65 * self.design_draught_m, 1)

    @property
    def design_speed_kn(self) -> float:
        return round(14.8 * (self.length_m / 180) ** 0.2, 1)

    @property
    def frontal_area_m2(self) -> float:
        return round(0.63 * self.beam_m**2)

    @cached_property
    def installed_power_kw(self) -> float:
        trial = Conditions(np.array([self.design_draught_m]))
        return float(np.round(self.drive(np.array([self.design_speed_kn * KNOT_MS]), trial)[0][0] / 0.78, -1))

    @property
    def particulars(self) -> dict[str, Any]:
        """Her entry in `fleet.toml`, without a name and an MMSI."""
        return {
            "type": "tanker",
            "length_pp_m": self.length_m,
            "beam_m": self.beam_m,
            "design_draught_m": self.design_draught_m,
            "design_speed_kn": self.design_speed_kn,
            "installed_power_kw": self.installed_power_kw,
            "frontal_area_m2": self.frontal_area_m2,
        }

    def fuel_kg_h(self, power_kw: Floats) -> Floats:
        return power_kw * (172 + 60 * (power_kw / self.installed_power_kw - 0.75) ** 2) / 1000

    def resistance_n(self, speed_ms: Floats, met: Conditions) -> Floats:
        length, beam, draught = self.length_m, self.beam_m, met.draught_m
        pressure_area = 0.5 * SEA_WATER_KG_M3 * speed_ms**2 * length * (1.7 * draught + 0.78 * beam)
        viscosity = 1.83e-6 / (1 + 0.0337 * met.water_temp_c + 0.00022 * met.water_temp_c**2)
        friction = 0.455 / np.log10(speed_ms * length / viscosity) ** 2.58  # Prandtl and Schlichting
        froude = speed_ms / np.sqrt(GRAVITY_MS2 * length)
        bulb_out_of_water = 1 + 1.2 * (1 - draught / self.design_draught_m)
        waves = 4e-4 * self.wave_making * bulb_out_of_water * (froude / 0.18) ** 4
        squeeze = 1 + 0.6 * (draught / met.depth_m) ** 1.7 + 0.5 * (speed_ms**2 / (GRAVITY_MS2 * met.depth_m)) ** 2
        hull = pressure_area * (friction * (1.22 + met.fouling_share) + 2e-4 + waves) * squeeze

        ahead = speed_ms + met.wind_ms * np.cos(met.wind_angle)
        abeam = met.wind_ms * np.sin(met.wind_angle)
        area = self.frontal_area_m2 + beam * (self.design_draught_m - draught)
        air = 0.4 * self.windage * AIR_KG_M3 * area * ahead * np.sqrt(ahead**2 + 1.6 * abeam**2)

        def exposure(angle: Floats | float) -> Floats:
            return 0.12 + 0.88 * np.cos(np.asarray(angle) / 2) ** 4

        energy = met.sea_m**2 * exposure(met.wind_angle) + 0.7 * met.swell_m**2 * exposure(met.swell_angle)
        seaway = 0.3 * self.seakeeping * SEA_WATER_KG_M3 * GRAVITY_MS2 * beam**2 / length * energy * (0.5 + 3 * froude)
        return np.maximum(hull * (1 + 6e-4 * met.rudder_deg**2) + air + seaway, 0.05 * hull)

    def drive(self, speed_ms: Floats, met: Conditions) -> tuple[Floats, Floats]:
        """Shaft power in kW and shaft speed in rpm that hold a speed, from straight open-water curves."""
        diameter = 0.54 * self.design_draught_m
        wake = 0.33 + 0.12 * (1 - met.draught_m / self.design_draught_m) + 0.04 * met.fouling_share
        idle = speed_ms * (1 - wake) / (diameter * _ZERO_THRUST_ADVANCE)
        thrust = self.resistance_n(speed_ms, met) / (1 - _THRUST_DEDUCTION)
        revs = idle / 2 + np.sqrt(idle**2 / 4 + thrust / (SEA_WATER_KG_M3 * diameter**4 * _THRUST_AT_REST))
        torque_coefficient = _TORQUE_AT_REST * (1 - 0.86 * idle / revs) * (1 + met.propeller_fouling_share)
        return 2 * np.pi * SEA_WATER_KG_M3 * revs**3 * diameter**5 * torque_coefficient / 1000, 60 * revs

    def speed_at_power_ms(self, power_kw: Floats, met: Conditions) -> Floats:
        return _speed_where(lambda speed: self.drive(speed, met)[0], power_kw)

    def slowed_to_ms(self, power_kw: Floats | float, met: Conditions, from_ms: Floats) -> Floats:
        """As `speed_at_power_ms` from a speed nearby: quicker, and exactly `from_ms` where that takes `power_kw`."""
        speed_ms = from_ms
        for _ in range(5):
            speed_ms = speed_ms * np.cbrt(power_kw / self.drive(speed_ms, met)[0])
        return speed_ms

    def speed_at_rpm_ms(self, rpm: Floats, met: Conditions) -> Floats:
        return _speed_where(lambda speed: self.drive(speed, met)[1], rpm)


def _speed_where(rising: Callable[[Floats], Floats], target: Floats) -> Floats:
    """Bisection between 0 and 16 m/s, for all rows at once."""
    speed = np.full(len(target), 8.0)
    for halving in range(15):
        speed += np.where(rising(speed) < target, 4.0, -4.0) / 2**halving
    return speed
