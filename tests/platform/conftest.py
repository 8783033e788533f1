import os
import shutil

import pytest
from filelock import FileLock

from hullwise.simulate.demo import make_fleet_home
from resources.home import Home
from tests.homes import copy_home, run_well, without_event_history


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """A small simulated home after one undisturbed run, shared by all test workers. Never change it."""
    base = tmp_path_factory.getbasetemp()
    root = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "reference"
    with FileLock(f"{root}.lock"):
        if not (root / "reports" / "index.html").exists():
            shutil.rmtree(root, ignore_errors=True)
            make_fleet_home(root, ships=2, months=3)
            run_well(root)
    return root


@pytest.fixture
def finished(reference, tmp_path):
    return without_event_history(copy_home(reference, tmp_path / "home"))


@pytest.fixture
def fresh(reference, tmp_path):
    return copy_home(reference, tmp_path / "home", inputs_only=True)


@pytest.fixture
def bare(tmp_path):
    """A home with no ships and no files."""
    (tmp_path / "fleet.toml").write_text('first_month = "2021-01"\n')
    return Home.open(tmp_path)
