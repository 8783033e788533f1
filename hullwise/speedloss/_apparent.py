"""Apparent speed loss from AIS and weather alone. With no power, it shows fouling only at a steady engine setting."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, turn_deg
from hullwise.speedloss import _reference, _rows
from hullwise.speedloss._change_points import to_days
from hullwise.speedloss.ship import NotEnoughData, ShipData
from hullwise.speedloss.tables import APPARENT_INPUTS

_LEAST_HOURS = 100

_TIMETABLE_SHARE = 0.25
_LEAST_WEATHER_EFFECT_PCT = 2.0
_LEAST_SPAN_DAYS = 450
# A few hours' worth, so that weather that hardly varies gets no effect.
_RIDGE_PENALTY = 10.0


def _service_kn(sog_kn: Floats) -> float:
    return float(np.quantile(sog_kn[sog_kn > 3], 0.75)) if (sog_kn > 3).any() else np.nan


def _steady(hours: pd.DataFrame) -> pd.DataFrame:
    """Whole hours near service speed, on a held course, with the ship under way in the hours on either side."""
    time = hours["time"].to_numpy("datetime64[us]")
    order = np.argsort(time)
    values = hours.reindex(columns=list(APPARENT_INPUTS)).to_numpy(float, na_value=np.nan)[order]
    own = dict(zip(APPARENT_INPUTS, values.T, strict=True)) | {"time": time[order]}
    sog_kn = own["sog_kn"]
    service_kn = _service_kn(sog_kn)
    steady = (sog_kn > 0.75 * service_kn) & ~(own["sog_spread_kn"] > 0.06 * service_kn)
    steady &= ~(own["moving_share"] < 0.99) & ~(own["coverage_share"] < 0.5)
    holds = (np.diff(own["time"]) == np.timedelta64(1, "h")) & ~(abs(turn_deg(np.diff(own["cog_deg"]), 0)) > 45)
    steady &= np.r_[False, holds & (sog_kn[:-1] > 0.6 * service_kn)]
    steady &= np.r_[holds & (sog_kn[1:] > 0.6 * service_kn), False]

    def is_mostly_known(name: str) -> bool:
        return bool(2 * np.isfinite(own[name][steady]).sum() >= max(steady.sum(), 1))

    through_water = is_mostly_known("stw_kn")
    own |= {"speed_kn": own["stw_kn"] if through_water else sog_kn, "true_wind_ms": own["wind_speed_ms"]}
    kept = steady & (own["speed_kn"] > 0) & (np.isfinite(own["wind_speed_ms"]) | (not is_mostly_known("wind_speed_ms")))
    rows = {name: column[kept] for name, column in own.items()}
    return pd.DataFrame(rows | {"interval_s": 3600.0, "through_water": through_water})


def _terms(rows: pd.DataFrame) -> pd.DataFrame:
    def own(name: str) -> Floats:
        return rows[name].to_numpy()

    wind, waves = (own("wind_speed_ms") / 10) ** 2, (own("wave_height_m") / 2) ** 2
    ahead = np.cos(np.radians(own("wind_off_bow_deg")))
    return pd.DataFrame(
        {
            "wind": wind,
            "wind_ahead": wind * ahead,
            "breeze_ahead": np.sqrt(wind) * ahead,
            "waves": waves,
            "waves_ahead": waves * np.cos(np.radians(own("wave_off_bow_deg"))),
            "draught": 5 * np.log(np.where(own("draught_m") > 0, own("draught_m"), np.nan)),
        }
    )


def _keeps_timetable(hours: pd.DataFrame) -> bool:
    """Whether the time of day, or of the week, tells when the ship is under way, within a typical quarter."""
    sog_kn = hours["sog_kn"].to_numpy(float, na_value=np.nan)
    moment, at = np.unique(hours["time"].to_numpy("datetime64[h]")[~np.isnan(sog_kn)], return_inverse=True)
    sog_kn = np.bincount(at, sog_kn[~np.isnan(sog_kn)]) / np.bincount(at)
    under_way = (sog_kn > 0.5 * _service_kn(sog_kn)).astype(float)
    quarter = moment.astype("datetime64[M]").astype(int) // 3
    for cycle_h in (24, 7 * 24):
        slot = quarter * cycle_h + moment.astype(int) % cycle_h
        if (free := len(slot) - len(np.unique(slot))) > len(slot) / 2:
            unexplained = (_within(slot, under_way[:, None]) ** 2).sum() / free
            if unexplained < (1 - _TIMETABLE_SHARE) * under_way.var(ddof=1):
                return True
    return False


def _within(groups: np.ndarray, columns: Floats) -> Floats:
    """Each value less the mean of its group."""
    at = np.unique(groups, return_inverse=True)[1]
    return columns - np.stack([np.bincount(at, column) / np.bincount(at) for column in columns.T], axis=1)[at]


@dataclass(frozen=True)
class ApparentModel:
    usual: pd.Series
    effects: Floats
    level: float
    ranges: dict[str, tuple[float, float]]

    def losses(self, hours: pd.DataFrame) -> pd.DataFrame:
        rows = _steady(hours)
        terms = (_terms(rows)[self.usual.index] - self.usual).fillna(0).to_numpy()
        return _rows.losses(rows, np.exp(self.level + terms @ self.effects), 1.0, _rows.outside(rows, self.ranges))


@dataclass(frozen=True)
class ApparentFit:
    model: ApparentModel
    reference: _reference.Reference
    through_water: bool
    obstacle: str | None
    """Why no trend can be read from this ship's speed."""


def fit_apparent(ship: ShipData) -> ApparentFit:
    rows = _steady(ship.hours)
    if len(rows) < _LEAST_HOURS:
        raise NotEnoughData(f"{len(rows)} steady hours in open water, and {_LEAST_HOURS} are needed")
    _rows.require_days(rows, "steady sailing in open water")
    days = np.unique(np.floor(to_days(rows["time"]))) + 0.5
    reference = _reference.choose(days, ship)

    terms = _terms(rows)
    usual = terms.loc[:, terms.notna().mean() >= 0.3].mean()
    terms = (terms[usual.index] - usual).fillna(0)
    speed, month = np.log(rows["speed_kn"]), rows["time"].to_numpy("datetime64[M]")
    effects = np.zeros(len(usual))
    if len(usual):
        # Weather is learnt from differences within months, so that it can neither absorb nor fake a slow change.
        within = _within(month, terms.to_numpy())
        effects = np.linalg.solve(within.T @ within + _RIDGE_PENALTY * np.eye(len(usual)), within.T @ speed.to_numpy())
    weather = terms.to_numpy() @ effects
    held = reference.holds(rows).to_numpy()
    level = float(np.log(np.exp(speed - weather)[held].mean()))

    by_name = dict(zip(usual.index, effects, strict=True))
    head_wind_pct = -200 * sum(by_name.get(name, 0.0) for name in ("wind_ahead", "breeze_ahead", "waves_ahead"))
    obstacles = {
        "the ship keeps a timetable, so it meets fouling with more power, not less speed": _keeps_timetable(ship.hours),
        "there is no wind or wave data to tell a steady engine from a held speed": usual.index.isin(["draught"]).all(),
        "head weather hardly slows the ship, so it holds a speed rather than an engine setting": head_wind_pct
        < _LEAST_WEATHER_EFFECT_PCT,
        "the track is too short to tell a trend from the seasons": np.ptp(days) < _LEAST_SPAN_DAYS,
    }
    obstacle = next((words for words, applies in obstacles.items() if applies), None)
    model = ApparentModel(usual, effects, level, _rows.ranges(rows[held]))
    return ApparentFit(model, reference, bool(rows["through_water"].iloc[0]), obstacle)
