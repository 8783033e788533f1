"""Join ships' hours with the weather that they met."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from hullwise.ais.settings import AisSettings
from hullwise.bearings import Floats, bearing_from_deg, bearing_to_deg, components, off_bow_deg
from hullwise.missing import or_else
from hullwise.units import KNOT_MS
from hullwise.weather.grid import Grid
from hullwise.weather.sampling import Samples, Source, sample
from hullwise.weather.settings import FusionSettings
from hullwise.weather.tables import FUSED_HOURLY, TRACK_COLUMNS, WEATHER_COLUMNS
from hullwise.weather.variables import CURRENTS

_KEY = ["mmsi", "time"]
_TRACK = [column.name for column in TRACK_COLUMNS]
_WEATHER = [column.name for column in WEATHER_COLUMNS]
_WIND = ("wind_east_ms", "wind_north_ms")
_POLAR_WIND = ("wind_speed_ms", "wind_from_deg")
_SOURCE_NAMES = pa.array([source.name.lower() for source in Source])
_MOVING_ABOVE_KN = AisSettings.model_fields["moving_above_kn"].default

_Weather = dict[str, Floats]


def fuse(
    ais_hourly: pd.DataFrame | None = None,
    imported_hourly: pd.DataFrame | None = None,
    era5: Sequence[Grid] = (),
    cmems: Sequence[Grid] = (),
    settings: FusionSettings | None = None,
    moving_above_kn: float = _MOVING_ABOVE_KN,
) -> pd.DataFrame:
    """The rows of `fused_hourly`, by ship and time. The frames need `mmsi` and `time`; other columns may be absent.

    An hour in both frames takes its track from AIS and its weather from the grids, and only what they lack from the
    import. An hour that was only imported keeps its weather, and takes only what it lacks from the grids.
    """
    settings = settings or FusionSettings()
    hours = _hours(ais_hourly, imported_hourly, moving_above_kn)
    from_ais = hours["from_ais"].to_numpy(bool)
    time = hours["mean_time"].where(from_ais | settings.fill_imported)
    points = time, hours["lat"], hours["lon"]
    samples = {
        **sample(era5, *points, settings.max_distance_km, settings.max_time_step_h),
        **sample(cmems, *points, settings.max_current_distance_km, settings.max_time_step_h),
    }
    weather, sources = _choose(samples, hours, from_ais)
    columns = {
        **{name: hours[name] for name in _TRACK},
        **weather,
        **_relative_to_ship(hours, weather),
        "track_source": _words(pa.array(["imported", "ais"]), from_ais),
        "wind_source": _words(_SOURCE_NAMES, sources["wind_east_ms"]),
        "wave_source": _words(_SOURCE_NAMES, sources["wave_height_m"]),
        "current_source": _words(_SOURCE_NAMES, sources["current_east_ms"]),
        "sea_temp_source": _words(_SOURCE_NAMES, sources["sea_temp_c"]),
    }
    return pd.DataFrame({name: columns[name] for name in FUSED_HOURLY.names}, copy=False)


def speed_through_water_kn(
    sog_kn: Floats, cog_deg: Floats, current_east_ms: Floats, current_north_ms: Floats
) -> Floats:
    """The length of the velocity over ground less the current. A ship at rest needs no course."""
    east_kn, north_kn = components(sog_kn, np.where(np.equal(sog_kn, 0), 0, cog_deg))
    return np.hypot(east_kn - current_east_ms / KNOT_MS, north_kn - current_north_ms / KNOT_MS)


def _hours(
    ais_hourly: pd.DataFrame | None, imported_hourly: pd.DataFrame | None, moving_above_kn: float
) -> pd.DataFrame:
    """One row a ship and hour, with the track, `from_ais`, and any imported weather."""
    hours = _typed(ais_hourly, _TRACK).assign(from_ais=True)
    if imported_hourly is not None and len(imported_hourly):
        imported = _typed(imported_hourly, _TRACK + _WEATHER)
        tracks = pd.concat([hours, _completed(imported[_TRACK], moving_above_kn)]).drop_duplicates(_KEY)
        hours = tracks.merge(imported[_KEY + _WEATHER].drop_duplicates(_KEY), on=_KEY, how="left")
    hours["mean_time"] = hours["mean_time"].fillna(hours["time"] + pd.Timedelta(minutes=30))
    return hours.sort_values(_KEY, ignore_index=True)


def _typed(frame: pd.DataFrame | None, names: list[str]) -> pd.DataFrame:
    frame = (pd.DataFrame() if frame is None else frame).reindex(columns=names)
    for name in ("time", "mean_time"):
        frame[name] = pd.to_datetime(frame[name], utc=True, cache=False).dt.tz_localize(None).dt.as_unit("us")
    return frame.astype({"mmsi": "int64", **{name: float for name in names if name not in (*_KEY, "mean_time")}})


def _completed(track: pd.DataFrame, moving_above_kn: float) -> pd.DataFrame:
    """An imported row stands for a whole hour at its speed, unless it says otherwise."""
    sog_kn = track["sog_kn"]
    coverage_share = track["coverage_share"].fillna(1.0)
    moving_share = track["moving_share"].fillna((sog_kn > moving_above_kn).astype(float).where(sog_kn.notna()))
    return track.assign(
        from_ais=False,
        coverage_share=coverage_share,
        moving_share=moving_share,
        moving_sog_kn=track["moving_sog_kn"].fillna(sog_kn / moving_share.where(moving_share > 0)),
        distance_nm=track["distance_nm"].fillna(sog_kn * coverage_share),
    )


def _choose(
    samples: dict[str, Samples], hours: pd.DataFrame, from_ais: np.ndarray
) -> tuple[_Weather, dict[str, np.ndarray]]:
    """Each hour's weather from the grids or the import. The parts of a vector always come from the same one."""
    nothing = Samples(np.full(len(hours), np.nan), np.full(len(hours), Source.MISSING, np.int8))
    scalars = [(name,) for name in _WEATHER if name not in (*_WIND, *_POLAR_WIND, *CURRENTS)]
    weather, sources = {}, {}
    for names in (_WIND, CURRENTS, *scalars):
        source = np.max([samples.get(name, nothing).sources for name in names], axis=0)
        missing = source == Source.MISSING.value
        values = {name: np.where(missing, np.nan, samples.get(name, nothing).values) for name in names}
        if names == _WIND:
            values.update(_polar_wind(*values.values()))
        if names[0] in hours:
            imported, given = _imported(hours, names)
            use = given & (~from_ais | missing)
            values = {name: np.where(use, imported[name], values[name]) for name in values}
            source[use] = Source.IMPORTED
        weather.update(values)
        sources[names[0]] = source
    return weather, sources


def _polar_wind(east_ms: Floats, north_ms: Floats) -> _Weather:
    return {"wind_speed_ms": np.hypot(east_ms, north_ms), "wind_from_deg": bearing_from_deg(east_ms, north_ms)}


def _imported(hours: pd.DataFrame, names: tuple[str, ...]) -> tuple[_Weather, np.ndarray]:
    """The imported values of a quantity, and the hours that have it."""
    values = {name: hours[name].to_numpy() for name in names}
    if names != _WIND:
        return values, hours[list(names)].notna().all(axis=1).to_numpy()
    values.update({name: hours[name].to_numpy() for name in _POLAR_WIND})
    east_ms, north_ms, speed_ms, from_deg = values.values()
    derived = dict(zip(_WIND, components(speed_ms, np.where(speed_ms == 0, 0, from_deg + 180)), strict=True))
    derived.update(_polar_wind(east_ms, north_ms))
    values = {name: or_else(values[name], derived[name]) for name in values}
    return values, ~np.isnan(values["wind_speed_ms"])


def _relative_to_ship(hours: pd.DataFrame, weather: _Weather) -> _Weather:
    cog_deg, heading_deg = hours["cog_deg"].to_numpy(), hours["heading_deg"].to_numpy()
    bow_deg, course_deg = or_else(heading_deg, cog_deg), or_else(cog_deg, heading_deg)
    current = weather["current_east_ms"], weather["current_north_ms"]
    current_to_deg = bearing_to_deg(*current)
    return {
        "current_speed_ms": np.hypot(*current),
        "current_to_deg": current_to_deg,
        "current_off_bow_deg": off_bow_deg(current_to_deg + 180, bow_deg),
        **{
            f"{flow}_off_bow_deg": off_bow_deg(weather[f"{flow}_from_deg"], bow_deg)
            for flow in ("wind", "wave", "swell", "wind_wave")
        },
        "stw_kn": speed_through_water_kn(hours["sog_kn"].to_numpy(), course_deg, *current),
        "moving_stw_kn": speed_through_water_kn(hours["moving_sog_kn"].to_numpy(), course_deg, *current),
    }


def _words(names: pa.Array, codes: np.ndarray) -> pd.Series:
    return names.take(codes.astype(np.int8)).to_pandas()
