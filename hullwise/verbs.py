"""Reading a log, power, fuel and a scenario, each in one call on a path or a plain frame."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from hullwise.errors import HullwiseError, InputError
from hullwise.fuel.calibration import calibrate
from hullwise.fuel.hourly import estimate
from hullwise.fuel.tables import FUEL_CALIBRATION, VESSELS
from hullwise.hourly.read import read_hourly
from hullwise.lifetime.scenario import compare_scenario, read_scenario
from hullwise.lifetime.settings import Scenario
from hullwise.logs.read import as_ship_log
from hullwise.reading.toml import validated
from hullwise.report import _charts as charts
from hullwise.report.scenario import ScenarioComparison
from hullwise.ship import Ship
from hullwise.weather.fusion import fuse
from hullwise.weather.tables import FUSED_HOURLY

_RESISTANCES = ("friction", "appendage", "wave_making", "bulb", "transom", "correlation", "calm")
_POWER = ("propulsive_efficiency_share", "brake_power_kw", "sfoc_g_kwh", "main_fuel_kg", "power_capped", "out_of_range")


class Chartable(pd.DataFrame):
    """A frame whose `plot()` gives a Plotly figure. Whatever is derived from it is a plain frame."""

    _metadata: ClassVar[list[str]] = ["_axes"]

    @classmethod
    def of(cls, frame: pd.DataFrame, x: str, y: str) -> "Chartable":
        chartable = cls(frame)
        chartable._axes = x, y
        return chartable

    def plot(self, x: str | None = None, y: str | None = None) -> Any:
        """One column against another; by default the two that say most."""
        x, y = x or self._axes[0], y or self._axes[1]
        trace = charts.line(y, [], [], charts.NAVY) | {"x": self[x].tolist(), "y": self[y].tolist()}
        return charts.to_plotly(charts.figure([trace], y, x))


def read_log(source: Path | str | pd.DataFrame, ship: Ship | None = None) -> Chartable:
    """Noon reports or a sensor log, in the columns and units of `ship_log`.

    Parameters
    ----------
    source : path or DataFrame
        A text file, a workbook or a frame. Units come from the headers. A frame's times may be its index and may carry
        a zone; the result's are UTC.
    ship : Ship, optional
        Her `log` settings map unknown headers, and her engine's particulars turn fuel into power.

    Returns
    -------
    DataFrame
        `attrs["remarks"]` lists what was left out or assumed. Values that cannot be true are NaN.

    References
    ----------
    docs/input-files.md lists the formats, headers and limits.

    Examples
    --------
    >>> times = pd.date_range("2024-03-01 12:00", periods=3, tz="Asia/Singapore")
    >>> log = read_log(pd.DataFrame({"Distance (nm)": 288, "Steaming time (h)": 24, "ME fuel (t)": 36}, times))
    >>> log.loc[0, ["time", "sog_kn", "main_fuel_kg_h"]].tolist()
    [Timestamp('2024-03-01 04:00:00'), np.float64(12.0), np.float64(1500.0)]
    """
    log = as_ship_log(source, ship or Ship())
    chartable = Chartable.of(log, "time", "stw_kn" if log["stw_kn"].notna().any() else "sog_kn")
    chartable.attrs = log.attrs
    return chartable


def estimate_power(ship: Ship, stw_kn: ArrayLike, draught_m: ArrayLike | None = None) -> Chartable:
    """Resistance, power and fuel of a clean hull in calm, deep water.

    Parameters
    ----------
    ship : Ship
        She needs a length at least. A sea trial under `calibration` is applied.
    stw_kn : number or array
        Speed through water, 0 to 60 [knots]. `out_of_range` marks speeds and hulls that the method was not made for.
    draught_m : number or array, optional
        Mean draught, 0.3 to 1.35 of the design draught, which is the default [m].

    Returns
    -------
    DataFrame
        A row for each speed: the terms of resistance [kN], `brake_power_kw` and `main_fuel_kg_h`. Both are held at
        the installed power, and `power_capped` then says so.

    References
    ----------
    Holtrop and Mennen (1982) and Holtrop (1984); docs/methods/fuel.md has the rest.

    Examples
    --------
    >>> curve = estimate_power(Ship(type="tanker", length_pp_m=180), [10, 12, 14])
    >>> bool(curve["brake_power_kw"].is_monotonic_increasing), bool(curve["out_of_range"].any())
    (True, False)
    """
    speeds, draughts = np.broadcast_arrays(np.atleast_1d(stw_kn), np.nan if draught_m is None else draught_m)
    if not ((speeds >= 0) & (speeds <= 60)).all():
        raise HullwiseError("stw_kn must lie from 0 to 60 knots.")
    if draught_m is not None and ship.power_model and not ship.power_model.knows_draught(draughts).all():
        design = f"{ship.particulars['design_draught_m']:.1f} m"
        raise HullwiseError(f"draught_m must lie from 0.3 to 1.35 times the design draught, which is {design}.")
    hours = _estimate(ship, pd.DataFrame({"sog_kn": speeds, "draught_m": draughts}, dtype=float))
    columns = ["draught_m", *(f"{term}_resistance_kilonewton" for term in _RESISTANCES), *_POWER]
    curve = hours[columns].rename(columns={"main_fuel_kg": "main_fuel_kg_h"})
    curve.insert(0, "stw_kn", speeds)
    return Chartable.of(curve, "stw_kn", "brake_power_kw")


def estimate_fuel(ship: Ship, hours: Path | str | pd.DataFrame) -> Chartable:
    """Power, fuel and CO2 of a clean hull, for each hour of a track.

    Parameters
    ----------
    ship : Ship
        She needs a length at least. A sea trial or reported fuel under `calibration` is applied.
    hours : path or DataFrame
        A row for each hour, with its time and speed over ground [knots], and any of course, draught, wind, waves and
        current, under the headers of an hourly table. A frame's times may be its index and may carry a zone.

    Returns
    -------
    DataFrame
        The columns of `fuel_hourly`. `weather` says which hours got calm-water fuel for lack of it.

    References
    ----------
    docs/methods/fuel.md

    Examples
    --------
    >>> day = pd.DataFrame({"sog_kn": 12.0}, pd.date_range("2024-03-01", periods=24, freq="h", tz="UTC"))
    >>> fuel = estimate_fuel(Ship(type="tanker", length_pp_m=180), day)
    >>> bool(10 < fuel["main_fuel_kg"].sum() / 1000 < 25), set(fuel["weather"])
    (True, {'calm water'})
    """
    if not isinstance(hours, Path | str | pd.DataFrame):
        raise InputError("the track", f"it is a {type(hours).__name__}", "Give the path of a file, or a pandas frame.")
    source = hours if isinstance(hours, pd.DataFrame) else Path(hours).expanduser()
    track = fuse(imported_hourly=read_hourly(source, ship.hourly).frame.assign(mmsi=ship.mmsi))
    return Chartable.of(_estimate(ship, FUSED_HOURLY.conform(track)), "time", "fuel_kg")


def compare_strategies(scenario: Path | str | Mapping[str, Any] | Scenario) -> ScenarioComparison:
    """Antifouling strategies over the life of a boat that has no data, as `hullwise lifetime` compares them.

    Parameters
    ----------
    scenario : path, mapping or Scenario
        A scenario file or its keys: `length_m` (3 to 460), `speed_kn` (1 to 50), `hours_per_day` (up to 24),
        `fuel_l_per_day` or `fuel_t_per_day`, and `sea_temp_c` or `sea`. Growth is extrapolated outside 16.7 to 27.5 °C.

    References
    ----------
    Song, De Marco Muscat-Fenech and Demirel, after Uzun et al. (2019); docs/scenarios.md has every key.

    Examples
    --------
    >>> boat = {"length_m": 20, "speed_kn": 9, "hours_per_day": 6, "fuel_l_per_day": 400, "sea_temp_c": 18}
    >>> int(compare_strategies(boat).strategies["is_cheapest"].sum())
    1
    """
    if isinstance(scenario, Mapping):
        scenario = validated(Scenario, dict(scenario), "the scenario")
    if not isinstance(scenario, Scenario):
        scenario = read_scenario(Path(scenario).expanduser())
    return ScenarioComparison(**vars(compare_scenario(scenario)))


def _estimate(ship: Ship, hours: pd.DataFrame) -> pd.DataFrame:
    if ship.power_model is None:
        raise HullwiseError("The ship's size is not known. Give Ship a length_overall_m, and a type if you know it.")
    vessels, track = (
        VESSELS.conform(pd.DataFrame([ship.particulars])),
        hours if "time" in hours else FUSED_HOURLY.empty(),
    )
    calibration = calibrate(track, vessels, {ship.mmsi: ship.calibration}, lambda _mmsi: ship.fuel_model)
    return estimate(hours, vessels, ship.fuel_model, FUEL_CALIBRATION.conform(calibration))
