"""Any problem, made extreme: with real magnitudes in every field at once, or degenerate."""

from fractions import Fraction
from functools import partial

from fptsched import Machine
from tests.naive.relations import changed

NOW = 1_798_000_000  # as a timestamp


def _scale(random):
    """A function that stretches a number and roughens it: to bytes, microseconds, floats, or the edge of 64 bits."""
    style = random.choice(["same", "bytes", "microseconds", "floats", "edge", "edge", "edge", "vast"])
    factor = {"bytes": 2**30, "microseconds": 10**6, "edge": 2 ** random.randint(8, 62), "vast": 10**320}.get(style, 1)
    noise = random.choice([0, 3, factor // 4])

    def scaled(number):
        if not number:
            return number
        if style == "floats" and number < 10**200:
            return Fraction(str(float(number) * random.choice([1, random.uniform(1, 1.1)])))
        return number * factor + random.randint(0, noise)

    return scaled


def _each(scale, table):
    if isinstance(table, dict):
        return {name: _each(scale, own) for name, own in table.items()}
    return scale(table)


def _signed(scale, number):
    return number if not number else scale(number) if number > 0 else -scale(-number)


def _retimed(job, change):
    """With the time of each of its modes changed."""
    if job.modes:
        return job.changed(modes=[{**mode, "time": change(mode.time)} for mode in job.modes])
    return job.changed(time=change(job.time))


def magnified(random, problem):
    time, money, weight, amount = (_scale(random) for _ in range(4))
    origin = random.choice([0, 0, 0, NOW, NOW * 10**3, NOW * 10**9]) * (problem.kind in ("sequencing", "selection"))

    def moment(number):
        return None if number is None else origin + time(number)

    def curve(own):
        if not isinstance(own, tuple):
            return None if own is None else 5 if callable(own) and problem.kind == "selection" else _plain(own)
        ends = sorted({moment(until) for until, _ in own if until is not None}) + [None] * (own[-1][0] is None)
        levels = sorted((money(level) for _, level in own), reverse=problem.kind == "selection")
        return list(zip(ends, levels, strict=False))

    def _plain(own):
        return None if callable(own) else money(own)

    def spans(own):
        return [sorted(map(moment, span)) for span in own]

    def link(own):
        lags = {name: _signed(time, getattr(own, name)) for name in ("lag", "max_lag")}
        return dict(own) | (lags if None in lags.values() else dict(zip(lags, sorted(lags.values()), strict=True)))

    def shifts(own):
        """Exactly to scale, or several would repeat together only after ages."""
        return {"every": own.every * stretch, "open": [(begin * stretch, end * stretch) for begin, end in own.open]}

    def resource(own):
        return mapped(own) if isinstance(own, dict) else amount(own)

    stretch = time(1)
    scales = dict.fromkeys(["time", "setups", "setup", "kerf"], time)
    scales |= dict.fromkeys(["needs", "capacity", "amount", "uses", "supplies"], amount)
    scales |= {
        "penalty": money,
        "price": money,
        "move_cost": money,
        "even": weight,
        "early_weight": weight,
        "setup_weight": weight,
    }
    maps = {name: lambda own, scale=scale: _each(scale, own) for name, scale in scales.items()}
    maps |= dict.fromkeys(["release", "due", "deadline", "ready", "start"], moment) | {"cost": curve, "profit": curve}
    maps |= {"off": spans, "windows": spans, "shifts": shifts, "links": lambda own: [*map(link, own)]}
    maps["costs"] = lambda own: {name: _signed(money, cost) for name, cost in own.items()}
    maps["modes"] = lambda own: [*map(mapped, own)]
    maps["resources"] = lambda own: {name: resource(each) for name, each in own.items()}
    maps["weight"] = lambda own: (
        own if getattr(problem, "objective", "") in ("makespan", "max-tardiness") else weight(own)
    )

    def mapped(fields):
        return {name: maps[name](own) for name, own in fields.items() if name in maps and own is not None}

    start = {"release": 0} if origin else {}
    jobs = [job.changed(**mapped(start | vars(job))) for job in problem.jobs]
    machines = problem.machines and [Machine(**own.given() | mapped(own.given())) for own in problem.machines]
    return changed(problem, jobs=jobs, machines=machines, **mapped(vars(problem)))


def degenerate(random, problem):
    """With jobs of no length, twin kinds, a kind that can run nothing, or more machines than jobs."""
    share = random.choice([0, 0.3, 0.3, 1])
    jobs = [
        _retimed(job, partial(_each, lambda time: time * (random.random() < 0.2))) if random.random() < share else job
        for job in problem.jobs
    ]
    if not problem.machines or getattr(problem, "preemptive", False):
        return changed(problem, jobs=jobs)
    machines, varies = list(problem.machines), random.random() < 0.4
    if varies:
        names = [machine.name for machine in machines]
        jobs = [
            _retimed(job, lambda time: time if isinstance(time, dict) else dict.fromkeys(names, time)) for job in jobs
        ]
    if random.random() < 0.6:
        own = random.choice(machines)
        twins = [Machine(**own.given() | {"name": f"twin{at}"}) for at in range(random.randint(1, 2))]
        machines += twins

        def with_twins(time):
            return time | {twin.name: time.get(own.name) for twin in twins} if isinstance(time, dict) else time

        jobs = [_retimed(job, with_twins) for job in jobs]
    if varies:
        machines.insert(random.randint(0, len(machines)), Machine(**machines[0].given() | {"name": "idle"}))
    if random.random() < 0.3:
        machines[0] = Machine(**machines[0].given() | {"count": sum(job.count for job in jobs) + 1})
    return changed(problem, jobs=jobs, machines=machines)
