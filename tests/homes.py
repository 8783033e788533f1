"""Making, running and comparing homes, as a user would."""

import shutil
import stat
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pandas as pd

from hullwise.schema import all_tables

HULLWISE = [str(Path(sys.executable).with_name("hullwise"))]


def hullwise(*arguments, **options):
    return subprocess.run([*HULLWISE, *map(str, arguments)], capture_output=True, text=True, timeout=800, **options)


def run_well(home, *arguments):
    result = hullwise("run", home, *arguments)
    assert result.returncode == 0, result.stderr
    assert "Traceback" not in result.stderr
    return result


def without_event_history(home):
    """Writing Dagster's events to SQLite takes a third of a small run. The tests of the UI and sensors keep them."""
    (home / "dagster").mkdir(exist_ok=True)
    (home / "dagster" / "dagster.yaml").write_text(
        "event_log_storage: {module: dagster._core.storage.event_log, class: InMemoryEventLogStorage}"
    )
    return home


def copy_home(source, target, inputs_only=False):
    results = ("store", "warehouse.duckdb", "reports") if inputs_only else ()
    shutil.copytree(source, target, ignore=shutil.ignore_patterns("dagster", *results))
    for path in [target, *target.rglob("*")]:
        path.chmod(path.stat().st_mode | stat.S_IWUSR)
    return target


def sql(home, statement):
    with duckdb.connect(str(home / "warehouse.duckdb"), read_only=True) as connection:
        return connection.sql(statement).fetchall()


def lineage(home):
    rows = sql(home, "SELECT asset, strftime(month, '%Y-%m'), run_id FROM lineage")
    return {(asset, month): run for asset, month, run in rows}


def remade(home, before):
    """The months of each asset that were made since `before` was taken from `lineage`."""
    found = {}
    for (asset, month), run in lineage(home).items():
        if before.get((asset, month)) != run:
            found.setdefault(asset, set()).add(month)
    return found


def tables(home, names=None):
    with duckdb.connect(str(home / "warehouse.duckdb"), read_only=True) as connection:
        return {name: connection.sql(f"FROM {name} ORDER BY ALL").df() for name in names or all_tables()}


def assert_same_tables(home, reference, names=None):
    found = tables(home, names)
    for name, expected in tables(reference, names).items():
        pd.testing.assert_frame_equal(found[name], expected, obj=name, rtol=1e-9)


@contextmanager
def warehouse_held(home, read_only):
    """Another process keeps the warehouse open."""
    script = (
        f"import duckdb, sys; held = duckdb.connect(sys.argv[1], read_only={read_only}); print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, str(home / "warehouse.duckdb")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline() == b"\n"
        try:
            yield
        finally:
            holder.communicate(b"\n")
