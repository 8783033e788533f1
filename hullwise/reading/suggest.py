"""Suggestions for mistyped names."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that was probably meant, or None. A name that only lacks its unit counts as a match."""
    by_plain = {_plain(choice): choice for choice in choices}
    plain = _plain(word)[:200]
    longer = [name for name in by_plain if name == plain or name.startswith(plain + "_")]
    matches = sorted(longer, key=len) or difflib.get_close_matches(plain, by_plain, n=1, cutoff=cutoff)
    return by_plain[matches[0]] if matches else None


def plain_words(text: str) -> str:
    """The words in lower case, without accents, digits or punctuation. `atSea` is two words."""
    spaced = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", text))
    return " ".join(re.findall(r"[^\W\d_]+", re.sub("[\u0300-\u036f]", "", spaced.casefold())))


def _plain(word: str) -> str:
    return re.sub(r"[\s_-]+", "_", word.strip().casefold())
