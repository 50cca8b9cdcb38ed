"""An auction of the jobs that have no machine yet.

Every machine stays within its capacity. In turn, each takes the dearest set from its own jobs and
those on offer, and gives up the rest. Jobs that nobody takes grow dearer, so the awkward ones find
a place and the handy ones are left for the last machine.
"""

import numpy as np

from fptsched.runtime.arrays import Floats, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice

NONE = -1
OFFERED, OWNED = 7, 6  # the most jobs of the pool, and of a machine, that one exchange considers
PATIENCE = 200  # the machines that decline an offer before its prices rise


class Lots(Kernel):
    """The undominated subsets of a few jobs, by rising size."""

    count: int
    size: Ints
    worth: Floats
    mask: Index

    def __init__(self, backend: Backend) -> None:
        super().__init__(backend)
        self.size, self.worth = backend.zeros(2 << OFFERED), np.zeros(2 << OFFERED)
        self.mask = np.zeros(2 << OFFERED, np.int32)

    def add(self, bit: int, extra: int, price: float, room: int) -> None:
        """Merge in place, from a copy in the upper half."""
        size: Ints = self.size
        worth: Floats = self.worth
        plain = moved = 1 << OFFERED
        end = plain + self.count
        for at in range(self.count):
            size[plain + at], worth[plain + at], self.mask[plain + at] = size[at], worth[at], self.mask[at]
        out, last = 0, end
        while last > moved and size[last - 1] + extra > room:
            last -= 1
        best: float = -1.0
        while plain < end or moved < last:
            take = int(plain == end or (moved < last and size[moved] + extra < size[plain]))
            source = moved if take else plain
            value: float = worth[source] + take * price
            size[out], worth[out], self.mask[out] = size[source] + take * extra, value, self.mask[source] | take << bit
            out, best = out + int(value > best), max(best, value)
            plain, moved = plain + 1 - take, moved + take
        self.count = out

    def dearest(self, room: int) -> int:
        at, width = 0, self.count
        while width > 1:
            half = width >> 1
            at, width = at + (half if self.size[at + half] <= room else 0), width - half
        return at


class Auction(Kernel):
    dice: Dice
    lots: Lots
    item: Index  # of each job
    size: Ints  # of each item
    price: Floats  # of each item; the driver sets it
    space: Ints  # what each machine has free
    widest: int
    first: Index  # each machine's jobs are a linked list
    following: Index
    pool: Index  # the jobs without a machine; the first OFFERED of them are on offer
    pooled: int
    volume: int  # of the pool
    last: int  # the capacity of the machine that is kept for the pool
    turn: int
    owned: Index
    kept_size: Ints  # for each subset of `owned`
    kept_worth: Floats
    work: int

    def __init__(self, backend: Backend, size: list[int], item: Ints, home: Index, room: list[int]) -> None:
        """The last machine's jobs, and those whose home is NONE, begin in the pool."""
        super().__init__(backend)
        self.dice, self.lots = Dice(backend), Lots(backend)
        self.size, self.item = backend.array(size), item.astype(np.int32)
        self.space, self.last, self.widest = backend.array(room[:-1]), room[-1], max(room)
        self.first, self.following = np.full(len(room) - 1, NONE, np.int32), np.zeros(len(item), np.int32)
        self.pool, self.owned = np.zeros(len(item), np.int32), np.zeros(OWNED, np.int32)
        self.kept_size, self.kept_worth = backend.zeros(1 << OWNED), np.zeros(1 << OWNED)
        self.pooled = self.volume = self.turn = self.work = 0
        self.load(home)

    @entry
    def load(self, home: Index) -> None:
        for job in range(len(home)):
            if 0 <= home[job] < len(self.space) and self.size[self.item[job]] <= self.space[home[job]]:
                self._place(job, home[job])
            else:
                self._pool(job)

    @entry
    def read(self, home: Index) -> None:
        for job in range(len(home)):
            home[job] = len(self.space)
        for machine in range(len(self.space)):
            job = self.first[machine]
            while job != NONE:
                home[job], job = machine, self.following[job]

    def _place(self, job: int, machine: int) -> None:
        self.following[job], self.first[machine] = self.first[machine], job
        self.space[machine] -= self.size[self.item[job]]

    def _pool(self, job: int) -> None:
        self.pool[self.pooled] = job
        self.pooled, self.volume = self.pooled + 1, self.volume + self.size[self.item[job]]

    @entry
    def run(self, allowance: int, rise: float) -> bool:
        """Work for so many steps. True once the pool fits on the last machine."""
        self.work = 0
        while self.volume > self.last and self.work < allowance and not self.stopped():
            self._offer()
            for _ in range(min(PATIENCE, len(self.space))):
                self.turn = self.turn + 1 if self.turn + 1 < len(self.space) else 0
                if self._bid(self.turn):
                    break
            else:
                for at in range(min(self.pooled, OFFERED)):
                    item = self.item[self.pool[at]]
                    self.price[item] = min(self.price[item] * (1 + rise * self.dice.share()), 1e30)
        return self.volume <= self.last

    def _offer(self) -> None:
        lots: Lots = self.lots
        lots.count = 1
        for at in range(min(self.pooled, OFFERED)):
            other = at + self.dice.below(self.pooled - at)
            self.pool[at], self.pool[other] = self.pool[other], self.pool[at]
            item = self.item[self.pool[at]]
            lots.add(at, self.size[item], self.price[item], self.widest)
            self.work += 5 + lots.count

    def _bid(self, machine: int) -> bool:
        """Make the machine's best exchange, if one gains."""
        lots: Lots = self.lots
        job, seen = self.first[machine], 0
        while job != NONE:
            place = seen if seen < OWNED else self.dice.below(seen + 1)
            if place < OWNED:
                self.owned[place] = job
            job, seen = self.following[job], seen + 1
        best: float = 0.0
        given = taken = 0
        for bit in range(min(seen, OWNED)):
            item = self.item[self.owned[bit]]
            for subset in range(1 << bit):
                self.kept_size[subset + (1 << bit)] = self.kept_size[subset] + self.size[item]
                self.kept_worth[subset + (1 << bit)] = self.kept_worth[subset] + self.price[item]
        count = 1 << min(seen, OWNED)
        for subset in range(count):
            lot = lots.dearest(self.space[machine] + self.kept_size[subset])
            gain: float = lots.worth[lot] - self.kept_worth[subset] * (1 + 1e-13)
            if gain > best:
                best, given, taken = gain, subset, lots.mask[lot]
        self.work += seen + 3 * count
        if taken:
            self._exchange(machine, given, taken)
        return taken != 0

    def _exchange(self, machine: int, given: int, taken: int) -> None:
        for bit in range(OFFERED - 1, -1, -1):
            if taken >> bit & 1:
                self._place(self.pool[bit], machine)
                self.pooled, self.volume = self.pooled - 1, self.volume - self.size[self.item[self.pool[bit]]]
                self.pool[bit] = self.pool[self.pooled]
        for bit in range(OWNED):
            if given >> bit & 1:
                self._unlink(self.owned[bit], machine)
                self._pool(self.owned[bit])

    def _unlink(self, job: int, machine: int) -> None:
        self.space[machine] += self.size[self.item[job]]
        before = self.first[machine]
        if before == job:
            self.first[machine] = self.following[job]
            return
        while self.following[before] != job:
            before = self.following[before]
        self.following[before] = self.following[job]
