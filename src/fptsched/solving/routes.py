"""The table of steps, and the routes that they make from a problem to an instance of one of the families."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fptsched.model.errors import InputError
from fptsched.model.problems import Balancing, Packing, Problem, Selection, Sequencing, rules_of
from fptsched.model.rules import ASSIGNMENT, spelt
from fptsched.solvers.loads.scaling import LoadsScaling
from fptsched.solvers.step import Restatement, Step
from fptsched.solvers.timed import instance as timed
from fptsched.solving.steps.bundles import Bundles
from fptsched.solving.steps.kerf import Kerf
from fptsched.solving.steps.makespan import MakespanAsBalancing


def _table(given: Any) -> Iterator[type[Step]]:
    """The steps to try, of which `auto` takes the first that applies. Most are imported only once they are reached."""
    if isinstance(given, Balancing) and rules_of(given) & ASSIGNMENT:
        from fptsched.solvers.assignment.scaling import AssignmentScaling
        from fptsched.solving.steps.common_deadline import CommonDeadline

        yield from (CommonDeadline, AssignmentScaling)
    elif isinstance(given, Balancing | Packing):
        yield from (Bundles, LoadsScaling, Kerf)
        from fptsched.solvers.bins.scaling import BinsScaling
        from fptsched.solving.steps.materials import Materials

        yield from (Materials, BinsScaling)
    elif isinstance(given, Sequencing | Selection):
        from fptsched.solvers.one_machine.scaling import OneMachineScaling

        yield from (OneMachineScaling, MakespanAsBalancing)
        from fptsched.solvers.timed.scaling import TimedScaling
        from fptsched.solving.steps.parts import Parts

        yield from (Parts, TimedScaling)
    elif isinstance(given, timed.Instance):
        from fptsched.solving.steps.shared_calendar import SharedCalendar
        from fptsched.solving.steps.squeezed_clock import SqueezedClock

        yield from (SqueezedClock, SharedCalendar)


class Route(NamedTuple):
    steps: tuple[Restatement, ...]
    instance: Any


def steps_for(given: Any) -> Iterator[Step]:
    return (step(given) for step in _table(given) if step.applies(given))


def routes(given: Any, *taken: Restatement) -> Iterator[Route]:
    """By restatements alone, the one that suits the problem best first."""
    for step in _table(given):
        if issubclass(step, Restatement) and step.applies(given):
            yield from routes((made := step(given)).simpler[0], *taken, made)
    if not isinstance(given, Problem):
        yield Route(taken, given)


def first_route(problem: Problem) -> Route:
    for route in routes(problem):
        return route
    raise without_route(problem)


def without_route(problem: Problem) -> InputError:
    return InputError(f"these rules cannot be combined: {spelt(rules_of(problem))}")
