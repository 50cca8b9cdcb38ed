"""Random shops as they are met in practice. A function's keywords are its family's options."""

from random import Random
from typing import Any

from fptsched.model.jobs import Job, Machine
from fptsched.model.problems import Sequencing

_DAY = 1_440  # minutes
_DAYS = ([(360, 840)], [(420, 720), (750, 960)], [(360, 840), (870, 1_320)])  # one shift, one with lunch, and two


def _work_centre(random: Random, name: str, families: list[str]) -> Machine:
    hours = random.choice(_DAYS)
    week = [(day * _DAY + opens, day * _DAY + closes) for day in range(5) for opens, closes in hours]
    setups = {family: random.choice((10, 15, 30, 45)) for family in families}
    shifts = {"every": 7 * _DAY, "open": week}
    return Machine(name, count=random.randint(1, 3), shifts=shifts, setups=setups or None)


def _times(random: Random, centre: str, centres: list[str], size: float) -> dict[str, int]:
    """On its own work centre, and now and then more slowly on another."""
    time = 5 * max(2, round(size * random.lognormvariate(0, 0.6) / 5))
    others = {random.choice(centres): 5 * round(time * 1.45 / 5)} if random.random() < 0.15 else {}
    return others | {centre: time}


def real_shop(random: Random, jobs: int = 300, families: int = 6, high: int = 100, operators: int = 0) -> Sequencing:
    """weighted tardiness of orders of 3 to 7 steps of about `high` minutes, with shifts, set-ups and other machines"""
    names = [f"f{index}" for index in range(1, families + 1)]
    centres = [f"wc{index}" for index in range(1, max(4, round(0.55 * jobs**0.5)) + 1)]
    days = 1 + jobs * high // (400 * len(centres)) * 7 // 5
    listed: list[Job] = []
    while len(listed) < jobs:
        order, size = f"o{len(listed) + 1}", high * random.lognormvariate(0, 0.4)
        route = random.sample(centres, min(random.randint(3, 7), len(centres), jobs - len(listed)))
        shared: dict[str, Any] = {"family": random.choice(names) if names else None}
        last: dict[str, Any] = {"weight": random.choice((1, 1, 2, 4)), "due": random.randint(1, days) * _DAY}
        for step, centre in enumerate(route, 1):
            own = shared | (last if step == len(route) else {"weight": 0})
            own["needs"] = {"operators": 1} if operators and random.random() < 0.5 else None
            after = [f"{order}.{step - 1}"] * (step > 1)
            listed.append(Job(f"{order}.{step}", _times(random, centre, centres, size), after=after, **own))
    used = sorted({job.family for job in listed if job.family})
    machines = [_work_centre(random, name, used) for name in centres]
    return Sequencing(listed, "tardiness", machines=machines, resources={"operators": operators} if operators else None)
