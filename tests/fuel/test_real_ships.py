"""Real tracks, reports and verified fuel through the stage's assets."""

import pandas as pd
import pytest
from pytest import approx

from assets import fuel
from hullwise.ais.tables import AIS_HOURLY, AIS_STATIC
from hullwise.fuel.settings import CalibrationSettings
from hullwise.hourly.read import read_hourly
from hullwise.hourly.tables import IMPORTED_HOURLY
from hullwise.logs.read import read_log
from hullwise.logs.tables import SHIP_LOG
from hullwise.mrv.read import read_mrv
from hullwise.mrv.tables import MRV_REPORTS
from hullwise.report.fleet import write_reports
from hullwise.settings import Fleet
from hullwise.weather.fusion import fuse
from hullwise.weather.tables import FUSED_HOURLY
from tests.ais.made import make_home, materialise


@pytest.fixture
def run_stage(tmp_path, assert_fits):
    def run(fleet, ais_static=None, ais_hourly=None, imported_hourly=None, ship_log=None, mrv_reports=None):
        given = zip((ais_static, ais_hourly, imported_hourly, ship_log, mrv_reports), SOURCES, strict=True)
        tables = {table.name: table.empty() if frame is None else table.conform(frame) for frame, table in given}
        tables["fused_hourly"] = FUSED_HOURLY.conform(fuse(tables["ais_hourly"], tables["imported_hourly"]))
        tables["fused_hourly"].to_parquet(files := tmp_path / "fused.parquet")
        for recipe in (fuel.vessels, fuel.fuel_calibration, fuel.fuel_hourly, fuel.fuel_totals, fuel.fuel_voyages):
            arguments = {
                source.name: [files]
                if recipe.wants_files(source)
                else tables[source.name][list(recipe.columns.get(source.name, source.names))]
                for source in recipe.sources
            }
            result = recipe(**arguments, **({"fleet": fleet} if "fleet" in recipe.parameters else {}))
            assert_fits(result, recipe.table)
            tables[recipe.name] = recipe.table.conform(result)
        return tables

    return run


SOURCES = (AIS_STATIC, AIS_HOURLY, IMPORTED_HOURLY, SHIP_LOG, MRV_REPORTS)


@pytest.fixture(scope="module")
def hammershus_hours(shared):
    return read_hourly(shared / "homes/hammershus/inbox/hourly/219026000/2021.csv").frame.assign(mmsi=219026000)


def test_a_crossing_with_nothing_stated_and_no_weather(shared, tmp_path, run_stage):
    crossing = (shared / "samples/ais/dma26_2022-10-15_ane_laesoe.csv").read_bytes()
    ais = materialise(make_home(tmp_path / "home", {"crossing.csv": crossing}, first_month="2022-10"))
    tables = run_stage(Fleet(first_month="2022-10"), ais["ais_static"], ais["ais_hourly"])
    ship, hours = tables["vessels"].iloc[0], tables["fuel_hourly"]
    assert (ship["name"], ship["type"], ship["length_overall_m"], ship["beam_m"]) == ("ANE LAESOE", "ro-pax", 54, 15)
    assert (hours["weather"] == "calm water").all()
    assert hours["out_of_range"].sum() == 2  # the ferry is too beamy for Holtrop and Mennen
    fastest = hours.loc[hours["brake_power_kw"].idxmax()]
    admiralty = ship["displacement_t"] ** (2 / 3) * fastest["effective_stw_kn"] ** 3 / fastest["brake_power_kw"]
    assert 200 < admiralty < 450
    (voyage,) = tables["fuel_voyages"].itertuples()
    assert (voyage.distance_nm, voyage.complete) == (approx(15, abs=0.3), True)


def test_hammershus(stated, hammershus_hours, run_stage):
    tables = run_stage(Fleet(first_month="2021-01", vessels=[stated("hammershus")]), imported_hourly=hammershus_hours)
    year = tables["fuel_totals"].iloc[-1]
    assert tables["fuel_hourly"]["fuel_kg"].count() == 7996
    assert year["coverage_share"] == approx(7996 / 8760)
    assert year["capped_hours"] < 0.08 * year["moving_h"]  # the ship did sail these speeds with these engines
    assert 0 < year["wind_fuel_t"] + year["wave_fuel_t"] < 0.15 * year["calm_fuel_t"]
    assert year["under_way_fuel_kg_nm"] == approx(70.2, rel=0.1)  # as verified for 2021, like the 365 t at berth
    assert 365 / 1.5 < year["fuel_t"] - year["under_way_fuel_t"] < 365 * 1.5
    assert year["low_fuel_t"] < 74.85 * year["distance_nm"] / 1000 < year["high_fuel_t"]
    assert "comparison only" in year["note"]
    assert tables["fuel_voyages"]["distance_nm"].median() == approx(92, abs=3)  # Rønne to Køge

    unlisted = run_stage(Fleet(first_month="2021-01"), imported_hourly=hammershus_hours)["fuel_totals"].iloc[-1]
    assert unlisted["under_way_fuel_t"] == approx(year["under_way_fuel_t"], rel=0.15)


def test_calibration_reaches_the_totals(stated, hammershus_hours, run_stage):
    report = {"start": "2021-01-01", "end": "2021-12-31", "fuel_t": 9000}
    ship = stated("hammershus").model_copy(update={"calibration": CalibrationSettings(reported_fuel=[report])})
    tables = run_stage(Fleet(first_month="2021-01", vessels=[ship]), imported_hourly=hammershus_hours)
    year = tables["fuel_totals"].iloc[-1]
    assert year["fuel_t"] / year["coverage_share"] == approx(9000, rel=1e-3)
    assert year["fuel_t"] == approx(year["uncalibrated_fuel_t"] * tables["fuel_calibration"]["factor"][0])


def page_of(tables, fleet, folder):
    write_reports(tables, fleet, folder)
    return (folder / f"{fleet.vessels[0].mmsi}.html").read_text(encoding="utf-8")


def test_hammershus_from_her_numbers_and_the_eus_workbook(shared, hammershus_hours, run_stage, tmp_path):
    reports = read_mrv(shared / "samples/mrv/2021.xlsx")
    assert (len(reports), reports["fuel_kg_nm"].count()) == (12_484, 11_989)
    fleet = Fleet(first_month="2021-01", vessels=[{"mmsi": 219026000, "imo": 9812107}])
    tables = run_stage(fleet, imported_hourly=hammershus_hours, mrv_reports=reports)
    ship, year = tables["vessels"].iloc[0], tables["fuel_totals"].iloc[-1]
    assert (ship["imo"], ship["type"], ship["type_source"], ship["fuel"]) == (9812107, "ro-pax", "mrv", "mdo")
    assert (year["fuel_kg_nm"], year["under_way_fuel_kg_nm"]) == approx((74.85, 70.2), rel=0.005)
    assert year["basis"] == "calibrated"
    page = page_of(tables, fleet, tmp_path)
    for expected in ("Verified years beside the model", "5,903", "European Maritime Safety Agency", "includes fouling"):
        assert expected in page


def test_real_noon_reports_give_their_own_fuel_and_say_what_they_miss(shared, stated, run_stage, tmp_path):
    path = shared / "homes/real-fleet/inbox/logs/999100001/noon.csv"
    fleet = Fleet(first_month="2021-06", vessels=[stated("real-fleet")])
    tables = run_stage(fleet, ship_log=read_log(path).frame.assign(mmsi=999100001))
    years, written_t = tables["fuel_totals"].query("period == 'year'"), pd.read_csv(path)["ME consumption (MT)"].sum()
    assert years["measured_fuel_t"].sum() == approx(written_t, rel=1e-3)
    assert tables["fuel_voyages"]["measured_fuel_t"].sum() == approx(written_t, rel=0.01)
    assert years["note"].str.contains("time in port, and auxiliary engines").all()
    assert years["cii_attained_g_nm"].notna().all() and years["cii_rating"].isna().all()
    assert "The ship burnt more than this" in page_of(tables, fleet, tmp_path)


def test_ships_with_only_a_log_or_no_data_at_all(stated, run_stage):
    log = pd.DataFrame({"mmsi": [219000001], "time": [pd.Timestamp("2021-01-01")]})
    tables = run_stage(Fleet(first_month="2021-01", vessels=[stated("tanker")]), ship_log=log)
    assert tables["vessels"]["wetted_area_m2"].notna().tolist() == [False, True]
    assert tables["fuel_totals"].empty
    assert run_stage(Fleet(first_month="2021-01"))["vessels"].empty
