"""The four verbs that read a plain table of jobs, in the app."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, cast

from fptsched.app.messages import Card, Figure, Levers, Place, Sought
from fptsched.app.work.sheets import Sheet, Sheets, add_unknown, key_of
from fptsched.app.work.verb import OF_FILES, Told, Verb, as_float, place_at
from fptsched.cli.arguments import parse
from fptsched.cli.moves import with_deadline
from fptsched.cli.questions import told_problem
from fptsched.formats.tables import writing
from fptsched.model.errors import InputError, listing
from fptsched.model.numbers import Number
from fptsched.model.results import Result
from fptsched.reading.cells.units import Calendar
from fptsched.reading.columns.carried import NAMING, Carried, Spelling
from fptsched.reading.inputs import Inputs
from fptsched.reading.layout.finding import Grid
from fptsched.reading.layout.naming import COST, NEED, ON, Vocabulary
from fptsched.reading.options import Account, Options
from fptsched.reading.request import Request
from fptsched.report.rows import result_rows, summary_rows
from fptsched.report.saving import save
from fptsched.report.timeline import Timeline
from fptsched.report.views import display_of
from fptsched.solving.solve import solve
from fptsched.solving.what_if.trying import what_if
from fptsched.trades.files import Found
from fptsched.trades.opening import COLUMN, IGNORED, NOTES_SHEET, OPTION

VERB, JOBS, MACHINES = "verb", "Jobs", "Machines"  # a row of a workbook's hidden sheet; and its sheets of input
_EDITABLE = ("time", "count", "weight", "release", "due", "deadline", "penalty", "profit", "start")
_MOST_CARDS = 20_000


class _EditedInputs(Inputs):
    """Lays the desk's edits over each table, and notes what its columns are taken for."""

    def __init__(self, sheets: Sheets, request: Request) -> None:
        self.sheets, self.rows = sheets, dict[str, Grid]()  # the rows that count, by role
        super().__init__(request)

    def _grid(self, given: Any, vocabulary: Vocabulary, options: Options, account: Account, taken: Any = None) -> Grid:
        grid = super()._grid(given, vocabulary, options, account, taken)
        if account.name is None:  # it is only looked at, to see which sheet holds the jobs
            return grid
        sheet = self.sheets.add(key_of(account), grid, account)
        sheet.role = "machines" if vocabulary.prefix else "jobs"
        names = [*vocabulary.wanted, *vocabulary.machines, *vocabulary.resources]
        sheet.choices = {sheet.role: [vocabulary.prefix + name for name in dict.fromkeys(names)]}
        with suppress(InputError):
            places = vocabulary.locate(grid.header, grid.columns).columns
            sheet.meanings = {at: vocabulary.prefix + name.lstrip(ON + NEED + COST) for name, at in places.items()}
        self.rows[sheet.role], _ = Found(grid, account, "").fresh()
        return self.rows[sheet.role]


class PlainVerb(Verb):
    @property
    def sources(self) -> Sequence[str]:
        """A workbook may hold both the jobs and the machines."""
        named = [own for name in ("machines", "setups") for own in self.desk.settings.get(name, ())]
        return [name for name in self.desk.files if name not in named] or self.desk.files[:1]

    def _sheet(self, role: str) -> Sheet | None:
        return next((sheet for sheet in self.sheets if sheet.role == role), None)

    def words_for(self, workbook: str) -> list[str]:
        machines = ["--machines", workbook, "--machines-sheet", MACHINES] * bool(self._sheet("machines"))
        held = [*OF_FILES, *["machines", "machines_sheet"] * bool(machines)]
        return [self.name, workbook, *machines, *self.desk.setting_words(held), *self.desk.column_words()]

    def _parsed(self) -> Namespace:
        if len(self.sources) > 1 and self.name not in ("balance", "pack"):
            raise InputError(
                f"one file holds the jobs, but there are {listing(self.sources)}; "
                "remove one, or give it as --machines or --setups"
            )
        return parse(self.words)

    def _show_unopened(self) -> None:
        opened = {sheet.account.name for sheet in self.sheets}
        for name in (name for name in self.desk.files if name not in opened):
            add_unknown(self.sheets, name, Options())
        for sheet in (sheet for sheet in self.sheets if not sheet.choices):
            sheet.choices = {"jobs": ["name", "time"]}

    def _show_meanings(self, sheet: Sheet) -> None:
        """The reader may have settled some otherwise than their headings say."""
        not_used = sheet.account.not_used
        sheet.meanings = {at: own for at, own in sheet.meanings.items() if sheet.headings[at] not in not_used}
        for name, title in self.inputs.table.headings.items() if sheet.role == "jobs" else ():
            if title in sheet.headings:
                sheet.meanings[sheet.headings.index(title)] = name.lstrip(ON + NEED + COST)
        lines = [*self.inputs.table.origin.doubts[1:], self.inputs.table.origin.caveat]
        for at, title in enumerate(sheet.headings):
            if title in not_used and (line := next((own for own in lines if repr(title) in own), None)):
                sheet.doubts[at] = line

    def read(self) -> None:
        try:
            inputs, self.problem = told_problem(self._parsed(), partial(_EditedInputs, self.sheets))
        except InputError:
            self._show_unopened()
            raise
        assert isinstance(inputs, _EditedInputs)
        self.inputs = inputs
        self.sheets.check_edits()
        self.sheets.sort(key=lambda sheet: sheet.role != "jobs")
        for sheet in self.sheets:
            self._show_meanings(sheet)
        self.notes = [own.about(line) for own in inputs.accounts for line in [*own.summary(), *own.notes]]
        self.warnings = [own.about(line) for own in inputs.accounts for line in own.warnings]

    @property
    def calendar(self) -> Calendar:
        return self.inputs.table.origin.calendar

    def _cards(self) -> Iterator[tuple[str, Card]]:
        """There are none unless each row is one job."""
        sheet, grid, jobs = self._sheet("jobs"), self.inputs.rows.get("jobs"), self.inputs.table.jobs
        if sheet is None or grid is None or not len(jobs) == len(grid.numbers) <= _MOST_CARDS:
            return
        places = {own: at for at, own in sorted(sheet.meanings.items()) if own in (*_EDITABLE, *self.inputs.kinds)}
        columns = {name: grid.given.get(at, grid.columns[at]) for name, at in places.items()}
        for row, (job, number) in enumerate(zip(jobs, grid.numbers, strict=True)):
            entries = {name: sheet.entry(at, [number], columns[name][row]) for name, at in places.items()}
            yield job.name, Card(job.name, entries)

    def levers(self) -> Levers:
        return Levers(dict(self._cards()))

    def solve(self, **settings: Any) -> Result:
        self.problem, least, settings = with_deadline(self.problem, settings)
        return solve(self.problem, hint=least or self.hint, **settings)

    def what_if(self, sought: Sought, seconds: float, threads: int | None) -> Result:
        return what_if(self.problem, sought.result, time_limit=seconds, threads=threads)

    def proved(self, bound: Number) -> str:
        side = "above" if self.name == "select" or self.inputs.table.origin.sign < 0 else "below"
        return f"none gets {side} {Timeline(self.problem, Result(self.problem.kind, 'unknown')).amount(bound)}"

    def _places(self, timeline: Timeline) -> dict[str, Place]:
        machines: dict[str, list[str]] = {}
        for track in timeline.tracks():
            for job in track.load.jobs:
                machines.setdefault(job, []).append(track.label)
        places = {job: Place(", ".join(labels[:3]), 0, "") for job, labels in machines.items()}
        for run in reversed(timeline.result.schedule or ()):
            places[run.job] = place_at(self.calendar, run.start, timeline.machine_of(run))
        return places | dict.fromkeys(timeline.result.rejected or (), Place("", 0, "left out"))

    def tell(self, result: Result) -> Told:
        timeline = Timeline(self.problem, result)
        verdict = [f"{timeline.verdict()} {timeline.reason}", *timeline.origin.doubts]
        if result.value is None:
            return Told(result, "No schedule.", verdict, display_of(timeline), {}, {})
        goal, amount = timeline.goal.capitalize(), timeline.amount(result.value)
        figures = {
            goal: Figure(
                as_float(timeline.origin.sign * result.value),
                amount,
                -1 if self.name == "select" else timeline.origin.sign,
            )
        }
        return Told(result, f"{goal}: {amount}", verdict, display_of(timeline), figures, self._places(timeline))

    def _as_given(self, sheet: Sheet) -> writing.Sheet:
        """With the numbers and dates of a text file as numbers and dates."""
        grid, options, columns = sheet.grid, self.inputs.options, []
        for at, cells in enumerate(grid.columns):
            field = sheet.meanings.get(at, "").rpartition(".")[2]
            is_spelt = grid.source in ("text", "list") and field not in NAMING
            spelling = Spelling(options.decimal, grid.usual, options.date_order) if is_spelt else None
            columns.append(Carried("", cells, spelling, bool(field)).typed())
        return writing.Sheet(JOBS if sheet.role == "jobs" else MACHINES, grid.header, list(zip(*columns, strict=True)))

    def _timed_tests(self) -> writing.Sheet:
        """A test runner's reports have no table of their own."""
        unit = self.calendar.unit or 1
        rows = [(job.name, as_float(cast(Number, job.time) * unit)) for job in self.inputs.table.jobs]
        return writing.Sheet(JOBS, ["name", "time (s)"], rows)

    def _kept(self) -> writing.Sheet:
        """What `guessing` reads when the workbook is dropped again."""
        held = [*OF_FILES, *["machines", "machines_sheet"] * bool(self._sheet("machines"))]
        rows = [[VERB, self.name]]
        rows += [[OPTION, name, value] for name, own in self.desk.settings.items() if name not in held for value in own]
        rows += [[COLUMN, own, title] if own else [IGNORED, title] for (_, title), own in self.desk.meanings.items()]
        return writing.Sheet(NOTES_SHEET, [], rows, hidden=True)

    def save(self, sought: Sought, path: str) -> None:
        """The workbook has the user's tables too, so that it can be read again."""
        result = replace(sought.result, _source=self.problem)
        timeline = Timeline(self.problem, result)
        if not path.endswith(".xlsx"):
            save(path, timeline)
            return
        printed = [
            writing.Sheet("Schedule", *result_rows(self.problem, result, typed=True)),
            writing.Sheet("Summary", [], summary_rows(timeline), widths=[24, 60, 10, 10]),
        ]
        tests = [] if self._sheet("jobs") else [self._timed_tests()]
        writing.write_workbook(path, [*printed, *tests, *map(self._as_given, self.sheets), self._kept()])
