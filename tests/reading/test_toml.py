import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.errors import InputError
from hullwise.events import Event
from hullwise.reading.toml import load_model
from hullwise.settings import Fleet

CLEAN = 'first_month = "2021-01"\n\n[[vessels]]\nmmsi = 219000734\nname = "Ane Læsø"\n'


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("toml") / "fleet.toml"

    def load(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_model(path, Fleet)

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_editor_gives_the_same_settings(load, encoding, line_end):
    assert load(CLEAN.replace("\n", line_end).encode(encoding)).vessels[0].name == "Ane Læsø"


def test_text_from_a_web_page_and_mixed_encodings(load):
    assert load("```toml\n" + CLEAN.replace(" =", "\xa0=") + "```\n") == load(CLEAN)
    assert load(CLEAN.encode().replace("æ".encode(), b"\xe6")) == load(CLEAN)


def test_another_code_page_is_not_garbled(load):
    with pytest.raises(InputError, match=r"line 5.*UTF-8"):
        load(CLEAN.replace("Ane Læsø", "Волга").encode("cp1251"))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("beam_m = 12,5", "line 6.*decimal point"),
        ("beam_m = 12 m", "line 6.*Leave out the unit"),
        ("type = tanker", 'line 6.*"tanker"'),
        ("type = “tanker”", "straight quotes"),
        ("simulated = True", "lower case"),
        ("mmsi = 219000735", "Give it once"),
        ('speed_power_curves = "C:\\data\\x.csv"', "forward slashes"),
        ("events = [{ date = 30/06/2021 }]", "YYYY-MM-DD"),
        ("bean_m = 12", "line 6.*Did you mean `beam_m`"),
        ("Beam = 12", "Did you mean `beam_m`"),
        ('time_zone = "UTC"', "wrong section.*vessels.log"),
        ('first_month = "2021-01"', "at the top"),
        ("installed_power_kw = 8200000", "8200000, which is not plausible.*unit"),
        ('beam_m = "wide"', "must be a number"),
        ('[vessels.log]\ndate_order = "dayfirst"', 'line 7.*Did you mean "day-first"'),
        ('[vessels.log]\ntime_zone = "Copenhagen"', 'Did you mean "Europe/Copenhagen"'),
        ('[vessels.log.columns]\nstw = "LOG"', "Did you mean `stw_kn`"),
        ('[vessels.log.columns]\nLOG = "stw_kn"', "other way round"),
        ('[vessels.log.columns]\nstw_kn = { header = "LOG", unit = "kW" }', "not a unit.*kn, m/s"),
        ('[vessels.log.columns]\nstw_kn = { heder = "LOG" }', "Did you mean `header`"),
        ("[[vessels.log]]", "single brackets"),
        ("x = " + "[" * 5000, "nested too deeply"),
    ],
)
def test_a_mistake_is_named_with_its_cure(load, line, message):
    with pytest.raises(InputError, match=message):
        load(CLEAN + line + "\n")


def test_all_problems_are_listed_at_once_with_their_lines(load):
    second = '[[vessels]]\nmmsi = 5\nevents = [\n  { date = 2021-01-01, kind = "dry-dock" },\n  { kind = "wash" },\n]\n'
    with pytest.raises(InputError) as caught:
        load(CLEAN.replace("first_month", "frist_month") + second)
    lines = str(caught.value).splitlines()
    assert "4 settings are wrong" in lines[0]
    assert [line.split()[1].strip(":") for line in lines[1:]] == ["1", "7", "10", "10"]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load_model(tmp_path / "fleet.toml", Fleet)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.binary(max_size=6) | st.sampled_from([b"[", b"{}", b"\n[a]"]))
def test_damaged_settings_load_or_are_refused_in_words(load, at, cut, junk):
    data = CLEAN.encode()
    try:
        assert load(data[:at] + junk + data[at + cut :]).first_month
    except InputError as error:
        assert error.cure


@pytest.mark.parametrize(
    ("spelling", "kind"),
    [("Dry docking", "dry-dock"), ("Hull_Cleaning", "hull-cleaning"), ("Propeller polishing", "propeller-cleaning")],
)
@pytest.mark.parametrize("date", ["2021-06-30", "2021/6/30", "2021-06-30T14:00", datetime.datetime(2021, 6, 30, 14)])
def test_events_take_ordinary_spellings(spelling, kind, date):
    assert Event(date=date, kind=spelling) == Event(date=datetime.date(2021, 6, 30), kind=kind)


@pytest.mark.parametrize("date", ["01/02/2021", "2021-02-30", 2021, 20210630])
def test_an_unclear_event_date_is_refused(date):
    with pytest.raises(ValueError, match="YYYY-MM-DD"):
        Event(date=date, kind="dry-dock")
