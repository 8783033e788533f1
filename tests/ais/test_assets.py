import gzip
from datetime import datetime, timedelta

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from assets import ais
from assets.building import build
from hullwise.ais import ingest
from hullwise.ais.static import most_credible
from hullwise.ais.tables import AIS_STATIC
from hullwise.months import Month
from resources.store import Store
from tests.ais.made import OTHER, SHIP, START, drops, line, make_home, materialise, northwards, text, zipped

TRACK = northwards(90)
NEXT_DAY = northwards(50, start=START + timedelta(days=1))
RESULTS = ("ais_positions", "ais_static", "ais_hourly")


def counts(tables):
    files = tables["ais_files"]
    assert files["rows_kept"].sum() == len(tables["ais_positions"])
    return {row["file"].removeprefix("inbox/ais/"): (row["rows_kept"], drops(row)) for _, row in files.iterrows()}


def assert_same_results(found, expected):
    for name in RESULTS:
        assert_frame_equal(found[name], expected[name], check_exact=True)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return materialise(make_home(tmp_path_factory.mktemp("plain"), {"a.csv": text(TRACK)}))


def test_overlapping_files_give_the_tables_of_one_in_a_home_with_an_awkward_path(tmp_path, undisturbed):
    files = {"a.csv": text(TRACK[:60]), "b [1].gz": gzip.compress(text(TRACK[40:] + TRACK[-1:]))}
    tables = materialise(make_home(tmp_path / 'Søren\'s "flåde" [a-z]*' / "mmsi=1", files))
    assert counts(tables) == {"a.csv": (60, {}), "b [1].gz": (30, {"duplicate": 1, "in_other_file": 20})}
    assert_same_results(tables, undisturbed)


def test_members_of_one_archive_may_overlap(tmp_path, undisturbed):
    tables = materialise(make_home(tmp_path, {"a.zip": zipped({"1.csv": text(TRACK[:60]), "2.csv": text(TRACK[50:])})}))
    assert counts(tables) == {"a.zip": (90, {"duplicate": 10})}
    assert_same_results(tables, undisturbed)


def test_another_file_overturns_a_verdict_and_its_removal_restores_it(tmp_path):
    second_ship = northwards(9, start=START + timedelta(seconds=3), lon=14)
    home = make_home(tmp_path, {"a.csv": text(second_ship + TRACK[:2]), "b.csv": text(TRACK[2:])})
    assert counts(materialise(home)) == {"a.csv": (2, {"stray": 9}), "b.csv": (88, {})}
    (home.inbox / "ais" / "b.csv").unlink()
    assert counts(materialise(home)) == {"a.csv": (9, {"jump": 2})}
    assert not list((home.store_dir / "intake" / "ais-merged").iterdir())


def test_a_new_day_reads_no_earlier_archive(tmp_path, monkeypatch):
    materialise(make_home(tmp_path, {"1.zip": zipped({"a.csv": text(TRACK)})}), [ais.ais_files])
    opened, list_members = [], ingest.list_members
    monkeypatch.setattr(ingest, "list_members", lambda path: opened.append(path.name) or list_members(path))
    tables = materialise(make_home(tmp_path, {"2.zip": zipped({"a.csv": text(NEXT_DAY)})}))
    assert (opened, len(tables["ais_positions"])) == (["2.zip"], 140)


def test_a_damaged_archive_gives_no_row_spares_the_others_and_heals(tmp_path, undisturbed):
    whole = zipped({"1.csv": text(NEXT_DAY), "2.csv": text(northwards(70, mmsi=OTHER))})
    damaged = whole[:-300] + bytes(9) + whole[-291:]
    tables = materialise(make_home(tmp_path, {"a.csv": text(TRACK), "b.zip": damaged}))
    assert tables["ais_files"]["status"].tolist() == ["ok", "refused"]
    assert tables["ais_files"]["message"][1].startswith("inbox/ais/b.zip, 2.csv: the archive is cut short or damaged")
    assert_same_results(tables, undisturbed)
    assert counts(materialise(make_home(tmp_path, {"b.zip": whole})))["b.zip"] == (120, {})


def test_a_corrected_file_takes_its_old_month_with_it(tmp_path, undisturbed):
    materialise(make_home(tmp_path, {"a.csv": text(northwards(9, start=datetime(2022, 3, 1)))}))
    assert_same_results(materialise(make_home(tmp_path, {"a.csv": text(TRACK)})), undisturbed)


@pytest.mark.parametrize("step", ["write_days", "merge_day"])
def test_an_interrupted_run_leaves_nothing_half_done(tmp_path, monkeypatch, undisturbed, step):
    home, real = make_home(tmp_path, {"a.csv": text(TRACK[:60]), "b.csv": text(TRACK[30:])}), getattr(ingest, step)

    def fail_after(*arguments):
        real(*arguments)
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(ingest, step, fail_after)
        materialise(home)
    assert_same_results(materialise(home), undisturbed)


def test_listing_a_ship_reads_the_files_again(tmp_path):
    files = {"a.csv": text(TRACK + northwards(7, mmsi=OTHER))}
    for ships, kept in (([SHIP], 90), ([SHIP, OTHER], 97)):
        home = make_home(tmp_path, files, "".join(f"[[vessels]]\nmmsi = {mmsi}\n" for mmsi in ships))
        assert materialise(home, [ais.ais_files])["ais_files"]["rows_kept"].tolist() == [kept]


def test_an_empty_home_has_empty_tables(tmp_path):
    recipes = (ais.ais_downloads, ais.ais_files, ais.ais_positions, ais.ais_static, ais.ais_hourly)
    assert all(table.empty for table in materialise(make_home(tmp_path), recipes, [Month(2022, 1)]).values())
    assert most_credible(AIS_STATIC.empty()).empty


def test_static_data_is_what_most_reports_say(tmp_path):
    def said(count, minute, **fields):
        return northwards(count, 1, START + timedelta(minutes=minute), sog=0, **fields)

    lines = [
        *said(300, 0, imo="Unknown", name="", type="Undefined", length="", draught=""),
        *said(200, 10, name="ANE LAESOE@@"),
        *said(50, 20, imo=9107371, name="ANE LAESOE", draught=3.4),
        *said(2, 30, name="ANE L?ESOE", type="Tanker", length=540, draught=24),
        line(mmsi=OTHER, imo=1234568, name=" ", type="Undefined", length=0, draught=0),
    ]
    ships = most_credible(materialise(make_home(tmp_path, {"a.csv": text(lines)}))["ais_static"])
    assert ships.iloc[0].tolist() == [SHIP, "ANE LAESOE", 9107370, "OXXL", "Passenger", 54, 15, 3.4]
    assert ships.iloc[1].dropna().to_dict() == {"mmsi": OTHER, "callsign": "OXXL", "beam_m": 15}


def test_marinecadastre_codes_become_the_danish_words(tmp_path, samples):
    tables = materialise(make_home(tmp_path, {"a.csv": samples["noaa_2023-01-11"]}))
    ships = most_credible(tables["ais_static"]).set_index("mmsi")
    assert ships.loc[636021061].tolist() == ["MSC NAISHA III", 9307839, "5LCB4", "Cargo", 208, 30, 8]
    assert ships.loc[367752440, "ais_ship_type"] == "Towing"
    assert pd.isna(ships.loc[367752440, "imo"])


@pytest.mark.parametrize(("settings", "remarks"), [("", 0), ("[ais]\nmax_gap_minutes = 30", 1)])
def test_a_ship_with_a_report_an_hour_is_named_if_the_stated_gap_is_shorter(tmp_path, settings, remarks):
    home, said = make_home(tmp_path, {"a.csv": text(TRACK + northwards(6, 3600, mmsi=OTHER))}, settings), []
    materialise(home, [ais.ais_files, ais.ais_positions])
    list(build(ais.ais_hourly, Store(home), [Month.of(START)], "test", said.append))
    assert [f"MMSI {OTHER} have" in words and "max_gap_minutes" in words for words in said] == [True] * remarks


def test_papers_beside_the_data_are_skipped_and_other_files_refused(tmp_path):
    files = {"!_README.txt": b"About", "a.csv": b"About", "b.pdf": b"%PDF\0", "notes.txt": text(TRACK)}
    tables = materialise(make_home(tmp_path, files))
    assert tables["ais_files"]["status"].tolist() == ["skipped", "refused", "skipped", "ok"]
    assert len(tables["ais_positions"]) == len(TRACK)
