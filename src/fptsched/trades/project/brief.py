"""A project as a problem, and what is proved of it in a project manager's words."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import datetime
from math import ceil
from typing import Any

from fptsched.model.collect import bulk
from fptsched.model.numbers import Number
from fptsched.model.problems import Sequencing
from fptsched.model.results import Result
from fptsched.reading.cells.units import Calendar
from fptsched.solving.what_if.cases import Cases
from fptsched.trades.answers import Brief
from fptsched.trades.finishing import finished_early
from fptsched.trades.project.answer import ProjectAnswer
from fptsched.trades.project.dates import Dates
from fptsched.trades.project.earliest import earliest_plan
from fptsched.trades.project.network import Network
from fptsched.trades.project.old_plan import OldPlan, Places, checked_result, places_of
from fptsched.trades.project.problem import HOUR, problem_of
from fptsched.trades.project.slack import late_places
from fptsched.trades.project.tasks import Project
from fptsched.trades.project.voice import ProjectTelling, ProjectVoice
from fptsched.trades.project.words import Wording, counted
from fptsched.trades.table import Table
from fptsched.trades.varying import varied

OBJECTIVES = {
    "makespan": "finishes earlier",
    "tardiness": "misses its due dates and deadlines by less in all",
    "late": "misses fewer due dates and deadlines",
}


class ProjectBrief(Brief):
    """With `keeps_dates`, no task moves forward without need. `frozen` is the time for which the old plan is fixed."""

    problem: Sequencing

    def __init__(
        self,
        project: Project,
        start: datetime,
        objective: str,
        table: Table | None,
        keeps_dates: bool = False,
        frozen: int | None = None,
    ) -> None:
        self._size = 20 * len(project.tasks)  # in objects
        with bulk(self._size):
            self._network = Network(project, start)
            self._old = OldPlan(self._network, keeps_dates)
            if frozen is not None and (thawed := self._old.freeze(frozen)):
                project.caveats.add("What can no longer start as planned is not frozen", *thawed)
            self.problem = problem_of(self._network, objective)
        self._objective, self._table, self._words = objective, table, Wording(self._network.clock)
        self.calendar = Calendar(HOUR, start, day=project.day, week=project.hours.week)
        self.best = f"No plan{' that keeps the frozen tasks' * (frozen is not None)} {OBJECTIVES[objective]}."
        self.caveats = project.caveats.lines()

    def _checked(self, placed: Places) -> list[tuple[Places, Result]]:
        result = checked_result(self._network, self.problem, placed)
        return [] if result is None else [(placed, result)]

    def _drawn_back(self, result: Result) -> Places:
        placed = places_of(self._network, result)
        return self._old.drawn_back(late_places(self._network, placed) if self._objective == "makespan" else placed)

    def _finished_early(self, result: Result, settings: dict[str, Any]) -> Result:
        if self._objective == "makespan" or result.status != "optimal" or result.stopped is not None:
            return result
        return finished_early(self.problem, result, settings)

    def solve(self, **settings: Any) -> Result:
        """Among equally good plans, one that is close to the old plan."""
        if not self._old:
            return self._finished_early(super().solve(**settings), settings)
        with bulk(self._size):
            known = [own for placed in self._old.schedules() for own in self._checked(placed)]
        hint = min((own for _, own in known), key=lambda own: own.value or 0, default=None)
        if (result := super().solve(hint=hint, **settings)).value is None:
            return result
        if not any(own.value == result.value for _, own in known):
            result = self._finished_early(result, settings)
            with bulk(self._size):
                known = self._checked(self._drawn_back(result))
        equal = [pair for pair in known if pair[1].value == result.value]
        closest = max(equal, key=lambda pair: self._old.staying(pair[0]), default=None)
        return result if closest is None else replace(result, schedule=closest[1].schedule)

    @property
    def network(self) -> Network:
        return self._network

    def answer(self, result: Result) -> ProjectAnswer:
        with bulk(self._size):
            return ProjectAnswer(Dates(self._network, result), self._objective, self._table)

    def figure(self, value: Number) -> str:
        if self._objective == "makespan":
            return Wording(self._network.clock, short=True).finish(ceil(value * HOUR))
        return counted(value, "late task") if self._objective == "late" else f"{counted(value, 'hour')} late"

    def bound(self, bound: Number) -> str:
        if self._objective == "makespan":
            return f"none finishes before {self._words.finish(ceil(bound * HOUR))}"
        if self._objective == "late":
            return f"none has fewer than {counted(bound, 'late task')}"
        return f"none is late by less than {counted(bound, 'hour')} in all"

    def _voice(self, problem: Sequencing) -> ProjectVoice:
        return ProjectVoice(problem, self.calendar, self._network)

    def what_if(self, result: Result, seconds: float, threads: int | None = None) -> Result:
        return varied(self.problem, result, lambda problem, own: Cases(own, self._voice(problem)), seconds, threads)

    def _plain_reasons(self, names: Collection[str] | None) -> Iterator[str]:
        """Those that hold even if nobody has other work, for the steps of these names or for all."""
        steps, words, voice = self._network.steps, self._words, self._voice(self.problem)
        for index, earliest in earliest_plan(self._network).items():
            if names is not None and steps[index].name not in names:
                continue
            step, name = steps[index], voice.name(steps[index].name)
            if step.start is not None and earliest.start > step.start:
                yield (
                    f"{name} must start on {words.start(step.start)}, but what it waits for holds it back "
                    f"until {words.start(earliest.start)}."
                )
            if self._objective == "makespan" and step.deadline is not None and earliest.end > step.deadline:
                yield (
                    f"{name} must be finished by {words.finish(step.deadline)}, but cannot be before "
                    f"{words.finish(earliest.end)}, even if nobody has other work."
                )

    def why_not(self, result: Result) -> str:
        if (conflict := result.conflict) is None:
            reason = next(self._plain_reasons(None), super().why_not(result))
            has_deadlines = any(job.deadline is not None for job in self.problem.jobs)
        else:
            telling = ProjectTelling(conflict, self._voice(self.problem))
            dated = {own.job or "" for own in conflict.conditions if own.rule in ("start", "deadline")}
            plain = next(self._plain_reasons(dated), "")
            # That counts all that a task waits for, so what ends the conflict alone could be less than it says.
            is_outdone = plain and not any(mend.whole for mend in conflict.mends)
            reason = f"{plain} {telling.cause() if is_outdone else telling.text()}".lstrip()
            has_deadlines = any(own.rule == "deadline" for own in conflict.conditions)
        return reason + " --objective tardiness finds the plan that misses the deadlines by least." * has_deadlines
