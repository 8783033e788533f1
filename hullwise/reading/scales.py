"""Cells that hold more than a number: Beaufort and Douglas with their words, and spans of time."""

import math
import re

# The words of each degree, from 0 upwards.
_WORDS = {
    "beaufort": "calm,light airs?,light( breeze)?,gentle( breeze)?,moderate( breeze)?,fresh( breeze)?,strong( breeze)?,"
    "near gale|moderate gale,(fresh )?gale,strong gale|severe gale,storm|whole gale,violent storm,hurricane( force)?",
    "douglas": "calm( glassy)?|glassy,(calm )?rippled,smooth( wavelets)?,slight,moderate,rough,very rough,high,"
    "very high,phenomenal",
}
_LEAD = r"(?:(?:[nesw]{1,3}|var|bft?|b|f|force|beaufort|douglas|dss|ss|code)\W{0,3}){0,2}"
_DEGREE = re.compile(rf"{_LEAD}(\d\d?(?:[.,]\d)?)(?: ?(?:[-–/]|to) ?(\d\d?))?(?![.,]?\d)(.*)")
_OTHER_UNIT = re.compile(r"\s*(kn|kts?|knots?|m|mtrs?|metres|meters|km|mph|ft|feet)\b")
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SPANS = (
    re.compile(r"(?:(\d+)(?:\.| days?,? ))?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"),
    re.compile(
        rf"p?(?:{_NUMBER} ?d(?:ays?)? ?)?t?(?:{_NUMBER} ?h(?:rs?|ours?)? ?)?(?:{_NUMBER} ?m(?:ins?)? ?)?(?:{_NUMBER}s)?"
    ),
)


def degree_on_scale(text: str, scale: str) -> float:
    """The degree in lower-case text such as `5 - fresh breeze`, `nw 4-5` or `slight`; infinite if there is none."""
    if found := _DEGREE.fullmatch(text):
        low = float(found[1].replace(",", "."))
        high = float(found[2] or low)
        return (low + high) / 2 if 0 <= high - low <= 2 and not _OTHER_UNIT.match(found[3]) else math.inf
    words = " ".join(re.findall("[a-z]+", re.split(r"\d", text)[0])).removesuffix(" sea")
    degrees = enumerate(_WORDS[scale].split(","))
    return next((degree for degree, names in degrees if re.fullmatch(names, words)), math.inf)


def span_s(text: str) -> float | None:
    """Seconds in lower-case text such as `23:30`, `1.02:00:00`, `23h 30m` or ISO 8601's `pt23h30m`."""
    for pattern in _SPANS:
        if (found := pattern.fullmatch(text)) and any(found.groups()):
            parts = (float(part.replace(",", ".")) for part in found.groups("0"))
            return sum(part * seconds for part, seconds in zip(parts, (86_400, 3600, 60, 1), strict=True))
    return None
