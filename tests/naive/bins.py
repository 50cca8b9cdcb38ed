"""Random balancings and packings under any mix of rules, and a reference that shares nothing with the package."""

from fractions import Fraction
from functools import cache

from fptsched import Balancing, Job, Machine, Packing
from tests.naive import problems
from tests.naive.realistic import Clock


def _problem(random, counts, draw, in_order=False):
    uses = {
        name: random.random() < 0.35 for name in ("needs", "apart", "setups", "order", "group", "times", "kerf", "cap")
    }
    packing, names, listed = random.random() < 0.55, "ABC"[: random.randint(1, 3)], random.random() < 0.6
    jobs = [{"name": f"j{at}", "time": draw(), "count": count} for at, count in enumerate(counts)]
    longest, dense = max([job["time"] for job in jobs], default=0), random.choice([0.1, 0.3])
    families = sorted({job.setdefault("family", random.choice([*"xy", None])) or job["name"] for job in jobs})

    def own(chance):
        setups = {family: draw() for family in families if random.random() < 0.8}
        capacity = {"memory": random.randint(5, 12), "cores": Fraction(random.randint(6, 12), 2)}
        return {
            "setups": setups if uses["setups"] and random.random() < chance else None,
            "capacity": capacity if uses["needs"] and random.random() < chance else None,
        }

    for job in jobs:
        job["needs"] = {"memory": random.randint(0, 6), "cores": random.randint(0, 3)} if uses["needs"] else None
        job["apart"] = [other["name"] for other in jobs if uses["apart"] and random.random() < dense / 2]
        job["group"] = random.choice(["g", "h", None, None, None, None]) if uses["group"] else None
        if uses["times"] and listed:
            job["time"] = {name: draw() for name in names[1:] if random.random() < 0.8} | {"A": job["time"]}
    rules = own(1) | {"in_order": in_order or (uses["order"] and random.random() < 0.7)}
    rules["max_jobs_per_machine"] = random.randint(1, 4) if uses["cap"] and random.random() < 0.5 else None
    jobs = [Job(**job) for job in jobs]
    if not packing:
        kinds = [
            Machine(
                name,
                random.randint(1, 2),
                random.choice([1, 1, Fraction(3, 2)]),
                random.choice([0, 0, draw()]),
                **own(0.3),
            )
            for name in names
        ]
        return Balancing(jobs, kinds if listed else random.randint(2, 4), **rules)
    rules["kerf"] = Fraction(draw(), random.choice([1, 8])) * uses["kerf"]
    if not listed:
        return Packing(jobs, longest + draw(2), **rules)
    stock = [
        Machine(
            name,
            random.choice([None, None, 1, 2, 4]),
            deadline=longest * (name != "B") + draw(2),
            price=random.choice([None, random.randint(0, 9), Fraction(random.randint(10, 30), 10)]),
            **own(0.3),
        )
        for name in names
    ]
    return Packing(jobs, machines=stock, **rules)


def awkward(random, most=6):
    return _problem(random, problems._counts(random, most), problems.numbers(random))


def in_order(random):
    return _problem(random, problems._counts(random, 8), problems.numbers(random), in_order=True)


def rounded(random, copies=10):
    clock, counts = Clock(random, (6, 12, 40)), []
    while sum(counts) < copies:
        counts.append(random.choice([1, 1, 1, 2, 3]))
    return _problem(random, counts, lambda scale=1: sum(clock.time() for _ in range(scale)) + (random.random() < 0.1))


def purchase(random, copies=9):
    """Pieces or services, and three to five kinds of stock with prices that are close, fine or far apart."""
    grain, counts, resources = random.choice([1, 1, 10**6, 10**20]), [], random.choice([(), ("cores", "memory")])
    while sum(counts) < copies:
        counts.append(random.choice([1, 1, 2, 3]))

    def size(low, high):
        return random.randint(low * grain, high * grain)

    jobs = [
        Job(
            f"j{at}",
            0 if resources else size(2, 9),
            count,
            needs={name: size(1, 8) for name in resources},
            apart=[f"j{random.choice([at, at, 0])}"] * (random.random() < 0.2),
        )
        for at, count in enumerate(counts)
    ]
    stock, are_far = [], random.random() < 0.2
    for at in range(random.randint(3, 5)):
        length, count = size(9 if at == 0 else 5, 20), random.choice([None, 1, 1, 2]) if at else None
        price = 10 ** random.randint(0, 20) if are_far else length * random.randint(9, 11)
        capacity = {name: length + size(0, 4) for name in resources}
        is_free = count == 1 and random.random() < 0.3
        stock.append(Machine(f"k{at}", count, deadline=length, price=0 if is_free else price, capacity=capacity))
    return Packing(jobs, machines=stock)


def _finish(problem, kind, held):
    """None if these copies may not share the machine."""
    jobs, table = [job for job, copies in zip(problem.jobs, held, strict=True) for _ in range(copies)], kind.setups
    times = [job.time.get(kind.name) if isinstance(job.time, dict) else job.time for job in jobs]
    groups, limit = {job.group for job in jobs} - {None}, problem.max_jobs_per_machine
    if None in times or (limit is not None and len(jobs) > limit):
        return None
    if any(job.group in groups and copies < job.count for job, copies in zip(problem.jobs, held, strict=True)):
        return None
    if any(b.name in a.apart for at, a in enumerate(jobs) for b in jobs[:at] + jobs[at + 1 :]):
        return None
    if any(
        sum(job.needs.get(name, 0) for job in jobs) > most
        for name, most in {**problem.capacity, **kind.capacity}.items()
    ):
        return None
    table = (problem.setups if table is None else table) or {}
    extra = sum(table.get(family, 0) for family in {job.family or job.name for job in jobs})
    end = kind.ready + Fraction(sum(times), kind.speed) + extra + getattr(problem, "kerf", 0) * (len(jobs) - 1)
    return None if kind.deadline is not None and end > kind.deadline else end


def _parts(left, in_order):
    """What the next machine may hold. Unless the order counts, it holds one of the first job that is left."""
    first = next(at for at, copies in enumerate(left) if copies)
    if in_order:
        rows = range(first, len(left))
        return [(*left[:at], n, *[0] * (len(left) - at - 1)) for at in rows for n in range(1, left[at] + 1)]
    parts = [()]
    for at, copies in enumerate(left):
        parts = [(*part, n) for part in parts for n in range(at == first, copies + 1)]
    return parts


def optimum(problem):
    """Every way to fill one machine after another."""
    packing = problem.kind == "packing"
    kinds = problem.machines or [Machine("machine", deadline=problem.deadline, price=1)]
    finish = cache(lambda at, held: _finish(problem, kinds[at], held))

    @cache
    def best(left, spare):
        if not any(left):
            return 0 if packing else max(kind.ready for kind in kinds)
        values = []
        for held in _parts(left, problem.in_order):
            for at, kind in enumerate(kinds):
                if spare[at] != 0 and (end := finish(at, held)) is not None:
                    before = (0,) * at if problem.in_order and not packing else spare[:at]
                    stock = (*before, spare[at] and spare[at] - 1, *spare[at + 1 :])
                    if (rest := best(tuple(a - b for a, b in zip(left, held, strict=True)), stock)) is not None:
                        values.append(
                            rest + (kind.deadline if kind.price is None else kind.price) if packing else max(rest, end)
                        )
        return min(values, default=None)

    return best(tuple(job.count for job in problem.jobs), tuple(kind.count for kind in kinds))
