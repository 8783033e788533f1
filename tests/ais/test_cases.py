"""The shared cases and the real files from other sources, each from its raw file to its right value."""

import shutil
from datetime import datetime

import pandas as pd
import pytest
from pytest import approx

from assets import ais, fuel, weather
from hullwise.months import Month
from tests.ais.made import make_home, materialise

AIS = (ais.ais_files, ais.ais_positions, ais.ais_static, ais.ais_hourly)
TO_FUEL = (
    *(weather.weather_files, weather.era5_grid, weather.fused_hourly),
    *(fuel.vessels, fuel.fuel_calibration, fuel.fuel_hourly),
)
IN_A_FOLDER = {"amsa.csv": 503000001, "gfw.csv": 503000002, "piraeus.csv": 503000003, "track.gpx": 503000004}


@pytest.fixture(scope="module")
def cases(shared, tmp_path_factory):
    """One home with every case of July 2023, and no ship listed."""
    home = make_home(tmp_path_factory.mktemp("cases"), first_month="2023-07")
    (home.inbox / "weather").mkdir(exist_ok=True)
    for path in (shared / "cases" / "ais").glob("*/*"):
        if path.parent.name not in ("layouts", "noaa-negative-cog") and path.suffix != ".toml":
            shutil.copy(path, home.inbox / ("weather" if path.suffix == ".nc" else "ais"))
            if path.name == "track.csv":
                (home.inbox / "ais" / path.name).rename(home.inbox / "ais" / f"{path.parent.name}.csv")
    return materialise(home, (*AIS, *TO_FUEL), [Month(2023, 7)])


def of(table, mmsi):
    return table[table["mmsi"] == mmsi]


def message(tables, name):
    return tables["ais_files"].set_index("file").loc[f"inbox/ais/{name}", "message"]


@pytest.mark.parametrize("mmsi", [219900101, 219900102, 219900103, 219900104])
def test_units_and_zones_in_headers_are_honoured(cases, mmsi):
    (hour,) = of(cases["ais_hourly"], mmsi).itertuples()
    assert (hour.time, hour.sog_kn, hour.derived_share) == (datetime(2023, 7, 20, 6), approx(12, abs=0.02), 0)
    assert of(cases["vessels"], mmsi)["length_overall_m"].item() == approx(60 if mmsi == 219900104 else 180, abs=0.1)


def test_zeros_under_way_give_way_to_the_positions(cases):
    assert of(cases["ais_hourly"], 219900105)["distance_nm"].sum() == approx(8, abs=0.01)
    assert of(cases["fuel_hourly"], 219900105)["main_fuel_kg"].sum() > 100
    assert "speed is 0 where the positions move" in message(cases, "sog0.csv")


def test_hourly_reports_in_tenths_need_no_setting(cases):
    hours = of(cases["ais_hourly"], 219900120)
    assert (hours["sog_kn"].tolist(), hours["distance_nm"].sum()) == (approx([4.5] * 3), approx(9, abs=0.01))
    assert "tenths of a knot" in message(cases, "speed-in-tenths.csv")


def test_a_stuck_heading_meets_the_same_head_sea_as_a_true_one(cases):
    stuck, control = (of(cases["fuel_hourly"], mmsi)["main_fuel_kg"].sum() for mmsi in (219900106, 219900107))
    assert stuck == approx(control)
    assert of(cases["fused_hourly"], 219900106)["wind_off_bow_deg"].item() == approx(0, abs=1)
    assert "heading is stuck" in message(cases, "heading0.csv")
    assert pd.isna(message(cases, "control.csv"))


def test_static_data_on_a_row_of_its_own_is_used(cases):
    (ship,) = of(cases["vessels"], 219900109).itertuples()
    assert (ship.ais_ship_type, ship.length_overall_m, ship.beam_m) == ("Cargo", 180, 30)
    assert of(cases["fuel_hourly"], 219900109)["main_fuel_kg"].sum() > 100
    assert of(cases["ais_hourly"], 219900109)["draught_m"].item() == 9.5


def test_a_daily_mean_of_era5_stands_for_noon(cases):
    assert of(cases["fused_hourly"], 219900108)["wind_speed_ms"].item() == approx(5.1, abs=0.05)


def test_a_hull_keeps_her_docking_under_a_new_mmsi(shared, tmp_path):
    case = shared / "cases" / "ais" / "mmsi-change"
    home = make_home(tmp_path, {"a.csv": (case / "reflag.csv").read_bytes()})
    shutil.copy(case / "fleet.toml", tmp_path)
    tables = materialise(home, (*AIS, fuel.vessels))
    assert tables["ais_hourly"]["mmsi"].tolist() == [219900110] * 2
    assert tables["vessels"]["mmsi"].tolist() == [219900110]


def test_noaas_negative_courses_and_old_types_are_read(shared, tmp_path):
    content = (shared / "cases" / "ais" / "noaa-negative-cog" / "AIS_2017_excerpt.csv").read_bytes()
    freight = content.replace(b"367390380", b"367390381").replace(b",1001,", b",1004,")
    tables = materialise(make_home(tmp_path, {"a.csv": content, "b.csv": freight}, first_month="2017-01"), AIS[:3])
    assert of(tables["ais_positions"], 367390380)["cog_deg"].tolist() == [254.7, 237.2, 245.7]
    assert tables["ais_static"]["ais_ship_type"].tolist() == ["Fishing", "Cargo"]


def test_every_layout_is_read(shared, tmp_path):
    home = make_home(tmp_path, first_month="2025-03")
    for path in (shared / "cases" / "ais" / "layouts").iterdir():
        (folder := home.inbox / "ais" / str(IN_A_FOLDER.get(path.name, ""))).mkdir(exist_ok=True)
        shutil.copy(path, folder)
    tables = materialise(home)
    files, ships = tables["ais_files"], tables["ais_hourly"].groupby("mmsi").first()
    assert (len(files), set(files["status"])) == (10, {"ok"})
    assert (files["rows_kept"] == files["rows_read"]).all()
    assert set(files["first_time"]) == {datetime(2025, 3, 14, 10)}
    assert set(IN_A_FOLDER.values()) < set(ships.index)
    assert ships["sog_kn"].tolist() == approx([12] * 10, abs=0.01)
    assert ships["lat"].abs().between(55, 55.11).all()
    assert of(tables["ais_static"], 503000001)[["ais_ship_type", "length_overall_m"]].values.tolist() == [
        ["Cargo", 111]
    ]


@pytest.mark.parametrize(
    ("name", "rows", "first"),
    [
        ("barentswatch.csv", 2, [257027430, datetime(2026, 6, 30, 5, 49, 19), 70.981065, 25.970162, 0]),
        ("kystverket.csv", 2, [209318000, datetime(2022, 9, 1, 12, 55, 35), 59.3159, 5.32934, 12.1]),
        ("gfw_263576000.json", 2, [263576000, datetime(2015, 10, 15, 2, 39, 55), -23.2656, 97.163612, 2.3]),
        ("exact-earth-with-tag-block.txt", 1, [636091763, datetime(2012, 4, 13, 17, 15, 17)]),
        ("pyais_timestamped.ais", 1, [367309370, datetime(2008, 5, 9)]),
    ],
)
def test_real_files_from_other_sources(read, shared, name, rows, first):
    facts, kept = read((shared / "samples" / "ais-other" / name).read_bytes(), name)
    assert (len(kept), facts["rows_broken"]) == (rows, 0)
    assert kept.iloc[0, :2].tolist() == first[:2]
    assert kept.iloc[0, 2 : len(first)].tolist() == approx(first[2:], abs=1e-6)


def test_the_real_tracks_find_their_ships_by_name_and_keep_their_gaps(shared, tmp_path):
    files = {
        f"{at}.csv": path.read_bytes() for at, path in enumerate(sorted((shared / "samples" / "tracks").iterdir()))
    }
    ships = '[[vessels]]\nmmsi = 999100001\nname = "Gas carrier 1"\n[[vessels]]\nmmsi = 999100008\nname = "Suezmax 8"'
    tables = materialise(make_home(tmp_path, files, ships, "2023-11"), months=[Month(2024, 8), Month(2025, 5)])
    assert (tables["ais_files"]["rows_kept"] > 0.99 * tables["ais_files"]["rows_read"]).all()
    for mmsi in (999100001, 999100008):
        heard, hours = (of(tables[name], mmsi)["time"] for name in ("ais_positions", "ais_hourly"))
        nearest = pd.merge_asof(hours.to_frame(), heard.to_frame().assign(heard=heard), on="time", direction="nearest")
        assert len(hours) > 100
        assert (nearest["time"] - nearest["heard"]).abs().max() < pd.Timedelta(hours=7)
