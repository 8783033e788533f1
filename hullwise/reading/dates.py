"""Calendar dates in their many spellings. The order of day and month is settled for a whole column at once."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.datetime64]

# The first letters of each month's name in English and the languages of north-western and southern Europe.
_MONTHS = (
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|mrt|maa",
    "apr|avr|abr",
    "may|mai|maj|mei|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|déc|des|dic",
)
_WEEKDAY = r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*"
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}
_STRAY_SHARE = 0.02


class UnclearDatesError(ValueError):
    """The column does not tell the order of day and month. `index` is a date that shows it."""

    def __init__(self, index: int, problem: str, likely: str | None = None) -> None:
        super().__init__(problem)
        self.index, self.likely = index, likely


def parse_dates(texts: Sequence[str], counts: NDArray[np.int64], order: str | None) -> Days:
    """The day of each distinct text, or NaT. `counts` are the rows that hold each."""
    return dates_in_order(texts, settle_order(texts, counts, order) or "day-first")


def dates_in_order(texts: Sequence[str], order: str) -> Days:
    """The day of each text, or NaT. `order` applies to those whose spelling leaves it open."""
    ordered = (
        part if settled or not part else [part[at] for at in _ORDERS[order]] for part, settled in map(_parts, texts)
    )
    return np.array([_day(*part) if part else None for part in ordered], "datetime64[D]")


def settle_order(texts: Sequence[str], counts: NDArray[np.int64], order: str | None) -> str | None:
    """The order of a column's dates, which must agree with a stated `order`. None if no date depends on it."""
    unsettled = np.array([at for at, (part, settled) in enumerate(map(_parts, texts)) if part and not settled], int)
    if not len(unsettled):
        return None
    readings = {name: dates_in_order(texts, name) for name in _ORDERS}
    dotted = all(re.search(r"\d\. ?\d+\. ?\d", texts[index]) for index in unsettled)
    open_days = {name: days[unsettled] for name, days in readings.items()}
    chosen = _choose(open_days, counts[unsettled], order, dotted, unsettled)
    readings[chosen][unsettled] = np.datetime64("NaT")
    _check_half_converted(readings[chosen], open_days[chosen], unsettled)
    return chosen


@lru_cache(maxsize=20_000)
def _parts(text: str) -> tuple[tuple[str, ...], bool]:
    """A date's three numbers, and whether they are known to be year, month and day."""
    text = re.sub(rf"{_WEEKDAY}|(?<=\d)(st|nd|rd|th)\b|\b(of|de|at|kl|den|um)\b", " ", text.casefold())
    numbers, words = re.findall(r"[0-9]+", text), re.findall(r"[a-zà-ÿ]+", text)
    if len(words) == 1 and len(numbers) == 2:
        month = next((number for number, names in enumerate(_MONTHS, 1) if re.match(names, words[0])), 0)
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return (year, str(month), day), True
    if not words and len(numbers) == 1 and len(numbers[0]) == 8:
        return (numbers[0][:4], numbers[0][4:6], numbers[0][6:]), True
    if not words and len(numbers) == 3:
        return tuple(numbers), len(numbers[0]) == 4
    return (), False


def _day(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    number = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    try:
        return datetime.date(number, int(month), int(day))
    except ValueError:
        return None


def _choose(readings: dict[str, Days], counts: NDArray[np.int64], order: str | None, dotted: bool, at: NDArray) -> str:
    valid = {name: ~np.isnat(days) for name, days in readings.items()}
    rows = {name: counts[mask].sum() for name, mask in valid.items()}
    span = {name: np.ptp(readings[name][mask]).astype(int) if mask.any() else np.inf for name, mask in valid.items()}
    best, other = sorted(("day-first", "month-first"), key=lambda name: -rows[name])
    strays = max(1, _STRAY_SHARE * counts.sum())
    if order:
        misfits = valid[best] & ~valid[order]
        if counts[misfits].sum() > strays or not rows[order]:
            raise UnclearDatesError(at[misfits.argmax()], f"cannot be {order}, as `date_order` says", best)
        return order
    # 21/01/05 can nearly always be read with the year at either end; the wrong end scatters days over decades.
    if rows["year-first"] >= rows[best] - strays and 12 * span["year-first"] < min(span[best], span[other]) < np.inf:
        return "year-first"
    only_best, only_other = valid[best] & ~valid[other], valid[other] & ~valid[best]
    if counts[only_other].sum() > strays:
        raise UnclearDatesError(at[only_other.argmax()], f"is {other}, but other dates in the column are {best}")
    differs = valid[best] & valid[other] & (readings[best] != readings[other])
    by_a_slip = counts[only_best].sum() <= strays and span[best] > 5 * span[other] + 31
    if differs.any() and (rows[best] == rows[other] or by_a_slip):
        if dotted:  # No country puts the month first with dots.
            return "day-first"
        problem = "could have its day or its month first, and no other date in the column tells them apart"
        raise UnclearDatesError(at[differs.argmax()], problem, min((best, other), key=span.__getitem__))
    return best


def _check_half_converted(settled: Days, typed: Days, at: NDArray) -> None:
    """A spreadsheet set to the other order turns the days up to the 12th into wrong dates, and leaves the rest."""
    settled, typed = settled[~np.isnat(settled)], typed[~np.isnat(typed)]
    if len(settled) < 2 or not len(typed):
        return
    settled_day, typed_day = ((days - days.astype("datetime64[M]")).astype(int) + 1 for days in (settled, typed))
    if settled_day.max() <= 12 < typed_day.min() and len(np.unique(settled.astype("datetime64[M]"))) > 1:
        in_order = np.concatenate([settled[: at[0]], typed[:1]])
        if (np.diff(in_order).astype(int) < 0).any() and (np.diff(typed).astype(int) >= 0).all():
            raise UnclearDatesError(
                at[0], "is text among dates whose day and month a spreadsheet seems to have swapped"
            )
