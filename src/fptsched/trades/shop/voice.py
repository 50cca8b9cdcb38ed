"""Conflicts and what-ifs in a planner's words."""

from collections.abc import Sequence
from math import ceil

from fptsched.model.advice import Mend
from fptsched.model.numbers import Number, brief, ratio
from fptsched.model.problems import Problem
from fptsched.solving.conflicts.wording import Telling
from fptsched.solving.voice import Voice
from fptsched.trades.shop.like_machines import as_shown, centre_of
from fptsched.trades.shop.model import HOUR, Shop
from fptsched.trades.shop.wording import at, by, lasting

_DAY = 86_400


class ShopVoice(Voice):
    """`measure` is what the objective makes least."""

    def __init__(self, problem: Problem, shop: Shop, measure: str) -> None:
        super().__init__(problem, shop.calendar)
        self._shop, self._measure, self._unit = shop, measure, shop.calendar.unit or 1
        self._steps = {step.name: step for step in shop.steps}
        self._orders = {step.name: order for order in shop.orders for step in order.steps}

    def name(self, name: str | None) -> str:
        return as_shown(name or "")

    def kind(self, name: str | None) -> str:
        centre = self._shop.centres.get(own := centre_of(name or ""))
        return (centre and centre.part_of) or own

    def length(self, time: Number) -> str:
        return lasting(time * self._unit)

    def lag(self, time: Number, elapsed: bool) -> str:
        """Rounded up, as is an end, so that the change that is named is enough."""
        seconds = time * self._unit
        shown = HOUR if seconds >= 100 * HOUR else 60 if seconds >= 60 else 1
        return "a day" if elapsed and seconds == _DAY else lasting(-(-seconds // shown) * shown)

    def end(self, time: Number) -> str:
        return by(self._shop, -(-time * self._unit // 60) * 60)

    def start(self, time: Number) -> str:
        """To the second, since neither the minute before nor the one after need do."""
        minutes, seconds = divmod(ceil(time * self._unit), 60)
        return f"at {at(self._shop, minutes * 60)}" + f":{seconds:02}" * bool(seconds)

    def fixed(self, job: str) -> str | None:
        step = self._steps[job]
        return "is running, and goes on" if step.running else "is frozen" if step.frozen else None

    def overdue(self, job: str) -> Number:
        deadline = self._steps[job].deadline if job in self._steps else None
        return ratio(max(0, -(deadline or 0)), self._unit)

    def moment(self, time: Number) -> str:
        return at(self._shop, time * self._unit)

    def machines(self, count: Number, kind: str | None, more: bool = False) -> str:
        if kind is not None and kind.lower() == "machine":
            return super().machines(count, "machine", more)
        return (
            f"{count:,} more {self.kind(kind)}" if more else f"{count:,} {self.name(kind)}{' machines' * (count > 1)}"
        )

    def order(self, job: str) -> str:
        return self._orders[job].name if job in self._orders else job.rstrip("'").removesuffix(" complete")

    def due_with(self, job: str) -> Sequence[str]:
        order = self.order(job)
        return [own.name for own in self.problem.jobs if self.order(own.name) == order and (own.due or own.weight != 0)]

    def _amount(self, value: Number) -> str:
        return brief(value) if self.problem.objective == "late" else self.length(value)

    def value(self, value: Number) -> str:
        if self.problem.objective == "makespan":
            return f"finishes {self.moment(value)}"
        return f"{self._measure}: {self._amount(value)}"

    def gain(self, before: Number, after: Number) -> str:
        way = {"makespan": "earlier", "late": "fewer"}.get(self.problem.objective, "less")
        return f"{self._amount(before - after)} {way}"


class ShopTelling(Telling):
    def change(self, mend: Mend) -> str | None:
        """A second `LATHE #1` would take the steps that are tied to that machine, and one more lathe would not."""
        rule, _, kind = mend.conditions[0]
        if rule == "machines" and self.voice.kind(kind) != kind:
            if any(isinstance(job.time, dict) and list(job.time) == [kind] for job in self.jobs.values()):
                return None
        return super().change(mend)
