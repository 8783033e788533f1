"""Serves a home's `reports/` on loopback, since a page of the UI may not link to a file."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.responses import PlainTextResponse
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

_NO_REPORT = "There is no such report. If this home has not been run yet, launch the job `refresh`."


@contextmanager
def serving(reports: Path, listener: socket.socket) -> Iterator[str]:
    """Gives the address of the fleet's page. Nothing outside the folder is served, not even through a link."""
    reports.mkdir(exist_ok=True)
    application = Starlette(
        routes=[Mount("/", StaticFiles(directory=reports, html=True))],
        # Any web site could otherwise read the reports, by pointing a name of its own at loopback.
        middleware=[Middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])],
        exception_handlers={404: lambda _request, _error: PlainTextResponse(_NO_REPORT, 404)},
    )
    # Without that header, a browser may go on showing the report of an earlier run.
    server = uvicorn.Server(uvicorn.Config(application, log_level="critical", headers=[("Cache-Control", "no-cache")]))
    host, port = listener.getsockname()
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        yield f"http://{host}:{port}/index.html"
    finally:
        server.should_exit = True
        thread.join(5)
