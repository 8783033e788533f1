"""The services' variables: their names, their units, and the values that they can take."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hullwise.bearings import Floats
from hullwise.errors import InputError
from hullwise.units import KNOT_MS, ZERO_CELSIUS_K
from hullwise.weather.tables import WEATHER_COLUMNS

DOWNLOAD_AGAIN = "Download it again, or remove it."


@dataclass(frozen=True)
class Era5Variable:
    column: str
    netcdf_name: str
    grib_id: int
    request_name: str


ATMOSPHERE = (
    Era5Variable("wind_east_ms", "u10", 165, "10m_u_component_of_wind"),
    Era5Variable("wind_north_ms", "v10", 166, "10m_v_component_of_wind"),
    Era5Variable("air_temp_c", "t2m", 167, "2m_temperature"),
    Era5Variable("sea_temp_c", "sst", 34, "sea_surface_temperature"),
    Era5Variable("surface_pressure_pa", "sp", 134, "surface_pressure"),
)
WAVES = (
    Era5Variable("wave_height_m", "swh", 140229, "significant_height_of_combined_wind_waves_and_swell"),
    Era5Variable("wave_max_height_m", "hmax", 140218, "maximum_individual_wave_height"),
    Era5Variable("wave_period_s", "mwp", 140232, "mean_wave_period"),
    Era5Variable("wave_peak_period_s", "pp1d", 140231, "peak_wave_period"),
    Era5Variable("wave_from_deg", "mwd", 140230, "mean_wave_direction"),
    Era5Variable("swell_height_m", "shts", 140237, "significant_height_of_total_swell"),
    Era5Variable("swell_period_s", "mpts", 140239, "mean_period_of_total_swell"),
    Era5Variable("swell_from_deg", "mdts", 140238, "mean_direction_of_total_swell"),
    Era5Variable("wind_wave_height_m", "shww", 140234, "significant_height_of_wind_waves"),
    Era5Variable("wind_wave_period_s", "mpww", 140236, "mean_period_of_wind_waves"),
    Era5Variable("wind_wave_from_deg", "mdww", 140235, "mean_direction_of_wind_waves"),
    Era5Variable("air_density_kg_m3", "rhoao", 140209, "air_density_over_the_oceans"),
)
CURRENTS = ("current_east_ms", "current_north_ms")

# For each column, its names in NetCDF files, the preferred first. The totals include the tide.
NETCDF_NAMES = {
    **{v.column: (v.netcdf_name, f"p{v.grib_id}", v.request_name) for v in ATMOSPHERE + WAVES},
    "current_east_ms": ("utotal", "uo"),
    "current_north_ms": ("vtotal", "vo"),
}

# By the ending of a column's name: factor and offset for each spelling of a unit. No unit means the service's own.
_UNITS: dict[str, dict[str, tuple[float, float]]] = {
    "_ms": {
        r"|ms-1|m/s(ec)?|met(er|re)s?(/|per)second": (1, 0),
        r"cms-1|cm/s": (0.01, 0),
        r"kn|kts?|knots?": (KNOT_MS, 0),
    },
    "_c": {r"|(deg(rees?)?)?k(elvin)?": (1, -ZERO_CELSIUS_K), r"(deg(rees?)?|°)?c(elsius)?": (1, 0)},
    "_pa": {r"|pa(scals?)?": (1, 0), r"hpa|mbar|millibars?": (100, 0)},
    "_m3": {r"|kgm-3|kg/m3": (1, 0)},
    "_m": {r"|m|met(er|re)s?": (1, 0)},
    "_s": {r"|s|sec(onds?)?": (1, 0)},
    "_deg": {r"|°|deg(rees?)?(true)?": (1, 0)},
}
_RANGES = {column.name: (column.low or 0, column.high or 0) for column in WEATHER_COLUMNS}
_WIND_OR_WAVES = r"wind|wave|swell|gust|^([uv]10+n?|si10+|ws10*|[uv]grd\w*|vhm0\w*|vmdr\w*|vtpk|vtm\d\d|hs|htsgw\w*) "
# Packing into 16 bits can leave a height of zero slightly negative.
_PACKING_ERROR = 0.01


class NoWeatherError(InputError):
    """A sound file that holds nothing that fusion can use."""


@dataclass
class Converter:
    """Brings one file's values to the tables' units, and counts those that cannot be true."""

    file: Path
    impossible: dict[str, int] = field(default_factory=dict)
    unused: set[str] = field(default_factory=set)
    """The file's fields of wind or waves that are not read."""

    def pass_over(self, name: str, description: str) -> None:
        if re.search(_WIND_OR_WAVES, f"{name} {description}", re.IGNORECASE):
            self.unused.add(name)

    def remarks(self) -> list[str]:
        found = [f"{count:,} impossible values of {name} were left out." for name, count in self.impossible.items()]
        if names := sorted(self.unused):
            found.append(
                f"Its wind or waves in {', '.join(names[:8])}{' and more' * (len(names) > 8)} are not used. "
                "Only ERA5's are read, such as u10 and v10 for wind, and swh, mwp and mwd for waves."
            )
        return found

    def __call__(self, values: Floats, column: str, name: str, unit: str) -> Floats:
        factor, offset = self._scale(column, name, unit)
        values = values * factor + offset
        low, high = (-360, 720) if column.endswith("_deg") else _RANGES[column]
        wrong = (values < low - _PACKING_ERROR) | (values > high + _PACKING_ERROR)
        if wrong.any():
            self._refuse_if_unsound(values, wrong, name, unit)
            self.impossible[name] = self.impossible.get(name, 0) + int(wrong.sum())
            values[wrong] = np.nan
        return values % 360 % 360 if column.endswith("_deg") else values.clip(low, high)

    def _scale(self, column: str, name: str, unit: str) -> tuple[float, float]:
        spelling = re.sub(r"[\s*^_.]", "", unit.lower())
        for pattern, scale in _UNITS[column[column.rindex("_") :]].items():
            if re.fullmatch(pattern, spelling):
                return scale
        raise InputError(self.file, f"the unit {unit!r} is not known", "Use the file as the service delivers it.", name)

    def _refuse_if_unsound(self, values: Floats, wrong: np.ndarray, name: str, unit: str) -> None:
        distinct = np.unique(values[wrong])
        # One repeated number is an undeclared mark for land; several enormous ones are overwritten bytes.
        if np.count_nonzero(np.abs(distinct) > 1e9) > 2:
            raise InputError(self.file, "the values are damaged", DOWNLOAD_AGAIN, name)
        right = np.count_nonzero(~np.isnan(values) & ~wrong)
        if right == 0 or (len(distinct) > 1 and wrong.sum() > right):
            problem = (
                f"most values are impossible in {unit or 'the usual unit'}, so the unit is wrong or they are damaged"
            )
            raise InputError(self.file, problem, DOWNLOAD_AGAIN, name)
