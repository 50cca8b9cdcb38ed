"""A shop as a sequencing problem: a job for each step, and a kind of machine for each work centre."""

from collections.abc import Mapping
from typing import Any

from fptsched.model.fields import Spans
from fptsched.model.jobs import Job, Machine
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import Sequencing
from fptsched.trades.shop.model import Order, Shop, Step, Tie, WorkCentre

JUST_IN_TIME = "just-in-time"
OBJECTIVES = ("tardiness", "makespan", "late", "max-tardiness", JUST_IN_TIME, "completion", "flow")
BY_DUE_DATES = ("tardiness", "late", "max-tardiness", JUST_IN_TIME)
UNWEIGHTED = ("makespan", "max-tardiness")
_NEVER_LATE = 10 * 365 * 86_400  # the due date of what has none, where a weight of 0 is not allowed


class Builder:
    """Only an order's last step costs anything. Where it has several, a job of no length follows them and does."""

    def __init__(self, shop: Shop, objective: str, groups: Mapping[Step, str]) -> None:
        self.shop, self.objective, self.groups = shop, objective, groups
        self.unit = shop.calendar.unit or 1
        self._families = {step.family for step in shop.steps}
        self._names = {step.name for step in shop.steps}
        self._dispatch = self._unused("order complete", {*shop.centres})

    @staticmethod
    def _unused(name: str, taken: set[Any]) -> str:
        while name in taken:
            name += "'"
        return name

    def _time(self, seconds: Any) -> Any:
        return seconds and ratio(seconds, self.unit)

    def _spans(self, spans: Spans) -> list[tuple[Number, Number]]:
        return [(self._time(begin), self._time(end)) for begin, end in spans]

    def _table(self, table: Mapping[str, Any]) -> dict[str, Any]:
        return {name: self._table(own) if type(own) is dict else self._time(own) for name, own in table.items()}

    def _calendar(self, centre: WorkCentre) -> dict[str, Any]:
        shifts = centre.shifts and {"every": self._time(centre.shifts.every), "open": self._spans(centre.shifts.open)}
        return {"off": self._spans(centre.off), "shifts": shifts}

    def _cost(self, order: Order | None) -> dict[str, Any]:
        """The fields that make a job cost what its order does, or nothing."""
        due = None if order is None else order.due
        if self.objective in UNWEIGHTED:
            return {"due": self._time(_NEVER_LATE if due is None and self.objective != "makespan" else due)}
        if order is None or (due is None and self.objective in BY_DUE_DATES):
            return {"weight": 0}
        early = order.weight if self.objective == JUST_IN_TIME else None
        return {"weight": order.weight, "due": self._time(due), "early_weight": early}

    def _job(self, step: Step, order: Order | None) -> Job:
        setup = self.shop.own_setup(step)
        namesake = step.family is None and step.name in self._families
        ties = [Tie(before, "FS", before.wait, True) for before in step.waits_for if before.wait]
        ties += [] if step.running else step.ties
        return Job(
            step.name,
            {name: self._time(time) for name, time in step.times.items()},
            release=0 if step.running else self._time(max(0, step.release)),
            deadline=None if step.deadline is None else self._time(max(0, step.deadline)),
            after=[before.name for before in step.waits_for] or None,
            links=[
                {"to": tie.to.name, "kind": tie.kind, "lag": self._time(tie.lag), "elapsed": tie.elapsed}
                for tie in ties
            ]
            or None,
            family=self._unused(step.name, self._families) if namesake else step.family,
            setup=self._time(setup) if setup or self.shop.setups else None,
            start=self._time(step.fixed_start),
            pausable=step.pausable or step.running,
            group=self.groups.get(step),
            **self._cost(order),
        )

    def _jobs(self, order: Order) -> list[Job]:
        last = order.last_steps()
        if len(last) == 1 or self.objective == "makespan" or (order.due is None and self.objective in BY_DUE_DATES):
            return [self._job(step, order if step in last else None) for step in order.steps]
        if self.objective == "max-tardiness":
            return [self._job(step, order) for step in order.steps]
        cost, jobs = self._cost(order), [self._job(step, None) for step in order.steps]
        if early := cost.pop("early_weight", None):  # a job of no length could wait for the due date at no cost
            at = order.steps.index(last[-1])
            jobs[at] = jobs[at].changed(due=cost["due"], early_weight=early)
        name = self._unused(f"{order.name} complete", self._names)
        return [*jobs, Job(name, {self._dispatch: 0}, after=[step.name for step in last], **cost)]

    def problem(self, early_setups: bool) -> Sequencing:
        """Hours that all work centres share are the problem's, which lets `solve` count in working time alone."""
        jobs, centres = [job for order in self.shop.orders for job in self._jobs(order)], self.shop.centres.values()
        calendars = [self._calendar(centre) for centre in centres]
        shared = {field: own for field, own in calendars[0].items() if all(own == other[field] for other in calendars)}
        machines = [
            Machine(
                centre.name,
                centre.count,
                centre.efficiency,
                self._time(max(0, centre.ready)),
                family=centre.family,
                **{field: own for field, own in calendar.items() if field not in shared},
            )
            for centre, calendar in zip(centres, calendars, strict=True)
        ]
        machines += [Machine(self._dispatch)] * (len(jobs) > len(self._names))
        return Sequencing(
            jobs,
            "tardiness" if self.objective == JUST_IN_TIME else self.objective,
            machines=machines,
            setups=self.shop.setups and self._table(self.shop.setups),
            early_setups=early_setups,
            **shared,
        )
