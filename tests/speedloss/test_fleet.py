from dataclasses import replace

import pandas as pd

from hullwise.simulate.log import simulate_log
from hullwise.speedloss import fleet
from hullwise.speedloss.settings import SpeedLossSettings
from hullwise.speedloss.ship import ShipData


def test_models_are_reused_until_their_inputs_change_or_the_file_breaks(tmp_path):
    ship = ShipData(simulate_log(1, days=60, interval_minutes=360).log, settings=SpeedLossSettings(compare_with=()))
    rows = fleet.fit_or_reuse(1, ship, tmp_path, ["1"])
    file = tmp_path / rows[0]["model_file"]
    written = file.stat().st_ino
    assert fleet.fit_or_reuse(1, ship, tmp_path, ["1"]) == rows and file.stat().st_ino == written

    file.write_bytes(file.read_bytes()[:100])
    assert fleet.fit_or_reuse(1, ship, tmp_path, ["1"]) == rows
    assert len(fleet.load(file).speed_loss(ship)) > 50

    shorter = fleet.fit_or_reuse(1, replace(ship, log=ship.log.iloc[:-5]), tmp_path, ["1"])
    fleet.forget_others(tmp_path, shorter)
    assert list(file.parent.iterdir()) == [tmp_path / shorter[0]["model_file"]] != [file]


def test_ships_with_a_few_hours_are_answered_without_being_read(tmp_path):
    files = [tmp_path / "hours.parquet"]
    pd.DataFrame({"mmsi": [*range(2000), *[7] * 200], "time": pd.date_range("2021", periods=2200)}).to_parquet(files[0])
    wanted, rows = fleet.worth_fitting(pd.Series(range(2001)), [], files)
    assert wanted.tolist() == [7] and len(rows) == 2000
    assert "neither a log nor a track" in rows[-1]["note"]
    ((mmsi, log, hours),) = fleet.records_by_ship([7], [], files)
    assert (mmsi, len(log), len(hours)) == (7, 0, 201)
