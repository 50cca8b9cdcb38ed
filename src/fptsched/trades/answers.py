"""What a trade gives back: its problem, and then a result in its own words."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

from fptsched.formats.tables.writing import Sheet
from fptsched.model.numbers import Number, brief
from fptsched.model.problems import Problem
from fptsched.model.results import Result
from fptsched.reading.cells.units import Calendar
from fptsched.report.display import Display
from fptsched.report.timeline import Timeline
from fptsched.solving.solve import solve
from fptsched.solving.what_if.trying import halved, what_if


class Answer(ABC):
    """A result that has a plan, in the words of the trade."""

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """The `summary` of the JSON: text, exact numbers, None, and lists of those."""

    @abstractmethod
    def headline(self) -> str:
        """The answer in a sentence or two: the finish date, the late orders, what to buy."""

    @abstractmethod
    def lines(self, width: int) -> Iterable[str]:
        """What the terminal shows below the verdict. `report.terminal.aligned` makes columns."""

    @abstractmethod
    def sheets(self) -> Sequence[Sheet]:
        """One for each thing that someone prints. The first is also the CSV output and the frame.

        The workbook gets the user's own tables too, so that it can be read again. A sheet with a `role` takes the
        place of those of that role.
        """

    @abstractmethod
    def display(self, timeline: Timeline) -> Display:
        """What the page and the app draw. `timeline` has the problem and its result."""

    def write(self, path: str) -> None:
        """Write a file with one of `Trade.extensions`."""
        raise NotImplementedError(path)


class Brief(ABC):
    """What a trade has understood of its files. `calendar` says what the problem's times stand for."""

    problem: Problem
    calendar: Calendar = Calendar()
    best: str = "No plan is better."  # what "optimal" means here, such as "No plan finishes earlier."
    caveats: Sequence[str] = ()  # lines of the verdict, on what was not honoured or had to be assumed

    def solve(self, **settings: Any) -> Result:
        """With the keywords of `solve`. A trade may add a hint."""
        return solve(self.problem, **settings)

    def what_if(self, result: Result, seconds: float, threads: int | None = None) -> Result:
        """The result with what each of the trade's changes would gain, found within so many seconds."""
        return what_if(self.problem, result, time_limit=seconds, threads=threads)

    def solve_and_vary(self, **settings: Any) -> Result:
        """`solve` and then `what_if`, within one time limit."""
        first, second = halved(settings.pop("time_limit", 60))
        return self.what_if(self.solve(**settings, time_limit=first), second, settings.get("threads"))

    def so_far(self, result: Result) -> Result:
        """What a `Watcher` of that search sees, as a result of `problem`."""
        return result

    @abstractmethod
    def answer(self, result: Result) -> Answer: ...

    def figure(self, value: Number) -> str:
        """A value or a bound in a few words, for the line of progress."""
        return brief(value)

    def bound(self, bound: Number) -> str:
        """What is proved where the search stopped early, such as "no plan finishes before Thu 1 April"."""
        return f"no plan gets below {brief(bound)}"

    def why_not(self, result: Result) -> str:
        """The reason why there is no plan, in the trade's words."""
        return result.reason or ""
