import subprocess
import sys
from pathlib import Path

import pytest

from orchestration.cli import main
from orchestration.reference_pages import PAGES
from resources.home import Home
from tests.homes import copy_home, run_well, sql, without_event_history


@pytest.fixture
def command(capsys):
    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return call


def test_help_imports_nothing_heavy():
    script = "import sys; from orchestration.cli import main; main([]); print(*sys.modules)"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "lifetime" in printed
    assert not {"dagster", "pandas", "numpy", "pydantic"} & set(printed.split())


def test_a_new_home_checks_and_runs_with_no_data(command, tmp_path):
    assert command("init", tmp_path)[0] == 0
    assert command("check", tmp_path)[0] == 0
    assert not (tmp_path / "store").exists()
    assert "no ships yet" in run_well(without_event_history(tmp_path)).stdout
    status, printed = command("init", tmp_path)
    assert (status, "left as it is" in printed) == (1, True)


def test_every_example_in_a_new_fleet_toml_is_valid(command, tmp_path):
    command("init", tmp_path)
    lines = (tmp_path / "fleet.toml").read_text().splitlines()
    examples = [line.removeprefix("# ") for line in lines if " = " in line or line.startswith(("# [", "# ]"))]
    (tmp_path / "fleet.toml").write_text("\n".join(examples))
    fleet = Home.open(tmp_path).fleet()
    assert (len(fleet.vessels[0].events), fleet.era5.download, fleet.prices.carbon_per_t) == (2, True, 70)


def test_check_names_bad_files_and_missing_credentials(command, tmp_path, monkeypatch):
    for name in "CDSAPI_URL", "CDSAPI_KEY":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "absent"))
    command("init", tmp_path)
    (tmp_path / "fleet.toml").write_text('first_month = "2021-01"\n[era5]\ndownload = true\n')
    (tmp_path / "inbox" / "lost.csv").write_text("a,b\n")
    (tmp_path / "inbox" / "ais" / "list.csv").write_text("milk,eggs\n1,2\n")
    status, printed = command("check", tmp_path)
    problems = [line for line in printed.splitlines() if line.startswith("PROBLEM")]
    assert status == 1
    assert [any(word in line for line in problems) for word in ("lost.csv", "list.csv", "cdsapirc")] == [True] * 3


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["run", "--until", "fuel_hourl"], "Did you mean fuel_hourly?"),
        (["run", "--from", "2022-01", "--to", "2021-01"], "Swap them"),
        (["run", "--to", "1999-01"], "months run from 2021-01"),
        (["query", "SELECT * FROM vesels"], "vessels"),
        (["query", "DROP TABLE vessels"], "read-only"),
        (["demo"], "is not a demo"),
    ],
)
def test_mistakes_get_a_cure(command, bare, arguments, expected):
    status, printed = command(arguments[0], bare.root, *arguments[1:])
    assert status == 1
    assert expected in printed


def test_a_folder_that_is_no_home(command, tmp_path):
    assert "hullwise init" in command("run", tmp_path / "nowhere")[1]
    assert not (tmp_path / "nowhere").exists()


def test_query_prints_a_table_or_csv(command, bare):
    statement = "SELECT 219000001 AS mmsi, NULL::DOUBLE AS loss, -1.5 AS step, '=1+1' AS name"
    assert command("query", bare.root, statement)[1].split()[4:] == ["219000001", "NULL", "-1.5", "=1+1"]
    assert command("query", bare.root, statement, "--csv")[1].splitlines()[1] == "219000001,,-1.5,'=1+1"


@pytest.mark.parametrize("page", PAGES)
def test_the_generated_pages_are_current(page):
    is_current = (Path(__file__).parents[2] / "docs" / page).read_text(encoding="utf-8") == PAGES[page]()
    assert is_current, "run `make docs`"


def test_hammershus_from_file_to_report(shared, tmp_path):
    home = without_event_history(copy_home(shared / "homes" / "hammershus", tmp_path / "home"))
    assert "reports/219026000.html" in run_well(home).stdout
    assert sql(home, "SELECT count(*), sum(rows) FROM lineage WHERE asset = 'fused_hourly'") == [(12, 7996)]
    assert sql(home, "SELECT count(*) FROM fused_hourly") == sql(home, "SELECT count(*) FROM fuel_hourly") == [(7996,)]
    for table in "speed_scores", "speed_loss", "lifetime_strategies", "cleaning_advice":
        assert sql(home, f"SELECT DISTINCT mmsi FROM {table}") == [(219026000,)]
    assert "Hammershus" in (home / "reports" / "219026000.html").read_text(encoding="utf-8")
    assert "Nothing to do" in run_well(home).stdout
