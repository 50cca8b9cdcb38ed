"""Machines that do not wait for each other, each with its line of tasks, and the cost of exchanging stretches."""

import numpy as np

from fptsched.runtime.arrays import SAFE, Index, Index2, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.timed.shop_kernel import Shop

PRESSURE = 6  # what a unit of time beyond the target costs, against 1 for any unit of a machine's time
RENT_BITS = 8


class Lines(Kernel):
    """The line after the last unit's holds the rejected tasks."""

    shop: Shop
    pool: int
    order: Index2
    length: Index
    end: Ints2  # for each line and k: the end of its first k tasks, their cost, and its growth with their delay
    paid: Ints2
    slope: Ints2
    line_of: Index
    place_of: Index
    target: int  # under the makespan objective, the end that no line should pass
    grain: int  # costs are times this, so that rents are not lost in rounding
    rent: int  # otherwise, the price of time that is not spent on a task, which rewards room for rejected ones

    def __init__(self, backend: Backend, shop: Shop) -> None:
        super().__init__(backend)
        self.shop, self.pool, self.target = shop, shop.units, 0
        self.order, self.length = np.zeros((shop.units + 1, shop.tasks), np.int32), np.zeros(shop.units + 1, np.int32)
        self.end, self.paid, self.slope = backend.zeros(3, shop.units + 1, shop.tasks + 1)
        self.line_of, self.place_of = np.zeros((2, shop.tasks), np.int32)
        gains = int(np.where(shop.jobs.least > 0, 0, shop.penalty - shop.jobs.floor).clip(0).sum())
        rented = gains > 0 and not shop.rate and 0 < shop.fine * (shop.tasks + shop.far) < SAFE >> 20
        self.grain, self.rent = (
            32 if rented else 1,
            rented * (12 * gains << RENT_BITS) // max(1, int(shop.jobs.time.sum())),
        )
        self.end[:-1, 0] = shop.ready[shop.kind_of]

    @entry
    def load(self, tasks: Index, lines: Index) -> None:
        for line in range(self.pool + 1):
            self.length[line] = 0
        for at in range(len(tasks)):
            self.order[lines[at], self.length[lines[at]]] = tasks[at]
            self.length[lines[at]] += 1
        for line in range(self.pool + 1):
            self.retime(line, 0)

    def family_before(self, line: int, place: int) -> int:
        return self.shop.family[self.order[line, place - 1]] if place else self.shop.unset

    def joint(self, line: int, place: int, other_line: int, other_place: int) -> int:
        """The set-up if what is before the one place is followed by what is at the other."""
        if other_place >= self.length[other_line]:
            return 0
        return self.shop.setup(
            self.shop.kind_of[line], self.family_before(line, place), self.order[other_line, other_place]
        )

    def end_of(self, task: int, kind: int, free: int, family: int) -> int:
        shop: Shop = self.shop
        return shop.end(
            task, kind, shop.start(task, kind, free, shop.setup(kind, family, task), shop.jobs.release[task])
        )

    def refusal(self, task: int) -> int:
        return self.grain * (2 * self.shop.fine if self.shop.jobs.least[task] else self.shop.penalty[task])

    def retime(self, line: int, first: int) -> None:
        shop: Shop = self.shop
        for place in range(first, self.length[line]):
            task = self.order[line, place]
            self.line_of[task], self.place_of[task] = line, place
            if line == self.pool:
                self.paid[line, place + 1] = self.paid[line, place] + self.refusal(task)
                self.end[line, place + 1] = self.end[line, place] + shop.jobs.time[task]
                continue
            end = self.end_of(task, shop.kind_of[line], self.end[line, place], self.family_before(line, place))
            rising = shop.jobs.offset[task] + shop.jobs.rate[task] * end > shop.jobs.floor[task]
            self.end[line, place + 1], self.paid[line, place + 1] = (
                end,
                self.paid[line, place] + self.grain * shop.jobs.cost(task, end),
            )
            self.slope[line, place + 1] = self.slope[line, place] + (self.grain * shop.jobs.rate[task] if rising else 0)

    def strain(self, end: int) -> int:
        return end + PRESSURE * max(0, end - self.target) if self.shop.rate else end * self.rent >> RENT_BITS

    def energy(self, line: int) -> int:
        return self.paid[line, self.length[line]] + self.strain(self.end[line, self.length[line]])

    def place_at(self, line: int, moment: int) -> int:
        """The number of its tasks that have ended by the moment."""
        low, high = 0, int(self.length[line])
        while low < high:
            middle = (low + high + 1) >> 1
            low, high = (
                (middle if self.end[line, middle] <= moment else low),
                (high if self.end[line, middle] <= moment else middle - 1),
            )
        return low


class Walk(Kernel):
    """Times a line that is pieced together from stretches of the present ones."""

    lines: Lines
    shop: Shop
    rough: bool  # whether a delayed stretch is priced by its slope, which is a lower bound where nothing waits
    kind: int
    clock: int
    family: int
    cost: int
    work: int

    def __init__(self, backend: Backend, lines: Lines) -> None:
        super().__init__(backend)
        self.lines, self.shop = lines, lines.shop

    def begin(self, line: int, place: int) -> None:
        self.kind, self.clock = self.shop.kind_of[line], self.lines.end[line, place]
        self.family, self.cost = self.lines.family_before(line, place), self.lines.paid[line, place]

    def along(self, line: int, first: int, beyond: int, enough: int) -> None:
        """It may stop short once the cost is sure to pass `enough`."""
        lines: Lines = self.lines
        shop: Shop = self.shop
        alike = line != lines.pool and shop.kind_of[line] == self.kind
        for place in range(first, beyond):
            task = lines.order[line, place]
            self.work += 1
            if shop.time[task, self.kind] < 0:
                self.cost += 4 * lines.grain * shop.fine
                return
            self.clock = lines.end_of(task, self.kind, self.clock, self.family)
            self.family, self.cost = shop.family[task], self.cost + lines.grain * shop.jobs.cost(task, self.clock)
            if alike:
                delay, rest = (
                    self.clock - lines.end[line, place + 1],
                    lines.paid[line, beyond] - lines.paid[line, place + 1],
                )
                if delay == 0 or self.rough or (delay > 0 and self.cost + rest > enough):
                    slope = lines.slope[line, beyond] - lines.slope[line, place + 1] if self.rough else 0
                    self.cost, self.clock = self.cost + rest + delay * slope, lines.end[line, beyond] + delay
                    self.family = lines.family_before(line, beyond)
                    return

    def energy(self) -> int:
        return self.cost + self.lines.strain(self.clock)
