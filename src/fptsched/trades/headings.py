"""Which column of a trade's table holds which field."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from fptsched.model.errors import InputError, listing
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import Heading, heading, key_of
from fptsched.reading.cells.numerals import is_absent, looks_numeric
from fptsched.reading.layout.naming import CHOSEN, CLEAR, IGNORED, LAST_RESORT, LOOSE, Match, Naming, Vocabulary
from fptsched.trades.declaring import Field, Role

FURTHER = "#"  # between a field and the number of its second, third, ... column
_SAMPLE = 200


@cache
def keys_of(words: str) -> tuple[str, ...]:
    return tuple(filter(None, map(key_of, words.split(","))))


def is_called(title: Heading, text: str) -> bool:
    """Whether the user's text means this heading, with or without its brackets."""
    forms = {key_of(title.text), key_of(re.sub(r"[(\[{].*?[)\]}]", "", title.text))} - {""}
    return text == title.text or key_of(text) in forms


@lru_cache(maxsize=10_000)
def _has_word(field: Field, words: tuple[str, ...]) -> bool:
    endings, unless = tuple(re.findall(r"(?<!\w)-(\w+)", field.within)), keys_of(field.unless)
    return set(words).isdisjoint(unless) and any(
        word in keys_of(field.within) or (word.endswith(endings) and not word.startswith(unless)) for word in words
    )


def suits(field: Field, cells: Sequence[Any]) -> bool:
    filled = [cell for cell in cells[:_SAMPLE] if not is_absent(cell)]
    if field.holds == "anything" or not filled:
        return True
    if field.holds == "dates":
        return 2 * sum(map(dates.is_date, filled)) >= len(filled)
    numeric = 2 * sum(looks_numeric(cell) and not dates.is_moment(cell) for cell in filled) >= len(filled)
    return numeric == (field.holds == "numbers")


class RoleWords(Vocabulary):
    """The headings of one role. `chosen` has the user's own for each field; one that a table lacks is passed over."""

    def __init__(self, role: Role, chosen: Mapping[str, Sequence[str]], ignored: Sequence[str]) -> None:
        super().__init__({}, list(role.fields), ignored=ignored, prefix=f"{role.name}.")
        self.role, self._own = role, chosen
        self._known: dict[str, list[Match]] = {}
        for name, field in role.fields.items():
            for rank, words in ((CLEAR, field.clear), (LOOSE, field.loose)):
                for place, key in enumerate(keys_of(words)):
                    self._known.setdefault(key, []).append(Match(name, rank, place))

    def _by_a_word(self, title: Heading) -> list[Match]:
        if self.role.matches is not None and (found := self.role.matches(title)):
            return found
        return [Match(name, LAST_RESORT) for name, field in self.role.fields.items() if _has_word(field, title.words)]

    def matches(self, cell: Any) -> list[Match]:
        title = heading(cell)
        if any(is_called(title, text) for text in self.ignored):
            return [Match(IGNORED, CHOSEN)]
        for name, texts in self._own.items():
            if own := [text for text in texts if is_called(title, text)]:
                return [Match(name, CHOSEN, key_of(own[0]) != key_of(title.text))]
        if whole := self._known.get(key_of(title.text) or title.text):
            return sorted(whole, key=lambda match: match.rank)
        found = sorted(self._known.get(title.key, []), key=lambda match: match.rank) or self._by_a_word(title)
        return [own for own in found if not title.measure or title.measure in self.role.fields[own.field].measures]

    def score(self, row: Sequence[Any]) -> int:
        return len(self.fields_in(row))

    def _taken(self, name: str, rivals: list[tuple[Match, int]], header: Sequence[Any]) -> list[tuple[Match, int]]:
        rule, best = self.role.fields[name].rivals, min(match.rank for match, _ in rivals)
        if rule == "all":
            return [rival for rival in rivals if rival[0].rank <= max(best, LOOSE)]
        tied = [rival for rival in rivals if rival[0].rank == best]
        if rule == "first" or best == CHOSEN or len(tied) == 1:
            return [min(tied, key=lambda rival: rival[0].place)]
        texts = [heading(header[at]).text for _, at in tied]
        choices = " or ".join(self.choice(name, text) for text in list(dict.fromkeys(texts))[:4])
        remedy = f"choose with {choices}" if len(set(texts)) > 1 else "rename one of them"
        raise InputError(f"columns {listing(texts)} could each be {name}; {remedy}")

    def locate(self, header: Sequence[Any], cells: list[list[Any]]) -> Naming:
        """A column that loses its field to a better one may still have another, and is otherwise `unwanted`."""
        offers = {
            at: [
                match
                for match in self.matches(title)
                if match.field != IGNORED and (match.rank <= CLEAR or suits(self.role.fields[match.field], cells[at]))
            ]
            for at, title in enumerate(header)
        }
        meanings = {at: own[0].field for at, own in offers.items() if own}
        columns: dict[str, int] = {}
        ranks: dict[str, int] = {}
        while offers := {at: own for at, own in offers.items() if own}:
            name = min((own[0] for own in offers.values()), key=lambda match: match.rank).field
            rivals = [(own[0], at) for at, own in offers.items() if own[0].field == name]
            for number, (match, at) in enumerate(self._taken(name, rivals, header), 1):
                key = name + f"{FURTHER}{number}" * (number > 1)
                columns[key], ranks[key] = at, match.rank
                del offers[at]
            offers = {at: [match for match in own if match.field != name] for at, own in offers.items()}
        spare = [at for at in range(len(header)) if at not in columns.values()]
        unused = [at for at in spare if heading(header[at]).text or any(cell not in ("", None) for cell in cells[at])]
        return Naming(columns, ranks, unused, {at: meanings[at] for at in unused if at in meanings})


class AnyRole(Vocabulary):
    """For finding the header of a table whose role is not known yet."""

    def __init__(self, roles: Sequence[RoleWords]) -> None:
        super().__init__({}, [])
        self.roles = roles

    def matches(self, cell: Any) -> list[Match]:
        return sorted((match for role in self.roles for match in role.matches(cell)), key=lambda match: match.rank)

    def fields_in(self, row: Sequence[Any]) -> set[str]:
        return max((role.fields_in(row) for role in self.roles), key=len)

    def score(self, row: Sequence[Any]) -> int:
        return len(self.fields_in(row))
