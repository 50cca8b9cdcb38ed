"""Numbers and durations as people write them. What a cell leaves open, its column decides."""

import re
from datetime import time, timedelta
from typing import Any
from unicodedata import normalize

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, exact, non_negative, parse, ratio, simplest, spell
from fptsched.reading.cells.dates import as_span, time_of_day
from fptsched.reading.cells.headings import plain
from fptsched.reading.cells.units import LENGTHS, UNITS, Calendar

ABSENT = frozenset(["", "-", "–", "—", "--", "n/a", "na", "n.a.", "none", "null", "k.a.", "nv"])
_NUMERIC = re.compile(
    r"[-+$€£(]*\.?\d[\d.,:' \u00a0\u202f/¼-¾⅐-⅞-]*"
    r"(?:e[-+]?\d+|[a-z]{0,8}\??(?:,? ?\d[\d.:]*+ ?+[a-z]{0,8})*+| ?[€%\"])",
    re.I,
)
_VULGAR = re.compile("[¼-¾⅐-⅞]")
_MIXED = re.compile(r"(\d+)[ -]+(\d+) ?/ ?(\d+)", re.ASCII)
_ISO_SPAN = re.compile(r"p(?=\d+[wd]|t\d)((?:\d+[wd])*)t?")
_CURRENCY = re.compile(
    r"(?:US|R|A|C)?[$€£¥₹₽₩₺₪¢]|\b(?:EUR|USD|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|INR|kr|zł)(?![a-zA-Z])"
)
_SPACED = re.compile(r"(?<=\d)[ '’_\u00a0\u2009\u202f](?=\d{3}(?!\d))")
_NUMERAL = re.compile(r"([+-]?)([\d.,]+)([eE][+-]?\d+)?", re.ASCII)
_PLAIN = re.compile(r"(?:\d{1,40}+(?:\.\d{1,40}+)?+(?:e[-+]\d\d)?+\n)++", re.ASCII)
_UNCLEAR = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{2,3}})*\{mark}\d{{3}}") for mark in ".,"}
_CLOCK = re.compile(
    r"(?:(\d+)(?: ?d(?:ays?)?,? |[.:](?=\d\d:\d\d:)))?(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?", re.ASCII
)
_PART = re.compile(r"(\d+ \d+/\d+|\d+/\d+|\d[\d.,]*|\.\d+) *([a-z]+|[\"'])\.?[ ,?-]*", re.ASCII)
_ASCII = {0x2212: "-"} | {code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}  # minus; full-width digits
_OTHER = {".": ",", ",": "."}
_ROUND_THE_CLOCK = Calendar()
_LONGEST = 3_000  # characters; anything longer is past the limit on digits


def is_absent(cell: Any) -> bool:
    return cell is None or (type(cell) is str and len(cell) < 5 and cell.lower() in ABSENT)


def looks_numeric(cell: Any) -> bool:
    """Whether a cell could be a number, a duration or a date in digits."""
    if not isinstance(cell, str):
        return True
    return cell.isdigit() or (len(cell) < 60 and _NUMERIC.fullmatch(_bare(_spelt_fractions(cell))) is not None)


def as_text(cell: Any) -> str:
    if type(cell) is str or cell is None:
        return cell or ""
    if type(cell) is float and cell.is_integer() and abs(cell) < 1e15:  # as a workbook holds whole numbers
        return str(int(cell))
    number = isinstance(cell, Number | float) and not isinstance(cell, bool) and cell - cell == 0
    return spell(exact(cell)) if number else str(cell)


def _spelt_fractions(text: str) -> str:
    """43⅛ as 43 1/8."""
    if text.isascii():
        return text
    return _VULGAR.sub(lambda found: f" {normalize('NFKC', found[0])}", text).replace("\u2044", "/").strip()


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
        money = _CURRENCY.search(text)  # prices have no third decimal, though a dollar's point is always decimal
        if not self._shown and money and ("," in digits or money[0][-1] not in "$£"):
            return _OTHER[digits[-4]]
        if not self._shown and self._usual and self._usual in digits:
            return self._usual
        raise InputError(
            f"is ambiguous: {quote(text)} could be {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}; "
            "settle it with --decimal point or --decimal comma"
        )

    def are_plain(self) -> bool:
        """Whether the column holds nothing but numbers such as 12 and 0.25, which can be read all at once."""
        try:
            lines = "\n".join(self._cells) + "\n"
        except TypeError:
            return False
        clear = self._decimal == "." or (self._decimal is None and self._usual == ".") or "." not in lines
        return clear and lines.count("\n") == len(self._cells) and _PLAIN.fullmatch(lines) is not None

    def number(self, cell: Any) -> Number:
        if type(cell) is not str:
            return int(cell) if type(cell) is float and cell.is_integer() and abs(cell) < 1e15 else exact(cell)
        if len(cell) < 20 and cell.isdigit() and cell.isascii():
            return int(cell)
        if len(cell) > _LONGEST:
            return parse(cell)
        if cell.endswith("%") and cell.count("%") == 1:
            return ratio(self.number(cell[:-1].strip()), 100)
        if (mixed := _MIXED.fullmatch(_spelt_fractions(cell))) and int(mixed[2]) < int(mixed[3]):
            return simplest(parse(mixed[1]) + parse(f"{mixed[2]}/{mixed[3]}"))
        if not (match := _NUMERAL.fullmatch(_bare(cell).removesuffix(",-").removesuffix(".-"))):
            return parse(_spelt_fractions(cell))
        sign, digits, exponent = match.groups("")
        mark = self._decimal or _decimal_mark(digits)
        if mark is None:
            mark = "." if digits.isdigit() else digits[-4] if exponent else self._mark(digits, cell)
        whole, point, decimals = digits.partition(mark)
        if _OTHER[mark] in digits and not _GROUPED[_OTHER[mark]].fullmatch(whole) or not (decimals or "0").isdigit():
            raise InputError(f"must be a number with {quote(mark)} as its decimal mark, not {quote(cell)}")
        return parse(f"{sign}{whole.replace(_OTHER[mark], '')}{'.' * len(point)}{decimals}{exponent}")

    def _parts(self, text: str, units: dict[str, Number]) -> list[tuple[Number, Number]]:
        """The amounts and units of 1h30m or 8ft 6in; none if the text is anything else."""
        parts, at = [], 0
        while (match := _PART.match(text, at)) and match[2] in units:
            parts.append((self.number(match[1]), units[match[2]]))
            at = match.end()
        if parts and parts[-1][1] == 3_600 and re.fullmatch(r"[0-5]\d", text[at:]):  # as in 1h30
            return [*parts, (int(text[at:]), 60)]
        return parts if at == len(text) else []

    def millimetres(self, cell: Any) -> tuple[Number, Number] | None:
        """A length that names its own units, and the last of those; None for anything else."""
        if type(cell) is not str or len(cell) > _LONGEST or cell[-1].isdigit():
            return None
        text = _SPACED.sub("", plain(_spelt_fractions(cell).replace("″", '"').replace("′", "'")))
        parts = self._parts(text, LENGTHS | {'"': LENGTHS["in"], "'": LENGTHS["ft"]})
        return (simplest(sum(amount * unit for amount, unit in parts)), parts[-1][1]) if parts else None

    def seconds(self, cell: Any, unit: Number | None, calendar: Calendar = _ROUND_THE_CLOCK) -> Number | None:
        """The seconds of a duration that names its own units, as 1:30:00 and 1h30m do; None for a bare number.

        `unit` settles whether 1:30 begins with hours or minutes.
        """
        span = time_of_day(cell) if isinstance(cell, time) else cell if isinstance(cell, timedelta) else as_span(cell)
        if span is not None:
            return ratio(span // timedelta(microseconds=1), 10**6)
        if type(cell) is not str or len(cell) > _LONGEST or (cell[-1].isdigit() and not re.search("[:hH]", cell)):
            return None
        if match := _CLOCK.fullmatch(cell.removesuffix("h").strip()):
            return _clock_seconds(match, 3_600 if cell.endswith("h") else unit)
        text = _ISO_SPAN.sub(r"\1", _SPACED.sub("", plain(_spelt_fractions(cell))), 1)
        parts = self._parts(text, UNITS)
        return simplest(sum(amount * calendar.working(own) for amount, own in parts)) if parts else None


def _clock_seconds(match: re.Match[str], unit: Number | None) -> Number:
    days, first, second, third, decimals = match.groups("")
    last = parse(f"{third or second}.{decimals}")
    if third or days:
        minutes = 1440 * parse(days or "0") + 60 * parse(first)
        return simplest(60 * (minutes + int(second)) + last if third else 60 * (minutes + last))
    if unit is None:
        raise InputError(
            f"is ambiguous: {quote(match[0])} could be hours or minutes; settle it with --unit h or --unit min"
        )
    return simplest((60 * parse(first) + last) * (60 if unit >= 3600 else 1))


def span_of(given: Any) -> Number:
    """The seconds of an option's time, round the clock."""
    if (seconds := Numerals([given], None, ".").seconds(given, 3_600) if given != "" else None) is None:
        raise InputError(f"must be a time with its unit, such as 8h or 1d, not {quote(given)}")
    return non_negative(seconds)
