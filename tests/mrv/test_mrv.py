import pytest
from pytest import approx

from assets.mrv import mrv_files, mrv_reports
from hullwise.errors import InputError
from hullwise.mrv.read import read_mrv
from resources.home import Home
from tests.mrv.made import SINCE_2024, UNTIL_2023, workbook


@pytest.mark.parametrize("layout", [UNTIL_2023, SINCE_2024])
def test_both_layouts_give_the_ships_own_figures(tmp_path, layout):
    (report,) = read_mrv(workbook(tmp_path / "a.xlsx", {"2023": [{}]}, layout)).itertuples()
    assert (report.imo, report.year, report.name, report.type) == (9000003, 2023, "INVENTED", "container")
    assert (report.distance_nm, report.berth_fuel_t, report.at_sea_fuel_kg_nm) == approx((50_000, 500, 90))


def test_words_for_numbers_stay_missing(tmp_path):
    idle = {"fuel": 0, "co2": 0, "berth": 0, "per_mile": "Division by zero!", "type": "Other ship types"}
    reports = read_mrv(workbook(tmp_path / "a.xlsx", {"2023": [idle, {"imo": 9000015, "berth": "N/A"}]}))
    assert reports["distance_nm"].isna().tolist() == reports["type"].isna().tolist() == [True, False]
    assert reports["at_sea_fuel_kg_nm"].isna().all()


def test_a_full_report_wins_over_partial_ones_and_the_longest_of_those(tmp_path):
    parts = [{"imo": imo, "year": "2024 (1/1 - 30/6)", "fuel": t} for imo in (9000003, 9000015) for t in (900, 100)]
    sheets = {"2024 Full ERs": [{"year": 2024}], "2024 Partial ERs": parts}
    reports = read_mrv(workbook(tmp_path / "a.xlsx", sheets, SINCE_2024))
    assert reports[["year", "fuel_t", "is_partial"]].to_numpy().tolist() == [[2024, 5000, False], [2024, 900, True]]


@pytest.mark.parametrize(
    ("rows", "layout", "problem"),
    [
        ([{}], {"name": "Vessel"}, "no sheet has the header"),
        (
            [{}],
            UNTIL_2023 | {"fuel": "Total fuel consumption [kg]"},
            'sheet "2023", row 3: it has no column "Total fuel',
        ),
        ([{"fuel": "5.000,5"}], UNTIL_2023, "row 4: no row has"),
    ],
)
def test_other_workbooks_are_refused_with_the_place_and_the_cure(tmp_path, rows, layout, problem):
    with pytest.raises(InputError, match=rf"a\.xlsx.*{problem}.*mrv\.emsa"):
        read_mrv(workbook(tmp_path / "a.xlsx", {"2023": rows}, layout))


def test_the_inbox_keeps_the_latest_version_and_names_what_it_cannot_read(tmp_path):
    (tmp_path / "fleet.toml").write_text('first_month = "2023-01"\n')
    folder, home = tmp_path / "inbox/mrv", Home.open(tmp_path)
    newer = workbook(folder / "2023-v100-report.xlsx", {"2023": [{"fuel": 5100}]})
    workbook(folder / "2023-v99-report.xlsx", {"2023": [{}]})
    (folder / "cut.xlsx").write_bytes(newer.read_bytes()[:2000])
    (folder / "readme.txt").write_text("From EMSA")
    assert mrv_files(home, print)["status"].tolist() == ["ok", "ok", "refused", "skipped"]
    assert (mrv_reports(home)["fuel_t"].tolist(), home.misplaced_files()) == ([5100], [])
    newer.unlink()
    mrv_files(home, print)
    assert mrv_reports(home)["fuel_t"].tolist() == [5000]
