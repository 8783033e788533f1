"""Each fault ends with the same tables as an undisturbed run."""

import hashlib
import resource
import signal
import subprocess
import sys

import pytest

from assets.catalogue import with_ancestors
from hullwise.simulate.demo import make_fleet_home
from tests.homes import (
    HULLWISE,
    assert_same_tables,
    copy_home,
    hullwise,
    run_well,
    sql,
    warehouse_held,
    without_event_history,
)

# The store and the planner treat every table alike, so most faults are tried on the first half of the chain.
HALF, HALF_TABLES = ("--until", "fuel_totals"), sorted(with_ancestors("fuel_totals"))

# Runs the command line, with `fault` striking at the nth file that is put in place, or the nth warehouse commit.
WITH_FAULT = """
import errno, os, signal, sys
import resources.warehouse
from orchestration.cli import main

fault, place, count = sys.argv[1], sys.argv[2], int(sys.argv[3])

def strike():
    global count
    count -= 1
    if count <= 0:
        if fault == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

if place == "rename":
    sys.addaudithook(lambda event, details: event == "os.rename" and "store" in str(details[1]) and strike())
else:
    insert_months = resources.warehouse.Warehouse._insert_months
    resources.warehouse.Warehouse._insert_months = lambda *given: (insert_months(*given), strike())
sys.exit(main(sys.argv[4:]))
"""

# What a backfill's run does: one month of some assets, in a process of its own.
ONE_MONTH_AT_A_TIME = """
import sys
import dagster as dg
from orchestration.graph import asset_definitions
from resources.home import Home
from resources.instance import open_instance

home = Home.open(sys.argv[1])
job = asset_definitions(home).resolve_implicit_global_asset_job_def()
with open_instance(home) as instance:
    for key in sys.argv[3:]:
        selection = [dg.AssetKey(name) for name in sys.argv[2].split(",")]
        job.execute_in_process(instance=instance, partition_key=key, asset_selection=selection)
"""


def run_with_fault(home, fault, place, count):
    command = [sys.executable, "-c", WITH_FAULT, fault, place, str(count), "run", str(home), *HALF]
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


def test_runs_killed_at_many_points_then_rerun(fresh, reference):
    for place, count in [("rename", 4), ("rename", 15), ("rename", 30), ("commit", 2)]:
        assert run_with_fault(fresh, "kill", place, count).returncode == -signal.SIGKILL
    run_well(fresh, *HALF)
    assert_same_tables(fresh, reference, HALF_TABLES)
    assert not list((fresh / "store" / ".scratch").glob("*/"))


def test_ctrl_c_stops_the_whole_run(fresh):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*HULLWISE, "run", fresh]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=as_in_a_terminal) as run:
        assert any("Reading inbox" in line for line in run.stderr)
        run.send_signal(signal.SIGINT)
        printed = run.stderr.read()
    assert (run.returncode, "Stopped." in printed, "Traceback" in printed) == (130, True, False)
    assert not (fresh / "reports").exists()


def test_a_full_disk(fresh, reference):
    def no_large_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (600_000, 600_000))

    for result in hullwise("run", fresh, preexec_fn=no_large_files), run_with_fault(fresh, "full", "rename", 25):
        assert result.returncode == 1
        assert "The disk is full" in result.stderr
        assert "Traceback" not in result.stderr
    run_well(fresh, *HALF)
    assert_same_tables(fresh, reference, HALF_TABLES)


def test_two_runs_at_once(fresh, reference):
    runs = [subprocess.Popen([*HULLWISE, "run", fresh, *HALF], stdout=subprocess.PIPE, text=True) for _ in range(2)]
    outputs = [run.communicate(timeout=600)[0] for run in runs]
    assert [run.returncode for run in runs] == [0, 0]
    assert sum("Nothing to do" in output for output in outputs) == 1
    assert_same_tables(fresh, reference, HALF_TABLES)


def test_eight_months_four_at_a_time_while_the_warehouse_is_held(tmp_path):
    make_fleet_home(calm := tmp_path / "calm", ships=1, months=8)
    busy = copy_home(calm, tmp_path / "busy")
    run_well(calm, "--until", "fused_hourly")
    assert hullwise("query", busy, "SELECT 1").returncode == 0
    waves = [("ais_positions,era5_grid,cmems_grid", True), ("ais_hourly,fused_hourly", False)]
    for assets, read_only in waves:
        with warehouse_held(busy, read_only):
            workers = [
                subprocess.Popen(
                    [sys.executable, "-c", ONE_MONTH_AT_A_TIME, busy, assets]
                    + [f"2023-{month:02d}-01" for month in range(first, 9, 4)],
                    stderr=(tmp_path / f"worker-{first}.log").open("w"),
                )
                for first in range(1, 5)
            ]
            assert [worker.wait(timeout=600) for worker in workers] == [0] * 4
        assert "open in another program" in (tmp_path / "worker-1.log").read_text()
    assert hullwise("query", busy, "SELECT 1").returncode == 0
    assert sql(busy, "SELECT count(DISTINCT month(time)) FROM fused_hourly") == [(8,)]
    assert_same_tables(busy, calm, ["ais_files", "ais_positions", "ais_hourly", "era5_grid", "fused_hourly"])


@pytest.mark.parametrize("damage", ["deleted", "not a database", "cut", "overwritten inside"])
def test_a_deleted_or_damaged_warehouse(finished, reference, damage):
    file = finished / "warehouse.duckdb"
    content = file.read_bytes()
    file.unlink()
    third = len(content) // 3
    if damage != "deleted":
        broken = {
            "cut": content[:third],
            "overwritten inside": content[:third] + b"\xab" * third + content[2 * third :],
        }
        file.write_bytes(broken.get(damage, b"hello"))
    assert "Nothing to do" in run_well(finished).stdout
    assert_same_tables(finished, reference)
    assert len(list(finished.glob("warehouse.damaged-*.duckdb"))) == (damage != "deleted")


def test_a_home_moved_to_an_odd_path(finished, reference, tmp_path):
    moved = finished.rename(tmp_path / 'Søren\'s "flåde" [été] 100%')
    assert "Nothing to do" in run_well(moved).stdout
    assert_same_tables(moved, reference)
    for made in "intake", "ais_positions", "era5_grid", "fused_hourly":
        (moved / "store" / made).rename(tmp_path / made)
    run_well(moved, "--until", "fused_hourly")
    assert_same_tables(moved, reference)


def test_a_cut_archive_and_grid_are_named_and_replacing_them_heals(fresh, reference):
    archive, grid = sorted((fresh / "inbox" / "ais").iterdir())[1], sorted((fresh / "inbox" / "weather").iterdir())[0]
    whole = {path: path.read_bytes() for path in (archive, grid)}
    for path, content in whole.items():
        path.write_bytes(content[: len(content) // 2])
    result = hullwise("run", fresh, "--until", "fuel_hourly")
    assert result.returncode == 1
    assert archive.name in result.stderr
    assert grid.name in result.stderr
    assert "Traceback" not in result.stderr
    assert sql(fresh, "SELECT DISTINCT month(time) FROM fuel_hourly ORDER BY 1") == [(1,), (3,)]
    for path, content in whole.items():
        path.write_bytes(content)
    run_well(fresh, *HALF)
    assert_same_tables(fresh, reference, HALF_TABLES)


def test_a_removed_input_takes_its_rows_with_it(finished, reference, tmp_path):
    without = without_event_history(copy_home(reference, tmp_path / "without", inputs_only=True))
    for home in finished, without:
        sorted((home / "inbox" / "ais").iterdir())[-1].unlink()
        next((home / "inbox" / "logs").glob("*/*")).unlink()
        run_well(home)
    assert sql(finished, "SELECT max(month(time)), (SELECT count(*) FROM ship_log) FROM fuel_hourly") == [(2, 0)]
    assert_same_tables(finished, without)


@pytest.mark.parametrize("command", [["run"], ["check"], ["ui"], ["query", "SELECT 1"]])
def test_a_newer_store_is_refused_untouched(finished, command):
    def contents():
        return {path: path.is_file() and hashlib.sha1(path.read_bytes()).digest() for path in finished.rglob("*")}

    (finished / "store" / "format.json").write_text('{"version": 2}')
    before = contents()
    result = hullwise(command[0], finished, *command[1:])
    assert result.returncode == 1
    assert "format version 2" in result.stderr
    assert "Upgrade Hullwise" in result.stderr
    assert contents() == before
