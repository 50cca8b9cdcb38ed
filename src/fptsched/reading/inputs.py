"""Reads the tables of one request: its jobs, and perhaps its machines and set-ups, which may share a workbook."""

import re
import sys
from dataclasses import replace
from typing import Any

from fptsched.formats.sources import about, is_workbook, read_bytes, shown
from fptsched.formats.timings.report import Report
from fptsched.model.collect import bulk, collect_jobs, collect_machines
from fptsched.model.errors import InputError
from fptsched.model.fields import checked, setup_table
from fptsched.model.jobs import Machine, optional
from fptsched.model.services import FROM_TABLE, UNLIMITED
from fptsched.reading import suites
from fptsched.reading.cells.headings import heading, key_of
from fptsched.reading.cells.hours import Hours
from fptsched.reading.columns import assignment
from fptsched.reading.jobs import Question, Table, jobs_of
from fptsched.reading.layout.finding import Grid
from fptsched.reading.layout.frames import frame_grid, frame_rows
from fptsched.reading.layout.naming import Vocabulary
from fptsched.reading.layout.opening import read_grid
from fptsched.reading.machines import PREFIX, Fleet, machine_vocabulary
from fptsched.reading.options import Account, Options
from fptsched.reading.origin import Origin
from fptsched.reading.request import File, Request, is_table


def _account(given: Any, keyword: str) -> Account:
    """A file goes by its path, and a frame by its keyword."""
    return Account(shown(given.path) if isinstance(given, File) else keyword if is_table(given) else None)


class Inputs:
    """`accounts` say how each table was read, and `account` is that of the jobs. `kinds` are the machines' names.

    `own_hours` are those of each kind, where their table has any.
    """

    def __init__(self, request: Request) -> None:
        self.request, self.options = request, request.options()
        self._report: Report | None = None
        self.account = _account(request.jobs, "frame")
        self.accounts = [self.account]
        self._files: dict[str, bytes] = {}
        self._question = Question(
            request.kind,
            request.objective,
            resources=[*request.resources, *request.even],
            supplies=request.supplies,
            even=request.even,
            maximize=request.maximize,
        )
        self._fleet: Fleet | None = None
        self._are_found = False  # whether the table of jobs gave the kinds of an assignment
        self.common_hours = request.common_hours()
        self.own_hours: list[Hours | None] = []
        self.kinds, machines = self._open_machines()
        if usual := self.common_hours or next(filter(None, self.own_hours), None):
            self.options.calendar = replace(self.options.calendar, day=usual.day, week=usual.week)
        with about(self.account.name), bulk(sys.maxsize if is_table(request.jobs) else 0):
            self.table = self._read_jobs() if is_table(request.jobs) else self._listed_jobs()
        with bulk(len(self.table.jobs)):
            self.table = suites.reshaped(self.table, self._report, request, self.account)
        self.machines = self._fleet_machines(self._fleet) if self._fleet else self._settled(machines)
        self.setups = self._setups()

    def _data(self, path: str) -> bytes:
        if path not in self._files:
            self._files[path] = read_bytes(path)
        return self._files[path]

    def _grid(self, given: Any, vocabulary: Vocabulary, options: Options, account: Account, taken: Any = None) -> Grid:
        if isinstance(given, File):
            return read_grid(given.path, self._data(given.path), vocabulary, options, account, taken)
        return frame_grid(given, "label" if "time" in vocabulary.wanted else "id")

    def _is_beside_the_jobs(self, given: Any) -> bool:
        return isinstance(given, File) and isinstance(self.request.jobs, File) and given == self.request.jobs

    def _open_machines(self) -> tuple[list[str], Any]:
        """The names of the kinds; and the machines, as far as they are known before the jobs."""
        given = self.request.machines
        if is_table(given):
            self._fleet = self._open_fleet(given)
            self.own_hours = self._fleet.hours
            self._question = self._question._replace(timeless=self._fleet.is_timeless)
            return self._fleet.names, None
        if given is None or (isinstance(given, str) and given in (FROM_TABLE, UNLIMITED)):
            return [], given
        machines = collect_machines(given)
        capacities = [name for machine in machines for name in machine.capacity]
        self._question = self._question._replace(resources=[*self._question.resources, *capacities])
        kinds = [machine.name for machine in machines]
        return [] if kinds == ["machine"] else kinds, machines

    def _open_fleet(self, given: Any) -> Fleet:
        self.accounts.append(account := _account(given, "machines"))
        options, taken = replace(self.options, sheet=self.request.machines_sheet, delimiter=None), None
        with about(account.name):
            if self._is_beside_the_jobs(given):
                self._grid(given, self._lenient_vocabulary(), self.options, first := Account())
                taken = first.sheet
            grid = self._grid(given, self._machine_vocabulary(), options, account, taken)
            if self._is_beside_the_jobs(given) and account.sheet == taken:
                raise InputError("has no other sheet for the machines than that of the jobs")
            return Fleet(grid, self._machine_vocabulary(), options, account)

    def _machine_vocabulary(self, *resources: str) -> Vocabulary:
        return machine_vocabulary(self.request.kind, self.request.column, self.request.ignore_column, resources)

    def _vocabulary(self) -> Vocabulary:
        chosen = self.request.column.items()
        own = {name: title for name, title in chosen if not (self._fleet and name.startswith(PREFIX))}
        return self._question.vocabulary(own, self.request.ignore_column)

    def _lenient_vocabulary(self) -> Vocabulary:
        """It passes over a --column for a machine or a resource that is not known yet."""
        wanted = self._question.vocabulary({}, ()).wanted
        own = {name: title for name, title in self.request.column.items() if name in wanted}
        return self._question.vocabulary(own, self.request.ignore_column)

    def _add_shared_resources(self, keys: set[str]) -> None:
        """A column of the machines that the jobs have too, and that means nothing else, is a capacity and a need."""
        keys = keys - set(map(key_of, self._question.resources)) - {"no", "nr", "number", "year"}
        titles = self._fleet.spare_columns() if self._fleet and self._question.on_loads else []
        shared = [re.sub(r"\s*[(\[].*", "", title) or title for title in titles if heading(title).key in keys]
        self._question = self._question._replace(resources=[*self._question.resources, *shared])

    def _asks_for(self, word: str) -> bool:
        return isinstance(self.request.machines, str) and self.request.machines == word

    def _read_jobs(self) -> Table:
        self._question = self._question._replace(machines=self.kinds, own_machines=self._asks_for(FROM_TABLE))
        if self._question.on_loads and isinstance(self.request.jobs, File):
            named = bool(self.kinds) or self._question.own_machines
            self._report = suites.read_reports(self.request, named, self._data, self.account)
        if self._report is not None:
            return suites.table_of(self._report, self.options.calendar, self.account)
        vocabulary = self._lenient_vocabulary()
        grid = self._grid(self.request.jobs, vocabulary, self.options, self.account)
        self._files = {path: data for path, data in self._files.items() if is_workbook(data)}  # it may hold more
        self._add_shared_resources({heading(title).key for title in grid.header if not vocabulary.matches(title)})
        if self._fleet and self._fleet.is_timeless and not self._question.resources:
            raise InputError(f"has no column of needs that {self.accounts[1].name} has too, and that has no length")
        if self._question.is_costed and not self.kinds:
            self._find_kinds(grid)
        return jobs_of(grid, self._vocabulary(), self._question, self.options, self.account)

    def _find_kinds(self, grid: Grid) -> None:
        """Under costs, from the columns of numbers; else from the column that says where each job is now."""
        vocabulary, wanted = self._lenient_vocabulary(), None
        if self._asks_for(UNLIMITED):
            return
        if not self._question.own_machines:
            wanted = sum(kind.count for kind in collect_machines(self.request.machines))
        elif self._question.objective == "cost":
            self.kinds = assignment.kinds_in(grid, vocabulary)
        if not self.kinds and (now := vocabulary.locate(grid.header, grid.columns).columns.get("now")) is not None:
            self.kinds = assignment.hosts_in(grid.columns[now], wanted)
        self._are_found = bool(self.kinds)
        self._question = self._question._replace(machines=self.kinds, own_machines=False)

    def _listed_jobs(self) -> Table:
        """Jobs that Python gives as they are."""
        jobs = collect_jobs(self.request.jobs)
        if self._question.timeless and any(job.time for job in jobs):
            raise InputError("the jobs have times, but the table of machines has no column headed 'length' or the like")
        needs = dict.fromkeys(name for job in jobs for name in job.needs) if self._fleet else {}
        new = [name for name in needs if name not in self._question.resources]
        self._question = self._question._replace(resources=[*self._question.resources, *new])
        kinds = dict.fromkeys(kind for job in jobs if isinstance(job.time, dict) for kind in job.time)
        return Table(jobs, Origin(self.options.calendar), machines=list(kinds))

    def _settled(self, machines: Any) -> Any:
        if self._are_found:
            return collect_machines([Machine(name) for name in self.kinds])
        if self._asks_for(FROM_TABLE):
            return checked("--machines from-table:", collect_machines, self.table.machines)
        if self._asks_for(UNLIMITED):
            return max(1, sum(job.count for job in self.table.jobs))
        return machines

    def _fleet_machines(self, fleet: Fleet) -> tuple[Machine, ...]:
        account, origin = self.accounts[1], self.table.origin
        with about(account.name):
            if self._question.on_loads:
                fleet.add_resources(self._machine_vocabulary(*self._question.resources))
            fleet.check_families(self.table.jobs)
            machines, calendar = fleet.machines(origin.calendar)
            if (calendar.unit, calendar.measure or None) != (origin.calendar.unit, origin.calendar.measure or None):
                account.warnings.append("the jobs' column names no unit, and is taken to be in the unit of this table")
            origin.calendar = calendar
            return collect_machines(machines)

    def _setups(self) -> Any:
        given, table = self.request.setups, self.table
        setups = given if is_table(given) else optional("setups", setup_table, given) or None
        if setups is None:
            unpaid = not table.setups and "family" in table.headings and not any(job.setup for job in table.jobs)
            if unpaid and any(job.family for job in table.jobs):
                self.account.notes.append("families count only with set-up times, from a column 'setup' or a file")
            return table.setups or None
        if table.setups:
            raise InputError(
                f"{self.account.name} has a column of set-ups, and --setups is given too; keep one of them"
            )
        return self._read_setups(given) if is_table(given) else setups

    def _read_setups(self, given: Any) -> dict[str, Any]:
        from fptsched.reading.setups import Rows, file_rows, read_setups

        self.accounts.append(account := _account(given, "setups"))
        options = replace(self.options, sheet=self.request.setups_sheet, calendar=self.table.origin.calendar)
        taken = self.account.sheet if self._is_beside_the_jobs(given) else None
        families = dict.fromkeys(job.family or job.name for job in self.table.jobs)
        if isinstance(self.machines, tuple):
            families |= dict.fromkeys(machine.family for machine in self.machines if machine.family)
        with about(account.name):
            if isinstance(given, File):
                rows = file_rows(given.path, self._data(given.path), options, account, taken)
            else:
                rows = Rows(frame_rows(given), first=0)
            return read_setups(rows, families, options, account)
