import numpy as np
import pandas as pd
import pytest

from hullwise.errors import InputError
from hullwise.fuel.settings import Particulars
from hullwise.logs.curves import read_curves
from hullwise.logs.merge import merge_logs
from hullwise.logs.power import power_from_fuel_kw
from hullwise.logs.read import read_log
from hullwise.logs.settings import LogSettings
from hullwise.logs.tables import SHIP_LOG
from hullwise.physics.engines import imo_load_factor


@pytest.fixture
def read(tmp_path):
    def read(columns, step="15min", start="2021-01-13", ship=None, **settings):
        table = pd.DataFrame({header: np.atleast_1d(values) for header, values in columns.items()})
        table.insert(0, "Timestamp", pd.date_range(start, periods=len(table), freq=step))
        table.to_csv(tmp_path / "log.csv", index=False)
        return read_log(tmp_path / "log.csv", LogSettings(**settings), Particulars(**ship or {}))

    return read


def test_the_tanker_comes_back_as_logged(shared):
    path = shared / "homes/tanker/inbox/logs/219999001/log.csv"
    reading, raw = read_log(path), pd.read_csv(path, parse_dates=["time"])
    pd.testing.assert_frame_equal(reading.frame[raw.columns], raw)
    assert not reading.remarks and set(reading.frame["power_source"]) == {"meter"}
    assert set(reading.frame["interval_s"]) == {900}


def test_the_ten_second_block(shared):
    log = read_log(shared / "samples/logs/ten_minute_block.csv").frame
    names = ["interval_s", "sog_kn", "stw_kn", "rel_wind_speed_ms", "shaft_power_kw", "shaft_rpm", "water_temp_c"]
    assert len(log) == 60 and log.loc[0, names].tolist() == [10, 12.5, 13.17, 12.76, 11510.7, 81.7, 31.3]
    assert "air_temp_c" not in log and "air_density_kg_m3" not in log  # Both sensors read 0 throughout.


def test_the_exported_workbook(shared):
    reading = read_log(shared / "samples/logs/out_0.xlsx")
    names = ["stw_kn", "sog_kn", "shaft_power_kw", "shaft_rpm", "shaft_torque_knm", "main_fuel_kg_h", "aux_power_kw"]
    assert len(reading.frame) == 18_720 and reading.counts["values_rejected"] == 5
    assert reading.frame.loc[0, names].tolist() == [13.2, 12.4, 4110, 73, 536, 822.5, 362]


def test_the_workbook_without_speed_or_power_says_so(shared):
    counters = {"main_fuel_counter_kg": "Eng1 Tot1 Mass"}
    reading = read_log(shared / "samples/logs/out_4.xlsx", LogSettings(columns=counters, power_from="meter"))
    assert len(reading.frame) + reading.counts["rows_duplicate"] == 25_781
    assert "no speed and no shaft power: not enough data" in reading.facts()["message"]
    assert "clock goes back" in reading.facts()["message"]
    # The counter rises by 495 t in 25,781 minutes.
    assert reading.frame["main_fuel_kg_h"].median() == pytest.approx(1153, rel=0.1)


TABLE_3 = {
    "Latitude [°]": ("lat", 55),
    "Longitude [°]": ("lon", 12),
    "Main engines fuel consumption [kg/h]": ("main_fuel_kg_h", 800),
    "Auxiliary engines power output [kW]": ("aux_power_kw", 400),
    "Shaft generator power [kW]": ("shaft_generator_kw", 300),
    "Propeller shaft power [kW]": ("shaft_power_kw", 4200),
    "Propeller speed [rpm]": ("shaft_rpm", 100),
    "Ship draft (fore) [m]": ("draught_fore_m", 10),
    "Ship draft (aft) [m]": ("draught_aft_m", 11),
    "Draft port [m]": ("draught_port_m", 10.4),
    "Draft starboard [m]": ("draught_starboard_m", 10.7),
    "Relative wind speed [m/s]": ("rel_wind_speed_ms", 9),
    "Relative wind direction [°]": ("rel_wind_dir_deg", 20),
    "GPS heading [°]": ("heading_deg", 110),
    "Speed over ground [knots]": ("sog_kn", 13),
    "Speed through water [knots]": ("stw_kn", 12.5),
    "Sea depth [m]": ("water_depth_m", 200),
    "Seawater temperature [°C]": ("water_temp_c", 14),
    "CPP set point [°]": ("cpp_set_point_deg", 25),
    "CPP feedback [°]": ("cpp_feedback_deg", 24),
    "Fuel density [kg/m³]": ("fuel_density_kg_m3", 950),
    "Fuel temperature [°C]": ("fuel_temp_c", 120),
    "Humidity [%]": ("humidity_pct", 70),
    "Dew point temperature [°C]": ("dew_point_c", 8),
    "Shaft torque [kNm]": ("shaft_torque_knm", 401),
    "Rudder angle [°]": ("rudder_deg", -1),
    "Acceleration x direction [m/s²]": ("acceleration_x_ms2", 0.1),
    "Acceleration y direction [m/s²]": ("acceleration_y_ms2", 0.2),
    "Acceleration z direction [m/s²]": ("acceleration_z_ms2", 0.3),
    "Roll [°]": ("roll_deg", 2),
    "Pitch [°]": ("pitch_deg", 0.5),
    "Yaw [°]": ("yaw_deg", 0.7),
}


def test_every_channel_of_coraddus_table_3(read):
    reading = read({header: value for header, (_, value) in TABLE_3.items()} | {"Ambient pressure [bar]": 1.013})
    expected = dict(TABLE_3.values()) | {"air_pressure_pa": 101_300, "draught_m": 10.5, "trim_m": 1}
    assert reading.frame.loc[0, list(expected)].to_dict() == pytest.approx(expected)
    assert not reading.remarks and len(SHIP_LOG.conform(reading.frame.assign(mmsi=1))) == 1


@pytest.mark.parametrize(
    ("header", "value", "name", "expected"),
    [
        ("shaft_power_mw", 4.2, "shaft_power_kw", 4200),
        ("shaft_power_kw [W]", 4.2e6, "shaft_power_kw", 4200),
        ("ShaftPowerKW", 4200, "shaft_power_kw", 4200),
        ("M/E Power, bhp", 1000, "shaft_power_kw", 745.7),
        ("Avg. RPM", 90, "shaft_rpm", 90),
        ("Speed (kn)", 12, "sog_kn", 12),
        ("STW m/s", 5, "stw_kn", 9.719),
        ("App. wind speed (kts)", 20, "rel_wind_speed_ms", 10.289),
        ("Wind force", 4, "wind_speed_ms", 6.688),
        ("Wind (Bft)", 4, "wind_speed_ms", 6.688),
        ("ME FOC (t/day)", 24, "main_fuel_kg_h", 1000),
        ("Draft fwd (ft)", 30, "draught_fore_m", 9.144),
        ("draught_aft_m [m]", 9, "draught_aft_m", 9),
        ("Sea temp (°F)", 50, "water_temp_c", 10),
        ("Barometer", 1013, "air_pressure_pa", 101_300),
    ],
)
def test_common_headers_and_units(read, header, value, name, expected):
    assert read({header: value}).frame.loc[0, name] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("header", "reason"),
    [("Wind speed (m/s)", "true or relative"), ("ME FOC", "does not state its unit"), ("Power (%)", "not in a unit")],
)
def test_a_vague_header_is_not_guessed(read, header, reason):
    reading = read({"SOG": 12, header: 20})
    assert reading.unused == [header] and reason in reading.remarks[0]


def test_two_shafts(read):
    shafts = {"Shaft power port": [2000, 3000, 2000], "Shaft power stbd": [2100, 0, None]}
    log = read(shafts | {"RPM 1": [100, 120, 100], "RPM 2": [102, 0, 102]}).frame
    assert log["shaft_power_kw"].tolist() == pytest.approx([4100, 3000, np.nan], nan_ok=True)
    assert log["shaft_rpm"].tolist() == [101, 120, 101]


def test_torque_fills_the_gaps_of_a_meter_but_fuel_does_not(read):
    columns = {"Power": [4110, None, None], "Torque": [536, 536, None], "RPM": [73] * 3, "Fuel (kg/h)": [822] * 3}
    log = read(columns).frame
    assert log["shaft_power_kw"].tolist() == pytest.approx([4110, 4097.5, np.nan], abs=0.1, nan_ok=True)
    assert log["power_source"].fillna("").tolist() == ["meter", "torque", ""]
    assert set(read(columns, power_from="fuel").frame["power_source"]) == {"fuel"}


def test_power_from_fuel_is_marked_and_inverts_the_consumption_curve(read):
    brake_kw = np.array([0, 800, 4000, 8000, 8400])
    fuel_kg_h = brake_kw * 0.180 * imo_load_factor(brake_kw / 8000)
    assert power_from_fuel_kw(fuel_kg_h, 180, 8000) == pytest.approx(brake_kw, rel=1e-4)
    ship = {"installed_power_kw": 8000, "sfoc_g_kwh": 180}
    reading = read({"ME fuel (l/h)": fuel_kg_h[2] / 0.9, "PTO power": 500}, ship=ship, fuel_density_kg_m3=900)
    assert reading.frame.loc[0, "shaft_power_kw"] == pytest.approx(3500 * 0.99, rel=1e-4)
    assert reading.frame.loc[0, "power_source"] == "fuel" and "estimated from the fuel" in reading.remarks[0]
    with pytest.raises(InputError, match="fuel_density_kg_m3"):
        read({"ME fuel (l/h)": 800})


@pytest.mark.parametrize(
    ("columns", "ship"),
    [
        ({"Power": 4.2}, {"installed_power_kw": 8000}),
        ({"Power": 90_000}, {"installed_power_kw": 200}),
        ({"Power": 4.2, "Fuel (kg/h)": 800}, {}),
    ],
)
def test_power_in_the_wrong_unit_is_refused_even_within_bounds(read, columns, ship):
    with pytest.raises(InputError, match=r"typically .* unit"):
        read({"SOG": 12} | columns, ship=ship)


def test_noon_reports(read):
    report = {"Steaming time": ["24", "12:30"], "Obs. distance (nm)": [300, 150], "ME consumption (MT)": [24, 10]}
    log = read(report, step="D", start="2021-01-13 12:00").frame
    assert log["interval_s"].tolist() == [86_400, 45_000]
    assert log["sog_kn"].tolist() == [12.5, 12] and log["main_fuel_kg_h"].tolist() == [1000, 800]


def test_an_odometer_is_not_a_daily_distance(read):
    log = read({"Log distance": 10 + 3.0 * np.arange(30)}).frame
    assert log["stw_kn"].dropna().tolist() == pytest.approx([12] * 29)


def test_overlapping_files_count_each_moment_once(read):
    def log(columns, **options):
        return read(columns, **options).frame.assign(mmsi=1)

    meter = log({"STW": [12.0] * 97, "Power": [4000] * 97})
    by_fuel = log({"STW": [13.0] * 8, "Fuel (kg/h)": [900] * 8}, start="2021-01-13 23:15")
    noon = log({"STW": [11.0] * 3, "Power": [3000] * 3}, step="D", start="2021-01-14")
    merged = merge_logs([meter, by_fuel, noon]).set_index("time")
    assert merged.index.is_unique and len(merged) == 97 + 4 + 2
    names = ["stw_kn", "shaft_power_kw", "power_source", "main_fuel_kg_h", "interval_s"]
    assert merged.loc["2021-01-14 00:00", names].tolist() == [13, 4000, "meter", 900, 900]
    daily = [log({"STW": 12}, start=f"2021-02-0{day}") for day in (1, 2, 3)]
    assert merge_logs(daily)["interval_s"].tolist() == [86_400] * 3


def test_curves(shared, tmp_path):
    path = shared / "homes/tanker/sea_trial.csv"
    pd.testing.assert_frame_equal(read_curves(path).drop(columns="trim_m"), pd.read_csv(path), check_dtype=False)
    (tmp_path / "trial.csv").write_text("Trial\nDraft fwd;Draft aft;Speed;Power (MW)\n7;8;14;4,5\n;;12;2,7\n;;0;0\n")
    assert read_curves(tmp_path / "trial.csv").to_numpy().tolist() == [[7.5, 1, 12, 2700], [7.5, 1, 14, 4500]]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("7,12,2700\n7,14,450", "does not rise"),
        ("7,12,2700\n7,14,4500\n9,14,5000", "line 4.*only one speed"),
        ("7,12,2.7\n7,14,4.5", "implausible.*MW"),
        ("7,12,2700000\n7,14,4500000", r'unit = "W" } under \[vessels.curve_file\]'),
        ("7,12,2700\n7,13,\n7,14,4500", "line 3.*no shaft_power_kw"),
        ("7,12,2700\n7,13,35OO\n7,14,4500", "35OO.*line 3"),
        ("", "no points"),
    ],
)
def test_a_bad_curve_is_refused(tmp_path, rows, message):
    (tmp_path / "trial.csv").write_text(f"draught_m,stw_kn,shaft_power_kw\n{rows}\n")
    with pytest.raises(InputError, match=message):
        read_curves(tmp_path / "trial.csv")
