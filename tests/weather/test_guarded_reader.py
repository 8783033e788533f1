import os
import time

import pytest

from hullwise.errors import InputError
from resources.inbox import guarded_reader
from resources.inbox.guarded_reader import GuardedReader


def read(path, folder):
    print("noise from a library", flush=True)
    if path.name == "crash":
        os._exit(139)
    if path.name == "hang":
        time.sleep(60)
    if path.name == "refuse":
        raise InputError(path, "it is cut", "Replace it.")
    return {"rows": 1 // (path.name != "bug")}


def test_a_file_that_stops_the_reader_is_refused_and_the_next_is_read(tmp_path, monkeypatch):
    def call(name):
        (tmp_path / name).touch()
        return guarded(tmp_path / name, tmp_path)

    with GuardedReader(read) as guarded:
        with pytest.raises(InputError, match="crash: it is damaged"):
            call("crash")
        with pytest.raises(InputError, match="refuse: it is cut"):
            call("refuse")
        with pytest.raises(RuntimeError, match="ZeroDivisionError"):
            call("bug")
        with monkeypatch.context() as hurried, pytest.raises(InputError, match="hang: it is damaged"):
            hurried.setattr(guarded_reader, "_PATIENCE_S", 1)
            call("hang")
        assert call("sound") == {"rows": 1}
