"""Small random problems that use every option, full of ties, zeros, fractions and awkward magnitudes."""

from fractions import Fraction

from fptsched import Balancing, Job, Machine, Packing, Selection, Sequencing

EDGES = [2**31, 2**53, 2**63]


def numbers(random):
    """A way to draw non-negative numbers, where `draw(3)` is on three times the scale."""
    style = random.choice(["ties", "ties", "small", "small", "small", "medium", "fractions", "edge", "wide"])
    edge = random.choice(EDGES)

    def draw(scale=1):
        if style == "edge":
            return max(0, random.randint(0, 3 * scale) * edge // 2 + random.randint(-3, 3))
        if style == "fractions":
            return Fraction(random.randint(0, 12 * scale), random.choice([1, 2, 3, 10]))
        return random.randint(0, scale * {"ties": 3, "small": 15, "medium": 1000, "wide": edge}[style])

    return draw


def _counts(random, most):
    left, counts = random.randint(max(0, most - 3), most) if random.random() < 0.9 else random.randint(0, 2), []
    while left:
        counts.append(min(left, random.choice([1, 1, 1, 1, 2, 3])))
        left -= counts[-1]
    return counts


def _sometimes(random, chance):
    """A switch for the whole problem and, while it is on, a coin for each job."""
    share = random.choice([0.4, 0.8, 1]) if random.random() < chance else 0
    return lambda value: value if random.random() < share else None


def balancing(random, most=8):
    draw, group = numbers(random), _sometimes(random, 0.25)
    style = random.choice(["identical", "identical", "speeds", "unrelated"])
    machines = [Machine("machine", random.randint(1, 4))]
    if style != "identical":
        machines = [
            Machine(name, random.randint(1, 2), random.choice([1, 1, 2, Fraction(3, 2)]), random.choice([0, 0, draw()]))
            for name in "ABC"[: random.randint(1, 3)]
        ]
        most -= len(machines) - 1
    jobs = []
    for index, count in enumerate(_counts(random, most)):
        time = {m.name: draw() for m in machines if random.random() < 0.9} if style == "unrelated" else draw()
        jobs.append(Job(f"j{index}", time, count, group=group(random.choice(["x", "y", None, None]))))
    return Balancing(jobs, machines, max_jobs_per_machine=random.choice([None, None, random.randint(1, 5)]))


def packing(random, most=7):
    draw, group = numbers(random), _sometimes(random, 0.25)
    jobs = [
        Job(f"j{i}", draw(), n, group=group(random.choice(["x", "y", None, None])))
        for i, n in enumerate(_counts(random, most))
    ]
    deadline = draw() + max([job.time for job in jobs] + [0]) * (random.random() < 0.9)
    return Packing(jobs, deadline, max_jobs_per_machine=random.choice([None, None, random.randint(0, 4)]))


def _curve(random, time, money, sign, functions):
    """Steps, or a Python function, that rise for a cost (sign 1) and fall for a profit."""
    if functions and random.random() < 0.4:
        level, rate, knee = money(3), money(), time(3)
        return random.choice(
            [
                lambda end: level + sign * rate * max(0, end - knee) ** 2,
                lambda end: level - sign * Fraction(rate) / (1 + end),
                lambda end: 9.5 + sign * float(min(end, 40)) ** 0.5,
            ]
        )
    ends = sorted({time(5) for _ in range(random.randint(1, 3))}) + [None] * random.randint(0, 1)
    return list(zip(ends, sorted((money(3) - money() for _ in ends), reverse=sign < 0), strict=True))


def _timed(random, most):
    time, money, weights = numbers(random), numbers(random), numbers(random)
    release, deadline, weight = (_sometimes(random, chance) for chance in (0.6, 0.3, 0.8))
    floor = random.choice([0, 1, 1])
    fields = [
        {"name": f"j{index}", "time": time() + floor, "count": count, "release": release(time(2)), "due": time(3)}
        | {"deadline": deadline(time(6) + time()), "weight": weight(weights())}
        for index, count in enumerate(_counts(random, most))
    ]
    return fields, time, money


def sequencing(random, most=6, functions=True):
    jobs, time, money = _timed(random, most)
    penalty, cost = _sometimes(random, 0.7), _sometimes(random, 0.25)
    for job in jobs:
        job |= {
            "penalty": penalty(money(random.choice([1, 20]))),
            "cost": cost(_curve(random, time, money, 1, functions)),
        }
    limits = {name: random.choice([None, None, random.randint(0, most)]) for name in ("max_rejected", "max_scheduled")}
    objective = random.choice(["completion", "flow", "tardiness", "tardiness", "late"])
    return Sequencing(jobs, objective, preemptive=random.random() < 0.4, **limits)


def rejection(random, most=6):
    time, weight, penalty = numbers(random), numbers(random), _sometimes(random, 1)
    tied, jobs = random.random() < 0.3, []
    for index, count in enumerate(_counts(random, most)):
        length = time()
        price = time(4) * (length if tied else weight())
        jobs.append(Job(f"j{index}", length, count, weight=length if tied else weight(), penalty=penalty(price)))
    limits = {name: random.choice([None, None, random.randint(0, most)]) for name in ("max_rejected", "max_scheduled")}
    return Sequencing(jobs, **limits)


def selection(random, most=6, functions=True):
    jobs, time, money = _timed(random, most)
    stepped = _sometimes(random, 0.4)
    for job in jobs:
        job["profit"] = stepped(_curve(random, time, money, -1, functions)) or money(8)
    return Selection(jobs, random.choice([None, random.randint(0, most), 3]), preemptive=random.random() < 0.4)


MAKERS = [balancing, packing, sequencing, rejection, selection]
