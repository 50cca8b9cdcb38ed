"""A column's heading, taken apart into its words and what it says of its unit."""

import re
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import combining, normalize

from fptsched.model.numbers import Number
from fptsched.reading.cells.units import LENGTH_NAMES, LENGTHS, UNITS

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_CLOCK = re.compile(r"\b(h{1,2}:mm(?::ss)?|m{1,2}:ss)\b", re.I)
_DATE_FORMAT = re.compile(r"\b(?:(dd?|tt|jj)[./-]mm?|(mm?)[./-]dd?)[./-][yja]{2,4}\b", re.I)
_PER = re.compile(r"/|\b(?:per|pro|je|par|por)\b")
_MONEY = re.compile(r"[$€£¥₹]|\b[kmt]?(?:eur|euros?|usd|gbp|chf|jpy|cad|aud|sek|nok|dkk|pln|inr|dollars?)\b")
_THOUSANDS = re.compile(r"\b[kt] ?(?:[$€£]|eur|usd|gbp|chf)|[$€£] ?k\b|\b000s?\b|thousands?|\btsd\b")
_PIECES = frozenset("piece pieces pc pcs unit units part parts item copy each ea stuck stk pieza unidad unite".split())
_OTHER_UNITS = frozenset(
    "kg kgs g gram grams kilo kilos t tons tonnes lb lbs oz l ml litres liters m2 m3 sqm b kb mb gb tb kib mib gib "
    "bytes tokens rpm kw kwh hz mhz ghz".split()
)


class Heading(NamedTuple):
    """`measure` is "time", "length", "money", "percent", "rate", "other", or "" where the heading does not say."""

    text: str
    words: tuple[str, ...]  # without case, accents, punctuation or unit
    measure: str = ""
    unit: Number | None = None  # of a time, in seconds; for a rate, of the time that it is per; of money, 1 or 1,000
    label: str = ""  # of a length or another size
    clock: Number | None = None  # the seconds of the first part of 1:30
    date_order: str | None = None
    per_piece: bool = False

    @property
    def key(self) -> str:
        return "".join(self.words)


def plain(text: str) -> str:
    """In lower case, and without accents."""
    text = text.casefold()
    return text if text.isascii() else "".join(c for c in normalize("NFKD", text) if not combining(c))


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", plain(text))


@lru_cache(maxsize=8_192)
def key_of(text: str) -> str:
    return "".join(words_of(text))


def _unit_in(text: str, lengthwise: bool) -> dict[str, Any]:
    """What a bracket, or the last word of a heading, says. `lengthwise` makes m a metre."""
    words = words_of(text)
    words = words[1:] if len(words) > 1 and words[0] in ("in", "en") else words
    if _MONEY.search(text) or _THOUSANDS.search(text):
        return {"measure": "money", "unit": 1_000 if _THOUSANDS.search(text) else 1}
    if "%" in text or words == ["percent"]:
        return {"measure": "percent"}
    word = {'"': "in", "'": "ft"}.get(text.strip(), words[-1] if 0 < len(words) <= 2 else "")
    if word in LENGTHS and (lengthwise or word not in UNITS):
        return {"measure": "length", "label": LENGTH_NAMES[LENGTHS[word]]}
    if found := [UNITS[word] for word in words if word in UNITS and (len(words) == 1 or len(word) > 1)]:
        return {"measure": "time", "unit": found[0]} if not any(map(str.isdigit, words)) else {}
    return {"measure": "other", "label": word} if word in _OTHER_UNITS else {}


def _without_rate(text: str, said: dict[str, Any]) -> str:
    """The text before a "per" or a slash. What follows makes the heading a rate, unless it is a piece."""
    top, *bottom = _PER.split(text, 1)
    below = words_of(bottom[0]) if bottom else []
    if below and below[0] in _PIECES:
        said["per_piece"] = True
    elif below and (below[0] in UNITS or below[0] in _OTHER_UNITS or below[0] in ("month", "year", "shift")):
        said.update(measure="rate", unit=UNITS.get(below[0]))
    else:
        return text
    return top


@lru_cache(maxsize=4_096)
def _parse(text: str) -> Heading:
    said: dict[str, Any] = {}
    rest = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    rest = re.sub(r"(?<=[a-z])['’](?=[dls]\b)", "", rest)  # the d of "Req'd" is no day
    if clock := _CLOCK.search(rest):
        said.update(measure="time", clock=3_600 if clock[1][0] == "h" else 60)
    if pattern := _DATE_FORMAT.search(rest):
        said["date_order"] = "dmy" if pattern[1] else "mdy"
    rest = _DATE_FORMAT.sub(" ", _CLOCK.sub(" ", rest))
    outside = _without_rate(_BRACKETS.sub(" ", rest), said)
    words = words_of(_MONEY.sub(" ", outside))
    lengthwise = not re.search(
        "time|dur|zeit|dauer|temps|tiempo|^p$|due|release|ready|deadline|set ?up", " ".join(words)
    )
    for inside in _BRACKETS.findall(rest):
        said = _unit_in(_without_rate(inside, said), lengthwise) | said
    if _MONEY.search(outside) or "%" in outside:
        said = _unit_in(outside, lengthwise) | said
    elif len(words) == 2 and words[0] in ("length", "lange", "longueur", "longitud") and words[1] in ("b", "l", "t"):
        pass  # the letter on a drawing, and not bytes, litres or tonnes
    elif words and (len(words) > 1 or len(words[0]) > 2) and (last := _unit_in(words[-1], lengthwise)):
        said = last | said
        words = words[: -2 if words[-2:-1] in (["in"], ["en"]) else -1] or words
    elif len(words) > 1 and len(words[0]) > 3 and words[0] in UNITS:  # as in "Hours needed"
        said = {"measure": "time", "unit": UNITS[words[0]]} | said
    if words[-1:] == ["each"]:
        said["per_piece"], words = True, words[:-1]
    if words[:1] in (["daily"], ["hourly"], ["weekly"]):
        said.update(measure="rate", unit=UNITS[words.pop(0)[0]])
    return Heading(text, tuple(words), **said)


def heading(cell: Any) -> Heading:
    return _parse("" if cell is None else " ".join(str(cell)[:500].split()))
