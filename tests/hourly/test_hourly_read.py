import numpy as np
import pandas as pd
import pytest

from hullwise.errors import InputError
from hullwise.hourly.read import merge_hours, read_hourly
from hullwise.hourly.settings import HourlySettings
from hullwise.hourly.tables import IMPORTED_HOURLY


@pytest.fixture
def read(tmp_path):
    def read(text, **settings):
        (tmp_path / "hours.csv").write_text(text)
        return read_hourly(tmp_path / "hours.csv", HourlySettings(**settings))

    return read


def test_hammershus_needs_no_mapping_and_loses_nothing(shared, read):
    path = shared / "homes/hammershus/inbox/hourly/219026000/2021.csv"
    reading, raw = read_hourly(path), pd.read_csv(path)
    hours = reading.frame
    assert len(hours) == 7996 and not reading.remarks and not reading.unused
    assert (hours["time"] == pd.to_datetime(raw["Time"], format="%d/%m/%y %H:%M")).all()
    expected = {
        "sog_kn": raw["SOG"].clip(lower=0),
        "cog_deg": raw["COG"] % 360,
        "sea_temp_c": raw["Sea surface temperature"] - 273.15,
        "air_temp_c": raw["Temperature above oceans"] - 273.15,
        "wind_speed_ms": np.hypot(raw["Eastward wind"], raw["Northward wind"]),
        "wave_height_m": raw["Combined wind waves and swell height"],
        "current_east_ms": raw["Eastward current"],
        "surface_pressure_pa": raw["Surface pressure"],
    }
    for name, values in expected.items():
        np.testing.assert_allclose(hours[name], values, atol=1e-9, err_msg=name)
    # The first hour's wind blows to the north-north-east, and its wind waves come from 197°.
    assert hours.loc[0, "wind_from_deg"] == pytest.approx(198.6, abs=0.1)

    exported = IMPORTED_HOURLY.conform(hours.head(200).assign(mmsi=219026000))
    again = IMPORTED_HOURLY.conform(read(exported.to_csv(index=False)).frame.assign(mmsi=219026000))
    pd.testing.assert_frame_equal(again, exported)


def test_other_headers_are_mapped_with_their_units(read):
    columns = {"time": "Stunde", "sog_kn": {"header": "Fahrt", "unit": "km/h"}, "wind_speed_ms": "W"}
    text = "Stunde,Fahrt,W (kn),Wind direction,Current speed,Current set\n2021-01-01 01:30,18.52,20,270,0.5,180\n"
    hour = read(text, columns=columns, time_zone="+01:00").frame.iloc[0]
    assert (str(hour["time"]), str(hour["mean_time"])) == ("2021-01-01 00:00:00", "2021-01-01 00:30:00")
    names = ["sog_kn", "wind_east_ms", "wind_north_ms", "current_east_ms", "current_north_ms"]
    assert hour[names].tolist() == pytest.approx([10, 10.289, 0, 0, -0.5], abs=1e-3)
    assert np.isnan(hour["wave_height_m"])


def test_a_finer_table_is_sent_to_the_logs(read):
    with pytest.raises(InputError, match=r"15 minutes apart.*inbox/logs"):
        read("time,sog\n" + "".join(f"2021-01-01 00:{minute:02d},1\n" for minute in (0, 15, 30, 45)))


def test_a_mistyped_mapping_gets_a_suggestion(read):
    with pytest.raises(InputError, match=r'"Farht".*columns.sog_kn = "Fahrt"'):
        read("time,Fahrt\n2021-01-01,1\n", columns={"sog_kn": "Farht"})


def test_overlapping_tables_complete_each_other(read):
    first = read("time,sog,sst\n2021-01-01 00:00,1,5\n2021-01-01 01:00,2,6\n").frame.assign(mmsi=1)
    second = read("time,sog\n2021-01-01 01:00,3\n").frame.assign(mmsi=1)
    merged = merge_hours([first, second, second.assign(mmsi=2)])
    assert merged["sog_kn"].tolist() == [1, 3, 3]
    assert merged["sea_temp_c"].tolist() == pytest.approx([5, 6, np.nan], nan_ok=True)
    assert merge_hours([]).empty
