"""What users install, and what they stored with earlier releases."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pyarrow.parquet as pq

from tests.homes import hullwise, run_well, sql

CHECKOUT = Path(__file__).parents[2]


def test_the_wheel_runs_outside_the_checkout(fresh, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed := tmp_path / "installed")
        names = wheel.namelist()
    packages = {name.split("/")[0] for name in names if ".dist-info" not in name}
    assert packages == {"hullwise", "resources", "assets", "orchestration"}
    assert any(name.startswith("hullwise/report/templates/") for name in names)
    (tmp_path / "assets").mkdir()
    (tmp_path / "assets" / "__init__.py").write_text("raise SystemExit('the wrong assets')")
    result = hullwise(
        "run", fresh, "--until", "ais_hourly", cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(installed)}
    )
    assert result.returncode == 0, result.stderr
    assert sql(fresh, "SELECT count(DISTINCT mmsi) FROM ais_hourly") == [(2,)]


def test_a_version_1_home_opens_whole_and_runs(tmp_path):
    with zipfile.ZipFile(CHECKOUT / "tests" / "fixtures" / "home-v1.zip") as fixture:
        fixture.extractall(tmp_path)
    stored = {}
    for file in (tmp_path / "store").glob("*/*.parquet"):
        rows, _ = stored.get(file.parent.name, (0, None))
        stored[file.parent.name] = rows + pq.read_metadata(file).num_rows, pq.read_schema(file).names
    assert hullwise("query", tmp_path, "SELECT 1").returncode == 0
    assert len(stored) > 40
    for table, (rows, columns) in stored.items():
        listed = ", ".join(f'"{name}"' for name in columns)
        assert len(sql(tmp_path, f"SELECT {listed} FROM {table}")) == rows, table
    run_well(tmp_path)
    assert sql(tmp_path, "SELECT count(*) FROM fused_hourly") == [(stored["fused_hourly"][0],)]
    assert sql(tmp_path, "SELECT note FROM my_notes") == [("kept",)]
    for table in "hull_condition", "cleaning_advice WHERE next_step IS NOT NULL AND baseline IS NOT NULL":
        assert sql(tmp_path, f"FROM {table}"), table
