"""Random balancings under the rules of assignment. A function's keywords are its family's options."""

from random import Random

from fptsched.model.jobs import Job, Machine
from fptsched.model.limits import check_pairs
from fptsched.model.problems import Balancing


def _names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{at + 1}" for at in range(max(1, count))]


def assignment(random: Random, jobs: int = 100, machines: int = 10, high: int = 25, correlated: int = 0) -> Balancing:
    """least cost under deadlines; if correlated, a job is cheap where it is slow"""
    check_pairs(jobs, machines)
    names, listed, totals = _names("m", machines), [], [0] * max(1, machines)
    for job in _names("j", jobs):
        times = [random.randint(1 + high // 5, 1 + high) for _ in names]
        costs = [high + 11 - time + random.randint(-10, 10) if correlated else random.randint(10, 50) for time in times]
        listed.append(Job(job, dict(zip(names, times, strict=True)), costs=dict(zip(names, costs, strict=True))))
        totals = [total + time for total, time in zip(totals, times, strict=True)]
    deadlines = [max(1 + high, 4 * total // (5 * len(names))) for total in totals]
    kinds = [Machine(name, deadline=deadline) for name, deadline in zip(names, deadlines, strict=True)]
    return Balancing(listed, kinds, objective="cost")


def reviews(random: Random, jobs: int = 200, machines: int = 60, copies: int = 3) -> Balancing:
    """papers that each need several reviewers, who bid for them and take nearly the same number"""
    check_pairs(jobs, machines)
    names, copies = _names("r", machines), max(1, min(copies, machines))
    papers = [
        Job(paper, 1, copies, apart=[paper], costs={name: -random.choice([0, 0, 0, 1, 2, 5]) for name in names})
        for paper in _names("p", jobs)
    ]
    share = len(papers) * copies // len(names)
    kinds = [Machine(name) for name in names]
    return Balancing(papers, kinds, objective="cost", min_jobs_per_machine=share, max_jobs_per_machine=share + 1)


def rebalancing(random: Random, jobs: int = 100, machines: int = 8, within: int = 2) -> Balancing:
    """the fewest moves that bring shards within so many per cent of the mean"""
    names = _names("h", machines)
    sizes = [1 + int(random.lognormvariate(4, 0.75)) for _ in _names("s", jobs)]
    shards = [Job(f"s{at + 1}", size, now=random.choice(names)) for at, size in enumerate(sizes)]
    deadline = max(*sizes, -(-sum(sizes) * (100 + within) // (100 * len(names))))
    return Balancing(shards, [Machine(name) for name in names], objective="cost", deadline=deadline)


def teams(random: Random, machines: int = 6, size: int = 4) -> Balancing:
    """teams of one size, even in skill, years and leads"""
    check_pairs(machines * size, 10)
    people = [
        Job(name, random.randint(40, 99), needs={"years": random.randint(0, 12), "lead": int(random.random() < 0.25)})
        for name in _names("p", max(1, machines) * max(1, size))
    ]
    even, size = {"years": 3, "lead": 20}, max(1, size)
    return Balancing(
        people, max(1, machines), max_jobs_per_machine=size, objective="spread", even=even, min_jobs_per_machine=size
    )
