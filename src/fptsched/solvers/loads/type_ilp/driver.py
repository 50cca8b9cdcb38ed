"""Theorem 3: one integer for each machine and job type, at a cost that does not grow with the counts.

The origin is moved to the whole part of the LP solution, in exact arithmetic, so HiGHS sees small
numbers and nothing is cut off. Where the times themselves are too large for its tolerances, the
program is solved by branch and bound in rationals.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from fptsched.runtime import highs
from fptsched.runtime.budget import Budget
from fptsched.runtime.exact_ip import integer_point
from fptsched.runtime.exact_lp import Column
from fptsched.runtime.lanes import Steps, race
from fptsched.runtime.ledger import MIP, Ledger
from fptsched.solvers.loads.assignment_lp import relax
from fptsched.solvers.loads.instance import Fit, Instance, Load, Plan, Refuted, Verdict, spelled_out
from fptsched.solvers.loads.probing import ascend, sweep
from fptsched.solvers.loads.relaxation import Relaxation

_TRUSTED = 100_000  # the largest coefficient at which HiGHS's tolerances stay well below one unit
_FEW_NODES, _ALL_NODES = 2_000, 2**31 - 1
_FAR = 10**7  # bounds beyond this are dropped, which only relaxes the program


class _Variable(NamedTuple):
    machine: int
    item: int
    column: Column
    origin: int
    most: int


class _Program:
    def __init__(self, instance: Instance, relaxation: Relaxation, budget: Budget) -> None:
        self.instance, self.relaxation, self.budget = instance, relaxation, budget
        self.machines = spelled_out([min(kind.count, instance.copies) for kind in instance.kinds])
        self.reduced_costs, self.cheapest = relaxation.reduced_costs(instance)

    def _variables(self, fit: Fit, gap: int) -> list[_Variable]:
        """The rows are: each item's count, each machine's capacity, each machine's slots."""
        variables, items = [], len(fit.counts)
        for machine, kind in enumerate(self.machines):
            for item, size in enumerate(fit.sizes[kind]):
                cost = self.reduced_costs[item][kind]
                limits = [fit.counts[item]] + [room // n for room, n in ((fit.capacity[kind], size), (gap, cost)) if n]
                if size >= 0 and (most := min(limits)) > 0:
                    column = {item: 1, items + machine: size}
                    if fit.limit is not None:
                        column[items + len(self.machines) + machine] = fit.slots[item]
                    origin = min(most, self.relaxation.shares.get((item, kind), 0) // fit.bins[kind])
                    variables.append(_Variable(machine, item, column, origin, most))
        return variables

    def _by_highs(self, variables: list[_Variable], rhs: list[int], reach: int, nodes: int) -> list[int] | str:
        """A point within `reach` of the origin, or HiGHS's verdict."""
        rest, items = list(rhs), len(self.instance.counts)
        for variable in variables:
            for row, value in variable.column.items():
                rest[row] -= value * variable.origin
        if min(rest) < -(10**12) or max(rest[:items]) > 10**12:
            return "undecided"
        model = highs.Model(self.budget, mip_max_nodes=nodes)
        model.interruptible()
        upper = [room if room <= 10**12 else highs.INFINITY for room in rest]
        model.add_rows(rest[:items] + [-highs.INFINITY] * (len(rest) - items), upper)
        below, above = (
            [min(d, reach) if min(d, reach) <= _FAR else highs.INFINITY for d in distances]
            for distances in ([v.origin for v in variables], [v.most - v.origin for v in variables])
        )
        starts = np.cumsum([0] + [len(v.column) for v in variables[:-1]])
        rows, values = zip(*(entry for v in variables for entry in v.column.items()), strict=True)
        model.add_columns(0, -np.array(below, float), above, starts, rows, values)
        model.make_whole()
        if (verdict := model.run()) != "optimal":
            return verdict
        point = [v.origin + round(x) for v, x in zip(variables, model.values().tolist(), strict=True)]
        rest = list(rhs)
        for variable, copies in zip(variables, point, strict=True):
            for row, value in variable.column.items():
                rest[row] -= value * copies
        return point if min(point + rest) >= 0 and not any(rest[:items]) else "undecided"

    def decide(self, fit: Fit, nodes: int = _ALL_NODES) -> Steps[Verdict]:
        """With few `nodes`, it may give up."""
        yield 1_000
        gap = self.relaxation.supply(fit.bins, fit.capacity, fit.limit) - self.cheapest
        variables = self._variables(fit, gap) if gap >= 0 else []
        if len({variable.item for variable in variables}) < len(fit.counts):
            return Refuted()
        rhs = fit.counts + [fit.capacity[kind] for kind in self.machines]
        rhs += [] if fit.limit is None else [fit.limit] * len(self.machines)
        point: list[int] | str | None = "undecided"
        if max(max(variable.column.values()) for variable in variables) <= _TRUSTED:
            widest = max(variable.most for variable in variables)
            near = 2 * self.instance.longest + 10
            for reach in [near, widest] if widest > 4 * near else [widest]:
                if isinstance(point := self._by_highs(variables, rhs, reach, nodes), list):
                    break
        if point == "infeasible":
            return Refuted(MIP)
        if not isinstance(point, list):
            if nodes < _ALL_NODES:
                return None
            spare = [{row: 1} for row in range(len(fit.counts), len(rhs))]
            point = integer_point([variable.column for variable in variables] + spare, rhs, self.budget)
        if point is None:
            return Refuted()
        plan = [Load(kind, 1, {}) for kind in self.machines]
        for variable, copies in zip(variables, point, strict=False):
            if copies:
                plan[variable.machine].items[variable.item] = copies
        return plan


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    if instance.counts:
        program = _Program(instance, relax(instance, ledger, budget), budget)
        race([sweep(instance, ledger, partial(program.decide, nodes=_FEW_NODES))], ledger, budget)
        race([ascend(instance, ledger, program.decide)], ledger, budget)
