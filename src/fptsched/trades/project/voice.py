"""Conflicts and what-ifs in a project manager's words."""

from math import ceil

from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Problem
from fptsched.reading.cells.hours import DAY
from fptsched.reading.cells.units import Calendar
from fptsched.solving.voice import Voice
from fptsched.trades.project.clock import Clock
from fptsched.trades.project.problem import HOUR
from fptsched.trades.project.words import Wording, counted, length_text, percent_text, rounded


class ProjectVoice(Voice):
    def __init__(self, problem: Problem, calendar: Calendar, clock: Clock) -> None:
        super().__init__(problem, calendar)
        self._clock, self._words = clock, Wording(clock)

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

    def resource(self, amount: Number, name: str | None, more: bool = False) -> str:
        if amount % 1:
            return f"{percent_text(amount)} {'more ' * more}of {name}"
        if more:
            return f"{rounded(amount)} more like {name}"
        return f"{name}" if amount == 1 else f"{rounded(amount)} of {name}"

    def supply(self, amount: Number, name: str | None) -> str:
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
        saved = counted(ratio(work, self.calendar.day), "working day") if work else counted(before - after, "hour")
        return f"{saved} earlier"
