"""What the headings of a table mean."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fptsched.formats.cells import UNITS
from fptsched.model.errors import InputError, listing, quote, unknown
from fptsched.model.numbers import Number

JOB_WORDS = {
    "name": "name, job, job name, task, task name, test, test name, job id, id, task id, order, order id, order no, "
    "order number, item, label, j",
    "time": "time, duration, processing time, proc time, process time, p, pj, length, runtime, run time, size, "
    "elapsed, job time, execution time, seconds, secs, minutes, mins, hours, days, milliseconds",
    "count": "count, quantity, qty, copies, multiplicity",
    "group": "group, job group",
    "weight": "weight, w, wj, priority, importance",
    "release": "release, r, rj, arrival, release time, release date, arrival time, arrival date, earliest start, "
    "ready, ready time, available",
    "due": "due, d, dj, due date, due time, due by",
    "deadline": "deadline, hard deadline, latest end, latest finish",
    "penalty": "penalty, e, ej, rejection cost, rejection penalty, reject cost, reject penalty, penalty cost",
    "cost": "cost, cost steps",
    "profit": "profit, revenue, value, reward, gain",
}
MACHINE_WORDS = {
    "name": "name, machine, machine name, kind, type, id",
    "count": "count, machines, quantity, qty, number",
    "speed": "speed, rate, speed factor",
    "ready": "ready, ready time, start, start time, available, available from, release",
}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


class Heading(NamedTuple):
    text: str
    key: str  # without case, spacing, punctuation or unit
    unit: Number | None  # in seconds


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def heading(cell: Any) -> Heading:
    text = "" if cell is None else str(cell).strip()[:500]
    units = [UNITS.get(_key(inside.removeprefix("in "))) for inside in _BRACKETS.findall(text)]
    words = [word for word in re.split(r"[\W_]+", _BRACKETS.sub(" ", text).casefold()) if word]
    if words and words[-1] in UNITS and (len(words) > 1 or len(words[0]) > 3):
        units.append(UNITS[words[-1]])
        words = words[: -2 if words[-2:-1] == ["in"] else -1] or words
    return Heading(text, "".join(words), next((unit for unit in units if unit), None))


@dataclass
class Vocabulary:
    """The fields that a table may have: `words` for each, and the user's own headings in `chosen`."""

    words: Mapping[str, str]
    wanted: Sequence[str]
    chosen: Mapping[str, str] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    machines: Sequence[str] = ()

    def __post_init__(self) -> None:
        self._synonyms = {
            _key(word): (name, rank) for name, words in self.words.items() for rank, word in enumerate(words.split(","))
        }
        for name in self.chosen:
            if name not in self.wanted and name not in self.machines:
                raise unknown("field in --column", name, [*self.wanted, *self.machines])

    def _meaning(self, cell: Any) -> tuple[str, int] | None:
        """A field, or "@" and a machine's name; and a rank, lower for a surer match."""
        text, key, _ = heading(cell)
        forms = {_key(text), _key(_BRACKETS.sub("", text))} - {""}
        if any(_key(name) in forms for name in self.ignored):
            return "", 0
        for name, title in self.chosen.items():
            if _key(title) in forms or title == text:
                return name if name in self.wanted else f"@{name}", -2
        exact = [name for name in self.machines if name == text]
        for name in exact or [name for name in self.machines if _key(name) in forms | {key, key.removeprefix("time")}]:
            if len(self.machines) > 1 or name != "machine":
                return f"@{name}", -1
        return self._synonyms.get(key)

    def score(self, row: Sequence[Any]) -> int:
        """How many fields the row names, if it can be the header."""
        names = {found[0] for cell in row[:2_000] if isinstance(cell, str) and (found := self._meaning(cell))} - {""}
        return (
            len(names)
            if len(names) > 1 or (names and names != {"name"}) or (names and "time" not in self.wanted)
            else 0
        )

    def locate(self, header: Sequence[Any], filled: Sequence[bool]) -> tuple[dict[str, int], list[int]]:
        """The column of each field, and the columns that are not used."""
        rivals: dict[str, list[tuple[int, int]]] = {}
        strangers = []
        for index, cell in enumerate(header):
            if (found := self._meaning(cell)) is None:
                strangers.append(index)
            elif found[0] in self.wanted or found[0].startswith("@"):
                rivals.setdefault(found[0], []).append((found[1], index))
        titles = [heading(cell).text for cell in header]
        columns = {}
        for name, found_columns in rivals.items():
            (rank, index), *others = sorted(found_columns)
            if others and name != "name" and (rank >= 0 or others[0][0] == rank):
                both = listing([titles[index] for _, index in found_columns])
                raise InputError(
                    f"columns {both} could each be {name.lstrip('@')}; choose with --column {name.lstrip('@')}=HEADING"
                )
            columns[name] = index
        for name, title in self.chosen.items():
            if min(rivals.get(name if name in self.wanted else f"@{name}", [(0, 0)]))[0] != -2:
                raise InputError(f"--column {name}: {unknown('column', title, filter(None, titles))}")
        for index in strangers:
            if filled[index]:
                self._check_spelling(heading(header[index]), columns)
        return columns, [index for index in range(len(header)) if index not in columns.values() and filled[index]]

    def _check_spelling(self, title: Heading, columns: dict[str, int]) -> None:
        """A near miss of a field that the table lacks would change the answer in silence, so it is an error."""
        from difflib import get_close_matches

        missing = {
            key: name
            for key, (name, _) in self._synonyms.items()
            if name in self.wanted and name not in columns and name != "name" and len(key) > 2
        }
        missing |= {_key(name): name for name in self.machines if f"@{name}" not in columns and name != "machine"}
        swapped = [key for key in missing if sorted(key) == sorted(title.key)]
        for key in swapped or get_close_matches(title.key, missing, n=1, cutoff=0.82):
            raise InputError(
                f"column {quote(title.text)} looks like {quote(missing[key])}; if it is, use --column "
                f"{missing[key]}={title.text}, and if not, --ignore-column {title.text}"
            )
