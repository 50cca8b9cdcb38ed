"""Each order takes its cheapest path through time, and pays for the machines' time that it uses.

Time is cut into cells. A job's row holds the least that it and all before it cost, if it ends in a cell or before.
Within a cell everything is taken in the job's favour, so the bound is true however wide the cells are. A job that
several come after gives each an equal share of its row.
"""

import numpy as np

from fptsched.runtime.arrays import Bytes, Floats, Floats2, Index, Index2, Ints, Ints2, row
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.shop_kernel import NONE, Shop


class Cells(Kernel):
    """Cell c lasts from `moment[c]` to just before the next. The last never ends, and its time is free."""

    count: int
    moment: Ints
    work: Ints2  # of each kind by each moment, and then one beyond all
    last_work: Ints2  # by the last moment of each cell
    rate: Ints2  # the price of a unit of work in each cell
    paid: Ints2  # for all the work before it

    def __init__(self, backend: Backend, shop: Shop, moments: list[int]) -> None:
        super().__init__(backend)
        self.count, self.moment = len(moments), backend.array([*moments, 4 * shop.far])
        self.work, self.last_work, self.rate, self.paid = backend.zeros(4, len(shop.ready), self.count + 1)
        self._measure(shop)

    @entry
    def _measure(self, shop: Shop) -> None:
        for kind in range(len(shop.ready)):
            for cell in range(self.count):
                self.work[kind, cell] = shop.calendars.work(kind, max(shop.ready[kind], self.moment[cell]))
                if cell:
                    self.last_work[kind, cell - 1] = shop.calendars.work(
                        kind, max(shop.ready[kind], self.moment[cell] - 1)
                    )
            self.work[kind, self.count] = self.last_work[kind, self.count - 1] = 4 * shop.far

    def add_up(self, shop: Shop) -> int:
        """Returns the price of all the machines' time."""
        total = 0
        for kind in range(len(shop.ready)):
            for cell in range(self.count - 1):
                own = self.rate[kind, cell] * (self.work[kind, cell + 1] - self.work[kind, cell])
                self.paid[kind, cell + 1] = self.paid[kind, cell] + own
            total += self.paid[kind, self.count - 1] * int(shop.first_unit[kind + 1] - shop.first_unit[kind])
        return total


class Paths(Kernel):
    """It works on jobs, each of which is known to the shop by its first task. Costs are multiplied by `factor`."""

    shop: Shop
    cells: Cells
    factor: int
    never: int
    task: Index
    copies: Ints
    before: Links  # and beside them the lags
    lag: Ints
    followers: Ints  # the copies that come after each
    release: Ints
    last_end: Ints
    priced: Bytes
    setup: Ints  # the least, beside each of the shop's options
    table: Ints2
    first: Index  # the first cell of each row that is not `never`
    left_out: Ints  # what a job and all before it cost if it is rejected
    arrival: Ints  # what all before the job in hand cost, if it starts in a cell
    ending: Ints  # and it with them, if it ends in a cell
    choice: Index2  # the option for each entry of the table; NONE if it ends in an earlier cell
    share: Floats2  # of each job's copies that have to end by a cell, as the paths are followed back
    unbound: Floats  # and that no other job needs
    used: Floats2  # work of each kind in each cell
    work: int

    def allocate(self) -> None:
        jobs, cells = len(self.task), self.cells.count
        self.table, self.choice = self.backend.scratch(jobs, cells), np.empty((jobs, cells), np.int32)
        self.arrival, self.ending = self.backend.zeros(2, cells)
        self.first, self.left_out = np.zeros(jobs, np.int32), self.backend.zeros(jobs)
        self.share, self.used = np.zeros((jobs, cells)), np.zeros((len(self.shop.ready), cells))
        self.unbound = np.zeros(jobs)

    def _best(self, job: int) -> int:
        return min(self.table[job, self.cells.count - 1], self.left_out[job])

    def _part(self, job: int, cost: int) -> int:
        """What each copy that comes after the job bears."""
        if cost >= self.never or self.copies[job] == self.followers[job]:
            return cost
        return cost * self.copies[job] // self.followers[job]

    def _arrive(self, job: int) -> int:
        """Fills in `arrival`, and returns its first cell."""
        cells: Cells = self.cells
        arrival: Ints = self.arrival
        first, rejected = 0, self.factor * self.shop.penalty[self.task[job]]
        for cell in range(cells.count):
            arrival[cell] = 0
        for link in range(self.before.first[job], self.before.first[job + 1]):
            other, lag = self.before.items[link], self.lag[link]
            costs: Ints = row(self.table, other)
            at, rejected = 0, rejected + self._part(other, self._best(other))
            while first < cells.count and cells.moment[first + 1] - lag <= cells.moment[self.first[other]]:
                first += 1
            for cell in range(first, cells.count):
                while cells.moment[at + 1] < cells.moment[cell + 1] - lag:
                    at += 1
                arrival[cell] += self._part(other, costs[at])
        self.left_out[job] = self.never if self.shop.jobs.least[self.task[job]] else min(rejected, self.never)
        return first

    def _run_on(self, job: int, option: int, first: int) -> None:
        """Lowers `ending` by the job's ends on that kind. It holds the machine from its set-up on."""
        cells: Cells = self.cells
        kind, setup = self.shop.options.items[option], self.setup[option]
        work: Ints = row(cells.work, kind)
        last_work: Ints = row(cells.last_work, kind)
        rate: Ints = row(cells.rate, kind)
        paid: Ints = row(cells.paid, kind)
        time = self.shop.time[self.task[job], kind]
        length, low, taken, started = setup + time, self._first_end(job, option, first), 0, first
        for cell in range(first, cells.count):
            high = last_work[cell]
            if high < low:
                continue
            while work[taken + 1] <= low - length:
                taken += 1
            base = paid[cell] - rate[cell] * work[cell]
            least = base + rate[cell] * low - paid[taken] - rate[taken] * (low - length - work[taken])
            while work[taken + 1] <= high - length:
                taken += 1
                least = min(least, base + rate[cell] * (work[taken] + length) - paid[taken])
            least = min(least, base + rate[cell] * high - paid[taken] - rate[taken] * (high - length - work[taken]))
            while work[started + 1] <= high - time:
                started += 1
            if least + self.arrival[started] < self.ending[cell]:
                self.ending[cell], self.choice[job, cell] = least + self.arrival[started], option
            low = high + 1

    def _first_end(self, job: int, option: int, first: int) -> int:
        """On the kind's clock."""
        kind = self.shop.options.items[option]
        start = max(self.shop.calendars.work(kind, self.release[job]), self.cells.work[kind, first])
        return max(start, self.cells.work[kind, 0] + self.setup[option]) + self.shop.time[self.task[job], kind]

    def _fill(self, job: int) -> None:
        shop: Shop = self.shop
        cells: Cells = self.cells
        task, first, best = self.task[job], self._arrive(job), self.never
        for cell in range(cells.count):
            self.ending[cell] = self.never
        for option in range(shop.options.first[task], shop.options.first[task + 1] if first < cells.count else 0):
            if shop.time[task, shop.options.items[option]]:
                self._run_on(job, option, first)
            else:  # it takes no time, and may lie in an off time
                for cell in range(first, cells.count):
                    if cells.moment[cell + 1] > self.release[job] and self.arrival[cell] < self.ending[cell]:
                        self.ending[cell], self.choice[job, cell] = self.arrival[cell], option
            self.work += 3 * (cells.count - first)
        self.first[job], self.work = cells.count, self.work + cells.count
        for cell in range(cells.count):
            cost = self.ending[cell] if cells.moment[cell] <= self.last_end[job] else self.never
            if cost < self.never and self.priced[job]:
                cost += self.factor * shop.jobs.cost(task, cells.moment[cell])
            if cost < best:
                best, self.first[job] = cost, min(self.first[job], cell)
            else:
                self.choice[job, cell] = NONE
            self.table[job, cell] = best

    @entry
    def bound(self) -> int:
        """At the cells' rates; `never` if there is no schedule."""
        total, self.work = -self.cells.add_up(self.shop), 0
        for job in range(len(self.task)):
            self._fill(job)
            if self._best(job) >= self.never or self.stopped():
                return self.never
            total += 0 if self.followers[job] else self.copies[job] * self._best(job)
        return total

    def _use(self, job: int, cell: int, amount: float) -> int:
        """So many copies end in the cell, at the cheaper of its two ends. Returns the cell in which they start."""
        cells: Cells = self.cells
        option = self.choice[job, cell]
        kind, time = self.shop.options.items[option], self.shop.time[self.task[job], self.shop.options.items[option]]
        if not time:
            return cell
        work: Ints = row(cells.work, kind)
        end, length, started = cells.last_work[kind, cell], time + self.setup[option], cell
        while started and work[started] > end - time:
            started -= 1
        if cells.rate[kind, cell] > cells.rate[kind, started] and cell:
            end = max(cells.last_work[kind, cell - 1] + 1, work[0] + length)
        while cell >= 0 and work[cell + 1] > end - length:
            self.used[kind, cell] += amount * float(max(0, min(end, work[cell + 1]) - max(end - length, work[cell])))
            cell -= 1
        return started

    def _pass_back(self, job: int, cell: int, amount: float) -> None:
        cells: Cells = self.cells
        for link in range(self.before.first[job], self.before.first[job + 1]):
            other, at = self.before.items[link], cell
            while cells.moment[at] >= cells.moment[cell + 1] - self.lag[link]:
                at -= 1
            self.share[other, at] += amount * float(self.copies[other]) / float(self.followers[other])

    @entry
    def follow(self) -> None:
        """The cheapest paths, from the last jobs back: the work that they use."""
        last = self.cells.count - 1
        for job in range(len(self.task) - 1, -1, -1):
            free: float = self.unbound[job] if self.followers[job] else float(self.copies[job])
            waiting: float = 0.0
            self.unbound[job] = 0.0
            if self.left_out[job] < self.table[job, last]:
                for link in range(self.before.first[job], self.before.first[job + 1]):
                    other = self.before.items[link]
                    self.unbound[other] += free * float(self.copies[other]) / float(self.followers[other])
            else:
                waiting = free
            for cell in range(last, self.first[job] - 1, -1):
                waiting, self.share[job, cell] = waiting + self.share[job, cell], 0.0
                if waiting > 0.0 and self.choice[job, cell] != NONE:
                    self._pass_back(job, self._use(job, cell, waiting), waiting)
                    waiting = 0.0
