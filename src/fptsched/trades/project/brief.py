"""A project as a problem, and what is proved of it in a project manager's words."""

from dataclasses import replace
from datetime import datetime
from math import ceil
from typing import Any

from fptsched.model.collect import bulk
from fptsched.model.errors import listing, quote
from fptsched.model.numbers import Number
from fptsched.model.results import Result
from fptsched.reading.cells.units import Calendar
from fptsched.trades.answers import Brief
from fptsched.trades.project.answer import ProjectAnswer
from fptsched.trades.project.dates import Dates
from fptsched.trades.project.earliest import earliest_plan
from fptsched.trades.project.network import Network
from fptsched.trades.project.old_plan import old_result
from fptsched.trades.project.problem import HOUR, problem_of
from fptsched.trades.project.tasks import Project
from fptsched.trades.project.words import Wording, counted
from fptsched.trades.table import Table

OBJECTIVES = {
    "makespan": "No plan finishes earlier.",
    "tardiness": "No plan misses its due dates and deadlines by less in all.",
    "late": "No plan misses fewer due dates and deadlines.",
}


class ProjectBrief(Brief):
    def __init__(self, project: Project, start: datetime, objective: str, table: Table | None) -> None:
        self._size = 20 * len(project.tasks)  # in objects
        with bulk(self._size):
            self._network = Network(project, start)
            self.problem = problem_of(self._network, objective)
        self._objective, self._table, self._words = objective, table, Wording(self._network.clock)
        self.calendar = Calendar(HOUR, start, day=project.day, week=project.hours.week)
        self.best, self.caveats = OBJECTIVES[objective], project.caveats.lines()

    def solve(self, **settings: Any) -> Result:
        if (
            "hint" in settings
            or self._objective != "makespan"
            or (old := old_result(self._network, self.problem)) is None
        ):
            return super().solve(**settings)
        result = super().solve(hint=old, **settings)
        return replace(result, schedule=old.schedule) if result.value == old.value else result

    def answer(self, result: Result) -> ProjectAnswer:
        with bulk(self._size):
            return ProjectAnswer(Dates(self._network, result), self._objective, self._table)

    def bound(self, bound: Number) -> str:
        if self._objective == "makespan":
            return f"none finishes before {self._words.finish(ceil(bound * HOUR))}"
        if self._objective == "late":
            return f"none has fewer than {counted(bound, 'late task')}"
        return f"none is late by less than {counted(bound, 'hour')} in all"

    def why_not(self, result: Result) -> str:
        steps, words = self._network.steps, self._words
        has_deadlines = self._objective == "makespan"
        remedy = " --objective tardiness finds the plan that misses the deadlines by least."
        for index, earliest in earliest_plan(self._network).items():
            step = steps[index]
            if step.start is not None and earliest.start > step.start:
                return (
                    f"{quote(step.name)} must start on {words.start(step.start)}, but what it waits for holds it back "
                    f"until {words.start(earliest.start)}."
                )
            if has_deadlines and step.deadline is not None and earliest.end > step.deadline:
                return (
                    f"{quote(step.name)} must be finished by {words.finish(step.deadline)}, but cannot be before "
                    f"{words.finish(earliest.end)}, even if nobody has other work.{remedy}"
                )
        due = [step.name for step in steps if has_deadlines and step.deadline is not None]
        fixed = [step.name for step in steps if step.start is not None]
        dates = [f"the deadline of {listing(due)}"] * bool(due) + [f"the fixed start of {listing(fixed)}"] * bool(fixed)
        if not dates:
            return super().why_not(result)
        return f"There are too few people to keep {' and '.join(dates)}.{remedy * bool(due)}"
