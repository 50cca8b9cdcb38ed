"""Conflicts and what-ifs in a project manager's words."""

from math import ceil

from fptsched.model.advice import Condition, Mend
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Problem
from fptsched.model.records import as_resource
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.units import Calendar
from fptsched.solving.conflicts.wording import Telling
from fptsched.solving.voice import Voice
from fptsched.trades.project.network import Network
from fptsched.trades.project.problem import HOUR
from fptsched.trades.project.tasks import State
from fptsched.trades.project.words import Wording, counted, length_text, percent_text, rounded


class ProjectVoice(Voice):
    def __init__(self, problem: Problem, calendar: Calendar, network: Network) -> None:
        super().__init__(problem, calendar)
        self._clock, self._words = network.clock, Wording(network.clock)
        self._held = {step.name for step in network.steps if step.may_slip}
        self._running = {network.names[row] for row in network.ends if network.tasks[row].state is State.RUNNING}
        steps = network.steps
        # A wait is two milestones. This has the name of the first by that of the second.
        self.waits = {steps[last].name: steps[first].name for first, last in network.ends.values() if first != last}

    def name(self, name: str | None) -> str:
        return super().name(self.waits.get(name or "", name))

    def length(self, time: Number) -> str:
        return length_text(ceil(time * HOUR), int(self.calendar.day))

    def lag(self, time: Number, elapsed: bool) -> str:
        if not elapsed:
            return self.length(time)
        return counted(ratio(time * HOUR, DAY), "calendar day") if time * HOUR % DAY == 0 else counted(time, "hour")

    def moment(self, time: Number) -> str:
        return self._words.start(ceil(time * HOUR))

    def end(self, time: Number) -> str:
        return self._words.finish(ceil(time * HOUR))

    def start(self, time: Number) -> str:
        return f"on {self.moment(time)}"

    def fixed(self, job: str) -> str | None:
        if job not in self._held:
            return None
        return "is in progress, and goes on" if job in self._running else "is frozen"

    def worker(self, name: str) -> str:
        return name

    def resource(self, amount: Number, name: str | None, more: bool = False) -> str:
        there = as_resource(self.problem.resources[name]).amount
        if amount % 1 or there < 1:
            return f"{percent_text(amount)} {'more ' * more}of {name}"
        if there > 1:
            return f"{rounded(amount)} {'more ' * more}of {name}"
        return f"{rounded(amount)} more like {name}" if more else f"{name}"

    def supply(self, amount: Number, name: str | None) -> str:
        if amount > 1 and not amount % 1:
            return f"there are only {rounded(amount)} of {name}"
        return f"{name} can do no more than {percent_text(amount)} at a time"

    def value(self, value: Number) -> str:
        if self.problem.objective == "makespan":
            return f"finishes {self.end(value)}"
        return counted(value, "late task") if self.problem.objective == "late" else f"{counted(value, 'hour')} late"

    def gain(self, before: Number, after: Number) -> str:
        """Working days are those of the present calendar."""
        if self.problem.objective != "makespan":
            return (
                f"{rounded(before - after)} fewer"
                if self.problem.objective == "late"
                else f"{counted(before - after, 'hour')} less"
            )
        work = self._clock.work(ceil(before * HOUR)) - self._clock.work(ceil(after * HOUR))
        if work >= self.calendar.day:
            return f"{counted(ratio(work, self.calendar.day), 'working day')} earlier"
        return f"{counted(ratio(work, HOUR), 'working hour') if work else counted(before - after, 'hour')} earlier"


class ProjectTelling(Telling):
    """A wait is told as the one task that it is to its user."""

    voice: ProjectVoice
    _BARE = "is a wait"

    def _is_wait(self, condition: Condition) -> bool:
        return condition.rule == "links" and self.voice.waits.get(condition.job or "") == condition.name

    def subject(self, job: str) -> str:
        return self.voice.waits.get(job, job)

    def work(self, job: Job) -> str:
        if job.name in self.voice.waits or job.name in self.voice.waits.values():
            return ""
        return "is a milestone" if not job.modes and not job.time else super().work(job)

    def of_job(self, job: Job, condition: Condition) -> str:
        if self._is_wait(condition):
            return f"takes {self.voice.lag(job.links[0].lag or 0, True)}"
        return super().of_job(job, condition)

    def change(self, mend: Mend) -> str | None:
        """Like any other duration, that of a wait is taken as it is."""
        return None if self._is_wait(mend.conditions[0]) else super().change(mend)
