"""Added resistance in waves. Angles are off the bow: 0 is a head sea and 180 a following sea."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullwise.bearings import Floats, off_bow_deg
from hullwise.physics.arrays import Values, floats
from hullwise.units import GRAVITY_MS2, KNOT_MS, SEA_WATER_KG_M3

PEAK_OVER_MEAN_PERIOD = 1.17  # for ERA5's mean period and a Pierson-Moskowitz spectrum

_WEIGHT_KILONEWTON_M3 = SEA_WATER_KG_M3 * GRAVITY_MS2 / 1000
_SPREAD_DEG = (-60.0, -30.0, 0.0, 30.0, 60.0)
_BLOCK_ROWS = 2048  # keeps the working arrays, which hold every direction and frequency, in the processor's cache


class Waterline(NamedTuple):
    """What SNNM needs of a hull. `draught_m` is the deepest; entrance and run reach to 99 % of the beam."""

    length_pp_m: Values
    beam_m: Values
    draught_m: Values
    block_coefficient: Values
    entrance_length_m: Values
    run_length_m: Values
    trim_m: Values = 0.0
    pitch_gyradius_share: Values = 0.25


def stawave1_resistance_kilonewton(
    wave_height_m: ArrayLike, wave_off_bow_deg: ArrayLike, beam_m: Values, bow_length_m: Values
) -> Floats:
    """Added resistance in short waves within 45° of the bow, in which the ship hardly heaves or pitches.

    Parameters
    ----------
    wave_height_m : numeric
        Significant wave height [m].
    wave_off_bow_deg : numeric
        Where the waves come from, 0 for a head sea and 180 for a following sea [°].
    beam_m, bow_length_m : numeric
        The beam, and the length from the stem to 95 % of it on the waterline [m].

    Returns
    -------
    numeric
        Added resistance [kilonewtons]; 0 for waves from further aft.

    References
    ----------
    STAWAVE-1, in ISO 15016:2015.

    Examples
    --------
    >>> stawave1_resistance_kilonewton(2, [0, 90], beam_m=24.5, bow_length_m=43.75).round(1).tolist()
    [46.1, 0.0]
    """
    height_m, angle_deg = floats(wave_height_m), off_bow_deg(wave_off_bow_deg, 0)
    ahead = np.where(np.isnan(angle_deg) & (height_m != 0), np.nan, angle_deg <= 45)
    return ahead * _WEIGHT_KILONEWTON_M3 * height_m**2 * beam_m * np.sqrt(beam_m / bow_length_m) / 16


def stawave1_resistance_kn(
    wave_height_m: ArrayLike, wave_off_bow_deg: ArrayLike, beam_m: Values, bow_length_m: Values
) -> Floats:
    """The released name of `stawave1_resistance_kilonewton`."""
    return stawave1_resistance_kilonewton(wave_height_m, wave_off_bow_deg, beam_m, bow_length_m)


def snnm_coefficient(
    wave_length_m: ArrayLike, wave_off_bow_deg: ArrayLike, stw_kn: ArrayLike, hull: Waterline
) -> Floats:
    """Added resistance in regular waves from any direction, without dimension.

    Parameters
    ----------
    wave_length_m : numeric
        Wave length, above 0 [m].
    wave_off_bow_deg : numeric
        Where the waves come from, 0 for a head sea and 180 for a following sea [°].
    stw_kn : numeric
        Speed through water [knots].
    hull : Waterline
        Lengths in metres. It is for large displacement ships; Froude number is held to 0.42 and beam over draught to at
        least 1.5 in the tuning.

    Returns
    -------
    numeric
        Added resistance over rho g amplitude² beam² / length [-].

    References
    ----------
    Liu and Papanikolaou (2020), Regression analysis of experimental data for added resistance in waves of arbitrary
    heading.

    Examples
    --------
    >>> tanker = Waterline(194, 32.266, 12.64, 0.79, 38.51, 32.31)
    >>> snnm_coefficient([97, 194], 0, 15.434, tanker).round(2).tolist()
    [2.46, 6.4]
    """
    frequency = np.sqrt(2 * np.pi * GRAVITY_MS2 / floats(wave_length_m))
    return _snnm(frequency, np.radians(off_bow_deg(wave_off_bow_deg, 0)), floats(stw_kn) * KNOT_MS, hull)


def snnm_resistance_kilonewton(
    wave_height_m: ArrayLike,
    peak_period_s: ArrayLike,
    wave_off_bow_deg: ArrayLike,
    stw_kn: ArrayLike,
    hull: Waterline,
    short_crested: bool = True,
    frequencies: int = 10,
) -> Floats:
    """Added resistance in an irregular sea: `snnm_coefficient` over a Pierson-Moskowitz spectrum.

    Parameters
    ----------
    wave_height_m, peak_period_s : numeric
        Significant wave height [m] and the spectrum's peak period [s].
    wave_off_bow_deg : numeric
        Where the waves come from, 0 for a head sea and 180 for a following sea [°].
    stw_kn : numeric
        Speed through water, 0 or more [knots].
    hull : Waterline
        As for `snnm_coefficient`.
    short_crested : bool
        Spread the waves by cos² over five directions.
    frequencies : int
        Steps of the spectrum.

    Returns
    -------
    numeric
        Added resistance [kilonewtons]. A flat sea gives 0 whatever else is missing; otherwise a missing input gives
        NaN.

    References
    ----------
    Liu and Papanikolaou (2020), Regression analysis of experimental data for added resistance in waves of arbitrary
    heading.

    Examples
    --------
    >>> tanker = Waterline(194, 32.266, 12.64, 0.79, 38.51, 32.31)
    >>> round(float(snnm_resistance_kilonewton(2, 8, 0, 14, tanker)))
    104
    """
    sea = (wave_height_m, peak_period_s, off_bow_deg(wave_off_bow_deg, 0))
    inputs = np.broadcast_arrays(*map(floats, (*sea, stw_kn, *hull)))
    height_m, period_s, angle_deg, speed_kn, *form = (values.ravel() for values in inputs)
    ratios, energy = _spectrum(frequencies)
    offsets_deg = np.array(_SPREAD_DEG if short_crested else (0.0,))
    spread = np.cos(np.radians(offsets_deg)) ** 2
    weights = np.outer(spread / spread.sum(), energy).ravel().astype(np.float32)

    mean = np.where(height_m == 0, 0.0, np.nan)
    known = np.flatnonzero((height_m > 0) & (period_s > 0) & (speed_kn >= 0) & np.isfinite(angle_deg))
    for start in range(0, len(known), _BLOCK_ROWS):
        rows = known[start : start + _BLOCK_ROWS]
        # Single precision is several times as fast here, and far finer than the method.
        frequency = (ratios[:, None] * (2 * np.pi / period_s[rows])).astype(np.float32)
        turned = np.radians(angle_deg[rows] + offsets_deg[:, None, None]).astype(np.float32)
        angle = np.pi - np.abs(np.pi - np.abs(turned))
        block = Waterline(*(values[rows].astype(np.float32) for values in form))
        response = _snnm(frequency, angle, (speed_kn[rows] * KNOT_MS).astype(np.float32), block)
        mean[rows] = np.einsum("w,wr->r", weights, response.reshape(len(weights), -1))
    length_m, beam_m = form[:2]
    return (2 * _WEIGHT_KILONEWTON_M3 * beam_m**2 / length_m * height_m**2 * mean).reshape(inputs[0].shape)


def snnm_resistance_kn(
    wave_height_m: ArrayLike,
    peak_period_s: ArrayLike,
    wave_off_bow_deg: ArrayLike,
    stw_kn: ArrayLike,
    hull: Waterline,
    short_crested: bool = True,
    frequencies: int = 10,
) -> Floats:
    """The released name of `snnm_resistance_kilonewton`."""
    return snnm_resistance_kilonewton(
        wave_height_m, peak_period_s, wave_off_bow_deg, stw_kn, hull, short_crested, frequencies
    )


def _spectrum(count: int) -> tuple[Floats, Floats]:
    """Frequencies over the peak's, and the variance that each stands for in a sea 1 m high."""
    # Even steps in the inverse square root of frequency are finest at the peak, where the energy is.
    edges = np.linspace(0.62**-0.5, 6**-0.5, count + 1)
    ratios = ((edges[1:] + edges[:-1]) / 2) ** -2
    widths = 2 * ratios**1.5 * (edges[0] - edges[1])
    return ratios, 5 / 16 * ratios**-5 * np.exp(-1.25 * ratios**-4) * widths


def _snnm(frequency: Values, angle: Values, speed_ms: Values, hull: Waterline) -> Floats:
    froude = speed_ms / np.sqrt(GRAVITY_MS2 * hull.length_pp_m)
    return _motion(frequency, angle, speed_ms, froude, hull) + _reflection(frequency, angle, speed_ms, froude, hull)


def _motion(frequency: Values, angle: Values, speed_ms: Values, froude: Values, hull: Waterline) -> Floats:
    """The part due to heave and pitch, which peaks in waves about as long as the ship."""
    length, beam, block, gyradius = hull.length_pp_m, hull.beam_m, hull.block_coefficient, hull.pitch_gyradius_share
    # The regression divides by zero at a trim of 0.032 and where beam equals draught, and turns over at high speed.
    trim = np.minimum(np.arctan(np.abs(hull.trim_m) / length), 0.03)
    breadth = np.maximum(beam / hull.draught_m, 1.5)
    tuning_froude = np.minimum(froude, 0.42)
    cos = np.cos(angle)

    def form(at: Values, ahead: Values) -> Values:
        return np.exp(np.log(0.87 / block) * (1 + at) * ahead) * (1 + 2 * ahead) / (3 * np.log(breadth))

    def pace(at: Values) -> Values:
        return np.where(at < 0.12, 0.0072 + 0.1676 * at, at * np.sqrt(at) * np.exp(-3.5 * at))

    # In a following sea, what counts is whether the ship outruns the wave groups.
    group_ms = GRAVITY_MS2 / (2 * frequency)
    gain = np.maximum(froude - group_ms / np.sqrt(GRAVITY_MS2 * length), 0)
    lag = np.minimum(2 * speed_ms / group_ms - 1, 1)
    form_astern = lag * form(gain, 1)
    pace_ahead = pace(froude)
    pace_astern = pace(gain) + (pace_ahead - 0.0072) * (1 - np.abs(lag))
    aft = np.maximum(2 * angle / np.pi - 1, 0)
    scale = 3859.2 * block**1.34 * gyradius**2 * (1 + 28.7 * trim)
    a1 = scale * (1 - aft) * form(froude, np.maximum(cos, 0)) + (scale * aft) * form_astern
    a2 = (1 - aft) * pace_ahead + aft * pace_astern

    tuning = 2.142 * np.cbrt(gyradius) * (block / 0.65) ** 0.17 * (1 - 0.111 / block * np.log(breadth / 2.75))
    heading = (1.157 - 1.377 * tuning_froude) * tuning_froude * np.abs(cos) + 0.618 * (12 + 2 * cos**2) / 14
    log_x = np.log(np.maximum(tuning, 0.1) * heading * np.sqrt(length / (2 * np.pi * GRAVITY_MS2))) + np.log(frequency)
    long_d, short_d = 566 * (length * block / beam) ** -2.66, -566 * (length / beam) ** -2.66 * (4 - 125 * trim)
    is_long = (log_x < 0).astype(log_x.dtype)  # arithmetic on this is faster than `where`
    b, d = 19.5 * is_long - 8.5, short_d + is_long * (long_d - short_d)
    # x^d vanishes beside 1 long before it turns subnormal, which is slow.
    return a1 * a2 * np.exp(b * (log_x + (1 - np.exp(np.maximum(d * log_x, -30))) / d))


def _reflection(frequency: Values, angle: Values, speed_ms: Values, froude: Values, hull: Waterline) -> Floats:
    """The part due to waves thrown back by bow and stern, which rules in short waves."""
    length, beam, block, cos = hull.length_pp_m, hull.beam_m, hull.block_coefficient, np.cos(angle)
    entrance, run = np.arctan(0.495 * beam / hull.entrance_length_m), np.arctan(0.495 * beam / hull.run_length_m)
    # The upper bound changes nothing but keeps the exponential below out of the slow subnormal numbers.
    shortness = np.clip(frequency**2 / (2 * np.pi * GRAVITY_MS2) - 1 / (2.5 * length), 0, 4 / hull.draught_m)
    advance = 2 * frequency * speed_ms / GRAVITY_MS2

    def end(slope: Values, plus_lit: Values, minus_lit: Values, scale: Values, draught_m: Values) -> Values:
        """The two sides of one end of the ship, each counted only where the waves reach it."""
        sides = ((plus_lit, np.cos(slope + angle)), (minus_lit, np.cos(slope - angle)))
        at_rest = sum(lit * (1 - facing**2) for lit, facing in sides)
        under_way = sum(lit * (cos - np.cos(slope) * facing) for lit, facing in sides)
        blocked = 1 - np.exp(-4 * np.pi * draught_m * shortness)
        return (scale * at_rest + (scale * under_way) * advance) * blocked

    scale = 0.5625 * length / beam
    fineness = np.exp(np.log(0.87 / block) * (1 + 4 * np.sqrt(froude)) * cos * (angle <= entrance))
    root = np.sqrt(np.abs(cos))
    stern_draught_m = hull.draught_m * np.where(block <= 0.75, (4 + root) / 5, (2 + root) / 3)
    bow = end(entrance, angle <= np.pi - entrance, angle <= entrance, scale * fineness, hull.draught_m)
    return bow - end(run, angle >= np.pi - run, angle >= run, scale, stern_draught_m)
