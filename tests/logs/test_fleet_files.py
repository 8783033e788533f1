"""One file for several ships, lists of hull work, and guessed mappings."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.logs.curves import read_curves
from hullwise.logs.events import kinds_in
from orchestration.commands import check as check_command
from resources.inbox.mappings import guessed_mappings
from tests.logs.conftest import Office
from tests.reading.test_table import workbook


@pytest.mark.parametrize(
    ("header", "ships"),
    [
        ("MMSI", ["999000001", "888000002", "219026000"]),
        ("Vessel", ["IMO 9074729", "m/v BRAVO", "Charlie"]),
        ("IMO No.,Ship name", ["9074729,Old name", ",Bravo", "9812107,Alpha"]),
    ],
)
def test_each_row_goes_to_its_ship_and_strangers_are_named(office, header, ships):
    rows = "".join(f"{ship},2024-03-01 12:00,{speed}\n" for ship, speed in zip(ships, (11, 12, 13), strict=True))
    log = office.put("logs/fleet.csv", f"{header},Time,SOG\n{rows}").log()
    assert dict(zip(log["mmsi"], log["sog_kn"], strict=True)) == {999000001: 11, 999000002: 12}
    assert ships[2].split(",")[0] in office.files()["message"].iloc[0]


def test_a_workbook_with_a_sheet_for_each_ship_and_files_named_by_ship(office):
    sheets = {name: [["Time", "SOG"], ["2024-03-01 12:00", 11 + at]] for at, name in enumerate(["ALPHA", "Bravo", "X"])}
    office.put("logs/fleet.xlsx", workbook(**sheets)).put("logs/Bravo.csv", "Time,SOG\n2024-03-02 12:00,14")
    assert office.log().groupby("mmsi")["sog_kn"].agg(list).tolist() == [[11], [12, 14]]
    assert '"X"' in office.files().loc["fleet.xlsx", "message"]


def test_another_hulls_rows_are_refused_in_a_ships_folder(office):
    office.put("logs/999000001/a.csv", "IMO,Time,SOG\n9812107,2024-03-01,1")
    office.put("logs/Alpha/b.csv", "Ship,Time,SOG\nBravo,2024-03-01,1")
    assert office.log().empty and "inbox/logs/999000002/" in office.files().loc["b.csv", "message"]


def test_a_file_is_read_again_only_for_the_settings_of_its_own_ships(office):
    office.put("logs/Alpha/own.csv", "Time,SOG\n2024-03-01,1")
    office.put("logs/fleet.csv", "Ship,Time,SOG,ME fuel (kg/h)\nAlpha,2024-04-01,9,900\nBravo,2024-04-01,9,900")
    before = office.log()
    office.said.clear()
    office.files()
    office.add_settings("sfoc_g_kwh = 350")
    assert (office.log()["shaft_power_kw"] / before["shaft_power_kw"]).tolist()[1:] == pytest.approx([1, 0.5])
    assert office.said == ["Reading inbox/logs/fleet.csv"]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("Drydocking (special survey)", ["dry-dock"]),
        ("Application of new coating", ["dry-dock"]),
        ("Hull & propeller cleaning", ["hull-cleaning", "propeller-cleaning"]),
        ("Hull inspection and propeller polish", ["inspection", "propeller-cleaning"]),
        ("UWI", ["inspection"]),
        ("Limpeza de casco", ["hull-cleaning"]),
        ("Tank cleaning", []),
        ("SIRE inspection", []),
        ("No cleaning", []),
        ("Next docking due", []),
        ("Planned dry dock", []),
        ("Pre-docking inspection", []),
    ],
)
def test_hull_work_in_free_text(text, kinds):
    assert kinds_in(text) == kinds


def test_a_list_of_hull_work(office):
    office.put(
        "events/work.csv",
        "Vessel;Start date;End date;Type of work;Areas;Fouling rating;Cover (%);Status;Remarks\n"
        "Alpha;20.05.2019;14.06.2019;Dry dock;;;;Done;Silicone\n"
        "Alpha;;01.02.2024;Underwater inspection;Vertical sides, sea chests;3;25;;\n"
        "Alpha;;02.02.2024;Partial hull cleaning;;3;;;\n"
        "Bravo;;03.02.2024;Hull cleaning;Flat bottom and rudder;;;;\n"
        "Bravo;;04.02.2024;Hull cleaning;;;;Cancelled;\n"
        "Bravo;;05.02.2024;Class renewal;;;;;\n"
        "Charlie;;06.02.2024;Dry dock;;;;;\n",
    )
    events = office.events().fillna({"parts": "", "share": 1, "rating": -1})
    assert events[["kind", "parts", "share", "rating"]].to_numpy().tolist() == [
        ["dry-dock", "", 1, -1],
        ["inspection", "sides,niches", 1, 3],
        ["hull-cleaning", "", 0.5, -1],
        ["hull-cleaning", "flat-bottom,rudder", 1, -1],
    ]
    assert events.loc[0, ["date", "note"]].tolist() == [pd.Timestamp("2019-06-14"), "Silicone"]
    assert "assumed" in events.loc[2, "note"]
    message = office.files()["message"].iloc[0]
    assert all(words in message for words in ("Charlie", "(Cancelled)", '"Class renewal" (line 7)'))
    office.add_settings('[event_files]\nkinds = { "class renewal" = "dry-dock" }')
    assert office.events()["kind"].iloc[-1] == "dry-dock"


def test_lists_whose_headers_or_names_say_what_was_done(office):
    wide = "Ship,Last docking,Hull cleaning date,Next docking\nAlpha,2020-01-05,,2025-01-05\nBravo,-,2023-04-01,\n"
    office.put("events/wide.csv", wide).put("events/Alpha/propeller polishing.csv", "Date\n2022-01-01\n")
    office.put("events/frota.csv", "Navio,Docagem,Tipo\nBRAVO,6/20/2021,Especial\n")
    office.put("events/Alpha/list.csv", "Date,Cost\n2022-01-01,3\n")
    assert [(str(row.date.date()), row.kind) for row in office.events().itertuples()] == [
        ("2020-01-05", "dry-dock"),
        ("2022-01-01", "propeller-cleaning"),
        ("2021-06-20", "dry-dock"),
        ("2023-04-01", "hull-cleaning"),
    ]
    assert "says what was done" in office.files().loc["list.csv", "message"]


def test_what_check_prints_can_be_pasted(office, capsys):
    office.put(
        "logs/frota.csv",
        "Embarcação;Data;Hora;Situação;Horas navegadas;Distância;Consumo MCP;Consumo MCA;Calado ré;Calado vante;Vento\n"
        "Alpha;01.03.2024;12:00;Navegando;24;288;36;2,5;10,5;10,1;4\nAlpha;02.03.2024;12:00;Fundeado;;;0;2,5;10,5;10,1;3",
    )
    (trial := office.home.root / "trial.csv").write_text("Tiefgang;Geschwindigkeit;Leistung\n7;12;2,7\n7;14;4,5\n")
    office.add_settings('speed_power_curves = "trial.csv"')
    assert check_command.run(office.home.root) == 1
    printed = capsys.readouterr().out.split("\n\n")
    office.add_settings("\n".join(sorted((block for block in printed if block.startswith("[")), reverse=True)))
    log = office.log()
    assert log.loc[0, ["sog_kn", "main_fuel_kg_h", "trim_m", "wind_speed_ms"]].tolist() == pytest.approx(
        [12, 1500, 0.4, 6.688]
    )
    assert log.loc[1, "sog_kn"] == 0
    assert read_curves(trial, office.home.fleet().vessels[1].curve_file)["shaft_power_kw"].tolist() == [2700, 4500]


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.lists(st.text("\"'\\#[]=é\t fart(kW)", min_size=1, max_size=14), min_size=3, max_size=3, unique=True))
def test_a_guess_is_sound_toml_whatever_the_headers(tmp_path_factory, headers):
    office = Office(tmp_path_factory.mktemp("home"))
    rows = pd.DataFrame([["2024-03-01 12:00", 12, 5000]] * 3, columns=[f"{header} x" for header in headers])
    office.put("logs/a.csv", rows.to_csv(index=False))
    for text in guessed_mappings(office.home, ["inbox/logs/a.csv"]):
        office.add_settings(text.partition("\n")[2])
    assert "time" in office.home.fleet().log.columns


def test_ais_with_unknown_headers_gets_a_guess_too(office):
    office.put("ais/a.csv", "MMSI,Aika,Breedte,Lengtegraad,Nopeus\n999000001,2024-03-01 12:00,55.1,12.2,11\n")
    [text] = guessed_mappings(office.home, ["inbox/ais/a.csv"])
    office.add_settings(text.partition("\n")[2])
    mapped = {name: source.header[0] for name, source in office.home.fleet().ais.columns.items()}
    assert mapped == {"time": "Aika", "lat": "Breedte", "lon": "Lengtegraad", "sog_kn": "Nopeus"}


def test_fuel_by_consumer_on_another_sheet_of_the_workbook(office):
    reports = [["Report no", "Time", "Steaming time", "SOG"], [7, "2024-03-01 12:00", 24, 12]]
    fuel = [["Report no", "Consumer", "Consumption (t)"], [7, "M/E", 24], [7, "DG 1", 2.4], [7, "Aux boiler", 5]]
    office.put("logs/Alpha/book.xlsx", workbook(Reports=reports, Fuel=fuel)).add_settings("[log.fuel_table]")
    assert office.log().loc[0, ["main_fuel_kg_h", "aux_fuel_kg_h"]].tolist() == [1000, 100]
