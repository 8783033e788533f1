"""Numbers, dates and codes as a reader expects them, whatever the machine's locale."""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping

MISSING = "–"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def number(value: float | None, decimals: int = 0) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", "−")


def about(value: float | None, digits: int = 3) -> str:
    """An estimate, to no more digits than it deserves."""
    if value is None or abs(value) < 0.005 or not math.isfinite(value):
        return number(value)
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    return number(round(value, decimals), min(max(decimals, 0), 0 if abs(value) >= 10 else 1 if abs(value) >= 1 else 2))


def money(value: float | None, currency: str, digits: int = 3) -> str:
    if value is None:
        return MISSING
    rounded = float(f"{value:.{digits}g}")
    if abs(rounded) < 1e6:
        return f"{currency} {number(rounded)}"
    return f"{currency} {number(rounded / 1e6, max(digits - len(str(int(abs(rounded) / 1e6))), 0))} million"


def money_range(low: float | None, high: float | None, currency: str, lead: str = "plausibly ") -> str:
    """The plausible range of an amount, to two digits; empty if there is none to tell."""
    if low is None or high is None or money(low, currency, 2) == money(high, currency, 2):
        return ""
    ends = [money(end, currency, 2) for end in (0 if abs(low) < high / 1000 else low, high)]
    if ("million" in ends[0]) == ("million" in ends[1]):
        ends = [ends[0].removesuffix(" million"), ends[1].removeprefix(f"{currency} ")]
    return f"{lead}{ends[0]} to {ends[1]}"


def saving_range(low: float | None, high: float | None, currency: str) -> str:
    """As `money_range`, but a saving that may be a loss says so in words."""
    if low is None or high is None or not low <= -1 < 1 <= high:
        return money_range(low, high, currency)
    return f"plausibly from a loss of {money(-low, currency, 2)} to a saving of {money(high, currency, 2)}"


def mass(tonnes: float | None, digits: int = 3) -> str:
    if tonnes is not None and 0 < abs(tonnes) < 1:
        return f"{about(1000 * tonnes, 2)} kg"
    return f"{about(tonnes, digits)} t"


def bracket(remark: str) -> str:
    return f" ({remark})" if remark else ""


def percent(value: float | None, decimals: int = 1) -> str:
    return MISSING if value is None else f"{number(value, decimals)} %"


def share(value: float | None) -> str:
    """A share as a percentage that never rounds some to none, or most to all."""
    if value is not None and 0 < value < 0.005:
        return "under 1 %"
    if value is not None and 0.995 <= value < 0.99999:
        return "over 99 %"
    return percent(None if value is None else 100 * value, 0)


def count(amount: float, noun: str) -> str:
    return f"{number(amount)} {noun}{'' if round(amount) == 1 else 's'}"


def duration(hours: float) -> str:
    if hours < 1.5:
        return count(max(60 * hours, 1), "minute")
    return count(hours, "hour") if hours < 72 else count(hours / 24, "day")


def period(first: datetime.date, last: datetime.date) -> str:
    return f"of {day(first)}" if first == last else f"from {day(first)} to {day(last)}"


def day(moment: datetime.date) -> str:
    return f"{moment.day} {month(moment)}"


def month(moment: datetime.date) -> str:
    return f"{_MONTHS[moment.month - 1]} {moment.year}"


def month_of_life(months_gone: int) -> str:
    """A month of a life that starts in a January."""
    return f"{_MONTHS[months_gone % 12]} of year {months_gone // 12 + 1}"


def short_day(moment: datetime.date) -> str:
    return f"{moment.day} {short_month(moment)}"


def short_month(moment: datetime.date) -> str:
    return f"{_MONTHS[moment.month - 1][:3]} {moment.year}"


def yes_no(value: bool) -> str:
    return "Yes" if value else "No"


def listing(items: Iterable[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalised(text: str) -> str:
    """For the middle of a sentence. An abbreviation such as AIS keeps its capitals."""
    return text if text[:2].isupper() else text[:1].lower() + text[1:]


def named(labels: Mapping[str, str]) -> Callable[[str], str]:
    """Words for codes. A code without an entry is spelled out."""
    return lambda code: labels.get(code) or capital(code.replace("_", " "))
