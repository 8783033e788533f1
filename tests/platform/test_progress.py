"""A run shows stages in the user's words, and tables only when asked."""

import logging

import pytest

from assets.progress import PROGRESS, Step
from hullwise.months import Month
from orchestration.commands.progress import ProgressLines
from resources.store import Record


@pytest.mark.parametrize(
    ("verbose", "expected"),
    [(False, ["AIS tracks 2 ships, 1 month"]), (True, ["ship_log 0 rows", "ais_hourly 1 month 9 rows", "detail"])],
)
def test_lines(verbose, expected, monkeypatch, capsys, caplog):
    monkeypatch.setattr(PROGRESS, "handlers", [ProgressLines(verbose)])
    caplog.set_level(logging.INFO, PROGRESS.name)
    PROGRESS.info("", extra={"to_come": ["ship_log", "ais_hourly"]})
    for asset, month, rows, ships in ("ship_log", None, 0, {}), ("ais_hourly", Month(2021, 1), 9, {"1": "", "2": ""}):
        Step(asset).tell()
        record = Record("run", "1", "", "", rows, 0, "", ship_digests=ships)
        Step(asset, is_finished=True, stored={asset: {month: record}}).tell()
    PROGRESS.info("detail", extra={"is_detail": True})
    lines = [line.split() for line in capsys.readouterr().err.splitlines()]
    assert [" ".join(words[:-2] if words[-1] == "s" else words) for words in lines] == expected
