"""Routes in the southern Baltic, and the track of a ship that sails them through the simulated weather."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, bearing_to_deg, components
from hullwise.simulate.sea import Sea
from hullwise.units import KNOT_MS

STEP_MINUTES = 15
STEPS_PER_DAY = 1440 // STEP_MINUTES


@dataclass(frozen=True)
class Route:
    """Waypoints of latitude, longitude and a rough depth in metres, from one berth to another."""

    origin: str
    destination: str
    waypoints: tuple[tuple[float, float, float], ...]

    def back(self) -> "Route":
        return Route(self.destination, self.origin, self.waypoints[::-1])

    @property
    def marks_nm(self) -> Floats:
        """The distance from the start to each waypoint."""
        return np.concatenate([[0], np.cumsum(np.hypot(*self._legs_nm()))])

    @property
    def courses_deg(self) -> Floats:
        return bearing_to_deg(*self._legs_nm())

    def _legs_nm(self) -> tuple[Floats, Floats]:
        lat, lon, _ = np.array(self.waypoints).T
        return 60 * np.diff(lon) * np.cos(np.radians(lat[1:] + lat[:-1]) / 2), 60 * np.diff(lat)


_ROSTOCK_TO_BORNHOLM_BASIN = (
    (54.20, 12.08, 16),
    (54.30, 12.02, 18),
    (54.45, 12.17, 22),
    (54.62, 12.32, 21),
    (54.78, 12.75, 24),
    (54.98, 13.55, 47),
    (55.20, 14.30, 46),
    (55.42, 14.75, 70),
    (55.42, 15.40, 90),
)
_NEXOE = (55.06, 15.16, 8)
FERRY_ROUTE = Route(
    "YSTAD",
    "SASSNITZ",
    ((55.40, 13.82, 10), (55.30, 13.80, 36), (54.58, 13.80, 24), (54.48, 13.74, 17), (54.47, 13.62, 12)),
)
TANKER_ROUTES = (
    Route(
        "ROSTOCK",
        "KLAIPEDA",
        (*_ROSTOCK_TO_BORNHOLM_BASIN, (55.25, 17.2, 85), (55.55, 18.9, 88), (55.70, 20.3, 62), (55.73, 21.04, 16)),
    ),
    Route(
        "ROSTOCK",
        "GDANSK",
        (*_ROSTOCK_TO_BORNHOLM_BASIN, (55.22, 17.2, 85), (55.05, 18.6, 90), (54.65, 19.05, 88), (54.42, 18.76, 17)),
    ),
)
FISHING_ROUTES = tuple(
    Route("NEXOE", "NEXOE", (_NEXOE, (55.05, 15.22, 30), *grounds, (55.04, 15.22, 30), _NEXOE))
    for grounds in (
        ((55.25, 15.65, 92), (55.33, 15.85, 90), (55.24, 15.92, 88), (55.17, 15.72, 90)),
        ((55.03, 15.80, 84), (54.98, 16.02, 74), (54.89, 15.95, 66), (54.93, 15.72, 78)),
        ((54.80, 15.45, 70), (54.68, 15.42, 62), (54.68, 15.22, 58), (54.78, 15.24, 62)),
    )
)


def make_track(
    rng: np.random.Generator,
    sea: Sea,
    voyages: Sequence[tuple[int, Route]],
    speed_kn: Callable[[dict[str, Floats]], Floats],
) -> pd.DataFrame:
    """A row for each step of the period, given each voyage's first step and its route.

    `speed_kn` gives the speed through water for columns of such rows. All voyages advance together, so that the
    loop is as long as one voyage, not as the period. A ship lies where it arrived until it next leaves.
    """
    departures = np.array([step for step, _ in voyages])
    chart = _Chart([route for _, route in voyages], rng.normal(0, 0.35, len(voyages)))
    voyage, sailed_nm = np.arange(len(voyages)), np.zeros(len(voyages))
    steps: list[dict[str, Any]] = []
    while len(voyage):
        here: dict[str, Any] = {"step": departures[voyage] + len(steps), "voyage": voyage}
        here |= chart.locate(voyage, sailed_nm)
        here |= sea.at(here["step"] / STEPS_PER_DAY, here["lat"], here["lon"])
        here["stw_kn"] = speed_kn(here)
        east, north = components(1.0, here["cog_deg"])
        here["current_ahead_ms"] = here["current_east_ms"] * east + here["current_north_ms"] * north
        to_starboard_kn = (here["current_east_ms"] * north - here["current_north_ms"] * east) / KNOT_MS
        here["heading_deg"] = (here["cog_deg"] - np.degrees(np.arctan2(to_starboard_kn, here["stw_kn"]))) % 360
        here["sog_kn"] = np.maximum(here["stw_kn"] + here["current_ahead_ms"] / KNOT_MS, 0.5)
        steps.append(here)
        sailed_nm = sailed_nm + here["sog_kn"] * STEP_MINUTES / 60
        under_way = sailed_nm < chart.length_nm[voyage]
        voyage, sailed_nm = voyage[under_way], sailed_nm[under_way]

    sailing = pd.DataFrame({name: np.concatenate([here[name] for here in steps]) for name in steps[0]})
    step = np.arange(sea.days * STEPS_PER_DAY)
    latest = np.maximum(np.searchsorted(departures, step, side="right") - 1, 0)
    berth = chart.locate(latest, np.where(step < departures[0], 0, chart.length_nm[latest]))
    berth |= sea.at(step / STEPS_PER_DAY, berth["lat"], berth["lon"])
    track = pd.DataFrame(berth).assign(step=step, voyage=latest, heading_deg=berth["cog_deg"])
    track[["stw_kn", "sog_kn", "current_ahead_ms"]] = 0.0
    sailing = sailing[sailing["step"] < len(step)]
    track.loc[sailing["step"], sailing.columns] = sailing.set_index("step", drop=False)
    return track.assign(
        time=sea.start + pd.to_timedelta(step * STEP_MINUTES, unit="min"),
        at_sea=track["sog_kn"] > 0,
        destination=np.array([route.destination for _, route in voyages])[latest],
    )


class _Chart:
    """The routes of many voyages laid end to end, so that one look-up places a ship on each."""

    def __init__(self, routes: Sequence[Route], swerve_nm: Floats) -> None:
        distinct = list(dict.fromkeys(routes))
        lengths_nm = np.array([route.marks_nm[-1] for route in distinct])
        starts_nm = np.cumsum(lengths_nm + 1) - lengths_nm
        which = [distinct.index(route) for route in routes]
        self.length_nm, self._start_nm, self._swerve_nm = lengths_nm[which], starts_nm[which], swerve_nm
        self._marks_nm = np.concatenate([at + route.marks_nm for at, route in zip(starts_nm, distinct, strict=True)])
        self._waypoints = np.concatenate([route.waypoints for route in distinct]).T
        self._courses_deg = np.concatenate([np.append(route.courses_deg, route.courses_deg[-1]) for route in distinct])

    def locate(self, voyage: np.ndarray, sailed_nm: Floats) -> dict[str, Floats]:
        mark_nm = self._start_nm[voyage] + sailed_nm
        lat, lon, depth_m = (np.interp(mark_nm, self._marks_nm, values) for values in self._waypoints)
        from_port_nm = np.minimum(sailed_nm, self.length_nm[voyage] - sailed_nm)
        # No two voyages follow quite the same line.
        swerve_deg = self._swerve_nm[voyage] / 60 * np.minimum(from_port_nm / 15, 1)
        return {
            "lat": lat + swerve_deg,
            "lon": lon + swerve_deg,
            "depth_m": depth_m,
            "cog_deg": self._courses_deg[np.searchsorted(self._marks_nm, mark_nm, side="right") - 1],
            "from_port_nm": from_port_nm,
            "manoeuvring_share": np.minimum(0.4 + from_port_nm / 5, 1),
        }
