"""A clock on which waiting takes no time. Import `clock` into a test module or a conftest.py to use it."""

import time

import pytest

from resources.downloads import patience


class Clock:
    """Runs as the real one does, and skips every sleep. `slept` is the seconds skipped so far."""

    def __init__(self):
        self.slept = 0.0

    def monotonic(self):
        return time.monotonic() + self.slept

    def sleep(self, seconds):
        self.slept += seconds


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(patience, "time", fake := Clock())
    return fake
