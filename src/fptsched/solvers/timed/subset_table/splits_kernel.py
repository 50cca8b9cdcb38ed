"""The best split of every set of tasks between the machines so far and one more."""

from fptsched.runtime.arrays import Ints
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.subset_table.sequences_kernel import Worth


class Splits(Kernel):
    worth: Worth
    before: Ints  # the least value of each set, on the machines so far
    own: Ints  # on the next
    table: Ints  # and on all of them
    alike: bool  # whether they are all of one kind, so that the next may as well have the set's first task
    wanted: int  # the tasks without which a set is of no interest
    done: int
    work: int

    def __init__(self, backend: Backend, worth: Worth, before: Ints, own: Ints) -> None:
        super().__init__(backend)
        self.worth, self.before, self.own, self.table = worth, before, own, backend.zeros(len(own))
        self.done = self.wanted = 0
        self.alike = False

    @entry
    def best_part(self, members: int) -> int:
        """For the next machine. The value goes into the table."""
        worth: Worth = self.worth
        first = members & -members if self.alike else 0
        rest, best, least = members ^ first, 0, min(self.before[members], worth.limit(members))
        part = rest
        while True:
            value = self.own[part | first]
            if value < worth.never and self.before[rest ^ part] < worth.never:
                value = worth.joined(value, self.before[rest ^ part])
                if value < least:
                    best, least = part | first, value
            if not part:
                break
            part = (part - 1) & rest
        self.table[members] = least if best else self.before[members]
        self.work += 20 + (1 << rest.bit_count()) // 2
        return best

    @entry
    def run(self, allowance: int) -> bool:
        """Returns whether all sets are done."""
        self.work = 0
        while self.done < len(self.table) and self.work < allowance and not self.stopped():
            if self.done & self.wanted == self.wanted:
                self.best_part(self.done)
            else:
                self.table[self.done] = self.worth.never
            self.done += 1
        return self.done == len(self.table)
