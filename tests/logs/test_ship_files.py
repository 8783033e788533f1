import pytest

from assets.imports import hourly_files, imported_hourly, log_files, ship_log
from hullwise.logs.tables import LOG_FILES, SHIP_LOG
from hullwise.months import Month
from resources.home import Home

FLEET = 'first_month = "2021-02"\n[[vessels]]\nmmsi = 219000734\n'


def rows(*days):
    return "time,sog_kn\n" + "".join(f"{day} 12:00,12\n" for day in days)


@pytest.fixture
def home(tmp_path):
    (tmp_path / "fleet.toml").write_text(FLEET)
    return Home(tmp_path)


def take_in(home, files):
    for name, text in files.items():
        (path := home.inbox / "logs" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    table = LOG_FILES.conform(log_files(home, home.fleet(), lambda _: None))
    return table.set_index(table["file"].str.removeprefix("inbox/logs/"))


def test_every_file_and_row_is_accounted_for(home):
    files = take_in(
        home,
        {
            "219000734/a.csv": rows("2021-01-31", "2021-02-01", "2021-02-02", "2021-02-02", "2021-02-31", "2099-01-01"),
            "219000734 Ane/2021/b.csv": rows("2021-02-02", "2021-02-03"),
            "219000734/LICENSE.txt": "Permission is granted, at any time, to",
            "219000734/old.csv": rows("2020-01-01"),
            "219000734/other.csv": "a,b\n1,2\n",
            "219000743/c.csv": rows("2021-02-01"),
            "9107370/d.csv": rows("2021-02-01"),
            "loose.csv": rows("2021-02-01"),
            "219000734/fleet.csv": "MMSI,time,sog\n219000734,2021-02-01 12:00,1\n219026000,2021-02-01,2\n",
            "219000734/stranger.csv": "MMSI,time,sog\n219026000,2021-02-01,2\n",
        },
    )
    first = files.loc["219000734/a.csv"]
    counts = ["rows_read", "rows", "rows_unreadable", "rows_duplicate", "rows_outside_months"]
    assert first[counts].tolist() == [6, 2, 1, 1, 2]
    assert 'first_month = "2021-01"' in first["message"] and "future" in first["message"]
    for name, status, words in [
        ("219000734 Ane/2021/b.csv", "ok", "overlaps inbox/logs/219000734/a.csv"),
        ("219000734/LICENSE.txt", "skipped", "not a table"),
        ("219000734/old.csv", "skipped", "before first_month"),
        ("219000734/other.csv", "refused", "[vessels.log]"),
        ("219000734/fleet.csv", "ok", "no ship in fleet.toml: MMSI 219026000"),
        ("219000734/stranger.csv", "refused", "Move it to inbox/logs/219026000/"),
        ("219000743/c.csv", "ok", "not listed"),
        ("9107370/d.csv", "refused", "nine-digit MMSI"),
        ("loose.csv", "refused", "Move it to inbox/logs/219000734/"),
    ]:
        assert files.loc[name, "status"] == status and words in files.loc[name, "message"], name
    log = SHIP_LOG.conform(ship_log(home, Month(2021, 2)))
    assert log.groupby("mmsi").size().to_dict() == {219000734: 3, 219000743: 1}


def test_a_setting_heals_a_refused_file(home):
    assert take_in(home, {"219000734/a.csv": rows("03/02/21")})["status"].tolist() == ["refused"]
    home.settings_file.write_text(FLEET + '[vessels.log]\ndate_order = "day-first"\n')
    assert take_in(home, {})["status"].tolist() == ["ok"]
    assert len(ship_log(home, Month(2021, 2))) == 1


def test_an_empty_inbox_gives_empty_tables(home):
    assert hourly_files(home, home.fleet(), print).empty and imported_hourly(home, Month(2021, 2)).empty
