"""Exhaustive references. They share nothing with the solvers or the verifier."""

from fractions import Fraction
from itertools import combinations

from fptsched import Machine


def blocks(problem):
    """Lists of copies that must stay together."""
    groups = {}
    for job in problem.jobs:
        for copy in range(job.count):
            groups.setdefault(job.group or (job.name, copy), []).append(job)
    return list(groups.values())


def _final_states(problem, machines):
    """Every way to load the machines, as sorted (name, finish, jobs)."""
    kinds = {machine.name: machine for machine in machines}
    states = {tuple(sorted((m.name, m.ready, 0) for m in machines for _ in range(m.count)))}
    cap = problem.max_jobs_per_machine
    for block in blocks(problem):
        following = set()
        for state in states:
            for name, finish, held in set(state):
                times = [job.time.get(name) if isinstance(job.time, dict) else job.time for job in block]
                if None not in times and (cap is None or held + len(block) <= cap):
                    loads = list(state)
                    loads.remove((name, finish, held))
                    time = sum(times) if kinds[name].speed == 1 else Fraction(sum(times), kinds[name].speed)
                    following.add(tuple(sorted([*loads, (name, finish + time, held + len(block))])))
        states = following
    return states


def _balancing(problem):
    return min((max(end for _, end, _ in state) for state in _final_states(problem, problem.machines)), default=None)


def _packing(problem):
    states = _final_states(problem, [Machine("machine", len(blocks(problem)) or 1)])
    fitting = [state for state in states if all(end <= problem.deadline for _, end, _ in state)]
    return min((sum(held > 0 for _, _, held in state) for state in fitting), default=None)


def cost_at(problem, job, end):
    """Profits are negated. None if the job may not end then."""
    if job.deadline is not None and end > job.deadline:
        return None
    sign, own = (-1, job.profit) if problem.kind == "selection" else (1, job.cost)
    if callable(own):
        return sign * Fraction(str(own(end)))
    if isinstance(own, tuple):
        return next((sign * value for until, value in own if until is None or end <= until), None)
    if sign < 0:
        return (job.weight or 0) * max(0, end - job.due) - own
    measure = {"completion": end, "flow": end - job.release, "tardiness": max(0, end - job.due), "late": end > job.due}
    return (1 if job.weight is None else job.weight) * measure[problem.objective]


def _end(job, busy, preemptive):
    """When the job ends if those already placed keep their stretches; and the stretches with its own."""
    if not preemptive:
        end = max([job.release] + [end for _, end in busy]) + job.time
        return end, [(end - job.time, end)]
    clock, left, own = job.release, job.time, []
    for start, end in sorted(busy):
        if left and start > clock:
            own.append((clock, min(start, clock + left)))
            clock, left = own[-1][1], left - (own[-1][1] - clock)
        if left:
            clock = max(clock, end)
    return clock + left, busy + own + [(clock, clock + left)] * bool(left)


def _one_machine(problem):
    """Every order of every subset. With preemption an order is a list of priorities."""
    selection = problem.kind == "selection"
    most_rejected = None if selection else problem.max_rejected
    values = []

    def extend(left, busy, cost, scheduled):
        rest = [(job, copies) for job, copies in zip(problem.jobs, left, strict=True) if copies]
        if selection:
            values.append(cost)
        elif all(job.penalty is not None for job, _ in rest) and (most_rejected is None or sum(left) <= most_rejected):
            values.append(cost + sum(job.penalty * copies for job, copies in rest))
        for index, job in enumerate(problem.jobs):
            if left[index] and scheduled != problem.max_scheduled:
                end, taken = _end(job, busy, problem.preemptive)
                if (own := cost_at(problem, job, end)) is not None:
                    extend([n - (at == index) for at, n in enumerate(left)], taken, cost + own, scheduled + 1)

    extend([job.count for job in problem.jobs], [], 0, 0)
    return None if not values else -min(values) if selection else min(values)


def optimum(problem):
    """The best value, or None if there is no schedule."""
    return {"balancing": _balancing, "packing": _packing}.get(problem.kind, _one_machine)(problem)


def has_subset_sum(numbers, target, k):
    return any(sum(chosen) == target for chosen in combinations(numbers, k))


def has_matching(size, triples):
    return any(
        all(len(set(axis)) == size for axis in zip(*chosen, strict=True)) for chosen in combinations(triples, size)
    )
