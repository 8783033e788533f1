"""The paper's digital twin: an extreme learning machine trained on the reference period."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from hullwise.bearings import components
from hullwise.speedloss import _rows
from hullwise.speedloss._reference import Reference
from hullwise.speedloss.elm import BootstrapELM, DeepELM, ShallowELM
from hullwise.speedloss.settings import TwinSettings

_MOST_TRAINING_ROWS = 6000
_ROWS_AT_ONCE = 20_000
_PHYSICAL = ("shaft_power_kw", "draught_m", "wind_ahead_ms", "wind_abeam_ms", "pitch_deg", "roll_deg", "wave_height_m")
_TABLE_5 = (
    *("lat", "lon", "main_fuel_kg_h", "aux_power_kw", "aux_fuel_kg_h", "shaft_generator_kw", "shaft_power_kw"),
    *("shaft_rpm", "draught_fore_m", "draught_aft_m", "draught_port_m", "draught_starboard_m", "water_depth_m"),
    *("rel_wind_speed_ms", "rel_wind_dir_deg", "heading_deg", "water_temp_c", "cpp_set_point_deg", "cpp_feedback_deg"),
    *("fuel_density_kg_m3", "fuel_temp_c", "air_pressure_pa", "humidity_pct", "dew_point_c", "shaft_torque_knm"),
    *(
        "rudder_deg",
        "acceleration_x_ms2",
        "acceleration_y_ms2",
        "acceleration_z_ms2",
        "roll_deg",
        "pitch_deg",
        "yaw_deg",
    ),
)


def _channels(rows: pd.DataFrame) -> pd.DataFrame:
    abeam, ahead = components(rows["true_wind_ms"], rows["true_wind_deg"])
    return rows.assign(wind_ahead_ms=ahead, wind_abeam_ms=np.abs(abeam))


def _candidates(settings: TwinSettings, deep: bool) -> list[ShallowELM | DeepELM]:
    """Every width for one layer; for deep machines a seeded sample, as the full grid is far too large."""
    if not deep:
        return [ShallowELM(width) for width in settings.widths]
    rng = np.random.default_rng(0)
    even = [(width,) * depth for width, depth in product(sorted(settings.widths)[-1:], settings.layers)]
    depths = rng.choice(settings.layers, 10 * settings.candidates)
    drawn = [tuple(rng.choice(settings.widths, depth).tolist()) for depth in depths]
    return [DeepELM(widths) for widths in list(dict.fromkeys(even + drawn))[: settings.candidates]]


@dataclass(frozen=True)
class TwinModel:
    machine: ShallowELM | DeepELM
    usual: pd.Series
    """The inputs, and the median that stands in where one is missing."""
    ranges: dict[str, tuple[float, float]]
    training_rows: int
    rmse_kn: float

    @classmethod
    def fit(cls, rows: pd.DataFrame, reference: Reference, settings: TwinSettings, *, deep: bool) -> "TwinModel":
        rows = _channels(rows[reference.holds(rows)])
        _rows.require_days(rows, "sailing in the reference period")
        rows = rows.iloc[:: -(-len(rows) // _MOST_TRAINING_ROWS)]
        offered = rows[list(_TABLE_5 if settings.inputs == "paper" else _PHYSICAL)]
        varying = (offered.notna().mean() >= 0.5) & (offered.std() > 0)
        usual = offered.loc[:, varying | (offered.columns == "shaft_power_kw")].median()
        inputs = rows[usual.index].fillna(usual)
        search = BootstrapELM(_candidates(settings, deep), resamples=settings.resamples)
        search.fit(inputs.to_numpy(), rows["speed_kn"], groups=rows["time"].dt.floor("D"))
        ranges = _rows.ranges(rows)
        if settings.inputs == "paper":
            ranges |= {str(name): (values.min(), values.max()) for name, values in inputs.items()}
        return cls(search.best_estimator_, usual, ranges, len(rows), search.best_rmse_)

    def losses(self, rows: pd.DataFrame) -> pd.DataFrame:
        rows = _channels(rows)
        inputs = rows[self.usual.index].fillna(self.usual).to_numpy()
        parts = np.array_split(inputs, len(inputs) // _ROWS_AT_ONCE + 1)
        expected_kn = np.concatenate([self.machine.predict(part) for part in parts])
        return _rows.losses(rows, expected_kn, 1.0, _rows.outside(rows, self.ranges))

    def describe(self) -> str:
        widths = self.machine.widths if isinstance(self.machine, DeepELM) else [self.machine.width]
        return f"layers {len(widths)}, widths {'-'.join(map(str, widths))}, regularisation {self.machine.alpha:.2g}"
