"""Apparent speed loss from AIS and weather alone. With no power, it shows fouling only at a steady engine setting."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.linear_model import Ridge

from hullwise.bearings import Floats
from hullwise.speedloss import _reference, _rows
from hullwise.speedloss._change_points import to_days
from hullwise.speedloss.ship import NotEnoughData, ShipData

_LEAST_HOURS = 100
_HOUR_COLUMNS = (
    *("sog_kn", "stw_kn", "sog_spread_kn", "moving_share", "coverage_share", "draught_m", "cog_deg"),
    *("wind_speed_ms", "wind_off_bow_deg", "wave_height_m", "wave_off_bow_deg"),
)

_TIMETABLE_SHARE = 0.25
_LEAST_WEATHER_EFFECT_PCT = 2.0
_LEAST_SPAN_DAYS = 450


def _tidy(hours: pd.DataFrame) -> pd.DataFrame:
    hours = hours.sort_values("time", ignore_index=True)
    return hours.reindex(columns=list(_HOUR_COLUMNS)).astype(float).assign(time=hours["time"].astype("datetime64[us]"))


def _steady(hours: pd.DataFrame) -> pd.DataFrame:
    """Whole hours near service speed, on a held course, with the ship under way in the hours on either side."""
    under_way = hours["sog_kn"] > 3
    service_kn = hours["sog_kn"][under_way].quantile(0.75)
    steady = (hours["sog_kn"] > 0.75 * service_kn) & ~(hours["sog_spread_kn"] > 0.06 * service_kn)
    steady &= ~(hours["moving_share"] < 0.99) & ~(hours["coverage_share"] < 0.5)
    for side in (1, -1):
        turn = (hours["cog_deg"].diff(side) + 180) % 360 - 180
        steady &= hours["time"].diff(side).abs() == pd.Timedelta(hours=1)
        steady &= (hours["sog_kn"].shift(side) > 0.6 * service_kn) & ~(turn.abs() > 45)
    rows = hours[steady].assign(interval_s=3600.0)
    rows["through_water"] = rows["stw_kn"].notna().mean() >= 0.5
    rows["speed_kn"] = rows["stw_kn"].where(rows["through_water"], rows["sog_kn"])
    rows["true_wind_ms"] = rows["wind_speed_ms"]
    if rows["wind_speed_ms"].notna().mean() >= 0.5:
        rows = rows[rows["wind_speed_ms"].notna()]
    return rows[rows["speed_kn"] > 0].reset_index(drop=True)


def _terms(rows: pd.DataFrame) -> pd.DataFrame:
    wind, waves = (rows["wind_speed_ms"] / 10) ** 2, (rows["wave_height_m"] / 2) ** 2
    return pd.DataFrame(
        {
            "wind": wind,
            "wind_ahead": wind * np.cos(np.radians(rows["wind_off_bow_deg"])),
            "breeze_ahead": np.sqrt(wind) * np.cos(np.radians(rows["wind_off_bow_deg"])),
            "waves": waves,
            "waves_ahead": waves * np.cos(np.radians(rows["wave_off_bow_deg"])),
            "draught": 5 * np.log(rows["draught_m"].where(rows["draught_m"] > 0)),
        }
    )


def _keeps_timetable(hours: pd.DataFrame) -> bool:
    """Whether the time of day, or of the week, tells when the ship is under way, within a typical quarter."""
    clock = hours.set_index("time")["sog_kn"].resample("h").mean().dropna()
    under_way, moment = (clock > 0.5 * clock[clock > 3].quantile(0.75)).astype(float), clock.index
    quarter = moment.year * 4 + moment.quarter
    for slot in (moment.hour, moment.day_of_week * 24 + moment.hour):
        slots = under_way.groupby([quarter, slot])
        if (free := len(under_way) - slots.ngroups) > len(under_way) / 2:
            unexplained = ((under_way - slots.transform("mean")) ** 2).sum() / free
            if unexplained < (1 - _TIMETABLE_SHARE) * under_way.var():
                return True
    return False


@dataclass(frozen=True)
class ApparentModel:
    usual: pd.Series
    effects: Floats
    level: float
    ranges: dict[str, tuple[float, float]]

    def losses(self, hours: pd.DataFrame) -> pd.DataFrame:
        rows = _steady(_tidy(hours))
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
    hours = _tidy(ship.hours)
    rows = _steady(hours)
    if len(rows) < _LEAST_HOURS:
        raise NotEnoughData(f"{len(rows)} steady hours in open water, and {_LEAST_HOURS} are needed")
    _rows.require_days(rows, "steady sailing in open water")
    days = np.unique(np.floor(to_days(rows["time"]))) + 0.5
    reference = _reference.choose(days, ship)

    terms = _terms(rows)
    usual = terms.loc[:, terms.notna().mean() >= 0.3].mean()
    terms = (terms[usual.index] - usual).fillna(0)
    speed, month = np.log(rows["speed_kn"]), rows["time"].dt.to_period("M")
    effects = np.zeros(len(usual))
    if len(usual):
        # Weather is learnt from differences within months, so that it can neither absorb nor fake a slow change.
        within = terms - terms.groupby(month).transform("mean")
        effects = Ridge(alpha=10.0).fit(within, speed - speed.groupby(month).transform("mean")).coef_
    weather = terms.to_numpy() @ effects
    held = reference.holds(rows).to_numpy()
    level = float(np.log(np.exp(speed - weather)[held].mean()))

    by_name = dict(zip(usual.index, effects, strict=True))
    head_wind_pct = -200 * sum(by_name.get(name, 0.0) for name in ("wind_ahead", "breeze_ahead", "waves_ahead"))
    obstacles = {
        "the ship keeps a timetable, so it meets fouling with more power, not less speed": _keeps_timetable(hours),
        "there is no wind or wave data to tell a steady engine from a held speed": usual.index.isin(["draught"]).all(),
        "head weather hardly slows the ship, so it holds a speed rather than an engine setting": head_wind_pct
        < _LEAST_WEATHER_EFFECT_PCT,
        "the track is too short to tell a trend from the seasons": np.ptp(days) < _LEAST_SPAN_DAYS,
    }
    obstacle = next((words for words, applies in obstacles.items() if applies), None)
    model = ApparentModel(usual, effects, level, _rows.ranges(rows[held]))
    return ApparentFit(model, reference, bool(rows["through_water"].iloc[0]), obstacle)
