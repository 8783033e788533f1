"""The default method: a power balance whose coefficients are learnt together with the fouling itself.

    log speed = curve(log(power - power spent on wind and waves)) + draught, trim, depth, rudder + fouling(time)

Fouling is a function of time alone. Fitting it alongside lets the whole log teach the ship's response to weather and
loading, with no period assumed free of fouling. Shaft speed, fuel, position and season are never inputs.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from hullwise.bearings import Floats
from hullwise.speedloss import _reference, _rows
from hullwise.speedloss._change_points import ChangePointModel, Scales, Series, daily_means, to_days
from hullwise.speedloss._curves import SpeedCurves
from hullwise.speedloss._steps import find_steps
from hullwise.speedloss._terms import Term, UsualState, cold_water_effect, hull_terms, weather_terms
from hullwise.speedloss.ship import ShipData

_BLOCK_DAYS = 0.125
_LEAST_CALM_SHARE = 0.25
_CLEARLY_BELOW_TRIALS_PCT = 3.0
_CURVE_TERMS = 4
_LOOSE = Scales(bend_pct_per_year=3.0, jitter_pct=1.0)


@dataclass
class _Inputs:
    """Rows as arrays. `weather` is each term's power as a share of the usual power."""

    day: Floats
    hours: Floats
    log_speed: Floats
    power: Floats
    deeper: Floats
    weather: Floats
    hull: Floats
    blind: Floats
    trust: Floats

    def coarser(self) -> "_Inputs":
        """Three-hour means: less work, and less noise in the inputs, which would flatten the fitted responses."""
        block = np.floor(self.day / _BLOCK_DAYS)
        first = np.flatnonzero(np.diff(block, prepend=-np.inf))
        hours = np.add.reduceat(self.hours, first)
        means = {
            name: (np.add.reduceat((values.T * self.hours).T, first).T / hours).T for name, values in vars(self).items()
        }
        return _Inputs(**{**means, "hours": hours})


@dataclass
class HybridModel:
    """Coefficients run: level, slope, bend and draught's effect on the slope; hull terms; weather terms."""

    usual: UsualState
    fills: dict[str, float]
    """The terms in use, and the mean that stands in where one is missing."""
    channels: tuple[str, ...]
    correct_temperature: bool
    coefficients: Floats = field(default_factory=lambda: np.empty(0))
    roughening: float = 30.0
    """How fast the error's variance grows with the square of the power spent on weather."""
    spread_pct: float = 1.0
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)

    def inputs(self, rows: pd.DataFrame) -> _Inputs:
        def matrix(terms: dict[str, Term]) -> Floats:
            used = [np.nan_to_num(t.values, nan=self.fills[name]) for name, t in terms.items() if name in self.fills]
            return np.column_stack(used) if used else np.empty((len(rows), 0))

        speed = rows["speed_kn"].to_numpy() / self.usual.speed_kn
        weather = weather_terms(rows, self.usual)
        blind = [np.isnan(weather[name].values) for name in ("wind", "waves", "pitch_deg") if name in self.fills]
        return _Inputs(
            day=to_days(rows["time"]),
            hours=rows["interval_s"].to_numpy() / 3600,
            log_speed=np.log(speed) - (cold_water_effect(rows["water_temp_c"]) if self.correct_temperature else 0),
            power=rows["shaft_power_kw"].to_numpy() / self.usual.power_kw,
            deeper=np.nan_to_num(np.log(rows["draught_m"].to_numpy() / self.usual.draught_m)),
            weather=matrix(weather) * speed[:, None],
            hull=matrix(hull_terms(rows, self.usual, self.correct_temperature)),
            blind=np.mean(blind, axis=0) if blind else np.zeros(len(rows)),
            trust=rows["speed_trust"].to_numpy(),
        )

    def evaluate(self, inputs: _Inputs) -> tuple[Floats, Floats, Floats]:
        """Expected log speed, its derivative by each coefficient, and the share of the power that weather takes."""
        linear = _CURVE_TERMS + inputs.hull.shape[1]
        added = inputs.weather @ self.coefficients[linear:]
        calm = np.maximum(inputs.power - added, _LEAST_CALM_SHARE * inputs.power)
        effort = np.log(calm)
        design = np.column_stack([np.ones_like(effort), effort, effort**2, effort * inputs.deeper, inputs.hull])
        slope = self.coefficients[1] + 2 * self.coefficients[2] * effort + self.coefficients[3] * inputs.deeper
        slopes = np.hstack([design, -inputs.weather * (slope / calm)[:, None]])
        hindered = np.abs(added) / calm + 3 * np.abs(inputs.hull[:, self._passing] @ self._hull[self._passing])
        return design @ self.coefficients[:linear], slopes, hindered

    @property
    def _hull(self) -> Floats:
        return self.coefficients[_CURVE_TERMS : _CURVE_TERMS + len(self._passing)]

    @property
    def _passing(self) -> np.ndarray:
        """Which hull terms are passing hindrances."""
        names = list(self.fills)
        hull = names[: names.index("from_fuel") + 1]
        return np.array([name.startswith(("blockage", "critical", "rudder")) for name in hull])

    def weights(self, inputs: _Inputs, hindered: Floats) -> Floats:
        return inputs.trust / (1 + self.roughening * (hindered**2 + (0.3 * inputs.blind) ** 2))

    def losses(self, rows: pd.DataFrame) -> pd.DataFrame:
        inputs = self.inputs(rows)
        expected, _, hindered = self.evaluate(inputs)
        shortfall = 100 * (expected - inputs.log_speed)
        weight = self.weights(inputs, hindered)
        window = pd.Series(shortfall, rows["time"]).rolling(pd.Timedelta(days=10), center=True)
        weight *= _robust_weights((shortfall - window.median().to_numpy()) * np.sqrt(weight))
        expected_kn = rows["speed_kn"].to_numpy() * np.exp(shortfall / 100)
        return _rows.losses(rows, expected_kn, weight, _rows.outside(rows, self.ranges))


@dataclass(frozen=True)
class HybridFit:
    model: HybridModel
    reference: _reference.Reference
    reference_sd_pct: float
    rmse_kn: float
    exponent_assumed: bool
    behind_trials_pct: float | None


def fit_hybrid(rows: pd.DataFrame, ship: ShipData) -> HybridFit:
    usual = UsualState.of(rows, ship.size("frontal_area_m2"))
    terms = {**hull_terms(rows, usual, ship.settings.correct_water_temperature), **weather_terms(rows, usual)}
    terms = {
        name: term
        for name, term in terms.items()
        if np.isfinite(term.values).mean() >= (0.3 if term.channel == "wind" else 0.6)
    }
    fills = {name: float(np.nanmean(term.values)) for name, term in terms.items()}
    channels = dict.fromkeys(["power", *(term.channel for term in terms.values() if np.nanstd(term.values) > 0)])
    model = HybridModel(usual, fills, tuple(channels), ship.settings.correct_water_temperature)

    curves = None if ship.curves is None else SpeedCurves(ship.curves)
    slope, slope_spread = (curves.slope(usual.power_kw, usual.draught_m), 0.015) if curves else (1 / 3.2, 0.035)
    means = np.array([0, slope, -0.01, 0, *(term.mean for term in terms.values())])
    spreads = np.array([1, slope_spread, 0.02, 0.04, *(term.spread for term in terms.values())])
    model.coefficients = means.copy()
    inputs = model.inputs(rows).coarser()

    series = _daily(model, rows)
    listed = _reference.breaks_within(ship.events, series.day)
    rough = ChangePointModel(series, listed, _LOOSE)
    explained = _solve(model, inputs, rough, means, spreads)
    # Where the bridge holds speed, power varies for reasons that the log does not show, and the fitted slope falls
    # towards zero. The less of the speed that power explains, the more the slope is taken from physics.
    own = slope_spread**2 / (slope_spread**2 + (0.5 * slope * (1 - explained)) ** 2)
    means[1], spreads[1] = slope + own * (model.coefficients[1] - slope), 1e-4
    if own < 0.5:
        spreads[2:_CURVE_TERMS] /= 4
    _solve(model, inputs, rough, means, spreads)

    settings = ship.settings
    line = find_steps(_daily(model, rows), listed, settings.least_step_pct, settings.step_threshold_sd)[0]
    _solve(model, inputs, line, means, spreads)
    line = find_steps(_daily(model, rows), listed, settings.least_step_pct, settings.step_threshold_sd)[0]
    reference = _reference.choose(line.series.day, ship, line)
    _reference.tie_cleanings(line, ship.events, reference.day)
    zero_pct, zero_sd_pct = line.estimate(line.design(reference.day)[0])
    model.coefficients[0] += np.log1p(-zero_pct / 100)
    model.ranges = _rows.ranges(rows[reference.holds(rows)])

    fitted = model.losses(rows)
    error_pct = fitted["speed_loss_pct"] - 100 * (1 - (100 - line.level(to_days(fitted["time"]))) / (100 - zero_pct))
    rmse_kn = float(np.sqrt(np.mean((error_pct * fitted["expected_speed_kn"] / 100) ** 2)))
    behind_pct = 100 * _behind_trials(model, rows, curves) if curves else None
    if behind_pct and behind_pct > _CLEARLY_BELOW_TRIALS_PCT and reference.kind in ("first_months", "cleaning"):
        model.coefficients[0] += behind_pct / 100
        reference, behind_pct = _reference.Reference("sea_trial", reference.start, reference.end), 0.0
    return HybridFit(model, reference, zero_sd_pct, rmse_kn, own < 0.3, behind_pct)


def _daily(model: HybridModel, rows: pd.DataFrame) -> Series:
    found = model.losses(rows)
    _rows.require_days(found, "plausible speed and power")
    return Series.of(daily_means(found))


def _robust_weights(error: Floats) -> Floats:
    """Weights that fall off beyond 2.5 robust standard deviations."""
    return 1 / np.maximum(1, (error / max(2.5 * float(np.quantile(np.abs(error), 0.68)), 1e-6)) ** 2)


def _solve(model: HybridModel, inputs: _Inputs, line: ChangePointModel, means: Floats, spreads: Floats) -> float:
    """Gauss-Newton on ship and fouling together. Returns how much of what the rest leaves the power explains."""
    fouling = -line.design(inputs.day) / 100
    prior = block_diag(np.diag(spreads**-2.0), line.prior_precision)
    prior[len(means), len(means)] = 1e6  # the ship's level stands for the fouling's constant
    centre = np.r_[means, np.zeros(fouling.shape[1])]
    robust_weight = np.ones(len(inputs.day))
    for _ in range(5):
        expected, slopes, hindered = model.evaluate(inputs)
        design = np.hstack([slopes, fouling])
        target = inputs.log_speed - expected + slopes @ model.coefficients
        # Errors are correlated: a day's rows together count as about one observation.
        weight = model.weights(inputs, hindered) * robust_weight * np.minimum(inputs.hours / 24, 1)
        weight /= (1.5 * model.spread_pct / 100) ** 2
        weighted = design.T * weight
        data = weighted @ design
        solution = np.linalg.solve(data + prior, weighted @ target + prior @ centre)
        model.coefficients = solution[: len(means)]
        error = target - design @ solution
        model.roughening = _roughening(error, hindered)
        scaled = error * np.sqrt(model.weights(inputs, hindered))
        model.spread_pct = max(100 * float(np.quantile(np.abs(scaled), 0.68)), 0.1)
        robust_weight = _robust_weights(scaled)
    prior[1, 1] = 1e-6
    covariance = np.linalg.inv(data + prior)
    free_slope = (covariance @ (weighted @ target + prior @ centre))[1]
    carried = max(free_slope, 0) ** 2 / covariance[1, 1]
    return float(carried / (carried + weight @ error**2 + 1e-12))


def _roughening(error: Floats, hindered: Floats) -> float:
    """The likeliest of a few values, for errors with heavy tails."""
    choices = np.array([3.0, 10, 30, 100, 300])
    scale = np.sqrt(1 + choices[:, None] * hindered**2)
    return float(choices[np.argmin(np.log((np.abs(error) / scale).mean(axis=1) + 1e-12) + np.log(scale).mean(axis=1))])


def _behind_trials(model: HybridModel, rows: pd.DataFrame, curves: SpeedCurves) -> float:
    """How far, in log speed, the reference ship in calm water falls short of the trials, by log and by GPS alike."""
    inputs = model.inputs(rows.assign(water_temp_c=15.0))
    inputs.weather = np.zeros_like(inputs.weather)
    calm_kn = model.usual.speed_kn * np.exp(model.evaluate(inputs)[0])
    behind = np.nanmedian(np.log(curves.speed_kn(rows["shaft_power_kw"], rows["draught_m"], rows["trim_m"]) / calm_kn))
    log_reads_low = (rows["sog_kn"] / rows["speed_kn"]).median()
    return float(behind - (np.log(log_reads_low) if log_reads_low > 1 else 0))
