"""Dagster's settings wherever a home lies, runs that were killed, and the server of the reports."""

import http.client
import socket
import subprocess
import sys
import time
from types import SimpleNamespace
from urllib.parse import urlsplit

import dagster as dg
import psutil
import pytest
import yaml

from hullwise.errors import InputError
from orchestration.commands.report_server import serving
from orchestration.sensors import dead_run_sensor
from resources.home import Home
from resources.instance import open_instance, prepare_instance


@pytest.mark.parametrize("name", ["fleet [2023]", "my%20fleet?"])
def test_settings_and_history_belong_to_the_home_wherever_it_lies(tmp_path, monkeypatch, name):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (home := Home(tmp_path / "homes" / name)).dagster_dir.mkdir(parents=True)
    (home.dagster_dir / "dagster.yaml").write_text("concurrency: {runs: {max_concurrent_runs: 2}}\ntelemetry:\n")
    with open_instance(home) as instance:
        assert not instance.telemetry_enabled
        assert instance.get_concurrency_config().run_queue_config.max_concurrent_runs == 2
        assert instance.run_retries_enabled and not instance.run_retries_retry_on_asset_or_op_failure
    assert (home.dagster_dir / "history" / "runs.db").is_file()
    assert list(home.root.parent.iterdir()) == [home.root]


def test_the_checkouts_settings_are_those_of_a_home(bare, pytestconfig):
    checkout, home = (
        yaml.safe_load((folder / "dagster.yaml").read_text())
        for folder in (pytestconfig.rootpath, prepare_instance(bare))
    )
    assert all(checkout[part] == home[part] for part in ("telemetry", "concurrency", "run_retries"))


def test_broken_dagster_settings_are_named(bare):
    (prepare_instance(bare) / "dagster.yaml").write_text("telemetry:\n\tenabled: false\n")
    with pytest.raises(InputError, match=r"dagster\.yaml, line 2: .*delete it"):
        open_instance(bare)


@dg.job
def idle():
    pass


def begun(instance, status, pid=None):
    run = instance.create_run_for_job(idle, status=dg.DagsterRunStatus.STARTING)
    if pid:
        instance.report_dagster_event(dg.DagsterEvent("PIPELINE_START", "idle", pid=pid), run.run_id)
    if status == "CANCELING":
        instance.report_run_canceling(run)
    return run.run_id


def test_runs_are_ended_once_their_process_is_gone_and_not_before(bare, monkeypatch):
    def tick(*runs):
        dead_run_sensor(dg.build_sensor_context(instance=instance))
        return [instance.get_run_by_id(run).status.name for run in runs]

    with open_instance(bare) as instance:
        with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as worker:
            killed, cancelled = (begun(instance, status, worker.pid) for status in ("STARTED", "CANCELING"))
            alive, starting = begun(instance, "STARTED", psutil.Process().pid), begun(instance, "STARTING")
            assert tick(killed, cancelled) == ["STARTED", "CANCELING"]
            worker.kill()
        assert tick(killed, cancelled, alive, starting) == ["FAILURE", "CANCELED", "STARTED", "STARTING"]
        assert instance.get_run_by_id(killed).tags["dagster/will_retry"] == "true"
        # After a reboot, every process is younger than the runs, whatever its number.
        later = SimpleNamespace(create_time=lambda: time.time() + 60, status=lambda: psutil.STATUS_RUNNING)
        monkeypatch.setattr(psutil, "Process", lambda pid=None: later)
        assert tick(alive, starting) == ["FAILURE", "FAILURE"]


def test_nothing_but_the_reports_is_served(bare):
    def get(path, **headers):
        connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=30)
        connection.request("GET", path, headers=headers)
        reply = connection.getresponse()
        return reply.status, reply.read().decode()

    with serving(bare.reports, socket.create_server(("127.0.0.1", 0))) as address:
        assert "launch the job `refresh`" in get(urlsplit(address).path)[1]
        (bare.reports / "index.html").write_text("the fleet")
        (bare.reports / "link.html").symlink_to(bare.settings_file)
        assert get(urlsplit(address).path) == (200, "the fleet")
        for path in ("/fleet.toml", "/../fleet.toml", "/%2e%2e/fleet.toml", "/link.html", f"/{bare.settings_file}"):
            assert get(path)[0] == 404, path
        assert get("/index.html", Host="elsewhere.example")[0] == 400
