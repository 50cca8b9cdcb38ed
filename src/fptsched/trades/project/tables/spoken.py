"""Lengths as people say them: `half a day`, `two weeks`, `a day and a half`, `ca. 3 Tage`, `2-3 days`."""

import re

_AMOUNTS = {
    "1/2": "half halb halbe halber halben demi demie medio media",
    "1": "a an one ein eine einen un une uno una",
    "1 1/2": "anderthalb eineinhalb",
    "2": "two zwei deux dos",
    "3": "three drei trois tres",
    "4": "four vier quatre cuatro",
    "5": "five funf cinq cinco",
    "6": "six sechs seis",
    "7": "seven sieben sept siete",
    "8": "eight acht huit ocho",
    "9": "nine neun neuf nueve",
    "10": "ten zehn dix diez",
}
_DIGITS = {word: digits for digits, words in _AMOUNTS.items() for word in words.split()}
_ROUGHLY = re.compile(r"^(?:about|approx\w*|around|roughly|ca|circa|etwa|env|environ|aprox\w*|unos|unas)\b\.? ?")
_RESPELT = [
    (re.compile(r"^(?:a |ein |eine |un |une )?(half|halbe[rn]?|demie?)[ -](?:an? )?"), r"\1 "),
    (re.compile(r"^(?:all|a full|full|whole|ganzer|ein ganzer) (?=day|tag)"), "1 "),
    (re.compile(r"^(?=(?:dia|hora|semana|mes) y medi)"), "1 "),
    (re.compile(r"\bjournee"), "jour"),
    (re.compile(r"\bjornada"), "dia"),
]
_AND_A_HALF = re.compile(r"(\d+) ?([a-z]+ )?(?:and a half|et demie?|y medi[oa])(?(2)$| (?=[a-z]))")
_RANGE = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:-|–|to|bis|a) ?(\d+(?:[.,]\d+)?)(?= ?[a-z]|$)(.*)")


def in_digits(text: str) -> str:
    """Of a text in lower case and without accents. Halves become fractions, which no decimal mark can confuse."""
    text = _ROUGHLY.sub("", text)
    if text[:1].isalpha():
        for pattern, spelling in _RESPELT:
            text = pattern.sub(spelling, text)
        first, space, rest = text.partition(" ")
        text = _DIGITS.get(first, first) + space + rest
    return _AND_A_HALF.sub(lambda found: f"{found[1]} 1/2 {found[2] or ''}", text).strip()


def longer_end(text: str) -> str | None:
    """Of a range such as 2-3 days; None for anything else."""
    if found := _RANGE.fullmatch(_ROUGHLY.sub("", text)):
        low, high = (float(end.replace(",", ".")) for end in found.groups()[:2])
        return found[2] + found[3] if low < high else None
    return None
