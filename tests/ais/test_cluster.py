import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from hullwise.errors import HullwiseError
from hullwise.settings import ClusterSettings
from resources import cluster
from tests.ais.made import START, make_home, materialise, northwards, text, zipped

distributed = pytest.importorskip("distributed")

DAYS = [text(northwards(200, start=START + timedelta(days=day))) for day in range(8)]
FILES = {
    "month.zip": zipped({f"{day}.csv": content for day, content in enumerate(DAYS[:6])}),
    "overlap.zip": zipped({"5.csv": DAYS[5]}),
    "plain.csv": DAYS[6],
    "cut.zip": zipped({"7.csv": DAYS[7]})[:-9],
    "text.txt": b"not AIS",
}

# Loaded by each worker. Once `stall` exists, the next worker to write a day signs it and hangs with the day half done.
PRELOAD = """
import os, time
from pathlib import Path
from hullwise.ais import _text

folder, write_days = Path(__file__).parent, _text.write_days

def watched(*arguments):
    written = write_days(*arguments)
    (folder / f"worked-{os.getpid()}").touch()
    try:
        (folder / "stall").rename(folder / f"stalled-{os.getpid()}")
    except FileNotFoundError:
        time.sleep(0.1)
        return written
    time.sleep(600)

_text.write_days = watched
"""


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as started:
        yield started.scheduler_address


@pytest.fixture
def two_workers(scheduler, tmp_path):
    (preload := tmp_path / "watch.py").write_text(PRELOAD)
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler, "--host", "127.0.0.1", "--nthreads", "1"]
    command += ["--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command += ["--local-directory", str(tmp_path / "dask"), "--preload", preload.stem]
    paths = os.pathsep.join([str(tmp_path), str(Path(cluster.__file__).parents[1])])
    started = [subprocess.Popen(command, env=os.environ | {"PYTHONPATH": paths}) for _ in range(2)]
    try:
        with distributed.Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)
        yield {worker.pid: worker for worker in started}
    finally:
        for worker in started:
            worker.kill()
            worker.wait()


def signed(folder, word):
    return {int(path.name.partition("-")[2]) for path in folder.glob(f"{word}-*")}


def test_two_workers_give_the_tables_of_this_machine_even_if_one_is_killed(tmp_path, scheduler, two_workers):
    expected = materialise(make_home(tmp_path / "local", FILES))
    assert expected["ais_files"]["status"].tolist() == ["refused", "ok", "ok", "ok", "refused"]
    setting = f'[cluster]\nscheduler = "{scheduler}"'

    together = materialise(make_home(tmp_path / "both", FILES, setting))
    assert signed(tmp_path, "worked") == set(two_workers)

    (tmp_path / "stall").touch()
    with ThreadPoolExecutor(1) as background:
        run = background.submit(materialise, make_home(tmp_path / "killed", FILES, setting))
        while not (stalled := signed(tmp_path, "stalled")) and not run.done():
            time.sleep(0.05)
        two_workers[stalled.pop()].kill()
        survived = run.result()

    for name, table in expected.items():
        assert_frame_equal(together[name], table, check_exact=True)
        assert_frame_equal(survived[name], table, check_exact=True)
    assert len(list((tmp_path / "killed/store/intake/ais").glob("*/2*.parquet*"))) == 8

    unshared = cluster.workers(ClusterSettings(scheduler=scheduler), tmp_path / "absent")
    with pytest.raises(HullwiseError, match=r"cannot see .*absent.*same path"), unshared as pool:
        pool.map(abs, [-1])


def test_a_scheduler_without_workers_names_the_cure(tmp_path, scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "WORKER_WAIT_S", 0.2)
    with pytest.raises(HullwiseError, match=r"has no workers.*dask worker"):
        materialise(make_home(tmp_path, FILES, f'[cluster]\nscheduler = "{scheduler}"'))


def test_a_dead_scheduler_matters_only_when_there_is_work(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_WAIT_S", 0.3)
    files = {"plain.csv": DAYS[0]}
    materialise(make_home(tmp_path, files))
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        setting = f'[cluster]\nscheduler = "tcp://127.0.0.1:{own.getsockname()[1]}"'
        assert len(materialise(make_home(tmp_path, files, setting))["ais_positions"]) == 200
        with pytest.raises(HullwiseError, match=r"does not answer.*remove `scheduler`"):
            materialise(make_home(tmp_path, {"new.csv": DAYS[1]}, setting))


def test_local_workers_run_at_once(tmp_path):
    meeting = threading.Barrier(3, timeout=60)
    with cluster.workers(ClusterSettings(local_workers=3), tmp_path) as pool:
        assert sorted(pool.map(lambda _: meeting.wait(), range(3))) == [0, 1, 2]
