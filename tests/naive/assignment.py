"""Random balancings under the rules of assignment, and a reference that shares nothing with the package."""

from fractions import Fraction
from functools import cache
from itertools import product

from fptsched import Balancing, Job, Machine
from tests.naive import problems

_RULES = ("needs", "apart", "setups", "group", "times", "cap", "least", "penalty", "now", "speeds")


def _problem(random, counts, draw, objective=None, without=(), chance=0.3):
    objective = objective or random.choice(["cost", "cost", "spread", "spread", "makespan"])
    uses = {name: random.random() < chance and name not in without for name in _RULES}
    names, money = "ABC"[: random.randint(1, 3)], random.choice([lambda: random.randint(0, 9), draw])
    units = [random.choice([1, 1, 2]) for _ in names] if len(names) > 1 else [random.randint(1, 4)]
    jobs = [{"name": f"j{at}", "time": draw(), "count": count} for at, count in enumerate(counts)]
    families = sorted({job.setdefault("family", random.choice([*"xy", None])) or job["name"] for job in jobs})
    mean, share = Fraction(sum(job["time"] * job["count"] for job in jobs), sum(units)), sum(counts) // sum(units)
    even = {"skill": random.choice([0, 1, 3, Fraction(1, 2)]), "memory": 2} if objective == "spread" and jobs else {}
    even = {name: weight for name, weight in even.items() if random.random() < 0.6}

    def own(odds):
        setups = {family: draw() for family in families if random.random() < 0.8}
        capacity = {
            "memory": random.randint(2, 5) * (share + 1),
            "cores": Fraction(random.randint(3, 6) * (share + 1), 2),
        }
        timely = random.random() < odds * (0.3 if objective == "spread" else 0.8)
        return {
            "setups": setups if uses["setups"] and random.random() < odds else None,
            "capacity": capacity if uses["needs"] and random.random() < odds else None,
            "deadline": mean * Fraction(random.randint(9, 14), 10) + draw() * random.randint(0, 1) if timely else None,
        }

    for job in jobs:
        job["needs"] = {name: random.randint(0, 6) for name in [*even, *["memory", "cores"] * uses["needs"]]}
        job["apart"] = [other["name"] for other in jobs if uses["apart"] and random.random() < 0.6 / len(jobs)]
        job["group"] = random.choice(["g", "h", None, None, None, None]) if uses["group"] else None
        if uses["times"]:
            job["time"] = {name: draw() for name in names[1:] if random.random() < 0.8} | {"A": job["time"]}
        if objective == "cost":
            priced = [name for name in names if random.random() < (0.2 if uses["now"] else 0.9)]
            job["costs"] = {name: money() * random.choice([1, 1, 1, -1]) for name in priced}
            job["penalty"] = money() if uses["penalty"] and random.random() < 0.6 else None
            job["now"], job["move_cost"] = (
                (random.choice(names), random.choice([None, money()])) if uses["now"] else [None] * 2
            )
    kinds = [
        Machine(
            name, count, *[random.choice([1, Fraction(3, 2)]), random.choice([0, draw()])] * uses["speeds"], **own(0.3)
        )
        for name, count in zip(names, units, strict=True)
    ]
    cap = max(0, share + random.choice([0, 1, 1, 2])) if uses["cap"] else None
    least = max(0, share + random.choice([-1, 0, 0, 0, 0, 1])) if uses["least"] else None
    limits = {"max_jobs_per_machine": cap, "min_jobs_per_machine": least}
    return Balancing([Job(**job) for job in jobs], kinds, objective=objective, even=even, **limits, **own(1))


def awkward(random, most=6, objective=None, without=()):
    return _problem(random, problems._counts(random, most), problems.numbers(random), objective, without)


def rounded(random, copies=9, objective=None, without=()):
    counts, top = [], random.choice([4, 12, 60])
    while sum(counts) < copies:
        counts.append(random.choice([1, 1, 1, 2, 3]))
    return _problem(random, counts, lambda: random.randint(1, top), objective, without, 0.25)


def small(random):
    return rounded(random, 5)


def teams(random):
    return rounded(random, 7, random.choice(["spread", "spread", "makespan"]), ("setups", "group"))


def knapsacks(random, copies=8):
    """Generalized assignment, on machines that are nearly full. The limit is a deadline or a resource."""
    names, top, jobs = "ABCD"[: random.randint(2, 3)], random.choice([6, 30, 10**7]), []
    draw = random.choice([lambda: random.randint(0, 9), problems.numbers(random)])
    resource, optional = random.random() < 0.2, random.choice([0, 0, 0.3])
    while sum(job.count for job in jobs) < copies:
        times = {name: random.randint(1, top) for name in names if name == "A" or random.random() < 0.9}
        costs = {name: draw() + 9 * (top - time) // top for name, time in times.items()}
        fields = {"needs": {"memory": times["A"]}} if resource else {}
        fields |= {"penalty": 9 + draw()} if random.random() < optional else {}
        jobs.append(Job(f"j{len(jobs)}", times, count=random.choice([1, 1, 1, 1, 2]), costs=costs, **fields))
    units = [random.choice([1, 1, 1, 2]) for _ in names]
    mean = sum(job.time["A"] * job.count for job in jobs) // sum(units)
    rooms = [mean * random.randint(8, 13) // 10 + resource for _ in names]
    limits = [{"capacity": {"memory": room}} if resource else {"deadline": room} for room in rooms]
    kinds = [Machine(name, count, **own) for name, count, own in zip(names, units, limits, strict=True)]
    return Balancing(jobs, kinds, objective="cost")


def equal_times(random, most=7):
    """Least-cost flows, with the copies of some jobs kept apart."""
    time = random.randint(0, 3)
    problem = _problem(
        random, problems._counts(random, most), lambda: time, "cost", ("needs", "setups", "group", "apart"), 0.6
    )
    jobs = [job.changed(apart=[job.name] * (random.random() < 0.3)) for job in problem.jobs]
    limits = {name: getattr(problem, name) for name in ("deadline", "max_jobs_per_machine", "min_jobs_per_machine")}
    return Balancing(jobs, problem.machines, objective="cost", **limits)


def _machine(problem, kind, held):
    """The cost, the finish and the totals to be evened out. None if these copies may not share the machine."""
    jobs = [job for job, copies in zip(problem.jobs, held, strict=True) for _ in range(copies)]
    times = [job.time.get(kind.name) if isinstance(job.time, dict) else job.time for job in jobs]
    cap = len(jobs) if problem.max_jobs_per_machine is None else problem.max_jobs_per_machine
    if None in times or not problem.min_jobs_per_machine <= len(jobs) <= cap:
        return None
    if any(b.name in a.apart for at, a in enumerate(jobs) for b in jobs[:at] + jobs[at + 1 :]):
        return None
    limits = {**problem.capacity, **kind.capacity}
    totals = {name: sum(job.needs.get(name, 0) for job in jobs) for name in [*limits, *problem.even]}
    table = (problem.setups if kind.setups is None else kind.setups) or {}
    end = (
        kind.ready + Fraction(sum(times), kind.speed) + sum(table.get(f, 0) for f in {j.family or j.name for j in jobs})
    )
    deadline = problem.deadline if kind.deadline is None else kind.deadline
    if any(totals[name] > most for name, most in limits.items()) or (jobs and deadline is not None and end > deadline):
        return None
    moves = [1 if job.move_cost is None else job.move_cost for job in jobs if job.now not in (None, kind.name)]
    return sum(job.costs.get(kind.name, 0) for job in jobs) + sum(moves), end, *(totals[name] for name in problem.even)


def optimum(problem):
    """Every way to fill one machine after another. A state is what is left, and the groups that have a machine."""
    machines = [kind for kind in problem.machines for _ in range(kind.count)]
    measured, jobs = cache(lambda kind, held: _machine(problem, kind, held)), problem.jobs
    states = {(tuple(job.count for job in jobs), frozenset()): {(0, (), ())}}
    for at, kind in enumerate(machines, 1):
        following = {}
        for (left, closed), summaries in states.items():
            choices = [
                [0] if job.group in closed else [n] if at == len(machines) and job.penalty is None else range(n + 1)
                for job, n in zip(jobs, left, strict=True)
            ]
            for held in product(*choices):
                if (numbers := measured(kind, held)) is not None:
                    groups = {job.group for job, n in zip(jobs, held, strict=True) if n} - {None}
                    state = tuple(a - b for a, b in zip(left, held, strict=True)), closed | groups
                    following.setdefault(state, set()).update(_extended(problem, summaries, *numbers))
        states = following
    values = []
    for (left, _), summaries in states.items():
        if all(job.penalty is not None for job, n in zip(jobs, left, strict=True) if n):
            penalties = sum(job.penalty * n for job, n in zip(jobs, left, strict=True) if n)
            values += [_value(problem, *summary) + penalties for summary in summaries]
    return min(values, default=None)


def _extended(problem, summaries, cost, *own):
    """A summary is the cost so far, and the lowest and highest of each measure."""
    if problem.objective == "cost":
        return [(min(summaries)[0] + cost, (), ())]
    if problem.objective == "makespan":
        return [(0, (), max(min(summaries)[2], own))]
    return [(0, tuple(map(min, low or own, own)), tuple(map(max, high or own, own))) for _, low, high in summaries]


def _value(problem, cost, lows, highs):
    if problem.objective != "spread":
        return cost if problem.objective == "cost" else highs[0]
    return sum(w * (high - low) for w, low, high in zip([1, *problem.even.values()], lows, highs, strict=True))
