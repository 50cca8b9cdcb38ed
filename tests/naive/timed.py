"""Random shops under any mix of rules, and two references for them that share nothing with the package."""

from fractions import Fraction
from functools import cache
from itertools import product

from fptsched import Job, Machine, Selection, Sequencing
from tests.naive import problems
from tests.naive.optimum import cost_at
from tests.naive.realistic import Clock

BOTTLENECKS = ("makespan", "max-tardiness")
ONE_WITH_SETUPS = {"machines": 1, "kinds": False, "setups": True}


def _setups(random, draw, families):
    if random.random() < 0.4:
        return {family: draw() for family in families if random.random() < 0.8}
    rows = [row for row in [*families, "start"] if random.random() < 0.9]
    return {row: {family: draw() for family in families if random.random() < 0.8} for row in rows}


def _off(random, draw):
    return [
        (begin, begin + draw() + random.choice([0, 1, 1])) for begin in (draw(4) for _ in range(random.randint(1, 3)))
    ]


def _machines(random, draw, uses, families):
    if not uses["kinds"]:
        return uses.get("machines") or random.choice([None, 1, 2, 2, 3])
    return [
        Machine(
            name,
            random.choice([1, 1, 2]),
            random.choice([1, 1, 1, 2, Fraction(3, 2)]),
            random.choice([0, 0, draw()]),
            setups=_setups(random, draw, families) if uses["setups"] and random.random() < 0.4 else None,
            off=_off(random, draw) if uses["off"] and random.random() < 0.4 else None,
        )
        for name in "AB"[: random.choice([1, 2, 2, 2])]
    ]


def _problem(random, jobs, draw, uses, objective, most):
    names = random.choice([[*"xyz", None], [*"xy"], [None]])
    families = sorted({job.setdefault("family", random.choice(names)) or job["name"] for job in jobs})
    rules = {"machines": _machines(random, draw, uses, families), "early_setups": random.random() < 0.6}
    rules |= {"setups": _setups(random, draw, families)} if uses["setups"] else {}
    rules |= {"off": _off(random, draw)} if uses["off"] else {}
    rules |= {"resources": {"crew": random.randint(2, 4), "oven": Fraction(3, 2)}} if uses["needs"] else {}
    unrelated, tight = uses["kinds"] and random.random() < 0.6, random.choice([0.15, 0.4])
    for at, job in enumerate(jobs):
        if unrelated:
            job["time"] = {m.name: draw() + 1 for m in rules["machines"][1:] if random.random() < 0.8} | {
                "A": job["time"]
            }
        job["after"] = [other["name"] for other in jobs[:at] if uses["after"] and random.random() < tight]
        job["pausable"] = not uses["rigid"] or random.random() < 0.5
        if uses["needs"]:
            job["needs"] = {"crew": random.choice([0, 1, 1, 2, 2, 3]), "oven": random.choice([0, 0, 1, Fraction(1, 2)])}
        if objective in BOTTLENECKS:
            job |= {"weight": None, "cost": None}
    limits = {
        name: random.choice([None] * 4 + [most and random.randint(0, most)])
        for name in ("max_rejected", "max_scheduled")
    }
    if objective is None:
        return Selection(random.sample(jobs, len(jobs)), limits["max_scheduled"], **rules)
    return Sequencing(random.sample(jobs, len(jobs)), objective, **limits, **rules)


def _uses(random, **never):
    names = ["kinds", "setups", "off", "needs", "after", "rigid"]
    return {name: random.random() < 0.4 for name in names} | never


def shop(random, most=5, functions=True, uses=None):
    """Full of ties, zeros, fractions and awkward magnitudes."""
    jobs, time, money = problems._timed(random, most)
    objective = random.choice(["completion", "flow", "tardiness", "late", *BOTTLENECKS, "makespan", None])
    penalty, curve = problems._sometimes(random, 0.4), problems._sometimes(random, 0.2)
    for job in jobs:
        own = curve(problems._curve(random, time, money, 1 if objective else -1, functions))
        job |= {"penalty": penalty(money(9)), "cost": own} if objective else {"profit": own or money(8)}
    return _problem(random, jobs, time, uses or _uses(random), objective, most)


def _some(random, names, machines):
    uses = {name: name in names and random.random() < 0.7 for name in _uses(random)}
    return uses | {"machines": machines}


def only(*names, machines=None):
    """A maker of shops that use none but these rules."""
    return lambda random: shop(random, functions=False, uses=_some(random, names, machines))


def bottleneck(*names, machines=None):
    def make(random):
        jobs, time, _ = problems._timed(random, 5)
        jobs = [job | {"deadline": None} for job in jobs]
        return _problem(random, jobs, time, _some(random, names, machines), random.choice(BOTTLENECKS), None)

    return make


def all_accepted(random, copies=None):
    """A sum of costs, or now and then a bottleneck, on jobs that all run and that wait for each other."""
    clock, objective = (
        Clock(random),
        random.choice(["completion", "flow", "tardiness", "tardiness", "late", *BOTTLENECKS]),
    )
    times, releases, jobs = clock.times(copies or random.randint(3, 5)), random.random() < 0.4, []
    for at, time in enumerate(times):
        release = clock.moment(times, 0.3) * releases
        dates = {"release": release, "due": release + clock.moment(times, 0.5), "weight": random.randint(0, 4)}
        jobs.append({"name": f"j{at}", "time": time, **dates})
    uses = _uses(random, after=random.random() < 0.8)
    return _problem(
        random, jobs, lambda scale=1: scale * clock.time() // random.choice([1, 2, 4]), uses, objective, None
    )


def lines(random, copies=8, **fixed):
    """Machines that do not wait for each other, with round numbers and one odd value."""
    clock, objective = (
        Clock(random),
        random.choice(["completion", "flow", "tardiness", "tardiness", "late", "makespan", None]),
    )
    times, share = (
        clock.times(copies),
        {name: random.choice([0, 0, 0.3, 1]) for name in ("release", "deadline", "penalty")},
    )
    jobs = []
    while times[len(jobs) :] and (left := copies - sum(job["count"] for job in jobs)):
        time, has = times[len(jobs)], {name: random.random() < chance for name, chance in share.items()}
        release, weight = clock.moment(times, 0.5) * has["release"], random.randint(1, 5)
        job = {
            "name": f"j{len(jobs)}",
            "time": time,
            "count": min(left, random.choice([1] * 6 + [2])),
            "weight": weight,
        }
        job |= {"release": release, "due": release + clock.moment(times, 0.4)}
        job["deadline"] = job["due"] + 2 * time + clock.moment(times, 0.6) if has["deadline"] else None
        price = random.randint(1, 9) if objective == "late" else weight * clock.moment(times, 0.6)
        jobs.append(job | ({"penalty": price if has["penalty"] else None} if objective else {"profit": price}))
    uses = _uses(random, needs=False, after=False, off=random.random() < 0.2) | fixed
    return _problem(
        random, jobs, lambda scale=1: scale * clock.time() // random.choice([1, 1, 2]), uses, objective, copies
    )


def linked(random, copies=9, styles=("graph", "graph", "shop", "project", "one")):
    """Task graphs, job shops and projects, for methods to be compared with each other."""
    clock, style = Clock(random), random.choice(styles)
    density = random.choice([0, 0.1, 0.3] if style == "one" else [0.1, 0.2, 0.4])
    times, names, jobs = clock.times(copies), list("ABC"), []
    for at, time in enumerate(times):
        after = [job.name for job in jobs if random.random() < density]
        time *= random.random() < 0.93
        own = dict.fromkeys(random.sample(names, random.choice([1, 1, 2])), time) if style == "shop" else time
        needs = {"crew": random.randint(0, 4)} if style == "project" else None
        dates = {"release": clock.moment(times, 0.4) * (style == "one" or at == 3), "due": clock.moment(times)}
        jobs.append(Job(f"j{at}", own, after=after, needs=needs, **dates))
    machines = {"shop": names, "one": 1}.get(style, random.randint(2, 4))
    objective = random.choice(["makespan", "makespan", "max-tardiness", "tardiness" if style == "one" else "makespan"])
    return Sequencing(jobs, objective, machines=machines, resources={"crew": 5} if style == "project" else None)


def routed(random, orders=4, steps=3):
    """Job shops, open shops and flexible ones, some without waiting, with set-ups, off times or a shared crew."""
    style, longest = random.choice(["job", "job", "open", "flexible", "flexible", "no-wait"]), random.choice([3, 9, 99])
    names, extra, jobs = [f"m{at}" for at in range(steps)], random.choice([None, None, "setups", "off", "crew"]), []
    for order in range(orders):
        dates = {
            "release": random.choice([0, 0, random.randint(0, longest)]),
            "due": random.randint(0, steps * longest),
        }
        for step, name in enumerate(random.sample(names, steps)):
            others = random.sample(names, random.randint(0, 2) * (style == "flexible"))
            job = {"time": {own: random.randint(1, longest) for own in (name, *others)}, "family": random.choice("xyz")}
            job["needs"] = {f"order{order}": 1} if style == "open" else {}
            job["needs"] |= {"crew": random.randint(0, 3)} if extra == "crew" else {}
            if step and style == "no-wait":
                job["links"] = [{"to": jobs[-1].name, "max_lag": random.choice([0, 0, 0, 1]), "elapsed": True}]
            elif step and style != "open":
                job["after"] = [jobs[-1].name]
            jobs.append(Job(f"o{order}s{step}", pausable=random.random() < 0.7, **job, **dates))
    begins = [[random.randint(0, orders * longest) for _ in range(2 * (extra == "off"))] for _ in names]
    machines = [
        Machine(name, random.choice([1] * 7 + [2]), off=[(begin, begin + longest) for begin in own])
        for name, own in zip(names, begins, strict=True)
    ]
    setups = (
        {family: random.randint(0, longest) for family in sorted({job.family for job in jobs})}
        if extra == "setups"
        else None
    )
    resources = {"crew": 4} | {f"order{order}": 1 for order in range(orders)}
    return Sequencing(jobs, random.choice(BOTTLENECKS), machines=machines, setups=setups, resources=resources)


def project(random, size=10):
    """Tight resources, and some with modes, supplies and greatest lags."""
    modes, lags, longest = random.choice([1, 1, 2, 3]), random.random() < 0.4, random.choice([3, 9, 9, 40])
    resources, jobs = {"crew": random.randint(3, 9), "tools": random.randint(1, 6)}, []

    def mode():
        needs = {name: random.randint(0, amount * 3 // 4 + 1) for name, amount in resources.items()}
        uses = {"cash": random.randint(0, 5), "steel": random.randint(0, 3)} if modes > 1 else None
        return {"time": random.randint(random.random() < 0.9, longest), "needs": needs, "uses": uses}

    for at in range(size):
        own = {"modes": [mode() for _ in range(random.randint(2, modes))]} if modes > 1 else mode()
        after = [job.name for job in jobs if random.random() < 1 / size]
        if lags and at and random.random() < 0.4:
            lag, kind = random.randint(-longest, longest), random.choice(["SS", "FS", "FF"])
            link = {"to": random.choice(jobs).name, "kind": kind, "lag": lag}
            own["links"] = [link | {"max_lag": lag + random.randint(0, 4 * longest)}]
        jobs.append(Job(f"j{at}", after=after, due=random.randint(0, size * longest // 3), **own))
    supplies = {"cash": 9 * size // 4, "steel": 3 * size // 2} if modes > 1 else None
    machines = random.choice([size, size, 3])
    return Sequencing(jobs, random.choice(BOTTLENECKS), machines=machines, resources=resources, supplies=supplies)


class Unit:
    def __init__(self, problem, machine):
        self.machine, self.early = machine, problem.early_setups
        self.off = sorted(span for span in (*problem.off, *machine.off) if span[0] < span[1])
        self.table = (problem.setups if machine.setups is None else machine.setups) or {}
        self.square = any(isinstance(row, dict) for row in self.table.values())

    def after(self, moment, work):
        for begin, end in self.off:
            if work and end > moment and moment + work > begin:
                moment, work = end, work - max(0, begin - moment)
        return moment + work

    def place(self, job, free, family, arrival, least=0):
        """Its start, from `least` on, and its end; or None."""
        time, own = job.time.get(self.machine.name) if isinstance(job.time, dict) else job.time, job.family or job.name
        if time is None:
            return None
        time = time if self.machine.speed == 1 else Fraction(time) / self.machine.speed
        if self.square:
            setup = self.table.get(family or "start", {}).get(own, 0)
        else:
            setup = self.table.get(own, 0) * (family != own)
        start = max(least, arrival, self.after(free if self.early else max(free, arrival), setup))
        for begin, end in self.off:
            if time and end > start and (begin <= start if job.pausable else begin < start + time):
                start = end
        return start, self.after(start, time)


def _units(problem):
    return [Unit(problem, m) for m in problem.machines or [Machine("machine")] for _ in range(m.count)]


def paid_at(problem, job, end):
    """Its cost and its share in the bottleneck; None if it may not end then."""
    objective = getattr(problem, "objective", None)
    if objective not in BOTTLENECKS:
        return None if (cost := cost_at(problem, job, end)) is None else (cost, 0)
    return None if job.deadline is not None and end > job.deadline else (0, end - job.due * (objective != "makespan"))


def refusal(problem, rejected, scheduled):
    """What leaving these copies out costs; None if that is not allowed."""
    if problem.max_scheduled is not None and scheduled > problem.max_scheduled:
        return None
    if problem.kind == "selection":
        return 0
    too_many = problem.max_rejected is not None and len(rejected) > problem.max_rejected
    return None if too_many or any(job.penalty is None for job in rejected) else sum(job.penalty for job in rejected)


def _best(problem, values):
    return None if not values else -min(values) if problem.kind == "selection" else min(values)


def _has_room(problem, job, held):
    return all(
        amount + sum(other.needs.get(name, 0) for other in held) <= problem.resources[name]
        for name, amount in job.needs.items()
    )


def optimum(problem):
    """Every order of starts, on every machine."""
    units, copies, values = _units(problem), [job for job in problem.jobs for _ in range(job.count)], []
    paid_by = cache(lambda at, end: paid_at(problem, copies[at], end))
    placed = cache(lambda place, at, *moments: units[place].place(copies[at], *moments))
    states = {((None,) * len(copies), tuple((unit.machine.ready, None) for unit in units), 0)}
    while states:
        following = set()
        for ends, machines, now in states:
            done = [(job, end) for job, end in zip(copies, ends, strict=True) if end is not None]
            rest = [job for job, end in zip(copies, ends, strict=True) if end is None]
            if (price := refusal(problem, rest, len(done))) is not None:
                paid = [paid_by(at, end) for at, end in enumerate(ends) if end is not None]
                values.append(price + sum(cost for cost, _ in paid) + max([0] + [worst for _, worst in paid]))
            ready = [
                (at, job)
                for at, job in enumerate(copies)
                if ends[at] is None and not any(o.name in job.after for o in rest) and _has_room(problem, job, [])
            ]
            for (at, job), (place, unit) in product(ready, enumerate(units)):
                if (at and copies[at - 1] is job and ends[at - 1] is None) or (
                    place and units[place - 1].machine is unit.machine and machines[place - 1] == machines[place]
                ):
                    continue
                arrival = max([job.release] + [end for other, end in done if other.name in job.after])
                for least in sorted({now} | {end for _, end in done if end > now and job.needs}):
                    span = placed(place, at, *machines[place], arrival, least)
                    if not span or span[0] == span[1] or _has_room(problem, job, [o for o, e in done if e > span[0]]):
                        break
                if span and paid_by(at, span[1]):
                    state = (span[1], (job.family or job.name) if unit.table else None)
                    following.add(
                        (
                            (*ends[:at], span[1], *ends[at + 1 :]),
                            (*machines[:place], state, *machines[place + 1 :]),
                            span[0] if problem.resources else 0,
                        )
                    )
        states = following
    return _best(problem, values)


def _front(pairs):
    kept = []
    for pair in sorted(pairs):
        if not kept or pair[1] < kept[-1][1]:
            kept.append(pair)
    return kept


def _on_one(problem, unit, copies):
    """For each set of copies, the undominated pairs of end and cost."""
    labels, found = {0: {None: [(unit.machine.ready, 0)]}}, {0: [(0, 0)]}
    for mask in range(1 << len(copies)):
        own = {family: _front(pairs) for family, pairs in labels.pop(mask, {}).items()}
        if mask and own:
            found[mask] = _front([pair for pairs in own.values() for pair in pairs])
        for at, job in enumerate(copies):
            for family, pairs in own.items() if not mask >> at & 1 else ():
                for free, cost in pairs:
                    if (span := unit.place(job, free, family, job.release)) and (
                        paid := paid_at(problem, job, span[1])
                    ):
                        state = (job.family or job.name) if unit.table else None
                        labels.setdefault(mask | 1 << at, {}).setdefault(state, []).append((span[1], cost + paid[0]))
    return found


def optimum_of_lines(problem):
    """Every split of the copies over machines that do not wait for each other. Not for max-tardiness."""
    copies, makespan = (
        [job for job in problem.jobs for _ in range(job.count)],
        getattr(problem, "objective", "") == "makespan",
    )
    best, tables = {0: 0}, {}
    for unit in _units(problem):
        if unit.machine.name not in tables:
            fronts = _on_one(problem, unit, copies)
            tables[unit.machine.name] = {mask: own[0][0] if makespan else own[-1][1] for mask, own in fronts.items()}
        merged, table = {}, tables[unit.machine.name]
        for mask, value in best.items():
            part = free = ~mask & (1 << len(copies)) - 1
            while True:
                if part in table:
                    total = max(value, table[part]) if makespan else value + table[part]
                    merged[mask | part] = min(total, merged.get(mask | part, total))
                if not part:
                    break
                part = (part - 1) & free
        best = merged
    prices = {
        mask: refusal(problem, [job for at, job in enumerate(copies) if not mask >> at & 1], mask.bit_count())
        for mask in best
    }
    return _best(problem, [best[mask] + price for mask, price in prices.items() if price is not None])
