"""Headless Chromium for tests. Import `browser` into a test module or a conftest.py to use it."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


# Not for the whole session: a running Playwright holds the thread's event loop, which Dagster needs too.
@pytest.fixture(scope="module")
def browser():
    """A Playwright browser on the Chromium found on PATH; the test is skipped if there is none."""
    chromium = shutil.which("chromium")
    if chromium is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()
