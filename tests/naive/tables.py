"""References for mid-size problems in whole numbers: tables over how many copies of each job are done.

They reach about 18 different jobs on one machine, and 30 jobs of a dozen types on several. Like the exhaustive
references, they share nothing with the solvers or the verifier, and they prune nothing.
"""

from collections import Counter
from fractions import Fraction
from math import lcm

import numpy as np

from tests.naive.optimum import blocks, cost_at

BARRED = 1 << 60


def _costs(problem, job, ends):
    distinct, places = np.unique(ends, return_inverse=True)
    costs = (cost_at(problem, job, end) for end in distinct.tolist())
    return np.array([BARRED if cost is None else int(cost) for cost in costs], np.int64)[places]


def _undominated(states, ends, costs):
    """For each state, only the pairs of end and cost that no other pair beats in both."""
    order = np.lexsort((costs, ends, states))
    states, ends, costs = states[order], ends[order], costs[order]
    # Later states are shifted below all earlier ones, so one running minimum serves them all.
    shifted = costs - np.cumsum(np.diff(states, prepend=-1) != 0) * (int(np.ptp(costs)) + 1)
    kept = np.append(True, shifted[1:] < np.minimum.accumulate(shifted)[:-1])
    return states[kept], ends[kept], costs[kept]


def one_machine(problem):
    """A state counts the copies done, in mixed radix. With preemption, a set is done when it is in release order."""
    jobs, selection = problem.jobs, problem.kind == "selection"
    strides = np.cumprod([1] + [job.count + 1 for job in jobs]).tolist()
    total = sum(job.count for job in jobs)
    fewest = 0 if selection or problem.max_rejected is None else total - problem.max_rejected
    most = total if problem.max_scheduled is None else min(total, problem.max_scheduled)

    def done(states, index):
        return states // strides[index] % (jobs[index].count + 1)

    if problem.preemptive:
        busy = np.zeros(strides[-1], np.int64)
        for index in sorted(range(len(jobs)), key=lambda index: jobs[index].release):
            copies = done(np.arange(strides[-1]), index)
            busy = np.where(copies > 0, np.maximum(busy, jobs[index].release) + copies * jobs[index].time, busy)
    states, ends, costs = np.zeros((3, 1), np.int64)
    best = BARRED
    for scheduled in range(most + 1):
        if scheduled >= fewest:
            totals, whole = costs.copy(), np.ones(len(costs), bool)
            for index, job in enumerate(() if selection else jobs):
                left = job.count - done(states, index)
                totals += left * (job.penalty or 0)
                whole &= (left == 0) | (job.penalty is not None)
            best = min(best, int(totals[whole].min(initial=BARRED)))
        parts = []
        for index, job in enumerate(jobs if scheduled < most else ()):
            free = done(states, index) < job.count
            after = states[free] + strides[index]
            end = busy[after] if problem.preemptive else np.maximum(ends[free], job.release) + job.time
            own = _costs(problem, job, end)
            parts.append(np.stack([after, end, costs[free] + own])[:, own < BARRED])
        if not sum(part.shape[1] for part in parts):
            break
        states, ends, costs = _undominated(*np.concatenate(parts, axis=1))
    return None if best == BARRED else -best if selection else best


class _Loads:
    """`reached[v]` says that the machines so far can hold exactly v copies of each type."""

    def __init__(self, problem, names):
        def time(block, name):
            times = [job.time.get(name) if isinstance(job.time, dict) else job.time for job in block]
            return None if None in times else sum(times)

        self.names, self.cap = names, problem.max_jobs_per_machine
        self.types = Counter((len(block), *(time(block, name) for name in names)) for block in blocks(problem))
        if self.cap is not None and self.cap >= sum(job.count for job in problem.jobs):
            self.cap = None
        self.nothing = np.zeros([count + 1 for count in self.types.values()], bool)
        self.nothing.flat[0] = True

    def one_more(self, reached, name, room):
        """The least load with which one more machine gets to each v, for each number of jobs on it if capped."""
        load = np.repeat(np.where(reached, 0, BARRED)[None], 1 if self.cap is None else self.cap + 1, axis=0)
        for axis, (kind, count) in enumerate(self.types.items(), 1):
            time, held = kind[1 + self.names.index(name)], 0 if self.cap is None else kind[0]
            view = np.moveaxis(load, axis, 1)
            for copies in range(count if time is not None and held < len(load) else 0):
                after = view[held:, copies + 1]
                np.minimum(after, view[: len(load) - held, copies] + time, out=after)
        return load[-1] <= room


def packing(problem):
    loads, machines = _Loads(problem, ["machine"]), 0
    reached = loads.nothing
    while not reached.flat[-1]:
        before, reached, machines = reached, loads.one_more(reached, "machine", problem.deadline), machines + 1
        if (before == reached).all():
            return None
    return machines


def balancing(problem, guess):
    loads = _Loads(problem, [machine.name for machine in problem.machines])
    grain = lcm(*(Fraction(machine.speed).numerator for machine in problem.machines))  # every finish is a multiple

    def fits(ticks):
        reached = loads.nothing
        for machine in problem.machines:
            room = (Fraction(ticks, grain) - machine.ready) * machine.speed // 1
            for _ in range(machine.count):
                reached = loads.one_more(reached, machine.name, room)
        return reached.flat[-1]

    if guess is not None and (guess * grain) % 1 == 0 and fits(guess * grain) and not fits(guess * grain - 1):
        return guess
    low, high = 0, 1 << 40
    if not fits(high):
        return None
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle) else (middle + 1, high)
    return Fraction(low, grain)


def optimum(problem, guess=None):
    """The best value, or None if there is no schedule. A right `guess` only saves time."""
    if problem.kind == "balancing":
        return balancing(problem, guess)
    return packing(problem) if problem.kind == "packing" else one_machine(problem)
