import pytest

from hullwise.logs.read import read_log
from hullwise.logs.settings import LogSettings


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read text or bytes as a log."""
    path = tmp_path_factory.mktemp("table") / "log.csv"

    def read(content, **settings):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_log(path, LogSettings(**settings))

    return read
