"""How large a particular can be on a ship of a given length. Wide enough for barges, tugs and racing craft."""

from typing import Any, NamedTuple


class Proportion(NamedTuple):
    """The particular lies between `low` and `high` times the length to the `power`."""

    power: float
    low: float
    high: float
    unit: str

    def excludes(self, value: Any, length_m: Any) -> Any:
        return (value < self.low * length_m**self.power) | (value > self.high * length_m**self.power)


PROPORTIONS = {
    "length_overall_m": Proportion(1, 0.9, 1.6, "metres"),
    "length_pp_m": Proportion(1, 0.7, 1.15, "metres"),
    "beam_m": Proportion(1, 0.05, 0.7, "metres"),
    "design_draught_m": Proportion(1, 0.008, 0.4, "metres"),
    "design_speed_kn": Proportion(0.5, 0, 15, "knots"),
    "installed_power_kw": Proportion(2, 0.01, 25, "kilowatts, not W or MW"),
    "gross_tonnage": Proportion(3, 1e-4, 0.15, "gross tons"),
    "deadweight_t": Proportion(3, 0, 0.15, "tonnes"),
    "displacement_t": Proportion(3, 3e-4, 0.2, "tonnes"),
    "wetted_area_m2": Proportion(2, 0.04, 1.2, "square metres"),
    "bulb_area_m2": Proportion(2, 0, 0.01, "square metres"),
    "bulb_height_m": Proportion(1, 0, 0.2, "metres"),
    "transom_area_m2": Proportion(2, 0, 0.06, "square metres"),
    "appendage_area_m2": Proportion(2, 0, 0.15, "square metres"),
    "thruster_diameter_m": Proportion(1, 0, 0.1, "metres"),
    "frontal_area_m2": Proportion(2, 0.001, 0.5, "square metres"),
    "side_area_m2": Proportion(2, 0.005, 0.8, "square metres"),
    "propeller_diameter_m": Proportion(1, 0.005, 0.2, "metres"),
}
