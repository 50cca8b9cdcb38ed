"""The part of a one-machine problem that could still beat the best schedule, as arrays for the kernels."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from math import ceil, comb, lcm
from typing import Any, NamedTuple

import numpy as np

from fptsched.model.rules import Rule
from fptsched.runtime.arrays import SAFE, Ints
from fptsched.runtime.budget import Budget, TooLarge
from fptsched.runtime.kernels import Backend
from fptsched.runtime.ledger import SEARCH, Bound, Found, Ledger
from fptsched.solvers.one_machine import bounds
from fptsched.solvers.one_machine.instance import Instance, Order
from fptsched.solvers.one_machine.jobs_kernel import Jobs

# Cutting a job's window needs costs that never fall, and jobs that can be dropped without harm to others.
_SOUND_FOR = frozenset(
    {Rule.ORDERING, Rule.RELEASES, Rule.CURVES, Rule.FUNCTIONS, Rule.REJECTION, Rule.LIMITS, Rule.PREEMPTION}
)
_MOST_COPIES = 200_000
_MOST_TIMES = 3_000_000
Line = tuple[int, Any, int]


class Row(NamedTuple):
    """A job of the core: it ends by `latest`, and between `least` and `most` copies of it run."""

    time: int
    release: int
    latest: int
    least: int
    most: int


def _last_cheaper(instance: Instance, job: int, low: int, high: int, ceiling: Any) -> int:
    """The last end in low..high at which the job costs less than `ceiling`, or low - 1."""
    if job not in instance.functions:
        last = low - 1
        for until, base, slope in instance.curves[job]:
            until = high if until is None else min(until, high)
            reach = min(until, -((base - ceiling) // slope) - 1) if slope else until if base < ceiling else -1
            last = max(last, reach)
            if reach < until:
                break
        return last
    low, step = low - 1, 1
    while low < high:  # galloping keeps a user's function near the times that matter
        middle = min(low + step, (low + high + 1) // 2)
        low, high, step = (middle, high, 2 * step) if instance.cost(job, middle) < ceiling else (low, middle - 1, step)
    return low


class Core:
    """Jobs with their windows cut to where they could improve on the ledger, and costs net of penalties.

    A schedule of the core is worth `base + cost / scale` in the ledger. Between `fewest` and
    `most` copies run. `lazy` says that some costs are Python functions with too many ends to list.
    """

    def __init__(self, instance: Instance, ledger: Ledger[Order], budget: Budget, tabulate: int = 300_000) -> None:
        assert instance.rules <= _SOUND_FOR
        self.instance, self.ledger, self.budget = instance, ledger, budget
        self._cut_at = ledger.to_beat
        self.base, self.scale = instance.all_penalties, 1
        self.fewest, self.most = instance.required, instance.most
        self.opening: Order = []
        self.rows: list[Row] = []
        self.names: list[int] = []
        self.hopeless = False
        self._select()
        # Ties between neighbours go to the lower index. By due date, jobs on time then have one order only.
        ranked = sorted(zip(self.names, self.rows, strict=True), key=lambda pair: (self._flat_until(*pair), pair[1]))
        self.names, self.rows = [job for job, _ in ranked], [row for _, row in ranked]
        self.together = len({row.release for row in self.rows}) <= 1
        self.interrupts = instance.preemptive and not self.together
        self.start = min((row.release for row in self.rows), default=0)
        self.horizon = max((row.latest for row in self.rows), default=0)
        self._limit_count()
        self.lazy = any(job in instance.functions for job in self.names)
        self._lines = [self._clipped(job, row.latest) for job, row in zip(self.names, self.rows, strict=True)]
        if self.lazy:
            self._tabulate(tabulate)
        extremes = [
            self.cost(j, end) for j, row in enumerate(self.rows) for end in (row.time + row.release, row.latest)
        ]
        self.dearest = ceil(max(map(abs, extremes), default=0)) + 1
        self.reach = (
            max((row.release for row in self.rows), default=0)
            + (self.most + 1) * max((row.time for row in self.rows), default=0)
            + 1
        )
        self.reach = max(self.reach, self.horizon)
        steepest = max(
            (abs(base) + slope * (until + 1) for lines in self._lines for until, base, slope in lines), default=0
        )
        self.magnitude = max(self.dearest * (self.most + 2), steepest, self.reach)

    def _select(self) -> None:
        instance, nets = self.instance, bounds.alone(self.instance)
        chosen = bounds.best_alone(instance, nets)
        floor = self.base + sum([nets[job] * copies for job, copies in chosen.items()])
        optional = [nets[job] for job in chosen if instance.penalties[job] is not None]
        full = sum(chosen.values()) == instance.most
        displaced = optional[-1] if optional and (full or optional[-1] > 0) else 0
        forced = instance.fewest > instance.mandatory
        for job, (time, release, count, penalty, net) in enumerate(
            zip(instance.times, instance.releases, instance.counts, instance.penalties, nets, strict=True)
        ):
            if job % 256 == 255:
                self.budget.check()
            if net is None or (penalty is not None and net >= 0 and not forced):
                continue
            if instance.opens(job):
                self.opening.append((job, count))
                self.base += net * count
                self.fewest, self.most = self.fewest - count * (penalty is None), self.most - count
                continue
            last = instance.last_end(job)
            latest = instance.horizon if last is None else min(last, instance.horizon)
            ceilings = [penalty] if penalty is not None and not forced else []  # else rejecting is as good
            if self._cut_at is not None:  # the other jobs cost at least what they do alone
                ceilings.append(self._cut_at - floor + (net if penalty is None else min(net, displaced) + penalty))
            if ceilings:
                latest = _last_cheaper(instance, job, release + time, latest, min(ceilings))
            copies = min(
                count, instance.most, (latest - release) // time if time else count if latest >= release else 0
            )
            self.hopeless |= penalty is None and copies < count
            if copies > 0:
                self.names.append(job)
                self.rows.append(Row(time, release, latest, copies if penalty is None else 0, copies))

    def _flat_until(self, job: int, row: Row) -> int:
        until, _, slope = self.instance.curves[job][0]
        return 0 if slope else row.latest if until is None else min(until, row.latest)

    def _limit_count(self) -> None:
        room, fitting = self.horizon - self.start, 0
        for time, _, _, _, copies in sorted(self.rows):
            copies = min(copies, room // time) if time else copies
            room, fitting = room - copies * time, fitting + copies
        self.most = min(self.most, fitting)
        self.hopeless |= self.fewest > self.most
        if self.most > _MOST_COPIES and not self.hopeless:
            raise TooLarge(f"a search that orders up to {self.most:,} copies one by one")

    def _clipped(self, job: int, latest: int) -> list[Line]:
        lines, penalty = [], self.instance.penalties[job] or 0
        for until, base, slope in self.instance.curves[job]:
            lines.append((latest if until is None else min(until, latest), base - penalty, slope))
            if lines[-1][0] == latest:
                break
        return lines

    def cost(self, job: int, end: int) -> Any:
        name = self.names[job]
        if self.lazy:
            return self.instance.cost(name, end) - (self.instance.penalties[name] or 0)
        for until, base, slope in self._lines[job]:
            if end <= until:
                return base + slope * end
        raise AssertionError("an end after the latest")

    def _tabulate(self, allowance: int) -> None:
        """Replace Python functions by steps over the times at which a job can end, if there are few enough."""
        if self.times is None or self.window_cells(lambda job: job in self.instance.functions) > allowance:
            return
        for index, (job, (time, release, latest, _, _)) in enumerate(zip(self.names, self.rows, strict=True)):
            if job in self.instance.functions:
                self.budget.check()
                low, high = np.searchsorted(self.times, [release + time, latest])
                points = [(end, self.cost(index, end), 0) for end in [*self.times[low:high].tolist(), latest]]
                self._lines[index] = [[*run][-1] for _, run in groupby(points, key=lambda point: point[1])]
        self.lazy = False
        self.scale = scale = lcm(*{line[1].denominator for lines in self._lines for line in lines})
        self._lines = [
            [(until, int(base * scale), slope * scale) for until, base, slope in lines] for lines in self._lines
        ]

    @cached_property
    def times(self) -> Ints | None:
        """Every time at which a job can start or end: the paper's set T, or the grid if that is smaller."""
        grid = self.horizon - self.start + 1
        dtype: Any = np.int64 if self.horizon < SAFE else object
        lengths = np.array(sorted({row.time for row in self.rows}), dtype)
        plainly_dense = comb(len(lengths), min(self.most, len(lengths) // 2, 30)) > 20 * grid
        if (grid > 64 * len(self.rows) or grid > _MOST_TIMES) and not plainly_dense:
            releases = np.array([row.release for row in self.rows], dtype)
            # Ends are kept apart from releases: an end that equals some release must still be extended.
            ends = fresh = np.unique(np.array([row.release + row.time for row in self.rows], dtype))
            for depth in range(1, self.most + 1):
                ends = np.union1d(ends, fresh)
                if depth == self.most or not len(fresh):
                    return np.union1d(ends, releases)
                if len(ends) > min(grid // 4, _MOST_TIMES) or len(fresh) * len(lengths) > 4 * min(grid, _MOST_TIMES):
                    break
                self.budget.check()
                fresh = np.setdiff1d(fresh[:, None] + lengths, ends)
                fresh = fresh[fresh <= self.horizon]
        return np.arange(grid).astype(dtype) + self.start if grid <= _MOST_TIMES else None

    def window_cells(self, wanted: Any = lambda job: True) -> int:
        """How many pairs of a job and an end there are."""
        assert self.times is not None
        rows = [row for job, row in zip(self.names, self.rows, strict=True) if wanted(job)]
        lows = np.searchsorted(self.times, np.array([row.time + row.release for row in rows], self.times.dtype))
        return int(
            (
                np.searchsorted(self.times, np.array([row.latest for row in rows], self.times.dtype), "right") - lows
            ).sum()
        )

    def backend(self, headroom: int) -> Backend:
        """For kernels whose numbers reach `headroom` times the core's own."""
        return Backend(SAFE if self.lazy else self.magnitude * headroom, self.budget)

    def jobs(self, backend: Backend, factor: int = 1) -> Jobs:
        """The jobs for a kernel, with costs times `factor`."""
        fine = 2 * self.dearest * (self.most + 1) * factor
        rise = fine // self.reach + 1
        curves = [
            [
                *((until, base * factor, slope * factor) for until, base, slope in lines),
                (0, fine - rise * row.latest, rise),
            ]
            for row, lines in zip(self.rows, self._lines, strict=True)
        ]
        return _CalledJobs(backend, self, curves, factor) if self.lazy else Jobs(backend, self.rows, curves)

    def upper(self, factor: int = 1) -> Any:
        """The cost, times `factor`, that a schedule of the core must stay below."""
        beyond = self.dearest * self.most + 1
        cost = beyond if self.ledger.to_beat is None else min(beyond, (self.ledger.to_beat - self.base) * self.scale)
        return (cost if self.lazy else ceil(cost)) * factor

    def cutoff(self, factor: int) -> Any:
        """Bounds from this on, times `factor`, cannot lead below `upper`, since whole costs round up."""
        return self.upper(factor) - (0 if self.lazy else factor - 1)

    def bound(self, cost: Any, factor: int = 1) -> Bound:
        """The ledger's bound, given that no schedule of the core costs less than `cost / factor`."""
        cost = Fraction(cost, factor) if self.lazy else -(-int(cost) // factor)
        value = self.base + (cost if self.scale == 1 else Fraction(cost, self.scale))
        return Bound(value if self.ledger.best is None else min(value, self.ledger.upper), SEARCH)

    def found(self, sequence: Iterable[int]) -> list[Found]:
        """The sequence of the core's jobs as a finding, if it is a schedule."""
        order = self.opening + [(self.names[job], len([*run])) for job, run in groupby(sequence)]
        value = self.instance.value(order)
        return [] if value is None else [Found(value, order)]

    def sequence(self) -> list[int]:
        """The best schedule so far, less the copies that the core lacks."""
        index = {job: at for at, job in enumerate(self.names)}
        left, sequence = [row.most for row in self.rows], []
        for job, copies in [] if self.ledger.best is None else self.ledger.solution:
            if job in index:
                copies = min(copies, left[index[job]])
                left[index[job]] -= copies
                sequence += [index[job]] * copies
        return sequence

    def tightened(self) -> "Core":
        """The core for the ledger's present schedule: this one, unless a better schedule has left work to do."""
        stale = self.ledger.to_beat != self._cut_at and not self.ledger.done
        return Core(self.instance, self.ledger, self.budget) if stale else self

    def settled(self) -> bool:
        """Close the ledger if the core leaves nothing to search, and say whether it did."""
        if not self.hopeless and (not self.rows or not self.most):
            for finding in self.found([]):
                self.ledger.offer(*finding)
        elif not self.hopeless:
            return False
        self.ledger.exhausted()
        return True


class _CalledJobs(Jobs):
    """Jobs whose costs come from Python functions. They are never compiled."""

    def __init__(self, backend: Backend, core: Core, curves: list[list[Line]], factor: int) -> None:
        super().__init__(backend, core.rows, curves)
        self._core, self._factor = core, factor

    def cost(self, job: int, end: int) -> int:
        return self._factor * self._core.cost(job, int(end)) if end <= self.latest[job] else super().cost(job, end)


def delay_prices(core: Core) -> Iterator[tuple[int, int, int, float, float]]:
    """For the best schedule's jobs, last first: job, start, end, cost, and the cost of the delay that it causes.

    Costs are in multiples of the core's dearest.
    """
    timed, clock = [], 0
    for job in core.sequence():
        start = max(clock, core.rows[job].release)
        clock = start + core.rows[job].time
        timed.append((job, start, clock))
    rate, span = 0.0, max(1, core.horizon - core.start)
    for job, start, end in reversed(timed):
        time, release, latest, _, _ = core.rows[job]
        rate *= end == clock
        cost, clock = core.cost(job, min(end, latest)), start
        earlier = max(release + time, min(end, latest) - 1)
        own = float(min((cost - core.cost(job, earlier)) * span, core.dearest * 1_000) / core.dearest)
        yield job, start, end, float(cost / core.dearest), (rate + own / 2) * (time / span)
        rate += own
