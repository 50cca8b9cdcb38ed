"""Runs the propagators, the cheap ones first, until none has more to say."""

from typing import Any

from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.propagation.arcs_kernel import Arcs
from fptsched.solvers.timed.propagation.clauses_kernel import Clauses
from fptsched.solvers.timed.propagation.costs_kernel import Costs
from fptsched.solvers.timed.propagation.machines_kernel import Machines
from fptsched.solvers.timed.propagation.options_kernel import Options
from fptsched.solvers.timed.propagation.pools_kernel import Pools
from fptsched.solvers.timed.propagation.ranges_kernel import OBJECTIVE, SURE, Agenda, Ranges
from fptsched.solvers.timed.propagation.setups_kernel import Setups
from fptsched.solvers.timed.propagation.supplies_kernel import Supplies
from fptsched.solvers.timed.propagation.triangles_kernel import Triangles
from fptsched.solvers.timed.shop_kernel import Calendars


def _readers(network: Any) -> list[list[int]]:
    """For each point, the propagators that read it. They are numbered: tasks, costs, supplies, pools, machines."""

    def points(task: Any) -> list[int]:
        return [task.start.point, task.end.point, *(option.start.point for option in task.options)]

    read = [[] if task.is_plain else points(task) for task in network.tasks]
    read += [[OBJECTIVE, *(cost.point for cost in network.costs)] if network.costs else []]
    read += [[] for _ in network.supplies]
    read += [[point for user in pool.users for point in points(user.task)] for pool in network.pools]
    read += [
        [member.start.point for member in machine.members if not network.distances] for machine in network.machines
    ]
    found: list[list[int]] = [[] for _ in network.spans]
    for number, own in enumerate(read):
        for point in {*own, *(network.gates[point] for point in own)}:
            found[point].append(number)
    for gate in set(network.gates):
        found[gate] += range(len(network.tasks) + 1, len(network.tasks) + 1 + len(network.supplies))
    return found


class Engine(Kernel):
    ranges: Ranges
    arcs: Arcs
    clauses: Clauses
    triangles: Triangles
    options: Options
    costs: Costs
    supplies: Supplies
    pools: Pools
    machines: Machines
    setups: Setups
    readers: Links
    first_supply: int  # among the numbers of the propagators
    first_pool: int
    first_machine: int
    cheap: Agenda
    costly: Agenda

    def __init__(self, backend: Backend, network: Any, calendars: Calendars, spare_arcs: int = 0) -> None:
        super().__init__(backend)
        self.ranges = ranges = Ranges(backend, network.spans, network.gates, network.far)
        self.arcs, self.clauses = Arcs(backend, ranges, len(network.arcs) + spare_arcs + 1), Clauses(backend, ranges)
        self.triangles = Triangles(backend, ranges, network.distances)
        self.options = Options(backend, ranges, network.tasks, calendars)
        self.supplies = Supplies(backend, self.options, network.tasks, network.supplies)
        self.pools, self.machines = Pools(backend, ranges, network.pools), Machines(backend, ranges, network.machines)
        self.setups, self.readers = Setups(backend, self.machines, network.machines), Links(backend, _readers(network))
        self.costs, self.first_supply = Costs(backend, ranges, network.costs), len(network.tasks) + 1
        self.first_pool = self.first_supply + len(network.supplies)
        self.first_machine = self.first_pool + len(network.pools)
        self.cheap = Agenda(backend, self.first_pool)
        self.costly = Agenda(backend, self.first_machine + len(network.machines))
        for arc in network.arcs:
            self.arcs.add(*arc)
        self.clauses.reserve(sum(map(len, network.clauses)))
        for clause in network.clauses:
            for bound, value in clause:
                self.clauses.write(bound, value)
            if not self.clauses.close():
                self.arcs.add(SURE, SURE, 1)
                break
        for bound in range(len(ranges.low)):
            ranges.changed.add(bound)

    def _spread(self, bound: int) -> bool:
        readers: Links = self.readers
        for link in range(readers.first[bound >> 1], readers.first[(bound >> 1) + 1]):
            if readers.items[link] < self.first_supply:
                self.cheap.add(readers.items[link])
            else:
                self.costly.add(readers.items[link])
        self.ranges.work += 3
        return self.arcs.propagate(bound) and self.clauses.propagate(bound) and self.triangles.propagate(bound)

    def _run(self, number: int) -> bool:
        if number < self.first_pool:
            return self.supplies.propagate(number - self.first_supply)
        if number < self.first_machine:
            return self.pools.propagate(number - self.first_pool)
        machine = number - self.first_machine
        return self.machines.propagate(machine) and self.setups.propagate(machine)

    def settle(self) -> bool:
        """Returns False if no schedule lies within the ranges. They are then of no use until they are undone."""
        holds = True
        while holds and not self.stopped():
            if not self.ranges.changed.is_empty():
                holds = self._spread(self.ranges.changed.take())
            elif not self.cheap.is_empty():
                number = self.cheap.take()
                holds = self.options.propagate(number) if number < self.first_supply - 1 else self.costs.propagate()
            elif not self.costly.is_empty():
                holds = self._run(self.costly.take())
            else:
                return True
        self.ranges.changed.clear()
        self.cheap.clear()
        self.costly.clear()
        return False

    def impose(self, bound: int, value: int) -> bool:
        return self.ranges.lift(bound, value) and self.settle()
