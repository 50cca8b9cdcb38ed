"""Theorem 6: the convex integer program of rejection, solved exactly whatever the counts.

The relaxation's identity (see `Relaxed`) confines every better solution: a variable with a large
margin cannot move, and prefix sums stay near the relaxed ones. A sparse table searches a box of the
least settled variables, which grows until it holds all that can move. Jobs of one type with
different penalties are the linear pieces of that type's convex penalty, each a variable.
"""

from math import isqrt

import numpy as np

from fptsched.model.numbers import ceil_div
from fptsched.runtime.arrays import Ints
from fptsched.runtime.budget import MEMORY, Budget, TooLarge
from fptsched.runtime.counts import bunches
from fptsched.runtime.kernels import Backend
from fptsched.runtime.ledger import Ledger
from fptsched.solvers.one_machine.instance import Instance, Order
from fptsched.solvers.one_machine.rejection.linear import Linear, exact_dot
from fptsched.solvers.one_machine.rejection.relaxation import Relaxed, relax
from fptsched.solvers.one_machine.rejection.table_kernel import Move, Table

_LOSS_BITS = 40
Box = dict[int, tuple[int, int]]  # variable -> its least and greatest value


class _Program:
    def __init__(self, linear: Linear, relaxed: Relaxed, budget: Budget) -> None:
        self.linear, self.relaxed, self.budget = linear, relaxed, budget
        self.time, self.weight = linear.time.tolist(), linear.weight.tolist()
        self.price = abs(relaxed.margin)  # times unit: the loss of each step from the preferred end
        self.wants_more = relaxed.margin < 0
        self.preferred = np.where(self.wants_more, linear.high, linear.low)
        self.free = np.flatnonzero(linear.high > linear.low)
        rising = linear.weight[:-1] * linear.time[1:] != linear.weight[1:] * linear.time[:-1]
        self.class_ends = np.flatnonzero(np.append(rising | (linear.time[1:] == 0), True) & (linear.time > 0))
        self.relaxed_clock = np.cumsum(linear.time * relaxed.point)

    def rounded(self) -> Ints:
        """The relaxed point in whole numbers, moved within the limits by the cheapest steps."""
        linear, unit = self.linear, self.relaxed.unit
        x = np.diff((np.cumsum(self.relaxed.point) + unit // 2) // unit, prepend=0).astype(linear.high.dtype)
        x = np.minimum(np.maximum(x, linear.low), linear.high)
        total = int(x.sum())
        missing = min(max(total, linear.instance.fewest), linear.instance.most) - total
        for job in np.argsort(self.price, kind="stable") if missing else ():
            change = int(min(max(missing, int(linear.low[job] - x[job])), int(linear.high[job] - x[job])))
            x[job] += change
            if not (missing := missing - change):
                break
        return x

    def _leeway(self, job: int, later: int | None, slack: int) -> int | None:
        """How far, times unit, a prefix sum that holds from `job` up to `later` can be from the relaxed one."""
        weight, time = (0, 1) if later is None or not self.time[later] else (self.weight[later], self.time[later])
        drop = self.weight[job] * time - weight * self.time[job]
        return isqrt(slack * self.time[job] * time // drop) + 1 if drop else None

    def ranges(self, x: Ints, slack: int) -> Box:
        """For each variable that may differ from x in a better solution, the values that it may have."""
        linear, unit = self.linear, self.relaxed.unit
        box = {}
        for job in self.free[
            (self.price[self.free] <= min(slack // unit, self.price.max())) | (x != self.preferred)[self.free]
        ].tolist():
            low, high, price = int(linear.low[job]), int(linear.high[job]), int(self.price[job]) * unit
            steps = min(high - low, slack // price) if price else high - low
            box[job] = (high - steps, high) if self.wants_more[job] else (low, low + steps)
        for job in [job for job, (low, high) in box.items() if high - low > 1 and self.time[job]]:
            self.budget.check()
            at = int(np.searchsorted(self.class_ends, job))
            ends = self.class_ends[max(0, at - 1) : at + 1].tolist()
            reach = sum(self._leeway(end, end + 1 if end + 1 < len(x) else None, slack) or 0 for end in ends)
            for other in range(ends[0] + 1 if at else 0, ends[-1] + 1):
                if other != job:
                    values = box.get(other, [int(x[other])])
                    reach += self.time[other] * max(
                        abs(unit * value - int(self.relaxed.point[other])) for value in values
                    )
            centre, radius = int(self.relaxed.point[job]), reach // self.time[job] + 1
            box[job] = max(box[job][0], (centre - radius) // unit), min(box[job][1], ceil_div(centre + radius, unit))
        return box

    def _windows(self, base: Ints, moves: list[tuple[int, int]], slack: int) -> list[list[int]]:
        """After each move, the range of time and count (relative to `base`) that can still end within the slack."""
        relaxed, instance, unit = self.relaxed, self.linear.instance, self.relaxed.unit
        total, counted = int(base.sum()), not instance.unlimited
        fewest, most = instance.fewest - total, instance.most - total
        if relaxed.multiplier:
            steps = slack // (unit * abs(relaxed.multiplier))
            fewest, most = (
                (fewest, min(most, fewest + steps)) if relaxed.multiplier > 0 else (max(fewest, most - steps), most)
            )
        offsets = (
            self.relaxed_clock[self.class_ends].astype(object)
            - np.cumsum(self.linear.time * base)[self.class_ends].astype(object) * unit
        )
        widest, longest = (
            sum(abs(copies) * self.time[job] for job, copies in moves),
            sum(abs(copies) for _, copies in moves),
        )
        window = [-widest, widest, *((max(fewest, -longest - 1), min(most, longest + 1)) if counted else (0, 0))]
        windows, later = [], None
        for job, copies in reversed(moves):
            self.budget.check()
            if self.time[job] and (leeway := self._leeway(job, later, slack)) is not None:
                held = offsets[slice(*np.searchsorted(self.class_ends, [job, len(base) if later is None else later]))]
                window[:2] = (
                    max(window[0], (held.min() - leeway) // unit),
                    min(window[1], ceil_div(held.max() + leeway, unit)),
                )
                window[:2] = min(window[0], widest + 1), max(window[1], -widest - 1)
            windows.append(list(window))
            for column, change in ((0, copies * self.time[job]), (2, copies * counted)):
                window[column + (change < 0)] -= change
            later = job
        return windows[::-1]

    def search(self, x: Ints, box: Box, slack: int) -> Ints | None:
        """The best solution that equals x outside the box, unless the identity shows that none is within the slack."""
        instance, base, moves = self.linear.instance, x.copy(), []
        for job, (low, high) in sorted(box.items()):
            base[job] = high if self.wants_more[job] else low
            moves += [
                (job, -bunch if self.wants_more[job] else bunch) for bunch in bunches(high - low)[::-1] if high > low
            ]
        off = np.flatnonzero(base != self.preferred)
        left = slack - self.relaxed.unit * exact_dot(self.price[off], abs(base - self.preferred)[off])
        if left < 0 or not moves:
            return base if left >= 0 and instance.fewest <= base.sum() <= instance.most else None
        counted = not instance.unlimited
        gradient, shift = self.linear.gradient(base), max(0, left.bit_length() - _LOSS_BITS)
        rows = []
        for (job, copies), window in zip(moves, self._windows(base, moves, left), strict=True):
            time, weight = copies * self.time[job], copies * self.weight[job]
            loss = min(abs(copies) * int(self.price[job]) * self.relaxed.unit, 2 * left + 2) >> shift
            cost = copies * int(gradient[job]) + time * weight
            rows.append(Move(time, copies * counted, cost, 2 * weight, loss, *map(int, window)))
        span = sum(abs(row.time) + abs(row.number) for row in rows) + 1
        backend = Backend(4 * span + sum(abs(row.cost) + abs(row.cost_rate) * span for row in rows), self.budget)
        table, history, stored = Table(backend, left >> shift), [], 0
        for move in rows:
            self.budget.check()
            size = table.states.count
            if 4 * (stored := stored + size) + (120 if backend.native else 600) * size > MEMORY:
                raise TooLarge("the table of rejections")
            table.advance(move)
            history.append(table.states.origin[: table.states.count].copy())
        if not table.states.count:
            return None
        state = int(table.states.cost[: table.states.count].argmin())
        for (job, copies), origins in zip(moves[::-1], history[::-1], strict=True):
            state, taken = divmod(int(origins[state]), 2)
            base[job] += copies * taken
        return base

    def nearest(self, x: Ints, ranges: Box, size: int, radius: int) -> Box:
        """The ranges of the `size` cheapest variables that can rise and of those that can fall, near x."""
        chosen = {job for job, (low, high) in ranges.items() if not low <= x[job] <= high}
        ranked = sorted(ranges, key=lambda job: (self.price[job], job * 40_503 % 65_536))
        for end in (0, 1):
            chosen.update([job for job in ranked if ranges[job][end] != x[job]][:size])
        near = {job: min(max(int(x[job]), ranges[job][0]), ranges[job][1]) for job in chosen}
        return {job: (max(ranges[job][0], at - radius), min(ranges[job][1], at + radius)) for job, at in near.items()}


def solve(instance: Instance, ledger: Ledger[Order], budget: Budget) -> None:
    if ledger.done:
        return
    linear = Linear(instance)
    relaxed = relax(linear, budget)
    scale = 2 * relaxed.unit**2
    ledger.prove(ceil_div(relaxed.bound, scale))
    program = _Program(linear, relaxed, budget)
    x = program.rounded()
    cost, size, radius = linear.cost(x), 6, 1
    ledger.offer(cost, linear.order(x))
    while not ledger.done:
        slack = (cost - 1) * scale - relaxed.bound
        ranges = program.ranges(x, slack)
        if any(low > high for low, high in ranges.values()):
            break
        box = program.nearest(x, ranges, size, radius)
        moving = [job for job, (low, high) in ranges.items() if not low == high == x[job]]
        found = program.search(x, box, slack)
        improved = found is not None and linear.cost(found) < cost
        if found is not None and improved:
            x, cost = found, linear.cost(found)
            ledger.offer(cost, linear.order(x))
        # If x can be improved at all, a Graver step does it, and none of those is longer than this.
        graver = 2 * len(ranges) * max([1] + [program.time[job] for job in ranges]) ** 2
        if all(box.get(job) == ranges[job] for job in moving):
            break
        if not improved and radius >= graver and box.keys() >= set(moving):
            break
        size, radius = 2 * size, 4 * radius
    else:
        return
    ledger.exhausted()
