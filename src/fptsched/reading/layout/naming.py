"""Which column holds which field."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from fptsched.model.errors import InputError, listing, quote, unknown
from fptsched.reading.cells import dates
from fptsched.reading.cells.headings import Heading, heading, key_of, words_of
from fptsched.reading.cells.numerals import is_absent, looks_numeric
from fptsched.reading.cells.ranges import holds_ranges
from fptsched.reading.layout import words
from fptsched.reading.layout.words import Words
from fptsched.reading.options import option

CHOSEN, OWN_NAME, CLEAR, QUALIFIED, LOOSE, LAST_RESORT = range(6)  # how sure a match is
ON, NEED, COST = "@", "+", "$"  # before a name, they make the field of a kind's times, a resource, and a kind's costs
IGNORED = ""
_SAMPLE = 200


class Match(NamedTuple):
    field: str
    rank: int
    place: int = 0  # of the word in its list, which settles which of several columns gives the names


class Naming(NamedTuple):
    columns: dict[str, int]
    ranks: dict[str, int]
    unused: list[int]
    unwanted: dict[int, str]  # the unused columns that have a meaning, though not for this question


@lru_cache(maxsize=4_096)
def kind_in(title: str) -> str:
    """The name in a heading such as "cost on A" or "A time"."""
    words_of_it = "cost|costs|score|price|time|duration"
    bare = re.sub(rf"(?i)^({words_of_it})[ _:]+((on|for|at)[ _]+)?|[ _]+({words_of_it})$|\s*[(\[].*", "", title)
    return bare or title


def _suits(name: str, title: Heading, cells: Sequence[Any]) -> bool:
    """Whether a column that is only loosely named holds what the field would."""
    filled = [cell for cell in cells[:_SAMPLE] if not is_absent(cell)]
    numeric = 2 * sum(map(looks_numeric, filled)) >= len(filled)
    if name == "cost":
        return any(isinstance(cell, list | tuple) or str(cell).startswith("[") for cell in cells)
    if name == "costs":
        return any(isinstance(cell, dict) for cell in filled)
    if name == "hours":
        return any(isinstance(cell, str) and re.search(r"\d.*[-–].*\d", cell) for cell in filled)
    if name == "windows":
        return any(map(holds_ranges, filled))
    if name in ("release", "due", "deadline", "ready"):
        spans = title.key == "available" and title.unit is not None and name == "ready"  # "Available hours"
        return not spans and (numeric or any(map(dates.is_date, filled)))
    if name == "speed":
        return numeric and not any(re.search("[$€£]|EUR|USD", str(cell)) for cell in filled)
    return not numeric if name == "name" else numeric or name in ("weight", "family", "now")


@dataclass
class Vocabulary:
    """The fields that a table may have: `words` for each, and the user's own headings in `chosen`."""

    words: Mapping[str, Words]
    wanted: Sequence[str]
    chosen: Mapping[str, str] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    machines: Sequence[str] = ()
    resources: Sequence[str] = ()
    sizes: bool = False  # whether a length or another size may stand for the time
    rates: bool = False  # whether the weight is a price for each unit of lateness
    prefix: str = ""  # of this table's fields in --column
    on_request: Sequence[str] = ()  # the wanted fields that only --column gives a column
    costly: bool = False  # whether a column that is named after a kind holds costs
    open_ended: bool = False  # whether a header may be all of names that are not known yet

    def __post_init__(self) -> None:
        for name in self.chosen:
            if name not in (known := [*self.wanted, *self.machines, *self.resources]):
                raise unknown("field in --column", name, known)

    @cached_property
    def _synonyms(self) -> dict[str, list[Match]]:
        found: dict[str, list[Match]] = {}
        for name, listed in self.words.items():
            for rank, text in ((CLEAR, f"{listed.english},{listed.foreign}"), (LOOSE, listed.loose)):
                for place, word in enumerate(filter(None, text.replace(" ", "").split(","))):
                    found.setdefault(word, []).append(Match(name, rank, place))
        return found

    def choice(self, name: str, title: str) -> str:
        """The option that gives the field this column."""
        return option("--column", f"{self.prefix}{name}={title}")

    def _field(self, name: str) -> str:
        return (
            name if name in self.wanted else (NEED if name not in self.machines else COST if self.costly else ON) + name
        )

    @cached_property
    def _own_names(self) -> tuple[dict[str, str], dict[str, tuple[int, str]]]:
        """The user's machines and resources, each with its prefix; and by its key, the first and its place."""
        prefixes = dict.fromkeys(self.machines if list(self.machines) != ["machine"] else (), ON)
        prefixes |= {name: NEED for name in self.resources if name not in prefixes}
        return prefixes, {key_of(name): (place, name) for place, name in reversed(list(enumerate(prefixes)))}

    def _by_the_user(self, title: Heading) -> Match | None:
        """The user's choice, or the name of one of the user's machines or resources."""
        forms = {key_of(title.text), key_of(re.sub(r"[(\[{].*?[)\]}]", "", title.text))} - {""}
        if any(key_of(name) in forms or name == title.text for name in self.ignored):
            return Match(IGNORED, CHOSEN)
        for name, text in self.chosen.items():
            if key_of(text) in forms or text == title.text:
                return Match(self._field(name), CHOSEN, key_of(text) != key_of(title.text))
        bare = "".join(word for word in title.words if word not in words.TIME_HEADS and word != "on")
        forms |= {title.key, title.key.removeprefix("time"), bare} - {""}
        prefixes, by_key = self._own_names
        forms |= {key_of(kind_in(title.text))} if self.costly else set()
        _, name = min((by_key[form] for form in forms if form in by_key), default=(0, ""))
        if not (name := title.text if title.text in prefixes else name):
            return None
        is_timed = title.measure == "time" or not words.TIME_HEADS.isdisjoint(title.words)
        is_cost = self.costly and prefixes[name] == ON and (name == title.text or not is_timed)
        return Match((COST if is_cost else prefixes[name]) + name, OWN_NAME)

    def _by_synonym(self, title: Heading) -> list[Match]:
        """A unit that the field cannot have stops a synonym from matching."""
        found = []
        for match in self._synonyms.get(title.key) or self._synonyms.get(key_of(title.text), []):
            if not title.measure or title.measure in self.words[match.field].measures:
                sharpened = match.field == "time" and match.rank == LOOSE and title.measure == "time"
                found.append(match._replace(rank=QUALIFIED) if sharpened else match)
            elif match.field == "time" and self.sizes and title.measure in ("length", "other"):
                found.append(Match("time", LAST_RESORT))
        return found

    def _by_its_words(self, title: Heading) -> list[Match]:
        own = set(title.words)
        if title.measure == "rate" and title.unit and words.LATENESS & set(words_of(title.text)):
            return [Match("weight" if self.rates else "lateness", CLEAR)] if "weight" in self.words else []
        timed = title.measure == "time" or (not title.measure and own & words.TIME_HEADS)
        if "time" not in self.words or not timed or own & words.NOT_DURATIONS:
            return []
        first_is_unit = title.unit is not None and title.words[:1] and heading(title.words[0]).unit is not None
        rest = set(title.words[1:] if first_is_unit else own) - words.TIME_HEADS - words.TIME_QUALIFIERS
        return [Match("time", LAST_RESORT if rest else QUALIFIED)]

    def matches(self, cell: Any) -> list[Match]:
        title = heading(cell)
        chosen = self._by_the_user(title)
        return [chosen] if chosen else self._by_synonym(title) or self._by_its_words(title)

    def fields_in(self, row: Sequence[Any]) -> set[str]:
        texts = [cell for cell in row[:2_000] if isinstance(cell, str) and len(cell) < 200]
        sure = (match for cell in texts for match in self.matches(cell)[:1])
        return {m.field for m in sure if m.rank < LAST_RESORT or len(texts) > 1 or self.sizes} - {IGNORED}

    def score(self, row: Sequence[Any]) -> int:
        """How many fields the row names, if it can be the header."""
        names = self.fields_in(row)
        titles = [str(cell).strip() for cell in row[1:] if not is_absent(cell)] if self.open_ended else []
        numbered = any(titles == list(map(str, range(first, first + len(titles)))) for first in (0, 1))
        if titles and (not any(map(looks_numeric, titles)) or (numbered and len(titles) > 2)):
            return len(names) + 2
        return 0 if names == {"name"} and "time" in self.wanted else len(names)

    def _best(
        self, name: str, rivals: list[tuple[Match, int]], titles: list[Heading], cells: list[Any]
    ) -> tuple[Match, int]:
        """A clear name beats a loose one. Two that are equally clear are an error."""
        best, *others = rivals = sorted(rivals, key=lambda rival: (rival[0].rank, rival[0].place, rival[1]))
        tied = [rival for rival in rivals if rival[0].rank == best[0].rank]
        if name == "name" or (best[0].rank == CHOSEN and others and others[0][0] != best[0]):
            return best
        if name == "time" and len(tied) > 1:
            tied = [rival for rival in tied if not any(map(dates.is_moment, cells[rival[1]][:_SAMPLE]))] or tied
        if len(tied) > 1:
            texts, name = (
                [titles[index].text for _, index in sorted(tied, key=lambda r: r[1])],
                name.lstrip(ON + NEED + COST),
            )
            choices = " or ".join(self.choice(name, text) for text in list(dict.fromkeys(texts))[:4])
            remedy = f"choose with {choices}" if len(set(texts)) > 1 else "rename one of them"
            raise InputError(f"columns {listing(texts)} could each be {name}; {remedy}")
        return tied[0]

    def locate(self, header: Sequence[Any], cells: list[list[Any]]) -> Naming:
        titles = [heading(cell) for cell in header]
        rivals: dict[str, list[tuple[Match, int]]] = {}
        strangers, unwanted = [], {}
        for index, title in enumerate(titles):
            found = self.matches(header[index])
            suited = [m for m in found if m.rank < QUALIFIED or _suits(m.field, title, cells[index])]
            wanted = [match for match in suited if match.field in self.wanted or match.field[:1] in (ON, NEED, COST)]
            wanted = [match for match in wanted if match.rank == CHOSEN or match.field not in self.on_request]
            if wanted:
                rivals.setdefault(wanted[0].field, []).append((wanted[0], index))
            elif suited:
                unwanted[index] = suited[0].field
            elif not found and title.key not in self._synonyms:
                strangers.append(index)
        for name, text in self.chosen.items():
            if not any(match.rank == CHOSEN for match, _ in rivals.get(self._field(name), [])):
                raise InputError(
                    f"--column {self.prefix}{name}: {unknown('column', text, (t.text for t in titles if t.text))}"
                )
        if any(name[0] == ON for name in rivals):  # beside the kinds' own times, only a clear one serves the others
            rivals["time"] = [(m, at) for m, at in rivals.get("time", []) if m.rank <= CLEAR or m.rank == LOOSE]
        best = {name: self._best(name, listed, titles, cells) for name, listed in rivals.items() if listed}
        columns = {name: index for name, (_, index) in best.items()}
        for index in strangers:
            self._check_spelling(titles[index], columns)
        spare = [index for index in range(len(header)) if index not in columns.values()]
        unused = [
            index for index in spare if titles[index].text or any(cell not in ("", None) for cell in cells[index])
        ]
        return Naming(columns, {name: match.rank for name, (match, _) in best.items()}, unused, unwanted)

    def _check_spelling(self, title: Heading, columns: dict[str, int]) -> None:
        """A near miss of a field that the table lacks would change the answer in silence, so it is an error."""
        from difflib import get_close_matches

        missing = {
            key: name
            for name, listed in self.words.items()
            if name in self.wanted and name not in columns and name != "name"
            for key in map(key_of, listed.english.split(",") + ["priority"] * (name == "weight"))
            if len(key) > 2
        }
        missing |= {
            key_of(name): name for name in self.machines if self._field(name) not in columns and name != "machine"
        }
        swapped = [key for key in missing if sorted(key) == sorted(title.key)]
        for key in swapped or get_close_matches(title.key, missing, n=1, cutoff=0.82):
            raise InputError(
                f"column {quote(title.text)} looks like {quote(missing[key])}; use "
                f"{self.choice(missing[key], title.text)} if it is, "
                f"or {option('--ignore-column', title.text)}"
            )
