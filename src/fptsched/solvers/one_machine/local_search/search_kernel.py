"""Iterated local search on one machine: kicks, and descents that reorder, add and drop jobs."""

import numpy as np

from fptsched.runtime.arrays import Index
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.one_machine.jobs_kernel import Jobs
from fptsched.solvers.one_machine.local_search.reorder_kernel import Dynasearch, improve_one_by_one
from fptsched.solvers.one_machine.local_search.sequence_kernel import Sequence

FAR = 1 << 62
NONE = -1
WINDOW = 100  # the stretch of a long sequence that is searched after a kick


class Chooser(Kernel):
    """Makes the best single change to the set of jobs: one that the limits demand, or one that pays."""

    line: Sequence
    dice: Dice
    fewest: int
    most: int
    barred: int  # a job that was just kicked out, and may not come straight back
    change: int  # the best change so far: its cost, its place, and the job that it adds, if any
    place: int
    added: int

    def __init__(self, backend: Backend, line: Sequence, dice: Dice, fewest: int, most: int) -> None:
        super().__init__(backend)
        self.line, self.dice, self.fewest, self.most = line, dice, fewest, most

    def add_or_drop(self) -> bool:
        line: Sequence = self.line
        length, missing = line.length, line.missing()
        line.work += line.jobs.count // 4
        self.change, self.place, self.added = 0, NONE, NONE
        crowded = length > self.most or (missing != NONE and length == self.most)
        if crowded or (length > self.fewest and missing == NONE):
            self._try_dropping(crowded)
        if length < self.most and missing != NONE:
            self._try_adding(missing, True)
        elif length < self.most:
            self._try_adding_any(length < self.fewest)
        if self.added != NONE:
            line.insert(self.place, self.added)
        elif self.place != NONE:
            line.remove(self.place)
        return self.place != NONE

    def _try_dropping(self, forced: bool) -> None:
        line: Sequence = self.line
        for at in range(line.length):
            if line.can_drop(at) and not self.stopped():
                change = line.with_tail(at + 1, line.end[at], -line.cost_at(at), self.change)
                if change < self.change or (forced and self.place == NONE):
                    self.change, self.place = change, at

    def _try_adding_any(self, forced: bool) -> None:
        line: Sequence = self.line
        offset = self.dice.below(line.jobs.count)
        for turn in range(line.jobs.count):
            job = (turn + offset) % line.jobs.count
            if line.uses[job] < line.jobs.most[job] and job != self.barred:
                self._try_adding(job, forced and self.added == NONE)
            if (self.added != NONE and turn * line.length > 20_000) or self.stopped():
                return

    def _try_adding(self, job: int, forced: bool) -> None:
        line: Sequence = self.line
        for at in range(line.length + 1):
            clock = line.jobs.end_after(job, line.end[at])
            change = line.jobs.cost(job, clock)
            line.work += 1
            if (change >= self.change and not forced) or self.stopped():
                return
            if at < line.length and line.end[at + 1] <= line.jobs.release[job]:
                continue
            change = line.with_tail(at, clock, change, max(FAR, change) if forced else self.change)
            if change < self.change or forced:
                self.change, self.added, self.place, forced = change, job, at, False


class Search(Kernel):
    line: Sequence
    dynasearch: Dynasearch
    chooser: Chooser
    dice: Dice
    together: bool  # whether all jobs are released at once
    optional: bool  # whether any can be left out
    low: int  # the stretch that is reordered
    high: int
    best: Index
    best_length: int
    record: int  # the cost of `best`

    def __init__(self, backend: Backend, jobs: Jobs, fewest: int, most: int, never: int) -> None:
        super().__init__(backend)
        self.together = bool((jobs.release == jobs.release[0]).all())
        self.optional = bool((jobs.least < jobs.most).any())
        self.line, self.dice = Sequence(backend, jobs, most + 2, jobs.release.min()), Dice(backend)
        self.dynasearch = Dynasearch(backend, self.line)
        self.chooser = Chooser(backend, self.line, self.dice, fewest, most)
        self.best, self.best_length, self.record = np.zeros(most + 2, np.int32), 0, never

    @entry
    def descend(self, allowance: int) -> bool:
        """From `line`. Returns whether the descent reached its end within the allowance."""
        self.line.work = 0
        self._begin()
        return self._descend(allowance)

    @entry
    def kick_and_descend(self, kicks: int, allowance: int) -> None:
        line: Sequence = self.line
        line.work = 0
        for _ in range(kicks):
            if line.work >= allowance:
                return
            if line.length > WINDOW or self.dice.below(6) == 0:
                line.length = self.best_length
                for at in range(line.length):
                    line.order[at] = self.best[at]
            self._begin()
            if line.length:
                self._kick()
            self._descend(allowance)

    def _begin(self) -> None:
        self.line.recount()
        self.low, self.high, self.chooser.barred = 0, len(self.best), NONE

    def _kick(self) -> None:
        line: Sequence = self.line
        dice: Dice = self.dice
        width = min(line.length, WINDOW)
        self.low = min(max(0, dice.below(line.length + WINDOW) - WINDOW), line.length - width)
        self.high = self.low + WINDOW + 3
        for _ in range(dice.below(4) if self.optional else 2 + dice.below(5)):
            one = dice.below(width)
            other = dice.below(width) if self.together else min(width - 1, one + 1 + dice.below(8))
            line.apply(dice.below(3), self.low + min(one, other), self.low + max(one, other))
        for _ in range(1 + dice.below(3) if self.optional else 0):
            at = self.low + dice.below(width)
            if at < line.length and line.can_drop(at):
                self.chooser.barred = line.order[at]
                line.remove(at)

    def _reorder(self) -> bool:
        high = min(self.high, self.line.length)
        if self.together:
            return self.dynasearch.improve(min(self.low, high), high)
        return improve_one_by_one(self.line, self.low, high)

    def _descend(self, allowance: int) -> bool:
        settled, chosen = False, False  # `chosen`: the set of jobs has stopped changing
        while not settled and self.line.work < allowance and not self.stopped():
            self.line.retime()
            if chosen and self._reorder():
                continue
            changed = self.chooser.add_or_drop()
            settled, chosen = chosen and not changed and self.chooser.barred == NONE, not changed
            if chosen:
                self.chooser.barred = NONE
        self._keep_if_best()
        return settled

    def _keep_if_best(self) -> None:
        line: Sequence = self.line
        line.retime()
        complete = self.chooser.fewest <= line.length <= self.chooser.most and line.missing() == NONE
        if complete and line.paid[line.length] <= self.record:
            self.record, self.best_length = line.paid[line.length], line.length
            for at in range(line.length):
                self.best[at] = line.order[at]
