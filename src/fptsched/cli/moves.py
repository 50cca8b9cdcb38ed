"""Fewest moves without a deadline: the least makespan comes first, and sets one."""

from dataclasses import fields, replace
from time import perf_counter
from typing import Any

from fptsched.model.jobs import Machine
from fptsched.model.numbers import brief, simplest
from fptsched.model.problems import Balancing
from fptsched.model.results import Result
from fptsched.reading.origin import attach, origin_of
from fptsched.solving.solve import solve

_SHARE = 1 / 3  # of the time limit


def with_deadline(problem: Any, settings: dict[str, Any]) -> tuple[Any, Result | None, dict[str, Any]]:
    """The problem, a schedule that meets its deadline, and the keywords of `solve` for the time that is left."""
    origin, started, limit = origin_of(problem), perf_counter(), settings.get("time_limit")
    if origin.within is None:
        return problem, None, settings
    given = {field.name: getattr(problem, field.name) for field in fields(problem)}
    free = [job.changed(costs=None, now=None, move_cost=None, penalty=None) for job in problem.jobs]
    plain: dict[str, Any] = given | {"jobs": free, "objective": "makespan"}
    least = solve(Balancing(**plain), time_limit=limit and limit * _SHARE, threads=settings.get("threads"))
    if least.stopped == "interrupt":
        raise KeyboardInterrupt
    said = "There is no deadline, as no schedule was found to set one."
    if least.value is not None:
        deadline = given["deadline"] = simplest(least.value * (1 + origin.within))
        given["machines"] = [  # a kind's own deadline would replace it
            kind if kind.deadline is None else Machine(**kind.given() | {"deadline": min(kind.deadline, deadline)})
            for kind in problem.machines
        ]
        said = "The deadline is the least makespan" + " that was found" * (least.status != "optimal")
        said += f", {brief(least.value)}" + f", plus {brief(100 * origin.within)}%" * bool(origin.within) + "."
    attach(settled := Balancing(**given), replace(origin, within=None, doubts=[*origin.doubts, said]))
    left = limit and max(limit / 10, limit - (perf_counter() - started))
    return settled, None if least.value is None else least, settings | {"time_limit": left}
