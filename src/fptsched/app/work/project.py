"""A project in the app."""

from collections.abc import Iterator
from datetime import datetime
from typing import cast

from fptsched.app.desk import ABSENCES
from fptsched.app.messages import PIN, Card, Crew, Entry, Figure, Levers, Place, Remark
from fptsched.app.work.sheets import Sheet, cell_text
from fptsched.app.work.trade import TradeVerb
from fptsched.app.work.verb import as_float, place_at
from fptsched.model.errors import InputError
from fptsched.reading.layout.finding import Grid
from fptsched.reading.options import Account
from fptsched.trades.asking import Asked
from fptsched.trades.files import Found
from fptsched.trades.headings import RoleWords
from fptsched.trades.opening import Opened
from fptsched.trades.plan import Plan
from fptsched.trades.project.brief import ProjectBrief
from fptsched.trades.project.tables.columns import read_lengths
from fptsched.trades.project.tables.days import Days
from fptsched.trades.project.tables.roles import TASKS
from fptsched.trades.project.tasks import Limit, Project, State, Task
from fptsched.trades.project.words import length_text, rounded
from fptsched.trades.table import Table

_EDITABLE = ("duration", "work", "remaining", "percent", "people", "deadline")
_LIMITS = {"must_start": Limit.START_ON, "deadline": Limit.DEADLINE, "due": Limit.DUE}
_OF_DOCUMENT = ["name", "duration", *_LIMITS]  # the columns as which Microsoft Project's XML is shown


def _document_grid(project: Project) -> Grid:
    rows = [
        [
            task.name,
            length_text(task.duration, project.day, task.elapsed),
            *(task.limits.get(own, "") for own in _LIMITS.values()),
        ]
        for task in project.tasks
    ]
    header = ["Task", "Duration", *(limit.value for limit in _LIMITS.values())]
    return Grid(header, [list(column) for column in zip(*rows, strict=True)], list(range(1, len(rows) + 1)))


class ProjectVerb(TradeVerb):
    noun = "task"
    _document: Sheet | None = None

    @property
    def brief(self) -> ProjectBrief:
        return cast(ProjectBrief, self.reading.brief)

    def _edit_document(self, asked: Asked, project: Project, name: str) -> None:
        """Its tasks are shown as a table, whose edited cells go back into them."""
        self._document = sheet = self.sheets.add(f"{name}/Tasks", _document_grid(project), Account(name))
        sheet.role, sheet.meanings = "tasks", {at: f"tasks.{own}" for at, own in enumerate(_OF_DOCUMENT)}
        if list(sheet.grid.numbers) != list(range(1, len(project.tasks) + 1)):
            raise InputError(f"{name}: to add or remove tasks, download the workbook and drop that in")
        if not (edited := [cell for cell in self.desk.cells if cell.table == sheet.key]):
            return
        table = Table(sheet.grid, RoleWords(TASKS, {}, ()), asked.options, sheet.account)
        lengths, days = (
            read_lengths(table, "duration", project),
            Days([], asked.options.date_order, project, asked.options.calendar.start),
        )
        dates = {own: days.column(table, own) for own in _LIMITS}
        for _, row, column in edited:
            task, field = project.tasks[row - 1], _OF_DOCUMENT[int(column)]
            if field == "name":
                task.name = table.texts("name")[row - 1] or task.name
            elif field == "duration":
                worked, (seconds, task.elapsed) = task.duration - task.remaining, lengths[row - 1] or (0, False)
                task.duration, task.remaining = seconds, 0 if task.is_over else max(0, seconds - worked)
            elif day := dates[field][row - 1]:
                task.limits[_LIMITS[field]] = day
            else:
                task.limits.pop(_LIMITS[field], None)

    def prepare(self, asked: Asked, opened: Opened) -> None:
        tabled = {found.account.name for found in opened.found}
        for project, name in zip(
            opened.documents[:1], (own for own in self.desk.files if own not in tabled), strict=False
        ):
            self._edit_document(asked, project, name)
        if any(cell.table == ABSENCES for cell in self.desk.cells):
            grid = Grid(["Person", "From", "To"], [[], [], []], [])
            self.add(opened, ABSENCES, Found(grid, Account("Away"), "Away", "holidays"))

    def _entries(self, index: int) -> dict[str, Entry]:
        if (sheet := self._document) is not None:
            cells = {own: (at, sheet.grid.columns[at][index]) for at, own in enumerate(_OF_DOCUMENT) if at}
            entries = {own: sheet.entry(at, [index + 1], cell) for own, (at, cell) in cells.items()}
        else:
            table = self.reading.files["tasks"]
            entries = {own: self.entry(table, own, [index]) for own in _EDITABLE if own in table}
            if "duration" not in table and "work" not in table:
                entries["duration"] = self.entry_or_new(table, "duration", [index], "Duration")
            for own in ("due", "must_start"):
                entries[own] = self.entry_or_new(table, own, [index], _LIMITS[own].value)
        return {PIN: entries.pop("must_start")} | entries

    def _card(self, index: int, task: Task) -> Card:
        entries = self._entries(index)
        return Card(task.name, entries, entries[PIN].text, task.state is State.OPEN)

    def _crew(self, name: str, units: float) -> Crew:
        table = self.reading.files.get("people")
        rows = [] if table is None else [at for at, own in enumerate(table.texts("name")) if own == name]
        return Crew(
            units, self.entry(table, "units", rows) if table is not None and rows and "units" in table else None
        )

    def _absences(self) -> Iterator[Remark]:
        for grid in (sheet.grid for sheet in self.sheets if sheet.key == ABSENCES):
            for row, who, *ends in zip(grid.numbers, *grid.columns, strict=True):
                change = {"kind": "remove_row", "table": ABSENCES, "row": row}
                yield Remark(f"{who} is away {' to '.join(dict.fromkeys(map(cell_text, ends)))}", (("Cancel", change),))

    def levers(self) -> Levers:
        network = self.brief.network
        cards = {network.names[index]: self._card(index, network.tasks[index]) for index in network.ends}
        crews = {name: self._crew(name, as_float(own.units)) for name, own in network.project.people.items()}
        pins = [
            Remark(f"{job} starts {card.pin}", (("Unpin", {"kind": "unpin", "job": job}),))
            for job, card in cards.items()
            if card.pin and card.can_be_pinned
        ]
        return Levers(cards, crews, list(crews), [*self._absences(), *pins])

    def figures(self, plan: Plan) -> dict[str, Figure]:
        finish, days = datetime.fromisoformat(plan.summary["finish"]), plan.summary["working_days"]
        figures = {
            "Finish": Figure((finish - finish.min).total_seconds(), f"{finish:%a} {finish.day} {finish:%b %H:%M}"),
            "Working days": Figure(as_float(days), rounded(days)),
        }
        value, objective = plan.result.value or 0, getattr(plan.problem, "objective", "")
        label = {"late": "Late tasks", "tardiness": "Hours late in all"}.get(objective)
        return ({label: Figure(as_float(value), rounded(value))} if label else {}) | figures

    def places(self, plan: Plan) -> dict[str, Place]:
        network = self.brief.network
        steps = {network.steps[first].name: network.steps[first] for first, _ in network.ends.values()}
        return {
            run.job: place_at(self.calendar, run.start, ", ".join(steps[run.job].ways[(run.mode or 1) - 1].team))
            for run in plan.result.schedule or ()
            if run.job in steps
        }
