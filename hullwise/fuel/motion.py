"""What a ship did in each hour, as the fuel model needs it: for how long it moved, how fast, and in what weather."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from hullwise import bearings
from hullwise.ais.settings import AisSettings
from hullwise.bearings import Floats
from hullwise.missing import column, or_else
from hullwise.physics.arrays import floats
from hullwise.physics.waves import PEAK_OVER_MEAN_PERIOD
from hullwise.units import AIR_KG_M3, KNOT_MS

MOVING_ABOVE_KN = AisSettings.model_fields["moving_above_kn"].default
_RAMP_H = 1 / 3  # from the berth to passage speed, harbour limits included
_SWINGING_DEG = 3.0  # change of heading from hour to hour; a moored ship stays well within it


class Motion(NamedTuple):
    """One value for each hour. Speeds hold while the ship moves; `effective_stw_kn` is the cubic mean."""

    covered_h: Floats
    moving_h: Floats
    distance_nm: Floats
    mean_sog_kn: Floats
    sog_kn: Floats
    stw_kn: Floats
    effective_stw_kn: Floats
    current_known: NDArray[np.bool_]
    at_anchor: NDArray[np.bool_]


class Weather(NamedTuple):
    """One value for each hour, NaN where unknown."""

    wind_speed_ms: Floats
    wind_off_bow_deg: Floats
    air_density_kg_m3: Floats
    wave_height_m: Floats
    wave_peak_period_s: Floats
    wave_off_bow_deg: Floats


def observed_motion(hours: pd.DataFrame, mmsi: NDArray[np.int64]) -> Motion:
    """From the hours' own speeds, shares and spread, as far as they have them."""
    covered_h = or_else(column(hours, "coverage_share"), 1)
    mean_kn = np.maximum(or_else(column(hours, "sog_kn"), column(hours, "stw_kn")), 0)
    share = or_else(column(hours, "moving_share"), np.where(np.isnan(mean_kn), np.nan, mean_kn > MOVING_ABOVE_KN))
    moving_share = np.where(share > 0, share, np.nan)
    sog_kn = or_else(column(hours, "moving_sog_kn"), mean_kn / moving_share)
    spread_kn = column(hours, "sog_spread_kn")
    # The spread is of the whole covered time, to which the time at rest adds nothing in the mean square.
    variance = (spread_kn**2 + mean_kn**2) / moving_share - sog_kn**2
    cubic_mean = np.cbrt(1 + 3 * np.clip(or_else(variance / np.maximum(sog_kn, 0.1) ** 2, 0), 0, 1))
    given_stw_kn = or_else(column(hours, "moving_stw_kn"), np.where(share == 1, column(hours, "stw_kn"), np.nan))

    before, after = _neighbours(hours, mmsi)
    cruise_kn = _speed_beside_stop(mean_kn, before, after)
    ramp = np.flatnonzero(np.isnan(spread_kn) & (share == 1) & (covered_h == 1) & (cruise_kn > mean_kn))
    share[ramp], cubic_mean[ramp] = _ramp(mean_kn[ramp], cruise_kn[ramp])
    gain_kn = mean_kn[ramp] / share[ramp] - sog_kn[ramp]
    sog_kn[ramp] += gain_kn
    given_stw_kn[ramp] += gain_kn

    through_water_kn = or_else(given_stw_kn, _through_water_kn(hours, sog_kn))
    stw_kn = np.where(share > 0, or_else(through_water_kn, sog_kn), np.nan)
    return Motion(
        covered_h=covered_h,
        moving_h=np.where((share > 0) & np.isnan(stw_kn), np.nan, covered_h * share),
        distance_nm=or_else(column(hours, "distance_nm"), mean_kn * covered_h),
        mean_sog_kn=mean_kn,
        sog_kn=sog_kn,
        stw_kn=stw_kn,
        effective_stw_kn=stw_kn * cubic_mean,
        current_known=~np.isnan(or_else(through_water_kn, column(hours, "stw_kn"))),
        at_anchor=_swings(column(hours, "heading_deg"), share == 0, before, after),
    )


def steady_motion(hours: pd.DataFrame, sog_kn: ArrayLike) -> Motion:
    """The hours sailed throughout at other speeds over ground, on the same courses and in the same currents."""
    speed_kn = np.maximum(np.broadcast_to(floats(sog_kn), len(hours)), 0)
    covered_h = or_else(column(hours, "coverage_share"), 1)
    through_water_kn = _through_water_kn(hours, speed_kn)
    stw_kn = np.where(speed_kn > MOVING_ABOVE_KN, or_else(through_water_kn, speed_kn), np.nan)
    return Motion(
        covered_h=covered_h,
        moving_h=np.where(np.isnan(speed_kn), np.nan, covered_h * (speed_kn > MOVING_ABOVE_KN)),
        distance_nm=speed_kn * covered_h,
        mean_sog_kn=speed_kn,
        sog_kn=speed_kn,
        stw_kn=stw_kn,
        effective_stw_kn=stw_kn,
        current_known=~np.isnan(through_water_kn),
        at_anchor=np.zeros(len(hours), dtype=bool),
    )


def weather(hours: pd.DataFrame) -> Weather:
    """Angles off the bow come from compass bearings, and wind from its components, where the frame has only those."""
    if "wind_speed_ms" not in hours and "wind_east_ms" in hours:
        east_ms, north_ms = column(hours, "wind_east_ms"), column(hours, "wind_north_ms")
        from_deg = bearings.bearing_from_deg(east_ms, north_ms)
        hours = hours.assign(wind_speed_ms=np.hypot(east_ms, north_ms), wind_from_deg=from_deg)

    def off_bow_deg(source: str) -> Floats:
        if f"{source}_off_bow_deg" in hours:
            return column(hours, f"{source}_off_bow_deg")
        heading_deg = or_else(column(hours, "heading_deg"), column(hours, "cog_deg"))
        return bearings.off_bow_deg(column(hours, f"{source}_from_deg"), heading_deg)

    # The mean period describes the whole sea, as the mean direction does; the peak may be that of a low swell.
    period_s = or_else(PEAK_OVER_MEAN_PERIOD * column(hours, "wave_period_s"), column(hours, "wave_peak_period_s"))
    return Weather(
        wind_speed_ms=column(hours, "wind_speed_ms"),
        wind_off_bow_deg=off_bow_deg("wind"),
        air_density_kg_m3=or_else(column(hours, "air_density_kg_m3"), AIR_KG_M3),
        wave_height_m=column(hours, "wave_height_m"),
        wave_peak_period_s=period_s,
        wave_off_bow_deg=off_bow_deg("wave"),
    )


def _through_water_kn(hours: pd.DataFrame, sog_kn: Floats) -> Floats:
    east_kn, north_kn = bearings.components(sog_kn, or_else(column(hours, "cog_deg"), column(hours, "heading_deg")))
    east_kn, north_kn = (
        east_kn - column(hours, "current_east_ms") / KNOT_MS,
        north_kn - column(hours, "current_north_ms") / KNOT_MS,
    )
    return np.sqrt(east_kn**2 + north_kn**2)


def _neighbours(hours: pd.DataFrame, mmsi: NDArray[np.int64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of the same ship's previous and next hour, or -1.

    Month ends part neighbours, so that a month gives the same result alone as it does within its year.
    """
    before, after = np.full((2, len(hours)), -1)
    if "time" in hours:
        hour = pd.to_datetime(hours["time"], utc=True).dt.tz_localize(None).to_numpy().astype("datetime64[h]")
        order = np.lexsort((hour, mmsi))
        hour, ship = hour[order], mmsi[order]
        month = hour.astype("datetime64[M]")
        joined = (np.diff(hour) == np.timedelta64(1, "h")) & (ship[1:] == ship[:-1]) & (month[1:] == month[:-1])
        first, second = order[:-1][joined], order[1:][joined]
        before[second], after[first] = first, second
    return before, after


def _at(values: Floats, rows: NDArray[np.intp]) -> Floats:
    return np.where(rows >= 0, values[rows], np.nan)


def _speed_beside_stop(mean_kn: Floats, before: NDArray[np.intp], after: NDArray[np.intp]) -> Floats:
    """For an hour with a stop on one side, the speed on the other; else NaN."""
    earlier_kn, later_kn = _at(mean_kn, before), _at(mean_kn, after)
    return np.where(np.minimum(earlier_kn, later_kn) <= MOVING_ABOVE_KN, np.maximum(earlier_kn, later_kn), np.nan)


def _ramp(mean_kn: Floats, cruise_kn: Floats) -> tuple[Floats, Floats]:
    """The moving share of an hour of departure or arrival, and its cubic over its plain mean speed.

    A table of hourly means hides that such an hour is part rest and part passage, which takes far more fuel than
    creeping for an hour. The ship is taken to gather speed evenly from rest and then hold its neighbour's speed.
    """
    distance = mean_kn / cruise_kn
    ramp_h = np.minimum(np.minimum(np.sqrt(2 * distance * _RAMP_H), _RAMP_H), 2 * (1 - distance))
    top = np.minimum(2 * distance / ramp_h, 1)
    cruise_h = distance - top * ramp_h / 2
    moving_h = np.minimum(ramp_h + cruise_h, 1)
    return moving_h, np.cbrt((top**3 * ramp_h / 4 + cruise_h) / moving_h) / (distance / moving_h)


def _swings(
    heading_deg: Floats, still: NDArray[np.bool_], before: NDArray[np.intp], after: NDArray[np.intp]
) -> NDArray[np.bool_]:
    """Hours at rest whose heading differs from that of each neighbouring hour at rest: a ship at anchor swings."""
    rows = np.flatnonzero(still)
    resting_deg = np.where(still, heading_deg, np.nan)
    turns = [bearings.off_bow_deg(resting_deg[rows], _at(resting_deg, side[rows])) for side in (before, after)]
    swinging = np.zeros(len(still), dtype=bool)
    swinging[rows] = np.minimum(*turns) > _SWINGING_DEG
    return swinging
