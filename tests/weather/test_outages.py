"""Weather downloads with nobody watching: outages, full queues and the services' notices."""

import logging
import threading
import time
from datetime import datetime

import pytest
import requests

from hullwise.errors import DownloadError
from hullwise.months import Month
from resources.downloads import patience
from tests.weather.services import FEBRUARY, KEY

TWO_DAYS_IN = datetime(2021, 2, 8)
QUEUE_FULL = (400, "The job has been rejected. Number queued requests for this dataset is temporarily limited.")


@pytest.mark.parametrize("zone", ["CET-1", "PST8"])
def test_currents_are_asked_for_in_utc_wherever_the_machine_stands(download, subset, monkeypatch, zone):
    try:
        with monkeypatch.context() as local:
            local.setenv("TZ", zone)
            time.tzset()
            row = download("cmems", month=Month(2023, 2)).iloc[0]
    finally:
        time.tzset()
    assert (row["hours_found"], row["is_final"], len(subset.calls)) == (672, True, 1)


@pytest.mark.parametrize("route", ["execution", "job", "results", "file"])
def test_era5_outlasts_five_minutes_of_bad_gateways(download, cds, clock, route):
    cds.on_request = lambda asked: asked == route and clock.slept < 300 and (502, "gateway")
    assert set(download("era5", now=TWO_DAYS_IN)["hours_found"]) == {48}
    assert len(cds.requests) == 2


def test_a_long_transfer_that_is_cut_resumes(download, cds, clock):
    def slow(route):
        if route == "file" and len(cds.starts) < 2:
            clock.sleep(40)
            return "cut"

    cds.on_request = slow
    assert set(download("era5", now=TWO_DAYS_IN)["hours_found"]) == {48}
    assert cds.starts == [0, 1000, 2000, 0]


@pytest.mark.parametrize("ending", ["outage", "deadline", "interruption"])
def test_the_next_run_takes_up_a_queued_job(download, cds, clock, monkeypatch, ending):
    def interrupt(_seconds):
        raise KeyboardInterrupt

    cds.status, cds.faults = "accepted", {"job": [(502, "gateway")] * 99 * (ending == "outage")}
    with monkeypatch.context() as first, pytest.raises((DownloadError, KeyboardInterrupt)):
        if ending == "interruption":
            first.setattr(clock, "sleep", interrupt)
        download("era5", now=TWO_DAYS_IN, deadline_minutes=20 if ending == "outage" else 0.1)
    cds.status, cds.faults = "successful", {}
    assert set(download("era5", now=TWO_DAYS_IN)["hours_found"]) == {48}
    assert ([len(request["variable"]) for request in cds.requests], cds.cancelled) == ([5, 12], 0)


@pytest.mark.parametrize(
    ("faults", "now", "cancelled"),
    [
        ({"job": [(404, "job not found")]}, TWO_DAYS_IN, 0),
        ({"job": ["dismissed"] * 2}, TWO_DAYS_IN, 0),
        ({"file": [(404, "expired")]}, TWO_DAYS_IN, 0),
        ({}, datetime(2021, 2, 9), 1),
    ],
)
def test_a_remembered_job_that_is_gone_or_outdated_is_submitted_anew(download, cds, faults, now, cancelled):
    cds.status = "accepted"
    with pytest.raises(DownloadError, match="keeps its place"):
        download("era5", now=TWO_DAYS_IN, deadline_minutes=0.1)
    cds.status, cds.faults = "successful", faults
    assert download("era5", now=now)["hours_found"].all()
    assert (len(cds.requests), cds.cancelled) == (3, cancelled)


@pytest.mark.parametrize(
    "faults", [{"execution": [QUEUE_FULL] * 12}, {"job": ["rejected", None] * 3, "results": [QUEUE_FULL] * 3}]
)
def test_a_full_queue_is_waited_for(download, cds, clock, faults):
    cds.faults = faults
    assert set(download("era5", now=TWO_DAYS_IN)["hours_found"]) == {48}
    assert clock.slept >= 180 and not any(cds.faults.values())


def test_a_queue_that_stays_full_ends_at_the_deadline(download, cds):
    cds.faults = {"execution": [QUEUE_FULL] * 99}
    with pytest.raises(DownloadError, match=r"too many requests queued.*/requests"):
        download("era5", deadline_minutes=10)


def test_months_that_run_at_once_queue_one_era5_request_at_a_time(download, cds):
    routes, done = [], []
    cds.on_request = lambda route: routes.append(route) if route in ("execution", "file") else None
    months = [
        threading.Thread(target=lambda month=FEBRUARY + n: done.append(download("era5", month=month))) for n in range(4)
    ]
    for step in (threading.Thread.start, threading.Thread.join):
        for month in months:
            step(month)
    assert (routes, len(done)) == (["execution", "file"] * 8, 4)


def test_currents_outlast_an_outage_once_the_login_has_answered(download, subset, clock):
    def flaky(data, call):
        if clock.slept < 300:
            raise requests.ConnectionError
        return data

    subset.alter = flaky
    assert download("cmems")["is_final"].all()


@pytest.mark.parametrize("refusal", [(403, "required licences not accepted"), (401, "bad key")])
def test_a_refusing_service_is_asked_once_a_run_and_the_other_gives_every_month(download, cds, subset, refusal):
    cds.faults = {"execution": [refusal] * 3}
    with pytest.raises(DownloadError) as caught:
        list(patience.month_by_month(FEBRUARY.through(FEBRUARY + 2), lambda m: [download("era5", "cmems", month=m)]))
    assert (len(cds.faults["execution"]), len(subset.calls)) == (2, 3)
    assert str(caught.value).count("Weather for") == 1 and "2021-03, 2021-04" in str(caught.value)


def test_a_service_that_stays_out_of_order_is_waited_for_once_a_run(download, cds, clock):
    cds.on_request = lambda route: (503, "maintenance")
    with pytest.raises(DownloadError, match="Run again later"):
        list(patience.month_by_month(FEBRUARY.through(FEBRUARY + 3), lambda m: [download("era5", month=m)]))
    assert 500 < clock.slept < 600


def test_the_services_notices_are_passed_on_once_and_without_secrets(download, cds, subset):
    def warn(data, call):
        logger = logging.getLogger("copernicusmarine")
        logger.warning("This version of the dataset will be retired on the %s, %s.", "2027-01-31", call.password)
        logger.warning("Some of your subset selection [0, 1] for the depth dimension exceed the dataset coordinates")
        return data

    subset.alter = warn
    cds.notices = [
        {"severity": "warning", "content": f"Waves of February are being corrected, {KEY}."},
        {"severity": "info", "content": "Maintenance on Monday."},
    ]
    messages = download("era5", "cmems", now=TWO_DAYS_IN)["message"]
    assert "being corrected" in messages[0] and "retired on the 2027-01-31" in messages[2]
    assert [line for line in download.said if " says: " in line] == [
        "The Climate Data Store says: Waves of February are being corrected, ***.",
        "The Climate Data Store says: Maintenance on Monday.",
        "Copernicus Marine says: This version of the dataset will be retired on the 2027-01-31, ***.",
    ]
