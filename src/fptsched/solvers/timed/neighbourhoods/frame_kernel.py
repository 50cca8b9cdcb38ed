"""A schedule, and the part of it that a neighbourhood keeps: the options and the order of the tasks that are not free.

Only the order is kept, not the times, so that all can move up when the free tasks make way.
"""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.machines_kernel import Machines
from fptsched.solvers.timed.propagation.options_kernel import Options
from fptsched.solvers.timed.propagation.ranges_kernel import NONE


def spare_arcs(network: Any) -> int:
    """Enough for any frame."""
    on_machines = sum(len(machine.members) for machine in network.machines)
    return on_machines + 2 * sum(len(resource.needs) for resource in network.resources)


class Frame(Kernel):
    engine: Engine
    dice: Dice
    value: Ints  # of each point
    free: Bytes
    start_offset: Ints
    end_offset: Ints
    ranked: Index  # the tasks by start
    place: Index  # of each one's option, among its own
    first_place: Index  # where its options begin in `need`
    need: Ints2  # for each resource and option
    capacity: Ints
    task_of: Index  # each member of a machine
    line: Index  # each machine's members by start
    holder: Index  # the tasks that last had some of the resource in hand, by end
    held: Ints

    def __init__(self, backend: Backend, engine: Engine, network: Any, dice: Dice) -> None:
        super().__init__(backend)
        tasks = network.tasks
        self.engine, self.dice, self.value = engine, dice, backend.zeros(len(network.spans))
        self.start_offset = backend.array([task.start.offset for task in tasks])
        self.end_offset = backend.array([task.end.offset for task in tasks])
        self.free, self.ranked = np.zeros(len(tasks), np.uint8), np.arange(len(tasks), dtype=np.int32)
        self.place, self.holder = np.zeros((2, len(tasks) + 1), np.int32)
        self.first_place = np.cumsum([0, *(len(task.options) for task in tasks)]).astype(np.int32)
        self.need, self.held = (
            backend.zeros(len(network.resources), self.first_place[-1]),
            backend.zeros(len(tasks) + 1),
        )
        for amounts, resource in zip(self.need, network.resources, strict=True):
            for task, needs in resource.needs.items():
                amounts[self.first_place[task] : self.first_place[task + 1]] = needs
        self.capacity = backend.array([resource.capacity for resource in network.resources])
        self.task_of = np.array([member.task for machine in network.machines for member in machine.members], np.int32)
        self.line = np.arange(len(self.task_of), dtype=np.int32)

    def start(self, task: int) -> int:
        return self.value[self.engine.options.start[task]] + self.start_offset[task]

    def end(self, task: int) -> int:
        return self.value[self.engine.options.end[task]] + self.end_offset[task]

    def _member_key(self, member: int) -> int:
        """One of no length goes first."""
        machines: Machines = self.engine.machines
        return 2 * (self.value[machines.point[member]] + machines.offset[0, member]) + int(machines.length[member] > 0)

    def sort(self) -> None:
        """After `value` has changed."""
        options: Options = self.engine.options
        first: Index = self.engine.machines.first
        for at in range(len(self.ranked)):
            task, place = self.ranked[at], at
            while place and self.start(self.ranked[place - 1]) > self.start(task):
                self.ranked[place], place = self.ranked[place - 1], place - 1
            self.ranked[place] = task
            for option in range(options.first[task], options.first[task + 1]):
                if self.value[options.gate[option]]:
                    self.place[task] = option - options.first[task]
        for machine in range(len(first) - 1):
            for at in range(first[machine], first[machine + 1]):
                member, place = self.line[at], at
                while place > first[machine] and self._member_key(self.line[place - 1]) > self._member_key(member):
                    self.line[place], place = self.line[place - 1], place - 1
                self.line[place] = member

    def impose(self) -> bool:
        """The engine has yet to settle."""
        options: Options = self.engine.options
        for machine in range(len(self.engine.machines.first) - 1):
            self._keep_line(machine)
        for resource in range(len(self.capacity)):
            self._keep_flow(resource)
        self.engine.ranges.work += 4 * len(self.line) + 8 * len(self.free) * (1 + len(self.capacity))
        for task in range(len(self.free)):
            if not self.free[task] and options.first[task] < options.first[task + 1]:
                if not self.engine.ranges.lift(2 * int(options.gate[options.first[task] + self.place[task]]), 1):
                    return False
        return True

    def _keep_line(self, machine: int) -> None:
        machines: Machines = self.engine.machines
        last = NONE
        for at in range(machines.first[machine], machines.first[machine + 1]):
            member = self.line[at]
            if self.value[machines.gate[member]] and not self.free[self.task_of[member]]:
                if last != NONE:
                    lag = machines.offset[0, last] + machines.length[last] - machines.offset[0, member]
                    lag += self.engine.setups.gap(machine, last, member)
                    self._keep_apart(int(machines.point[last]), int(machines.point[member]), lag)
                last = member

    def _keep_apart(self, earlier: int, later: int, lag: int) -> None:
        if len(self.engine.triangles.between):
            self.engine.ranges.lift(self.engine.triangles.from_to(earlier, later), lag)
        else:
            self.engine.arcs.add(earlier, later, lag)

    def _keep_flow(self, resource: int) -> None:
        """Each task takes what it needs from tasks that have ended, and so comes after them."""
        first, beyond, self.holder[0], self.held[0] = 0, 1, NONE, self.capacity[resource]
        for at in range(len(self.ranked)):
            task = self.ranked[at]
            need = self.need[resource, self.first_place[task] + self.place[task]]
            if need and not self.free[task]:
                first = self._draw(task, need, first, beyond)
                place, beyond = beyond, beyond + 1
                while place > max(1, first) and self.end(self.holder[place - 1]) > self.end(task):
                    self.holder[place], self.held[place] = self.holder[place - 1], self.held[place - 1]
                    place -= 1
                self.holder[place], self.held[place] = task, need

    def _draw(self, task: int, need: int, first: int, beyond: int) -> int:
        """From those that ended first. Returns the first holder that has anything left."""
        options: Options = self.engine.options
        while need and first < beyond:
            giver, amount = self.holder[first], min(need, self.held[first])
            if giver != NONE:
                self.engine.arcs.add(
                    options.end[giver], options.start[task], self.end_offset[giver] - self.start_offset[task]
                )
            need, self.held[first] = need - amount, self.held[first] - amount
            first += int(self.held[first] == 0)
        return first
