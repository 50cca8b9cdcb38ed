"""Random balancings and packings under the further rules. A function's keywords are its family's options."""

from fractions import Fraction
from random import Random

from fptsched.model.jobs import Job, Machine
from fptsched.model.problems import Balancing, Packing


def stock(
    random: Random, lengths: int = 30, copies: int = 50, kinds: int = 3, high: int = 3_000, kerf: int = 3
) -> Packing:
    """cuts from bars of several lengths, of which the longer are cheaper by the metre"""
    sizes = [2 * high - at * high // max(1, kinds) for at in range(kinds)]
    bars = [Machine(f"bar{at + 1}", deadline=size, price=(size + high // 5) // 10) for at, size in enumerate(sizes)]
    cuts = [
        Job(f"j{at + 1}", random.randint(1 + high // 10, high), random.randint(1, max(1, copies)))
        for at in range(lengths)
    ]
    return Packing(cuts, machines=bars, kerf=kerf)


def hosts(random: Random, services: int = 50, copies: int = 6, kinds: int = 5) -> Packing:
    """services that need cores and memory, some with copies kept apart, on priced sizes of host"""
    shapes = [(8 << (at + 1) // 3, (8, 2, 4)[at % 3]) for at in range(max(1, kinds))]  # cores, and memory for each
    offered = [
        Machine(
            f"host{at + 1}",
            deadline=1,
            price=cores * (random.randint(32, 36) + 4 * memory),
            capacity={"cores": cores - 1, "memory": cores * memory - 2},
        )
        for at, (cores, memory) in enumerate(shapes)
    ]
    listed = []
    for name in (f"j{at + 1}" for at in range(services)):
        cores = Fraction(1 << random.randint(0, 4), 4)
        needs, apart = {"cores": cores, "memory": cores * (1 << random.randint(0, 3))}, [name] * (random.random() < 0.3)
        listed.append(Job(name, 0, random.randint(1, max(1, copies)), needs=needs, apart=apart))
    return Packing(listed, machines=offered)


def vectors(random: Random, jobs: int = 60, resources: int = 2, low: int = 100, high: int = 600) -> Packing:
    """jobs that also need so many resources, on machines that have 1,000 of each"""
    names = [f"r{at + 1}" for at in range(resources)]
    listed = [
        Job(f"j{at + 1}", random.randint(low, high), needs={name: random.randint(low, high) for name in names})
        for at in range(jobs)
    ]
    return Packing(listed, 1_000, capacity=dict.fromkeys(names, 1_000))


def conflicts(random: Random, jobs: int = 120, links: int = 10, low: int = 20, high: int = 100) -> Packing:
    """each job is apart from so many links among the others, on machines of 150"""
    names = [f"j{at + 1}" for at in range(jobs)]
    return Packing(
        [Job(name, random.randint(low, high), apart=random.sample(names, min(jobs, links))) for name in names], 150
    )


def fixtures(
    random: Random, jobs: int = 5_000, machines: int = 16, families: int = 200, high: int = 2_000
) -> Balancing:
    """tests in families of very unequal size, each with a set-up that a machine pays once"""
    names = [f"f{at + 1}" for at in range(max(1, families))]
    chosen = random.choices(names, [1 / (at + 1) for at in range(len(names))], k=jobs)
    tests = [Job(f"j{at + 1}", 1 + int(high * random.random() ** 4), family=name) for at, name in enumerate(chosen)]
    return Balancing(tests, machines, setups={name: random.randint(1, 2 * high) for name in sorted(set(chosen))})


def stages(random: Random, jobs: int = 100, machines: int = 8, high: int = 1_000) -> Balancing:
    """rows that keep their order"""
    return Balancing([random.randint(1, high) for _ in range(jobs)], machines, in_order=True)
