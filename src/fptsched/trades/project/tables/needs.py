"""Whom each task needs: `Anna, Ben` is both, `Anna or Ben` either, and `Anna[50%]` half of her."""

import re
from functools import cache
from math import prod

from fptsched.model.errors import InputError, quote
from fptsched.model.numbers import Number, spell
from fptsched.reading.cells.headings import Heading, heading, key_of
from fptsched.reading.cells.numerals import Numerals, is_absent
from fptsched.trades.headings import is_called
from fptsched.trades.project.tables.columns import place_of, read_units
from fptsched.trades.project.tables.guesses import spare_where
from fptsched.trades.project.tables.people import EVERYONE, Staff
from fptsched.trades.project.tasks import Choice, Task
from fptsched.trades.table import Table

_NOBODY = frozenset("tbd tba tbc unassigned nobody none na offen niemand nichtzugewiesen nonassigne sinasignar".split())
_ALL = EVERYONE | frozenset("both bothofus beide lesdeux ambos ambas".split())
_OUTSIDE_BRACKETS = r"(?![^\[(]{0,40}[\])])"
_BOTH = [re.compile(own + _OUTSIDE_BRACKETS) for own in (r"[;\n|]", ",", r"[/+]|\s(?:&|and|und|et|y)\s")]
_EITHER = re.compile(r"\s(?:or|OR|oder|ou|o)\s" + _OUTSIDE_BRACKETS)
_UNITS_AFTER = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\((\d[\d.,]*\s?%?)\)|\s(\d[\d.,]*\s?%)|\s[x×]\s?(\d+))", re.S)
_UNITS_BEFORE = re.compile(r"(\d+)(?:\s?[x×])?\s+(\D.*)", re.S)
_MAY_HAVE_MORE = re.compile(r"^\d|[\])%>]$|[x×] ?\d+$")
_ADDRESS = re.compile(r"(?<=\w) ?<[^<>]{1,100}>$")
_FOR_ONE = frozenset("assignee assignedto owner bearbeiter zugewieseneperson responsible responsable".split())
_HOW_MANY = frozenset("needed need required req size count qty no number of anzahl bedarf nombre nb de".split())
_MOST_TEAMS = 1_000
_LONGEST_NAME = 300


def _is_need_of(title: Heading, name: str) -> bool:
    return is_called(title, name) or "".join(word for word in title.words if word not in _HOW_MANY) == key_of(name)


class Needs:
    def __init__(self, staff: Staff) -> None:
        self._staff, self._people, self._caveats = staff, staff.people, staff.project.caveats
        self._choice = cache(self._new_choice)

    def _name_and_units(self, text: str) -> tuple[str, str]:
        if not _MAY_HAVE_MORE.search(text := text.strip()):
            return text, ""
        text = _ADDRESS.sub("", text) if text.endswith(">") and text not in self._staff else text
        if text in self._staff or len(text) > _LONGEST_NAME:
            return text, ""
        if match := _UNITS_AFTER.fullmatch(text):
            return match[1], next(filter(None, match.groups()[1:]), "")
        return (match[2], match[1]) if (match := _UNITS_BEFORE.fullmatch(text)) else (text, "")

    def _alternatives(self, text: str) -> list[tuple[str, str]]:
        whole = self._name_and_units(text)
        return [whole] if whole[0] in self._staff else list(map(self._name_and_units, _EITHER.split(text)))

    def _split(self, text: str, separators: list[re.Pattern[str]]) -> list[str]:
        """A known name stays whole, whatever it holds."""
        if not separators or text in self._staff:
            return [text]
        if len(parts := separators[0].split(text)) > 1:
            if all(name in self._staff for name, _ in self._alternatives(text)):
                return [text]
        return [name for part in parts for name in self._split(part, separators[1:])]

    def _new_choice(self, text: str, usual: Number | None) -> Choice:
        choice: Choice = {}
        for name, written in self._alternatives(text):
            if name not in self._staff and (is_absent(name) or key_of(name) in _NOBODY or not key_of(name)):
                continue
            if written and not re.fullmatch(r"[\d.,]+\s?%?", written):
                if written.endswith("%") or (name in self._staff and self._staff.meant_by(name)):
                    raise InputError(f"has {quote(text.strip())}, but units are written as in Anna[50%]")
                self._caveats.add("Materials and costs limit nothing", name)
                continue
            units = Numerals([], None, ".").number(written) if written else usual
            for person in self._staff.meant_by(name):
                choice[person.name] = min(1, person.units) or 1 if units is None else units
        return {name: units for name, units in choice.items() if units}

    def _one_by_one(self, choice: Choice) -> list[Choice]:
        """Two of a role that single people have are any two of them."""
        count = min(choice.values(), default=1)
        if count < 2 or count % 1 or count > len(choice) or any(self._people[name].units != 1 for name in choice):
            return [choice]
        names = list(choice)
        return [dict.fromkeys(names[at : len(names) - int(count) + at + 1], 1) for at in range(int(count))]

    def _read(self, cell: str, usual: Number | None) -> list[Choice]:
        cell = cell[1:-1] if cell.rfind("[") == 0 and cell.endswith("]") else cell  # a list, as ClickUp has it
        parts = self._split(cell, _BOTH)
        usual = None if usual == len(parts) > 1 else usual  # a crew of two that is "Anna, Ben"
        choices = [own for part in parts for own in self._one_by_one(self._choice(part.strip(), usual))]
        if prod(len(choice) or 1 for choice in choices) > _MOST_TEAMS:
            raise InputError(f"leaves more teams to choose from than the limit of {_MOST_TEAMS:,}")
        return [own for at, own in enumerate(choices) if own and (len(own) > 1 or own not in choices[:at])]

    def _learn_surnames_first(self, table: Table, field: str) -> None:
        """In a column for one person, where every cell is like "Roy, Sam", the comma parts nobody."""
        cells = sorted({cell for cell in table.texts(field) if not is_absent(cell)})
        if self._staff.is_closed or table.title(field).key not in _FOR_ONE or len(cells) < 2:
            return
        if all(re.fullmatch(r"[^\s,;@]+, [^\s,;@]+", cell) for cell in cells):
            surnames, given = zip(*(cell.split(", ") for cell in cells), strict=True)
            if set(surnames).isdisjoint(given):
                self._caveats.add("A surname and a first name are taken for one person", *cells)
                for cell in cells:
                    self._staff.person(cell)

    def find_column(self, table: Table) -> None:
        """Whatever its heading, the one column that names only those in the table of people says who works."""

        def names_people(cell: object) -> bool:
            parts = self._split(str(cell), _BOTH)
            return all(name in self._staff for part in parts for name, _ in self._alternatives(part))

        found = spare_where(table, names_people) if self._people and "people" not in table else []
        if len(found) == 1:
            table.take("people", found[0])
            table.remarks["people"] = "(judged by its cells)"

    def read_names(self, table: Table, field: str, tasks: list[list[Task]]) -> None:
        """`tasks` has those that each row is about."""
        self._learn_surnames_first(table, field)
        units = read_units(table, "units") if field == "people" else [None] * len(table)
        known: dict[tuple[str, Number | None], list[Choice]] = {}
        for_everyone = []
        everyone = {cell for cell in set(table.texts(field)) if key_of(cell) in _ALL and cell not in self._staff}
        for row, cell in enumerate(table.texts(field)):
            if cell in everyone:
                for_everyone += tasks[row]
                continue
            try:
                if (cell, units[row]) not in known:
                    known[cell, units[row]] = [] if is_absent(cell) else self._read(cell, units[row])
                for task in tasks[row]:
                    self._add(task, known[cell, units[row]])
            except InputError as error:
                raise InputError(f"{place_of(table, row, field)}: the cell {error}") from None
        for task in for_everyone:
            self._add(task, [{name: min(1, person.units)} for name, person in self._people.items() if person.units])

    def _add(self, task: Task, needs: list[Choice]) -> None:
        """What a table of assignments says of someone replaces what the task's own row does."""
        for choice in needs:
            for name, units in choice.items():
                if units > self._people[name].units and name not in self._staff.sized:
                    self._people[name].units = units
                    self._caveats.add(
                        "The largest booking is taken for all that there is, unless --resources NAME=N gives more", name
                    )
            if all(units > self._people[name].units for name, units in choice.items()) and not task.is_over:
                name, units = next(iter(choice.items()))
                there = self._people[name].units
                raise InputError(f"asks for {spell(100 * units)}% of {quote(name)}, and there is {spell(100 * there)}%")
        replaced = [list(choice) for choice in needs]
        task.needs = [own for own in task.needs if list(own) not in replaced] + needs

    def read_amounts(self, table: Table, tasks: list[Task]) -> None:
        """A column that is named after a resource has how much of it each task needs."""
        titles = {at: heading(table.grid.header[at]) for at in table.spare()}
        for name in [name for name in self._people if name in self._staff.sized]:
            for at in [at for at, title in titles.items() if _is_need_of(title, name)][:1]:
                table.take(field := f"need of {name}", at)
                for row, units in enumerate(read_units(table, field)):
                    try:
                        self._add(tasks[row], [{name: units}] if units else [])
                    except InputError as error:
                        raise InputError(f"{place_of(table, row, field)}: the cell {error}") from None
