"""In a packing, jobs that share no kind of stock are separate problems, whose prices and bounds add up."""

from dataclasses import replace
from typing import Any

from fptsched.model.fields import Times
from fptsched.model.jobs import Job
from fptsched.model.numbers import Number, simplest
from fptsched.model.problems import Packing, kinds_of, rules_of
from fptsched.model.results import MachineLoad, Result
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import Found
from fptsched.solvers.step import PER_ENTRY, Outcome, Step
from fptsched.solving.steps.parts import connected, slowest, weakest

_RULES = frozenset({Rule.PACKING, Rule.STOCK, Rule.KERF, Rule.UNRELATED, Rule.SETUPS})


def _by_stock(problem: Packing) -> list[list[Job]]:
    """Under these rules, jobs have nothing else in common."""
    return connected(problem.jobs, [tuple(job.time) for job in problem.jobs])


class Materials(Step):
    """A part with one kind of unlimited stock becomes a plain packing, which counts bars."""

    @staticmethod
    def applies(given: Any) -> bool:
        if not isinstance(given, Packing) or not {Rule.STOCK, Rule.UNRELATED} <= rules_of(given) <= _RULES:
            return False
        confined = not given.setups and all(type(job.time) is Times and job.time for job in given.jobs)
        return confined and len(_by_stock(given)) > 1

    def __init__(self, problem: Packing) -> None:
        self._kerf, self._kinds = problem.kerf, {kind.name: kind for kind in problem.machines or ()}
        self._plain: list[str | None] = []  # the one kind of each such part
        self.simpler = list(map(self._part, _by_stock(problem)))
        self.finishing = PER_ENTRY * len(problem.jobs)

    def _part(self, jobs: list[Job]) -> Packing:
        first, *others = kinds = [self._kinds[name] for name in sorted({name for job in jobs for name in job.time})]
        is_plain = not others and first.count is None and not first.setups
        self._plain.append(first.name if is_plain else None)
        if is_plain:
            plain = [Job(job.name, job.time[first.name], count=job.count) for job in jobs]
            return Packing(plain, first.deadline, kerf=self._kerf)
        return Packing(jobs, machines=kinds, kerf=self._kerf)

    def hint(self, hint: Result) -> Result:
        """In a plain packing, the one kind has lost its name."""
        names = {name: kinds_of(part)[0].name for name, part in zip(self._plain, self.simpler, strict=True) if name}
        loads = [replace(load, name=names.get(load.name, load.name)) for load in hint.machines or ()]
        return replace(hint, machines=loads) if loads else hint

    def _price(self, name: str | None) -> Number:
        kind = None if name is None else self._kinds[name]
        return 1 if kind is None else (kind.deadline or 0) if kind.price is None else kind.price

    def value(self, *values: Number) -> Number:
        return simplest(sum(value * self._price(name) for value, name in zip(values, self._plain, strict=True)))

    def back(self, *outcomes: Outcome) -> Outcome:
        for outcome in outcomes:
            if outcome.bound is None:
                return replace(outcome, evidence=weakest([outcome]))
        best = None
        if len(found := [outcome.best for outcome in outcomes if outcome.best is not None]) == len(outcomes):
            loads = [
                MachineLoad(name or load.name, load.count, load.finish, load.jobs)
                for own, name in zip(found, self._plain, strict=True)
                for load in own.solution["machines"]
            ]
            places = {name: place for place, name in enumerate(self._kinds)}
            loads.sort(key=lambda load: places[load.name])
            best = Found(self.value(*(own.value for own in found)), {"machines": loads})
        return replace(
            slowest(outcomes),
            best=best,
            bound=self.value(*(outcome.bound or 0 for outcome in outcomes)),
            evidence=weakest(outcomes),
            reason=f"The jobs fall into {len(outcomes):,} parts that share no stock, whose bounds add up.",
        )
