"""From a log as recorded to the rows of steady sailing that the methods use."""

import numpy as np
import pandas as pd

from hullwise.bearings import Floats, bearing_to_deg, components
from hullwise.logs.tables import SHIP_LOG
from hullwise.logs.weather import with_weather
from hullwise.speedloss.ship import NotEnoughData, ShipData
from hullwise.units import KNOT_MS

BLOCK_S = 600
LEAST_DAYS = 14
_LEAST_SPAN_DAYS = 30
BEARINGS = ("heading_deg", "cog_deg", "rel_wind_dir_deg", "wind_from_deg", "wave_from_deg")

_CHANNELS = [column.name for column in SHIP_LOG.columns if column.kind == "float"]


def complete(ship: ShipData) -> pd.DataFrame:
    """The log in order of time, with every channel present, weather joined, and one draught and trim."""
    log = ship.log.sort_values("time").drop_duplicates("time")
    if len(ship.hours):
        log = with_weather(log.assign(mmsi=0), ship.hours.assign(mmsi=0))
    rows = log.reindex(columns=[*_CHANNELS, "current_east_ms", "current_north_ms"]).astype(float)
    rows["time"] = log["time"].astype("datetime64[us]")
    rows["from_fuel"] = log["power_source"].isin(["fuel"]).astype(float) if "power_source" in log else 0.0
    rows["interval_s"] = rows["interval_s"].where(
        rows["interval_s"] > 0, rows["time"].diff().dt.total_seconds().median()
    )
    rows["heading_deg"] = rows["heading_deg"].fillna(rows["cog_deg"])
    rows["trim_m"] = rows["trim_m"].fillna(rows["draught_aft_m"] - rows["draught_fore_m"])
    draught = (rows["draught_fore_m"] + rows["draught_aft_m"]) / 2
    draught = draught.fillna(rows["draught_m"]).fillna((rows["draught_port_m"] + rows["draught_starboard_m"]) / 2)
    for end in ("draught_aft_m", "draught_fore_m"):
        draught = draught if draught.notna().any() else rows[end]
    rows["draught_m"] = _carried(rows["time"], draught.where(draught > 0))
    rows["trim_m"] = _carried(rows["time"], rows["trim_m"])
    rows["water_depth_m"] = rows["water_depth_m"].where(rows["water_depth_m"] > 0)
    return rows.reset_index(drop=True)


def _carried(time: pd.Series, values: pd.Series) -> pd.Series:
    """Draught is often noted once a voyage, and holds until the next note."""
    return values.ffill().where(time - time.where(values.notna()).ffill() <= pd.Timedelta(days=20))


def least_speed_kn(rows: pd.DataFrame, ship: ShipData) -> float:
    usual = rows["speed_kn"][rows["speed_kn"] > 3].quantile(0.6)
    return ship.settings.min_speed_kn or (8.0 if np.isnan(usual) else round(min(8.0, 0.6 * usual), 1))


def blocks(rows: pd.DataFrame) -> pd.DataFrame:
    """Ten-minute means of the rows that are finer than that. `logged_rows` counts what each row stands for."""
    rows = rows.assign(logged_rows=1)
    is_fine = rows["interval_s"] < BLOCK_S
    if not is_fine.any():
        return rows
    fine = rows[is_fine]
    block = fine["time"].dt.floor(f"{BLOCK_S}s")
    means = fine.drop(columns="time").groupby(block).mean()
    means[["interval_s", "logged_rows"]] = fine[["interval_s", "logged_rows"]].groupby(block).sum()
    for name in BEARINGS:
        means[name] = _mean_bearing_deg(fine[name], block)
    joined = pd.concat([rows[~is_fine], means.reset_index()]).drop_duplicates("time")
    return joined.sort_values("time", ignore_index=True)


def _mean_bearing_deg(bearing_deg: pd.Series, group: pd.Series) -> pd.Series:
    mean = pd.DataFrame(np.column_stack(components(1.0, bearing_deg)), bearing_deg.index).groupby(group).mean()
    return pd.Series(bearing_to_deg(mean[0], mean[1]), mean.index)


def with_wind(rows: pd.DataFrame, ship: ShipData) -> pd.DataFrame:
    """Add the true wind at 10 m, `true_wind_ms` and `true_wind_deg` from the bow, and the wind felt from it."""
    ground_ms = rows["sog_kn"].where(rows["sog_kn"] > 0, rows["speed_kn"]).to_numpy() * KNOT_MS
    abeam, ahead = components(rows["rel_wind_speed_ms"], rows["rel_wind_dir_deg"])
    scale: Floats | float = 1.0
    if height_m := ship.settings.anemometer_height_m:
        risen_m = ((ship.size("design_draught_m") or np.nan) - rows["draught_m"]).fillna(0).to_numpy()
        scale = (10 / np.maximum(height_m + risen_m, 1)) ** (1 / 7)
    reported = components(rows["wind_speed_ms"], rows["wind_from_deg"] - rows["heading_deg"])
    felt = np.isfinite(ahead)
    abeam, ahead = np.where(felt, abeam * scale, reported[0]), np.where(felt, (ahead - ground_ms) * scale, reported[1])
    known = np.isfinite(ahead)
    return rows.assign(
        ground_ms=ground_ms,
        true_wind_ms=np.where(known, np.hypot(abeam, ahead), rows["wind_speed_ms"]),
        true_wind_deg=np.degrees(np.arctan2(abeam, ahead)),
        felt_wind_ms=np.where(known, np.hypot(abeam, ahead + ground_ms), rows["rel_wind_speed_ms"]),
        felt_wind_deg=np.degrees(np.arctan2(abeam, ahead + ground_ms)),
    )


def sailing(log: pd.DataFrame, ship: ShipData) -> pd.DataFrame:
    """Rows under way with speed and power, without spikes and without the rows that hold a start or a stop."""
    if not (log["speed_kn"] > 0).any():
        raise NotEnoughData("the log has no speed while under way")
    if not (log["shaft_power_kw"] > 0).any():
        raise NotEnoughData("the log has no shaft power, torque or fuel flow")
    rows = blocks(log)
    least_kn = least_speed_kn(rows, ship)
    stopped = rows["speed_kn"].fillna(rows["sog_kn"]) < least_kn
    power = rows["shaft_power_kw"]
    keep = (rows["speed_kn"] >= least_kn) & (power > 0.1 * power[~stopped & (power > 0)].median())
    steady = keep & ~stopped.shift(1, fill_value=False) & ~stopped.shift(-1, fill_value=False)
    keep = steady if steady.sum() >= 0.4 * keep.sum() else keep
    if rows["draught_m"][keep].notna().mean() >= 0.5:
        keep &= rows["draught_m"].notna()
    else:
        rows = rows.assign(draught_m=np.nan)
    rows = rows[keep].reset_index(drop=True)
    require_days(rows, "steady sailing with speed and power")
    if (span := (log["time"].max() - log["time"].min()).round("D").days) < _LEAST_SPAN_DAYS:
        raise NotEnoughData(f"the log spans {span} days, and fouling cannot show in fewer than {_LEAST_SPAN_DAYS}")

    frequent = rows["interval_s"] <= 3600
    for name in ("rel_wind_speed_ms", "draught_m"):
        usual = _running_median(rows, name)
        rows[name] = rows[name].mask(frequent & (rows[name].isna() | ((rows[name] / usual - 1).abs() > 0.3)), usual)
    spike = pd.Series(False, rows.index)
    for name in ("speed_kn", "shaft_power_kw"):
        away = (rows[name] / _running_median(rows, name) - 1).abs()
        spike |= frequent & (away > max(5 * away.quantile(0.68), 0.02))
    return with_wind(rows[~spike], ship).reset_index(drop=True)


def _running_median(rows: pd.DataFrame, name: str) -> pd.Series:
    window = pd.Timedelta(seconds=7 * min(rows["interval_s"].median(), 3600))
    return rows.rolling(window, on="time", center=True)[name].median()


def require_days(rows: pd.DataFrame, what: str, least: int = LEAST_DAYS) -> None:
    days = len(np.unique(rows["time"].to_numpy("datetime64[D]")))
    if days < least:
        raise NotEnoughData(f"{days} day{'s' * (days != 1)} of {what}, and {least} or more are needed")


def ranges(rows: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """The span of power, draught and wind that the rows cover, with a margin."""
    margins = {"shaft_power_kw": (0.9, 1.1), "draught_m": (0.95, 1.05), "true_wind_ms": (0.0, 1.1)}
    spans = {}
    for name, (below, above) in margins.items():
        if name in rows and len(known := rows[name].dropna().to_numpy(float)):
            low, high = np.quantile(known, [0.005, 0.995])
            spans[name] = below * low, above * high
    return spans


def outside(rows: pd.DataFrame, spans: dict[str, tuple[float, float]]) -> np.ndarray:
    flags = np.zeros(len(rows), dtype=bool)
    for name, (low, high) in spans.items():
        flags |= ((rows[name] < low) | (rows[name] > high)).to_numpy()
    return flags


def losses(rows: pd.DataFrame, expected_kn: Floats, weight: Floats | float, out_of_range: np.ndarray) -> pd.DataFrame:
    """A method's rows of `speed_loss`. Those where it expects less than half the speed say nothing about the hull."""
    frame = pd.DataFrame(
        {
            "time": rows["time"].to_numpy(),
            "speed_kn": rows["speed_kn"].to_numpy(),
            "expected_speed_kn": expected_kn,
            "duration_h": rows["interval_s"].to_numpy() / 3600,
            "weight_share": weight,
            "out_of_range": out_of_range,
            "water_temp_c": rows["water_temp_c"].to_numpy() if "water_temp_c" in rows else np.nan,
        }
    )
    frame = frame[frame["expected_speed_kn"].between(frame["speed_kn"] / 2, 200) & (frame["weight_share"] > 0)]
    return frame.assign(speed_loss_pct=100 * (1 - frame["speed_kn"] / frame["expected_speed_kn"]))
