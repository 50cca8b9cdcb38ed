"""The columns of a trade's tables that were not used: what each looks like, and a command that honours it."""

import shlex
from collections.abc import Iterator
from dataclasses import replace

from fptsched.model.errors import InputError
from fptsched.reading.cells.headings import heading
from fptsched.reading.cells.numerals import as_text
from fptsched.reading.cells.signs import Look, Sign
from fptsched.reading.columns.looks import Judge
from fptsched.reading.columns.unused import Unused
from fptsched.reading.keywords import in_keywords
from fptsched.trades.asking import Asked
from fptsched.trades.files import Files
from fptsched.trades.opening import Opened
from fptsched.trades.roles import files_of
from fptsched.trades.table import Table

_MOST_TRIALS = 3  # for a column; each reads the tables again
_MOST_NAMES = 5_000


def _names_elsewhere(files: Files, table: Table) -> set[str]:
    others = (other for other in files.tables if other is not table)
    keys = (other.cells(name) for other in others for name in other.role.key if name in other)
    return {as_text(cell) for cells in keys for cell in cells[:_MOST_NAMES]}


def _free_fields(table: Table, place: int, sign: Sign) -> Iterator[str]:
    measure = heading(table.grid.header[place]).measure
    for name, field in table.role.fields.items():
        is_free = name not in table or (field.rivals == "all" and (sign.sure or sign.look is Look.KINDS))
        if sign.look in field.looks and is_free and (not measure or measure in field.measures):
            yield name


class _Adviser:
    def __init__(self, asked: Asked, opened: Opened) -> None:
        self.asked, self.opened = asked, opened

    def _honours(self, table: Table, name: str, title: str) -> bool:
        """A remedy is given only once the files have been read with it."""
        asked = replace(self.asked, column=[*self.asked.column, (f"{table.role.name}.{name}", title)])
        try:
            asked.trade.build(files := files_of(asked, self.opened))
        except InputError:
            return False
        return any((title, name) in own.meanings() for own in files.all(table.role.name))

    def _remedy(self, choice: str) -> str:
        if not self.asked.command and not choice.startswith("--column"):
            flag, value = shlex.split(choice)
            return f"{flag.removeprefix('--')}={value!r} honours it."
        if not self.asked.command:
            return f"{in_keywords(choice)} honours it."
        return f"this honours it: {shlex.join(word for word in self.asked.command if word != '--strict')} {choice}"

    def judged(self, table: Table, place: int, judge: Judge) -> Unused:
        title = table.heading_at(place)
        if place in table.doubts:
            look, choice = table.doubts[place]
            return Unused(title, look, self._remedy(choice) if look else "")
        signs = [] if table.is_ignored(place) else judge.signs(place, heading(title))
        if table.naming.unwanted.get(place) == "name":  # a second name of the rows
            signs = [sign for sign in signs if sign.look not in (Look.COUNTS, Look.AMOUNTS)]
        offers = [(sign, name) for sign in signs for name in _free_fields(table, place, sign)]
        for sign, name in offers[:_MOST_TRIALS]:
            if self._honours(table, name, title):
                return Unused(title, sign.look.value, self._remedy(table.words.choice(name, title)))
        return next((Unused(title, sign.look.value) for sign in signs if sign.sure), Unused(title))


def unused_columns(asked: Asked, opened: Opened, files: Files) -> list[Unused]:
    adviser, found = _Adviser(asked, opened), []
    for table in (table for table in files.tables if table.unused()):
        judge = Judge(table.grid.columns, _names_elsewhere(files, table), "length" in table or "inches" in table)
        found += [adviser.judged(table, place, judge) for place in table.unused()]
    return found
