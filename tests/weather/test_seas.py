"""Which dataset a position's currents come from."""

from datetime import datetime

import numpy as np
import pytest

from hullwise.months import Month
from hullwise.weather.area import Area
from hullwise.weather.current_datasets import requests_by_sea
from hullwise.weather.files import read_grids
from hullwise.weather.grid import wrapped_lon
from hullwise.weather.sampling import sample
from resources.home import Home

NOW = datetime(2026, 12, 20)
FERRY = [(55.1, 14.6), (55.4, 13.8)]


def sailing(points):
    return dict(zip(("lat", "lon"), zip(*points, strict=True), strict=True))


@pytest.mark.parametrize("month", [Month(2021, 2), Month(2023, 2)], ids=["daily", "hourly"])
@pytest.mark.parametrize(
    "others",
    [[(55.5, 8.4)], [(65.5, 23), (59.9, 29.7), (57, 9.1)], [(43, -9), (70, 25), (52, 3)]],
    ids=["Esbjerg", "the whole Baltic", "all round it"],
)
def test_a_ferry_keeps_the_baltic_currents_wherever_other_ships_sail(download, subset, tmp_path, month, others):
    best = "bal_phy_anfc_PT1H-i" if month.year == 2023 else "bal_phy_my_P1D-m"
    subset.alter = lambda data, call: data * 0 + (1 if call.dataset_id.endswith(best) else -1)
    assert download("cmems", month=month, now=NOW, **sailing(FERRY + others))["is_final"].all()
    grids = [grid for path in Home(tmp_path).files("downloads") for grid in read_grids(path, tmp_path)]
    lat, lon = np.transpose(FERRY + others)
    currents = sample(grids, [f"{month}-10T12"] * len(lat), lat, lon, 15)["current_east_ms"].values
    assert currents == pytest.approx(np.where((lon > 9) & (lat < 66), 1, -1))


def test_the_hourly_baltic_set_is_asked_for_until_the_service_no_longer_has_it(download, subset):
    def rolling(data, call):
        if "bal_phy_anfc" in call.dataset_id and call.start_datetime.year < 2024:
            raise type("CoordinatesOutOfDatasetBounds", (Exception,), {})
        return data

    subset.alter = rolling
    used = [download("cmems", month=Month(year, 2), now=NOW)["dataset"].item() for year in (2023, 2024)]
    assert used == ["cmems_mod_bal_phy_my_P1D-m", "cmems_mod_bal_phy_anfc_PT1H-i"]


def test_files_are_kept_as_seas_come_and_go_and_one_for_the_whole_fleet_is_replaced(download, subset, tmp_path):
    north_sea, everywhere = [(55.5, 7)], "cmems_mod_glo_phy_anfc_merged-uv_PT1H-i"
    download("cmems", dataset_id=everywhere, **sailing(FERRY + north_sea))
    for points, calls in ((north_sea + FERRY, 3), (north_sea, 3), (FERRY + north_sea, 4)):
        rows = download("cmems", **sailing(points))
        assert len(subset.calls) == calls and everywhere not in set(rows["dataset"])
        assert Home(tmp_path).files("downloads") == sorted(tmp_path / file for file in rows["file"])


@pytest.mark.parametrize("margin_deg", [0, 0.5, 10])
def test_every_position_lies_in_a_bearable_box_with_the_dataset_that_it_would_get_alone(margin_deg):
    def requests(lat, lon):
        areas = [side for area in Area.along(lat, lon, margin_deg) for side in area.split_at_date_line()]
        return [box for area in areas for box in requests_by_sea(Month(2024, 6), lat, lon, area, margin_deg, NOW)]

    random = np.random.default_rng(5)
    for middle_lon in [5] * 20 + [180] * 5:
        # Whole degrees put many on the seas' boundaries.
        lat, lon = random.integers(40, 72, 25) * 1.0, wrapped_lon(middle_lon + random.integers(-30, 30, 25))
        together = requests(lat, lon)
        assert all(0 < box.area.size_deg2 <= box.datasets[0].largest_area_deg2 for box in together)
        for point in zip(lat[:, None], lon[:, None], strict=True):
            alone = requests(*point)[0]
            assert any(box.area.holds(*point) and box.datasets[0] == alone.datasets[0] for box in together), point
