"""Whether a table that was given to one of the four verbs is a trade's. The trade is asked by letting it read."""

import os
import shlex
from argparse import Namespace
from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from fptsched.cli.arguments import parse
from fptsched.model.errors import InputError
from fptsched.reading.cells.signs import Look, Sign

if TYPE_CHECKING:
    from fptsched.trades.reading import Reading

_LARGEST = 2_000_000  # bytes; a larger file is not read a second time for the sake of advice
_WHOSE = {"shop": "a shop's table", "project": "a project's table", "cut": "a cutting list"}
# The fields by which a trade does more than the four verbs.
TELLING = {
    "shop": "step centre status quantity completed remaining_quantity remaining percent wait piece_time time_on",
    "project": "predecessors successors people level wbs parent status percent remaining",
    "cut": "count total sets done unit status price profile size diameter thickness width material grade colour kind",
}
_LINKS = {"shop": {"step"}, "project": {"predecessors", "successors"}}
_SHARED = ("sheet", "decimal", "delimiter", "encoding")
_TIMED = (*_SHARED, "start", "unit", "due_at", "priority", "date_order", "hours", "off")
_PASSED_ON = {"shop": _TIMED, "project": (*_TIMED, "resources"), "cut": (*_SHARED, "kerf")}


class Belonging(NamedTuple):
    """`fields` has the field that the trade gives each heading."""

    trade: str
    command: str
    fields: dict[str, str]
    reading: "Reading"

    @property
    def whose(self) -> str:
        return _WHOSE[self.trade]

    def look(self, title: str, signs: Sequence[Sign]) -> str:
        """What the cells look like, where that agrees with what the trade takes them for."""
        fields = (role.fields.get(self.fields[title]) for role in self.reading.asked.trade.roles)
        looks = {Look.KINDS, *(look for field in fields if field for look in field.looks)}
        return next((sign.look.value for sign in signs if sign.sure or sign.look in looks), "")

    def telling(self, titles: Collection[str]) -> list[str]:
        return [title for title in titles if self.fields.get(title) in TELLING[self.trade].split()]


def can_be_read_again(paths: Collection[str]) -> bool:
    return all(os.path.isfile(path) and os.path.getsize(path) <= _LARGEST for path in paths)


def _arguments(trade: str, options: Namespace, paths: Collection[str]) -> list[str]:
    words = [trade, *dict.fromkeys(paths)]
    given = {name: getattr(options, name, None) for name in (*_PASSED_ON[trade], "ignore_column")}
    if trade == "cut":
        given["stock"] = options.deadline
    elif trade == "shop" and (options.machines or "").isdecimal():
        given["machines"] = options.machines
    if trade == "shop" and getattr(options, "objective", None) in ("makespan", "tardiness"):
        given["objective"] = options.objective
    for name, values in given.items():
        for value in filter(None, values if isinstance(values, list) else [values]):
            flag = "--" + name.replace("_", "-")
            words += [f"{flag}={value}"] if value.startswith("-") else [flag, value]
    return words + [f"--{name.replace('_', '-')}" for name in ("visible_only", "keep_totals") if getattr(options, name)]


def _read_by(trade: str, words: list[str]) -> Belonging | None:
    from fptsched.cli.asking import asked_of
    from fptsched.trades.reading import read

    try:
        reading = read(asked_of(parse(words)))
    except InputError:
        return None
    fields = {title: name for table in reading.files.tables for title, name in table.meanings() if name}
    return Belonging(trade, shlex.join(["fptsched", *words]), fields, reading)


def readings(options: Namespace, paths: Collection[str], linked: bool = False) -> Iterator[Belonging]:
    """By each trade that suits the verb and can read the files; where rows seem `linked`, by any that links them."""
    suited = {"pack": ["cut"], "sequence": ["shop", "project"]}.get(options.verb, [])
    for trade in dict.fromkeys([*suited, *(_LINKS if linked else ())]) if can_be_read_again(paths) else ():
        words = _arguments(trade, options, paths)
        found = _read_by(trade, words)
        if found is None and "--machines" in words:  # the table may name its own
            at = words.index("--machines")
            found = _read_by(trade, words[:at] + words[at + 2 :])
        if found is not None and (trade in suited or not _LINKS[trade].isdisjoint(found.fields.values())):
            yield found


def likeliest(found: Collection[Belonging]) -> Belonging | None:
    """That which explains most columns. Rows that are called tasks, and name no machine, are a project's."""

    def fit(own: Belonging) -> tuple[bool, int]:
        has_tasks = any(word in title.lower() for title in own.fields for word in ("task", "summary", "activity"))
        return own.trade == "project" and has_tasks and len(own.fields) + 1 >= most, len(own.fields)

    most = max((len(own.fields) for own in found), default=0)
    return max(found, key=fit, default=None)


def advice_on_refusal(options: Namespace, paths: Collection[str]) -> str | None:
    """For files that the verb could not read."""
    found = likeliest(list(readings(options, paths, linked=True)))
    if found is None or not (found.telling(found.fields) or found.reading.brief.calendar.measure):
        return None
    return f"this looks like {found.whose}, and is read by: {found.command}"
