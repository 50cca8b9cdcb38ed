"""Finds where the earliest schedule first overloads a machine or a resource.

Once every task has its option and the engine has settled, that schedule keeps all other rules.
"""

import numpy as np

from fptsched.runtime.arrays import Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.solvers.timed.propagation.engine_kernel import Engine
from fptsched.solvers.timed.propagation.machines_kernel import Machines
from fptsched.solvers.timed.propagation.pools_kernel import Pools


class Clashes(Kernel):
    engine: Engine
    moment: int  # of the first clash
    count: int  # of the tasks that take part in it
    point: Index  # the start of each
    start: Ints  # its earliest
    delay: Ints  # after which it would be clear of one of the others
    order: Index  # each pool's users by earliest start, as they last were
    running: Index

    def __init__(self, backend: Backend, engine: Engine) -> None:
        super().__init__(backend)
        users = len(engine.pools.profile.need)
        self.engine, self.order, self.delay = engine, np.arange(users, dtype=np.int32), backend.zeros(users + 2)
        self.start = backend.zeros(users + 2)
        self.point, self.running = np.zeros((2, users + 2), np.int32)

    def find(self) -> bool:
        """Among the options that are taken."""
        self.moment, self.count = self.engine.ranges.far, 0
        for machine in range(len(self.engine.machines.first) - 1):
            self._on_machine(machine)
        for pool in range(len(self.engine.pools.profile.supply)):
            self._in_pool(pool)
        return self.count > 0

    def _on_machine(self, machine: int) -> None:
        machines: Machines = self.engine.machines
        count, last = machines.gather(machine, 0), -1
        self.engine.ranges.work += 2 * count
        for at in range(count):
            if machines.sure_close[at] > machines.close[at]:
                continue
            if last >= 0:
                own, other = self._wait(machine, last, at), self._wait(machine, at, last)
                if own > 0 and other > 0:
                    if machines.head[at] < self.moment:
                        self.moment, self.count, self.delay[0], self.delay[1] = machines.head[at], 2, own, other
                        self.start[0], self.start[1] = machines.head[at], machines.head[last]
                        self.point[0] = machines.point[machines.member[at]]
                        self.point[1] = machines.point[machines.member[last]]
                    return
                if own > 0:  # it has no length, and goes first
                    continue
            last = at

    def _wait(self, machine: int, earlier: int, later: int) -> int:
        machines: Machines = self.engine.machines
        gap = self.engine.setups.gap(machine, machines.member[earlier], machines.member[later])
        return machines.head[earlier] + machines.time[earlier] + gap - machines.head[later]

    def _in_pool(self, pool: int) -> None:
        pools: Pools = self.engine.pools
        first, beyond, left, count = (
            pools.profile.first[pool],
            pools.profile.first[pool + 1],
            pools.profile.supply[pool],
            0,
        )
        self.engine.ranges.work += 3 * int(beyond - first)
        for at in range(first, beyond):
            user, place = self.order[at], at
            while place > first and pools.first_start(self.order[place - 1]) > pools.first_start(user):
                self.order[place], place = self.order[place - 1], place - 1
            self.order[place] = user
        for at in range(first, beyond):
            user = self.order[at]
            start = pools.first_start(user)
            if start >= self.moment:
                return
            for place in range(count - 1, -1, -1):
                if pools.first_end(self.running[place]) <= start:
                    left, count = left + pools.profile.need[self.running[place]], count - 1
                    self.running[place] = self.running[count]
            pools.find_need(pool, user)
            if pools.first_end(user) > start:
                left, self.running[count], count = left - pools.profile.need[user], user, count + 1
            if left & pools.profile.guards[pool] != pools.profile.guards[pool]:
                self.moment = start
                self._note_users(pool, count, pools.profile.guards[pool] & ~left)
                return

    def _note_users(self, pool: int, running: int, short: int) -> None:
        """Those that need a resource which runs short."""
        pools: Pools = self.engine.pools
        fields, count = short - (short >> pools.profile.bits[pool]), 0
        for place in range(running):
            if pools.profile.need[self.running[place]] & fields:
                self.running[count], count = self.running[place], count + 1
        for place in range(count):
            free = self.engine.ranges.far
            for other in range(count):
                free = free if other == place else min(free, pools.first_end(self.running[other]))
            user = self.running[place]
            self.start[place] = pools.first_start(user)
            self.point[place], self.delay[place] = pools.start[user], free - pools.first_start(user)
        self.count = count
