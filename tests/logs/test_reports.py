"""Noon reports: periods, port rows, fuels, the published formats and frames."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.errors import InputError
from hullwise.logs.periods import is_idle_event
from hullwise.logs.read import as_ship_log
from hullwise.settings import Vessel

NAN = float("nan")
TANKER = {"type": "tanker", "length_overall_m": 274.2, "beam_m": 48, "design_draught_m": 17.2, "deadweight_t": 157_700}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("reports") / "noon.csv"

    def read(text, **ship):
        path.write_text(re.sub(r"\n +", "\n", text))
        return as_ship_log(path, Vessel(mmsi=999000001, **ship))

    return read


def same(values, expected):
    return list(values) == pytest.approx(expected, nan_ok=True, rel=1e-3)


def test_rows_in_port_are_kept_at_rest_and_no_row_is_stretched(read):
    log = read("""Time,Status,Steaming time,Distance,ME consumption (t)
        2024-03-01 12:00,At sea,24,288,24
        2024-03-02 12:00,In port,10,120,10
        2024-03-03 12:00,At anchor,24,,0.5
        2024-03-04 12:00,,0,,
        2024-03-05 12:00,,24,0,
        2024-03-06 12:00,,,,
        2024-03-20 12:00,At sea,6,60,6""")
    assert same(log["sog_kn"], [12, 12, 0, 0, 0, NAN, 10])
    assert same(log["interval_s"] / 3600, [24, 10, 24, 24, 24, 24, 6])
    assert log["shaft_power_kw"].notna().tolist() == [True, True, False, False, False, False, True]


def test_hours_of_sailing_and_manoeuvring_add_up(read):
    log = read("""Date_UTC,Time_UTC,Time_Since_Previous_Report,Time_Elapsed_Sailing,Time_Elapsed_Maneuvering,Distance
        2024-03-01,12:00,24,24,0,240
        2024-03-02,12:00,24,20,4,240
        2024-03-03,12:00,24,24,,240""")
    assert same(log["sog_kn"], [10, 10, 10])


@pytest.mark.parametrize(("header", "hours"), [("", ""), (",TimeSteamed", ",3")])
def test_distance_over_speed_stands_in_for_a_steaming_time_that_is_absent_or_wrong(read, header, hours):
    days = zip((1, 2, 3, 4), (240, 236, 100, 240), (24, 24, 10, 24), strict=True)
    rows = "".join(f"2024-03-0{day} 12:00,10,{miles},{tonnes}{hours}\n" for day, miles, tonnes in days)
    log = read(f"Time,AverageSpeedGPS,DistanceTravelledSinceLastReport,ME consumption (t){header}\n{rows}")
    assert same(log["interval_s"] / 3600, [24, 24, 10, 24])
    assert same(log["main_fuel_kg_h"], [1000] * 4)
    assert "distance over speed" in " ".join(log.attrs["remarks"])


def test_events_at_odd_hours_are_no_sign_of_a_missed_report(read):
    log = read("""Time,Event,Distance
        2024-03-01 06:00,Departure,0
        2024-03-01 08:00,Begin of sea passage,20
        2024-03-01 12:00,Noon,40
        2024-03-02 12:00,Noon,240
        2024-03-02 15:00,End of sea passage,30
        2024-03-02 17:00,Arrival,20
        2024-03-09 12:00,Noon,240""")
    assert same(log["sog_kn"], [0, 10, 10, 10, 10, 10, NAN])


def test_a_report_with_a_row_for_each_fuel_gets_their_sum_and_mix(read):
    log = read("""Time,Steaming time,SOG,Fuel type,ME consumption (t)
        2024-03-01 12:00,24,12,HFO,18
        2024-03-01 12:00,24,12,MGO,6
        2024-03-02 12:00,24,12,HFO,12
        2024-03-02 12:00,24,12,MGO,12.1
        2024-03-03 12:00,24,12,HFO,24
        2024-03-03 12:00,24,12,MGO,24""")
    assert same(log["main_fuel_kg_h"], [1000, 1004.2, 1000])  # The last row only corrects the fuel's name.
    assert same(log["fuel_heating_value_mj_kg"], [40.825, 41.455, 42.7])


def test_a_zero_speed_yields_to_the_distance_but_a_sensors_speed_to_no_word(read):
    assert same(read("Time,Duration,Distance,SOG\n2024-03-01,24,288,0\n2024-03-02,24,288,11")["sog_kn"], [12, 11])
    assert same(read("Time,Mode,SOG\n2024-03-01 12:00,Harbour,4\n2024-03-01 12:10,Harbour,5")["sog_kn"], [4, 5])


@pytest.mark.parametrize("clock", ["12:00", "15:00"])
def test_two_ships_under_an_unknown_header_get_a_remark(read, clock):
    rows = "".join(f"2024-03-0{day} 12:00,A,24,12\n2024-03-0{day} {clock},B,24,9\n" for day in (1, 2, 3))
    assert "several ships" in " ".join(read("Time,Unit,Steaming time,SOG\n" + rows).attrs["remarks"])


@pytest.mark.parametrize(
    ("is_idle", "events"),
    [
        (True, "IN PORT,Noon port,Noon (Position) - Port,Departure,End Anchoring/Drifting,AtAnchor,EM PORTO,Fundeado"),
        (False, "Noon report,Noon (Position) - Sea passage,Begin Anchoring/Drifting,Arrival,EOSP,BOSP,NAVEGACAO"),
    ],
)
def test_an_event_closes_its_period(is_idle, events):
    assert [event for event in events.split(",") if is_idle_event(event) != is_idle] == []


@pytest.mark.parametrize(
    "text",
    [
        "Start time,End time,Distance\n2024-03-01 20:00,2024-03-02 06:00,120",
        "From (UTC),To (UTC),From,To,Distance\n2024-03-01 20:00,2024-03-02 06:00,DKCPH,NLRTM,120",
        "Start date,Start time,End date,End time,Distance\n2024-03-01,20:00,2024-03-02,06:00,120",
        "Date,Start time,End time,Distance\n2024-03-01,20:00,06:00,120",
        "Period start,Duration,Distance\n2024-03-01 20:00,10h 0m,120",
        "Date,Time,Hours since last report,Distance\n2024-03-02,06:00,10,120",
        "Distance,Steaming time,\n120,10,2024-03-02 06:00",
        "Unnamed: 0,,Time,Steaming time,Distance\n0,2024-03-02,06:00,10,120",
        "Steaming time,Distance\n2024-03-02 06:00,10,120",
    ],
)
def test_a_period_however_it_is_given(read, text):
    row = read(text).iloc[0]
    assert (str(row["time"]), row["interval_s"], row["sog_kn"]) == ("2024-03-02 06:00:00", 36_000, 12)


def test_fuels_in_columns_of_their_own_add_up_by_energy(read):
    log = read("""Time,Steaming time,Consumption (MT),M/E VLSFO (mt),M/E LSMGO (mt),HFO ROB (mt),AE MGO cons (t)
        2024-03-01 12:00,24,99,42.7,,900,2.4
        2024-03-02 12:00,24,99,,40.2,900,2.4
        2024-03-03 12:00,24,99,,,900,2.4""")
    assert same(log["main_fuel_kg_h"] * 0.024, [42.7, 40.2, NAN]) and same(log["aux_fuel_kg_h"], [100] * 3)
    assert log["shaft_power_kw"][0] == pytest.approx(log["shaft_power_kw"][1])


def test_displacement_gives_a_draught_that_is_called_an_estimate(read):
    text = "Time,SOG,Displacement,Draft\n" + "2024-03-0{} 12:00,12,{},{}\n" * 4
    log = read(text.format(1, 183_000, "", 2, 80_000, "", 3, 80, "", 4, "", ""), **TANKER)
    assert log["draught_m"][0] == pytest.approx(17.2, abs=0.5) and 7.5 < log["draught_m"][1] < 9
    assert log["draught_m"][2:].isna().all() and "estimated from displacement" in log.attrs["remarks"][0]
    assert "gives no draught" in read(text.format(*[1, 9000, ""] * 4)).attrs["remarks"][1]
    assert same(read(text.format(1, 9000, 6, 2, 9000, 6, 3, 9000, 6, 4, 9000, ""))["draught_m"], [6] * 4)


def test_sea_state_in_words_and_swell(read):
    log = read("""Time,SOG,Sea state,Swell (m),Wind force
        2024-03-01 12:00,12,4 - Moderate,,NW 4-5
        2024-03-02 12:00,12,Slight,2,Near gale
        2024-03-03 12:00,12,3,,Bft 2
        2024-03-04 12:00,12,2.5 m,1,15 kn""")
    assert same(log["wave_height_m"], [1.875, np.hypot(0.875, 2), 0.875, NAN])
    assert same((log["wind_speed_ms"] / 0.836) ** (2 / 3), [4.5, 7, 2, NAN])


OVD = """IMO,Date_UTC,Time_UTC,Date_Local,Time_Local,Event,Time_Since_Previous_Report,Time_Elapsed_Anchoring,Distance,\
Distance_To_Go,Latitude_Degree,Latitude_Minutes,Latitude_North_South,Longitude_Degree,Longitude_Minutes,\
Longitude_East_West,Speed_GPS,Course,Wind_Force_Kn,Wind_Force_Bft,Wind_Dir,Wind_Dir_Degree,Sea_state_Force_Douglas,\
Sea_state_Dir,Swell_Force,Swell_Dir,ME_1_Work,ME_2_Work,ME_1_Shaft_Gen_Work,ME_1_Load,ME_1_Speed_RPM,\
ME_Consumption_HFO,ME_Projected_Consumption,AE_Consumption_MGO,Draft_Recommended_Fore,Cleaning_Event
9074729,2025-03-01,12:00,2025-03-01,09:00,Noon,24,,288,900,0,30,S,30,15,W,14,90,20,2,3,,4,1,1,5,96000,96000,24000,1,70,36,50,2.4,9,
9074729,2025-03-02,12:00,2025-03-02,09:00,EOSP,24,12,120,0,1,0,N,29,0,W,3,,,4,5,0,3,1,2,5,60000,,,1,70,12,50,2.4,9,
9074729,2025-03-02,12:00,2025-03-02,09:00,Arrival,0,,0,0,1,0,N,29,0,W,0,,,,,,,,,,0,,,1,70,0,50,0,9,
9074729,2025-03-12,12:00,2025-03-12,09:00,Departure,240,,2,0,1,0,N,29,0,W,4,,,,,,,,,,,,,1,70,,50,24,9,Full hull cleaning
"""


def test_dnvs_log_abstract(read):
    log = read(OVD)
    expected = {
        "interval_s": [86_400, 43_200, 864_000],
        "lat": [-0.5, 1, 1],
        "lon": [-30.25, -29, -29],
        "sog_kn": [12, 10, 0],
        "shaft_power_kw": [7000, 5000, NAN],
        "main_fuel_kg_h": [1500, 1000, NAN],
        "aux_fuel_kg_h": [100, 100, 100],
        "wind_speed_ms": [10.29, 6.688, NAN],
        "wind_from_deg": [180, NAN, NAN],
        "rel_wind_speed_ms": [NAN, 6.688 + 5.144, NAN],
        "wave_height_m": [np.hypot(1.875, 1), np.hypot(0.875, 2), NAN],
        "wave_from_deg": [90, NAN, NAN],
        "shaft_rpm": [NAN] * 3,
        "draught_m": [NAN] * 3,
    }
    assert [name for name, values in expected.items() if not same(log[name], values)] == []
    assert [(str(event.date), event.kind) for event in log.attrs["events"]] == [("2025-03-12", "hull-cleaning")]


def test_fuel_by_delivery_note_takes_its_energy_from_the_bunker_report(office):
    office.put(
        "logs/abstract.csv",
        "IMO,Date_UTC,Time_UTC,Time_Since_Previous_Report,Distance,ME_Fuel_BDN,ME_Consumption,ME_Fuel_BDN_2,"
        "ME_Consumption_BDN_2,ME_Consumption_MGO\n9074729,2025-03-01,12:00,24,288,A1,12,B2,6,6\n",
    )
    assert "no bunker report" in office.files()["message"].iloc[0]
    header = "IMO,BDN_Number,Bunker_Delivery_Date,Fuel_Type,Mass,Lower_Heating_Value\n"
    office.put("logs/b.csv", header + "9074729,A1,2025-01-01,HFO,900,41\n9074729,B2,2025-01-01,LNG,90,\n")
    row = office.log().iloc[0]
    assert same(row[["main_fuel_kg_h", "fuel_heating_value_mj_kg"]], [1000, (2 * 41 + 48 + 42.7) / 4])
    assert set(office.files()["status"]) == {"ok"}


@pytest.mark.parametrize(
    "header",
    [
        "Imo,ShipReportingDate,ElapsedTime,DistanceOverGround,SpeedOverGround,SpeedThroughWater,DraughtForward,"
        "DraughtAft,ShipDraught,WindForce,WindDirection,SeaHeight,FuelType,FuelConsumedByMainEngine,TotalFuelConsumed",
        "Ship IMO Number,Ship reporting date time,Elapsed Time,Distance over ground,Speed over ground,Speed through "
        'water,Draught Forward,Draught Aft,Ship draught,Wind force,"Wind direction, coded",Sea height,'
        '"Fuel type, coded","Fuel consumed, by M/E",Total fuel quantity consumed',
        "IMO0140,IMO0603,IMO0600,IMO0613,IMO0333,IMO0616,IMO0621,IMO0622,IMO0357,IMO0625,IMO0360,IMO0632,IMO0654,"
        "IMO0670,IMO0669",
    ],
)
def test_the_standardised_vessel_dataset(read, header):
    row = read(header + "\n9074729,2025-03-01T12:00:00Z,1.01:00:00,300,9,0,10,11,11,4,27,1.5,MGO,25,30").iloc[0]
    names = ["interval_s", "sog_kn", "stw_kn", "draught_m", "wind_speed_ms", "wind_from_deg", "wave_height_m"]
    names += ["main_fuel_kg_h"]
    assert same(row[[*names, "fuel_heating_value_mj_kg"]], [90_000, 12, NAN, 10.5, 6.688, NAN, 1.5, 1000, 42.7])


def test_a_frame_reads_as_its_file_does(read):
    log, ship = read(OVD), Vessel(mmsi=999000001)
    pd.testing.assert_frame_equal(as_ship_log(pd.read_csv(io.StringIO(OVD)), ship), log)
    zoned = log.set_index("time").tz_localize("UTC").tz_convert("Asia/Tokyo")
    pd.testing.assert_frame_equal(as_ship_log(zoned, ship), log)
    plain = pd.DataFrame({"sog_kn": 12.125, "main_fuel_kg_h": 900}, pd.date_range("2024", periods=3, freq="h"))
    again = as_ship_log(as_ship_log(plain, ship), ship)
    assert again.loc[0, ["interval_s", "sog_kn", "power_source"]].tolist() == [3600, 12.125, "fuel"]
    for source, message in ((plain[:0], "no rows"), (plain.reset_index(drop=True), "no column for time"), (3, "path")):
        with pytest.raises(InputError, match=message):
            as_ship_log(source, ship)


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.lists(st.tuples(st.integers(1, 400), st.integers(0, 20), st.integers(0, 3000)), min_size=1, max_size=12))
def test_hours_miles_and_tonnes_are_kept_whatever_the_periods(legs):
    hours, speed_kn, flow_kg_h = np.array(legs, float).T
    ends = pd.Timestamp("2024-01-01") + pd.to_timedelta(hours.cumsum(), unit="h")
    report = {"Start time": ends - pd.to_timedelta(hours, unit="h"), "End time": ends}
    hours_run = np.minimum(hours, 200)
    report |= {"Distance": hours_run * speed_kn, "ME HFO (kg)": hours * flow_kg_h}
    log = as_ship_log(pd.DataFrame(report)[::-1], Vessel(mmsi=999000001))
    assert same(log["interval_s"], hours * 3600) and same(log["main_fuel_kg_h"], flow_kg_h)
    assert same(log["sog_kn"] * hours, hours_run * speed_kn)


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.integers(0, len(OVD)), st.integers(0, 60), st.text('",;\n:-.09SWe ', max_size=4))
def test_a_damaged_abstract_is_refused_in_words_or_read_within_bounds(read, at, cut, junk):
    try:
        log = read(OVD[:at] + junk + OVD[at + cut :])
    except InputError as error:
        assert error.cure
        return
    assert log["time"].is_unique and not (log["interval_s"] < 0).any() and not np.isinf(log["sog_kn"]).any()
