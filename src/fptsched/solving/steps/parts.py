"""Jobs that share no machine, link, resource or limit are separate problems, whose values and bounds add up."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from heapq import merge
from operator import attrgetter
from typing import Any

from fptsched.model.fields import START, Times, is_square
from fptsched.model.grid import grid_of, needs_every_start
from fptsched.model.jobs import Job, Machine, modes_of
from fptsched.model.numbers import Number, ratio, simplest
from fptsched.model.problems import Problem, Selection, Sequencing, kinds_of, listed_jobs, rules_of
from fptsched.model.rules import Rule
from fptsched.runtime.ledger import SEARCH, Evidence, Found
from fptsched.solvers.step import PER_ENTRY, Outcome, Step

_MOST_PARTS = 500  # each takes a millisecond or so, whatever its size


def _shared_by(job: Job) -> Iterator[tuple[str, str]]:
    """All that it may have in common with another job."""
    yield from (("job", name) for name in (job.name, *job.after, *(link.to for link in job.links)))
    yield from [("group", job.group)] if job.group is not None else ()
    for mode in modes_of(job):
        yield from (("kind", name) for name in mode.time)
        yield from (("resource", name) for name in mode.needs)
        yield from (("supply", name) for name in mode.uses)


def connected(jobs: Sequence[Job], shared: Sequence[tuple[Any, ...]]) -> list[list[Job]]:
    """The smallest first. `shared` has, for each job, one or more things that others may have too."""
    leaders: dict[Any, Any] = {}

    def leader(thing: Any) -> Any:
        while (above := leaders.setdefault(thing, thing)) != thing:
            leaders[thing] = thing = leaders[above]
        return thing

    for things in dict.fromkeys(shared):
        own = leader(things[0])
        for thing in things:
            leaders[leader(thing)] = own
    parts: dict[Any, list[Job]] = {}
    for job, things in zip(jobs, shared, strict=True):
        parts.setdefault(leader(things[0]), []).append(job)
    return sorted(parts.values(), key=lambda own: (len(own), min(job.name for job in own)))


def separated(problem: Problem) -> list[list[Job]]:
    """Each job's time must be given by kind of machine."""
    return connected(problem.jobs, [tuple(_shared_by(job)) for job in problem.jobs])


def _among(table: Mapping[str, Any] | None, families: list[str]) -> Any:
    if table is None or not is_square(table):
        return None if table is None else {name: table[name] for name in families if name in table}
    return {name: _among(table[name], families) for name in (*families, START) if name in table}


def slowest(outcomes: Sequence[Outcome]) -> Outcome:
    """The part that says most of how the search went."""
    return max(reversed(outcomes), key=lambda own: (own.stopped == "interrupt", not own.closed, own.method != "quick"))


def weakest(outcomes: Sequence[Outcome]) -> Evidence:
    """What a proof from these parts rests on. Their certificates are about problems that nobody has."""
    return next((own.evidence for own in outcomes if own.evidence["kind"] in ("mip", "cp")), SEARCH)


class Parts(Step):
    @staticmethod
    def applies(given: Any) -> bool:
        if not isinstance(given, Sequencing | Selection) or len(kinds_of(given)) < 2:
            return False
        if rules_of(given) & {Rule.LIMITS, Rule.BOTTLENECK}:
            return False
        confined = all(type(mode.time) is Times and mode.time for mode in listed_jobs(given).modes)
        return confined and 1 < len(separated(given)) <= _MOST_PARTS

    def __init__(self, problem: Sequencing | Selection) -> None:
        self._problem, self._kinds = problem, {machine.name: machine for machine in kinds_of(problem)}
        self._common = {field.name: getattr(problem, field.name) for field in fields(problem)[1:]}
        if needs_every_start(problem):
            step = ratio(1, grid_of(problem))  # an off time of no length keeps each part on the grid of the whole
            self._common["off"] = (*problem.off, (step, step))
        self.simpler = list(map(self._part, separated(problem)))
        self.finishing = PER_ENTRY * len(problem.jobs)

    def _part(self, jobs: list[Job]) -> Sequencing | Selection:
        problem, shared = self._problem, sorted({thing for job in jobs for thing in _shared_by(job)})
        kinds = [self._kinds[name] for sort, name in shared if sort == "kind"]
        families = sorted({job.family or job.name for job in jobs} | {kind.family for kind in kinds if kind.family})
        if len(kinds) == 1:
            jobs = [job if job.modes else job.changed(time=job.time[kinds[0].name]) for job in jobs]
        own: dict[str, Any] = {
            "machines": [Machine(**kind.given() | {"setups": _among(kind.setups, families)}) for kind in kinds],
            "setups": _among(problem.setups, families),
            "resources": {name: problem.resources[name] for sort, name in shared if sort == "resource"},
            "supplies": {name: problem.supplies[name] for sort, name in shared if sort == "supply"},
        }
        return type(problem)(jobs, **self._common | own)

    def value(self, *values: Number) -> Number:
        return simplest(sum(values))

    def back(self, *outcomes: Outcome) -> Outcome:
        for outcome in outcomes:
            if outcome.bound is None:
                return replace(outcome, evidence=weakest([outcome]))
        best = None
        if len(found := [outcome.best for outcome in outcomes if outcome.best is not None]) == len(outcomes):
            runs = list(merge(*(own.solution["schedule"] for own in found), key=attrgetter("start")))
            rejected = dict(sorted(pair for own in found for pair in own.solution["rejected"].items()))
            best = Found(self.value(*(own.value for own in found)), {"schedule": runs, "rejected": rejected})
        return replace(
            slowest(outcomes),
            best=best,
            bound=self.value(*(outcome.bound or 0 for outcome in outcomes)),
            evidence=weakest(outcomes),
            reason=f"The jobs fall into {len(outcomes):,} parts that share nothing, whose bounds add up.",
        )
