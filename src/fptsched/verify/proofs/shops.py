"""The view for a makespan or a greatest tardiness, or for deadlines alone: a variable is the start of a task."""

from graphlib import TopologicalSorter
from math import ceil, lcm
from typing import Any

from fptsched.model.grid import grid_of
from fptsched.model.jobs import Job, modes_of, time_on
from fptsched.model.numbers import Number, ratio
from fptsched.model.problems import BOTTLENECKS, Problem, kinds_of
from fptsched.model.records import as_resource
from fptsched.runtime.budget import Budget
from fptsched.runtime.kernels import Backend
from fptsched.verify.off_times import off_times_of
from fptsched.verify.proofs.entries import horizon_of, times_of
from fptsched.verify.proofs.lists import Lists
from fptsched.verify.proofs.shops_kernel import Arc, Pool, Propagator
from fptsched.verify.proofs.view import Box, View, needs

MOST_TASKS, MOST_PAIRS, _CLIQUES = 5_000, 1_000_000, 8


class Shops(View):
    """The tasks are the copies of the jobs that must run, each with its least time and its least needs.

    Time is counted outside the problem's own off times. That asks less than the problem does, as does ignoring
    set-ups, other off times and all else but releases, deadlines, precedences, links and capacities.
    """

    name = "shops"
    rules = Lists.rules

    def __init__(self, problem: Problem, bound: Number | None, budget: Budget) -> None:
        super().__init__(problem, bound, budget)
        needs(problem.kind == "sequencing", "it is for sequencing")
        self.check_claim()
        jobs = {job.name: job for job in problem.jobs if job.penalty is None}
        copies = sum(job.count for job in jobs.values())
        needs(0 < copies <= MOST_TASKS, f"it is for 1 to {MOST_TASKS:,} tasks")
        pairs = sum(job.count * jobs[name].count for job in jobs.values() for name in job.after if name in jobs)
        needs(pairs + copies * len(kinds_of(problem)) <= MOST_PAIRS, "it has too many precedences or machines")
        self.grid = grid_of(self.problem)
        self.tasks = [job for job in jobs.values() for _ in range(job.count)]
        self.lengths = {name: {int(time * self.grid) for time in times_of(problem, job)} for name, job in jobs.items()}
        self.times = [min(self.lengths[job.name], default=0) for job in self.tasks]
        self.copies: dict[str, list[int]] = {}
        for task, job in enumerate(self.tasks):
            self.copies.setdefault(job.name, []).append(task)
        self.order = [
            name for name in TopologicalSorter({n: jobs[n].after for n in jobs}).static_order() if name in jobs
        ]
        self.horizon, self.off = horizon_of(problem, self.grid), off_times_of(problem)
        owners: list[Any] = [*kinds_of(problem), *map(as_resource, self.problem.resources.values())]
        self.own_hours = any(owner.off or owner.shifts for owner in owners)
        self.shared = shared = [pool for pool in self._pools() if sum(pool.needs.values()) > pool.supply]
        pools = [pool for pool in shared if not _one_at_a_time(pool)]
        cliques = [list(pool.needs) for pool in shared if _one_at_a_time(pool)]
        cliques += self._cliques(shared) if pools else []
        size = (self.horizon + max(self.times)) * (copies + 4) + sum(sum(pool.needs.values()) for pool in shared)
        self.backend = Backend(4 * size, budget)
        self.propagator = Propagator(self.backend, self.times, self._arcs(), cliques, pools)

    def check_claim(self) -> None:
        needs(self.cutoff is None or self.problem.objective in BOTTLENECKS, "it is for makespan and max-tardiness")

    def _arcs(self) -> list[Arc]:
        """Precedences come in an order in which one pass settles them."""
        jobs, copies, arcs = {job.name: job for job in self.tasks}, self.copies, []
        for name in self.order:
            firsts = [first for before in jobs[name].after for first in copies.get(before, ())]
            arcs += [Arc(first, second, self.times[first]) for first in firsts for second in copies[name]]
        for name, link in [(own, link) for own in self.order for link in jobs[own].links]:
            if link.to in jobs and not (link.elapsed and self.off):
                first, second = (link.to, link.kind[0]), (name, link.kind[1])
                arcs += [] if link.lag is None else self._at_least(first, second, link.lag)
                arcs += [] if link.max_lag is None else self._at_least(second, first, -link.max_lag)
        return arcs

    def _at_least(self, first: tuple[str, str], second: tuple[str, str], lag: Number) -> list[Arc]:
        """Each is a job, and S or F. A finish says nothing of the start of a task that may last longer."""
        if second[1] == "F" and (self.own_hours or len(self.lengths[second[0]]) != 1):
            return []
        one, other = self.copies[first[0]][0], self.copies[second[0]][0]
        shift = self.times[one] * (first[1] == "F") - self.times[other] * (second[1] == "F")
        return [Arc(one, other, shift + int(lag * self.grid))]

    def _pools(self) -> list[Pool]:
        """Each resource; each kind of machine, for the tasks that have no other; and all machines together."""
        kinds, busy = kinds_of(self.problem), [task for task, time in enumerate(self.times) if time]
        pools = {kind.name: Pool(kind.count, {}) for kind in kinds}
        for task in busy:
            able = {k.name for k in kinds for mode in modes_of(self.tasks[task]) if time_on(mode, k) is not None}
            if len(able) == 1:
                pools[able.pop()].needs[task] = 1
        found = list(pools.values())
        if sum(len(pool.needs) for pool in found) < len(busy):
            found.append(Pool(sum(kind.count for kind in kinds), dict.fromkeys(busy, 1)))
        for name, own in self.problem.resources.items():
            least = {task: min(mode.needs.get(name, 0) for mode in modes_of(self.tasks[task])) for task in busy}
            supply = as_resource(own).amount
            scale = lcm(supply.denominator, *(amount.denominator for amount in least.values()))
            found.append(Pool(int(supply * scale), {task: int(n * scale) for task, n in least.items() if n}))
        return found

    def _cliques(self, shared: list[Pool]) -> list[list[int]]:
        """The longest of some greedy sets of tasks of which no two can overlap, for a pool or for their precedences."""
        if len(self.tasks) ** 2 * len(shared) > 4 * MOST_PAIRS:
            return []
        earlier: dict[str, set[str]] = {}
        for name in self.order:
            befores = [before for before in self.tasks[self.copies[name][0]].after if before in earlier]
            earlier[name] = set(befores).union(*(earlier[before] for before in befores))
        busy = sorted((task for task, time in enumerate(self.times) if time), key=lambda task: -self.times[task])

        def clash(one: int, other: int) -> bool:
            first, second = self.tasks[one].name, self.tasks[other].name
            crowded = (pool.needs.get(one, 0) + pool.needs.get(other, 0) > pool.supply for pool in shared)
            return first in earlier[second] or second in earlier[first] or any(crowded)

        rivals = {one: {other for other in busy if other != one and clash(one, other)} for one in busy}
        found = set()
        for seed in self.budget.watching(busy):
            clique, fitting = [seed], rivals[seed]
            while fitting:
                clique.append(max(sorted(fitting), key=lambda task: self.times[task] * len(rivals[task] & fitting)))
                fitting = fitting & rivals[clique[-1]]
            found.add(tuple(sorted(clique)))
        longest = sorted(found, key=lambda clique: (-sum(self.times[task] for task in clique), clique))
        return [list(clique) for clique in longest[:_CLIQUES]]

    def _last_end(self, job: Job) -> int:
        ends = [self.horizon] if job.deadline is None else [self.horizon, int(job.deadline * self.grid)]
        if self.cutoff is not None and self.problem.objective in BOTTLENECKS:
            due = job.due if self.problem.objective == "max-tardiness" else 0
            ends.append(ceil((self.cutoff + due) * self.grid) - 1 if self.cutoff > 0 else -1)
        return self.worked(ratio(min(ends), self.grid)) if self.lengths[job.name] and min(ends) >= 0 else -1

    def worked(self, moment: Number) -> int:
        return int(self.off.clock(moment) * self.grid)

    def root(self) -> Box:
        ready = min(kind.ready for kind in kinds_of(self.problem))
        low = [self.worked(max(job.release, ready)) for job in self.tasks]
        high = [self._last_end(job) - time for job, time in zip(self.tasks, self.times, strict=True)]
        return Box(self.backend.array(low), self.backend.array(high))

    def narrow(self, box: Box) -> bool:
        return self.propagator.narrow(box.low, box.high)


def _one_at_a_time(pool: Pool) -> bool:
    return pool.supply >= max(pool.needs.values()) and 2 * min(pool.needs.values()) > pool.supply
