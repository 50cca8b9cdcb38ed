"""Set-ups between the tasks of one machine, where no detour through a third task saves time.

Then every two tasks are a set-up apart, whether they are neighbours or not.
"""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.machines_kernel import Machines
from fptsched.solvers.timed.propagation.ranges_kernel import NONE


class Setups(Kernel):
    machines: Machines
    table: Index  # where each machine's begins in `gaps`, or NONE
    gaps: Ints  # from each of its members to each

    def __init__(self, backend: Backend, machines: Machines, listed: list[Any]) -> None:
        super().__init__(backend)
        tables, gaps = [], list[int]()
        for machine in listed:
            tables.append(len(gaps) if machine.gaps else NONE)
            gaps += (gap for own in machine.gaps for gap in own)
        self.machines, self.table, self.gaps = machines, np.array(tables, np.int32), backend.array(gaps)

    def gap(self, machine: int, earlier: int, later: int) -> int:
        """Between two members."""
        if self.table[machine] == NONE:
            return 0
        first = int(self.machines.first[machine])
        size = int(self.machines.first[machine + 1]) - first
        return self.gaps[self.table[machine] + (earlier - first) * size + later - first]

    def propagate(self, machine: int) -> bool:
        """A task that cannot precede another follows it."""
        machines: Machines = self.machines
        for side in range(0 if self.table[machine] == NONE else 2):
            count = machines.gather(machine, side)
            machines.ranges.work += count * count
            for at in range(count):
                if not machines.start_from(at, side, self._earliest(machine, side, count, at)):
                    return False
        return True

    def _earliest(self, machine: int, side: int, count: int, at: int) -> int:
        machines: Machines = self.machines
        own, start, end = machines.member[at], machines.head[at], machines.head[at] + machines.time[at]
        for other in range(count):
            ahead, behind = (
                self.gap(machine, own, machines.member[other]),
                self.gap(machine, machines.member[other], own),
            )
            ahead, behind = (behind, ahead) if side else (ahead, behind)
            if other != at and end + ahead > machines.sure_close[other] - machines.time[other]:
                start = max(start, machines.head[other] + machines.time[other] + behind)
        return start
