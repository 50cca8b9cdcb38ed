"""What a column looks like by its cells, whatever its heading says."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import Heading, key_of
from fptsched.reading.cells.numerals import as_text, is_absent, looks_numeric
from fptsched.reading.cells.signs import Look, Sign
from fptsched.reading.cells.states import state_of
from fptsched.reading.cells.units import LENGTHS, UNITS

_SAMPLE, _MOST_NAMES = 2_000, 50_000  # rows
_MOST_PIECES, _LARGEST_LOT = 500, 100_000
_LINK_TAIL = re.compile(r" ?(?:FS|SS|FF|SF|EA|AA|EE|AE|FD|DD|DF|FC|CC|CF)(?: ?[+-].*)?$|(?<=\d) ?[+-] ?\d.*[a-z%]$")
_HOURS = re.compile(r"\d[:h]?\d* ?(?:[ap]m)? ?(?:-|–|to|bis) ?\d{1,2}[:h]\d\d|^\d{1,2}:\d\d$|^\w{2,3} ?- ?\w{2,3}$")
# Under a heading with one of these words, repeated names and numbers are no sign of a rule.
_HARMLESS = frozenset(
    "note notes comment comments remark remarks customer client supplier vendor project drawing dwg rev revision "
    "location bin rack wt weight mass area volume angle mitre miter created updated modified reporter creator author "
    "warehouse url link bemerkung bemerkungen kommentar notiz kunde lieferant projekt zeichnung lagerort gewicht "
    "flache winkel ang "
    "gehrung erstellt remarque remarques commentaire fournisseur projet chantier emplacement poids surface "
    "observaciones comentario comentarios cliente proveedor proyecto plano ubicacion peso superficie angulo".split()
)


_HARMLESS_BESIDE_LENGTHS = frozenset(
    "phase end from to level floor room spool seq sequence heat charge lagerplatz "
    "element elemento assembly baugruppe ouvrage".split()
)


_NUMBERING = frozenset("pos position item article index id line row nr lfd rep".split())
_YES_OR_NO = frozenset("yes no y n x ja nein oui non si true false".split())


def is_harmless(title: Heading) -> bool:
    return any(word.rstrip("0123456789") in _HARMLESS for word in title.words)


def _texts(cells: Sequence[Any]) -> list[str]:
    return ["" if is_absent(cell) else as_text(cell) for cell in cells]


def _most(found: Collection[Any]) -> bool:
    return 0 < 4 * len(found) <= 5 * sum(map(bool, found))


def _listed(text: str) -> list[str]:
    return [name for part in re.split(r"[,;/|\n]| or | and ", text) if (name := part.strip())]


class Judge:
    """Of the columns of one table. `known` has names from elsewhere: of machines, stock or people.

    A table `of_lengths` lists pieces, whose repeated words and numbers are likely to be materials.
    """

    def __init__(self, columns: Sequence[Sequence[Any]], known: Collection[str], of_lengths: bool) -> None:
        self._of_lengths = of_lengths
        self._whole, self._known = columns, set(map(key_of, known)) - {""}

    @cached_property
    def _columns(self) -> list[list[str]]:
        return [_texts(cells[:_SAMPLE]) for cells in self._whole]

    @cached_property
    def _directories(self) -> dict[int, set[str]]:
        """The names in each column that tells the rows apart."""
        distinct = (at for at, texts in enumerate(self._columns) if 0.9 * len(texts) <= len(set(texts) - {""}))
        return {at: set(_texts(self._whole[at][:_MOST_NAMES])) for at in distinct}

    def _names_rows(self, place: int) -> bool:
        """Plain small numbers in every row are more likely amounts, though they may well be the numbers of rows."""
        texts = self._columns[place]
        if all(text.isdecimal() and len(text) < 3 for text in texts):
            return False
        counted = [str(row) for row in range(1, min(len(self._whole[place]), _MOST_NAMES) + 1)]
        others = [(self._columns[at], names) for at, names in self._directories.items() if at != place]
        for own, names in [*others, (counted, set(counted))]:
            found = [
                name != own[row] and (name in names or _LINK_TAIL.sub("", name) in names)
                for row, text in enumerate(texts)
                for name in ([text] if text in names else _listed(text))
                if name
            ]
            if _most(found):
                return True
        return False

    def _rises_within_names(self, place: int) -> bool:
        numbers = self._columns[place]
        for at, names in enumerate(self._columns):
            steps = defaultdict(list)
            for name, number in zip(names, numbers, strict=True) if at != place else ():
                if name and number:
                    steps[name].append(int(number))
            runs = [run for run in steps.values() if len(run) > 1]
            restarts = len({run[0] for run in steps.values()}) < len(steps)
            in_tens = all(number % 10 == 0 for run in runs for number in run) and all(run[0] == 10 for run in runs)
            if runs and (restarts or in_tens) and all(len(set(run)) == len(run) for run in runs):
                if _most([a < b for run in runs for a, b in pairwise(run)]):
                    return True
        return False

    def _of_numbers(self, place: int, given: list[str], title: Heading) -> Iterator[Sign]:
        if all(text.isdecimal() and len(text) < 10 for text in given):
            numbers = list(map(int, given))
            if self._rises_within_names(place):
                yield Sign(Look.STEPS)
            if len(numbers) > 3 and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
                return  # they number the rows
            if not _NUMBERING.isdisjoint(title.words) and all(a < b for a, b in pairwise(numbers)):
                return
            repeated = [Sign(Look.KINDS)] * (self._of_lengths and 1 < len(set(numbers)) <= len(numbers) // 2)
            counts = [Sign(Look.COUNTS)] * (1 < max(numbers) <= (_MOST_PIECES if self._of_lengths else _LARGEST_LOT))
            counts *= len(title.words) < 2 or title.words[-1] not in ("no", "nr", "id")  # as in "Frame no."
            yield from repeated + counts if min(numbers) > 5 else counts + repeated  # diameters, say, are not small
        elif all(text.endswith("%") for text in given):
            yield Sign(Look.STATUS)
        elif _most([_HOURS.search(text) for text in given]):
            yield Sign(Look.HOURS)
        yield Sign(Look.AMOUNTS)
        if self._of_lengths and 1 < len(set(given)) < len(given):  # such as codes, or 3/4"
            yield Sign(Look.KINDS)

    def _of_words(self, given: list[str]) -> Iterator[Sign]:
        keys = list(map(key_of, given))
        if _most([key in LENGTHS or key in UNITS for key in keys]):
            yield Sign(Look.UNITS, sure=True)
        elif _most([len(text) > 1 and state_of(text) is not None for text in given]):
            yield Sign(Look.STATUS, sure=True)
        elif _most([_HOURS.search(text) for text in given]):
            yield Sign(Look.HOURS)
        elif all(len(text) <= 40 for text in given) and 1 < len(set(keys)) < len(keys):
            yield from [Sign(Look.NAMES)] * (not self._of_lengths) + [Sign(Look.KINDS)]

    def _names_known(self, given: list[str]) -> bool:
        names = [name for text in given for name in ([text] if key_of(text) in self._known else _listed(text))]
        return _most([key_of(re.sub(r"\[.*", "", name)) in self._known for name in names])

    def signs(self, place: int, title: Heading) -> list[Sign]:
        """The likeliest first."""
        given = [text for text in self._columns[place] if text]
        if not given:
            return []
        numeric = _most(list(map(looks_numeric, given)))
        found = [Sign(Look.ROWS, sure=not all(map(str.isdecimal, given)))] * self._names_rows(place)
        found += [Sign(Look.NAMES, sure=True)] * (not all(map(str.isdecimal, given)) and self._names_known(given))
        if _most([dates.is_moment(text.partition("..")[0].partition(";")[0]) for text in given]):
            found.append(Sign(Look.DATES))
        else:
            found += self._of_numbers(place, given, title) if numeric else self._of_words(given)
        if numeric and any(re.search(r"\d ?[x×*] ?\d", text) for text in given):  # such as 2x4
            found[:0] = self._of_words(given)
        if set(map(key_of, given)) <= _YES_OR_NO and state_of(title.text.rstrip("?")) is not None:  # such as "Done?"
            found.insert(0, Sign(Look.STATUS, sure=True))
        is_where = self._of_lengths and any(word in _HARMLESS_BESIDE_LENGTHS for word in title.words[:1])
        return [sign for sign in found if sign.sure or not (is_where or is_harmless(title))]
