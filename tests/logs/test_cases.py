"""The small inputs that once went wrong, each with its right value."""

import pytest

from hullwise.logs.read import read_log
from resources.inbox.mappings import guessed_mappings


@pytest.fixture
def case(shared, office):
    def case(name):
        folder = shared / "cases/logs" / name
        for path in folder.rglob("*.csv"):
            office.put("logs/" + path.relative_to(folder).as_posix().removeprefix("inbox/logs/"), path.read_bytes())
        if (folder / "fleet.toml").exists():
            office.home.settings_file.write_bytes((folder / "fleet.toml").read_bytes())
        return office

    return case


def paste_guesses(office):
    texts = list(guessed_mappings(office.home, office.files()["file"].tolist()))
    office.add_settings("".join(text.partition("\n")[2] for text in texts))


def tonnes(log):
    return (log["main_fuel_kg_h"] * log["interval_s"] / 3.6e6).tolist()


def test_two_ships_in_one_file(case):
    office = case("two-ships-in-one-file")
    file = office.files().iloc[0]
    assert file["status"] == "refused" and '"ALPHA", "BRAVO"' in file["message"] and 'name = "ALPHA"' in file["message"]
    office.add_settings('name = "Alpha"')
    assert office.log()["sog_kn"].tolist() == [12.1, 12.0, 12.3]
    file = office.files().iloc[0]
    assert '"BRAVO"' in file["message"] and file[["rows_read", "rows", "rows_of_other_ships"]].tolist() == [6, 3, 3]
    office.add_settings('[[vessels]]\nmmsi = 999000002\nname = "Bravo"')
    assert office.log().groupby("mmsi")["draught_m"].agg(list).tolist() == [[16.5] * 3, [5.5] * 3]


def test_fuel_in_a_second_table(case):
    office = case("fuel-in-a-second-table")
    paste_guesses(office)
    log = office.log()
    assert set(office.files()["status"]) == {"ok"} and log["mmsi"].tolist() == [999000001] * 3 + [999000002]
    assert tonnes(log) == pytest.approx([41, 39.5, float("nan"), 36], nan_ok=True)
    assert log.loc[1, "fuel_heating_value_mj_kg"] == pytest.approx((30 * 40.2 + 9.5 * 42.7) / 39.5)
    assert log.loc[1, "wind_speed_ms"] == pytest.approx(0.836 * 5**1.5)
    assert log.loc[2, ["interval_s", "sog_kn", "lat"]].tolist() == [43.5 * 3600, 0, -23.05]
    assert str(log.loc[2, "time"]) == "2024-03-05 09:30:00"
    office.put("logs/consumption.csv", "REPORT_ID,CONSUMED_QUANTITY,DESCRIPTION\n0501.0,40,MGO\n")
    assert tonnes(office.log())[0] == pytest.approx(40) and "3 of its 4" in office.files().loc["events.csv", "message"]


def test_ovd_log_abstract(case):
    log = case("ovd-log-abstract").log()
    assert tonnes(log) == pytest.approx([36.1, 36.4, 35.1, 34.2])
    # By energy, the four days burnt nearly the same.
    assert log["shaft_power_kw"].max() / log["shaft_power_kw"].min() < 1.01
    first = log.loc[0, ["interval_s", "sog_kn", "stw_kn", "draught_m", "aux_fuel_kg_h"]]
    assert first.tolist() == pytest.approx([86_400, 290 / 24, 292 / 24, 14.4, 2500 / 24])


def test_beaufort_with_words(case):
    assert ((case("beaufort-with-words").log()["wind_speed_ms"] / 0.836) ** (2 / 3)).tolist() == pytest.approx(
        [5, 3, 4]
    )


def test_unit_in_header_and_row(shared):
    reading = read_log(shared / "cases/logs/unit-in-header-and-row/noon.csv")
    assert reading.unused == ["Remarks"] and "period_s" in reading.used
    assert reading.frame.loc[0, ["draught_m", "sog_kn"]].tolist() == pytest.approx([10.4, 285.4 / 24])


def test_comma_header_split_at_spaces(case):
    office = case("comma-header-split-at-spaces")
    message = office.files()["message"].iloc[0]
    assert '"Fart över grund (kts)"' in message and 'columns.time = "Tidpunkt [UTC]"' in message and "commas" in message
    paste_guesses(office)
    assert office.log().loc[4, ["sog_kn", "shaft_power_kw"]].tolist() == [9.4, 404]
    assert 'Thruster 1 (kW)"  # unsure' in office.home.settings_file.read_text()


def test_port_days_are_kept_as_days_at_rest(case):
    log = case("port-days-counted-as-sailing").log()
    in_port = log["main_fuel_kg_h"].isna()
    assert in_port.sum() > 100 and (log["sog_kn"] == 0).equals(in_port) and set(log["interval_s"]) == {86_400}
