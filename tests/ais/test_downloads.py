import socket
import threading
import zlib
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

import dagster as dg
import pytest

from assets import ais
from assets.freshness import Freshness
from hullwise.ais.settings import AisSettings
from hullwise.errors import DownloadError
from hullwise.months import Month
from orchestration.planning import Scope
from orchestration.refresh import refresh
from resources.downloads import danish_ais
from resources.downloads.danish_ais import fetch_month, list_archives, pending
from resources.instance import open_instance
from resources.store import Store
from tests.ais.made import OTHER, SHIP, make_home, materialise, northwards, text, zipped
from tests.clock import clock  # noqa: F401

FEBRUARY, MARCH = Month(2024, 2), Month(2024, 3)
PAGE_KEYS = 2


def day(month, number, mmsi=SHIP):
    return text(northwards(24, 3600, datetime(2024, month, number), sog=0.1, mmsi=mmsi))


def daily(*numbers, month=3):
    names = {number: f"aisdk-2024-{month:02d}-{number:02d}" for number in numbers}
    return {f"{name}.zip": zipped({f"{name}.csv": day(month, number)}) for number, name in names.items()}


class Bucket(BaseHTTPRequestHandler):
    """Answers as S3 does. Each request for a file first takes the next of the server's `faults`."""

    def do_GET(self):
        address = urlsplit(self.path)
        if key := unquote(address.path).removeprefix("/bucket/"):
            return self.send_file(key)
        if self.server.listing_faults:
            return self.answer(*self.server.listing_faults.pop(0))
        start = int(parse_qs(address.query).get("continuation-token", ["+/=0"])[0].removeprefix("+/="))
        files = sorted(self.server.files.items())
        page = "".join(
            f"<Contents><Key>{key}</Key><ETag>{zlib.crc32(data)}</ETag><Size>{len(data)}</Size></Contents>"
            for key, data in files[start : start + PAGE_KEYS]
        )
        if start + PAGE_KEYS < len(files):
            page += (
                f"<IsTruncated>true</IsTruncated><NextContinuationToken>+/={start + PAGE_KEYS}</NextContinuationToken>"
            )
        self.answer(
            200, f'<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">{page}</ListBucketResult>'.encode()
        )

    def send_file(self, key):
        fault = self.server.faults.pop(0) if self.server.faults else None
        start = int(self.headers.get("Range", "bytes=0-")[6:-1])
        self.server.fetched.append((key, start))
        if self.server.on_fetch() == "down":
            return self.connection.close()
        if isinstance(fault, int):
            return self.answer(fault, b"")
        data = self.server.files[key] + b"!" * (fault == "longer")
        data = data[:60] + bytes(9) + data[69:] if fault == "garbled" else data
        sent = 200 if fault == "cut" else None
        if not start or fault == "no ranges":
            return self.answer(200, data, sent)
        self.answer(206, data[start:], sent, f"bytes {start}-{len(data) - 1}/{len(data)}")

    def answer(self, status, body, sent=None, content_range=None):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if content_range:
            self.send_header("Content-Range", content_range)
        self.end_headers()
        self.wfile.write(body[:sent])

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def no_waiting_and_no_proxy(monkeypatch, clock):  # noqa: F811
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def bucket():
    with ThreadingHTTPServer(("127.0.0.1", 0), Bucket) as server:
        server.files, server.faults, server.listing_faults, server.fetched = daily(1), [], [], []
        server.url, server.on_fetch = f"http://127.0.0.1:{server.server_port}/bucket", lambda: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def new_home(tmp_path, bucket):
    return lambda extra="", files=None: make_home(
        tmp_path, files, f'[ais]\ndownload = true\nurl = "{bucket.url}"\n{extra}'
    )


def fetch(home, month=MARCH, say=lambda _: None):
    return fetch_month(home, home.fleet(), month, say)


def on_disk(home):
    return sorted(path.name for path in (home.downloads / "ais").glob("*"))


def test_the_listing_is_paged_and_offers_each_day_once(bucket):
    keys = ["!_README.txt", "2017/all_sources_2017-02.zip", "2024/aisdk-2024-02.zip", "aisdk-2024-02-29.zip"]
    keys += ["2024/aisdk-2024-03-01.zip", "aisdk-2024-03-01.zip", "aisdk-2024-03-02.zip", "aisdk-2024-13-01.zip"]
    bucket.files, bucket.listing_faults = dict.fromkeys(keys, b"12345"), [(503, b"")]
    assert [(a.key, a.size, a.month, a.day) for a in list_archives(AisSettings(url=bucket.url))] == [
        ("2017/all_sources_2017-02.zip", 5, Month(2017, 2), None),
        ("2024/aisdk-2024-02.zip", 5, FEBRUARY, None),
        ("2024/aisdk-2024-03-01.zip", 5, MARCH, date(2024, 3, 1)),
        ("aisdk-2024-03-02.zip", 5, MARCH, date(2024, 3, 2)),
    ]


def test_a_monthly_archive_is_announced_fetched_and_reaches_the_positions(bucket, new_home):
    members = {f"FtpRoot/ais_data/aisdk_202402{n:02d}.csv": day(2, n, SHIP if n < 3 else OTHER) for n in range(1, 29)}
    bucket.files["2024/aisdk-2024-02.zip"] = zipped(members)
    home, said = new_home(f"[[vessels]]\nmmsi = {SHIP}"), []
    fetch(home, FEBRUARY, lambda words: said.append((words, len(bucket.fetched))))
    size_kb = len(bucket.files["2024/aisdk-2024-02.zip"]) / 1000
    assert said == [(f"Fetching 1 archive of Danish AIS for 2024-02: {size_kb:.1f} kB", 0)]
    tables = materialise(home, [ais.ais_downloads, ais.ais_files, ais.ais_positions], [FEBRUARY])
    row = tables["ais_downloads"].iloc[0]
    assert (row["days_covered"], row["is_final"]) == (28, True)
    assert row["note"] == "The archives have reports for 672 of 696 hours."
    assert (len(tables["ais_positions"]), len(bucket.fetched)) == (48, 1)


def test_a_partial_month_is_marked_and_a_rerun_fetches_only_what_is_missing(bucket, new_home):
    home = new_home()
    row = fetch(home)
    assert (row["is_final"], row["note"]) == (False, "1 of 31 days are published so far.")
    bucket.files |= daily(*range(2, 32))
    assert len(pending(home, home.fleet(), [FEBRUARY, MARCH])) == 30
    row = fetch(home)
    assert (row["is_final"], row["note"], row["hours_covered"], len(bucket.fetched)) == (True, None, 744, 31)
    assert pending(home, home.fleet(), [MARCH]) == []


def test_days_that_never_came_do_not_keep_a_month_open(bucket, new_home):
    bucket.files |= daily(20, month=4)
    row = fetch(new_home())
    assert (row["is_final"], row["note"]) == (True, "1 of 31 days were ever published.")


@pytest.mark.parametrize(
    ("faults", "starts"),
    [(["cut", 503, "cut", 500], [0, 200, 200, 400, 400]), (["cut", "no ranges"], [0, 200]), (["garbled"], [0, 0])],
)
def test_a_broken_transfer_is_resumed_or_repeated(bucket, new_home, faults, starts):
    home, bucket.faults = new_home(), faults
    assert fetch(home)["archives"] == 1
    assert [start for _, start in bucket.fetched] == starts
    assert (home.downloads / "ais" / "aisdk-2024-03-01.zip").read_bytes() == bucket.files["aisdk-2024-03-01.zip"]


@pytest.mark.parametrize("outage_s", [10, 400])
def test_a_transfer_outlasts_an_outage(bucket, new_home, clock, outage_s):  # noqa: F811
    bucket.faults, said = ["cut"], []
    bucket.on_fetch = lambda: len(bucket.fetched) > 1 and clock.slept < outage_s and "down"
    assert fetch(new_home(), say=said.append)["archives"] == 1
    assert {start for _, start in bucket.fetched[1:]} == {200}
    assert any("again in" in line for line in said) == (outage_s > 15)


def test_a_failed_month_does_not_stop_the_others(bucket, new_home):
    bucket.files, bucket.faults = daily(1, month=2) | daily(1), [404]
    home = new_home()
    with open_instance(home) as instance:
        outcome = refresh(home, instance, Scope(FEBRUARY, MARCH, until="ais_downloads"))
        assert instance.get_materialized_partitions(dg.AssetKey("ais_downloads")) == {"2024-03-01"}
    assert "HTTP 404 for aisdk-2024-02-01.zip" in outcome.failures["ais_downloads"]
    assert [path.name for path in home.files("downloads")] == ["aisdk-2024-03-01.zip"]


def test_a_run_names_the_months_that_the_archive_lacks(bucket, new_home):
    bucket.files, home = daily(1), new_home()
    with open_instance(home) as instance:
        outcome = refresh(home, instance, Scope(FEBRUARY, MARCH, until="ais_downloads"))
    assert outcome.remarks == [
        "Danish AIS of 2024-02: 0 of 29 days are published so far.",
        "Danish AIS of 2024-03: 1 of 31 days are published so far.",
    ]


@pytest.mark.parametrize("replaced", [False, True])
def test_a_later_run_resumes_unless_the_archive_was_replaced(bucket, new_home, replaced):
    home, bucket.faults = new_home(), ["cut"] + [503] * 9
    with pytest.raises(DownloadError, match="keeps answering HTTP 503"):
        fetch(home)
    assert home.files("downloads/ais") == []
    if replaced:
        bucket.files["aisdk-2024-03-01.zip"] = zipped({"a.csv": day(3, 1, OTHER)})
    assert fetch(home)["archives"] == 1
    assert (bucket.fetched[-1][1], on_disk(home)) == (0 if replaced else 200, ["aisdk-2024-03-01.zip"])


@pytest.mark.parametrize(("fault", "words"), [("longer", "does not have the .* bytes"), (404, "HTTP 404.*`url`")])
def test_a_wrong_size_or_a_missing_file_is_named(bucket, new_home, fault, words):
    home, bucket.faults = new_home(), [fault]
    with pytest.raises(DownloadError, match=words):
        fetch(home)
    assert home.files("downloads/ais") == []


def test_an_archive_that_is_damaged_at_the_source_is_refused_and_not_fetched_for_ever(bucket, new_home):
    bucket.files["aisdk-2024-03-02.zip"] = daily(2)["aisdk-2024-03-02.zip"][:-40]
    home = new_home("keep_downloads = false")
    row = fetch(home)
    assert (row["archives"], row["is_final"]) == (1, False)
    assert "aisdk-2024-03-02.zip could not be read" in row["note"]
    assert pending(home, home.fleet(), [MARCH]) == []
    assert materialise(home, [ais.ais_files])["ais_files"]["status"].tolist() == ["ok", "refused"]


def test_dropping_keeps_one_archive_on_disk_and_all_the_rows(bucket, new_home):
    bucket.files, seen = daily(1, 2, 3), []
    home = new_home("keep_downloads = false")
    bucket.on_fetch = lambda: seen.append(len(on_disk(home)))
    for _ in range(2):
        tables = materialise(home, [ais.ais_downloads, ais.ais_files, ais.ais_positions], [MARCH])
        assert (seen, on_disk(home), len(tables["ais_positions"])) == ([1, 1, 1], [], 72)
    home = new_home(f"keep_downloads = false\n[[vessels]]\nmmsi = {OTHER}")
    assert len(pending(home, home.fleet(), [MARCH])) == 3
    assert materialise(home, [ais.ais_files])["ais_files"]["message"].str.contains("fetched again").all()


def test_an_archive_in_the_inbox_is_neither_fetched_nor_deleted(bucket, new_home):
    home = new_home("keep_downloads = false", bucket.files)
    assert (fetch(home)["archives"], bucket.fetched) == (1, [])
    assert (home.inbox / "ais" / "aisdk-2024-03-01.zip").exists()


@pytest.mark.parametrize(
    ("answer", "words"),
    [((403, b""), "HTTP 403"), ((200, b"Please log in"), "not answer with a list"), ((200, b"<html/>"), "lists no")],
)
def test_a_wrong_address_names_the_setting(bucket, answer, words):
    bucket.listing_faults = [answer]
    with pytest.raises(DownloadError, match=rf"{words}.*`url` under \[ais\]"):
        list_archives(AisSettings(url=bucket.url))


@pytest.mark.parametrize("listens", [False, True])
def test_a_dead_or_silent_network_names_the_cure_and_no_password(monkeypatch, listens):
    monkeypatch.setattr(danish_ais, "TIMEOUT_S", 0.05)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listens:
            own.listen()
        with pytest.raises(DownloadError, match=r"no answer\. Check the network") as caught:
            list_archives(AisSettings(url=f"http://me:secret@127.0.0.1:{own.getsockname()[1]}/bucket"))
    assert "secret" not in str(caught.value)


def test_another_first_month_or_date_order_fetches_no_dropped_archive_again(bucket, new_home):
    home = new_home("keep_downloads = false")
    fetch(home)
    settings = f'[ais]\ndownload = true\nurl = "{bucket.url}"\ndate_order = "month-first"'
    home = make_home(home.root, settings=settings, first_month="2021-06")
    assert pending(home, home.fleet(), [MARCH]) == []


def test_a_deleted_download_makes_its_closed_month_stale_every_time(bucket, new_home):
    bucket.files |= daily(20, month=4)
    home = new_home()
    for fetches in (1, 2, 3):
        assert Freshness(ais.ais_downloads, Store(home)).is_stale(MARCH)
        assert materialise(home, [ais.ais_downloads], [MARCH])["ais_downloads"]["is_final"].all()
        assert len(bucket.fetched) == fetches
        if fetches == 1:
            assert not Freshness(ais.ais_downloads, Store(home)).is_stale(MARCH)
        (home.downloads / "ais" / "aisdk-2024-03-01.zip").unlink()


def test_saying_what_is_pending_does_not_wait_for_a_failing_server(bucket, new_home):
    home, bucket.listing_faults = new_home(), [(503, b"")] * 3
    with pytest.raises(DownloadError):
        pending(home, home.fleet(), [MARCH])
    assert len(bucket.listing_faults) == 2
