import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.bearings import turn_deg
from hullwise.weather.grid import Grid
from hullwise.weather.sampling import Source, sample
from tests.weather.made import LAT, LON, field, grid, hours, linear

NOON = "2021-01-31T12:20"


def at(grids, time, lat, lon, name="wave_height_m", km=40):
    found = sample(grids, time, lat, lon, km)[name]
    return found.values[0], Source(found.sources[0])


def assert_exact(grids, seed=0, west=12, east=15, shift=0):
    random = np.random.default_rng(seed)
    time = hours()[0] + random.integers(0, 47 * 3600, 500).astype("timedelta64[s]")
    lat, lon = random.uniform(54, 56, 500), random.uniform(west, east, 500)
    found = sample(grids, time, lat, lon + shift, 40)["wave_height_m"]
    np.testing.assert_allclose(found.values, linear(time, lat, lon), rtol=0, atol=1e-12)
    assert set(found.sources) == {Source.INTERPOLATED}


@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    west=st.sampled_from([-180, -1.5, 12, 178.5, 358.5]),
    cuts=st.tuples(st.integers(1, 47), st.integers(2, 7), st.integers(2, 11)),
    flip=st.booleans(),
    turns=st.integers(-1, 1),
)
def test_linear_fields_come_back_exact_however_they_are_cut_and_numbered(west, cuts, flip, turns):
    parts = (np.split(axis, [cut]) for axis, cut in zip((hours(), LAT, LON - 12 + west), cuts, strict=True))
    times, lats, lons = parts
    tiles = [grid(time, lat[::-1] if flip else lat, lon) for time in times for lat in lats for lon in lons]
    assert_exact(tiles, sum(cuts), west, west + 3, 360 * turns)


def test_uneven_axes_are_followed():
    assert_exact([grid(lat=np.array([54, 54.1, 55.3, 56]), lon=np.array([12, 14.2, 14.3, 15]))])


def test_months_with_different_areas_and_cells_meet_at_midnight():
    january = grid(hours(count=24))
    february = grid(hours("2021-02-01", 24), np.arange(53, 58.0), np.arange(10, 17, 0.5))
    assert_exact([february, january])


@pytest.mark.parametrize("lon", [np.arange(0, 360.0), np.arange(-180, 180.0), np.arange(-180, 181.0)])
@pytest.mark.parametrize("place", [-0.5, 179.5, -179.5])
def test_a_grid_round_the_globe_has_no_edge(lon, place):
    values = np.broadcast_to(np.sin(np.radians(lon + 30)), (2, 2, len(lon)))
    globe = Grid.from_arrays(hours(NOON[:13], 2), [0, 1], lon, {"wave_height_m": values})
    neighbours = np.sin(np.radians([place + 29.5, place + 30.5]))
    assert at([globe], NOON, 0.5, place) == (pytest.approx(neighbours.mean()), Source.INTERPOLATED)


@pytest.mark.parametrize(("west", "east", "expected"), [(350, 10, 0), (170, 190, 180), (80, 100, 90), (90, 270, None)])
def test_bearings_go_through_sine_and_cosine(west, east, expected):
    values = np.broadcast_to([west, east], (2, 2, 2))
    seas = Grid.from_arrays(hours(NOON[:13], 2), [54, 55], [12, 13], {"wave_from_deg": values})
    bearing, source = at([seas], NOON, 54.3, 12.5, "wave_from_deg")
    if expected is None:
        assert np.isnan(bearing) and source == Source.MISSING
    else:
        assert 0 <= bearing < 360 and turn_deg(bearing, expected) == pytest.approx(0, abs=1e-9)


@pytest.fixture
def coast():
    """Land from 13.25 E on. At 55 N a degree of longitude is 63.8 km."""
    return Grid.from_arrays(hours(), LAT, LON, {"wave_height_m": np.where(LON > 13, np.nan, field(hours(), LAT, LON))})


@pytest.mark.parametrize(
    ("lon", "from_lon", "source"),
    [
        (13.0, 13, Source.INTERPOLATED),
        (13.2, 13, Source.COASTAL),
        (13.25, 13, Source.NEAREST),
        (13.62, 13, Source.NEAREST),
        (13.64, np.nan, Source.MISSING),
        (11.38, 12, Source.NEAREST),
        (11.36, np.nan, Source.MISSING),
    ],
)
def test_sea_cells_then_the_nearest_within_the_distance_then_nothing(coast, lon, from_lon, source):
    assert at([coast], NOON, 55, lon) == (pytest.approx(linear(NOON, 55, from_lon), nan_ok=True), source)


def test_the_nearest_cell_follows_moving_ice(coast):
    coast.fields["wave_height_m"][13:, :, 4] = np.nan
    times = np.array(["2021-01-31T05", "2021-01-31T20"], dtype="datetime64[us]")
    found = sample([coast], times, [55, 55], [13.3, 13.3], 40)["wave_height_m"]
    np.testing.assert_allclose(found.values, linear(times, 55, [13, 12.75]))


def test_a_grid_that_covers_the_point_beats_a_better_one_nearby(coast):
    coarse = grid(lat=LAT[::2], lon=LON[::2], plus=1, is_final=False)
    assert at([coast, coarse], NOON, 55, 13.4) == (pytest.approx(linear(NOON, 55, 13.4) + 1), Source.INTERPOLATED)


def test_final_beats_provisional_in_any_order_and_provisional_continues_it():
    final, provisional = grid(hours(count=24)), grid(plus=1, is_final=False)
    for grids in ([final, provisional], [provisional, final]):
        for time, plus in ((NOON, 0), ("2021-01-31T23:15", 0.25), ("2021-02-01T09:00", 1)):
            assert at(grids, time, 55, 13)[0] == pytest.approx(linear(time, 55, 13) + plus)


@pytest.mark.parametrize(
    ("clock", "held"), [("10:20", "10:00"), ("10:40", None), ("11:00", None), ("11:20", None), ("11:40", "12:00")]
)
def test_a_gap_in_time_is_not_bridged(clock, held):
    value, source = at([grid(np.delete(hours(), 11))], f"2021-01-31T{clock}", 55, 13)
    if held:
        assert (value, source) == (pytest.approx(linear(f"2021-01-31T{held}", 55, 13)), Source.NEAREST)
    else:
        assert np.isnan(value) and source == Source.MISSING


@pytest.mark.parametrize(
    ("step_h", "source"), [(6, Source.INTERPOLATED), (24, Source.INTERPOLATED), (48, Source.MISSING)]
)
def test_long_time_steps_are_interpolated_up_to_a_day(step_h, source):
    assert at([grid(hours(count=4, step_h=step_h))], NOON, 55, 13)[1] == source


def test_points_without_a_place_or_time_get_nothing():
    found = sample([grid()], [NOON, NOON, "NaT", NOON], [np.nan, 55, 55, 55], [13, np.inf, 13, 13], 40)["wave_height_m"]
    assert np.isnan(found.values).tolist() == [True, True, True, False]
