"""How times, machines and values are said. A trade has a voice of its own."""

from collections.abc import Sequence
from typing import Any

from fptsched.model.errors import quote
from fptsched.model.numbers import Number, brief
from fptsched.model.problems import BOTTLENECKS, Problem, rules_of
from fptsched.model.rules import Rule
from fptsched.reading.cells.units import UNIT_NAMES, Calendar
from fptsched.reading.origin import origin_of

_LIMITS = {"max_jobs_per_machine": "on a machine", "max_rejected": "rejected", "max_scheduled": "scheduled"}


def joined(parts: Sequence[str], word: str = "and", most: int = 8) -> str:
    shown = [*parts[:most], *[f"{len(parts) - most:,} more"] * (len(parts) > most)]
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


class Voice:
    """That of the four problems. All numbers are in the problem's units."""

    def __init__(self, problem: Problem, calendar: Calendar) -> None:
        self.problem: Any = problem
        self.calendar = calendar

    def name(self, name: str | None) -> str:
        return quote(name)

    def kind(self, name: str | None) -> str:
        """Of machine."""
        return self.name(name)

    def worker(self, name: str) -> str:
        """A resource that has hours."""
        return self.name(name)

    def order(self, job: str) -> str:
        """What is due when the job is."""
        return self.name(job)

    def due_with(self, job: str) -> Sequence[str]:
        """The jobs whose due date is that one's."""
        return [job]

    def overdue(self, job: str) -> Number:
        """By how much its deadline had passed at time 0, which the problem cannot say."""
        return 0

    def length(self, time: Number) -> str:
        """Of work, or of a piece."""
        if self.calendar.unit == 1 and time and time % 60 == 0:
            hours, minutes = divmod(time // 60, 60)
            return " ".join([f"{hours:,} h"] * bool(hours) + [f"{minutes} min"] * bool(minutes))
        unit = UNIT_NAMES.get(self.calendar.unit, "") if self.calendar.unit else self.calendar.measure or ""
        return f"{brief(time)} {unit}".rstrip()

    def lag(self, time: Number, elapsed: bool) -> str:
        """A wait, in working time or round the clock."""
        return self.length(time)

    def moment(self, time: Number) -> str:
        when = self.calendar.date_of(time)
        return self.length(time) if when is None else when.isoformat(" ", "seconds" if when.second else "minutes")

    def end(self, time: Number) -> str:
        """A moment at which something ends."""
        return self.moment(time)

    def start(self, time: Number) -> str:
        """A moment at which something is to start, with its preposition."""
        return f"at {self.moment(time)}"

    def fixed(self, job: str) -> str | None:
        """What stands for "must start" where the user did not choose the start, and so cannot move it."""
        return None

    def limit(self, field: str, count: Number) -> str:
        """On a number of jobs."""
        return f"a limit of {count:,} job{'s' * (count != 1)} {_LIMITS[field]}"

    def machines(self, count: Number, kind: str | None, more: bool = False) -> str:
        of = "" if kind == "machine" else f" of the kind {quote(kind)}"
        return f"{count:,} {'more ' * more}machine{'s' * (count != 1)}{of}"

    def resource(self, amount: Number, name: str | None, more: bool = False) -> str:
        return f"{brief(amount)} {'more ' * more}of {self.name(name)}"

    def supply(self, amount: Number, name: str | None) -> str:
        """That a resource is limited."""
        return f"there is only {self.resource(amount, name)} at a time"

    def _amount(self, value: Number) -> str:
        is_time = getattr(self.problem, "objective", None) in BOTTLENECKS and Rule.REJECTION not in rules_of(
            self.problem
        )
        return self.length(value) if is_time else brief(value)

    def value(self, value: Number) -> str:
        """A score is a cost below 0."""
        return self._amount(value * origin_of(self.problem).sign)

    def gain(self, before: Number, after: Number) -> str:
        """From one value to a better one."""
        return self._amount(max(before - after, after - before))
