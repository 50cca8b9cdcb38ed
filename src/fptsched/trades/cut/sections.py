"""Materials as they are written: when two spellings are one, and what a free text says of its material."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from fptsched.reading.cells.headings import plain

_NUMBER = r"(?:\d{1,9}(?:[ -]\d{1,2}/[1-9]\d?(?!\d)|/[1-9]\d{0,2}|[.,]\d{1,9})?|(?<![a-wyz])\.\d{1,9})"
_TIMES = r"(?: ?(?:\"|mm|in\.?))? ?[x×*] ?"
_SIDES = rf"{_NUMBER}(?:{_TIMES}{_NUMBER})+"
_SERIES = r"IPE|IPN|HE ?-?[ABM]|UPN|UPE|UNP|UAP|DN|Ø|PFC|UB|UC|[RSC]HS|HSS|FL|RD|RO|QR|RR"
SECTION = re.compile(
    rf"(?<![\w.])(?:(?:{_SERIES}) ?-?(?:{_SIDES}|{_NUMBER})|HE ?\d{{3,4}} ?[ABM]\b|(?:(?:[LWCTUS]|PL|MC) ?)?{_SIDES})",
    re.I,
)
REBAR_SIZES = "6 8 10 12 14 16 20 25 28 32 40".split()
REBAR = re.compile(rf"(?:HA|[HTYRN]) ?(?:{'|'.join(REBAR_SIZES)})|#\d{{1,2}}")  # as a mark, H10 is no section
_SHAPE = re.compile(
    r"\b(?:tube|tubing|pipe|conduit|angle|channel|flat|round|square|rectangular|box|rod|rebar|dowel|dia|hex|[rsc]hs|[eu]a|"
    r"\w*rohr|(?:flach|rund|winkel|vierkant|beton)(?:stahl|eisen)?|corniere|plat|rond|carre|tuyau|"
    r"tubo|angulo|pletina|redondo|cuadrado|varilla)\b"
)
_PLAIN_SIZE = re.compile(rf"(?<![\w.])({_NUMBER}) ?(\"|mm\b|in\b)?")
_SUBSTANCE = re.compile(
    r"\b(?:oak|pine|spruce|larch|cedar|douglas|walnut|maple|beech|birch|cherry|poplar|spf|treated|glulam|lvl|"
    r"alu|aluminium|aluminum|stainless|galv|galvani[sz]ed|brass|copper|pvc|"
    r"eiche|fichte|kiefer|larche|buche|douglasie|kvh|bsh|edelstahl|verzinkt|messing|kupfer|"
    r"chene|sapin|epicea|meleze|hetre|inox|laiton|cuivre|roble|pino|abeto|aluminio|galvanizado|cobre)\b"
)
_GRADE = re.compile(
    r"\b(?:S ?(?:235|275|355|460)\w*|C(?:16|24|45)|GL ?\d\d\w?|3(?:04|16)L|60(?:6[013]|82)(?:-T\d+)?|SCH\.? ?\d+|"
    r"EN\d\d?[A-Z]?|A(?:36|53|106|500|572|992)[A-C]?|B500\w*|1\.4[345]\d\d|(?:SS|AISI) ?3(?:04|16)L?|V[24]A)\b",
    re.I,
)
_COLOUR = re.compile(
    r"\b(?:ral ?\d{4}|white|black|grey|gray|brown|anthracite|bronze|silver|weiss|schwarz|grau|braun|anthrazit|"
    r"blanc|noir|gris|blanco|negro)\b"
)
WIDEST_SIDE = 600  # beyond this, 900 x 1200 is the size of a window or the like
_SIGNS = str.maketrans({"ø": " ", **dict.fromkeys("□■◻▢☐", " square "), **dict.fromkeys("⬡⬢", " hex ")})
_SLASHED = re.compile(r"(?<![\d.,])\d{1,9}(?:/\d{1,9})+(?![\d.,])")
_TOKEN = re.compile(rf"({_SIDES}|{_NUMBER})|([^\W\d_]+)")


def _value(number: str) -> Fraction:
    return sum(map(Fraction, re.split("[ -]", number.replace(",", "."))), Fraction())


def _sides(text: str) -> list[Fraction]:
    return sorted(map(_value, re.findall(_NUMBER, re.sub(_TIMES, ";", text))))


def _as_sides(found: re.Match[str]) -> str:
    """8/16 is a timber's section, and not the same as 6/12. 3/8 is a fraction of an inch."""
    top, *others = map(int, found[0].split("/"))
    is_fraction = len(others) == 1 and top % 2 and top < others[0] and others[0] in (2, 4, 8, 16, 32, 64)
    return found[0] if is_fraction else found[0].replace("/", "x")


@lru_cache(maxsize=50_000)
def tokens(text: str) -> tuple[str, ...]:
    """Its words and sizes, so that IPE200 is IPE 200, HE200A is HEA 200, and 40×80 is 80 x 40 mm."""
    spelt = re.sub(r"\bhe ?-?(\d+) ?([abm])\b", r"he\2 \1", plain(text).translate(_SIGNS))
    spelt = _SLASHED.sub(_as_sides, spelt)
    found = (word or "x".join(map(str, _sides(size))) for size, word in _TOKEN.findall(spelt))
    return tuple(token for token in found if token not in ("mm", "in")) or (text,)


def _is_size(token: str) -> bool:
    return token[:1].isdigit()


def has_sides(token: str) -> bool:
    return _is_size(token) and "x" in token


@lru_cache(maxsize=50_000)
def key(text: str) -> str:
    """The same for two spellings of one material. Its only size may stand before or after the words."""
    own = tokens(text)
    if sum(map(_is_size, own)) == 1:
        own = tuple(sorted(own, key=_is_size))
    return "".join(f" {token} " if _is_size(token) else token for token in own)


def mentions(text: str, value: str) -> bool:
    """Whether "Beam IPE 200 S355" has "IPE200", which 80x40x3 does not have of 80x40."""
    whole, part = tokens(text), tokens(value)
    if any(map(has_sides, part)):
        return set(part) <= set(whole)
    return any(whole[at : at + len(part)] == part for at in range(len(whole)))


class Index:
    """Of rows that each have some texts. A set of rows is a number, with a bit for each."""

    def __init__(self, rows: Iterable[Sequence[str]]) -> None:
        self._places: dict[str, dict[str, int]] = {}  # by token, the texts that have it and their rows
        self._with_side: dict[str, int] = {}
        for row, texts in enumerate(rows):
            for text in texts:
                for token in tokens(text):
                    places = self._places.setdefault(token, {})
                    places[text] = places.get(text, 0) | 1 << row
                    for side in token.split("x") if has_sides(token) else ():
                        self._with_side[side] = self._with_side.get(side, 0) | 1 << row

    def mentioning(self, value: str) -> int:
        """A plain number may be one side of a section."""
        own = tokens(value)
        found = self._with_side.get(own[0], 0) if len(own) == 1 else 0
        for text, rows in min((self._places.get(token, {}) for token in own), key=len).items():
            found |= rows if mentions(text, value) else 0
        return found


def _size_in(text: str, shapes: list[str]) -> str | None:
    for found in SECTION.finditer(text):
        if not found[0][0].isdigit() or max(_sides(found[0])) <= WIDEST_SIDE:
            return found[0]
    sizes = (found for found in _PLAIN_SIZE.finditer(text) if found[2] or 6 <= _value(found[1]) <= WIDEST_SIDE)
    return next((found[0].strip() for found in sizes), None) if shapes else None


@lru_cache(maxsize=50_000)
def _described(text: str) -> dict[str, str]:
    shapes = _SHAPE.findall(plain(text))
    found = {"material": " ".join(_SUBSTANCE.findall(plain(text))), "grade": " ".join(_GRADE.findall(text))}
    found["colour"] = " ".join(_COLOUR.findall(plain(text)))
    if size := _size_in(re.sub(r"(?i)ral ?\d+", " ", _GRADE.sub(" ", text)), shapes):
        words = [word.upper() if len(word) < 4 else word for word in shapes if word not in tokens(size)]
        found["profile"] = " ".join([*words, size])
    return {name: value[0].upper() + value[1:] for name, value in found.items() if value}


def described(text: str) -> dict[str, str]:
    """The profile, material, grade and colour in a text such as "Top rail, flat 40x8 stainless"."""
    return _described(text[:300])


def is_material(text: str) -> bool:
    """Whether it names a material and nothing else, as "40x40x3 SHS" does and "Shed 8x10" does not."""
    said = described(text).values()
    return bool(said) and set(tokens(text)) <= {token for value in said for token in tokens(value)}
