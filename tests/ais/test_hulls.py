"""Which ship a report is filed under."""

from datetime import timedelta

import pandas as pd
import pytest
from pydantic import ValidationError

from assets import ais
from hullwise.ais import ingest
from hullwise.settings import Fleet
from tests.ais.made import OTHER, SHIP, START, make_home, materialise, track

IMO = 9074729
LATER = START + timedelta(days=3)
UNNAMED = track().drop(columns="mmsi")
HULL = {"imo": IMO, "length": 180, "width": 30}


def filed(root, files, settings=""):
    """The reports of each ship, and each file's message."""
    for name, frame in files.items():
        (path := root / "inbox" / "ais" / name).parent.mkdir(parents=True, exist_ok=True)
        frame.to_csv(path, index=False)
    tables = materialise(make_home(root, settings=settings), (ais.ais_files, ais.ais_positions))
    return tables["ais_positions"]["mmsi"].value_counts().to_dict(), tables["ais_files"]["message"].fillna("").tolist()


def listed(mmsi=SHIP, more=""):
    return f"[[vessels]]\nmmsi = {mmsi}\n{more}\n"


def test_a_track_goes_to_the_ship_of_its_folder_number_or_name(tmp_path):
    def on(day):
        return UNNAMED.assign(time=UNNAMED["time"] + timedelta(days=day))

    files = {
        "a.csv": pd.concat([on(1).assign(name="M/V ANE LAESOE"), on(1).assign(name="Stranger")]),
        "b.csv": on(2).assign(imo=f"IMO{IMO}"),
        "Ane Læsø/2022/c.csv": on(3),
        f"{SHIP} ferry/d.csv": on(4).assign(vessel_id="ab12"),
        "e.csv": on(5),
        f"{SHIP}/f.csv": pd.concat([on(6).assign(vessel_id="ab12"), on(7).assign(vessel_id="cd34")]),
    }
    ships, messages = filed(tmp_path, files, listed(more=f'name = "Ane Læsø"\nimo = {IMO}'))
    assert ships == {SHIP: 4 * len(UNNAMED)}
    for words in ("lacks were left out: Stranger", "e.csv: it has no MMSI column", "tells of several (ab12, cd34)"):
        assert sum(words in message for message in messages) == 1


def test_naming_a_ship_reads_again_only_the_files_that_need_her_name(tmp_path, monkeypatch):
    files = {"a.csv": track(start=LATER), "b.csv": UNNAMED.assign(name="Ane")}
    assert "lists no ship called Ane" in filed(tmp_path, files, listed())[1][1]
    opened, list_members = [], ingest.list_members
    monkeypatch.setattr(ingest, "list_members", lambda path: opened.append(path.name) or list_members(path))
    assert filed(tmp_path, {}, listed(more='name = "Ane"'))[0] == {SHIP: 24}
    assert opened == ["b.csv"]


def test_an_imo_number_sent_in_one_file_names_the_ship_in_another(tmp_path):
    files = {"a.csv": UNNAMED.assign(imo=IMO), "b.csv": track(start=LATER).assign(**HULL)}
    assert filed(tmp_path, files, listed()) == ({SHIP: 24}, ["", ""])


def test_a_former_mmsi_is_filed_under_the_present_one(tmp_path):
    files = {"a.csv": pd.concat([track(mmsi=OTHER), track(start=LATER)])}
    assert filed(tmp_path, files, listed(more=f"former_mmsi = [{OTHER}]"))[0] == {SHIP: 24}


DOCKED = 'events = [{ date = 2022-01-01, kind = "dry-dock" }]'


@pytest.mark.parametrize(
    ("second", "settings", "expected"),
    [
        ({"length": 181}, "", {SHIP: 24}),
        ({}, listed(OTHER), {OTHER: 24}),
        ({}, listed() + listed(OTHER, DOCKED), {OTHER: 24}),
        ({}, listed(more=DOCKED) + listed(OTHER, DOCKED), {SHIP: 12, OTHER: 12}),
        ({"length": 9}, listed(), {SHIP: 12}),
        ({"length": 9}, "", {SHIP: 12, OTHER: 12}),
        ({"time": track()["time"]}, "", {SHIP: 12, OTHER: 12}),
    ],
    ids=["one hull", "one listed", "the one with events", "both with events", "her tender", "another size", "at once"],
)
def test_mmsis_are_joined_by_imo_number_only_if_they_can_be_one_hull(tmp_path, second, settings, expected):
    files = {"a.csv": track().assign(**HULL), "b.csv": track(start=LATER, mmsi=OTHER).assign(**HULL | second)}
    assert filed(tmp_path, files, settings)[0] == expected


def test_a_stated_imo_number_takes_in_the_old_mmsi_but_not_a_tender(tmp_path):
    tender = track(start=LATER, mmsi=OTHER + 1).assign(**HULL | {"length": 9})
    files, stated = {"a.csv": pd.concat([track(mmsi=OTHER).assign(**HULL), tender])}, listed(more=f"imo = {IMO}")
    assert filed(tmp_path / "never heard", files, stated)[0] == {SHIP: 12}
    assert filed(tmp_path / "heard", {"a.csv": pd.concat([track(start=LATER), tender])}, stated)[0] == {SHIP: 12}


def test_a_later_file_joins_a_month_that_was_already_made(tmp_path):
    later = track(start=START + timedelta(days=40), mmsi=OTHER).assign(**HULL)
    assert filed(tmp_path, {"b.csv": later})[0] == {OTHER: 12}
    assert filed(tmp_path, {"a.csv": track().assign(**HULL)})[0] == {SHIP: 24}


@pytest.mark.parametrize(
    ("vessels", "words"),
    [
        ([{"mmsi": SHIP, "imo": IMO + 1}], "check digit"),
        ([{"mmsi": SHIP, "former_mmsi": [OTHER]}, {"mmsi": OTHER}], f"MMSI {OTHER} is claimed by two ships"),
        ([{"mmsi": SHIP, "imo": IMO}, {"mmsi": OTHER, "imo": IMO}], f"IMO {IMO} is claimed by two ships"),
    ],
)
def test_identities_that_cannot_be_true_are_refused(vessels, words):
    with pytest.raises(ValidationError, match=words):
        Fleet(first_month="2022-01", vessels=vessels)
