"""The four performance indicators of ISO 19030-2, from the daily performance values."""

from collections.abc import Iterator, Sequence

import numpy as np

from hullwise.bearings import Floats
from hullwise.speedloss._change_points import to_time
from hullwise.speedloss._findings import Findings, Row, interval
from hullwise.speedloss._reference import event_days

NAMES = ("dry_docking_performance", "in_service_performance", "maintenance_trigger", "maintenance_effect")

_YEAR, _QUARTER = 365.0, 91.0
_LEAST_DAYS = 5

_Period = tuple[float, float]


def indicators(findings: Findings) -> Iterator[Row]:
    days = findings.series.day
    first, last = days[0] - 0.5, days[-1] + 0.5
    events = [day for day in event_days(findings.ship.events) if day < last]
    dockings = [day for day in event_days(findings.ship.events, "dry-dock") if day < last]
    latest = dockings[-1] if dockings else first
    remark = "" if dockings else "No docking is listed, so the periods count from the start of the log."

    if len(dockings) < 2:
        yield missing(NAMES[0], "it needs two listed dockings")
    else:
        years = [(day, min(day + _YEAR, ends)) for day, ends in zip(dockings, [*dockings[1:], last], strict=True)]
        yield _compare(findings, NAMES[0], latest, years[:-1], years[-1], _YEAR)
    if last <= latest + _YEAR:
        yield missing(NAMES[1], "it needs more than a year since the latest docking")
    else:
        yield _compare(findings, NAMES[1], latest, [(latest, latest + _YEAR)], (latest + _YEAR, last), _YEAR, remark)
    if last < latest + 2 * _QUARTER:
        yield missing(NAMES[2], "it needs six months since the latest docking")
    else:
        yield _compare(
            findings, NAMES[2], latest, [(latest, latest + _QUARTER)], (last - _QUARTER, last), _QUARTER, remark
        )

    within = [day for day in events if day > first]
    if not within:
        yield missing(NAMES[3], "no cleaning is listed within the log")
    for number, day in enumerate(within, 1):
        begins = max([first, day - _QUARTER, *(other for other in events if other < day - 14)])
        ends = min([last, day + _QUARTER, *(other for other in events if other > day + 14)])
        yield {**_compare(findings, NAMES[3], day, [(begins, day)], (day, ends), _QUARTER), "number": number}


def missing(name: str, why: str) -> Row:
    return {"indicator": name, "number": 1, "note": f"Not enough data for this: {why}."}


def _weights(findings: Findings, period: _Period) -> Floats | None:
    hours = (
        findings.daily["duration_h"].to_numpy(float)
        * (findings.series.day >= period[0])
        * (findings.series.day < period[1])
    )
    return hours / hours.sum() if np.count_nonzero(hours) >= _LEAST_DAYS else None


def _compare(
    findings: Findings,
    name: str,
    event: float,
    references: Sequence[_Period],
    later: _Period,
    due: float,
    remark: str = "",
) -> Row:
    usable = {period: weights for period in references if (weights := _weights(findings, period)) is not None}
    after, dated = _weights(findings, later), {"event_date": None if remark else to_time(event)}
    if after is None or not usable:
        return {
            **missing(name, f"the {'evaluation' if usable else 'reference'} period has too few valid days"),
            **dated,
        }
    before = np.mean(list(usable.values()), axis=0)
    value = float((before - after) @ findings.series.value)
    shortest = min(ends - max(begins, findings.series.day[0] - 0.5) for begins, ends in [*usable, later])
    if shortest < 0.9 * due:
        remark += f" A period has {shortest:.0f} days where the standard asks for {due:.0f}."
    return {
        "indicator": name,
        "number": 1,
        **dated,
        "reference_start": to_time(min(usable)[0]),
        "reference_end": to_time(max(usable)[1]),
        "evaluation_start": to_time(later[0]),
        "evaluation_end": to_time(later[1]),
        "reference_loss_pct": before @ findings.series.value,
        "evaluation_loss_pct": after @ findings.series.value,
        "value_pct": value,
        **interval(value, findings.error_of_sum(before - after)),
        "note": remark.strip() or None,
    }
