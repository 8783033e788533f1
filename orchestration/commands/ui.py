"""`hullwise ui`: Dagster's web server and daemon for one home, and its reports, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import requests

from hullwise.errors import HullwiseError
from hullwise.settings import Fleet
from orchestration.commands.report_server import serving
from resources.files import write_text
from resources.home import Home
from resources.instance import dagster_home, open_instance

_HOST = "127.0.0.1"
_WORKSPACE = """\
load_from:
  - python_module:
      module_name: orchestration.definitions
      attribute: definitions
      location_name: hullwise
"""


def run(path: Path, port: int, reports_port: int | None = None) -> int:
    """The reports get any free port unless `reports_port` names one."""
    home = Home.open(path)
    with _listen("--port", port):
        listener = socket.create_server((_HOST, 0)) if reports_port is None else _listen("--reports-port", reports_port)
    open_instance(home).dispose()
    write_text(home.dagster_dir / "workspace.yaml", _WORKSPACE)
    log_file = home.dagster_dir / "ui.log"
    log_file.write_text("Dagster reads a copy of dagster.yaml, and will warn that it does not use the file itself.\n")
    loaded = home.fleet()
    print("Starting the Dagster UI...", flush=True)
    # A background job inherits an ignored SIGINT, and Dagster would then ignore SIGTERM too.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    # Dagster puts its working folder first on the import path, where another `assets` package would hide ours.
    with (
        serving(home.reports, listener) as report_url,
        dagster_home(home) as settings,
        log_file.open("a") as log,
        subprocess.Popen(
            [sys.executable, "-m", "dagster", "dev", "--host", _HOST, "--port", str(port)],
            cwd=home.dagster_dir,
            env=os.environ
            | {"DAGSTER_HOME": str(settings), "HULLWISE_HOME": str(home.root), "HULLWISE_REPORT_URL": report_url},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
        ) as server,
    ):
        try:
            while server.poll() is None and not _answers(port):
                time.sleep(0.25)
            if server.poll() is None:
                print(f"The UI is at http://{_HOST}:{port} and watches {home.inbox}. Ctrl-C stops it.")
                print(f"The fleet report is at {report_url}", flush=True)
            while server.poll() is None:
                time.sleep(1)
                loaded = _reload_if_changed(home, port, loaded)
        except KeyboardInterrupt:
            print("\nStopping the UI.", flush=True)
            return 0
        finally:
            server.terminate()
    raise HullwiseError(f"The Dagster UI stopped by itself. {log_file} says why.")


def _reload_if_changed(home: Home, port: int, loaded: Fleet) -> Fleet:
    """Settings are part of the assets' versions, so the UI shows what they made stale only once it has loaded them."""
    with suppress(HullwiseError, OSError), requests.Session() as session:
        if (fleet := home.fleet()) != loaded:
            session.trust_env = False  # No proxy for loopback.
            reload = {
                "query": 'mutation { reloadRepositoryLocation(repositoryLocationName: "hullwise") { __typename } }'
            }
            session.post(f"http://{_HOST}:{port}/graphql", json=reload, timeout=120).raise_for_status()
            return fleet
    return loaded


def _listen(flag: str, port: int) -> socket.socket:
    if not 0 < port < 65536:
        raise HullwiseError(f"{flag} {port} is not a port. Choose one from 1024 to 65535.")
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        raise HullwiseError(
            f"Port {port} cannot be used ({os.strerror(error.errno or 0)}). Try {flag} {port + 1}."
        ) from None


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
