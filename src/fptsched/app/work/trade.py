"""What the three trades have in common."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import replace
from typing import Any

from fptsched.app.desk import Desk
from fptsched.app.messages import Entry, Figure, Place, Sought
from fptsched.app.settings import ON, settings_of
from fptsched.app.work.sheets import Sheet, add_unknown
from fptsched.app.work.verb import OF_FILES, Told, Verb
from fptsched.cli.arguments import parse
from fptsched.cli.asking import asked_of
from fptsched.model.errors import InputError
from fptsched.model.numbers import Number
from fptsched.model.results import Result
from fptsched.reading.cells.units import Calendar
from fptsched.trades.asking import DATED, Asked
from fptsched.trades.files import Files, Found
from fptsched.trades.headings import FURTHER, RoleWords
from fptsched.trades.opening import Opened, open_all, role_words
from fptsched.trades.plan import Plan
from fptsched.trades.reading import read
from fptsched.trades.roles import files_of
from fptsched.trades.table import Table
from fptsched.trades.trade import trade_named


class TradeVerb(Verb):
    def __init__(self, desk: Desk, hint: Result | None) -> None:
        super().__init__(desk, hint)
        self.trade = trade_named(self.name)
        self.roles = [role.name for role in self.trade.roles]
        self._meanings = {role.name: [f"{role.name}.{name}" for name in role.fields] for role in self.trade.roles}
        self.shared = [
            f"{role.name}.{name}"
            for role in self.trade.roles
            for name, own in role.fields.items()
            if own.rivals == "all"
        ]
        self._of_found: dict[int, Sheet] = {}  # by the id of each
        self._of_table: dict[int, Sheet] = {}
        self._follows_plans = any(flag.keyword == "previous" for flag in self.trade.flags)
        self.overrules = False  # whether the desk takes back something that a workbook of ours holds

    @property
    def is_edited(self) -> bool:
        return super().is_edited or self.overrules or bool(self.hint and self.desk.settings.get("freeze"))

    def words_for(self, workbook: str) -> list[str]:
        kept = [flag.keyword for flag in self.trade.flags if flag.kept or self.trade.restates]
        held = [*OF_FILES, *(DATED if self.trade.dated else ()), *kept, "previous", "freeze"]
        return [self.name, workbook, *self.desk.setting_words(held), *["--from", workbook] * self._follows_plans]

    def add(self, opened: Opened, key: str, found: Found) -> None:
        """A table that is in no file."""
        opened.found.append(found)
        self._lay_over(key, found)

    def _lay_over(self, key: str, found: Found) -> None:
        sheet = self._of_found[id(found)] = self.sheets.add(key, found.grid, found.account)
        found.role = self.desk.roles.get(sheet.key, found.role)
        sheet.choices = self._meanings

    def _show_unopened(self, asked: Asked) -> None:
        for source in asked.sources:
            try:
                for found in open_all(replace(asked, sources=[source])).found:
                    self._lay_over(f"{found.account.name}/{found.title}", found)
            except InputError:
                add_unknown(self.sheets, source.path, asked.options)
        for sheet in self.sheets:
            sheet.choices = self._meanings

    def _take_kept_settings(self, opened: Opened) -> None:
        known = settings_of(self.name)
        self.overrules = any(self.desk.settings.get(name) == [] for name, _ in opened.options)
        opened.options = [(name, value) for name, value in opened.options if name not in self.desk.settings]
        for name, value in (pair for pair in opened.options if pair[0] in known):
            if known[name].kind != "switch":
                self.settings.setdefault(name, []).append(value)
            elif value == "False":
                self.settings[name] = [ON]

    def prepare(self, asked: Asked, opened: Opened) -> None:
        """What the trade must do to them before they are read."""

    def _show_guesses(self, sheet: Sheet, vocabularies: list[RoleWords]) -> None:
        """For a table that has no role, by its headings alone."""
        chosen = [words for words in vocabularies if words.role.name == self.desk.roles.get(sheet.key)]
        words = max(chosen or vocabularies, key=lambda words: words.score(sheet.grid.header))
        for at, matches in enumerate(map(words.matches, sheet.grid.header)):
            if matches and matches[0].field:
                sheet.meanings[at] = f"{words.role.name}.{matches[0].field}"

    def _show_meanings(self, files: Files) -> None:
        for table, found in zip(files.tables, files.found, strict=True):
            sheet = self._of_table[id(table)] = self._of_found[id(found)]
            sheet.role, sheet.choices = table.role.name, {table.role.name: self._meanings[table.role.name]}
            for name, at in table.places.items():
                sheet.meanings[at] = f"{sheet.role}.{name.partition(FURTHER)[0]}"
                sheet.remarks[at] = table.remarks.get(name, "")

    def _show_failure(self, asked: Asked, opened: Opened) -> None:
        try:
            files = files_of(asked, opened)
        except InputError:
            for sheet in self.sheets:
                self._show_guesses(sheet, role_words(asked, opened))
            return
        with suppress(InputError):
            self.trade.build(files)
        self._show_meanings(files)

    def read(self) -> None:
        asked = asked_of(parse(self.words))
        try:
            opened = open_all(asked)
        except InputError:
            self._show_unopened(asked)
            self._show_failure(asked, Opened())
            raise
        for found in opened.found:
            self._lay_over(f"{found.account.name}/{found.title}", found)
        self._take_kept_settings(opened)
        try:
            self.prepare(asked, opened)
            self.sheets.check_edits()
            if self._follows_plans and self.hint is not None:
                asked.given["previous"] = self.hint
            self.reading = reading = read(asked, opened)
        except InputError:
            self._show_failure(asked, opened)
            raise
        self._show_meanings(reading.files)
        self.notes, self.warnings = [*self.notes, *reading.notes()], reading.warnings()
        doubts = {own.title: own.doubt() for own in reading.unused if own.look}
        for table in reading.files.tables:
            titles = {at: table.heading_at(at) for at in table.unused()}
            self.sheet_of(table).doubts = {at: doubts[title] for at, title in titles.items() if title in doubts}

    def sheet_of(self, table: Table) -> Sheet:
        return self._of_table[id(table)]

    def entry(self, table: Table, name: str, rows: list[int], note: str = "") -> Entry:
        """For a field in some rows, which count from 0. It shows the first that is filled, as the file has it."""
        place, grid = table.places[name], table.grid
        column = grid.given.get(place, grid.columns[place])
        cell = next((column[row] for row in rows if column[row] not in ("", None)), "")
        return self.sheet_of(table).entry(place, (grid.numbers[row] for row in rows), cell, note)

    def entry_or_new(self, table: Table, name: str, rows: list[int], title: str) -> Entry:
        if name in table:
            return self.entry(table, name, rows)
        numbers = (table.grid.numbers[row] for row in rows)
        return self.sheet_of(table).new_entry(title, f"{table.role.name}.{name}", numbers)

    @property
    def calendar(self) -> Calendar:
        return self.reading.brief.calendar

    def solve(self, **settings: Any) -> Result:
        hints = {} if self._follows_plans else {"hint": self.hint}
        return self.reading.brief.solve(**settings, **hints)

    def what_if(self, sought: Sought, seconds: float, threads: int | None) -> Result:
        self.reading.brief.caveats = sought.caveats
        return self.reading.brief.what_if(sought.result, seconds, threads)

    def so_far(self, result: Result) -> Result:
        return self.reading.brief.so_far(result)

    def proved(self, bound: Number) -> str:
        return self.reading.brief.bound(bound)

    @abstractmethod
    def figures(self, plan: Plan) -> dict[str, Figure]: ...

    @abstractmethod
    def places(self, plan: Plan) -> dict[str, Place]: ...

    def tell(self, result: Result) -> Told:
        plan = Plan(self.reading, result)
        outline = ({}, {}) if result.value is None else (self.figures(plan), self.places(plan))
        return Told(plan.result, plan.headline, plan.verdict, plan.display(), *outline)

    def sought(self, result: Result) -> Sought:
        return super().sought(result)._replace(caveats=list(self.reading.brief.caveats))

    def save(self, sought: Sought, path: str) -> None:
        self.reading.brief.caveats = sought.caveats
        Plan(self.reading, replace(sought.result, _source=self.reading.brief.problem)).save(path)
