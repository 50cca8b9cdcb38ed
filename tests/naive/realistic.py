"""Mid-size problems as people have them: round numbers with one odd value, many equal jobs, releases and deadlines
that equal sums of times, and limits that bind nothing. Each maker takes the number of copies."""

from fractions import Fraction
from math import prod

from fptsched import Balancing, Job, Machine, Packing, Selection, Sequencing

GRAINS = [1, 5, 60, 300, 3_600]


class Clock:
    """Draws the times of one problem."""

    def __init__(self, random, steps=(1, 2, 3, 6, 12, 40)):
        self.random, self.grain, self.steps = random, random.choice(GRAINS), random.choice(steps)
        self.rough = random.random() < 0.15  # no round numbers at all

    def time(self):
        return self.random.randint(1, self.steps) * self.grain + self.rough * self.random.randrange(self.grain)

    def times(self, count):
        times = [self.time() for _ in range(count)]
        if self.random.random() < 0.8:
            times[self.random.randrange(count)] += self.random.choice([1, 37, self.random.randint(1, self.grain)])
        return times

    def moment(self, times, share=1):
        """A sum of some of the times, or a round moment; now and then one off."""
        some = sum(self.random.sample(times, self.random.randint(0, int(share * len(times)))))
        moment = some if self.random.random() < 0.7 else some - some % self.grain
        return max(0, moment + self.random.choice([0] * 14 + [-1, 1]))


def _counts(random, copies, states):
    """Counts that add up to `copies`, and whose table has at most `states` cells."""
    counts = [1] * copies
    for _ in range(random.choice([0, 0, copies // 3, 2 * copies // 3])):
        counts[random.randrange(len(counts) - 1)] += counts[-1]
        counts.pop()
    while len(counts) > 1 and prod(count + 1 for count in counts) > states:
        merged = counts.pop()
        counts[random.randrange(len(counts))] += merged
    return counts


def _as_rows(random, jobs):
    """Equal jobs as rows of their own, or as counts."""
    if random.random() < 0.5:
        return jobs
    return [job | {"name": f"{job['name']}.{n}", "count": 1} for job in jobs for n in range(job["count"])]


def _share(random, chance):
    share = random.choice([0.1, 0.4, 0.8, 1]) if random.random() < chance else 0
    return lambda: random.random() < share


def _limit(random, binding, total):
    return random.choice([None, None, None, total, total + 5, binding, binding])


def _curve(random, clock, times, level, sign):
    if random.random() < 0.3:
        rate, knee, grain = random.randint(1, 9), clock.moment(times), clock.grain
        return random.choice(
            [
                lambda end: level + sign * rate * max(0, end - knee),
                lambda end: level + sign * rate * (max(0, end - knee) // grain) ** 2,
            ]
        )
    ends = sorted({clock.moment(times) for _ in range(random.randint(1, 7))}) + [None] * (random.random() < 0.8)
    rise = max(2, level // 2) if sign < 0 else 9 * clock.grain
    return list(zip(ends, (level + sign * step for step in sorted(random.randint(0, rise) for _ in ends)), strict=True))


def _timed(random, copies, states):
    clock, counts = Clock(random), _counts(random, copies, states)
    times = clock.times(len(counts))
    spelt = [time for time, count in zip(times, counts, strict=True) for _ in range(count)]
    released, limited, heaviest = _share(random, 0.6), _share(random, 0.4), random.choice([1, 2, 9])
    only_odd = random.random() < 0.3  # only the jobs that are no round number come late
    spread, jobs = random.choice([0.2, 0.5, 0.9]), []
    for index, (time, count) in enumerate(zip(times, counts, strict=True)):
        release = clock.moment(spelt, spread) if (time % clock.grain if only_odd else released()) else 0
        due = release + clock.moment(spelt, 0.7)
        deadline = release + count * time + clock.moment(spelt, random.choice([0.3, 1])) if limited() else None
        jobs.append(
            {"name": f"j{index}", "time": time, "count": count, "release": release, "due": due, "deadline": deadline}
            | {"weight": random.randint(1, heaviest)}
        )
    return jobs, clock, spelt


def sequencing(random, copies=14, states=1 << 18):
    jobs, clock, times = _timed(random, copies, states)
    optional, curved = _share(random, 0.6), _share(random, 0.2)
    objective = random.choice(["completion", "flow", "tardiness", "tardiness", "tardiness", "late"])
    for job in jobs:
        job["penalty"] = (random.randint(0, 9) if objective == "late" else clock.moment(times)) if optional() else None
        job["cost"] = _curve(random, clock, times, 0, 1) if curved() else None
    return Sequencing(
        jobs,
        objective,
        max_rejected=_limit(random, random.randint(0, 4), copies),
        max_scheduled=_limit(random, copies - random.choice([0, 0, 1, 3]), copies),
        preemptive=random.random() < 0.25,
    )


def rejection(random, copies=14, states=1 << 18):
    clock, counts, tied = Clock(random), _counts(random, copies, states), random.random() < 0.3
    times, heaviest, jobs = clock.times(len(counts)), random.choice([1, 3, 20]), []
    for index, (time, count) in enumerate(zip(times, counts, strict=True)):
        weight = time // clock.grain if tied else random.randint(1, heaviest)
        penalty = weight * clock.moment(times * 2) if random.random() < 0.9 else None
        jobs.append(Job(f"j{index}", time, count, weight=weight, penalty=penalty))
    limits = {name: _limit(random, random.randint(2, copies), copies) for name in ("max_rejected", "max_scheduled")}
    return Sequencing(jobs, random.choice(["completion", "flow"]), **limits)


def late(random, copies=14, states=1 << 18):
    jobs, _, times = _timed(random, copies, states)
    shared, optional = random.random() < 0.5, _share(random, 0.3)
    for job in jobs:
        job |= {"release": 0, "due": jobs[0]["due"] if shared else job["due"], "deadline": None}
        job["weight"] += job["time"] * (len(times) % 2) * (job["weight"] > 1)
        job["penalty"] = random.randint(0, 9) if optional() else None
    return Sequencing(jobs, "late")


def selection(random, copies=14, states=1 << 18):
    jobs, clock, times = _timed(random, copies, states)
    curved, flat = _share(random, 0.3), random.random() < 0.4
    for job in jobs:
        profit = random.randint(1, 9) * (1 if flat else 5 * clock.grain)
        job["profit"] = _curve(random, clock, times, profit, -1) if curved() else profit
        if flat:
            job |= {"weight": 0, "deadline": job["deadline"] or job["due"] + job["time"]}
    return Selection(jobs, _limit(random, random.randint(2, 6), copies), preemptive=random.random() < 0.25)


def windows(random, copies=14, states=1 << 18):
    """Mandatory jobs whose windows are a little wider or narrower than one schedule needs."""
    clock, jobs, end = Clock(random), [], 0
    for index, time in enumerate(clock.times(copies)):
        end += time
        release, spare = max(0, end - time - random.choice([0, 0, clock.time()])), random.choice([0, 0, clock.time()])
        late = random.random() < 1 / copies  # a short job in the middle of this one's window
        jobs.append(
            Job(f"j{index}", time, release=release, deadline=end + spare + 2 * clock.grain * late, due=end - time)
        )
        end -= late * time // 2
    return Sequencing(jobs, random.choice(["flow", "tardiness"]))


def interrupted(random, copies=14, states=1 << 18):
    """Short urgent jobs, and long ones that have to run around them."""
    grain, span, jobs = random.choice([1, 1, 5, 300]), 2 * copies, []
    for index in range(copies):
        urgent = random.random() < 0.6
        time, release = random.randint(1, 2) if urgent else random.randint(3, 7), random.randint(0, span)
        due = release + time + random.randint(0, 1 if urgent else 5)
        times = {"time": grain * time, "release": grain * release, "due": grain * due, "deadline": grain * (due + 2)}
        jobs.append(
            Job(f"j{index}", **times, weight=random.randint(0, 3), profit=grain * (time + random.randint(1, 6)))
        )
    return Selection(jobs, random.choice([None, copies // 2]), preemptive=random.random() < 0.8)


def _loads(random, copies, states, time):
    counts, grouped = _counts(random, copies, states), _share(random, 0.15)
    jobs = [
        {"name": f"j{index}", "time": own, "count": count, "group": random.choice("xyz") if small else None}
        for index, (own, count) in enumerate(zip(time(len(counts)), counts, strict=True))
        for small in [count < 3 and grouped()]
    ]
    return _as_rows(random, jobs)


def balancing(random, copies=20, states=40_000):
    clock, style = Clock(random, (6, 12, 40, 300)), random.choice(["identical", "identical", "speeds", "unrelated"])
    machines = [Machine("machine", random.randint(2, copies // 2))]
    if style != "identical":
        machines = [
            Machine(name, random.randint(1, 3), random.choice([1, 1, 2, Fraction(3, 2)]), clock.time() * (name == "C"))
            for name in "ABCD"[: random.randint(2, 4)]
        ]

    def unrelated(count):
        columns = {machine.name: clock.times(count) for machine in machines}
        return [{name: times[at] for name, times in columns.items() if random.random() < 0.95} for at in range(count)]

    jobs = _loads(random, copies, states, unrelated if style == "unrelated" else clock.times)
    tight = -(-copies // sum(machine.count for machine in machines)) + random.randint(0, 1)
    return Balancing(jobs, machines, max_jobs_per_machine=_limit(random, tight, copies))


def packing(random, copies=20, states=40_000):
    clock = Clock(random, (6, 12, 40, 300))
    jobs = _loads(random, copies, states, clock.times)
    times = [job["time"] for job in jobs]
    deadline = max(max(times), sum(random.choices(times, k=random.randint(2, 5))) - (random.random() < 0.2))
    return Packing(jobs, deadline, max_jobs_per_machine=_limit(random, random.randint(2, 5), copies))


ONE_MACHINE = [sequencing, selection, rejection, late, windows, interrupted]
SEVERAL = [balancing, packing]
