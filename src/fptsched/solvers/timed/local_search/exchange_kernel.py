"""Simulated annealing on independent machines. Every move exchanges two stretches, of which one may be empty.

That covers insertions, swaps and blocks within and between machines, and accepting and rejecting.
"""

from math import log

import numpy as np

from fptsched.runtime.arrays import Floats, Index
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.runtime.links_kernel import Links
from fptsched.runtime.random_kernel import Dice
from fptsched.solvers.timed.local_search.cuts_kernel import Cuts
from fptsched.solvers.timed.local_search.lines_kernel import Lines, Walk
from fptsched.solvers.timed.shop_kernel import NONE, SQUARE, Shop


class Stretch(Kernel):
    line: int
    first: int
    beyond: int


class Exchanger(Kernel):
    shop: Shop
    lines: Lines
    walk: Walk
    dice: Dice
    one: Stretch
    other: Stretch
    rigid: bool  # whether nothing ever waits and costs are convex, so that slopes give a lower bound
    linear: bool  # and whether they give the very cost
    optional: bool
    longest: int  # of the blocks that are moved
    cheap: Links  # for each family, those from which it is set up soonest
    members: Links
    cuts: Cuts
    cutting: int  # the per cent of moves that come from those
    buffer: Index
    record: int
    best: Index  # the tasks line by line, and their lines
    best_lines: Index

    def __init__(self, backend: Backend, shop: Shop, seed: int, rigid: bool, linear: bool) -> None:
        super().__init__(backend)
        self.shop, self.lines, self.dice = shop, Lines(backend, shop), Dice(backend, seed)
        self.walk, self.one, self.other = Walk(backend, self.lines), Stretch(backend), Stretch(backend)
        self.rigid, self.linear, self.optional = rigid, linear, not shop.jobs.least.all()
        self.longest, self.buffer = 20 if shop.unset > 1 else 3, np.zeros(2 * shop.tasks, np.int32)
        self.cheap = self.members = Links(backend, [])
        if 1 < shop.unset <= 2_000:
            tables = [shop.setups[first : first + shop.unset] for first in set(shop.first_row[shop.style == SQUARE])]
            times = np.min(tables, axis=0) if tables else 1 - np.eye(shop.unset)
            self.cheap = Links(
                backend,
                np.argsort(times, axis=0, kind="stable")[: 1 + min(shop.unset // 4, 11) * bool(tables)].T.tolist(),
            )
            self.members = Links(
                backend, [np.flatnonzero(shop.family == family).tolist() for family in range(shop.unset)]
            )
        self.cuts, self.cutting = Cuts(backend, self.lines, self.dice, self.cheap, self.members), 0
        self.best, self.best_lines = np.zeros((2, shop.tasks), np.int32)
        self.record = 8 * shop.fine * (1 + shop.tasks * (self.optional or shop.jobs.latest.min() < shop.far // 2 - 1))

    def load(self, tasks: Index, units: Index) -> None:
        """The tasks that are not listed are rejected. It stands as the best until one beats the record."""
        rest = np.setdiff1d(np.arange(self.shop.tasks, dtype=np.int32), tasks)
        self.best[:], self.best_lines[:] = np.append(tasks, rest), np.append(units, np.full(len(rest), self.lines.pool))
        self.lines.load(self.best, self.best_lines)

    def favour_short_setups(self) -> None:
        """If one machine runs all tasks, and few of them are late at present."""
        shop, late = self.shop, np.count_nonzero(np.diff(self.lines.slope[0]))
        tour = shop.units == 1 and shop.style[0] == SQUARE and len(self.cheap.items) and not self.optional
        self.cutting = 60 if tour and 4 * late < shop.tasks else 0

    def schedule(self) -> tuple[Index, Index]:
        running = self.best_lines != self.lines.pool
        return self.best[running], self.best_lines[running]

    @entry
    def sample(self, rises: Floats) -> None:
        """What random moves would add."""
        for at in range(len(rises)):
            change = self._change(self.shop.fine) if not self.stopped() and self._propose() else 0
            rises[at] = max(0, min(change, 1 << 60))

    @entry
    def anneal(self, heat: float, allowance: int) -> None:
        self.walk.work = 0
        self._keep_if_best()
        while self.walk.work < allowance and not self.stopped():
            self.walk.work += 6
            if self._propose():
                allowed = int(min(-heat * log(self.dice.share()), 1e18))
                if self._change(allowed) <= allowed:
                    self._apply()
                    self._keep_if_best()

    def _size(self) -> int:
        return 1 if self.dice.below(5) < 3 else 1 + self.dice.below(1 + self.dice.below(self.longest))

    def _propose(self) -> bool:
        lines: Lines = self.lines
        dice: Dice = self.dice
        if self.cutting and dice.below(100) < self.cutting:
            return self._propose_by_setups()
        task = dice.below(self.shop.tasks)
        leader = self._leader(task) if len(self.cheap.items) and dice.below(3) else NONE
        source, place = lines.line_of[task], lines.place_of[task]
        target = self._target(task) if leader == NONE else lines.line_of[leader]
        if target < 0 or source == target == lines.pool:
            return False
        pooled = source == lines.pool or target == lines.pool
        self.one.line, self.one.first = source, place
        self.one.beyond = min(lines.length[source], place + (1 if pooled else self._size()))
        first = self._spot(task, target) if leader == NONE else lines.place_of[leader] + 1
        self.other.line, self.other.first = target, first
        self.other.beyond = min(lines.length[target], first + (dice.below(2) and (1 if pooled else self._size())))
        if leader != NONE and not pooled:
            self._choose_ends()
        if source != target and not pooled and dice.below(12) == 0:  # the lines trade their ends
            self.one.beyond, self.other.beyond = lines.length[source], lines.length[target]
        if source == target and first < place:
            self.one.first, self.one.beyond, self.other.first, self.other.beyond = (
                first,
                self.other.beyond,
                place,
                self.one.beyond,
            )
        return source != target or self.one.beyond <= self.other.first

    def _propose_by_setups(self) -> bool:
        cuts: Cuts = self.cuts
        found = cuts.find()
        self.one.line, self.one.first, self.one.beyond = 0, cuts.first, cuts.middle
        self.other.line, self.other.first, self.other.beyond = 0, cuts.middle, cuts.last
        self.walk.work += cuts.work
        return found

    def _leader(self, task: int) -> int:
        """A task after which this one is soon set up: of a few, the nearest in time. Or NONE."""
        lines: Lines = self.lines
        family, best, distance = self.shop.family[task], NONE, 0
        family = self.cheap.items[self.cheap.first[family] + self.dice.below(self.cheap.size(family))]
        for _ in range(min(self.members.size(family), 1 + self.dice.below(6))):
            other = self.members.items[self.members.first[family] + self.dice.below(self.members.size(family))]
            apart = (
                lines.end[lines.line_of[other], lines.place_of[other]]
                - lines.end[lines.line_of[task], lines.place_of[task]]
            )
            if other != task and lines.line_of[other] != lines.pool and (best == NONE or max(apart, -apart) < distance):
                best, distance = other, max(apart, -apart)
        return best

    def _choose_ends(self) -> None:
        """Of a few lengths for the first stretch, the one that adds least to the set-ups."""
        one: Stretch = self.one
        other: Stretch = self.other
        ahead = one.line == other.line and other.first > one.first
        limit, best = min(other.first - 1 if ahead else self.lines.length[one.line], one.first + self.longest), 0
        for turn in range(min(4, limit - one.first)):
            beyond = one.first + 1 + self.dice.below(limit - one.first if turn else min(2, limit - one.first))
            added = self.lines.joint(one.line, beyond, other.line, other.beyond) - self.lines.joint(
                one.line, beyond, one.line, beyond
            )
            if other.beyond > other.first:
                added += self.lines.joint(other.line, other.beyond, one.line, beyond)
            else:
                added += self.lines.joint(one.line, one.first, one.line, beyond)
            if turn == 0 or added < best:
                one.beyond, best = beyond, added

    def _target(self, task: int) -> int:
        shop: Shop = self.shop
        line = self.lines.line_of[task]
        if line != self.lines.pool and self.optional and not shop.jobs.least[task] and self.dice.below(6) == 0:
            return self.lines.pool
        if line != self.lines.pool and (shop.units == 1 or self.dice.below(3) == 0):
            return line
        if not shop.options.size(task):
            return -1
        kind = shop.options.items[shop.options.first[task] + self.dice.below(shop.options.size(task))]
        rival = shop.options.items[shop.options.first[task] + self.dice.below(shop.options.size(task))]
        kind = rival if shop.time[task, rival] < shop.time[task, kind] else kind
        return shop.first_unit[kind] + self.dice.below(shop.first_unit[kind + 1] - shop.first_unit[kind])

    def _spot(self, task: int, line: int) -> int:
        """Mostly a place at about the task's own time."""
        lines: Lines = self.lines
        length, own = int(lines.length[line]), lines.line_of[task]
        if line == lines.pool or self.dice.below(4 if self.longest > 3 else 8) == 0:
            return self.dice.below(length + 1)
        if own == lines.pool:
            release = self.shop.jobs.release[task]
            low, high = lines.place_at(line, release), lines.place_at(line, max(release, self.shop.jobs.latest[task]))
            return low + self.dice.below(high - low + 1)
        reach = 1 << self.dice.below(6 if own == line or self.longest > 3 else 2)
        near = lines.place_of[task] if own == line else lines.place_at(line, lines.end[own, lines.place_of[task]])
        low, high = max(0, near - reach), min(length, near + reach)
        return low + self.dice.below(high - low + 1)

    def _change(self, allowed: int) -> int:
        """Exact if it is at most `allowed`."""
        self.walk.rough = self.rigid
        change = self._exchange(allowed)
        if self.rigid and not self.linear and change <= allowed:
            self.walk.rough = False
            change = self._exchange(allowed)
        return change

    def _exchange(self, allowed: int) -> int:
        one: Stretch = self.one
        other: Stretch = self.other
        walk: Walk = self.walk
        whole = 4 * self.lines.grain * self.shop.fine * (self.shop.tasks if self.optional else 1)
        if one.line != other.line:
            change = self._replaced(one, other, whole)
            return change + self._replaced(other, one, allowed - change)
        before = self.lines.energy(one.line)
        walk.begin(one.line, one.first)
        walk.along(one.line, other.first, other.beyond, before + whole)
        walk.along(one.line, one.beyond, other.first, before + whole)
        walk.along(one.line, one.first, one.beyond, before + whole)
        walk.along(one.line, other.beyond, self.lines.length[one.line], before + allowed)
        return walk.energy() - before

    def _replaced(self, out: Stretch, into: Stretch, allowed: int) -> int:
        """What it adds to the line of `out` if `into` takes its place."""
        lines: Lines = self.lines
        if out.line == lines.pool:
            scheduled = self.shop.tasks - int(lines.length[out.line])
            moved = int((out.beyond - out.first) - (into.beyond - into.first))
            change = lines.grain * (self.shop.miscount(scheduled + moved) - self.shop.miscount(scheduled))
            time = before = lines.end[out.line, lines.length[out.line]]
            for place in range(into.first, into.beyond):
                change += lines.refusal(lines.order[into.line, place])
                time += self.shop.jobs.time[lines.order[into.line, place]]
            time -= lines.end[out.line, out.beyond] - lines.end[out.line, out.first]
            change += lines.strain(time) - lines.strain(before)
            return change - lines.paid[out.line, out.beyond] + lines.paid[out.line, out.first]
        before = lines.energy(out.line)
        self.walk.begin(out.line, out.first)
        self.walk.along(into.line, into.first, into.beyond, before + 4 * lines.grain * self.shop.fine)
        self.walk.along(out.line, out.beyond, lines.length[out.line], before + allowed)
        return self.walk.energy() - before

    def _copy(self, line: int, first: int, beyond: int, to: int) -> int:
        for place in range(first, beyond):
            self.buffer[to + place - first] = self.lines.order[line, place]
        return to + beyond - first

    def _write(self, line: int, first: int, start: int, stop: int) -> None:
        for at in range(start, stop):
            self.lines.order[line, first + at - start] = self.buffer[at]
        self.lines.length[line] = first + stop - start
        self.lines.retime(line, first)
        self.walk.work += stop - start

    def _apply(self) -> None:
        one: Stretch = self.one
        other: Stretch = self.other
        size = self._copy(other.line, other.first, other.beyond, 0)
        if one.line == other.line:
            size = self._copy(one.line, one.first, one.beyond, self._copy(one.line, one.beyond, other.first, size))
            self._write(one.line, one.first, 0, self._copy(one.line, other.beyond, self.lines.length[one.line], size))
            return
        middle = self._copy(one.line, one.beyond, self.lines.length[one.line], size)
        size = self._copy(one.line, one.first, one.beyond, middle)
        size = self._copy(other.line, other.beyond, self.lines.length[other.line], size)
        self._write(one.line, one.first, 0, middle)
        self._write(other.line, other.first, middle, size)

    def _keep_if_best(self) -> None:
        lines: Lines = self.lines
        value, last = self.shop.miscount(self.shop.tasks - int(lines.length[lines.pool])), 0
        for line in range(lines.pool + 1):
            paid = lines.paid[line, lines.length[line]]
            value += paid // lines.grain if lines.grain > 1 else paid  # a Python function may give fractions
            last = max(last, lines.end[line, lines.length[line]] if lines.length[line] and line < lines.pool else 0)
        self.walk.work += lines.pool >> 2
        if value + self.shop.rate * last >= self.record:
            return
        self.record, lines.target, at = value + self.shop.rate * last, last - 1, 0
        for line in range(lines.pool + 1):
            for place in range(lines.length[line]):
                self.best[at], self.best_lines[at], at = lines.order[line, place], line, at + 1
        self.walk.work += self.shop.tasks >> 3
