"""The first bound and schedule, and the schedule from a hint."""

from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.bounds import first_bound, obstacles
from fptsched.solvers.assignment.flow.method import FLOW
from fptsched.solvers.assignment.heuristics.greedy import Filling
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.loads.instance import Plan

_MANY_KINDS = 500


def _greedy(instance: Instance, wished: Plan) -> Plan | None:
    for way in [Filling.cheaply, Filling.evenly][instance.objective != "cost" :]:
        (filling := Filling(instance)).keep(wished)
        if (plan := way(filling)) is not None:
            return plan
    return None


def first_schedule(instance: Instance, ledger: Ledger[Plan]) -> None:
    ledger.impossible = next(obstacles(instance), None)
    if ledger.impossible is None:
        ledger.prove(*first_bound(instance))
        if len(instance.kinds) > _MANY_KINDS and not isinstance(FLOW.estimate(instance), str):
            return  # the flow takes less time than the greedy schedule would
        if (plan := _greedy(instance, []) if instance.counts else []) is not None:
            ledger.offer(instance.value(plan), plan)
        if not instance.counts:
            ledger.exhausted()


def adopt(instance: Instance, wished: Plan, ledger: Ledger[Plan]) -> None:
    if (plan := _greedy(instance, wished)) is not None:
        ledger.prefer(instance.value(plan), plan)
