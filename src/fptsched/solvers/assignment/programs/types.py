"""As in Theorem 3: one integer for each machine and item, at a cost that does not grow with the counts."""

from fptsched.runtime.budget import Budget
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.assignment.bounds import inner_box
from fptsched.solvers.assignment.holding import Holding
from fptsched.solvers.assignment.instance import Instance
from fptsched.solvers.assignment.programs.program import Minimiser, Point, Program
from fptsched.solvers.assignment.tolls import relax
from fptsched.solvers.loads.instance import NEVER, Load, Plan, spelled_out

Terms = dict[int, int]


class TypeProgram:
    """Each of `fleets` is a kind and a number of its machines, which all get the same load."""

    def __init__(self, instance: Instance, fleets: list[tuple[int, int]]) -> None:
        self.instance, self.fleets, self.program = instance, fleets, Program()
        self.copies: list[dict[int, int]] = []  # for each fleet, the variable of each item
        self._homes: dict[int, Terms] = {}  # the switches of each tie
        profiles = [self._add_fleet(kind, machines) for kind, machines in fleets]
        for item, (count, penalty) in enumerate(zip(instance.counts, instance.penalties, strict=True)):
            terms = {own[item]: fleet[1] for own, fleet in zip(self.copies, fleets, strict=True) if item in own}
            self.program.at_most(terms if penalty is None else terms | {self.program.variable(penalty): 1}, count, True)
        for homes in self._homes.values():
            self.program.at_most(homes, 1)
        if instance.objective != "cost":
            self._add_box(profiles)

    def _is_used(self, kind: int, copies: dict[int, int], items: list[int], switch: int | None = None) -> int:
        """A switch that is on if the machine has any of the items."""
        switch = self.program.switch() if switch is None else switch
        for item in items:
            self.program.at_most({copies[item]: 1, switch: -Holding.empty(self.instance, kind).most_copies(item)}, 0)
        return switch

    def _setups(self, kind: int, copies: dict[int, int]) -> Terms:
        instance, setups, members = self.instance, self.instance.kinds[kind].setups, dict[int, list[int]]()
        for item in copies.keys() & instance.families.keys():
            for family in (own for own in instance.families[item] if setups[own]):
                members.setdefault(family, []).append(item)
        terms = {}
        for family, items in members.items():
            terms[switch := self._is_used(kind, copies, items)] = setups[family]
            if instance.objective == "spread":  # where a set-up for nothing could even the finishes out
                self.program.at_most({switch: 1} | {copies[item]: -1 for item in items}, 0)
        return terms

    def _add_sharing(self, kind: int, machines: int, copies: dict[int, int]) -> None:
        instance, program, holds = self.instance, self.program, dict[int, int]()
        for item in sorted(copies.keys() & instance.apart.keys()):
            if item in instance.apart[item] and instance.counts[item] > 1:
                program.at_most({copies[item]: 1}, 1)
            single = item in instance.apart[item] or instance.counts[item] == 1
            holds[item] = copies[item] if single else self._is_used(kind, copies, [item])
            for other in sorted((instance.apart[item] - {item}) & holds.keys()):
                program.at_most({holds[item]: 1, holds[other]: 1}, 1)
        switches: dict[int, int] = {}
        for item, tie in ((item, tie) for item, tie in instance.ties.items() if item in copies):
            switches[tie] = self._is_used(kind, copies, [item], switches.get(tie))
            self._homes.setdefault(tie, {})[switches[tie]] = machines

    def _add_fleet(self, at: int, machines: int) -> list[Terms]:
        """Returns the terms of its time and of each measure."""
        instance, kind, program = self.instance, self.instance.kinds[at], self.program
        costs = zip(kind.sizes, kind.costs, strict=True)
        copies = {item: program.variable(cost * machines) for item, (size, cost) in enumerate(costs) if size != NEVER}
        self.copies.append(copies)

        def total(amounts: list[int], sign: int = 1) -> Terms:
            return {variable: sign * amounts[item] for item, variable in copies.items()}

        time = total(kind.sizes) | self._setups(at, copies)
        if kind.room is not None:
            program.at_most(time, kind.room)
        for needs, capacity in zip(instance.needs, kind.capacities, strict=True):
            program.at_most(total(needs), capacity)
        if instance.least:
            program.at_most(total(instance.slots, -1), -instance.least)
        self._add_sharing(at, machines, copies)
        return [time, *(total(amounts) for _, amounts in instance.measures)]

    def _add_box(self, profiles: list[list[Terms]]) -> None:
        instance, program = self.instance, self.program
        for at, (weight, (lowest, highest)) in enumerate(zip(instance.weights, inner_box(instance), strict=True)):
            starts = [0 if at else instance.kinds[kind].ready for kind, _ in self.fleets]
            high = program.variable(weight)
            program.at_most({high: -1}, -highest)
            for start, profile in zip(starts, profiles, strict=True):
                program.at_most(profile[at] | {high: -1}, -start)
            if instance.objective == "spread":
                low = program.variable(-weight)
                program.at_most({low: 1}, lowest)
                for start, profile in zip(starts, profiles, strict=True):
                    program.at_most({variable: -factor for variable, factor in profile[at].items()} | {low: 1}, start)

    def plan(self, point: Point) -> Plan:
        return [
            Load(kind, machines, {item: point[variable] for item, variable in copies.items() if point[variable]})
            for (kind, machines), copies in zip(self.fleets, self.copies, strict=True)
        ]


def solve(instance: Instance, ledger: Ledger[Plan], budget: Budget) -> None:
    if instance.objective == "cost":
        relax(instance, ledger, budget)
    if ledger.done:
        return
    types = TypeProgram(instance, [(kind, 1) for kind in spelled_out(instance.usable)])

    def found(point: Point) -> None:
        ledger.offer(instance.value(plan := types.plan(point)), plan)

    minimiser = Minimiser(types.program, ledger.to_beat, budget, found)
    minimiser.proved = ledger.prove
    ledger.exhausted(minimiser.run())
