"""Random problems under links, windows, modes, groups, shifts and earliness, in any mix with the other timed rules."""

from fractions import Fraction

from fptsched import InputError, Job, Machine, Selection, Sequencing
from tests.naive.timed import BOTTLENECKS

SUMS = ("completion", "flow", "tardiness", "tardiness", "late", None)  # None for a selection
OBJECTIVES = (*SUMS, *BOTTLENECKS, "makespan")
CHANCES = {
    **dict.fromkeys(["links", "first_family"], 0.6),
    **dict.fromkeys(["kinds", "setups", "off", "needs", "release", "earliness", "penalty"], 0.35),
    **dict.fromkeys(["after", "rigid", "shifts", "hours", "modes", "supplies", "own_setups", "setup_weight"], 0.25),
    **dict.fromkeys(["windows", "groups", "deadline", "copies", "steps"], 0.2),
    **dict.fromkeys(["start", "limits", "functions"], 0.12),
}
NEWER = ["links", "earliness", "shifts", "hours", "modes", "supplies", "own_setups", "setup_weight", "windows"]
NEWER += ["groups", "start", "first_family"]
FAMILIES = "xyz"


class Dice:
    """The numbers of one problem, and the rules that it uses."""

    def __init__(self, random, size, uses):
        self.random, self.size, density = random, size, random.choice([0.5, 1, 1, 1.6])
        self.uses = {name: random.random() < density * chance for name, chance in CHANCES.items()} | uses
        self.unit = random.choice([1, 1, 1, 1, 2, Fraction(1, 2)])
        self.odd = random.choice([0, 0, 0, 0.05])  # the share of times that are half a unit longer
        self.zeros = uses.get("zeros") or random.choice([0, 0, 0.2, 0.5] if size < 5 else [0, 0, 0.1])
        self.longest, self.period = random.choice([2, 3, 4]) * (1 + size // 7), random.choice([3, 4, 6]) * self.unit
        self.period *= 1 + size // 7

    def has(self, rule, share=0.5):
        return self.uses[rule] and self.random.random() < share

    def few(self, rule):
        """For the rules of which too many would leave a larger problem without a schedule."""
        return self.has(rule, min(0.4, 1.6 / self.size))

    def time(self, least=0, scale=1):
        half = Fraction(self.unit, 2) * (self.random.random() < self.odd)
        return self.random.randint(least, scale * self.longest) * self.unit + half

    def length(self):
        return 0 if self.random.random() < self.zeros else self.time(1)

    def moment(self):
        return self.time(0, max(2, self.size * 2 // 3))

    def spans(self, most, scale=1):
        begins = [self.moment() for _ in range(self.random.randint(1, most))]
        return [(begin, begin + self.time(0, scale)) for begin in begins]

    def shifts(self):
        every = self.period * self.random.choice([1, 1, 1, 2])
        begins = [self.random.randrange(every // self.unit) * self.unit for _ in range(self.random.randint(1, 2))]
        begins[0] = min(begins[0], self.random.choice([0, self.unit, self.unit, every]))
        return {"every": every, "open": [(begin, min(every, begin + self.unit + self.time(1))) for begin in begins]}

    def calendar(self, share):
        own = {"off": self.spans(2)} if self.has("off", share) else {}
        return own | ({"shifts": self.shifts()} if self.has("shifts", share) else {})

    def setups(self, families):
        def row():
            return {family: self.time() for family in families if self.random.random() < 0.8}

        return row() if self.random.random() < 0.5 else {name: row() for name in [*families, "start"]}


def _link(dice, at):
    random = dice.random
    to = random.randrange(at) if at and random.random() < 0.85 else random.randrange(dice.size)
    lag = random.choice([0, 0, dice.time(), dice.time(), -dice.time(), None])
    if to >= at and lag is not None and random.random() < 0.85:
        lag = -dice.time(1) - dice.moment()
    room = random.choice([None, None, None, 0, dice.time(), dice.moment()])
    kind, elapsed = random.choice(["FS", "FS", "SS", "FF", "SF"]), random.random() < 0.3
    max_lag = None if room is None else (dice.time() - dice.time() if lag is None else lag) + room
    return {"to": f"j{to}", "kind": kind, "lag": lag, "max_lag": max_lag, "elapsed": elapsed}


def _mode(dice, kinds):
    random, mode = dice.random, {"time": dice.length()}
    if kinds:
        mode["time"] = {name: dice.length() for name in random.sample(kinds, random.randint(1, len(kinds)))}
    if dice.uses["needs"] or dice.uses["hours"]:
        mode["needs"] = {"crew": random.choice([0, 1, 1, 1, 2, 2, 2, 3]), "oven": random.choice([0, 0, 1])}
    return mode | ({"uses": {"cash": random.randint(0, 3)}} if dice.uses["supplies"] else {})


def _curve(dice, sign):
    random = dice.random
    if dice.has("functions"):
        knee, rate = dice.moment(), random.randint(1, 3)
        return lambda end: 9 + sign * rate * max(0, end - knee) ** 2
    if not dice.has("steps"):
        return None
    ends = sorted({dice.moment() + dice.time() for _ in range(2)}) + [None] * (random.random() < 0.8)
    return list(zip(ends, sorted((random.randint(-2, 12) for _ in ends), reverse=sign < 0), strict=True))


def _job(dice, at, objective, kinds):
    random = dice.random
    job = {"name": f"j{at}", "due": dice.moment() + dice.time(), "pausable": not dice.has("rigid", 0.4)}
    job |= {"modes": [_mode(dice, kinds), _mode(dice, kinds)]} if dice.has("modes") else _mode(dice, kinds)
    job |= {
        "release": dice.moment() if dice.has("release") else None,
        "deadline": dice.moment() + dice.moment() + dice.time(1) if dice.few("deadline") else None,
        "start": dice.moment() if dice.few("start") else None,
        "windows": dice.spans(3, max(3, dice.size // 2)) if dice.few("windows") else None,
        "group": random.choice("ggh") if dice.has("groups", 0.7) else None,
        "family": random.choice([*FAMILIES, "x", None]),
        "setup": dice.time() if dice.has("own_setups", 0.6) else None,
        "after": [f"j{other}" for other in range(at) if dice.few("after")],
        "links": [_link(dice, at) for share in (0.55 if at else 0.2, 0.15) if dice.has("links", share)],
    }
    if objective is None:
        return job | {"profit": _curve(dice, -1) or random.randint(0, 15), "weight": random.randint(0, 2)}
    job["penalty"] = random.randint(0, 15) if dice.has("penalty", 0.6) else None
    if objective not in BOTTLENECKS:
        job |= {"weight": random.choice([0, 1, 1, 2, 3]), "cost": _curve(dice, 1)}
        job["early_weight"] = random.choice([1, 2, 5, Fraction(1, 2)]) if dice.has("earliness", 0.8) else None
    return job


def _with_copies(dice, jobs):
    """A job that no link touches may take the place of the last."""
    linked = {name for job in jobs for link in job["links"] for name in (job["name"], link["to"])}
    single = [job for job in jobs[:-1] if job["name"] not in linked]
    if single and jobs[-1]["name"] not in linked and dice.uses["copies"]:
        dice.random.choice(single)["count"] = 2
        return jobs[:-1]
    return jobs


def _kind(dice, name, families, most):
    random = dice.random
    return Machine(
        name,
        min(most, random.choice([1, 1, 2])),
        random.choice([1, 1, 1, 1, 2]),
        random.choice([0, 0, dice.time()]),
        setups=dice.setups(families) if dice.has("setups", 0.3) else None,
        family=random.choice([*families, "w"]) if dice.has("first_family", 0.6) else None,
        **dice.calendar(0.4 * dice.uses.get("own_calendars", True)),
    )


def _rules(dice, jobs, names, machines):
    random, families = dice.random, sorted({job["family"] or job["name"] for job in jobs})
    rules = {"early_setups": random.random() < 0.6, **dice.calendar(0.8)}
    rules["machines"] = machines or random.choice([None, 1, 2, 2, 3, dice.size])
    if names:
        rules["machines"] = [_kind(dice, name, families, machines or 2) for name in names]
    rules["setups"] = dice.setups(families) if dice.uses["setups"] else None
    if dice.uses["needs"] or dice.uses["hours"]:
        rules["resources"] = {"crew": random.choice([2, 3, 3, 3, 4]) if dice.size < 5 else 3, "oven": 1}
    for name in rules["resources"] if dice.uses["hours"] else ():
        hours = random.choice([{}, {"off": dice.spans(2)}, {"shifts": dice.shifts()}])
        rules["resources"][name] = {"amount": rules["resources"][name], **hours}
    if dice.uses["supplies"]:
        rules["supplies"] = {"cash": random.randint(dice.size + 1, 2 * dice.size + 1)}
    rules["max_scheduled"] = random.randint(dice.size - 2, dice.size) if dice.has("limits") else None
    return rules


def _problem(dice, jobs, objective, rules):
    jobs = [Job(**job) for job in dice.random.sample(jobs, len(jobs))]
    if objective is None:
        return Selection(jobs, **rules)
    weight = dice.random.choice([1, 3, Fraction(1, 2)]) * dice.uses["setup_weight"]
    most = dice.random.randint(0, 2) if dice.has("limits") else None
    return Sequencing(jobs, objective, setup_weight=weight, max_rejected=most, **rules)


def _until_valid(make):
    """Random shifts may never be open together, which is bad input."""
    while True:
        try:
            return make()
        except InputError as error:
            assert "never open" in str(error), error


def mixed(random, size=None, objectives=OBJECTIVES, machines=None, **uses):
    """Full of ties, zeros and halves. `uses` switches the rules of `CHANCES` on or off."""

    def make():
        dice, objective = Dice(random, size or random.choice([2, 3, 3, 3, 4, 4]), uses), random.choice(objectives)
        names = list("AB"[: machines or random.choice([1, 2, 2])]) if dice.uses["kinds"] else []
        kinds = names if random.random() < 0.5 else []
        jobs = _with_copies(dice, [_job(dice, at, objective, kinds) for at in range(dice.size)])
        return _problem(dice, jobs, objective, _rules(dice, jobs, names, machines))

    return _until_valid(make)


def bottleneck(random, size=None, **uses):
    """A makespan or a greatest tardiness of jobs that must all run, under the rules that the engine knows."""
    never = dict.fromkeys(["penalty", "limits", "groups", "hours", "setup_weight"], False)
    return mixed(random, size, BOTTLENECKS, **never | uses)


def in_parts(random, size=None):
    """A sum over two kinds of machine, whose jobs have nothing to do with each other."""
    size = size or random.choice([3, 4])

    def make():
        uses = {"limits": False, "copies": False, "functions": random.random() < 0.4}
        dice, objective = Dice(random, size, uses | {"earliness": random.random() < 0.6}), random.choice(SUMS)
        jobs = [_job(dice, at, objective, ["AB"[at % 2]]) for at in range(size)]
        for at, job in enumerate(jobs):
            own = {other["name"] for other in jobs[at % 2 :: 2]}
            job["after"] = [name for name in job["after"] if name in own]
            job["links"] = [link for link in job["links"] if link["to"] in own]
            job["group"] = job["group"] and "gh"[at % 2]
            for mode in job.get("modes", [job]):
                mode["needs"] = dict([*mode.get("needs", {}).items()][at % 2 :][:1])
                mode["uses"] = mode.get("uses") if at % 2 else None
        return _problem(dice, jobs, objective, _rules(dice, jobs, ["A", "B"], None))

    return _until_valid(make)


def one_calendar(random, size=None):
    """A makespan, with the same off times for all."""
    never = dict.fromkeys(["own_calendars", "rigid", "hours", "penalty", "setup_weight", "limits"], False)
    return mixed(random, size, ["makespan"], **never, **{random.choice(["off", "shifts"]): True})


def just_in_time(random, size=None, **uses):
    """Earliness on one machine."""
    never = ["links", "after", "needs", "hours", "modes", "supplies", "groups", "setup_weight", "functions", "limits"]
    never += ["setups", "own_setups"]
    objectives = ["tardiness", "tardiness", "tardiness", "completion", "flow", "late"]
    return mixed(random, size, objectives, 1, earliness=True, **dict.fromkeys(never, False) | uses)


def in_shifts(random, size=None):
    return mixed(random, size, shifts=True)


def with_own_setups(random, size=None):
    return mixed(random, size, own_setups=True)


def instants(random, size=None):
    """Jobs of no length, whose order at one moment decides their set-ups."""
    return mixed(random, size, zeros=0.8, after=True, **{random.choice(["setups", "own_setups"]): True})


MAKERS = [mixed] * 4 + [instants, in_parts, one_calendar, just_in_time, in_shifts, with_own_setups]
