"""Numbers and durations as people write them. What a cell leaves open, its column decides."""

import re
from datetime import time, timedelta
from fractions import Fraction
from typing import Any

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, exact, parse, plain_decimals, ratio, simplest

_SPELLINGS: list[tuple[Number, str]] = [
    (Fraction(1, 1000), "ms millisecond milliseconds"),
    (1, "s sec secs second seconds"),
    (60, "m min mins minute minutes"),
    (3600, "h hr hrs hour hours std"),
    (86_400, "d day days"),
    (604_800, "w wk week weeks"),
]
UNITS = {word: seconds for seconds, words in _SPELLINGS for word in words.split()}
UNIT_NAMES = {seconds: words.split()[0] for seconds, words in _SPELLINGS} | {60: "min"}

_CURRENCY = re.compile(
    r"(?:US|R|A|C)?[$€£¥₹₽₩₺₪¢]|\b(?:EUR|USD|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR|kr|zł)(?![a-zA-Z])"
)
_SPACED = re.compile(r"(?<=\d)[ '’_\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_NUMERAL = re.compile(r"([+-]?)([\d.,]+)([eE][+-]?\d+)?", re.ASCII)
_PLAIN = re.compile(r"(?:\d{1,40}+(?:\.\d{1,40}+)?+(?:e[-+]\d\d)?+\n)++", re.ASCII)
_UNCLEAR = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{2,3}})*\{mark}\d{{3}}") for mark in ".,"}
_CLOCK = re.compile(r"(?:(\d+) ?d(?:ays?)?,? )?(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?", re.ASCII)
_PART = re.compile(r"(\d[\d.,]*|\.\d+) *([a-z]+)\.?[ ,]*", re.ASCII)
_ASCII = {0x2212: "-"} | {code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}  # minus; full-width digits
_OTHER = {".": ",", ",": "."}
_LONGEST = 3_000  # characters; anything longer is past the limit on digits


def _bare(text: str) -> str:
    """Without currency, spaces between thousands, or an accountant's way to write a minus."""
    text = _SPACED.sub("", _CURRENCY.sub("", text)).translate(_ASCII).strip().lstrip("'")
    text = f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text
    return text[0] + text[1:].strip() if text[:1] in ("-", "+") else text


def _decimal_mark(digits: str) -> str | None:
    """The decimal mark that these digits and separators show; None if they show none."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _UNCLEAR.fullmatch(digits):
        return None
    return digits[last] if digits.count(digits[last]) == 1 else _OTHER[digits[last]]


class Numerals:
    """Reads one column. `decimal` is the user's choice; `usual` settles 1.234 where nothing else does."""

    def __init__(self, cells: list[Any], decimal: str | None, usual: str | None) -> None:
        self._cells, self._decimal, self._usual = cells, decimal, usual
        self._shown: set[str | None] | None = None

    def _mark(self, digits: str, text: str) -> str:
        if self._shown is None:
            texts = [_bare(cell) for cell in self._cells if type(cell) is str and len(cell) < _LONGEST]
            self._shown = {
                _decimal_mark(found.strip(",")) for cell in texts for found in re.findall(r"[\d.,]*\d", cell)
            } - {None}
        if len(self._shown) == 1:
            return str(*self._shown)
        if not self._shown and self._usual and self._usual in digits:
            return self._usual
        raise InputError(
            f"is ambiguous: {quote(text)} could be {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}; "
            "settle it with --decimal point or --decimal comma"
        )

    def all_plain(self) -> list[Number] | None:
        """The whole column at once, if it holds nothing but numbers such as 12 and 0.25."""
        try:
            lines = "\n".join(self._cells) + "\n"
        except TypeError:
            return None
        clear = self._decimal == "." or (self._decimal is None and self._usual == ".") or "." not in lines
        return (
            plain_decimals(self._cells)
            if clear and lines.count("\n") == len(self._cells) and _PLAIN.fullmatch(lines)
            else None
        )

    def number(self, cell: Any) -> Number:
        if type(cell) is not str:
            return exact(cell)
        if len(cell) < 20 and cell.isdigit() and cell.isascii():
            return int(cell)
        if len(cell) > _LONGEST or not (match := _NUMERAL.fullmatch(_bare(cell))):
            return parse(cell)
        sign, digits, exponent = match.groups("")
        mark = self._decimal or _decimal_mark(digits)
        if mark is None:
            mark = "." if digits.isdigit() else digits[-4] if exponent else self._mark(digits, cell)
        whole, point, decimals = digits.partition(mark)
        if _OTHER[mark] in digits and not _GROUPED[_OTHER[mark]].fullmatch(whole) or not (decimals or "0").isdigit():
            raise InputError(f"must be a number with {quote(mark)} as its decimal mark, not {quote(cell)}")
        return parse(f"{sign}{whole.replace(_OTHER[mark], '')}{'.' * len(point)}{decimals}{exponent}")

    def seconds(self, cell: Any, unit: Number | None) -> Number | None:
        """The seconds of a duration that names its own units, as 1:30:00 and 1h30m do; None for a bare number."""
        if isinstance(cell, time):
            cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
        if isinstance(cell, timedelta):
            return ratio(cell // timedelta(microseconds=1), 10**6)
        if type(cell) is not str or len(cell) > _LONGEST or (cell[-1].isdigit() and ":" not in cell):
            return None
        if match := _CLOCK.fullmatch(cell):
            days, first, second, third, decimals = match.groups("")
            last = parse(f"{third or second}.{decimals}")
            if third or days:
                minutes = 1440 * parse(days or "0") + 60 * parse(first)
                return simplest(60 * (minutes + int(second)) + last if third else 60 * (minutes + last))
            if unit is None:
                raise InputError(
                    f"is ambiguous: {quote(cell)} could be hours or minutes; settle it with --unit h or --unit min"
                )
            return simplest((60 * parse(first) + last) * (60 if unit >= 3600 else 1))
        text = _SPACED.sub("", cell.lower()).replace("\u00a0", " ").removeprefix("pt")
        parts, at = [], 0
        while (match := _PART.match(text, at)) and match[2] in UNITS:
            parts.append(self.number(match[1]) * UNITS[match[2]])
            at = match.end()
        return simplest(sum(parts)) if at == len(text) and parts else None
