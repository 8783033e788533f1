"""A ship's track over the coastline."""

import itertools
import math

import numpy as np
import pandas as pd

from hullwise.report import _charts as charts
from hullwise.report._coastline import shores

_SEA, _LAND, _SHORE = "#eef4f8", "#e3e0d5", "#b8b5a8"
_ASPECT = 1.8
_CELLS_ACROSS = 240
_MOST_DOTS = 5000
_LEAST_HEIGHT_DEG = 0.5


def track_figure(hours: pd.DataFrame) -> charts.Trace:
    """Hourly `lat`, `lon` and `sog_kn` as dots coloured by speed; hours that would overlap share a dot."""
    lat, lon = hours["lat"].to_numpy(float), _unbroken(hours["lon"].to_numpy(float))
    west, south, east, north, stretch = _view(lat, lon)
    cell = (east - west) / _CELLS_ACROSS
    positions = pd.DataFrame({"lon": lon, "lat": lat, "sog_kn": hours["sog_kn"].to_numpy(float)})
    while len(dots := positions.groupby([lon // cell, lat * stretch // cell]).mean()) > _MOST_DOTS:
        cell *= 1.3
    speeds = dots["sog_kn"].round(1)
    track = charts.dots(
        "Position",
        dots["lon"],
        dots["lat"],
        charts.values(speeds),
        size=5 if len(dots) < 1500 else 4,
        colorscale=[[0, charts.AMBER], [0.5, charts.TEAL], [1, charts.NAVY]],
        cmin=0,
        cmax=float(speeds.max()) if speeds.max() > 1 else 1,
        colorbar={"title": {"text": "kn"}, "thickness": 10, "len": 0.7, "outlinewidth": 0, "xpad": 4},
    )
    track["hovertemplate"] = "%{marker.color:.1f} kn<extra></extra>"
    common = {"constrain": "domain", "showgrid": False, "zeroline": False, "ticks": "", "showline": False}
    return charts.figure(
        [*_land(west, south, east, north), track],
        "",
        showlegend=False,
        plot_bgcolor=_SEA,
        meta={"aspect": _ASPECT},
        xaxis={**common, **_degrees(west, east, "EW"), "tickangle": 0},
        yaxis={**common, **_degrees(south, north, "NS"), "scaleanchor": "x", "scaleratio": stretch},
    )


def _unbroken(lon: np.ndarray) -> np.ndarray:
    """Longitudes with the map's seam in the widest stretch that the ship never visited."""
    ordered = np.sort(lon)
    first = ordered[(np.argmax(np.diff(ordered, append=ordered[0] + 360)) + 1) % len(ordered)]
    return np.where(lon < first, lon + 360, lon)


def _view(lat: np.ndarray, lon: np.ndarray) -> tuple[float, float, float, float, float]:
    """West, south, east, north, and how much longer a degree of latitude is than one of longitude."""
    middle_lat, middle_lon = (lat.min() + lat.max()) / 2, (lon.min() + lon.max()) / 2
    stretch = 1 / max(math.cos(math.radians(middle_lat)), 0.2)
    height = max(1.3 * np.ptp(lat), 1.3 * np.ptp(lon) / stretch / _ASPECT, _LEAST_HEIGHT_DEG)
    width = min(height * stretch * _ASPECT, 360)
    south, north = max(middle_lat - height / 2, -90), min(middle_lat + height / 2, 90)
    return float(middle_lon - width / 2), float(south), float(middle_lon + width / 2), float(north), stretch


def _land(west: float, south: float, east: float, north: float) -> list[charts.Trace]:
    margin = (east - west) / 50  # keeps the cut edges out of sight
    rings = shores(west - margin, south - margin, east + margin, north + margin, (east - west) / 1500)
    traces = []
    for is_land, group in itertools.groupby(rings, key=lambda found: found[0]):
        points = np.concatenate([np.vstack([ring.round(3), [np.nan, np.nan]]) for _, ring in group])
        outline = charts.line("Land" if is_land else "Lakes", points[:, 0], points[:, 1], _SHORE, width=0.6)
        traces.append({**outline, "fill": "toself", "fillcolor": _LAND if is_land else _SEA, "hoverinfo": "skip"})
    return traces


def _degrees(low: float, high: float, sides: str) -> dict[str, list]:
    step = next(step for step in (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 90) if (high - low) / step <= 5)
    ticks = [round(index * step, 1) for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    signed = [(tick + 180) % 360 - 180 for tick in ticks]
    names = [f"{abs(tick):g}°{sides[tick < 0] if tick % 180 else ''}" for tick in signed]
    return {"range": [low, high], "tickvals": ticks, "ticktext": names}
