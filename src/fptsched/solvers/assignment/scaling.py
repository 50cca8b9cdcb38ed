"""Assignment as a step: to integers, and back."""

from collections.abc import Iterator
from typing import Any

from fptsched.model.numbers import Number, simplest
from fptsched.model.problems import Balancing, rules_of
from fptsched.model.results import MachineLoad, Result
from fptsched.runtime.ledger import Evidence, Found
from fptsched.solvers.assignment.instance import RULES
from fptsched.solvers.assignment.integers import Integers
from fptsched.solvers.assignment.proofs import in_own_terms
from fptsched.solvers.loads.hints import wished_loads
from fptsched.solvers.loads.instance import Load, Plan
from fptsched.solvers.step import PER_ENTRY, Restatement

_PER_PAIR = 2e-7  # seconds that checking a certificate takes for each job and kind


class _Names:
    """Hands out the copies of each item's rows, in the order of their names."""

    def __init__(self, integers: Integers) -> None:
        self._rows = integers.rows
        self._left = [[[row, self._count(row)] for row in reversed(rows)] for rows in integers.members]

    def _count(self, row: int) -> int:
        job, copies = self._rows[row][0]
        return job.count // copies

    def taken(self, machines: int, items: dict[int, int]) -> Iterator[tuple[int, dict[str, int]]]:
        """So many machines, and the jobs on each. A load is cut where a row's copies end."""
        while machines:
            alike = min([machines, *(self._left[item][-1][1] // copies or 1 for item, copies in items.items())])
            jobs = {}
            for item, wanted in sorted(items.items()):
                while wanted:
                    row, count = stock = self._left[item][-1]
                    taken = min(wanted, count)
                    jobs.update({job.name: copies * taken for job, copies in self._rows[row]})
                    wanted, stock[1] = wanted - taken, count - taken * alike
                    if not stock[1]:
                        self._left[item].pop()
            yield alike, jobs
            machines -= alike


class AssignmentScaling(Restatement):
    @staticmethod
    def applies(given: Any) -> bool:
        return isinstance(given, Balancing) and rules_of(given) <= RULES

    def __init__(self, problem: Balancing) -> None:
        self.problem, self._integers = problem, Integers(problem)
        self.instance = self._integers.instance
        self.simpler = [self.instance]
        self.finishing = len(problem.jobs) * (PER_ENTRY + _PER_PAIR * len(problem.machines))

    def value(self, *values: Number) -> Number:
        return simplest(values[0] * self._integers.worth)

    def hint(self, hint: Result) -> Plan:
        integers = self._integers
        firsts = [(integers.rows[row][0][0], item) for item, rows in enumerate(integers.members) for row in rows]
        kinds = {machine.name: kind for kind, fleet in enumerate(integers.fleets) for machine in fleet}
        whole = {job.name for job, _ in firsts if job.group is not None and job.penalty is None}
        return wished_loads(hint, kinds, {job.name: item for job, item in firsts}, whole)

    def _merged(self, plan: Plan) -> list[tuple[int, Load]]:
        """Each distinct load with its finish, the latest of a kind first."""
        machines: dict[Any, int] = {}
        for load in self.instance.with_idle(plan):
            key = load.kind, -self.instance.profile(load)[0], tuple(sorted(load.items.items()))
            machines[key] = machines.get(key, 0) + load.machines
        return [(-end, Load(kind, count, dict(items))) for (kind, end, items), count in sorted(machines.items())]

    def schedule(self, found: Found) -> Found:
        integers, names = self._integers, _Names(self._integers)
        spare: list[list[Any]] = [
            [[machine.name, machine.count] for machine in reversed(fleet)] for fleet in integers.fleets
        ]
        entries: dict[str, list[MachineLoad]] = {machine.name: [] for machine in self.problem.machines}
        for end, load in self._merged(found.solution):
            for machines, jobs in names.taken(load.machines, load.items):
                while machines:
                    name, count = stock = spare[load.kind][-1]
                    entries[name].append(
                        MachineLoad(name, min(machines, count), simplest(end * integers.tick), {**jobs})
                    )
                    machines, stock[1] = max(0, machines - count), max(0, count - machines)
                    if not stock[1]:
                        spare[load.kind].pop()
        fields: dict[str, Any] = {"machines": [entry for own in entries.values() for entry in own]}
        if self.instance.optional:
            fields["rejected"] = next(names.taken(1, self.instance.left_out(found.solution)))[1]
        return Found(self.value(self.instance.value(found.solution)), fields)

    def proof(self, evidence: Evidence, bound: Number | None, reason: str | None) -> tuple[Evidence, str | None]:
        return in_own_terms(self._integers, evidence, bound)
