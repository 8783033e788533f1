"""Stand-ins for the two services: a loopback Climate Data Store, and a `subset` with the toolbox's signature."""

import inspect
import json
import threading
import time
from datetime import UTC, datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np

from hullwise.months import Month
from hullwise.weather.variables import ATMOSPHERE, WAVES
from tests.weather.made import dataset, hours

KEY = "0f1e2d3c-secret-token"
PASSWORD = "pass word&42"
FEBRUARY = Month(2021, 2)
LATER = datetime(2023, 6, 1)
_NAMES = {variable.request_name: variable.netcdf_name for variable in ATMOSPHERE + WAVES}


def _axes(south, north, west, east):
    return np.linspace(north, south, 3), np.linspace(west, east, 3)


class ClimateDataStore(ThreadingHTTPServer):
    """`faults` lists, by route, the replies to give before the right one; `on_request` may return one.

    `alter` changes the data.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/api"
        self.requests, self.faults, self.cancelled = [], {}, 0
        self.status, self.expver, self.alter, self.content = "successful", "0001", lambda data: data, b""
        self.notices, self.starts, self.on_request = [], [], lambda route: None
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def prepare(self, request):
        self.requests.append(request)
        north, west, south, east = request["area"]
        time = hours(f"{request['year'][0]}-{request['month'][0]}-{request['day'][0]}", 24 * len(request["day"]))
        data = dataset(time, *_axes(south, north, west, east), [_NAMES[name] for name in request["variable"]])
        data = self.alter(data.assign_coords(expver=("valid_time", [self.expver] * len(time))))
        self.content = data if isinstance(data, bytes) else bytes(data.to_netcdf(engine="scipy"))

    def handle_error(self, request, client_address):
        """Clients hang up on purpose."""


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        store, path = self.server, self.path.partition("?")[0]
        route = path.rpartition("/")[2]
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fault = store.faults[route].pop(0) if store.faults.get(route) and self.command != "HEAD" else None
        fault = fault or store.on_request(route)
        if isinstance(fault, tuple):
            return self.send(fault[0], {"title": fault[1]})
        if route == "file":
            store.starts.append(start := int(self.headers.get("Range", "bytes=0-")[6:-1]))
            return self.send(206 if start else 200, store.content[start:], fault, start)
        if route != "messages" and self.headers["PRIVATE-TOKEN"] != KEY:
            return self.send(401, {"title": f"token {self.headers['PRIVATE-TOKEN']} is not valid"})
        if route == "execution":
            store.prepare(json.loads(body)["inputs"])
        store.cancelled += self.command == "DELETE"
        result = {"href": f"{store.url}/file", "file:size": len(store.content), "type": "application/netcdf"}
        job = f"{store.url}/retrieve/v1/jobs/job"
        replies = {
            "messages": {"messages": store.notices},
            "execution": {"links": [{"rel": "monitor", "href": job}]},
            "job": {"status": fault or store.status, "links": [{"rel": "self", "href": job}]},
            "results": {"asset": {"value": result}},
        }
        return self.send(200, replies.get(route, {}))

    do_GET = do_POST = do_HEAD = do_DELETE = answer

    def send(self, status, content, fault=None, start=0):
        content = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(content)))
        if start:
            self.send_header("Content-Range", f"bytes {start}-{start + len(content) - 1}/{start + len(content)}")
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content[:1000] if fault else content)
            time.sleep(3 if fault == "stall" else 0)

    def log_message(self, *arguments):
        pass


@cache
def _signature():
    import copernicusmarine

    return inspect.signature(copernicusmarine.subset)


class Subset:
    """`alter` changes the data, or raises. Daily datasets are stamped at the start of the day."""

    def __init__(self):
        self.calls, self.alter, self.signature = [], lambda data, call: data, _signature()

    def __call__(self, **arguments):
        call = SimpleNamespace(**self.signature.bind(**arguments).arguments)
        self.calls.append(call)
        step = np.timedelta64(24 if "P1D" in call.dataset_id else 1, "h")
        # As the toolbox does, which takes a time without a zone for the machine's.
        start, end = (t.astimezone(UTC).replace(tzinfo=None) for t in (call.start_datetime, call.end_datetime))
        time = np.arange(np.datetime64(start), np.datetime64(end) + 1, step)
        axes = _axes(call.minimum_latitude, call.maximum_latitude, call.minimum_longitude, call.maximum_longitude)
        data = self.alter(dataset(time, *axes, call.variables, "time") / 100, call)
        if data is None:
            return None
        path = call.output_directory / call.output_filename
        data.expand_dims(depth=[0.494], axis=1).to_netcdf(path, engine="scipy")
        return SimpleNamespace(file_path=path)
