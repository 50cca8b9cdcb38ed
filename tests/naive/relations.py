"""Facts about optima that need no reference. Each relation gives a changed problem and its optimum from the old one."""

from dataclasses import fields

from fptsched import Job, Machine
from tests.naive.optimum import blocks, cost_at


def changed(problem, **changes):
    return type(problem)(**{field.name: getattr(problem, field.name) for field in fields(problem)} | changes)


def _retimed(problem, factor, shift):
    """Moments become factor · t + shift, and money is multiplied by `factor`."""

    def moment(time):
        return None if time is None else factor * time + shift

    def curve(own):
        if callable(own):
            return lambda end: factor * own((end - shift) // factor)
        if isinstance(own, tuple):
            return [(moment(until), factor * level) for until, level in own]
        return own and factor * own

    jobs = []
    for job in problem.jobs:
        own = dict(vars(job))
        own["time"] = {m: factor * t for m, t in job.time.items()} if isinstance(job.time, dict) else factor * job.time
        if problem.kind in ("sequencing", "selection"):
            own |= {field: moment(getattr(job, field)) for field in ("release", "due", "deadline")}
            own |= {field: curve(getattr(job, field)) for field in ("penalty", "cost", "profit")}
            if getattr(problem, "objective", None) == "late":
                own["weight"] = factor * (1 if job.weight is None else job.weight)
        jobs.append(Job(**own))
    if problem.kind == "balancing":
        return changed(
            problem, jobs=jobs, machines=[Machine(m.name, m.count, m.speed, moment(m.ready)) for m in problem.machines]
        )
    return changed(problem, jobs=jobs, **({"deadline": factor * problem.deadline} if problem.kind == "packing" else {}))


def scaled(random, problem, best):
    factor = random.choice([7, 3_600, 2**40 + 1, 10**25])
    return _retimed(problem, factor, 0), best if best is None or problem.kind == "packing" else best * factor


def shifted(random, problem, best):
    """Everything starts later. That changes neither flow times nor tardiness."""
    if problem.kind == "packing" or getattr(problem, "objective", None) == "completion":
        return scaled(random, problem, best)
    shift = random.choice([1, 37, 3_600, 2**61])
    return _retimed(problem, 1, shift), best + shift if best is not None and problem.kind == "balancing" else best


def split(random, problem, best):
    """Each copy is a row of its own, in any order."""
    jobs = [
        Job(**vars(job) | {"name": f"{job.name}/{n}", "count": 1}) for job in problem.jobs for n in range(job.count)
    ]
    return changed(problem, jobs=random.sample(jobs, len(jobs))), best


def slackened(random, problem, best):
    """Limits and deadlines are added where there were none, too wide to bind."""
    copies = sum(job.count for job in problem.jobs)
    names = [field.name for field in fields(problem) if field.name.startswith("max_")]
    limits = {name: copies + random.randint(0, 1) for name in names if getattr(problem, name) is None}
    if problem.kind in ("sequencing", "selection"):
        horizon = max((job.release for job in problem.jobs), default=0) + sum(j.time * j.count for j in problem.jobs)
        limits["jobs"] = [Job(**{"deadline": horizon} | vars(job)) for job in problem.jobs]
    return changed(problem, **limits), best


RELATIONS = [scaled, shifted, split, slackened]


def planted(random, problem):
    """A problem of any size, changed so that one schedule is very good; and that schedule's value."""
    if problem.kind in ("balancing", "packing"):
        return _planted_loads(random, problem)
    jobs, clock, value = [], 0, 0
    for job in random.sample(problem.jobs, len(problem.jobs)):
        own = vars(job) | {"count": 1, "release": min(job.release, clock), "cost": None}
        clock += job.time
        own |= {"due": max(0, clock - random.choice([0, 0, 0, job.time])), "deadline": job.deadline and clock}
        if problem.kind == "selection" and not isinstance(job.profit, int):
            own["profit"] = job.time
        jobs.append(Job(**own))
        value += cost_at(problem, jobs[-1], clock)
    return changed(problem, jobs=jobs, max_scheduled=None), -value if problem.kind == "selection" else value


def _planted_loads(random, problem):
    """The jobs are dealt to identical machines, and one more job on each brings all to the same load."""
    times = [
        max(job.time.values(), default=1) if isinstance(job.time, dict) else job.time for job, *_ in blocks(problem)
    ]
    machines = random.randint(2, max(2, len(times) // 2))
    loads = [sum(times[first::machines]) for first in range(machines)]
    times += [max(loads) - load for load in loads if load < max(loads)]
    if problem.kind == "packing":
        return type(problem)(times, max(loads)), machines
    return type(problem)(times, machines), max(loads)
