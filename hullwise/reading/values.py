"""Bring a column of numbers into its channel's unit, and tell which values cannot be true."""

import numpy as np
from numpy.typing import NDArray

from hullwise.bearings import Floats
from hullwise.reading.channel import Channel
from hullwise.reading.units import Unit, accepted_units, find_unit

_NO_VALUE = (-999, -999.9, -999.25, -999.99, -9999, -9999.9, -9999.99, -99999, -32767, -32768)
# These mean "no value" only where the channel cannot take them: 511 and 102.3 in AIS, 0 from a sensor that is off.
_NO_VALUE_IF_IMPOSSIBLE = (0, -99, -99.9, 102.3, 511, 999, 999.9, 9999, 99999, 32767, 65535)
# Ranges in these units do not overlap the channel's own, so the values leave no doubt.
_SELF_EVIDENT = ("K", "hPa", "kPa", "bar", "kg/l")
# The middle of each degree's range of wave heights, in WMO code table 3700; the last is open, and takes its start.
_DOUGLAS_M = (0, 0.05, 0.3, 0.875, 1.875, 3.25, 5, 7.5, 11.5, 14)


def own_unit(channel: Channel) -> Unit:
    """The unit of a column that states none."""
    return find_unit(channel.name, channel.default_unit or next(iter(accepted_units(channel.name)), "")) or Unit("")


def convert(values: Floats, unit: Unit, channel: Channel) -> Floats:
    """The values in the channel's unit, with NaN for the codes that mean no value. Volumes come out in m³."""
    with np.errstate(over="ignore", invalid="ignore"):
        if unit.special == "beaufort":
            result = np.where((values < 0) | (values > 12), values * 1e3, 0.836 * np.abs(values) ** 1.5)  # WMO
        elif unit.special == "douglas":
            result = np.where((values < 0) | (values > 9), values * 1e3, np.interp(values, range(10), _DOUGLAS_M))
        elif unit.special == "sector":
            result = np.where((values < 1) | (values > 8), 1e3, 45 * (values - 1))
        else:
            result = values * unit.scale + unit.offset
        coded = np.isin(values, _NO_VALUE)
        outside = (result < channel.low) | (result > channel.high)
        if outside.any():
            coded |= outside & np.isin(values, _NO_VALUE_IF_IMPOSSIBLE)
            coded |= values == {"lat": 91, "lon": 181}.get(channel.name, np.nan)
            result = _wrapped(np.where(coded, np.nan, result), channel)
    result[coded] = np.nan
    return result


def _wrapped(values: Floats, channel: Channel) -> Floats:
    if channel.is_bearing:
        return np.where((values >= -360) & (values < 0) | (values > 360) & (values <= 361), values % 360, values)
    if channel.name == "lon" and not (values < 0).any() and (values > 180).sum() > 1:
        return np.where((values > 180) & (values <= 360), values - 360, values)
    near = (values >= channel.low - channel.slack) & (values <= channel.high + channel.slack)
    return np.where(near, values.clip(channel.low, channel.high), values)


def impossible(converted: Floats, channel: Channel) -> NDArray[np.bool_]:
    """Which values are beyond the channel's bounds. Unreadable ones, which are infinite, are too."""
    return (converted < channel.low) | (converted > channel.high)


def mostly_impossible(values: Floats, unit: Unit, channel: Channel) -> bool:
    """Whether the column as a whole is wrong. Zeros fit any unit, so they have no say."""
    telling = values[np.isfinite(values) & (values != 0)]
    converted = convert(telling[:: len(telling) // 20_000 + 1], unit, channel)
    return bool(impossible(converted, channel).sum() > 0.5 * np.isfinite(converted).sum())


def fitting_units(values: Floats, channel: Channel) -> list[Unit]:
    """The units in which most of the column would be plausible."""
    units = (find_unit(channel.name, name) for name in accepted_units(channel.name))
    return [unit for unit in units if unit and not unit.special and not mostly_impossible(values, unit, channel)]


def evident_unit(values: Floats, channel: Channel) -> Unit:
    """The unit of a column that states none: the channel's own, unless the values can only be kelvin or the like."""
    unit = own_unit(channel)
    if mostly_impossible(values, unit, channel):
        return next((other for other in fitting_units(values, channel) if other.name in _SELF_EVIDENT), unit)
    return unit
